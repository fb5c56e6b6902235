"""The strategies of `te.strategies`, for min-plus values: they draw +∞ where those draw ε.

`entries` may be `scalars` from either module, which stands for its numbers and the zero +∞. The
values of any other strategy are taken as they are.

>>> square = minplus.strategies.matrices(2, 2)
>>> prove(lambda A, B: A + B <= A, square, square).status
'proved'
"""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from hypothesis import strategies as st

from .. import strategies as max_plus
from ..kernels import Scalar
from ..minplus.manual import presented
from ..minplus.view import dual_of, view_of
from .domains import domain_of, tagged

__all__ = ["congruences", "matrices", "scalars", "semimodules", "vectors"]


def scalars(
    low: int = -5, high: int = 5, *, max_denominator: int = 1, finite: bool = False
) -> st.SearchStrategy[Scalar]:
    """Draw min-plus scalars: +∞, or a number from `low` to `high`.

    About one in six is +∞, the min-plus zero. −∞ never comes.

    Parameters
    ----------
    low, high : int, default -5 and 5
        The bounds, which can both be drawn.
    max_denominator : int, default 1
        The largest denominator. By default the numbers are integers.
    finite : bool, default False
        Whether to leave out +∞.

    Returns
    -------
    hypothesis.strategies.SearchStrategy
        A strategy for `falsify` and `prove`, or for the `entries` of another in this module.

    Raises
    ------
    ArgumentError
        If a bound is not whole, `low` exceeds `high`, or `max_denominator` is less than 1.
    ArgumentTypeError
        If `max_denominator` is not an integer, or `finite` is not a Boolean.

    Examples
    --------
    >>> falsify(lambda x: x <= 3, minplus.strategies.scalars(0, 3), seed=0).counterexample
    (TOP,)
    """
    return _viewed(
        _opposite(max_plus.scalars(low, high, max_denominator=max_denominator, finite=finite))
    )


def _opposite(entries: Any) -> Any:
    """Return the strategy for the entries of the duals."""
    if not isinstance(entries, st.SearchStrategy):
        return entries
    if (domain := domain_of(entries)) is None or domain.kind != "scalar" or not domain.numbers:
        return entries.map(dual_of)
    low, high, most, finite = domain.numbers if domain.min_plus else domain.numbers.negated()
    return max_plus.scalars(low, high, max_denominator=most, finite=finite)


def _viewed(duals: st.SearchStrategy[Any]) -> st.SearchStrategy[Any]:
    domain = domain_of(duals)
    return tagged(duals.map(view_of), domain and replace(domain, min_plus=True))


def _strategy(original: Callable[..., Any], doc: str) -> Callable[..., st.SearchStrategy[Any]]:
    def make(*given: Any, **named: Any) -> st.SearchStrategy[Any]:
        bound = inspect.signature(original).bind(*given, **named)
        bound.arguments["entries"] = _opposite(bound.arguments.get("entries"))
        return _viewed(original(*bound.args, **bound.kwargs))

    presented(make, original, original.__name__)
    make.__module__, make.__doc__ = __name__, doc
    return make


vectors = _strategy(
    max_plus.vectors,
    """Draw min-plus vectors.

    Parameters
    ----------
    n : int or SearchStrategy
        The length, or a strategy of lengths.
    entries : SearchStrategy, optional
        Where the entries come from, such as `scalars(0, 9)`. By default they are integers from −5
        to 5, or +∞.

    Returns
    -------
    hypothesis.strategies.SearchStrategy
        A strategy of `minplus.Vector` values, for `falsify`, `prove` or `hypothesis.given`.

    Raises
    ------
    ArgumentTypeError
        If a size is neither an integer nor a strategy, or `entries` is not a strategy.
    ArgumentError
        If a size is negative.

    Examples
    --------
    >>> pair = minplus.strategies.vectors(2)
    >>> prove(lambda x, y: x + y <= x, pair, pair).status
    'proved'
    """,
)

matrices = _strategy(
    max_plus.matrices,
    """Draw min-plus matrices.

    Parameters
    ----------
    m, n : int or SearchStrategy
        The numbers of rows and of columns, or strategies of them.
    entries : SearchStrategy, optional
        Where the entries come from, such as `scalars(0, 9)`. By default they are integers from −5
        to 5, or +∞.
    pattern : str or table of bool, optional
        "upper" or "lower" for a triangular matrix, or a table that is True where an entry may be
        finite. The other entries are +∞.
    irreducible : bool, default False
        Whether a path of one arc or more must lead from each node to each.

    Returns
    -------
    hypothesis.strategies.SearchStrategy
        A strategy of `minplus.Matrix` values, for `falsify`, `prove` or `hypothesis.given`.

    Raises
    ------
    ArgumentTypeError
        If a size is neither an integer nor a strategy, or `entries` is not a strategy.
    ArgumentError
        If a size is negative, the pattern is of none of those kinds, or it or the shape allows no
        irreducible matrix when one is asked for.
    ShapeError
        If the table is not m×n.

    Examples
    --------
    >>> upper = minplus.strategies.matrices(2, 2, pattern="upper")
    >>> prove(lambda A: minplus.min_cycle_mean(A) == A.trace(), upper).status
    'proved'
    """,
)

semimodules = _strategy(
    max_plus.semimodules,
    """Draw min-plus semimodules, each the span of a few vectors.

    Parameters
    ----------
    n : int or SearchStrategy
        The length of the vectors, or a strategy of lengths.
    entries : SearchStrategy, optional
        Where the entries come from, such as `scalars(0, 9)`. By default they are integers from −5
        to 5, or +∞.
    max_rays : int, optional
        The most vectors in a span. The default is n + 2.

    Returns
    -------
    hypothesis.strategies.SearchStrategy
        A strategy of `minplus.Semimodule` values, for `falsify`, `prove` or `hypothesis.given`.

    Raises
    ------
    ArgumentTypeError
        If a size is neither an integer nor a strategy, or `entries` is not a strategy.
    ArgumentError
        If a size is negative.

    Examples
    --------
    >>> plane = minplus.strategies.semimodules(2)
    >>> falsify(lambda X, Y: X <= Y or Y <= X, plane, plane, seed=0).status
    'refuted'
    """,
)

congruences = _strategy(
    max_plus.congruences,
    """Draw min-plus congruences, each the kernel of a matrix with a few rows.

    Parameters
    ----------
    n : int or SearchStrategy
        The number of columns, or a strategy of such numbers.
    entries : SearchStrategy, optional
        Where the entries come from, such as `scalars(0, 9)`. By default they are integers from −5
        to 5, or +∞.
    max_rows : int, optional
        The most rows of the matrix. The default is n + 2.

    Returns
    -------
    hypothesis.strategies.SearchStrategy
        A strategy of `minplus.Congruence` values, for `falsify`, `prove` or `hypothesis.given`.

    Raises
    ------
    ArgumentTypeError
        If a size is neither an integer nor a strategy, or `entries` is not a strategy.
    ArgumentError
        If a size is negative.

    Examples
    --------
    >>> relations = minplus.strategies.congruences(2)
    >>> falsify(lambda W: ([0, 0], [0, TOP]) in W, relations, seed=0).status
    'refuted'
    """,
)

"""Sets of values on which to test or prove a claim, as Hypothesis strategies.

A *strategy* describes the values that one argument of a claim may take. Those here work with
`falsify`, `prove` and `hypothesis.given`. Drawn entries are small, so that ties are common, and a
counterexample is simplified towards entries 0 and ε.

A size is an integer, or a strategy of integers; `hypothesis.strategies.shared` gives several
arguments the same one. `prove` needs integers.
"""

from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpq
from hypothesis import strategies as st

from ..algebra.checks import natural, require_type
from ..algebra.conversion import is_sequence
from ..algebra.matrix import Matrix, Vector
from ..algebra.scalars import scalar_at
from ..errors import ArgumentError, ShapeError
from ..geometry.congruence import Congruence
from ..geometry.semimodule import Semimodule, span
from ..kernels import EPS, Scalar, whole
from ..systems.event_graph import EventGraph
from ..systems.names import numbered
from ..systems.place import Place
from .domains import Domain, Kind, Numbers, domain_of, missing_arcs, tagged
from .plants import WIDTH, Plants

__all__ = ["congruences", "event_graphs", "matrices", "scalars", "semimodules", "vectors"]

_Size: TypeAlias = int | st.SearchStrategy[int]
_Entries: TypeAlias = st.SearchStrategy[Any] | None

#: One scalar in this many is ε.
_EPS_PERIOD = 6


def scalars(
    low: int = -5, high: int = 5, *, max_denominator: int = 1, finite: bool = False
) -> st.SearchStrategy[Scalar]:
    """Draw ε, or a number from `low` to `high`.

    Parameters
    ----------
    low, high : int, default -5 and 5
        The ends of the range, both included. `prove` keeps to this range too.
    max_denominator : int, default 1
        The largest denominator. By default the numbers are integers.
    finite : bool, default False
        Whether to leave out ε. Otherwise about one scalar in six is ε. No other infinite value is
        drawn.

    Returns
    -------
    strategy
        A strategy for scalars. It also serves as the `entries` of the other strategies.

    Raises
    ------
    ArgumentError
        If `low` or `high` is not whole, `low` exceeds `high`, or `max_denominator` is less than 1.
    ScalarError
        If `low` or `high` is not an exact number.
    ArgumentTypeError
        If `max_denominator` is not an integer, or `finite` is not a bool.

    Examples
    --------
    >>> halves = strategies.scalars(0, 3, max_denominator=2, finite=True)
    >>> falsify(lambda x: x in range(4), halves, seed=0).counterexample
    (mpq(1,2),)
    """
    low, high = _integer(low, "low"), _integer(high, "high")
    if low > high:
        raise ArgumentError(f"scalars needs low ≤ high, but low is {low} and high is {high}.")
    max_denominator = natural(max_denominator, "max_denominator", least=1)
    require_type(finite, bool, "finite")
    numbers = st.integers(low, high)
    if max_denominator > 1:
        numbers = st.integers(1, max_denominator).flatmap(
            lambda q: st.integers(low * q, high * q).map(lambda p: whole(mpq(p, q)))
        )
    strategy = st.tuples(st.integers(1, 1 if finite else _EPS_PERIOD), numbers).map(
        lambda drawn: EPS if drawn[0] == 2 else drawn[1]
    )
    return tagged(strategy, Domain("scalar", 1, 1, Numbers(low, high, max_denominator, finite)))


def vectors(n: _Size, entries: _Entries = None) -> st.SearchStrategy[Vector]:
    """Draw a vector of length n.

    Parameters
    ----------
    n : int or strategy
        The length.
    entries : strategy, optional
        The strategy for each entry, such as `scalars(0, 9)`. By default `falsify` draws ε and the
        integers from −5 to 5, and `prove` covers ε and every rational.

    Returns
    -------
    strategy
        A strategy for `Vector` values.

    Raises
    ------
    ArgumentTypeError
        If a size is not an integer, or `entries` is not a strategy.
    ArgumentError
        If n is negative.

    Examples
    --------
    Two vectors need not be comparable.

    >>> plane = strategies.vectors(2)
    >>> falsify(lambda x, y: x <= y or y <= x, plane, plane, seed=0).counterexample
    (Vector(['-inf', 0]), Vector([0, '-inf']))
    """
    rows = st.tuples(_size(n, "n"), _palettes(entries)).flatmap(lambda p: _row(*p))
    return tagged(rows.map(Vector), _domain("vector", 1, n, entries))


def matrices(
    m: _Size, n: _Size, entries: _Entries = None, *, pattern: Any = None, irreducible: bool = False
) -> st.SearchStrategy[Matrix]:
    """Draw an m×n matrix. By default, some draws have no ε, some a few and some many.

    Parameters
    ----------
    m, n : int or strategy
        The numbers of rows and of columns.
    entries : strategy, optional
        The strategy for each entry, such as `scalars(0, 9)`. By default `falsify` draws ε and the
        integers from −5 to 5, and `prove` covers ε and every rational.
    pattern : {"upper", "lower"} or table of bool, optional
        "upper" or "lower" for a triangular matrix, or an m×n table that is True where an entry may
        be finite. The other entries are ε.
    irreducible : bool, default False
        Whether the graph of the matrix must have a path of one arc or more from each node to each
        node. So the entry of an irreducible 1×1 matrix is finite.

    Returns
    -------
    strategy
        A strategy for `Matrix` values.

    Raises
    ------
    ArgumentTypeError
        If a size is not an integer, `entries` is not a strategy, or `irreducible` is not a bool.
    ArgumentError
        If a size is negative, the pattern is not one of those above, or `irreducible` is true and
        no matrix of that shape and pattern is irreducible.
    ShapeError
        If the table `pattern` is not m×n.

    Examples
    --------
    >>> square = strategies.matrices(2, 2)
    >>> falsify(lambda A, B: A @ B == B @ A, square, square, seed=0).status
    'refuted'
    >>> triangular = strategies.matrices(2, 2, pattern="upper")
    >>> prove(lambda A: permanent(A) == A[0, 0] + A[1, 1], triangular).status
    'proved'
    """
    require_type(irreducible, bool, "irreducible")
    arguments = st.tuples(_size(m, "m"), _size(n, "n"), _palettes(entries))

    @st.composite
    def tables(draw: st.DrawFn) -> Matrix:
        m, n, numbers = draw(arguments)
        blank = _blank(m, n, pattern, irreducible)
        flat = [EPS if k in blank else draw(numbers) for k in range(m * n)]
        if irreducible:
            flat = [scalar_at(x, "A value of entries") for x in flat]
            order = draw(st.permutations([k for k in range(m * n) if k not in blank]))
            for k in list(missing_arcs(n, flat, order)):
                flat[k] = draw(numbers.filter(lambda x: scalar_at(x, "An entry") is not EPS))
        return Matrix([flat[i * n : i * n + n] for i in range(m)]) if m else Matrix.epsilon(0, n)

    domain = _domain("matrix", m, n, entries)
    if not isinstance(m, st.SearchStrategy) and not isinstance(n, st.SearchStrategy):
        blank = _blank(m, n, pattern, irreducible)
        domain = domain and replace(domain, blank=blank, irreducible=irreducible)
    return tagged(tables(), domain)


def semimodules(
    n: _Size, entries: _Entries = None, *, max_rays: int | None = None
) -> st.SearchStrategy[Semimodule]:
    """Draw the span of some vectors of length n.

    Parameters
    ----------
    n : int or strategy
        The length of the vectors.
    entries : strategy, optional
        The strategy for each entry, such as `scalars(0, 9)`. By default `falsify` draws ε and the
        integers from −5 to 5, and `prove` covers ε and every rational.
    max_rays : int, optional
        The most vectors. The default is n + 2.

    Returns
    -------
    strategy
        A strategy for `Semimodule` values.

    Raises
    ------
    ArgumentTypeError
        If a size is not an integer, or `entries` is not a strategy.
    ArgumentError
        If n or `max_rays` is negative.

    Examples
    --------
    No semimodule of the plane needs three rays, but some in dimension 3 do.

    >>> [falsify(lambda X: X.nrays < 3, strategies.semimodules(n), seed=0).status for n in (2, 3)]
    ['unrefuted', 'refuted']
    """
    most = None if max_rays is None else natural(max_rays, "max_rays")

    def spans(n: int, entries: st.SearchStrategy[Any]) -> st.SearchStrategy[Semimodule]:
        # Cones with few rays seldom meet, so most of the slots are filled. Shrinking empties them.
        row = _row(n, entries)
        slot = st.integers(0, 2).flatmap(lambda filled: row if filled else st.none())
        slots = st.tuples(*[slot] * (n + 2 if most is None else most))
        return slots.map(lambda rows: span([row for row in rows if row], dim=n))

    strategy = st.tuples(_size(n, "n"), _palettes(entries)).flatmap(lambda p: spans(*p))
    return tagged(strategy, _domain("semimodule", most, n, entries))


def congruences(
    n: _Size, entries: _Entries = None, *, max_rows: int | None = None
) -> st.SearchStrategy[Congruence]:
    """Draw the kernel of a matrix F with n columns, which relates x and y when F x = F y.

    Parameters
    ----------
    n : int or strategy
        The number of columns of F.
    entries : strategy, optional
        The strategy for each entry, such as `scalars(0, 9)`. By default `falsify` draws ε and the
        integers from −5 to 5, and `prove` covers ε and every rational.
    max_rows : int, optional
        The most rows of F. The default is n + 2.

    Returns
    -------
    strategy
        A strategy for `Congruence` values.

    Raises
    ------
    ArgumentTypeError
        If a size is not an integer, or `entries` is not a strategy.
    ArgumentError
        If n or `max_rows` is negative.

    Examples
    --------
    >>> kernels = strategies.congruences(2, max_rows=2)
    >>> prove(lambda W, V: W & V <= W.join(V), kernels, kernels).status
    'proved'
    """
    most = None if max_rows is None else natural(max_rows, "max_rows")
    strategy = semimodules(n, entries, max_rays=most).map(Semimodule.orthogonal)
    return tagged(strategy, _domain("congruence", most, n, entries))


def event_graphs(
    transitions: _Size | None = None, times: _Entries = None, *, max_tokens: int = 3
) -> st.SearchStrategy[EventGraph]:
    """Draw an event graph with some sensors, for `falsify`; `prove` does not take it.

    About a third of the holding times are intervals. There may be inputs, loops and parallel
    places, but never a deadlock.

    Parameters
    ----------
    transitions : int or strategy, optional
        The number of transitions. By default it is drawn from 1 to 5.
    times : strategy, optional
        The strategy for holding times, which must be finite. The default is the integers 0 to 9.
    max_tokens : int, default 3
        The most tokens in a place.

    Returns
    -------
    strategy
        A strategy for `EventGraph` values.

    Raises
    ------
    ArgumentTypeError
        If `transitions` or `max_tokens` is not an integer, or `times` is not a strategy.
    ArgumentError
        If `transitions` or `max_tokens` is less than 1.

    Examples
    --------
    The sensors of a plant need not reveal all its firing times.

    >>> plants = strategies.event_graphs()
    >>> falsify(lambda plant: not plant.observer().unknown, plants, seed=0).status
    'refuted'
    """
    sizes = st.integers(1, 5) if transitions is None else _size(transitions, "transitions", least=1)
    most = natural(max_tokens, "max_tokens", least=1)
    holding = scalars(0, 9, finite=True) if times is None else _strategy(times, "times")
    time = holding.map(lambda value: scalar_at(value, "A value of times"))
    bounds = st.sampled_from([1, 1, 2]).flatmap(lambda count: st.tuples(*[time] * count))

    @st.composite
    def graphs(draw: st.DrawFn) -> EventGraph:
        names = numbered("x", draw(sizes))
        ends = st.sampled_from(names)
        arcs = draw(st.lists(st.tuples(ends, ends, bounds), max_size=3 * len(names)))
        order = draw(st.permutations(names))

        def tokens(source: str, target: str) -> st.SearchStrategy[int]:
            # A place without tokens goes forward in some order, so that there is no deadlock.
            forward = order.index(source) < order.index(target)
            return st.sampled_from([1, *[0] * forward, *range(2, most + 1)])

        places = [
            Place(source, target, (min(drawn), max(drawn)), draw(tokens(source, target)))
            for source, target, drawn in arcs
        ]
        return EventGraph(names, places, [name for name in names if draw(st.booleans())])

    numbers = (
        (inner := domain_of(holding))
        and inner.kind == "scalar"
        and not inner.min_plus
        and inner.numbers
    )
    if isinstance(transitions, st.SearchStrategy) or not (numbers and numbers.finite):
        return graphs()
    counts = range(1, 6) if transitions is None else range(transitions, transitions + 1)
    domain = Plants("plant", 1 + 3 * counts[-1], WIDTH, numbers, sizes=counts, max_tokens=most)
    return tagged(graphs(), domain)


def _domain(kind: Kind, m: _Size | None, n: _Size, entries: _Entries) -> Domain | None:
    """Return what a strategy stands for; None if its sizes or entries come from elsewhere."""
    if isinstance(m, st.SearchStrategy) or isinstance(n, st.SearchStrategy):
        return None
    inner = None if entries is None else domain_of(entries)
    if entries is not None and (inner is None or inner.kind != "scalar" or inner.min_plus):
        return None
    return Domain(kind, int(n + 2 if m is None else m), int(n), inner.numbers if inner else None)


def _blank(m: int, n: int, pattern: Any, irreducible: bool) -> frozenset[int]:
    """Return the positions, counted row by row, that a pattern makes ε."""
    if pattern is None or isinstance(pattern, str):
        band = {None: (-m, n), "upper": (0, n), "lower": (-m, 0)}.get(pattern)
        if band is None:
            raise ArgumentError(f'pattern must be "upper", "lower" or a table, not {pattern!r}.')
        free = [band[0] <= j - i <= band[1] for i in range(m) for j in range(n)]
    else:
        rows: list[Any] = list(pattern) if is_sequence(pattern) else [None]
        if len(rows) != m or not all(is_sequence(row) and len(row) == n for row in rows):
            raise ShapeError(f"pattern must be a table with {m} rows of {n} Booleans.")
        free = [x for row in rows for x in row]
        if not all(isinstance(x, int | np.bool_ | np.integer) and x in (0, 1) for x in free):
            raise ArgumentError("pattern must hold True where an entry may be finite, else False.")
    if irreducible and (m != n or list(missing_arcs(n, [0 if x else EPS for x in free]))):
        raise ArgumentError(f"No {m}x{n} matrix{' of this pattern' * (m == n)} is irreducible.")
    return frozenset(k for k, x in enumerate(free) if not x)


def _row(n: int, entries: st.SearchStrategy[Any]) -> st.SearchStrategy[tuple[Any, ...]]:
    return st.tuples(*[entries] * n)


def _palettes(entries: _Entries) -> st.SearchStrategy[st.SearchStrategy[Any]]:
    """Return a strategy of strategies: each value draws one, and takes its entries from it."""
    return _DEFAULT_PALETTES if entries is None else st.just(_strategy(entries, "entries"))


def _palette(epsilons: int) -> st.SearchStrategy[Scalar]:
    return st.sampled_from([0, *[EPS] * epsilons, *(x for k in range(1, 6) for x in (k, -k))])


_DEFAULT_PALETTES = st.sampled_from([_palette(2), _palette(0), _palette(9)])


def _strategy(value: Any, name: str) -> st.SearchStrategy[Any]:
    require_type(value, st.SearchStrategy, name, "Give a strategy such as scalars(-3, 3).")
    strategy: st.SearchStrategy[Any] = value
    return strategy


def _size(size: _Size, name: str, least: int = 0) -> st.SearchStrategy[int]:
    if isinstance(size, st.SearchStrategy):
        return size.map(lambda drawn: natural(drawn, f"The value drawn for {name}", least))
    return st.just(natural(size, name, least))


def _integer(value: object, name: str) -> int:
    bound = scalar_at(value, name)
    if type(bound) is not int:
        raise ArgumentError(f"{name} must be an integer, but it is {value!r}.")
    return bound

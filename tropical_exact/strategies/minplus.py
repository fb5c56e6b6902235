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
from ..minplus.view import documented, dual_of, view_of
from .domains import domain_of, tagged

__all__ = ["congruences", "matrices", "scalars", "semimodules", "vectors"]


def scalars(
    low: int = -5, high: int = 5, *, max_denominator: int = 1, finite: bool = False
) -> st.SearchStrategy[Scalar]:
    """Draw +∞, or a number from `low` to `high`, as `te.strategies.scalars` draws ε or one."""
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


def _strategy(original: Callable[..., Any]) -> Callable[..., st.SearchStrategy[Any]]:
    def make(*given: Any, **named: Any) -> st.SearchStrategy[Any]:
        bound = inspect.signature(original).bind(*given, **named)
        bound.arguments["entries"] = _opposite(bound.arguments.get("entries"))
        return _viewed(original(*bound.args, **bound.kwargs))

    return documented(make, original, f"strategies.{original.__name__}", __name__)  # type: ignore[no-any-return]


vectors, matrices = _strategy(max_plus.vectors), _strategy(max_plus.matrices)
semimodules, congruences = _strategy(max_plus.semimodules), _strategy(max_plus.congruences)

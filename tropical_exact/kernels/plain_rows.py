"""Operations on rows, shared by the routines of the plain kernel."""

from collections.abc import Collection, Sequence
from heapq import merge
from itertools import islice
from typing import TypeAlias

from . import watch
from .infinity import EPS
from .scalar_types import Scalar
from .watch import watched

Row: TypeAlias = Sequence[Scalar]
#: A row without its ε entries: pairs (position, entry).
Terms: TypeAlias = list[tuple[int, Scalar]]


def descending(rows: Collection[Row]) -> list[Row]:
    """Sort rows in decreasing lexicographic order.

    A long list is sorted in pieces that are then merged, since `sorted` cannot obey a timeout.
    """
    rest, size = iter(rows), watch.STRIDE
    if len(rows) <= size:
        return sorted(rest, reverse=True)  # type: ignore[type-var]
    starts = watched(range(0, len(rows), size), cost=size)
    stretches = [descending(list(islice(rest, size))) for _ in starts]
    return list(watched(merge(*stretches, reverse=True), cost=len(stretches[0][0])))  # type: ignore[type-var]


def terms(row: Row) -> Terms:
    return [(j, x) for j, x in enumerate(row) if x is not EPS]


def support(row: Row) -> int:
    """Return the positions of the entries other than ε, as the bits of an integer."""
    return sum(1 << j for j, x in enumerate(row) if x is not EPS)


def dot(row: Terms, x: Row) -> Scalar:
    return max([entry + x[j] for j, entry in row if x[j] is not EPS], default=EPS)


def normalized(row: Row) -> tuple[Scalar, ...]:
    """Scale a row that has a finite entry so that its maximum is 0."""
    top = max(x for x in row if x is not EPS)
    return tuple(EPS if x is EPS else x - top for x in row)


def distinct_rays(points: Sequence[Row], dim: int) -> list[Row]:
    """Return the points that are not all ε, normalized and sorted, without repeats."""
    return descending({normalized(x) for x in watched(points, cost=dim) if support(x)})

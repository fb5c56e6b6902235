"""The double description method of the plain kernel.

The method is that of Allamigeon, Gaubert and Goubault, "The tropical double description
method" (STACS 2010). To cut a cone by a ⊗ x ≤ b ⊗ x, keep the rays inside, combine each with
each ray outside, and keep the combinations that are extremal.

An equation is given as two adjacent rows, each the other with its sides swapped. Such twins cut
one right after the other, which keeps the cones on the way small.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from .infinity import EPS
from .plain_rows import Row, Terms, descending, dot, normalized, support, terms
from .scalar_types import Scalar
from .watch import Watch, watched

#: How many violated rows are compared to choose the next cut.
WINDOW = 32


class Inequality(NamedTuple):
    """The row `left ⊗ x ≤ right ⊗ x`."""

    number: int
    twin: int | None
    left: Terms
    right: Terms


def _inequalities(left: Sequence[Row], right: Sequence[Row]) -> list[Inequality]:
    """Pair the twins, and drop the smaller of aⱼ and bⱼ, which changes no solution.

    In a tie aⱼ goes, but not from twins: they must stay each other's mirror image.
    """
    twins: dict[int, int] = {}
    for r in watched(range(1, len(left))):
        if r - 1 not in twins and left[r] == right[r - 1] and right[r] == left[r - 1]:
            twins |= {r: r - 1, r - 1: r}
    return [
        Inequality(
            r,
            twins.get(r),
            [(j, x) for j, x in terms(a) if x > b[j] or (r in twins and x == b[j])],
            [(j, y) for j, y in terms(b) if y >= a[j]],
        )
        for r, (a, b) in enumerate(zip(watched(left, cost=len(left[0])), right, strict=True))
    ]


class Ray:
    """A ray, with the value on it of each inequality used so far."""

    __slots__ = ("support", "tight", "values", "x")

    def __init__(self, x: Row, rows: Sequence[Inequality]) -> None:
        self.x = x
        self.support = support(x)
        self.values: list[Scalar] = []  # right ⊗ x, for each row
        self.tight = 0  # the rows whose two sides are equal and finite, as bits
        for row in rows:
            self.record(row)

    def record(self, row: Inequality) -> None:
        value = dot(row.right, self.x)
        if value is not EPS and value == dot(row.left, self.x):
            self.tight |= 1 << len(self.values)
        self.values.append(value)

    def violates(self, row: Inequality) -> bool:
        value = dot(row.left, self.x)
        return value is not EPS and bool(value > dot(row.right, self.x))


def cut(
    start: Sequence[Row], left: Sequence[Row], right: Sequence[Row], known: int, watch: Watch
) -> tuple[Sequence[Row], list[int]]:
    """Return the canonical rays of {x : left ⊗ x ≤ right ⊗ x}, and rows that suffice to define it.

    `start` holds the canonical rays of the cone that the first `known` rows define.
    """
    rows = _inequalities(left, right)
    used, pending, total = rows[:known], deque(rows[known:]), len(rows) - known
    rays = _recorded(start, used)
    while row := _next_row(pending, rays, watch, total):
        report = partial(watch, total - len(pending) - 1, total)
        rays = _step(rays, row, used, report)
        if row.twin is not None and _violations(rows[row.twin], rays):
            rays = _step(rays, rows[row.twin], used, report)
    needed = [
        row.number for r, row in enumerate(watched(used, cost=len(rays))) if not _is_slack(r, rays)
    ]
    return descending([g.x for g in rays]), needed


def _recorded(vectors: Collection[Row], used: list[Inequality]) -> list[Ray]:
    return [Ray(tuple(x), used) for x in watched(vectors, cost=8 * (1 + len(used)))]


def _violations(row: Inequality, rays: list[Ray]) -> int:
    return sum(g.violates(row) for g in watched(rays, cost=1 + len(row.left)))


def _step(
    rays: list[Ray], row: Inequality, used: list[Inequality], report: Callable[[int], None]
) -> list[Ray]:
    """Return the rays left by one more row, which joins those used."""
    inside: list[Ray] = []
    outside: list[Ray] = []
    for g in watched(rays, cost=1 + len(row.left)):
        (outside if g.violates(row) else inside).append(g)
        g.record(row)
    used.append(row)
    # Twins are tight together, and fix no more than one row does. So only the second is counted.
    counted = sum(1 << r for r in range(len(used) - 1) if used[r].twin != used[r + 1].number)
    scaled_outside = [(h, dot(row.left, h.x)) for h in watched(outside, cost=len(row.left))]
    fresh: dict[Row, None] = {}
    report(len(inside))
    for g in inside:
        fresh |= dict.fromkeys(_combinations(g, scaled_outside, used, counted))
        report(len(inside) + len(fresh))
    return inside + _recorded(fresh, used)


def _next_row(
    pending: deque[Inequality], rays: list[Ray], watch: Watch, total: int
) -> Inequality | None:
    """Take the row that makes the fewest pairs, and forget the rows that already hold."""
    pairs: dict[int, int] = {}
    window: list[Inequality] = []
    while pending and len(window) < WINDOW:
        watch(total - len(pending) - len(window), total, 0)
        row = pending.popleft()
        if outside := _violations(row, rays):
            pairs[row.number] = outside * (len(rays) - outside)
            window.append(row)
    best = min(window, key=lambda row: pairs[row.number], default=None)
    pending.extendleft(row for row in reversed(window) if row is not best)
    return best


def _combinations(
    g: Ray, outside: list[tuple[Ray, Scalar]], used: list[Inequality], counted: int
) -> Iterator[Row]:
    """Yield the new extremal rays (a h) g ⊕ (b g) h, where a x ≤ b x is the last row used."""
    last = len(used) - 1
    b_g = g.values[last]
    if b_g is EPS:
        return
    for h, a_h in watched(outside, cost=4 * len(g.x)):
        # A ray with s finite coordinates needs s − 1 tight rows. The last row is one, and any
        # other is tight on the parent that gives it the larger value.
        missing = (g.support | h.support).bit_count() - 2
        maybe = (g.tight | h.tight) & ~(1 << last)
        if (maybe & counted).bit_count() < missing:
            continue
        shift = a_h - b_g
        tight = [
            r
            for r in _bits(maybe)
            if (g.tight >> r & 1 and g.values[r] + shift >= h.values[r])
            or (h.tight >> r & 1 and h.values[r] >= g.values[r] + shift)
        ]
        if sum(counted >> r & 1 for r in tight) < missing:
            continue
        x = [q if p is EPS else max(p + shift, q) for p, q in zip(g.x, h.x, strict=True)]
        arcs = [(_argmax(used[r].right, x), _argmax(used[r].left, x)) for r in [*tight, last]]
        if _has_common_sink(g.support | h.support, arcs) and (ray := normalized(x)) != g.x:
            yield ray


def _has_common_sink(nodes: int, arcs: list[tuple[int, int]]) -> bool:
    """Tell whether some node is reached from every node: the test of extremality.

    An arc (tail, head) leads to its head once its whole tail is reached. It says that lowering
    the coordinates of the tail forces those of the head down too.
    """
    common = nodes
    for node in _bits(nodes):
        reached, before = 1 << node, 0
        while reached != before:
            before = reached
            for tail, head in arcs:
                if not tail & ~reached:
                    reached |= head
        common &= reached
        if not common:
            return False
    return True


def _is_slack(r: int, rays: list[Ray]) -> bool:
    """Tell whether row r is tight on no ray and strict on some, so that the others imply it."""
    return not any(g.tight >> r & 1 for g in rays) and any(g.values[r] is not EPS for g in rays)


def _argmax(row: Terms, x: Row) -> int:
    value = dot(row, x)
    return sum(1 << j for j, entry in row if x[j] is not EPS and entry + x[j] == value)


def _bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest

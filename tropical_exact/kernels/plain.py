"""The plain kernel: it defines every result, and the compiled kernel mirrors it.

Matrices are lists of rows. Entries are `EPS`, or elements of any totally ordered group: they
are only added, negated, compared and hashed, and their type is a `numbers.Number` so that the
infinities accept them. `product` and `star` also take `TOP`.
"""

from collections.abc import Sequence
from typing import TypeAlias

from .infinity import EPS, TOP
from .plain_cut import cut
from .plain_rows import Row, descending, distinct_rays, dot, support, terms
from .scalar_types import Scalar
from .watch import Watch, watched

__all__ = ["covered", "cut", "extremals", "polar", "product", "star"]

Rows: TypeAlias = Sequence[Row]


def product(a: Rows, b: Rows, watch: Watch) -> Rows:
    """Return a ⊗ b. The inner dimension must not be 0."""
    sparse_b = [terms(row) for row in watched(b, cost=len(b[0]))]
    result = []
    for done, row in enumerate(a):
        watch(done, len(a), 0)
        sums: list[Scalar] = [EPS] * len(b[0])
        for k, x in watched(terms(row), cost=len(sums)):
            for j, y in sparse_b[k]:
                total = x + y
                if sums[j] is EPS or total > sums[j]:
                    sums[j] = total
        result.append(sums)
    return result


def star(a: Rows, watch: Watch, zero: Scalar = 0) -> Rows:
    """Return I ⊕ a ⊕ a² ⊕ …, with ⊤ where it diverges (Floyd and Warshall)."""
    paths = list(map(list, watched(a, "rows", len(a) // 16)))
    for k, pivot in enumerate(paths):
        watch(k, len(a), 0)
        loop = TOP if pivot[k] > zero else zero
        pivot[k] = zero
        pivot[:] = [loop + x for x in pivot]
        into_k = terms(pivot)
        for row in watched(paths, cost=len(into_k)):
            from_k = row[k]
            if row is not pivot and from_k is not EPS:
                for j, x in into_k:
                    row[j] = max(row[j], from_k + x)
    return paths


def covered(rays: Rows, points: Rows, watch: Watch, skip_own: bool = False) -> list[bool]:
    """Tell for each point whether it is a combination of the rays.

    Scale each ray up until it touches x from below: x is a combination when the contacts
    cover its support. With `skip_own`, the k-th point may not use the k-th ray.
    """
    sparse_rays = [(support(g), terms(g)) for g in watched(rays, cost=_dim(rays))]
    answers = []
    for own, x in enumerate(points):
        watch(own, len(points), 0)
        open_coordinates = x_support = support(x)
        for k, (g_support, g) in enumerate(watched(sparse_rays, cost=len(x))):
            if not open_coordinates:
                break
            if g_support & ~x_support or not g_support & open_coordinates:
                continue
            if skip_own and k == own:
                continue
            gaps = [x[j] - entry for j, entry in g]
            least = min(gaps)
            for (j, _), gap in zip(g, gaps, strict=True):
                if gap == least:
                    open_coordinates &= ~(1 << j)
        answers.append(not open_coordinates)
    return answers


def extremals(points: Rows, watch: Watch) -> Rows:
    """Return the extremal rays of the span, with maximum 0, in decreasing lexicographic order."""
    rays = distinct_rays(points, _dim(points))
    redundant = covered(rays, rays, watch, skip_own=True)
    return [g for g, dropped in zip(rays, redundant, strict=True) if not dropped]


def polar(rays: Rows, watch: Watch) -> tuple[Rows, Rows]:
    """Return (L, R) such that the span of at least one ray is {x : L ⊗ x ≤ R ⊗ x}.

    The rows are the inequalities xᵢ ≤ b ⊗ x that hold on every ray and in which no entry of
    b can be lowered. For each i they are built one ray at a time: a b that fails on the ray is
    raised just enough at one coordinate, in every way, and the minimal results are kept.
    """
    dim = len(rays[0])
    zero = next(x - x for x in rays[0] if x is not EPS)
    left: list[Row] = []
    right: list[Row] = []
    for i in range(dim):
        # A demand is a ray g, scaled to gᵢ = 0 and without that coordinate. It asks for b ⊗ g ≥ 0.
        demands = [
            [(j, x - g[i]) for j, x in terms(g) if j != i]
            for g in watched(rays, cost=dim)
            if g[i] is not EPS
        ]
        bounds: list[tuple[Scalar, ...]] = [(EPS,) * dim]
        for done, demand in enumerate(demands):
            watch(i, dim, len(right) + len(bounds))
            kept = []
            raised: dict[tuple[Scalar, ...], None] = {}
            for b in watched(bounds, cost=dim):
                if dot(demand, b) >= zero:
                    kept.append(b)
                else:
                    raised |= {(*b[:j], -x, *b[j + 1 :]): None for j, x in demand}
                    if len(raised) > 1000:
                        watch(i, dim, len(right) + len(kept) + len(raised))
            bounds = kept
            for b in raised:
                if _is_minimal(b, demands[: done + 1], zero):
                    bounds.append(b)
                watch(i, dim, len(right) + len(bounds))
        left += [[zero if j == i else EPS for j in range(dim)]] * len(bounds)
        right += descending(bounds)
    return left, right


def _dim(rows: Rows) -> int:
    return len(rows[0]) if rows else 0


def _is_minimal(b: Row, demands: list[list[tuple[int, Scalar]]], zero: Scalar) -> bool:
    """Tell whether no entry of b can be lowered.

    That is so if, for each finite entry, some demand is met by it alone, and with equality.
    """
    needed = 0
    for demand in demands:
        meeting = [(j, b[j] + x) for j, x in demand if b[j] is not EPS and b[j] + x >= zero]
        if len(meeting) == 1 and meeting[0][1] == zero:
            needed |= 1 << meeting[0][0]
    return needed == support(b)

"""The product and what is built on it, for grids that are nearly all ε.

Each routine lists the terms aᵢₖ + bₖⱼ in which neither is ε, and groups them by (i, j).
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..errors import LimitError
from .building import stack
from .grid import Grid
from .infinity import TOP
from .scalar_types import Array
from .sparse import MAX_DENSE, SparseGrid, from_positions, matches, runs
from .watch import watched

#: About this many terms are held at a time.
BATCH_TERMS = 2**18
#: Listing one term takes about as long as writing this many entries of a dense grid.
TERM_COST = 40


def is_quicker(a: Grid, b: Grid) -> bool:
    """Tell whether listing the terms of a ⊗ b beats spelling both grids out."""
    sizes = a.size, b.size, len(a) * b.ncols
    if max(sizes) > MAX_DENSE:
        return True
    terms = int(_counts(a, axis=0) @ _counts(b, axis=1))
    return terms * TERM_COST < sum(sizes) + a.size * b.ncols // 100


def product(a: Grid, b: Grid) -> Grid:
    return stack([from_positions(*batch) for batch in _terms(a, b)])


def residual(a: Grid, b: Grid) -> Grid:
    """Return the greatest X with a ⊗ X ≤ b: Xᵢⱼ is ε unless bₖⱼ ≠ ε wherever aₖᵢ ≠ ε."""
    needed = _counts(a, axis=0)
    parts, start = [], 0
    for shape, rows, columns, excess in _terms(a.T, b, subtract=True):
        order, starts = runs(shape, rows, columns)
        rows, columns = rows[order[starts]], columns[order[starts]]
        whole = np.diff(starts, append=len(order)) == needed[start + rows]
        least = -excess[:, order].maxima(starts)
        parts.append(from_positions(shape, rows[whole], columns[whole], least[:, whole]))
        start += shape[0]
    free = np.flatnonzero(needed == 0)
    if len(free) * b.ncols > MAX_DENSE // 8:
        raise LimitError(
            f"The residual has {len(free) * b.ncols:,} entries that nothing bounds, which are TOP. "
            "Leave out the unknowns whose coefficients are all ε."
        )
    rows, columns = np.repeat(free, b.ncols), np.tile(np.arange(b.ncols), len(free))
    tops = Grid.from_entries([TOP], (1, 1))[:, np.zeros(len(rows), dtype=np.intp)]
    return stack(parts).maximum(from_positions((a.ncols, b.ncols), rows, columns, tops))


def covered(rays: Grid, points: Grid, skip_own: bool = False) -> Array:
    """Mark the points that equal their projection on the span of the rays."""
    weights = residual(rays.T, points.T).T
    if skip_own:
        i, k = weights.positions()
        weights = from_positions(weights.shape, i[i != k], k[i != k], weights.at(i, k)[:, i != k])
    inside = np.ones(len(points), dtype=bool)
    inside[points.exceeding(product(weights, rays))[0]] = False
    return inside


def extremals(points: SparseGrid) -> Grid:
    rows, columns = points.positions()
    values, is_first = points.at(rows, columns), np.diff(rows, prepend=-1) > 0
    starts, rows = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    values = values.plus(-values.maxima(starts)[:, rows])
    rays = from_positions((len(starts), points.ncols), rows, columns, values)
    # A ray can only combine others if one of them starts at the same coordinate.
    if len(np.unique(columns[starts])) == len(starts):
        return rays[np.argsort(columns[starts])]
    terms = list(zip((-columns).tolist(), watched(values.rows()[0]), strict=True))
    ends = pairwise(watched([*starts.tolist(), len(terms)], "vectors", 16))
    distinct = {tuple(terms[p:q]): k for k, (p, q) in enumerate(ends)}
    rays = rays[[distinct[key] for key in watched(sorted(distinct, reverse=True))]]
    return rays[~covered(rays, rays, skip_own=True)]


def _counts(grid: Grid, axis: int) -> Array:
    """Count the entries other than ε in each column (axis 0), or in each row."""
    if type(grid) is not SparseGrid:
        return grid.support().sum(axis=axis, dtype=np.int64)
    return np.bincount(grid.positions()[1 - axis], minlength=grid.shape[1 - axis]).astype(np.int64)


def _occurrences(inner: Array, present: Array) -> Array:
    """Count the times that each index comes in a sorted array."""
    return np.searchsorted(present, inner, side="right") - np.searchsorted(present, inner)


def _terms(
    a: Grid, b: Grid, subtract: bool = False
) -> Iterator[tuple[tuple[int, int], Array, Array, Grid]]:
    """Yield the shape, and the positions and values of the terms, for each batch of rows of a."""
    (i, inner), (k, j) = a.positions(), b.positions()
    left, right = a.at(i, inner), b.at(k, j)
    if subtract:
        right = -right
    batch = np.cumsum(_occurrences(inner, k)) // BATCH_TERMS
    cuts = np.unique([0, *i[np.flatnonzero(np.diff(batch)) + 1], len(a)]).tolist()
    for top, bottom in watched(pairwise(cuts if len(a) else [0, 0]), "batches", BATCH_TERMS):
        first, last = np.searchsorted(i, [top, bottom])
        p, q = matches(inner[first:last], k)
        p += first
        yield (bottom - top, b.ncols), i[p] - top, j[q], left[:, p].plus(right[:, q])

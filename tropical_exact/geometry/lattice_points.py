"""Counting and listing the integer points of a cone, up to scaling.

Take rays without ε, and scale each point so that its first coordinate is 0. The first k
coordinates of the points form the span of the first k coordinates of the rays, and above each
such prefix the next coordinate ranges over an interval. So the prefixes can be extended one
coordinate at a time, without dead ends, and the last coordinate is counted without being listed.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import count

import numpy as np

from .. import kernels
from ..algebra.matrix import Vector
from ..algebra.scalars import as_given
from ..errors import ArgumentError
from ..kernels import EPS, Array, Grid, Scalar, holding, integers, magnitude
from ..kernels.watch import Watcher, check_time

#: Entries in one batch of prefixes times rays, which bounds the memory in use.
BATCH_ENTRIES = 1 << 16


def volume(rays: Grid) -> int | float:
    """Return the number of integer points of maximum 0 in the span of canonical rays."""
    _require_integers(rays, "volume()")
    if not len(rays):
        return 0
    support = rays.support()
    if (support != support[0]).any():
        return math.inf
    rays = rays[:, support[0]]
    # vol(E) = vol(Eᵗ) by Lemma 11(iii), so count where there are fewer coordinates.
    while len(transposed := kernels.extremals(rays.T)) < rays.ncols or len(rays) < rays.ncols:
        rays = transposed
    if rays.ncols == 1:
        return 1
    table = _integer_table(rays)
    first, last = int(table[1].min()), int(table[1].max())
    total = 0
    with Watcher("Counting points", "slices") as watch:
        for prefixes, low, high in _fibers(table, np.zeros((1, 1), dtype=table.dtype)):
            total += int(_lengths(low, high).sum())
            watch(int(prefixes[1, 0]) - first if len(prefixes) > 1 else 0, last - first + 1, 0)
    return total


def points(rays: Grid) -> Iterator[list[Scalar]]:
    """Return an iterator over the integer points of maximum 0 in the span of canonical rays."""
    _require_integers(rays, "points()")
    support = rays.support()
    if not len(rays):
        return iter(())
    return _bounded_points(rays) if (support == support[0]).all() else _unbounded_points(rays)


def _bounded_points(rays: Grid) -> Iterator[list[Scalar]]:
    positions = np.flatnonzero(rays.support()[0]).tolist()
    table = _integer_table(rays[:, positions])
    origin = np.zeros((1, 1), dtype=table.dtype)
    batches: Iterable[Array] = [origin]
    if len(positions) > 1:
        fibers = _fibers(table, origin)
        batches = (b for fiber in fibers for b in _extensions(*fiber, 256))
    for batch in batches:
        for entries in (batch - batch.max(axis=0)).T.tolist():
            check_time()
            point: list[Scalar] = [EPS] * rays.ncols
            for j, x in zip(positions, entries, strict=True):
                point[j] = x
            yield point


def _unbounded_points(rays: Grid) -> Iterator[list[Scalar]]:
    """Yield the points in rounds, so that each of them comes in the end.

    The points with a given support combine the rays within that support. Adding to each such ray
    their sum, lowered by r, gives a bounded cone, which grows to hold all those points as r does.
    """
    for r in (2**k // 2 for k in count()):
        for face in _faces(rays):
            before = _floored(face, r // 2) if r else face[:0]
            for point in _bounded_points(_floored(face, r)):
                if not kernels.covered(before, Grid.from_rows([point], rays.ncols)).all():
                    yield point


def _faces(rays: Grid) -> Iterator[Grid]:
    """Yield the rays within each support that a point other than ε can have."""
    supports = rays.support()
    queue, seen = [np.zeros(rays.ncols, dtype=bool)], set()
    for smaller in queue:
        check_time()
        for support in supports | smaller:
            if support.tobytes() not in seen:
                seen.add(support.tobytes())
                queue.append(support)
                yield rays[(supports <= support).all(axis=1)]


def _floored(rays: Grid, r: int) -> Grid:
    lowered = Grid.from_rows([[-r] * len(rays)] * len(rays), len(rays))
    return kernels.extremals(rays.maximum(kernels.product(lowered, rays)))


def _fibers(table: Array, prefixes: Array) -> Iterator[tuple[Array, Array, Array]]:
    """Yield batches of points less their last coordinate, with its least and greatest value.

    The columns of `table` are the rays, and those of `prefixes` are the prefixes to extend.
    """
    size = max(1, BATCH_ENTRIES // table.shape[1])
    stack = [iter([prefixes])]
    while stack:
        check_time()
        batch = next(stack[-1], None)
        if batch is None:
            stack.pop()
        elif len(batch) == len(table) - 1:
            yield batch, *_interval(table, batch)
        else:
            stack.append(_extensions(batch, *_interval(table, batch), size))


def _interval(table: Array, prefixes: Array) -> tuple[Array, Array]:
    """Return the least and the greatest next coordinate above each prefix.

    Scale each ray up to touch the prefix from below. The next coordinate is at most the highest
    of theirs, and must leave room, at each coordinate of the prefix, for a ray that touches it.
    """
    k = len(prefixes)
    gaps = prefixes[:, None, :] - table[:k, :, None]
    weights = gaps.min(axis=0)
    heights = weights + table[k, :, None]
    high = heights.max(axis=0)
    return np.where(gaps == weights, heights, high).min(axis=1).max(axis=0), high


def _extensions(prefixes: Array, low: Array, high: Array, size: int) -> Iterator[Array]:
    """Yield the prefixes with each value of the next coordinate, `size` at a time."""
    ends = np.cumsum(_lengths(low, high))
    for start in range(0, int(ends[-1]), size):
        numbers = np.arange(min(size, int(ends[-1]) - start)).astype(ends.dtype) + start
        owners = np.searchsorted(ends, numbers, side="right")
        values = (high[owners] - (ends[owners] - 1 - numbers)).astype(prefixes.dtype)
        yield np.vstack([prefixes[:, owners], values])


def _lengths(low: Array, high: Array) -> Array:
    """Return the number of integers in each interval, in a type that also holds their sum."""
    lengths = high - low + 1
    return holding(lengths, len(lengths) * magnitude(lengths))


def _integer_table(rays: Grid) -> Array:
    """Return rays without ε as columns whose first entry is 0, in a type that cannot overflow.

    Every value formed is within 8 times the largest entry.
    """
    table = np.array(rays.rows(), dtype=object).T
    table = table - table[0]
    return integers(table, 8 * magnitude(table) + 1)


def _require_integers(rays: Grid, caller: str) -> None:
    for ray in rays[rays.fractions().any(axis=1)][:1].rows():
        raise ArgumentError(
            f"{caller} is defined over Z_max, but the ray {as_given(Vector(ray))} is not integer."
        )

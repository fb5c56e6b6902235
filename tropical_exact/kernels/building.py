"""Building grids that may be nearly all ε. These functions choose between dense and sparse."""

from collections.abc import Mapping, Sequence

import numpy as np

from .grid import Grid, align
from .packing import PACKED_EPS
from .scalar_types import Array, Scalar
from .sparse import SparseGrid, from_positions, is_held_sparsely
from .watch import watched


def from_mapping(entries: Mapping[tuple[int, int], Scalar], shape: tuple[int, int]) -> Grid:
    """Build the grid with the given entries, by position, and ε elsewhere."""
    flat = (k for position in watched(entries) for k in position)
    rows, columns = np.fromiter(flat, dtype=np.intp).reshape(-1, 2).T
    values = Grid.from_entries(list(entries.values()), (1, len(entries)))
    return from_positions(shape, rows, columns, values)


def epsilon(nrows: int, ncols: int) -> Grid:
    if is_held_sparsely((nrows, ncols), 0):
        return from_mapping({}, (nrows, ncols))
    return Grid(np.full((nrows, ncols), PACKED_EPS, dtype=np.int64))


def units(positions: Sequence[int] | Array, ncols: int) -> Grid:
    """Return the unit vectors with their 0 at the given positions, as rows."""
    shape, rows = (len(positions), ncols), np.arange(len(positions), dtype=np.intp)
    columns = np.asarray(positions, dtype=np.intp)
    if is_held_sparsely(shape, len(rows)):
        return SparseGrid(shape, rows, columns % ncols, Grid(np.zeros((1, len(rows)), np.int64)))
    data = np.full(shape, PACKED_EPS, dtype=np.int64)
    data[rows, columns] = 0
    return Grid(data)


def identity(n: int) -> Grid:
    return units(np.arange(n), n)


def stack(grids: Sequence[Grid], axis: int = 0) -> Grid:
    """Join grids one under another, or with `axis=1` side by side."""
    if SparseGrid not in map(type, grids):
        arrays, den = align(*grids)
        return Grid(np.concatenate(arrays, axis=axis), den)
    if axis:
        return stack([grid.T for grid in watched(grids, "blocks", 64)]).T
    return stack_spread([(None, grid) for grid in watched(grids)], grids[0].ncols)


def stack_spread(parts: Sequence[tuple[Array | None, Grid]], ncols: int) -> Grid:
    """Stack grids, each with its columns sent to the given positions, and ε elsewhere."""
    if not parts:
        return epsilon(0, ncols)
    rows, columns, values, height = [], [], [], 0
    for targets, grid in watched(parts, "blocks", 64):
        i, j = grid.positions()
        rows.append(i + height)
        columns.append(j if targets is None else targets[j])
        values.append(grid.at(i, j))
        height += len(grid)
    positions = np.concatenate(rows), np.concatenate(columns)
    return from_positions((height, ncols), *positions, stack(values, axis=1))

"""`SparseGrid`: a large grid that is nearly all ε, held by its other entries."""

from functools import cached_property
from typing import Any

import numpy as np

from ..errors import LimitError
from .grid import Grid, align
from .infinity import EPS
from .packing import PACKED_EPS, filled
from .scalar_types import Array, Rational, Scalar

#: A grid can be sparse from this many entries on, or from this many rows or columns.
SPARSE_SIZE = 2**16
SPARSE_SIDE = 2**12
#: It is then sparse if fewer than one entry in this many is not ε.
SPARSE_SHARE = 16
#: The most entries of a sparse grid that are spelt out for an operation that needs them all.
MAX_DENSE = 2**28


def is_held_sparsely(shape: tuple[int, int], count: int) -> bool:
    """Tell whether a grid with so many entries other than ε is held sparsely."""
    size = shape[0] * shape[1]
    is_large = size >= SPARSE_SIZE or max(shape) >= SPARSE_SIDE
    return is_large and count * SPARSE_SHARE < size


def from_positions(shape: tuple[int, int], rows: Array, columns: Array, values: Grid) -> Grid:
    """Build the grid with a row of values at some positions, and ε elsewhere.

    Where a position comes more than once, its greatest value counts.
    """
    order, starts = runs(shape, rows, columns)
    values = values[:, order] if len(starts) == len(order) else values[:, order].maxima(starts)
    kept = values.support()[0]
    first = order[starts[kept]]
    return _from_sorted(shape, rows[first], columns[first], values[:, kept])


def runs(shape: tuple[int, int], rows: Array, columns: Array) -> tuple[Array, Array]:
    """Return the order that sorts positions row by row, and where each distinct one then starts."""
    keys = _keys(shape, rows, columns)
    order = np.argsort(keys, kind="stable")
    return order, np.flatnonzero(np.diff(keys[order], prepend=-1))


def matches(wanted: Array, present: Array) -> tuple[Array, Array]:
    """Return every pair (p, q) with wanted[p] = present[q], in order. `present` is sorted."""
    first = np.searchsorted(present, wanted)
    counts = np.searchsorted(present, wanted, side="right") - first
    p = np.repeat(np.arange(len(wanted)), counts)
    return p, np.arange(len(p)) + (first - (np.cumsum(counts) - counts))[p]


def require_dense(shape: tuple[int, int]) -> None:
    if shape[0] * shape[1] > MAX_DENSE:
        raise LimitError(
            f"This needs every entry of a {shape[0]:,}x{shape[1]:,} matrix that is nearly all ε, "
            f"and the limit is {MAX_DENSE:,} entries. Take a part of it, such as A[:100, :100]; "
            "or A.entries(), which gives those that are not ε."
        )


class SparseGrid(Grid):
    """The positions of the entries other than ε, row by row, and one row of their values.

    An operation that is not redefined here works on `_data`, which spells every entry out.
    """

    def __init__(self, shape: tuple[int, int], rows: Array, columns: Array, values: Grid) -> None:
        self._shape, self._rows, self._columns, self._values = shape, rows, columns, values
        self._den = values._den

    @property
    def _data(self) -> Array:
        require_dense(self._shape)
        return _spelt_out(self._shape, self._rows, self._columns, self._values)

    @property
    def shape(self) -> tuple[int, int]:
        return self._shape

    @property
    def ncols(self) -> int:
        return self._shape[1]

    @property
    def size(self) -> int:
        return self._shape[0] * self._shape[1]

    @property
    def is_rational(self) -> bool:
        return self._values.is_rational

    @cached_property
    def T(self) -> Grid:
        order, shape = np.argsort(self._columns, kind="stable"), self._shape[::-1]
        return SparseGrid(shape, self._columns[order], self._rows[order], self._values[:, order])

    @cached_property
    def _sorted_keys(self) -> Array:
        """The number of each position, and then one that is beyond them all."""
        return np.append(_keys(self._shape, self._rows, self._columns), self.size)

    def __len__(self) -> int:
        return self._shape[0]

    def __getitem__(self, key: Any) -> Grid:
        row_key, column_key = key if isinstance(key, tuple) else (key, slice(None))
        chosen = _selected(row_key, len(self))
        rows, kept = matches(chosen, self._rows)
        columns, width = self._columns[kept], self.ncols
        if not (isinstance(column_key, slice) and column_key == slice(None)):
            wanted = _selected(column_key, width)
            order = np.argsort(wanted, kind="stable")
            p, q = matches(columns, wanted[order])
            rows, columns, kept, width = rows[p], order[q], kept[p], len(wanted)
        return from_positions((len(chosen), width), rows, columns, self._values[:, kept])

    def entry(self, i: int, j: int) -> Scalar:
        key = i % len(self) * self.ncols + j % self.ncols
        k = int(self._sorted_keys.searchsorted(key))
        return self._values.entry(0, k) if self._sorted_keys[k] == key else EPS

    def support(self) -> Array:
        require_dense(self._shape)
        mask = np.zeros(self._shape, dtype=bool)
        mask[self._rows, self._columns] = True
        return mask

    def positions(self) -> tuple[Array, Array]:
        return self._rows, self._columns

    def at(self, rows: Array, columns: Array) -> Grid:
        if rows is self._rows and columns is self._columns:
            return self._values
        keys = _keys(self._shape, rows, columns)
        k = self._sorted_keys.searchsorted(keys)
        found = np.flatnonzero(self._sorted_keys[k] == keys)
        return Grid(_spelt_out((1, len(keys)), 0, found, self._values[:, k[found]]), self._den)

    def first_top(self) -> tuple[int, int] | None:
        top = self._values.first_top()
        return top and (int(self._rows[top[1]]), int(self._columns[top[1]]))

    def largest_magnitude(self) -> Rational:
        return self._values.largest_magnitude()

    def without_tops(self) -> Grid:
        return self._with_values(self._values.without_tops())

    def shifted(self, c: Scalar) -> Grid:
        return self._with_values(self._values.shifted(c))

    def maximum(self, other: Grid) -> Grid:
        if not isinstance(other, SparseGrid):
            return super().maximum(other)
        rows, columns = map(np.append, self.positions(), other.positions())
        arrays, den = align(self._values, other._values)
        return from_positions(self._shape, rows, columns, Grid(np.hstack(arrays), den))

    def minimum(self, other: Grid) -> Grid:
        return self._with_values(self._values.minimum(other.at(self._rows, self._columns)))

    def exceeding(self, other: Grid) -> tuple[Array, Array]:
        above = ~self._values.at_most(other.at(self._rows, self._columns))[0]
        return self._rows[above], self._columns[above]

    def __le__(self, other: Grid) -> bool:
        return not len(self.exceeding(other)[0])

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Grid)
            and self._shape == other.shape
            and all(map(np.array_equal, self.positions(), other.positions()))
            and self._values == other.at(*other.positions())
        )

    __hash__ = Grid.__hash__

    def _with_values(self, values: Grid) -> Grid:
        """Return the grid with other values at the same positions."""
        kept = values.support()[0]
        return _from_sorted(self._shape, self._rows[kept], self._columns[kept], values[:, kept])


def _from_sorted(shape: tuple[int, int], rows: Array, columns: Array, values: Grid) -> Grid:
    if is_held_sparsely(shape, len(rows)):
        return SparseGrid(shape, rows, columns, values)
    return Grid(_spelt_out(shape, rows, columns, values), values._den)


def _spelt_out(shape: tuple[int, int], rows: Array, columns: Array, values: Grid) -> Array:
    given = values._data[0]
    data = filled(shape, np.array(EPS if given.dtype.hasobject else PACKED_EPS, given.dtype))
    data[rows, columns] = given
    return data


def _keys(shape: tuple[int, int], rows: Array, columns: Array) -> Array:
    if shape[0] * shape[1] >= 2**63:
        raise LimitError(f"A {shape[0]:,}x{shape[1]:,} matrix has more than 2^63 entries.")
    return rows.astype(np.int64, copy=False) * shape[1] + columns


def _selected(key: Any, size: int) -> Array:
    """Return the positions that a slice, a mask or a list selects along one axis."""
    if isinstance(key, slice):
        return np.arange(*key.indices(size), dtype=np.intp)
    key = np.asarray(key).ravel()
    return np.flatnonzero(key) if key.dtype == bool else key.astype(np.intp) % max(size, 1)

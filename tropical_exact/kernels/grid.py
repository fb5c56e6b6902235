"""`Grid`, the exact rectangular array that the kernels take and return."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain, repeat
from math import lcm
from operator import is_
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpq

from . import watch
from .infinity import EPS, TOP
from .watch import watched

#: An element of an ordered group (an `int` or an `mpq`, in public), or `EPS`, or `TOP`.
Scalar: TypeAlias = Any
#: A NumPy array. NumPy's own type is no help here: it loses track of arrays in each reduction.
Array: TypeAlias = Any

# These three are also in c/loops.h. The gap leaves room for every sum that a kernel forms.
LIMIT = 2**58
PACKED_EPS = -(2**62)
PACKED_TOP = 2**62


def whole(x: Scalar) -> Scalar:
    """Return x, as an `int` if it is a whole rational."""
    return int(x) if type(x) is mpq and x.denominator == 1 else x


class Grid:
    """A rectangular array of scalars, never written to once built.

    A *packed* grid holds int64 numerators within ±`LIMIT` over the common denominator `den`,
    with `PACKED_EPS` and `PACKED_TOP` for the infinities. Any other grid is *boxed*: it holds
    the scalars themselves, and `den` is 1. The form never shows in a result.
    """

    __slots__ = ("data", "den")

    def __init__(self, data: Array, den: int = 1) -> None:
        self.data = data
        self.den = den

    @staticmethod
    def from_entries(entries: Sequence[Scalar], shape: tuple[int, int], den: int = 1) -> "Grid":
        """Build the grid of `entries / den`, given row by row; packed if they fit."""
        each = watched(entries)
        finite = [x for x in each if x is not EPS and x is not TOP]
        scale = _packing_scale(finite)
        if scale is None or scale * den > LIMIT:
            divided = each if den == 1 else (x / mpq(den) for x in each)
            boxed = np.fromiter(map(whole, divided), dtype=object, count=len(entries))
            return Grid(boxed.reshape(shape))
        numerators = [
            PACKED_EPS if x is EPS else PACKED_TOP if x is TOP else int(x * scale) for x in each
        ]
        return Grid(np.array(numerators, dtype=np.int64).reshape(shape), scale * den)

    @staticmethod
    def from_rows(rows: Sequence[Sequence[Scalar]], ncols: int, den: int = 1) -> "Grid":
        entries = list(chain.from_iterable(watched(rows, "rows", ncols)))
        return Grid.from_entries(entries, (len(rows), ncols), den)

    @staticmethod
    def from_sparse(entries: Mapping[tuple[int, int], Scalar], shape: tuple[int, int]) -> "Grid":
        """Build the grid with the given entries, by position, and ε elsewhere."""
        values = Grid.from_entries([EPS, *entries.values()], (1, len(entries) + 1))
        data = np.full(shape, values.data[0, 0], dtype=values.data.dtype)
        rows, columns = np.array(list(entries), dtype=np.intp).reshape(-1, 2).T
        data[rows, columns] = values.data[0, 1:]
        return Grid(data, values.den)

    @staticmethod
    def from_integers(array: Array) -> "Grid":
        """Copy a two-dimensional NumPy array of any integer type."""
        if array.size and max(int(array.max()), -int(array.min())) > LIMIT:
            return Grid(array.astype(object))
        return Grid(array.astype(np.int64))

    @staticmethod
    def epsilon(nrows: int, ncols: int) -> "Grid":
        return Grid(np.full((nrows, ncols), PACKED_EPS, dtype=np.int64))

    @staticmethod
    def units(positions: Sequence[int] | Array, ncols: int) -> "Grid":
        """Return the unit vectors with their 0 at the given positions, as rows."""
        grid = Grid.epsilon(len(positions), ncols)
        grid.data[np.arange(len(positions)), np.asarray(positions, dtype=np.intp)] = 0
        return grid

    @staticmethod
    def identity(n: int) -> "Grid":
        return Grid.units(np.arange(n), n)

    @staticmethod
    def stack(grids: Sequence["Grid"], axis: int = 0) -> "Grid":
        arrays, den = align(*grids)
        return Grid(np.concatenate(arrays, axis=axis), den)

    @staticmethod
    def stack_spread(parts: Sequence[tuple[Array, "Grid"]], ncols: int) -> "Grid":
        """Stack grids, each with its columns sent to the given positions, and ε elsewhere."""
        (blank, *arrays), den = align(Grid.epsilon(1, 1), *(grid for _, grid in parts))
        data = np.full((sum(map(len, arrays)), ncols), blank[0, 0], dtype=blank.dtype)
        start = 0
        for (columns, _), array in zip(parts, arrays, strict=True):
            data[start : start + len(array), columns] = array
            start += len(array)
        return Grid(data, den)

    @property
    def packed(self) -> bool:
        return not self.data.dtype.hasobject

    @property
    def ncols(self) -> int:
        return self.data.shape[1]  # type: ignore[no-any-return]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.data), self.ncols

    @property
    def T(self) -> "Grid":
        return Grid(self.data.T, self.den)

    def __len__(self) -> int:
        return len(self.data)

    def __getitem__(self, key: Any) -> "Grid":
        """Select as NumPy does; the key must leave two dimensions."""
        return Grid(self.data[key], self.den)

    def entry(self, i: int, j: int) -> Scalar:
        x = self.data.item(i, j)
        if not self.packed:
            return whole(x)
        if abs(x) > LIMIT:
            return EPS if x < 0 else TOP
        return x if self.den == 1 else whole(mpq(x, self.den))

    def rows(self) -> list[list[Scalar]]:
        if not self.packed:
            return [list(map(whole, row)) for row in watched(self.data, "rows", self.ncols)]
        return self._boxed().tolist()  # type: ignore[no-any-return]

    def mapped(self, function: Callable[[Scalar], Any]) -> list[list[Any]]:
        """Return the rows with a function applied to each entry; it is called once for all ε."""
        results = np.full(self.shape, function(EPS), dtype=object)
        support = self.support()
        entries = Grid(self.data[support][None], self.den).rows()[0]
        results[support] = np.fromiter(map(function, watched(entries)), dtype=object)
        return results.tolist()  # type: ignore[no-any-return]

    def support(self) -> Array:
        """Return the mask of the entries other than ε."""
        return self.data != PACKED_EPS if self.packed else ~self._where(EPS)

    def tops(self) -> Array:
        """Return the mask of the entries equal to ⊤."""
        return self.data == PACKED_TOP if self.packed else self._where(TOP)

    def _where(self, infinity: Scalar) -> Array:
        found = map(is_, watched(self.data.ravel()), repeat(infinity))
        return np.fromiter(found, dtype=bool, count=self.data.size).reshape(self.data.shape)

    def largest_magnitude(self) -> Scalar:
        """Return the largest absolute value of a finite entry, or 0."""
        if self.packed:
            return whole(mpq(_bound(self.data), self.den))
        entries = watched(self.data.ravel())
        return max((abs(x) for x in entries if x is not EPS and x is not TOP), default=0)

    def reshaped(self, *shape: int) -> "Grid":
        return Grid(self.data.reshape(shape), self.den)

    def erased(self, mask: Array) -> "Grid":
        """Return a copy with ε under the mask."""
        data = self.data.copy()
        data[mask] = PACKED_EPS if self.packed else EPS
        return Grid(data, self.den)

    def shifted(self, c: Scalar) -> "Grid":
        """Return c ⊗ self."""
        (data, shift), den = align(self, Grid.from_entries([c], (1, 1)))
        if not data.dtype.hasobject and _bound(data) + abs(shift.item()) <= LIMIT:
            return Grid(np.where(np.abs(data) <= LIMIT, data + shift, data), den)
        sums = [c + x for row in watched(self.rows(), "rows", self.ncols) for x in row]
        return Grid.from_entries(sums, self.shape)

    def __neg__(self) -> "Grid":
        return Grid(-self.data, self.den)

    def maximum(self, other: "Grid") -> "Grid":
        (a, b), den = align(self, other)
        return Grid(_entrywise(np.maximum, a, b), den)

    def minimum(self, other: "Grid") -> "Grid":
        (a, b), den = align(self, other)
        return Grid(_entrywise(np.minimum, a, b), den)

    def at_most(self, other: "Grid") -> Array:
        """Return the mask of the entries that are ≤ their counterpart."""
        (a, b), _ = align(self, other)
        return _entrywise(np.less_equal, a, b)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Grid) or self.data.shape != other.data.shape:
            return False
        (a, b), _ = align(self, other)
        return bool(_entrywise(np.equal, a, b).all())

    def __hash__(self) -> int:
        return hash(tuple(map(tuple, self.rows())))

    def _boxed(self) -> Array:
        if not self.packed:
            return self.data
        boxed = unpacked(self.data)
        if self.den != 1:
            finite = np.abs(self.data) <= LIMIT
            boxed[finite] = np.fromiter(
                (whole(mpq(x, self.den)) for x in watched(boxed[finite])), dtype=object
            )
        return boxed


def unpacked(data: Array) -> Array:
    """Return the numerators of a packed array as Python objects, with `EPS` and `TOP`."""
    if data.dtype.hasobject:
        return data
    boxed = np.full(data.shape, EPS, dtype=object)
    finite = np.abs(data) <= LIMIT
    boxed[finite] = data[finite]
    boxed[data == PACKED_TOP] = TOP
    return boxed


def align(*grids: Grid) -> tuple[list[Array], int]:
    """Return the grids' arrays in one form: all packed over one denominator, or all boxed."""
    den, each = grids[0].den, watched(grids, "blocks")
    for grid in each:
        if grid.den != den or grid.data.dtype.hasobject:
            break
    else:
        return [grid.data for grid in each], den
    den = lcm(*(grid.den for grid in each))
    if den <= LIMIT and all(
        grid.packed and _bound(grid.data) * (den // grid.den) <= LIMIT for grid in each
    ):
        return [_scaled(grid.data, den // grid.den) for grid in each], den
    return [grid._boxed() for grid in each], 1


def _entrywise(operation: Callable[[Array, Array], Array], a: Array, b: Array) -> Array:
    """Apply a NumPy function; to many boxed entries, which are slow, a stretch at a time."""
    if not a.dtype.hasobject or a.size <= watch.STRIDE:
        return operation(a, b)
    pairs = zip(*(np.array_split(x.ravel(), a.size // watch.STRIDE) for x in (a, b)), strict=True)
    stretches = watched(pairs, "stretches", watch.STRIDE)
    return np.concatenate([operation(*pair) for pair in stretches]).reshape(a.shape)


def _bound(data: Array) -> int:
    """Return the largest magnitude of a finite entry of a packed array."""
    size = np.abs(data)
    return int(size.max(where=size <= LIMIT, initial=0))


def _scaled(data: Array, factor: int) -> Array:
    if factor == 1:
        return data
    return np.multiply(data, factor, out=data.copy(), where=np.abs(data) <= LIMIT)


def _packing_scale(finite: list[Scalar]) -> int | None:
    """Return the common denominator of finite scalars, or None if they cannot be packed."""
    each = watched(finite)
    kinds = set(map(type, each))
    if not kinds <= {int, mpq}:
        return None
    scale = 1
    if mpq in kinds:
        for den in {x.denominator for x in each}:
            scale = lcm(scale, int(den))
            if scale > LIMIT:
                return None
    return scale if not finite or max(max(each), -min(each)) * scale <= LIMIT else None

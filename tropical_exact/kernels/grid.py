"""`Grid`, the exact rectangular array that the kernels take and return."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain, repeat
from math import lcm
from operator import is_
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpq

from . import watch
from .infinity import EPS, TOP, Infinity
from .watch import watched

#: A finite scalar. It is an `int` whenever it is whole.
Rational: TypeAlias = int | mpq
#: A rational, `EPS` or `TOP`. In the proofs of limits, symbols stand in for some rationals.
Scalar: TypeAlias = int | mpq | Infinity
#: A NumPy array. NumPy's own type is no help here: it loses track of arrays in each reduction.
Array: TypeAlias = Any

# These three are also in c/loops.h. The gap leaves room for every sum that a kernel forms.
LIMIT = 2**58
PACKED_EPS = -(2**62)
PACKED_TOP = 2**62


def whole(x: Any) -> Any:
    """Return x, as an `int` if it is a whole rational."""
    return int(x) if type(x) is mpq and x.denominator == 1 else x


class Grid:
    """A rectangular array of scalars, never written to once built.

    A *packed* grid holds int64 numerators within ±`LIMIT` over the common denominator `den`,
    with `PACKED_EPS` and `PACKED_TOP` for the infinities. Any other grid is *boxed*: it holds
    the scalars themselves, and `den` is 1. The form never shows in a result.
    """

    __slots__ = ("_data", "_den")

    def __init__(self, data: Array, den: int = 1) -> None:
        self._data = data
        self._den = den

    @staticmethod
    def from_entries(entries: Sequence[Scalar], shape: tuple[int, int], den: int = 1) -> "Grid":
        """Build the grid of `entries / den`, given row by row; packed if they fit."""
        each: Iterable[Any] = watched(entries)
        if den == 1 and len(entries) > 64 and set(map(type, each)) == {int}:
            with suppress(OverflowError):
                return Grid.from_integers(np.array(entries, dtype=np.int64).reshape(shape))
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
        data = np.full(shape, values._data[0, 0], dtype=values._data.dtype)
        rows, columns = np.array(list(entries), dtype=np.intp).reshape(-1, 2).T
        data[rows, columns] = values._data[0, 1:]
        return Grid(data, values._den)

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
        grid._data[np.arange(len(positions)), np.asarray(positions, dtype=np.intp)] = 0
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
    def _packed(self) -> bool:
        return not self._data.dtype.hasobject

    @property
    def ncols(self) -> int:
        return self._data.shape[1]  # type: ignore[no-any-return]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._data), self.ncols

    @property
    def size(self) -> int:
        return len(self) * self.ncols

    @property
    def is_rational(self) -> bool:
        """Whether no symbol stands in for an entry."""
        return self._packed or set(map(type, watched(self._data.ravel()))) <= {int, mpq, Infinity}

    @property
    def T(self) -> "Grid":
        return Grid(self._data.T, self._den)

    def __len__(self) -> int:
        return len(self._data)

    def __getitem__(self, key: Any) -> "Grid":
        """Select as NumPy does; the key must leave two dimensions."""
        return Grid(self._data[key], self._den)

    def entry(self, i: int, j: int) -> Scalar:
        x = self._data.item(i, j)
        if not self._packed:
            return whole(x)
        if abs(x) > LIMIT:
            return EPS if x < 0 else TOP
        return x if self._den == 1 else whole(mpq(x, self._den))

    def rows(self) -> list[list[Scalar]]:
        if not self._packed:
            return [list(map(whole, row)) for row in watched(self._data, "rows", self.ncols)]
        return self._boxed().tolist()  # type: ignore[no-any-return]

    def mapped(self, function: Callable[[Scalar], Any]) -> list[list[Any]]:
        """Return the rows with a function applied to each entry; it is called once for all ε."""
        results = np.full(self.shape, function(EPS), dtype=object)
        support = self.support()
        entries = Grid(self._data[support][None], self._den).rows()[0]
        results[support] = np.fromiter(map(function, watched(entries)), dtype=object)
        return results.tolist()  # type: ignore[no-any-return]

    def support(self) -> Array:
        """Return the mask of the entries other than ε."""
        return self._data != PACKED_EPS if self._packed else ~self._where(EPS)

    def positions(self) -> tuple[Array, Array]:
        """Return the rows and the columns of the entries other than ε, row by row."""
        return np.divmod(np.flatnonzero(self.support()), max(self.ncols, 1))

    def at(self, rows: Array, columns: Array) -> "Grid":
        """Return the entries at some positions, as one row."""
        return Grid(self._data[rows, columns][None], self._den)

    def fractions(self) -> Array:
        """Return the mask of the finite entries that are not whole."""
        if self._packed:
            return (self._data % self._den != 0) & (np.abs(self._data) <= LIMIT)
        return np.array(self.mapped(lambda x: type(x) is mpq), dtype=bool).reshape(self.shape)

    def tops(self) -> Array:
        """Return the mask of the entries equal to ⊤."""
        return self._data == PACKED_TOP if self._packed else self._where(TOP)

    def _where(self, infinity: Scalar) -> Array:
        found = map(is_, watched(self._data.ravel()), repeat(infinity))
        return np.fromiter(found, dtype=bool, count=self._data.size).reshape(self._data.shape)

    def largest_magnitude(self) -> Rational:
        """Return the largest absolute value of a finite entry, or 0."""
        if self._packed:
            return whole(mpq(_bound(self._data), self._den))
        entries = watched(self._data.ravel())
        return max((abs(x) for x in entries if x is not EPS and x is not TOP), default=0)

    def reshaped(self, *shape: int) -> "Grid":
        return Grid(self._data.reshape(shape), self._den)

    def erased(self, mask: Array, infinity: Infinity = EPS) -> "Grid":
        """Return a copy with ε, or ⊤, under the mask."""
        data = self._data.copy()
        data[mask] = (PACKED_EPS if infinity is EPS else PACKED_TOP) if self._packed else infinity
        return Grid(data, self._den)

    def shifted(self, c: Scalar) -> "Grid":
        """Return c ⊗ self."""
        (data, shift), den = align(self, Grid.from_entries([c], (1, 1)))
        if not data.dtype.hasobject and _bound(data) + abs(shift.item()) <= LIMIT:
            return Grid(np.where(np.abs(data) <= LIMIT, data + shift, data), den)
        sums = [c + x for row in watched(self.rows(), "rows", self.ncols) for x in row]
        return Grid.from_entries(sums, self.shape)

    def __neg__(self) -> "Grid":
        return Grid(-self._data, self._den)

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
        if not isinstance(other, Grid) or self._data.shape != other._data.shape:
            return False
        (a, b), _ = align(self, other)
        return bool(_entrywise(np.equal, a, b).all())

    def __hash__(self) -> int:
        return hash(tuple(map(tuple, self.rows())))

    def _boxed(self) -> Array:
        if not self._packed:
            return self._data
        boxed = unpacked(self._data)
        if self._den != 1:
            finite = np.abs(self._data) <= LIMIT
            boxed[finite] = np.fromiter(
                (whole(mpq(x, self._den)) for x in watched(boxed[finite])), dtype=object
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
    den, each = grids[0]._den, watched(grids, "blocks")
    for grid in each:
        if grid._den != den or grid._data.dtype.hasobject:
            break
    else:
        return [grid._data for grid in each], den
    den = lcm(*(grid._den for grid in each))
    if den <= LIMIT and all(
        grid._packed and _bound(grid._data) * (den // grid._den) <= LIMIT for grid in each
    ):
        return [_scaled(grid._data, den // grid._den) for grid in each], den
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


def _packing_scale(finite: list[Rational]) -> int | None:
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

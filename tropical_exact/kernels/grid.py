"""`Grid`, the exact rectangular array that the kernels take and return."""

from collections.abc import Callable, Sequence
from itertools import chain
from math import gcd, lcm
from typing import Any

import numpy as np
from gmpy2 import mpq

from . import packing
from .infinity import EPS, TOP, Infinity
from .packing import LIMIT, PACKED_EPS, PACKED_TOP, bound, entrywise
from .scalar_types import Array, Rational, Scalar, whole
from .watch import watched

#: Beyond this many entries, a hash or a `repr` uses only the entries other than ε.
VAST = 40_000_000


class Grid:
    """A rectangular array of scalars, never written to once built.

    This class holds every entry, in one of the forms of `packing`; `SparseGrid` leaves out ε.
    Neither choice ever shows in a result.
    """

    __slots__ = ("_data", "_den")

    def __init__(self, data: Array, den: int = 1) -> None:
        self._data = data
        self._den = den

    @staticmethod
    def from_entries(entries: Sequence[Scalar], shape: tuple[int, int], den: int = 1) -> "Grid":
        """Build the grid of `entries / den`. The entries are given row by row."""
        data, den = packing.stored(entries, den)
        return Grid(data.reshape(shape), den)

    @staticmethod
    def from_rows(rows: Sequence[Sequence[Scalar]], ncols: int) -> "Grid":
        entries = list(chain.from_iterable(watched(rows, "rows", ncols)))
        return Grid.from_entries(entries, (len(rows), ncols))

    @staticmethod
    def from_integers(array: Array) -> "Grid":
        """Copy a two-dimensional NumPy array of any integer type."""
        return Grid(array.astype(object if packing.largest(array) > LIMIT else np.int64))

    @staticmethod
    def from_decimals(digits: Array, places: Array) -> "Grid":
        """Build the grid of `digits / 10**places`, from int64 arrays. Places go up to 18."""
        most = packing.largest(places)
        factors = 10 ** (most - places.astype(np.int64))
        if 10**most <= LIMIT and (np.abs(digits) <= LIMIT // factors).all():
            return Grid(digits * factors, 10**most)
        return Grid(entrywise(np.multiply, digits.astype(object), factors), 10**most)

    @property
    def shape(self) -> tuple[int, int]:
        return self._data.shape  # type: ignore[no-any-return]

    @property
    def ncols(self) -> int:
        return self._data.shape[1]  # type: ignore[no-any-return]

    @property
    def size(self) -> int:
        return self._data.size  # type: ignore[no-any-return]

    @property
    def is_vast(self) -> bool:
        return self.size > VAST

    @property
    def is_rational(self) -> bool:
        """Whether no symbol stands in for an entry."""
        return packing.is_rational(self._data)

    @property
    def T(self) -> "Grid":
        return Grid(self._data.T, self._den)

    def __len__(self) -> int:
        return len(self._data)

    def __getitem__(self, key: Any) -> "Grid":
        """Select rows, or rows and columns, as NumPy does; the key must leave two dimensions."""
        return Grid(self._data[key], self._den)

    def entry(self, i: int, j: int) -> Scalar:
        x = self._data.item(i, j)
        if type(x) is not int:
            return whole(x)
        if abs(x) > LIMIT and not self._data.dtype.hasobject:
            return EPS if x < 0 else TOP
        return x if self._den == 1 else whole(mpq(x, self._den))

    def rows(self) -> list[list[Scalar]]:
        data = self._data
        if data.dtype.hasobject and self._den == 1:
            return [list(map(whole, watched(row))) for row in watched(data, "rows", self.ncols)]
        return packing.listed(data, self._den)

    def mapped(self, function: Callable[[Scalar], Any]) -> list[list[Any]]:
        """Return the rows with a function applied to each entry; it is called once for all ε."""
        support = self.support()
        results = packing.filled(self.shape, packing.objects([function(EPS)]))
        entries = self.at(*_positions(support)).rows()[0]
        results[support] = packing.objects(map(function, watched(entries)))
        return packing.listed(results)

    def support(self) -> Array:
        """Return the mask of the entries other than ε."""
        return ~packing.where(self._data, EPS)

    def tops(self) -> Array:
        """Return the mask of the entries equal to ⊤."""
        return packing.where(self._data, TOP)

    def fractions(self) -> Array:
        """Return the mask of the finite entries that are not whole."""
        data = self._data
        if not data.dtype.hasobject:
            return (data % self._den != 0) & packing.is_finite(data)
        return np.array(self.mapped(lambda x: type(x) is mpq), dtype=bool).reshape(self.shape)

    def positions(self) -> tuple[Array, Array]:
        """Return the rows and the columns of the entries other than ε, row by row."""
        return _positions(self.support())

    def at(self, rows: Array, columns: Array) -> "Grid":
        """Return the entries at some positions, as one row."""
        return Grid(entrywise(lambda i, j: self._data[i, j], rows, columns)[None], self._den)

    def items(self) -> list[tuple[int, int, Scalar]]:
        """Return (row, column, entry) for each entry other than ε."""
        rows, columns = self.positions()
        entries = watched(self.at(rows, columns).rows()[0])
        return list(zip(rows.tolist(), columns.tolist(), entries, strict=True))

    def first_top(self) -> tuple[int, int] | None:
        tops = self.tops()
        return divmod(int(tops.argmax()), self.ncols) if tops.any() else None

    def largest_magnitude(self) -> Rational:
        """Return the largest absolute value of a finite entry, or 0."""
        return whole(mpq(bound(self._data)) / self._den)

    def denominator(self) -> int:
        """Return the least common denominator of the finite entries."""
        finite = self._data[packing.is_finite(self._data)]
        if not finite.dtype.hasobject:
            return self._den // gcd(self._den, int(np.gcd.reduce(finite)))
        return lcm(*{int(mpq(x, self._den).denominator) for x in watched(finite, cost=4)})

    def reshaped(self, *shape: int) -> "Grid":
        return Grid(self._data.reshape(shape), self._den)

    def erased(self, mask: Array, infinity: Infinity = EPS) -> "Grid":
        """Return a copy with ε, or ⊤, under the mask."""
        data = entrywise(np.copy, self._data)
        packed = PACKED_EPS if infinity is EPS else PACKED_TOP
        data[mask] = infinity if data.dtype.hasobject else packed
        return Grid(data, self._den)

    def without_tops(self) -> "Grid":
        return self.erased(self.tops())

    def shifted(self, c: Scalar) -> "Grid":
        """Return c ⊗ self."""
        return self.plus(Grid.from_entries([c], (1, 1)))

    def scaled(self, factor: Rational) -> "Grid":
        """Return the grid with each entry times a positive number, in the ordinary sense."""
        up, den = int(factor.numerator), self._den * int(factor.denominator)
        if not self._data.dtype.hasobject and max(up * (bound(self._data) or 1), den) <= LIMIT:
            return Grid(packing.scaled(self._data, up), den)
        products = packing.scaled(packing.unpacked(self._data), up)
        return Grid.from_entries(list(watched(products.flat)), self.shape, den)

    def plus(self, other: "Grid") -> "Grid":
        """Return the ordinary sum, entry by entry, in which ε absorbs ⊤. `other` may be 1x1."""
        (a, b), den = align(self, other)
        if not a.dtype.hasobject and b.size == 1 and bound(a) + abs(b.item()) <= LIMIT:
            return Grid(entrywise(lambda x: np.where(np.abs(x) <= LIMIT, x + b, x), a), den)
        if a.dtype.hasobject or bound(a) + bound(b) > LIMIT:
            sums = entrywise(np.add, packing.unpacked(a), packing.unpacked(b))
            return Grid.from_entries(list(watched(sums.flat)), a.shape, den)
        return Grid(entrywise(_packed_sums, a, b), den)

    def __neg__(self) -> "Grid":
        return Grid(entrywise(np.negative, self._data), self._den)

    def maximum(self, other: "Grid") -> "Grid":
        (a, b), den = align(self, other)
        return Grid(entrywise(np.maximum, a, b), den)

    def minimum(self, other: "Grid") -> "Grid":
        (a, b), den = align(self, other)
        return Grid(entrywise(np.minimum, a, b), den)

    def maxima(self, starts: Array) -> "Grid":
        """Cut each row into pieces that start at the given columns; keep the maximum of each."""
        return Grid(np.maximum.reduceat(self._data, starts, axis=1), self._den)

    def at_most(self, other: "Grid") -> Array:
        """Return the mask of the entries that are ≤ their counterpart."""
        (a, b), _ = align(self, other)
        return entrywise(np.less_equal, a, b)

    def exceeding(self, other: "Grid") -> tuple[Array, Array]:
        """Return the positions of the entries that are above their counterpart, row by row."""
        return _positions(~self.at_most(other))

    def __le__(self, other: "Grid") -> bool:
        return bool(self.at_most(other).all())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Grid) or self.shape != other.shape:
            return False
        (a, b), _ = align(self, other)
        return bool(entrywise(np.equal, a, b).all())

    def __hash__(self) -> int:
        return hash(tuple(self.items() if self.is_vast else map(tuple, self.rows())))


def align(*grids: Grid) -> tuple[list[Array], int]:
    """Return the grids' arrays in one form, and their one denominator."""
    arrays, den = [], grids[0]._den
    for grid in grids if len(grids) < 8 else watched(grids, "blocks"):
        if grid._den != den or (data := grid._data).dtype.hasobject:
            return packing.aligned([(grid._data, grid._den) for grid in watched(grids, "blocks")])
        arrays.append(data)
    return arrays, den


def _packed_sums(a: Array, b: Array) -> Array:
    sums = np.where(np.maximum(a, b) == PACKED_TOP, PACKED_TOP, a + b)
    sums[np.minimum(a, b) == PACKED_EPS] = PACKED_EPS
    return sums


def _positions(mask: Array) -> tuple[Array, Array]:
    flat, width = np.flatnonzero(mask), max(mask.shape[1], 1)
    return entrywise(np.floor_divide, flat, width), entrywise(np.remainder, flat, width)

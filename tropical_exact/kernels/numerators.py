"""Grids as NumPy arrays of ordinary numbers, for the algorithms that are written in NumPy."""

from typing import Any

import numpy as np
from gmpy2 import mpq

from .grid import Grid, align
from .infinity import EPS, TOP
from .packing import LIMIT, PACKED_EPS, PACKED_TOP, bound, entrywise, largest, where
from .scalar_types import Array, Rational, whole


class Numerators:
    """Some grids, all multiplied by one positive number, which usually makes their entries whole.

    Sums and comparisons carry over, so an algorithm can work on this scale and convert its result.

    Attributes
    ----------
    sizes
        For each grid, a whole number that no finite entry then exceeds in magnitude.
    """

    def __init__(self, *grids: Grid) -> None:
        arrays, self._den = align(*grids)
        self._masks = [(where(array, EPS), where(array, TOP)) for array in arrays]
        self._finite = [
            entrywise(_without_infinities, array, eps, top) if eps.any() or top.any() else array
            for array, (eps, top) in zip(arrays, self._masks, strict=True)
        ]
        self.sizes = list(map(magnitude, self._finite))

    def arrays(self, reach: int, far: int = 0) -> list[Array]:
        """Return new arrays that can hold any number up to ±`reach`, with ∓`far` for ε and ⊤."""

        def widened(finite: Array, eps: Array, top: Array) -> Array:
            array = np.array(holding(finite, reach))
            array[eps], array[top] = -far, far
            return array

        return [
            entrywise(widened, x, *masks)
            for x, masks in zip(self._finite, self._masks, strict=True)
        ]

    def scalar(self, x: Rational) -> Rational:
        """Return what a number on this scale stands for."""
        return whole(mpq(x) / self._den)

    def grid(self, array: Array, beyond: int) -> Grid:
        """Return the grid that an array on this scale stands for; see `grid_over`."""
        return grid_over(array, self._den, beyond)


def _without_infinities(array: Array, eps: Array, top: Array) -> Array:
    return np.where(eps | top, 0, array)


def grid_over(array: Array, den: int, beyond: int) -> Grid:
    """Return `array / den`, with ε and ⊤ outside ±`beyond`. The array may be overwritten."""
    eps, top = array < -beyond, array > beyond
    if not array.dtype.hasobject and max(beyond, den) <= LIMIT:
        array[eps], array[top] = PACKED_EPS, PACKED_TOP
        return Grid(array, den)
    array = array.astype(object)
    array[eps], array[top] = EPS, TOP
    return Grid.from_entries(array.ravel().tolist(), array.shape, den)


def magnitude(array: Array) -> int:
    """Return the greatest absolute value in an array, rounded up; 0 if it is empty."""
    return int(-(-bound(array) // 1)) if array.dtype.hasobject else largest(array)


def holding(array: Array, reach: int) -> Array:
    """Return an array of exact numbers in a type that cannot overflow within ±`reach`."""
    kind = np.int64 if reach < 2**62 and not array.dtype.hasobject else object
    return array.astype(kind, copy=False)


def integers(values: object, reach: int) -> Array:
    """Return whole numbers as an array of the narrowest type that holds ±`reach`."""
    fitting = (kind for kind in (np.int16, np.int32, np.int64) if reach <= np.iinfo(kind).max)
    return np.array(values, dtype=next(fitting, object), order="C")


def items(array: Array) -> Any:
    """Return a view of a one-dimensional array that a Python loop reads and writes quickly."""
    return array if array.dtype.hasobject else memoryview(array)

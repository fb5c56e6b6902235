"""The compiled kernel on numbers beyond 2⁵⁸.

An integer goes to it as several *limbs*: a signed int64, then digits in base 2⁵⁶. All are scaled
so that the first limbs alone settle nearly every comparison. Each routine takes the compiled
module first, and raises `OverflowError` where the plain kernel must run instead.
"""

import weakref
from types import ModuleType

import numpy as np
from gmpy2 import mpq

from . import packing, plain
from .infinity import EPS, TOP, Infinity
from .packing import PACKED_EPS, PACKED_TOP, Stored, objects
from .plain_rows import distinct_rays
from .scalar_types import Array
from .watch import Watch, watched

#: The most limbs in a number; also in c/loops.h.
MAX_LIMBS = 64
#: With fewer terms than this, the plain kernel is done before the limbs are made.
FEW_TERMS = 500
#: A product uses limbs if, for each entry, more terms than this come within 1 of the best.
MANY_TIES = 4

_KNOWN_PARTS: dict[int, Array] = {}


class Limbs:
    """A way to write the integers up to some magnitude as limbs, and to read them back."""

    def __init__(self, reach: int) -> None:
        self._bytes = max(8, (reach.bit_length() + 6 + 7) // 8)  # the first limb has 58 bits
        self.count = 1 + (self._bytes - 8 + 6) // 7
        if self.count > MAX_LIMBS:
            raise OverflowError
        used = [k for k in range(8 * self.count) if k < 8 or k % 8]
        self._slots = np.array(used[: self._bytes])

    def write(self, data: Array) -> Array:
        """Return a wide array with one more axis, for the limbs."""
        finite = packing.is_finite(data)
        text = b"".join(
            [x.to_bytes(self._bytes, signed=True) for x in watched(data[finite].tolist())]
        )
        spread = np.zeros((len(text) // self._bytes, 8 * self.count), dtype=np.uint8)
        spread[:, self._slots] = np.frombuffer(text, dtype=np.uint8).reshape(-1, self._bytes)
        limbs = np.zeros((*data.shape, self.count), dtype=np.int64)
        limbs[finite] = spread.view(">i8")
        limbs[~finite, 0] = np.where(packing.where(data[~finite], EPS), PACKED_EPS, PACKED_TOP)
        return limbs

    def read(self, limbs: Array) -> Array:
        """Undo `write`, on limbs without ⊤."""
        finite = limbs[..., 0] != PACKED_EPS
        spread = limbs[finite].astype(">i8").view(np.uint8)
        texts = np.ascontiguousarray(spread[:, self._slots]).view(f"V{self._bytes}")
        data = np.full(finite.shape, EPS, dtype=object)
        data[finite] = objects(
            int.from_bytes(text, signed=True) for text in watched(texts.ravel().tolist())
        )
        return data


def product(native: ModuleType, a: Array, b: Array, watch: Watch) -> Stored:
    """Multiply the entries rounded down; then decide exactly among the terms within 1 of the best.

    Where there are many such terms, limbs do that more quickly than Python's integers.
    """
    if a.size * b.shape[1] < FEW_TERMS:
        raise OverflowError
    if (first := _short_fractions(native, a, b, watch)) is not None:
        return _best_sums(native, a, b, first, False, 0, watch), 1
    both = np.concatenate([a, b.T])
    if not (kinds := packing.kinds_in(both)) <= {int, mpq, Infinity}:
        raise OverflowError
    if mpq in kinds:
        unit, entries = mpq(packing.bound(both) or 1) / 2**56, watched(both.ravel(), cost=4)
        both = objects(x if type(x) is Infinity else int(x // unit) for x in entries)
        both = both.reshape(-1, a.shape[1])
    bits = max(native.bit_length(both[piece], Infinity) for piece in packing.pieces(both))
    has_limbs = mpq not in kinds and bits < 56 * MAX_LIMBS - 8
    shift = max(0, bits - 56)
    first = packing.entrywise(lambda x: native.leading_digits(x, shift, EPS, TOP), both)[..., None]
    most_ties = MANY_TIES * len(a) * b.shape[1] if has_limbs else 0
    sums = _best_sums(native, a, b, first, False, most_ties, watch)
    if sums is None:
        sums = _best_sums(native, a, b, Limbs(4 << bits).write(both), True, 0, watch)
    return sums, 1


def _best_sums(
    native: ModuleType, a: Array, b: Array, x: Array, is_exact: bool, most_ties: int, watch: Watch
) -> Array:
    """Return a ⊗ b, or None if there are more than `most_ties` near-ties (0 sets no limit).

    x holds limbs for the rows of a and then the columns of b, exact or rounded down.
    """
    rough = native.product(x[: len(a), :, 0], x[len(a) :, :, 0].T, watch)
    return native.best_sums(
        a, b, np.ascontiguousarray(x), rough, is_exact, most_ties, EPS, TOP, watch
    )


def star(native: ModuleType, a: Array, watch: Watch) -> Stored:
    """Close one half, then the other with the paths through the first; see native_product.pxi."""
    half = len(a) // 2
    if half**3 < FEW_TERMS or not packing.is_rational(a):
        rows = plain.star(packing.listed(a), watch)
        return np.array(rows, dtype=object), 1

    def times(x: Array, y: Array) -> Array:
        return product(native, x, y, watch)[0]

    first, _ = star(native, a[:half, :half], watch)
    into, back = times(first, a[:half, half:]), times(a[half:, :half], first)
    through = packing.entrywise(np.maximum, a[half:, half:], times(a[half:, :half], into))
    second, _ = star(native, through, watch)
    into = times(into, second)
    first = packing.entrywise(np.maximum, first, times(into, back))
    return np.block([[first, into], [times(second, back), second]]), 1


def covered(
    native: ModuleType, rays: Array, points: Array, watch: Watch, skip_own: bool = False
) -> list[bool]:
    if rays.size * len(points) < FEW_TERMS:
        raise OverflowError
    (rays, points), _, _ = _as_limbs([rays, points], 2)
    return native.covered_wide(rays, points, skip_own, watch)  # type: ignore[no-any-return]


def extremals(native: ModuleType, points: Array, watch: Watch) -> plain.Rows:
    if points.size * len(points) < FEW_TERMS or not packing.is_rational(points):
        raise OverflowError
    rays = distinct_rays(packing.listed(points), points.shape[1])
    table = np.array(rays, dtype=object).reshape(-1, points.shape[1])
    redundant = covered(native, table, table, watch, skip_own=True)
    return [g for g, dropped in zip(rays, redundant, strict=True) if not dropped]


def cut(
    native: ModuleType, start: Array, left: Array, right: Array, known: int, watch: Watch
) -> tuple[Stored, list[int]]:
    # An entry of a ray is a sum of fewer differences of entries than there are coordinates.
    arrays, den, limbs = _as_limbs([start, left, right], 4 * start.shape[1])
    flat = (array.reshape(len(array), -1) for array in arrays)
    rays, needed = native.cut(*flat, known, watch, limbs.count)
    return (limbs.read(rays.reshape(len(rays), start.shape[1], limbs.count)), den), needed


def _as_limbs(arrays: list[Array], growth: int) -> tuple[list[Array], int, Limbs]:
    """Write arrays over a common denominator, with room for numbers to grow by a factor."""
    den = 1
    if not all(map(packing.is_integral, arrays)):
        entries = np.concatenate([array.ravel() for array in arrays]).tolist()
        data, den = packing.stored(entries, most_bits=56 * MAX_LIMBS)
        if not packing.is_integral(data):
            raise OverflowError
        pieces = np.split(packing.unpacked(data), np.cumsum([array.size for array in arrays]))
        arrays = [piece.reshape(array.shape) for piece, array in zip(pieces, arrays, strict=False)]
    limbs = Limbs(growth * max(map(packing.bound, arrays)))
    return list(map(limbs.write, arrays)), den, limbs


def _parts(native: ModuleType, data: Array, watch: Watch) -> Array:
    """Return the numerators and the denominators. They are kept for as long as the array lives."""
    if id(data) not in _KNOWN_PARTS:
        _KNOWN_PARTS[id(data)] = native.fraction_parts(data, EPS, TOP, watch)
        weakref.finalize(data, _KNOWN_PARTS.pop, id(data), None)
    return _KNOWN_PARTS[id(data)]


def _short_fractions(native: ModuleType, a: Array, b: Array, watch: Watch) -> Array | None:
    """Round the rows of a and the columns of b down to one limb, if NumPy can divide them."""
    try:
        parts = _parts(native, a, watch), _parts(native, b, watch).swapaxes(1, 2)
    except (OverflowError, AttributeError):  # the latter if an entry is a symbol
        return None
    p, q = np.concatenate(parts, axis=1)
    bits = packing.largest(p).bit_length()
    if max(bits, packing.largest(q).bit_length()) > 26:
        return None
    floors = (p << (56 - bits)) // np.maximum(q, 1)
    return np.where(q > 0, floors, np.sign(p) * PACKED_TOP)[..., None]

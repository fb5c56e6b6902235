"""The three ways to hold scalars in an array, and the changes between them.

- *Packed*: int64 numerators within ±`LIMIT` over a common denominator, with `PACKED_EPS` and
  `PACKED_TOP` for the infinities.
- *Wide*: Python's integers over a common denominator, with `EPS` and `TOP`.
- *Boxed*: the scalars themselves, and the denominator is 1. This is for fractions whose common
  denominator would be huge, and for symbols.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import repeat
from math import gcd, lcm
from operator import is_
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpq

from . import watch
from .infinity import EPS, TOP, Infinity
from .scalar_types import Array, Scalar, whole
from .watch import watched

# These three are also in c/loops.h. The gap leaves room for every sum that a kernel forms.
LIMIT = 2**58
PACKED_EPS = -(2**62)
PACKED_TOP = 2**62

#: Fractions share a denominator of up to this many bits, which is enough for 77 decimal places.
SHARED_BITS = 256

#: A piece of a packed array has so many times `STRIDE` entries. Smaller pieces cost extra copies.
PACKED_STRIDES = 2048

_INFINITIES = {PACKED_EPS: EPS, PACKED_TOP: TOP}

#: An array, and its denominator.
Stored: TypeAlias = tuple[Array, int]


def stored(entries: Sequence[Scalar], den: int = 1, most_bits: int = SHARED_BITS) -> Stored:
    """Return `entries / den` as a flat array, in the narrowest form that holds them."""
    each: Iterable[Any] = watched(entries)
    kinds = set(map(type, each))
    if kinds == {int} and len(entries) > 64 and den <= LIMIT:
        with suppress(OverflowError):
            if largest(data := np.array(entries, dtype=np.int64)) <= LIMIT:
                return data, den
    if not kinds <= {int, mpq, Infinity}:
        return objects(map(whole, each)), den
    if mpq in kinds:
        scale, seen = 1, set()
        for x in each:
            if type(x) is mpq and (divisor := x.denominator) not in seen:
                seen.add(divisor)
                if (scale := lcm(scale, int(divisor))).bit_length() > most_bits:
                    return objects(each if den == 1 else (y / mpq(den) for y in each)), 1
        entries = [x if type(x) is Infinity else int(x * scale) for x in each]
        den *= scale
    return _narrowest(entries, den)


def _narrowest(numerators: Sequence[Any], den: int) -> Stored:
    """Pack integers and infinities, in lowest terms, if they then fit. Else hold them wide."""
    common, size, step = den, 0, watch.STRIDE
    for start in watched(range(0, len(numerators), step), cost=step):
        if finite := [x for x in numerators[start : start + step] if x is not EPS and x is not TOP]:
            common, size = gcd(common, *finite), max(size, max(finite), -min(finite))
        if max(size, den) > LIMIT * common:
            return objects(watched(numerators)), den
    packed = [
        PACKED_EPS if x is EPS else PACKED_TOP if x is TOP else x // common
        for x in watched(numerators)
    ]
    return np.array(packed, dtype=np.int64), den // common


def objects(entries: Iterable[object]) -> Array:
    return np.fromiter(entries, dtype=object)


def unpacked(data: Array) -> Array:
    """Return the numerators of an array as Python objects, with `EPS` and `TOP`."""
    if data.dtype.hasobject:
        return data
    if data.size < 64:
        numerators = data.ravel().tolist()
        return objects(map(_INFINITIES.get, numerators, numerators)).reshape(data.shape)
    return entrywise(_as_objects, data)


def _as_objects(data: Array) -> Array:
    wide = np.full(data.shape, EPS, dtype=object)
    mask = np.abs(data) <= LIMIT
    wide[mask] = data[mask]
    wide[data == PACKED_TOP] = TOP
    return wide


def listed(data: Array, den: int = 1) -> list[list[Any]]:
    """Return the rows of `data / den` as lists of Python objects."""
    step = watch.STRIDE * 16 // (data.shape[1] or 1) or 1
    if len(data) <= step:
        return boxed(data, den).tolist()  # type: ignore[no-any-return]
    starts = watched(range(0, len(data), step), "pieces", watch.STRIDE)
    return [row for k in starts for row in boxed(data[k : k + step], den).tolist()]


def boxed(data: Array, den: int) -> Array:
    """Return the scalars themselves."""
    if den == 1:
        return unpacked(data)
    scalars, mask = np.array(unpacked(data)), is_finite(data)
    scalars[mask] = objects(whole(mpq(x, den)) for x in watched(scalars[mask], cost=4))
    return scalars


def aligned(parts: Sequence[Stored]) -> tuple[list[Array], int]:
    """Bring arrays to one form and one denominator; return them and that denominator.

    The caller has dealt with the case in which all are packed over the same denominator.
    """
    each = watched(parts, "blocks")
    if len(dens := {own for _, own in each}) == 1:
        return [unpacked(data) for data, _ in each], parts[0][1]
    den = lcm(*dens)
    if den <= LIMIT and all(
        not data.dtype.hasobject and bound(data) * (den // own) <= LIMIT for data, own in each
    ):
        return [scaled(data, den // own) for data, own in each], den
    longest = max(SHARED_BITS, max(dens).bit_length())
    if den.bit_length() <= 2 * longest and all(own > 1 or is_integral(data) for data, own in each):
        return [scaled(unpacked(data), den // own) for data, own in each], den
    return [boxed(*part) for part in each], 1


def kinds_in(data: Array) -> set[type]:
    return set(map(type, watched(data.flat))) if data.dtype.hasobject else {int}


def is_rational(data: Array) -> bool:
    """Tell whether an array holds only rationals and infinities, and so no symbol."""
    return kinds_in(data) <= {int, mpq, Infinity}


def is_integral(data: Array) -> bool:
    """Tell whether an array holds only integers and infinities."""
    return kinds_in(data) <= {int, Infinity}


def where(data: Array, infinity: Infinity) -> Array:
    """Return the mask of the entries equal to ε, or to ⊤."""
    if not data.dtype.hasobject:
        return entrywise(np.equal, data, PACKED_EPS if infinity is EPS else PACKED_TOP)
    found = map(is_, watched(data.flat), repeat(infinity))
    return np.fromiter(found, dtype=bool, count=data.size).reshape(data.shape)


def is_finite(data: Array) -> Array:
    if not data.dtype.hasobject:
        return entrywise(lambda x: np.abs(x) <= LIMIT, data)
    kinds = map(type, watched(data.flat))
    return ~np.fromiter(map(is_, kinds, repeat(Infinity)), dtype=bool).reshape(data.shape)


def bound(data: Array) -> Any:
    """Return the largest magnitude of a finite numerator, or 0."""
    if data.dtype.hasobject:
        finite = watched([x for x in watched(data.flat) if x is not EPS and x is not TOP])
        return max(max(finite, default=0), -min(finite, default=0))
    if data.size > watch.STRIDE * PACKED_STRIDES:
        return max(_packed_bound(data[piece]) for piece in pieces(data))
    return _packed_bound(data)


def _packed_bound(data: Array) -> int:
    size = np.abs(data)
    return int(size.max(where=size <= LIMIT, initial=0))


def largest(integers: Array) -> int:
    """Return the largest magnitude in an array of machine integers, or 0."""
    return max(int(integers.max(initial=0)), -int(integers.min(initial=0)))


def pieces(data: Array) -> Iterator[tuple[slice, ...]]:
    """Cut an array across its longest axis, and obey the timeout between the pieces."""
    length = max(data.shape)
    size = watch.STRIDE if data.dtype.hasobject else watch.STRIDE * PACKED_STRIDES
    before, step = (slice(None),) * data.shape.index(length), max(1, size * length // data.size)
    for start in watched(range(0, length, step), "pieces", watch.STRIDE):
        yield (*before, slice(start, start + step))


def entrywise(operation: Callable[..., Array], a: Array, *others: Any) -> Array:
    """Apply a NumPy function. One call cannot be stopped, so a large array goes in pieces."""
    if a.size <= (watch.STRIDE if a.dtype.hasobject else watch.STRIDE * PACKED_STRIDES):
        return operation(a, *others)
    operands = [a, *(np.broadcast_to(b, a.shape) for b in others)]
    result = None
    for piece in pieces(a):
        part = operation(*(x[piece] for x in operands))
        if result is None:
            result = np.empty_like(a, dtype=part.dtype)
        result[piece] = part
    return result


def filled(shape: tuple[int, int], value: Array) -> Array:
    """Return the array with one value everywhere, and of its type."""
    data = np.empty(shape, dtype=value.dtype)
    for piece in pieces(data) if data.size > watch.STRIDE else [...]:
        data[piece] = value
    return data


def scaled(data: Array, factor: int) -> Array:
    if factor == 1:
        return data
    if data.dtype.hasobject:
        return entrywise(np.multiply, data, np.array(factor, dtype=object))
    return entrywise(lambda x: np.multiply(x, factor, out=x.copy(), where=abs(x) <= LIMIT), data)

"""Scalars a + b·t, with which one run of the plain kernel stands for many values of t.

A comparison gives the answer that is right at t = 0. It also narrows a shared `Horizon` to the
whole numbers t for which that answer stays right. The kernel does nothing but add and compare, so
for every t within the horizon it would take the same path, and return the same expressions.
"""

from collections.abc import Callable, Iterator
from numbers import Number
from typing import Any

from ...kernels import EPS, TOP, Infinity, Rational, Scalar, whole

#: A proof stops after this many ranges of t, and then covers only those.
MOST_RANGES = 2000


class TieError(Exception):
    """Two different expressions are equal at t = 0, so the run stands for no other t."""


class Horizon:
    """Every comparison made so far holds for 0 ≤ t < `end`."""

    __slots__ = ("end",)

    def __init__(self) -> None:
        self.end: int | Infinity = TOP

    def sign(self, a: Rational, b: Rational) -> Rational:
        """Return a, and narrow the horizon to where a + b·t has the sign of a."""
        if b:
            if not a:
                raise TieError
            if (a > 0) != (b > 0):
                self.end = min(self.end, int(-(a // b)))  # the root, rounded up
        return a


@Number.register
class Affine:
    """The scalar a + b·t with b ≠ 0. Constants stay ordinary numbers."""

    __slots__ = ("a", "b", "horizon")

    def __init__(self, a: Rational, b: Rational, horizon: Horizon) -> None:
        self.a, self.b, self.horizon = a, b, horizon

    def __add__(self, other: Any) -> Any:
        if type(other) is Affine:
            return affine(self.a + other.a, self.b + other.b, self.horizon)
        if other is EPS or other is TOP:
            return other
        return Affine(self.a + other, self.b, self.horizon)

    __radd__ = __add__

    def __neg__(self) -> "Affine":
        return Affine(-self.a, -self.b, self.horizon)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def _side(self, other: Any) -> Any:
        """Return a number with the sign of `self - other`."""
        if type(other) is Affine:
            return self.horizon.sign(self.a - other.a, self.b - other.b)
        if other is EPS or other is TOP or type(other) is float:  # Infinity compares with floats
            return 1 if other < 0 else -1
        return self.horizon.sign(self.a - other, self.b)

    def __eq__(self, other: object) -> bool:
        return not self._side(other)

    def __lt__(self, other: Any) -> bool:
        return bool(self._side(other) < 0)

    def __le__(self, other: Any) -> bool:
        return bool(self._side(other) <= 0)

    def __gt__(self, other: Any) -> bool:
        return bool(self._side(other) > 0)

    def __ge__(self, other: Any) -> bool:
        return bool(self._side(other) >= 0)

    def __hash__(self) -> int:
        return hash((self.a, self.b))


def affine(a: Any, b: Any, horizon: Horizon) -> Any:
    return Affine(a, b, horizon) if b and a is not EPS else whole(a)


def parts(x: Any) -> tuple[Scalar, Scalar]:
    """Return (a, b) for x = a + b·t."""
    return (x.a, x.b) if type(x) is Affine else (x, 0)


def proved_ranges(claim: Callable[[int, Horizon | None], bool]) -> Iterator[int | Infinity]:
    """Prove a claim for one range of t after another, from 0 on, and yield their ends.

    `claim(t, None)` decides it at t alone. `claim(t, horizon)` decides it at t + s, for a symbol s
    whose valid range the horizon records.
    """
    t: int | Infinity = 0
    for _ in range(MOST_RANGES):
        if isinstance(t, Infinity) or not claim(t, None):
            return
        horizon = Horizon()
        try:
            holds = claim(t, horizon)
        except TieError:
            holds = False
        t = t + (horizon.end if holds else 1)
        yield t

"""ε = −∞ and ⊤ = +∞, adjoined to an ordered group.

They are not floats: a float would turn `mpq + ε` into a rounded number, and `10**400 + ε`
into an overflow.
"""

import math
from numbers import Number
from typing import Any, final


@final
class Infinity:
    """The type of `EPS` and `TOP`.

    Both order, hash and compare like the float infinities. Both absorb under `+`, and ε
    absorbs ⊤, so that Python's `max` and `+` are ⊕ and ⊗.

    >>> EPS + 3, TOP + 3, EPS + TOP, max(EPS, -10**400) == -10**400
    (EPS, TOP, EPS, True)
    """

    __slots__ = ("_sign",)

    def __init__(self, sign: int) -> None:
        self._sign = sign

    def _side(self, other: Any) -> int | None:
        """Return the sign of `self - other`, or None if `other` has no place in the order."""
        if type(other) is int:
            return self._sign
        if type(other) is Infinity:
            return (self._sign - other._sign) // 2
        if not isinstance(other, Number) or isinstance(other, complex) or other != other:
            return None
        return 0 if other == float(self) else self._sign  # type: ignore[comparison-overlap]

    def __eq__(self, other: object) -> bool:
        side = self._side(other)
        return NotImplemented if side is None else side == 0

    def __lt__(self, other: Any) -> bool:
        side = self._side(other)
        return NotImplemented if side is None else side < 0

    def __le__(self, other: Any) -> bool:
        side = self._side(other)
        return NotImplemented if side is None else side <= 0

    def __gt__(self, other: Any) -> bool:
        side = self._side(other)
        return NotImplemented if side is None else side > 0

    def __ge__(self, other: Any) -> bool:
        side = self._side(other)
        return NotImplemented if side is None else side >= 0

    def __hash__(self) -> int:
        return hash(float(self))

    def __float__(self) -> float:
        return math.inf * self._sign

    def __neg__(self) -> "Infinity":
        return TOP if self is EPS else EPS

    def __pos__(self) -> "Infinity":
        return self

    def __abs__(self) -> "Infinity":
        return TOP

    def __add__(self, other: Any) -> "Infinity":
        if self._side(other) is None:
            return NotImplemented
        return EPS if EPS._side(other) == 0 else self

    __radd__ = __add__

    def __sub__(self, other: Any) -> "Infinity":
        return NotImplemented if self._side(other) is None else self + -other

    def __rsub__(self, other: Any) -> "Infinity":
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> "Infinity | int":
        """Take a tropical power; the zeroth is the unit 0."""
        if self._side(other) is None:
            return NotImplemented
        return 0 if other == 0 else self if other > 0 else -self

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "Infinity":
        if self._side(other) is None or abs(other) == TOP:
            return NotImplemented
        if other == 0:
            raise ZeroDivisionError("division by zero")
        return self if other > 0 else -self

    def __rtruediv__(self, other: Any) -> int:
        return NotImplemented if self._side(other) is None or abs(other) == TOP else 0

    def __repr__(self) -> str:
        return "EPS" if self is EPS else "TOP"

    def __str__(self) -> str:
        return "-inf" if self is EPS else "inf"

    def __format__(self, spec: str) -> str:
        return format(float(self), spec)

    def __reduce__(self) -> str:
        return repr(self)

    def _sympy_(self) -> Any:
        import sympy

        return self._sign * sympy.oo

    def _repr_latex_(self) -> str:
        return r"$\varepsilon$" if self is EPS else r"$\top$"


EPS = Infinity(-1)
TOP = Infinity(+1)

"""The part of the plane that a picture shows, in true coordinates.

The window holds every corner. Beyond it nothing new happens, so its left and lower borders stand
for ε.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from gmpy2 import mpq, mpz

from ..kernels import EPS, Array
from ..kernels.watch import watched
from .hulls import Point

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: An axis is shifted if its numbers are 10⁵ times its length, and scaled if that is beyond 10^±5.
_DIGITS = 5


class Window:
    """A square that holds some points, and the corners that they make with some rays.

    With `sign` −1 it is drawn turned round, as min-plus needs. A number c is drawn at
    (sign · c − origin) / 10^power, where the origin and the power are 0 unless floats or the
    labels of the ticks would lose the picture. The labels of the axes then give them.
    """

    def __init__(self, points: Sequence[Point], rays: Sequence[Point], sign: int = 1) -> None:
        corners = _corners(points, rays)
        ranges = [[x[i] for x in corners if x[i] is not EPS] or [0] for i in (0, 1)]
        longest = mpq(max(max(r) - min(r) for r in ranges) or 4)
        middles = [mpq(min(r) + max(r)) / 2 for r in ranges]
        self.side = longest * 7 / 5
        self.low = [middle - self.side / 2 for middle in middles]
        self.high = [middle + self.side / 2 for middle in middles]
        self._sign = sign
        power = _magnitude(self.side)
        step = mpq(10) ** (power + 2)
        self._origin = [
            round(sign * middle / step) * step if abs(middle) > self.side * 10**_DIGITS else 0
            for middle in middles
        ]
        self._power = power if abs(power) > _DIGITS else 0
        self._unit = mpq(10) ** self._power

    def place(self, points: Sequence[Point]) -> Array:
        """Return the coordinates on the axes of finite points."""
        sign, (left, bottom), unit = self._sign, self._origin, self._unit
        placed = [
            (float((sign * x - left) / unit), float((sign * y - bottom) / unit))
            for x, y in watched(points, "points", 4)
        ]
        return np.array(placed).reshape(-1, 2)

    def inside(self, point: Point) -> Point:
        """Return a point with its entries ε moved to the border."""
        return max(point[0], self.low[0]), max(point[1], self.low[1])

    def exit(self, points: Sequence[Point], ray: Point) -> Point:
        """Return where a ray from the points leaves the window, as near as can be to its axis."""
        return self._along(min(points, key=lambda p: p[ray[1] is EPS]), ray, 0)

    def clipped(self, points: Sequence[Point], rays: Sequence[Point]) -> list[Point]:
        """Return finite points whose hull looks, inside the window, as the polyhedron does."""
        near = [self.inside(p) for p in watched(points, "points", 8)]
        far = [self._along(p, r, self.side) for r in rays for p in watched(points, "points", 16)]
        return list(dict.fromkeys(near + far))

    def frame(self, ax: "Axes", names: Sequence[str]) -> None:
        """Set the limits, and label the axes with two formulas."""
        from matplotlib.ticker import MaxNLocator

        corners = self.place([(self.low[0], self.low[1]), (self.high[0], self.high[1])])
        (left, right), (bottom, top) = np.sort(corners, axis=0).T
        ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", axisbelow=True)
        for axis, name, origin in zip((ax.xaxis, ax.yaxis), names, self._origin, strict=True):
            if origin:
                name += f" {'-' if origin > 0 else '+'} {_round_number(abs(origin))}"
            if self._power:
                name = rf"({name})\ /\ 10^{{{self._power}}}"
            axis.set_label_text(f"${name}$")
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
        ax.ticklabel_format(style="plain", useOffset=False)
        ax.grid(color="0.92", linewidth=0.6)

    def _along(self, point: Point, ray: Point, beyond: Any) -> Point:
        t = beyond + min(end - r for end, r in zip(self.high, ray, strict=True) if r is not EPS)
        return self.inside((max(point[0], t + ray[0]), max(point[1], t + ray[1])))


def _corners(points: Sequence[Point], rays: Sequence[Point]) -> list[Point]:
    """Return the points, and the corners where lines of slope 1 meet their levels."""
    corners = list(points)
    for lines, levels in (rays, points), (points, [x for x in points if EPS in x]):
        slopes = [x[1] - x[0] for x in watched(lines, cost=8) if EPS not in x]
        for s in {min(slopes), max(slopes)} if slopes else ():
            for a, b in watched(levels, cost=8):
                corners += [(a, a + s), (b - s, b)]
    if all(x == (EPS, EPS) for x in corners):
        return [(0, x[1] - x[0]) for x in rays if EPS not in x]
    return corners


def _magnitude(x: Any) -> int:
    """Return the greatest k with 10^k ≤ x."""
    k = int(x.numerator.num_digits() - x.denominator.num_digits()) + 2
    while mpq(10) ** k > x:
        k -= 1
    return k


def _round_number(x: Any) -> str:
    """Spell a positive decimal fraction as a formula, with dots for digits beyond thirty."""
    shift: int = x.denominator.bit_length() - 1
    digits: str = mpz(x * mpz(10) ** shift).digits()
    leading = digits.rstrip("0")
    power = len(digits) - len(leading) - shift
    if 0 <= power <= 6 and len(leading) <= 24:
        return leading + "0" * power
    if len(leading) > 30:
        exponent = power + len(leading) - 1
        return rf"{leading[0]}.{leading[1:12]}\ldots{leading[-6:]} \times 10^{{{exponent}}}"
    return rf"{leading} \times " * (leading != "1") + f"10^{{{power}}}"

"""The whole projective plane as a triangle.

The ray of x has the barycentric coordinates exp(β xᵢ). So rays with an ε lie on the sides, and a
line along which one difference xᵢ − xⱼ is constant is straight, and points at a corner.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from gmpy2 import mpq

from ..algebra.matrix import Vector
from ..kernels import EPS, Array
from ..kernels.watch import watched
from .hulls import Point

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CORNERS = np.array([[0, 0], [1, 0], [0.5, 3**0.5 / 2]])
#: A weight of exp(−50) moves no float that is near 1, so it stands for ε.
_DEPTH = 50


class Triangle:
    """A triangle in which the finite entries of some rays, of maximum 0, span 2.2 / β."""

    def __init__(self, rays: Sequence[Vector]) -> None:
        depths = (-x for ray in watched(rays, cost=16) for x in ray if x is not EPS)
        self._unit = mpq(max(depths, default=0) or 1) * 5 / 11

    def inside(self, ray: Vector) -> Point:
        """Return a finite point (x₂ − x₁, x₃ − x₁) that is drawn where a ray of maximum 0 is."""
        first, second, third = (max(x, -_DEPTH * self._unit) for x in ray)
        return second - first, third - first

    def place(self, points: Sequence[Point]) -> Array:
        """Return the coordinates on the axes of finite points."""
        powers = [
            [float((entry - max(0, x, y)) / self._unit) for entry in (0, x, y)]
            for x, y in watched(points, "points", 8)
        ]
        weights = np.exp(np.array(powers).reshape(-1, 3))
        return weights @ _CORNERS / weights.sum(axis=1, keepdims=True)

    def frame(self, ax: "Axes") -> None:
        ax.plot(*_CORNERS[[0, 1, 2, 0]].T, color="0.6", linewidth=0.8, zorder=0.5)
        style: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "center"}
        for i, offset in enumerate([(-12, -5), (12, -5), (0, 11)]):
            ax.annotate(f"$x_{i + 1}$", _CORNERS[i], offset, fontsize="large", **style)
        ax.set(xlim=(-0.14, 1.14), ylim=(-0.12, 0.98), aspect="equal")
        ax.set_axis_off()

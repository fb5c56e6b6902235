"""The max-plus convex hull of finite points in the plane, in exact numbers.

The point (x, y) stands for the ray of (0, x, y). Every line below is horizontal, vertical or of
slope 1.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import Any, TypeAlias

from ..kernels.watch import watched

Point: TypeAlias = tuple[Any, Any]


def outline(points: Sequence[Point]) -> list[Point]:
    """Return the corners of the hull in order, along its underside and back along its top.

    A part without area is passed once in each direction.

    The point (x, y) is in the hull when each of its three sectors holds a generator (a, b):
    one with a ≤ x and b ≤ y, one with a ≥ x and b − a ≤ y − x, and one with b ≥ y and
    b − a ≥ y − x. For a given x, the first two bound y from below, and the third from above.
    """
    levels = sorted({a for a, _ in points})
    under: list[Point] = []
    over: list[Point] = []
    for k, x in enumerate(watched(levels, "corners", 4 * len(points))):
        heights = [b for a, b in points if a <= x]
        # First the line at x itself, which may hold a tentacle; then the strip after it.
        for end in levels[k : k + 2]:
            diagonals = [b - a for a, b in points if a >= end]
            for side, extreme in (under, min), (over, max):
                height, diagonal = extreme(heights), extreme(diagonals)
                bend = min(max(height - diagonal, x), end)
                side += [(t, max(height, t + diagonal)) for t in (x, bend, end)]
    return [corner for corner, _ in groupby(watched(under + over[::-1], "corners", 2))]


def walls(points: Sequence[Point]) -> list[tuple[Point, Point]]:
    """Return the lines that cut the hull into the cells of `te.cells`.

    From each point they run right, up, and down to the left, for as long as they are in the hull.
    Together they are also the max-plus segments between all pairs of the points.
    """
    found = []
    for x, y in watched(points, "points", 4 * len(points)):
        steps = [(a - x, b - y) for a, b in points]
        right = max(min(u, u - v) for u, v in steps)
        up = max(min(v, v - u) for u, v in steps)
        back = max(min(-u, -v) for u, v in steps)
        ends = (x + right, y), (x, y + up), (x - back, y - back)
        found += [((x, y), end) for end in ends if end != (x, y)]
    return found

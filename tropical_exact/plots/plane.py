"""Max-plus convex sets in the ordinary plane, in their true coordinates.

The picture is a window that holds every corner. Beyond it nothing new happens, so its left and
lower borders stand for ε.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from ..algebra.checks import require_type
from ..algebra.matrix import Vector
from ..errors import ShapeError
from ..geometry.polyhedra import Polyhedron, convex_hull
from ..kernels import EPS, Array
from ..kernels.watch import computation, watched
from ..minplus import Polyhedron as MinPlusPolyhedron
from ..minplus.view import dual_of, view_of
from .canvas import axes_or_new, coordinates, require_few

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_RAYS, MOST_LABELS = 200, 12
FILL, EDGE = "#c6dbef", "#08519c"


class Window(NamedTuple):
    """The corners of a picture. With `sign` −1 it is drawn turned round, as min-plus needs."""

    low: Vector
    high: Vector
    sign: int = 1

    @staticmethod
    def around(points: Sequence[Vector], rays: Sequence[Vector], sign: int = 1) -> "Window":
        """Hold the points, and the corners where lines of slope 1 meet their levels."""
        corners = [x.tolist() for x in watched(points, cost=8)]
        for lines, levels in (rays, points), (points, [x for x in points if EPS in x.tolist()]):
            slopes = [x[1] - x[0] for x in watched(lines, cost=8) if EPS not in x.tolist()]
            for a, b in watched(levels, cost=8 * len(slopes)):
                for s in {min(slopes), max(slopes)} if slopes else ():
                    corners += [[a, a + s], [b - s, b]]
        if all(x == [EPS, EPS] for x in corners):
            corners = [[0, x[1] - x[0]] for x in rays if EPS not in x.tolist()]
        ranges = [[x[i] for x in corners if x[i] is not EPS] or [0] for i in (0, 1)]
        longest = mpq(max(max(r) - min(r) for r in ranges) or 4)
        margins = [max(longest / 5, (longest - max(r) + min(r)) / 2) for r in ranges]
        low = Vector([min(r) - margin for r, margin in zip(ranges, margins, strict=True)])
        high = Vector([max(r) + margin for r, margin in zip(ranges, margins, strict=True)])
        return Window(low, high, sign)

    def place(self, x: Vector) -> Array:
        return self.sign * coordinates((x + self.low).tolist())

    def frame(self, ax: "Axes", labels: Sequence[str]) -> None:
        (left, right), (bottom, top) = np.sort([self.place(self.low), self.place(self.high)], 0).T
        ax.set(xlim=(left, right), ylim=(bottom, top), xlabel=labels[0], ylabel=labels[1])
        ax.set_aspect("equal")
        ax.grid(color="0.9", linewidth=0.6)
        ax.set_axisbelow(True)

    def clipped(self, points: Sequence[Vector], rays: Sequence[Vector]) -> list[Vector]:
        """Return finite points whose hull looks, inside the window, as the polyhedron does."""
        beyond = max(self.high) + max(self.high) - min(self.low)
        tips = [(beyond - min(c for c in r if c is not EPS)) * r for r in rays]
        far = [p + tip for p in points for tip in tips]
        return [x + self.low for x in [*points, *far]]


@computation("Drawing")
def plot_polyhedron(P: Polyhedron | MinPlusPolyhedron, ax: "Axes | None" = None) -> "Axes":
    """Draw a max-plus or a min-plus polyhedron of dimension 2, in its true coordinates.

    Its vertices are dots, labelled if there are at most twelve. A vertex with an infinite
    coordinate is a hollow dot on the border. Unbounded parts run out of the picture.

    Parameters
    ----------
    P
        The polyhedron.
    ax
        The axes to draw on; by default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> P = convex_hull([[0, 3], [2, 0], [-1, 1]])
    >>> ax = plots.plot_polyhedron(P, Figure().subplots())
    """
    sign = -1 if isinstance(P, MinPlusPolyhedron) else 1
    dual = dual_of(P) if sign < 0 else P
    require_type(dual, Polyhedron, "P", "Make one with polyhedron or convex_hull.")
    if dual.ambient_dim != 2:
        raise ShapeError(
            f"P can be drawn only in dimension 2, but has {dual.ambient_dim}. For two of its "
            "coordinates, draw Matrix.identity(n)[[i, j]] @ P."
        )
    points, rays = dual.vertices, dual.rays
    require_few(len(points), MOST_RAYS, "vertices")
    ax, window = axes_or_new(ax), Window.around(points, rays, sign)
    draw_hull(ax, window, window.clipped(points, rays))
    mark(ax, window, points, [str(view_of(x) if sign < 0 else x) for x in points])
    window.frame(ax, ["$x_0$", "$x_1$"])
    if not points:
        ax.text(0.5, 0.5, "empty", transform=ax.transAxes, ha="center", va="center", color="0.4")
    return ax


def draw_hull(
    ax: "Axes",
    window: Window,
    points: Sequence[Vector],
    fill: Any = FILL,
    edge: Any = EDGE,
    layer: float = 0,
) -> None:
    """Every point lies in the hull of the first and two others (Carathéodory's theorem)."""
    from matplotlib.collections import LineCollection, PolyCollection

    points = convex_hull(points, dim=2).vertices
    pairs = list(combinations(range(len(points)), 2))
    segment = {
        (i, j): [window.place(x) for x in _segment(points[i], points[j])]
        for i, j in watched(pairs, "segments", 512)
    }
    triangles = [
        segment[0, i] + segment[i, j] + segment[0, j][::-1] for i, j in watched(pairs) if i
    ]
    # The segments are drawn wide and then covered, which leaves only the outline.
    style: dict[str, Any] = {"zorder": 1 + layer, "joinstyle": "round", "snap": False}
    ax.add_collection(LineCollection(list(segment.values()), colors=[edge], linewidths=3, **style))
    ax.add_collection(PolyCollection(triangles, facecolors=[fill], antialiaseds=False, **style))


def mark(
    ax: "Axes", window: Window, points: Sequence[Vector], labels: Sequence[str], colour: Any = EDGE
) -> None:
    for k, x in enumerate(watched(points, "vertices", 256)):
        face = "white" if EPS in x.tolist() else colour
        ax.plot(*window.place(x), "o", color=colour, markerfacecolor=face, zorder=3, clip_on=False)
        if k < len(labels) <= MOST_LABELS:
            style: dict[str, Any] = {"textcoords": "offset points", "fontsize": 8, "zorder": 10}
            ax.annotate(labels[k], tuple(window.place(x)), (5, 5), annotation_clip=False, **style)


def _segment(a: Vector, b: Vector) -> list[Vector]:
    """Return the ends and the corners of the segment between two finite points."""
    turns: list[Any] = sorted({0, *(x - y for x, y in zip(a, b, strict=True))})
    return [a, *(-max(t, 0) * (a + t * b) for t in turns), b]

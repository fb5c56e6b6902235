"""Drawing a max-plus convex set with its generators, in the plane or in the triangle."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..kernels import Array
from ..kernels.watch import watched
from .hulls import Point, outline, walls
from .labels import label_points
from .triangle import Triangle
from .window import Window

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_RAYS, MOST_LABELS, LONGEST_LABEL = 200, 24, 36


class Shape(NamedTuple):
    """A set as finite points whose hull it is, and a dot for each generator.

    A generator with an infinite entry has a hollow dot.
    """

    hull: list[Point]
    dots: list[Point]
    hollow: list[bool]


class Style(NamedTuple):
    fill: Any = "#c6dbef"
    edge: Any = "#08519c"
    width: float = 1.8
    layer: float = 0  # from 0 to 1


def draw_shape(
    ax: "Axes",
    chart: Window | Triangle,
    shape: Shape,
    style: Style,
    labels: Sequence[str] = (),
    cells: bool = False,
) -> None:
    """Draw the set as one polygon, whose edge also shows the parts that have no area."""
    from matplotlib.collections import LineCollection
    from matplotlib.patches import Polygon

    if not shape.hull:
        return
    corners, dots = chart.place(outline(shape.hull)), chart.place(shape.dots)
    region = Polygon(corners, facecolor=style.fill, edgecolor=style.edge, linewidth=style.width)
    ax.add_patch(region).set(joinstyle="round", zorder=1 + style.layer, snap=False)
    if cells:
        ends = chart.place([end for wall in walls(shape.hull) for end in wall])
        width = min(0.6, 8 / len(dots))
        lines = LineCollection(list(ends.reshape(-1, 2, 2)), colors=style.edge, linewidths=width)
        ax.add_collection(lines, autolim=False).set(zorder=1 + style.layer, snap=False)
    _draw_dots(ax, dots, shape.hollow, style)
    if labels:
        label_points(ax, dots, labels, corners)


def short_labels(texts: Sequence[str], attribute: str) -> list[str]:
    """Return the labels of generators: none if they are many, their positions if one is long."""
    if len(texts) > MOST_LABELS:
        return []
    if any(len(text) > LONGEST_LABEL for text in texts):
        return [f"{attribute}[{k}]" for k in range(len(texts))]
    return [text.replace("-", "−") for text in texts]


def note(ax: "Axes", text: str) -> None:
    ax.text(0.5, 0.42, text, transform=ax.transAxes, ha="center", va="center", color="0.4")


def _draw_dots(ax: "Axes", dots: Array, hollow: Sequence[bool], style: Style) -> None:
    size = (4.2 if len(dots) <= MOST_LABELS else 1.2) + style.width
    look: dict[str, Any] = {"color": style.edge, "markersize": size, "zorder": 3 + style.layer}
    for dot, is_hollow in zip(watched(dots, "generators", 256), hollow, strict=True):
        ax.plot(*dot, "o", mfc="white" if is_hollow else style.edge, clip_on=False, **look)

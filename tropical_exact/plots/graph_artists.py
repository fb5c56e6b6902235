"""Putting the sketch of an event graph on Matplotlib's axes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..kernels import Array
from ..kernels.watch import watched
from ..systems.event_graph import EventGraph
from ..systems.export import CRITICAL_COLOUR, FILLS
from .routes import HEAD
from .sketch import COUNT_SIZE, MOST_DOTS, NAME_SIZE, TIME_SIZE, Sketch, time_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_UNCERTAIN_COLOUR = "#6a3d9a"
#: The centres of 0 to 3 tokens, from that of their circle.
_DOTS: list[Any] = [[], [(0, 0)], [(-2.4, 0), (2.4, 0)], [(-2.4, -1.4), (2.4, -1.4), (0, 2.7)]]


def draw_sketch(
    ax: "Axes", graph: EventGraph, sketch: Sketch, kinds: Sequence[str], low: Array, high: Array
) -> None:
    """Draw the transitions, the places and the legend, between two corners."""
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    from .redraw import BeforeDrawing

    pen, diagram = _Pen(ax, sketch.unit), sketch.diagram
    marked = np.flatnonzero(diagram.critical).tolist()
    on_circuit = {i for p in watched(marked, "places", 2) for i in diagram.arcs[p]}
    # In a large graph the other arrows step back, and the critical ones are bolder.
    large = bool(marked) and len(kinds) > 25
    looks = [("0.4", 0.8) if large else ("black", 0.9), (CRITICAL_COLOUR, 3 if large else 2.2)]
    for i, name in enumerate(watched(graph.transitions, "transitions", 256)):
        edge, width = (CRITICAL_COLOUR, 1.8) if i in on_circuit else ("black", 0.9)
        pen.box(sketch.points[i], diagram.boxes[i], FILLS[kinds[i]], edge, width)
        pen.text(sketch.points[i], name, NAME_SIZE)
    for p, place in enumerate(watched(graph.places, "places", 1024)):
        route, (colour, width) = sketch.routes[p], looks[int(diagram.critical[p])]
        pen.arrow(route.line, colour, width)
        pen.disc(route.spot, diagram.radii[p], "white", colour, min(width, 1.6))
        if place.tokens > MOST_DOTS:
            pen.text(route.spot, str(place.tokens), COUNT_SIZE)
        else:
            for offset in _DOTS[place.tokens]:
                pen.disc(route.spot + offset, 2.1 if place.tokens == 1 else 1.8, "black", "none", 0)
        ink = _UNCERTAIN_COLOUR if place.uncertain else "black"
        pen.text(route.label, time_label(place), TIME_SIZE, ink)
    pen.finish()
    ax.add_artist(BeforeDrawing(pen.rescale))
    keys: list[Any] = [
        Patch(facecolor=fill, edgecolor="black", label=kind)
        for kind, fill in FILLS.items()
        if kind in kinds
    ]
    if marked:
        keys.append(Line2D([], [], color=CRITICAL_COLOUR, linewidth=2.2, label="critical circuit"))
    if keys:
        place_at: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 4}
        ax.legend(handles=keys, frameon=False, columnspacing=1.2, handlelength=1.5, **place_at)
    (left, bottom), (right, top) = low / sketch.unit, high / sketch.unit
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()


class _Pen:
    """Draws in points, of which `unit` make a unit of the axes.

    Text and the widths of lines keep their proportion to the picture at any size of the axes.
    """

    def __init__(self, ax: "Axes", unit: float) -> None:
        self._ax, self._unit = ax, unit
        self._texts: list[tuple[Any, float]] = []
        self._collections: list[tuple[Any, Array]] = []
        # For each layer, from the bottom up: the path, fill, edge and width of each shape.
        self._layers: dict[str, list[tuple[Any, str, str, float]]] = {
            name: [] for name in ("arrows", "heads", "boxes", "circles")
        }

    def text(self, centre: Array, text: str, size: float, colour: str = "black") -> None:
        x, y = centre / self._unit
        style: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": size, "color": colour}
        style |= {"parse_math": False, "usetex": False, "in_layout": False, "clip_on": True}
        self._texts.append((self._ax.text(x, y, text, zorder=5, **style), size))

    def box(self, centre: Array, size: Array, fill: str, edge: str, width: float) -> None:
        corners = centre + size / 2 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
        self._layers["boxes"].append((self._path(corners, True), fill, edge, width))

    def disc(self, centre: Array, radius: float, fill: str, edge: str, width: float) -> None:
        from matplotlib.path import Path

        path = Path.circle(tuple(centre / self._unit), radius / self._unit)
        self._layers["circles"].append((path, fill, edge, width))

    def arrow(self, line: Array, colour: str, width: float) -> None:
        tip = line[-1]
        shaft = line[: max(1, len(line) - (np.hypot(*(line - tip).T) > HEAD)[::-1].argmax())]
        back = shaft[-1] - tip
        back *= (HEAD + width / 2) / (np.hypot(*back) or 1)
        aside = back[::-1] * [-1, 1] * (0.27 + 0.08 * width)
        head = tip + np.array([0 * back, back + aside, back - aside, 0 * back])
        shaft = np.vstack([shaft, tip + 0.7 * back])
        self._layers["arrows"].append((self._path(shaft, False), "none", colour, width))
        self._layers["heads"].append((self._path(head, True), colour, "none", 0))

    def finish(self) -> None:
        from matplotlib.collections import PathCollection

        for k, (name, shapes) in enumerate(self._layers.items()):
            if shapes:
                # Matplotlib 3.8 takes a tuple of two colours for one colour and its opacity.
                paths, fills, edges, widths = map(list, zip(*shapes, strict=True))
                layer = PathCollection(paths, facecolors=fills, edgecolors=edges, linewidths=widths)
                layer.set(gid=name, zorder=2 + k / 2, snap=False)
                self._ax.add_collection(layer, autolim=False)
                self._collections.append((layer, np.array(widths)))

    def rescale(self, renderer: Any) -> None:
        box, view = self._ax.bbox.size, np.abs(self._ax.viewLim.size)
        scale = min(box / view) / self._unit / renderer.points_to_pixels(1)
        for text, size in self._texts:
            text.set_fontsize(max(size * scale, 1))
        for layer, widths in self._collections:
            layer.set_linewidth(widths * scale)

    def _path(self, points: Array, closed: bool) -> Any:
        from matplotlib.path import Path

        return Path(points / self._unit, closed=closed)

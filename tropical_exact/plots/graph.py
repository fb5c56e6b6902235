"""A timed event graph, as a picture."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..algebra.checks import require_type
from ..algebra.scalars import decimal_text
from ..errors import ArgumentError
from ..kernels import Array
from ..kernels.watch import STRIDE, computation, watched
from ..systems.event_graph import EventGraph, network_of, sensor_positions
from ..systems.export import CRITICAL_COLOUR, FILLS, knowledge
from ..systems.place import Place
from .canvas import axes_or_new, literal, require_few
from .layout import Route, layout, routes, spacing

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_TRANSITIONS, MOST_PLACES = 200, 1_000


@computation("Drawing")
def plot_graph(
    graph: EventGraph,
    positions: Mapping[str, tuple[float, float]] | None = None,
    ax: "Axes | None" = None,
    *,
    sensors: Iterable[str] | None = None,
    critical: bool = True,
) -> "Axes":
    """Draw transitions as boxes, coloured by what is known of them, and places as circles.

    Parameters
    ----------
    positions
        A point for each transition; by default they are laid out automatically.
    sensors
        Sensors in place of the model's.
    critical
        Whether to mark the circuits that set the worst cycle time.
    """
    require_type(graph, EventGraph, "graph")
    advice = "Graphviz can draw the text of `to_dot`, or of `--plot graph.dot`."
    require_few(len(graph.transitions), MOST_TRANSITIONS, "transitions", advice)
    require_few(network_of(graph).stated, MOST_PLACES, "places", advice)
    net = network_of(graph)
    kinds = knowledge(net, sensor_positions(graph, sensors))
    points = layout(net) if positions is None else _given(positions, graph.transitions)
    ax = axes_or_new(ax)
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    boxes = []
    for name, kind, (x, y) in zip(
        watched(graph.transitions, "transitions", 256), kinds, points, strict=True
    ):
        box = {"boxstyle": "square,pad=0.4", "facecolor": FILLS[kind]}
        text = ax.text(x, y, literal(name), ha="center", va="center", bbox=box, zorder=3)
        boxes.append(text.get_bbox_patch())
    marked = set(graph.analyze().worst.places) if critical else set()
    for p, route in enumerate(watched(routes(net, points), "places", STRIDE)):
        j, i = net.source[p], net.target[p]
        colour, width = (CRITICAL_COLOUR, 2.2) if p in marked else ("black", 1)
        style = {"color": colour, "linewidth": width, "shrinkA": 1, "shrinkB": 1}
        leaving, arriving = {"patchA": boxes[j]}, {"patchB": boxes[i]}
        if i == j:
            _connect(ax, points[i], route.spot, route.bend, style | leaving | {"arrowstyle": "-"})
            _connect(ax, route.spot, points[i], route.bend, style | arriving)
        else:
            _connect(ax, points[j], points[i], route.bend, style | leaving | arriving)
        _draw_place(ax, graph.places[p], route, colour)
    keys: list[Any] = [
        Patch(facecolor=f, edgecolor="black", label=kind) for kind, f in FILLS.items()
    ]
    if marked:
        keys.append(Line2D([], [], color=CRITICAL_COLOUR, linewidth=2.2, label="critical circuit"))
    ax.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False)
    if len(points):
        room = 0.15 * spacing(points)
        ax.update_datalim([*(points - room), *(points + room)])
    ax.autoscale_view()
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax


def _given(positions: Mapping[str, tuple[float, float]], names: tuple[str, ...]) -> Array:
    for name in names:
        if name not in positions or np.shape(positions[name]) != (2,):
            raise ArgumentError(f"positions needs a point (x, y) for the transition {name!r}.")
    return np.array([positions[name] for name in names], dtype=float).reshape(-1, 2)


def _connect(ax: "Axes", start: Array, end: Array, bend: float, style: dict[str, Any]) -> None:
    style = {"arrowstyle": "-|>", "connectionstyle": f"arc3,rad={bend}", **style}
    # Above the boxes, which must be laid out before an arrow can stop at their edge.
    ax.annotate("", end, start, arrowprops=style, zorder=3.5)


def _draw_place(ax: "Axes", place: Place, route: Route, colour: str) -> None:
    x, y = route.spot
    ax.plot(x, y, "o", markersize=15, color=colour, mfc="white", zorder=4, clip_on=False)
    dots = place.tokens <= 2
    tokens = "●" * place.tokens if dots else str(place.tokens)
    ax.text(x, y, tokens, ha="center", va="center", fontsize=6 if dots else 8, zorder=5)
    time = decimal_text(place.lower)
    time = f"[{time}, {decimal_text(place.upper)}]" if place.uncertain else time
    time += f" (≤ {place.capacity} ●)" * bool(place.capacity)
    ink = "#6a3d9a" if place.uncertain else "black"
    across, up = route.side
    ha = "left" if across > 0.4 else "right" if across < -0.4 else "center"
    va = "bottom" if up > 0.4 else "top" if up < -0.4 else "center"
    label: dict[str, Any] = {"textcoords": "offset points", "ha": ha, "va": va, "zorder": 5}
    ax.annotate(time, (x, y), (10 * across, 10 * up), color=ink, **label)

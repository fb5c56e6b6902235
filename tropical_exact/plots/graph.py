"""A timed event graph, as a picture."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..algebra.checks import require_type
from ..errors import ArgumentError
from ..formats.numbers import decimal_text
from ..kernels import Array
from ..systems.event_graph import EventGraph
from ..systems.export import CRITICAL_COLOUR, FILLS, knowledge
from ..systems.place import Place
from .canvas import axes_or_new, literal, require_few
from .layout import layout

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_TRANSITIONS, MOST_PLACES = 200, 1_000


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
    require_few(len(graph._net.lower), MOST_PLACES, "places", advice)
    net = graph._net
    kinds = knowledge(net, graph._sensors(sensors))
    points = layout(net) if positions is None else _given(positions, graph.transitions)
    ax = axes_or_new(ax)
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    boxes = []
    for name, kind, (x, y) in zip(graph.transitions, kinds, points, strict=True):
        box = {"boxstyle": "square,pad=0.4", "facecolor": FILLS[kind]}
        text = ax.text(x, y, literal(name), ha="center", va="center", bbox=box, zorder=3)
        boxes.append(text.get_bbox_patch())
    marked = set(graph.analyze().worst.places) if critical else set()
    earlier: Counter[frozenset[int]] = Counter()
    for p, place in enumerate(graph.places):
        j, i = int(net.source[p]), int(net.target[p])
        colour, width = (CRITICAL_COLOUR, 2.2) if p in marked else ("black", 1)
        arrow = {"color": colour, "linewidth": width, "shrinkA": 1, "shrinkB": 1}
        twins = earlier[frozenset((j, i))]
        if i == j:
            spot = _draw_loop(ax, points, i, twins, boxes[i], arrow)
        else:
            ends = {"patchA": boxes[j], "patchB": boxes[i]}
            spot = _draw_arrow(ax, points, j, i, twins, arrow | ends)
        _draw_place(ax, place, spot, colour)
        earlier[frozenset((j, i))] += 1
    keys: list[Any] = [
        Patch(facecolor=f, edgecolor="black", label=kind) for kind, f in FILLS.items()
    ]
    if marked:
        keys.append(Line2D([], [], color=CRITICAL_COLOUR, linewidth=2.2, label="critical circuit"))
    ax.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False)
    if len(points):
        room = 0.15 * _spacing(points)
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


def _spacing(points: Array) -> float:
    """Return the usual distance from a transition to the nearest other."""
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    nearest = np.where(distances > 0, distances, np.inf).min(axis=1)
    return float(np.median(nearest)) if np.isfinite(nearest).all() else 1.0


def _connect(ax: "Axes", start: Array, end: Array, bend: float, style: dict[str, Any]) -> None:
    style = {"arrowstyle": "-|>", "connectionstyle": f"arc3,rad={bend}", **style}
    # Above the boxes, which must be laid out before an arrow can stop at their edge.
    ax.annotate("", end, start, arrowprops=style, zorder=3.5)


def _draw_arrow(
    ax: "Axes", points: Array, j: int, i: int, twins: int, style: dict[str, Any]
) -> Array:
    start, end = points[j], points[i]
    along = end - start
    # An arrow bends round any transition that it would cross, and away from its twins.
    bend = 0.25 * any(_is_between(point, start, end) for point in points) + 0.4 * twins
    _connect(ax, start, end, bend, style)
    t = 0.37 if bend else 0.45  # off the middle, where an arrow tends to cross another
    return start + t * along + 2 * t * (1 - t) * bend * np.array([along[1], -along[0]])


def _draw_loop(
    ax: "Axes", points: Array, i: int, twins: int, box: Any, style: dict[str, Any]
) -> Array:
    """Draw a place from a transition to itself, on the side away from the middle."""
    x, y = points[i] - points.mean(axis=0)
    angle = (np.arctan2(y, x) if x or y else np.pi / 2) + 1.3 * twins
    spot = points[i] + 0.4 * _spacing(points) * np.array([np.cos(angle), np.sin(angle)])
    _connect(ax, points[i], spot, 0.5, style | {"patchA": box, "arrowstyle": "-"})
    _connect(ax, spot, points[i], 0.5, style | {"patchB": box})
    return spot


def _draw_place(ax: "Axes", place: Place, spot: Array, colour: str) -> None:
    x, y = spot
    ax.plot(x, y, "o", markersize=15, color=colour, markerfacecolor="white", zorder=4)
    dots = place.tokens <= 2
    tokens = "●" * place.tokens if dots else str(place.tokens)
    ax.text(x, y, tokens, ha="center", va="center", fontsize=6 if dots else 8, zorder=5)
    time = decimal_text(place.lower)
    time = f"[{time}, {decimal_text(place.upper)}]" if place.uncertain else time
    ink = "#6a3d9a" if place.uncertain else "black"
    ax.annotate(time, (x, y), (7, 7), textcoords="offset points", color=ink, zorder=5)


def _is_between(point: Array, start: Array, end: Array) -> bool:
    to_start, to_end, length = (np.hypot(*v) for v in (point - start, point - end, end - start))
    return bool(min(to_start, to_end) > 0 and to_start + to_end < 1.01 * length)

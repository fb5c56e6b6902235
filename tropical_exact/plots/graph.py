"""A timed event graph, as a picture."""

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from ..kernels import Array
from ..systems.event_graph import EventGraph
from ..systems.place import Place
from .canvas import axes_or_new, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FILLS = {"measured": "#9ecae1", "reconstructed": "#a1d99b", "unknown": "#eeeeee"}


def plot_graph(
    graph: EventGraph, positions: Mapping[str, tuple[float, float]], ax: "Axes | None" = None
) -> "Axes":
    """Draw transitions as boxes, coloured by what is known of them, and places as circles."""
    ax = axes_or_new(ax)
    from matplotlib.patches import Patch

    observer = graph.observer()
    points: dict[str, Array] = {
        name: np.array(positions[name], dtype=float) for name in graph.transitions
    }
    for kind, fill in reversed(_FILLS.items()):
        for name in getattr(observer, kind):
            box = {"boxstyle": "square,pad=0.4", "facecolor": fill}
            x, y = points[name]
            ax.text(x, y, literal(name), ha="center", va="center", bbox=box, zorder=3)
    earlier: Counter[frozenset[str]] = Counter()
    for place in graph.places:
        ends = frozenset((place.source, place.target))
        _draw_place(ax, place, points, earlier[ends])
        earlier[ends] += 1
    keys = [Patch(facecolor=fill, edgecolor="black", label=kind) for kind, fill in _FILLS.items()]
    ax.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)
    ax.update_datalim(list(points.values()))
    ax.margins(0.08)
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax


def _draw_place(ax: "Axes", place: Place, points: Mapping[str, Array], earlier: int) -> None:
    start, end = points[place.source], points[place.target]
    along = end - start
    # An arrow bends round any transition that it would cross, and away from its twins.
    bend = 0.25 * (earlier + any(_is_between(point, start, end) for point in points.values()))
    arrow = {"arrowstyle": "-|>", "color": "black", "shrinkA": 13, "shrinkB": 14}
    ax.annotate("", end, start, arrowprops={**arrow, "connectionstyle": f"arc3,rad={bend}"})
    t = 0.37 if bend else 0.5  # off the middle, where a bent arrow tends to cross another
    x, y = start + t * along + 2 * t * (1 - t) * bend * np.array([along[1], -along[0]])
    ax.plot(x, y, "o", markersize=15, color="black", markerfacecolor="white", zorder=4)
    ax.text(x, y, "●" * place.tokens, ha="center", va="center", fontsize=7, zorder=5)
    colour = "#d62728" if place.uncertain else "black"
    ax.annotate(place.time_text, (x, y), (8, 8), textcoords="offset points", color=colour)


def _is_between(point: Array, start: Array, end: Array) -> bool:
    to_start, to_end, length = (np.hypot(*v) for v in (point - start, point - end, end - start))
    return bool(min(to_start, to_end) > 0 and to_start + to_end < 1.01 * length)

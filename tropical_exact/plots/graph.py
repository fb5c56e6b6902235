"""A timed event graph, as a picture."""

import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from ..algebra.checks import require_type
from ..errors import ArgumentError
from ..kernels import Array
from ..kernels.watch import computation, watched
from ..systems.event_graph import EventGraph, network_of, sensor_positions
from ..systems.export import knowledge
from .canvas import axes_or_new, require_axes, require_few
from .graph_artists import draw_sketch
from .sketch import sketch_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_TRANSITIONS, MOST_PLACES = 200, 1_000
#: In inches: the width of the legend, the room that it takes below, and the longest side.
_NARROWEST, _FOOT, _LONGEST = 6, 0.5, 40


@computation("Drawing")
def plot_graph(
    graph: EventGraph,
    positions: Mapping[str, tuple[float, float]] | None = None,
    ax: "Axes | None" = None,
    *,
    sensors: Iterable[str] | None = None,
    critical: bool = True,
    graphviz: bool = True,
) -> "Axes":
    """Draw transitions as boxes, coloured by what is known of them, and places as circles.

    A circle holds the tokens of its place, and has the holding time and any capacity beside it.
    Arrows go round the other boxes and labels. Text grows and shrinks with the picture, so a
    large graph is best left to size its own figure.

    Parameters
    ----------
    graph : EventGraph
        The graph.
    positions : mapping of str to (float, float), optional
        A point for each transition, in the coordinates of the axes. By default the transitions
        are laid out automatically.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on; by default, those of a new pyplot figure of the size that the graph
        needs.
    sensors : iterable of str, optional
        The measured transitions, in place of the model's.
    critical : bool, default True
        Whether to mark the circuits that set the worst cycle time.
    graphviz : bool, default True
        Whether to try Graphviz's layout too, if its program ``dot`` is installed. With False,
        the picture does not depend on that.

    Returns
    -------
    ax : matplotlib.axes.Axes
        The axes that hold the picture.

    Raises
    ------
    ArgumentTypeError
        If the graph is not an `EventGraph`.
    ArgumentError
        If `positions` lacks a finite point for some transition.
    ModelError
        If a sensor is not a transition.
    LimitError
        If the graph has more than 200 transitions or 1,000 places.
    MissingExtraError
        If Matplotlib is not installed.

    Warns
    -----
    UserWarning
        If the graph is so crowded that some places could not be kept clear of the rest.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ring = EventGraph(["a", "b"], [("a", "b", 3), ("b", "a", [1, 2], 1)], sensors=["a"])
    >>> ax = plots.plot_graph(ring, ax=Figure().subplots())
    >>> [key.get_text() for key in ax.get_legend().texts]
    ['measured', 'reconstructed', 'critical circuit']
    """
    return _plot(graph, positions, ax, sensors, critical, graphviz, resize=ax is None)


@computation("Drawing")
def fill_figure(figure: "Figure", graph: EventGraph) -> None:
    """Draw a graph on an empty figure, and give that the size which the graph needs."""
    _plot(graph, None, figure.subplots(), None, critical=True, graphviz=True, resize=True)


def _plot(
    graph: EventGraph,
    positions: Mapping[str, tuple[float, float]] | None,
    ax: "Axes | None",
    sensors: Iterable[str] | None,
    critical: bool,
    graphviz: bool,
    resize: bool,
) -> "Axes":
    require_type(graph, EventGraph, "graph")
    advice = "Graphviz can draw the text of `to_dot`, or of `--plot graph.dot`."
    require_few(len(graph.transitions), MOST_TRANSITIONS, "transitions", advice)
    require_few(network_of(graph).stated, MOST_PLACES, "places", advice)
    kinds = knowledge(network_of(graph), sensor_positions(graph, sensors))
    given = None if positions is None else _given(positions, graph.transitions)
    require_axes(ax)
    marked = graph.analyze().worst.places if critical else ()
    room = np.array([400, 360]) if ax is None or resize else _room(ax)
    sketch = sketch_of(graph, marked, given, graphviz, room)
    if crowded := sum(route.misleads for route in watched(sketch.routes, "places")):
        warnings.warn(
            f"The graph is too crowded to draw clearly: {crowded:,} of its {len(sketch.routes):,} "
            "places touch something that does not belong to them.",
            stacklevel=4,
        )
    ax = axes_or_new(ax)
    low, high = sketch.bounds()
    if resize:
        room = (high - low) * min(1, 72 * _LONGEST / max(high - low))
        size = np.maximum(room / 72 + [0.1, _FOOT], [_NARROWEST, 1])
        ax.figure.set_size_inches(size)  # type: ignore[union-attr]
    # On axes with room to spare, the picture grows by a quarter at most.
    spare = np.maximum(room / 1.25 - (high - low), 0) / 2
    spare *= spare.all()
    draw_sketch(ax, graph, sketch, kinds, low - spare, high + spare)
    return ax


def _room(ax: "Axes") -> Array:
    """Return the width and the height that the axes may take, in points."""
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return np.array(box.size) * 72 / ax.figure.dpi


def _given(positions: Mapping[str, tuple[float, float]], names: tuple[str, ...]) -> Array:
    points = np.zeros((len(names), 2))
    for k, name in enumerate(names):
        try:
            point = np.array(positions[name], dtype=float)
        except (LookupError, TypeError, ValueError, OverflowError):
            point = np.zeros(0)
        if point.shape != (2,) or not np.isfinite(point).all():
            raise ArgumentError(f"positions needs a point (x, y) for the transition {name!r}.")
        points[k] = point
    return points

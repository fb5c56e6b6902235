"""A run of an event graph as a Gantt chart."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from ..algebra.checks import natural, require_type
from ..errors import ArgumentError
from ..graphs.digraph import Outgoing
from ..kernels.watch import STRIDE, computation, watched
from ..systems.event_graph import EventGraph, network_of
from ..systems.trajectory import Trajectory
from .canvas import axes_or_new, coordinates, literal, require_few

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_ROWS = 150


@computation("Drawing")
def plot_gantt(
    graph: EventGraph,
    run: Trajectory,
    transitions: Iterable[str] | None = None,
    ax: "Axes | None" = None,
    *,
    events: int = 10,
) -> "Axes":
    """Draw a row for each place: a bar while it holds a token, then a line while the token waits.

    The colour tells which firing takes the token. Tokens that are there together get lanes.

    Parameters
    ----------
    graph : EventGraph
        The graph.
    run : Trajectory
        A result of ``graph.simulate``.
    transitions : iterable of str, optional
        Show only the places that leave these. By default all places are shown.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on; by default, those of a new pyplot figure that is high enough for the
        rows.
    events : int, default 10
        Show only this many first firings.

    Returns
    -------
    ax : matplotlib.axes.Axes
        The axes that hold the picture.

    Raises
    ------
    ArgumentTypeError
        If the graph or the run has the wrong type.
    ArgumentError
        If the run has other transitions or places than the graph, or `events` is negative.
    ModelError
        If a name in `transitions` is not a transition.
    LimitError
        If there are more than 150 places to show, or a time is beyond 10^150.
    MissingExtraError
        If Matplotlib is not installed.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ring = EventGraph(["a", "b"], [("a", "b", 3), ("b", "a", [1, 2], 1)])
    >>> ax = plots.plot_gantt(ring, ring.simulate(4, seed=0), ax=Figure().subplots())
    >>> [row.get_text() for row in ax.get_yticklabels()]
    ['a → b', 'b → a']
    """
    require_type(graph, EventGraph, "graph")
    require_type(run, Trajectory, "run")
    drawn = len(graph.places) + len(graph.inputs)
    if run.names != graph.transitions or any(len(t) != drawn for t in run.holding_times[:1]):
        raise ArgumentError("The run does not come from this graph's `simulate`.")
    net = network_of(graph)
    sources = range(net.n) if transitions is None else net.positions(transitions, "transitions")
    outgoing = Outgoing(net.n, net.source[: net.stated])
    shown = [p for j in sources for p in outgoing[j]]
    require_few(len(shown), MOST_ROWS, "places", "Choose some with `transitions`.")
    events = min(natural(events, "events"), len(run) - 1)
    ax = axes_or_new(ax, (8, max(3, 1 + 0.35 * len(shown))))
    from matplotlib.patches import Patch

    for row, p in enumerate(watched(shown, "places", STRIDE)):
        stays = []
        for k in watched(range(1, events + 1), "events", 64):
            put = run[max(k - graph.places[p].tokens, 0)][net.source[p]]
            stay = coordinates([put, put + run.holding_times[k - 1][p], run[k][net.target[p]]])
            if not np.isnan(stay).any():
                stays.append((*stay, f"C{(k - 1) % 10}"))
        if stays:
            put, ready, taken, colours = map(np.array, zip(*sorted(stays), strict=True))
            lanes = _lanes(put.tolist(), taken.tolist())
            height = 0.8 / (1 + max(lanes))
            ys = row - 0.4 + height * (np.array(lanes) + 0.5)
            ax.barh(ys, ready - put, 0.9 * height, put, color=colours)
            ax.hlines(ys, ready, taken, colors=colours.tolist(), linewidth=0.8)
    labels = [f"{graph.places[p].source} → {graph.places[p].target}" for p in shown]
    ax.set_yticks(range(len(shown)), list(map(literal, labels)))
    ax.set(xlabel="time (bar: holding, line: waiting)", ylim=(max(len(shown), 1) - 0.5, -0.5))
    ax.set_yticks(np.arange(len(shown)) + 0.5, minor=True)
    ax.tick_params(axis="y", which="both", length=0)
    ax.grid(axis="y", which="minor", alpha=0.4)
    if keys := [Patch(color=f"C{k}", label=f"k = {k + 1}") for k in range(min(events, 10))]:
        ax.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return ax


def _lanes(starts: list[float], ends: list[float]) -> list[int]:
    """Give each interval, in the order of their starts, the first lane that is free."""
    free_from: dict[int, float] = {}
    lanes = []
    for start, end in zip(starts, ends, strict=True):
        lanes.append(next((lane for lane, t in free_from.items() if t <= start), len(free_from)))
        free_from[lanes[-1]] = end
    return lanes

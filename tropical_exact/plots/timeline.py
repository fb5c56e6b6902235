"""The firings of an estimate along the time axis."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from ..algebra.checks import natural, require_type
from ..errors import ArgumentError
from ..kernels import Infinity
from ..systems.estimate import Estimate, clock_of
from ..systems.names import distinct_names, position_of
from .canvas import axes_or_new, coordinates, literal, require_few
from .time_axis import label_times, position

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_ROWS, MOST_EVENTS = 40, 200
_USUAL_ROWS, _USUAL_EVENTS = 20, 8
#: Successive firings of a transition take turns in this many lanes, so that their bars stay apart.
_LANES = 3


def plot_timeline(
    estimate: Estimate,
    transitions: Iterable[str] | None = None,
    ax: "Axes | None" = None,
    *,
    events: Iterable[int] | None = None,
) -> "Axes":
    """Draw when each transition fired: a bar from the lower to the upper bound of each firing.

    Time runs to the right, and is labelled as the log spells it. The firings of one event have one
    colour. A pale bar runs off the edge where nothing bounds a time.

    Parameters
    ----------
    estimate : Estimate
        The bounds, from `EventGraph.estimate`.
    transitions : list of str, optional
        Up to 40 names; by default the first 20.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.
    events : list of int, optional
        Up to 200 events; by default the last 8.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    LimitError
        If there are too many transitions or events.
    MissingExtraError
        If Matplotlib is not installed.

    Examples
    --------
    >>> found = example("bottling").estimate(example_log("bottling"), tolerance="0.5")
    >>> from matplotlib.figure import Figure
    >>> ax = plots.plot_timeline(found, ax=Figure().subplots(), events=range(20, 26))
    >>> ax.figure.savefig("timeline.png")
    """
    require_type(estimate, Estimate, "estimate")
    if transitions is None:
        transitions = estimate.names[:_USUAL_ROWS]
    if events is None:
        events = range(max(estimate.first, len(estimate) - _USUAL_EVENTS), len(estimate))
    names, ks = distinct_names(transitions, "transitions"), [natural(k, "An event") for k in events]
    require_few(len(names), MOST_ROWS, "transitions")
    require_few(len(ks), MOST_EVENTS, "events")
    if ks and max(ks) >= len(estimate):
        raise ArgumentError(f"There is no event {max(ks)}: the last is {len(estimate) - 1}.")
    positions = {name: i for i, name in enumerate(estimate.names)}
    columns = [position_of(name, positions, "transitions", "transition") for name in names]
    times = [M[k, i] for M in (estimate.lower, estimate.upper) for k in ks for i in columns]
    clock, finite = clock_of(estimate), [t for t in times if not isinstance(t, Infinity)]
    origin = min(finite, default=0) if clock.has_stamps else 0
    drawn = coordinates(position(t, clock, origin) for t in times).reshape(2, len(ks), len(names))
    low, high = (np.nanmin(drawn), np.nanmax(drawn)) if finite else (0, 1)
    margin = 0.03 * (high - low or 1)

    ax = axes_or_new(ax)
    for number, k in enumerate(ks):
        (lower, upper), colour = drawn[:, number], f"C{number % 10}"
        rows = np.arange(len(names)) + 0.26 * (number % _LANES - 1)
        left, right = (
            np.nan_to_num(lower, nan=low - margin),
            np.nan_to_num(upper, nan=high + margin),
        )
        for open_, alpha in (False, 0.8), (True, 0.2):
            some = (np.isnan(lower + upper) == open_) & ~(np.isnan(lower) & np.isnan(upper))
            ax.hlines(rows[some], left[some], right[some], colour, linewidth=6, alpha=alpha)
        ends = np.concatenate([lower, upper]), np.concatenate([rows, rows])
        ax.plot(*ends, "|", color=colour, markersize=9, markeredgewidth=1.5, label=f"k = {k}")
    ax.set_yticks(range(len(names)), map(literal, names))
    ax.set_yticks(np.arange(len(names) + 1) - 0.5, minor=True)
    ax.tick_params(axis="y", which="both", length=0)
    ax.set(xlim=(low - margin, high + margin), ylim=(len(names) - 0.5, -0.5) if names else (1, 0))
    ax.grid(axis="y", which="minor", alpha=0.5)
    ax.grid(axis="x", alpha=0.2)
    label_times(ax.xaxis, clock, origin, "time")
    if 0 < len(ks) <= 10:
        legend = ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
        for key in legend.get_lines():
            key.set_markeredgewidth(8)
    return ax

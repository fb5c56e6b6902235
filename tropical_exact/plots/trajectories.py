"""Firing times against the event number, with the bounds of an estimate."""

from collections.abc import Iterable
from decimal import Context
from typing import TYPE_CHECKING, Any

import numpy as np
from gmpy2 import mpq

from ..algebra.checks import require_type
from ..algebra.matrix import Vector
from ..algebra.scalars import decimal_text, scalar, scalar_at
from ..errors import ArgumentTypeError
from ..kernels import EPS, Array, Infinity, Scalar, whole
from ..systems.clock import Clock
from ..systems.estimate import Estimate, clock_of
from ..systems.names import distinct_names
from ..systems.trajectory import Trajectory
from .canvas import axes_or_new, coordinates, named_legend, require_few
from .time_axis import label_times, position

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_CURVES = 10
#: A longer sequence is drawn at this many evenly spaced events.
MOST_EVENTS = 2_000


def plot_trajectories(
    times: Estimate | Trajectory,
    transitions: Iterable[str] | None = None,
    ax: "Axes | None" = None,
    *,
    run: Trajectory | None = None,
    drift: object = 0,
) -> "Axes":
    """Draw firing times against the event: a line where they are exact, and a band elsewhere.

    A band reaches the edge of the picture where nothing bounds it. The times of an estimate are
    labelled as its log spells them.

    Parameters
    ----------
    times : Estimate or Trajectory
        Bounds from a log, or a simulated run.
    transitions : list of str, optional
        Up to ten names; by default the first ten, those with a band before the others.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.
    run : Trajectory, optional
        The true times, to mark with dots over an estimate.
    drift : number, default 0
        Take this much off for each event. With about the cycle time, the curves level out and the
        bands show.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    LimitError
        If there are more than ten transitions.
    MissingExtraError
        If Matplotlib is not installed.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> shop = example("flow_shop")
    >>> run = shop.simulate(30, seed=1)
    >>> ax = Figure().subplots()
    >>> plots.plot_trajectories(shop.estimate(run), ["x2"], ax, run=run, drift=4).get_xlabel()
    'k'
    """
    if not isinstance(times, Estimate | Trajectory):
        raise ArgumentTypeError(f"times must be an Estimate or a Trajectory, not {times!r}.")
    if run is not None:
        require_type(run, Trajectory, "run")
    if transitions is None:
        transitions = _banded_first(times)[:MOST_CURVES]
    names, slope = distinct_names(transitions, "transitions"), scalar_at(drift, "drift")
    require_few(len(names), MOST_CURVES, "curves")

    first, clock, origin = 0, Clock(), 0
    if isinstance(times, Estimate):
        first, clock = times.first, clock_of(times)
        if clock.has_stamps:
            origin = next((t for t in times.upper[first] if not isinstance(t, Infinity)), 0)

    def points(values: Vector) -> tuple[Array, Array]:
        ks = np.unique(np.linspace(first, len(values) - 1, MOST_EVENTS).round().astype(int))
        levelled = (values[k] - (k - first) * slope for k in ks.tolist())
        return ks, coordinates(position(time, clock, origin) for time in levelled)

    ax = axes_or_new(ax)
    keys: list[Any] = []
    bands = []
    for number, name in enumerate(names):
        bounds = times[name] if isinstance(times, Estimate) else (times[name],) * 2
        (ks, lower), (_, upper) = map(points, bounds)
        colour, banded = f"C{number}", bounds[0][first:] != bounds[1][first:]
        for values in (lower, upper)[: 1 + banded]:
            (line,) = ax.plot(
                ks,
                values,
                ".-" if len(ks) == 1 else "-",
                color=colour,
                linewidth=0.8 if banded else 1.5,
            )
        keys.append(line)
        if banded:
            bands.append((number, ks, lower, upper))
        if run is not None:
            ax.plot(*points(run[name]), ".", color=colour)
    bottom, top = ax.set_ylim(ax.get_ylim())
    for number, ks, lower, upper in bands:
        lower, upper = np.nan_to_num(lower, nan=bottom), np.nan_to_num(upper, nan=top)
        keys[number] = ax.fill_between(ks, lower, upper, color=f"C{number}", alpha=0.25, lw=0)
    if keys:
        named_legend(ax, keys, names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    ax.set_xlabel("k")
    less = f" − {decimal_text(whole(slope * clock.scale))}·{f'(k − {first})' if first else 'k'}"
    label_times(ax.yaxis, clock, origin, "firing time" + less * (slope != 0))
    ax.locator_params(axis="x", integer=True)
    ax.grid(alpha=0.3)
    return ax


def plot_panels(estimate: Estimate, figure: "Figure") -> None:
    """Fill a figure with a panel for each of up to ten transitions, those with a band first."""
    names, drift = _banded_first(estimate)[:MOST_CURVES], _pace(estimate)
    columns = 1 + (len(names) > 3)
    for number, name in enumerate(names, 1):
        ax = figure.add_subplot(-(-len(names) // columns), columns, number)
        figure.supylabel(plot_trajectories(estimate, [name], ax, drift=drift).get_ylabel())
        ax.set(xlabel="", ylabel="")
    figure.supxlabel("k")
    if len(names) < len(estimate.names):
        figure.suptitle(f"{len(names)} of the {len(estimate.names):,} transitions")


def _banded_first(times: Estimate | Trajectory) -> list[str]:
    return sorted(times.names, key=set(getattr(times, "exact", ())).__contains__)


def _pace(estimate: Estimate) -> Scalar:
    """Return a `drift` that levels the slowest transition, with few digits."""
    lower = estimate.lower[estimate.first :]
    steps, first, last = max(lower.nrows - 2, 1), lower[:2][-1], lower[-1]
    gains = [b - a for a, b in zip(first, last, strict=True) if a is not EPS and b is not EPS]
    mean = mpq(max(gains, default=0)) / steps
    digits = Context(prec=1 + len(str(steps)))
    return scalar(digits.divide(int(mean.numerator), int(mean.denominator)))

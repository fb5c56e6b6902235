"""`Estimate`: what a log tells of every firing time, or which reading is at fault."""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import compress

import numpy as np

from ..algebra.display import MOST_SHOWN, ShownAsText, aligned, counted
from ..algebra.matrix import Matrix, Vector, grid_of, matrix_of
from ..algebra.scalars import display_text
from ..errors import ContradictionError, ShapeError
from ..kernels import TOP, Array, Scalar
from ..spelling import for_printing
from .bounds import Bounds
from .log import Log, require_size
from .names import listed, position_of
from .network import Network


@dataclass(frozen=True)
class Estimate(ShownAsText):
    """Bounds that hold for every run that gives the log.

    `estimate["x2"]` is the pair of the lower and the upper times of a transition, and
    `estimate[k]` the pair of bounds on x(k).

    Attributes
    ----------
    names
        The transitions.
    lower, upper
        Matrices with a row for each event k from 0, and a column for each transition. They hold
        ε and `TOP` where nothing bounds a time.
    """

    names: tuple[str, ...]
    lower: Matrix
    upper: Matrix

    @property
    def exact(self) -> tuple[str, ...]:
        """The transitions whose two bounds agree at every event."""
        agree = grid_of(self.upper).at_most(grid_of(self.lower)).all(axis=0)
        return tuple(compress(self.names, agree))

    def __len__(self) -> int:
        return self.lower.nrows

    def __getitem__(self, key: int | str) -> tuple[Vector, Vector]:
        if not isinstance(key, str):
            return self.lower[key], self.upper[key]
        positions = {name: i for i, name in enumerate(self.names)}
        i = position_of(key, positions, "The estimate", "transition")
        return self.lower[:, i], self.upper[:, i]

    @for_printing
    def __str__(self) -> str:
        lower, upper = (
            grid_of(M)[:MOST_SHOWN, :MOST_SHOWN].rows() for M in (self.lower, self.upper)
        )
        cells = [["k", *self.names[:MOST_SHOWN]]]
        for k, bounds in enumerate(zip(lower, upper, strict=True)):
            cells.append([str(k), *map(_interval_text, *bounds)])
        lines = aligned(cells)
        if max(self.lower.shape) > MOST_SHOWN:
            events = counted(len(self), "event")
            lines.append(f"… of {events} and {counted(len(self.names), 'transition')}")
        return "\n".join([*lines, f"Exact throughout: {listed(self.exact)}"])

    def _repr_latex_(self) -> str:
        lower, upper = (M.T._repr_latex_().strip("$") for M in (self.lower, self.upper))
        return rf"${lower} \le (x(0), x(1), \ldots) \le {upper}$"


def estimate(net: Network, x0: Vector, log: Log) -> Estimate:
    sensors = net.positions(log.sensors, "The log")
    if not len(log.readings):
        raise ShapeError("The log has no event.")
    require_size(len(log.readings), net.n)
    bounds = Bounds(net, grid_of(x0), sensors, log.readings)
    bounds.forward()
    if (faults := bounds.faults()).any():
        raise _contradiction(net, x0, log, faults[sensors].T)
    bounds.refine()
    if bounds.faults().any():
        raise _contradiction(net, x0, log, None)
    return Estimate(net.names, *map(matrix_of, bounds.grids()))


def _contradiction(net: Network, x0: Vector, log: Log, suspects: Array) -> ContradictionError:
    """Find the first reading that does not fit those before it.

    Readings go by event, and within one along the places without tokens. The first of the
    `suspects`, which the forward rules found, is nearly always the one; else bisect.
    """
    sensors = net.positions(log.sensors, "The log")
    turn = np.argsort(net.order)
    columns = np.argsort(turn[sensors])
    sensors, readings = [sensors[c] for c in columns], log.readings[:, columns]
    cells = np.flatnonzero(~readings.tops())

    def before(cell: int) -> Bounds:
        """Return the bounds up to a cell's event, from the readings before the cell."""
        events = readings[: cell // len(sensors) + 1]
        later = np.arange(events.size).reshape(events.shape) >= cell
        bounds = Bounds(net, grid_of(x0), sensors, events.erased(later, TOP))
        bounds.forward()
        bounds.refine()
        return bounds

    if suspects is not None and suspects.any():
        cells = cells[cells <= suspects[:, columns].argmax()]
    cell = int(cells[-1])
    if (bounds := before(cell)).faults().any():
        failing = bisect_left(cells, True, key=lambda c: bool(before(int(c)).faults().any()))
        bounds = before(cell := int(cells[failing - 1]))

    k, column = divmod(cell, len(sensors))
    name, reading = net.names[sensors[column]], readings.entry(k, column)
    lower, upper = (grid.entry(k, sensors[column]) for grid in bounds.grids())
    if not k:
        reason = (
            f"the initial state has {display_text(lower)}. Event 0 is the initial state: give the "
            "model the right one, or number the events from 1"
        )
    elif lower <= reading <= upper:
        reason = "no run gives that together with the earlier readings"
    else:
        reason = f"the model and the earlier readings give {_interval_text(lower, upper)}"
    return ContradictionError(
        (f"{log.path}: line {log.lines[k]}: " if log.path else "")
        + f"The log contradicts the model at event {k}, sensor {name}: it reads "
        f"{display_text(reading)}, but {reason}.",
        k,
        name,
    )


def _interval_text(lower: Scalar, upper: Scalar) -> str:
    low, high = display_text(lower), display_text(upper)
    return low if lower == upper else f"[{low}, {high}]"

"""`Estimate`: what a log tells of every firing time."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress

from ..algebra.display import MOST_SHOWN, ShownAsText, aligned, counted
from ..algebra.matrix import Matrix, Vector, grid_of, matrix_of
from ..algebra.scalars import display_text
from ..errors import ShapeError
from ..kernels import Grid
from ..kernels.watch import computation
from ..spelling import for_printing
from .clock import Clock
from .contradiction import capitalized, contradiction, rounding_notes
from .disorder import disorder
from .evidence import Evidence, bounds, fits
from .log import Log, require_size
from .log_options import LogOptions
from .names import listed, position_of
from .summer_time import summer_time

#: A log that does not fit mostly shows that within so many events, which are tried first.
_OPENING = 1000
FROM_1970 = (
    "The times count from 1970, long after the model's initial state, so the start is taken as "
    "unknown."
)


@dataclass(frozen=True)
class Estimate(ShownAsText):
    """Bounds that hold for every run that gives the log. `EventGraph.estimate` returns one.

    `estimate["x2"]` is the pair of the lower and the upper times of a transition, and
    `estimate[k]` the pair of bounds on x(k). They are exact numbers in the model's unit. A date
    counts from the start of 1970, and a time of day from the midnight before the first reading.
    `print`, `written` and `save` spell them as the log does.

    Attributes
    ----------
    names : tuple of str
        The transitions.
    lower, upper : Matrix
        A row for each event k from 0, and a column for each transition. They hold ε and `TOP`
        where nothing bounds a time.
    first : int
        With an unknown start, the event of the log's first row; otherwise 0. Earlier events are
        left out when the estimate is printed or saved.
    notes : tuple of str
        What was assumed in reading the log.

    Examples
    --------
    >>> line = EventGraph(["a", "b"], [("a", "a", [1, 4], 1), ("a", "b", [2, 3], 0)])
    >>> found = line.estimate({"b": [None, 3, None, 10]})
    >>> found["a"]
    (Vector([0, 1, 3, 7]), Vector([0, 1, 5, 8]))
    >>> found[2]
    (Vector([3, 5]), Vector([5, 8]))
    """

    names: tuple[str, ...]
    lower: Matrix
    upper: Matrix
    first: int = 0
    notes: tuple[str, ...] = field(default=(), compare=False)

    _clock = Clock()  # not a field: it changes how the times are written, not what they are

    @property
    def exact(self) -> tuple[str, ...]:
        """The transitions whose two bounds agree at every event from `first` on."""
        lower, upper = (grid_of(M)[self.first :] for M in (self.lower, self.upper))
        agree = upper.at_most(lower).all(axis=0)
        return tuple(compress(self.names, agree))

    def __len__(self) -> int:
        return self.lower.nrows

    def __getitem__(self, key: int | str) -> tuple[Vector, Vector]:
        if not isinstance(key, str):
            return self.lower[key], self.upper[key]
        positions = {name: i for i, name in enumerate(self.names)}
        i = position_of(key, positions, "The estimate", "transition")
        return self.lower[:, i], self.upper[:, i]

    @computation("Writing the estimate")
    def written(self, key: int | str) -> tuple[list[str], list[str]]:
        """Return the bounds `estimate[key]` as text, in the log's own spelling.

        A bound that this spelling cannot hold is rounded outward, so it still holds.

        Parameters
        ----------
        key : int or str
            An event, or the name of a transition.

        Returns
        -------
        lower, upper : list of str
            "-inf" and "inf" stand where nothing bounds a time.

        Raises
        ------
        ModelError
            If there is no such transition.
        OutOfRangeError
            If there is no such event.

        Examples
        --------
        >>> line = EventGraph(["a", "b"], [("a", "a", [1, 9], 1), ("a", "b", [2, 3], 0)])
        >>> line.estimate({"b": ["23:59:58", "00:00:03"]}).written("a")
        (['23:59:55', '00:00:00'], ['23:59:56', '00:00:01'])
        """
        (lower, upper), clock = self[key], clock_of(self)
        return clock.texts(grid_of(lower).T, False)[0], clock.texts(grid_of(upper).T, True)[0]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the bounds as a table, in the log's own spelling.

        A transition whose times are exact has one column, and any other has `NAME.lower` and
        `NAME.upper`.

        Parameters
        ----------
        path : str or Path
            A name that ends in `.xlsx` gives a workbook, and one in `.tsv` has tabs between its
            cells. Any other gives a CSV file.

        Raises
        ------
        ArgumentError
            If the suffix stands for another format, as `.xls` and `.json` do.
        FileAccessError
            If the file cannot be written. An older file then stays whole.
        MissingExtraError
            If a workbook is asked for and the `xlsx` extra is not installed.

        Examples
        --------
        >>> from pathlib import Path
        >>> line = EventGraph(["a", "b"], [("a", "a", [1, 4], 1), ("a", "b", [2, 3], 0)])
        >>> line.estimate({"b": [None, 4]}).save("bounds.csv")
        >>> print(Path("bounds.csv").read_text(), end="")
        k,a.lower,a.upper,b
        0,0,0,0
        1,1,2,4
        """
        from ..formats.results import save_estimate

        save_estimate(self, path)

    def __repr__(self) -> str:
        shown = ["names", "lower", "upper", *(k for k in ("first", "notes") if getattr(self, k))]
        return f"Estimate({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    @for_printing
    def __str__(self) -> str:
        rows = slice(self.first, self.first + MOST_SHOWN)
        lower, upper = (grid_of(M)[rows, :MOST_SHOWN] for M in (self.lower, self.upper))
        lines = bounds_table(self.names, self.first, lower, upper, self._clock)
        if max(len(self) - self.first, len(self.names)) > MOST_SHOWN:
            events = counted(len(self) - self.first, "event")
            lines.append(f"… of {events} and {counted(len(self.names), 'transition')}")
        notes = (f"Note: {note}" for note in self.notes)
        return "\n".join([*lines, f"Exact throughout: {listed(self.exact)}", *notes])

    def _repr_latex_(self) -> str:
        lower, upper = (M.T._repr_latex_().strip("$") for M in (self.lower, self.upper))
        return rf"${lower} \le (x(0), x(1), \ldots) \le {upper}$"


def _last_event(log: Log, options: LogOptions) -> int:
    return len(log.readings) + max([0, *options.offsets.values()])


def _evidence(log: Log, options: LogOptions) -> tuple[Evidence, Log]:
    """Return the evidence, and the log as its offsets move it."""
    net, x0 = options.net, options.start(log.clock, _last_event(log, options))
    sensors = net.positions(log.sensors, "The log")
    if not len(log.readings):
        raise ShapeError("The log has no event.")
    moved = log.moved(options.offsets, freely=x0 is None)
    require_size(len(moved.readings), net.n)
    tolerances = options.tolerances(log.sensors)
    evidence = Evidence(
        net, x0, sensors, [tolerances.get(i, 0) for i in sensors], moved.readings, moved.first
    )
    return evidence, moved


def order_doubts(log: Log, options: LogOptions) -> list[str]:
    """Say what is odd in the order of the times of a log that fits, if it could be otherwise."""
    if advice := summer_time(log):
        return [advice]
    if not (amiss := disorder(log, options)):
        return []
    mended, _ = _evidence(log._replace(readings=amiss.mended), options)
    opening = mended._replace(readings=mended.readings[: mended.first + _OPENING])
    return list(amiss.sentences) if fits(opening) and fits(mended) else []


def estimate(log: Log, options: LogOptions) -> Estimate:
    evidence, moved = _evidence(log, options)
    net, x0, sensors = evidence.net, evidence.x0, evidence.sensors
    if isinstance(found := bounds(evidence), int):
        raise contradiction(evidence, moved, found, options)
    notes = list(map(capitalized, options.times.doubts))
    if options.start_is_too_early(_last_event(log, options)):
        notes.append(FROM_1970)
    if log.by_sensor and x0 is None and len(sensors) > 1:
        notes.append(alignment_note(log.sensors, options.offsets))
    notes += rounding_notes(evidence, log.clock)
    lower, upper = map(matrix_of, found)
    result = Estimate(net.names, lower, upper, moved.first * (x0 is None), tuple(notes))
    object.__setattr__(result, "_clock", log.clock)
    return result


def alignment_note(sensors: Sequence[str], offsets: Mapping[str, int]) -> str:
    """Say how the rows of different sensors are matched, when only counting tells their events."""
    shifts = [offsets.get(name, 0) for name in sensors]
    if not any(shifts):
        return (
            f"The first rows of {listed(sensors)} are taken to belong to the same event. If a "
            'sensor\'s first row is n events later, give offsets={"NAME": n} '
            "(--offset NAME=n)."
        )
    events = (1 + shift - min(*shifts, 0) for shift in shifts)
    firsts = [f"{k} for {name}" for name, k in zip(sensors, events, strict=True)]
    return f"The first row is taken to be event {listed(firsts)}."


def clock_of(estimate: Estimate) -> Clock:
    """Return the log's spelling, with the digits that the bounds need."""
    rows = slice(estimate.first, None)
    return estimate._clock.fitted(grid_of(estimate.lower)[rows], grid_of(estimate.upper)[rows])


def bounds_table(
    names: Sequence[str], first: int, lower: Grid, upper: Grid, clock: Clock
) -> list[str]:
    """Return the lines of a table with a row for each event, for reading."""
    if clock == Clock():
        low, high = (grid.mapped(display_text) for grid in (lower, upper))
    else:
        clock = clock.fitted(lower, upper)
        low, high = clock.texts(lower, False), clock.texts(upper, True)
    cells = [["k", *map(clock.title, names[: lower.ncols])]]
    for k, row in enumerate(zip(low, high, strict=True), first):
        cells.append([str(k), *(a if a == b else f"[{a}, {b}]" for a, b in zip(*row, strict=True))])
    return aligned(cells)

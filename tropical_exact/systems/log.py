"""`Log`: measured firing times, from the forms in which a program holds them."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from .. import kernels
from ..algebra.conversion import is_sequence
from ..algebra.display import counted
from ..algebra.scalars import scalar
from ..errors import ArgumentError, ArgumentTypeError, LimitError, ScalarError, ShapeError
from ..kernels import TOP, Array, Grid, Numerators, Scalar, whole
from ..kernels.watch import watched
from .clock import Clock
from .stamps import TimeReader
from .units import without_unit

#: The most firing times (events times transitions) in an estimate.
MAX_TIMES = 100_000_000


class Log(NamedTuple):
    """A column of `readings` for each sensor and a row for each event from 0; ⊤ marks a gap.

    Attributes
    ----------
    path, lines
        For a log from a table: its name, and the line of each event or of each reading.
    first
        The event of the log's first row.
    by_sensor
        Whether each row was one firing of one sensor, so that the events were found by counting.
    word
        What a line is called.
    """

    sensors: tuple[str, ...]
    readings: Grid
    path: str = ""
    lines: Sequence[int] | Array = ()
    first: int = 0
    clock: Clock = Clock()
    by_sensor: bool = False
    word: str = "line"

    def where(self, k: int, sensor: str) -> str:
        """Name the place of a reading, for the start of a message."""
        return f"{self.path}: {self.word} {self.line(k, sensor)}: " if self.path else ""

    def line(self, k: int, sensor: str) -> int:
        line: Any = self.lines[k]
        return int(line[self.sensors.index(sensor)] if np.ndim(line) else line)

    def columns(self) -> tuple[Numerators, list[tuple[Array, Array]]]:
        """Return a scale, and for each sensor the events that have a time, with those times."""
        scale, finite = Numerators(self.readings), self.readings.support() & ~self.readings.tops()
        [times] = scale.arrays(8 * scale.sizes[0])
        pairs = watched(zip(finite.T, times.T, strict=True), "sensors", 16 + len(times))
        return scale, [(np.flatnonzero(read), own[read]) for read, own in pairs]

    def moved(self, offsets: Mapping[str, int], freely: bool) -> "Log":
        """Put each sensor's readings so many events later. All may be moved alike if `freely`."""
        shifts = [offsets.get(name, 0) for name in self.sensors]
        if not any(shifts):
            return self
        if (least := min(shifts)) < 0 and not freely:
            raise ArgumentError("offsets: with a known start, an offset cannot be negative.")
        shifts = [shift - min(least, 0) for shift in shifts]
        require_size(len(self.readings) + max(shifts), len(shifts))
        rows = np.arange(len(self.readings) + max(shifts))[:, None] - np.array(shifts)
        inside = np.clip(rows, 0, len(self.readings) - 1)
        columns = np.broadcast_to(np.arange(len(shifts)), rows.shape)
        readings = self.readings[inside, columns].erased(rows != inside, TOP)
        end = max(
            len(self.readings), int(np.flatnonzero(~readings.tops().all(axis=1)).max(initial=0)) + 1
        )
        lines = np.asarray(self.lines)
        if len(lines):
            lines = lines[inside, columns] if lines.ndim == 2 else lines[inside]
        return self._replace(readings=readings[:end], lines=lines, first=self.first + min(shifts))


def as_log(value: Any, sensors: tuple[str, ...], times: TimeReader) -> Log:
    """Read a mapping from names to columns, or rows with an entry for each of the sensors."""
    if hasattr(value, "items"):
        columns = {
            name: _entries(column, f"The log of {name!r}")
            for name, column in watched(value.items(), cost=16)
        }
        sensors = tuple(columns)
        for name, column in watched(columns.items()):
            if len(column) != len(columns[sensors[0]]):
                raise ShapeError(
                    f"The log has {counted(len(column), 'time')} for {name!r}, but "
                    f"{len(columns[sensors[0]]):,} for {sensors[0]!r}. Write None for a gap."
                )
        value = zip(*columns.values(), strict=True)
    rows = [
        _row(row, k, sensors)
        for k, row in enumerate(watched(_entries(value, "The log"), "events", 4 * len(sensors)))
    ]

    def read() -> list[Scalar]:
        return [
            x if type(x) is int and times.plain else reading(x, times, k, name)
            for k, row in enumerate(watched(rows, "events", 32 * len(sensors)))
            for name, x in zip(sensors, watched(row, cost=32), strict=True)
        ]

    readings = Grid.from_entries(times.whole_log(read), (len(rows), len(sensors)))
    return Log(sensors, readings, clock=times.clock)


def reading(value: object, times: TimeReader, k: int, sensor: str) -> Scalar:
    """Return a time in the model's unit, or ⊤ for a gap."""

    def place() -> str:
        return f"The log, event {k} of {sensor}"

    if isinstance(value, datetime.date | datetime.time | np.datetime64):
        value = stamp_text(value)
    if value is None or (isinstance(value, str) and not (value := value.strip())):
        return TOP
    try:
        if isinstance(value, float) and value != value:
            raise ScalarError("NaN is no time. Write None for a gap, or pass a data frame.")
        if isinstance(value, str) and (time := times.stamp(value, sensor, place)) is not None:
            return time
        if (time := times.number(*duration(value))) is TOP:
            raise ScalarError("a reading cannot be +∞. Write None for a gap.")
    except ScalarError as error:
        raise ScalarError(f"{place()}: {error}") from None
    return time


def duration(value: object) -> tuple[Scalar, str | None]:
    """Read a number, a text such as "500 ms", or a timedelta. Return its unit too, if any."""
    if isinstance(value, str):
        text, unit = without_unit(value.strip())
        return scalar(text), unit
    if isinstance(value, np.timedelta64) and not np.isnat(value):
        return whole(mpq(int(value.astype("timedelta64[ns]").astype(np.int64)), 10**9)), "s"
    if isinstance(value, datetime.timedelta):
        micro = (value.days * 86_400 + value.seconds) * 10**6 + value.microseconds
        return whole(mpq(1000 * micro + getattr(value, "nanoseconds", 0), 10**9)), "s"
    return scalar(value), None


def stamp_text(value: "datetime.date | datetime.time | np.datetime64") -> str:
    """Write a date or a time of Python, NumPy or pandas, without trailing zeros; "" for NaT."""
    if value != value:
        return ""
    head, dot, rest = str(value).partition(".")
    zone = rest.lstrip("0123456789")
    return head + (dot + rest[: len(rest) - len(zone)]).rstrip("0").rstrip(".") + zone


def gaps(events: int, sensors: int) -> Grid:
    """Return the readings of some events at which nothing was read."""
    return -kernels.epsilon(events, sensors)


def require_size(events: int, transitions: int) -> None:
    if events * max(transitions, 1) > MAX_TIMES:
        raise LimitError(
            f"{counted(events, 'event')} of {counted(transitions, 'transition')} are more than "
            f"the limit of {MAX_TIMES:,} firing times."
        )


def _entries(value: Any, name: str) -> list[Any]:
    if not is_sequence(value):
        raise ArgumentTypeError(f"{name} must be a list, but it is of type {type(value).__name__}.")
    return list(watched(value))


def _row(value: Any, k: int, sensors: tuple[str, ...]) -> list[Any]:
    if len(row := _entries(value, f"Row {k} of the log")) != len(sensors):
        raise ShapeError(
            f"Row {k} of the log has {counted(len(row), 'time')}, but the model has "
            f"{counted(len(sensors), 'sensor')}. A dictionary can name other transitions."
        )
    return row

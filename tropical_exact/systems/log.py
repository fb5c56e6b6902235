"""`Log`: measured firing times, from the forms in which a program holds them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..algebra.conversion import is_sequence
from ..algebra.display import counted
from ..algebra.scalars import scalar_at
from ..errors import ArgumentTypeError, LimitError, ScalarError, ShapeError
from ..kernels import TOP, Array, Grid, Scalar
from ..kernels.watch import watched

#: The most firing times (events times transitions) in an estimate.
MAX_TIMES = 100_000_000


class Log(NamedTuple):
    """A column of `readings` for each sensor and a row for each event from 0; ⊤ marks a gap.

    A log from a file has its path, and the line of each event.
    """

    sensors: tuple[str, ...]
    readings: Grid
    path: str = ""
    lines: Sequence[int] | Array = ()


def as_log(value: Any, sensors: tuple[str, ...]) -> Log:
    """Read a mapping from names to columns, or rows with an entry for each of the sensors."""
    if isinstance(value, Log):
        return value
    if hasattr(value, "items"):
        columns = {
            name: _entries(times, f"The log of {name!r}")
            for name, times in watched(value.items(), cost=16)
        }
        sensors = tuple(columns)
        for name, column in watched(columns.items()):
            if len(column) != len(columns[sensors[0]]):
                raise ShapeError(
                    f"The log has {counted(len(column), 'time')} for {name!r}, but "
                    f"{len(columns[sensors[0]]):,} for {sensors[0]!r}. Write None for a gap."
                )
        value = zip(*columns.values(), strict=True)
    entries, events = [], 0
    for events, row in enumerate(
        watched(_entries(value, "The log"), "events", 4 * len(sensors)), 1
    ):
        if len(row := _entries(row, f"Row {events - 1} of the log")) != len(sensors):
            raise ShapeError(
                f"Row {events - 1} of the log has {counted(len(row), 'time')}, but the model has "
                f"{counted(len(sensors), 'sensor')}. A dictionary can name other transitions."
            )
        entries += [
            x if type(x) is int else _reading(x, f"The log, event {events - 1} of {name}")
            for name, x in zip(sensors, watched(row), strict=True)
        ]
    return Log(sensors, Grid.from_entries(entries, (events, len(sensors))))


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


def _reading(value: object, place: str) -> Scalar:
    if value is None or (isinstance(value, str) and not value.strip()):
        return TOP
    if (time := scalar_at(value, place)) is TOP:
        raise ScalarError(f"{place}: a reading cannot be +∞. Write None for a gap.")
    return time

"""The two layouts of a log: a column for each sensor, or a row for each firing."""

import reprlib
from collections import Counter
from collections.abc import Sequence

from ..algebra.display import counted
from ..errors import ModelError, ScalarError
from ..kernels import TOP, Scalar
from ..systems.names import listed, suggestion
from ..systems.stamps import TimeReader
from ..systems.units import time_unit, without_unit
from .log_titles import (
    SENSOR_TITLES,
    Matcher,
    columns_found,
    has_a_row_a_firing,
    is_event_title,
    key,
    matcher,
    sensor_title,
)
from .tables import Table, is_remark
from .time_columns import TimeColumns

_NOT_READINGS = {"nan", "na", "n/a", "#n/a", "null", "none", "-", ".", "nat"}


def log_table(text: str, transitions: Sequence[str]) -> Table:
    """Find the header of a log in either layout."""
    transition = matcher(transitions)
    return Table(
        text,
        lambda cell: bool(sensor_title(cell, transition)) or is_event_title(cell),
        "transitions of the model, or the columns sensor and timestamp. "
        + suggestion("", transitions).removesuffix("."),
        lambda cells: has_a_row_a_firing(cells, transition),
    )


def layout_of(table: Table, transitions: Sequence[str], times: TimeReader) -> "ByEvent | BySensor":
    transition = matcher(transitions)
    kind = BySensor if has_a_row_a_firing(table.header, transition) else ByEvent
    return kind(table, transitions, transition, times)


class _Layout:
    def __init__(self, table: Table, times: TimeReader) -> None:
        self.table, self.times, self._line = table, times, 0

    def _time(self, cell: str, line: int, name: str, unit: str | None) -> Scalar:
        """Return a cell's time in the model's unit, or ⊤ if it is empty."""
        if not cell:
            return TOP
        try:
            if not cell.replace(".", "", 1).isdigit() or cell == ".":
                self._line = line
                if (time := self.times.stamp(cell, name, self._place)) is not None:
                    return time
                text, own = without_unit(cell)
                if text.lower() in _NOT_READINGS or (
                    (value := self.table.numbers.read(text, line, name)) is TOP
                ):
                    raise ScalarError(f"{cell!r} is no time. Leave a missed reading empty.")
                return self.times.number(value, own, unit)
            return self.times.number(self.table.numbers.read(cell, line, name), None, unit)
        except ScalarError as error:
            raise ModelError(f"line {line}: {name}: {error}") from None

    def _place(self) -> str:
        return f"line {self._line}"


class ByEvent(_Layout):
    """A row for each event, a column for each sensor, and perhaps one that numbers the events.

    Attributes
    ----------
    event
        The position of that column, or None.
    columns
        For each sensor, its position and the unit in its title.
    """

    def __init__(
        self, table: Table, transitions: Sequence[str], transition: Matcher, times: TimeReader
    ) -> None:
        super().__init__(table, times)
        self.event: int | None = None
        self.columns: dict[str, tuple[int, str | None]] = {}
        for c, cell in enumerate(table.header):
            name, words = sensor_title(cell, transition) or (None, "")
            if is_event_title(cell) and cell not in transitions and self.event is None:
                self.event = c
            elif name in self.columns:
                raise ModelError(f"line {table.line}: the column {name!r} comes twice.")
            elif name is not None:
                place = f"line {table.line}: column {c + 1}"
                self.columns[name] = c, time_unit(words, place) if words else None
            elif not is_remark(cell):
                _refuse_half_a_header(table, transition)
                raise ModelError(
                    f"line {table.line}: column {c + 1}: there is no transition "
                    f"{reprlib.repr(cell)}. {suggestion(cell, transitions)} To have a column "
                    "ignored, start its title with #."
                )
        self._needed = 1 + max([self.event or 0, *(c for c, _ in self.columns.values())])

    def fitted(self, line: int, cells: list[str]) -> list[str]:
        if len(cells) == len(self.table.header):
            return cells
        return self.table.fitted(line, cells, self._needed)

    def number(self, line: int, cells: list[str], least: int) -> int:
        """Return the event of a row, which is `least` unless the row says otherwise."""
        if self.event is None:
            return least
        if (k := self.table.numbers.count(cells[self.event], line, "the event")) < least:
            raise ModelError(
                f"line {line}: event {k} comes after event {least - 1}; the numbers must increase."
            )
        return k

    def readings(self, line: int, cells: list[str]) -> list[Scalar]:
        return [self._time(cells[c], line, name, unit) for name, (c, unit) in self.columns.items()]


class BySensor(_Layout):
    """A row for each firing, with its sensor and its time. Other columns are ignored.

    Attributes
    ----------
    strangers
        For each name that the model lacks, its first line and its number of rows.
    """

    def __init__(
        self, table: Table, transitions: Sequence[str], transition: Matcher, times: TimeReader
    ) -> None:
        super().__init__(table, times)
        self._transition, self._transitions, self._names = transition, transitions, dict[str, str]()
        self.strangers: dict[str, list[int]] = {}
        keys = [key(title) for title in table.header]
        sensors = [keys.index(title) for title in SENSOR_TITLES if title in keys]
        if keys.count(keys[sensors[0]]) > 1:
            title = table.header[sensors[0]]
            raise ModelError(f"line {table.line}: the column {title!r} comes twice.")
        #: The columns that may hold the sensors. The first to name a transition is the one.
        self._sensors = sensors[:1] if keys[sensors[0]] == "sensor" else sensors
        self._times = TimeColumns(table.header, table.line, times.doubt)
        self._needed = 1 + max(self._sensors[0], *self._times.used)
        #: A column that numbers the events is not read. It is only compared with the rows' count.
        self._event, self._counts = keys.index("k") if "k" in keys else None, Counter[str]()

    def sensor(self, line: int, cells: list[str]) -> str | None:
        """Return the transition of a row, or None if the row is no firing of the model."""
        if not any(cells) or cells == self.table.header:
            return None
        name = self._named(cells)
        if cells[0][:2] in ("#", "# "):
            if name and len(cells) == len(self.table.header) and 0 not in self._times.used:
                self.times.doubt(
                    f"line {line}: this row and others like it are taken for comments, since they "
                    "start with '# '. If they are firings, remove the #.",
                    "comment",
                )
            return None
        if name is None:
            cell = self.table.fitted(line, cells, self._needed)[self._sensors[0]]
            if not cell:
                title = self.table.header[self._sensors[0]]
                raise ModelError(f"line {line}: the cell under {title!r} is empty.")
            self.strangers.setdefault(cell, [line, 0])[1] += 1
        return name

    def reading(self, line: int, cells: list[str], name: str) -> Scalar:
        if len(cells) != len(self.table.header):
            cells = self.table.fitted(line, cells, self._needed)
        if self._event is not None:
            self._counts[name] += 1
            if cells[self._event] != str(self._counts[name]):
                self._event = None
                self.times.doubt(
                    f"line {line}: the column k is ignored. This row is taken as firing "
                    f"{self._counts[name]} of {name}, since a sensor's rows are counted."
                )
        return self._time(self._times.text(line, cells), line, name, self._times.unit)

    def _named(self, cells: list[str]) -> str | None:
        for c in self._sensors:
            cell = cells[c] if c < len(cells) else ""
            if name := self._names.get(cell):
                return name
            if name := self._transition(cell):
                self._sensors, self._names[cell] = [c], name
                return name
        return None

    def strangers_text(self) -> str:
        rows = [
            f"{reprlib.repr(name)} ({counted(count, 'row')}, from line {line})"
            for name, (line, count) in self.strangers.items()
        ]
        return (
            f"{listed(rows, most=12)}. {suggestion(next(iter(self.strangers)), self._transitions)}"
        )


def _refuse_half_a_header(table: Table, transition: Matcher) -> None:
    """If a title is unknown, a row of firings passes for the header. Point to the true one."""
    for line, cells in table.above:
        sensors, times = columns_found(cells, transition)
        if len(cells) >= len(table.header) and sensors != times:
            what, title = ("times", "timestamp") if sensors else ("sensors", "sensor")
            raise ModelError(
                f"line {line}: if this is the header, it has no known title for the column of "
                f"{what}. Title that column {title!r}."
            )

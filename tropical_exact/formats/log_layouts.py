"""The two layouts of a log: a column for each sensor, or a row for each firing."""

import reprlib
from collections import Counter
from collections.abc import Collection, Sequence

from ..algebra.display import counted
from ..errors import ModelError, ScalarError
from ..kernels import TOP, Scalar
from ..systems.names import listed, suggestion
from ..systems.option_text import option_text
from ..systems.stamps import TimeReader
from ..systems.units import time_unit, without_unit
from .cut_rows import is_cut
from .log_choices import SENSOR_COLUMN, RowFilter, quoted
from .log_header import NAME_THE_COLUMNS, HeaderFinder, is_time
from .log_titles import SENSOR_TITLES, is_event_title, key, sensor_title
from .paired_rows import PairedRows
from .rival_times import RivalTimes
from .tables import Table, is_remark, row_of
from .time_columns import TimeColumns

_NOT_READINGS = {"nan", "na", "n/a", "#n/a", "null", "none", "-", ".", "nat"}


def layout_of(table: Table, finder: HeaderFinder, times: TimeReader) -> "ByEvent | BySensor":
    kind = BySensor if finder.has_a_row_a_firing(table.header) else ByEvent
    return kind(table, finder, times)


class _Layout:
    def __init__(self, table: Table, finder: HeaderFinder, times: TimeReader) -> None:
        self.table, self.times, self._line = table, times, 0
        self.filter = RowFilter(table, finder.choices.where, times.doubt)
        self._time_columns: Collection[int] = ()
        self.columns_read = set(self.filter.wanted)

    def finish(self, last_lines: Sequence[str], line: int) -> None:
        """Judge what only the end of a log shows. The `last_lines` end with that of this number."""
        try:
            *rows, last = (row_of(text, self.table.delimiter, line) for text in last_lines or [""])
        except ModelError:  # a cell of several lines
            return
        if (c := len(last) - 1) in self._time_columns and last[c] and last[0][:1] != "#":
            earlier = [cells[c] for cells in rows if len(cells) > c and is_time(cells[c])]
            if is_cut(last[c], earlier, last_lines[-1].endswith("\n")):
                self.times.doubt(
                    f"line {line}: the last line seems to be cut off: it ends in {last[c]!r}, but "
                    f"the times before it are like {earlier[-1]!r}. It is read as it stands. If "
                    "it is not whole, remove it."
                )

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

    def __init__(self, table: Table, finder: HeaderFinder, times: TimeReader) -> None:
        super().__init__(table, finder, times)
        transitions, transition = finder.transitions, finder.transition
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
            elif not is_remark(cell) and c not in self.filter.wanted:
                other = f" The titles found are {quoted(table.header)}. {NAME_THE_COLUMNS}"
                other = "" if finder.names_a_sensor(table.header) else other
                raise ModelError(
                    f"line {table.line}: column {c + 1}: there is no transition "
                    f"{reprlib.repr(cell)}. {suggestion(cell, transitions)} To have a column "
                    f"ignored, start its title with #.{other}"
                )
        self._time_columns = [c for c, _ in self.columns.values()]
        self._needed = 1 + max([self.event or 0, *self._time_columns])
        self.columns_read.update(self._time_columns, () if self.event is None else [self.event])

    @property
    def counts_empty_rows(self) -> bool:
        """Whether an empty row may be an event at which nothing was read."""
        return self.event is None and not self.filter.wanted

    def keeps(self, line: int, cells: list[str]) -> bool:
        return not self.filter.wanted or self.filter.keeps(line, cells)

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

    def __init__(self, table: Table, finder: HeaderFinder, times: TimeReader) -> None:
        super().__init__(table, finder, times)
        times.expect_firings()
        self._transition, self._transitions = finder.transition, finder.transitions
        self._names, self.strangers = dict[str, str](), dict[str, list[int]]()
        time, sensor = finder.choices.columns(table.header, table.line)
        keys = ["" if c == time else key(title) for c, title in enumerate(table.header)]
        #: The columns that may hold the sensors. The first to name a transition is the one.
        self._sensors = _sensor_columns(table, keys) if sensor is None else [sensor]
        self._times = TimeColumns(table.header, table.line, times.doubt, time, sensor)
        used = self._times.used
        self._time_columns = used[:1]
        self.columns_read.update(self._sensors, used)
        self._needed = 1 + max(self._sensors[0], *used)
        self._rivals = RivalTimes(table.header, used, times, named=time is not None)
        settled = used if self._sensors[1:] else [*used, *self._sensors]
        self._pairs = PairedRows(table.header, settled, times.doubt)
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
        if self.filter.wanted and not self.filter.keeps(line, cells):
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
        text = self._times.text(line, cells)
        time = self._time(text, line, name, self._times.unit)
        if self._rivals.rivals:
            self._rivals.compare(line, cells, text, time)
        if self._pairs.suspects:
            self._pairs.take(name, cells, time)
        return time

    def finish(self, last_lines: Sequence[str], line: int) -> None:
        self._rivals.finish()
        self._pairs.finish()
        super().finish(last_lines, line)

    def _named(self, cells: list[str]) -> str | None:
        for c in self._sensors:
            cell = cells[c] if c < len(cells) else ""
            if name := self._names.get(cell):
                return name
            if name := self._transition(cell):
                self._doubt_other_sensors(cells, c, name)
                self._sensors, self._names[cell] = [c], name
                return name
        return None

    def _doubt_other_sensors(self, cells: list[str], chosen: int, name: str) -> None:
        header = self.table.header
        for c in self._sensors:
            if c < len(cells) and self._transition(cells[c]) not in (None, name):
                self.times.doubt(
                    f"the sensors are read from the column {header[chosen]!r}, but {header[c]!r} "
                    "names transitions too. Say which is meant, as in "
                    f"{option_text('sensor_column', header[chosen])}."
                )

    def no_sensor_text(self) -> str:
        """Say why nothing was read, if all rows name strangers."""
        return (
            f"no row names a transition of the model: {self.strangers_text()} If the sensors are "
            f"not under {self.table.header[self._sensors[0]]!r}, give {SENSOR_COLUMN}. The titles "
            f"found are {quoted(self.table.header)}."
        )

    def strangers_text(self) -> str:
        rows = [
            f"{reprlib.repr(name)} ({counted(count, 'row')}, from line {line})"
            for name, (line, count) in self.strangers.items()
        ]
        return (
            f"{listed(rows, most=12)}. {suggestion(next(iter(self.strangers)), self._transitions)}"
        )


def _sensor_columns(table: Table, keys: list[str]) -> list[int]:
    """Return the columns whose titles are those of sensors, from the most telling."""
    found = [keys.index(title) for title in SENSOR_TITLES if title in keys]
    first, *others = (table.header[c] for c, k in enumerate(keys) if k == keys[found[0]])
    if others:
        choice = "" if first in others else f" Choose one with {SENSOR_COLUMN}."
        raise ModelError(f"line {table.line}: the column {first!r} comes twice.{choice}")
    return found[:1] if keys[found[0]] == "sensor" else found

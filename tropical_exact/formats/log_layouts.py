"""The two layouts of a log: a column for each sensor, or a row for each firing."""

import re
import reprlib
from collections import Counter
from collections.abc import Callable, Sequence

from ..algebra.display import counted
from ..errors import ModelError, ScalarError
from ..kernels import TOP, Scalar
from ..systems.names import listed, suggestion
from ..systems.stamps import TimeReader
from ..systems.units import time_unit, unit_named, without_unit
from .files import normalized
from .tables import Table, from_text, is_remark

_EVENT_TITLES = ("k", "event", "step")
#: From the most telling. Titles are compared without case, spaces or punctuation.
_SENSOR_TITLES = tuple(
    stem + ending
    for stem in (
        *("sensor", "transition", "tag", "signal", "channel", "point", "station", "machine"),
        *("device", "equipment", "activity", "concept", "source", "resource", "event", ""),
    )
    for ending in ("", "name", "id")
    if stem or ending
)
_STAMP_TITLES = (
    *("timestamp", "datetime", "dateandtime", "timetimestamp", "eventtimestamp", "eventtime"),
    *("sourcetimestamp", "epoch", "epochtime", "unixtime", "unixtimestamp", "ts", "stamp"),
    *("occurredat", "firedat", "loggedat", "recordedat", "createdat"),
)
_TIME_TITLES = (*_STAMP_TITLES, "time", "timeofday", "t", "when", "date")
_BRACKETED = re.compile(r"(.*?)\s*[\[(]\s*([^\[\]()]*?)\s*[\])]")
_SUFFIXED = re.compile(r"(.+?)(?: in |[ _/]+)(\w+)")
_NOT_READINGS = {"nan", "na", "n/a", "#n/a", "null", "none", "-", ".", "nat"}

Matcher = Callable[[str], str | None]


def log_table(text: str, transitions: Sequence[str]) -> Table:
    """Find the header of a log in either layout."""
    transition = _matcher(transitions)
    return Table(
        text,
        lambda cell: bool(_sensor_title(cell, transition)) or _is_event_title(cell),
        "transitions of the model, or the columns sensor and timestamp. "
        + suggestion("", transitions).removesuffix("."),
        lambda cells: has_a_row_a_firing(cells, transition),
    )


def layout_of(table: Table, transitions: Sequence[str], times: TimeReader) -> "ByEvent | BySensor":
    transition = _matcher(transitions)
    kind = BySensor if has_a_row_a_firing(table.header, transition) else ByEvent
    return kind(table, transitions, transition, times)


def has_a_row_a_firing(header: Sequence[str], transition: Matcher) -> bool:
    keys = {_key(cell)[0] for cell in header if not transition(cell)}
    return not (keys.isdisjoint(_SENSOR_TITLES) or keys.isdisjoint(_TIME_TITLES))


def lacks_only_times(header: Sequence[str], transitions: Sequence[str]) -> bool:
    """Tell whether a table would have a row for each firing if it had a column of times."""
    transition = _matcher(transitions)
    by_event = any(_sensor_title(cell, transition) for cell in header)
    return not (by_event or has_a_row_a_firing(header, transition))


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
            name, words = _sensor_title(cell, transition) or (None, "")
            if _is_event_title(cell) and cell not in transitions and self.event is None:
                self.event = c
            elif name in self.columns:
                raise ModelError(f"line {table.line}: the column {name!r} comes twice.")
            elif name is not None:
                place = f"line {table.line}: column {c + 1}"
                self.columns[name] = c, time_unit(words, place) if words else None
            elif not is_remark(cell):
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
        keys = [_key(cell) for cell in table.header]
        titles = [key for key, _ in keys]
        sensors = [titles.index(title) for title in _SENSOR_TITLES if title in titles]
        #: The columns that may hold the sensors. The first to name a transition is the one.
        self._sensors = sensors[:1] if titles[sensors[0]] == "sensor" else sensors
        title = next(title for title in _TIME_TITLES if title in titles)
        self._column = titles.index(title)
        for repeated in {title, titles[sensors[0]]}:
            if titles.count(repeated) > 1:
                cell = table.header[titles.index(repeated)]
                raise ModelError(f"line {table.line}: the column {cell!r} comes twice.")
        apart = title != "date" and "date" in titles
        self._date = titles.index("date") if apart else None
        words = keys[self._column][1]
        place = f"line {table.line}: column {self._column + 1}"
        self._unit = time_unit(words, place) if words else "s" if _counts_from_1970(title) else None
        self._needed = 1 + max(self._column, self._date or 0, self._sensors[0])

    def sensor(self, line: int, cells: list[str]) -> str | None:
        """Return the transition of a row, or None if there is none. Short rows are filled up."""
        if not any(cells) or cells[0][:2] in ("#", "# ") or cells == self.table.header:
            return None
        if len(cells) != len(self.table.header):
            cells[:] = self.table.fitted(line, cells, self._needed)
        if len(self._sensors) > 1:
            naming = [c for c in self._sensors if self._transition(cells[c])]
            self._sensors = naming[:1] or self._sensors
        cell = cells[self._sensors[0]]
        if (name := self._names.get(cell)) is not None:
            return name
        if not cell:
            title = self.table.header[self._sensors[0]]
            raise ModelError(f"line {line}: the cell under {title!r} is empty.")
        if (name := self._transition(cell)) is None:
            self.strangers.setdefault(cell, [line, 0])[1] += 1
            return None
        return self._names.setdefault(cell, name)

    def reading(self, line: int, cells: list[str], name: str) -> Scalar:
        cell = cells[self._column]
        if self._date is not None and re.match(r"\d\d?:", cell):
            day = cells[self._date].removesuffix(" 00:00:00")  # as a workbook holds a date
            cell = f"{day} {cell}".strip()
        return self._time(cell, line, name, self._unit)

    def strangers_text(self) -> str:
        rows = [
            f"{reprlib.repr(name)} ({counted(count, 'row')}, from line {line})"
            for name, (line, count) in self.strangers.items()
        ]
        return (
            f"{listed(rows, most=12)}. {suggestion(next(iter(self.strangers)), self._transitions)}"
        )


def _counts_from_1970(title: str) -> bool:
    return title.startswith(("epoch", "unix"))


def _matcher(transitions: Sequence[str]) -> Matcher:
    """Return a function that finds a title's transition, in any letter case if only one fits."""
    folded = [normalized(name).strip().casefold() for name in transitions]
    uses, exact = Counter(folded), {name: name for name in transitions}
    loose = {key: name for key, name in zip(folded, transitions, strict=True) if uses[key] == 1}

    def match(cell: str) -> str | None:
        return exact.get(from_text(cell)) or loose.get(from_text(cell).strip().casefold())

    return match


def _sensor_title(cell: str, transition: Matcher) -> tuple[str, str] | None:
    """Return the transition of a title such as "mill [s]", and the words for its unit."""
    if name := transition(cell):
        return name, ""
    stem, words = _unit_in(cell)
    return (name, words) if stem != cell and (name := transition(stem)) else None


def _unit_in(title: str) -> tuple[str, str]:
    """Split off what stands in brackets, or a unit at the end. "UTC" and the like are no unit."""
    if len(title) > 200:
        return title, ""
    if found := _BRACKETED.fullmatch(title):
        describes = re.fullmatch(r"utc|gmt|local( time)?|iso.*|.*hh?:mm.*", found[2].casefold())
        return found[1], "" if describes else found[2]
    found = _SUFFIXED.fullmatch(title)
    if found and (unit_named(found[2]) or found[2].casefold() in ("utc", "local")):
        return found[1], found[2] if unit_named(found[2]) else ""
    return title, ""


def _key(title: str) -> tuple[str, str]:
    stem, words = _unit_in(title)
    return "" if title.startswith("#") else re.sub(r"[\W_]", "", stem.casefold()), words


def _is_event_title(cell: str) -> bool:
    return cell.casefold().rstrip("'") in _EVENT_TITLES

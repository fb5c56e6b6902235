"""What the user says of a log's table: which columns to read, and which rows."""

import re
import reprlib
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence

from ..algebra.conversion import is_sequence
from ..errors import ArgumentError, ArgumentTypeError, ModelError
from ..systems.names import listed
from .cells import cell_text
from .files import normalized
from .tables import Table, from_text

TIME_COLUMN, SENSOR_COLUMN = "time_column (--time-column)", "sensor_column (--sensor-column)"

_WHOLE_NUMBER = re.compile(r"(-?\d+)(?:[.,]0+)?(?:[eE]\+?0+)?")
_MISSING = re.compile(r"nan|n/a|null|#[a-z/0]+[!?]?")
#: The most values of a column that a message lists.
_MOST_VALUES = 12


class Choices:
    """The options `time_column`, `sensor_column` and `where`, checked as far as needs no table."""

    def __init__(self, time: object = None, sensor: object = None, where: object = None) -> None:
        self.time = None if time is None else _title(time, "time_column")
        self.sensor = None if sensor is None else _title(sensor, "sensor_column")
        if self.time is not None and self.time == self.sensor:
            raise ArgumentError(f"{TIME_COLUMN} and {SENSOR_COLUMN} are both {self.time!r}.")
        where = {} if where is None else where
        if not isinstance(where, Mapping):
            raise ArgumentTypeError(
                f'where must map titles to values, as in {{"state": "on"}}, not {where!r}.'
            )
        self.where: dict[str, str] = {}
        for title, value in where.items():
            if is_sequence(value) or isinstance(value, Mapping) or callable(value):
                raise ArgumentTypeError(
                    f"where takes one value for {title!r}, not a {type(value).__name__}."
                )
            self.where[_title(title, "A title in where")] = normalized(cell_text(value)).strip()

    def __bool__(self) -> bool:
        return self.name_a_column or bool(self.where)

    @property
    def name_a_column(self) -> bool:
        """Whether the log is said to have a row for each firing."""
        return self.time is not None or self.sensor is not None

    def columns(self, header: Sequence[str], line: int) -> tuple[int | None, int | None]:
        """Return the positions of the column of times and of that of sensors, if they are named."""
        time, sensor = (
            None if title is None else column_titled(title, header, line, option)
            for title, option in [(self.time, TIME_COLUMN), (self.sensor, SENSOR_COLUMN)]
        )
        return time, sensor


class RowFilter:
    """Keeps the rows that `where` asks for.

    Attributes
    ----------
    wanted
        For each column that is looked at, by its position, the value that it must hold.
    kept, dropped
        The numbers of rows so far.
    """

    def __init__(
        self, table: Table, where: Mapping[str, str], doubt: Callable[[str, str], None]
    ) -> None:
        self._table, self._doubt, self.kept, self.dropped = table, doubt, 0, 0
        self.wanted: dict[int, str] = {}
        for title, value in where.items():
            c = column_titled(title, table.header, table.line, "where (--where)")
            if self.wanted.setdefault(c, value) != value:
                raise ModelError(f"where (--where) has two values for {table.header[c]!r}.")
        self._values = [(c, plain_value(value)) for c, value in self.wanted.items()]
        self._needed = 1 + max(self.wanted, default=0)
        self._found: dict[int, dict[str, None]] = {c: {} for c in self.wanted}

    def keeps(self, line: int, cells: list[str]) -> bool:
        if len(cells) != len(self._table.header):
            cells = self._table.fitted(line, cells, self._needed)
        other = [c for c, value in self._values if plain_value(cells[c]) != value]
        if not other:
            self.kept += 1
            return True
        self.dropped += 1
        if all(self._is_missing(cells[c], self.wanted[c]) for c in other):
            self._doubt(
                f"line {line}: where (--where) leaves out this row and others like it, which have "
                f"no value under {self._table.header[other[0]]!r}. They may be firings.",
                "where",
            )
        for c, values in self._found.items():
            if not self.kept and len(values) <= _MOST_VALUES:
                values[cells[c]] = None
        return False

    @staticmethod
    def _is_missing(cell: str, wanted: str) -> bool:
        """An empty cell may be a value among words, but not among numbers."""
        return bool(_MISSING.fullmatch(cell.casefold())) if cell else wanted.isdigit()

    def fault(self) -> str:
        """If every row so far was dropped, say so, and what the rows hold."""
        if self.kept or not self.dropped:
            return ""
        header = self._table.header
        asked = " and ".join(f"{value!r} under {header[c]!r}" for c, value in self.wanted.items())
        found = (
            f"The column {header[c]!r} holds {quoted(list(values)[:_MOST_VALUES])}"
            + (" and more." if len(values) > _MOST_VALUES else ".")
            for c, values in self._found.items()
        )
        return f"where (--where) keeps no row: none has {asked}. {' '.join(found)}"


def plain_value(cell: str) -> str:
    """Return a cell as it is compared: in lower case, and with 1.0 as 1."""
    cell = cell if cell.isascii() else unicodedata.normalize("NFKC", cell)
    whole = cell.endswith("0") and _WHOLE_NUMBER.fullmatch(cell)
    return whole[1] if whole else from_text(cell).casefold()


def columns_titled(title: str, header: Sequence[str]) -> list[int]:
    """Return the positions of a title; in another letter case, if it is not there as it is."""
    cells = [from_text(cell).strip() for cell in header]
    exact = [c for c, cell in enumerate(cells) if cell == title]
    return exact or [c for c, cell in enumerate(cells) if cell.casefold() == title.casefold()]


def column_titled(title: str, header: Sequence[str], line: int, option: str) -> int:
    if not (found := columns_titled(title, header)):
        raise ModelError(
            f"line {line}: {option}: there is no column {reprlib.repr(title)}. The titles found "
            f"are {quoted(header)}."
        )
    if found[1:]:
        raise ModelError(f"line {line}: {option}: the column {title!r} comes twice.")
    return found[0]


def quoted(cells: Collection[str]) -> str:
    return listed([repr(cell if len(cell) <= 60 else f"{cell[:60]}…") for cell in cells])


def _title(title: object, option: str) -> str:
    if not isinstance(title, str):
        raise ArgumentTypeError(f"{option} must be the title of a column, as text, not {title!r}.")
    if not title.strip():
        raise ArgumentError(f"{option} must be the title of a column, but it is empty.")
    return normalized(cell_text(title)).strip()

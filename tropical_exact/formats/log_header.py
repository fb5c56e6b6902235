"""Finding the header of a log, and saying what is amiss if there is none to be read."""

import re
from collections.abc import Sequence

from ..errors import ModelError
from ..systems.dates import DATE
from ..systems.names import suggestion
from ..systems.units import without_unit
from .log_choices import SENSOR_COLUMN, TIME_COLUMN, Choices, columns_titled, quoted
from .log_titles import columns_found, is_event_title, matcher, sensor_title
from .tables import HEADER_LINES, Table, is_remark, splittings, trimmed

NAME_THE_COLUMNS = (
    f"If each row is one firing, name its columns with {TIME_COLUMN} and {SENSOR_COLUMN}."
)

_NUMBER = re.compile(r"[-+−]?\d[\d.,/]{0,40}")
_STAMP = re.compile(
    r"((.{0,30}[ T_-])?\d+:\d\d|\d{8}T\d{4})[\d:.,]*( ?[ap]\.?m\.?)?[ A-Z.]*([-+][\d:]+)?"
)


class NoHeaderError(ModelError):
    """A log has rows, but no titles above them."""


class HeaderFinder:
    """Knows the titles that a log of some transitions may have."""

    def __init__(self, transitions: Sequence[str], choices: Choices) -> None:
        self.transitions, self.choices = transitions, choices
        self.transition = matcher(transitions)

    def table(self, text: str) -> Table:
        """Find the header of a log in either layout."""
        wanted = suggestion("", self.transitions).removesuffix(".")
        wanted = f"transitions of the model, or the columns sensor and timestamp. {wanted}"
        spaced = self.choices.time is not None and self.choices.sensor is not None
        try:
            table = Table(text, self._is_title, wanted, self.has_a_row_a_firing, spaced)
        except ModelError as error:
            raise self._fault(text) or error from None
        if self.has_a_row_a_firing(table.header):
            return table
        # If a title is unknown, a row of firings passes for the header.
        strange = [c for c in table.header if not self._is_title(c) and not is_remark(c)]
        if self.choices.name_a_column or any(map(is_time, strange)):
            fault = self._fault(text)
            if fault or self.choices.name_a_column:
                raise fault or self._unknown_titles(table.line, table.header)
        return table

    def has_a_row_a_firing(self, cells: Sequence[str]) -> bool:
        return len(cells) > 1 and all(self._columns_found(cells))

    def lacks_only_times(self, titles: Sequence[str]) -> bool:
        """Tell whether a table would have a row for each firing if it had a column of times."""
        by_event = not self.choices.sensor and self.names_a_sensor(titles)
        return not by_event and self._columns_found(titles) == (True, False)

    def names_a_sensor(self, titles: Sequence[str]) -> bool:
        return any(sensor_title(cell, self.transition) for cell in titles)

    def is_reading(self, cells: Sequence[str]) -> bool:
        """Tell whether a row is plainly one of a log: a sensor with a time, or only times."""
        times = [cell for cell in cells if is_time(cell) and not self.transition(cell)]
        if len(times) == len(cells) - cells.count(""):
            return len(cells) > 1 and bool(times)
        return bool(times) and any(map(self.transition, cells))

    def _is_title(self, cell: str) -> bool:
        filtered = any(columns_titled(title, [cell]) for title in self.choices.where)
        return filtered or bool(sensor_title(cell, self.transition)) or is_event_title(cell)

    def _columns_found(self, cells: Sequence[str]) -> tuple[bool, bool]:
        """Tell whether there is a column of sensors, and one of times: as named, or else known."""
        if not self.choices.name_a_column:
            return columns_found(cells, self.transition)
        sensor, time = (
            columns_titled(title, cells) if title else None
            for title in (self.choices.sensor, self.choices.time)
        )
        others = [cell for c, cell in enumerate(cells) if c not in (sensor or time or ())]
        sensors, times = columns_found(others, self.transition)
        return bool(sensors if sensor is None else sensor), bool(times if time is None else time)

    def _fault(self, text: str) -> ModelError | None:
        """Look for the first row of data, and take the titles from the line above it."""
        lines = enumerate(text.split("\n", HEADER_LINES)[:HEADER_LINES], 1)
        rows = [(k, splittings(line)) for k, line in lines if line.strip(" \t,;|")]
        rows = [(k, ways) for k, ways in rows if ways[" "][:1] != ["#"]]
        if any(self.has_a_row_a_firing(ways[likely_delimiter(ways)]) for _, ways in rows):
            return None  # the fault is not in the titles
        for is_data in self.is_reading, lambda cells: any(map(is_time, cells)):
            for position, (line, ways) in enumerate(rows):
                delimiter = likely_delimiter(ways)
                if not is_data(cells := ways[delimiter]):
                    continue
                for k, above in reversed(rows[:position]):
                    titles = trimmed(above[delimiter])
                    if not any(is_time(t) and not self.transition(t) for t in titles):
                        if self.names_a_sensor(titles) and not self.choices.name_a_column:
                            return None
                        if 2 * len(titles) > len(trimmed(cells)):
                            return self._unknown_titles(k, titles)
                        break
                return NoHeaderError(
                    f"line {line}: there is no header above this row. The log must start with "
                    "one, which names transitions of the model or is like sensor,timestamp."
                )
        if rows and self.choices.name_a_column:
            line, ways = rows[0]
            return self._unknown_titles(line, trimmed(ways[likely_delimiter(ways)]))
        return None

    def _unknown_titles(self, line: int, titles: list[str]) -> ModelError:
        self.choices.columns(titles, line)
        found = f"The titles found are {quoted(titles)}."
        sensors, times = self._columns_found(titles)
        if self.names_a_sensor(titles):
            cause = (
                f"{TIME_COLUMN} and {SENSOR_COLUMN} are for a log with a row for each firing, but "
                f"this one has a column for each sensor. {found}"
            )
        elif sensors != times:
            what, title = ("times", "timestamp") if sensors else ("sensors", "sensor")
            cause = (
                f"the header has no known title for the column of {what}. {found} Title that "
                f"column {title!r}, or name the columns with {TIME_COLUMN} and {SENSOR_COLUMN}."
            )
        else:
            cause = (
                f"there is no header with known titles. {found} {NAME_THE_COLUMNS} Otherwise the "
                f"titles must be transitions. {suggestion(''.join(titles[-1:]), self.transitions)}"
            )
        return ModelError(f"line {line}: {cause}")


def is_stamp(cell: str) -> bool:
    return len(cell) < 80 and bool(_STAMP.fullmatch(cell) or DATE.fullmatch(cell))


def is_time(cell: str) -> bool:
    """Tell whether a cell looks like a time of any kind."""
    return is_stamp(cell) or (len(cell) < 80 and bool(_NUMBER.fullmatch(without_unit(cell)[0])))


def likely_delimiter(ways: dict[str, list[str]]) -> str:
    """Choose among the `splittings` of a row of data. A comma or a space may be inside a time."""
    if delimiter := next((d for d in "\t;|," if len(ways[d]) > 1), None):
        return delimiter
    return "\t" if any(map(is_time, ways["\t"])) and not ways["\t"][0][0].isalpha() else " "

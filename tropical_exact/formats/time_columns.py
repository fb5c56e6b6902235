"""The time of a firing, which an export may spread over several columns."""

import re
from collections.abc import Callable, Collection, Sequence

from ..errors import ModelError
from ..systems.dates import DATE
from ..systems.option_text import option_text
from ..systems.units import time_unit, unit_named
from .log_choices import TIME_COLUMN
from .log_titles import QUALIFIED_TIME, TIME_TITLES, key, unit_in

_CLOCK = re.compile(r"\d\d?:\d\d")
_TIME_IN_DATE = re.compile(r"(?:T|,? +)\d\d?:.*")
_WHOLE_SECONDS = re.compile(r"(?<=:\d\d:\d\d)(?![.,:\d])")
_MILLISECONDS = ("ms", "msec", "millis", "millisecond", "milliseconds")
_IGNORE = "To have a column ignored, start its title with #."


class TimeColumns:
    """Joins a time with its date, its milliseconds, its AM or PM, or its unit.

    The time is in the column that is `named`, or else in the one whose title is the most telling.
    The column of the `sensor`, if that is named, holds no part of it.

    Attributes
    ----------
    used
        The positions of the columns that are read, from that of the time itself.
    unit
        That of the numbers, if the title tells it.
    """

    def __init__(
        self,
        header: Sequence[str],
        line: int,
        doubt: Callable[[str], None],
        named: int | None,
        sensor: int | None,
    ) -> None:
        self._header, self._doubt, self._checked = header, doubt, False
        keys = ["" if c == sensor else key(title) for c, title in enumerate(header)]
        self._time = time = _time_column(header, keys, line) if named is None else named
        self._named = named is not None
        self._counts_from_1970 = keys[time].startswith(("epoch", "unix"))
        words = unit_in(header[time])[1]
        #: Brackets in a named title may hold anything, unless the times need a unit.
        self._words, self._place = words, f"line {line}: column {time + 1}"
        self.unit = (
            time_unit(words, self._place) if words and not self._named else unit_named(words)
        )

        def column(titles: Collection[str], if_next: Collection[str] = ()) -> int | None:
            """Some titles are about the time only if they come straight after it."""
            found = (
                c
                for c, title in enumerate(keys)
                if c != time and (title in titles or (c == time + 1 and title in if_next))
            )
            return next(found, None)

        own = (
            f"{re.sub('(date)?time(stamp)?$', '', keys[time])}date"  # as "end date" has "end time"
        )
        own = "eventdate" if keys[time] in TIME_TITLES else own
        self._date = column([own]) if own in keys else column(["date"])
        self._milliseconds = column(["millitm"], _MILLISECONDS)
        self._half, self._unit = column(["ampm"]), column(["timeunit"], ["unit", "units"])
        parts = time, self._date, self._milliseconds, self._half, self._unit
        self.used = [c for c in parts if c is not None]

    def text(self, line: int, cells: list[str]) -> str:
        """Return the whole time of a row, as one cell would hold it."""
        text = cells[self._time]
        if not text or (self._checked and len(self.used) == 1):
            return text
        if self._milliseconds is not None and _WHOLE_SECONDS.search(text):
            if not re.fullmatch(r"[0-9]{1,3}", count := cells[self._milliseconds]):
                raise self._fault(line, self._milliseconds, "must hold milliseconds from 0 to 999")
            text = _WHOLE_SECONDS.sub(f".{count:0>3}", text, count=1)
        if self._half is not None:
            text = f"{text} {cells[self._half]}".strip()
        if self._unit is not None and _is_number(text) and unit_named(cells[self._unit]):
            text = f"{text} {cells[self._unit]}"
        if self._date is not None and _CLOCK.match(text):
            text = f"{_TIME_IN_DATE.sub('', cells[self._date])} {text}".strip()
        if not self._checked:
            self._check(line, cells, text)
        return text

    def _check(self, line: int, cells: list[str], text: str) -> None:
        """On the first time, make sure that no part of it is left in another column."""
        digits = len(re.split("[.,]", text)[0]) if _is_number(text) else 0
        if digits and self._words:
            self.unit = time_unit(self._words, self._place)
        if self._counts_from_1970 and digits and not self.unit:
            self.unit = (
                "s" if digits < 12 else "ms" if digits < 15 else "us" if digits < 18 else "ns"
            )
        if self._date is not None and ":" not in text and digits < 10 and not DATE.fullmatch(text):
            raise self._fault(line, self._date, "needs a time such as 08:01:08 beside it")
        day = text.removesuffix("00:00:00").rstrip("T ")
        for c, cell in enumerate(cells[: len(self._header)]):
            if c in self.used or not (title := key(self._header[c])):
                continue
            if _CLOCK.match(cell) and DATE.fullmatch(day) and ":" not in text[:-8]:
                if key(self._header[self._time]) == "date":
                    option = option_text("time_column", self._header[c])
                    cause = f"may hold the time of day. If so, title it 'time', or give {option}"
                    raise self._fault(line, c, cause)
                if self._named and day == text:
                    self._doubt(
                        f"the column {self._header[c]!r} is ignored. If it holds the time of day, "
                        f"name it with {TIME_COLUMN}, and title the column of dates 'date'."
                    )
            elif _CLOCK.match(text) and DATE.fullmatch(_TIME_IN_DATE.sub("", cell)):
                self._ignored(c, "dates", "date")
            elif digits and title in ("unit", "units") and unit_named(cell):
                self._ignored(c, "units", "time unit")
        self._checked = True

    def _ignored(self, c: int, what: str, title: str) -> None:
        self._doubt(
            f"the column {self._header[c]!r} is ignored. If it holds the {what} of the times, "
            f"title it {title!r}."
        )

    def _fault(self, line: int, c: int, cause: str) -> ModelError:
        return ModelError(f"line {line}: the column {self._header[c]!r} {cause}. {_IGNORE}")


def _time_column(header: Sequence[str], keys: list[str], line: int) -> int:
    best = next((title for title in TIME_TITLES if title in keys), None)
    found = [c for c, k in enumerate(keys) if (k == best if best else QUALIFIED_TIME.fullmatch(k))]
    first, *others = found or [c for c, title in enumerate(keys) if title == "date"]
    if others and keys[first] == keys[others[0]]:
        choice = "" if header[first] == header[others[0]] else f" Choose one with {TIME_COLUMN}."
        raise ModelError(f"line {line}: the column {header[first]!r} comes twice.{choice}")
    if others:
        raise ModelError(
            f"line {line}: both {header[first]!r} and {header[others[0]]!r} may hold the times of "
            f"the firings. Say which, as in {option_text('time_column', header[first])}."
        )
    return first


def _is_number(text: str) -> bool:
    return text.replace(".", "", 1).replace(",", "", 1).isdigit()

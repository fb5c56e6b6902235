"""The dates in a log, as standards and spreadsheets write them."""

import re
import reprlib
from datetime import date

from ..errors import ArgumentError, ScalarError
from .clock import EPOCH, MONTHS

#: The values of the option `dates`.
ORDERS = ("dmy", "mdy", "ymd")
_FIELDS = {"d": "day", "m": "month", "y": "year"}
_MONTH_NUMBERS = {
    spelling.lower(): number
    for number, name in enumerate(MONTHS, 1)
    for spelling in (name, name[:3], name[:4] if name == "September" else name)
}
_MONTH = "|".join(_MONTH_NUMBERS)
#: Three fields and the two marks between them, perhaps after the day of the week.
DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    rf"(\d{{4}}|\d\d?|{_MONTH})([-/]|\. ?| )(\d\d?|{_MONTH})([-/]|[.,] ?| )(\d{{4}}|\d\d?)",
    re.ASCII | re.IGNORECASE,
)
_EIGHT_DIGITS = re.compile(r"(\d{4})()(\d\d)()(\d\d)", re.ASCII)


class Dates:
    """Reads the dates of one log as days from 1 January 1970.

    A date such as 03/02/2026 is read in the first order of fields that every date so far allows.
    If a later date rules that order out, `revised` is set, and the log must be read again.
    """

    def __init__(self, order: str | None) -> None:
        if order is not None and order not in ORDERS:
            raise ArgumentError(
                f"dates must be one of {', '.join(map(repr, ORDERS))}: the order of day, month and "
                f"year. It is {order!r}."
            )
        self.revised, self.template = False, ""
        self._orders, self._stated = [order] if order else list(ORDERS), order is not None
        self._open = False  # whether a date has been read whose order is a matter of convention
        #: For each two orders, a date that they read differently.
        self._differences: dict[tuple[str, str], tuple[str, str]] = {}

    @property
    def either_order(self) -> bool:
        return self._open and len(self._orders) > 1

    def read(self, text: str, place: str) -> int:
        if not (found := DATE.fullmatch(text) or _EIGHT_DIGITS.fullmatch(text)):
            raise ScalarError(f"{reprlib.repr(text)} is no date. Write it like 2026-03-02.")
        fields, marks = found.group(1, 3, 5), found.group(2, 4)
        if order := self._evident_order(fields, marks):
            days = _days(fields, order)
        else:
            order, days = self._by_convention(text, fields, place)
        if days is None:
            dotted = marks[0] == "." and order == "dmy" and not self._stated
            raise ScalarError(
                f"there is no date {text}."
                + ' If the month comes first, give dates="mdy" (--dates mdy).' * dotted
            )
        self._note(fields, marks, order)
        return days

    def require_settled(self) -> None:
        """Refuse a date that two orders, both of which the log allows, read differently."""
        for (one, other), (text, place) in self._differences.items():
            if one in self._orders and other in self._orders:
                fields = DATE.fullmatch(text).group(1, 3, 5)  # type: ignore[union-attr]
                days = [date.fromordinal(EPOCH + (_days(fields, o) or 0)) for o in (one, other)]
                first, second = (f"{d.day} {MONTHS[d.month - 1]} {d.year}" for d in days)
                raise ScalarError(
                    f"{place}: the date {text} is ambiguous: it may be {first} or {second}. Say "
                    f'which with dates="{one}" or dates="{other}" (--dates {one}, --dates {other}).'
                )

    def _evident_order(self, fields: tuple[str, ...], marks: tuple[str, ...]) -> str | None:
        if fields[0].isalpha():
            return "mdy"
        if len(fields[0]) == 4:
            return "ymd"
        if fields[1].isalpha():
            return "ymd" if self._orders == ["ymd"] and len(fields[2]) < 4 else "dmy"
        return "dmy" if marks[0][0] == "." and not self._stated else None

    def _by_convention(
        self, text: str, fields: tuple[str, ...], place: str
    ) -> tuple[str, int | None]:
        readings = {order: _days(fields, order) for order in self._orders}
        possible = [order for order in self._orders if readings[order] is not None]
        if not possible:
            if any(_days(fields, order) is not None for order in ORDERS):
                source = "the option `dates` gives" if self._stated else "the earlier dates have"
                raise ScalarError(
                    f"{text} is no date in the order that {source}: "
                    f"{', '.join(map(_FIELDS.__getitem__, self._orders[0]))}."
                )
            return self._orders[0], None
        if self._open and possible[0] != self._orders[0]:
            self.revised, self.template = True, ""
        self._orders, self._open = possible, True
        for one in possible:
            for other in possible[possible.index(one) + 1 :]:
                if readings[one] != readings[other]:
                    self._differences.setdefault((one, other), (text, place))
        return possible[0], readings[possible[0]]

    def _note(self, fields: tuple[str, ...], marks: tuple[str, ...], order: str) -> None:
        """Keep the first spelling; or a later one that shows a day or a month without its 0."""
        parts = []
        for letter, field in zip(order, fields, strict=True):
            if field.isalpha():
                parts.append("{name:.3}" if len(field) <= 4 else "{name}")
            elif letter == "y":
                parts.append("{year:04}" if len(field) == 4 else "{short:02}")
            else:
                padded = min(map(len, fields)) > 1 or field[0] == "0"
                parts.append(f"{{{_FIELDS[letter]}{':02' * padded}}}")
        template = f"{parts[0]}{marks[0]}{parts[1]}{marks[1]}{parts[2]}"
        same = template.replace(":02", "") == self.template.replace(":02", "")
        if not self.template or (same and len(template) < len(self.template)):
            self.template = template


def _days(fields: tuple[str, ...], order: str) -> int | None:
    year, month, day = (fields[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4) or len(day) > 2 or not (year + day).isdigit():
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    number = int(month) if month.isdigit() else _MONTH_NUMBERS.get(month.lower(), 0)
    try:
        return date(century + int(year), number, int(day)).toordinal() - EPOCH
    except ValueError:
        return None

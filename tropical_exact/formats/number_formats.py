"""What the number format of a workbook's cell says of its number: a unit, a scale, or a date."""

import datetime
import operator
import re
import reprlib
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from gmpy2 import mpq

from ..algebra.scalars import decimal_text, scalar
from ..kernels import whole
from ..systems.units import unit_named
from .cells import cell_text

_TOKEN = re.compile(
    r'"[^"]*"?|[\\_*].?|\[[^\]]*\]?|general|standard|am/pm|a/p|e[+-]|.', re.I | re.S
)
_CONDITION = re.compile(r"\[(<>|<=|>=|<|>|=) *([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?) *\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]")
_MINUTES = re.compile(r"(?<=h)[^a-z]*m{1,2}(?!m)|(?<!m)m{1,2}[^a-z]*(?=s)")
_DIGITS = ("0", "#", "?", "general", "standard", "@")
#: Text among the digits that only groups them, as in 1 500, 1,500, 12-34 or 3/10.
_GROUPING = re.compile(r"0+([ \xa0\u202f'’/()-]+0+)*(/\d+)?|(0+,)+000")
#: After a number that is shown in thousands or millions, these say so.
_MULTIPLES = {1: ("k", "tsd", "thousand"), 2: ("m", "mn", "mio", "million")}

_DAY = 86_400_000  # in milliseconds
#: Under a format without a month or a year, fewer days than this are a duration and not a date.
_LONGEST_DURATION = 10_000


class UnclearCellError(Exception):
    """A cell can be read in two ways. The message goes on from "column 3", and has advice."""

    def __init__(self, cause: str, stored: str) -> None:
        super().__init__(cause)
        self.stored = stored


class _Section(NamedTuple):
    """The part of a format between two semicolons."""

    condition: Callable[[Decimal], bool] | None
    kind: str  # "number", "unclear", "date", "time" or "elapsed"
    words: str = ""
    thousands: int = 0


class NumberFormat:
    """A format such as `0.0 "min"` or `[h]:mm`. A workbook counts days from 1900 or 1904."""

    def __init__(self, code: str, from_1904: bool) -> None:
        self._code, self._from_1904 = code, from_1904
        sections: list[list[str]] = [[]]
        for token in _TOKEN.findall(code):
            if token == ";":
                sections.append([])
            else:
                sections[-1].append(token)
        self._sections = list(map(_section, sections[:3]))  # a fourth is for text
        self._has_conditions = any(section.condition for section in self._sections)

    def shown(self, value: int | float) -> tuple[str, str]:
        """Return the text of a cell, with all its digits, and any words that it shows beside them.

        The text has those words only if they are a unit. A date is written as in ISO 8601.
        """
        stored = cell_text(value)
        _, kind, words, thousands = self._section_for(stored)
        if kind == "unclear":
            raise UnclearCellError(
                f"holds {stored}, but its format {reprlib.repr(self._code)} shows another number. "
                "Type the number that is meant, under the format General.",
                stored,
            )
        if kind != "number":
            return self._moment(round(mpq(value) * _DAY), kind), ""
        if thousands:
            stored = decimal_text(whole(mpq(scalar(stored), 1000**thousands)))
        return f"{stored} {words}" if words and unit_named(words) else stored, words

    def _section_for(self, stored: str) -> _Section:
        first, *others = self._sections
        if not others and not self._has_conditions:
            return first
        value = Decimal(stored)
        if not self._has_conditions:
            own = others[0] if value < 0 else others[1] if value == 0 and others[1:] else first
            # A section such as "-" for zero changes the look of a number, but not its meaning.
            return first if own == _Section(None, "number") else own
        usual = [value > 0, value < 0 or len(others) == 1, True]
        for section, applies in zip(self._sections, usual, strict=False):
            if section.condition(value) if section.condition else applies:
                return section
        return _Section(None, "number")

    def _moment(self, milliseconds: int, kind: str) -> str:
        days = milliseconds // _DAY
        # A date of 1900 is what a spreadsheet shows for a time past 24:00.
        longest = _LONGEST_DURATION if kind == "time" else 1 if self._from_1904 else 367
        if kind == "elapsed" or 0 <= days < longest or (kind == "time" and days < 0):
            return duration_text(datetime.timedelta(milliseconds=int(milliseconds)))
        epoch = datetime.datetime(*((1904, 1, 1) if self._from_1904 else (1899, 12, 30)))
        return cell_text(epoch + datetime.timedelta(milliseconds=int(milliseconds)))


def duration_text(duration: datetime.timedelta) -> str:
    """Write hours, minutes and seconds, as in 30:00:01.5."""
    if duration.days < 0:
        return f"-{duration_text(-duration)}"
    clock = cell_text((datetime.datetime.min + duration).time())
    return f"{24 * duration.days + int(clock[:2]):02}{clock[2:]}"


def _section(tokens: list[str]) -> _Section:
    codes = [token.lower() for token in tokens]
    condition = next(map(_test, filter(None, map(_CONDITION.fullmatch, codes))), None)
    if any(map(_ELAPSED.fullmatch, codes)):
        return _Section(condition, "elapsed")
    bare = "".join(code for code in codes if len(code) == 1)
    if re.match("[^0#?]*[ymdhs]", bare):  # as in hh:00, but not in 0.0 s
        is_date = re.search("[ym]", _MINUTES.sub("", bare))
        return _Section(condition, "date" if is_date else "time")
    return _number_section(condition, tokens, codes)


def _test(condition: re.Match[str]) -> Callable[[Decimal], bool]:
    compare, bound = _COMPARISONS[condition[1]], Decimal(condition[2])
    return lambda value: bool(compare(value, bound))


def _number_section(
    condition: Callable[[Decimal], bool] | None, tokens: list[str], codes: list[str]
) -> _Section:
    places = [k for k, code in enumerate(codes) if code in _DIGITS]
    first, end = (places[0], places[-1] + 1) if places else (0, 0)
    # Each comma after the whole or the decimal digits divides by 1,000.
    outline = "".join("0" if code in _DIGITS else code[0] for code in codes)
    thousands = sum(map(len, re.findall(r"(?<=[0.]),++(?!0)", outline))) if places else 0
    before, after = ("".join(map(_shown, side)) for side in (tokens[:first], tokens[end:]))
    words = (before + after).strip(" \xa0\u202f()[]+-−:")
    unit = unit_named(words)
    among = "".join("0" if code in _DIGITS else _shown(code) for code in codes[first:end])
    if (
        (places and not _GROUPING.fullmatch(among))
        or (places and re.match(r"[.,:]?0*[1-9]|0", after))
        or (unit and "%" in codes)
        or (thousands and not unit and not words.lower().startswith(_MULTIPLES.get(thousands, ())))
    ):
        return _Section(condition, "unclear")
    return _Section(condition, "number", words if places or unit else "", thousands if unit else 0)


def _shown(token: str) -> str:
    """Return the text that a token adds to a number."""
    if token[0] in '"\\':
        return token[1:].removesuffix('"')
    if token.startswith("[$"):  # a currency, and its country
        return token[2:-1].partition("-")[0]
    return token if len(token) == 1 and token not in ".,%" else ""

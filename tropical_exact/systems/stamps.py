"""`TimeReader`: the times in a log, read exactly and in the model's unit."""

import re
import reprlib
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeVar

from gmpy2 import mpq

from ..errors import ScalarError
from ..kernels import Infinity, Rational, Scalar, whole
from .clock import DAY, Clock
from .dates import DATE, Dates
from .days import Days
from .units import SECONDS
from .zones import LocalTimes, zone_name

_Result = TypeVar("_Result")

_HEAD = re.compile(r"(?:(.+?)(T|,? +|[-_]))?(\d{1,6}):(\d\d)", re.ASCII | re.IGNORECASE)
_TAIL = re.compile(r"(?::(\d\d)(?:[.,](\d{1,30}))?)?(.*)", re.ASCII | re.DOTALL)
_SUFFIX = re.compile(
    r"(?:(\s*)([ap])\.?m\.?)?(\s*(?:z|(?:utc|gmt)?(?:([-+−])(\d\d?):?(\d\d)?)?))", re.IGNORECASE
)
_BASIC = re.compile(r"(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)?(.*)", re.ASCII)
_DAYS = re.compile(r"(\d{1,6}) days?,?", re.ASCII)  # as Python and pandas print a duration

#: Numbers in these ranges are times from 2001 to 2096, counted from 1970.
EPOCHS = {u: (10**n, 4 * 10**n) for u, n in [("s", 9), ("ms", 12), ("us", 15), ("ns", 18)]}
_MOST_REMEMBERED = 4096


class _Head(NamedTuple):
    """A stamp up to its minutes."""

    days: int | None
    hour: int
    minute: int


class TimeReader:
    """Reads the times of one log, which must all be of one kind. Errors do not name the place.

    A date counts from the start of 1970, in UTC if it has a zone. A time of day counts from the
    midnight before the log's first reading.

    Parameters
    ----------
    unit
        That of the model's times, if it is known; else they are in seconds.
    dates
        The order of the fields in a date, if it is given.
    step_back
        How far a sensor's reading may be before its last one, in the model's unit; see `Days`.
    timezone
        That of the dates that have none, if it is given.

    Attributes
    ----------
    plain
        Whether the times are known to be bare numbers in the model's unit.
    from_1970
        Whether they are numbers of a known unit that count from 1970.
    doubts
        What was assumed in reading them, and should be told.
    """

    # A monitor that an earlier release has pickled lacks these.
    from_1970 = False
    _local: LocalTimes | None = None

    def __init__(
        self, unit: str | None, dates: str | None, step_back: Rational, timezone: object = None
    ) -> None:
        self.unit, self._stated = unit or "s", unit is not None
        self.plain, self.doubts = False, list[str]()
        self._dates, self._seconds = Dates(dates), whole(SECONDS[self.unit])
        self._kind, self._clock = "", Clock()
        self._look: dict[str, object] = {}  # the fields of the clock; `replace` is slower
        self._factors: dict[tuple[str | None, str | None], Rational] = {}
        self._heads: dict[str, _Head] = {}
        self._suffixes: dict[str, tuple[str, int | None]] = {}
        self._digits, self._elapsed = -1, False
        self._days, self._told = Days(step_back * self._seconds, self.doubt), set[str]()
        if timezone is not None:
            self._local = LocalTimes(zone_name(timezone), self.doubt)

    @property
    def clock(self) -> Clock:
        """The spelling of the times that have been read."""
        if self._clock.region and self._clock.tick == DAY:  # such days differ in length
            return replace(self._clock, tick=60)
        return self._clock

    @property
    def has_unit(self) -> bool:
        """Whether the model or the log tells the unit."""
        return self._stated or self._clock != Clock()

    @property
    def has_zone(self) -> bool:
        """Whether a zone is given for the dates that have none."""
        return self._local is not None

    def whole_log(self, read: Callable[[], _Result]) -> _Result:
        """Read a log; and again, if a late time showed that earlier ones meant otherwise."""
        result = read()
        if self._dates.revised or (self._elapsed and self._days.placed):
            self._dates.revised, self._heads = False, {}
            self.doubts, self._told = [], set()
            self._local = self._local and LocalTimes(self._local.zone, self.doubt)
            result = read()
        self.require_settled()
        if self._local and (settled := self._local.settled()):
            self.doubts, self._told = [], set()
            self._local = LocalTimes(self._local.zone, self.doubt, settled)
            result = read()
        return result

    def expect_firings(self) -> None:
        """Note that each row is one firing, so that all rows may be in the order of time."""
        if self._local:
            self._local.in_time_order = True

    def end_stream(self) -> None:
        """Add the doubts that remain at the end of a log which cannot be read again."""
        if self._local:
            self._local.finish()

    def doubt(self, sentence: str, subject: str = "") -> None:
        """Add to `doubts`, once for each subject."""
        if (subject or sentence) not in self._told:
            self._told.add(subject or sentence)
            self.doubts.append(sentence)

    def distrust(self, sensor: str) -> None:
        """Do not let the sensor's last reading decide the day of its next one."""
        self._days.take_back(sensor)

    def require_settled(self) -> None:
        self._dates.require_settled()

    def number(self, value: Scalar, own: str | None = None, title: str | None = None) -> Scalar:
        """Convert a number, which may have its `own` unit or that of its column's `title`."""
        if isinstance(value, Infinity):
            return value
        if (factor := self._factors.get((own, title))) is None:
            factor = self.factor(value, own, title)
        return value if factor == 1 else whole(value * factor)

    def factor(self, first: Rational, own: str | None, title: str | None) -> Rational:
        """Return the model's units in one of the log's, given the `first` such number but 0."""
        self._require_kind("a number")
        if first == 0 and own is title is None:
            return 1
        return self._factors.setdefault((own, title), self._new_unit(first, own, title))

    def stamp(self, text: str, sensor: str, place: Callable[[], str]) -> Scalar | None:
        """Return the time of a stamp, or None if the text does not look like one."""
        basic = text[8:9] == "T" and _BASIC.fullmatch(text)
        if basic:
            text = (
                "{}-{}-{}T{}:{}".format(*basic.groups())
                + f":{basic[6]}" * bool(basic[6])
                + basic[7]
            )
        colon = text.find(":")
        if colon < 0 and not DATE.fullmatch(text):
            return None
        start, rest = (text, "") if colon < 0 else (text[: colon + 3], text[colon + 3 :])
        second, decimals, suffix = _TAIL.fullmatch(rest).groups("")  # type: ignore[union-attr]
        half, zone = self._suffixes.get(suffix) or self._new_suffix(text, suffix)
        days, hour, minute = self._heads.get(start) or self._new_head(text, start, place, basic)
        if (half and not 1 <= hour <= 12) or second > "59":
            raise ScalarError(f"there is no time {reprlib.repr(text)}.")
        if half:
            hour = hour % 12 + 12 * (half == "p")
        time = 3600 * hour + 60 * minute - (zone or 0)
        if second:
            time += int(second)
            if len(decimals) > self._digits:
                self._digits = len(decimals)
                self._show(tick=whole(mpq(1, 10**self._digits)))
            if decimals:
                time = whole(time + mpq(int(decimals), 10 ** len(decimals)))
        if days is not None:
            time += DAY * days
            if self._local and zone is None:
                time = self._local.utc(time, text, sensor, place)
        elif not self._elapsed:
            time = self._days.place(time, sensor)
        return time if self._seconds == 1 else whole(time / mpq(self._seconds))

    def _new_head(self, text: str, start: str, place: Callable[[], str], basic: object) -> _Head:
        found = _HEAD.fullmatch(start)
        if ":" in start and not found:
            raise _no_stamp(text)
        day, gap, hour, minute = found.groups() if found else (start, " ", "00", "00")
        if day and (count := _DAYS.fullmatch(day)):
            day, hour, self._elapsed = None, f"{24 * int(count[1]) + int(hour):02}", True
        if minute > "59" or (day and (int(hour), minute) > (24, "00")):
            raise ScalarError(f"there is no time {reprlib.repr(text)}.")
        days = self._dates.read(day, place()) if day else None
        self._require_kind("a date" if day else "a time of day")
        self._elapsed |= not day and (int(hour), minute) > (24, "00")
        no_hour_yet = not self._clock.has_stamps or self._clock.tick == DAY
        if found and self._digits < 0:
            self._show(tick=60)
        if found and (len(hour) == 1 or no_hour_yet):
            field = "dial" if "{half}" in self._clock.suffix else "hour"
            self._show(
                minute=f"{gap if day else ''}{{{field}{':02' * (len(hour) > 1)}}}:{{minute:02}}"
            )
        elif not self._clock.has_stamps:
            self._show(minute=" {hour:02}:{minute:02}", tick=DAY)
        self._show(
            day=self._dates.template, either_order=self._dates.either_order, elapsed=self._elapsed
        )
        if self._local and not day:
            self.doubt("timezone (--timezone) is not used, since the times have no dates.")
        elif self._local and self._clock.has_bare_dates:
            self._show(region=self._local.zone)
        if basic:
            self._show(day="{year:04}{month:02}{day:02}", minute="T{hour:02}{minute:02}", colon="")
        if len(self._heads) > _MOST_REMEMBERED:
            self._heads.clear()
        return self._heads.setdefault(start, _Head(days, int(hour), int(minute)))

    def _new_suffix(self, text: str, suffix: str) -> tuple[str, int | None]:
        if re.fullmatch(r"\d\d?:\d\d[.,]\d+", text):
            raise ScalarError(
                f"{text} may be minutes and seconds, as a spreadsheet saves a time without its "
                "hour. Give the cells the format hh:mm:ss.000, or use the workbook itself."
            )
        found = _SUFFIX.fullmatch(suffix)
        if not found or int(found[5] or 0) > 23 or int(found[6] or 0) > 59:
            raise _no_stamp(text)
        space, half, written, sign, hours, minutes = found.groups("")
        ahead = 3600 * int(hours or 0) + 60 * int(minutes or 0)
        zone = (ahead if sign in "+" else -ahead) if written.strip() else None
        mixed = any((other is None) != (zone is None) for _, other in self._suffixes.values())
        if mixed and not (self._local and self._kind == "a date"):
            raise ScalarError(
                f"{text} has {'no' if zone is None else 'a'} time zone, but earlier times have "
                f"{'one' if zone is None else 'none'}. Give a zone to all, or to none; or name "
                "that of the dates without one with timezone (--timezone)."
            )
        if not self._suffixes or (half and self._clock.tick == DAY):
            self._show(suffix=f"{space}{{half}}" * bool(half) + written, zone=zone or 0, region="")
        return self._suffixes.setdefault(suffix, (half.lower(), zone))

    def _new_unit(self, value: Rational, own: str | None, title: str | None) -> Rational:
        if own and title and own != title:
            raise ScalarError(f"the time has two units: {own} and {title}.")
        if known := own or title or self._epoch_unit(value):
            self.from_1970 |= EPOCHS["s"][0] <= value * SECONDS[known] < EPOCHS["s"][1]
        unit = known or self.unit
        factor = whole(SECONDS[unit] / SECONDS[self.unit])
        factors = self._factors | {(own, title): factor}
        if (None, None) in factors and len(set(factors.values())) > 1:
            raise ScalarError(
                "some times have a unit and others have none. Give one to all, in the cells or in "
                "the titles, as in 'mill [s]'."
            )
        self.plain = factors.get((None, None)) == 1
        if (own or title) and (not self._clock.unit or 1 / mpq(factor) > self._clock.scale):
            self._show(scale=whole(1 / mpq(factor)), unit=unit, in_title=not own)
        elif factor != 1 and not self._clock.unit:
            self._show(scale=whole(1 / mpq(factor)))
        return factor

    def _epoch_unit(self, value: Rational) -> str | None:
        """Tell a bare number that counts from 1970 from one that is in the model's unit."""
        if not self._stated or SECONDS[self.unit] < SECONDS["ms"]:
            return None
        unit = next((unit for unit, (low, high) in EPOCHS.items() if low <= value < high), None)
        if (unit, self.unit) == ("s", "ms"):
            self.doubt(
                "the times are taken as seconds since 1970. If they are milliseconds, say so in "
                "the titles, as in 'mill [ms]'."
            )
        return unit

    def _require_kind(self, kind: str) -> None:
        if self._kind and kind != self._kind:
            raise ScalarError(f"this is {kind}, but the log's first time is {self._kind}.")
        self._kind = kind
        if kind != "a number":
            self._show(scale=self._seconds)

    def _show(self, **fields: object) -> None:
        self._look |= fields
        self._clock = Clock(**self._look)  # type: ignore[arg-type]


def _no_stamp(text: str) -> ScalarError:
    return ScalarError(
        f"{reprlib.repr(text)} is no time stamp. Write it like 08:01:08.5 or "
        "2026-03-02T08:01:08.5+01:00; a zone must be Z, UTC or an offset."
    )

"""Time zones: from local time to UTC and back, across the changes of summer time."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, tzinfo
from functools import lru_cache
from itertools import pairwise
from statistics import median_low
from typing import TypeGuard
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from ..errors import ArgumentError, ArgumentTypeError, ScalarError
from ..kernels import Rational
from ..kernels.watch import watched
from .names import suggestion
from .option_text import option_text

HOUR, _DAY = 3600, 86_400
#: Offsets are cut to whole minutes, as all have been since 1972.
_START, _MINUTE = datetime(1970, 1, 1), timedelta(minutes=1)
#: The minutes from 1970 that Python's dates hold in every zone.
_FIRST, _LAST = ((datetime(*day) - _START) // _MINUTE for day in [(1, 1, 3), (9999, 12, 29)])
#: Rows that are out of order by no more than so many seconds do not show that a clock went back.
_JITTER = 60


def zone_name(zone: object) -> str:
    """Check the option `timezone`."""
    usual = 'an IANA name, such as "Europe/Berlin" or "UTC"'
    if not isinstance(zone, str | tzinfo):
        raise ArgumentTypeError(f"timezone must be {usual}, not {zone!r}.")
    try:
        return ZoneInfo(str(zone)).key
    except (ZoneInfoNotFoundError, ValueError, OSError):
        known = sorted(available_timezones())
    cities = {name.rpartition("/")[2].casefold(): name for name in known}
    hint = suggestion(cities.get(str(zone).casefold(), zone), known)
    if not known:
        hint = "This system has no list of zones: run `pip install tzdata`."
    elif hint.startswith("The choices"):
        hint = f"It must be {usual}."
    raise ArgumentError(f"timezone: there is no zone {str(zone)!r}. {hint}")


def local_offsets(zone: str, local: Rational) -> tuple[int, int]:
    """Return the seconds by which a local time is ahead of UTC, before a change and after it.

    The first is the greater if the clocks show that time twice, and the less if they skip it.
    """
    return _offsets(zone, int(local // 60))


def offset_at(zone: str, utc: Rational) -> int:
    """Return the seconds by which a zone is ahead of UTC at an instant."""
    moment = _moment(int(utc // 60)).replace(tzinfo=ZoneInfo(zone))
    return 60 * ((ZoneInfo(zone).fromutc(moment) - moment) // _MINUTE)


@lru_cache(maxsize=4096)
def _offsets(zone: str, minute: int) -> tuple[int, int]:
    moment = _moment(minute).replace(tzinfo=ZoneInfo(zone))
    before, after = (moment.replace(fold=fold).utcoffset() or timedelta() for fold in (0, 1))
    return 60 * (before // _MINUTE), 60 * (after // _MINUTE)


def _moment(minute: int) -> datetime:
    return _START + timedelta(minutes=min(max(minute, _FIRST), _LAST))


@dataclass(slots=True)
class _Stamp:
    """A local time near a repeated hour. If it is in that hour, `shift` is the hour's length."""

    number: int
    sensor: str
    local: Rational
    shift: int
    place: str
    second: bool = False  # whether it is taken to be in the second pass of the hour
    doubtful: bool = False


class LocalTimes:
    """Turns the local times of one reading of a log into UTC, in seconds.

    Where the clocks go back, an hour is passed twice, and the order of the rows tells which pass
    is meant. A stamp is judged by the rows before it, unless an earlier reading has `settled` it.

    Attributes
    ----------
    in_time_order
        Whether the order of the rows of different sensors may tell something.
    """

    def __init__(
        self, zone: str, doubt: Callable[[str, str], None], settled: Sequence[_Stamp] = ()
    ) -> None:
        self.zone, self._doubt, self._settled, self.in_time_order = zone, doubt, settled, False
        self._stamps: list[_Stamp] = []
        self._last: dict[str, _Stamp] = {}
        self._ends: tuple[Rational, ...] = ()  # the first time and the latest
        self._minute: int | None = None

    def utc(self, local: Rational, text: str, sensor: str, place: Callable[[], str]) -> Rational:
        if (minute := int(local // 60)) != self._minute:
            self._minute, self._offsets = minute, _offsets(self.zone, minute)
            self._near = _offsets(self.zone, minute - 120)[0] > _offsets(self.zone, minute + 120)[1]
            self._ends = (self._ends[0] if self._ends else local, local)
        before, after = self._offsets
        if before < after:
            raise ScalarError(
                f"there is no time {text} in {self.zone}: the clocks skip it when summer time "
                "begins. If the log's clock is never changed, give "
                f"{option_text('timezone', 'UTC')}."
            )
        if not self._near:
            return local - before
        stamp = _Stamp(len(self._stamps), sensor, local, before - after, place())
        if not self._settled:
            self._guess(stamp)
        elif (stamp := self._settled[stamp.number]).doubtful:
            self._tell(stamp)
        self._stamps.append(stamp)
        self._last[sensor] = stamp
        return local - (after if stamp.second else before)

    def settled(self) -> list[_Stamp]:
        """Judge the stamps by the whole log, for a second reading. Return none if that is idle."""
        stamps, nights = list(map(replace, watched(self._stamps))), defaultdict(list)
        for stamp in watched(stamps):
            nights[(stamp.local + _DAY // 2) // _DAY].append(stamp)
        for night in nights.values():
            falls = sum(a.local > b.local for own in _by_sensor(night) for a, b in pairwise(own))
            newest_first = self._ends[0] > self._ends[1] + HOUR or falls > max(len(night) // 2, 9)
            _settle(night[::-1] if newest_first else night, self.in_time_order)
        return stamps if stamps != self._stamps or any(s.doubtful for s in stamps) else []

    def finish(self) -> None:
        """At the end of a log that is read only once, tell of a guess that is not borne out."""
        for guess, stamp in zip(self._stamps, self.settled(), strict=False):
            if stamp.doubtful or stamp.second != guess.second:
                self._tell(guess)

    def _guess(self, stamp: _Stamp) -> None:
        def of_this_hour(other: _Stamp | None) -> TypeGuard[_Stamp]:
            return other is not None and other.shift > 0 and abs(other.local - stamp.local) < _DAY

        own, row = self._last.get(stamp.sensor), self._stamps[-1] if self._stamps else None
        if stamp.shift:
            if of_this_hour(own):
                stamp.second = own.second or stamp.local < own.local - _JITTER
            if self.in_time_order and of_this_hour(row):
                stamp.second |= row.second and stamp.local >= row.local - _JITTER
        elif of_this_hour(row) and not any(other.second for other in self._last.values()):
            row.doubtful = True  # the hour is over, and no clock went back
            self._tell(row)

    def _tell(self, stamp: _Stamp) -> None:
        place = stamp.place.removeprefix("The log, ")  # a warning has that name before it
        self._doubt(
            f"{place}: this time comes twice in {self.zone}, as summer time ends, and the "
            "order of the rows does not show which is meant. It is taken as the "
            f"{'later' if stamp.second else 'earlier'} one. To be sure, write the stamps of that "
            "hour with their offsets, as in 02:30:00+01:00.",
            "repeated hour",
        )


def _settle(night: Sequence[_Stamp], in_time_order: bool) -> None:
    """Mark the second pass of the repeated hour. The stamps are from the oldest to the newest."""
    turn, certain = _turn(night)
    sensors = [stamp.sensor for stamp in night]
    in_time_order &= (
        certain
        and sum(a.local - b.local > _JITTER for a, b in pairwise(night)) <= 1
        and not set(sensors[:turn]).isdisjoint(sensors[turn:])
    )
    for stamps in [night] if in_time_order else _by_sensor(night):
        turn, certain = _turn(stamps)
        if turn == len(stamps) and night[0].shift and not night[-1].shift:
            turn = 0  # the log starts within the hour, and goes on after it
        for position, stamp in enumerate(watched(stamps)):
            if stamp.shift:
                stamp.second, stamp.doubtful = position >= turn, not certain


def _turn(stamps: Sequence[_Stamp]) -> tuple[int, bool]:
    """Return how many stamps come before the clock goes back, and whether that is plain to see.

    It is, if just one step back leaves a pause of under half an hour, or one of the usual length.
    """
    pairs = list(enumerate(pairwise(watched(stamps)), 1))
    pauses = [b.local - a.local for _, (a, b) in pairs if b.local > a.local]
    usual = median_low(pauses) if pauses else HOUR
    steps = [
        (a.local - b.local, position, a.shift)
        for position, (a, b) in pairs
        if a.shift and b.shift and b.local <= a.local
    ]
    likely = [n for back, n, shift in steps if shift - back <= max(shift // 2, 3 * usual)]
    if len(likely) == 1:
        return likely[0], True
    back, position, _ = max(steps, default=(0, 0, 0))
    return position if back > _JITTER else len(stamps), False


def _by_sensor(stamps: Sequence[_Stamp]) -> list[Sequence[_Stamp]]:
    groups = defaultdict(list)
    for stamp in watched(stamps):
        groups[stamp.sensor].append(stamp)
    return list(groups.values())

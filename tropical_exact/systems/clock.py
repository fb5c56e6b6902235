"""`Clock`: how a log spells its times, so that results can be written in the same way."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np
from gmpy2 import mpq

from ..algebra.scalars import decimal_text
from ..kernels import EPS, TOP, Array, Grid, Infinity, Numerators, Rational, Scalar, stack, whole
from ..kernels.watch import watched
from .zones import local_offsets, offset_at

DAY = 86_400
#: The number of 1 January 1970 among Python's dates. Time stamps count from its start.
EPOCH = date(1970, 1, 1).toordinal()
MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
ISO_DATE = "{year:04}-{month:02}-{day:02}"

#: The last digit of a time that nine decimals of a second cannot spell.
_ROUNDED = mpq(1, 10**6)
_MOST_KEPT = 2**14

#: Writes a time from its numerator.
Speller = Callable[[Any], str]


@dataclass(frozen=True)
class Clock:
    """Plain numbers, numbers with a unit, or time stamps.

    Attributes
    ----------
    scale
        How many of the log's units make one of the model's. That of a time stamp is the second.
    unit, in_title
        The unit of numbers, if it is written; and whether it is in the titles, not the cells.
    day, minute, colon, suffix
        Templates for the parts of a stamp: the date, if it has one; hour and minute; what comes
        before the seconds; and what comes last. `minute` is empty if the times are numbers.
    tick
        The last digit of a stamp, in seconds.
    zone
        The seconds by which the stamps are ahead of UTC.
    elapsed
        Whether the hours of a stamp without a date go on past 24.
    either_order
        Whether the log left open if the day or the month comes first.
    region
        The IANA zone whose local time the stamps show, if it is given. `zone` is then 0.
    """

    scale: Rational = 1
    unit: str = ""
    in_title: bool = False
    day: str = ""
    minute: str = ""
    colon: str = ":"
    suffix: str = ""
    tick: Rational = 1
    zone: int = 0
    elapsed: bool = False
    either_order: bool = False
    region: str = ""

    @property
    def has_stamps(self) -> bool:
        return bool(self.minute)

    @property
    def has_commas(self) -> bool:
        return "," in self.day or "," in self.minute

    @property
    def has_bare_dates(self) -> bool:
        """Whether the stamps have dates, but no zone is known for them."""
        return bool(self.day) and not self.region and not self.suffix.replace("{half}", "").strip()

    def ahead(self, seconds: Rational) -> int:
        """Return the seconds by which the stamp of an instant is ahead of UTC."""
        return offset_at(self.region, seconds) if self.region else self.zone

    def title(self, name: str) -> str:
        return f"{name} [{self.unit}]" if self.in_title else name

    def refined(self, denominator: int) -> "Clock":
        """Add the digits that times with this denominator need."""
        step = mpq(self.scale) / denominator
        if not self.has_stamps or step % self.tick == 0:
            return self
        ticks = [60, *(mpq(1, 10**digits) for digits in range(10))]
        exact = (tick for tick in ticks if tick < self.tick and step % tick == 0)
        return replace(self, tick=whole(next(exact, min(self.tick, _ROUNDED))))

    def fitted(self, lower: Grid, upper: Grid) -> "Clock":
        """Return the clock in which to write some bounds, with a row for each event."""
        if not self.has_stamps:
            return self
        clock, times = self, stack([lower, upper], axis=1)
        while clock.tick > 1:
            ticks = times.scaled(self.scale).shifted(self.zone).scaled(mpq(1, clock.tick))
            if ticks.denominator() == 1:
                break
            clock = replace(clock, tick=60 if clock.tick == DAY else 1)
        else:
            clock = clock.refined(times.denominator())
        if self.day or self.elapsed:
            return clock
        scale = Numerators(times)
        far = scale.sizes[0] + 1
        return clock.for_spread(scale.scalar(widest_row(scale.arrays(4 * far, far)[0], far)))

    def for_spread(self, spread: Rational) -> "Clock":
        """Times of day that are half a day apart could be misread, so their hours go on past 24."""
        if self.day or not self.has_stamps or 2 * spread * self.scale < DAY:
            return self
        return replace(self, elapsed=True, minute="{hour:02}:{minute:02}")

    def speller(self, step: Rational, up: bool) -> Speller:
        """Return a function that writes n × `step`, rounded down or `up`."""
        step = mpq(step * self.scale)
        return self._stamps(step, up) if self.has_stamps else self._numbers(step)

    def rounds(self, step: Rational) -> bool:
        """Tell whether some multiples of `step` cannot be written exactly."""
        return self.has_stamps and bool(mpq(step * self.scale) % self.tick)

    def texts(self, times: Grid, up: bool) -> list[list[str]]:
        """Return the rows of a grid as text."""
        scale = Numerators(times)
        far = scale.sizes[0] + 1
        spell = Spellings(self.speller(scale.scalar(1), up), far).__getitem__
        rows = scale.arrays(far, far)[0].tolist()
        return [
            list(map(spell, watched(row, cost=8))) for row in watched(rows, cost=8 * times.ncols)
        ]

    def is_exact(self, times: Grid) -> bool:
        """Tell whether some times can be written without rounding."""
        if not self.has_stamps or self.tick > 1:
            return True
        return bool(mpq(1, times.scaled(self.scale).denominator()) % self.tick == 0)

    def text(self, time: Scalar, up: bool) -> str:
        """Write one time, with the digits that it needs."""
        if isinstance(time, Infinity):
            return str(time)
        clock = self.refined(int(time.denominator))
        return clock.speller(mpq(1, time.denominator), up)(int(time.numerator))

    def _numbers(self, step: Rational) -> Speller:
        unit = f" {self.unit}" if self.unit and not self.in_title else ""
        digits = next((d for d in range(19) if (step * 10**d).denominator == 1), None)
        factor = int(step * 10 ** (digits or 0))

        def spell(n: Any) -> str:
            if digits is None or type(n) is not int or not -(10**18) < n < 10**18:
                return decimal_text(whole(n * step)) + unit
            if not digits:
                return f"{n * factor}{unit}"
            text = str(abs(n) * factor).rjust(digits + 1, "0")
            decimals = f".{text[-digits:]}".rstrip("0").rstrip(".")
            return f"{'-' * (n < 0)}{text[:-digits]}{decimals}{unit}"

        return spell

    def _stamps(self, step: Rational, up: bool) -> Speller:
        ticks = mpq(step) / self.tick
        above, below, sign = int(ticks.numerator), int(ticks.denominator), -1 if up else 1
        per_second = max(1, int(1 / mpq(self.tick)))
        coarse, zone, elapsed = max(1, int(self.tick)), self.zone * per_second, self.elapsed
        seconds_texts = [f"{self.colon}{s:02}{'.' * (per_second > 1)}" for s in range(60)]
        around = lru_cache(maxsize=4096)(self._around_seconds)

        def spell(n: Any) -> str:
            count = sign * int(sign * n * above // below) * coarse + zone
            minus = "-" if elapsed and count < 0 else ""
            seconds, decimals = divmod(-count if minus else count, per_second)
            try:
                head, tail = around(seconds // 60)
            except (OverflowError, ValueError):  # beyond the years 1 to 9999
                return f"{decimal_text(whole(n * step))} s"
            if coarse > 1:
                return f"{minus}{head}{tail}"
            padded = str(per_second + decimals)[1:]
            return f"{minus}{head}{seconds_texts[seconds % 60]}{padded}{tail}"

        return spell

    def _around_seconds(self, minutes: int) -> tuple[str, str]:
        offset = ""
        if self.region:
            ahead = offset_at(self.region, 60 * minutes) // 60
            minutes += ahead
            if len(set(local_offsets(self.region, 60 * minutes))) > 1:  # this time comes twice
                offset = f"{'-' if ahead < 0 else '+'}{abs(ahead) // 60:02}:{abs(ahead) % 60:02}"
        days, rest = (0, minutes) if self.elapsed else divmod(minutes, DAY // 60)
        hour, minute = divmod(rest, 60)
        time = self.minute.format(hour=hour, minute=minute, dial=(hour - 1) % 12 + 1)
        half = "PM" if hour >= 12 else "AM"
        suffix = self.suffix.format(half=half * (not self.elapsed)).rstrip() + offset
        if not self.day:
            return time, suffix
        day = date.fromordinal(EPOCH + days)
        name = MONTHS[day.month - 1]
        text = (ISO_DATE if self.either_order and day.day != day.month else self.day).format(
            year=day.year, short=day.year % 100, month=day.month, day=day.day, name=name
        )
        return (text, "") if self.tick == DAY else (text + time, suffix)


class Spellings(dict[Any, str]):
    """The text of each numerator, with ±`far` for the infinities. Recent ones are kept."""

    def __init__(self, spell: Speller, far: Any, origin: int = 0) -> None:
        self._spell, self._far, self._origin = spell, far, origin

    def __missing__(self, n: Any) -> str:
        if len(self) > _MOST_KEPT:
            self.clear()
        finite = -self._far < n < self._far
        text = self[n] = self._spell(n + self._origin) if finite else str(TOP if n > 0 else EPS)
        return text


def both_sides(
    clock: Clock, step: Rational, far: Any, origin: int = 0
) -> tuple[Spellings, Spellings]:
    """Return the texts of lower bounds and of upper ones. They differ only if they are rounded."""
    down = Spellings(clock.speller(step, False), far, origin)
    return down, Spellings(clock.speller(step, True), far, origin) if clock.rounds(step) else down


def widest_row(times: Array, far: Any) -> Any:
    """Return the greatest difference between two numbers of a row that are within ±`far`."""
    finite = np.abs(times) < far
    highest, lowest = np.where(finite, times, -far), np.where(finite, times, far)
    spreads = highest.max(axis=1, initial=-far) - lowest.min(axis=1, initial=far)
    return max(spreads.max(initial=0, keepdims=True).tolist())

"""An axis of times, labelled as the log spells them."""

from dataclasses import replace
from itertools import count
from typing import Any

from gmpy2 import mpq

from ..kernels import Rational, Scalar, whole
from ..systems.clock import DAY, Clock
from .canvas import literal

#: Round numbers of seconds between two ticks, up to a day.
_STEPS = (
    *(mpq(digit, 10**places) for places in range(9, 0, -1) for digit in (1, 2, 5)),
    *(1, 2, 5, 10, 15, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)),
)


def position(time: Scalar, clock: Clock, origin: Rational) -> Scalar:
    """Return where a time is drawn: in the log's unit, from an origin that spares the floats."""
    return whole((time - origin) * clock.scale)


def label_times(axis: Any, clock: Clock, origin: Rational, label: str) -> None:
    """Put ticks at round times. They follow when the picture is zoomed."""
    axis.set_label_text(f"{label} [{clock.unit}]" if clock.unit else label)
    if not clock.has_stamps:
        return
    from matplotlib.ticker import Formatter, Locator

    ahead = clock.ahead(origin * clock.scale)
    start = origin * clock.scale + ahead  # in seconds, on the log's own clock
    local = replace(clock, scale=1, zone=0, region="")

    def step(low: float, high: float) -> Rational:
        days = (DAY * digit * 10**power for power in count() for digit in (1, 2, 5))
        return next(s for steps in (_STEPS, days) for s in steps if 7 * s >= abs(high - low))

    class RoundTimes(Locator):
        def __call__(self) -> list[float]:
            low, high = sorted(map(float, axis.get_view_interval()))
            gap = step(low, high)
            first, last = (int((start + mpq(end)) // gap) for end in (low, high))
            return [float(n * gap - start) for n in range(first + 1, last + 1)]

    class Stamps(Formatter):
        def __call__(self, x: float, pos: int | None = None) -> str:
            """The first tick, and the first of each day, has the date on a second line."""
            gap = step(*axis.get_view_interval())
            seconds = int((start + mpq(x) + mpq(gap, 2)) // gap) * gap
            seconds += clock.ahead(seconds - ahead) - ahead  # summer time may have begun or ended
            hours = local.minute[local.minute.index("{") :]
            tick = 60 if gap >= 60 else 1
            time = replace(local, day="", minute=hours, tick=tick)
            shown = [time if gap >= 1 else time.refined(int(gap.denominator))]
            if local.day and (not pos or seconds % DAY < min(gap, DAY)):
                shown.append(replace(local, tick=DAY))
            unit = mpq(1, gap.denominator)
            texts = (part.speller(unit, False)(int(seconds / unit)) for part in shown)
            return literal("\n".join(texts))

    axis.set_major_locator(RoundTimes())
    axis.set_major_formatter(Stamps())

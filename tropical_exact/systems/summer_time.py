"""Signs that a log without a zone spans a change of summer time."""

from dataclasses import replace
from datetime import date
from functools import lru_cache
from zoneinfo import ZoneInfoNotFoundError

import numpy as np

from ..kernels import Rational
from ..kernels.watch import watched
from .clock import DAY, EPOCH, Clock
from .log import Log
from .option_text import option_text
from .zones import HOUR, local_offsets

#: One zone for each widespread rule of summer time.
_ZONES = (
    *("Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York", "Australia/Sydney"),
    *("Pacific/Auckland", "America/Santiago", "America/Sao_Paulo", "America/Mexico_City"),
    *("Africa/Cairo", "Asia/Jerusalem"),
)
#: Rarer rules, which are only tried on a log that contradicts its model.
_SMALL_ZONES = (
    *("Australia/Lord_Howe", "Pacific/Chatham", "America/Havana", "America/Nuuk"),
    *("America/Asuncion", "Atlantic/Azores", "Africa/Casablanca", "Asia/Beirut", "Asia/Tehran"),
)


def summer_time_between(earlier: Rational, later: Rational, plainly: bool) -> str:
    """Return advice if some zone changes its clocks between two local times, in seconds.

    To show that `plainly`, the times must step over the skipped hour, or back in the repeated one.
    """
    zones = _ZONES if plainly else _ZONES + _SMALL_ZONES
    for zone in _changing(zones, int(earlier // DAY), int(later // DAY)):
        first, last = local_offsets(zone, earlier), local_offsets(zone, later)
        begins = first[0] == first[1] < last[0] == last[1]
        ends = first[0] > last[1]
        if (ends and first == last if later < earlier else begins) or (ends and not plainly):
            day = date.fromordinal(EPOCH + int(later // DAY))
            return (
                f"summer time {'begins' if begins else 'ends'} around {day} in zones such as "
                f"{zone}, which would put the later stamps off. Give the zone of "
                f"the log's clock, as in {option_text('timezone', zone)}; or UTC, if that "
                "clock is never changed."
            )
    return ""


@lru_cache(maxsize=1024)
def _changing(zones: tuple[str, ...], *days: int) -> list[str]:
    """Return those of the zones whose clocks are changed within a day of some days."""
    try:
        ends = DAY * (min(days) - 1), DAY * (max(days) + 2)
        return [z for z in zones if local_offsets(z, ends[0]) != local_offsets(z, ends[1])]
    except ZoneInfoNotFoundError:  # the system has no list of zones
        return []


def summer_time(log: Log) -> str:
    """Return advice if the stamps of a log without a zone show a change of the clocks."""
    if not log.clock.has_bare_dates:
        return ""
    scale, columns = log._replace(readings=log.readings.scaled(log.clock.scale)).columns()
    in_seconds = replace(log.clock, scale=1)
    times = np.concatenate([own for _, own in columns])
    events = np.concatenate([events for events, _ in columns])
    sensors = np.repeat(np.arange(len(columns)), [len(own) for _, own in columns])
    rising, hour = np.argsort(times, kind="stable"), int(HOUR / scale.scalar(1))
    back = np.flatnonzero((np.diff(times) <= -hour // 12) & (np.diff(sensors) == 0))
    # A jump is a pause of an hour or more, and half an hour longer than the one before it.
    pauses = np.diff(times[rising])
    jumps = np.flatnonzero((pauses >= hour) & (2 * np.diff(pauses, prepend=0) >= hour))
    steps = np.concatenate([[back, back + 1], [rising[jumps], rising[jumps + 1]]], axis=1).T
    days, day_of = np.unique(times[steps[:, 1]] // (24 * hour), return_inverse=True)
    changing = np.array([bool(_changing(_ZONES, int(day))) for day in watched(days, cost=64)], bool)
    for step in watched(steps[changing[day_of]], cost=64):
        if advice := clock_change(in_seconds, *map(scale.scalar, times[step].tolist())):
            k, name = int(events[step[1]]), log.sensors[sensors[step[1]]]
            place = f"{log.word} {log.line(k, name)}" if log.path else f"event {k}"
            return advice.format(place=place)
    return ""


def clock_change(clock: Clock, earlier: Rational, later: Rational) -> str:
    """Return advice, with a field for the place, if one time after another shows a change."""
    step = (later - earlier) * clock.scale
    # A short step back is more likely the work of rows that are out of order.
    if not (-HOUR < step <= -HOUR // 12 or HOUR <= step <= 2 * HOUR) or not clock.has_bare_dates:
        return ""
    advice = summer_time_between(earlier * clock.scale, later * clock.scale, plainly=True)
    return advice and f"the times {'go back' if step < 0 else 'jump'} at {{place}}: {advice}"

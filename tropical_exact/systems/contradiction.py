"""A log that no run gives: which reading is at fault, and what would explain it."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping

import numpy as np
from gmpy2 import mpq

from ..algebra.display import counted
from ..algebra.scalars import decimal_text, display_text
from ..errors import ContradictionError
from ..kernels import TOP, Infinity, Rational, Scalar, whole
from .clock import DAY, Clock
from .disorder import disorder
from .evidence import Evidence, bounds, fits, least_tolerance
from .log import Log
from .log_options import LogOptions
from .miscounts import fitting_gaps, fitting_offsets, fitting_slip, long_pauses
from .names import listed
from .stamps import EPOCHS
from .summer_time import summer_time, summer_time_between
from .zones import HOUR

UNKNOWN_START = 'x0="unknown" (--unknown-start)'
MID_RUN = f"If the log starts while the plant is running, give {UNKNOWN_START}."
#: The years 2000 to 2099, as the days that spreadsheets count.
_SERIAL_DAYS = 36_526, 73_051

_Speller = Callable[[Scalar, bool], str]


def contradiction(
    evidence: Evidence, log: Log, near: int, options: LogOptions
) -> ContradictionError:
    k, name, time, lower, upper = _first_misfit(evidence, near)
    spell, reason = time_speller(log.clock, decimals=bool(log.path)), ""
    if not k and evidence.x0 is not None:
        reason = (
            f"the initial state has {spell(lower, False)}. Event 0 is the initial state: give "
            "the model the right one, or number the events from 1"
        )
    error = misfit(k, name, time, lower, upper, spell, reason)
    least, certain = least_tolerance(evidence)
    error.tolerance = least if certain and least is not TOP else None
    # A tolerance is in the model's unit, which must be named if the log may have another.
    unit = f" {options.times.unit}" * (log.clock != Clock())
    if changed := summer_time(log):  # no tolerance is the remedy for that
        advice = [capitalized(changed)]
    else:
        advice = [*_clock_changes(log, error), *_disorder(evidence, log, options, least)]
        advice += _misreadings(log, error) or _explanations(
            evidence, log, error, options.offsets, least, unit
        )
        advice += [*rounding_notes(evidence, log.clock), *_tolerance_advice(least, certain, unit)]
    error.args = (" ".join([log.where(k, name) + error.args[0], *advice]),)
    return error


def misfit(
    k: int, name: str, time: Scalar, lower: Scalar, upper: Scalar, spell: _Speller, reason: str = ""
) -> ContradictionError:
    """Return the error for a reading, given the bounds that the earlier ones put on it."""
    within = lower <= time <= upper
    if not reason and within:
        reason = "no run gives that together with the earlier readings"
    elif not reason:
        low, high = spell(lower, False), spell(upper, True)
        reason = (
            f"the model and the earlier readings give {low if low == high else f'[{low}, {high}]'}"
        )
    error = ContradictionError(
        f"The log contradicts the model at event {k}, sensor {name}: it reads "
        f"{spell(time, False)}, but {reason}.",
        k,
        name,
    )
    if not within:
        bound = upper if time > upper else lower
        error.lateness = whole(time - bound) if not isinstance(bound, Infinity) else -bound
    return error


def time_speller(clock: Clock, decimals: bool) -> _Speller:
    """Return a function that writes a time for a message, rounded down or up if it must be."""

    def spell(time: Scalar, up: bool) -> str:
        infinite = isinstance(time, Infinity)
        if clock == Clock() and (infinite or not decimals):
            return display_text(time)
        return clock.text(time, up) + f" {clock.unit}" * (clock.in_title and not infinite)

    return spell


def _first_misfit(evidence: Evidence, near: int) -> tuple[int, str, Scalar, Scalar, Scalar]:
    """Return the first reading that does not fit those before it, with the bounds that they give.

    Readings go by event, and within one along the places without tokens.
    """
    net, turn = evidence.net, np.argsort(evidence.net.order)
    columns = np.argsort(turn[list(evidence.sensors)])
    sensors, readings = [evidence.sensors[c] for c in columns], evidence.readings[:, columns]
    ordered = evidence._replace(
        sensors=sensors, tolerances=[evidence.tolerances[c] for c in columns]
    )
    cells, last = np.flatnonzero(~readings.tops()), {}

    def fails_before(position: int) -> bool:
        """Try the readings before one, up to its event; keep the bounds of the last that fit."""
        cell = int(cells[position])
        k, column = divmod(cell, len(sensors))
        events = readings[: k + 1]
        later = np.arange(events.size).reshape(events.shape) >= cell
        found = bounds(ordered._replace(readings=events.erased(later, TOP)))
        if not isinstance(found, int):
            last[position] = [grid.entry(k, sensors[column]) for grid in found]
        return isinstance(found, int)

    guess = min(int(np.searchsorted(cells, (near + 1) * len(sensors))), len(cells)) - 1
    position = _last_false(fails_before, max(guess, 0), len(cells))
    k, column = divmod(int(cells[position]), len(sensors))
    lower, upper = last[position]
    return k, net.names[sensors[column]], readings.entry(k, column), lower, upper


def _last_false(test: Callable[[int], bool], guess: int, count: int) -> int:
    """Return the last number below `count` that fails a test which 0 fails; start at a guess."""
    low, high, step = -1, count, 1
    while low < guess < high:
        if test(guess):
            high, guess = guess, guess - step
        else:
            low, guess = guess, guess + step
        step *= 2
    return low + bisect_left(range(low + 1, high), True, key=test)


def capitalized(sentence: str) -> str:
    return sentence[0].upper() + sentence[1:]


def _clock_changes(log: Log, error: ContradictionError) -> Iterator[str]:
    """Suspect summer time if a reading is off by up to an hour, on a night when clocks change."""
    clock, k = log.clock, error.event
    if not clock.has_stamps or error.lateness is None or abs(error.lateness) is TOP:
        return
    off = abs(error.lateness) * clock.scale
    near = log.readings[max(k - 1, 0) : k + 1].scaled(clock.scale).rows()
    times = [time for row in near for time in row if not isinstance(time, Infinity)]
    if clock.has_bare_dates and HOUR // 12 <= off <= HOUR + HOUR // 12:
        if advice := summer_time_between(min(times), max(times), plainly=False):
            yield capitalized(advice)
    elif not clock.day and abs(off - HOUR) <= HOUR // 12 and max(times) % DAY < 5 * HOUR:
        yield (
            "That is off by about an hour. If summer time began or ended that night, the log "
            "needs dates, and timezone (--timezone)."
        )


def _disorder(evidence: Evidence, log: Log, options: LogOptions, least: Scalar) -> Iterator[str]:
    """Name the rows that repeat or are out of order: all of them, if mending those helps."""
    if not (amiss := disorder(log, options, strictly=True)):
        return
    mended = evidence._replace(readings=amiss.mended)
    if fits(mended):
        yield from [*map(capitalized, amiss.sentences), "The log then fits."]
    elif amiss := amiss if least_tolerance(mended)[0] < least else disorder(log, options):
        yield from map(capitalized, amiss.sentences)


def _explanations(
    evidence: Evidence,
    log: Log,
    error: ContradictionError,
    offsets: Mapping[str, int],
    least: Scalar,
    unit: str,
) -> Iterator[str]:
    """Try another start, other offsets, another unit, and a row more or less."""
    free = evidence._replace(x0=None)
    if evidence.x0 is not None:
        needed, certain = least_tolerance(free) if not fits(free) else (0, True)
        if certain and needed == 0:
            yield (f"The log fits if nothing is assumed of the initial state. {MID_RUN}")
            return
        if certain and needed < least:
            amount = _both_ways(needed) + unit
            yield f"With {UNKNOWN_START}, a tolerance of {amount} would explain it."
    elif _starts_with_a_state(free):
        yield (
            "The log fits without its first row, which may be an initial state and not a firing. "
            "If so, the start is known."
        )
        return
    if log.by_sensor and (more := fitting_offsets(free, log)):
        total = {name: offsets.get(name, 0) + shift for name, shift in more.items()}
        shown = {
            name: k - min(total.values()) for name, k in total.items() if k > min(total.values())
        }
        flags = "".join(f" --offset {name}={k}" for name, k in shown.items()).strip()
        start = f"{UNKNOWN_START} and " * (evidence.x0 is not None)
        yield (
            f"The sensors' first rows may belong to different events: the log fits with {start}"
            + (f"offsets={shown!r} ({flags})" if shown else "no offsets")
            + ", and perhaps with others."
        )
    elif log.clock == Clock() and (hints := list(_other_units(log))):
        yield from hints
    else:
        yield from _other_counts(evidence, log, error)


def _other_counts(evidence: Evidence, log: Log, error: ContradictionError) -> Iterator[str]:
    # If the first reading to follow the start is at fault, any count would seem to explain it.
    if not log.by_sensor or error.event <= evidence.first:
        return
    if slip := fitting_slip(evidence, error.event, log.sensors.index(error.sensor)):
        k, name, missing = slip[0], log.sensors[slip[1]], slip[2]
        place = f"{log.word} {log.line(k, name)}"
        yield "The events around it fit if " + (
            f"a row of {name} is missing before {place}; a missed firing needs a row with no time."
            if missing
            else f"the row of {name} at {place} is one too many."
        )
    elif gaps := fitting_gaps(evidence, error.event, log.sensors.index(error.sensor)):
        name = log.sensors[gaps[0]]
        places = [
            f"{counted(count, 'row')} before {log.word} {log.line(k, name)}"
            for k, count in gaps[1].items()
        ]
        yield (
            f"The sensor {name} may lack rows: the events around it fit if it is missing "
            f"{listed(places, ' and ', 6)}. A missed firing needs a row with no time."
        )
    elif pauses := long_pauses(log, error.event):
        places = [f"{name} before {log.word} {log.line(k, name)}" for name, k in pauses.items()]
        yield (
            f"There is a long pause of {listed(places, ', and of ', 6)}. If the plant did not "
            "stop, rows may be missing there."
        )


def rounding_notes(evidence: Evidence, clock: Clock) -> list[str]:
    """Return a note if coarse time stamps are taken as exact, which they seldom are."""
    if not clock.has_stamps or clock.tick < 1 or any(evidence.tolerances):
        return []
    half = decimal_text(whole(mpq(clock.tick, 2)))
    return [
        f"The time stamps are taken as exact. If the clock rounds them to {clock.tick} s, give "
        f'tolerance="{half} s" (--tolerance {half}s).'
    ]


def _starts_with_a_state(evidence: Evidence) -> bool:
    """Tell whether event 0 is all 0, as an initial state often is, and the rest fits."""
    start = evidence.readings[:1]
    at_zero = evidence.first == 0 and set(start.rows()[0]) == {0} and len(evidence.readings) > 1
    return at_zero and fits(evidence._replace(first=1))


def _misreadings(log: Log, error: ContradictionError) -> list[str]:
    clock = log.clock
    if not clock.has_stamps or clock.day or clock.elapsed or error.lateness is None:
        return []
    far = abs(error.lateness) is not TOP and 2 * abs(error.lateness) * clock.scale >= DAY
    return ["Those are on different days. If that is wrong, the log needs dates."] * far


def _tolerance_advice(least: Scalar, certain: bool, unit: str) -> Iterator[str]:
    if least is TOP:
        yield "No tolerance would explain the log."
    elif certain:
        yield f"The least tolerance that would explain the log is {_both_ways(least)}{unit}."
    elif least:
        yield f"No tolerance below {_both_ways(least)}{unit} would explain the log."


def _both_ways(x: Rational) -> str:
    fraction, decimal = display_text(x), decimal_text(x)
    return fraction if fraction == decimal else f"{fraction} ({decimal})"


def _other_units(log: Log) -> Iterator[str]:
    first = log.readings.entry(*divmod(int(log.readings.tops().argmin()), len(log.sensors)))
    last = log.readings.largest_magnitude()
    if _SERIAL_DAYS[0] <= first and last < min(_SERIAL_DAYS[1], first + 400):
        yield "If the times are days, as a spreadsheet counts them, put [d] after their titles."
    elif EPOCHS["ms"][0] <= first < EPOCHS["ms"][1]:
        yield "If the times are milliseconds since 1970, put [ms] after their titles."

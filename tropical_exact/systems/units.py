"""Units of time."""

import re

from gmpy2 import mpq

from ..errors import ArgumentError, ModelError
from ..kernels import Scalar, whole

#: Each unit, from the shortest, in seconds.
SECONDS = {
    "ns": mpq(1, 10**9),
    "us": mpq(1, 10**6),
    "ms": mpq(1, 1000),
    "s": mpq(1),
    "min": mpq(60),
    "h": mpq(3600),
    "d": mpq(86400),
}

# Not "m", which may be minutes, months or metres.
_SPELLINGS = {
    spelling: unit
    for unit, words in {
        "ns": "nsec nanosecond",
        "us": "μs usec microsecond",
        "ms": "msec millisecond",
        "s": "sec second",
        "min": "min minute",
        "h": "hr hour",
        "d": "day",
    }.items()
    for spelling in [unit, *words.split(), *(f"{word}s" for word in words.split())]
}
_ENDS_IN_UNIT = re.compile(r"(.*[\d\]])\s*([^\W\d_]+\.?)")
_CLOCK = re.compile(r"(-?)(\d{1,9}):([0-5]\d):([0-5]\d)((?:[.,]\d+)?)", re.ASCII)


def unit_named(text: str) -> str | None:
    """Return the unit that a text such as "Minutes" names, if any."""
    return _SPELLINGS.get(text.strip().casefold().removesuffix("."))


def without_unit(text: str) -> tuple[str, str | None]:
    """Split a text such as "30 min" into its number and its unit, if it ends in one."""
    found = None if text[-1:].isdigit() else _ENDS_IN_UNIT.fullmatch(text)
    unit = unit_named(found[2]) if found else None
    return (found[1], unit) if found and unit else (text, None)


def split_duration(text: str) -> tuple[str, str | None]:
    """Do as `without_unit`, but also turn a text such as "0:01:30" into seconds."""
    if clock := _CLOCK.fullmatch(text):
        seconds = 3600 * int(clock[2]) + 60 * int(clock[3]) + int(clock[4])
        return f"{clock[1]}{seconds}{clock[5]}", "s"
    return without_unit(text)


def time_unit(value: object, place: str) -> str:
    if not isinstance(value, str) or (unit := unit_named(value)) is None:
        raise ModelError(f"{place}: {value!r} is no unit of time. Use one of {', '.join(SECONDS)}.")
    return unit


def agreed_unit(given: str | None, stated: str | None) -> str | None:
    """Return the unit that a call gives, or else the one that the model states."""
    unit = stated if given is None else time_unit(given, "unit")
    if stated and unit != stated:
        raise ArgumentError(
            f"unit is {given!r}, but the model states that its times are in {stated}."
        )
    return unit


def converted(time: Scalar, unit: str, to: str) -> Scalar:
    return time if unit == to else whole(time * (SECONDS[unit] / SECONDS[to]))

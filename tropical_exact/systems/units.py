"""Units of time."""

from gmpy2 import mpq

from ..errors import ModelError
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


def unit_named(text: str) -> str | None:
    """Return the unit that a text such as "Minutes" names, if any."""
    return _SPELLINGS.get(text.strip().casefold().removesuffix("."))


def time_unit(value: object, place: str) -> str:
    if not isinstance(value, str) or (unit := unit_named(value)) is None:
        raise ModelError(f"{place}: {value!r} is no unit of time. Use one of {', '.join(SECONDS)}.")
    return unit


def converted(time: Scalar, unit: str, to: str) -> Scalar:
    return time if unit == to else whole(time * (SECONDS[unit] / SECONDS[to]))

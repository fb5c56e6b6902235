"""`Place`: an arc of a timed event graph."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..algebra.checks import natural
from ..algebra.conversion import is_sequence
from ..algebra.display import list_source
from ..algebra.scalars import display_text, scalar_at, source_text
from ..errors import ModelError, TropicalError
from ..kernels import Infinity, Scalar
from .names import suggestion

_KEYS = ("from", "to", "time", "tokens")


@dataclass(frozen=True, init=False, repr=False)
class Place:
    """The constraint x_target(k) ≥ t + x_source(k − tokens), for a holding time t.

    `time` is a number, or an interval `[lower, upper]` within which t may change at each firing.

    >>> Place("x1", "x2", time=[1, "7/2"], tokens=1).upper
    mpq(7,2)
    """

    source: str
    target: str
    lower: Scalar
    upper: Scalar
    tokens: int

    def __init__(self, source: str, target: str, time: Any, tokens: int = 0) -> None:
        bounds = list(time) if is_sequence(time) else [time, time]
        if len(bounds) != 2:
            raise ModelError(
                f"time must be a number or [lower, upper], but it is a list of {len(bounds)}."
            )
        lower, upper = (scalar_at(bound, "time") for bound in bounds)
        if isinstance(lower, Infinity) or isinstance(upper, Infinity):
            raise ModelError("time must be finite.")
        if lower > upper:
            raise ModelError(
                f"the interval [{display_text(lower)}, {display_text(upper)}] is reversed: "
                "the lower bound comes first."
            )
        values = source, target, lower, upper, natural(tokens, "tokens")
        for field, value in zip(self.__dataclass_fields__, values, strict=True):
            object.__setattr__(self, field, value)

    @property
    def uncertain(self) -> bool:
        return bool(self.lower != self.upper)

    @property
    def time(self) -> Scalar:
        """The holding time, or the pair of its bounds if it is uncertain."""
        return (self.lower, self.upper) if self.uncertain else self.lower

    @property
    def time_text(self) -> str:
        lower, upper = display_text(self.lower), display_text(self.upper)
        return f"[{lower}, {upper}]" if self.uncertain else lower

    def __repr__(self) -> str:
        time = list_source(self.time) if self.uncertain else source_text(self.time)
        return f"Place({self.source!r}, {self.target!r}, time={time}, tokens={self.tokens})"

    def __str__(self) -> str:
        return f"{self.source} → {self.target}: time {self.time_text}, tokens {self.tokens}"


def as_place(value: Any, number: int) -> Place:
    """Read a `Place`, a tuple of its arguments or a table as in a model file."""
    if isinstance(value, Place):
        return value
    if is_sequence(value) and len(value := list(value)) in (3, 4):
        value = dict(zip(_KEYS, value, strict=False))
    if not isinstance(value, Mapping):
        raise ModelError(f"Place {number} must give from, to, time and tokens, but is {value!r}.")
    label = place_label(number, value.get("from", "?"), value.get("to", "?"))
    for key in value:
        if key not in _KEYS:
            raise ModelError(f"{label}: unknown key {key!r}. {suggestion(key, _KEYS)}")
    for key in _KEYS[:3]:
        if key not in value:
            raise ModelError(f"{label}: the key {key!r} is missing.")
    try:
        return Place(value["from"], value["to"], value["time"], value.get("tokens", 0))
    except TropicalError as error:
        raise ModelError(f"{label}: {error}") from None


def place_label(number: int, source: object, target: object) -> str:
    """Name a place in a message. Places are counted from 1, as one counts them in a file."""
    ends = (
        end if isinstance(end, str) and end.isprintable() else repr(end) for end in (source, target)
    )
    return f"Place {number} ({' → '.join(ends)})"

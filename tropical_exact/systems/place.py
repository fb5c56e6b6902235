"""`Place`: an arc of a timed event graph."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from numbers import Integral
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from ..algebra.checks import natural
from ..algebra.conversion import is_sequence
from ..algebra.display import list_source
from ..algebra.scalars import display_text, latex_text, scalar_at, source_text
from ..errors import ModelError, ScalarError, TropicalError
from ..graphs.ratios import MAX_TOKENS
from ..kernels import TOP, Infinity, Rational, whole
from ..kernels.watch import watched
from ..spelling import for_printing
from .names import latex_name, suggestion
from .units import split_duration

_KEYS = ("from", "to", "time", "tokens", "capacity")


@dataclass(frozen=True, init=False, repr=False)
class Place:
    """A place of an event graph: it makes one transition wait for another.

    With x(k) the time of a transition's k-th firing, and t the holding time, the place is the
    constraint x_target(k) ≥ t + x_source(k − tokens).

    Parameters
    ----------
    source, target : str
        The names of the transitions before and after the place.
    time : number, or pair of numbers
        The holding time: how long a token must stay in the place. With an interval
        `[lower, upper]`, it may take any value in that interval, and change at each firing. It is
        in the unit of the graph; for a time such as "2 min", give `EventGraph` a tuple instead.
    tokens : int, default 0
        The number of tokens in the place at the start, at most 10¹⁸.
    capacity : int, optional
        The most tokens that the place can hold, as in a finite buffer. The source then waits for
        room: x_source(k) ≥ x_target(k − (capacity − tokens)). By default there is no limit.

    Attributes
    ----------
    lower, upper : scalar
        The bounds of the holding time. They are equal if it is fixed.

    Raises
    ------
    ModelError
        If the time is infinite, or its interval is reversed; if the capacity is 0, or less than
        `tokens`; or if a count is beyond 10¹⁸.
    ScalarError
        If the time is not an exact number, such as the float 0.1.
    ArgumentError
        If `tokens` or `capacity` is negative.
    ArgumentTypeError
        If `tokens` or `capacity` is not an integer.

    Examples
    --------
    >>> belt = Place("cut", "pack", time=[1, "7/2"], tokens=1, capacity=4)
    >>> print(belt)
    cut → pack: time [1, 7/2], tokens 1, capacity 4
    >>> belt.uncertain, belt.upper
    (True, mpq(7,2))
    """

    source: str
    target: str
    lower: Rational
    upper: Rational
    tokens: int
    capacity: int | None = None  # the default also serves pickles of format version 1, without it

    def __init__(
        self, source: str, target: str, time: Any, tokens: int = 0, capacity: int | None = None
    ) -> None:
        bounds, tokens = time_bounds(time), _count(tokens, "tokens")
        values = source, target, *bounds, tokens, checked_capacity(capacity, tokens)
        for field, value in zip(self.__dataclass_fields__, values, strict=True):
            object.__setattr__(self, field, value)

    @property
    def uncertain(self) -> bool:
        """Whether the holding time can vary, that is, whether its two bounds differ."""
        return bool(self.lower != self.upper)

    @property
    def time(self) -> Any:
        """The holding time, or the pair of its bounds if it is uncertain."""
        return (self.lower, self.upper) if self.uncertain else self.lower

    @property
    def _time_text(self) -> str:
        lower, upper = display_text(self.lower), display_text(self.upper)
        return f"[{lower}, {upper}]" if self.uncertain else lower

    def __repr__(self) -> str:
        time = list_source(self.time) if self.uncertain else source_text(self.time)
        counts = f"tokens={self.tokens}" + f", capacity={self.capacity}" * bool(self.capacity)
        return f"Place({self.source!r}, {self.target!r}, time={time}, {counts})"

    @for_printing
    def __str__(self) -> str:
        counts = f"tokens {self.tokens}" + f", capacity {self.capacity}" * bool(self.capacity)
        return f"{self.source} → {self.target}: time {self._time_text}, {counts}"

    def _repr_latex_(self) -> str:
        time = latex_text(self.lower)
        if self.uncertain:
            time = f"[{time}, {latex_text(self.upper)}]"
        rule = rf"{_firing(self.target, 0)} \ge {time} + {_firing(self.source, self.tokens)}"
        if self.capacity is not None:
            room = self.capacity - self.tokens
            rule += rf", \quad {_firing(self.source, 0)} \ge {_firing(self.target, room)}"
        return f"${rule}$"


def _firing(name: str, lag: int) -> str:
    return f"{latex_name(name)}(k{f' - {lag}' if lag else ''})"


def time_bounds(time: Any) -> tuple[Rational, Rational]:
    """Check a holding time, and return its bounds."""
    # The usual forms are tried first, for speed: a graph can have millions of places.
    if type(time) is int or type(time) is mpq:
        return (whole(time),) * 2
    pair = type(time) in (tuple, list) and len(time) == 2
    if pair and type(time[0]) is type(time[1]) is int and time[0] <= time[1]:
        return time[0], time[1]
    bounds = list(time) if is_sequence(time) else [time, time]
    if len(bounds) != 2:
        raise ModelError(
            f"time must be a number or [lower, upper], but it is a list of {len(bounds)}."
        )
    for bound in bounds:
        if isinstance(bound, timedelta | np.timedelta64) or (
            isinstance(bound, str) and split_duration(bound.strip())[1]
        ):
            raise ScalarError(
                f"time: {bound!r} has a unit, but a Place has none. Give EventGraph a tuple (from, "
                "to, time, tokens) instead, and it converts the time to the graph's unit."
            )
    lower, upper = scalar_at(bounds[0], "time"), scalar_at(bounds[1], "time")
    if isinstance(lower, Infinity) or isinstance(upper, Infinity):
        raise ModelError("time must be finite.")
    if lower > upper:
        raise ModelError(
            f"the interval [{display_text(lower)}, {display_text(upper)}] is reversed: "
            "the lower bound comes first."
        )
    return lower, upper


def checked_capacity(capacity: Any, tokens: int) -> int | None:
    """Check a capacity. None, or +∞, is no limit."""
    if capacity is None or TOP.__eq__(capacity) is True:
        return None
    if (limit := _count(capacity, "capacity")) == 0:
        raise ModelError("capacity must be 1 or more. For no limit, leave it out.")
    if limit < tokens:
        raise ModelError(f"{tokens:,} tokens do not fit a capacity of {limit:,}.")
    return limit


def _count(value: Any, name: str) -> int:
    if type(value) is int and 0 <= value <= MAX_TOKENS:
        return value
    if isinstance(value, Integral) and abs(int(value)) > MAX_TOKENS:
        raise ModelError(f"{name} must be from 0 to 10^18.")
    return natural(value, name)


class PlaceColumns(NamedTuple):
    """Checked places, as one list for each field. `source` and `target` hold names or positions."""

    source: Any
    target: Any
    lower: list[Rational]
    upper: list[Rational]
    tokens: Any
    capacity: Sequence[int | None] = ()


def as_columns(places: Iterable[Any]) -> PlaceColumns:
    places = watched(places)
    if set(map(type, places)) <= {tuple, list} and set(map(len, places)) == {4}:
        source, target, lower, tokens = (list(map(itemgetter(k), places)) for k in range(4))
        if set(map(type, tokens)) == {int} and 0 <= min(tokens) <= max(tokens) <= MAX_TOKENS:
            if set(map(type, lower)) == {int}:
                return PlaceColumns(source, target, lower, lower, tokens)
            # After a fault, the general route below raises it again and names the place.
            with suppress(ValueError, TypeError):
                bounds = list(map(time_bounds, watched(lower)))
                lower, upper = (list(map(itemgetter(k), bounds)) for k in range(2))
                return PlaceColumns(source, target, lower, upper, tokens)
    places = watched([as_place(place, number) for number, place in enumerate(places, 1)])
    return PlaceColumns(*(list(map(attrgetter(key), places)) for key in PlaceColumns._fields))


def as_place(value: Any, number: int) -> Place:
    """Read a `Place`, a tuple of its arguments or a table as in a model file."""
    if isinstance(value, Place):
        return value
    if is_sequence(value) and len(value := list(value)) in (3, 4, 5):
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
        return Place(
            value["from"], value["to"], value["time"], value.get("tokens", 0), value.get("capacity")
        )
    except TropicalError as error:
        raise ModelError(f"{label}: {error}") from None


def place_label(number: int, source: object, target: object) -> str:
    """Name a place in a message. Places are counted from 1, as one counts them in a file."""
    ends = (
        end if isinstance(end, str) and end.isprintable() else repr(end) for end in (source, target)
    )
    return f"Place {number} ({' → '.join(ends)})"

"""Times that are given with a unit, such as "2 min", turned into numbers in the model's unit."""

import datetime
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from gmpy2 import mpq

from ..algebra.conversion import is_sequence
from ..algebra.scalars import scalar_at
from ..errors import ModelError
from ..kernels import Infinity
from ..kernels.watch import watched
from .log import duration
from .place import Place, PlaceColumns, as_columns, place_label
from .units import SECONDS, converted, split_duration

#: Takes a time, and where it stands; returns the time to put in its stead.
_Change = Callable[[Any, str], Any]


def timed_places(
    places: Any, initial: Any, unit: str | None
) -> tuple[PlaceColumns, Any, str | None]:
    """Return the checked places and the initial state of a model, in one unit; and that unit."""
    if isinstance(places, PlaceColumns):
        return places, initial, unit
    places = list(watched(places))
    # Most models have only numbers, and a large one should not be searched for units in vain.
    if not _may_have_unit(initial):
        with suppress(ModelError):
            return as_columns(places), initial, unit
    places, initial, unit = _in_one_unit(places, initial, unit)
    return as_columns(places), initial, unit


def _in_one_unit(
    places: list[Any], initial: Any, unit: str | None
) -> tuple[list[Any], Any, str | None]:
    """Convert the times of a model to its unit, or else to the shortest one that they use.

    Whatever is malformed is left as it is, for the usual checks.
    """
    used, bare = set[str](), list[str]()

    def note(time: Any, where: str) -> Any:
        number, own = _split(time, where)
        if own:
            used.add(own)
        elif not bare and _needs_a_unit(number):
            bare.append(where)
        return time

    def each(change: _Change) -> tuple[list[Any], Any]:
        numbered = enumerate(watched(places, "places", 16), 1)
        changed = [_changed_place(place, number, change) for number, place in numbered]
        return changed, _changed_times(initial, "initial", change)

    places, initial = each(note)
    if not used:
        return places, initial, unit
    if bare and unit is None:
        raise ModelError(
            f"{bare[0]}: this time has no unit, but others have. Give it one, or state the model's "
            'own, as in unit = "s".'
        )
    unit = unit or min(used, key=SECONDS.__getitem__)
    return *each(_converter(unit)), unit


def in_unit(times: Any, where: str, unit: str | None) -> Any:
    """Convert the times in a list or a mapping, or in the lists that it holds."""
    return _changed_times(times, where, _converter(unit)) if _may_have_unit(times) else times


def _may_have_unit(times: Any, depth: int = 2) -> bool:
    """Look through a list or a mapping, as quickly as can be if it holds only numbers."""
    if depth and isinstance(times, Mapping):
        times = list(times.values())
    if isinstance(times, Iterator):  # looking would use it up
        return True
    if not (depth and _is_list(times)):
        is_text = isinstance(times, str) and split_duration(times.strip())[1] is not None
        return is_text or isinstance(times, datetime.time | datetime.timedelta | np.timedelta64)
    if set(map(type, times)) <= {int, mpq, Infinity}:
        return False
    return any(_may_have_unit(time, depth - 1) for time in watched(times, "times", 4))


def _converter(unit: str | None) -> _Change:
    def convert(time: Any, where: str) -> Any:
        number, own = _split(time, where)
        if own is None:
            return time
        if unit is None:
            raise ModelError(
                f"{where}: {time!r} has a unit, but the model states none. Give the model a unit, "
                "or this time as a number."
            )
        return converted(number, own, unit)

    return convert


def _split(time: Any, where: str) -> tuple[Any, str | None]:
    if isinstance(time, np.timedelta64) and (
        np.isnat(time) or np.datetime_data(time.dtype)[0] in ("Y", "M", "generic")
    ):
        raise ModelError(f"{where}: {time!r} has no fixed length.")
    if isinstance(time, datetime.timedelta | np.timedelta64):
        return duration(time)
    if isinstance(time, str | datetime.time):  # TOML reads 00:01:30 as a time of day
        text, unit = split_duration(str(time).strip())
        if unit:
            return scalar_at(text, where), unit
    return time, None


def _needs_a_unit(time: Any) -> bool:
    try:
        number = scalar_at(time, "time")
    except ValueError:
        return False
    return number != 0 and not isinstance(number, Infinity)


def _changed_times(times: Any, where: str, change: _Change, depth: int = 2) -> Any:
    if depth and isinstance(times, Mapping):
        named = watched(times.items(), "times", 4)
        return {key: _changed_times(x, f"{where}, {key}", change, depth - 1) for key, x in named}
    if depth and _is_list(times):
        return [_changed_times(x, where, change, depth - 1) for x in watched(times, "times", 4)]
    return change(times, where)


def _is_list(times: Any) -> bool:
    """A vector, or an array of numbers, does not count: it cannot hold a unit."""
    kind = getattr(getattr(times, "dtype", None), "kind", "i")
    return isinstance(times, list | tuple | Iterator) or (kind in "mOU" and is_sequence(times))


def _changed_place(place: Any, number: int, change: _Change) -> Any:
    def changed(source: Any, target: Any, time: Any) -> Any:
        where = f"{place_label(number, source, target)}: time"
        if not is_sequence(time):
            return change(time, where)
        return [change(bound, where) for bound in time]

    if isinstance(place, Place):
        changed(place.source, place.target, place.time)
    elif isinstance(place, Mapping) and "time" in place:
        time = changed(place.get("from", "?"), place.get("to", "?"), place["time"])
        return {**place, "time": time}
    elif is_sequence(place) and len(place := list(place)) >= 3:
        return *place[:2], changed(*place[:3]), *place[3:]
    return place

"""What the titles of a log's columns mean."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from ..systems.units import unit_named
from .files import normalized
from .tables import from_text

#: In these lists the most telling come first. Case, spaces and punctuation do not count.
SENSOR_TITLES = tuple(
    stem + ending
    for stem in (
        *("sensor", "transition", "tag", "signal", "channel", "point", "station", "machine"),
        *("device", "equipment", "asset", "workcenter", "workcentre", "variable", "var"),
        *("activity", "concept", "source", "resource", "event", ""),
    )
    for ending in ("", "name", "id")
    if stem or ending
)
TIME_TITLES = (
    *("timestamp", "datetime", "dateandtime", "timetimestamp", "eventtimestamp", "eventtime"),
    *("sourcetimestamp", "epoch", "epochtime", "unixtime", "unixtimestamp", "ts", "stamp"),
    *("occurredat", "firedat", "loggedat", "recordedat", "createdat", "time", "timeofday", "t"),
    *("when", "tstamp", "timestring", "epochmillis"),
)
#: These may come before "time" or "date". A log must have just one such column of times.
QUALIFIERS = "event|log|local|utc|server|record|firing|start|end|finish|completion"
QUALIFIED_TIME = re.compile(f"({QUALIFIERS})(?:time|datetime|timestamp)")

_EVENT_TITLES = ("k", "event", "step")
_BRACKETED = re.compile(r"(.*?)\s*[\[(]\s*([^\[\]()]*?)\s*[\])]")
_SUFFIXED = re.compile(r"(.+?)(?: in |[ _/]+)(\w+)")
#: What may stand in brackets without being a unit: a zone or a layout.
_DESCRIPTION = re.compile(
    r"(?i:(utc|gmt|iso).*|local( time)?|.*hh?:mm.*)|[A-Z]{2,3}T|\w{4,}/\w{4,}"
)

#: Gives the transition that a cell names, or None.
Matcher = Callable[[str], str | None]


def matcher(transitions: Sequence[str]) -> Matcher:
    """Return a function that finds a title's transition, in any letter case if only one fits."""
    folded = [normalized(name).strip().casefold() for name in transitions]
    uses, exact = Counter(folded), {name: name for name in transitions}
    loose = {key: name for key, name in zip(folded, transitions, strict=True) if uses[key] == 1}

    def match(cell: str) -> str | None:
        return exact.get(from_text(cell)) or loose.get(from_text(cell).strip().casefold())

    return match


def sensor_title(cell: str, transition: Matcher) -> tuple[str, str] | None:
    """Return the transition of a title such as "mill [s]", and the words for its unit."""
    if name := transition(cell):
        return name, ""
    stem, words = unit_in(cell)
    return (name, words) if stem != cell and (name := transition(stem)) else None


def is_event_title(cell: str) -> bool:
    return cell.casefold().rstrip("'") in _EVENT_TITLES


def key(title: str) -> str:
    """Return a title as the lists above hold it; "" if its column is to be ignored."""
    return "" if title.startswith("#") else re.sub(r"[\W_]", "", unit_in(title)[0].casefold())


def unit_in(title: str) -> tuple[str, str]:
    """Split off what stands in brackets, or a unit at the end."""
    if len(title) > 200:
        return title, ""
    if found := _BRACKETED.fullmatch(title):
        return found[1], "" if _DESCRIPTION.fullmatch(found[2]) else found[2]
    found = _SUFFIXED.fullmatch(title)
    if found and (unit_named(found[2]) or found[2].casefold() in ("utc", "local")):
        return found[1], found[2] if unit_named(found[2]) else ""
    return title, ""


def columns_found(header: Sequence[str], transition: Matcher) -> tuple[bool, bool]:
    """Tell whether a header has a column for the names of sensors, and one for times."""
    keys = {key(cell) for cell in header if not sensor_title(cell, transition)}
    times = not keys.isdisjoint([*TIME_TITLES, "date"]) or any(map(QUALIFIED_TIME.fullmatch, keys))
    return not keys.isdisjoint(SENSOR_TITLES), times

"""The JSON files of TimedPetriNetEditor, when their first net is an event graph."""

import json
import reprlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from ..algebra.display import counted
from ..algebra.scalars import scalar_at
from ..errors import LimitError, ModelError, TropicalError
from ..kernels import TOP, Scalar
from ..kernels.watch import Watch, Watcher, watched
from ..systems.event_graph import EventGraph
from ..systems.names import listed, unused_name
from ..systems.place import Place, checked_capacity
from .files import warn
from .numbers import require_length
from .tables import is_remark

_Object = dict[str, Any]
_Arcs = dict[str, list[_Object]]

#: The fields that are read, or that change no firing time. Priorities only settle conflicts, and
#: an event graph has none. Any other field is refused, unless its name says that it is a remark.
_DRAWN = ("caption", "x", "y", "angle")
_FIELDS = {
    "place": ("tokens", "capacity", *_DRAWN),
    "transition": ("delay", "priority", *_DRAWN),
    "arc": ("from", "to", "duration", "weight", "kind"),
    "net": ("places", "transitions", "arcs", "layout", "colors", "type"),
    "file": ("nets", "revision", "type"),
}


def parse_petri_net(text: str) -> EventGraph:
    net = _first_net(text)
    places, transitions = _by_id(net, "places", "P"), _by_id(net, "transitions", "T")
    names = _names(transitions)
    into, out_of = _arcs(net, places, names)
    # The transitions that are no inputs. A capacity acts as a place back to its source.
    with_incoming = {arcs[0]["to"] for arcs in watched(out_of.values(), cost=16)}
    with_incoming |= {
        into[key][0]["from"]
        for key in watched(places, cost=16)
        if places[key].get("capacity") is not None
    }
    delays = {}
    for key, transition in watched(transitions.items(), cost=16):
        with _faults_of(_label("transition", key, transition)):
            delays[key] = _delay(transition, key in with_incoming)
    found, added = [], []
    for key, place in watched(places.items(), cost=16):
        with _faults_of(_label("place", key, place)):
            source, target = into[key][0]["from"], out_of[key][0]["to"]
            time, tokens, capacity = _place(place, into[key][0], out_of[key][0])
            u, v = names[source], names[target]
            # The time for which a transition must stay enabled starts once it has its tokens, and
            # room for those that it gives.
            found.append(Place(u, v, time + delays[target], tokens, capacity))
            if capacity is not None and delays[source] and u != v:
                added.append(Place(v, u, delays[source], capacity - tokens))
    # That time starts again after each firing.
    for key, delay in watched(delays.items(), cost=16):
        if delay:
            added.append(Place(names[key], names[key], delay, 1))
    name = net.get("name")
    return EventGraph(
        list(names.values()), found + added, name=name if isinstance(name, str) else ""
    )


def _first_net(text: str) -> _Object:
    # Numbers stay text until they are needed, and are then read exactly.
    numbers: dict[str, Any] = dict.fromkeys(["parse_float", "parse_int", "parse_constant"], str)
    try:
        with Watcher("Reading JSON") as watch:
            document = json.loads(text, object_pairs_hook=partial(_object, watch), **numbers)
    except json.JSONDecodeError as error:
        raise ModelError(f"line {error.lineno}: this is not valid JSON: {error.msg}.") from None
    except RecursionError:
        raise ModelError("brackets are nested too deeply.") from None
    nets = _objects(document, "nets")
    if not nets:
        raise ModelError("'nets' is empty.")
    if "grafcet" in (str(part.get("type")).lower() for part in (document, nets[0])):
        raise ModelError(
            "the 'type' is GRAFCET, whose receptivities and actions an event graph cannot express."
        )
    for kind, part in ("file", document), ("net", nets[0]):
        with _faults_of(f"the {kind}"):
            _require_known_fields(part, kind)
    if len(nets) > 1:
        warn(f"'nets' holds {len(nets):,} nets, and only the first is read.")
    return nets[0]


def _arcs(net: _Object, places: _Object, names: _Object) -> tuple[_Arcs, _Arcs]:
    """Return the arcs into each place and those out of it. There must be one of each."""
    into: _Arcs = {key: [] for key in watched(places, cost=16)}
    out_of: _Arcs = {key: [] for key in watched(places, cost=16)}
    for number, arc in enumerate(watched(_objects(net, "arcs"), cost=16), 1):
        source, target = str(arc.get("from")), str(arc.get("to"))
        with _faults_of(f"arc {number} ({reprlib.repr(source)} → {reprlib.repr(target)})"):
            if source in names and target in places:
                into[target].append(arc)
            elif source in places and target in names:
                out_of[source].append(arc)
            else:
                raise ModelError("it must join a place and a transition of the net.")
            if arc.get("kind") not in (None, "normal"):
                kind = reprlib.repr(arc["kind"])
                raise ModelError(f"its 'kind' is {kind}, which an event graph cannot express.")
            # For an arc into a place that lacks its duration, `_place` gives a better message.
            if "duration" in arc or source in places:
                _require_known_fields(arc, "arc")
    for key, place in watched(places.items(), cost=16):
        for arcs, end, word in (into[key], "from", "incoming"), (out_of[key], "to", "outgoing"):
            if len(arcs) != 1:
                ends = listed([names[arc[end]] for arc in arcs])
                raise ModelError(
                    f"this Petri net is no event graph: {_label('place', key, place)} has "
                    f"{counted(len(arcs), f'{word} arc')} ({ends}), and needs exactly one."
                )
    return into, out_of


def _delay(transition: _Object, has_incoming: bool) -> Scalar:
    _require_known_fields(transition, "transition")
    if not 0 <= (delay := _number(transition, "delay")) < TOP:
        raise ModelError("its 'delay' must be a finite number, 0 or more.")
    if delay and not has_incoming:
        raise ModelError("it has a 'delay' but no incoming place, and an input's times are free.")
    return delay


def _place(place: _Object, into: _Object, out: _Object) -> tuple[Scalar, int, int | None]:
    """Return the time, the tokens and the capacity. With the weight w, w tokens count as one."""
    if str(out.get("duration")).lower() not in ("none", "nan") and _number(out, "duration"):
        raise ModelError("its outgoing arc has a duration; only the incoming one may.")
    if "duration" not in into and (other := set(into) - set(_FIELDS["arc"])):
        raise ModelError(f"its incoming arc has {reprlib.repr(min(other))} but no 'duration'.")
    if "tokens" not in place and (other := set(place) - {"id", *_FIELDS["place"]}):
        raise ModelError(f"it has {reprlib.repr(min(other))} but no 'tokens'.")
    _require_known_fields(place, "place")
    weight, tokens = _count(into, "weight", 1), _count(place, "tokens", 0)
    if not 0 < weight == _count(out, "weight", 1):
        raise ModelError("its two arcs must have the same 'weight', 1 or more, in an event graph.")
    capacity = None
    if place.get("capacity") is not None:
        checked_capacity(stated := _count(place, "capacity", 0), tokens)
        capacity = tokens // weight + (stated - tokens) // weight
    return _number(into, "duration"), tokens // weight, capacity


def _require_known_fields(item: _Object, kind: str) -> None:
    for key, value in item.items():
        if key not in _FIELDS[kind] and not is_remark(key) and value not in (None, "", [], {}):
            raise ModelError(
                f"it has the field {reprlib.repr(key)}, which an event graph cannot express. To "
                "have a field ignored, start its name with #."
            )


@contextmanager
def _faults_of(label: str) -> Iterator[None]:
    try:
        yield
    except LimitError:
        raise
    except TropicalError as error:
        raise ModelError(f"{label}: {error}") from None


def _count(item: _Object, key: str, default: int) -> int:
    if type(count := _number(item, key, default)) is not int:
        raise ModelError(f"{key} must be a whole number, not {reprlib.repr(item[key])}.")
    return count


def _number(item: _Object, key: str, default: int = 0) -> Scalar:
    value = item.get(key, default)
    if isinstance(value, str):
        require_length(value)
    return scalar_at(value, key)


def _object(watch: Watch, pairs: list[tuple[str, Any]]) -> _Object:
    watch(0, 0, 0)
    if len(found := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise ModelError(f"the key {reprlib.repr(key)} comes twice in one object.")
    return found


def _objects(parent: object, key: str) -> list[_Object]:
    found = parent.get(key) if isinstance(parent, dict) else None
    if not (
        isinstance(found, list) and all(isinstance(item, dict) for item in watched(found, cost=16))
    ):
        raise ModelError(f"this is no file of TimedPetriNetEditor: it needs a list {key!r}.")
    return found


def _by_id(net: _Object, key: str, letter: str) -> dict[str, _Object]:
    found = {}
    for number, item in enumerate(watched(_objects(net, key), cost=16), 1):
        identity = item.get("id")
        if not (isinstance(identity, str) and identity.isdigit()) or letter + identity in found:
            raise ModelError(f"{key}: entry {number} needs a whole number of its own as 'id'.")
        found[letter + identity] = item
    return found


def _caption(key: str, item: _Object) -> str:
    caption = item.get("caption")
    return (" ".join(caption.split()) if isinstance(caption, str) else "") or key


def _label(kind: str, key: str, item: _Object) -> str:
    caption = _caption(key, item)
    return f"the {kind} {key}" if caption == key else f"the {kind} {key} ({caption!r})"


def _names(transitions: dict[str, _Object]) -> dict[str, str]:
    """Name each transition by its caption, followed by its id if others have that caption too."""
    captions = {key: _caption(key, item) for key, item in watched(transitions.items(), cost=16)}
    uses = Counter(captions.values())
    taken = set(uses)
    return {
        key: caption if uses[caption] == 1 else unused_name(f"{caption} ({key})", taken)
        for key, caption in watched(captions.items(), cost=16)
    }

"""The JSON files of TimedPetriNetEditor, when their first net is an event graph."""

import json
import reprlib
from collections import Counter
from typing import Any

from ..algebra.display import counted
from ..algebra.scalars import scalar_at
from ..errors import ModelError, TropicalError
from ..kernels import Scalar
from ..systems.event_graph import EventGraph
from ..systems.names import listed, unused_name
from ..systems.place import Place
from .numbers import require_length

_Object = dict[str, Any]


def parse_petri_net(text: str) -> EventGraph:
    try:
        # Numbers stay text until they are needed, and are then read exactly.
        document = json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        raise ModelError(f"line {error.lineno}: this is not valid JSON: {error.msg}.") from None
    except RecursionError:
        raise ModelError("brackets are nested too deeply.") from None
    nets = _objects(document, "nets")
    if not nets:
        raise ModelError("'nets' is empty.")
    places, transitions = _by_id(nets[0], "places", "P"), _by_id(nets[0], "transitions", "T")
    names = _names(transitions)
    into: dict[str, list[_Object]] = {key: [] for key in places}
    out_of: dict[str, list[_Object]] = {key: [] for key in places}
    for number, arc in enumerate(_objects(nets[0], "arcs"), 1):
        source, target = str(arc.get("from")), str(arc.get("to"))
        if source in names and target in places:
            into[target].append(arc)
        elif source in places and target in names:
            out_of[source].append(arc)
        else:
            raise ModelError(
                f"arc {number} ({reprlib.repr(source)} → {reprlib.repr(target)}) must join a "
                "place and a transition of the net."
            )
    labels = {key: _label(key, place) for key, place in places.items()}
    for key, label in labels.items():
        for arcs, end, word in (into[key], "from", "incoming"), (out_of[key], "to", "outgoing"):
            if len(arcs) != 1:
                raise ModelError(
                    f"this Petri net is no event graph: {label} has "
                    f"{counted(len(arcs), f'{word} arc')} ({listed([names[a[end]] for a in arcs])})"
                    ", and needs exactly one."
                )
    found = [
        _place(labels[key], places[key], into[key][0], out_of[key][0], names) for key in places
    ]
    name = nets[0].get("name")
    return EventGraph(list(names.values()), found, name=name if isinstance(name, str) else "")


def _place(label: str, place: _Object, into: _Object, out: _Object, names: _Object) -> Place:
    try:
        for arc in into, out:
            if _number(arc, "weight", 1) != 1:
                raise ModelError("an arc has a weight other than 1, so this is no event graph.")
        if str(out.get("duration")).lower() not in ("none", "nan") and _number(out, "duration"):
            raise ModelError("its outgoing arc has a duration; only the incoming one may.")
        if "duration" not in into and (other := set(into) - {"from", "to", "weight"}):
            raise ModelError(f"its incoming arc has {reprlib.repr(min(other))} but no 'duration'.")
        if "tokens" not in place and (other := set(place) - {"id", "caption", "x", "y"}):
            raise ModelError(f"it has {reprlib.repr(min(other))} but no 'tokens'.")
        tokens = _number(place, "tokens")
        if type(tokens) is not int:
            raise ModelError(f"tokens must be a whole number, not {reprlib.repr(place['tokens'])}.")
        return Place(names[into["from"]], names[out["to"]], _number(into, "duration"), tokens)
    except TropicalError as error:
        raise ModelError(f"{label}: {error}") from None


def _number(item: _Object, key: str, default: int = 0) -> Scalar:
    value = item.get(key, default)
    if isinstance(value, str):
        require_length(value)
    return scalar_at(value, key)


def _object(pairs: list[tuple[str, Any]]) -> _Object:
    if len(found := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise ModelError(f"the key {reprlib.repr(key)} comes twice in one object.")
    return found


def _objects(parent: object, key: str) -> list[_Object]:
    found = parent.get(key) if isinstance(parent, dict) else None
    if not (isinstance(found, list) and all(isinstance(item, dict) for item in found)):
        raise ModelError(f"this is no file of TimedPetriNetEditor: it needs a list {key!r}.")
    return found


def _by_id(net: _Object, key: str, letter: str) -> dict[str, _Object]:
    found = {}
    for number, item in enumerate(_objects(net, key), 1):
        identity = item.get("id")
        if not (isinstance(identity, str) and identity.isdigit()) or letter + identity in found:
            raise ModelError(f"{key}: entry {number} needs a whole number of its own as 'id'.")
        found[letter + identity] = item
    return found


def _caption(key: str, item: _Object) -> str:
    caption = item.get("caption")
    return (" ".join(caption.split()) if isinstance(caption, str) else "") or key


def _label(key: str, place: _Object) -> str:
    caption = _caption(key, place)
    return f"the place {key}" + f" ({caption!r})" * (caption != key)


def _names(transitions: dict[str, _Object]) -> dict[str, str]:
    """Name each transition by its caption, followed by its id if others have that caption too."""
    captions = {key: _caption(key, item) for key, item in transitions.items()}
    uses = Counter(captions.values())
    taken = set(uses)
    return {
        key: caption if uses[caption] == 1 else unused_name(f"{caption} ({key})", taken)
        for key, caption in captions.items()
    }

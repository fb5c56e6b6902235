"""The TOML model file, in its two forms: an event graph, or the matrices A, C and E."""

import re
import reprlib
import tomllib
import unicodedata
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from functools import partial
from itertools import count
from typing import Any

from ..algebra.matrix import grid_of
from ..algebra.scalars import decimal_text, plain_text
from ..errors import ModelError
from ..kernels import Scalar
from ..kernels.watch import awaited, watched
from ..systems.event_graph import EventGraph
from ..systems.matrix_model import MatrixModel
from ..systems.names import suggestion
from .numbers import MAX_NUMBER_LENGTH
from .versions import require_known, version_of

# True marks a required key.
_GRAPH_KEYS = {
    "transitions": True,
    "places": True,
    "sensors": False,
    "initial": False,
    "unit": False,
}
_MATRIX_KEYS = {"A": True, "C": True, "E": True, "states": False}

#: tomllib takes a fifth of a second or so for this many characters.
_LONG_TEXT = 200_000
_TOO_LONG = re.compile(rf"(?<![0-9])[0-9]{{{MAX_NUMBER_LENGTH + 1}}}")
_FROM_KEY = re.compile(r"""^[^#\n]*?(?<![^\s{,])["']?from["']?\s*=""", re.MULTILINE)

#: A model's keys have at most two parts. tomllib's time for a key grows as the square of its parts.
_MOST_DOTS = 8
_QUOTED = r""" "(?:[^"\\\n]|\\.)*+" | '[^'\n]*+' """
_MANY_DOTS = rf"\. (?: [ \t]*+ (?: [\w-]++ | {_QUOTED} ) [ \t]*+ \. ){{{_MOST_DOTS}}}"
_LONG_QUOTED = (
    r' "{3} (?: [^"\\] | \\[\s\S] | "(?!"") )*+ "{0,5} ' + r"| '{3} [\s\S]*? (?:'{3,5}|\Z)"
)
_DOTS_OR_TEXT = re.compile(
    rf"""(?P<dots>{_MANY_DOTS}) | {_LONG_QUOTED} | {_QUOTED} | [#"'].*""", re.VERBOSE
)

_PLACES_START = re.compile(r"^places *= *\[", re.MULTILINE)
_PLACES_END = re.compile(r"[ \n]*\]")
_NAME, _COUNT = r'"([^"\\\x00-\x1f\x7f]*)"', "(0|[1-9][0-9]{0,17})"
_TIME = r"(-?(?:0|[1-9][0-9]{0,17})(?:\.[0-9]{1,40})?)"
_PLAIN_PLACE = re.compile(  # each space here stands for any number of them
    rf"[\x20\n]*\{{ from = {_NAME} , to = {_NAME} , time = (?:{_TIME}|\[ {_TIME} , {_TIME} \])"
    rf"(?: , tokens = {_COUNT})?(?: , capacity = {_COUNT})? \}} (?:,|(?=[\x20\n]*\]))".replace(
        " ", " *+"
    )
)
_STAND_IN = "the places, read already"


class _Number(Decimal):
    """A number written with a point or an exponent: exact, and shown in messages as written."""

    def __repr__(self) -> str:
        return str(self)


def parse_model(text: str) -> EventGraph | MatrixModel:
    half = MAX_NUMBER_LENGTH // 2  # a longer number covers one of these stretches
    has_long_run = any(text[k : k + half].isdigit() for k in range(0, len(text), half))
    if has_long_run and (long := _TOO_LONG.search(text)):
        raise ModelError(
            f"line {_line(text, long)}: a number has more than {MAX_NUMBER_LENGTH:,} characters."
        )
    _refuse_long_keys(text)
    try:
        table = _with_plain_places(text) or _parsed(text)
    except tomllib.TOMLDecodeError as error:
        raise ModelError(f"this is not valid TOML: {error}.") from None
    except ValueError:
        raise ModelError("an integer has too many digits for TOML; put it in quotes.") from None
    except InvalidOperation:
        raise ModelError("a number has an exponent far too large.") from None
    except RecursionError:
        raise ModelError("brackets are nested too deeply.") from None
    require_known(table.pop("version", 1))
    known = [*_GRAPH_KEYS, *_MATRIX_KEYS, "name", "version"]
    for key in table:
        if key not in known:
            raise ModelError(f"unknown key {reprlib.repr(key)}. {suggestion(key, known)}")
    of_graph = [key for key in _GRAPH_KEYS if key in table]
    of_matrices = [key for key in _MATRIX_KEYS if key in table]
    if of_graph and of_matrices:
        raise ModelError(
            f"{of_graph[0]!r} belongs to an event graph and {of_matrices[0]!r} to a model given "
            "by matrices; a file holds one or the other."
        )
    if not (of_graph or of_matrices):
        raise ModelError("there is no model here. Give transitions and places, or A, C and E.")
    _require(table, _GRAPH_KEYS if of_graph else _MATRIX_KEYS)
    if not of_graph:
        return MatrixModel(**table)
    try:
        return EventGraph(**table)
    except ModelError as error:
        # tomllib keeps no positions. If each place has a line of its own, counting finds it.
        if place := re.match(r"Place (\d+)", str(error)):
            starts = list(_FROM_KEY.finditer(text))
            if len(starts) == len(table["places"]):
                error.args = (f"line {_line(text, starts[int(place[1]) - 1])}: {error}",)
        raise


def _refuse_long_keys(text: str) -> None:
    if not re.search(_MANY_DOTS, text, re.VERBOSE):
        return
    for found in watched(_DOTS_OR_TEXT.finditer(text), "texts"):  # dots in a text do no harm
        if found["dots"]:
            raise ModelError(
                f"line {_line(text, found)}: a dotted key has more than {_MOST_DOTS} parts, but "
                "those of a model have at most 2."
            )


def _parsed(text: str) -> dict[str, Any]:
    read = partial(tomllib.loads, text, parse_float=_Number)
    return awaited(read, "Reading TOML") if len(text) > _LONG_TEXT else read()


def _with_plain_places(text: str) -> dict[str, Any] | None:
    """Read a long file whose places are as `model_text` writes them; else return None.

    A regular expression reads the places, far faster than tomllib, which gets only the rest.
    """
    start = _PLACES_START.search(text) if len(text) > _LONG_TEXT else None
    if start is None or _STAND_IN in text:
        return None
    places, end = [], start.end()
    for _ in watched(count(), "places", 8):
        if not (place := _PLAIN_PLACE.match(text, end)):
            break
        source, target, time, lower, upper, tokens, capacity = place.groups()
        time = _number(time) if time else [_number(lower), _number(upper)]
        fields = source, target, time, int(tokens or 0)
        places.append((*fields, int(capacity)) if capacity else fields)
        end = place.end()
    if not (closing := _PLACES_END.match(text, end)):
        return None
    try:
        table = _parsed(f"{text[: start.start()]}places = '{_STAND_IN}'{text[closing.end() :]}")
    except tomllib.TOMLDecodeError:
        return None  # reading the whole text gives the right line
    # What looked like the places may have been part of a string, or of a table.
    return table | {"places": places} if table.get("places") == _STAND_IN else None


def _number(text: str) -> int | _Number:
    return _Number(text) if "." in text else int(text)


def model_text(model: EventGraph | MatrixModel) -> str:
    """Return the file of a model. It has only the keys that differ from their defaults."""
    lines = [f"name = {_string(model.name)}"] if model.name else []
    if isinstance(model, MatrixModel):
        lines.append(f"states = {_list(map(_string, watched(model.states, cost=8)))}")
        for key, M in zip("ACE", model.matrices(), strict=True):
            rows = grid_of(M).mapped(_value)
            lines.append(f"{key} = [")
            lines += [f"  {_list(row)}," for row in watched(rows, "rows", M.ncols)]
            lines.append("]")
        return "\n".join([*lines, ""])
    if (version := version_of(model)) > 1:
        lines.insert(0, f"version = {version}")
    if model.unit:
        lines.append(f"unit = {_string(model.unit)}")
    names = {name: _string(name) for name in watched(model.transitions, "names", 8)}
    lines.append(f"transitions = {_list(names.values())}")
    if model.sensors:
        lines.append(f"sensors = {_list(map(names.__getitem__, model.sensors))}")
    times = zip(watched(names.values(), "times"), model.initial, strict=True)
    if given := [f"{name} = {_value(time)}" for name, time in times if time != 0]:
        lines.append(f"initial = {{ {', '.join(given)} }}")
    lines.append("places = [")
    for p in watched(model.places, "places"):
        time = _list(map(_value, p.time)) if p.uncertain else _value(p.time)
        ends = f"from = {names[p.source]}, to = {names[p.target]}"
        capacity = "" if p.capacity is None else f", capacity = {p.capacity}"
        lines.append(f"  {{ {ends}, time = {time}, tokens = {p.tokens}{capacity} }},")
    return "\n".join([*lines, "]", ""])


def _value(x: Scalar) -> str:
    """Spell a scalar so that any TOML reader takes it: in quotes, unless it is short."""
    text = decimal_text(x)
    return text if len(text) < 16 and "/" not in text else f'"{plain_text(x)}"'


def _string(text: str) -> str:
    # Reading a file composes its accents. A name with decomposed ones keeps them only as escapes.
    is_composed = unicodedata.is_normalized("NFC", f'"{text}')
    characters = []
    for c in text:
        if c in '"\\':
            characters.append(f"\\{c}")
        elif c.isprintable() and (is_composed or c.isascii()):
            characters.append(c)
        else:
            characters.append(f"\\U{ord(c):08X}")
    return f'"{"".join(characters)}"'


def _list(entries: Iterable[str]) -> str:
    return f"[{', '.join(entries)}]"


def _line(text: str, match: re.Match[str]) -> int:
    return text.count("\n", 0, match.start()) + 1


def _require(table: dict[str, Any], keys: dict[str, bool]) -> None:
    for key, required in keys.items():
        if required and key not in table:
            raise ModelError(f"the key {key!r} is missing.")

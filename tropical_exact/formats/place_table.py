"""An event graph as a CSV table with a row for each place."""

import re
import reprlib
import unicodedata
from operator import itemgetter

from ..errors import ModelError, TropicalError
from ..kernels import Scalar
from ..systems.event_graph import EventGraph
from ..systems.names import distinct_names, suggestion
from ..systems.place import time_bounds
from .numbers import Numbers, decimal_text
from .tables import Table, as_text, csv_text, from_text, is_remark

PlaceTuple = tuple[str, str, object, int]

_COLUMNS = ("from", "to", "time", "tokens", "min", "max")
_LIKE_A_TIME = re.compile("time|min|max|low|upp|high|token")
_SETTINGS = ("name", "transitions", "sensors", "initial")
_NEARLY_A_SETTING = re.compile(r"#\s*(transitions?|sensors?|initial( state)?)\b", re.IGNORECASE)
_INTERVAL_SEPARATORS = (r";", r",\s", r"\.\.", r"\s", r",")


def parse_places(text: str) -> EventGraph:
    table = Table(text, lambda cell: cell.casefold() in _COLUMNS, "the columns from, to and time")
    column = _columns(table)
    settings = _settings(table)
    listed = set(settings.get("transitions", ()))
    name_in = {as_text(name): name for name in settings.get("transitions", ())}
    lookalikes = {_skeleton(name): name for name in name_in.values()}
    places, needed, width = [], 1 + max(column.values()), len(table.header)
    # An absent column reads the empty cell that is put at the end of each row.
    pick = itemgetter(*(column.get(key, -1) for key in _COLUMNS))
    for line, cells in table:
        if not any(cells):
            continue
        if "time" in column and len(cells) > column["time"] + 1:
            cells = _rejoined(cells, column["time"], table.delimiter)
        if len(cells) != width:
            cells = table.fitted(line, cells, needed)
        source, target, time, tokens, least, most = pick([*cells, ""])
        if source not in name_in or target not in name_in:
            for key, cell in ("from", source), ("to", target):
                if not cell:
                    raise ModelError(f"line {line}: the cell under {key!r} is empty.")
                if cell not in name_in:
                    name_in[cell] = _new_name(cell, lookalikes, listed, f"line {line}: {key}")
        time = _time(time, [least, most], line, table.numbers)
        tokens = table.numbers.count(tokens or "0", line, "tokens")
        places.append(place_at(line, name_in[source], name_in[target], time, tokens))
    table.numbers.finish()
    if not (places or settings):
        raise ModelError(f"line {table.line}: there is no place under the header.")
    name = table.delimiter.join(settings.get("name", ()))
    sensors, initial = settings.get("sensors", ()), settings.get("initial")
    return EventGraph(list(dict.fromkeys(name_in.values())), places, sensors, name, initial)


def _new_name(cell: str, lookalikes: dict[str, str], listed: set[str], where: str) -> str:
    """Return a cell's name. One that only looks like another would split a transition in two."""
    (name,) = distinct_names([from_text(cell)], where)
    other = lookalikes.setdefault(_skeleton(name), name)
    if other != name and name not in listed:
        raise ModelError(
            f"{where}: {name!a} looks like {other!a}, but is spelt differently. Spell them alike, "
            "or if they are two transitions, list both on a row '# transitions' above the header."
        )
    return name


def _skeleton(name: str) -> str:
    """Return a name without its letter case, width, invisible characters and runs of spaces."""
    if not name.isascii():
        visible = (
            c for c in unicodedata.normalize("NFKC", name) if unicodedata.category(c) != "Cf"
        )
        name = "".join(visible)
    return " ".join(name.casefold().split())


def place_at(line: int, source: str, target: str, time: object, tokens: int) -> PlaceTuple:
    """Return a place for `EventGraph`, after checking its time while the line is known."""
    if type(time) is not int:
        try:
            time_bounds(time)
        except TropicalError as error:
            raise ModelError(f"line {line}: {error}") from None
    return source, target, time, tokens


def places_text(graph: EventGraph) -> str:
    """Return the table. What it cannot show goes on rows above it, which start with #."""
    met = tuple(dict.fromkeys(end for p in graph.places for end in (p.source, p.target)))
    initial = list(map(decimal_text, graph.initial)) if any(t != 0 for t in graph.initial) else []
    table: list[list[object]] = []
    if graph.name:
        table.append(["# name", as_text(graph.name)])
    if met != graph.transitions or initial or not met or len(set(map(_skeleton, met))) < len(met):
        table.append(["# transitions", *map(as_text, graph.transitions)])
    if graph.sensors:
        table.append(["# sensors", *map(as_text, graph.sensors)])
    if initial:
        table.append(["# initial", *initial])
    table.append(list(_COLUMNS[:4]))
    for p in graph.places:
        lower, upper = decimal_text(p.lower), decimal_text(p.upper)
        time = f"[{lower}, {upper}]" if p.uncertain else lower
        table.append([as_text(p.source), as_text(p.target), time, p.tokens])
    return csv_text(table)


def _columns(table: Table) -> dict[str, int]:
    """Find the columns. Another is ignored, unless it may be a misspelt one that matters."""
    has_tokens = "tokens" in map(str.casefold, table.header)
    column: dict[str, int] = {}
    for c, cell in enumerate(table.header):
        if (key := cell.casefold()) in column:
            raise ModelError(f"line {table.line}: the column {key!r} comes twice.")
        if key in _COLUMNS:
            column[key] = c
        elif key and not is_remark(key) and (not has_tokens or _LIKE_A_TIME.search(key)):
            raise ModelError(
                f"line {table.line}: unknown column {reprlib.repr(cell)}. "
                f"{suggestion(cell, _COLUMNS)} To have a column ignored, start its title with #."
            )
    for key in "from", "to", *(("min", "max") if {"min", "max"} & set(column) else ("time",)):
        if key not in column:
            raise ModelError(f"line {table.line}: the column {key!r} is missing.")
    if "" in table.header[min(column.values()) :] and "tokens" not in column:
        raise ModelError(f"line {table.line}: a column has no title. Is it 'tokens'?")
    return column


def _settings(table: Table) -> dict[str, list[Scalar]]:
    settings: dict[str, list[Scalar]] = {}
    for line, cells in table.above:
        if (
            cells
            and cells[0].startswith("#")
            and (key := cells[0][1:].strip().lower()) in _SETTINGS
        ):
            if key in settings:
                raise ModelError(f"line {line}: '# {key}' comes twice.")
            if key == "initial":
                settings[key] = [table.numbers.read(cell, line, key) for cell in cells[1:]]
            else:
                settings[key] = list(map(from_text, cells[1:]))
        elif cells and (near := _NEARLY_A_SETTING.match(table.delimiter.join(cells))):
            raise ModelError(
                f"line {line}: this is nearly a setting. Write '# transitions', '# sensors' or "
                f"'# initial' in its own cell, then a cell for each value; or reword {near[0]!r}."
            )
    return settings


def _rejoined(cells: list[str], c: int, delimiter: str) -> list[str]:
    """Mend an interval that was typed without quotes, and so was cut in two."""
    if cells[c].startswith("[") and not cells[c].endswith("]") and cells[c + 1].endswith("]"):
        return [*cells[:c], f"{cells[c]}{delimiter} {cells[c + 1]}", *cells[c + 2 :]]
    return cells


def _time(time: str, bounds: list[str], line: int, numbers: Numbers) -> object:
    if time and any(bounds):
        raise ModelError(f"line {line}: give either time, or min and max, but not both.")
    if time.startswith("[") and time.endswith("]"):
        splits = (re.split(mark, time[1:-1].strip()) for mark in _INTERVAL_SEPARATORS)
        parts = next(filter(lambda parts: len(parts) > 1, splits), [])
        bounds = [part.strip().rstrip(" ,") for part in parts if part.strip(" ,")]
        if len(bounds) != 2:
            raise ModelError(
                f"line {line}: {reprlib.repr(time)} is not an interval. Write it like [1, 7], "
                "or with decimal commas like [1,5; 7]."
            )
    elif time:
        return numbers.read(time, line, "time")
    if not all(bounds):
        raise ModelError(f"line {line}: the place needs a time, or both min and max.")
    return tuple(numbers.read(bound, line, "time") for bound in bounds)

"""An event graph as a CSV table with a row for each place."""

import re
from collections.abc import Sequence
from operator import itemgetter
from typing import Any

from ..algebra.scalars import decimal_text
from ..errors import ModelError, TropicalError
from ..kernels.watch import watched
from ..systems.event_graph import EventGraph
from ..systems.names import distinct_names
from ..systems.place import checked_capacity, time_bounds
from ..systems.units import time_unit, unit_named
from .files import warn
from .misspellings import folded_name, likely_slips
from .numbers import Numbers
from .place_columns import COLUMNS, Header, title_of
from .place_times import Times
from .tables import Table, as_text, csv_text, from_text
from .versions import require_known, version_of

#: From, to, time and tokens; then the capacity, in a table that has that column.
PlaceTuple = tuple[Any, ...]

_SETTINGS = ("name", "transitions", "sensors", "initial", "unit", "format version")
_NEARLY_A_SETTING = re.compile(r"#\s*(transitions?|sensors?|initial( state)?)\b", re.IGNORECASE)
_UNIT_REMARK = re.compile(r"#?\s*(?:(?:time[ _])?units?\b\W*|(?:all )?times? (?:are )?in )(\w+)\W*")
_UNLIMITED = ("", "-", "inf", "∞", "none", "unlimited")
#: Warnings of misspelt names stop after this many.
_MOST_SLIPS = 10


def places_table(text: str) -> Table:
    return Table(text, lambda cell: title_of(cell) is not None, "the columns from, to and time")


def parse_places(text: str) -> EventGraph:
    table = places_table(text)
    header = Header(table)
    column, settings = header.position, _settings(table)
    names = _Names(settings.get("transitions", ()))
    times = Times(table.numbers, header.units, settings.get("unit"))
    places: list[PlaceTuple] = []
    lines, needed, width = [], 1 + max(column.values()), len(table.header)
    # An absent column reads the empty cell that is put at the end of each row.
    pick = itemgetter(*(column.get(key, -1) for key in COLUMNS))
    for line, cells in table:
        if not any(cells):
            continue
        if "time" in column and len(cells) > column["time"] + 1:
            cells = _rejoined(cells, column["time"], table.delimiter)
        if len(cells) != width:
            cells = table.fitted(line, cells, needed)
        header.check_others(line, cells)
        source, target, time, tokens, least, most, capacity, unit = pick([*cells, ""])
        source, target = names.read(source, line, "from"), names.read(target, line, "to")
        times.add(line, time, least, most, unit)
        tokens = table.numbers.count(tokens or "0", line, "tokens")
        limit = (_capacity(capacity, tokens, line, table.numbers),) if "capacity" in column else ()
        places.append((source, target, tokens, *limit))
        lines.append(line)
    if not (places or settings):
        raise ModelError(f"line {table.line}: there is no place under the header.")
    unit, initial = times.common_unit(), times.initial(*settings.get("initial", (0, None)))
    table.numbers.finish()
    rows = zip(lines, watched(places, "places"), times.in_common_unit(), strict=True)
    places = [place_at(line, u, v, time, *rest) for line, (u, v, *rest), time in rows]
    name = table.delimiter.join(settings.get("name", ()))
    graph = EventGraph(names.met(), places, settings.get("sensors", ()), name, initial, unit)
    names.warn_of_slips(places)
    return graph


class _Names:
    """The transitions, in the order in which the table names them."""

    def __init__(self, listed: Sequence[str]) -> None:
        self._listed = set(listed)
        self._in_cell = {as_text(name): name for name in watched(listed, "names")}
        self._lookalikes = {folded_name(name): name for name in watched(listed, "names")}
        self._lines: dict[str, int] = {}

    def read(self, cell: str, line: int, column: str) -> str:
        """Return a cell's name. Refuse one that looks like another but is spelt differently."""
        if cell in self._in_cell:
            return self._in_cell[cell]
        if not cell:
            raise ModelError(f"line {line}: the cell under {column!r} is empty.")
        (name,) = distinct_names([from_text(cell)], where := f"line {line}: {column}")
        other = self._lookalikes.setdefault(folded_name(name), name)
        if other != name and name not in self._listed:
            raise ModelError(
                f"{where}: {name!a} looks like {other!a}, but is spelt differently. Spell them "
                "alike, or if they are two transitions, list both on a row '# transitions' above "
                "the header."
            )
        self._in_cell[cell] = name
        self._lines.setdefault(name, line)
        return name

    def met(self) -> list[str]:
        return list(dict.fromkeys(self._in_cell.values()))

    def warn_of_slips(self, places: list[PlaceTuple]) -> None:
        ends = (set(map(itemgetter(side), places)) for side in (0, 1))
        slips = [pair for pair in likely_slips(self.met(), *ends) if not self._listed >= set(pair)]
        for name, meant in slips[:_MOST_SLIPS]:
            warn(
                f"line {self._lines.get(name) or self._lines[meant]}: {name!r} and {meant!r} are "
                "read as two transitions, but one may be a misspelling of the other. If it is "
                "not, list both on a row '# transitions' above the header."
            )


def _capacity(cell: str, tokens: int, line: int, numbers: Numbers) -> int | None:
    capacity = None if cell.casefold() in _UNLIMITED else numbers.count(cell, line, "capacity")
    try:
        return checked_capacity(capacity, tokens)
    except TropicalError as error:
        raise ModelError(f"line {line}: {error}") from None


def place_at(line: int, source: str, target: str, time: object, *counts: int | None) -> PlaceTuple:
    """Return a place for `EventGraph`, after checking its time while the line is known."""
    if type(time) is not int:
        try:
            time_bounds(time)
        except TropicalError as error:
            raise ModelError(f"line {line}: {error}") from None
    return source, target, time, *counts


def _settings(table: Table) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for line, cells in table.above:
        text, first = table.delimiter.join(cells), "".join(cells[:1])
        key = first[1:].strip().lower() if first.startswith("#") else None
        if (remark := _UNIT_REMARK.fullmatch(text.lower())) and unit_named(remark[1]):
            key, cells = "unit", [first, remark[1]]
        if key in settings:
            raise ModelError(f"line {line}: '# {key}' comes twice.")
        if key == "initial":
            settings[key] = line, cells[1:]
        elif key == "unit":
            settings[key] = time_unit(" ".join(cells[1:]), f"line {line}: unit")
        elif key == "format version":
            require_known(table.numbers.count(" ".join(cells[1:]), line, key))
        elif key in _SETTINGS:
            settings[key] = list(map(from_text, watched(cells[1:], "names")))
        elif near := _NEARLY_A_SETTING.match(text):
            raise ModelError(
                f"line {line}: this is nearly a setting. Write '# transitions', '# sensors' or "
                f"'# initial' in its own cell, then a cell for each value; or reword {near[0]!r}."
            )
    return settings


def _rejoined(cells: list[str], c: int, delimiter: str) -> list[str]:
    """Mend an interval that was typed without quotes, and so was cut in two."""
    if cells[c].startswith("[") and "]" not in cells[c] and "]" in cells[c + 1]:
        return [*cells[:c], f"{cells[c]}{delimiter} {cells[c + 1]}", *cells[c + 2 :]]
    return cells


def places_text(graph: EventGraph) -> str:
    """Return the table. What it cannot show goes on rows above it, which start with #."""
    places = watched(graph.places, "places")
    met = tuple(dict.fromkeys(end for p in places for end in (p.source, p.target)))
    times = watched(graph.initial.tolist(), "times")
    initial = list(map(decimal_text, times)) if any(t != 0 for t in times) else []
    alike = len(set(map(folded_name, watched(met, "names")))) < len(met)
    slips = likely_slips(met, {p.source for p in places}, {p.target for p in places})
    table: list[list[object]] = []
    if (version := version_of(graph)) > 1:
        table.append(["# format version", version])
    if graph.name:
        table.append(["# name", as_text(graph.name)])
    if graph.unit:
        table.append(["# unit", graph.unit])
    if met != graph.transitions or initial or not met or alike or any(slips):
        table.append(["# transitions", *map(as_text, watched(graph.transitions, "names"))])
    if graph.sensors:
        table.append(["# sensors", *map(as_text, watched(graph.sensors, "names"))])
    if initial:
        table.append(["# initial", *initial])
    # A reader of version 1 would ignore "capacity" and "# unit", and so load another model. The
    # titles with brackets make it refuse the file.
    has_capacities = any(p.capacity for p in places)
    time_title = f"time [{graph.unit}]" if graph.unit else "time"
    titles: list[object] = ["from", "to", time_title, "tokens"]
    table.append([*titles, "capacity [tokens]"] if has_capacities else titles)
    for p in places:
        lower, upper = decimal_text(p.lower), decimal_text(p.upper)
        time = f"[{lower}, {upper}]" if p.uncertain else lower
        row = [as_text(p.source), as_text(p.target), time, p.tokens]
        table.append([*row, p.capacity] if has_capacities else row)
    return csv_text(table)

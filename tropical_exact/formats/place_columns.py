"""The header of a table of places: the columns that are read, and what becomes of the others."""

import re
import reprlib

from ..errors import ModelError
from ..systems.names import suggestion
from ..systems.units import time_unit, unit_named
from .files import warn
from .tables import Table, is_remark

COLUMNS = ("from", "to", "time", "tokens", "min", "max", "capacity", "unit")

_OTHER_TITLES = {
    **dict.fromkeys(["units", "time unit", "time_unit", "time units"], "unit"),
    **dict.fromkeys(["capacity [tokens]", "capacity (tokens)"], "capacity"),
}
_WITH_UNIT = re.compile(r"(time|min|max)\s*[\[(]\s*(.*?)\s*[\])]")
_LIKE_A_TIME = re.compile("time|min|max|low|upp|high|token")
_IGNORE = "To have a column ignored, start its title with #."

_NUMBER = r"[\[+\-−]?[.,]?\d.*"
_NOT_ZERO = r".*[1-9].*"
#: Columns that are not read, but might change the model. Each has a pattern for its title, a
#: pattern for the cells that are refused, and advice for the message.
_REFUSED = [
    (re.compile(title), re.compile(cells), advice)
    for title, cells, advice in [
        ("[ck]ap[aei]|^cap$|buffer|^size$|limit|slot", _NUMBER, "Call the column 'capacity'."),
        ("delay|duration|setup|wait|^lag|latency|offset", _NOT_ZERO, "Add it to the time."),
        (
            "weight|multiplicity|inscription|batch|factor|scale",
            rf"(?!1([.,]0*)?$){_NUMBER}",
            "An event graph moves one token at a time.",
        ),
        ("marking|initial", _NOT_ZERO, "Use the column 'tokens', or the row '# initial'."),
        ("kind|type|arc", "(inhibit(or)?|reset|read|test)( ?arc)?", "All arcs must be normal."),
        ("^(sensor|measured)s?$", "(?!(0|no|false|-)$).+", "List them on a row '# sensors'."),
        ("^(enabled|active)$", "0|no|false|off", "Remove the row, or start it with '# '."),
    ]
]


def title_of(cell: str) -> str | None:
    """Return the column that a cell of the header names, if it is one that is read."""
    key = _folded(cell)
    if with_unit := _WITH_UNIT.fullmatch(key):
        return with_unit[1]
    return key if key in COLUMNS else _OTHER_TITLES.get(key)


def columns_that_matter(table: Table) -> set[int]:
    """Return the columns that are read, and those whose cells might change the model."""
    header = Header(table)
    others = header.others.items()
    checked = (c for c, title in others if any(r[0].search(title.casefold()) for r in _REFUSED))
    return {*header.position.values(), *checked}


def _folded(cell: str) -> str:
    return " ".join(cell.casefold().split())


class Header:
    """The columns of a table of places.

    Building it raises `ModelError` if a column is missing, comes twice, or may be a misspelling of
    one that matters.

    Attributes
    ----------
    position
        The position of each column that is read, by its name in `COLUMNS`.
    units
        The unit of each column of times whose title has one, as in "time [min]".
    others
        The titles of the columns that are neither read nor remarks, by position.
    """

    def __init__(self, table: Table) -> None:
        self.position: dict[str, int] = {}
        self.units: dict[str, str] = {}
        self.others: dict[int, str] = {}
        self._warned: set[int] = set()
        where, has_tokens = f"line {table.line}", "tokens" in map(title_of, table.header)
        for c, cell in enumerate(table.header):
            if (key := title_of(cell)) in self.position:
                raise ModelError(f"{where}: the column {key!r} comes twice.")
            if key is not None:
                self.position[key] = c
                if with_unit := _WITH_UNIT.fullmatch(_folded(cell)):
                    self.units[key] = time_unit(with_unit[2], f"{where}: {reprlib.repr(cell)}")
            elif cell and not is_remark(cell):
                if not has_tokens or _LIKE_A_TIME.search(cell.casefold()):
                    raise ModelError(
                        f"{where}: unknown column {reprlib.repr(cell)}. "
                        f"{suggestion(cell, COLUMNS)} {_IGNORE}"
                    )
                self.others[c] = cell
        times = ("min", "max") if {"min", "max"} & set(self.position) else ("time",)
        for key in "from", "to", *times:
            if key not in self.position:
                raise ModelError(f"{where}: the column {key!r} is missing.")
        first = min(self.position.values())
        if untitled := [c for c, cell in enumerate(table.header) if c > first and not cell]:
            if not has_tokens:
                raise ModelError(f"{where}: a column has no title. Is it 'tokens'?")
            self.others |= dict.fromkeys(untitled, "")

    def check_others(self, line: int, cells: list[str]) -> None:
        """Refuse a cell that would change the model; warn of numbers whose meaning is unknown."""
        for c, title in self.others.items():
            cell, column = cells[c].casefold(), reprlib.repr(title) if title else c + 1
            rules = [rule for rule in _REFUSED if rule[0].search(title.casefold())]
            advice = [text for _, changing, text in rules if changing.fullmatch(cell)]
            if len(cell) > 1 and unit_named(cell):
                advice.append("If it holds units of time, call it 'unit'.")
            if advice:
                raise ModelError(
                    f"line {line}: the column {column} is not read, but its "
                    f"{reprlib.repr(cells[c])} would change the model. {advice[0]} {_IGNORE}"
                )
            if not rules and c not in self._warned and (re.match(_NUMBER, cell) or cell == "s"):
                self._warned.add(c)
                warn(f"line {line}: the column {column} holds values that are not read. {_IGNORE}")

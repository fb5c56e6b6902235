"""`.flowshop` files: a table of processing times.

It has a row for each machine and a column for each piece, and is written as CSV or as lines
`KEY: VALUES`. Newer files say "conveyors" for "pieces".
"""

import re
import reprlib
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from ..algebra.scalars import spells_scalar
from ..errors import ModelError
from ..kernels import EPS, Scalar
from ..kernels.watch import watched
from ..systems.event_graph import EventGraph
from ..systems.names import distinct_names, listed, unused_name
from .files import warn
from .numbers import Numbers
from .place_table import PlaceTuple, place_at
from .tables import Row, trimmed

_NO_OPERATION = ("", "-", "−", "nan")  # and every spelling of ε
_COUNT_LINE = re.compile(r"^[^\S\n]*n(pieces|conveyors|machines)[^\S\n]*:", re.I | re.M)
_QUOTED = r'"((?:[^"]|"")*)"'

#: An operation: its name, its processing time, and the line that gives it.
_Operation = tuple[str, Scalar, int]


class _Shop(NamedTuple):
    pieces: tuple[str, ...]
    machines: dict[str, Row]  # with a word for each piece
    tokens: list[int]  # of the machines, then of the pieces
    numbers: Numbers


def parse_flowshop(text: str) -> EventGraph:
    """Each operation is a transition, named `machine.piece`."""
    lines = [
        (line, content)
        for line, content in enumerate(text.split("\n"), 1)
        if content.strip() and not content.lstrip().startswith("#")
    ]
    is_table = not _COUNT_LINE.search(text) and any(re.search("[,;\t]", c) for _, c in lines)
    pieces, machines, tokens, numbers = _from_table(lines) if is_table else _from_keys(lines)
    by_machine: list[list[_Operation]] = [[] for _ in machines]
    by_piece: list[list[_Operation]] = [[] for _ in pieces]
    taken: set[str] = set()
    rows = watched(machines.items(), "machines", len(pieces))
    for (machine, (line, words)), on_machine in zip(rows, by_machine, strict=True):
        for piece, word, on_piece in zip(pieces, watched(words, cost=4), by_piece, strict=True):
            name = f"{machine}.{piece}"
            time = EPS if word.lower() in _NO_OPERATION else numbers.read(word, line, name)
            if time is not EPS:
                on_machine.append((unused_name(name, taken), time, line))
                on_piece.append(on_machine[-1])
    numbers.finish()
    circuits = watched(by_machine + by_piece, "circuits", len(tokens))
    places = [
        place
        for operations, count in zip(circuits, tokens, strict=True)
        for place in _circuit(operations, count)
    ]
    return EventGraph([name for name, _, _ in watched(chain.from_iterable(by_machine))], places)


def _circuit(operations: list[_Operation], tokens: int) -> list[PlaceTuple]:
    """Link the operations in order; the place from the last back to the first has the tokens."""
    count = len(operations)
    return [
        place_at(line, name, operations[k % count][0], time, tokens if k == count else 0)
        for k, (name, time, line) in enumerate(operations, 1)
    ]


def _from_keys(lines: list[tuple[int, str]]) -> _Shop:
    rows = [_labelled(line, content) for line, content in lines]
    labels = {label.lower() for label, _ in rows}
    word = "conveyors" if "nconveyors" in labels and "npieces" not in labels else "pieces"
    wanted = (f"n{word}", "nmachines", "nm", "np", word)
    keys: dict[str, Row] = {}
    machines: dict[str, Row] = {}
    for label, row in rows:
        section, label = (keys, label.lower()) if label.lower() in wanted else (machines, label)
        _add(section, label, row)
    for key in wanted:
        if key not in keys:
            raise ModelError(f"the line `{key}: …` is missing.")
    numbers = Numbers()

    def counts(key: str, length: int, why: str) -> list[int]:
        line, words = _sized(key, keys[key], length, why)
        return [numbers.count(word, line, key) for word in words]

    [columns] = counts(wanted[0], 1, "a count")
    [height] = counts("nmachines", 1, "a count")
    if len(machines) != height:
        raise ModelError(
            f"line {keys['nmachines'][0]}: nmachines is {height:,}, but the file has the times of "
            f"{len(machines):,}: {listed(list(machines))}."
        )
    line, words = _sized(word, keys[word], columns, wanted[0])
    for machine, row in machines.items():
        _sized(machine, row, columns, wanted[0])
    tokens = counts("nm", height, "nmachines") + counts("np", columns, wanted[0])
    return _Shop(distinct_names(words, f"line {line}: {word}"), machines, tokens, numbers)


def _labelled(line: int, content: str) -> tuple[str, Row]:
    label, colon, values = (part.strip() for part in content.partition(":"))
    if not (colon and label):
        raise ModelError(f"line {line}: expected `NAME: VALUES`, not {reprlib.repr(content)}.")
    return label, (line, values.partition(" #")[0].split())


def _add(section: dict[str, Row], label: str, row: Row) -> None:
    if label in section:
        raise ModelError(f"line {row[0]}: {label!r} comes twice.")
    distinct_names([label], f"line {row[0]}")
    section[label] = row


def _sized(label: str, row: Row, length: int, why: str) -> Row:
    line, words = row
    if len(words) != length:
        raise ModelError(f"line {line}: {label} has {len(words)} values, not {length} ({why}).")
    return row


def _from_table(lines: list[tuple[int, str]]) -> _Shop:
    last = re.sub(_QUOTED, "", lines[-1][1])
    delimiter = next((mark for mark in ";\t" if mark in last.strip(" ")), ",")
    numbers = Numbers("," if delimiter == ";" else ".")
    rows = [
        row for row in _split(lines, delimiter) if any(row[1]) and not row[1][0].startswith('"# ')
    ]
    while rows and len(trimmed(rows[0][1])) == 1:  # a title
        del rows[0]
    if len(rows) < 2:
        raise ModelError("a table needs a row of conveyors, and under it a row for each machine.")
    (first, header), *body = rows
    # TimedPetriNetEditor never quotes a time. If one is quoted, a spreadsheet has saved the file,
    # and quotes no longer tell the name "a*2" from the name a with the count 2.
    requoted = any(
        cell.startswith('"')
        for _, cells in watched(body, "machines", len(header))
        for cell in cells[1:]
    )
    pieces = [
        _name_and_count(cell, first, numbers, requoted)
        for cell in watched(trimmed(header)[1:], cost=8)
    ]
    if all(spells_scalar(name) for name, _ in pieces):
        warn(f"line {first}: these numbers are read as the names of the conveyors, not as times.")
    machines: dict[str, Row] = {}
    tokens = []
    for line, (label, *cells) in watched(body, "machines", len(pieces)):
        name, count = _name_and_count(label, line, numbers, requoted)
        cells = [cell.strip('"').strip() for cell in cells]
        row = line, cells[: max(len(pieces), len(trimmed(cells)))]
        _add(machines, name, _sized(name, row, len(pieces), "one a conveyor"))
        tokens.append(count)
    names = distinct_names([name for name, _ in pieces], f"line {first}")
    return _Shop(names, machines, tokens + [count for _, count in pieces], numbers)


def _split(lines: list[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    """Yield the cells with their quotes, which `csv` would drop: `"a*2"` is not `a*2`."""
    cell = re.compile(rf'((?:"[^"]*"|[^"{delimiter}])*){delimiter}')
    for line, content in watched(lines, "lines", len(lines[-1][1])):
        if content.count('"') % 2:
            raise ModelError(f"line {line}: a quote is not closed on its line.")
        yield line, list(map(str.strip, cell.findall(content + delimiter)))


def _name_and_count(cell: str, line: int, numbers: Numbers, requoted: bool) -> tuple[str, int]:
    """Read `name`, `name*n` or `"name"*n`."""
    if quoted := re.fullmatch(rf"{_QUOTED}\s*(?:\*(.*))?", cell):
        name, count = quoted[1].replace('""', '"'), quoted[2]
        if requoted and count is None and re.search(r"\*\s*\d+$", name):
            raise ModelError(
                f"line {line}: {reprlib.repr(cell)} may be a name, or a name and a count. Remove "
                "the quotes if it is both, or write *1 after them."
            )
    else:
        name, count = cell.rsplit("*", 1) if "*" in cell else (cell, None)
    what = f"the count after {reprlib.repr(name)}"
    return name.strip(), 1 if count is None else numbers.count(count.strip(), line, what)

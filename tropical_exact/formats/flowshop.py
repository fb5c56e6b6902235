"""`.flowshop` files: a table of processing times, with a row a machine and a column a piece."""

import reprlib

from ..errors import ModelError
from ..kernels import Scalar
from ..systems.event_graph import EventGraph
from ..systems.names import distinct_names, unused_name
from .numbers import Numbers
from .place_table import PlaceTuple, place_at
from .tables import Row

_KEYS = ("npieces", "nmachines", "nm", "np", "pieces")

#: An operation: its name, its processing time, and the line that gives it.
_Operation = tuple[str, Scalar, int]


def parse_flowshop(text: str) -> EventGraph:
    """Each operation is a transition, named `machine.piece`."""
    keys, machines = _sections(text)
    numbers = Numbers()

    def counts(key: str, length: int, why: str) -> list[int]:
        line, words = _sized(key, keys[key], length, why)
        return [numbers.count(word, line, key) for word in words]

    (columns,), (rows,) = (counts(key, 1, "a count") for key in ("npieces", "nmachines"))
    if len(machines) != rows:
        raise ModelError(
            f"line {keys['nmachines'][0]}: nmachines is {rows:,}, but the file has the times of "
            f"{len(machines):,}."
        )
    line, words = _sized("pieces", keys["pieces"], columns, "npieces")
    pieces = distinct_names(words, f"line {line}: pieces")
    by_machine: list[list[_Operation]] = [[] for _ in machines]
    by_piece: list[list[_Operation]] = [[] for _ in pieces]
    taken: set[str] = set()
    for (machine, row), on_machine in zip(machines.items(), by_machine, strict=True):
        line, words = _sized(machine, row, columns, "npieces")
        for piece, word, on_piece in zip(pieces, words, by_piece, strict=True):
            if word.lower() != "nan":
                name = unused_name(f"{machine}.{piece}", taken)
                on_machine.append((name, numbers.read(word, line, name), line))
                on_piece.append(on_machine[-1])
    tokens = counts("nm", rows, "nmachines") + counts("np", columns, "npieces")
    numbers.finish()
    places = [
        place
        for operations, count in zip(by_machine + by_piece, tokens, strict=True)
        for place in _circuit(operations, count)
    ]
    return EventGraph([name for row in by_machine for name, _, _ in row], places)


def _sections(text: str) -> tuple[dict[str, Row], dict[str, Row]]:
    keys: dict[str, Row] = {}
    machines: dict[str, Row] = {}
    for line, content in enumerate(text.split("\n"), 1):
        if not content.strip() or content.lstrip().startswith("#"):
            continue
        label, colon, values = (part.strip() for part in content.partition(":"))
        if not (colon and label):
            raise ModelError(f"line {line}: expected `NAME: VALUES`, not {reprlib.repr(content)}.")
        section, label = (keys, label.lower()) if label.lower() in _KEYS else (machines, label)
        if label in section:
            raise ModelError(f"line {line}: {label!r} comes twice.")
        distinct_names([label], f"line {line}")
        section[label] = line, values.partition(" #")[0].split()
    for key in _KEYS:
        if key not in keys:
            raise ModelError(f"the line `{key}: …` is missing.")
    return keys, machines


def _sized(label: str, row: Row, length: int, why: str) -> Row:
    line, words = row
    if len(words) != length:
        raise ModelError(f"line {line}: {label} has {len(words)} values, not {length} ({why}).")
    return row


def _circuit(operations: list[_Operation], tokens: int) -> list[PlaceTuple]:
    """Link the operations in order; the place from the last back to the first has the tokens."""
    count = len(operations)
    return [
        place_at(line, name, operations[k % count][0], time, tokens if k == count else 0)
        for k, (name, time, line) in enumerate(operations, 1)
    ]

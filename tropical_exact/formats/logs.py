"""Firing times as CSV: reading a log, and writing a log or an estimate."""

import os
import re
import reprlib
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import deepcopy
from itertools import islice

import numpy as np

from .. import kernels
from ..algebra.matrix import grid_of
from ..errors import LimitError, ModelError
from ..kernels import TOP, Grid, Scalar
from ..kernels.watch import watched
from ..systems.estimate import Estimate
from ..systems.log import Log, require_size
from ..systems.names import suggestion, unused_name
from .files import faults_in, normalized, read_text
from .numbers import decimal_text
from .plain_numbers import plain_cells
from .tables import Table, as_text, csv_text, from_text, is_remark

_EVENT_TITLES = ("k", "event", "step")
_NOT_READINGS = {"nan", "na", "n/a", "#n/a", "null", "none", "-", "."}
_CHUNK = 20_000  # rows held as Python objects at a time
_PIECE = 2**17  # characters of plain numbers read at a time


def read_log(path: str | os.PathLike[str], transitions: Sequence[str]) -> Log:
    text = read_text(path)
    with faults_in(path):
        return parse_log(text, transitions)._replace(path=str(path))


def parse_log(text: str, transitions: Sequence[str]) -> Log:
    """Read a column for each sensor, and perhaps one that numbers the events."""
    transition = _matcher(transitions)
    table = Table(
        text,
        lambda cell: bool(transition(cell)) or _is_event_title(cell),
        f"transitions of the model. {suggestion('', transitions).removesuffix('.')}",
    )
    event, columns = _columns(table, transition, transitions)
    log = _read_plain(table, event, columns, len(transitions))
    return log or _read_rows(table, event, columns, transitions)


def _read_plain(
    table: Table, event: int | None, columns: dict[str, int], transitions: int
) -> Log | None:
    """Read a table of plain numbers at once. Anything else, and every fault, is left alone."""
    if len(table.header) != len(columns) + (event is not None):
        return None
    body, numbers, chosen = (
        table.body.rstrip("\n") + "\n",
        deepcopy(table.numbers),
        [*columns.values()],
    )
    readings, events = [], []
    for piece in watched(re.finditer(f"(?s).{{0,{_PIECE}}}\n|[^\n]+\n", body), "pieces", _PIECE):
        cells = plain_cells(piece[0], table.delimiter, len(table.header))
        if cells is None or cells.empty.all(axis=1).any():
            return None
        if event is not None:
            if cells.empty[:, event].any() or cells.places[:, event].any():
                return None
            events.append(cells.digits[:, event].copy())
        times = Grid.from_decimals(cells.digits[:, chosen], cells.places[:, chosen])
        readings.append(times.erased(cells.empty[:, chosen], TOP))
        for sample in cells.samples:
            numbers.read(sample, 0, "")
    count = sum(map(len, readings))
    k = np.arange(count) if event is None else np.concatenate(events)
    try:
        numbers.finish()
        require_size(int(k[-1]) + 1, transitions)
    except (ModelError, LimitError):
        return None
    if (np.diff(k, prepend=-1) <= 0).any():
        return None
    rows = np.searchsorted(k, every := np.arange(k[-1] + 1))  # of an event, or of the next read
    grid = kernels.stack(readings)[rows].erased(k[rows] != every, TOP)
    return Log(tuple(columns), grid, lines=table.line + 1 + rows)


def _read_rows(
    table: Table, event: int | None, columns: dict[str, int], transitions: Sequence[str]
) -> Log:
    needed = 1 + max(event or 0, *columns.values(), 0)
    read, width = table.numbers.read, len(table.header)
    chunks, entries, lines, done, blank = [], list[Scalar](), array("q"), 0, 0
    for line, cells in table:
        if not any(cells):
            # Without event numbers, this may be an event at which nothing was read.
            blank = blank or line * bool(event is None and (len(cells) > 1 or width == 1))
            continue
        if blank:
            raise ModelError(
                f"line {blank}: this empty row may be an event without readings, or nothing. "
                "Remove it, or number the events in a column k."
            )
        if len(cells) != width:
            cells = table.fitted(line, cells, needed)
        k = len(lines) if event is None else table.numbers.count(cells[event], line, "the event")
        if k != len(lines):
            _check_event(k, len(lines), line, len(transitions))
            chunks.append(Grid.from_entries(entries, (len(lines) - done, len(columns))))
            chunks.append(-kernels.epsilon(k - len(lines), len(columns)))
            lines.extend(array("q", [line]) * (k - len(lines)))
            entries, done = [], k
        for name, c in columns.items():
            cell = cells[c]
            time = read(cell, line, name) if cell and cell.lower() not in _NOT_READINGS else TOP
            if time is TOP and cell:
                raise ModelError(
                    f"line {line}: {name}: {cell!r} is no time. Leave a missed reading empty."
                )
            entries.append(time)
        lines.append(line)
        if len(lines) - done == _CHUNK:
            _check_event(k, k, line, len(transitions))
            chunks.append(Grid.from_entries(entries, (_CHUNK, len(columns))))
            entries, done = [], len(lines)
    table.numbers.finish()
    if not lines:
        raise ModelError(f"line {table.line}: there is no reading under the header.")
    chunks.append(Grid.from_entries(entries, (len(lines) - done, len(columns))))
    return Log(tuple(columns), kernels.stack(chunks), lines=lines)


def log_text(
    names: Sequence[str], rows: Iterable[Sequence[Scalar]], all_names: Sequence[str]
) -> Iterator[str]:
    """Yield the pieces of a table with a column k, and a column for each of the names."""
    yield csv_text([[unused_name("k", set(all_names)), *map(as_text, names)]])
    numbered = enumerate(rows)
    while chunk := list(islice(numbered, _CHUNK)):
        yield "".join(",".join([str(k), *map(_text, row)]) + "\n" for k, row in chunk)


def estimate_text(estimate: Estimate) -> Iterator[str]:
    """Yield a table with one column for an exact transition, and two for any other."""
    exact, taken, n = set(estimate.exact), set(estimate.names), len(estimate.names)
    column = {}
    for i, name in enumerate(estimate.names):
        if name in exact:
            column[name] = i
        else:
            column[unused_name(f"{name}.lower", taken)] = i
            column[unused_name(f"{name}.upper", taken)] = n + i

    def rows() -> Iterator[list[Scalar]]:
        for k in range(0, len(estimate), _CHUNK):
            both = [grid_of(M)[k : k + _CHUNK] for M in (estimate.lower, estimate.upper)]
            yield from kernels.stack(both, axis=1)[:, list(column.values())].rows()

    return log_text(list(column), rows(), list(taken))


def _text(x: Scalar) -> str:
    return str(x) if type(x) is int and abs(x) < 10**18 else decimal_text(x)


def _matcher(transitions: Sequence[str]) -> Callable[[str], str | None]:
    """Return a function that finds a title's transition, in any letter case if only one fits."""
    folded = [normalized(name).strip().casefold() for name in transitions]
    uses, exact = Counter(folded), {name: name for name in transitions}
    loose = {key: name for key, name in zip(folded, transitions, strict=True) if uses[key] == 1}

    def match(cell: str) -> str | None:
        return exact.get(from_text(cell)) or loose.get(from_text(cell).strip().casefold())

    return match


def _is_event_title(cell: str) -> bool:
    return cell.casefold().rstrip("'") in _EVENT_TITLES


def _columns(
    table: Table, transition: Callable[[str], str | None], transitions: Sequence[str]
) -> tuple[int | None, dict[str, int]]:
    event, columns = None, {}
    for c, cell in enumerate(table.header):
        name = transition(cell)
        if _is_event_title(cell) and cell not in transitions and event is None:
            event = c
        elif name in columns:
            raise ModelError(f"line {table.line}: the column {name!r} comes twice.")
        elif name is not None:
            columns[name] = c
        elif not is_remark(cell):
            raise ModelError(
                f"line {table.line}: column {c + 1}: there is no transition {reprlib.repr(cell)}. "
                f"{suggestion(cell, transitions)} To have a column ignored, start its title with #."
            )
    return event, columns


def _check_event(k: int, least: int, line: int, transitions: int) -> None:
    if k < least:
        raise ModelError(
            f"line {line}: event {k} comes after event {least - 1}; the numbers must increase."
        )
    try:
        require_size(k + 1, transitions)
    except LimitError as error:
        raise LimitError(f"line {line}: {error}") from None

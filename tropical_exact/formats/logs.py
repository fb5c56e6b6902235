"""Reading a whole log: from a CSV file, a workbook or a data frame."""

import os
import re
from array import array
from collections.abc import Mapping, Sequence
from copy import deepcopy
from typing import Any

import numpy as np

from .. import kernels
from ..errors import ArgumentError, LimitError, ModelError
from ..kernels import TOP, Grid, Scalar
from ..kernels.watch import watched
from ..systems.estimate import Estimate, estimate, order_doubts
from ..systems.log import Log, gaps, require_size
from ..systems.log_options import LogOptions
from ..systems.stamps import TimeReader
from .cut_rows import LINES
from .files import faults_in, warn
from .frames import FRAME, FRAME_LINE, faults_in_frame, frame_text, is_frame
from .log_choices import Choices as Choices
from .log_header import HeaderFinder
from .log_layouts import ByEvent, BySensor, layout_of
from .log_titles import columns_found
from .plain_numbers import plain_cells
from .workbooks import table_text

CHUNK = 20_000  # rows held as Python objects at a time
_PIECE = 2**17  # characters of plain numbers read at a time
#: A log whose times only fall, and do so at least this often, has its newest row first.
_FALLS = 10


def is_table(log: object, transitions: Sequence[str], choices: Choices) -> bool:
    """Tell whether a log is for `read_log`: a path, a data frame, or columns with titles."""
    if isinstance(log, Mapping):
        names = set(transitions)
        titles = [str(key) for key in log if key not in names]
        firsts = (log[key][0] for key in log if isinstance(log[key], list | tuple) and log[key])
        names_a_sensor = any(isinstance(cell, str) and cell in names for cell in firsts)
        unknown = len(titles) == len(log) and names_a_sensor
        return bool(choices) or unknown or all(columns_found(titles, lambda _: None))
    table = isinstance(log, str | os.PathLike) or is_frame(log)
    if choices and not table:
        raise ArgumentError(
            "time_column, sensor_column and where need a log with titles: a file, a data frame or "
            f"a dictionary of columns, not a {type(log).__name__}."
        )
    return table


def read_log(source: Any, transitions: Sequence[str], times: TimeReader, choices: Choices) -> Log:
    finder = HeaderFinder(transitions, choices)
    if isinstance(source, str | os.PathLike):
        name, text = table_text(
            source, finder.table, lambda table: layout_of(table, finder, times).columns_read
        )
        with faults_in(name):
            return parse_log(text, transitions, times, choices)._replace(path=name)
    with faults_in_frame():
        text = frame_text(source, finder.lacks_only_times)
        log = parse_log(text, transitions, times, choices, empty_rows=True)
    return log._replace(path=FRAME, lines=np.asarray(log.lines) - FRAME_LINE, word="row")


def estimate_of(log: Log, options: LogOptions) -> Estimate:
    """Estimate, and warn of what is odd in the order of the times.

    If the log does not fit, the error tells of those things.
    """
    with faults_in(name := log.path or "The log"):
        while options.times.has_zone and options.times.doubts:  # otherwise they become notes
            warn(options.times.doubts.pop())
    found = estimate(log, options)
    with faults_in(name):
        for sentence in order_doubts(log, options):
            warn(sentence)
    return found


def parse_log(
    text: str,
    transitions: Sequence[str],
    times: TimeReader,
    choices: Choices | None = None,
    empty_rows: bool = False,
) -> Log:
    """Read a log in either layout. With `empty_rows`, a row without readings is an event."""
    layouts, finder = [], HeaderFinder(transitions, choices or Choices())

    def read() -> Log:
        layouts.append(layout := layout_of(finder.table(text), finder, times))
        if isinstance(layout, BySensor):
            return _read_firings(layout, len(transitions))
        plain = _read_plain(layout, len(transitions))
        return plain or _read_rows(layout, len(transitions), empty_rows)

    log = times.whole_log(read)
    layout, body = layouts[-1], layouts[-1].table.body
    whole = body.rstrip("\n")
    *before, last = whole.rsplit("\n", LINES + 1)[-LINES - 1 :]
    last_line = layout.table.line + 1 + whole.count("\n")
    layout.finish([*before, last + body[len(whole) :][:1]], last_line)
    if isinstance(layout, BySensor):
        if layout.strangers:
            warn(f"left out, since the model has no such transition: {layout.strangers_text()}")
        log = _oldest_first(log)
    while times.doubts:
        warn(times.doubts.pop())
    return log._replace(clock=times.clock)


def _read_plain(layout: ByEvent, transitions: int) -> Log | None:
    """Read a table of plain numbers at once. Anything else, and every fault, is left alone."""
    table, event = layout.table, layout.event
    chosen, units = [c for c, _ in layout.columns.values()], {u for _, u in layout.columns.values()}
    if len(table.header) != len(chosen) + (event is not None) or len(units) > 1:
        return None
    if layout.filter.wanted:
        return None
    body, numbers = table.body.rstrip("\n") + "\n", deepcopy(table.numbers)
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
    grid = _in_the_models_unit(grid, layout.times, next(iter(units), None))
    return Log(tuple(layout.columns), grid, lines=table.line + 1 + rows, first=int(k[0]))


def _in_the_models_unit(numbers: Grid, times: TimeReader, unit: str | None) -> Grid:
    zero = Grid.from_entries([0], (1, 1))
    telling = ~(numbers.tops() | (numbers.at_most(zero) & (-numbers).at_most(zero)))
    first = numbers.entry(*divmod(int(telling.argmax()), numbers.ncols)) if telling.any() else 0
    factor = times.factor(first, None, unit)
    return numbers if factor == 1 else numbers.scaled(factor)


def _read_rows(layout: ByEvent, transitions: int, empty_rows: bool) -> Log:
    table, width = layout.table, len(layout.columns)
    chunks, entries, lines, done, blank = list[Grid](), list[Scalar](), array("q"), 0, 0
    first = None
    for line, cells in table:
        if not any(cells) and not (empty_rows and layout.counts_empty_rows):
            # Without event numbers, this may be an event at which nothing was read.
            doubtful = layout.counts_empty_rows and (len(cells) > 1 or len(table.header) == 1)
            blank = blank or line * doubtful
            continue
        if not layout.keeps(line, cells):
            continue
        if blank:
            raise ModelError(
                f"line {blank}: this empty row may be an event without readings, or nothing. "
                "Remove it, or number the events in a column k."
            )
        cells = layout.fitted(line, cells)
        k = layout.number(line, cells, len(lines))
        first = k if first is None else first
        if k != len(lines):
            _check_size(k, line, transitions)
            chunks += (
                Grid.from_entries(entries, (len(lines) - done, width)),
                gaps(k - len(lines), width),
            )
            lines.extend(array("q", [line]) * (k - len(lines)))
            entries, done = [], k
        entries += layout.readings(line, cells)
        lines.append(line)
        if len(lines) - done == CHUNK:
            _check_size(k, line, transitions)
            chunks.append(Grid.from_entries(entries, (CHUNK, width)))
            entries, done = [], len(lines)
    table.numbers.finish()
    if first is None:
        raise _no_reading(layout)
    chunks.append(Grid.from_entries(entries, (len(lines) - done, width)))
    return Log(tuple(layout.columns), kernels.stack(chunks), lines=lines, first=first)


def _read_firings(layout: BySensor, transitions: int) -> Log:
    """Read a row a firing: the k-th row of a sensor is its event k."""
    column: dict[str, int] = {}
    chunks, entries, columns, lines = [], list[Scalar](), array("q"), array("q")
    for line, cells in layout.table.every_row():
        if (name := layout.sensor(line, cells)) is None:
            continue
        entries.append(layout.reading(line, cells, name))
        columns.append(column.setdefault(name, len(column)))
        lines.append(line)
        if len(entries) == CHUNK:
            chunks.append(Grid.from_entries(entries, (CHUNK, 1)))
            entries = []
    layout.table.numbers.finish()
    if layout.strangers and not lines:
        raise ModelError(layout.no_sensor_text())
    if not lines:
        raise _no_reading(layout)
    # The last of these times is the gap.
    times = kernels.stack([*chunks, Grid.from_entries([*entries, TOP], (len(entries) + 1, 1))])
    order, counts = np.argsort(columns, kind="stable"), np.bincount(columns)
    _check_size(int(counts.max()), lines[-1], transitions)
    events = 1 + np.arange(len(order)) - np.repeat(np.cumsum(counts) - counts, counts)
    rows = np.full((1 + counts.max(), len(column)), len(order))
    rows[events, np.asarray(columns)[order]] = order
    readings, numbers = times[rows.ravel()].reshaped(*rows.shape), np.append(lines, 0)[rows]
    return Log(tuple(column), readings, lines=numbers, first=1, by_sensor=True)


def _no_reading(layout: ByEvent | BySensor) -> ModelError:
    empty = f"line {layout.table.line}: there is no reading under the header."
    return ModelError(layout.filter.fault() or empty)


def _oldest_first(log: Log) -> Log:
    lines = np.asarray(log.lines)
    rows, columns = np.nonzero(~log.readings.tops())
    order = np.argsort(lines[rows, columns])
    times = log.readings.at(rows[order], columns[order])
    earlier, later = times[:, :-1], times[:, 1:]
    if not later <= earlier or (~earlier.at_most(later)).sum() < _FALLS:
        return log
    warn("the times only fall, so the rows are read from the last to the first.")
    counts, events = (lines > 0).sum(axis=0), np.arange(len(lines))[:, None]
    turned = np.where(lines > 0, counts + 1 - events, 0), np.arange(len(log.sensors))[None]
    return log._replace(readings=log.readings[turned], lines=lines[turned])


def _check_size(k: int, line: int, transitions: int) -> None:
    try:
        require_size(k + 1, transitions)
    except LimitError as error:
        raise LimitError(f"line {line}: {error}") from None

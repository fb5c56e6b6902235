"""Workbooks (`.xlsx`). A sheet is turned into text, and read as any table."""

import os
import re
from collections.abc import Callable
from itertools import product

from ..errors import ModelError
from ..kernels.watch import watched
from ..systems.names import listed
from ..systems.units import unit_named
from .cells import tab_separated
from .files import decoded_text, faults_in, normalized, read_bytes, warn
from .sheets import Area, Sheet, Workbook
from .tables import HEADER_LINES, Table
from .workbook_parts import damage

#: The most cells from the first to the last that holds something.
MAX_CELLS = 20_000_000

_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_LIKE_A_NUMBER = re.compile(r"[\[+\-−]?[.,]?\d")

_Rows = dict[int, dict[int, str]]


def table_text(
    path: str | os.PathLike[str],
    find_header: Callable[[str], Table],
    columns_read: Callable[[Table], set[int]],
) -> tuple[str, str]:
    """Return a name for messages, and the text of a file or of a workbook's sheet.

    The sheet is the first for which `find_header` raises no `ModelError`, from the one that was
    open when the workbook was saved. A cell that can be read in two ways is refused if it is in
    one of the `columns_read`.
    """
    data = read_bytes(path)
    if not data.startswith((b"PK\x03\x04", _OLD_OR_LOCKED)):
        return str(path), decoded_text(data, path)
    with faults_in(path), damage():
        if data.startswith(_OLD_OR_LOCKED):
            raise ModelError(
                "this is an old .xls workbook, or one with a password. Save it as .xlsx without a "
                "password, or as CSV."
            )
        book = Workbook(data)
        title, sheet, table = _chosen_sheet(book, find_header)
    with faults_in(name := f"{path}, sheet {title!r}"), damage():
        sheet.read()
        _refuse_doubts(sheet, lambda line, c: _is_heading(sheet, line, table.line))
        _fill_titles(sheet, table.line)
        read = columns_read(find_header(_top(book, sheet)) if sheet.merged else table)
        _refuse_doubts(sheet, lambda line, c: c in read and _is_data(sheet, line, table.line))
        _warn_of_words(sheet, table.line, read)
        _fill_merged(sheet, table.line, read)
        return name, _text(book, sheet.rows)


def is_workbook(name: str, path: str | os.PathLike[str]) -> bool:
    """Tell whether the name that `table_text` gave is that of a sheet."""
    return name != str(path)


def _chosen_sheet(book: Workbook, find_header: Callable[[str], Table]) -> tuple[str, Sheet, Table]:
    chosen, others, faults = None, [], []
    for title in watched(book.sheets, "sheets", 4096):
        sheet = Sheet(book, title)
        sheet.read(HEADER_LINES)
        top = _top(book, sheet)
        try:
            table = find_header(top)
        except ModelError as error:
            # A title that is a formula without a result may be why there is no header.
            doubts = (f" Also, line {n}: column {c + 1} {why}" for n, c, why, _ in sheet.doubts)
            faults.append(f"sheet {title!r}: {error}{next(doubts, '')}")
            continue
        if chosen:
            others.append(repr(title))
        else:
            chosen = title, sheet, table
    if not chosen:
        rest = " The other sheets have no such header either." if faults[1:] else ""
        raise ModelError(faults[0] + rest if faults else "the workbook has no sheet of cells.")
    if others:
        warn(
            f"the sheet {chosen[0]!r} is read, but not {listed(others)}. To have another one read, "
            "save the workbook while that sheet is open."
        )
    return chosen


def _top(book: Workbook, sheet: Sheet) -> str:
    lines = range(1, HEADER_LINES + 1)
    return _text(book, {line: sheet.rows[line] for line in lines if line in sheet.rows})


def _first_cell(sheet: Sheet, line: int) -> str:
    return sheet.rows.get(line, {}).get(0, "").lstrip()


def _is_heading(sheet: Sheet, line: int, header: int) -> bool:
    """Tell whether a row is the header, or one above it that may be a setting."""
    return line == header or (line < header and _first_cell(sheet, line).startswith("#"))


def _is_data(sheet: Sheet, line: int, header: int) -> bool:
    return line > header and line in sheet.rows and not _first_cell(sheet, line).startswith("# ")


def _refuse_doubts(sheet: Sheet, matters: Callable[[int, int], bool]) -> None:
    """Among calculated results, one that looks like a filler may well be true: it only warns."""
    doubts = [d for d in watched(sheet.doubts, "cells", 4) if matters(d.line, d.column)]
    for line, c, cause, is_filler in doubts:
        if not (is_filler and sheet.has_results):
            raise ModelError(f"line {line}: column {c + 1} {cause}")
    if doubts:
        warn(
            f"line {doubts[0].line}: column {doubts[0].column + 1} holds a formula whose result, 0 "
            "or empty, is read as saved, but may not have been calculated. To settle it, have a "
            "spreadsheet calculate all formulas, and save the workbook again."
        )


def _warn_of_words(sheet: Sheet, header: int, read: set[int]) -> None:
    """Words that differ within a column, such as "Std" and "Sek", may be units that we lack."""
    for c in sorted(read & set(sheet.words)):
        lines = {word: line for word, line in sheet.words[c].items() if line > header}
        stems = {word.casefold().rstrip("s.") for word in lines}
        unknown = [word for word in lines if not unit_named(word)]
        if unknown and len(stems) > 1:
            warn(
                f"line {lines[unknown[0]]}: the formats of column {c + 1} show "
                f"{listed(list(map(repr, lines)), most=6)}, but {unknown[0]!r} is no unit that is "
                "known, and is left out. If it is a unit of time, use s, min, h or d."
            )


def _fill_titles(sheet: Sheet, header: int) -> None:
    """Give the header the titles that reach down to it from a row above."""
    for area in watched(sheet.merged, "merged cells"):
        top, left = area.lines.start, area.columns.start
        if area.lines.stop == header + 1 and (title := sheet.rows.get(top, {}).get(left)):
            sheet.rows[header].setdefault(left, title)


def _fill_merged(sheet: Sheet, header: int, read: set[int]) -> None:
    """Give the value of cells that are merged down a column to each of their rows.

    A row with nothing of its own stays empty: it only makes the row above it taller.
    """
    rows, last = sheet.rows, max(sheet.rows, default=0)
    _require_few(last * len(read))
    cells_left = 2 * last * (max(read, default=0) + 1)
    for area in watched(sheet.merged, "merged cells", 16):
        top, left = area.lines.start, area.columns.start
        value = rows.get(top, {}).get(left, "")
        if top <= header or _first_cell(sheet, top).startswith("# "):
            continue
        lines = range(top, min(area.lines.stop, last + 1))
        columns = range(left, min(area.columns.stop, max(read, default=0) + 1))
        if (cells_left := cells_left - len(lines) * len(columns)) < 0:
            raise ValueError("its merged cells overlap")
        _require_one_reading(area, value, [c for c in columns if c in read])
        for line, c in watched(product(lines, columns), "cells"):
            if c in read and _is_data(sheet, line, header):
                _fill(rows[line], c, value, area)


def _require_one_reading(area: Area, value: str, columns: list[int]) -> None:
    if set(columns) - {area.columns.start} and _LIKE_A_NUMBER.match(value):
        raise ModelError(
            f"line {area.lines.start}: the cells {area.name} are merged across columns, so their "
            "value may be meant for one column or for each. Unmerge them."
        )


def _fill(row: dict[int, str], c: int, value: str, area: Area) -> None:
    if row.get(c, value) != value:
        raise ModelError(
            f"line {area.lines.start}: the merged cells {area.name} hide a value other than the "
            "one that they show. Unmerge them."
        )
    if c == area.columns.start:
        row[c] = value


def _require_few(cells: int) -> None:
    if cells > MAX_CELLS:
        raise ModelError(f"the sheet spans more than {MAX_CELLS:,} cells. Save it as CSV.")


def _text(book: Workbook, rows: _Rows) -> str:
    height, width = max(rows, default=0), 1 + max(map(max, watched(rows.values())), default=0)
    _require_few(height * width)
    texts = (text for row in watched(rows.values(), "rows", 16) for text in row.values())
    book.count_text(height * width + sum(map(len, texts)))

    def cells(line: int) -> list[str]:
        found = [""] * width
        for c, text in rows.get(line, {}).items():
            found[c] = text
        return found

    return normalized(tab_separated(map(cells, watched(range(1, height + 1), "rows", width))))

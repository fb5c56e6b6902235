"""Workbooks (`.xlsx`), through openpyxl. A sheet is turned into text, and read as any table."""

import datetime
import io
import os
import re
import reprlib
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from itertools import islice
from typing import Any

from ..errors import ArgumentError, LimitError, MissingExtraError, ModelError, TropicalError
from ..kernels.watch import awaited, watched
from ..systems.units import unit_named
from .cells import cell_text, tab_separated
from .files import decoded_text, faults_in, normalized, read_bytes, warn, write_bytes
from .tables import HEADER_LINES

#: The most that the parts of a workbook may unpack to, and the most cells in a sheet.
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_CELLS = 20_000_000
#: The size of a sheet and of a cell, as the format sets them.
MAX_ROWS, MAX_COLUMNS, _LONGEST_TEXT = 2**20, 2**14, 2**15 - 1

_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_NUMBER = re.compile(r"-?\d{1,15}(\.\d{1,15})?")


def table_text(
    path: str | os.PathLike[str], find_header: Callable[[str], object]
) -> tuple[str, str]:
    """Return a name for messages, and the text of a file or of a workbook's sheet.

    The sheet is the first for which `find_header` raises no `ModelError`, from the one that was
    open when the workbook was saved.
    """
    data = read_bytes(path)
    if not data.startswith((b"PK\x03\x04", _OLD_OR_LOCKED)):
        return str(path), decoded_text(data, path)
    with faults_in(path):
        _check_archive(data)
        with _opened(data, values=False) as book:
            sheet = _chosen_sheet(book, find_header)
    with faults_in(name := f"{path}, sheet {sheet!r}"):
        return name, _sheet_text(data, sheet)


def is_workbook(name: str, path: str | os.PathLike[str]) -> bool:
    """Tell whether the name that `table_text` gave is that of a sheet."""
    return name != str(path)


def write_workbook(
    path: str | os.PathLike[str], titles: Sequence[str], rows: Iterable[Sequence[str]], count: int
) -> None:
    """Write `count` rows. A cell is a number if a spreadsheet holds it exactly, and else text."""
    if count >= MAX_ROWS or len(titles) > MAX_COLUMNS:
        raise LimitError(
            f"{path}: a sheet holds at most {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns. Save "
            "the table as CSV."
        )
    for title in titles:
        if len(title) > _LONGEST_TEXT or _NOT_XML.search(title):
            raise ArgumentError(
                f"{path}: a workbook cannot hold the name {reprlib.repr(title)}. Save the table "
                "as CSV."
            )
    book = _openpyxl().Workbook(write_only=True)
    from openpyxl.cell import WriteOnlyCell

    sheet = book.create_sheet("Estimate")

    def as_text(text: str) -> Any:
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"  # even if it looks like a formula or an error
        return cell

    data = io.BytesIO()
    try:
        sheet.append(list(map(as_text, titles)))
        for row in watched(rows, "rows", 64 * len(titles)):
            sheet.append([Decimal(x) if len(x) < 16 and _NUMBER.fullmatch(x) else x for x in row])
    finally:
        book.save(data)  # which also removes openpyxl's temporary file
    write_bytes(path, data.getvalue())


def _openpyxl() -> Any:
    try:
        import openpyxl
    except ImportError:
        raise MissingExtraError(
            "Workbooks need openpyxl. Run `pip install openpyxl defusedxml`, or install the "
            "library with its `xlsx` extra."
        ) from None
    return openpyxl


def _check_archive(data: bytes) -> None:
    if data.startswith(_OLD_OR_LOCKED):
        raise ModelError(
            "this is an old .xls workbook, or one with a password. Save it as .xlsx without a "
            "password, or as CSV."
        )
    with _damage(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        # `zipfile` never unpacks more of a part than the size that is stated here.
        size, names = sum(part.file_size for part in archive.infolist()), archive.namelist()
    if size > MAX_UNPACKED_BYTES:
        raise ModelError(
            f"the workbook unpacks to {size >> 20:,} MiB, which is more than the limit of "
            f"{MAX_UNPACKED_BYTES >> 20} MiB. Save the sheet as CSV."
        )
    if not any(name.endswith("workbook.xml") for name in names):
        raise ModelError(
            "this is a zip archive, but no .xlsx workbook. Save it as .xlsx or as CSV."
        )


@contextmanager
def _damage() -> Iterator[None]:
    """openpyxl meets a damaged file with errors of many kinds, and warns of parts that it skips."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except (TropicalError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise ModelError(f"the workbook is damaged, and cannot be read: {cause}") from None


@contextmanager
def _opened(data: bytes, values: bool) -> Iterator[Any]:
    load = _openpyxl().load_workbook
    with _damage():
        options = {"read_only": True, "data_only": values, "keep_links": False}
        book = awaited(lambda: load(io.BytesIO(data), **options), "Opening the workbook")
        try:
            yield book
        finally:
            book.close()


def _chosen_sheet(book: Any, find_header: Callable[[str], object]) -> str:
    shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    fitting, faults = [], []
    for sheet in watched(sorted(shown, key=lambda s: s is not book.active), "sheets", 4096):
        rows = (
            [cell_text(cell.value) for cell in row] for row in islice(_rows(sheet), HEADER_LINES)
        )
        try:
            find_header(normalized(tab_separated(rows)))
            fitting.append(sheet.title)
        except ModelError as error:
            faults.append(f"sheet {sheet.title!r}: {error}")
    if not fitting:
        others = " The other sheets have no such header either." * (len(faults) > 1)
        raise ModelError(faults[0] + others if faults else "the workbook has no sheet of cells.")
    if others := ", ".join(map(repr, fitting[1:])):
        warn(
            f"the sheet {fitting[0]!r} is read, but not {others}. To have another one read, save "
            "the workbook while that sheet is open."
        )
    return str(fitting[0])


def _sheet_text(data: bytes, title: str) -> str:
    """A formula's result comes from a second reading, which is made only if there is one."""
    rows, formulas = [], dict[int, list[int]]()
    with _opened(data, values=False) as book:
        for line, row in enumerate(_rows(book[title]), 1):
            rows.append(list(map(_text, row)))
            if columns := [c for c, cell in enumerate(row) if cell.data_type == "f"]:
                formulas[line] = columns
    if formulas:
        with _opened(data, values=True) as book:
            for line, row in enumerate(_rows(book[title]), 1):
                for c in formulas.get(line, ()):
                    if row[c].value is None and row[c].data_type == "n":
                        raise ModelError(
                            f"line {line}: column {c + 1} holds a formula whose result was not "
                            "saved. Open the workbook in a spreadsheet, and save it again."
                        )
                    rows[line - 1][c] = _text(row[c])
    width = max(map(len, rows), default=0)
    _require_few(width * len(rows))
    lines = (row + [""] * (width - len(row)) for row in watched(rows, "rows", width))
    return normalized(tab_separated(lines))


def _rows(sheet: Any) -> Iterator[Sequence[Any]]:
    sheet.reset_dimensions()  # the size that a sheet states is often wrong
    cells = 0
    for line, row in enumerate(watched(sheet.iter_rows(), "rows", 256), 1):
        _require_few(cells := cells + len(row))
        if line > MAX_ROWS:
            raise ModelError(f"the sheet has more than {MAX_ROWS:,} rows.")
        end = len(row)
        while end and row[end - 1].value is None and row[end - 1].data_type == "n" and end > 64:
            end -= 1
        yield row[:end]


def _require_few(cells: int) -> None:
    if cells > MAX_CELLS:
        raise ModelError(f"the sheet spans more than {MAX_CELLS:,} cells. Save it as CSV.")


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime) and value.year == 1900:  # a time past 24:00
        value -= datetime.datetime(1899, 12, 31)
    if isinstance(value, datetime.timedelta) and value.days >= 0:
        minutes = value.seconds // 60
        rest = cell_text((datetime.datetime.min + value).time())[5:]
        return f"{24 * value.days + minutes // 60:02}:{minutes % 60:02}{rest}"
    if isinstance(value, int | float) and (form := cell.number_format) != "General":
        # A format such as 0.0 "min" shows a unit that the number itself lacks.
        words = "".join(map("".join, re.findall(r'"([^"]*)"|\\(.)', form.split(";")[0])))
        return f"{cell_text(value)} {words.strip()}" if unit_named(words) else cell_text(value)
    return cell_text(value)

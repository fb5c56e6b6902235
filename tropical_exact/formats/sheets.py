"""The sheets of a workbook, and the text of their cells.

openpyxl's own reader keeps back what is needed here: the number behind a date, which cells are
merged, and whether results are up to date. It also builds every style, and every empty cell.
"""

import datetime
import re
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import ModelError
from .cells import cell_text
from .files import MAX_FILE_BYTES
from .number_formats import NumberFormat, UnclearCellError, duration_text
from .workbook_parts import (
    ESCAPED,
    MAX_COLUMNS,
    MAX_ROWS,
    Attributes,
    LocalNames,
    Parts,
    require_openpyxl,
)

_TRUE, _FALSE = ("1", "true"), ("0", "false")
#: For each built-in format of dates or times, one of its kind. The others show a bare number.
_BUILT_IN = {
    **dict.fromkeys([14, 15, 16, 17, 22], "yyyy-mm-dd"),
    **dict.fromkeys([18, 19, 20, 21, 45, 47], "h:mm"),
    **dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 82)], "h:mm"),  # in Asian languages
    46: "[h]:mm",
}
#: Excel 2007's mark, which programs that cannot calculate copy.
_BORROWED_ID = "124519"
_LONGEST_FORMAT = 1_000
_MOST_STYLES = 100_000  # Excel allows 65,490
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_NO_RESULT = (
    "holds a formula whose result was not saved. Open the workbook in a spreadsheet, have it "
    "calculate all formulas, and save it again."
)
#: Cells share their texts. Written out, these may have this many characters, and beyond that so
#: many for each byte of XML.
_SPARE_CHARACTERS, _CHARACTERS_A_BYTE = 2**25, 20


class Area(NamedTuple):
    """Some merged cells. Lines count from 1, and columns from 0."""

    name: str
    lines: range
    columns: range


class Doubt(NamedTuple):
    """A cell that can be read in two ways. It `is_filler` if its result may be none at all."""

    line: int
    column: int
    cause: str
    is_filler: bool = False


class Workbook:
    """What the sheets share. Use it within `damage`.

    Attributes
    ----------
    sheets
        The part of each visible sheet of cells, by its title. The one that was open comes first.
    uncalculated
        Whether the program that wrote the file says that it has not calculated the formulas.
    """

    def __init__(self, data: bytes) -> None:
        self.parts = parts = Parts(data)
        stated = (part for kind, part in parts.links("").values() if kind == "officeDocument")
        main = next(stated, "xl/workbook.xml")
        if main not in parts or not main.endswith("workbook.xml"):
            raise ModelError(
                "this is a zip archive, but no .xlsx workbook. Save it as .xlsx or as CSV."
            )
        self.uncalculated, self._from_1904, self._characters = False, False, 0
        self._listed: list[Attributes] = []
        self._views: list[int] = []
        parts.scan(main, self._setting)
        links = parts.links(main)
        active = self._views[0] if self._views else 0
        self.sheets: dict[str, str] = {}
        for sheet in [*self._listed[active : active + 1], *self._listed]:
            link = next((links[sheet[key]] for key in sheet if key.endswith(":id")), None)
            if link and link.kind == "worksheet" and sheet.get("state", "visible") == "visible":
                self.sheets[sheet["name"]] = link.part
        if len(set(self.sheets.values())) < len(self.sheets):
            raise ValueError("two sheets have the same part")
        shared = {"styles": "xl/styles.xml", "sharedStrings": "xl/sharedStrings.xml"}
        shared.update(links.values())
        self._codes = _format_codes(parts, shared["styles"])
        self._formats: dict[str, NumberFormat] = {}
        self.strings = _shared_strings(parts, shared["sharedStrings"])
        require_openpyxl()

    def _setting(self, tag: str, attributes: Attributes) -> None:
        if tag == "sheet":
            self._listed.append(attributes)
        elif tag == "workbookView":
            self._views.append(int(attributes.get("activeTab", 0)))
        elif tag == "workbookPr" and attributes.get("date1904") in _TRUE:
            self._from_1904 = True
        elif tag == "calcPr":
            self.uncalculated = _is_uncalculated(attributes)

    def number_format(self, style: int) -> NumberFormat | None:
        """Return the format of a style, unless it is General."""
        code = self._codes[style] if style or self._codes else "General"
        if code == "General":
            return None
        if code not in self._formats:
            if len(code) > _LONGEST_FORMAT:
                raise ValueError(f"a number format has {len(code):,} characters")
            self._formats[code] = NumberFormat(code, self._from_1904)
        return self._formats[code]

    def count_text(self, characters: int) -> None:
        """Note how much text is made of the cells, and refuse an amount out of all proportion."""
        self._characters += characters
        most = min(MAX_FILE_BYTES, _SPARE_CHARACTERS + _CHARACTERS_A_BYTE * self.parts.unpacked)
        if self._characters > most:
            raise ModelError(
                f"the cells come to more than {most:,} characters, which is too large for this "
                "workbook. Save the table alone, as CSV."
            )


def _is_uncalculated(settings: Attributes) -> bool:
    return (
        settings.get("fullCalcOnLoad") in _TRUE
        or settings.get("calcCompleted") in _FALSE
        or (settings.get("calcOnSave") in _FALSE and settings.get("calcId") == _BORROWED_ID)
    )


def _format_codes(parts: Parts, name: str) -> list[str]:
    """Return the number format of each style of cell."""
    codes = dict(_BUILT_IN)
    styles: list[int] = []
    within = ""

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal within
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            within = tag
        elif tag == "xf" and within == "cellXfs":
            styles.append(int(attributes.get("numFmtId", 0)))
            if len(styles) > _MOST_STYLES:
                raise ValueError(f"it has more than {_MOST_STYLES:,} styles")
        elif tag == "numFmt" and within == "numFmts":
            codes[int(attributes["numFmtId"])] = attributes["formatCode"]

    if name in parts:
        parts.scan(name, start)
    return [codes.get(number, "General") for number in styles]


class _Texts:
    """Collects the text of an element from its runs, without any guide to their pronunciation."""

    def __init__(self) -> None:
        self.local, self._pieces, self._kept, self._guide = LocalNames(), [""], False, False

    def open(self, tag: str) -> None:
        if tag == "rPh":
            self._guide = True
        self._kept = tag in ("t", "v") and not self._guide

    def add(self, text: str) -> None:
        if self._kept:
            self._pieces.append(text)

    def close(self, tag: str) -> None:
        self._kept = False
        if tag == "rPh":
            self._guide = False

    def take(self) -> str:
        text, self._pieces = "".join(self._pieces), []
        return ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _shared_strings(parts: Parts, name: str) -> list[str]:
    strings, texts = list[str](), _Texts()

    def end(tag: str) -> None:
        texts.close(texts.local[tag])
        if texts.local[tag] == "si":
            strings.append(cell_text(texts.take()))

    if name in parts:
        for _ in parts.parsed(name, lambda tag, _: texts.open(texts.local[tag]), end, texts.add):
            pass
    return strings


class Sheet:
    """The cells of a sheet, as text. Use it within `damage`.

    Attributes
    ----------
    rows
        The text of each cell that is not empty, by its line and then by its column.
    doubts
        The cells that can be read in two ways.
    has_results
        Whether some formula has a result that was surely calculated.
    words
        For each column, the words that formats show beside its numbers, with their last lines.
    merged
        The areas of merged cells, which are known once the whole sheet is read.
    """

    def __init__(self, book: Workbook, title: str) -> None:
        from openpyxl.utils import column_index_from_string

        self.rows: dict[int, dict[int, str]] = {}
        self.doubts: list[Doubt] = []
        self.has_results = False
        self.merged: list[Area] = []
        self.words: dict[int, dict[str, int]] = {}
        self._book, self._texts, self._column_of = book, _Texts(), column_index_from_string
        self._line, self._column, self._has_formula = 0, -1, False
        self._cell: Attributes = {}
        self._reading: Iterator[None] = book.parts.parsed(
            book.sheets[title], self._start, self._end, self._texts.add
        )

    def read(self, lines: int = MAX_ROWS) -> None:
        """Read on, until at least so many lines are complete."""
        for _ in self._reading:
            if self._line > lines:
                return

    def _start(self, tag: str, attributes: Attributes) -> None:
        tag = self._texts.local[tag]
        if tag == "c":
            self._cell, self._has_formula = attributes, False
            self._texts.take()
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = self._column_of(letters) - 1 if letters else self._column + 1
        elif tag == "row":
            self._line = int(attributes.get("r", str(self._line + 1)).removesuffix(".0"))
            self._column = -1
            if not 0 < self._line <= MAX_ROWS:
                raise ModelError(f"the sheet has more than {MAX_ROWS:,} rows.")
        elif tag == "f":
            self._has_formula = True
        elif tag == "mergeCell":
            self.merged.append(_area(attributes["ref"]))
        elif tag == "is":
            self._texts.take()  # some programs also give the text as a value
        else:
            self._texts.open(tag)

    def _end(self, tag: str) -> None:
        tag = self._texts.local[tag]
        if tag != "c":
            self._texts.close(tag)
            return
        stored, kind = self._texts.take(), self._cell.get("t", "n")
        try:
            if self._has_formula:
                self._note_result(stored, kind)
            text = self._text(stored, kind)
        except UnclearCellError as doubt:
            self.doubts.append(Doubt(self._line, self._column, str(doubt)))
            text = doubt.stored
        if text and not text.isspace():
            first = self.rows.setdefault(self._line, {}).setdefault(self._column, text)
            if first != text or self._column >= MAX_COLUMNS or not self._line:
                raise ValueError(f"line {self._line} has a cell twice, or one outside the sheet")

    def _note_result(self, stored: str, kind: str) -> None:
        """A program that cannot calculate stores nothing, or 0, as the result of each formula."""
        if not stored and kind == "n":
            raise UnclearCellError(_NO_RESULT, "0")
        if self._book.uncalculated and stored in ("", "0", "0.0") and kind != "b":
            self.doubts.append(Doubt(self._line, self._column, _NO_RESULT, is_filler=True))
        else:
            self.has_results = True

    def _text(self, stored: str, kind: str) -> str:
        if not stored:
            return ""
        if kind == "n":
            return self._number_text(stored.strip())
        if kind == "s":
            return self._book.strings[int(stored)]
        if kind == "b":
            return str(stored in _TRUE)
        return _iso_text(stored) if kind == "d" else cell_text(stored)

    def _number_text(self, stored: str) -> str:
        if not _NUMBER.fullmatch(stored):
            raise ValueError(f"line {self._line} has the number {stored[:40]!r}")
        value = int(stored) if stored.lstrip("+-").isdigit() else float(stored)
        form = self._book.number_format(int(self._cell.get("s") or 0))
        if form is None:
            return cell_text(value)
        try:
            text, words = form.shown(value)
        except OverflowError:
            cause = f"holds {stored[:40]}, which is beyond the dates. Give it the format General."
            raise UnclearCellError(cause, "#VALUE!") from None
        if words:
            self.words.setdefault(self._column, {})[words] = self._line
        return text


def _area(name: str) -> Area:
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(name)
    lines = range(top or 1, (bottom or MAX_ROWS) + 1)
    return Area(name, lines, range((left or 1) - 1, right or MAX_COLUMNS))


def _iso_text(stored: str) -> str:
    from openpyxl.utils.datetime import from_ISO8601

    value = from_ISO8601(stored)
    if isinstance(value, datetime.datetime) and value.year == 1900:  # a time past 24:00
        value -= datetime.datetime(1899, 12, 31)
    return duration_text(value) if isinstance(value, datetime.timedelta) else cell_text(value)

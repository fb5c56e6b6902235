"""Writing a table as a workbook of one sheet.

The sheet is packed as it is made. openpyxl's writer would put it in a temporary file first, which
stays behind if the process is ended, and which fails if the temporary folder is full.
"""

import io
import os
import re
import reprlib
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from ..errors import ArgumentError, LimitError
from ..kernels.watch import watched
from .files import write_bytes
from .workbook_parts import ESCAPED, MAX_COLUMNS, MAX_ROWS, require_openpyxl

_LONGEST_TEXT = 2**15 - 1
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_NUMBER = re.compile(r"-?\d{1,15}(\.\d{1,15})?")
_ADVICE = "Save the table as CSV."

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SHEET = "worksheets/sheet1.xml"
_OTHER_PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
        f'<Override PartName="/xl/{_SHEET}" ContentType="{_TYPE}.worksheet+xml"/></Types>'
    ),
    "_rels/.rels": (
        f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships"><Relationship Id="rId1" '
        f'Type="{_LINKS}/officeDocument" Target="xl/workbook.xml"/></Relationships>'
    ),
    "xl/workbook.xml": (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}"><bookViews><workbookView/></bookViews>'
        '<sheets><sheet name="{name}" sheetId="1" r:id="rId1"/></sheets></workbook>'
    ),
    "xl/_rels/workbook.xml.rels": (
        f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships"><Relationship Id="rId1" '
        f'Type="{_LINKS}/worksheet" Target="{_SHEET}"/></Relationships>'
    ),
}


def write_workbook(
    path: str | os.PathLike[str],
    name: str,
    titles: Sequence[str],
    rows: Iterable[Sequence[str]],
    count: int,
) -> None:
    """Write `count` rows. A cell is a number if a spreadsheet holds it exactly, and else text."""
    if count >= MAX_ROWS or len(titles) > MAX_COLUMNS:
        raise LimitError(
            f"{path}: a sheet holds at most {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns, but the "
            f"table has {count + 1:,} and {len(titles):,}. {_ADVICE}"
        )
    require_openpyxl()
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for part, text in _OTHER_PARTS.items():
            with archive.open(part, "w") as file:
                file.write((_DECLARATION + text.format(name=name)).encode())
        with archive.open(f"xl/{_SHEET}", "w") as file:
            size = 0
            for piece in map(str.encode, _sheet(path, titles, rows, count)):
                if (size := size + len(piece)) > zipfile.ZIP64_LIMIT:
                    raise LimitError(f"{path}: the sheet would unpack to over 2 GiB. {_ADVICE}")
                file.write(piece)
    write_bytes(path, data.getvalue())


def _sheet(
    path: str | os.PathLike[str], titles: Sequence[str], rows: Iterable[Sequence[str]], count: int
) -> Iterator[str]:
    from openpyxl.utils import get_column_letter

    def as_text(text: str) -> str:
        """The text stays text, even if it looks like a formula or an error."""
        if len(text) > _LONGEST_TEXT or _NOT_XML.search(text):
            cause = "is too long" if len(text) > _LONGEST_TEXT else "has an illegal character"
            raise ArgumentError(f"{path}: {reprlib.repr(text)} {cause} for a workbook. {_ADVICE}")
        text = escape(re.sub(f"(?={ESCAPED.pattern})_", "_x005F_", text), quote=False)
        return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'

    def as_value(text: str) -> str:
        return f"><v>{text}</v>" if len(text) < 16 and _NUMBER.fullmatch(text) else as_text(text)

    def row(line: int, contents: Iterable[str]) -> str:
        cells = (f'<c r="{c}{line}"{x}</c>' for c, x in zip(letters, contents, strict=True))
        return f'<row r="{line}">{"".join(cells)}</row>'

    letters = list(map(get_column_letter, range(1, len(titles) + 1)))
    yield f'{_DECLARATION}<worksheet xmlns="{_MAIN}">'
    yield f'<dimension ref="A1:{letters[-1]}{count + 1}"/><sheetData>'
    yield row(1, map(as_text, titles))
    for line, cells in enumerate(watched(rows, "rows", 8 * len(titles)), 2):
        yield row(line, map(as_value, cells))
    yield "</sheetData></worksheet>"

"""CSV tables, as spreadsheets save them and as people type them."""

import csv
import io
import re
import reprlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from ..algebra.display import counted
from ..errors import ModelError
from ..kernels.watch import watched
from .numbers import Numbers

#: The header must be among this many first lines.
HEADER_LINES = 100

_DELIMITERS = "\t,;| "  # a table of one column has the first, and so may hold decimal commas
_REMARKS = ("comment", "description", "id", "label", "name", "note", "place", "remark")
_FORMULA = re.compile(r"'*[=+\-@#\s]")
_NUMBER = re.compile(r"[+\-−]?[0-9.,/]*[0-9]")

#: The number of a line, and its cells without the white space around them.
Row = tuple[int, list[str]]


class Table:
    """The rows of a text under its header. Errors name the line.

    The header is the first line in which `is_title` holds for several cells, or failing that for
    one. The delimiter is the one that gives the most such cells. A line whose cells pass
    `is_header` is taken at once; if spaces part them, there must be just two, unless it may be
    `spaced`.

    Attributes
    ----------
    above
        The rows above the header.
    line, header
        The header's line and its cells, without any empty ones at the end.
    body
        The text under the first line of the header.
    """

    def __init__(
        self,
        text: str,
        is_title: Callable[[str], bool],
        wanted: str,
        is_header: Callable[[list[str]], bool] = lambda cells: False,
        spaced: bool = False,
    ) -> None:
        start, delimiter = _find_header(text, is_title, wanted, is_header, spaced)
        self.numbers = Numbers("," if delimiter == ";" else ".")
        *top, rest = text.split("\n", start)
        # Each of these by itself, so that a stray quote in a title cannot swallow the table.
        self.above = [(k, trimmed(_cells(line, delimiter))) for k, line in enumerate(top, 1)]
        self.delimiter, self._rows = delimiter, rows(rest, delimiter, start)
        self.line, cells = next(self._rows)
        self.header, self.body = trimmed(cells), rest.partition("\n")[2]
        for line, cells in self.above:
            numeric = any(map(_NUMBER.fullmatch, cells))
            if numeric and len(cells) == len(self.header) and not cells[0].startswith("#"):
                raise ModelError(
                    f"line {line}: this looks like data, but the header is on line {self.line}."
                )

    def __iter__(self) -> Iterator[Row]:
        """Yield every row but the comments, which start with `# `."""
        for line, cells in self._rows:
            if not (cells and cells[0].startswith("#")):
                yield line, cells
            elif cells[0][:2] not in ("#", "# "):
                raise ModelError(
                    f"line {line}: {reprlib.repr(cells[0])} may be a comment or data. Start a "
                    "comment with '# ', and put an apostrophe before a name that starts with #."
                )

    def every_row(self) -> Iterator[Row]:
        return self._rows

    def fitted(self, line: int, cells: list[str], needed: int) -> list[str]:
        """Return a row with one cell for each title. Only those from `needed` on may be absent."""
        width = len(self.header)
        if len(cells) < needed or any(cells[width:]):
            comma = self.delimiter == "," and len(cells) > width
            count = counted(max(len(trimmed(cells)), min(len(cells), width)), "cell")
            advice = " A cell that holds a comma needs quotes." * comma
            raise ModelError(
                f"line {line}: the row has {count}, but the header has {width}.{advice}"
            )
        return (cells + [""] * width)[:width]


def rows(text: str, delimiter: str, skipped: int = 0) -> Iterator[Row]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    line = 0
    try:
        for cells in watched(reader, "lines", _cost(text, delimiter)):
            if reader.line_num > line + 1 and _swallows_rows(cells, delimiter):
                raise ModelError(f"line {skipped + line + 1}: a quote is not closed on its line.")
            yield skipped + line + 1, list(map(str.strip, cells))
            line = reader.line_num
    except csv.Error as error:
        raise ModelError(f"line {skipped + line + 1}: this is not CSV: {error}.") from None


def row_of(text: str, delimiter: str, line: int) -> list[str]:
    """Return the cells of one line."""
    if '"' not in text and delimiter != " ":
        return list(map(str.strip, text.split(delimiter)))
    return next(rows(text.rstrip("\n"), delimiter, line - 1), (0, []))[1]


def splittings(line: str) -> dict[str, list[str]]:
    """Return the cells of a line for each delimiter that a table may have."""
    return {delimiter: _cells(line, delimiter) for delimiter in _DELIMITERS}


def _cost(text: str, delimiter: str) -> int:
    """Return about how many operations a row takes: several for each cell of the last one."""
    return 4 * (1 + text.count(delimiter, text.rfind("\n", 0, -2) + 1))


def trimmed(cells: list[str]) -> list[str]:
    """Return the cells without the empty ones at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def is_remark(title: str) -> bool:
    """Tell whether a column's title says that it holds nothing to be read."""
    return title.startswith("#") or title.casefold().removesuffix("s") in _REMARKS


def as_text(name: str) -> str:
    """Put an apostrophe before a name that would be read as a formula or as a comment."""
    return f"'{name}" if _FORMULA.match(name) else name


def from_text(cell: str) -> str:
    """Undo `as_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def csv_text(table: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerows(watched(table, "rows", 16))
    return text.getvalue()


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Tell whether a cell of several lines is more likely the work of a stray quote."""
    later_lines = (line for cell in cells for line in cell.split("\n")[1:])
    return any(line.count(delimiter) >= min(2, len(cells) - 1) for line in later_lines)


def _lines(text: str) -> Iterator[str]:
    return map(re.Match.group, re.finditer(r"[^\n]*\n|[^\n]+", text))


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return next(rows(line.rstrip("\n"), delimiter), (0, []))[1]
    except ModelError:
        return []


def _find_header(
    text: str,
    is_title: Callable[[str], bool],
    wanted: str,
    is_header: Callable[[list[str]], bool],
    spaced: bool,
) -> tuple[int, str]:
    best: tuple[int, str] | None = None
    above = 0  # the number of cells of the line before, if it could be a misspelt header
    for start, line in enumerate(islice(_lines(text), HEADER_LINES)):
        splits = {d: list(filter(None, cells)) for d, cells in splittings(line).items()}
        for delimiter, cells in splits.items():
            # Words in a sentence or in a comment are no titles.
            plain = (delimiter != " " or len(cells) == 2 or spaced) and not line.startswith("# ")
            if plain and is_header(cells):
                return start, delimiter
        if line.startswith("#"):
            above = 0
            continue
        titles = {d: sum(map(is_title, cells)) for d, cells in splits.items()}
        delimiter = max(titles, key=titles.__getitem__)
        count, width = titles[delimiter], len(splits[delimiter])
        # Transitions may be numbered. But under something like a header, numbers are data.
        if width and all(map(_NUMBER.fullmatch, splits[delimiter])) and (best or above == width):
            return best or (start - 1, delimiter)
        above = 0 if " " in line.strip() else max(map(len, splits.values()))
        if count >= 2 and (count == width if delimiter == " " else 2 * count >= min(width, 6)):
            return start, delimiter
        if count and 2 * count >= width and delimiter != " " and best is None:
            best = start, delimiter
    if best is None:
        raise ModelError(f"line 1: there is no header here or below. It must name {wanted}.")
    return best

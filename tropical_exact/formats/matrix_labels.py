"""Titles and labels around the entries of a matrix, such as the index that pandas and R write.

Labels are left out where the text shows that they are labels. Where they could as well be entries,
they are read as entries, and a doubt is noted.
"""

import re
from itertools import pairwise

from ..algebra.scalars import spells_scalar
from ..errors import ModelError
from ..kernels.watch import watched
from .tables import Row

_NOT_A_TITLE = re.compile(r"[\d+\-−‐-―%.#\[(]|(nan?|n/a|null|none|e)$", re.IGNORECASE)
_INDEX = re.compile(r"index|idx|id|label|name|node|row([ _.]?names?)?|unnamed: 0", re.IGNORECASE)
_LIST_OF_ENTRIES = re.compile(
    r"(row col(umn)?|from to|source target|i j) (val(ue)?|weight|data|time|[vwx])", re.IGNORECASE
)
_WHOLE_FLOAT = re.compile(r"-?\d+[.,]0")  # a writer that spells 3 so would not spell 0 as 0
_WHOLE = re.compile(r"-?\d+")
_NO_LABELS = "pandas writes no labels with to_csv(index=False, header=False)."

_Rows = list[list[str]]


def is_title(cells: list[str]) -> bool:
    return all(cell and not _NOT_A_TITLE.match(cell) and not spells_scalar(cell) for cell in cells)


def is_heading(cells: list[str], width: int) -> bool:
    """Tell whether a row is a title or names the columns, so that it is no row of the matrix."""
    if len(cells) == width:
        return len(set(cells)) == width and is_title(cells)
    return is_title(cells[:1]) and 2 * sum(map(spells_scalar, cells)) <= len(cells)


def unlabelled(table: list[Row], lines: list[str], is_csv: bool, doubts: list[str]) -> list[Row]:
    """Return the rows of the matrix itself. `lines` are those of the text."""
    width, start = len(table[-1][1]), 0
    while start < len(table) - 1 and is_heading(table[start][1], width):
        start += 1
    line, first = table[start]
    # The header is a first row that no matrix could have, or else the last heading.
    is_short = len(first) == width - 1 and lines[line - 1][0].isspace()
    headers = [start] if is_short or not spells_scalar(first[0]) else []
    titles: list[str] = []
    if start and _may_be_header(table[start - 1], width, lines, is_csv):
        headers.append(start - 1)
        titles = table[start - 1][1]
    for k in headers:
        if _has_index(table[k][1], body := table[k + 1 :], lines, is_csv):
            _require_one_order(table[k], body)
            if doubt := _titled_index(table[k][1][1 - width :], body[0][0]):
                doubts.append(doubt)
            return [(line, cells[1:]) for line, cells in body]
    if len(first) == width - 1 and _has_index(first, table[start + 1 :], lines, is_csv):
        raise ModelError(
            f"line {line}: this row is one entry short. If it numbers the columns, and the first "
            f"column is an index, remove both: {_NO_LABELS}"
        )
    if not first[0] and start < len(table) - 1:
        raise ModelError(
            f"line {line}: entry 1 is empty. If it is ε, write -inf. If it is the corner above an "
            f"index, remove the labels of the rows and the columns: {_NO_LABELS}"
        )
    if doubt := _doubt(titles, table[start:], lines, is_csv):
        doubts.append(doubt)
    return table[start:]


def _may_be_header(heading: Row, width: int, lines: list[str], is_csv: bool) -> bool:
    """Tell whether a heading could name the columns. Over plain columns, a sentence does not."""
    line, cells = heading
    text = lines[line - 1]
    is_aligned = text.startswith((" ", '"')) or "  " in text or _INDEX.fullmatch(cells[0])
    return len(cells) in (width - 1, width) and "=" not in text and bool(is_csv or is_aligned)


def _has_index(header: list[str], body: list[Row], lines: list[str], is_csv: bool) -> bool:
    """Tell whether a header shows that the first column under it holds labels."""
    width = len(body[-1][1]) if body else 0
    labels = [cells[0] for _, cells in body]
    if width < 2 or len(header) not in (width - 1, width) or len(set(labels)) < len(labels):
        return False
    titles = [title.strip('"') for title in header[1 - width :]]
    corner = header[0] if len(header) == width else None
    is_square = len(labels) == len(titles) > 1
    are_words = all(label[:1].isalpha() and not spells_scalar(label) for label in labels)
    is_named = bool(corner and _INDEX.fullmatch(corner) and (is_csv or is_square))
    if any(map(spells_scalar, titles)) or not all(titles):
        # Numbers are titles only if they count the columns, or are those of the rows too.
        are_labels = is_named or (are_words and not corner) or (len(labels) > 1 and _counts(labels))
        fits = titles == labels or (_counts(titles) and are_labels)
        return fits and len(titles) > 1 and is_title([corner] if corner else [])
    if corner is None:  # as R writes a header
        return are_words or _is_quoted(body, lines) or titles == [f"V{k}" for k in range(1, width)]
    return is_named or not corner or (are_words and is_square)


def _require_one_order(header: Row, body: list[Row]) -> None:
    labels = [cells[0] for _, cells in body]
    titles = [title.strip('"') for title in header[1][1 - len(body[-1][1]) :]]
    if titles != labels and sorted(titles) == sorted(labels):
        raise ModelError(
            f"line {header[0]}: the index of the rows has the labels of the columns, but in "
            "another order. Put both in one order, or remove the labels."
        )


def _doubt(titles: list[str], body: list[Row], lines: list[str], is_csv: bool) -> str | None:
    """Say what else the rows that are read as entries could be."""
    line, first = body[0]
    m, n = len(body), len(first)
    if m < 2 or n < 2:
        return None
    if _LIST_OF_ENTRIES.fullmatch(" ".join(titles)):
        return (
            f"line {line}: these rows are read as those of a matrix, but their titles suggest a "
            "list of entries. For that, use Matrix.from_entries; otherwise remove the titles."
        )
    if is_csv and (doubt := _titled_index(titles, line)):
        return doubt
    settle = f"If so, remove it: {_NO_LABELS} If not, put a + before its first number."
    rows = [cells for _, cells in body]
    if is_csv and not titles and _may_number_columns(rows):
        return f"line {line}: this row is read as entries, but may number the columns. {settle}"
    is_index = _may_be_index(titles, rows) if titles else is_csv and _may_number_rows(rows)
    if is_index or (_is_quoted(body, lines) and _counts([cells[0] for cells in rows])):
        return f"line {line}: the first column is read as entries, but may be an index. {settle}"
    # An empty line or a comment after each n rows, and nowhere else, may part square matrices.
    gaps = [k for k, (a, b) in enumerate(pairwise(body), 1) if b[0] > a[0] + 1]
    if gaps and m % n == 0 and gaps == list(range(n, m, n)):
        return (
            f"line {body[n][0]}: these rows are read as more of the same matrix, but may be a "
            "second one. Keep one matrix, or remove the lines between its rows."
        )
    return None


def _titled_index(titles: list[str], line: int) -> str | None:
    if index := next(filter(_INDEX.fullmatch, titles), None):
        return (
            f"line {line}: the column {index!r} is read as entries, but may be an index. Remove "
            "it, or change its title."
        )
    return None


def may_be_numbered(rows: _Rows) -> bool:
    """Tell whether CSV without titles would be doubted for its first row or column."""
    return _may_number_columns(rows) or _may_number_rows(rows)


def _may_number_columns(rows: _Rows) -> bool:
    first, *rest = rows
    if len(first) < 2 or first[0] != "0" or not _counts(first):
        return False
    return (len(rest) == len(first) or _has_floats(rest)) and _suits_pandas(rest)


def _may_number_rows(rows: _Rows) -> bool:
    m, n, labels = len(rows), len(rows[0]), [cells[0] for cells in rows]
    leaves_square = n == m + 1 and m > 2 and labels[0] == "0"
    is_likely = leaves_square or (_has_floats(rows) and (m, n) != (2, 2))
    return is_likely and _counts(labels) and _suits_pandas(rows)


def _may_be_index(titles: list[str], rows: _Rows) -> bool:
    """Tell whether the first column under some titles may label the rows."""
    m, n, labels = len(rows), len(rows[0]), [cells[0] for cells in rows]
    has_floats = _has_floats(rows) and _suits_pandas(rows)
    if _counts(labels):
        return n == m + 1 or (m > 2 and (m != n or has_floats))
    stands_apart = has_floats or len(titles) < n
    return n == m + 1 and stands_apart and len(set(filter(_WHOLE.fullmatch, labels))) == m


def _has_floats(rows: _Rows) -> bool:
    return any(_WHOLE_FLOAT.fullmatch(x) for cells in rows[:9] for x in cells[:9])


def _suits_pandas(rows: _Rows) -> bool:
    """pandas writes no fractions, and no whole number such as 3 in a column with 0.5 or -inf."""
    return all(
        "/" not in "".join(column) and len({not _WHOLE.fullmatch(x) for x in column}) == 1
        for column in watched(zip(*rows, strict=False), "columns", len(rows))
    )


def _counts(cells: list[str]) -> bool:
    """Tell whether the cells are 0, 1, 2, … or 1, 2, 3, …"""
    return cells[0] in ("0", "1") and all(x == str(k) for k, x in enumerate(cells, int(cells[0])))


def _is_quoted(body: list[Row], lines: list[str]) -> bool:
    """Tell whether each row has quotes around its first cell and no other, as R writes names."""
    texts = (lines[line - 1] for line, _ in body)
    return all(text.startswith('"') and text.count('"') == 2 for text in texts)

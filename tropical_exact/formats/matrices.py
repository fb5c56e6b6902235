"""Matrices as text: CSV, plain columns, Scilab and LaTeX."""

import os
import re
import reprlib
from typing import Literal

from ..algebra.checks import require_type
from ..algebra.matrix import Matrix, MatrixLike, as_matrix, grid_of, matrix_of
from ..algebra.scalars import decimal_text, spells_scalar
from ..errors import ArgumentError, ModelError
from ..kernels import EPS, TOP, Grid, Scalar
from ..kernels.watch import computation, watched
from .files import faults_in, normalized, read_text, suffix_of, write_text
from .numbers import Numbers
from .tables import Row, csv_text, rows, trimmed

Style = Literal["csv", "scilab", "latex"]

_STYLES: dict[str, Style] = {".csv": "csv", ".sce": "scilab", ".sci": "scilab", ".tex": "latex"}
_SCILAB = {"%1": "0", "%inf": "inf", "+%inf": "inf", "-%inf": "-inf", "−%inf": "-inf"}
# A line that starts with # is a comment, unless it is Scilab's #(, or a spreadsheet's error such
# as #REF!, or another cell like #NV or ### with a delimiter and a number right after it.
_COMMENT = re.compile(
    r"(?<!\S)//.*|^[^\S\n]*#(?![^\S\n]*\(\s*\[|[A-Z/0]+[!?/]|[#A-Z]+[,;\t] *[-−\d]).*", re.MULTILINE
)
_OPENING = re.compile(r"^[^\S\n]*(?:\w+ *= *)?(?:(#|maxplus|MP|Matrix) *\(\s*)?\[", re.MULTILINE)
_IN_BRACKETS = re.compile(r"\.\.+[^\S\n]*\n|[\[\];,\n]|[^ \t\n\[\];,]+")
_CAST = re.compile(r"^#\((.+)\)$")  # in Scilab, one entry #(2) makes the whole matrix max-plus
_GROUPED = re.compile(r"[+\-−]?\d{1,3}( \d{3})+([.,]\d+)?")
_MIXED = re.compile(r"\d,\d+ +[+\-−]?\d+,\d")
_BLANKS = re.compile("[ \t]+")  # not the no-break spaces, which group the digits of a number
_NOT_A_TITLE = re.compile(r"[\d+\-−‐-―%.#\[(]|(nan?|n/a|null|none|e)$", re.IGNORECASE)


@computation("Reading")
def parse_matrix(text: str) -> Matrix:
    r"""Read a matrix from CSV, from columns parted by spaces, or in Scilab's syntax.

    Entries are spelt as `scalar` takes them; in a table they may have a decimal comma. Nothing is
    evaluated. A fault raises a `ModelError` that names its line.

    >>> parse_matrix("#([%0 2 3; -2 -10 -1])")
    Matrix([['-inf', 2, 3], [-2, -10, -1]])
    >>> parse_matrix("[#(2), 3.9; %0, 1]")
    Matrix([[2, '39/10'], ['-inf', 1]])
    >>> parse_matrix("0,95; eps\n1; 3/2")
    Matrix([['19/20', '-inf'], [1, '3/2']])
    """
    require_type(text, str, "The text")
    text = _COMMENT.sub("", normalized(text))
    opening = _OPENING.search(text)
    table, numbers = (_bracketed(text, opening), Numbers()) if opening else _tabular(text)
    entries = []
    for line, cells in watched(table, "rows", 4 * len(table[0][1]) if table else 1):
        if len(cells) != len(table[0][1]):
            raise ModelError(
                f"line {line}: this row has {len(cells)} entries, but the first has "
                f"{len(table[0][1])}."
            )
        for c, cell in enumerate(watched(cells, cost=4), 1):
            if not cell:
                raise ModelError(f"line {line}: entry {c} is empty. For ε, write -inf.")
            entries.append(numbers.read(_SCILAB.get(cell, cell), line, f"entry {c}"))
    numbers.finish()
    return matrix_of(Grid.from_entries(entries, (len(table), len(table[0][1]) if table else 0)))


@computation("Reading")
def read_matrix(path: str | os.PathLike[str]) -> Matrix:
    """Read a file as `parse_matrix` reads text."""
    text = read_text(path)
    with faults_in(path):
        return parse_matrix(text)


@computation("Writing")
def format_matrix(A: MatrixLike, style: Style = "csv") -> str:
    """Return a matrix as "csv", "scilab" or "latex". `parse_matrix` reads the first two back.

    >>> format_matrix([[EPS, "1/2"], [0, "1/3"]], "scilab")
    '#([%0 0.5; 0 1/3])'
    """
    A = as_matrix(A, "A")
    if style not in _STYLES.values():
        raise ArgumentError(f'style must be "csv", "scilab" or "latex", but it is {style!r}.')
    if style == "latex":
        return A.to_latex()
    if not min(A.shape) and (style == "csv" or max(A.shape)):
        raise ArgumentError(f"The {style} form cannot show an empty {A.nrows}x{A.ncols} matrix.")
    if style == "csv":
        return csv_text(grid_of(A).mapped(decimal_text))
    return f"#([{'; '.join(map(' '.join, grid_of(A).mapped(_scilab_text)))}])"


def write_matrix(A: MatrixLike, path: str | os.PathLike[str], style: Style | None = None) -> None:
    """Write `format_matrix(A, style)`. By default the suffix tells: `.csv`, `.sce` or `.tex`."""
    suffix = suffix_of(path)
    if style is None and suffix not in _STYLES:
        raise ArgumentError(f"{path}: give a style, or a name that ends in .csv, .sce or .tex.")
    write_text(path, [format_matrix(A, style or _STYLES[suffix]).rstrip("\n"), "\n"])


def _scilab_text(x: Scalar) -> str:
    return "%0" if x is EPS else "%inf" if x is TOP else decimal_text(x)


def _bracketed(text: str, opening: re.Match[str]) -> list[Row]:
    """Read `#([1 2; 3 4])`, `[[1, 2], [3, 4]]`, or a row in brackets on each line."""
    for line, content in enumerate(text[: opening.start()].split("\n"), 1):
        if not _is_title(content.replace(",", " ").split()[:1]):
            raise ModelError(f"line {line}: there is something before the matrix's bracket.")
    start, end = opening.end() - 1, text.rfind("]") + 1
    if mixed := _MIXED.search(text, start, end):
        raise ModelError(
            f"line {1 + text.count(chr(10), 0, mixed.start())}: in {mixed[0]!r} the commas may be "
            "decimal marks or part entries. Use decimal points, and one kind of separator."
        )
    line, depth, closed, previous = 1 + text.count("\n", 0, start), 0, False, ""
    table: list[Row] = [(line, [])]
    for token in (match[0] for match in watched(_IN_BRACKETS.finditer(text, start, end), "words")):
        if token == "[":
            # Scilab puts [1 2] [3 4] side by side, where a list of lists means two rows.
            if closed and not (depth and previous == ","):
                raise ModelError(f"line {line}: a matrix made of blocks cannot be read.")
            depth += 1
        elif token == "]":
            depth, closed = depth - 1, True
        elif token in ";\n":
            closed = False
        elif token == "," and previous in (",", "["):
            raise ModelError(f"line {line}: an entry is empty. For ε, write -inf.")
        elif token != "," and not token.endswith("\n"):
            if closed or depth < 1:
                raise ModelError(f"line {line}: {reprlib.repr(token)} is outside a row's brackets.")
            table[-1][1].append(_CAST.sub(r"\1", token.strip("'\"")))
        if depth < 0 or depth > 2 or (token == "[" and table[-1][1]):
            raise ModelError(f"line {line}: the brackets are not those of a matrix.")
        line += token.endswith("\n")
        closed, previous = closed and token != "[", token
        if token in "[];\n":
            table.append((line, []))
    if depth or end <= start or "".join(text[end:].split()).rstrip(";") != ")" * bool(opening[1]):
        raise ModelError(f"line {line}: the matrix must end with `]{')' * bool(opening[1])}`.")
    return [row for row in table if row[1]]


def _tabular(text: str) -> tuple[list[Row], Numbers]:
    """Read CSV or plain columns. The last row tells the delimiter."""
    lines = [line.strip() for line in watched(text.split("\n")) if line.strip(" \t,;")]
    last = lines[-1] if lines else ""
    # Commas that stand only between digits, in a row that white space parts, are decimal ones.
    spaced = _BLANKS.search(last) and not re.search(r"(?<!\d),|,(?!\d)", last)
    delimiter = ";" if ";" in last else "," if "," in last and not spaced else "\t"
    if len(lines) == 1 and delimiter == ";" and all("," in cell for cell in last.split(";")):
        raise ModelError(
            f"line 1: {reprlib.repr(last)} may be one row with decimal commas, or several rows. "
            "Use decimal points, or put the rows in brackets."
        )
    table = [(line, trimmed(cells)) for line, cells in rows(text, delimiter) if any(cells)]
    if delimiter == ";" and table and len(table[-1][1]) == 1 and "," in last:
        raise ModelError(
            f"line {table[-1][0]}: {reprlib.repr(last)} may be one number with a decimal comma, or "
            "a row of two. Use a decimal point, or put the rows in brackets."
        )
    if delimiter == "\t":
        for line, cells in watched(table, "rows", len(last)) if "\t" in last else ():
            if grouped := next(filter(_GROUPED.fullmatch, cells), None):
                raise ModelError(
                    f"line {line}: {grouped!r} may be one number or two. Remove the space."
                )
        if "\t" not in last or " " in last:
            table = [
                (line, _BLANKS.split(" ".join(cells).strip()))
                for line, cells in watched(table, "rows", len(last))
            ]
    titles = 0
    while titles < len(table) - 1 and _is_heading(table[titles][1], len(table[-1][1])):
        titles += 1
    if not table:
        raise ModelError("line 1: there is no matrix here.")
    return table[titles:], Numbers("," if delimiter == ";" else ".")


def _is_heading(cells: list[str], width: int) -> bool:
    """Tell whether a row names the columns, or is a title: it starts with a word and is no row."""
    if len(cells) == width:
        return len(set(cells)) == width and _is_title(cells)
    return _is_title(cells[:1]) and 2 * sum(map(spells_scalar, cells)) <= len(cells)


def _is_title(cells: list[str]) -> bool:
    return all(cell and not _NOT_A_TITLE.match(cell) and not spells_scalar(cell) for cell in cells)

"""Matrices as text: CSV, plain columns, Scilab and LaTeX."""

import os
import re
import reprlib
from typing import Literal

from ..algebra.checks import require_type
from ..algebra.display import counted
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
# A comment starts with //, or is a line that starts with #. Three kinds of such lines are kept:
# Scilab's #([, a spreadsheet's error such as #REF!, and a cell like #NV or ### that is followed by
# a delimiter and a number. The last two are damaged rows, which must not vanish unnoticed.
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
    r"""Read a matrix from text: CSV, columns parted by spaces, or rows in brackets.

    Brackets may be written as in Scilab or as in Python. Nothing in the text is evaluated.

    Parameters
    ----------
    text : str
        Entries are spelt as `scalar` takes them, so ε is `-inf`, `eps`, `ε`, `%0` or `.`. Outside
        brackets they may have a decimal comma. A title, or a row of words that name the columns,
        may come first.

    Returns
    -------
    Matrix
        Its entries are exact: 3.9 is read as 39/10.

    Raises
    ------
    ModelError
        If the text is not a matrix, has an empty cell, or can be read in two ways. The message
        names the line.
    ArgumentTypeError
        If `text` is not a string.

    Examples
    --------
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
                f"line {line}: this row has {counted(len(cells), 'entry', 'entries')}, but the "
                f"first has {len(table[0][1])}."
            )
        for c, cell in enumerate(watched(cells, cost=4), 1):
            if not cell:
                raise ModelError(f"line {line}: entry {c} is empty. For ε, write -inf.")
            entries.append(numbers.read(_SCILAB.get(cell, cell), line, f"entry {c}"))
    numbers.finish()
    return matrix_of(Grid.from_entries(entries, (len(table), len(table[0][1]) if table else 0)))


@computation("Reading")
def read_matrix(path: str | os.PathLike[str]) -> Matrix:
    r"""Read a matrix from a text file, in any of the layouts that `parse_matrix` takes.

    Parameters
    ----------
    path : str or Path
        The file, of at most 256 MiB. Its suffix plays no part.

    Returns
    -------
    Matrix
        Its entries are exact.

    Raises
    ------
    MissingFileError
        If there is no such file.
    FileAccessError
        If the file cannot be read.
    ModelError
        If it does not hold a matrix. The message names the file, and the line at fault.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("A.csv").write_text("0.5,-inf\n2,1/3\n")
    >>> read_matrix("A.csv")
    Matrix([['1/2', '-inf'], [2, '1/3']])
    """
    text = read_text(path)
    with faults_in(path):
        return parse_matrix(text)


@computation("Writing")
def format_matrix(A: MatrixLike, style: Style = "csv") -> str:
    """Return a matrix as text for a spreadsheet, for Scilab or for LaTeX.

    Parameters
    ----------
    A : matrix
        The matrix to write.
    style : {"csv", "scilab", "latex"}, default "csv"
        The layout. `parse_matrix` reads the first two back.

    Returns
    -------
    str
        Nothing is rounded. In CSV and for Scilab, a number is a decimal where that is exact, and
        otherwise a fraction.

    Raises
    ------
    ArgumentError
        If the style is unknown, or cannot show the shape of an empty matrix.
    ShapeError, ScalarError
        If the rows of A differ in length, or an entry is not an exact number.

    Examples
    --------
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
    """Write a matrix to a file, as `format_matrix` spells it.

    Parameters
    ----------
    A : matrix
        The matrix to write.
    path : str or Path
        The file. An older one is replaced, and stays whole if the writing fails.
    style : {"csv", "scilab", "latex"}, optional
        By default the suffix tells: `.csv`, `.sce` or `.sci`, or `.tex`.

    Raises
    ------
    ArgumentError
        If neither `style` nor the suffix names a style, or the style cannot show an empty matrix.
    FileAccessError
        If the file cannot be written.

    Examples
    --------
    >>> from pathlib import Path
    >>> write_matrix([[EPS, "1/2"], [0, 3]], "A.csv")
    >>> print(Path("A.csv").read_text(), end="")
    -inf,0.5
    0,3
    """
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
    # If a row has white space, and all its commas stand between digits, they are decimal commas.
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
    """Tell whether a row is a title or names the columns, so that it is no row of the matrix."""
    if len(cells) == width:
        return len(set(cells)) == width and _is_title(cells)
    return _is_title(cells[:1]) and 2 * sum(map(spells_scalar, cells)) <= len(cells)


def _is_title(cells: list[str]) -> bool:
    return all(cell and not _NOT_A_TITLE.match(cell) and not spells_scalar(cell) for cell in cells)

"""Matrices as text: the calls that read and write them."""

import os
from typing import Any, Literal

from ..algebra.checks import require_type
from ..algebra.conversion import as_numbers
from ..algebra.matrix import Matrix, MatrixLike, as_matrix, grid_of, matrix_of
from ..algebra.numpy_calls import MinPlusOperand
from ..algebra.scalars import decimal_text
from ..errors import ArgumentError
from ..kernels import EPS, TOP, Grid, Scalar
from ..kernels.watch import computation
from .files import faults_in, normalized, read_text, require_suffix, suffix_of, warn, write_text
from .matrix_displays import displayed_grid
from .matrix_labels import may_be_numbered
from .matrix_latex import is_latex, latex_grid
from .matrix_market import is_matrix_market, market_grid
from .matrix_octave import octave_grid
from .matrix_rows import uncommented
from .tables import csv_text

Style = Literal["csv", "scilab", "latex"]

_STYLES: dict[str, Style] = {".csv": "csv", ".sce": "scilab", ".sci": "scilab", ".tex": "latex"}


@computation("Reading")
def parse_matrix(text: str) -> Matrix:
    r"""Read a matrix from text: CSV, columns parted by spaces, or rows in brackets.

    Brackets may be written as in Scilab or as in Python. It also reads LaTeX, MatrixMarket,
    Octave's text files, and a matrix as MATLAB, Octave, Scilab, Julia or R displays it. Nothing in
    the text is evaluated.

    Parameters
    ----------
    text : str
        Entries are spelt as `scalar` takes them, so ε is `-inf`, `eps`, `ε`, `%0` or `.`. Outside
        brackets they may have a decimal comma. A title, or a row of words that name the columns,
        may come first. Row labels under such a row, as pandas and R write them, are left out.

    Returns
    -------
    Matrix
        Its entries are exact: 3.9 is read as 39/10.

    Raises
    ------
    ModelError
        If the text is not one whole matrix, has an empty cell, or can be read in two ways. The
        message names the line.
    ArgumentTypeError
        If `text` is not a string.

    Warns
    -----
    ModelWarning
        If a row or a column that is read as entries may be labels, or the text may be meant
        otherwise in some other way.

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
    doubts: list[str] = []
    grid = _read(normalized(text), doubts)
    with faults_in("The text"):
        for doubt in doubts:
            warn(doubt)
    return matrix_of(grid)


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

    Warns
    -----
    ModelWarning
        If a row or a column that is read as entries may be labels, or the text may be meant
        otherwise in some other way.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("A.csv").write_text("0.5,-inf\n2,1/3\n")
    >>> read_matrix("A.csv")
    Matrix([['1/2', '-inf'], [2, '1/3']])
    """
    text = read_text(path)
    doubts: list[str] = []
    with faults_in(path):
        grid = _read(text, doubts)
        for doubt in doubts:
            warn(doubt)
    return matrix_of(grid)


@computation("Writing")
def format_matrix(A: MatrixLike, style: Style = "csv") -> str:
    """Return a matrix as text for a spreadsheet, for Scilab or for LaTeX.

    Parameters
    ----------
    A : matrix
        The matrix to write. Of a min-plus matrix, the numbers are written as they are.
    style : {"csv", "scilab", "latex"}, default "csv"
        The layout. `parse_matrix` reads each of them back.

    Returns
    -------
    str
        Nothing is rounded. In CSV and for Scilab, a number is a decimal where that is exact, and
        otherwise a fraction. CSV starts with `+0` if its first row or column could pass for the
        numbering 0, 1, 2, … that pandas writes.

    Raises
    ------
    ArgumentError
        If the style is unknown, cannot show the shape of an empty matrix, or is "scilab" for a
        min-plus matrix.
    ShapeError, ScalarError
        If the rows of A differ in length, or an entry is not an exact number.

    Examples
    --------
    >>> format_matrix([[EPS, "1/2"], [0, "1/3"]], "scilab")
    '#([%0 0.5; 0 1/3])'
    """
    min_plus: Any = A if isinstance(A, MinPlusOperand) and hasattr(A, "shape") else None
    A = as_matrix(A if min_plus is None else as_numbers(A), "A")
    if style not in _STYLES.values():
        raise ArgumentError(f'style must be "csv", "scilab" or "latex", but it is {style!r}.')
    if style == "latex":
        return (A if min_plus is None else min_plus).to_latex()
    if style == "scilab" and min_plus is not None:
        raise ArgumentError(
            "Scilab's #(...) makes a max-plus matrix, but A is min-plus. Write it as CSV or LaTeX."
        )
    if not min(A.shape) and (style == "csv" or max(A.shape)):
        raise ArgumentError(f"The {style} form cannot show an empty {A.nrows}x{A.ncols} matrix.")
    if style == "csv":
        rows = grid_of(A).mapped(decimal_text)
        if may_be_numbered(rows):
            rows[0][0] = "+0"  # the same number to any program, but no label
        return csv_text(rows)
    return f"#([{'; '.join(map(' '.join, grid_of(A).mapped(_scilab_text)))}])"


def write_matrix(A: MatrixLike, path: str | os.PathLike[str], style: Style | None = None) -> None:
    """Write a matrix to a file, as `format_matrix` spells it.

    Parameters
    ----------
    A : matrix
        The matrix to write. Of a min-plus matrix, the numbers are written as they are.
    path : str or Path
        The file. An older one is replaced, and stays whole if the writing fails.
    style : {"csv", "scilab", "latex"}, optional
        By default the suffix tells: `.csv`, `.sce` or `.sci`, or `.tex`.

    Raises
    ------
    ArgumentError
        If neither `style` nor the suffix names a style, the suffix is a workbook's, or the style
        cannot show the matrix.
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
    if style is None or suffix.startswith((".xls", ".ods")):
        require_suffix(path, "a matrix", *_STYLES)
    if style is None and suffix not in _STYLES:
        raise ArgumentError(f"{path}: give a style, or a name that ends in .csv, .sce or .tex.")
    write_text(path, [format_matrix(A, style or _STYLES[suffix]).rstrip("\n"), "\n"])


def _scilab_text(x: Scalar) -> str:
    return "%0" if x is EPS else "%inf" if x is TOP else decimal_text(x)


def _read(text: str, doubts: list[str]) -> Grid:
    if is_matrix_market(text):
        return market_grid(text, doubts)
    if (saved := octave_grid(text, doubts)) is not None:
        return saved
    text = uncommented(text)
    return latex_grid(text) if is_latex(text) else displayed_grid(text, doubts)

"""Tables of scalars as text, as Python source and as LaTeX."""

from collections.abc import Callable, Sequence
from typing import Any

from ..kernels import Grid, Scalar
from ..kernels.watch import watched
from ..spelling import printable
from .scalars import display_text, latex_text, source_text

#: `print` and notebooks show at most this many rows and columns; `repr` and `to_latex` show all.
MOST_SHOWN = 40


class ShownAsText:
    """Makes IPython and notebooks show what `print` does: bare matrices would lose the names."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        from html import escape

        # The classes keep MathJax from reading a name with $ in it as a formula.
        return f'<pre class="tex2jax_ignore mathjax_ignore">{escape(str(self))}</pre>'

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def pretty_text(value: object, shape: Sequence[int]) -> str:
    """Return the text that IPython shows, and a notebook stores: the `repr`, unless it is huge."""
    return repr(value) if max(shape) <= MOST_SHOWN else str(value)


def table_text(grid: Grid, row_names: Sequence[str] = (), column_names: Sequence[str] = ()) -> str:
    """Return every entry in aligned columns, under and beside the names that are given."""
    cells = grid.mapped(display_text)
    if column_names:
        cells.insert(0, list(column_names))
    lines = aligned(cells)
    if row_names:
        labels = ["", *row_names] if column_names else row_names
        width = max(map(len, labels))
        lines = [f"{label:{width}}  {line}" for label, line in zip(labels, lines, strict=True)]
    return "\n".join(lines)


def matrix_text(grid: Grid) -> str:
    if not grid.size:
        return f"[] ({len(grid)}x{grid.ncols})"
    return "\n".join(f"[{line}]" for line in aligned(_abridged(grid, display_text, "…", "⋮")))


def tuple_text(entries: Sequence[Scalar]) -> str:
    return f"({', '.join(map(display_text, watched(entries)))})"


def list_source(entries: Sequence[Scalar]) -> str:
    return f"[{', '.join(map(source_text, watched(entries)))}]"


def rows_source(grid: Grid) -> str:
    return f"[{', '.join(map(list_source, watched(grid.rows(), 'rows', grid.ncols)))}]"


def entries_source(grid: Grid) -> str:
    entries = (f"({i}, {j}): {source_text(x)}" for i, j, x in watched(grid.items(), "entries"))
    return f"{{{', '.join(entries)}}}"


def matrix_latex(grid: Grid, abridge: bool = False) -> str:
    if not grid.size:
        return rf"()_{{{len(grid)} \times {grid.ncols}}}"
    if abridge:
        cells = _abridged(grid, latex_text, r"\cdots", r"\vdots")
    else:
        cells = grid.mapped(latex_text)
    body = r" \\ ".join(" & ".join(row) for row in cells)
    # Not pmatrix, which LaTeX limits to ten columns.
    return rf"\left(\begin{{array}}{{{'c' * len(cells[0])}}} {body} \end{{array}}\right)"


def counted(count: int, noun: str, plural: str = "") -> str:
    """Return "1 ray" or "2 rays"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def _abridged(grid: Grid, spell: Callable[[Scalar], str], dots: str, down: str) -> list[list[str]]:
    cells = grid[:MOST_SHOWN, :MOST_SHOWN].mapped(spell)
    if grid.ncols > MOST_SHOWN:
        cells = [[*row, dots] for row in cells]
    if len(grid) > MOST_SHOWN:
        cells.append([down] * len(cells[0]))
    return cells


def aligned(cells: list[list[str]]) -> list[str]:
    if printable("ε⊤…⋮") != "ε⊤…⋮":  # their ASCII spellings are wider
        cells = [list(map(printable, row)) for row in cells]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in cells]

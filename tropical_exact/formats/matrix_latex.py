"""A matrix in LaTeX: an `array`, or one of the `matrix` environments."""

import re
import reprlib

from .. import kernels
from ..errors import ModelError
from ..kernels import Grid
from ..kernels.watch import watched
from .matrix_rows import grid_of_rows, line_at
from .numbers import Numbers
from .tables import Row

_BEGIN = re.compile(
    r"\\begin\{(?:array\}(?:\[\w\])?\s*\{[^{}]*\}|[pbB]?(?:small)?matrix(?:\}|\*\}(?:\[\w\])?))"
)
_END = re.compile(r"\\end\{(?:array|[pbB]?(?:small)?matrix\*?)\}")
_EMPTY = re.compile(r"\s*\$*\(\)_\{(\d{1,9}) \\times (\d{1,9})\}\$*\s*")
_COMMENT = re.compile(r"%(?<!\\%).*")
# Around the matrix there may be a name, brackets and math mode; a factor would change it.
_FRAME = (
    r"[\s$()\[\]]|\\[\[\](),;]|\\(?:left|right|displaystyle)"
    r"|\\(?:begin|end)\{(?:equation|align|displaymath)\*?\}"
)
_BEFORE = re.compile(rf"(?:{_FRAME})*+(?:[\w\\{{}}^' ]+&?=)?(?:{_FRAME})*+")
_AFTER = re.compile(rf"(?:{_FRAME}|[.,])*+")
_ROW_END = re.compile(r"\\\\(?:\[[\d.]+[a-z]{2}\])?|\\cr\b")
_FRACTION = re.compile(r"\\[dt]?frac\s*\{\s*(-?\d+)\s*\}\s*\{\s*(\d+)\s*\}")
_SYMBOLS = {r"\varepsilon": "eps", r"\epsilon": "eps", r"\infty": "inf", r"\top": "top"}


def is_latex(text: str) -> bool:
    return "\\" in text and bool(_BEGIN.search(text) or _EMPTY.fullmatch(text))


def latex_grid(text: str) -> Grid:
    if (empty := _EMPTY.fullmatch(text)) and not int(empty[1]) * int(empty[2]):
        return kernels.epsilon(int(empty[1]), int(empty[2]))
    text = _COMMENT.sub("", text)
    begin = _BEGIN.search(text)
    if not begin or not (end := _END.search(text, begin.end())):
        raise ModelError(r"line 1: there is no matrix here, from a \begin to its \end.")
    if second := _BEGIN.search(text, begin.end()):
        raise ModelError(
            f"line {line_at(text, second.start())}: a second matrix starts here. Keep one."
        )
    for frame, start, stop in (_BEFORE, 0, begin.start()), (_AFTER, end.end(), len(text)):
        if (found := frame.match(text, start, stop)) and found.end() < stop:
            raise ModelError(
                f"line {line_at(text, found.end())}: {reprlib.repr(text[found.end() : stop])} is "
                "outside the matrix, and may change it. Keep the matrix alone."
            )
    table: list[Row] = []
    line = line_at(text, begin.end())
    for row in watched(_ROW_END.split(text[begin.end() : end.start()]), "rows", 64):
        if content := row.replace(r"\hline", "").strip():
            blank_lines = row.count("\n", 0, len(row) - len(row.lstrip()))
            table.append((line + blank_lines, list(map(_plain, watched(content.split("&"))))))
        line += row.count("\n")
    if any(re.fullmatch(r"\\[cdlv]?dots", cell) for _, cells in watched(table) for cell in cells):
        raise ModelError(
            f"line {table[0][0]}: this matrix is abridged: dots stand for some entries. "
            "A.to_latex() writes them all."
        )
    return grid_of_rows(table, Numbers())


def _plain(cell: str) -> str:
    """Spell an entry as `scalar` takes it."""
    cell = cell.strip().replace("{,}", ".")
    sign = cell[0] if cell.startswith(("+", "-")) else ""
    rest = cell.removeprefix(sign).lstrip()
    if fraction := _FRACTION.fullmatch(rest):
        return f"{sign}{fraction[1]}/{fraction[2]}"
    return sign + _SYMBOLS.get(rest, rest)

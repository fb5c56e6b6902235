"""The rows of a matrix in text: CSV, plain columns, or brackets as in Scilab and Python."""

import re
import reprlib
from itertools import pairwise

from ..algebra.display import counted
from ..errors import ModelError
from ..kernels import Grid
from ..kernels.watch import watched
from .matrix_labels import is_title, unlabelled
from .numbers import Numbers
from .tables import Row, rows, trimmed

_SCILAB = {"%1": "0", "%inf": "inf", "+%inf": "inf", "-%inf": "-inf", "−%inf": "-inf"}
# A comment starts with //, or is a line that starts with #. Three kinds of such lines are kept:
# Scilab's #([, a spreadsheet's error such as #REF!, and a cell like #NV or ### that is followed by
# a delimiter and a number. The last two are damaged rows, which must not vanish unnoticed.
_COMMENT = re.compile(
    r"(?<!\S)//.*|^[^\S\n]*#(?![^\S\n]*\(\s*\[|[A-Z/0]+[!?/]|[#A-Z]+[,;\t] *[-−\d]).*", re.MULTILINE
)
_OPENING = re.compile(
    r"^[^\S\n]*(?:\w+ *= *)?(?:(#|maxplus|MP|Matrix|(?:np\.)?array) *\(\s*)?\[", re.MULTILINE
)
_IN_BRACKETS = re.compile(r"\.\.+[^\S\n]*\n|[\[\];,\n]|[^ \t\n\[\];,]+")
_CAST = re.compile(r"^#\((.+)\)$")  # in Scilab, one entry #(2) makes the whole matrix max-plus
_GROUPED = re.compile(r"[+\-−]?\d{1,3}( \d{3})+([.,]\d+)?")
_MIXED = re.compile(r"\d,\d+ +[+\-−]?\d+,\d")
_BLANKS = re.compile("[ \t]+")  # not the no-break spaces, which group the digits of a number
_NEXT_LIST = re.compile(r"\][\s,]*\[")


def uncommented(text: str) -> str:
    return _COMMENT.sub("", text)


def line_at(text: str, position: int) -> int:
    return 1 + text.count("\n", 0, position)


def words_by_line(text: str, first: int = 1) -> list[Row]:
    """Return the lines that are not blank, split at white space and numbered from `first`."""
    lines = enumerate(watched(text.split("\n"), "lines", 64), first)
    return [(line, _BLANKS.split(words)) for line, content in lines if (words := content.strip())]


def table_grid(text: str, doubts: list[str]) -> Grid:
    """Read a text without comments. What may have been meant otherwise is added to `doubts`."""
    if opening := _OPENING.search(text):
        return grid_of_rows(_bracketed(text, opening), Numbers())
    table, delimiter = _tabular(text)
    table = unlabelled(table, text.split("\n"), delimiter != " ", doubts)
    return grid_of_rows(table, Numbers("," if delimiter == ";" else "."))


def grid_of_rows(table: list[Row], numbers: Numbers) -> Grid:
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
    return Grid.from_entries(entries, (len(table), len(table[0][1]) if table else 0))


def _bracketed(text: str, opening: re.Match[str]) -> list[Row]:
    """Read `#([1 2; 3 4])`, `[[1, 2], [3, 4]]`, or a row in brackets on each line."""
    for line, content in enumerate(text[: opening.start()].split("\n"), 1):
        if not is_title(content.replace(",", " ").split()[:1]):
            raise ModelError(f"line {line}: there is something before the matrix's bracket.")
    start, end = opening.end() - 1, text.rfind("]") + 1
    if mixed := _MIXED.search(text, start, end):
        raise ModelError(
            f"line {line_at(text, mixed.start())}: in {mixed[0]!r} the commas may be "
            "decimal marks or part entries. Use decimal points, and one kind of separator."
        )
    line, depth, closed, previous = line_at(text, start), 0, False, ""
    table: list[Row] = [(line, [])]
    is_list_of_lists = _NEXT_LIST.search(text, start, end) and text.find(";", start, end) < 0
    outer: list[int] = []  # for each outermost bracket, the number of rows before it
    for token in (match[0] for match in watched(_IN_BRACKETS.finditer(text, start, end), "words")):
        if token == "\n" and depth == 2 and (is_list_of_lists or previous == ","):
            token = "..\n"  # Python and NumPy break a long row, with no mark
        if token == "[":
            if not depth:
                outer.append(len(table))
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
    for first, last in pairwise([*outer, len(table)]) if len(outer) > 1 else ():
        if sum(bool(cells) for _, cells in table[first:last]) > 1:
            raise ModelError(f"line {table[outer[1]][0]}: a second matrix starts here. Keep one.")
    return [row for row in table if row[1]]


def _tabular(text: str) -> tuple[list[Row], str]:
    """Split CSV or plain columns. The last row tells the delimiter, which is returned too."""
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
    if not table:
        raise ModelError("line 1: there is no matrix here.")
    return table, " " if delimiter == "\t" and "\t" not in last else delimiter

"""A matrix as MATLAB, Octave, Scilab, Julia or R displays it.

Such a text has lines that are no rows, and yet bear on the matrix: its shape, a scale factor, or
the columns that come next. Each is read here and blanked, so that the lines keep their numbers.
"""

import re
from itertools import pairwise

from .. import kernels
from ..algebra.display import counted
from ..algebra.scalars import spells_scalar
from ..errors import ModelError
from ..kernels import Grid, Infinity, Rational
from ..kernels.watch import watched
from .matrix_labels import is_heading
from .matrix_rows import grid_of_rows, line_at, table_grid, words_by_line
from .numbers import Numbers


def _line(pattern: str) -> re.Pattern[str]:
    """Compile the pattern of a whole line. A space in it is any blank, as web pages have others."""
    return re.compile(f"^ *+(?:{pattern}) *$".replace(" ", r"[^\S\n]"), re.MULTILINE)


_SHAPE = _line(r"(?:(\d{1,9}) ?[×x] ?(\d{1,9})|(\d{1,9})-element) [A-Za-z(].*")
_SCALE = _line(r"(?:\w+ *= *)?(?:(\d[^\s*]*) *\*|(?i:(?:common )?scale factor)(?: is|:)? +(\d\S*))")
_COLUMNS = _line(
    r"[Cc]olumns? +(\d{1,9})(?: +(?:through|to|and) +(\d{1,9}))?:?"
    r"|\[,(\d{1,9})\](?:(?: +\[,\d+\])* +\[,(\d{1,9})\])?"  # R
)
_VARIABLE = _line(r"([A-Za-z_][\w.]*(?:\([:,\d]+\))?) *=(.*)")
_DOTS_ALONE = _line(r"\.\.\.|[…⋮]")
_DOTS = re.compile(r"[⋮⋱]|(?<!\S)(?:…|\.\.\.(?![ \t]*\n))|(?<=\n)\.\. +\.\.|\[ reached ")
_POSITION = re.compile(r"^[ \t]*\( *\d+, *\d+\)[ \t]", re.MULTILINE)
_ROW_OF_R = re.compile(r"^ *\[\d+,\](?= +[^\s\[\],;])", re.MULTILINE)
_GAP = re.compile(r"(?<!\S)[.⋅](?!\S)")
_FORTRAN_EXPONENT = re.compile(r"D(?<=[\d.]D)(?=[+-]\d)")  # as Scilab writes it
_POWER_OF_TEN = re.compile(r"10\^\(?([+-]?\d+)\)?")

#: A shape, or a title that names a factor, is looked for among so many first characters.
_HEAD = 2000


def displayed_grid(text: str, doubts: list[str]) -> Grid:
    """Read a text without comments, which may also be a bare table."""
    if dots := _DOTS_ALONE.search(text) if "..." in text or not text.isascii() else None:
        raise _abridged(text, dots)
    try:
        return _shown_grid(text, doubts)
    except ModelError:
        _refuse_with_cause(text)
        raise


def _shown_grid(text: str, doubts: list[str]) -> Grid:
    text, factor = _without_scale(_FORTRAN_EXPONENT.sub("E", text), doubts)
    if shape := _SHAPE.search(text[:_HEAD]):
        if "max" not in shape[0].lower() and (gap := _GAP.search(text, shape.end())):
            raise ModelError(
                f"line {line_at(text, gap.start())}: {gap[0]!r} stands for an absent entry, which "
                "could be 0 or ε. Write 0 or -inf."
            )
        text = text[: shape.start()] + text[shape.end() :].replace("//", "/").replace("⋅", ".")
    if ",]" in text:
        text = _ROW_OF_R.sub("", text)
    if "=" in text:
        text = _without_name(text, doubts)
    headers = list(_COLUMNS.finditer(text)) if "olumn" in text or "[," in text else []
    if len(headers) == 1 and headers[0][1]:  # it may be a mere title
        alone = headers.pop()
        if alone[2] or alone[1] != "1":
            doubts.append(
                f"line {line_at(text, alone.start())}: a display names its columns only if it has "
                "several ranges of them, so others may be missing. If not, remove this line."
            )
    grid = _joined(text, headers) if headers else table_grid(text, doubts)
    if shape and grid.shape != (int(shape[1] or shape[3]), int(shape[2] or 1)):
        raise ModelError(
            f"line {line_at(text, shape.start())}: this line gives the shape of the matrix, but "
            f"the entries below it are {len(grid)}x{grid.ncols}."
        )
    return grid if factor == 1 else grid.scaled(factor)


def _without_scale(text: str, doubts: list[str]) -> tuple[str, Rational]:
    found = list(_SCALE.finditer(text)) if "*" in text or "factor" in text else []
    if not found:
        if unread := re.search(r"\bfactor(?: of| is| ?[:=])? *\d", text[:_HEAD]):
            doubts.append(
                f"line {line_at(text, unread.start())}: this line names a factor, which is not "
                "applied. To apply it, write a line such as `1000 *`; otherwise remove the line."
            )
        return text, 1
    line, spelling = line_at(text, found[0].start()), found[0][1] or found[0][2]
    factor = Numbers().read(_POWER_OF_TEN.sub(r"1e\1", spelling), line, "the scale factor")
    if isinstance(factor, Infinity) or factor <= 0:
        raise ModelError(f"line {line}: the scale factor must be a positive number.")
    if len(found) > 1 or not _are_titles(text[: found[0].start()]):
        raise ModelError(
            f"line {line_at(text, found[-1].start())}: a scale factor must come once, before all "
            "the entries."
        )
    if lost := re.search(r"(?<![\d.])0\.0+(?!\d)", text):
        doubts.append(
            f"line {line_at(text, lost.start())}: {lost[0]} is read as 0, but under a scale factor "
            "it stands for a number that was rounded away. Save the matrix in full, or write 0."
        )
    return _SCALE.sub("", text), factor


def _without_name(text: str, doubts: list[str]) -> str:
    """Drop the name from a first row such as `A = 1 2`. A line such as `n = 3` may be a title."""
    whole = text.strip()
    last = whole.rpartition("\n")[2]
    for named in watched(_VARIABLE.finditer(text), "lines", 16):
        cells = named[2].split()
        is_row = 1 < len(cells) == len(last.split()) or (cells and named[0].strip() == whole)
        if is_row and all(map(spells_scalar, cells)):
            if not _are_titles(text[: named.start()]):
                break
            if last == whole or last[0].isspace():
                return text[: named.start()] + text[named.start(2) :]
            doubts.append(
                f"line {line_at(text, named.start())}: this line is read as a title, but may be "
                "the first row. Remove the name before it, or else the whole line."
            )
            break
    return text


def _joined(text: str, headers: list[re.Match[str]]) -> Grid:
    """Put the ranges of columns side by side."""
    line = line_at(text, headers[0].start())
    if not _are_titles(text[: headers[0].start()]):
        raise ModelError(f"line {line}: there are entries before the first range of columns.")
    parts: list[Grid] = []
    done, numbers = 0, Numbers()
    starts = [*(header.start() for header in headers), len(text)]
    for header, (start, end) in zip(watched(headers, cost=64), pairwise(starts), strict=True):
        first = int(header[1] or header[3])
        last = int(header[2] or header[4] or first)
        if first != done + 1:
            raise ModelError(f"line {line}: column {done + 1} should come next, not {first}.")
        part = grid_of_rows(words_by_line(text[header.end() : end], line), numbers)
        parts.append(part)
        if part.shape != (len(parts[0]), last - done):
            raise ModelError(
                f"line {line}: {counted(last - done, 'column')} of {counted(len(parts[0]), 'row')} "
                f"should follow, but the entries are {len(part)}x{part.ncols}."
            )
        done, line = last, line + text.count("\n", start, end)
    return kernels.stack(parts, axis=1)


def _are_titles(text: str) -> bool:
    return all(is_heading(cells, 0) for _, cells in words_by_line(text))


def _refuse_with_cause(text: str) -> None:
    """Raise a better error for a text that could not be read, if it is of a known kind."""
    if dots := _DOTS.search(text):
        raise _abridged(text, dots) from None
    if position := _POSITION.search(text):
        raise ModelError(
            f"line {line_at(text, position.start())}: this lists the entries of a sparse matrix, "
            "whose absent ones could be 0 or ε. Display it in full, or save it as MatrixMarket."
        ) from None
    named = [m for m in _VARIABLE.finditer(text) if m[2].strip()[:1] in ("", "[", "#")]
    if len(named) > 1:
        raise ModelError(
            f"line {line_at(text, named[1].start())}: there are several matrices here, such as "
            f"{named[0][1]} and {named[1][1]}. Keep one."
        ) from None


def _abridged(text: str, dots: re.Match[str]) -> ModelError:
    return ModelError(
        f"line {line_at(text, dots.start())}: this display is abridged: some entries are left out. "
        "Save the whole matrix, as CSV for example."
    )

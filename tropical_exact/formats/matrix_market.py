"""The MatrixMarket format, in which an absent entry is ε."""

import re
from collections.abc import Iterator

from .. import kernels
from ..algebra.display import counted
from ..errors import ModelError
from ..kernels import Grid, Scalar
from ..kernels.watch import watched
from .matrix_rows import words_by_line
from .numbers import Numbers
from .tables import Row

_BANNER = re.compile(r"\s*%%?MatrixMarket", re.IGNORECASE)
_KIND = re.compile(
    r"matrix (coordinate|array(?! pattern)) (real|double|(?:unsigned-)?integer|pattern) "
    r"(general|symmetric|skew-symmetric)"
)


def is_matrix_market(text: str) -> bool:
    return bool(_BANNER.match(text))


def market_grid(text: str, doubts: list[str]) -> Grid:
    (line, banner), *rest = words_by_line(text)
    if not (kind := _KIND.fullmatch(" ".join(banner[1:]).lower())):
        raise ModelError(
            f"line {line}: a MatrixMarket file must hold a matrix: coordinate or array; real, "
            "integer or, with coordinates, pattern; general, symmetric or skew-symmetric."
        )
    layout, field, symmetry = kind.groups()
    if field == "pattern":
        doubts.append(
            f"line {line}: a pattern has no values, so each entry is read as the max-plus unit 0, "
            "where other programs read 1. To settle it, give the values."
        )
    table = [row for row in watched(rest, "lines") if not row[1][0].startswith("%")]
    names = ["rows", "columns"] if layout == "array" else ["rows", "columns", "entries"]
    line, cells = table[0] if table else (line, [])
    if len(cells) != len(names):
        raise ModelError(f"line {line}: the sizes must come first: {', '.join(names)}.")
    m, n, *count = (Numbers().count(cell, line, "a size") for cell in cells)
    if symmetry != "general" and m != n:
        raise ModelError(f"line {line}: a {symmetry} matrix must be square, but this is {m}x{n}.")
    if layout == "array":
        return array_grid((m, n), table[1:], line, symmetry)
    require_count(table[1:], count[0], line)
    body = [(k, [*words, "0"]) for k, words in table[1:]] if field == "pattern" else table[1:]
    return listed_grid((m, n), body, symmetry)


def require_count(body: list[Row], count: int, line: int) -> None:
    if len(body) != count:
        raise ModelError(
            f"line {line}: the header calls for {counted(count, 'line')} of entries, but the file "
            f"has {len(body):,}."
        )


def listed_grid(shape: tuple[int, int], body: list[Row], symmetry: str = "general") -> Grid:
    """Read lines that hold a row, a column and a value. Positions count from 1."""
    entries: dict[tuple[int, int], Scalar] = {}
    numbers = Numbers()
    for line, cells in watched(body, "entries", 16):
        if len(cells) != 3:
            raise ModelError(
                f"line {line}: an entry is a row, a column and, except in a pattern, one value."
            )
        i, j = numbers.count(cells[0], line, "the row"), numbers.count(cells[1], line, "the column")
        if not (0 < i <= shape[0] and 0 < j <= shape[1]):
            raise ModelError(
                f"line {line}: a {shape[0]}x{shape[1]} matrix has no position ({i}, {j}); they "
                "start at (1, 1)."
            )
        if (i - 1, j - 1) in entries:
            raise ModelError(
                f"line {line}: position ({i}, {j}) has an entry already. Two could stand for "
                "their sum or their maximum, so keep one."
            )
        value = numbers.read(cells[2], line, "the value")
        if symmetry == "skew-symmetric" and i == j and value != 0:
            raise ModelError(f"line {line}: a skew-symmetric matrix has only 0 on its diagonal.")
        entries[i - 1, j - 1] = value
        if symmetry != "general":
            entries[j - 1, i - 1] = value if symmetry == "symmetric" else -value
    numbers.finish()
    return kernels.from_mapping(entries, shape)


def array_grid(
    shape: tuple[int, int], body: list[Row], line: int, symmetry: str = "general"
) -> Grid:
    """Read a value from each line, column by column: with a symmetry, the lower triangle."""
    m, n = shape
    counts = {"general": m * n, "symmetric": n * (n + 1) // 2, "skew-symmetric": n * (n - 1) // 2}
    require_count(body, counts[symmetry], line)
    values = _values(body)
    if symmetry == "general":
        return Grid.from_entries(list(values), (n, m)).T
    entries: list[Scalar] = [0] * (n * n)
    below = 0 if symmetry == "symmetric" else 1
    positions = ((i, j) for j in range(n) for i in range(j + below, n))
    for (i, j), value in zip(positions, values, strict=True):
        entries[j * n + i] = value if symmetry == "symmetric" else -value
        entries[i * n + j] = value
    return Grid.from_entries(entries, shape)


def _values(body: list[Row]) -> Iterator[Scalar]:
    numbers = Numbers()
    for line, cells in watched(body, "entries", 8):
        if len(cells) != 1:
            raise ModelError(f"line {line}: each line must hold one value, not {len(cells)}.")
        yield numbers.read(cells[0], line, "the value")
    numbers.finish()

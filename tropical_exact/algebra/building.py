"""Grids from blocks, and from floats."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .. import kernels
from ..errors import ArgumentError, ArgumentTypeError, ScalarError, ShapeError
from ..kernels import Grid, Infinity
from ..kernels.watch import watched
from .conversion import is_index, is_sequence
from .scalars import MAX_EXPONENT, scalar
from .scipy_sparse import is_scipy_sparse


class Block(NamedTuple):
    """`grid` is None for a block of ε. A vector is given as a column, and may become a row."""

    grid: Grid | None
    is_vector: bool = False


def block_grid(blocks: Sequence[Sequence[Block]]) -> Grid:
    """Join each row of blocks, and then the rows. Unknown sizes come from the other blocks."""
    heights: dict[int, int] = {}
    widths: dict[int, int] = {}
    grids: dict[tuple[int, int], Grid] = {}
    placed = [
        ((i, j), block)
        for i, row in enumerate(watched(blocks))
        for j, block in enumerate(watched(row))
    ]
    vectors = [p for p in watched(placed) if p[1].is_vector]
    for (i, j), (grid, is_vector) in watched(
        [p for p in watched(placed) if not p[1].is_vector] + vectors, cost=8
    ):
        if grid is not None:
            is_column = heights.get(i, len(grid)) == len(grid) and (
                i in heights or widths.get(j, 1) == 1
            )
            grid = grids[i, j] = grid.T if is_vector and not is_column else grid
            widths.setdefault(j, grid.ncols)
            if heights.setdefault(i, len(grid)) != len(grid):
                raise ShapeError(
                    f"Block ({i}, {j}) is {len(grid)}x{grid.ncols}, but another block in its row "
                    f"has {heights[i]} rows."
                )
    for (i, j), _ in watched(placed, cost=8):
        if (i, j) not in grids:
            if i not in heights or j not in widths:
                line = "column" if i in heights else "row"
                raise ShapeError(f"Block ({i}, {j}) has no size: its whole {line} is None.")
            grids[i, j] = kernels.epsilon(heights[i], widths[j])
    rows = [
        kernels.stack([grids[i, j] for j in range(len(row))], axis=1)
        for i, row in enumerate(watched(blocks, "rows", 64))
    ]
    for i, row in enumerate(watched(rows)):
        if row.ncols != rows[0].ncols:
            raise ShapeError(
                f"The blocks of row {i} have {row.ncols} columns in all, but those of row 0 have "
                f"{rows[0].ncols}."
            )
    return kernels.stack(rows) if rows else kernels.epsilon(0, 0)


def rounded(array: Any, decimals: int) -> Any:
    """Return a table or a list with each number rounded, as Python's `round` does, but exact.

    What is no finite number is left as it is, for the conversion that follows to read or refuse.
    """
    if not is_index(decimals):
        raise ArgumentTypeError(f"decimals must be an integer, but it is {decimals!r}.")
    if abs(decimals) > MAX_EXPONENT:
        raise ArgumentError(f"decimals must be within ±{MAX_EXPONENT:,}, but it is {decimals}.")

    def visit(x: Any) -> Any:
        if isinstance(x, float | np.floating):
            if not -math.inf < x < math.inf:
                return x
            return round(Fraction(*x.as_integer_ratio()), int(decimals))
        if not is_scipy_sparse(x) and is_sequence(x):
            if hasattr(x, "__array__") and not isinstance(x, np.ndarray):
                x = np.asarray(x)  # a data frame would iterate over its titles
            if isinstance(x, np.ndarray) and not x.size:
                return x
            x = np.asarray(x) if isinstance(x, np.matrix) else x
            return [visit(entry) for entry in watched(x, "entries", 16)]
        try:
            exact = scalar(x)
        except ScalarError:
            return x
        if isinstance(exact, Infinity):
            return x
        return round(Fraction(int(exact.numerator), int(exact.denominator)), int(decimals))

    return visit(array)

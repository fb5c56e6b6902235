"""From nested lists and NumPy arrays to grids, with errors that name the entry at fault."""

import reprlib
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from .. import kernels
from ..errors import ArgumentTypeError, OutOfRangeError, ScalarError, ShapeError
from ..kernels import Grid, Scalar
from ..kernels.watch import watched
from .checks import natural, refuse_min_plus
from .numpy_calls import MinPlusOperand
from .scalars import quoted, scalar, scalar_at
from .scipy_sparse import refuse_scipy_sparse


def is_sequence(value: object) -> bool:
    """Tell whether a value holds entries in order, rather than being one."""
    if type(value) is list:
        return True
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    if getattr(value, "is_Matrix", False):  # SymPy's
        return True
    refuse_min_plus(value)
    refuse_scipy_sparse(value)
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set)


def as_numbers(value: Any) -> Any:
    """Let a constructor take the entries of a min-plus value, which other calls refuse."""
    return np.asarray(value) if isinstance(value, MinPlusOperand) else value


def matrix_grid(rows: Any, name: str, row_word: str = "row") -> Grid:
    if getattr(rows, "is_Matrix", False):  # SymPy's matrices iterate over entries, not rows
        rows = np.array(rows.tolist(), dtype=object).reshape(rows.shape)
    if isinstance(rows, np.ndarray) and rows.shape != (0,):
        if rows.ndim != 2:
            raise ShapeError(
                f"{name} must have 2 dimensions, but the array has shape {rows.shape}."
            )
        if rows.dtype.kind in "iu" and type(rows) is np.ndarray:
            return Grid.from_integers(rows)
        if not rows.size:
            return kernels.epsilon(*rows.shape)
        if isinstance(rows, np.matrix):
            rows = np.asarray(rows)
    if not is_sequence(rows):
        hint = " parse_matrix reads a matrix from text." * isinstance(rows, str)
        raise ArgumentTypeError(f"{name} must be a list of {row_word}s, not {quoted(rows)}.{hint}")
    table: list[list[Scalar]] = []
    for i, row in enumerate(watched(rows, "rows", _width(rows))):
        if not is_sequence(row):
            raise ShapeError(
                f"{name} must be a list of {row_word}s, but {row_word} {i} is "
                f"{quoted(row)}, not a list."
            )
        table.append(_scalars(row, f"{name}, {row_word} {i}, entry"))
        if len(table[i]) != len(table[0]):
            raise ShapeError(
                f"{name} is ragged: {row_word} {i} has length {len(table[i])}, "
                f"but {row_word} 0 has length {len(table[0])}."
            )
    return Grid.from_rows(table, len(table[0]) if table else 0)


def vector_grid(entries: Any, name: str) -> Grid:
    """Return the entries as a grid of one column."""
    if not is_sequence(entries):
        raise ArgumentTypeError(f"{name} must be a list of numbers, not {quoted(entries)}.")
    is_table = min(getattr(entries, "shape", ()), default=1) > 1 and len(entries.shape) > 1
    entries = list(entries)
    if is_table or (entries and is_sequence(entries[0])):
        raise ShapeError(f"{name} must be a list of numbers, but each entry is itself a list.")
    return Grid.from_entries(_scalars(entries, f"{name}, entry"), (len(entries), 1))


def mapping_grid(shape: Any, entries: Any) -> Grid:
    if not is_sequence(shape) or len(shape := tuple(shape)) != 2:
        raise ArgumentTypeError(f"The shape must be (rows, columns), not {reprlib.repr(shape)}.")
    m, n = natural(shape[0], "The number of rows"), natural(shape[1], "The number of columns")
    if not isinstance(entries, Mapping):
        raise ArgumentTypeError(f"entries must map (i, j) to numbers, not {quoted(entries)}.")
    checked = {}
    for key, x in watched(entries.items(), "entries", 8):
        if not (isinstance(key, tuple) and len(key) == 2 and all(map(is_index, key))):
            raise ArgumentTypeError(f"A position must be two integers (i, j), not {key!r}.")
        if not (0 <= key[0] < m and 0 <= key[1] < n):
            raise OutOfRangeError(f"A {m}x{n} matrix has no position {key}; they start at (0, 0).")
        checked[key] = x if type(x) is int else scalar_at(x, f"The entry at {key}")
    return kernels.from_mapping(checked, (m, n))


def is_index(key: object) -> bool:
    return hasattr(key, "__index__") and not isinstance(key, bool | np.bool_)


def _width(rows: Any) -> int:
    """Return the length of the first row, if it can be told without using the row up."""
    first = rows[0] if isinstance(rows, list | tuple | np.ndarray) and len(rows) else None
    return 4 + len(first) if isinstance(first, list | tuple) else 64


def _scalars(values: Iterable[object], place: str) -> list[Scalar]:
    values = watched(list(values), "entries")
    try:
        return [x if type(x) is int else scalar(x) for x in values]
    except ScalarError:
        return [scalar_at(x, f"{place} {j}") for j, x in enumerate(values)]

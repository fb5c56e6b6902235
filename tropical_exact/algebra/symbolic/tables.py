"""Arrays of maxima with assumptions on their symbols: what a `SymbolicMatrix` is made of."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np

from ...errors import ArgumentError, ArgumentTypeError, ShapeError
from ...kernels import Array, Scalar
from ...kernels.watch import watched
from ..conversion import is_sequence
from ..matrix import Matrix, Vector
from . import reading
from .dominance import Rivals
from .feasibility import point_above, point_of
from .forms import Condition, Form, Maximum, Symbol, ordered, symbols_of

#: An entry, and values of the symbols.
Excess: TypeAlias = tuple[tuple[int, int], dict[Symbol, Scalar]]


class AssumptionError(ArgumentError):
    """No values meet the assumptions."""


def read_table(rows: Any, known: Sequence[Symbol] = ()) -> Array:
    """Read the entries of anything like a matrix. A vector, or a flat list, is a column."""
    shape = getattr(rows, "shape", ())
    if isinstance(rows, Matrix | Vector) or getattr(rows, "is_Matrix", False):
        rows = rows.tolist()
    if not is_sequence(rows):
        raise ArgumentTypeError(f"A symbolic matrix needs a list of rows, not {rows!r}.")
    table = list(rows)
    nested = [is_sequence(row) for row in table]
    table = [list(row) if is_row else [row] for row, is_row in zip(table, nested, strict=True)]
    for i, row in enumerate(table):
        if len(row) != len(table[0]) or nested[i] != nested[0]:
            raise ShapeError(f"The matrix is ragged: row {i} is not as long as row 0.")
    entries = (
        reading.read_maximum(x, f"Row {i}, entry {j}", known)
        for i, row in enumerate(table)
        for j, x in enumerate(row)
    )
    return table_of(
        entries, shape if len(shape) == 2 else (len(table), len(table[0]) if table else 0)
    )


def table_of(entries: Iterable[Maximum], shape: tuple[int, ...]) -> Array:
    return np.fromiter(watched(entries, "entries", 256), dtype=object).reshape(shape)


def all_forms(entries: Array, assumed: Iterable[Condition]) -> Iterator[Form]:
    yield from (form for forms in watched(entries.ravel(), cost=8) for form in watched(forms))
    yield from (condition.form for condition in assumed)


def require_distinct_names(symbols: Iterable[Symbol]) -> None:
    by_name: dict[str, Symbol] = {}
    for symbol in symbols:
        if by_name.setdefault(str(symbol), symbol) != symbol:
            raise ArgumentError(
                f"Two different symbols are called {symbol}: they are declared differently "
                "(text makes a plain one). Use the same SymPy symbol throughout."
            )


def with_declared(entries: Array, assumed: Sequence[Condition]) -> list[Condition]:
    symbols = symbols_of(all_forms(entries, assumed))
    require_distinct_names(symbols)
    return [*assumed, *(c for symbol in symbols for c in reading.declared_conditions(symbol))]


def consistent(assumed: Sequence[Condition]) -> tuple[Condition, ...]:
    """Return the conditions without repeats, after checking that some values meet them."""
    if point_of(assumed) is None:
        rules = ", ".join(str(reading.relation(condition)) for condition in assumed)
        raise AssumptionError(f"The assumptions contradict each other: {rules}.")
    return tuple(dict.fromkeys(condition for condition in assumed if condition.form.terms))


def excess(A: Array, B: Array, assumed: tuple[Condition, ...]) -> Excess | None:
    """Return an entry and allowed values at which A exceeds B, if there are any."""
    for i, j in watched(np.ndindex(A.shape), "entries", 16):
        if extra := A[i, j] - B[i, j]:
            rivals = Rivals(list(B[i, j]), assumed)
            for form in watched(ordered(extra), "terms", 16 * len(B[i, j])):
                if rivals.allow(form, rivals.everyone):
                    return (i, j), point_above(form, B[i, j], assumed) or {}
    return None

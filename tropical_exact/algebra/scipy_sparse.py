"""SciPy's sparse matrices, known and read without importing SciPy."""

import sys
from typing import Any

import numpy as np

from ..errors import ArgumentError, ArgumentTypeError, ScalarError, ShapeError
from ..kernels import Array, Grid
from ..kernels.watch import watched
from .scalars import scalar


def is_scipy_sparse(value: object) -> bool:
    module = sys.modules.get("scipy.sparse")  # whoever holds one has imported it
    return module is not None and hasattr(value, "tocoo") and module.issparse(value)


def refuse_scipy_sparse(value: object) -> None:
    if is_scipy_sparse(value):
        raise ArgumentTypeError(
            "In a SciPy sparse matrix S, an absent entry could be 0 or ε. For ε, write "
            "Matrix.from_entries(S); for 0, pass S.toarray()."
        )


def sparse_argument(shape: Any, entries: Any) -> Any:
    """Return the sparse matrix in `from_entries(S)` or `from_entries(S.shape, S)`, or None."""
    if entries is None:
        return shape if is_scipy_sparse(shape) else None
    if isinstance(entries, dict) or not is_scipy_sparse(entries):  # the DOK format is a dict
        return None
    if not np.array_equal(shape, entries.shape):
        raise ShapeError(
            f"The shape is given as {shape!r}, but the sparse matrix S has {entries.shape}. "
            "Write Matrix.from_entries(S)."
        )
    return entries


def stored_entries(S: Any) -> tuple[Array, Array, Grid]:
    """Return the rows and the columns of the entries that S stores, and a row of their values."""
    if len(S.shape) != 2:
        raise ShapeError(
            f"Matrix.from_entries needs 2 dimensions, but the sparse array has shape {S.shape}."
        )
    listed = S.tocoo()
    is_padded = S.format == "dia" or (S.format == "bsr" and S.blocksize != (1, 1))
    if is_padded and np.count_nonzero(listed.data) < S.nnz:
        raise ArgumentError(
            f"The {S.format.upper()} format fills its gaps with zeros, so a zero that S stores "
            "could be an entry or ε. If all are ε, pass T after `T = S.tocsr(); "
            "T.eliminate_zeros()`. Otherwise build S in a format such as COO or CSR."
        )
    rows, columns = listed.row.astype(np.intp), listed.col.astype(np.intp)
    order = np.lexsort((columns, rows))
    repeated = order[1:][(np.diff(rows[order]) == 0) & (np.diff(columns[order]) == 0)]
    if len(repeated):
        k = repeated[0]
        raise ArgumentError(
            f"The sparse matrix S stores position ({rows[k]}, {columns[k]}) more than once. SciPy "
            "adds such entries, and ⊕ does not. To add them, call S.sum_duplicates() first."
        )
    if listed.dtype.kind in "iu":
        return rows, columns, Grid.from_integers(listed.data[None])
    values = []
    for k, x in enumerate(watched(listed.data, "entries", 8)):
        try:
            values.append(scalar(x))
        except ScalarError as error:
            raise ScalarError(f"The entry at ({rows[k]}, {columns[k]}): {error}") from None
    return rows, columns, Grid.from_entries(values, (1, len(values)))

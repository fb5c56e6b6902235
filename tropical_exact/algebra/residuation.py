"""Residuation: the greatest solutions of one-sided inequalities."""

from typing import Any

from .. import kernels
from ..errors import ShapeError
from .entrywise import describe
from .handover import provable
from .matrix import (
    MatrixLike,
    Vector,
    VectorLike,
    as_either,
    as_matrix,
    grid_of,
    matrix_of,
    vector_of,
)


@provable
def left_residual(A: MatrixLike, B: MatrixLike | VectorLike) -> Any:
    r"""Return A\B, the greatest X with A ⊗ X ≤ B. It is a vector if B is one.

    Its entry (i, j) is the least of B[k, j] − A[k, i] over the k with A[k, i] ≠ ε; so it is
    `TOP` where a column of A is all ε. The equation A ⊗ X = B has a solution exactly when this
    X is one.

    >>> x = left_residual([[2, 3], [EPS, 1]], [10, 100])
    >>> x, Matrix([[2, 3], [EPS, 1]]) @ x
    (Vector([8, 7]), Vector([10, 8]))
    """
    a, b = as_matrix(A, "A"), as_either(B, "B")
    if a.nrows != len(b):
        raise ShapeError(
            f"left_residual(A, B) needs as many rows in A as in B, but A is {describe(a)} "
            f"and B is {describe(b)}."
        )
    greatest = kernels.residual(grid_of(a), grid_of(b))
    return vector_of(greatest) if isinstance(b, Vector) else matrix_of(greatest)


@provable
def right_residual(B: MatrixLike | VectorLike, A: MatrixLike) -> Any:
    """Return B/A, the greatest X with X ⊗ A ≤ B. It is a (row) vector if B is one.

    >>> right_residual([[10, 100]], [[2, EPS], [3, 1]])
    Matrix([[8, 7]])
    """
    a, b = as_matrix(A, "A"), as_either(B, "B")
    if a.ncols != b.shape[-1]:
        raise ShapeError(
            f"right_residual(B, A) needs as many columns in A as in B, but A is {describe(a)} "
            f"and B is {describe(b)}."
        )
    if isinstance(b, Vector):
        return vector_of(kernels.residual(grid_of(a).T, grid_of(b)))
    return matrix_of(kernels.residual(grid_of(a).T, grid_of(b).T).T)

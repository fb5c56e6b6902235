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
    r"""Return the greatest X with A ⊗ X ≤ B, which is written ``A\B``.

    It takes the place of division. Its entry (i, j) is the least of B[k, j] − A[k, i] over the k
    with A[k, i] ≠ ε. The equation A ⊗ X = B has a solution exactly when this X is one.

    Parameters
    ----------
    A : matrix_like
        A matrix of any shape.
    B : matrix_like or vector_like
        The right side, with as many rows as A.

    Returns
    -------
    Matrix or Vector
        A vector if B is one. Its row i is `TOP` if column i of A is all ε.

    Raises
    ------
    ShapeError
        If A and B differ in their number of rows.
    ScalarError
        If an entry is not an exact number.

    Examples
    --------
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
    """Return the greatest X with X ⊗ A ≤ B, which is written B/A.

    It is the transpose of `left_residual(A.T, B.T)`.

    Parameters
    ----------
    B : matrix_like or vector_like
        The right side, with as many columns as A. A vector counts as a row.
    A : matrix_like
        A matrix of any shape.

    Returns
    -------
    Matrix or Vector
        A vector if B is one. Its column j is `TOP` if row j of A is all ε.

    Raises
    ------
    ShapeError
        If A and B differ in their number of columns.
    ScalarError
        If an entry is not an exact number.

    Examples
    --------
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

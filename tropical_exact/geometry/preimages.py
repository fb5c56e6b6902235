"""Inverse images of semimodules and congruences."""

from typing import overload

import numpy as np

from .. import kernels
from ..algebra.checks import refuse_min_plus
from ..algebra.handover import provable
from ..algebra.matrix import Matrix, MatrixLike, grid_of, max_plus_matrix
from ..algebra.scalars import as_given
from ..errors import ArgumentTypeError
from ..kernels import Grid
from ..kernels.watch import computation
from .blocks import DirectSum
from .cone import Cone
from .congruence import Congruence, kernel
from .semimodule import Semimodule


@overload
def preimage(A: MatrixLike, S: Semimodule) -> Semimodule: ...
@overload
def preimage(A: MatrixLike, S: Congruence) -> Congruence: ...
@provable
@computation("Intersecting")
def preimage(A: MatrixLike, S: Semimodule | Congruence) -> Semimodule | Congruence:
    """Return the inverse image A⁻¹S of a semimodule or a congruence.

    It is {x : A ⊗ x ∈ S} for a semimodule, and {(x, y) : (A ⊗ x, A ⊗ y) ∈ S} for a congruence.

    Parameters
    ----------
    A : matrix_like
        A matrix with a row for each coordinate of S. It need not be square or invertible.
    S : Semimodule or Congruence
        The set to map into.

    Returns
    -------
    Semimodule or Congruence
        Of the same kind as S, with a coordinate for each column of A.

    Raises
    ------
    ShapeError
        If the number of rows of A is not the dimension of S.
    ScalarError
        If an entry is not an exact number, or is `TOP`.
    ArgumentTypeError
        If S is neither a semimodule nor a congruence.

    Notes
    -----
    For a semimodule, the result can have exponentially many rays; see `limits`.

    Examples
    --------
    With S = {y : y₀ ≤ y₁}, the condition x₀ + 2 ≤ max(x₀, x₁ + 1/2) comes to x₀ + 3/2 ≤ x₁:

    >>> S = solve_le([[0, EPS]], [[EPS, 0]])
    >>> P = preimage([[2, EPS], [0, "1/2"]], S)
    >>> [0, "3/2"] in P, [0, 1] in P, [EPS, 0] in P
    (True, False, True)
    """
    if not isinstance(S, Semimodule | Congruence):
        refuse_min_plus(S)
        raise ArgumentTypeError(
            f"preimage(A, S) needs a Semimodule or a Congruence, but S is of type "
            f"{type(as_given(S)).__name__}. For a matrix E, write image(E) or kernel(E)."
        )
    A = max_plus_matrix(A, "In preimage(A, S), A", nrows=S.ambient_dim, why="the dimension of S")
    if isinstance(S, Congruence):
        return kernel(S.matrix @ A)
    return preimage_within(Semimodule.full(A.ncols), A, S)


def preimage_within(X: Semimodule, A: Matrix, S: Semimodule) -> Semimodule:
    """Return X ∩ A⁻¹S, which is far quicker than finding A⁻¹S first."""
    return X._restrict(grid_of(A), S)


def with_free_coordinates(X: Semimodule, count: int) -> "Semimodule":
    """Return the vectors (x, u) with x in X, and any u of that length."""
    dim, cone = X.ambient_dim + count, X._split
    if isinstance(cone, DirectSum):
        return Semimodule._of(DirectSum(np.append(cone.free, np.ones(count, bool)), cone.blocks))

    def padded(rows: Grid) -> Grid:
        return kernels.stack([rows, kernels.epsilon(len(rows), count)], axis=1)

    rays = kernels.stack([padded(cone.rays), kernels.units(range(cone.dim, dim), dim)])
    sides = cone._halfspaces
    return Semimodule._of(Cone(rays, sides and (padded(sides[0]), padded(sides[1]))))

"""Inverse images of semimodules and congruences."""

from typing import overload

from ..algebra.matrix import MatrixLike, max_plus_matrix
from ..errors import ArgumentTypeError
from .congruence import Congruence, kernel
from .semimodule import Semimodule


@overload
def preimage(A: MatrixLike, S: Semimodule) -> Semimodule: ...
@overload
def preimage(A: MatrixLike, S: Congruence) -> Congruence: ...
def preimage(A: MatrixLike, S: Semimodule | Congruence) -> Semimodule | Congruence:
    """Return A⁻¹S: {x : A x ∈ S} for a semimodule, {(x, y) : (A x, A y) ∈ S} for a congruence.

    A need not be square or invertible.

    >>> S = solve_le([[0, EPS]], [[EPS, 0]])
    >>> P = preimage([[2, EPS], [0, "1/2"]], S)
    >>> [0, "3/2"] in P, [0, 1] in P, [EPS, 0] in P
    (True, False, True)
    """
    if not isinstance(S, Semimodule | Congruence):
        raise ArgumentTypeError(
            f"preimage(A, S) needs a Semimodule or a Congruence, but S is of type "
            f"{type(S).__name__}. For a matrix E, write image(E) or kernel(E)."
        )
    A = max_plus_matrix(A, "In preimage(A, S), A", nrows=S.ambient_dim, why="the dimension of S")
    if isinstance(S, Congruence):
        return kernel(S.matrix @ A)
    return Semimodule.full(A.ncols)._restrict(A._grid, S)

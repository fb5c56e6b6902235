"""Two-sided systems: all their solutions, or just one."""

import numpy as np

from .. import kernels
from ..algebra.entrywise import describe
from ..algebra.handover import provable
from ..algebra.limits import limits
from ..algebra.matrix import MatrixLike, Vector, grid_of, max_plus_matrix, vector_of
from ..errors import ShapeError
from ..kernels import Grid
from .cone import Cone
from .game import greatest_solution
from .semimodule import Semimodule


@provable
def solve(
    F: MatrixLike,
    G: MatrixLike,
    *,
    max_rays: int | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Semimodule:
    """Return the semimodule {x : F ⊗ x = G ⊗ x} (Scilab's `mpsolve`).

    It can have exponentially many rays. The options are those of `limits`.

    >>> solve([[0, EPS, EPS]], [[EPS, 1, 2]])
    span([[0, -1, '-inf'], [0, '-inf', -2]])
    """
    with limits(max_rays=max_rays, timeout=timeout, progress=progress):
        return _solutions(*_both_ways(*_two_sides(F, G)))


@provable
def solve_le(
    F: MatrixLike,
    G: MatrixLike,
    *,
    max_rays: int | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Semimodule:
    """Return the semimodule {x : F ⊗ x ≤ G ⊗ x}. See `solve`.

    >>> solve_le([[2, EPS]], [[EPS, 0]])
    span([[-2, 0], ['-inf', 0]])
    """
    with limits(max_rays=max_rays, timeout=timeout, progress=progress):
        return _solutions(*_two_sides(F, G))


def find_solution(F: MatrixLike, G: MatrixLike) -> Vector:
    """Return a solution of F ⊗ x = G ⊗ x with the largest support, without listing the rays.

    It is the greatest solution with no entry above 0, and is all ε if there is no other. The
    number of steps does not grow with the size of the entries. For F x ≤ G x, pass F + G and G.

    >>> find_solution([[0, EPS, 0], [EPS, EPS, 0]], [[EPS, 2, EPS], [EPS, EPS, 1]])
    Vector([0, -2, '-inf'])
    """
    return vector_of(greatest_solution(*_both_ways(*_two_sides(F, G))))


def _two_sides(F: MatrixLike, G: MatrixLike) -> tuple[Grid, Grid]:
    F, G = max_plus_matrix(F, "F"), max_plus_matrix(G, "G")
    if F.shape != G.shape:
        raise ShapeError(
            f"The two sides of a system need one shape, but F is {describe(F)} "
            f"and G is {describe(G)}."
        )
    return grid_of(F), grid_of(G)


def _both_ways(f: Grid, g: Grid) -> tuple[Grid, Grid]:
    """Write each equation as two inequalities, next to each other so that the kernel pairs them."""
    both, rows = kernels.stack([f, g]), np.arange(2 * len(f)).reshape(2, -1)
    return both[rows.T.ravel()], both[rows[::-1].T.ravel()]


def _solutions(left: Grid, right: Grid) -> Semimodule:
    return Semimodule._of(Cone.everything(left.ncols).cut(left, right))

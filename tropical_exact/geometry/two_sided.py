"""Two-sided systems: all their solutions, by the double description method."""

from ..algebra.entrywise import describe
from ..algebra.limits import limits
from ..algebra.matrix import MatrixLike, max_plus_matrix
from ..errors import ShapeError
from ..kernels import Grid
from .cone import Cone
from .semimodule import Semimodule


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
    f, g = two_sides(F, G)
    with limits(max_rays=max_rays, timeout=timeout, progress=progress):
        return _solutions(Grid.stack([f, g]), Grid.stack([g, f]))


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
        return _solutions(*two_sides(F, G))


def two_sides(F: MatrixLike, G: MatrixLike) -> tuple[Grid, Grid]:
    F, G = max_plus_matrix(F, "F"), max_plus_matrix(G, "G")
    if F.shape != G.shape:
        raise ShapeError(
            f"The two sides of a system need one shape, but F is {describe(F)} "
            f"and G is {describe(G)}."
        )
    return F._grid, G._grid


def _solutions(left: Grid, right: Grid) -> Semimodule:
    return Semimodule._of(Cone.everything(left.ncols).cut(left, right))

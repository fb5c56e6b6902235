"""Two-sided systems: all their solutions, or just one."""

import numpy as np

from .. import kernels
from ..algebra.conversion import is_sequence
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
    """Return all solutions of the two-sided system F ⊗ x = G ⊗ x (Scilab's `mpsolve`).

    Row i asks that maxⱼ (Fᵢⱼ + xⱼ) = maxⱼ (Gᵢⱼ + xⱼ). With no subtraction, the unknowns cannot be
    brought to one side.

    Parameters
    ----------
    F, G : matrix_like
        The left side and the right: matrices of one shape, with a column for each unknown.
    max_rays : int, optional
        The most rays that may be held on the way. By default it is that of `limits`: 1,000,000.
    timeout : float, optional
        The most seconds that this may take.
    progress : bool, optional
        Whether a long run shows a progress bar, as for `limits`.

    Returns
    -------
    Semimodule
        The solutions, which are the combinations of its rays. The zero vector is always one.

    Raises
    ------
    ShapeError
        If F and G differ in shape.
    ScalarError
        If an entry is not an exact number, or is `TOP`.
    RayLimitError, TimeLimitError
        If `max_rays` or `timeout` is exceeded.
    ArgumentError
        If one of those is negative.

    Notes
    -----
    There can be exponentially many rays. `find_solution` finds one solution without them.

    Examples
    --------
    The solutions of x₀ = max(x₁ + 1, x₂ + 2):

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
    """Return all solutions of the inequalities F ⊗ x ≤ G ⊗ x.

    Row i asks that maxⱼ (Fᵢⱼ + xⱼ) ≤ maxⱼ (Gᵢⱼ + xⱼ).

    Parameters
    ----------
    F, G : matrix_like
        The left side and the right: matrices of one shape, with a column for each unknown.
    max_rays : int, optional
        The most rays that may be held on the way. By default it is that of `limits`: 1,000,000.
    timeout : float, optional
        The most seconds that this may take.
    progress : bool, optional
        Whether a long run shows a progress bar, as for `limits`.

    Returns
    -------
    Semimodule
        The solutions, which are the combinations of its rays. The zero vector is always one.

    Raises
    ------
    ShapeError
        If F and G differ in shape.
    ScalarError
        If an entry is not an exact number, or is `TOP`.
    RayLimitError, TimeLimitError
        If `max_rays` or `timeout` is exceeded.
    ArgumentError
        If one of those is negative.

    Notes
    -----
    There can be exponentially many rays. `find_solution` finds one solution without them.

    Examples
    --------
    The solutions of x₀ + 2 ≤ x₁:

    >>> solve_le([[2, EPS]], [[EPS, 0]])
    span([[-2, 0], ['-inf', 0]])
    """
    with limits(max_rays=max_rays, timeout=timeout, progress=progress):
        return _solutions(*_two_sides(F, G))


def find_solution(F: MatrixLike, G: MatrixLike) -> Vector:
    """Return one solution of F ⊗ x = G ⊗ x, without listing the rays as `solve` does.

    It is the greatest solution with no entry above 0. For F ⊗ x ≤ G ⊗ x, pass `F + G` and `G`,
    where F or G is a `Matrix`.

    Parameters
    ----------
    F, G : matrix_like
        The left side and the right: matrices of one shape, with a column for each unknown.

    Returns
    -------
    Vector
        A solution with the largest support: it is finite wherever some solution is. It is all ε if
        there is no other.

    Raises
    ------
    ShapeError
        If F and G differ in shape.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Notes
    -----
    The number of steps does not grow with the size of the entries.

    Examples
    --------
    >>> find_solution([[0, EPS, 0], [EPS, EPS, 0]], [[EPS, 2, EPS], [EPS, EPS, 1]])
    Vector([0, -2, '-inf'])
    """
    return vector_of(greatest_solution(*_both_ways(*_two_sides(F, G))))


def _two_sides(F: MatrixLike, G: MatrixLike) -> tuple[Grid, Grid]:
    if isinstance(G, list | tuple) and G and not is_sequence(G[0]):
        raise ShapeError(
            "G must be a list of rows, but it is a vector. This solves F x against G x; for "
            "A x = b, use left_residual(A, b), which is the greatest solution if there is one."
        )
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

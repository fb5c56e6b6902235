"""Controls that keep x(k+1) = A x(k) ⊕ B u(k) inside a semimodule."""

import numpy as np

from .. import kernels
from ..algebra.matrix import (
    Matrix,
    MatrixLike,
    Vector,
    VectorLike,
    grid_of,
    matrix_of,
    max_plus_vector,
)
from ..geometry.game import greatest_solution
from ..geometry.preimages import preimage
from ..geometry.semimodule import Semimodule
from ..kernels import EPS, Grid, Scalar
from ..kernels.watch import Watcher, computation, watched
from .invariance import Dynamics


@computation("Finding a control")
def viable_control(A: MatrixLike, B: MatrixLike, X: Semimodule, x: VectorLike) -> Vector | None:
    """Return a control u with A x ⊕ B u ∈ X, or None if there is none.

    No other control gives a next state that is earlier in some entry and later in none, and u is
    ε wherever nothing need be held back. With X = `max_viable(A, B, K).space` and x in X, there
    is one at every step.

    >>> X = span([[0, -2], [-2, 0]])
    >>> viable_control([[1, EPS], [EPS, 3]], [[0], [EPS]], X, [0, 1])
    Vector([2])
    """
    dynamics = Dynamics.checked(A, B, X, "X")
    free = dynamics.A @ max_plus_vector(x, "x", X.ambient_dim, "the dimension of X")
    # The solutions (t, u) of t·(A x) ⊕ B u ∈ X. The least ones with t = 0 are among their rays.
    solutions = preimage(Matrix.hstack(free, dynamics.B), X)
    controls: list[Vector] = [
        -ray[0] * ray[1:] for ray in watched(solutions.rays, "rays", 64) if ray[0] is not EPS
    ]
    return min(controls, key=lambda u: ((free + dynamics.B @ u).tolist(), u.tolist()), default=None)


@computation("Finding a feedback")
def feedback(A: MatrixLike, B: MatrixLike, X: Semimodule) -> Matrix | None:
    """Return a matrix G with (A ⊕ B G) X ⊆ X, or None if there is none.

    The control u(k) = G x(k) then keeps the state in X. Being viable is necessary for that, but
    not sufficient. The largest entry of G is as low as it can be, and the others are then
    lowered one at a time, to ε where they are not needed.

    >>> X = span([[0, -2], [-2, 0]])
    >>> feedback([[1, EPS], [EPS, 3]], [[0], [EPS]], X)
    Matrix([['-inf', 1]])
    >>> feedback([[3, EPS], [EPS, 1]], [[0], [EPS]], X) is None
    True
    """
    dynamics = Dynamics.checked(A, B, X, "X")
    q, n = dynamics.B.ncols, X.ambient_dim
    if dynamics.A @ X <= X:
        return Matrix.epsilon(q, n)
    with Watcher("Finding a feedback", "entries") as watch:
        # Each inequality of X, on the image of each ray, is linear in (t, G) for t·A ⊕ B G.
        left, right = (_on_images(side, dynamics, X.generators) for side in X.inequalities())
        # An entry that is on no right side can only do harm, and stays ε.
        helpful = np.flatnonzero(right.support()[:, 1:].any(axis=0))
        left, right = (side[:, [0, *(helpful + 1)]] for side in (left, right))
        solution = _lowest_ceiling(left, right)
        if solution is None:
            return None
        for j in range(1, len(solution)):
            watch(j - 1, len(helpful), 0)
            solution[j] = _least_entry(left, right, solution, j)
    entries = {divmod(k, n): x for k, x in zip(helpful.tolist(), solution[1:], strict=True)}
    return matrix_of(kernels.from_mapping(entries, (q, n)))


def _lowest_ceiling(left: Grid, right: Grid) -> list[Scalar] | None:
    """Return a solution of left x ≤ right x with x₀ = 0 and the least maximum of the rest.

    The game gives the greatest solution below 0. With x₀ weighed down by more than any solution
    spreads, it is the other entries that meet that ceiling, and x₀ is as high as they allow.
    """
    spread = 2 * left.ncols * max(left.largest_magnitude(), right.largest_magnitude()) + 1
    weighed = (kernels.stack([s[:, :1].shifted(spread), s[:, 1:]], axis=1) for s in (left, right))
    first, *rest = greatest_solution(*weighed).T.rows()[0]
    return None if first is EPS else [0, *(x - first - spread for x in rest)]


def _least_entry(left: Grid, right: Grid, solution: list[Scalar], j: int) -> Scalar:
    """Return how far entry j of a solution can be lowered, with the others as they are."""
    rows = right[:, j : j + 1].support()[:, 0]
    others = Grid.from_entries([*solution[:j], EPS, *solution[j + 1 :]], (len(solution), 1))
    needed, given = kernels.product(left[rows], others), kernels.product(right[rows], others)
    short = ~needed.at_most(given)[:, 0]  # the rows that only this entry can make up for
    return -kernels.residual(needed[short], right[:, j : j + 1][rows][short]).entry(0, 0)


def _on_images(side: Matrix, dynamics: Dynamics, rays: Matrix) -> Grid:
    """Return the coefficients of t and of each G[a, b] in side ⊗ (t·A ⊕ B G) ⊗ ray, row by row."""
    on_t, on_u = grid_of(side @ dynamics.A @ rays), grid_of(side @ dynamics.B)
    m, p, q, n = side.nrows, rays.ncols, on_u.ncols, rays.nrows
    # The outer product of the two, as (row, a) × (ray, b), laid out again as (row, ray) × (a, b).
    outer = kernels.product(on_u.reshaped(m * q, 1), grid_of(rays).T.reshaped(1, p * n))
    row, ray, a, b = np.indices((m, p, q, n)).reshape(4, -1)
    on_G = outer.at(row * q + a, ray * n + b)
    return kernels.stack([on_t.reshaped(m * p, 1), on_G.reshaped(m * p, q * n)], axis=1)

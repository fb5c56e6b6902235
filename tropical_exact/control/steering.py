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
    """Find a control that puts the next state in X, with as little delay as possible.

    The next state is A x ⊕ B u. Read as times, its entries can only be delayed by the control u.
    If X is `max_viable(A, B, K).space` and x is in X, there is a control at every step.

    Parameters
    ----------
    A : Matrix
        The n×n matrix of the dynamics.
    B : Matrix
        The input matrix, with n rows. `[]` stands for no inputs.
    X : Semimodule
        The space that the next state must lie in, in dimension n.
    x : Vector
        The present state, of length n.

    Returns
    -------
    Vector or None
        A control u with A x ⊕ B u ∈ X, or None if there is none. No other such control gives a
        next state that is earlier in some entry and later in none. u is ε wherever nothing need be
        delayed.

    Raises
    ------
    ArgumentTypeError
        If X is not a `Semimodule`, or another argument has the wrong type.
    ShapeError
        If A is not n×n, or B does not have n rows, or x does not have n entries.
    ScalarError
        If an entry is not an exact number or ε.
    LimitError
        If the computation passes one of the `limits`.

    Examples
    --------
    X keeps x₀ and x₁ within 2 of each other. From (0, 1), the system would go to (1, 4), so x₀ is
    delayed until 2. From (2, 0), it needs no control.

    >>> A, B, X = [[1, EPS], [EPS, 3]], [[0], [EPS]], span([[0, -2], [-2, 0]])
    >>> viable_control(A, B, X, [0, 1]), viable_control(A, B, X, [2, 0])
    (Vector([2]), Vector(['-inf']))
    """
    dynamics = Dynamics.checked(A, B, X, "X")
    free = dynamics.A @ max_plus_vector(x, "x", X.ambient_dim, "the dimension of X")
    # Solve t·(A x) ⊕ B u ∈ X for (t, u). Each least control is a ray, scaled so that t = 0.
    solutions = preimage(Matrix.hstack(free, dynamics.B), X)
    controls: list[Vector] = [
        -ray[0] * ray[1:] for ray in watched(solutions.rays, "rays", 64) if ray[0] is not EPS
    ]
    return min(controls, key=lambda u: ((free + dynamics.B @ u).tolist(), u.tolist()), default=None)


@computation("Finding a feedback")
def feedback(A: MatrixLike, B: MatrixLike, X: Semimodule) -> Matrix | None:
    """Find a linear feedback that keeps the state in X.

    This is a matrix G with (A ⊕ B G) X ⊆ X. With the control u(k) = G x(k), the system
    x(k+1) = A x(k) ⊕ B u(k) then never leaves X. For G to exist, X must be viable (see
    `max_viable`), but that is not enough; `viable_control` works on any viable space.

    Parameters
    ----------
    A : Matrix
        The n×n matrix of the dynamics.
    B : Matrix
        The input matrix, with n rows. `[]` stands for no inputs.
    X : Semimodule
        The space to stay in, in dimension n.

    Returns
    -------
    Matrix or None
        G, with a row for each column of B, or None if there is no such matrix. Its largest entry
        is as low as it can be. The entries are then lowered one at a time, to ε where they are
        not needed.

    Raises
    ------
    ArgumentTypeError
        If X is not a `Semimodule`, or another argument has the wrong type.
    ShapeError
        If A is not n×n, or B does not have n rows.
    ScalarError
        If an entry is not an exact number or ε.
    LimitError
        If the computation passes one of the `limits`.

    Examples
    --------
    X keeps x₀ and x₁ within 2 of each other, and only x₀ can be delayed. The rule u = x₁ + 1 does
    that. Nothing does if x₀ is the one that advances by 3.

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
        # t·A ⊕ B G must send each ray of X to a vector that meets each inequality of X. These
        # conditions are linear in t and the entries of G.
        left, right = (_on_images(side, dynamics, X.generators) for side in X.inequalities())
        # An entry of G that is on no right side cannot help to meet them, so it stays ε.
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

    `greatest_solution` keeps every entry at most 0. So x₀ is first shifted down by `spread`, which
    exceeds the gaps that a solution needs between its entries. The bound 0 then binds only the
    other entries, and x₀ is as high as they allow.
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
    short = ~needed.at_most(given)[:, 0]  # the rows that fail without this entry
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

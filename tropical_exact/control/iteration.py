"""The largest invariant semimodules, and the least invariant congruence."""

from collections.abc import Callable
from typing import Literal

from ..algebra.matrix import Matrix, MatrixLike
from ..errors import ArgumentError
from ..geometry.congruence import Congruence
from ..geometry.semimodule import Semimodule
from ..kernels.watch import computation
from .invariance import Dynamics
from .limits.descent import descend
from .limits.viability import ViableByGames
from .result import InvariantResult


@computation("Iterating")
def max_controlled_invariant(
    A: MatrixLike, B: MatrixLike, K: Semimodule, max_steps: int | None = None
) -> InvariantResult[Semimodule]:
    """Find the largest controlled invariant semimodule inside K.

    This is K*(A, B), the largest X ⊆ K with A X ⊆ X ⊕ Im B. It is the intersection of the
    decreasing chain X₁ = K, Xₖ₊₁ = φ(Xₖ) = K ∩ A⁻¹(Xₖ ⊕ Im B), by Proposition 3 of the paper.
    The chain need not stop, so the result may hold only bounds on K*.

    Parameters
    ----------
    A : Matrix
        The n×n matrix of the dynamics.
    B : Matrix
        The input matrix, with n rows. `[]` stands for no inputs.
    K : Semimodule
        The space to stay in, in dimension n.
    max_steps : int, optional
        The most steps to take. By default the iteration takes up to n + 1,000, and ends sooner if
        the number of rays seems to grow without end.

    Returns
    -------
    InvariantResult
        Its `space` is K* if its `status` is "converged" (the chain stops) or "limit" (the chain
        was not seen to stop, but K* is proved). If it is "undecided", only bounds are known.

    Raises
    ------
    ArgumentTypeError
        If K is not a `Semimodule`, or another argument has the wrong type.
    ShapeError
        If A is not n×n, or B does not have n rows.
    ScalarError
        If an entry is not an exact number or ε.
    ArgumentError
        If `max_steps` is negative.
    LimitError
        If the computation passes one of the `limits`.

    Notes
    -----
    Where the rays of Xₖ move linearly with k, a long stretch of the chain is skipped in one step,
    and an endless one gives the limit. Both are proved, in the result's `certificate`. The number
    of rays, and so the time of a step, can be exponential in n.

    Examples
    --------
    A sends (x₀, x₁) to (x₁, x₀ + 1). To keep x₁ − x₀ between −2 and 2, it must be at least −1.

    >>> K = span([[0, -2], [-2, 0]])
    >>> result = max_controlled_invariant([[EPS, 0], [1, EPS]], [], K)
    >>> result.status, result.space
    ('converged', span([[0, -1], [-2, 0]]))

    In Example 2 of the paper, the chain never stops.

    >>> result = max_controlled_invariant([[0, EPS], [EPS, 1]], [], span([[0, 0], [0, EPS]]))
    >>> result.status, result.space
    ('limit', span([[0, '-inf']]))
    """
    return InvariantResult(descend(Dynamics.checked(A, B, K, "K"), K, max_steps))


@computation("Iterating")
def max_viable(
    A: MatrixLike, B: MatrixLike, K: Semimodule, max_steps: int | None = None
) -> InvariantResult[Semimodule]:
    """Find the states from which controls can keep a system inside K for ever.

    The system is x(k+1) = A x(k) ⊕ B u(k). A semimodule X is *viable* if for each x in X some u
    puts A x ⊕ B u in X, and the answer is the largest viable X ⊆ K. It is found as in
    `max_controlled_invariant`, with X ⊖ Im B = {z : z ⊕ B u ∈ X for some u} in place of X ⊕ Im B
    (Remark 1 of the paper). `viable_control` and `feedback` then give the controls.

    Parameters
    ----------
    A : Matrix
        The n×n matrix of the dynamics.
    B : Matrix
        The input matrix, with n rows. `[]` stands for no inputs.
    K : Semimodule
        The allowed states, in dimension n.
    max_steps : int, optional
        The most steps to take, as in `max_controlled_invariant`.

    Returns
    -------
    InvariantResult
        Its `space` is the answer, unless its `status` is "undecided".

    Raises
    ------
    ArgumentTypeError
        If K is not a `Semimodule`, or another argument has the wrong type.
    ShapeError
        If A is not n×n, or B does not have n rows.
    ScalarError
        If an entry is not an exact number or ε.
    ArgumentError
        If `max_steps` is negative.
    LimitError
        If the computation passes one of the `limits`.

    Examples
    --------
    Here x₀ and x₁ must stay within 2 of each other, and the control can only delay x₀. That is
    enough if x₀ advances by less at each step than x₁, but not if it advances by more.

    >>> K = span([[0, -2], [-2, 0]])
    >>> max_viable([[1, EPS], [EPS, 3]], [[0], [EPS]], K).space == K
    True
    >>> max_viable([[3, EPS], [EPS, 1]], [[0], [EPS]], K).space
    span([], dim=2)
    """
    return InvariantResult(descend(ViableByGames.checked(A, B, K, "K"), K, max_steps))


@computation("Iterating")
def min_conditioned_invariant(
    C: MatrixLike,
    A: MatrixLike,
    V: Congruence,
    method: Literal["dual", "direct"] = "dual",
    max_steps: int | None = None,
) -> InvariantResult[Congruence]:
    """Find the least closed conditioned invariant congruence that contains V.

    This is the least closed W ⊇ V with A(W ∩ ker C) ⊆ W. Suppose that a disturbance can replace
    the next state A x(k) by any vector that V relates to it. Then the class of x(k) modulo W can
    still be worked out from the class of x(0) and the outputs y = C x (Proposition 1 of the
    paper). The smaller W is, the more that class tells. *Closed* is meant topologically; the
    kernel of a matrix is always closed.

    Parameters
    ----------
    C : Matrix
        The output matrix, with n columns. `[]` stands for no outputs.
    A : Matrix
        The n×n matrix of the dynamics.
    V : Congruence
        The congruence that the answer must contain, in dimension n.
    method : {"dual", "direct"}, default "dual"
        "dual" finds K*(Aᵗ, Cᵗ) for K = V^⊤, and takes its orthogonal (Proposition 4). "direct"
        iterates ψ(W) = ⟨V ⊕ A(W ∩ ker C)⟩ on pairs, in dimension 2n, where ⟨·⟩ is the least closed
        congruence that contains a set. It gives the same chain much more slowly, and serves to
        check the duality.
    max_steps : int, optional
        The most steps to take, as in `max_controlled_invariant`.

    Returns
    -------
    InvariantResult
        Its `space` is the answer, a `Congruence`, unless its `status` is "undecided".

    Raises
    ------
    ArgumentTypeError
        If V is not a `Congruence`, or another argument has the wrong type.
    ShapeError
        If A is not n×n, or C does not have n columns.
    ScalarError
        If an entry is not an exact number or ε.
    ArgumentError
        If `method` is unknown, or `max_steps` is negative.
    LimitError
        If the computation passes one of the `limits`.

    Examples
    --------
    A rotates three coordinates, and x₂ is disturbed at each step. The next x₁ is that unknown x₂,
    so x₁ is lost too. The next x₀ is x₁, which is measured, so x₀ stays known.

    >>> shift = [[EPS, 0, EPS], [EPS, EPS, 0], [0, EPS, EPS]]
    >>> V = kernel([[0, EPS, EPS], [EPS, 0, EPS]])
    >>> min_conditioned_invariant([[EPS, 0, EPS]], shift, V).space
    kernel([[0, '-inf', '-inf']])
    """
    if method not in ("dual", "direct"):
        raise ArgumentError(f'method must be "dual" or "direct", but it is {method!r}.')
    dynamics = Dynamics.dual(C, A, V, "V")
    step = _psi(dynamics, V) if method == "direct" else None
    return InvariantResult(descend(dynamics, V.orthogonal(), max_steps, step), dual=True)


def _psi(dual: Dynamics, V: Congruence) -> Callable[[Semimodule], Semimodule]:
    """Return ψ. It works on pairs, but takes and returns the orthogonal of a congruence."""
    A, blank = dual.A.T, Matrix.epsilon(*dual.A.shape)
    A_on_pairs = A.hstack(blank).vstack(blank.hstack(A))
    same_output = dual.inputs.orthogonal().pairs()

    def step(X: Semimodule) -> Semimodule:
        pairs = V.pairs() + A_on_pairs @ (X.orthogonal().pairs() & same_output)
        return Congruence.generated_by(pairs).orthogonal()

    return step

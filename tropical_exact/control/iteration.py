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
    """Find K*(A, B), the largest semimodule X ⊆ K with A X ⊆ X ⊕ Im B.

    It is the intersection of the chain X₁ = K, Xₖ₊₁ = φ(Xₖ) = K ∩ A⁻¹(Xₖ ⊕ Im B)
    (Proposition 3). The chain need not stop. Where its rays move linearly, long stretches are
    leapt over, and an endless one gives the status "limit"; both come with a proof.

    If `max_steps` steps settle nothing, the status is "undecided" and only bounds are known. By
    default the iteration goes on for about 1,000 steps, or until the rays seem to multiply
    without end.

    >>> K = span([[0, 0], [0, -3]])
    >>> result = max_controlled_invariant([[0, EPS], [1, EPS]], [[EPS], [0]], K)
    >>> result.status, result.space
    ('converged', span([[0, 0], [0, -3]]))
    """
    return InvariantResult(descend(Dynamics.checked(A, B, K, "K"), K, max_steps))


@computation("Iterating")
def max_viable(
    A: MatrixLike, B: MatrixLike, K: Semimodule, max_steps: int | None = None
) -> InvariantResult[Semimodule]:
    """Find the largest part of K in which controls can keep x(k+1) = A x(k) ⊕ B u(k) for ever.

    This is Remark 1: φ with X ⊖ Im B = {z : z ⊕ B u ∈ X for some u} in place of X ⊕ Im B. The
    statuses and `max_steps` are as in `max_controlled_invariant`. Use `viable_control` or
    `feedback` to get the controls.

    Here x₀ and x₁ must stay within 2 of each other, and only x₀ can be held back.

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
    """Find the least closed congruence W ⊇ V with A(W ∩ ker C) ⊆ W.

    The "dual" method finds K*(Aᵗ, Cᵗ) for K = V^⊤ and takes its orthogonal (Proposition 4).
    The "direct" method iterates ψ(W) = ⟨V ⊕ A(W ∩ ker C)⟩ on pairs, in dimension 2n, closing
    each iterate. It gives the same chain much more slowly, and serves to check the duality.
    `max_steps` is as in `max_controlled_invariant`.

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
    """Return ψ, computed on pairs, as a map on the orthogonals that hold congruences."""
    A, blank = dual.A.T, Matrix.epsilon(*dual.A.shape)
    A_on_pairs = A.hstack(blank).vstack(blank.hstack(A))
    same_output = dual.inputs.orthogonal().pairs()

    def step(X: Semimodule) -> Semimodule:
        pairs = V.pairs() + A_on_pairs @ (X.orthogonal().pairs() & same_output)
        return Congruence.generated_by(pairs).orthogonal()

    return step

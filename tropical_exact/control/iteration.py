"""The largest controlled invariant semimodule, and the least conditioned invariant congruence."""

from collections.abc import Callable
from typing import Literal

from ..algebra.checks import natural
from ..algebra.matrix import Matrix, MatrixLike
from ..errors import ArgumentError
from ..geometry.congruence import Congruence
from ..geometry.semimodule import Semimodule
from ..kernels.watch import Watcher
from .certificate import Certificate
from .invariance import Dynamics
from .result import InvariantResult, Status

#: The default `max_steps` is this much more than the dimension, since the chain of a plant can
#: lose one state at each step.
EXTRA_STEPS = 50


def max_controlled_invariant(
    A: MatrixLike, B: MatrixLike, K: Semimodule, max_steps: int | None = None
) -> InvariantResult[Semimodule]:
    """Find K*(A, B), the largest semimodule X ⊆ K with A X ⊆ X ⊕ Im B.

    It is the intersection of the chain X₁ = K, Xₖ₊₁ = φ(Xₖ) = K ∩ A⁻¹(Xₖ ⊕ Im B)
    (Proposition 3). The chain need not stop: if it has not after `max_steps` steps (by default
    50 more than the dimension), the status is "undecided" and only bounds are known.

    >>> K = span([[0, 0], [0, -3]])
    >>> result = max_controlled_invariant([[0, EPS], [1, EPS]], [[EPS], [0]], K)
    >>> result.status, result.space
    ('converged', span([[0, 0], [0, -3]]))
    """
    dynamics = Dynamics.controlled(A, B, K, "K")
    return _iterate(dynamics, dynamics.step, K, max_steps)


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
    step = dynamics.step if method == "dual" else _psi(dynamics, V)
    dual = _iterate(dynamics, step, V.orthogonal(), max_steps)
    return InvariantResult(
        dual.status,
        tuple(X.orthogonal() for X in dual.chain),
        inner=dual.outer.orthogonal(),
        outer=dual.inner.orthogonal(),
        certificate=dual.certificate,
    )


def _psi(dual: Dynamics, V: Congruence) -> Callable[[Semimodule], Semimodule]:
    """Return ψ, computed on pairs, as a map on the orthogonals that hold congruences."""
    A, blank = dual.A.T, Matrix.epsilon(*dual.A.shape)
    A_on_pairs = A.hstack(blank).vstack(blank.hstack(A))
    same_output = dual.inputs.orthogonal().pairs()

    def step(X: Semimodule) -> Semimodule:
        pairs = V.pairs() + A_on_pairs @ (X.orthogonal().pairs() & same_output)
        return Congruence.generated_by(pairs).orthogonal()

    return step


def _iterate(
    dynamics: Dynamics,
    step: Callable[[Semimodule], Semimodule],
    K: Semimodule,
    max_steps: int | None,
) -> InvariantResult[Semimodule]:
    steps = K.ambient_dim + EXTRA_STEPS if max_steps is None else natural(max_steps, "max_steps")
    chain = [K]
    with Watcher("Iterating", "steps") as watch:
        for done in range(steps):
            watch(done, steps, chain[-1].nrays)
            following = step(chain[-1])
            if following == chain[-1]:
                inner = following
                break
            chain.append(following)
        else:
            inner = dynamics.invariant_face(chain[-1])
    outer = chain[-1]
    certificate = Certificate(dynamics.A, dynamics.inputs.generators, K, tuple(chain), inner, outer)
    status: Status = "converged" if inner == outer else "undecided"
    return InvariantResult(status, tuple(chain), inner, outer, certificate)

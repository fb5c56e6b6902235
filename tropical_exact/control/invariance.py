"""The three kinds of invariance, and the map whose greatest fixed point is the largest space."""

from dataclasses import dataclass
from functools import cached_property

from .. import kernels
from ..algebra.checks import require_type
from ..algebra.handover import provable
from ..algebra.matrix import Matrix, MatrixLike, grid_of, max_plus_matrix
from ..geometry.congruence import Congruence
from ..geometry.preimages import preimage_within, with_free_coordinates
from ..geometry.semimodule import Semimodule, image, rays_of
from ..kernels import Array
from ..kernels.watch import computation


@dataclass(frozen=True)
class Dynamics:
    """The pair (A, B) of Definition 2. A pair (C, A) is handled as its dual (Aᵗ, Cᵗ)."""

    A: Matrix
    B: Matrix

    @classmethod
    def checked(cls, A: MatrixLike, B: MatrixLike, X: Semimodule, name: str) -> "Dynamics":
        """Check the arguments of a function that takes A, B and a semimodule called `name`."""
        require_type(X, Semimodule, name, "For a matrix E, write image(E).")
        n, why = X.ambient_dim, f"the dimension of {name}"
        return cls(max_plus_matrix(A, "A", n, n, why), max_plus_matrix(B, "B", nrows=n, why=why))

    @staticmethod
    def dual(C: MatrixLike, A: MatrixLike, W: Congruence, name: str) -> "Dynamics":
        """Check the arguments of a function that takes C, A and a congruence called `name`."""
        require_type(W, Congruence, name, "For a matrix E, write kernel(E).")
        n, why = W.ambient_dim, f"the dimension of {name}"
        A = max_plus_matrix(A, "A", n, n, why)
        return Dynamics(A.T, max_plus_matrix(C, "C", ncols=n, why=why).T)

    @cached_property
    def inputs(self) -> Semimodule:
        return image(self.B)

    def pull_back(self, X: Semimodule, within: Semimodule) -> Semimodule:
        """Return within ∩ A⁻¹(X ⊕ Im B)."""
        return preimage_within(within, self.A, X + self.inputs)

    def step(self, X: Semimodule) -> Semimodule:
        """Return the part of X that is pulled back from X. On the chain from K, this is φ(X)."""
        return self.pull_back(X, X)

    def preimage(self, X: Semimodule) -> Semimodule:
        """Return all that is pulled back from X."""
        return self.pull_back(X, Semimodule.full(X.ambient_dim))

    def keeps(self, X: Semimodule) -> bool:
        """Tell whether X is invariant."""
        return bool(self.rays_kept(X).all())

    def rays_kept(self, X: Semimodule) -> Array:
        """Mark the rays of X that are pulled back from X."""
        return kernels.covered(rays_of(X + self.inputs), grid_of(self.A @ X.generators).T)


class ViableDynamics(Dynamics):
    """The system x(k+1) = A x(k) ⊕ B u(k) of Remark 1, where X ⊖ Im B replaces X ⊕ Im B."""

    def pull_back(self, X: Semimodule, within: Semimodule) -> Semimodule:
        """Return the x in `within` for which some u puts A x ⊕ B u in X."""
        controls = self.inputs.generators
        pairs = with_free_coordinates(within, controls.ncols)
        steered = preimage_within(pairs, self.A.hstack(controls), X)
        return image(steered.generators[: X.ambient_dim])

    def rays_kept(self, X: Semimodule) -> Array:
        return kernels.covered(rays_of(self.step(X)), rays_of(X))


@provable
@computation("Testing invariance")
def is_controlled_invariant(X: Semimodule, A: MatrixLike, B: MatrixLike) -> bool:
    """Tell whether X is (A, B)-controlled invariant: A X ⊆ X ⊕ Im B (Definition 2).

    >>> X, A = span([[0, 0]]), [[0, EPS], [EPS, 1]]
    >>> is_controlled_invariant(X, A, [[EPS], [0]]), is_controlled_invariant(X, A, [[0], [EPS]])
    (True, False)
    """
    return Dynamics.checked(A, B, X, "X").keeps(X)


@provable
@computation("Testing invariance")
def is_conditioned_invariant(W: Congruence, C: MatrixLike, A: MatrixLike) -> bool:
    """Tell whether W is (C, A)-conditioned invariant: A(W ∩ ker C) ⊆ W (Definition 1).

    By Theorem 2, that is so when W^⊤ is (Aᵗ, Cᵗ)-controlled invariant.

    >>> W, A = kernel([[0, 0]]), [[0, EPS], [EPS, 1]]
    >>> is_conditioned_invariant(W, [[EPS, 0]], A), is_conditioned_invariant(W, [[0, EPS]], A)
    (True, False)
    """
    return Dynamics.dual(C, A, W, "W").keeps(W.orthogonal())

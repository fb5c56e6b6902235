"""The three kinds of invariance, and the map whose greatest fixed point is the largest space."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import kernels
from ..algebra.checks import require_type
from ..algebra.matrix import Matrix, MatrixLike, max_plus_matrix
from ..geometry.cone import SMALL_DIM
from ..geometry.congruence import Congruence
from ..geometry.game import greatest_solution
from ..geometry.semimodule import Semimodule, image
from ..kernels import EPS
from ..kernels.watch import computation


@dataclass(frozen=True)
class Dynamics:
    """The pair (A, B) of Definition 2. A pair (C, A) is handled as its dual (Aᵗ, Cᵗ)."""

    A: Matrix
    B: Matrix
    #: Whether a step forgets the space it starts from; see `Envelope`.
    forgetful: bool = False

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
        return within._restrict(self.A._grid, X + self.inputs)

    def step(self, X: Semimodule) -> Semimodule:
        """Return the part of X that is pulled back from X. On the chain from K, this is φ(X)."""
        return self.pull_back(X, Semimodule.full(X.ambient_dim) if self.forgetful else X)

    def keeps(self, X: Semimodule) -> bool:
        """Tell whether X is invariant."""
        return bool(self._rays_kept(X).all())

    def invariant_face(self, X: Semimodule) -> Semimodule:
        """Return the largest invariant space that some of the rays of X span."""
        while not (kept := self._rays_kept(X)).all():
            X = image(Matrix._of(X.generators._grid[:, kept]))
        return X

    def _rays_kept(self, X: Semimodule) -> kernels.Array:
        images = (self.A @ X.generators)._grid.T
        return kernels.covered((X + self.inputs).generators._grid.T, images)


class ViableDynamics(Dynamics):
    """The system x(k+1) = A x(k) ⊕ B u(k) of Remark 1, where X ⊖ Im B replaces X ⊕ Im B."""

    def pull_back(self, X: Semimodule, within: Semimodule) -> Semimodule:
        """Return the x in `within` for which some u puts A x ⊕ B u in X."""
        controls = self.inputs.generators
        if self._is_large(X, within) and self._steerable(within, X).all():
            return within
        pairs = within._with_free_coordinates(controls.ncols)
        steered = pairs._restrict(self.A.hstack(controls)._grid, X)
        return image(steered.generators[: X.ambient_dim])

    def _rays_kept(self, X: Semimodule) -> kernels.Array:
        if self._is_large(X):
            return self._steerable(X, X)
        return kernels.covered(self.step(X).generators._grid.T, X.generators._grid.T)

    def _is_large(self, *spaces: Semimodule) -> bool:
        """Tell whether a game for each ray is likely to beat listing the rays of all (x, u)."""
        plain_numbers = all(X.generators._grid.packed for X in spaces)
        return plain_numbers and self.A.nrows + self.inputs.nrays > 2 * SMALL_DIM

    def _steerable(self, start: Semimodule, X: Semimodule) -> kernels.Array:
        """Mark the rays g of `start` for which some t·(A g) ⊕ B u lies in X, with t finite."""
        sides = [(side @ self.A @ start.generators, side @ self.B) for side in X.inequalities()]
        systems = (
            [free[:, k : k + 1].hstack(forced)._grid for free, forced in sides]
            for k in range(start.nrays)
        )
        return np.array(
            [greatest_solution(*system).entry(0, 0) is not EPS for system in systems], dtype=bool
        )


@computation("Testing invariance")
def is_controlled_invariant(X: Semimodule, A: MatrixLike, B: MatrixLike) -> bool:
    """Tell whether X is (A, B)-controlled invariant: A X ⊆ X ⊕ Im B (Definition 2).

    >>> X, A = span([[0, 0]]), [[0, EPS], [EPS, 1]]
    >>> is_controlled_invariant(X, A, [[EPS], [0]]), is_controlled_invariant(X, A, [[0], [EPS]])
    (True, False)
    """
    return Dynamics.checked(A, B, X, "X").keeps(X)


@computation("Testing invariance")
def is_conditioned_invariant(W: Congruence, C: MatrixLike, A: MatrixLike) -> bool:
    """Tell whether W is (C, A)-conditioned invariant: A(W ∩ ker C) ⊆ W (Definition 1).

    By Theorem 2, that is so when W^⊤ is (Aᵗ, Cᵗ)-controlled invariant.

    >>> W, A = kernel([[0, 0]]), [[0, EPS], [EPS, 1]]
    >>> is_conditioned_invariant(W, [[EPS, 0]], A), is_conditioned_invariant(W, [[0, EPS]], A)
    (True, False)
    """
    return Dynamics.dual(C, A, W, "W").keeps(W.orthogonal())

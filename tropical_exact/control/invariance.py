"""The three kinds of invariance, and one step of the iteration that finds the largest space."""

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
        """Return within ∩ A⁻¹(X ⊕ Im B), where A⁻¹(X ⊕ Im B) is called the pull-back of X."""
        return preimage_within(within, self.A, X + self.inputs)

    def step(self, X: Semimodule) -> Semimodule:
        """Return the part of X that lies in its pull-back. For an iterate from K, this is φ(X)."""
        return self.pull_back(X, X)

    def preimage(self, X: Semimodule) -> Semimodule:
        """Return the whole pull-back of X."""
        return self.pull_back(X, Semimodule.full(X.ambient_dim))

    def keeps(self, X: Semimodule) -> bool:
        """Tell whether X is invariant."""
        return bool(self.rays_kept(X).all())

    def rays_kept(self, X: Semimodule) -> Array:
        """Return a mask of the rays of X that lie in the pull-back of X."""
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
    """Tell whether a semimodule is controlled invariant.

    X is (A, B)-controlled invariant if A X ⊆ X ⊕ Im B (Definition 2 of the paper). That is, for
    each x in X there are x′ in X and a vector u with A x = x′ ⊕ B u.

    Parameters
    ----------
    X : Semimodule
        The space to test, in dimension n.
    A : Matrix
        The n×n matrix of the dynamics.
    B : Matrix
        The input matrix, with n rows. `[]` stands for no inputs.

    Returns
    -------
    bool
        Whether A X ⊆ X ⊕ Im B.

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

    Notes
    -----
    Since ⊕ has no inverse, this does not mean that controls can keep the state in X (Remark 1).
    For that question, see `max_viable`.

    Examples
    --------
    A maps (0, 0) to (0, 1). An input on the second coordinate accounts for the difference, but
    one on the first does not.

    >>> X, A = span([[0, 0]]), [[0, EPS], [EPS, 1]]
    >>> is_controlled_invariant(X, A, [[EPS], [0]]), is_controlled_invariant(X, A, [[0], [EPS]])
    (True, False)
    """
    return Dynamics.checked(A, B, X, "X").keeps(X)


@provable
@computation("Testing invariance")
def is_conditioned_invariant(W: Congruence, C: MatrixLike, A: MatrixLike) -> bool:
    """Tell whether a congruence is conditioned invariant.

    W is (C, A)-conditioned invariant if A(W ∩ ker C) ⊆ W (Definition 1 of the paper). That is,
    whenever W relates x and x′, and C x = C x′, it also relates A x and A x′. So the class of a
    state and its output determine the class of the next state.

    Parameters
    ----------
    W : Congruence
        The congruence to test, in dimension n.
    C : Matrix
        The output matrix, with n columns. `[]` stands for no outputs.
    A : Matrix
        The n×n matrix of the dynamics.

    Returns
    -------
    bool
        Whether A(W ∩ ker C) ⊆ W.

    Raises
    ------
    ArgumentTypeError
        If W is not a `Congruence`, or another argument has the wrong type.
    ShapeError
        If A is not n×n, or C does not have n columns.
    ScalarError
        If an entry is not an exact number or ε.
    LimitError
        If the computation passes one of the `limits`.

    Notes
    -----
    By Theorem 2, this holds exactly when the orthogonal W^⊤ is (Aᵗ, Cᵗ)-controlled invariant, and
    that is what is tested.

    Examples
    --------
    Knowing max(x₀, x₁) and x₁ gives the next maximum, max(x₀, x₁ + 1). Knowing x₀ in place of x₁
    does not.

    >>> W, A = kernel([[0, 0]]), [[0, EPS], [EPS, 1]]
    >>> is_conditioned_invariant(W, [[EPS, 0]], A), is_conditioned_invariant(W, [[0, EPS]], A)
    (True, False)
    """
    return Dynamics.dual(C, A, W, "W").keeps(W.orthogonal())

"""The dynamic observer of Theorem 4."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .. import kernels
from ..algebra.conversion import is_sequence
from ..algebra.matrix import (
    Matrix,
    MatrixLike,
    Vector,
    VectorLike,
    as_either,
    grid_of,
    matrix_of,
    max_plus_matrix,
    max_plus_vector,
    require_square,
)
from ..algebra.residuation import left_residual, right_residual
from ..errors import ArgumentError, ArgumentTypeError
from ..geometry.congruence import Congruence, kernel
from ..kernels.watch import computation, watched
from ..spelling import for_printing
from .iteration import min_conditioned_invariant
from .result import InvariantResult


@dataclass(frozen=True)
class Observer:
    """The system z(k+1) = U z(k) ⊕ V y(k), z(0) = F x(0), whose state is exactly F x(k).

    Attributes
    ----------
    F, U, V
        Matrices with F A = U F ⊕ V C. The rows of F are canonical, and U and V are the greatest
        that fit, with ε wherever any value would.
    result
        The iteration that found ker F.
    """

    F: Matrix
    U: Matrix
    V: Matrix
    result: InvariantResult[Congruence]

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no observer of this form knows more. It is right either way."""
        return self.result.status != "undecided"

    @computation("Running the observer")
    def run(self, x0: VectorLike, outputs: Iterable[VectorLike]) -> list[Vector]:
        """Return z(0), …, z(m) from the initial state and the outputs y(0), …, y(m − 1)."""
        if not is_sequence(outputs):
            raise ArgumentTypeError(f"outputs must be a list of vectors y(k), not {outputs!r}.")
        states = [self.F @ max_plus_vector(x0, "x0", self.F.ncols, "one entry a state")]
        for k, reading in enumerate(watched(outputs, "events", 256)):
            y = max_plus_vector(reading, f"The output y({k})", self.V.ncols, "one entry a sensor")
            states.append(self.U @ states[-1] + self.V @ y)
        return states

    def reconstructs(self, G: MatrixLike | VectorLike) -> bool:
        """Tell whether z = F x determines G x, that is, whether ker F ⊆ ker G."""
        return not self._unknown_rows(self._functional(G))

    def reconstruct(self, G: MatrixLike | VectorLike, z: VectorLike) -> Any:
        r"""Return G x from z = F x, as G ⊗ (F\z) (Remark 3). It is a scalar if G is one vector."""
        G = as_either(G, "G")
        rows = self._functional(G)
        if unknown := self._unknown_rows(rows):
            raise ArgumentError(
                f"The observer does not determine G x: row {unknown[0]} of G is not a "
                "combination of the rows of F."
            )
        z = max_plus_vector(z, "z", self.F.nrows, "one entry a row of F")
        greatest_x = left_residual(self.F, z)
        if self.F @ greatest_x != z:
            raise ArgumentError(
                f"z = {z} is not F x for any state x, so it does not come from this system."
            )
        values = rows @ greatest_x
        return values[0] if isinstance(G, Vector) else values

    def _functional(self, G: MatrixLike | VectorLike) -> Matrix:
        return max_plus_matrix(Matrix.vstack(G), "G", ncols=self.F.ncols, why="one a state")

    def _unknown_rows(self, G: Matrix) -> list[int]:
        return [
            i for i, known in enumerate(kernels.covered(grid_of(self.F), grid_of(G))) if not known
        ]

    @for_printing
    def __str__(self) -> str:
        note = "" if self.optimal else " (correct, but not proved optimal)"
        matrices = "\n".join(f"{name} =\n{getattr(self, name)}" for name in "FUV")
        return f"Observer z(k+1) = U z(k) ⊕ V y(k), with z = F x{note}\n{matrices}"

    def _repr_latex_(self) -> str:
        F, U, V = (M._repr_latex_().strip("$") for M in (self.F, self.U, self.V))
        return rf"$z(k+1) = {U} z(k) \oplus {V} y(k), \quad z = {F} x$"


@computation("Designing the observer")
def design_observer(
    A: MatrixLike, C: MatrixLike, E: MatrixLike, max_steps: int | None = None
) -> Observer:
    """Design the observer that learns the most about E x(k+1) = E A x(k) from y(k) = C x(k).

    ker F is the least closed (C, A)-conditioned invariant congruence that holds ker E. If that
    is still undecided after `max_steps` steps, ker F is a larger invariant one: the observer is
    then correct, but `optimal` is false.

    In this example nothing constrains x₁, and x₀ follows it. A sensor on x₁ reveals x₀.

    >>> observer = design_observer(A=[[1, 3], [EPS, EPS]], C=[[EPS, 0]], E=[[0, EPS]])
    >>> observer.F, observer.U, observer.V
    (Matrix([[0, '-inf']]), Matrix([[1]]), Matrix([[3]]))
    >>> observer.run([0, 0], outputs=[[0], [5], [2]])
    [Vector([0]), Vector([3]), Vector([8]), Vector([9])]
    """
    A, C, E = checked_system(A, C, E)
    result = min_conditioned_invariant(C, A, kernel(E), max_steps=max_steps)
    F = result.outer.matrix
    greatest = grid_of(right_residual(F @ A, F.vstack(C)))
    UV = greatest.without_tops()  # ⊤ multiplies a row of C that is all ε
    return Observer(F, matrix_of(UV[:, : F.nrows]), matrix_of(UV[:, F.nrows :]), result)


def checked_system(A: MatrixLike, C: MatrixLike, E: MatrixLike) -> tuple[Matrix, Matrix, Matrix]:
    """Return the matrices of E x(k+1) = E A x(k), y(k) = C x(k), after checking their shapes."""
    A = max_plus_matrix(A, "A")
    require_square(A, "A system")
    C = max_plus_matrix(C, "C", ncols=A.ncols, why="as A has")
    return A, C, max_plus_matrix(E, "E", ncols=A.ncols, why="as A has")

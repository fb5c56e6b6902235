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
    """A system that computes part of a disturbed system's state from its outputs.

    The observer is z(k+1) = U z(k) ⊕ V y(k), with z(0) = F x(0). Its state z(k) is exactly F x(k)
    at every step, whatever the disturbances are (Theorem 4 of the paper). `design_observer` makes
    one.

    Attributes
    ----------
    F : Matrix
        What is observed: z = F x. Its rows are canonical, so they depend on ker F alone.
    U, V : Matrix
        The greatest matrices with F A = U F ⊕ V C. An entry that could take any value is ε.
    result : InvariantResult
        The iteration that found ker F.

    Examples
    --------
    >>> observer = design_observer(A=[[1, 3], [EPS, EPS]], C=[[EPS, 0]], E=[[0, EPS]])
    >>> print(observer)
    Observer z(k+1) = U z(k) ⊕ V y(k), with z = F x
    F =
    [0  ε]
    U =
    [1]
    V =
    [3]
    """

    F: Matrix
    U: Matrix
    V: Matrix
    result: InvariantResult[Congruence]

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no observer of this form knows more.

        The observer is correct either way.
        """
        return self.result.status != "undecided"

    @computation("Running the observer")
    def run(self, x0: VectorLike, outputs: Iterable[VectorLike]) -> list[Vector]:
        """Compute the observer's states from the initial state and the outputs.

        Parameters
        ----------
        x0 : Vector
            The initial state x(0) of the observed system.
        outputs : iterable of Vector
            The outputs y(0), …, y(m − 1), each with one entry for each row of C.

        Returns
        -------
        list of Vector
            z(0), …, z(m), where z(k) = F x(k).

        Raises
        ------
        ArgumentTypeError
            If `x0` is not a vector, or `outputs` is not a list of vectors.
        ShapeError
            If a vector has the wrong length.
        ScalarError
            If an entry is not an exact number or ε.

        Examples
        --------
        This observer is z(k+1) = max(z(k) + 1, y(k) + 3).

        >>> observer = design_observer(A=[[1, 3], [EPS, EPS]], C=[[EPS, 0]], E=[[0, EPS]])
        >>> observer.run([0, 0], outputs=[[0], [5], [2]])
        [Vector([0]), Vector([3]), Vector([8]), Vector([9])]
        """
        if not is_sequence(outputs):
            raise ArgumentTypeError(f"outputs must be a list of vectors y(k), not {outputs!r}.")
        states = [self.F @ max_plus_vector(x0, "x0", self.F.ncols, "one entry a state")]
        for k, reading in enumerate(watched(outputs, "events", 256)):
            y = max_plus_vector(reading, f"The output y({k})", self.V.ncols, "one entry a sensor")
            states.append(self.U @ states[-1] + self.V @ y)
        return states

    def reconstructs(self, G: MatrixLike | VectorLike) -> bool:
        """Tell whether the observer's state z = F x determines G x.

        It does when ker F ⊆ ker G, that is, when each row of G is a max-plus combination of the
        rows of F.

        Parameters
        ----------
        G : Matrix or Vector
            A matrix with one column for each state, or a single row.

        Returns
        -------
        bool
            Whether `reconstruct` can give G x.

        Raises
        ------
        ArgumentTypeError
            If G is neither a matrix nor a vector.
        ShapeError
            If G does not have as many columns as F.
        ScalarError
            If an entry is not an exact number or ε.

        Examples
        --------
        This observer knows x₀, and so x₀ + 2, but not max(x₀, x₁).

        >>> observer = design_observer(A=[[1, 3], [EPS, EPS]], C=[[EPS, 0]], E=[[0, EPS]])
        >>> observer.reconstructs([2, EPS]), observer.reconstructs([0, 0])
        (True, False)
        """
        return not self._unknown_rows(self._functional(G))

    def reconstruct(self, G: MatrixLike | VectorLike, z: VectorLike) -> Any:
        """Compute G x from the observer's state z = F x.

        All the x with F x = z give the same G x, so the greatest is used, which is
        `left_residual(F, z)` (Remark 3 of the paper).

        Parameters
        ----------
        G : Matrix or Vector
            A matrix with one column for each state, or a single row.
        z : Vector
            A state of the observer, as `run` returns.

        Returns
        -------
        Vector or scalar
            G x. It is a scalar if G is a vector.

        Raises
        ------
        ArgumentError
            If z does not determine G x (see `reconstructs`), or is not F x for any x.
        ArgumentTypeError
            If G is neither a matrix nor a vector, or z is not a vector.
        ShapeError
            If G does not have as many columns as F, or z as many entries as F has rows.
        ScalarError
            If an entry is not an exact number or ε.

        Examples
        --------
        >>> observer = design_observer(A=[[1, 3], [EPS, EPS]], C=[[EPS, 0]], E=[[0, EPS]])
        >>> z = observer.run([0, 0], outputs=[[0], [5]])[-1]
        >>> z, observer.reconstruct([2, EPS], z)
        (Vector([8]), 10)
        """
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
        rows = Matrix.vstack(as_either(G, "G"))
        return max_plus_matrix(rows, "G", ncols=self.F.ncols, why="one a state")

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
    """Design the observer that learns the most about a disturbed system from its outputs.

    The system is E x(k+1) = E A x(k), with outputs y(k) = C x(k): a disturbance may replace the
    next state A x(k) by any vector with the same image under E. The observer computes F x(k)
    exactly, from x(0) and the earlier outputs (Theorem 4 of the paper). ker F is the least closed
    (C, A)-conditioned invariant congruence that contains ker E; see `min_conditioned_invariant`.

    Parameters
    ----------
    A : Matrix
        The n×n matrix of the dynamics.
    C : Matrix
        The output matrix, with n columns. `[]` stands for no outputs.
    E : Matrix
        A matrix with n columns. Disturbances leave E x unchanged.
    max_steps : int, optional
        The most steps to take, as in `max_controlled_invariant`.

    Returns
    -------
    Observer
        If the iteration is undecided, ker F is an invariant congruence that may be larger than the
        least one. The observer is then still correct, but its `optimal` is false.

    Raises
    ------
    ArgumentTypeError
        If an argument has the wrong type.
    ShapeError
        If A is not square, or C or E does not have n columns.
    ScalarError
        If an entry is not an exact number or ε.
    ArgumentError
        If `max_steps` is negative.
    LimitError
        If the computation passes one of the `limits`.

    Notes
    -----
    For a plant, `EventGraph.observer` needs no matrices, and keeps the names of the transitions.

    Examples
    --------
    Here x₁ is arbitrary, and x₀(k+1) = max(x₀(k) + 1, x₁(k) + 3). A sensor on x₁ reveals x₀.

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
    UV = greatest.without_tops()  # a ⊤ only multiplies a row of ε, so ε does as well
    return Observer(F, matrix_of(UV[:, : F.nrows]), matrix_of(UV[:, F.nrows :]), result)


def checked_system(A: MatrixLike, C: MatrixLike, E: MatrixLike) -> tuple[Matrix, Matrix, Matrix]:
    """Return the matrices of E x(k+1) = E A x(k), y(k) = C x(k), after checking their shapes."""
    A = max_plus_matrix(A, "A")
    require_square(A, "A system")
    C = max_plus_matrix(C, "C", ncols=A.ncols, why="as A has")
    return A, C, max_plus_matrix(E, "E", ncols=A.ncols, why="as A has")

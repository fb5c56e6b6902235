"""`Congruence`: the kernel of a matrix, held through its orthogonal."""

from collections.abc import Iterable
from typing import Any

from ..algebra.checks import natural, require_type
from ..algebra.conversion import is_sequence
from ..algebra.display import matrix_latex
from ..algebra.handover import provable
from ..algebra.matrix import (
    Matrix,
    MatrixLike,
    Vector,
    VectorLike,
    as_vector,
    grid_of,
    max_plus_matrix,
    max_plus_vector,
)
from ..errors import ArgumentError, ArgumentTypeError, ShapeError
from ..kernels.watch import computation, watched
from ..spelling import for_printing
from .semimodule import Semimodule, image
from .two_sided import solve


class Congruence:
    """The relation ker F = {(x, y) : F ⊗ x = F ⊗ y}. Make one with `kernel`.

    These are exactly the finitely generated congruences (Lemma 10), and they are closed. Each
    is held as the semimodule Im Fᵗ (Lemma 7), which avoids working on pairs.

    >>> W = kernel([[0, EPS], [0, 0]])
    >>> ([3, 1], [3, 2]) in W, ([3, 1], [3, 4]) in W
    (True, False)
    >>> W <= kernel([[0, EPS]])
    True
    """

    __slots__ = ("_dual", "_pairs")
    _dual: Semimodule
    _pairs: Semimodule | None

    def __init__(self, matrix: MatrixLike) -> None:
        """Make the kernel of a matrix, as `kernel` does."""
        self._dual, self._pairs = kernel(matrix)._dual, None

    @staticmethod
    def _of(dual: Semimodule) -> "Congruence":
        W = object.__new__(Congruence)
        W._dual, W._pairs = dual, None
        return W

    @staticmethod
    @computation("Generating the congruence")
    def generated_by(
        pairs: Iterable[tuple[VectorLike, VectorLike]] | Semimodule, dim: int | None = None
    ) -> "Congruence":
        """Return the least closed congruence that holds the pairs. If there are none, give `dim`.

        The pairs may also be a semimodule of dimension 2n, as `pairs()` returns. By Theorem 1
        the result is the orthogonal of {z : x·z = y·z for each pair}.

        >>> Congruence.generated_by([([0, 0], [0, EPS])])
        kernel([[0, 0], [0, '-inf']])
        """
        if isinstance(pairs, Semimodule):
            n, odd = divmod(pairs.ambient_dim, 2)
            if odd or dim not in (None, n):
                raise ShapeError(
                    "A semimodule of pairs has twice the dimension of the vectors, but this "
                    f"one has dimension {pairs.ambient_dim}."
                )
            rays = pairs.generators.T
            return Congruence._of(solve(rays[:, :n], rays[:, n:]))
        if not isinstance(pairs, Iterable):
            raise ArgumentTypeError(f"generated_by takes a list of pairs (x, y), not {pairs!r}.")
        checked = []
        for k, pair in enumerate(watched(pairs, "pairs", 64)):
            checked.append(_pair(pair, f"Pair {k}", dim))
            dim = len(checked[0][0])
        if dim is None:
            raise ArgumentError("generated_by with no pairs needs their dimension: dim=n.")
        no_rows = Matrix.epsilon(0, natural(dim, "dim"))
        xs, ys = (no_rows.vstack(*(pair[side] for pair in checked)) for side in (0, 1))
        return Congruence._of(solve(xs, ys))

    @property
    def ambient_dim(self) -> int:
        """The number of coordinates of the vectors that it relates."""
        return self._dual.ambient_dim

    @property
    def matrix(self) -> Matrix:
        """The canonical F whose kernel this is: its rows are the rays of the orthogonal."""
        return self._dual.generators.T

    def orthogonal(self) -> Semimodule:
        """Return W^⊤ = {z : x·z = y·z for every (x, y) in W}, the span of the rows of F."""
        return self._dual

    def pairs(self) -> Semimodule:
        """Return the congruence as a semimodule of dimension 2n: x, followed by y."""
        if self._pairs is None:
            F, blank = self.matrix, Matrix.epsilon(*self.matrix.shape)
            self._pairs = solve(F.hstack(blank), blank.hstack(F))
        return self._pairs

    @provable
    def __contains__(self, pair: tuple[VectorLike, VectorLike]) -> bool:
        x, y = _pair(pair, "The pair", self.ambient_dim)
        return self.matrix @ x == self.matrix @ y

    @provable
    def __eq__(self, other: object) -> bool:
        return self._dual == other._dual if isinstance(other, Congruence) else NotImplemented

    def __hash__(self) -> int:
        return hash((Congruence, self._dual))

    @provable
    def __le__(self, other: "Congruence") -> bool:
        return self._peer(other, "Inclusion") <= self._dual

    @provable
    def __lt__(self, other: "Congruence") -> bool:
        return self <= other and self != other

    @provable
    def __and__(self, other: "Congruence") -> "Congruence":
        return Congruence._of(self._dual + self._peer(other, "W & V"))

    @provable
    def join(self, other: "Congruence") -> "Congruence":
        """Return the least closed congruence that holds both.

        It can be larger than the sum `W.pairs() + V.pairs()`, which need not be transitive.
        """
        return Congruence._of(self._dual & self._peer(other, "W.join(V)"))

    def _peer(self, other: "Congruence", operation: str) -> Semimodule:
        require_type(other, Congruence, f"{operation}: the other operand")
        self._dual._check_peer(other._dual, operation)
        return other._dual

    def __reduce__(self) -> tuple[Any, ...]:
        return kernel, (self.matrix,)

    def __repr__(self) -> str:
        F = repr(self.matrix)
        return f"kernel({F.removeprefix('Matrix(')[:-1] if F.startswith('Matrix(') else F})"

    @for_printing
    def __str__(self) -> str:
        if not self._dual.nrays:
            return f"Congruence in dimension {self.ambient_dim} that relates all vectors"
        return f"Congruence in dimension {self.ambient_dim}: the kernel of\n{self.matrix}"

    def _repr_latex_(self) -> str:
        return rf"$\ker {matrix_latex(grid_of(self.matrix), abridge=True)}$"


@provable
def kernel(E: MatrixLike) -> Congruence:
    """Return ker E, the congruence of the pairs (x, y) with E ⊗ x = E ⊗ y."""
    return Congruence._of(image(max_plus_matrix(E, "E").T))


def _pair(pair: Any, name: str, dim: int | None) -> tuple[Vector, Vector]:
    sides = list(pair) if is_sequence(pair) else []
    if len(sides) != 2:
        raise ArgumentTypeError(f"{name} must be two vectors (x, y), but it is {pair!r}.")
    x = as_vector(sides[0], f"{name}: x")
    length, why = len(x) if dim is None else dim, "the congruence's dimension"
    return (
        max_plus_vector(x, f"{name}: x", length, why),
        max_plus_vector(sides[1], f"{name}: y", length, why),
    )

"""`Congruence`: the kernel of a matrix, held through its orthogonal."""

from collections.abc import Iterable
from typing import Any

from ..algebra.checks import natural, require_peer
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
from ..algebra.scalars import as_given
from ..errors import ArgumentError, ArgumentTypeError, ShapeError
from ..kernels.watch import computation, watched
from ..spelling import for_printing
from .semimodule import Semimodule, image
from .two_sided import solve


class Congruence:
    """The relation ker F = {(x, y) : F ⊗ x = F ⊗ y}: the pairs that F cannot tell apart.

    A *congruence* is an equivalence relation that respects ⊕ and the addition of constants. With no
    subtraction, it takes the place of the null space of linear algebra. Kernels are exactly the
    finitely generated congruences (Lemma 10 of the paper), and they are closed. Each is held as the
    semimodule Im Fᵗ (Lemma 7), which avoids working on pairs. Make one with `kernel` or
    `generated_by`.

    - `(x, y) in W`, `W == V`, and the inclusions `W <= V` and `W < V` are decided exactly.
    - `W & V` is the intersection. For the least closed congruence that holds both, see `join`.

    Parameters
    ----------
    matrix : matrix_like
        The matrix F, as for `kernel`.

    Raises
    ------
    ShapeError
        If the rows differ in length.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Examples
    --------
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
        """Return the least closed congruence that holds some pairs of vectors.

        By Theorem 1 of the paper it is the orthogonal of {z : x·z = y·z for each pair (x, y)}.

        Parameters
        ----------
        pairs : list of pairs of vector_like, or Semimodule
            The pairs (x, y), all of one length n; or a semimodule of dimension 2n, as `pairs()`
            returns.
        dim : int, optional
            The length n, which is needed only if there are no pairs.

        Returns
        -------
        Congruence
            The congruence, as the kernel of a matrix.

        Raises
        ------
        ShapeError
            If the lengths differ from each other or from `dim`, or the semimodule has an odd
            dimension.
        ScalarError
            If an entry is not an exact number, or is `TOP`.
        ArgumentTypeError
            If a pair is not two vectors.
        ArgumentError
            If there is no pair and no `dim`.

        Notes
        -----
        It calls `solve`, which can take exponential time.

        Examples
        --------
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
            raise ArgumentTypeError(
                f"generated_by takes a list of pairs (x, y), not {as_given(pairs)!r}."
            )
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
        """Return W^⊤ = {z : x·z = y·z for every (x, y) in W}.

        Here x·z is the max-plus scalar product `x @ z`. So these are the linear forms that take one
        value on each class of W.

        Returns
        -------
        Semimodule
            The span of the rows of `matrix`. Its own `orthogonal` is W again.

        Examples
        --------
        >>> kernel([[0, EPS], [3, 3]]).orthogonal()
        span([[0, 0], [0, '-inf']])
        """
        return self._dual

    def pairs(self) -> Semimodule:
        """Return the congruence as a semimodule of pairs.

        Returns
        -------
        Semimodule
            It has twice the dimension: each of its vectors is an x, followed by a y that is related
            to it.

        Notes
        -----
        It calls `solve`, which can take exponential time.

        Examples
        --------
        >>> pairs = kernel([[0, 0]]).pairs()
        >>> pairs.nrays, [3, 1, 2, 3] in pairs
        (4, True)
        """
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
        """Return the least closed congruence that holds both this one and another.

        It can be larger than the sum `W.pairs() + V.pairs()`, which need not be transitive.

        Parameters
        ----------
        other : Congruence
            A congruence of the same dimension.

        Returns
        -------
        Congruence
            Its orthogonal is the intersection of their orthogonals.

        Raises
        ------
        ShapeError
            If the dimensions differ.
        ArgumentTypeError
            If `other` is not a `Congruence`.

        Examples
        --------
        >>> kernel([[0, EPS], [0, 0]]).join(kernel([[EPS, 0], [0, 0]]))
        kernel([[0, 0]])
        """
        return Congruence._of(self._dual & self._peer(other, "W.join(V)"))

    def _peer(self, other: "Congruence", operation: str) -> Semimodule:
        require_peer(self, other, Congruence, operation, "spaces")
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
    """Return ker E, the congruence of the pairs (x, y) with E ⊗ x = E ⊗ y.

    If E ⊗ x is what is measured of a state x, these are the pairs of states that look alike.

    Parameters
    ----------
    E : matrix_like
        A matrix of any shape.

    Returns
    -------
    Congruence
        It relates vectors with a coordinate for each column of E.

    Raises
    ------
    ShapeError
        If the rows differ in length.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Examples
    --------
    >>> W = kernel([[0, 0]])
    >>> ([3, 1], [2, 3]) in W, ([3, 1], [2, 1]) in W
    (True, False)
    """
    return Congruence._of(image(max_plus_matrix(E, "E").T))


def _pair(pair: Any, name: str, dim: int | None) -> tuple[Vector, Vector]:
    sides = list(pair) if is_sequence(pair) else []
    if len(sides) != 2:
        raise ArgumentTypeError(f"{name} must be two vectors (x, y), but it is {as_given(pair)!r}.")
    x = as_vector(sides[0], f"{name}: x")
    length, why = len(x) if dim is None else dim, "the congruence's dimension"
    return (
        max_plus_vector(x, f"{name}: x", length, why),
        max_plus_vector(sides[1], f"{name}: y", length, why),
    )

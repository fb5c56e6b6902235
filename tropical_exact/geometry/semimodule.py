"""`Semimodule`: a finitely generated max-plus cone, held as its canonical extremal rays."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import kernels
from ..algebra.checks import natural, require_peer, require_type
from ..algebra.conversion import matrix_grid
from ..algebra.display import (
    MOST_SHOWN,
    counted,
    matrix_latex,
    pretty_text,
    rows_source,
    tuple_text,
)
from ..algebra.handover import provable
from ..algebra.matrix import (
    Matrix,
    MatrixLike,
    Vector,
    VectorLike,
    grid_of,
    matrix_of,
    max_plus_matrix,
    max_plus_vector,
    vector_of,
)
from ..algebra.numpy_calls import MaxPlusOperand
from ..algebra.scalars import latex_text
from ..errors import ArgumentError, ArgumentTypeError, ShapeError
from ..kernels import EPS, Array, Grid
from ..kernels.watch import computation, watched
from ..spelling import for_printing
from . import lattice_points
from .blocks import DirectSum
from .cone import Cone, Face
from .programs import System

if TYPE_CHECKING:
    from .congruence import Congruence

#: Above this dimension a semimodule is split into blocks of coordinates.
DENSE_DIM = 64


class Semimodule(MaxPlusOperand):
    """The max-plus combinations of finitely many vectors: a tropical cone.

    A *combination* of v₁, …, vₖ is λ₁ ⊗ v₁ ⊕ … ⊕ λₖ ⊗ vₖ: add a number or ε to each vector, and
    take the maximum entry by entry. A semimodule is thus the max-plus counterpart of a linear
    subspace. It is held as its *extremal rays*, the fewest vectors that generate it, which are
    unique up to adding a constant to each. Make one with `span`, `image`, `solve` or `solve_le`.

    - `X + Y` is the sum {x ⊕ y}, `X & Y` the intersection, and `A @ X` the image {A ⊗ x}.
    - `x in X`, `X == Y`, and the inclusions `X <= Y` and `X < Y` are decided exactly.

    Parameters
    ----------
    generators : matrix_like
        A matrix whose columns generate it, as for `image`.

    Raises
    ------
    ShapeError
        If the rows differ in length.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Examples
    --------
    >>> X = span([[0, 7], [2, 5], [3, 2]])
    >>> X
    span([[0, -1], [-7, 0]])
    >>> [0, 3] in X, [0, 8] in X
    (True, False)
    >>> X & span([[0, 0], [0, EPS]])
    span([[0, 0], [0, -1]])
    """

    __slots__ = ("_cone",)
    _cone: Cone | DirectSum

    _op_priority = 101  # lets `A @ X` reach __rmatmul__ when A is SymPy's

    def __init__(self, generators: MatrixLike) -> None:
        """Make the span of the columns of a matrix, as `image` does."""
        self._cone = image(generators)._cone

    @staticmethod
    def _of(cone: Cone | DirectSum) -> "Semimodule":
        X = object.__new__(Semimodule)
        X._cone = cone if isinstance(cone, Cone) or cone.dim > DENSE_DIM else Cone(cone.rays)
        return X

    @property
    def _split(self) -> Cone | DirectSum:
        """The form to compute with: in high dimension, the blocks."""
        if self._cone.dim <= DENSE_DIM:
            return self._cone
        blocks = DirectSum.of(self._cone)
        if not isinstance(self._cone, Face):
            self._cone = blocks
        return blocks

    @staticmethod
    def zero(dim: int) -> "Semimodule":
        """Return {ε}, the semimodule that holds only the zero vector.

        Parameters
        ----------
        dim : int
            The number of coordinates.

        Returns
        -------
        Semimodule
            It has no rays, and lies in every semimodule of that dimension.

        Raises
        ------
        ArgumentTypeError, ArgumentError
            If `dim` is not an integer, or is negative.

        Examples
        --------
        >>> Semimodule.zero(2)
        span([], dim=2)
        """
        return Semimodule._of(Cone(kernels.epsilon(0, natural(dim, "The dimension"))))

    @staticmethod
    def full(dim: int) -> "Semimodule":
        """Return the whole space: all vectors whose entries are finite or ε.

        Parameters
        ----------
        dim : int
            The number of coordinates.

        Returns
        -------
        Semimodule
            Its rays are the unit vectors.

        Raises
        ------
        ArgumentTypeError, ArgumentError
            If `dim` is not an integer, or is negative.

        Examples
        --------
        >>> Semimodule.full(2)
        span([[0, '-inf'], ['-inf', 0]])
        """
        return Semimodule._of(Cone.everything(natural(dim, "The dimension")))

    @property
    def ambient_dim(self) -> int:
        """The number of coordinates of its vectors."""
        return self._cone.dim

    @property
    def nrays(self) -> int:
        """The number of extremal rays."""
        return self._cone.nrays

    @property
    def generators(self) -> Matrix:
        """The extremal rays as columns, each with maximum 0, in decreasing lexicographic order.

        Equal semimodules have equal generators.

        Examples
        --------
        >>> print(span([[0, 7], [2, 5], [3, 2]]).generators)
        [ 0  -7]
        [-1   0]
        """
        return matrix_of(self._cone.rays.T)

    @property
    def rays(self) -> tuple[Vector, ...]:
        """The extremal rays as a tuple of vectors: the columns of `generators`."""
        return tuple(watched(self.generators.T, "rays", 8))

    @provable
    def __contains__(self, x: VectorLike) -> bool:
        return bool(kernels.covered(self._cone.rays, self._point(x)).all())

    @provable
    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Semimodule):
            return NotImplemented
        ours, theirs = self._cone, other._cone
        if type(ours) is type(theirs) is DirectSum:
            return ours == theirs
        return ours is theirs or (ours.nrays == theirs.nrays and ours.rays == theirs.rays)

    def __hash__(self) -> int:
        return hash((self.ambient_dim, self._cone.rays))

    @provable
    def __le__(self, other: "Semimodule") -> bool:
        self._check_peer(other, "Inclusion")
        return bool(kernels.covered(other._cone.rays, self._cone.rays).all())

    @provable
    def __lt__(self, other: "Semimodule") -> bool:
        return self <= other and self != other

    @provable
    def __add__(self, other: "Semimodule") -> "Semimodule":
        self._check_peer(other, "X + Y")
        return Semimodule._of(self._split + other._split)  # type: ignore[operator]  # same form

    @provable
    @computation("Intersecting")
    def __and__(self, other: "Semimodule") -> "Semimodule":
        self._check_peer(other, "X & Y")
        fewer, more = (self, other) if self.nrays <= other.nrays else (other, self)
        if more <= fewer:
            return more
        return fewer._restrict(kernels.identity(self.ambient_dim), more)

    @provable
    def __rmatmul__(self, A: MatrixLike) -> "Semimodule":
        A = max_plus_matrix(A, "In A @ X, A", ncols=self.ambient_dim, why="the dimension of X")
        return span_of(kernels.product(self._cone.rays, grid_of(A).T))

    def _restrict(self, a: Grid, target: "Semimodule") -> "Semimodule":
        """Return self ∩ a⁻¹(target)."""
        source, goal = self._split, target._split
        if isinstance(source, Cone) and isinstance(goal, Cone):
            return Semimodule._of(source.restrict(a, goal))
        return Semimodule._of(DirectSum.of(source).restrict(a, DirectSum.of(goal)))

    @provable
    def project(self, x: VectorLike) -> Vector:
        """Return the greatest element of the semimodule that is ≤ x.

        Parameters
        ----------
        x : vector_like
            A vector with an entry for each coordinate.

        Returns
        -------
        Vector
            The projection, which is x itself exactly when x lies in the semimodule.

        Raises
        ------
        ShapeError
            If x has the wrong length.
        ScalarError
            If an entry is not an exact number, or is `TOP`.

        Examples
        --------
        >>> span([[0, 0], [0, -1]]).project([5, 2])
        Vector([3, 2])
        """
        return vector_of(Cone(self._cone.rays).projections(self._point(x)).T)

    @computation("Separating")
    def separate(self, x: VectorLike) -> tuple[Vector, Vector] | None:
        """Return an equation that the whole semimodule satisfies and x does not.

        This proves that x lies outside. Here a·z is the max-plus scalar product `a @ z`.

        Parameters
        ----------
        x : vector_like
            A vector with an entry for each coordinate.

        Returns
        -------
        tuple of Vector, or None
            (a, b) with a·z = b·z for every z in the semimodule, and a·x > b·x; or None if x lies in
            it.

        Raises
        ------
        ShapeError
            If x has the wrong length.
        ScalarError
            If an entry is not an exact number, or is `TOP`.

        Examples
        --------
        >>> a, b = span([[0, 0], [0, -1]]).separate([5, 2])
        >>> a, b, a @ [5, 2], b @ [5, 2]
        (Vector([0, 1]), Vector(['-inf', 1]), 5, 3)
        """
        point = self._point(x)
        if kernels.covered(self._cone.rays, point).all():
            return None
        left, right = Cone(self._cone.rays).separators(point)
        return vector_of(left.maximum(right).T), vector_of(right.T)

    def inequalities(self, minimal: bool = False) -> tuple[Matrix, Matrix]:
        """Describe the semimodule by inequalities, as {x : L ⊗ x ≤ R ⊗ x}.

        Parameters
        ----------
        minimal : bool, default False
            Whether to leave out rows until none can be dropped. Otherwise some may be redundant.

        Returns
        -------
        L, R : Matrix
            Matrices such that the semimodule is `solve_le(L, R)`. Their rows are not canonical.

        Raises
        ------
        ArgumentTypeError
            If `minimal` is not a Boolean.

        Notes
        -----
        Finding them from generators can take exponential time, which `limits` can bound.

        Examples
        --------
        >>> span([[0, 0], [0, -1]]).inequalities(minimal=True)
        (Matrix([[0, '-inf'], ['-inf', 0]]), Matrix([['-inf', 1], [0, '-inf']]))
        """
        require_type(minimal, bool, "minimal")
        system = System(*self._split.halfspaces())
        left, right = system.irredundant() if minimal else system
        return matrix_of(left), matrix_of(right)

    @provable
    @computation("Intersecting")
    def ominus(self, other: "Semimodule") -> "Semimodule":
        """Return the difference X ⊖ Y = {z : z ⊕ y is in X for some y in Y}.

        If Y is the image of B, these are the states that some control B u can bring into X, as in
        Remark 1 of the paper.

        Parameters
        ----------
        other : Semimodule
            The semimodule Y, of the same dimension.

        Returns
        -------
        Semimodule
            The difference, which contains X.

        Raises
        ------
        ShapeError
            If the dimensions differ.
        ArgumentTypeError
            If `other` is not a `Semimodule`.

        Examples
        --------
        >>> span([[0, 0]]).ominus(span([[EPS, 0]]))
        span([[0, 0], [0, '-inf']])
        """
        self._check_peer(other, "X.ominus(Y)")
        n = self.ambient_dim
        sums = kernels.stack([kernels.identity(n), other._cone.rays]).T
        return span_of(Semimodule.full(sums.ncols)._restrict(sums, self)._cone.rays[:, :n])

    def orthogonal(self) -> "Congruence":
        """Return X^⊥, the congruence of the pairs (x, y) with x·z = y·z for every z in X.

        Here x·z is the max-plus scalar product `x @ z`.

        Returns
        -------
        Congruence
            The kernel of the matrix whose rows are the rays. Its own `orthogonal` is X again.

        Examples
        --------
        >>> W = span([[0, 0]]).orthogonal()
        >>> W, ([3, 1], [2, 3]) in W
        (kernel([[0, 0]]), True)
        """
        from .congruence import Congruence

        return Congruence._of(self)

    @computation("Counting points")
    def volume(self) -> int | float:
        """Return the number of integer points with maximum 0 (Definition 4 of the paper).

        So vectors that differ by a constant count once. An integer point may have entries ε.

        Returns
        -------
        int or float
            The number, or `math.inf`. It is finite exactly when all the rays are ε at the same
            coordinates.

        Raises
        ------
        ArgumentError
            If one of the `rays` has an entry that is a fraction.

        Notes
        -----
        All coordinates but the last are enumerated, so huge entries can take very long.

        Examples
        --------
        >>> span([[0, -2], [-2, 0]]).volume(), span([[0, 0], [0, EPS]]).volume()
        (5, inf)
        """
        return lattice_points.volume(self._cone.rays)

    def points(self) -> Iterator[Vector]:
        """Go through the integer points with maximum 0, which `volume` counts.

        Returns
        -------
        iterator of Vector
            Each point once, computed when it is asked for. If there are infinitely many, each of
            them comes in the end.

        Raises
        ------
        ArgumentError
            If one of the `rays` has an entry that is a fraction.

        Examples
        --------
        >>> list(span([[0, -1], [-1, 0]]).points())
        [Vector([0, -1]), Vector([0, 0]), Vector([-1, 0])]
        """
        return map(Vector, lattice_points.points(self._cone.rays))

    def _point(self, x: VectorLike) -> Grid:
        return grid_of(
            max_plus_vector(x, "The vector", self.ambient_dim, "the space's dimension")
        ).T

    def _check_peer(self, other: "Semimodule", operation: str) -> None:
        require_peer(self, other, Semimodule, operation, "spaces")

    def __reduce__(self) -> tuple[Any, ...]:
        if isinstance(face := self._cone, Face):
            return _face, (face.chain, face.floor, face.nrays)
        return image, (self.generators,)

    def __repr__(self) -> str:
        if not self.nrays:
            return f"span([], dim={self.ambient_dim})"
        if self._cone.rays.is_vast:
            return f"image({self.generators!r})"
        return f"span({rows_source(self._cone.rays)})"

    @for_printing
    def __str__(self) -> str:
        lines = [f"Semimodule of dimension {self.ambient_dim} with {counted(self.nrays, 'ray')}"]
        lines += ["  " + tuple_text(ray) for ray in self._cone.rays[:MOST_SHOWN].rows()]
        if self.nrays > MOST_SHOWN:
            lines.append(f"  … and {self.nrays - MOST_SHOWN:,} more")
        return "\n".join(lines)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(pretty_text(self, (self.nrays, self.ambient_dim)))

    def _repr_latex_(self) -> str:
        if not self.nrays:
            return rf"$\{{{latex_text(EPS)}\}}$"
        return rf"$\operatorname{{Im}} {matrix_latex(self._cone.rays.T, abridge=True)}$"


def rays_of(X: Semimodule) -> Grid:
    """Return the canonical rays, as rows."""
    return X._cone.rays


def span_of(points: Grid) -> Semimodule:
    """Return the span of the rows."""
    return Semimodule._of(Cone.span(points))


def faces(X: Semimodule, levels: Array, floors: range) -> list[Semimodule]:
    """Return, for each floor, the span of the rays of X whose level is above it."""
    chain = X.generators.T, levels
    counts = len(levels) - np.searchsorted(np.sort(levels), floors, side="right")
    return [
        _face(chain, floor, count)
        for floor, count in zip(watched(floors, "spaces", 4), counts.tolist(), strict=True)
    ]


def _face(chain: tuple[Matrix, Array], floor: int, count: int) -> Semimodule:
    """Pickles name this function."""
    return Semimodule._of(Face(chain, floor, count))


@provable
def image(E: MatrixLike) -> Semimodule:
    """Return the span of the columns of a matrix: Im E = {E ⊗ x}.

    Parameters
    ----------
    E : matrix_like
        A matrix of any shape.

    Returns
    -------
    Semimodule
        Its vectors have a coordinate for each row of E.

    Raises
    ------
    ShapeError
        If the rows differ in length.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Examples
    --------
    >>> image([[0, 0], [EPS, 0]])
    span([[0, 0], [0, '-inf']])
    """
    return span_of(grid_of(max_plus_matrix(E, "E")).T)


@provable
@computation("Spanning")
def span(vectors: Iterable[VectorLike], dim: int | None = None) -> Semimodule:
    """Return the least semimodule that holds some vectors.

    It consists of their combinations: add a number or ε to each, and take the maximum entry by
    entry.

    Parameters
    ----------
    vectors : list of vector_like
        Vectors of one length.
    dim : int, optional
        Their length, which is needed only if there are none.

    Returns
    -------
    Semimodule
        It keeps only the vectors that are no combination of the others, up to a constant.

    Raises
    ------
    ShapeError
        If the lengths differ from each other, or from `dim`.
    ScalarError
        If an entry is not an exact number, or is `TOP`.
    ArgumentError
        If there is no vector and no `dim`.
    ArgumentTypeError
        If `vectors` is a `Matrix`, which could mean its rows or its columns. Use `image`.

    Examples
    --------
    >>> span([[0, 0], [EPS, EPS], [3, 3], [2, 0]])
    span([[0, 0], [0, -2]])
    """
    points = vectors_grid(vectors, "The list given to span", "span")
    if dim is not None:
        dim = natural(dim, "dim")
    if points.shape == (0, 0):
        if dim is None:
            raise ArgumentError("span of no vectors needs their dimension: span([], dim=n).")
        return Semimodule.zero(dim)
    if dim not in (None, points.ncols):
        raise ShapeError(f"span was given dim={dim}, but the vectors have length {points.ncols}.")
    return span_of(points)


def vectors_grid(vectors: Any, name: str, caller: str) -> Grid:
    """Return a list of vectors as rows. A matrix could mean its rows or its columns."""
    if isinstance(vectors, Matrix):
        advice = "list(M) for its rows, or list(M.T) for its columns"
        if caller == "span":
            advice = "image(M) for the span of its columns, or image(M.T) for that of its rows"
        raise ArgumentTypeError(
            f"{caller} takes a list of vectors. For a matrix M, write {advice}."
        )
    if isinstance(vectors, set | frozenset):
        vectors = list(vectors)
    return grid_of(max_plus_matrix(matrix_of(matrix_grid(vectors, name, "vector")), name))

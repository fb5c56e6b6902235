"""The min-plus classes. Each lists the members that it takes over, and adds those that differ."""

from typing import Any

from ..algebra import matrix
from ..algebra.building import rounded
from ..algebra.checks import MIXED
from ..algebra.conversion import as_numbers
from ..algebra.scipy_sparse import is_scipy_sparse, sparse_argument, stored_entries
from ..errors import ArgumentTypeError
from ..geometry import congruence, convexity, optimum, polyhedra, semimodule
from ..kernels import Array, from_positions
from ..kernels.watch import computation, watched
from .manual import presented
from .view import View, dual_of, function, method, negated_spelling, view_of

_ENTRYWISE = """
    __add__ __radd__ __and__ __rand__ __mul__ __rmul__ __neg__ __matmul__ __rmatmul__ __truediv__
    __xor__ __getitem__ __iter__ __len__ shape tolist epsilon
"""


class _Entrywise:
    """What `Matrix` and `Vector` share, beyond the members that they take over."""

    __slots__ = ()
    _dual: Any
    _kind: Any

    def __init__(self, entries: Any) -> None:
        if isinstance(entries, matrix.Matrix | matrix.Vector):
            self._dual = -self._kind(entries)
        else:
            self._dual = dual_of(function(self._kind)(entries))

    @classmethod
    @computation("Rounding")
    def from_floats(cls, array: Any, decimals: int) -> Any:
        """Round floats to some decimal places, and take those decimals as exact.

        Parameters
        ----------
        array : array_like
            Nested lists or a NumPy array: a table for a `Matrix`, a list for a `Vector`. +inf is
            the zero.
        decimals : int
            The number of places to keep. A tie goes to the even digit, as with Python's `round`.

        Returns
        -------
        Matrix or Vector
            The rounded numbers, in the min-plus class on which this is called.

        Raises
        ------
        ScalarError
            If an entry is NaN or no number, or is a text such as "eps" that could mean either
            infinity.
        ShapeError
            If the array is ragged, or has the wrong number of dimensions.
        ArgumentTypeError, ArgumentError
            If `decimals` is not an integer, or is beyond ±10,000.

        Examples
        --------
        >>> minplus.Matrix.from_floats([[0.1 + 0.2, float("inf")]], decimals=2)
        minplus.Matrix([['3/10', 'inf']])
        """
        if isinstance(array, matrix.Matrix | matrix.Vector):
            raise ArgumentTypeError(MIXED)
        return cls(rounded(as_numbers(array), decimals))

    def __le__(self, other: Any) -> Any:
        return method(self._kind, "__ge__")(self, other)

    def __ge__(self, other: Any) -> Any:
        return method(self._kind, "__le__")(self, other)

    def __lt__(self, other: Any) -> Any:
        return self <= other and self != other

    def __gt__(self, other: Any) -> Any:
        return self >= other and self != other

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return (-self._dual).__array__(dtype, copy)

    def to_sympy(self) -> Any:
        """Return the entries as a SymPy matrix, on which arithmetic is the ordinary one.

        Returns
        -------
        sympy.ImmutableMatrix
            The exact entries, with oo for +∞. A vector becomes a column.

        Examples
        --------
        >>> minplus.Matrix([["1/2", TOP]]).to_sympy()
        Matrix([[1/2, oo]])
        """
        return (-self._dual).to_sympy()

    def to_latex(self) -> str:
        r"""Return LaTeX for use in math mode.

        Returns
        -------
        str
            An array in parentheses, with every entry. A vector is a column.

        Examples
        --------
        >>> print(minplus.Matrix([["1/2", TOP]]).to_latex())
        \left(\begin{array}{cc} \frac{1}{2} & \infty \end{array}\right)
        """
        with negated_spelling():
            return self._dual.to_latex()  # type: ignore[no-any-return]


class Vector(_Entrywise, View, kind=matrix.Vector, members=f"{_ENTRYWISE} unit"):
    """An immutable min-plus vector of exact numbers.

    It is a column on the right of `@`, and a row on the left. In these operators, a list may stand
    for the other vector:

    - `x + y` is the sum ⊕, which is the minimum entry by entry, and `x & y` is the maximum.
    - `c * x` adds the number c to each entry, and `-x` negates each.
    - `x @ y` is the scalar minᵢ (xᵢ + yᵢ). `A @ x` and `x @ A` are vectors.
    - `x == y` and `x <= y` hold when they do for every entry, in the usual order of the numbers.
    - `x[i]` is an entry, and a slice or a list of positions gives a vector. `len` and loops work.

    Parameters
    ----------
    entries : vector_like
        A list or a NumPy array of exact numbers, with `TOP` or "inf" for +∞. A max-plus vector
        keeps its numbers as they are.

    Raises
    ------
    ScalarError
        If an entry is not an exact number, or is a text such as "eps" or "top" that could mean
        either infinity.
    ShapeError
        If the entries are themselves lists.
    ArgumentTypeError
        If `entries` is not a list.

    Examples
    --------
    >>> x = minplus.Vector([0, "1/2", TOP])
    >>> print(x + [1, 0, TOP], 2 * x, x @ x)
    (0, 0, ∞) (2, 5/2, ∞) 0
    """

    __slots__ = ()

    def __init__(self, entries: Any) -> None:
        super().__init__(entries)

    def __hash__(self) -> int:
        return hash(-self._dual)  # as the tuple that it equals


def _from_entries(shape: Any, entries: Any = None) -> Any:
    if (S := sparse_argument(shape, entries)) is not None:
        return function(_dual_of_sparse)(S)
    entries = dict(entries.items()) if is_scipy_sparse(entries) else entries
    return function(matrix.Matrix.from_entries)(shape, entries)


def _dual_of_sparse(S: Any) -> matrix.Matrix:
    rows, columns, values = stored_entries(S)
    return matrix.matrix_of(from_positions(S.shape, rows, columns, -values))


class Matrix(
    _Entrywise,
    View,
    kind=matrix.Matrix,
    members=f"""{_ENTRYWISE} __pow__ T nrows ncols identity entries diagonal block
        hstack vstack conjugate trace with_entry""",
):
    """An immutable min-plus matrix of exact numbers.

    In min-plus algebra the sum a ⊕ b is min(a, b), the product a ⊗ b is a + b, and the zero is +∞.
    As a graph, a square matrix has an arc j → i of weight `A[i, j]` wherever that is not +∞. In
    these operators, a list of rows may stand for the other matrix:

    - `A + B` is the sum ⊕, which is the minimum entry by entry, and `A & B` is the maximum.
    - `A @ B` is the product ⊗, whose entry (i, j) is minₖ (Aᵢₖ + Bₖⱼ). `A ** k` is a power, for
      k ≥ 0.
    - `c * A` adds the number c to each entry, and `-A` negates each.
    - `A == B` and `A <= B` hold when they do for every entry, in the usual order of the numbers. So
      `A + B <= A`.
    - `A[i, j]` is an entry, `A[i]` a row and `A[:, j]` a column, all counted from 0. Two slices or
      lists select a submatrix. `len` and loops go by rows.

    Parameters
    ----------
    rows : matrix_like
        A list of rows, a NumPy array or a SymPy matrix of exact numbers, with `TOP` or "inf" for
        +∞. A max-plus matrix keeps its numbers as they are.

    Raises
    ------
    ScalarError
        If an entry is not an exact number, or is a text such as "eps" or "top" that could mean
        either infinity.
    ShapeError
        If the rows differ in length, or are not lists.
    ArgumentTypeError
        If `rows` is not a list.

    Examples
    --------
    >>> A = minplus.Matrix([[3, 7], [2, TOP]])
    >>> print(A @ A + minplus.Matrix.identity(2))
    [0  10]
    [5   0]
    """

    __slots__ = ()

    from_entries = staticmethod(
        presented(_from_entries, matrix.Matrix.from_entries, "Matrix.from_entries")
    )

    def __init__(self, rows: Any) -> None:
        super().__init__(rows)

    def __hash__(self) -> int:
        return hash(-self._dual if self.nrows * self.ncols < 2**20 else self._dual)

    def to_networkx(self) -> Any:
        """Return the precedence graph, which has an edge j → i for each `A[i, j]` other than +∞.

        Examples
        --------
        >>> list(minplus.Matrix([[TOP, 5], [TOP, 1]]).to_networkx().edges(data="weight"))
        [(1, 0, 5), (1, 1, 1)]
        """
        graph = self._dual.to_networkx()
        for _, _, attributes in watched(graph.edges(data=True), "entries"):
            attributes["weight"] *= -1
        return graph


class Semimodule(
    View,
    kind=semimodule.Semimodule,
    members="""__contains__ __le__ __lt__ __add__ __and__ __rmatmul__ zero full
        ambient_dim nrays generators rays project orthogonal ominus volume points""",
):
    """The min-plus combinations of finitely many vectors: a tropical cone.

    To form a *combination*, add a number or +∞ to each vector, and take the minimum entry by entry.
    A semimodule is held as its *extremal rays*, the fewest vectors that generate it. They have
    minimum 0, and come in increasing lexicographic order. Make one with `span`, `image`, `solve` or
    `solve_le`.

    - `X + Y` is the sum {x ⊕ y}, `X & Y` the intersection, and `A @ X` the image {A ⊗ x}.
    - `x in X`, `X == Y`, and the inclusions `X <= Y` and `X < Y` are decided exactly.

    Examples
    --------
    >>> X = minplus.span([[0, 0, 0], [0, 2, 0], [0, 1, 2]])
    >>> X.project([0, 2, 1]), [1, 2, 1] in X
    (minplus.Vector([1, 2, 1]), True)
    """

    __slots__ = ()

    def inequalities(self, minimal: bool = False) -> tuple[Matrix, Matrix]:
        """Describe the semimodule by min-plus inequalities, as {x : L ⊗ x ≤ R ⊗ x}.

        Examples
        --------
        >>> minplus.span([[0, 0], [0, TOP]]).inequalities(minimal=True)
        (minplus.Matrix([[0, 'inf']]), minplus.Matrix([['inf', 0]]))
        """
        return view_of(self._dual.inequalities(minimal)[::-1])  # type: ignore[no-any-return]

    def separate(self, x: Any) -> tuple[Vector, Vector] | None:
        """Return an equation that the whole semimodule satisfies and x does not.

        This proves that x lies outside. Here a·z is the min-plus scalar product `a @ z`.

        Returns
        -------
        tuple of Vector, or None
            (a, b) with a·z = b·z for every z in the semimodule, and a·x > b·x; or None if x lies in
            it.

        Examples
        --------
        >>> a, b = minplus.span([[0, 0], [0, 1]]).separate([2, 5])
        >>> a, b, a @ [2, 5], b @ [2, 5]
        (minplus.Vector(['inf', -1]), minplus.Vector([0, -1]), 4, 2)
        """
        sides = method(semimodule.Semimodule, "separate")(self, x)
        return sides and sides[::-1]  # type: ignore[no-any-return]


class Congruence(
    View,
    kind=congruence.Congruence,
    members="""__contains__ __le__ __lt__ __and__ generated_by ambient_dim matrix
        orthogonal pairs join""",
):
    """The kernel of a min-plus matrix F: the relation {(x, y) : F ⊗ x = F ⊗ y}.

    It is an equivalence relation that respects ⊕ and the addition of constants. Make one with
    `kernel` or `generated_by`.

    - `(x, y) in W`, `W == V`, and the inclusions `W <= V` and `W < V` are decided exactly.
    - `W & V` is the intersection. For the smallest closed congruence that holds both, see `join`.

    Examples
    --------
    >>> ([3, 1], [2, 1]) in minplus.kernel([[0, 0]])
    True
    """

    __slots__ = ()


class Polyhedron(
    View,
    kind=polyhedra.Polyhedron,
    members="""__contains__ __le__ __lt__ __and__ __rmatmul__ ambient_dim vertices rays
        is_empty""",
):
    """A min-plus polyhedron: the set {x : A ⊗ x ⊕ b ≤ C ⊗ x ⊕ d}.

    Make one with `polyhedron` or `convex_hull`. Its points may have entries +∞. It is `minimize`
    that can be unbounded, and a maximum of +∞ is attained.

    - `x in P`, `P == Q`, and the inclusions `P <= Q` and `P < Q` are decided exactly.
    - `P & Q` is the intersection, and `A @ P` the image {A ⊗ x}.

    Examples
    --------
    >>> P = minplus.convex_hull([[1, 3], [4, 2]])
    >>> P.minimize([0, 0]).value, P.maximize([0, 0]).value
    (1, 2)
    """

    __slots__ = ()

    minimize = method(polyhedra.Polyhedron, "minimize", dual_name="maximize")
    maximize = method(polyhedra.Polyhedron, "maximize", dual_name="minimize")

    def __init__(self, A: Any, b: Any, C: Any, d: Any) -> None:
        self._dual = dual_of(function(polyhedra.polyhedron, ("A", "b", "C", "d"))(A, b, C, d))

    def inequalities(self, minimal: bool = False) -> tuple[Matrix, Vector, Matrix, Vector]:
        """Describe the polyhedron by min-plus inequalities, as {x : A ⊗ x ⊕ b ≤ C ⊗ x ⊕ d}.

        Examples
        --------
        >>> print(minplus.polyhedron(*minplus.convex_hull([[1], [4]]).inequalities(minimal=True)))
        Min-plus polyhedron in dimension 1 with 2 inequalities
          1 ≤ x[0]
          x[0] - 4 ≤ 0
        """
        C, d, A, b = view_of(self._dual.inequalities(minimal))
        return A, b, C, d


class Optimum(View, kind=optimum.Optimum, members="status value x"):
    """The outcome of a min-plus linear program, from `Polyhedron.minimize` or `maximize`.

    Attributes
    ----------
    status : str
        "optimal"; "infeasible" if the polyhedron is empty; or "unbounded" if the objective takes
        values as low as one likes.
    value : scalar or None
        The exact optimum, which can be +∞. It is None if the program is infeasible, and −∞ (`EPS`)
        if it is unbounded.
    x : Vector or None
        A point of the polyhedron that attains the optimum, or None if there is no optimum.

    Examples
    --------
    >>> best = minplus.convex_hull([[1, 3], [4, 2]]).maximize([0, 0])
    >>> best.status, best.value, best.x
    ('optimal', 2, minplus.Vector([2, 2]))
    """

    __slots__ = ()


class Cell(View, kind=convexity.Cell, members="covector vertices dim"):
    """A bounded cell of min-plus points: an ordinary polytope inside their span.

    `cells` returns them. Inside a cell, all vectors have the same `covector`.

    Attributes
    ----------
    covector : tuple of tuple of int
        That of every vector inside the cell: for each coordinate, the points that touch there.
    vertices : tuple of Vector
        Its corners as an ordinary polytope, which are also called pseudovertices. Each has minimum
        0, and they come in increasing lexicographic order.
    dim : int
        Its dimension, with vectors that differ by a constant taken as one point: 1 for a segment.

    Examples
    --------
    >>> [cell] = minplus.cells([[0, 0], [0, 3]])
    >>> cell.covector, cell.vertices, cell.dim
    (((1,), (0,)), (minplus.Vector([0, 0]), minplus.Vector([0, 3])), 1)
    """

    __slots__ = ()

"""The min-plus classes. Each lists the members that it takes over, and adds those that differ."""

from typing import Any

import numpy as np

from ..algebra import matrix
from ..algebra.checks import MIXED
from ..errors import ArgumentTypeError
from ..geometry import congruence, convexity, optimum, polyhedra, semimodule
from ..kernels import Array
from ..kernels.watch import watched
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
    def from_floats(cls, array: Any, decimals: int) -> Any:
        """The min-plus form of `te.Matrix.from_floats`. +inf is the zero."""
        if isinstance(array, matrix.Matrix | matrix.Vector):
            raise ArgumentTypeError(MIXED)
        return cls(
            cls._kind.from_floats(np.asarray(array) if isinstance(array, View) else array, decimals)
        )

    def __le__(self, other: Any) -> Any:
        return method(self._kind, "__ge__")(self, other)

    def __ge__(self, other: Any) -> Any:
        return method(self._kind, "__le__")(self, other)

    def __lt__(self, other: Any) -> Any:
        return self <= other and self != other

    def __gt__(self, other: Any) -> Any:
        return self >= other and self != other

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(-self._dual, dtype=dtype)

    def to_sympy(self) -> Any:
        """Return an immutable SymPy matrix (a column, for a vector), with oo for the zero."""
        return (-self._dual).to_sympy()

    def to_latex(self) -> str:
        """Return LaTeX for use in math mode."""
        with negated_spelling():
            return self._dual.to_latex()  # type: ignore[no-any-return]


class Vector(_Entrywise, View, kind=matrix.Vector, members=f"{_ENTRYWISE} unit"):
    """A min-plus vector, with the operations of `te.Vector`.

    >>> x = minplus.Vector([0, "1/2", TOP])
    >>> print(x + [1, 0, TOP], 2 * x, x @ x)
    (0, 0, ∞) (2, 5/2, ∞) 0
    """

    __slots__ = ()

    def __init__(self, entries: Any) -> None:
        super().__init__(entries)

    def __hash__(self) -> int:
        return hash(-self._dual)  # as the tuple that it equals


class Matrix(
    _Entrywise,
    View,
    kind=matrix.Matrix,
    members=f"""{_ENTRYWISE} __pow__ T nrows ncols identity from_entries entries diagonal block
        hstack vstack conjugate trace with_entry""",
):
    """A min-plus matrix, with the operations of `te.Matrix`. `A[i, j]` is the arc j → i.

    `A + B` is the minimum, `A & B` the maximum, and `A <= B` compares the numbers. Given a
    max-plus matrix, it keeps the numbers as they are.

    >>> A = minplus.Matrix([[3, 7], [2, TOP]])
    >>> print(A @ A + minplus.Matrix.identity(2))
    [0  10]
    [5   0]
    """

    __slots__ = ()

    def __init__(self, rows: Any) -> None:
        super().__init__(rows)

    def __hash__(self) -> int:
        return hash(-self._dual if self.nrows * self.ncols < 2**20 else self._dual)

    def to_networkx(self) -> Any:
        """Return the precedence graph: an edge from j to i for each `A[i, j]` other than +∞."""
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
    """The min-plus combinations of finitely many vectors, with the operations of `te.Semimodule`.

    Its rays have minimum 0, and come in increasing lexicographic order. `project` gives the least
    element that is ≥ x.

    >>> X = minplus.span([[0, 0, 0], [0, 2, 0], [0, 1, 2]])
    >>> X.project([0, 2, 1]), [1, 2, 1] in X
    (minplus.Vector([1, 2, 1]), True)
    """

    __slots__ = ()

    def inequalities(self, minimal: bool = False) -> tuple[Matrix, Matrix]:
        """Return (L, R) such that the semimodule is `minplus.solve_le(L, R)`."""
        return view_of(self._dual.inequalities(minimal)[::-1])  # type: ignore[no-any-return]

    def separate(self, x: Any) -> tuple[Vector, Vector] | None:
        """Return (a, b) with a·z = b·z for every z here, and a·x > b·x; or None if x is here."""
        sides = method(semimodule.Semimodule, "separate")(self, x)
        return sides and sides[::-1]  # type: ignore[no-any-return]


class Congruence(
    View,
    kind=congruence.Congruence,
    members="""__contains__ __le__ __lt__ __and__ generated_by ambient_dim matrix
        orthogonal pairs join""",
):
    """The kernel of a min-plus matrix, with the operations of `te.Congruence`.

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
    """A min-plus polyhedron, with the operations of `te.Polyhedron`.

    Here it is `minimize` that can be unbounded, and a maximum of +∞ that is attained.

    >>> P = minplus.convex_hull([[1, 3], [4, 2]])
    >>> P.minimize([0, 0]).value, P.maximize([0, 0]).value
    (1, 2)
    """

    __slots__ = ()

    minimize = method(polyhedra.Polyhedron, "maximize")
    maximize = method(polyhedra.Polyhedron, "minimize")
    minimize.__doc__ = "Find the least value of c ⊗ x = minⱼ (cⱼ + xⱼ). See `te.Polyhedron`."
    maximize.__doc__ = "Find the greatest value of c ⊗ x = minⱼ (cⱼ + xⱼ). See `te.Polyhedron`."

    def __init__(self, A: Any, b: Any, C: Any, d: Any) -> None:
        self._dual = dual_of(function(polyhedra.polyhedron, ("A", "b", "C", "d"))(A, b, C, d))

    def inequalities(self, minimal: bool = False) -> tuple[Matrix, Vector, Matrix, Vector]:
        """Return (A, b, C, d) such that this is `minplus.polyhedron(A, b, C, d)`."""
        C, d, A, b = view_of(self._dual.inequalities(minimal))
        return A, b, C, d


class Optimum(View, kind=optimum.Optimum, members="status value x"):
    """The outcome of a min-plus linear program; see `te.Optimum`. If unbounded, its value is −∞."""

    __slots__ = ()


class Cell(View, kind=convexity.Cell, members="covector vertices dim"):
    """A bounded cell of min-plus points; see `te.Cell`. Its vertices have minimum 0."""

    __slots__ = ()

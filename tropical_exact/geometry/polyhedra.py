"""`Polyhedron`: the solutions of affine inequalities, or the hull of some points and rays.

A point x stands for the vector (x, 0) of one more coordinate, and a ray r for (r, ε). Those vectors
span the polyhedron's *cone*, which is a semimodule.
"""

from collections.abc import Iterable
from operator import matmul
from typing import Any

import numpy as np

from .. import kernels
from ..algebra.checks import natural, require_peer, require_type
from ..algebra.display import pretty_text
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
from ..errors import ArgumentError, ShapeError
from ..kernels import EPS, TOP, Grid, Scalar
from ..kernels.watch import computation, watched
from ..spelling import for_printing
from .cone import SMALL_DIM
from .optimum import Optimum
from .polyhedron_text import Hull, Inequalities
from .programs import System, value_at
from .semimodule import Semimodule, rays_of, span_of, vectors_grid
from .two_sided import solve_le

__all__ = ["Optimum", "Polyhedron", "convex_hull", "polyhedron"]


class Polyhedron(MaxPlusOperand):
    """A max-plus polyhedron: the set {x : A ⊗ x ⊕ b ≤ C ⊗ x ⊕ d}.

    Each such set is also the convex hull of finitely many points and rays. Make one with
    `polyhedron` or `convex_hull`. Its points may have entries ε.

    - `x in P`, `P == Q`, and the inclusions `P <= Q` and `P < Q` are decided exactly.
    - `P & Q` is the intersection, and `A @ P` the image {A ⊗ x}.

    Parameters
    ----------
    A : matrix_like
        The coefficients on the left, with a row for each inequality and a column for each
        coordinate.
    b : vector_like or None
        The constants on the left, one for each inequality. None stands for all ε.
    C : matrix_like
        The coefficients on the right, in the shape of A.
    d : vector_like or None
        The constants on the right, as for b.

    Raises
    ------
    ShapeError
        If C differs from A in shape, or b or d has the wrong length.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Notes
    -----
    There can be exponentially many vertices, so those of a polyhedron that is given by inequalities
    are listed only when they are needed.

    Examples
    --------
    >>> P = convex_hull([[0, 3], [2, 0]])
    >>> [2, 3] in P, [1, 1] in P
    (True, False)
    >>> P & convex_hull([[2, 2]], rays=[[EPS, 0]])
    convex_hull([[2, 3], [2, 2]])
    """

    # It is the image under `_map` of the points of `_system`. Both keep the last coordinate.
    __slots__ = ("_is_hull", "_listed", "_map", "_system")
    _system: System
    _map: Grid | None  # None for the identity
    _listed: Semimodule | None  # the cone, once it is known
    _is_hull: bool

    _op_priority = 101  # lets `A @ P` reach __rmatmul__ when A is SymPy's

    def __init__(
        self, A: MatrixLike, b: VectorLike | None, C: MatrixLike, d: VectorLike | None
    ) -> None:
        has_no_rows = isinstance(A, list | tuple) and not A  # it then takes its width from C
        A = max_plus_matrix(A, "A", ncols=max_plus_matrix(C, "C").ncols if has_no_rows else None)
        C = max_plus_matrix(C, "C", *A.shape, why="as A has")
        left, right = (
            M.hstack(
                Vector.epsilon(A.nrows)
                if v is None
                else max_plus_vector(v, name, A.nrows, "one entry a row of A")
            )
            for M, v, name in ((A, b, "b"), (C, d, "d"))
        )
        self._system = System(grid_of(left), grid_of(right))
        self._map, self._listed, self._is_hull = None, None, False

    @staticmethod
    def _of(system: System, map_: Grid | None) -> "Polyhedron":
        P = object.__new__(Polyhedron)
        P._system, P._map, P._listed, P._is_hull = system, map_, None, False
        return P

    @staticmethod
    def _hull(cone: Semimodule) -> "Polyhedron":
        """Its variables are the weights of the generators; those of the vertices have maximum 0."""
        rays = rays_of(cone := _with_a_point(cone))
        weights = kernels.stack([rays[:, -1:].T, kernels.epsilon(1, 1)], axis=1)
        last = kernels.units([len(rays)], len(rays) + 1)
        system = System(kernels.stack([weights, last]), kernels.stack([last, weights]))
        P = Polyhedron._of(system, _extended(rays[:, :-1].T))
        P._listed, P._is_hull = cone, True
        return P

    @property
    def ambient_dim(self) -> int:
        """The number of coordinates of its points."""
        return (self._system.dim if self._map is None else len(self._map)) - 1

    @property
    def vertices(self) -> tuple[Vector, ...]:
        """The extreme points, in decreasing lexicographic order. An empty polyhedron has none.

        With `rays`, they are the fewest vectors of which it is the `convex_hull`. Listing them can
        take exponential time.
        """
        return tuple(watched(matrix_of(self._generators()[0]), "vertices", 8))

    @property
    def rays(self) -> tuple[Vector, ...]:
        """The extremal directions in which it is unbounded, each with maximum 0."""
        return tuple(watched(matrix_of(self._generators()[1]), "rays", 8))

    @property
    def is_empty(self) -> bool:
        """Whether it has no point. This lists no vertices."""
        return self._system.suprema()[-1] is EPS

    @computation("Finding inequalities")
    def inequalities(self, minimal: bool = False) -> tuple[Matrix, Vector, Matrix, Vector]:
        """Describe the polyhedron by inequalities, as {x : A ⊗ x ⊕ b ≤ C ⊗ x ⊕ d}.

        Parameters
        ----------
        minimal : bool, default False
            Whether to leave out rows until none can be dropped. Otherwise some may be redundant.

        Returns
        -------
        tuple of (Matrix, Vector, Matrix, Vector)
            (A, b, C, d) such that this is `polyhedron(A, b, C, d)`.

        Raises
        ------
        ArgumentTypeError
            If `minimal` is not a Boolean.

        Notes
        -----
        Unless it was given by inequalities, finding them can take exponential time.

        Examples
        --------
        >>> print(polyhedron(*convex_hull([[1], [4]]).inequalities(minimal=True)))
        Polyhedron in dimension 1 with 2 inequalities
          x[0] ≤ 4
          0 ≤ x[0] - 1
        """
        require_type(minimal, bool, "minimal")
        system = self._system
        if self._map is not None:
            system = System(*map(grid_of, self._cone().inequalities(minimal)))
        if minimal and self.is_empty:
            system = System(system.constant(0), system.constant(EPS))
        elif minimal and self._map is None:
            system = system.irredundant()
        (A, b), (C, d) = ((matrix_of(side[:, :-1]), vector_of(side[:, -1:])) for side in system)
        return A, b, C, d

    @computation("Optimising")
    def minimize(self, c: VectorLike) -> Optimum:
        """Find the least value of c ⊗ x = maxⱼ (cⱼ + xⱼ) on the polyhedron, exactly.

        Parameters
        ----------
        c : vector_like
            A vector with an entry for each coordinate, which is ε for those that do not count.

        Returns
        -------
        Optimum
            Its status is "optimal" or "infeasible". It is never "unbounded": a least value of ε is
            attained, and so is "optimal".

        Raises
        ------
        ShapeError
            If c has the wrong length.
        ScalarError
            If an entry is not an exact number, or is `TOP`.

        Notes
        -----
        No vertices are listed, and the number of steps does not grow with the size of the entries.

        Examples
        --------
        The least max(x₀, x₁ + 1) with 5 ≤ max(x₀ + 1, x₁ + 3):

        >>> P = polyhedron([[EPS, EPS]], [5], [[1, 3]], [EPS])
        >>> print(P.minimize([0, 1]))
        Optimum 3, at x = (3, 2)
        """
        objective = self._objective(c)
        return self._optimum(objective, self._system.minimum(objective))

    @computation("Optimising")
    def maximize(self, c: VectorLike) -> Optimum:
        """Find the greatest value of c ⊗ x = maxⱼ (cⱼ + xⱼ) on the polyhedron, exactly.

        Parameters
        ----------
        c : vector_like
            A vector with an entry for each coordinate, which is ε for those that do not count.

        Returns
        -------
        Optimum
            Its status is "optimal", "infeasible" or "unbounded".

        Raises
        ------
        ShapeError
            If c has the wrong length.
        ScalarError
            If an entry is not an exact number, or is `TOP`.

        Notes
        -----
        No vertices are listed, and the number of steps does not grow with the size of the entries.

        Examples
        --------
        >>> P = convex_hull([[0, 3], [2, 0]], rays=[[EPS, 0]])
        >>> P.maximize([1, EPS]).value, P.maximize([1, 1]).status
        (3, 'unbounded')
        """
        objective, system = self._objective(c), self._system
        z = system.suprema()
        if z[-1] is EPS:
            return Optimum("infeasible")
        if (value := value_at(objective, z)) is TOP:
            return Optimum("unbounded", TOP)
        return self._optimum(objective, system.also(system.constant(value), objective).attained(z))

    def _objective(self, c: VectorLike) -> Grid:
        row = self._vector(c, "c", EPS)
        return row if self._map is None else kernels.product(row, self._map)

    def _optimum(self, objective: Grid, z: list[Scalar] | None) -> Optimum:
        if z is None:
            return Optimum("infeasible")
        x = self._mapped(Grid.from_entries(z, (len(z), 1)))
        return Optimum("optimal", value_at(objective, z), vector_of(x[:-1]))

    def __contains__(self, x: VectorLike) -> bool:
        return self._holds(self._vector(x, "The point", 0))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polyhedron):
            return NotImplemented
        return self.ambient_dim == other.ambient_dim and self <= other and other <= self

    def __hash__(self) -> int:
        """The suprema of the coordinates do not depend on how the polyhedron is given."""
        z = self._system.suprema()
        suprema = self._mapped(Grid.from_entries(z, (len(z), 1)))
        return hash(self.ambient_dim if z[-1] is EPS else suprema)

    @computation("Testing inclusion")
    def __le__(self, other: "Polyhedron") -> bool:
        self._check_peer(other, "Inclusion")
        if (self._system, self._map) == (other._system, other._map) or self.is_empty:
            return True
        if self._listed is not None or other._map is not None:
            return other._holds(rays_of(self._cone()))
        demands = other._system if self._map is None else other._system.composed(self._map)
        rows = watched(range(len(demands.left)), "inequalities", 4096)
        return all(self._system.implies(*demands.rows(slice(r, r + 1))) for r in rows)

    def __lt__(self, other: "Polyhedron") -> bool:
        return self <= other and not other <= self

    @computation("Intersecting")
    def __and__(self, other: "Polyhedron") -> "Polyhedron":
        self._check_peer(other, "P & Q")
        if self._is_hull and other._is_hull:
            return Polyhedron._hull(self._cone() & other._cone())
        P, Q = (other, self) if self._map is None and other._map is not None else (self, other)
        if P._map is not None and Q._map is not None:
            return _meet_of_images(P._system, P._map, Q._system, Q._map)
        if P._is_hull and P.ambient_dim <= SMALL_DIM:
            return Polyhedron._hull(P._cone() & Q._cone())
        demands = Q._system if P._map is None else Q._system.composed(P._map)
        return Polyhedron._of(P._system.also(*demands), P._map)

    def __rmatmul__(self, A: MatrixLike) -> "Polyhedron":
        A = max_plus_matrix(A, "In A @ P, A", ncols=self.ambient_dim, why="the dimension of P")
        a = _extended(grid_of(A))
        if self._is_hull:
            return Polyhedron._hull(matrix_of(a) @ self._cone())
        return Polyhedron._of(
            self._system, a if self._map is None else kernels.product(a, self._map)
        )

    def _mapped(self, columns: Grid) -> Grid:
        return columns if self._map is None else kernels.product(self._map, columns)

    def _vector(self, x: VectorLike, name: str, last: Scalar) -> Grid:
        x = max_plus_vector(x, name, self.ambient_dim, "the dimension of the polyhedron")
        return kernels.stack([grid_of(x), Grid.from_entries([last], (1, 1))]).T

    def _holds(self, vectors: Grid) -> bool:
        """Tell whether the rows, of which one is a point, all lie in the cone."""
        if self._listed is not None:
            return bool(kernels.covered(rays_of(self._listed), vectors).all())
        if self._map is None:
            left, right = self._system.composed(vectors.T)
            return left <= right
        rows = watched(range(len(vectors)), "vertices", 4096)
        return all(self._reaches(self._map, vectors[r : r + 1].T) for r in rows)

    def _reaches(self, map_: Grid, x: Grid) -> bool:
        """Tell whether x is the image of a solution. If so, it is that of the greatest below it."""
        ceiling = kernels.residual(map_, x).T.rows()[0]
        barred = [j for j, y in enumerate(watched(ceiling)) if y is EPS]
        system = self._system.also(
            kernels.units(barred, len(ceiling)), kernels.epsilon(len(barred), len(ceiling))
        )
        row = Grid.from_entries([EPS if y is EPS else -y for y in ceiling], (1, len(ceiling)))
        z = system.suprema_under(row)
        return kernels.product(map_, Grid.from_entries(z, (len(z), 1))) == x

    @computation("Listing vertices")
    def _cone(self) -> Semimodule:
        if self._listed is None:
            if self.is_empty:
                self._listed = Semimodule.zero(self.ambient_dim + 1)
            else:
                solutions = solve_le(*map(matrix_of, self._system))
                self._listed = solutions if self._map is None else matrix_of(self._map) @ solutions
        return self._listed

    def _generators(self) -> tuple[Grid, Grid]:
        rays = rays_of(self._cone())
        is_point = rays[:, -1:].support()[:, 0]
        points = rays[is_point, :-1].plus(-rays[is_point, -1:])
        order = sorted(range(len(points)), key=points.rows().__getitem__, reverse=True)
        return points[np.array(order, dtype=np.intp)], rays[~is_point, :-1]

    def _check_peer(self, other: "Polyhedron", operation: str) -> None:
        require_peer(self, other, Polyhedron, operation, "polyhedra")

    def __reduce__(self) -> tuple[Any, ...]:
        if self._is_hull:
            return convex_hull, (self.vertices, self.rays, self.ambient_dim)
        if self._map is None:
            return polyhedron, self.inequalities()
        return matmul, (matrix_of(self._map[:-1, :-1]), Polyhedron._of(self._system, None))

    def _description(self) -> Hull | Inequalities:
        if self._is_hull:
            return Hull(*self._generators())
        return Inequalities(self._system, None if self._map is None else self._map[:-1, :-1])

    def __repr__(self) -> str:
        return self._description().source()

    @for_printing
    def __str__(self) -> str:
        return f"Polyhedron in dimension {self.ambient_dim}{self._description().text()}"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(pretty_text(self, (self.ambient_dim, *self._system.left.shape)))

    def _repr_latex_(self) -> str:
        return f"${self._description().latex()}$"


def polyhedron(
    A: MatrixLike, b: VectorLike | None, C: MatrixLike, d: VectorLike | None
) -> Polyhedron:
    """Return the polyhedron {x : A ⊗ x ⊕ b ≤ C ⊗ x ⊕ d}.

    Row i asks that max(maxⱼ (Aᵢⱼ + xⱼ), bᵢ) ≤ max(maxⱼ (Cᵢⱼ + xⱼ), dᵢ).

    Parameters
    ----------
    A : matrix_like
        The coefficients on the left, with a row for each inequality and a column for each
        coordinate.
    b : vector_like or None
        The constants on the left, one for each inequality. None stands for all ε.
    C : matrix_like
        The coefficients on the right, in the shape of A.
    d : vector_like or None
        The constants on the right, as for b.

    Returns
    -------
    Polyhedron
        It holds the inequalities as they are given. Nothing is computed yet.

    Raises
    ------
    ShapeError
        If C differs from A in shape, or b or d has the wrong length.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Examples
    --------
    The points with x₀ ≤ max(x₁, 2) and x₁ ≤ 5:

    >>> P = polyhedron([[0, EPS], [EPS, 0]], None, [[EPS, 0], [EPS, EPS]], [2, 5])
    >>> P.vertices
    (Vector([5, 5]), Vector([2, '-inf']), Vector(['-inf', 5]), Vector(['-inf', '-inf']))
    """
    return Polyhedron(A, b, C, d)


@computation("Spanning")
def convex_hull(
    points: Iterable[VectorLike], rays: Iterable[VectorLike] = (), dim: int | None = None
) -> Polyhedron:
    """Return the least polyhedron that holds some points, and goes on for ever along some rays.

    It consists of the combinations (⊕ᵢ λᵢ ⊗ pᵢ) ⊕ (⊕ⱼ μⱼ ⊗ rⱼ) of the points pᵢ and the rays rⱼ in
    which the greatest λᵢ is 0.

    Parameters
    ----------
    points : list of vector_like
        The points. Without one, the polyhedron is empty.
    rays : list of vector_like, optional
        The directions in which it is unbounded.
    dim : int, optional
        The length of those vectors, which is needed only if there are none.

    Returns
    -------
    Polyhedron
        It keeps only the points and the rays that are needed.

    Raises
    ------
    ShapeError
        If the lengths differ from each other, or from `dim`.
    ScalarError
        If an entry is not an exact number, or is `TOP`.
    ArgumentError
        If there is no vector and no `dim`.
    ArgumentTypeError
        If a list is a `Matrix`, which could mean its rows or its columns.

    Examples
    --------
    >>> convex_hull([[0, 3], [2, 0], [2, 3]])
    convex_hull([[2, 0], [0, 3]])
    """
    dim = None if dim is None else natural(dim, "dim")
    given = []
    for vectors, name, last in (points, "point", 0), (rays, "ray", EPS):
        grid = vectors_grid(vectors, f"The list of {name}s", "convex_hull")
        if grid.shape != (0, 0):
            if dim not in (None, grid.ncols):
                raise ShapeError(f"The {name}s must have length {dim}, but have {grid.ncols}.")
            lasts, dim = Grid.from_entries([last] * len(grid), (len(grid), 1)), grid.ncols
            given.append(kernels.stack([grid, lasts], axis=1))
    if dim is None:
        raise ArgumentError("The hull of no points needs their dimension: convex_hull([], dim=n).")
    return Polyhedron._hull(span_of(kernels.stack([kernels.epsilon(0, dim + 1), *given])))


def _extended(a: Grid) -> Grid:
    """Return the map on cones that a map on points gives: it keeps the last coordinate."""
    return grid_of(Matrix.block([[matrix_of(a), None], [None, 0]]))


def _with_a_point(cone: Semimodule) -> Semimodule:
    """Rays without a point make the empty polyhedron."""
    has_one = rays_of(cone)[:, -1:].support().any()
    return cone if has_one else Semimodule.zero(cone.ambient_dim)


def _meet_of_images(first: System, f: Grid, second: System, g: Grid) -> Polyhedron:
    """Put the variables of two systems side by side, and ask that f and g agree on them."""
    m, n = first.dim - 1, second.dim - 1
    ours, theirs = (
        kernels.units([*part, m + n], m + n + 1) for part in (range(m), range(m, m + n))
    )
    f, g = kernels.product(f, ours), kernels.product(g, theirs)
    return Polyhedron._of(
        first.composed(ours).also(*second.composed(theirs)).also(f, g).also(g, f), f
    )

"""Tropical convexity: Hilbert's distance, covectors, and the cells of a point configuration."""

from dataclasses import dataclass

import numpy as np

from .. import kernels
from ..algebra.display import counted, matrix_latex
from ..algebra.matrix import (
    Matrix,
    MatrixLike,
    Vector,
    VectorLike,
    as_vector,
    grid_of,
    matrix_of,
    max_plus_matrix,
    max_plus_vector,
)
from ..errors import ArgumentTypeError
from ..kernels import TOP, Scalar, whole
from ..kernels.watch import computation, watched
from ..spelling import for_printing
from .cell_complex import maximal_cells

__all__ = ["Cell", "cells", "covector", "distance"]


@dataclass(frozen=True)
class Cell:
    """A bounded cell of a point configuration: an ordinary polytope inside the points' span.

    `cells` returns them. Inside a cell, all vectors have the same `covector`.

    Attributes
    ----------
    covector : tuple of tuple of int
        That of every vector inside the cell: for each coordinate, the points that touch there.
    vertices : tuple of Vector
        Its corners as an ordinary polytope, which are also called pseudovertices. Each has maximum
        0, and they come in decreasing lexicographic order.
    dim : int
        Its dimension, with vectors that differ by a constant taken as one point: 1 for a segment.

    Examples
    --------
    >>> [cell] = cells([[0, 0], [0, 3]])
    >>> cell.covector, cell.vertices, cell.dim
    (((0,), (1,)), (Vector([0, 0]), Vector([-3, 0])), 1)
    """

    covector: tuple[tuple[int, ...], ...]
    vertices: tuple[Vector, ...]
    dim: int

    def __post_init__(self) -> None:
        try:
            touching, corners = tuple(map(tuple, self.covector)), tuple(self.vertices)
        except TypeError:
            raise ArgumentTypeError(
                "A cell needs a list of column numbers for each coordinate, and a list of vertices."
            ) from None
        vertices = tuple(as_vector(x, "A vertex") for x in watched(corners, "vertices", 4))
        object.__setattr__(self, "covector", touching)
        object.__setattr__(self, "vertices", vertices)

    @for_printing
    def __str__(self) -> str:
        touching = ", ".join("{" + ", ".join(map(str, columns)) + "}" for columns in self.covector)
        corners = counted(len(self.vertices), "vertex", "vertices")
        lines = [f"Cell of dimension {self.dim} with the covector ({touching}) and {corners}"]
        return "\n  ".join([*lines, *map(str, self.vertices)])

    def _repr_latex_(self) -> str:
        corners = matrix_latex(grid_of(Matrix(self.vertices)).T, abridge=True)
        return rf"$\operatorname{{Im}} {corners}$"


@computation("Finding the distance")
def distance(x: VectorLike, y: VectorLike) -> Scalar:
    """Return Hilbert's projective distance: the greatest xᵢ − yᵢ less the least.

    Adding a constant to either vector does not change it.

    Parameters
    ----------
    x, y : vector_like
        Vectors of one length. Coordinates at which both are ε do not count.

    Returns
    -------
    scalar
        The distance. It is `TOP` if one is ε where the other is not, and 0 if both are all ε.

    Raises
    ------
    ShapeError
        If the lengths differ.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Examples
    --------
    >>> distance([1, 0], [0, 1]), distance([1, EPS], [5, EPS]), distance([1, EPS], [1, 0])
    (2, 0, TOP)
    """
    x = as_vector(x, "x")
    a, b = (
        grid_of(max_plus_vector(v, name, len(x), "as x has")) for v, name in ((x, "x"), (y, "y"))
    )
    if not np.array_equal(a.support(), b.support()):
        return TOP
    below, above = kernels.residual(a, b).entry(0, 0), kernels.residual(b, a).entry(0, 0)
    return 0 if below is TOP else whole(-below - above)


@computation("Finding the covector")
def covector(V: MatrixLike, x: VectorLike) -> tuple[tuple[int, ...], ...]:
    """Return the covector, or type, of x: for each coordinate, the columns that touch x there.

    Add to a column the greatest constant that keeps it below x. It *touches* x at the coordinates
    that allow no greater one: those i at which xᵢ − V[i, k] is least, among the finite V[i, k]. So
    x lies in `image(V)` exactly when some column touches it at each finite coordinate.

    Parameters
    ----------
    V : matrix_like
        A matrix whose columns are the points.
    x : vector_like
        A vector with an entry for each row of V.

    Returns
    -------
    tuple of tuple of int
        For each coordinate, the numbers of those columns, in increasing order.

    Raises
    ------
    ShapeError
        If the length of x is not the number of rows of V.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Examples
    --------
    >>> covector([[0, 0], [0, 3]], [0, 1]), covector([[0, 0], [0, 3]], [0, 7])
    (((0,), (1,)), ((0, 1), ()))
    """
    x = as_vector(x, "x")
    v = grid_of(max_plus_matrix(V, "V", nrows=len(x), why="one for each entry of x"))
    point = grid_of(max_plus_vector(x, "x", len(x), ""))
    rows, columns = v.positions()
    reached = v.at(rows, columns).plus(kernels.residual(v, point).T[:, columns])
    touches = point.T[:, rows].at_most(reached)[0]
    found: list[list[int]] = [[] for _ in watched(range(len(x)))]
    for i, k in zip(watched(rows[touches].tolist()), columns[touches].tolist(), strict=True):
        found[i].append(k)
    return tuple(map(tuple, found))


@computation("Finding cells")
def cells(V: MatrixLike) -> tuple[Cell, ...]:
    """Return the maximal bounded cells into which the columns of V cut space.

    The finite vectors of one `covector` form a cell. If V is finite, the bounded cells together
    make up `image(V)`, the tropical polytope of the points. If V holds ε, that polytope can also
    have unbounded cells, which are not returned.

    Parameters
    ----------
    V : matrix_like
        A matrix whose columns are the points.

    Returns
    -------
    tuple of Cell
        Those that are no face of another bounded cell, in the order of their covectors.

    Raises
    ------
    ShapeError
        If the rows differ in length.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Notes
    -----
    The number of cells can be exponential; `limits` can bound the time.

    Examples
    --------
    A tropical segment in the plane consists of two ordinary ones:

    >>> for cell in cells([[0, 0], [0, 1], [0, 3]]):
    ...     print(cell.covector, *cell.vertices)
    ((0,), (0,), (1,)) (0, 0, 0) (-2, -2, 0)
    ((0,), (1,), (1,)) (-2, -2, 0) (-3, -2, 0)
    """
    corners, found = maximal_cells(grid_of(max_plus_matrix(V, "V")))
    vertices = list(watched(matrix_of(corners), "vertices", 8))
    keys = corners.rows()
    made = (
        Cell(
            touching,
            tuple(vertices[k] for k in sorted(members, key=keys.__getitem__, reverse=True)),
            dim,
        )
        for touching, members, dim in watched(found, "cells", 64)
    )
    return tuple(sorted(made, key=lambda cell: cell.covector))

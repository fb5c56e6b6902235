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
from ..kernels import TOP, Scalar, whole
from ..kernels.watch import computation, watched
from ..spelling import for_printing
from .cell_complex import maximal_cells

__all__ = ["Cell", "cells", "covector", "distance"]


@dataclass(frozen=True)
class Cell:
    """A bounded cell of a point configuration: an ordinary polytope inside the points' span.

    Attributes
    ----------
    covector
        That of every point inside the cell; see `covector`.
    vertices
        Its corners as an ordinary polytope, which are also called pseudovertices. Each has maximum
        0, and they come in decreasing lexicographic order.
    dim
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
    x, y
        Vectors of one length. Coordinates at which both are ε do not count.

    Returns
    -------
    scalar
        `TOP` if one is ε where the other is not, and 0 if both are all ε.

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
    """Return, for each coordinate, the columns of V that touch x there. It is also called the type.

    Add to a column the greatest constant that keeps it below x. It *touches* x at the coordinates
    that allow no greater one: those i at which xᵢ − V[i, k] is least, among the finite V[i, k].
    So x lies in `image(V)` exactly when some column touches it at each finite coordinate.

    Parameters
    ----------
    V
        A matrix whose columns are the points.
    x
        A vector with an entry for each row of V.

    Returns
    -------
    tuple of tuples
        The numbers of the columns, in increasing order.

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
    make up `image(V)`, the tropical polytope of the points. If V holds ε, that polytope also has
    unbounded cells, which are not returned. The number of cells can be exponential.

    Parameters
    ----------
    V
        A matrix whose columns are the points.

    Returns
    -------
    tuple of Cell
        Those that are no face of another bounded cell, in the order of their covectors.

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

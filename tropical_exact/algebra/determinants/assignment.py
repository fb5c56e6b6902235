"""Optimal assignments: their value, their number, and Cramer's rule."""

import sys
from itertools import islice

import numpy as np

from ... import kernels
from ...errors import LimitError, ShapeError
from ...graphs.matching import cheapest_matching, perfect_matchings
from ...graphs.ratios import Ratios, circuit_ratios
from ...kernels import EPS, Array, Grid, Numerators, Scalar, whole
from ...kernels.watch import computation, watched
from ..checks import natural
from ..entrywise import describe
from ..handover import provable
from ..limits import composite
from ..matrix import MatrixLike, Vector, grid_of, max_plus_matrix, square_matrix, vector_of

#: The most permutations that `optimal_permutations` lists unless it is given a `limit`.
MAX_PERMUTATIONS = 200_000


class Assignment:
    """One optimal assignment of a square grid: column j goes to `row_of[j]`, for a sum `value`."""

    def __init__(self, a: Grid) -> None:
        n, scale = len(a), Numerators(a)
        # ε costs more than any assignment that avoids it.
        penalty = 2 * n * scale.sizes[0] + 1
        [gain] = scale.arrays(penalty, far=penalty)
        self.row_of: Array = cheapest_matching(np.negative(gain, out=gain))
        self._a, self.entries = a, a.at(self.row_of, np.arange(n))
        self.value: Scalar = whole(sum(watched(self.entries.rows()[0])))

    def exchanges(self) -> tuple[Array, Array, Grid]:
        """Return each (i, j) outside the assignment, and the gain if row i takes column j over.

        Any other assignment differs by circuits of such exchanges, none of which gains in all.
        The value must be finite.
        """
        rows, columns = self._a.positions()
        others = rows != self.row_of[columns]
        rows, columns = rows[others], columns[others]
        return rows, columns, self._a.at(rows, columns).plus(-self.entries[:, columns])

    def is_unique(self) -> bool:
        return self.value is not EPS and self._circuits()[2].values[-1] != 0

    def ties(self) -> tuple[Array, Array]:
        """Return the other positions that some optimal assignment uses."""
        rows, columns, means = self._circuits()
        arcs = means.critical(0).arcs if means.values[-1] == 0 else slice(0)
        return rows[arcs], columns[arcs]

    def _circuits(self) -> tuple[Array, Array, Ratios]:
        rows, columns, gains = self.exchanges()
        ones = np.ones(len(rows), dtype=np.int64)
        return rows, columns, circuit_ratios(len(self._a), rows, self.row_of[columns], gains, ones)


@provable
@computation("The permanent")
def permanent(A: MatrixLike) -> Scalar:
    """Return the greatest sum of n entries of A, one from each row and each column.

    This is the tropical determinant, which has no signs, and the value of the optimal assignment.

    Parameters
    ----------
    A : matrix_like
        An n×n matrix.

    Returns
    -------
    scalar
        The sum. It is ε if every such choice meets an entry ε.

    Raises
    ------
    ShapeError
        If A is not square.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Notes
    -----
    The Hungarian method finds it in O(n³) steps.

    Examples
    --------
    >>> permanent([[0, 1, 2], [0, EPS, 3], [0, 0, EPS]])
    4
    """
    return Assignment(grid_of(square_matrix(A, "permanent(A)"))).value


@composite("Listing permutations")
def optimal_permutations(A: MatrixLike, limit: int | None = None) -> tuple[tuple[int, ...], ...]:
    """Return the permutations that attain the permanent.

    These are the p for which the sum of the entries `A[i, p[i]]` is greatest.

    Parameters
    ----------
    A : matrix_like
        A square matrix.
    limit : int, optional
        If it is given, only the first so many are returned.

    Returns
    -------
    tuple of tuple of int
        The permutations, in lexicographic order. Each p has the column `p[i]` for the row i. There
        is none if the permanent is ε.

    Raises
    ------
    LimitError
        If there are more than 200,000, and no `limit` is given.
    ShapeError
        If A is not square.
    ScalarError
        If an entry is not an exact number, or is `TOP`.
    ArgumentTypeError, ArgumentError
        If `limit` is not an integer, or is negative.

    Examples
    --------
    >>> optimal_permutations([[1, 1, -2], [0, 2, 2], [0, -2, 0]])
    ((0, 1, 2), (1, 2, 0))
    """
    most = MAX_PERMUTATIONS + 1 if limit is None else natural(limit, "limit")
    best = Assignment(grid_of(square_matrix(A, "optimal_permutations(A)")))
    if best.value is EPS:
        return ()
    matchings = perfect_matchings(best.row_of, *best.ties())
    found = tuple(islice(matchings, min(most, sys.maxsize)))
    if limit is None and len(found) > MAX_PERMUTATIONS:
        raise LimitError(
            f"A has more than {MAX_PERMUTATIONS:,} optimal permutations. "
            "Pass limit=n to get the first n."
        )
    return found


@provable
@composite("Testing singularity")
def is_singular(A: MatrixLike) -> bool:
    """Tell whether the `permanent` is ε, or is attained by more than one permutation.

    Parameters
    ----------
    A : matrix_like
        An n×n matrix.

    Returns
    -------
    bool
        False if there is exactly one optimal permutation.

    Raises
    ------
    ShapeError
        If A is not square.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Notes
    -----
    It takes O(n³) steps, however many optimal permutations there are.

    Examples
    --------
    >>> is_singular([[0, 1], [1, 2]]), is_singular([[0, 1], [1, 3]])
    (True, False)
    """
    return not Assignment(grid_of(square_matrix(A, "is_singular(A)"))).is_unique()


@composite("Cramer's rule")
def cramer(A: MatrixLike) -> Vector:
    """Return the vector whose entry j is the `permanent` of A without its column j.

    This is the tropical Cramer's rule. With that x, the maximum in each row of A ⊗ x is attained at
    least twice, or is ε. So x is the normal of a tropical hyperplane through the rows of A.

    Parameters
    ----------
    A : matrix_like
        A matrix with n rows and n + 1 columns.

    Returns
    -------
    Vector
        The permanents, which are not scaled.

    Raises
    ------
    ShapeError
        If A has another shape.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Notes
    -----
    All the entries together take O(n³) steps.

    Examples
    --------
    >>> cramer([[0, -1, 0], [0, -4, -1]])
    Vector([-2, 0, -1])
    """
    A = max_plus_matrix(A, "A", ncols=1 if isinstance(A, list) and not A else None)
    if (n := A.ncols) != A.nrows + 1:
        raise ShapeError(f"cramer(A) needs one more column than rows, but A is {describe(A)}.")
    # A last row of zeros takes the column that is left out.
    best = Assignment(kernels.stack([grid_of(A), Grid.from_entries([0] * n, (1, n))]))
    if best.value is EPS:
        return Vector.epsilon(n)
    rows, columns, gains = best.exchanges()
    paths = kernels.star(kernels.from_positions((n, n), rows, best.row_of[columns], gains))
    # The last row takes column j; exchanges then lead from its owner back to the last row.
    return vector_of(paths[best.row_of, n - 1 :].plus(-best.entries.T).shifted(best.value))

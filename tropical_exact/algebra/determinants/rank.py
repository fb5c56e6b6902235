"""The tropical rank, by two searches that take turns. Either is enough to settle it.

Removing an assigned row and its column leaves a minor non-singular. So one search grows such
minors a pair at a time, which ends soon if the rank is low. The other tries the minors that are
one larger than the best so far, of which there are few if the rank is nearly full.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import combinations, count

import numpy as np

from ... import kernels
from ...kernels import Array, Grid, Numerators
from ...kernels.watch import watched
from ..limits import composite
from ..matrix import MatrixLike, grid_of, max_plus_matrix
from .assignment import Assignment

#: Trying one minor takes about as long as growing this many.
_STEPS_IN_A_TURN = 16
#: The most numbers in one array when all the ways to grow a minor are compared at once.
_MOST_AT_ONCE = 2**18


@composite("Finding the rank")
def tropical_rank(A: MatrixLike) -> int:
    """Return the size of the largest square submatrix of A that is not singular.

    A square matrix is not singular when exactly one permutation attains its `permanent`, and that
    is finite; see `is_singular`.

    Parameters
    ----------
    A : matrix_like
        A matrix of any shape.

    Returns
    -------
    int
        The rank, which is 0 if A is all ε.

    Raises
    ------
    ShapeError
        If the rows differ in length.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Notes
    -----
    The problem is NP-hard. It is quick when the rank is low or nearly full; otherwise it can take
    exponential time, which `limits` can bound.

    Examples
    --------
    >>> tropical_rank([[0, 0, 0], [0, 1, 2], [0, 1, 2]])
    2
    """
    a = grid_of(max_plus_matrix(A, "A"))
    # A row or a column that is a combination of the others adds nothing to the rank.
    a = kernels.extremals(kernels.extremals(a).T)
    if not a.size:
        return 0
    search = _Search(a if len(a) <= a.ncols else a.T)
    for _ in watched(zip(search.growing(), search.trying(), strict=False), "steps", 4096):
        pass
    return search.best


class _Search:
    """`best` is the size of the largest non-singular minor so far, of a grid that is not tall.

    A growing minor is held as two arrays, over the rows and columns that may still join it.
    `gains[i, j]` is what the row i and the column j would add to its permanent. `fits[i, j]` tells
    that only pairing those two attains that, so that the larger minor is non-singular too.
    """

    def __init__(self, a: Grid) -> None:
        self._a, self.best = a, 0
        scale = Numerators(a)
        # A finite gain is within ±far/8, and −far stands for ε.
        self._far = 8 * (2 * len(a) + 1) * (scale.sizes[0] + 1)
        [self._entries] = scale.arrays(4 * self._far, self._far)

    def trying(self) -> Iterator[None]:
        """Go through the minors that are one larger than the best, in order and also at random."""
        (m, n), rng = self._a.shape, random.Random(0)
        if not self._try(range(m), range(m)):
            self._grow_along_an_assignment()
        while (size := self.best + 1) <= m:
            minors = (
                (R, C) for R in combinations(range(m), size) for C in combinations(range(n), size)
            )
            for rows, columns in minors:
                yield
                chance = rng.sample(range(m), size), rng.sample(range(n), size)
                if self.best >= size or self._try(rows, columns) or self._try(*chance):
                    break
            else:
                return

    def growing(self) -> Iterator[None]:
        """Go through the non-singular minors, less those that cannot lead beyond the best."""
        stack = [self._larger(self._entries, self._a.support(), 0)]
        for step in watched(count(), "steps", self._a.size):
            if not stack:
                return
            if step % _STEPS_IN_A_TURN == 0:
                yield
            if (larger := next(stack[-1], None)) is None:
                stack.pop()
            else:
                stack.append(self._larger(*larger, len(stack)))

    def _try(self, rows: Sequence[int], columns: Sequence[int]) -> bool:
        if is_regular := Assignment(self._a[np.ix_(rows, columns)]).is_unique():
            self.best = len(rows)
        return is_regular

    def _grow_along_an_assignment(self) -> None:
        """Keep each pair of an optimal assignment that fits. With few ties, nearly all do."""
        m, size = len(self._a), 0
        gains, fits = self._entries[:, :m], self._a[:, :m].support()
        for j, i in enumerate(watched(Assignment(self._a[:, :m]).row_of.tolist(), "rows", m * m)):
            if fits[i, j]:
                [gains], [fits] = self._paired(gains, fits, np.array([i]), np.array([j]))
                size += 1
        self.best = max(self.best, size)

    def _larger(self, gains: Array, fits: Array, size: int) -> Iterator[tuple[Array, Array]]:
        """Yield the minor with each pair that fits; later pairs must then be in later rows."""
        self.best = max(self.best, size)
        kept = np.ix_(fits.any(axis=1), fits.any(axis=0))
        gains, fits = gains[kept], fits[kept]
        rows, columns = np.nonzero(fits)
        stride = max(1, _MOST_AT_ONCE // max(fits.size, 1))
        for start in range(0, len(rows), stride):
            i, j = rows[start : start + stride], columns[start : start + stride]
            if size + min(len(fits) - i[0], fits.shape[1]) <= self.best:
                return
            new_gains, new_fits = self._paired(gains, fits, i, j)
            new_fits[np.arange(len(fits)) < i[:, None]] = False
            room = np.minimum(*(new_fits.any(axis=axis).sum(axis=1) for axis in (1, 2)))
            for k in np.argsort(-room, kind="stable").tolist():
                if size + 1 + room[k] <= self.best:
                    break
                yield new_gains[k], new_fits[k]

    def _paired(self, gains: Array, fits: Array, i: Array, j: Array) -> tuple[Array, Array]:
        """Return both arrays after adding a pair, for each of several pairs (i, j)."""
        through = (gains[:, j] - gains[i, j]).T[:, :, None] + gains[i][:, None, :]
        through[through < -self._far // 2] = -self._far
        return np.maximum(gains, through), fits & (gains > through)

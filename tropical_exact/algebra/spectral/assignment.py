"""The permanent: the value of an optimal assignment."""

import numpy as np

from ...kernels import EPS, Array, Scalar, whole
from ...kernels.watch import Watcher, computation, watched
from ..matrix import MatrixLike
from .spectrum import square_matrix


@computation("The permanent")
def permanent(A: MatrixLike) -> Scalar:
    """Return the greatest sum of n entries of A, one from each row and each column.

    It is ε if every such choice meets an ε. The Hungarian method finds it in O(n³) steps.

    >>> permanent([[0, 1, 2], [0, EPS, 3], [0, 0, EPS]])
    4
    """
    A = square_matrix(A, "permanent(A)")
    n, data, finite = A.nrows, A._grid.data, A._grid.support()
    if not finite.any():
        return EPS if n else 0
    entries = watched(data[finite].tolist())
    # ε costs more than any assignment that avoids it.
    highest, penalty = max(entries), n * (max(entries) - min(entries)) + 1
    fits = A._grid.packed and 4 * (n + 1) * penalty < 2**62
    cost = np.full((n, n), penalty, dtype=np.int64 if fits else object)
    cost[finite] = [highest - x for x in entries]
    return whole(sum(A[i, j] for j, i in enumerate(watched(_cheapest(cost), cost=8))))


def _cheapest(cost: Array) -> list[int]:
    """Return the row assigned to each column, adding one row at a time by a shortest path."""
    n = len(cost)
    row_of, price = np.full(n, -1), np.zeros(n, dtype=cost.dtype)
    with Watcher("The permanent", "rows") as watch:
        for row in range(n):
            distance, before = cost[row] - price, np.full(n, -1)
            unseen = np.ones(n, dtype=bool)
            while True:
                watch(row, n, 0)
                columns = np.flatnonzero(unseen)
                nearest = columns[distance[columns] == distance[columns].min()]
                j = nearest[row_of[nearest].argmin()]  # a free column, if there is one
                if row_of[j] < 0:
                    break
                unseen[j] = False
                reduced = cost[row_of[j]] - price
                through = reduced + (distance[j] - reduced[j])
                shorter = unseen & (through < distance)
                distance[shorter], before[shorter] = through[shorter], j
            price[~unseen] += distance[~unseen] - distance[j]
            while before[j] >= 0:
                row_of[j], j = row_of[before[j]], before[j]
            row_of[j] = row
    return list(row_of.tolist())

"""Perfect matchings of least cost, by the Hungarian method."""

import numpy as np

from ..kernels import Array
from ..kernels.watch import Watcher


def cheapest_matching(cost: Array) -> list[int]:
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

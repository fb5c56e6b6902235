"""Perfect matchings of least cost, by the Hungarian method."""

import numpy as np

from ..kernels import Array, compiled_loops, holding, magnitude
from ..kernels.watch import Watcher


def cheapest_matching(cost: Array) -> Array:
    """Return the row assigned to each column of a square array of exact numbers."""
    row_of, price = compiled_loops.cheapest_matching(cost) or (None, None)
    if row_of is not None:
        return row_of
    if price is None:
        cost = holding(cost, 16 * magnitude(cost))
        return _hungarian(cost, np.zeros_like(cost, shape=len(cost)))
    return _hungarian(cost.astype(object), price)


def _hungarian(cost: Array, price: Array) -> Array:
    """Add one row at a time, by a shortest path. The columns may start with any prices."""
    n = len(cost)
    row_of = np.full(n, -1)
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
    return row_of

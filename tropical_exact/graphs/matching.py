"""Perfect matchings: one of least cost, by the Hungarian method, and all those of a graph."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from ..kernels import Array, compiled_loops, holding, magnitude
from ..kernels.watch import Watcher, watched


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


def perfect_matchings(row_of: Array, rows: Array, columns: Array) -> Iterator[tuple[int, ...]]:
    """Yield the column of each row, for every perfect matching, in lexicographic order.

    The graph has the edges of one such matching, `row_of`, and others between `rows` and `columns`.
    Each branch of the search holds a matching, so the time between two of them is polynomial.
    """
    column_of = np.argsort(row_of).tolist()
    takers = [0] * len(row_of)  # for each column, its rows as bits
    for i, j in zip(watched(rows.tolist()), columns.tolist(), strict=True):
        takers[j] |= 1 << i
    takers = [bits | 1 << i for bits, i in zip(watched(takers), row_of.tolist(), strict=True)]
    flexible = np.unique(rows).tolist()
    stack = [iter([column_of])]
    for _ in watched(count(), "steps", 8 * len(row_of)):
        if not stack:
            return
        if (matching := next(stack[-1], None)) is None:
            stack.pop()
        elif len(stack) > len(flexible):
            yield tuple(matching)
        else:
            stack.append(_choices(matching, flexible[len(stack) - 1], takers))


def _choices(column_of: list[int], row: int, takers: list[int]) -> Iterator[list[int]]:
    """Yield a matching for each column that the row can have, while earlier rows keep theirs."""
    # If the row leaves its column, the later rows can move up in a chain, and so free another.
    moves: dict[int, tuple[int, int]] = {}
    freed, later = [column_of[row]], -1 << (row + 1)
    for j in freed:
        movers = takers[j] & later
        later ^= movers
        while movers:
            i = movers.bit_length() - 1
            movers ^= 1 << i
            moves[column_of[i]] = i, j
            freed.append(column_of[i])
    for j in sorted(j for j in freed if takers[j] >> row & 1):
        matching = column_of.copy()
        matching[row] = j
        while j in moves:
            i, j = moves[j]
            matching[i] = j
        yield matching

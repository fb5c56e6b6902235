"""Directed graphs on the nodes 0…n−1, given by the arrays of their arcs' sources and targets."""

from collections.abc import Container, Iterable
from typing import Any

import numpy as np

from ..kernels import Array, items
from ..kernels.watch import check_time, watched


def grouped(nodes: Array) -> Array:
    """Return the result of a stable `argsort`, several times faster, by sorting distinct keys."""
    keys = nodes.astype(np.int64) * len(nodes) + np.arange(len(nodes))
    return np.sort(keys) % max(len(nodes), 1)


class Outgoing:
    """`outgoing[j]` holds the positions of the arcs that leave the node j, or their `labels`."""

    def __init__(self, n: int, source: Array, labels: Array = None) -> None:
        arcs = grouped(source)
        check_time()
        self.degree = 1 + len(source) // max(n, 1)  # about the mean, and at least 1
        self._arcs = items(arcs if labels is None else labels[arcs])
        self._starts = items(np.concatenate([[0], np.bincount(source, minlength=n).cumsum()]))

    def __getitem__(self, j: int) -> Any:
        return self._arcs[self._starts[j] : self._starts[j + 1]]


def acyclic_order(n: int, source: Array, target: Array) -> list[int]:
    """Return the nodes that no circuit reaches, each after its predecessors (Kahn's method)."""
    degrees = np.bincount(target, minlength=n)
    order: list[int] = np.flatnonzero(degrees == 0).tolist()
    if order and len(source):
        after, waiting = Outgoing(n, source, target), items(degrees)
        for j in watched(iter(order), "nodes", after.degree):
            for i in after[j]:
                waiting[i] -= 1
                if not waiting[i]:
                    order.append(i)
    return order


def after_circuits(n: int, source: Array, target: Array) -> Array:
    """Return the mask of the nodes that some circuit reaches."""
    mask = np.ones(n, dtype=bool)
    mask[acyclic_order(n, source, target)] = False
    return mask


def reached(after: Outgoing, starts: Iterable[int], stops: Container[int] = ()) -> dict[int, int]:
    """Map each node that a path from a start reaches to the node before it, or a start to itself.

    The paths are shortest ones, and do not go on from the `stops`. `after` holds the targets.
    """
    before = {i: i for i in watched(starts)}
    queue = list(before)
    for j in watched(iter(queue), "nodes", after.degree):
        if j not in stops:
            for i in after[j]:
                if i not in before:
                    before[i] = j
                    queue.append(i)
    return before

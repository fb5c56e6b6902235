"""Directed graphs on the nodes 0…n−1, given by the arrays of their arcs' sources and targets."""

import math
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np

from ...kernels import Array
from ...kernels.watch import watched


def items(array: Array) -> Any:
    """Return a view of a one-dimensional array that a Python loop reads and writes quickly."""
    return array if array.dtype.hasobject else memoryview(array)


def grouped(nodes: Array) -> Array:
    """Return what a stable `argsort` does. Sorting distinct keys is several times faster."""
    keys = nodes.astype(np.int64) * len(nodes) + np.arange(len(nodes))
    return np.sort(keys) % max(len(nodes), 1)


class Outgoing:
    """`outgoing[j]` holds the positions of the arcs that leave the node j, or their `labels`."""

    def __init__(self, n: int, source: Array, labels: Array = None) -> None:
        arcs = grouped(source)
        self.degree = 1 + len(source) // max(n, 1)  # the mean, rounded up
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
    reached = np.ones(n, dtype=bool)
    reached[acyclic_order(n, source, target)] = False
    return reached


def some_circuit(n: int, source: Array, target: Array) -> tuple[int, ...]:
    """Return the nodes of an elementary circuit, from the least; there must be one."""
    kept = after_circuits(n, source, target)[source]
    before = dict(zip(target[kept].tolist(), source[kept].tolist(), strict=True))
    return _from_least(_loop(min(before), before)[::-1])


class Circuits:
    """The union of the circuits of a graph.

    Attributes
    ----------
    components
        The nodes of each strongly connected component that has an arc, in increasing order.
    arcs
        The positions of the arcs that lie on a circuit.
    """

    def __init__(self, n: int, source: Array, target: Array) -> None:
        self._after = Outgoing(n, source, target)
        label = _components(n, np.unique(source).tolist(), self._after, Outgoing(n, target, source))
        self.arcs: Array = np.flatnonzero(label[source] == label[target])
        members: dict[int, list[int]] = {}
        nodes = np.unique(source[self.arcs])
        for j, root in zip(watched(nodes.tolist()), label[nodes].tolist(), strict=True):
            members.setdefault(root, []).append(j)
        self.components = list(members.values())

    def within(self, nodes: list[int]) -> dict[int, list[int]]:
        """Return the successors of each node of a component, inside it."""
        inside = set(nodes)
        return {
            j: sorted(inside.intersection(self._after[j]))
            for j in watched(nodes, "nodes", self._after.degree)
        }

    def elementary(self, largest: float = math.inf) -> Iterator[tuple[int, ...] | None]:
        """Yield each elementary circuit, from its least node (Johnson's method).

        Of a component with more than `largest` nodes, yield one, then None if it has others.
        """
        for nodes in watched(self.components, "components", 16):
            after = self.within(nodes)
            is_ring = set(map(len, after.values())) == {1}
            if is_ring or len(nodes) > largest:
                yield _from_least(_loop(nodes[0], {j: after[j][0] for j in watched(nodes)}))
                if not is_ring:
                    yield None
            else:
                import networkx as nx

                graph: Any = nx.DiGraph()  # given the arcs here, it would look for pandas first
                graph.add_edges_from(watched(((j, i) for j in nodes for i in after[j]), cost=4))
                yield from map(_from_least, nx.simple_cycles(graph))


def _components(n: int, starts: list[int], after: Outgoing, before: Outgoing) -> Array:
    """Label the strongly connected components (Kosaraju's method).

    On half a million arcs, networkx takes ten times as long, and as much more memory.
    """
    finished, seen = [], bytearray(n)
    stack = [(-1, iter(watched(starts)))]
    for _ in watched(count(), "steps", after.degree):
        if not stack:
            break
        for i in stack[-1][1]:
            if not seen[i]:
                seen[i] = True
                stack.append((i, iter(after[i])))
                break
        else:
            finished.append(stack.pop()[0])
    label = [-1] * n
    for root in watched(finished[-2::-1]):
        if label[root] < 0:
            label[root], queue = root, [root]
            for i in watched(iter(queue), "nodes", after.degree):
                for j in before[i]:
                    if label[j] < 0:
                        label[j] = root
                        queue.append(j)
    return np.array(label, dtype=np.intp)


def _loop(node: int, following: dict[int, int]) -> list[int]:
    """Return the circuit that a walk from the node runs into."""
    seen: dict[int, int] = {}
    for step in watched(range(len(following))):
        if node in seen:
            break
        seen[node] = step
        node = following[node]
    return list(seen)[seen[node] :]


def _from_least(circuit: list[int]) -> tuple[int, ...]:
    first = circuit.index(min(circuit))
    return (*circuit[first:], *circuit[:first])

"""Directed graphs on the nodes 0…n−1, given by the arrays of their arcs' sources and targets."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..kernels import Array


def items(array: Array) -> Any:
    """Return a view of a one-dimensional array that a Python loop reads and writes quickly."""
    return array if array.dtype.hasobject else memoryview(array)


class Outgoing:
    """`outgoing[j]` holds the positions of the arcs that leave the node j."""

    def __init__(self, n: int, source: Array) -> None:
        self._arcs = items(np.argsort(source, kind="stable"))
        self._starts = items(np.concatenate([[0], np.bincount(source, minlength=n).cumsum()]))

    def __getitem__(self, j: int) -> Any:
        return self._arcs[self._starts[j] : self._starts[j + 1]]


def acyclic_order(n: int, source: Array, target: Array) -> list[int]:
    """Return the nodes that no circuit reaches, each after its predecessors (Kahn's method)."""
    degrees = np.bincount(target, minlength=n)
    order: list[int] = np.flatnonzero(degrees == 0).tolist()
    if order and len(source):
        outgoing, targets, waiting = Outgoing(n, source), items(target), items(degrees)
        for j in order:
            for arc in outgoing[j]:
                i = targets[arc]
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
    node, seen = min(before), dict[int, int]()
    while node not in seen:
        seen[node] = len(seen)
        node = before[node]
    return _from_least(list(seen)[seen[node] :][::-1])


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
        import networkx as nx

        arcs = np.flatnonzero(after_circuits(n, target, source)[target])  # few, as a rule
        self._graph: Any = nx.DiGraph()
        self._graph.add_edges_from(zip(source[arcs].tolist(), target[arcs].tolist(), strict=True))
        self.components: list[list[int]] = sorted(
            nodes
            for nodes in map(sorted, nx.strongly_connected_components(self._graph))
            if len(nodes) > 1 or self._graph.has_edge(nodes[0], nodes[0])
        )
        label = -1 - np.arange(n)
        for number, nodes in enumerate(self.components):
            label[nodes] = number
        self.arcs: Array = arcs[label[source[arcs]] == label[target[arcs]]]

    def within(self, nodes: list[int]) -> dict[int, list[int]]:
        """Return the successors of each node of a component, inside it."""
        inside = set(nodes)
        return {j: [i for i in self._graph.succ[j] if i in inside] for j in nodes}

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        """Yield each elementary circuit, from its least node (Johnson's method)."""
        import networkx as nx

        for nodes in self.components:
            after = self.within(nodes)
            if all(len(successors) == 1 for successors in after.values()):
                ring = [nodes[0]]
                while len(ring) < len(nodes):
                    ring += after[ring[-1]]
                yield tuple(ring)
            else:
                yield from map(_from_least, nx.simple_cycles(self._graph.subgraph(nodes).copy()))


def _from_least(circuit: list[int]) -> tuple[int, ...]:
    first = circuit.index(min(circuit))
    return (*circuit[first:], *circuit[:first])

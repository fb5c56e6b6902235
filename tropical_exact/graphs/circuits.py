"""The circuits of a directed graph: one of them, all of them, and the components they form."""

import math
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np

from ..kernels import Array
from ..kernels.watch import check_time, watched
from .digraph import Outgoing, after_circuits


def some_circuit(n: int, source: Array, target: Array) -> tuple[int, ...]:
    """Return the nodes of an elementary circuit, the least first. The graph must have one."""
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
        check_time()
        self._after = Outgoing(n, source, target)
        before = Outgoing(n, target, source)
        label = _components(n, np.unique(source).tolist(), self._after, before)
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

    def cyclicity(self) -> int:
        """Return the lcm, over the components, of the gcd of the lengths of their circuits."""
        periods = []
        for nodes in self.components:
            after, depth, queue, period = self.within(nodes), {nodes[0]: 0}, [nodes[0]], 0
            for j in watched(iter(queue), "nodes", len(nodes)):
                for i in after[j]:
                    if i not in depth:
                        depth[i] = depth[j] + 1
                        queue.append(i)
                    period = math.gcd(period, depth[j] + 1 - depth[i])
            periods.append(period)
        return math.lcm(*periods)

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

                graph: Any = nx.DiGraph()  # passing it the arcs would make it import pandas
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

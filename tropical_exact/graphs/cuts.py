"""Minimum vertex cuts, from as many disjoint paths as there can be (Menger's theorem)."""

from itertools import count

import numpy as np

from ..kernels import Array, compiled_loops
from ..kernels.watch import check_time, watched
from .digraph import grouped


def minimum_cut(source: Array, target: Array, starts: Array, ends: Array, allowed: Array) -> Array:
    """Return the fewest allowed nodes that meet every path from a start to an end.

    The last three arguments are masks. Some set of allowed nodes must meet every such path. Of the
    smallest sets, the one nearest to the starts is returned.
    """
    # Node i becomes the arc 2i → 2i + 1, which one path alone may take if i is allowed.
    n = len(allowed)
    tails = np.concatenate([2 * np.arange(n), 2 * source + 1])
    heads = np.concatenate([2 * np.arange(n) + 1, 2 * target])
    # Arc a ^ 1 is the reverse of arc a. `room` is how many more paths can take each.
    tail, head = np.column_stack([tails, heads]).ravel(), np.column_stack([heads, tails]).ravel()
    check_time()
    room = np.tile([n + 1, 0], len(tails))
    room[2 * np.flatnonzero(allowed)] = 1
    first = np.concatenate([[0], np.bincount(tail, minlength=2 * n).cumsum()])
    is_exit = np.column_stack([np.zeros_like(ends), ends]).ravel()
    check_time()
    network = first, grouped(tail), head, room, 2 * np.flatnonzero(starts), is_exit
    reached = compiled_loops.saturate(*network)
    if reached is None:
        reached = _Flow(*network).saturate()
    return np.flatnonzero(reached[::2] & ~reached[1::2])


class _Flow:
    """Dinic's method. The arcs that leave the node a are `arcs[first[a] : first[a + 1]]`."""

    def __init__(self, *network: Array) -> None:
        self.first, self.arcs, self.head, self.room, self.entries, self.is_exit = (
            array.tolist() for array in watched(network, cost=len(network[1]))
        )

    def saturate(self) -> Array:
        """Add paths until no other fits; return the mask of the nodes that one can still reach."""
        while True:
            depth = self._depths()
            reached = np.array(depth) >= 0
            if not (reached & self.is_exit).any():
                return reached
            untried = self.first[:]
            for entry in watched(self.entries, cost=4):
                self._add_paths(entry, depth, untried)

    def _depths(self) -> list[int]:
        depth, queue = [-1] * len(self.is_exit), self.entries[:]
        for a in watched(queue):
            depth[a] = 0
        for a in watched(iter(queue), "nodes", 4):
            for arc in self.arcs[self.first[a] : self.first[a + 1]]:
                if self.room[arc] and depth[b := self.head[arc]] < 0:
                    depth[b] = depth[a] + 1
                    queue.append(b)
        return depth

    def _add_paths(self, entry: int, depth: list[int], untried: list[int]) -> None:
        """Add paths that go one deeper at each arc, until no other fits."""
        path: list[int] = []
        for _ in watched(count(), "steps", 2):
            a = self.head[path[-1]] if path else entry
            if self.is_exit[a]:
                for arc in watched(path):
                    self.room[arc] -= 1
                    self.room[arc ^ 1] += 1
                path.clear()
            elif untried[a] == self.first[a + 1]:  # a dead end
                if not path:
                    return
                depth[a] = 0
                path.pop()
            elif self.room[arc := self.arcs[untried[a]]] and depth[self.head[arc]] > len(path):
                path.append(arc)
            else:
                untried[a] += 1

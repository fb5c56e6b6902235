"""The greatest ratio of time to tokens over the circuits that reach each node."""

from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ..kernels import EPS, Array, Grid, Numerators, Scalar, compiled_loops, items
from ..kernels.watch import watched
from .circuits import Circuits
from .digraph import grouped
from .howard import Solution, policy_iteration

#: The most tokens on one arc.
MAX_TOKENS = 10**18


class Ratios(NamedTuple):
    """For each node, the greatest ratio of the circuits that reach it.

    Attributes
    ----------
    values
        ε, then the distinct ratios in increasing order.
    rank
        For each node, the position of its ratio in `values`.
    tight
        The positions of some arcs. A circuit lies within them if and only if its own ratio is
        that of its nodes.
    """

    values: list[Scalar]
    rank: Array
    source: Array
    target: Array
    tight: Array

    def of_nodes(self) -> Grid:
        """Return the ratio of each node, as a column."""
        return Grid.from_entries(self.values, (len(self.values), 1))[self.rank]

    def critical(self, value: Scalar) -> Circuits:
        """Return the circuits of this ratio that no circuit of a greater one reaches.

        Their `arcs` are positions in the whole graph.
        """
        arcs = self.tight[self.rank[self.target[self.tight]] == self.values.index(value)]
        circuits = Circuits(len(self.rank), self.source[arcs], self.target[arcs])
        circuits.arcs = arcs[circuits.arcs]
        return circuits


def circuit_ratios(n: int, source: Array, target: Array, times: Grid, tokens: Array) -> Ratios:
    """Find the ratio of each node, in a graph in which each circuit has a token.

    `times` is one row, with an entry for each arc.
    """
    scale = Numerators(times)
    [(time,)] = scale.arrays(*scale.sizes)
    graph = n, source, target, time, tokens
    values, rank, tight = _by_components(*graph) or policy_iteration(*graph)
    return Ratios([EPS, *map(scale.scalar, watched(values[1:]))], rank, source, target, tight)


def _by_components(
    n: int, source: Array, target: Array, time: Array, tokens: Array
) -> Solution | None:
    """Have the compiled kernel solve each component, then pass the ratios downstream."""
    if (found := compiled_loops.best_circuits(n, source, target, time, tokens)) is None:
        return None
    component, arcs, ratios = found
    own = np.zeros(int(component.max()) + 1, dtype=np.intp)
    if ratios is None:
        # The times were rounded, so the arcs that remain are solved again exactly.
        remaining = source[arcs], target[arcs], time[arcs], tokens[arcs]
        values, rank, tight = policy_iteration(n, *remaining)
        np.maximum.at(own, component, rank)
        arcs = arcs[tight]
        arcs = arcs[rank[target[arcs]] == own[component[target[arcs]]]]
    else:
        with_circuit = np.flatnonzero(ratios[1])
        p, q = (watched(row[with_circuit].tolist()) for row in ratios)
        each = watched(list(map(mpq, p, q)))
        values = [EPS, *sorted(set(each))]
        position = {value: k for k, value in enumerate(watched(values))}
        own[with_circuit] = [position[value] for value in each]
    best = own if len(own) == 1 else _greatest_upstream(own, component[source], component[target])
    arcs = arcs[(own == best)[component[target[arcs]]]]
    kept = np.union1d(best, [0])
    rank = np.searchsorted(kept, best)[component]
    return Solution([values[k] for k in watched(kept.tolist())], rank, arcs)


def _greatest_upstream(rank: Array, source: Array, target: Array) -> Array:
    """Give each node the greatest rank that reaches it. No arc leads to a greater number."""
    between = np.flatnonzero(source != target)
    arcs, greatest = between[grouped(source[between])[::-1]], rank.copy()
    ranks = items(greatest)
    for j, i in zip(watched(source[arcs].tolist(), "arcs"), target[arcs].tolist(), strict=True):
        if ranks[j] > ranks[i]:
            ranks[i] = ranks[j]
    return greatest

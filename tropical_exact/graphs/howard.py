"""Howard's policy iteration, in NumPy. It defines the circuit ratios, whatever the numbers.

A policy picks one incoming arc for each node, so that going backwards from any node leads into
one circuit. The node gets the ratio p/q of that circuit and a bias: the sum of q·time − p·tokens
along the way from the circuit's least node. Nodes then switch to arcs that give a greater ratio,
or else a greater bias, until none can.
"""

from collections import deque
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ..kernels import EPS, Array, Rational, Scalar, holding, integers, items, magnitude
from ..kernels.watch import Watcher, check_time, watched
from .digraph import Outgoing, after_circuits, grouped


class Solution(NamedTuple):
    """The fields of `Ratios` that have these names."""

    values: list[Scalar]
    rank: Array
    tight: Array


def policy_iteration(n: int, source: Array, target: Array, time: Array, tokens: Array) -> Solution:
    """Find the ratio of each node, in a graph in which each circuit has a token."""
    return _solved(n, source, target, time, tokens)[0]


def biases(
    n: int, source: Array, target: Array, time: Array, tokens: Array
) -> tuple[list[Scalar], Array, list[Rational]]:
    """Return the `values` and the `rank` of a `Solution`, and each node's bias in units of time."""
    (values, rank, _), scaled = _solved(n, source, target, time, tokens)
    bias: list[Rational] = [0] * n
    for i, x in zip(watched(np.flatnonzero(rank).tolist()), scaled.tolist(), strict=True):
        bias[i] = mpq(x) / mpq(values[rank[i]]).denominator
    return values, rank, bias


def _solved(
    n: int, source: Array, target: Array, time: Array, tokens: Array
) -> tuple[Solution, Array]:
    """Return the solution, and the bias of each node that a circuit reaches."""
    reached = after_circuits(n, source, target)
    arcs = grouped(target)
    arcs = arcs[reached[source[arcs]]]
    rank = np.zeros(n, dtype=np.intp)
    if not len(arcs):
        return Solution([EPS], rank, arcs), arcs
    position = np.cumsum(reached, dtype=np.intp) - 1
    howard = _Howard(position[source[arcs]], position[target[arcs]], time[arcs], tokens[arcs])
    with Watcher("Policy iteration", "steps") as watch:
        steps = 0
        while howard.improve():
            steps += 1
            watch(steps, 0, 0)
    rank[reached] = howard.rank + 1
    return Solution([EPS, *howard.ratios], rank, arcs[howard.tight]), howard.bias


class _Howard:
    """The iteration, on arcs sorted by target. Every node has an incoming arc."""

    ratios: list[Rational]
    rank: Array
    tight: Array
    bias: Array

    def __init__(self, source: Array, target: Array, time: Array, tokens: Array) -> None:
        self.n = int(target[-1]) + 1
        self.source, self.target = source, target
        self.time, self.tokens = (holding(a, (self.n + 1) * magnitude(a)) for a in (time, tokens))
        check_time()
        self.step_sizes = magnitude(time), magnitude(tokens)
        self.degrees = np.bincount(target)
        self.starts = np.cumsum(self.degrees) - self.degrees
        self.policy = np.empty(self.n, dtype=np.intp)
        self._switch(self.time, np.maximum.reduceat(self.time, self.starts), self.degrees > 0)

    @cached_property
    def outgoing(self) -> Outgoing:
        return Outgoing(self.n, self.source)

    def improve(self) -> bool:
        """Evaluate the policy and switch to a better one; return False if there is none."""
        time, tokens = self._evaluate()
        if len(self.ratios) > 1 and self._spread_ratios():
            time, tokens = self._evaluate()
        each = watched(self.ratios)
        p, q = [int(r.numerator) for r in each], [int(r.denominator) for r in each]
        bound = max(q) * (1 + magnitude(time) + self.step_sizes[0])
        bound += max(map(abs, p)) * (1 + magnitude(tokens) + self.step_sizes[1])
        ps, qs = (holding(integers(x, bound), bound) for x in (p, q))
        if len(self.ratios) > 1:
            ps, qs, ranks = ps[self.rank], qs[self.rank], self._at_targets(self.rank)
            usable = self.rank[self.source] == ranks
            gain = self._at_targets(qs) * self.time - self._at_targets(ps) * self.tokens
        else:
            usable, gain = np.ones(len(self.source), dtype=bool), qs * self.time - ps * self.tokens
        check_time()  # each of these lines is slow on wide numbers
        bias = qs * time - ps * tokens
        offered = gain + bias[self.source]
        offered[~usable] = bias.min() - 1
        check_time()
        best = np.maximum.reduceat(offered, self.starts)
        better = best > bias
        if not better.any():
            self.tight, self.bias = offered == self._at_targets(bias), bias
            return False
        self._switch(offered, best, better)
        if better.sum() <= 8 + self.n // 64:
            self._spread_biases(np.flatnonzero(better).tolist(), best.tolist(), gain, usable)
        return True

    def _at_targets(self, values: Array) -> Array:
        return np.repeat(values, self.degrees)

    def _switch(self, offered: Array, best: Array, moving: Array) -> None:
        """Give each node under the mask an incoming arc that offers its best."""
        arcs = np.flatnonzero(offered == self._at_targets(np.where(moving, best, best + 1)))
        self.policy[self.target[arcs]] = arcs

    def _evaluate(self) -> tuple[Array, Array]:
        """Rank the nodes by ratio; return the time and the tokens on the way from their roots.

        A node's root is the least node of the circuit that it leads back to. All nodes jump back
        along the policy at once. Each round doubles the jump, so log n rounds cover any path.
        """
        jump = parent = self.source[self.policy]
        for _ in watched(range(self.n.bit_length()), "rounds", self.n):
            jump = jump[jump]
        # Each node has now jumped onto its circuit. The rest of the search is on those alone.
        on_circuit = np.flatnonzero(np.bincount(jump))
        least, turn = on_circuit, np.searchsorted(on_circuit, parent[on_circuit])
        for _ in range(len(on_circuit).bit_length()):
            least, turn = np.minimum(least, least[turn]), turn[turn]
        root = np.empty_like(parent)
        root[on_circuit] = least
        root, roots = root[jump], on_circuit[least == on_circuit]
        time, tokens, jump = self.time[self.policy], self.tokens[self.policy], parent.copy()
        time[roots], tokens[roots], jump[roots] = 0, 0, roots
        for _ in watched(count(), "rounds", self.n):
            if (jump == root).all():
                break
            time, tokens, jump = time + time[jump], tokens + tokens[jump], jump[jump]
        closing, last = self.policy[roots], parent[roots]
        around = (time[last] + self.time[closing]), (tokens[last] + self.tokens[closing])
        ratios = [mpq(t) / m for t, m in zip(*(watched(a.tolist()) for a in around), strict=True)]
        self.ratios = sorted(set(ratios))
        position = {ratio: k for k, ratio in enumerate(watched(self.ratios))}
        rank = np.empty(self.n, dtype=np.intp)
        rank[roots] = [position[ratio] for ratio in watched(ratios)]
        self.rank = rank[root]
        return time, tokens

    def _spread_ratios(self) -> bool:
        """Attach each node to the best circuit of the policy that reaches it; tell if any moved."""
        rank = self.rank.astype(np.int32)
        # Only arcs into a node below the top rank can matter, and those soon get few.
        arcs, top = np.arange(len(self.source)), len(self.ratios) - 1
        source, target = self.source, self.target
        for done in range(8):
            below = np.flatnonzero(rank[target] < top)
            arcs, source, target = arcs[below], source[below], target[below]
            offered = rank[source]
            rising = np.flatnonzero(offered > rank[target])
            if not len(rising):
                return done > 0
            better, offered = target[rising], offered[rising]
            np.maximum.at(rank, better, offered)
            chosen = offered == rank[better]
            self.policy[better[chosen]] = arcs[rising[chosen]]
        better = np.unique(better)
        # Long paths remain. Following them from the best ratio down moves each node only once.
        ranks, targets, policy = items(rank), items(self.target), items(self.policy)
        for start in watched(better[np.argsort(-rank[better], kind="stable")].tolist()):
            queue = [start]
            for j in watched(iter(queue), "nodes", self.outgoing.degree):
                for arc in self.outgoing[j]:
                    if ranks[i := targets[arc]] < ranks[j]:
                        ranks[i], policy[i] = ranks[j], arc
                        queue.append(i)
        return True

    def _spread_biases(
        self, moved: list[int], bias: list[Scalar], gain: Array, usable: Array
    ) -> None:
        """Pass on a few greater biases, which would otherwise advance one arc a step.

        As in the Bellman–Ford method, any circuit that this closes has a greater ratio.
        """
        targets, policy, gains, allowed = map(items, (self.target, self.policy, gain, usable))
        queue = deque((j, bias[j]) for j in moved)
        budget = 16 + len(gain) // 16
        for _ in watched(count(), "nodes", self.outgoing.degree):
            if not queue or budget <= 0:
                break
            j, value = queue.popleft()
            if value == bias[j]:
                for arc in self.outgoing[j]:
                    budget -= 1
                    if allowed[arc] and value + gains[arc] > bias[i := targets[arc]]:
                        bias[i], policy[i] = value + gains[arc], arc
                        queue.append((i, bias[i]))

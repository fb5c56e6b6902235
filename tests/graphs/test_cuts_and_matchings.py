"""Minimum cuts and cheapest matchings, against brute force and against networkx."""

import random
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest

import tropical_exact as te
from tropical_exact.graphs.cuts import minimum_cut
from tropical_exact.graphs.matching import cheapest_matching

from ..instances import ENTRIES

pytestmark = pytest.mark.usefixtures("each_kernel")


def cut_of(n, arcs, *node_sets):
    source, target = np.array(arcs).T
    return minimum_cut(source, target, *(np.isin(range(n), list(s)) for s in node_sets)).tolist()


def beyond(arcs, starts, cut):
    """The nodes that a path from a start reaches without meeting the cut."""
    seen = set(starts) - set(cut)
    while more := {i for j, i in arcs if j in seen} - seen - set(cut):
        seen |= more
    return seen


def test_the_smallest_cut_nearest_to_the_starts():
    rng, sizes = random.Random(0), set()
    for _ in range(150):
        arcs = [(rng.randrange(9), rng.randrange(9)) for _ in range(rng.randint(8, 24))]
        starts, ends, allowed = (set(rng.sample(range(9), k)) for k in (3, 4, 7))
        subsets = (c for k in range(8) for c in combinations(sorted(allowed), k))
        if cuts := [c for c in subsets if not beyond(arcs, starts, c) & ends]:
            best = min(cuts, key=lambda c: (len(c), len(beyond(arcs, starts, c))))
            assert cut_of(9, arcs, starts, ends, allowed) == list(best)
            sizes.add(len(best))
    assert {1, 2, 3} <= sizes


def test_a_cut_of_nearly_every_node():
    leaves = range(1, 9)
    assert cut_of(9, [(0, i) for i in leaves], [0], leaves, leaves) == list(leaves)


@pytest.mark.parametrize("seed", range(4))
def test_cuts_of_a_torus(seed):
    rng, side, n = random.Random(seed), 14, 196
    arcs = [(j, i) for j in range(n) for i in (j - j % side + (j + 1) % side, (j + side) % n)]
    arcs = rng.sample(arcs, 330)
    starts, ends = rng.sample(range(n), 40), rng.sample(range(n), 40)
    graph = nx.DiGraph([*arcs, *(("s", i) for i in starts), *((i, "t") for i in ends)])
    cut = cut_of(n, arcs, starts, ends, range(n))
    assert len(cut) == nx.node_connectivity(graph, "s", "t") < 40
    assert not beyond(arcs, starts, cut) & set(ends)


@pytest.mark.parametrize("kind", ENTRIES)
def test_matchings_by_every_permutation(kind):
    rng = random.Random(kind)
    for n in [0, 1, *[5] * 12]:
        cost = [[te.scalar(ENTRIES[kind](rng)) for _ in range(n)] for _ in range(n)]
        is_small = all(type(x) is int and abs(x) < 2**62 for row in cost for x in row)
        rows = cheapest_matching(np.array(cost, np.int64 if is_small else object).reshape(n, n))
        totals = {p: sum(cost[i][j] for j, i in enumerate(p)) for p in permutations(range(n))}
        assert totals[tuple(rows.tolist())] == min(totals.values())


@pytest.mark.parametrize("scale", [1, 2**54 // 69**2, 2**54 // 69**2 + 1, 2**58 // 69**2, 10**30])
def test_large_permanents_by_the_rearrangement_inequality(scale):
    rng = random.Random(scale)
    u, v = rng.sample(range(70), 70), rng.sample(range(70), 70)
    A = [[x * y * scale + x % 2 for y in v] for x in u]
    assert te.permanent(A) == scale * sum(k * k for k in range(70)) + 35
    opposite = scale * sum(k * (69 - k) for k in range(70)) + 35
    assert te.permanent([[-x for x in row] for row in A]) == -opposite


@pytest.mark.parametrize("size", [2**60, 2**61, 2**62 - 100])
def test_matchings_whose_sums_pass_the_machine_integers(size):
    rng = random.Random(size)
    for _ in range(40):
        cost = [[rng.choice([-size, size, size - 1, 0]) for _ in range(4)] for _ in range(4)]
        totals = {p: sum(cost[i][j] for j, i in enumerate(p)) for p in permutations(range(4))}
        assert totals[tuple(cheapest_matching(np.array(cost)).tolist())] == min(totals.values())

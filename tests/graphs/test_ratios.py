"""Circuit ratios against listing the circuits, and against a proof by longest paths."""

import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import tropical_exact as te
from tropical_exact.graphs.ratios import circuit_ratios
from tropical_exact.kernels import Grid, dispatch

from ..instances import ENTRIES
from ..plants import circuits_of

TIMES = ENTRIES | {"below 1": lambda rng: Fraction(rng.randint(0, 3), rng.choice([3**200, 7**90]))}


def solved(n, arcs):
    source, target, tokens = (np.array([a[k] for a in arcs], dtype=np.int64) for k in (0, 1, 3))
    times = Grid.from_entries([te.scalar(a[2]) for a in arcs], (1, len(arcs)))
    return circuit_ratios(n, source, target, times, tokens)


def drawn(rng, ends, time, most_tokens):
    return [
        (j, i, time(rng), rng.randint(int(i <= j), most_tokens), k) for k, (j, i) in enumerate(ends)
    ]


@pytest.mark.parametrize("kind", TIMES)
def test_small_graphs_by_listing_the_circuits(kind, each_kernel):
    rng, several = random.Random(kind), 0
    for _ in range(40):
        n = rng.randint(3, 9)
        ends = [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(n, n + 6))]
        arcs = drawn(rng, ends, TIMES[kind], rng.choice([1, 3, 2**31, 2**59]))
        graph, found = nx.MultiDiGraph(ends), solved(n, arcs)
        circuits = [
            (Fraction(sum(a[2] for a in c), sum(a[3] for a in c)), c) for c in circuits_of(arcs)
        ]
        best = [te.EPS] * n
        for ratio, circuit in circuits:
            for i in {circuit[0][0], *nx.descendants(graph, circuit[0][0])}:
                best[i] = max(best[i], ratio)
        assert found.of_nodes().T.rows() == [best]
        assert found.values == sorted({te.EPS, *best})
        for value in found.values[1:]:
            on_them = {a[4] for r, c in circuits if r == value == best[c[0][0]] for a in c}
            assert set(found.critical(value).arcs.tolist()) == on_them
        several += len(found.values) > 2
    assert several > 4


def shapes(rng, side):
    n = side * side
    ring = [(i, (i + 1) % n) for i in range(n)]
    yield ring + [(rng.randrange(n), rng.randrange(n)) for _ in range(4 * n)]
    yield ring + [(i, (i + rng.randint(-20, 30)) % n) for i in range(n)]
    yield [(j, i) for j in range(n) for i in (j - j % side + (j + 1) % side, (j + side) % n)]


@pytest.mark.parametrize("scale", [1, 2**40, 2**50, 10**25])
def test_larger_graphs_by_longest_paths(scale, each_kernel):
    rng = random.Random(scale)
    for ends in shapes(rng, 16):
        arcs = drawn(rng, ends, lambda rng: rng.randint(1, 1000) * scale + rng.randint(0, 1), 3)
        found = solved(256, arcs)
        [_, ratio] = found.values
        p, q = int(ratio.numerator), int(ratio.denominator)
        label = [0] * 256  # these settle only if no circuit has a greater ratio
        for _ in range(257):
            before = label[:]
            for j, i, time, tokens, _ in arcs:
                label[i] = max(label[i], label[j] + q * time - p * tokens)
            if label == before:
                break
        assert label == before
        critical = [arcs[k] for k in found.critical(ratio).arcs]
        assert critical
        assert all(label[i] == label[j] + q * t - p * m for j, i, t, m, _ in critical)


@pytest.mark.parametrize("bits", range(52, 59))
def test_sums_along_a_long_ring_do_not_overflow(bits, each_kernel):
    n, time = 300, 2**bits
    ring = [(i, (i + 1) % n, time - i % 2, 1) for i in range(n)]
    assert solved(n, ring).values[1:] == [time - Fraction(1, 2)]
    assert solved(n, [(j, i, 1, t) for j, i, t, _ in ring]).values[1] == Fraction(2, 2 * time - 1)


@pytest.mark.skipif(te.backend() != "native", reason="needs the compiled kernel")
def test_many_components_on_both_kernels_and_a_timeout_inside_the_compiled_one(monkeypatch):
    rng, n = random.Random(0), 3000
    ends = [(i, min(n - 1, max(0, i + rng.randint(-3, 6)))) for i in range(n) for _ in "ab"]
    arcs = drawn(rng, ends, lambda rng: rng.randint(-99, 99), 2)
    compiled, native = solved(n, arcs), dispatch.native
    monkeypatch.setattr(dispatch, "native", None)
    assert compiled.of_nodes() == solved(n, arcs).of_nodes()
    assert len(compiled.values) > 10
    ring = np.arange(400_000, dtype=np.int64)
    with pytest.raises(ZeroDivisionError):
        native.best_circuits(len(ring), ring, np.roll(ring, 1), ring, ring + 1, lambda *_: 1 // 0)


@pytest.mark.parametrize("bits", [20, 28, 31, 35])
def test_ratios_of_very_different_sizes_in_one_graph(bits, each_kernel):
    rng = random.Random(bits)
    for _ in range(25):
        arcs = [(0, 0, 0, 1), (0, 1, 0, 1)]
        for j, i in (1, 1), (1, 2), (2, 1), (2, 2), (1, 2):
            arcs.append((j, i, rng.getrandbits(bits), 1 + rng.getrandbits(rng.choice([2, bits]))))
        ratios = (Fraction(sum(a[2] for a in c), sum(a[3] for a in c)) for c in circuits_of(arcs))
        assert solved(3, arcs).values[-1] == max(ratios)


def test_howards_iteration_on_long_paths_with_many_components(monkeypatch):
    rng = random.Random(1)
    monkeypatch.setattr(dispatch, "native", None)
    for _ in range(20):
        ends = [(i, min(59, max(0, i + rng.randint(-2, 3)))) for i in range(60) for _ in "ab"]
        arcs, graph = drawn(rng, ends, lambda rng: rng.randint(-99, 99), 1), nx.MultiDiGraph(ends)
        best = [te.EPS] * 60
        for nodes in nx.strongly_connected_components(graph):
            own = solved(60, [a for a in arcs if a[0] in nodes and a[1] in nodes]).values[-1]
            for i in nodes | nx.descendants(graph, min(nodes)):
                best[i] = max(best[i], own)
        assert solved(60, arcs).of_nodes().T.rows() == [best]

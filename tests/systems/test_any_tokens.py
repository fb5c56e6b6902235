"""Graphs with any number of tokens, against the token game and against brute force."""

import pickle
import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from gmpy2 import mpq

import tropical_exact as te
from tropical_exact import EPS

from ..plants import circuits_of, play, play_at_random, random_plant, surely_known


def test_simulation_is_the_token_game():
    rng = random.Random(1)
    for seed in range(150):
        graph, steps = random_plant(rng, rng.randint(1, 7)), rng.choice([0, 1, 2, 12])
        run = graph.simulate(steps, seed=seed)
        drawn = run.holding_times
        game = play(graph, steps, lambda p, k, t=drawn: t[k - 1][p], lambda u, k, x=run: x[u][k])
        assert game == {name: run[name].tolist() for name in graph.transitions}
        for times in drawn:
            assert all(p.lower <= t <= p.upper for p, t in zip(graph.places, times, strict=False))


@pytest.mark.usefixtures("each_kernel")
@pytest.mark.parametrize("n", [4, 8, 40])
def test_observers_track_the_token_game(n):
    rng, reconstructed, at_once = random.Random(n), 0, 0
    for _ in range(400 // n):
        graph = random_plant(rng, n, uncertain=0.15)
        observer, times = graph.observer(), play_at_random(graph, 12, rng)
        assert observer.result.status == "converged"
        assert observer.reconstructed == graph.reconstructed()
        assert set(observer.reconstructed) >= surely_known(graph, graph.sensors)
        z = observer.run(graph.initial, [[times[s][k] for s in graph.sensors] for k in range(13)])
        for name in observer.reconstructed:
            assert [state[observer.labels.index(name)] for state in z[:13]] == times[name]
            G = te.Vector.unit(n, graph.transitions.index(name))
            assert observer.reconstruct(G, z[12]) == times[name][12]
            if name in graph.sensors:  # never from its own current reading
                assert observer.W[observer.labels.index(name), graph.sensors.index(name)] is EPS
        reconstructed += len(observer.reconstructed)
        at_once += len(z) == 13
    assert reconstructed > 30
    assert at_once > 3


def test_a_sensor_in_the_middle_of_a_path_without_tokens():
    line = te.EventGraph(
        ["a", "b", "c", "d"], [("a", "b", [1, 5]), ("b", "c", 2), ("c", "d", 3)], ["b"]
    )
    observer = line.observer()
    assert observer.equations() == ["c(k+1) = b(k+1) + 2", "d(k+1) = b(k+1) + 5"]
    assert not observer.optimal
    assert "may not be the" in str(observer)
    assert line.observer(["a", "b"]).optimal


def test_many_tokens():
    def ring(tokens):
        return te.EventGraph(["a", "b"], [("a", "b", 2, tokens), ("b", "a", [1, 5], 1)], ["a"])

    assert ring(200).observer().equations()[0] == "b(k+1) = a(k-199) + 2"
    huge = ring(10**18)
    assert huge.cycle_time() == (Fraction(3, 10**18 + 1), Fraction(7, 10**18 + 1))
    assert huge.reconstructed() == ("b",)
    assert huge.observer([]).unknown == ("a", "b")
    assert huge.estimate(huge.simulate(5, seed=0))["b"] == ([0, 2, 2, 2, 2, 2],) * 2
    with pytest.raises(te.LimitError, match="limit is 2,000,000"):
        huge.observer()
    with pytest.raises(te.ModelError, match=r"Place 1 \(a → b\) has 2 tokens"):
        ring(2).interval_system()


@pytest.mark.parametrize(
    ("places", "circuit"),
    [
        ([("a", "b", 1), ("b", "b", 0)], ("b",)),
        ([("d", "a", 1), ("c", "d", 1), ("b", "c", 1), ("d", "b", 1)], ("b", "c", "d")),
    ],
)
def test_a_deadlock_is_named(places, circuit):
    with pytest.raises(te.DeadlockError, match=" → ".join(circuit + circuit[:1])) as caught:
        te.EventGraph(["a", "b", "c", "d"], places)
    assert pickle.loads(pickle.dumps(caught.value)).circuit == circuit


@pytest.mark.parametrize("scale", [1, 2**53, 2**58, 10**30, Fraction(1, 3**50)])
def test_cycle_times_and_bottlenecks_by_listing_the_circuits(scale):
    rng, cyclic = random.Random(2), 0
    for _ in range(120):
        graph = random_plant(rng, rng.randint(1, 7), 0.3, scale, (0, 0, 1, 1, 2, 3, 10**18))
        analysis, reach = graph.analyze(), graph.to_networkx()
        assert graph.cycle_time() == (analysis.best.cycle_time, analysis.worst.cycle_time)
        for regime, side in (analysis.best, "lower"), (analysis.worst, "upper"):
            places = enumerate(graph.places)
            arcs = [(p.source, p.target, getattr(p, side), p.tokens, k) for k, p in places]
            ratio = {
                tuple(c): mpq(sum(arc[2] for arc in c)) / sum(arc[3] for arc in c)
                for c in circuits_of(arcs)
            }
            assert regime.cycle_time == max(ratio.values(), default=EPS)
            assert regime.cycle_times == [
                max((r for c, r in ratio.items() if nx.has_path(reach, c[0][0], t)), default=EPS)
                for t in graph.transitions
            ]
            critical = [c for c, r in ratio.items() if r == regime.cycle_time]
            assert set(regime.circuits) == {tuple(arc[0] for arc in c) for c in critical}
            assert set(regime.places) == {arc[4] for c in critical for arc in c}
            cyclic += bool(ratio)
    assert cyclic > 150


@pytest.mark.parametrize("shape", ["random", "line", "chords"])
def test_large_cycle_times_against_bellman_ford(shape):
    """At the right ratio no circuit gains, and the bottleneck breaks even."""
    rng, n = random.Random(3), 400
    arcs = [(i, (i + 1) % n, rng.randint(1, 50), rng.randint(1, 3)) for i in range(n)]
    for i in list(range(n)) * 2:
        j = {"random": rng.randrange(n), "line": i, "chords": (i + rng.randint(-4, 4)) % n}[shape]
        arcs.append((i, j, rng.randint(1, 10_000), rng.randint(1, 30)))
    graph = te.EventGraph(map(str, range(n)), [(str(i), str(j), t, m) for i, j, t, m in arcs])
    regime = graph.analyze().worst
    losses = nx.MultiDiGraph()
    losses.add_weighted_edges_from((i, j, m * regime.cycle_time - t) for i, j, t, m in arcs)
    assert not nx.negative_edge_cycle(losses)
    ring = list(map(int, regime.circuits[0]))
    assert nx.path_weight(losses, ring + ring[:1], "weight") == 0
    assert set(regime.cycle_times) == {regime.cycle_time}


def test_throughput_and_too_many_bottlenecks():
    names = list("abcdef")
    regime = te.EventGraph(names, [(u, v, 4, 1) for u in names for v in names]).analyze().best
    assert (regime.throughput, len(regime.circuits)) == (Fraction(1, 4), 20)
    assert (regime.complete, regime.critical) == (False, tuple(names))
    assert te.EventGraph(["a"], [("a", "a", 0, 1)]).analyze().best.throughput is te.TOP
    assert te.EventGraph([], []).cycle_time() == (EPS, EPS)


def test_sensor_choice_against_every_subset():
    rng, sizes = random.Random(4), []
    for _ in range(250):
        graph = random_plant(rng, rng.randint(2, 8), uncertain=0.15)
        names = graph.transitions
        targets = rng.sample(names, rng.randint(1, len(names)))
        among = rng.choice([names, [name for name in names if rng.random() < 0.7]])
        enough = [
            set(chosen)
            for size in range(len(among) + 1)
            for chosen in combinations(among, size)
            if set(targets) <= {*chosen, *graph.reconstructed(chosen)}
        ]
        if not enough:
            with pytest.raises(te.ArgumentError, match="a sensor is needed on"):
                graph.sensors_for(targets, among)
            continue
        found = graph.sensors_for(targets, among)
        assert set(found) in enough
        assert len(found) == len(enough[0])
        assert not set(targets) & set(graph.observer(found).unknown)
        sizes.append(len(found))
    assert {0, 1, 2, 3} <= set(sizes)
    assert len(sizes) < 240

import random
from fractions import Fraction
from itertools import product

import pytest

import tropical_exact as te
from tropical_exact import EPS, TOP

from ..plants import play, play_at_random, random_plant

PLANT = te.example("flow_shop")


@pytest.mark.parametrize("scale", [1, 2**44, 10**30, Fraction(10**25, 3**50)])
@pytest.mark.parametrize("gaps", [0, 0.3])
def test_the_true_times_lie_within_the_bounds(scale, gaps):
    rng, narrow = random.Random(5), 0
    for _ in range(80):
        graph = random_plant(rng, rng.randint(1, 7), 0.3, scale)
        if rng.random() < 0.2:
            initial = [rng.choice([EPS, 0]) for _ in graph.transitions]
            graph = te.EventGraph(graph.transitions, graph.places, graph.sensors, initial=initial)
        times = play_at_random(graph, steps := rng.choice([0, 1, 5, 25]), rng)
        log = [
            [None if rng.random() < gaps else times[s][k] for s in graph.sensors]
            for k in range(steps + 1)
        ]
        found = graph.estimate(log)
        for name, truth in times.items():
            lower, upper = found[name]
            assert lower <= truth <= upper
            narrow += sum(EPS < a < b < TOP for a, b in zip(lower, upper, strict=True))
        assert gaps or {*graph.sensors, *graph.reconstructed()} <= set(found.exact)
    assert narrow > 200


def test_the_bounds_are_nearly_the_extremes_over_all_runs():
    """With whole data the extremes are met at whole holding times, which can all be tried."""
    rng, cells, sharp = random.Random(6), 0, 0
    for _ in range(20):
        names = list("abcd")
        places = [(names[i - 1], names[i], rng.randint(0, 4), int(i == 0)) for i in range(4)]
        places += [(*rng.sample(names, 2), rng.randint(0, 6), rng.randint(1, 2)) for _ in "12"]
        for p in (loose := rng.sample(range(6), 2)):
            u, v, time, tokens = places[p]
            places[p] = u, v, [time, time + 2], tokens
        graph = te.EventGraph(names, places, [sensor := rng.choice(names)])
        runs = []
        for extra in product(range(3), repeat=6):
            more = dict(zip(product(loose, (1, 2, 3)), extra, strict=True))
            holding = lambda p, k, g=graph, e=more: g.places[p].lower + e.get((p, k), 0)  # noqa: E731
            runs.append(play(graph, 3, holding, None))
        log = rng.choice(runs)[sensor]
        found = graph.estimate({sensor: log})
        for name, k in product(names, (1, 2, 3)):
            possible = [run[name][k] for run in runs if run[sensor] == log]
            lower, upper = (bound[k] for bound in found[name])
            assert lower <= min(possible) <= max(possible) <= upper
            cells += 1
            sharp += (lower, upper) == (min(possible), max(possible))
    assert sharp >= 0.97 * cells


def test_a_later_reading_reveals_an_input():
    line = te.EventGraph(["in", "out"], [("in", "out", 3, 1)], ["out"])
    assert line.estimate([[0], [3], [9], [20]])["in"] == ([0, 6, 17, EPS], [0, 6, 17, TOP])


def test_a_wrong_reading_is_named():
    rng, caught = random.Random(7), 0
    for _ in range(150):
        graph = random_plant(rng, rng.randint(2, 6), 0.3)
        times = play_at_random(graph, 10, rng)
        log = {name: times[name] for name in graph.transitions}
        name, k = rng.choice(graph.transitions), rng.randint(0, 10)
        if name not in graph.inputs:
            log[name][k] += rng.choice([-4, 4])
            for later in log.values():
                later[9:] = [t + 100 * (j > k) for j, t in enumerate(later[9:], 9)]
            with pytest.raises(te.ContradictionError, match=f"event {k}, sensor {name}:") as error:
                graph.estimate(log)
            assert (error.value.event, error.value.sensor) == (k, name)
            caught += 1
    assert caught > 100


def test_a_fault_that_only_the_backward_rules_see():
    """Each reading fits its forward bounds, but b and c cannot be 2 apart; later, worse comes."""
    places = [("a", "a", [1, 9], 1), ("a", "b", 1, 0), ("a", "c", 1, 0)]
    graph = te.EventGraph(["a", "b", "c"], places, ["b", "c"])
    for tail in [], [[9, 9], [999, 999]]:
        with pytest.raises(
            te.ContradictionError, match=r"event 2, sensor c: it reads 8, .* give 6"
        ):
            graph.estimate([[0, 0], [3, 3], [6, 8], *tail])


def test_the_forms_of_a_log(tmp_path):
    run = PLANT.simulate(30, seed=1, x0={"x2": 5})
    path = tmp_path / "log.csv"
    path.write_text(
        "\n".join(["x3,x6,x8", *(",".join(map(str, y)) for y in run.outputs)]), encoding="utf-8"
    )
    for log in run.outputs, te.Matrix(run.outputs), {s: run[s] for s in PLANT.sensors}, path:
        assert PLANT.estimate(log, x0=run[0]) == PLANT.estimate(run)
    assert PLANT.estimate(run).exact == ("x1", "x3", "x4", "x6", "x7", "x8", "x9")


@pytest.mark.parametrize(
    ("log", "message"),
    [
        ([], "no event"),
        (7, "must be a list"),
        ([[0, 0]], "Row 0 of the log has 2 times, but the model has 3 sensors"),
        ([[0, 0, 0], [0.1, 0, 0]], "event 1 of x3: the float"),
        ([[0, 0, TOP]], "None for a gap"),
        ({"x3": [0], "x6": [0, 1]}, "2 times for 'x6'"),
        ({"x33": [0]}, "Did you mean 'x3'"),
        ([[5, 5, 5]], "Event 0 is the initial state"),
    ],
)
def test_bad_logs(log, message):
    with pytest.raises(te.TropicalError, match=message):
        PLANT.estimate(log)

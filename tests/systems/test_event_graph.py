import dataclasses
import random

import pytest

import tropical_exact as te
from tropical_exact import EPS
from tropical_exact.examples import printed

pytestmark = pytest.mark.usefixtures("each_kernel")


def random_graph(rng, n):
    """With inputs, self-loops, parallel places and rational times."""
    names = [f"t{i}" for i in range(n)]
    places = []
    for _ in range(rng.randint(n, 2 * n)):
        time = te.scalar(f"{rng.randint(0, 12)}/2")
        interval = [time, time + rng.randint(1, 3)] if rng.random() < 0.2 else time
        places.append((rng.choice(names), rng.choice(names), interval, 1))
    return te.EventGraph(names, places, rng.sample(names, n // 2))


def known_by_propagation(graph):
    """The largest set whose members have fixed places, from the set or from sensors."""
    system, names = graph.interval_system(), graph.transitions
    known = set(names) - set(graph.inputs) - {names[i] for i, _ in system.uncertain}
    while (
        lost := {p.target for p in graph.places if p.source not in {*known, *graph.sensors}} & known
    ):
        known -= lost
    return known


@pytest.mark.parametrize("n", [3, 8, 70])
def test_observers_of_random_graphs_track_their_simulation(n):
    rng, reconstructed = random.Random(n), 0
    for seed in range(200 // n):
        graph = random_graph(rng, n)
        observer, run = graph.observer(), graph.simulate(6, seed=seed)
        assert observer.optimal
        assert set(observer.reconstructed) == known_by_propagation(graph)
        z = observer.run(run[0], run.outputs[:-1])
        for name in observer.reconstructed:
            assert [state[observer.labels.index(name)] for state in z] == run[name]
            G = te.Vector.unit(n, graph.transitions.index(name))
            assert observer.reconstruct(G, z[-1]) == run[name][-1]
        reconstructed += len(observer.reconstructed)
    assert reconstructed > 20


def test_the_flow_shop_gives_the_papers_matrices():
    plant = te.example("flow_shop")
    assert plant.matrices() == (printed.A, printed.C, printed.E)
    observer = plant.observer()
    assert (observer.F, observer.U, observer.V) == (printed.F, printed.U, printed.V)
    assert (observer.measured, observer.unknown) == (("x3", "x6", "x8"), ("x2", "x5"))
    assert observer.equations()[2] == "x7(k+1) = max(x4(k) + 4, x9(k) + 3)"


def test_changing_a_sensor_or_a_time_changes_the_answer():
    plant = te.example("flow_shop")
    assert plant.observer(["x3", "x6"]).reconstructed == ()
    assert plant.observer(["x2", "x5"]).reconstructed == ("x1", "x3", "x4", "x6", "x7", "x8", "x9")
    places = [
        te.Place("x4", "x7", "9/2", 1) if p.source + p.target == "x4x7" else p for p in plant.places
    ]
    slower = dataclasses.replace(plant, places=places).observer()
    assert slower.equations()[2] == "x7(k+1) = max(x4(k) + 9/2, x9(k) + 3)"


def test_an_input_is_known_only_through_a_sensor():
    line = te.EventGraph(["in", "a", "b"], [("in", "a", 2, 1), ("in", "b", [1, 2], 1)])
    assert line.observer().unknown == ("in", "a", "b")
    assert line.observer().F.nrows == 0
    assert line.observer(["in"]).equations() == ["a(k+1) = in(k) + 2"]


def test_simulation_is_seeded_and_obeys_the_places():
    plant = te.example("flow_shop")
    run = plant.simulate(60, seed=3)
    assert run == plant.simulate(60, seed=3) != plant.simulate(60, seed=4)
    unseeded = plant.simulate(5)
    assert plant.simulate(5, seed=unseeded.seed) == unseeded
    times = {name: run[name] for name in plant.transitions}
    for p, place in enumerate(plant.places):
        assert {step[p] for step in run.holding_times} == set(range(place.lower, place.upper + 1))
    for k, drawn in enumerate(run.holding_times):
        for name in plant.transitions:
            arrivals = zip(plant.places, drawn, strict=True)
            assert times[name][k + 1] == max(
                times[p.source][k] + t for p, t in arrivals if p.target == name
            )


def test_interval_systems_with_none_or_all_entries_uncertain():
    fixed = te.Matrix([[1, EPS], [2, 3]])
    assert te.IntervalSystem(fixed, fixed).extended() == (fixed, te.Matrix.identity(2))
    system = te.IntervalSystem([[EPS]], [["1/2"]])
    A, E = system.extended()
    assert (A, E) == ([[EPS, EPS, "1/2"]] * 3, [[0, EPS, EPS], [EPS, 0, 0]])
    assert system.extended_state([7]) == [7, 7, 7]
    run = te.IntervalSystem(fixed, 2 * fixed).simulate(20, seed=0)
    assert all(fixed @ run[k] <= run[k + 1] <= 2 * fixed @ run[k] for k in range(20))


def test_made_up_names_never_clash_with_the_users():
    graph = te.EventGraph(["z2", "b", "z2->b.lo"], [("z2", "z2", 1, 1), ("z2", "b", [1, 2], 1)])
    observer = graph.observer()
    assert observer.states[3:] == ("z2->b.lo'", "z2->b.hi")
    assert observer.labels == ("z2", "z2'")


def test_an_event_past_the_end_of_a_run():
    with pytest.raises(te.OutOfRangeError, match="no event 9: the run ends with event 3"):
        te.example("assembly").simulate(3, seed=0)[9]

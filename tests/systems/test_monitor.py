"""`Monitor`, against true runs, against `estimate`, and against faults that are planted."""

import datetime
import pickle
import random
from fractions import Fraction
from itertools import pairwise

import pytest

import tropical_exact as te
from tropical_exact import EPS, TOP
from tropical_exact.systems import tracking, window

from ..plants import play, play_at_random, random_plant
from .possible_runs import PossibleRuns, whole_plant
from .test_loose_logs import alarm, even_run, some_log

SHOP, CELL = te.example("flow_shop"), te.example("assembly")


@pytest.fixture
def _small_window(monkeypatch):
    monkeypatch.setattr(window, "_MOST_TIMES", 1)


def holds(bounds, truth, k):
    return all(
        lower <= [times[j] for times in truth.values()] <= upper
        for j, (lower, upper) in enumerate(bounds, k)
    )


@pytest.mark.usefixtures("_small_window")
@pytest.mark.parametrize("scale", [1, 2**51, Fraction(10**25, 3**200)])
def test_the_bounds_hold_the_run_as_the_window_slides(scale):
    rng = random.Random(1)
    for _ in range(12):
        graph = random_plant(rng, rng.randint(1, 6), 0.3, scale)
        skipped, shift = rng.choice([0, 3]), rng.choice([0, 10**18])
        times = play_at_random(graph, 75, rng)
        truth = {v: [t + shift * bool(skipped) for t in x[skipped:]] for v, x in times.items()}
        margin = rng.choice([0, te.scalar("1/7")]) * scale
        monitor, k = graph.monitor("unknown" if skipped else None, tolerance=margin), 0
        while k < 70:
            read = {s: truth[s][k] + rng.choice([-1, 0, 1]) * margin for s in graph.sensors}
            assert holds(monitor.update(read, k), truth, k)
            k += rng.choice([1] * 20 + [2, 30])


@pytest.mark.parametrize("known", [True, False])
def test_the_bounds_are_those_of_the_log_so_far(known):
    rng, start = random.Random(2), None if known else "unknown"
    for _ in range(40):
        graph = whole_plant(rng)
        _, log = some_log(graph, rng, known, 1)
        monitor = graph.monitor(start, tolerance=1)
        for k, row in enumerate(zip(*log.values(), strict=True)):
            found = graph.estimate({s: [*log[s][: k + 1], None] for s in log}, start, tolerance=1)
            assert monitor.update(row) == (found[k], found[k + 1])


def test_sensors_that_are_at_different_events():
    rng = random.Random(3)
    for _ in range(40):
        graph = whole_plant(rng)
        truth = even_run(graph, 13, rng)
        turns, counts = [*graph.sensors] * 12, dict.fromkeys(graph.sensors, 0)
        rng.shuffle(turns)
        monitor = graph.monitor(tolerance=1)
        for s in turns:
            counts[s] += 1
            assert holds(monitor.record(s, truth[s][counts[s]]), truth, counts[s])
        found = graph.estimate({s: [*truth[s][:13], None] for s in counts}, tolerance=1)
        assert monitor.bounds == (found[12], found[13])


def test_offsets():
    run = CELL.simulate(20, seed=1)
    for offsets in {"mill": 2}, {"pack": -2}:
        monitor = CELL.monitor("unknown", offsets=offsets)
        for k in range(5, 15):
            monitor.record("pack", run["pack"][k])
            now, _ = monitor.record("mill", run["mill"][k + 2])
            assert monitor.event == k - 2
            assert now[0] <= run[k + 2] <= now[1]
    with pytest.raises(te.ArgumentError, match="negative"):
        CELL.monitor(offsets={"pack": -2}).record("mill", 8)


def fits_without(graph, place, log):
    """Tell whether some run gives the log if one place may take any time."""
    free = te.Place(place.source, place.target, [-300, 300], place.tokens)
    loose = te.EventGraph(graph.transitions, [free if p == place else p for p in graph.places])
    return PossibleRuns(loose, log, 0, list(graph.initial)).greatest() is not None


def test_a_place_that_overruns_is_among_those_named():
    rng, caught, cleared = random.Random(4), 0, 0
    for _ in range(150):
        graph = whole_plant(rng)
        slow, when, extra = (
            rng.randrange(len(graph.places)),
            rng.randint(3, 6),
            rng.choice([30, -30]),
        )

        def holding(p, k, g=graph, fault=(slow, when), extra=extra):
            return g.places[p].lower + extra * ((p, k) == fault)

        truth, monitor = play(graph, 12, holding, lambda name, k: 10 * k), graph.monitor()
        alarms = []
        for k in range(12):
            log = {s: truth[s][: k + 1] for s in graph.sensors}
            try:
                monitor.update({s: log[s][k] for s in log})
            except te.ContradictionError as error:
                alarms.append(error)
            if not alarms or (len(alarms) == 1 and alarms[0].event == k):
                impossible = PossibleRuns(graph, log, 0, list(graph.initial)).greatest() is None
                assert impossible == bool(alarms)
        if alarms:
            assert len(alarms) == 1
            assert graph.places[slow] in alarms[0].places
            seen = {s: truth[s][: alarms[0].event + 1] for s in graph.sensors}
            seen = {  # within an event, the readings after the one at fault play no part
                s: times if s == alarms[0].sensor else [*times[:-1], None]
                for s, times in seen.items()
            }
            assert all(fits_without(graph, place, seen) for place in alarms[0].places)
            assert holds(monitor.bounds, truth, 11)
            caught, cleared = caught + 1, cleared + len({*graph.places} - {*alarms[0].places})
    assert caught > 50
    assert cleared > caught


def test_it_carries_on_after_wrong_readings():
    run, monitor, alarms = SHOP.simulate(61, seed=5), SHOP.monitor(), []
    truth = {v: run[v] for v in run.names}
    for k in range(60):
        slip = {20: [50, 0, 0], 40: [0, -50, -60]}.get(k, [0, 0, 0])
        try:
            monitor.update([y + d for y, d in zip(run.outputs[k], slip, strict=True)])
        except te.ContradictionError as error:
            alarms += [(e.event, e.sensor, e.lateness > 0) for e in (error, *error.others)]
        assert holds(monitor.bounds, truth, k)
    assert alarms == [(20, "x3", True), (40, "x6", False), (40, "x8", False)]
    assert EPS < min(monitor.bounds[1][0]) <= max(monitor.bounds[1][1]) < TOP


def test_what_an_alarm_says():
    monitor, start = CELL.monitor(unit="s"), datetime.datetime(2026, 3, 2, 8)
    for mill, pack in (8.5, 11.5), (11.5, 14.5), (7.5, 18), (19, 22):
        monitor.update(
            {"mill": start + datetime.timedelta(0, mill), "pack": f"2026-03-02 08:00:{pack}"}
        )
    with pytest.raises(te.ContradictionError) as error:
        monitor.update({"mill": "2026-03-02 08:00:30"})
    assert str(error.value).startswith(
        "The log contradicts the model at event 4, sensor mill: it reads 2026-03-02 08:00:30.0, "
        "but the model and the earlier readings give "
        "[2026-03-02 08:00:20.0, 2026-03-02 08:00:25.0]. "
        "It is late by 5 s. Unless the reading is wrong, that can be explained by a longer time in "
        "load → mill or pack → load"
    )
    assert pickle.loads(pickle.dumps(error.value)).places == error.value.places


def test_the_first_readings_are_the_initial_state_or_the_first_firing():
    run = SHOP.simulate(3, seed=1)
    for first in 0, 1:
        monitor = SHOP.monitor()
        assert monitor.event is None
        assert [monitor.update(y) and monitor.event for y in run.outputs[first:]][-1] == 3
    monitor = SHOP.monitor()
    with pytest.raises(te.ContradictionError, match=r"Event 0 is the initial.*--unknown-start"):
        monitor.update([100, 100, 100])
    monitor.update([105, 105, 105])
    with pytest.raises(te.ContradictionError, match="--unknown-start"):
        SHOP.monitor().update([100, 100, 100], event=1)


def test_memory_does_not_grow():
    machine, sizes = te.EventGraph(["a"], [("a", "a", [1, 2], 1)], ["a"]), []
    monitor = machine.monitor()
    for k in range(5000):
        monitor.update([2 * k])
        sizes += [len(pickle.dumps(monitor))] * (k in (400, 4999))
    assert sizes[1] <= sizes[0] + 8
    assert pickle.loads(pickle.dumps(monitor)).update([None]) == (
        ([9999], [10000]),
        ([10000], [10002]),
    )


@pytest.mark.usefixtures("_small_window")
def test_memory_does_not_grow_with_alarms():
    monitor, sizes, alarms = te.EventGraph(["a"], [("a", "a", [1, 2], 1)], ["a"]).monitor(), [], 0
    for k in range(1000):
        try:
            monitor.update([2 * k + k // 5])
        except te.ContradictionError:
            alarms += 1
        sizes += [len(pickle.dumps(monitor))] * (k in (399, 999))
    assert alarms > 90
    assert sizes[1] <= sizes[0] + 8


def test_after_an_alarm_the_time_lies_between_the_model_and_the_reading():
    for reading, lower, upper in (9, 3, 9), (1, 1, 4):
        monitor = te.EventGraph(["a"], [("a", "a", [1, 2], 1)], ["a"]).monitor()
        monitor.update([2], event=1)
        with pytest.raises(te.ContradictionError):
            monitor.update([reading])
        assert monitor.bounds == (([lower], [upper]), ([lower + 1], [upper + 2]))


@pytest.mark.usefixtures("_small_window")
def test_tokens_from_before_the_window_are_not_taken_for_the_initial_ones():
    graph = te.EventGraph(["a", "b"], [("a", "a", 1, 1), ("a", "b", 0, 100)], ["a"])
    monitor = graph.monitor()
    for k in range(400):
        lower, upper = monitor.update([k])[0]
        assert lower[1] <= max(k - 100, 0) <= upper[1]


@pytest.mark.usefixtures("_small_window")
def test_a_sensor_that_falls_out_of_the_window():
    line = te.EventGraph(["a", "b"], [("a", "b", 1, 0)])
    monitor = line.monitor()
    for k in range(100):
        monitor.record("a", k)
    with pytest.warns(te.ModelWarning, match="b has fallen too many events behind") as caught:
        assert monitor.record("b", -99)[0] == ([EPS, EPS], [TOP, TOP])
    assert caught[0].filename == __file__


def test_a_vast_gap_is_forgotten(monkeypatch):
    monkeypatch.setattr(tracking, "_LONGEST_GAP", 5000)
    monitor = te.EventGraph(["a"], [("a", "a", 2, 1)]).monitor()
    assert monitor.update({}, 5000)[0] == ([10_000], [10_000])
    assert monitor.update({}, 10**17)[0] == ([EPS], [TOP])
    assert monitor.update({"a": 5})[1] == ([7], [7])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2],), "2 times, but the model has 1 sensor"),
        ((7,), "must be a list or a dictionary"),
        (({"mil": 8},), "Did you mean 'mill'"),
        (([0.1],), "event 2 of mill: the float"),
        (([float("nan")],), "NaN is no time. Write None"),
        ((["08:00"],), "this is a time of day, but the log's first time is a number"),
        (([8], 1), "Event 1 comes after event 1"),
    ],
)
def test_bad_readings_lose_nothing(arguments, message):
    monitor = CELL.monitor()
    before = monitor.update([8], event=1)
    with pytest.raises(te.TropicalError, match=message):
        monitor.update(*arguments)
    assert (monitor.event, monitor.bounds) == (1, before)
    assert monitor.update([9])[0][0][1] == 9


def test_the_event_in_its_repr_and_in_its_errors():
    monitor = CELL.monitor()
    assert repr(monitor) == "<Monitor of 5 transitions, before its first event>"
    with pytest.raises(te.ScalarError, match="event 0 of mill"):
        monitor.update(["soon"])
    for k in 1, 2:
        with pytest.raises(te.ScalarError, match=f"event {k} of mill"):
            monitor.record("mill", "soon")
        monitor.record("mill", None)
    assert repr(monitor) == "<Monitor of 5 transitions, at event 2>"


def test_an_update_follows_the_sensor_that_is_furthest_on():
    monitor = CELL.monitor()
    for sensor in "mill", "mill", "mill", "pack":
        monitor.record(sensor, None)
    monitor.update({})
    assert monitor.event == 4


def test_an_alarm_at_the_initial_state_drops_it():
    monitor = te.EventGraph(["a", "b"], [("a", "a", 1, 1), ("a", "b", 1, 0)]).monitor()
    error = alarm(monitor.update, {"a": "2.5"})
    assert (error.event, error.lateness) == (0, Fraction(5, 2))
    assert "reads 2.5, but the model and the earlier readings give 0. It is late by 2.5." in str(
        error
    )
    assert monitor.update({"a": 9})[0] == ([9, 10], [9, 10])
    assert monitor.bounds[1] == ([10, 11], [10, 11])


def test_a_sensor_without_a_tolerance_is_read_exactly():
    graph = te.EventGraph(["a", "b"], [("a", "b", [1, 9], 0)], ["a", "b"])
    monitor = graph.monitor("unknown", tolerance={"a": 2})
    assert monitor.update({"a": 10, "b": 15})[0] == ([8, 15], [12, 15])


@pytest.mark.parametrize("known", [True, False])
def test_a_refused_reading_leaves_no_trace_on_earlier_events(known):
    rng, refused = random.Random(5), 0
    for _ in range(400):
        graph = whole_plant(rng)
        truth, monitor = even_run(graph, 7, rng), graph.monitor(None if known else "unknown")
        monitor.update({})
        held = monitor._tracker.window
        for k in range(1, 7):
            if not held.enter(k, []):
                break
            before = [held.bounds(j).rows() for j in range(k + 1)]
            times = [truth[v][k] + rng.choice([-2, 0, 2]) for v in graph.transitions]
            readings = [(i, t, t) for i, t in enumerate(times) if rng.random() < 0.5]
            if not held.enter(k, readings):
                assert [held.bounds(j).rows() for j in range(k + 1)] == before
                refused += 1
    assert refused > 400


def test_parallel_places_are_named_once_in_an_alarm():
    graph = te.EventGraph(["a", "b"], [("a", "b", 1, 0), ("a", "b", 2, 0)])
    error = alarm(graph.monitor("unknown").update, {"a": 0, "b": 9})
    assert str(error).endswith("a longer time in a → b.")
    assert set(error.places) == set(graph.places)


def test_a_lateness_has_a_unit_if_the_model_or_the_log_has_one():
    for unit, times, late in (
        (None, [1, 9], "7."),
        ("h", [1, 9], "7 h."),
        (None, ["1s", "9s"], "7 s."),
    ):
        monitor = te.EventGraph(["a"], [("a", "a", 1, 1)], ["a"], unit=unit).monitor()
        monitor.update(times[:1])
        assert f"It is late by {late}" in str(alarm(monitor.update, times[1:]))


def test_a_firing_that_cannot_happen_is_not_late_by_an_amount():
    monitor = te.EventGraph(["a"], [("a", "a", 1, 1)], ["a"], initial=[EPS]).monitor()
    assert "It is" not in str(alarm(monitor.update, [5], 1))


def test_the_causes_that_go_with_the_lateness_come_first():
    graph = te.EventGraph(["a", "b", "c"], [("a", "b", 1, 0), ("a", "c", 1, 0)])
    for time, causes in [
        (9, "a longer time in a → c, or by a shorter time in a → b."),
        (1, "a shorter time in a → c, or by a longer time in a → b."),
    ]:
        assert str(alarm(graph.monitor("unknown").update, {"b": 5, "c": time})).endswith(causes)


def test_in_a_large_plant_the_places_upstream_are_the_suspects(monkeypatch):
    monkeypatch.setattr(tracking, "MOST_SUSPECTS", 3)
    names = [f"t{i}" for i in range(12)]
    line = te.EventGraph(names, [(a, b, 1, 0) for a, b in pairwise(names)])
    error = alarm(line.monitor("unknown").update, {"t0": 0, "t11": 20})
    assert error.places == line.places[:-4:-1]


def test_a_wrong_time_of_day_does_not_move_the_next_to_another_day():
    monitor = te.EventGraph(["a"], [("a", "a", 1, 1)], ["a"], unit="h").monitor()
    for time in "23:00", "00:00":
        monitor.update([time])
    alarm(monitor.update, ["12:00"])
    assert monitor.update(["02:00"])[0] == ([26], [26])

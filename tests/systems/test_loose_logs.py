"""Logs with a tolerance or an unknown start, against the exact extremes over all runs."""

import os
import random
import re
from fractions import Fraction

import pytest

import tropical_exact as te
from tropical_exact import EPS, TOP
from tropical_exact.systems import propagation

from ..plants import play, play_at_random, random_plant
from .possible_runs import PossibleRuns, whole_plant

PLANTS = int(os.environ.get("PLANTS", "120"))  # raise it to measure the share
CELL = te.example("assembly")


def even_run(graph, steps, rng):
    def holding(p, k):
        return rng.randrange(graph.places[p].lower, graph.places[p].upper + 1, 2)

    return play(graph, steps, holding, lambda name, k: 10 * k + 2 * rng.randint(-4, 4))


def some_log(graph, rng, known, noise, gaps=0.15):
    """Return the true times, and their log. With an unknown start it begins in mid-run."""
    skipped = 0 if known else rng.randint(1, 6)
    truth = {v: x[skipped:] for v, x in even_run(graph, skipped + rng.randint(3, 6), rng).items()}
    log = {
        s: [None if rng.random() < gaps else t + rng.randint(-noise, noise) for t in truth[s]]
        for s in graph.sensors
    }
    return truth, log


@pytest.mark.parametrize(("tolerance", "share"), [(0, 0.98), (1, 0.97)])
@pytest.mark.parametrize("known", [True, False])
def test_the_bounds_are_nearly_always_the_extremes(known, tolerance, share):
    rng, cells, sharp, wide = random.Random(f"{known} {tolerance}"), 0, 0, 0
    for _ in range(PLANTS):
        graph = whole_plant(rng)
        truth, log = some_log(graph, rng, known, tolerance)
        found = graph.estimate(log, None if known else "unknown", tolerance=tolerance)
        assert all(found[v][0] <= times <= found[v][1] for v, times in truth.items())
        runs = PossibleRuns(graph, log, tolerance, list(graph.initial) if known else None)
        cells, sharp = cells + len(runs.cells), sharp + runs.sharpness(found)
        wide += sum(EPS < found[v][0][k] < found[v][1][k] < TOP for v, k in runs.cells)
    print(f"{sharp:,} of {cells:,} times have both bounds attained: {sharp / cells:.2%}")
    assert sharp >= share * cells
    assert wide > cells / 10


@pytest.mark.parametrize("known", [True, False])
def test_the_least_tolerance_is_the_least(known):
    """All data are even, so the least tolerance is whole, and the reference can try each."""
    rng, refused, start = random.Random(known), [], None if known else "unknown"
    for _ in range(150):
        graph = whole_plant(rng)
        _, log = some_log(graph, rng, known, 0)
        log = {s: [t and t + 2 * rng.choice([0, 0, 0, -1, 1, 9]) for t in log[s]] for s in log}
        x0 = list(graph.initial) if known else None
        least = next(t for t in range(99) if PossibleRuns(graph, log, t, x0).greatest() is not None)
        graph.estimate(log, start, tolerance=least)
        for tolerance in (0, least - Fraction(1, 1000)) if least else ():
            with pytest.raises(te.ContradictionError, match=rf"log is {least}\.$") as error:
                graph.estimate(log, start, tolerance=tolerance)
            assert error.value.tolerance == least
            refused.append(least)
    assert len(refused) > 100
    assert len(set(refused)) > 8


def test_the_first_reading_at_fault_is_named():
    rng, caught = random.Random(3), 0
    for _ in range(150):
        graph = whole_plant(rng)
        _, log = some_log(graph, rng, False, 4, gaps=0)
        try:
            graph.estimate(log, "unknown", tolerance=1)
        except te.ContradictionError as error:
            k, caught = error.event, caught + 1
            upto = [{s: log[s][:end] for s in log} for end in (max(k, 1), k + 1)]
            before, through = (PossibleRuns(graph, part, 1, None).greatest() for part in upto)
            assert through is None
            assert before is not None or k == 0
        else:
            assert PossibleRuns(graph, log, 1, None).greatest() is not None
    assert caught > 50


@pytest.mark.parametrize("scale", [1, 2**50, 10**30, Fraction(10**25, 3**200)])
def test_the_true_times_lie_within_the_bounds(scale):
    rng = random.Random(8)
    for _ in range(40):
        graph = random_plant(rng, rng.randint(1, 7), 0.3, scale)
        if rng.random() < 0.2:
            initial = [rng.choice([EPS, 0]) for _ in graph.transitions]
            graph = te.EventGraph(graph.transitions, graph.places, graph.sensors, initial=initial)
        skipped, shift = rng.choice([0, 1, 9]), rng.choice([0, 10**18]) * scale
        times = play_at_random(graph, skipped + rng.choice([0, 4, 20]), rng)
        truth = {v: [t + shift * bool(skipped) for t in x[skipped:]] for v, x in times.items()}
        margin = {s: te.scalar(rng.choice([0, "1/3", 2])) * scale for s in graph.sensors}
        log = {s: [t + rng.choice([-1, 0, 1]) * margin[s] for t in truth[s]] for s in margin}
        if log:
            found = graph.estimate(log, "unknown" if skipped else None, tolerance=margin)
            assert all(found[v][0] <= x <= found[v][1] for v, x in truth.items())


def test_the_kernels_agree(monkeypatch):
    rng = random.Random(4)
    cases = [(g := whole_plant(rng), some_log(g, rng, False, 1)[1]) for _ in range(60)]
    found = [graph.estimate(log, "unknown", tolerance=1) for graph, log in cases]
    monkeypatch.setattr("tropical_exact.kernels.dispatch.native", None)
    assert found == [graph.estimate(log, "unknown", tolerance=1) for graph, log in cases]


def test_on_a_connected_plant_the_readings_bound_every_time():
    rng = random.Random(5)
    for _ in range(60):
        graph = whole_plant(rng, connected=True)
        sensor, run = graph.sensors[0], even_run(graph, 45, rng)
        found = graph.estimate({sensor: run[sensor][5:]}, "unknown")
        assert all(EPS < min(found[k][0]) <= max(found[k][1]) < TOP for k in range(15, 41))


def test_a_reading_tells_on_events_far_from_it():
    """Only the two ends together show that the machine started at exactly 1/2."""
    machine = te.EventGraph(["a"], [("a", "a", 3, 1)])
    log = {"a": [0, *[None] * 4998, 3 * 4999 + 1]}
    assert machine.estimate(log, "unknown", tolerance="1/2").exact == ("a",)


def test_places_with_more_tokens_than_the_log_has_events():
    graph = te.EventGraph(["a", "b"], [("a", "b", 1, 10**18), ("a", "b", 2, 0), ("a", "a", 1, 1)])
    assert graph.estimate({"b": [50, 9]}, "unknown")["a"] == ([EPS, EPS], [6, 7])
    assert graph.estimate({"b": [0, 3]}, tolerance=1)["b"] == ([0, 3], [0, 3])


def test_a_log_that_fails_only_by_its_start_names_the_option():
    log = {"mill": [None, 19, 20, "26.5"], "pack": [None, 22, 26, 30]}
    with pytest.raises(
        te.ContradictionError, match=r'x0="unknown" \(--unknown-start\)\. '
    ) as error:
        CELL.estimate(log)
    assert (error.value.tolerance, error.value.lateness) == (14, Fraction(13, 2))
    log["pack"][2] = "26.1"
    with pytest.raises(te.ContradictionError, match=r"start\), a tolerance of 1/20 \(0.05\) would"):
        CELL.estimate(log)
    with pytest.raises(te.ContradictionError) as error:
        CELL.estimate({"pack": [None, 14, 15], "turn": [None, 7, 8]})
    assert "initial state" not in str(error.value)


@pytest.mark.parametrize("first", [1, 2, 3, 4, 500])
def test_a_log_that_starts_at_a_later_event(first, tmp_path):
    rows = "".join(f"{first + k},{time}\n" for k, time in enumerate([22, 26, 30]))
    (tmp_path / "log.csv").write_text(f"k,pack\n{rows}", encoding="utf-8")
    found = CELL.estimate(tmp_path / "log.csv", "unknown")
    from_zero = CELL.estimate({"pack": [22, 26, 30]}, "unknown")
    assert [found[first + k] for k in range(3)] == [from_zero[k] for k in range(3)]
    assert found["pack"][0] == [*[EPS] * first, 22, 26, 30]


@pytest.mark.parametrize(
    ("times", "unit"),
    [
        ([36_526, 36_527], "d"),  # 1 January 2000, as spreadsheets count
        ([36_525, 36_526], None),
        ([73_049, 73_050], "d"),
        ([73_050, 73_051], None),
        ([46_000, 46_399], "d"),
        ([46_000, 46_400], None),
        ([1_772_438_400_000, 1_772_438_403_000], "ms"),
    ],
)
def test_a_unit_is_suggested_for_times_that_look_like_dates(times, unit):
    machine = te.EventGraph(["a"], [("a", "a", 3, 1)])
    with pytest.raises(te.ContradictionError) as error:
        machine.estimate({"a": times}, "unknown")
    assert re.findall(r"put \[(\w+)\] after", str(error.value)) == [unit] * bool(unit)


def test_the_first_row_of_a_run_is_no_firing():
    run = CELL.simulate(9, seed=1)
    found = CELL.estimate(run, "unknown")
    assert found.first == 1
    assert all(found[v][0] <= run[v] <= found[v][1] for v in found.names)


def test_no_tolerance_explains_a_firing_that_cannot_happen():
    graph = te.EventGraph(["a"], [("a", "a", 1, 1)], initial=[EPS])
    with pytest.raises(te.ContradictionError, match="No tolerance would") as error:
        graph.estimate({"a": [None, 5]})
    assert error.value.tolerance is None


def test_a_tolerance_that_is_not_certain_is_given_as_a_bound(monkeypatch):
    monkeypatch.setattr(propagation, "SWEEPS", 1)
    with pytest.raises(te.ContradictionError, match=r"No tolerance below (\S+) ") as error:
        CELL.estimate({"pack": [2, 14, 30]})
    assert error.value.tolerance is None
    assert 0 < te.scalar(re.search(r"below (\S+)", str(error.value))[1]) <= Fraction(29, 2)


def test_the_forms_of_a_tolerance():
    log, cell = {"mill": [None, 9], "pack": [None, 11]}, CELL
    found = cell.estimate(log, tolerance={"mill": "1/2", "pack": 0.5})
    for tolerance in Fraction(1, 2), "500 ms", ["0.5", "1/120 min"]:
        assert cell.estimate(log, tolerance=tolerance) == found
    assert cell.estimate(log, tolerance="30 s", unit="min") == found
    assert cell.estimate(log, tolerance=[1])["mill"][0][1] == 8  # the model's one sensor


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tolerance": -1}, "finite and 0 or more, not -1"),
        ({"tolerance": TOP}, "finite"),
        ({"tolerance": 0.1}, "tolerance: the float"),
        ({"tolerance": {"mil": 1}}, "Did you mean 'mill'"),
        ({"tolerance": [1, 2, 3]}, "3 entries, but the model has 1 sensor"),
        ({"x0": "free"}, 'a state or "unknown"'),
        ({"unit": "m"}, "no unit of time"),
        ({"dates": "dm"}, "'dmy', 'mdy', 'ymd'"),
        ({"offsets": [1]}, "must map sensors"),
        ({"offsets": {"mill": 0.5}}, "whole number"),
        ({"offsets": {"mill": -1}}, "cannot be negative"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(te.TropicalError, match=message):
        CELL.estimate({"mill": [None, 9]}, **options)


def test_a_unit_that_the_model_denies():
    with pytest.raises(te.ArgumentError, match="states that its times are in s"):
        te.example("bottling").monitor(unit="min")


def alarm(call, *arguments):
    with pytest.raises(te.ContradictionError) as error:
        call(*arguments)
    return error.value


def message(graph, *arguments):
    return str(alarm(graph.estimate, *arguments))


def test_the_times_in_a_contradiction_are_spelt_as_in_the_log(tmp_path):
    thirds = te.EventGraph(["a"], [("a", "a", ["1/3", "2/3"], 1)])
    said = message(thirds, {"a": ["08:00:00", "08:00:01"]})
    assert "give [08:00:00.333333, 08:00:00.666667]." in said
    slow = te.EventGraph(["a"], [("a", "a", 90, 1)], unit="min")
    assert "give 2026-03-02 01:30." in message(slow, {"a": ["2026-03-02", "2026-03-03"]})
    (tmp_path / "log.csv").write_text("k,a [s]\n1,60\n", encoding="utf-8")
    assert "reads 60 s, but the model and the earlier readings give 5400 s." in message(
        slow, tmp_path / "log.csv"
    )


@pytest.mark.parametrize(("unit", "hour"), [("s", 3600), ("h", 1)])
def test_a_reading_half_a_day_off_may_be_on_another_day(unit, hour):
    machine = te.EventGraph(["a"], [("a", "a", hour, 1)], unit=unit)
    assert "different days" in message(machine, {"a": ["08:00", "21:00"]})
    assert "different days" not in message(machine, {"a": ["08:00", "20:59"]})


def test_only_a_first_row_of_zeros_is_taken_for_an_initial_state():
    graph = te.EventGraph(["a", "b"], [("a", "b", 2, 0)])
    assert "without its first row" in message(graph, {"a": [0, 5], "b": [0, 7]}, "unknown")
    for log in {"a": [0], "b": [0]}, {"a": [1, 5], "b": [1, 7]}, {"a": [0, 5], "b": [0, 8]}:
        assert "without its first row" not in message(graph, log, "unknown")


@pytest.mark.parametrize("start", [None, "unknown"])
def test_offsets_move_the_columns_of_a_log(start):
    graph, log = te.EventGraph(["a", "b"], []), {"a": [None, 1, 2, 3], "b": [None, 5, 6, None]}
    for a, b in (0, 1), (0, 3), (2, 0), (2, 4):
        moved = {"a": [None] * a + log["a"], "b": [None] * b + log["b"][:-1]}
        length = max(map(len, moved.values()))
        padded = {s: times + [None] * (length - len(times)) for s, times in moved.items()}
        found = graph.estimate(log, start, offsets={"a": a, "b": b})
        expected = graph.estimate(padded, start)
        assert (len(found), found.first) == (length, min(a, b) if start else 0)
        assert all(found[k] == expected[k] for k in range(found.first, length))


def test_an_offset_counts_towards_the_limit_on_events():
    with pytest.raises(te.LimitError, match="100,000,001 events of 2 "):
        CELL.estimate({"mill": [8], "pack": [11]}, "unknown", offsets={"mill": 10**8})

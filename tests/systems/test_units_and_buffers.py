"""Times with units in a model, and what is said of a way back through a buffer."""

import pickle
from datetime import timedelta

import numpy as np
import pytest

import tropical_exact as te

from ..instances import DATA

AB = ["a", "b"]


def ring(time, other=30, **options):
    return te.EventGraph(AB, [("a", "b", time), ("b", "a", other, 1)], **options)


def test_a_file_with_units_is_saved_as_one_without(tmp_path):
    graph = te.load(DATA / "units.toml")
    assert graph.cycle_time() == (150, 150)
    assert graph == ring(120, unit="s")
    graph.save(tmp_path / "saved.toml")
    text = (tmp_path / "saved.toml").read_text("utf-8")
    assert text.startswith("version = 2\n")
    assert "time = 120," in text


@pytest.mark.parametrize(
    "time",
    [
        "2 min",
        "2min",
        " 2 Minutes ",
        "1/30 h",
        "120000 ms",
        "0:02:00",
        ["2 min", 120],
        timedelta(minutes=2),
        np.timedelta64(2, "m"),
        np.array(["2 min", "120 s"]),
    ],
)
def test_spellings(time):
    assert ring(time, unit="s") == ring(120, unit="s")


def test_the_shortest_unit_is_the_default():
    assert ring(["1 min", "1.5 min"], "30 s") == ring([60, 90], 30, unit="s")
    assert ring("2 min", 0) == ring(2, 0, unit="min")
    assert ring("20 s", "1 h", unit="min") == ring("1/3", 60, unit="min")


def test_states_and_inputs(load):
    expected = ring(120, unit="s", initial=[60, 0])
    for initial in {"a": "1 min"}, ["1 min", 0], iter(["1 min", 0]):
        assert ring(120, unit="s", initial=initial) == expected
    text = (DATA / "units.toml").read_text("utf-8")
    assert load("toml", text + "initial = { a = 00:01:00 }") == expected
    table = "# initial,1 min,0\nfrom,to,time,tokens\na,b,2 min,0\nb,a,30 s,1"
    assert load("csv", table) == expected
    assert expected.simulate(1, x0={"b": "1 h"})[1] == [3630, 3750]
    line = te.EventGraph(AB, [("a", "b", "5 s")])
    for inputs in {"a": ["1 min"]}, [["1 min"]], {"a": np.array([1], "m8[m]")}:
        assert line.simulate(inputs=inputs)[1] == [60, 65]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ring("2 min"), r"Place 2 \(b → a\): time: this time has no unit, but others"),
        (lambda: ring(2, initial={"a": "1 min"}), "Place 1.*has no unit"),
        (lambda: ring("2 min", "3 s", initial=[0, 5]), "initial: this time has no unit"),
        (lambda: ring(["2 min", "90 s"], unit="s"), "Place 1.*reversed"),
        (lambda: ring("2 m", unit="s"), "Place 1.*'2 m'"),
        (lambda: ring("1 h 30 min", unit="s"), "Place 1.*1 h 30"),
        (lambda: ring(np.timedelta64(1, "M"), unit="s"), "Place 1.*no fixed length"),
        (lambda: ring(2).simulate(1, x0=["1 min", 0]), "the model states none"),
        (lambda: te.Place("a", "b", "2 min"), "Give EventGraph a tuple"),
    ],
)
def test_what_is_refused(call, cause):
    with pytest.raises(te.TropicalError, match=cause):
        call()


def test_a_bottleneck_through_a_buffer():
    found = te.load(DATA / "five_pallets.toml").analyze()
    line = "saw → mill → saw (the way back mill → saw is the full buffer from saw to mill)"
    assert found.worst.circuits == (("saw", "mill"),)
    for regime in found.worst, pickle.loads(pickle.dumps(found.worst)):
        assert str(regime).endswith(f"Bottleneck: {line}")
    assert eval(repr(found.worst), vars(te)) == found.worst


def test_only_a_buffer_that_holds_the_plant_back_is_named():
    def report(capacity, tokens):
        return str(te.EventGraph(AB, [("a", "b", 6, 0, capacity), ("b", "a", 0, tokens)]).analyze())

    assert report(3, 2).endswith("a → b → a")
    assert report(2, 3).endswith("b → a is the full buffer from a to b)")
    assert report(2, 2).endswith("b → a is also the full buffer from a to b)")


def test_a_deadlock_through_buffers():
    full = [("a", "b", 1, 2, 2), ("b", "c", 1, 1, 1), ("a", "c", 1, 0)]
    with pytest.raises(te.DeadlockError, match=r"buffer from b to c; .*full buffer from a to b"):
        te.EventGraph(["a", "b", "c"], full)
    with pytest.raises(te.DeadlockError) as caught:
        te.EventGraph(AB, [("a", "b", 1, 0, 5), ("b", "a", 1, 0)])
    assert "full" not in str(caught.value)


def test_a_path_and_an_alarm_through_a_buffer():
    graph = te.EventGraph(AB, [("a", "b", [1, 2], 0, 1)])
    with pytest.raises(te.ArgumentError, match=r"b → a \(.*full buffer from a to b\)"):
        graph.sensors_for("a", among=[])
    monitor = graph.monitor()
    monitor.update({"a": 0, "b": 1}, event=1)
    with pytest.raises(te.ContradictionError, match="way back through the buffer from a to b"):
        monitor.update({"a": 9})

"""The commands for real plants, and the values that they print."""

import csv
import json
import sys

import pytest

import tropical_exact as te
from tropical_exact.cli import commands
from tropical_exact.examples.catalogue import example_path

from ..library import test_values
from .test_cli import FLOW_SHOP, run

ASSEMBLY = str(example_path("assembly"))
CELL = te.example("assembly")


def answer(*arguments):
    return json.loads(run(*arguments, "--json").stdout)


def columns(text):
    titles, *rows = csv.reader(text.splitlines())
    return {title: te.Vector(row[c] for row in rows) for c, title in enumerate(titles)}


@pytest.mark.parametrize("name", commands.commands)
def test_each_command_has_json_and_an_example(name):
    text = run(name, "--help").stdout
    assert "--json" in text
    assert f"tropical-exact {name}" in text.partition("Example:")[2]


def test_analyze():
    found = answer("analyze", ASSEMBLY)
    assert found["cycle_time"] == {"best": "4", "worst": "9/2"}
    assert found["throughput"] == {"best": "1/4", "worst": "2/9"}
    assert found["bottlenecks"] == {"best": [["turn"]], "worst": [["load", "mill", "join", "pack"]]}
    assert (
        "Cycle time: 9/2 (= 4.5)\n  Throughput: 2/9 (≈ 0.222222)" in run("analyze", ASSEMBLY).stdout
    )


@pytest.mark.parametrize("model", [FLOW_SHOP, ASSEMBLY])
def test_the_log_of_simulate_feeds_estimate(tmp_path, model, monkeypatch):
    monkeypatch.setattr("tropical_exact.formats.logs.CHUNK", 7)
    graph, log, options = te.load(model), tmp_path / "log.csv", ("--steps", 30, "--seed", 4)
    truth = columns(run("simulate", model, *options, "--all").stdout)
    assert all(truth[name] == graph.simulate(30, seed=4)[name] for name in graph.transitions)
    run("simulate", model, *options, "-o", log)
    assert list(columns(log.read_text(encoding="utf-8"))) == ["k", *graph.sensors]
    assert all(truth[s] == t for s, t in answer("simulate", model, *options)["log"].items())
    table, found = columns(run("estimate", model, log).stdout), answer("estimate", model, log)
    assert set(found["exact"]) >= {*graph.sensors, *graph.reconstructed()}
    for name in graph.transitions:
        lower, upper = (table.get(f"{name}.{side}", table.get(name)) for side in ("lower", "upper"))
        assert lower <= truth[name] <= upper
        assert (lower, upper) == (found["lower"][name], found["upper"][name])


def test_awkward_names_pass_through_a_log(tmp_path):
    names, model, log = ["k", "=A1", "1", "a,b"], tmp_path / "odd.toml", tmp_path / "log.csv"
    te.EventGraph(names, [(name, name, [1, 3], 1) for name in names]).save(model)
    run("simulate", model, "--seed", 0, "-o", log)
    assert log.read_text(encoding="utf-8").startswith("k',k,'=A1,1,\"a,b\"\n")
    assert run("estimate", model, log).stdout == log.read_text(encoding="utf-8")


def test_sensors():
    assert answer("sensors", FLOW_SHOP, "--for", "x2,x5")["sensors"] == ["x2", "x5"]
    text = run("sensors", FLOW_SHOP, "--for", "x7", "--among", "x3,x6,x8,x9").stdout
    assert "Smallest set, of 3 sensors: x3, x6, x8" in text


def test_observer_with_current_readings_and_with_too_many_tokens(tmp_path):
    assert answer("observer", ASSEMBLY)["W"][2] == ["1"]
    assert "⊕ W y(k+1)" in run("observer", ASSEMBLY).stdout
    assert "W" not in answer("observer", FLOW_SHOP)
    te.EventGraph(["a"], [("a", "a", 1, 10**9)]).save(tmp_path / "many.csv")
    found = answer("observer", tmp_path / "many.csv")
    assert (found["status"], found["reconstructed"], found["F"]) == ("too large", ["a"], None)


def test_solve(tmp_path):
    (tmp_path / "F.csv").write_text("2;-inf\n", encoding="utf-8")
    assert answer("solve", tmp_path / "F.csv", "#([%0 0])")["rays"] == [["-2", "0"]]
    assert run("solve", tmp_path / "F.csv", "[. 0]", "--le").stdout.endswith("(-2, 0)\n(ε, 0)\n")


def test_plot_options(tmp_path, monkeypatch):
    run("simulate", ASSEMBLY, "-o", log := tmp_path / "log.csv")
    for number, arguments in enumerate(
        [
            ["analyze", ASSEMBLY],
            ["observer", ASSEMBLY, "--sensors", "join"],
            ["sensors", ASSEMBLY, "--for", "pack"],
            ["simulate", ASSEMBLY],
            ["estimate", ASSEMBLY, log],
            ["solve", "[0 . .]", "[. 1 2]"],
        ]
    ):
        assert run(*arguments, "--plot", picture := tmp_path / f"{number}.svg").exit_code == 0
        assert "<svg" in picture.read_text("utf-8")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "`plot` extra" in run("analyze", ASSEMBLY, "--plot", picture).stderr
    run("analyze", ASSEMBLY, "--plot", tmp_path / "cell.dot")
    assert (tmp_path / "cell.dot").read_text("utf-8") == CELL.to_dot()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["analyze", example_path("example_1")], "needs an event graph"),
        (["analyze", FLOW_SHOP, "--plot", "plant.doc"], "must end in .png"),
        (["estimate", FLOW_SHOP, "absent.csv"], "no such file"),
        (["estimate", FLOW_SHOP, FLOW_SHOP], "flow_shop.toml: line"),
        (["simulate", FLOW_SHOP, "--steps", 10**12], "more than the limit"),
        (["sensors", FLOW_SHOP, "--for", "x3", "--among", "x1"], "needed on the path x2 → x3"),
        (["solve", "[1 2]", "[1 2 3]"], "F is 1x2 and G is 1x3"),
        (["solve", "[1 2]", "[1 x]"], "G: line 1: entry 2"),
    ],
)
def test_errors_are_one_line(arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert message in result.stderr


VALUES = [CELL, CELL.places[0], CELL.observer(), CELL.analyze(), CELL.analyze().worst]
VALUES += [CELL.estimate(CELL.simulate(3, seed=0)), te.EventGraph(["a"], []).analyze()]


@pytest.mark.parametrize("value", VALUES, ids=lambda value: type(value).__name__)
def test_values_keep_their_promises(value):
    test_values.test_value(value)

"""What the pictures and the exports show, read back from the objects that they make."""

import io
import subprocess
import sys

import numpy as np
import pytest

import tropical_exact as te
from tropical_exact import plots
from tropical_exact.plots.canvas import new_figure
from tropical_exact.systems.export import CRITICAL_COLOUR

PLANT = te.example("flow_shop")
ODD = te.EventGraph([r"$\no$", '_a"&\\'], [(r"$\no$", '_a"&\\', [1, 2], 5)], name='"')


@pytest.fixture
def ax():
    axes = new_figure(5, 4).subplots()
    yield axes
    axes.figure.savefig(io.BytesIO(), format="png", dpi=30)


def test_bands_are_the_bounds(ax):
    run = PLANT.simulate(8, seed=2)
    found = PLANT.estimate(run)
    plots.plot_trajectories(found, ["x5", "x7"], ax, run=run, drift=4)
    drawn = [(line.get_ydata() + 4 * np.arange(9)).tolist() for line in ax.lines]
    assert drawn == [*found["x5"], run["x5"], run["x7"], run["x7"]]
    assert len(ax.collections) == 1


def test_gantt_bars_are_the_holding_times(ax):
    ring = te.EventGraph(["a"], [("a", "a", 3, 2)], initial=[1])
    plots.plot_gantt(ring, ring.simulate(3, seed=0), ax=ax)
    assert [(bar.get_x(), bar.get_width()) for bar in ax.patches] == [(1, 3), (1, 3), (4, 3)]
    assert ax.patches[0].get_y() != ax.patches[1].get_y()


@pytest.mark.parametrize(
    "graph", [ODD, te.EventGraph(["a"], [("a", "a", 0, 1)]), te.EventGraph([], [])]
)
def test_odd_graphs_and_names_can_be_drawn(graph):
    figure, run = new_figure(9, 4), graph.simulate(2, seed=0)
    first, second, third = figure.subplots(1, 3)
    plots.plot_graph(graph, ax=first)
    plots.plot_gantt(graph, run, ax=second)
    plots.plot_trajectories(graph.estimate(run), ax=third)
    figure.savefig(io.BytesIO(), format="png", dpi=30)


def test_exports_keep_names_as_text():
    assert r'[label="_a\"&amp;\\", fillcolor="#eeeeee"]' in ODD.to_dot()
    assert 't0 -> t1 [label="[1, 2] (5 tokens)"];' in ODD.to_dot()
    assert PLANT.to_dot().count(CRITICAL_COLOUR) == 3
    assert r"\text{}\$\text{}\backslash\text{no}\$\text{}(k - 5)" in ODD._repr_latex_()
    assert list(ODD.to_networkx().edges(keys=True, data=True)) == [
        (*ODD.transitions, 0, {"time": (1, 2), "lower": 1, "upper": 2, "tokens": 5})
    ]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plots.plot_semimodule(te.span([[0, 0]])), "dimension 3"),
        (lambda: plots.plot_graph(PLANT, {"x1": (0, 0)}), "point .* 'x2'"),
        (lambda: plots.plot_graph(ODD, dict.fromkeys(ODD.transitions, (0, np.nan))), "a point"),
        (lambda: plots.plot_graph(ODD, dict.fromkeys(ODD.transitions, ("x", 0))), "a point"),
        (lambda: plots.plot_semimodule(te.span([[0, 0, 0]]), view="cube"), "view must be"),
        (lambda: plots.plot_chain([te.span([[0] * 3]), te.minplus.span([[0] * 3])]), "mixed"),
        (lambda: plots.plot_graph(te.EventGraph(map(str, range(201)), [])), "at most 200"),
        (lambda: plots.plot_gantt(PLANT, ODD.simulate(1)), "does not come from"),
        (lambda: plots.plot_trajectories(PLANT), "Estimate or a Trajectory"),
    ],
)
def test_what_cannot_be_drawn(call, message):
    with pytest.raises(te.TropicalError, match=message):
        call()


def test_heavy_modules_are_imported_on_first_use():
    code = "import sys, tropical_exact as te; te.plots.plot_graph; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert not {b"matplotlib", b"networkx", b"sympy", b"click", b"tqdm"} & set(loaded.split())

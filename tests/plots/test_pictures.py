"""What the pictures and the exports show, read back from the objects that they make."""

import io
import random
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.path import Path

import tropical_exact as te
from tropical_exact import EPS, plots
from tropical_exact.plots import projective
from tropical_exact.plots.canvas import new_figure
from tropical_exact.systems.export import CRITICAL_COLOUR, FILLS

from ..instances import rows

PLANT = te.example("flow_shop")
ODD = te.EventGraph([r"$\no$", '_a"&\\'], [(r"$\no$", '_a"&\\', [1, 2], 5)], name='"')


@pytest.fixture
def ax():
    axes = new_figure(5, 4).subplots()
    yield axes
    axes.figure.savefig(io.BytesIO(), format="png", dpi=30)


def test_the_graph_shows_knowledge_and_the_critical_circuit(ax):
    assert plots.plot_graph(PLANT, ax=ax) is ax
    boxes = {
        t.get_text(): to_hex(t.get_bbox_patch().get_fc()) for t in ax.texts if t.get_bbox_patch()
    }
    assert [boxes[name] for name in ("x3", "x7", "x2")] == list(FILLS.values())
    assert [line.get_color() for line in ax.lines].count(CRITICAL_COLOUR) == 3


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


def test_the_filled_region_is_the_semimodule(ax):
    rng, inside = random.Random(9), 0
    for _ in range(12):
        X = te.span(rows(rng, 5, 3, eps=0.1))
        ax.clear()
        regions, unit = (
            plots.plot_semimodule(X, ax).collections[1].get_paths(),
            projective._unit(X.rays),
        )
        for _ in range(60):  # off the whole numbers and their diagonals, so never on an edge
            x = te.Vector([0, f"{3 * rng.randint(-9, 9) + 1}/3", f"{3 * rng.randint(-9, 9) + 2}/3"])
            point = projective._point(x, unit)
            assert any(Path.contains_point(region, point) for region in regions) == (x in X)
            inside += x in X
    assert inside > 50


def test_a_chain(ax):
    A = [[0, EPS, EPS], [EPS, 1, EPS], [EPS, EPS, 0]]
    result = te.max_controlled_invariant(A, [], te.span([[0, 0, 0], [0, -2, 1]]))
    assert len(plots.plot_chain(result, ax).get_legend().texts) == len(result.chain) > 1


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


def test_a_polyhedron_is_drawn_just_where_its_points_are():
    rng, inside = random.Random(0), 0
    for trial in range(30):
        kind, zero = (te.minplus, te.TOP) if trial % 3 == 0 else (te, EPS)
        points, rays = (
            [[zero if rng.random() < 0.15 else rng.randint(-5, 5) for _ in "xy"] for _ in range(k)]
            for k in (rng.randint(1, 4), rng.choice([0, 0, 1, 2]))
        )
        P = kind.convex_hull(points, rays)
        ax = plots.plot_polyhedron(P, new_figure(4, 4).subplots())
        (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
        for x in P.vertices:
            assert x[0] is zero or left < x[0] < right
            assert x[1] is zero or bottom < x[1] < top
        assert [text.get_text() for text in ax.texts] == list(map(str, P.vertices))
        shapes = ax.collections[1].get_paths()
        for _ in range(40):
            x = rng.uniform(left, right), rng.uniform(bottom, top)
            is_drawn = any(shape.contains_point(x) for shape in shapes)
            assert is_drawn == (kind.Vector.from_floats(x, 9) in P)
            inside += is_drawn
    assert inside > 100
    with pytest.raises(te.ShapeError, match="only in dimension 2"):
        te.plots.plot_polyhedron(te.convex_hull([[0]]), ax)
    assert te.plots.plot_polyhedron(te.convex_hull([], dim=2), ax).texts[-1].get_text() == "empty"

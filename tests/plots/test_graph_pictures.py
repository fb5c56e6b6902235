"""Event graphs as they are drawn: what joins what, and whether anything collides."""

import shutil
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex

import tropical_exact as te
from tropical_exact import plots
from tropical_exact.plots import graphviz
from tropical_exact.plots.canvas import new_figure
from tropical_exact.plots.graph import fill_figure
from tropical_exact.systems.export import CRITICAL_COLOUR, FILLS

from . import graphs

PLANT = te.example("flow_shop")
needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")


def layer(ax, name):
    return next(shapes for shapes in ax.collections if shapes.get_gid() == name)


def extents(ax, paths):
    corners = [ax.transData.transform(path.vertices) for path in paths]
    return np.array([[*points.min(axis=0), *points.max(axis=0)] for points in corners])


def meet(a, b):
    return ((a[:, None, :2] < b[:, 2:]) & (b[:, :2] < a[:, None, 2:])).all(axis=2)


def gaps(points, boxes):
    """Return the distance of each point from each box."""
    outside = np.maximum(boxes[:, :2] - points[:, None], points[:, None] - boxes[:, 2:])
    return np.linalg.norm(outside.clip(0), axis=2)


def faults(ax, graph):
    """Check that a rendered picture shows the graph, and count what collides in it."""
    canvas = FigureCanvasAgg(ax.figure)
    canvas.draw()
    renderer, n = canvas.get_renderer(), len(graph.transitions)
    point = ax.texts[0].get_fontsize() / 10 * ax.figure.dpi / 72
    texts = np.array([text.get_window_extent(renderer).extents for text in ax.texts])
    boxes, discs = extents(ax, layer(ax, "boxes").get_paths()), layer(ax, "circles")
    is_place = discs.get_facecolor()[:, 0] == 1
    discs = extents(ax, discs.get_paths())
    circles, tokens = discs[is_place], meet(discs[is_place], discs[~is_place]).sum(axis=1)
    centres, radii = (circles[:, :2] + circles[:, 2:]) / 2, (circles[:, 2] - circles[:, 0]) / 2
    lines = [ax.transData.transform(path.vertices) for path in layer(ax, "arrows").get_paths()]
    tips = ax.transData.transform([path.vertices[0] for path in layer(ax, "heads").get_paths()])

    assert tuple(text.get_text() for text in ax.texts[:n]) == graph.transitions
    assert (boxes[:, :2] < texts[:n, :2]).all()
    assert (texts[:n, 2:] < boxes[:, 2:]).all()
    rest, labels = iter(range(n, len(texts))), []
    for p, place in enumerate(graph.places):
        ends = gaps(np.array([lines[p][0], tips[p]]), boxes)
        assert [graph.transitions[i] for i in ends.argmin(axis=1)] == [place.source, place.target]
        assert ends.min(axis=1).max() < 2 * point
        assert np.hypot(*(lines[p] - centres[p]).T).min() < point
        shown = int(ax.texts[next(rest)].get_text()) if place.tokens > 3 else tokens[p]
        assert shown == place.tokens
        labels.append(next(rest))
        times = ax.texts[labels[-1]].get_text().partition(" (")[0].strip("[]").split(", ")
        assert (te.scalar(times[0]), te.scalar(times[-1])) == (place.lower, place.upper)

    labels, found = texts[labels], Counter()
    to_label = gaps(centres, labels) - radii[:, None]
    found["text on text"] = np.triu(meet(texts, texts), 1).sum()
    found["box on box"] = np.triu(meet(boxes, boxes), 1).sum()
    found["label on box"] = meet(labels, boxes).sum()
    found["label on circle"] = (to_label < -point).sum()
    found["label nearer to another circle"] = (to_label.diagonal() > to_label.min(axis=0)).sum()
    found["circle on box"] = (gaps(centres, boxes) < radii[:, None]).sum()
    for p, line in enumerate(lines):
        found["line through box"] += (gaps(line[2:], boxes) == 0).any(axis=0).sum()
        found["line through label"] += (gaps(line, labels) == 0).any(axis=0).sum()
        touched = np.linalg.norm(line[:, None] - centres, axis=2).min(axis=0) < radii
        found["line through circle"] += np.delete(touched, p).sum()
    return dict(+found)


def drawn(graph):
    fill_figure(figure := new_figure(1, 1), graph)
    return figure.axes[0]


@pytest.fixture
def without_graphviz(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))


KINDS = {
    "shop": lambda: graphs.flow_shop(6, 9),
    "wide shop": lambda: graphs.flow_shop(3, 3, "Machine {} at work on a part of the kind {}"),
    "line": lambda: graphs.line(50, 3),
    "ring": lambda: graphs.ring(30),
    "sparse": lambda: graphs.sparse(50, 75),
    "long names": lambda: graphs.sparse(20, 28, 1, "Conveyor to station {}"),
    "tangle": graphs.tangle,
}


@pytest.mark.usefixtures("without_graphviz")
@pytest.mark.parametrize("kind", KINDS)
def test_nothing_collides(kind):
    graph = KINDS[kind]()
    ax = drawn(graph)
    assert faults(ax, graph) == {}
    assert 9 < ax.texts[0].get_fontsize() < 11
    assert max(ax.figure.get_size_inches()) < 18


@needs_graphviz
@pytest.mark.parametrize("kind", ["sparse", "tangle"])
def test_nothing_collides_with_graphviz(kind):
    graph = KINDS[kind]()
    assert faults(drawn(graph), graph) == {}


@needs_graphviz
def test_graphviz_is_used_if_asked_and_is_told_no_names(monkeypatch):
    told, output = [], graphviz._output
    monkeypatch.setattr(graphviz, "_output", lambda c, text: told.append(text) or output(c, text))
    names = ['a" -> "b', "<b>\\N</b>", "$x^$"]
    graph = te.EventGraph(names, [(names[0], names[1], 1), (names[1], names[2], 2)])
    plots.plot_graph(graph, ax=new_figure(6, 4).subplots(), graphviz=False)
    assert told == []
    ax = drawn(graph)
    assert told
    assert not any(name in text for name in names for text in told)
    xs, ys = zip(*(text.get_position() for text in ax.texts[:3]), strict=True)
    assert (sorted(xs), len(set(ys)), faults(ax, graph)) == (list(xs), 1, {})


@pytest.mark.parametrize("code", ["exit(1)", "print('node 0 x')", "import time; time.sleep(99)"])
def test_a_graphviz_that_fails_is_passed_over(code, monkeypatch):
    started, popen = [], subprocess.Popen

    def start(command, **streams):
        started.append(popen([sys.executable, "-S", "-c", code], **streams))
        return started[-1]

    monkeypatch.setattr(shutil, "which", lambda name: name)
    monkeypatch.setattr(subprocess, "Popen", start)
    monkeypatch.setattr(graphviz, "_WAITS", 2)
    assert graphviz.by_forces(2, [(0, 1)]) is None
    assert started[0].poll() is not None


def test_the_graph_shows_knowledge_and_the_critical_circuit():
    ax = new_figure(5, 4).subplots()
    assert plots.plot_graph(PLANT, ax=ax) is ax
    assert faults(ax, PLANT) == {}
    boxes = layer(ax, "boxes")
    fills = dict(zip(PLANT.transitions, map(to_hex, boxes.get_facecolor()), strict=True))
    assert [fills[name] for name in ("x3", "x7", "x2")] == list(FILLS.values())

    def marked(shapes):
        return [k for k, c in enumerate(shapes.get_edgecolor()) if to_hex(c) == CRITICAL_COLOUR]

    assert marked(boxes) == [0, 1, 2]
    assert marked(layer(ax, "arrows")) == list(PLANT.analyze().worst.places)
    assert len(marked(layer(ax, "arrows"))) == 3
    ax = plots.plot_graph(PLANT, ax=new_figure(5, 4).subplots(), critical=False)
    assert marked(layer(ax, "arrows")) == marked(layer(ax, "boxes")) == []


def test_a_flow_shop_is_a_table_even_with_gaps():
    cells = [(0, 0), (0, 2), (0, 3), (1, 0), (1, 1), (1, 2), (2, 1), (2, 2), (2, 3)]
    circuits = [[c for c in cells if c[axis] == k] for axis in (0, 1) for k in range(3 + axis)]
    places = [(str(c[k - 1]), str(c[k]), 1, 1) for c in circuits for k in range(len(c))]
    ax = drawn(te.EventGraph(map(str, cells), places))
    xs, ys = np.array([text.get_position() for text in ax.texts[:9]]).T
    ranks = (np.unique(values, return_inverse=True)[1].tolist() for values in (-ys, xs))
    assert list(zip(*ranks, strict=True)) == cells


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_given_positions_are_the_coordinates_of_the_axes(unit):
    grid = {name: (i % 3 * unit, i // 3 * unit) for i, name in enumerate(PLANT.transitions)}
    ax = plots.plot_graph(PLANT, grid, new_figure(4, 4).subplots())
    positions = np.array([text.get_position() for text in ax.texts[:9]])
    assert np.allclose(positions / unit, np.array(list(grid.values())) / unit)
    assert faults(ax, PLANT) == {}


def test_a_picture_that_may_mislead_comes_with_a_warning():
    graph = te.EventGraph(["a", "b"], [("a", "a", k, 1) for k in range(25)] + [("a", "b", 1)])
    with pytest.warns(UserWarning, match="too crowded") as caught:
        plots.plot_graph(graph, {"a": (0, 0), "b": (0, 0)}, new_figure(4, 4).subplots())
    assert caught[0].filename == __file__

"""Semimodules and polyhedra as they are drawn, against exact membership."""

import io
import random
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

import tropical_exact as te
from tropical_exact import EPS, plots
from tropical_exact.plots.canvas import new_figure

from ..instances import rows

CORNERS = np.array([[0, 0], [1, 0], [0.5, 3**0.5 / 2]])


@pytest.fixture
def ax():
    return new_figure(5, 5).subplots()


def emptied(ax):
    for artist in [*ax.patches, *ax.lines, *ax.texts, *ax.collections, *ax.artists]:
        artist.remove()
    return ax


def on_segments(points, starts, ends):
    points, along = np.array(points, dtype=float)[:, None], ends - starts
    t = ((points - starts) * along).sum(axis=2) / np.maximum((along**2).sum(axis=1), 1e-300)
    nearest = starts + t.clip(0, 1)[:, :, None] * along
    return (np.linalg.norm(points - nearest, axis=2) < 1e-9).any(axis=1)


def covered(region, points):
    """Tell which points are inside a polygon or on its edge."""
    corners = region.get_xy()
    inside = region.get_path().contains_points(np.array(points, dtype=float))
    return (inside | on_segments(points, corners, np.roll(corners, 1, axis=0))).tolist()


def grid(ax, step):
    """Return the multiples of a step that lie strictly inside the axes."""
    ranges = (
        range(int(a // step) + 1, -int(-b // step)) for a, b in (ax.get_xlim(), ax.get_ylim())
    )
    return [(i * step, j * step) for i, j in product(*ranges)]


def members(X, points, kind=te):
    return [kind.Vector([0, x, y]) in X for x, y in points]


@pytest.mark.parametrize(("kind", "zero"), [(te, EPS), (te.minplus, te.TOP)])
def test_the_plane_shows_just_the_points_of_the_semimodule(kind, zero, ax):
    rng, inside, flat = random.Random(4), 0, 0
    for trial in range(24):
        vectors = [
            [zero if rng.random() < trial % 2 / 5 else rng.randint(-2, 2) for _ in range(3)]
            for _ in range(rng.randint(1, 6))
        ]
        X = kind.span([*vectors, [0, rng.randint(-2, 2), 0]])
        plots.plot_semimodule(X, emptied(ax), view="plane")
        points = grid(ax, Fraction(1, 2))
        points = rng.sample(points, min(len(points), 250))
        points += [(x + Fraction(1, 99), y - Fraction(1, 98)) for x, y in points[:60]]
        expected = members(X, points, kind)
        assert covered(ax.patches[0], points) == expected
        inside += sum(expected)
        flat += any(expected) and not any(expected[-60:])
        for ray, dot, label in zip(X.rays, ax.lines, ax.texts, strict=True):
            assert (dot.get_mfc() == "white") == (zero in ray.tolist())
            if zero not in ray.tolist():
                x, y = ray[1] - ray[0], ray[2] - ray[0]
                assert dot.get_xydata().tolist() == [[x, y]] == [list(label.xy)]
                assert label.get_text() == f"(0, {x}, {y})".replace("-", "−")
    assert inside > 500
    assert flat > 1


def test_the_triangle_shows_just_the_rays_of_the_semimodule(ax):
    rng, inside, on_sides = random.Random(9), 0, 0
    for _ in range(16):
        X = te.span([*rows(rng, 4, 3, eps=0.25), [0, -1, -2]])
        plots.plot_semimodule(X, emptied(ax), view="triangle")
        beta = 2.2 / float(max(-x for ray in X.rays for x in ray if x is not EPS) or 1)
        entries = [EPS, *range(-6, 7), Fraction(-7, 3), Fraction(4, 3)]
        vectors = [[0, x, y] for x in entries for y in entries] + [[EPS, 0, y] for y in entries]
        vectors += [ray.tolist() for ray in X.rays]
        weights = np.exp(beta * np.array([[float(x) for x in v] for v in vectors]))
        points = weights @ CORNERS / weights.sum(axis=1, keepdims=True)
        expected = [v in X for v in vectors]
        assert covered(ax.patches[0], points) == expected
        assert np.allclose([dot.get_xydata()[0] for dot in ax.lines[1:]], points[-X.nrays :])
        inside += sum(expected)
        on_sides += sum(e and EPS in v for e, v in zip(expected, vectors, strict=True))
    assert inside > 500
    assert on_sides > 50


def test_the_thin_lines_are_the_edges_of_the_cells_and_the_tropical_segments(ax):
    rng, inner = random.Random(2), 0
    for _ in range(12):
        X = te.span([[0, k, -k + rng.randint(-1, 1)] for k in rng.sample(range(-3, 4), 5)])
        plots.plot_semimodule(X, emptied(ax))
        points = grid(ax, Fraction(1, 2))
        drawn = on_segments(points, *np.array(ax.collections[0].get_segments()).swapaxes(0, 1))
        open_cells = {cell.covector for cell in te.cells(X.generators) if cell.dim == 2}
        in_cell = [te.covector(X.generators, [0, *x]) in open_cells for x in points]
        assert drawn.tolist() == (np.array(members(X, points)) & ~np.array(in_cell)).tolist()
        segments = [te.span(pair) for pair in combinations(X.rays, 2)]
        for x in (x for x, is_drawn in zip(points, drawn, strict=True) if is_drawn):
            assert any([0, *x] in segment for segment in segments)
        inner += len(open_cells)
    assert inner > 30


def test_the_view_follows_the_rays(ax):
    assert plots.plot_semimodule(te.span([[0, 1, 2]]), ax).get_xlabel() == "$x_2 - x_1$"
    assert (ax.get_ylabel(), ax.axison) == ("$x_3 - x_1$", True)
    assert ax.lines[0].get_xydata().tolist() == [[1, 2]]
    assert not plots.plot_semimodule(te.span([[0, 1, EPS]]), emptied(ax)).axison


def test_nothing_to_show_is_said(ax):
    for X, words in (te.span([], dim=3), "no rays"), (te.span([[EPS, 0, 1]]), "finite $x_1$"):
        plots.plot_semimodule(X, emptied(ax), view="plane")
        assert words in ax.texts[0].get_text()
        assert not [*ax.patches, *ax.lines]
        assert words in plots.plot_chain([X], ax, view="plane").get_legend().texts[0].get_text()


@pytest.mark.parametrize(
    ("shift", "scale", "label", "corner"),
    [
        (10**40, 1, "$x_2 - x_1 - 10^{40}$", [3, 1]),
        (-(10**7) - 200, 1, "$x_2 - x_1 + 10000200$", [3, 1]),
        (0, 10**400, r"$(x_2 - x_1)\ /\ 10^{400}$", [3, 1]),
        (1, Fraction(1, 10**9), r"$(x_2 - x_1 - 1)\ /\ 10^{-9}$", [3, 1]),
    ],
    ids=["far", "below", "huge", "tiny"],
)
def test_numbers_that_floats_would_lose(shift, scale, label, corner, ax):
    X = te.span([[0, shift, 0], [0, shift + 3 * scale, scale]])
    assert plots.plot_semimodule(X, ax).get_xlabel() == label
    assert sorted(dot.get_xydata()[0].tolist() for dot in ax.lines) == [[0, 0], corner]
    assert covered(ax.patches[0], [(1, 0), (2.5, 0.5), (1, 0.5)]) == [True, True, False]
    assert all(len(text.get_text()) <= 36 for text in ax.texts)
    ax.figure.savefig(io.BytesIO(), format="png", dpi=30)


@pytest.mark.parametrize(
    "vectors",
    [
        [[0, k, -k] for k in range(24)],
        [[0, k, -k] for k in range(10)] + [[0, 900, -900], [0, -500, 800]],
        [[0, k, -k] for k in range(9)] + [[0, 12, EPS], [EPS, 0, -40], [0, EPS, 3]],
    ],
    ids=["many", "bunched", "triangle"],
)
def test_labels_do_not_collide(vectors, ax):
    X, canvas = te.span(vectors), FigureCanvasAgg(ax.figure)
    plots.plot_semimodule(X, ax)
    for size in 5, 8:
        ax.figure.set_size_inches(size, size)
        canvas.draw()
        boxes = [Text.get_window_extent(text) for text in ax.texts if text.get_visible()]
        dots = ax.transData.transform([dot.get_xydata()[0] for dot in ax.lines[-X.nrays :]])
        assert len(boxes) == len(ax.texts) >= X.nrays >= 10
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
        assert not any(box.contains(*dot) for box in boxes[-X.nrays :] for dot in dots)


def test_a_chain(ax):
    A = [[0, EPS, EPS], [EPS, 1, EPS], [EPS, EPS, 0]]
    result = te.max_controlled_invariant(A, [], te.span([[0, 0, 0], [0, -2, 1]]))
    assert len(plots.plot_chain(result, ax).get_legend().texts) == len(result.chain) > 1
    points = grid(ax, Fraction(1, 2))
    for region, X in zip(ax.patches, [X for X in result.chain if X.nrays], strict=True):
        assert covered(region, points) == members(X, points)


def test_the_legend_of_a_chain_gives_the_true_numbers(ax):
    A = [[0, EPS, EPS], [EPS, 1, EPS], [EPS, EPS, 0]]
    result = te.max_controlled_invariant(A, [], te.span([[0, 0, 0], [0, -(10**9), 0]]))
    keys = [text.get_text() for text in plots.plot_chain(result, ax).get_legend().texts]
    assert len(result.chain) < result.indices[-1]
    assert keys[-2:] == [r"$\vdots$", f"$X_{{{result.indices[-1]}}}$ (no rays)"]
    plots.plot_chain(iter([te.kernel([[0, 1, 2]])]), emptied(ax))
    assert ax.get_legend().texts[0].get_text() == r"$W_{1}^\perp$"
    assert ax.lines[0].get_xydata().tolist() == [[1, 2]]


def test_a_polyhedron_is_drawn_just_where_its_points_are(ax):
    rng, inside = random.Random(0), 0
    for trial in range(30):
        kind, zero = (te.minplus, te.TOP) if trial % 3 == 0 else (te, EPS)
        points, rays = (
            [[zero if rng.random() < 0.15 else rng.randint(-5, 5) for _ in "xy"] for _ in range(k)]
            for k in (rng.randint(1, 4), rng.choice([0, 0, 1, 2]))
        )
        P = kind.convex_hull(points, rays)
        plots.plot_polyhedron(P, emptied(ax))
        (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
        for x in P.vertices:
            assert x[0] is zero or left < x[0] < right
            assert x[1] is zero or bottom < x[1] < top
        assert [t.get_text().replace("−", "-") for t in ax.texts] == list(map(str, P.vertices))
        for _ in range(40):
            x = rng.uniform(left, right), rng.uniform(bottom, top)
            is_drawn = ax.patches[0].get_path().contains_point(x)
            assert is_drawn == (kind.Vector.from_floats(x, 9) in P)
            inside += is_drawn
        whole = grid(ax, 1)[:: trial % 2 + 2]
        assert covered(ax.patches[0], whole) == [kind.Vector(x) in P for x in whole]
    assert inside > 100
    with pytest.raises(te.ShapeError, match="only in dimension 2"):
        te.plots.plot_polyhedron(te.convex_hull([[0]]), ax)
    assert te.plots.plot_polyhedron(te.convex_hull([], dim=2), ax).texts[-1].get_text() == "empty"

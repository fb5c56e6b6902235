"""Distances, covectors, cells, X ⊖ Y and irredundant inequalities, from their definitions."""

import random
from fractions import Fraction
from itertools import product
from math import inf

import pytest

import tropical_exact as te
from tropical_exact import EPS

from .. import reference as ref
from ..instances import ENTRIES, matrix, rows
from ..reference import E


def touching(points, x):
    found = [[] for _ in x]
    for k, v in enumerate(points):
        gaps = {i: E if x[i] == E else x[i] - v[i] for i in range(len(x)) if v[i] != E}
        for i in gaps:
            if gaps[i] == min(gaps.values()):
                found[i].append(k)
    return tuple(map(tuple, found))


@pytest.mark.parametrize("kind", ENTRIES)
def test_distances_and_covectors(kind, each_kernel):
    rng = random.Random(kind)
    for _ in range(40):
        m, n = rng.randint(0, 4), rng.randint(0, 4)
        x, y, *points = rows(rng, 2 + m, n, kind, eps=rng.choice([0, 0.3]))
        assert te.covector(matrix(points, n).T, x) == touching(points, x)
        gaps = [p - q for p, q in zip(x, y, strict=True) if E not in (p, q)] or [0]
        alike = [p == E for p in x] == [q == E for q in y]
        assert te.distance(x, y) == (max(gaps) - min(gaps) if alike else inf)


def cells_on_a_grid(points, n, reach):
    """With whole entries, each cell holds a point whose coordinates are multiples of 1/n."""
    scaled = [[x if x == E else n * x for x in v] for v in points]
    inside, unbounded = {}, set()
    for rest in product(range(-n * reach, n * reach + 1), repeat=n - 1):
        x = (0, *rest)
        inside.setdefault(cell := touching(scaled, x), []).append(x)
        if n * reach in map(abs, x):
            unbounded.add(cell)

    def is_face(face, cell):
        return all(set(ks) <= set(more) for ks, more in zip(cell, face, strict=True))

    def dim(cell):
        linked = {frozenset([i]) for i in range(n)}
        for k in range(len(points)):
            met = {group for group in linked if any(k in cell[i] for i in group)}
            linked = linked - met | {frozenset().union(*met)} - {frozenset()}
        return len(linked) - 1

    bounded = inside.keys() - unbounded
    return {
        cell: (
            dim(cell),
            {
                tuple(Fraction(c - max(x), n) for c in x)
                for face in bounded
                if dim(face) == 0 and is_face(face, cell)
                for x in inside[face]
            },
        )
        for cell in bounded
        if not any(is_face(cell, other) for other in bounded - {cell})
    }


@pytest.mark.parametrize(("n", "high", "trials"), [(1, 3, 9), (2, 4, 30), (3, 3, 40), (4, 1, 12)])
def test_cells_against_the_covectors_of_a_fine_grid(n, high, trials):
    rng, dims = random.Random(n), set()
    for trial in range(trials):
        eps = rng.choice([0, 0, 0.25])
        points = [
            [E if rng.random() < eps else rng.randint(0, high) for _ in range(n)]
            for _ in range(rng.randint(1, 5))
        ]
        if trial == 0:  # a simplex, and a point inside it
            points = [[int(i == j) for i in range(n)] for j in range(n + 1)]
        if {x for v in points for x in v} == {E}:
            continue
        found = te.cells(te.Matrix(points).T)
        expected = cells_on_a_grid(points, n, high * (n - 1 if eps else 1) + 1)
        assert {c.covector: (c.dim, set(map(tuple, c.vertices))) for c in found} == expected
        assert [c.covector for c in found] == sorted(expected)
        dims |= {c.dim for c in found}
        for factor in Fraction(1, 7), 10**30:
            scaled = te.cells(
                te.Matrix([[x if x == E else factor * x for x in v] for v in points]).T
            )
            assert [[[factor * x for x in v] for v in c.vertices] for c in found] == [
                list(c.vertices) for c in scaled
            ]
    assert dims >= set(range(1, n))


def test_generic_points_have_the_number_of_vertices_that_develin_and_sturmfels_give():
    rng = random.Random(0)
    for n, m, count in (3, 12, 78), (5, 5, 70), (70, 2, 70):
        V = [[rng.randrange(10**9) for _ in range(m)] for _ in range(n)]
        assert len({v for cell in te.cells(V) for v in cell.vertices}) == count


def test_a_tall_cell_is_abridged_in_a_notebook():
    for n in 3, 60:
        [cell] = te.cells([[0]] * n)
        assert (r"\vdots" in cell._repr_latex_()) == (n == 60)


def test_no_cells():
    for V in [], te.Matrix.epsilon(3, 0), te.Matrix.epsilon(2, 2), te.Matrix.identity(2):
        assert te.cells(V) == ()


def test_ominus_on_a_grid():
    rng, answers = random.Random(0), set()
    for _ in range(25):
        G, H = rows(rng, 2, 3, "ties", 0.15), rows(rng, rng.randint(0, 2), 3, "ties", 0.5)
        difference = te.span(G).ominus(te.span(H, dim=3))
        columns = list(zip(*H, strict=True)) or [()] * 3
        ys = [ref.apply(columns, u) for u in product([E, *range(-7, 7)], repeat=len(H))]
        for z in ref.grid(3, 2):
            expected = any(ref.in_span(G, list(map(max, z, y))) for y in ys)
            assert (z in difference) == expected
            answers.add((expected, ref.in_span(G, z)))
    assert len(answers) == 3


@pytest.mark.parametrize("kind", ["ties", "small", "fractions", "2^58", "10^30"])
def test_no_row_of_minimal_inequalities_can_be_dropped(kind):
    rng, dropped = random.Random(kind), 0
    for trial in range(20):
        n = rng.randint(trial % 2, 4)
        X = te.span(rows(rng, rng.randint(0, 5), n, kind), dim=n)
        if trial % 2:
            X = te.solve_le(*(rows(rng, 4, n, kind, eps) for eps in (0.5, 0.1)))
        L, R = map(ref.exact, X.inequalities(minimal=True))
        assert ref.solve_le(L, R, n) == ref.rays_of(X)
        for r in range(len(L)):
            assert ref.solve_le(L[:r] + L[r + 1 :], R[:r] + R[r + 1 :], n) != ref.rays_of(X)
        dropped += len(X.inequalities()[0]) - len(L)
    assert dropped


def test_minimal_inequalities_in_high_dimension():
    X = te.span([[0, k % 3, k % 5, *[EPS] * 70] for k in range(9)])
    L, R = X.inequalities(minimal=True)
    assert te.solve_le(L, R) == X
    assert 70 < L.nrows <= X.inequalities()[0].nrows


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: te.distance([1, 2], [1]), "y must have length 2"),
        (lambda: te.distance([te.TOP], [1]), "x holds TOP"),
        (lambda: te.covector([[0, 0, 0]], [0, 0, 0]), "V must have 3 rows"),
        (lambda: te.span([[0]]).ominus(te.span([[0, 0]])), "spaces of one dimension"),
        (lambda: te.span([[0]]).ominus([[0]]), "must be a Semimodule"),
        (lambda: te.span([[0]]).inequalities("yes"), "minimal must be a bool"),
    ],
)
def test_errors_name_the_cause(call, message):
    with pytest.raises(te.TropicalError, match=message):
        call()

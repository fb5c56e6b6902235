import hashlib
import random

import pytest

import tropical_exact as te
from tropical_exact import EPS

from .. import reference as ref
from ..instances import DATA, ENTRIES, matrix, rows

pytestmark = pytest.mark.usefixtures("each_kernel")

RECORDED = {
    "small_8x8_a": (64, "5645bcca9048af84"),
    "small_8x8_b": (80, "536ecab0381b0f7c"),
    "small_10x10_a": (59, "2de385cf9561b0d1"),
    "small_10x10_b": (95, "c4f18cdaab75073c"),
    "small_10x10_empty": (0, "e3b0c44298fc1c14"),
    "large_10x15": (476, "3b3f0b2519add730"),
}


@pytest.mark.parametrize("name", RECORDED)
def test_recorded_systems(name):
    header, *lines = (
        line.split() for line in (DATA / f"{name}.txt").read_text(encoding="utf-8").splitlines()
    )
    X = te.solve_le(lines[: int(header[1])], lines[int(header[1]) :])
    text = "".join(" ".join(map(str, ray)) + "\n" for ray in X.rays)
    assert (X.nrays, hashlib.sha256(text.encode()).hexdigest()[:16]) == RECORDED[name]


@pytest.mark.parametrize("kind", ENTRIES)
def test_against_elimination_without_the_local_test(kind):
    rng, rich = random.Random(kind), 0
    for _ in range(25):
        m, d = rng.randint(0, 3), rng.choice([0, 1, 3, 4, 4, 5])
        f, g = rows(rng, m, d, kind), rows(rng, m, d, kind)
        X = te.solve_le(matrix(f, d), matrix(g, d))
        assert ref.rays_of(X) == ref.solve_le(f, g, d)
        assert ref.rays_of(te.solve(matrix(f, d), matrix(g, d))) == ref.solve_le(f + g, g + f, d)
        assert te.solve_le(*X.inequalities()) == X
        rich += m > 0 and X.nrays > 2
    assert rich >= 4


def test_against_every_point_of_a_grid():
    rng, points, found = random.Random(0), ref.grid(4, 3), 0
    for _ in range(15):
        f, g = rows(rng, 2, 4, "ties"), rows(rng, 2, 4, "ties")
        rays = ref.rays_of(te.solve(f, g))
        for x in points:
            solves = ref.apply(f, x) == ref.apply(g, x)
            assert ref.in_span(rays, x) == solves
            found += solves
    assert found > 200


@pytest.mark.parametrize("kind", ["ties", "small"])
def test_equations_against_their_two_halves_kept_apart(kind):
    rng, total = random.Random(kind), 0
    for _ in range(40):
        f, g = (rows(rng, 4, 8, kind, eps=rng.choice([0, 0.4])) for _ in "fg")
        X = te.solve(f, g)
        assert X == te.solve_le(f + g, g + f) == te.solve(f[:2], g[:2]) & te.solve(f[2:], g[2:])
        total += X.nrays
    assert total > 250


def test_many_rows_most_of_them_redundant():
    rays = [[t * j for j in range(5)] for t in range(12)]  # a cyclic polytope
    L, R = te.span(rays).inequalities()
    assert L.nrows > 64
    X = te.solve_le(L.vstack(-1 * L, L), R.vstack(R, R))
    assert ref.rays_of(X) == ref.canonical(rays)


def test_system_published_with_tplib_jl():
    L = [[EPS, 2, -1, 4, EPS], [1, EPS, 4, 5, 4]]
    R = [[2, 2, EPS, 4, 2], [EPS, 4, EPS, 5, 4]]
    published = (
        "0 0 0 . ., 0 0 . . 0, . . . 0 2, 0 . . -2 ., . . 0 . -3, 0 . 3 . ., . . 0 . ., "
        ". . . 0 ., . 0 . . 0, . 0 . -1 ., . 0 0 . ."
    )
    X = te.solve(te.Matrix(L) + R, L)
    assert X.nrays == 11
    assert X == te.solve_le(R, L) == te.span(ray.split() for ray in published.split(","))

import random

import pytest

import tropical_exact as te
from tropical_exact import EPS
from tropical_exact.geometry import cone, semimodule

from .. import reference as ref
from ..instances import ENTRIES, matrix, rows

pytestmark = pytest.mark.usefixtures("each_kernel")


@pytest.fixture(params=["dense", "separating", "blocks"])
def _each_route(request, monkeypatch):
    """Send small instances down the routes that are meant for high dimension."""
    if request.param == "separating":
        monkeypatch.setattr(cone, "SMALL_DIM", 0)
    if request.param == "blocks":
        monkeypatch.setattr(semimodule, "DENSE_DIM", 2)


def stacked_preimage(a, rays, dim):
    """{x : A x = G λ for some λ}, by the paper's route: one system in x and λ together."""
    p = len(rays)
    left = [row + [ref.E] * p for row in a]
    right = [[ref.E] * dim + [g[i] for g in rays] for i in range(len(a))]
    solutions = te.solve(matrix(left, dim + p), matrix(right, dim + p))
    return ref.canonical(ray[:dim] for ray in ref.rays_of(solutions))


@pytest.mark.parametrize("kind", ENTRIES)
def test_rays_membership_projection_and_separation(kind):
    rng, answers = random.Random(kind), []
    for _ in range(25):
        d = rng.randint(0, 4)
        vectors = rows(rng, rng.randint(0, 6), d, kind)
        X = te.span(vectors, dim=d)
        assert ref.rays_of(X) == ref.canonical(vectors)
        assert te.solve_le(*X.inequalities()) == X
        x = rows(rng, 1, d, kind)[0]
        assert X.project(x) == ref.projection(vectors, x)
        assert X.project(x) in X
        answers.append(ref.in_span(vectors, x))
        assert (x in X) == answers[-1] == (X.separate(x) is None)
        if not answers[-1]:
            a, b = X.separate(x)
            assert a @ x > b @ x
            assert all(a @ g == b @ g for g in vectors)
    assert set(answers) == {True, False}


@pytest.mark.usefixtures("_each_route")
@pytest.mark.parametrize("kind", ["ties", "small", "fractions", "2^57", "10^30"])
def test_sum_intersection_image_and_preimage(kind):
    rng, proper = random.Random(kind), 0
    for _ in range(30):
        d, n, eps = rng.randint(1, 5), rng.randint(0, 4), rng.choice([0.2, 0.7])
        p, q, a = (rows(rng, *shape, kind, eps) for shape in [(3, d), (2, d), (d, n)])
        q.append(list(map(max, p[0], p[1])))
        X, Y, A = te.span(p), te.span(q), te.Matrix(a)
        assert ref.rays_of(X + Y) == ref.canonical(p + q)
        assert ref.rays_of(A.T @ X) == ref.canonical(ref.product(p, a, n))
        assert ref.rays_of(te.preimage(A, Y)) == stacked_preimage(a, q, n)
        weights = stacked_preimage([list(column) for column in zip(*p, strict=True)], q, 3)
        assert ref.rays_of(X & Y) == ref.canonical(ref.product(weights, p, d))
        assert X & Y == Y & X == te.solve_le(*(X & Y).inequalities())
        assert (X <= Y) == all(ref.in_span(q, g) for g in p) == (X + Y == Y)
        proper += (X & Y).nrays > 0 and X & Y < X
    assert proper >= 10


def test_intersection_against_every_point_of_a_grid():
    rng, points, found = random.Random(0), ref.grid(3, 4), 0
    for _ in range(30):
        p, q = rows(rng, 4, 3, "ties"), rows(rng, 4, 3, "ties")
        rays = ref.rays_of(te.span(p) & te.span(q))
        for x in points:
            in_both = ref.in_span(p, x) and ref.in_span(q, x)
            assert ref.in_span(rays, x) == in_both
            found += in_both
    assert found > 150


@pytest.mark.parametrize("dim", [30, 70])
def test_a_few_dense_rays_in_high_dimension(dim):
    rng = random.Random(dim)
    p, q = rows(rng, 4, dim, eps=0), rows(rng, 2, dim, eps=0)
    common = [list(map(max, p[0], p[1])), p[2]]
    weights = stacked_preimage([list(column) for column in zip(*p, strict=True)], q + common, 4)
    meet = te.span(p) & te.span(q + common)
    assert te.span(common) <= meet
    assert ref.rays_of(meet) == ref.canonical(ref.product(weights, p, dim))


def test_intersection_cuts_the_side_with_fewer_rays():
    rng = random.Random(0)
    many, few = (te.span(rows(rng, count, 30, eps=0)) for count in (30, 3))
    with te.limits(max_rays=500):
        assert many & few == few & many == te.Semimodule.zero(30)
        assert te.Semimodule.full(30) & many == many


def test_published_and_degenerate_spans():
    assert te.span([[0, 7], [2, 5], [3, 2]]).rays == ([0, -1], [-7, 0])  # Scilab's weakbasis
    assert te.span([[0, 0], [EPS, EPS]]).rays == ([0, 0],)
    assert te.span([[EPS, 0], [-2, 4]]).rays == ([-6, 0], [EPS, 0])
    assert te.Semimodule.zero(2) < te.span([[0, 1]]) < te.Semimodule.full(2)
    assert te.Semimodule.zero(2) != te.Semimodule.zero(3)

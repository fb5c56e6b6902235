"""Polyhedra and linear programs, against rays that the reference lists."""

import pickle
import random
from collections import Counter
from itertools import product

import numpy as np
import pytest

import tropical_exact as te
from tropical_exact import EPS, TOP

from .. import reference as ref
from ..instances import matrix, rows
from ..reference import E

KINDS = ["ties", "small", "fractions", "coprime", "2^56", "10^30"]


def plain(vectors):
    return [ref.exact(te.Matrix([v]))[0] for v in vectors]


def generators(cone):
    """Return the vertices and the rays that the rays of a cone stand for."""
    points = [[ref.times(x, -g[-1]) for x in g[:-1]] for g in cone if g[-1] != E]
    return sorted(points, reverse=True), [g[:-1] for g in cone if g[-1] == E and points]


def cone_of(points, rays):
    return ref.canonical([[*p, 0] for p in points] + [[*r, E] for r in rays if points])


def by_inequalities(rng, n, kind):
    m = rng.randint(0, 3)
    L, R = rows(rng, m, n + 1, kind, 0.5), rows(rng, m, n + 1, kind, 0.4)
    left, right = matrix(L, n + 1), matrix(R, n + 1)
    P = te.polyhedron(left[:, :n], left[:, n], right[:, :n], right[:, n])
    return P, cone_of(*generators(ref.solve_le(L, R, n + 1)))


def any_form(rng, n, kind):
    """Return a polyhedron given in one of the three ways, and the rays of its cone."""
    form = rng.randrange(3)
    if form == 0:
        return by_inequalities(rng, n, kind)
    if form == 1:
        points, rays = rows(rng, rng.randint(0, 4), n, kind), rows(rng, rng.randint(0, 1), n, kind)
        return te.convex_hull(points, rays, dim=n), cone_of(points, rays)
    inner = rng.randint(0, 3)
    (P, cone), A = by_inequalities(rng, inner, kind), rows(rng, n, inner, kind, 0.4)
    return matrix(A, inner) @ P, ref.canonical([[*ref.apply(A, g[:-1]), g[-1]] for g in cone])


@pytest.mark.parametrize("kind", KINDS)
def test_programs_and_then_vertices(kind):
    rng, outcomes = random.Random(kind), Counter()
    for _ in range(150):
        n = rng.randint(0, 4)
        (P, cone), [c] = any_form(rng, n, kind), rows(rng, 1, n, kind, 0.3)
        points, rays = generators(cone)
        low, high = P.minimize(c), P.maximize(c)
        assert P.is_empty == (not points)
        if not points:
            assert low == high == te.Optimum("infeasible", None, None)
        else:
            values = [ref.dot(c, p) for p in points]
            assert (low.status, low.value) == ("optimal", min(values))
            if any(ref.dot(c, r) != E for r in rays):
                assert high == te.Optimum("unbounded", TOP, None)
            else:
                assert (high.status, high.value) == ("optimal", max(values))
        for found in low, high:
            outcomes[found.status, found.value is EPS] += 1
            if found.status == "optimal":
                [x] = plain([found.x])
                assert ref.dot(c, x) == found.value
                assert ref.in_span(cone, [*x, 0])
        assert (plain(P.vertices), plain(P.rays)) == (points, rays)
        assert P == te.polyhedron(*P.inequalities()) == te.polyhedron(*P.inequalities(True))
    assert len(outcomes) == 4
    assert min(outcomes.values()) > 15


@pytest.mark.parametrize("kind", KINDS[:3])
def test_the_set_operations_on_every_pair_of_forms(kind, monkeypatch):
    rng, answers = random.Random(kind), Counter()
    for trial in range(120):
        monkeypatch.setattr("tropical_exact.geometry.polyhedra.SMALL_DIM", 6 * (trial % 2))
        n = rng.randint(1, 2)
        (P, ours), (Q, theirs) = any_form(rng, n, kind), any_form(rng, n, kind)
        if trial % 3 == 0:
            hash(P.vertices)  # from now on, it uses them
        within = all(ref.in_span(theirs, g) for g in ours)
        assert (P <= Q, P == Q, P < Q) == (within, ours == theirs, within and ours != theirs)
        answers[within, bool(ours)] += 1
        both = P & Q
        for x in product([E, -2, 0, 1], repeat=n):
            held = [ref.in_span(cone, [*x, 0]) for cone in (ours, theirs)]
            assert [x in P, x in Q, x in both] == [*held, all(held)]
        met = te.span(ours, dim=n + 1) & te.span(theirs, dim=n + 1)
        same = te.convex_hull(*generators(ref.rays_of(met)), dim=n)
        for copy in both, pickle.loads(pickle.dumps(both)), eval(repr(both), dict(vars(te))):
            assert hash(copy) == hash(same)
            assert copy == same
    assert min(answers.values()) > 10


def test_minimal_inequalities():
    P = te.polyhedron(
        [[0], [0], [EPS], [EPS]], [EPS, EPS, 1, 0], [[EPS], [EPS], [0], [0]], [4, 5, EPS, EPS]
    )
    assert P.inequalities(minimal=True) == ([[0], [EPS]], [EPS, 1], [[EPS], [0]], [4, EPS])
    assert len(P.inequalities()[1]) == 4
    twice = te.polyhedron([[0], [EPS], [1]], [EPS, 1, EPS], [[EPS], [0], [EPS]], [4, EPS, 5])
    assert twice.inequalities(minimal=True) == P.inequalities(minimal=True)  # the first one stays
    for empty in (
        P & te.convex_hull([[9]]),
        te.polyhedron([[0], [EPS]], [EPS, 1], [[EPS], [0]], [0, EPS]),
    ):
        assert empty.inequalities(minimal=True) == ([[EPS]], [0], [[EPS]], [EPS])


@pytest.mark.parametrize("size", [9, 10**9, 10**25])
def test_a_large_program_lists_no_vertices(size):
    rng, n = random.Random(size), 40
    x = te.Vector([rng.randint(-size, size) for _ in range(n)])
    A, C = (
        te.Matrix([[rng.randint(-size, size) for _ in range(n)] for _ in range(n)]) for _ in "AC"
    )
    b, c = A @ x, -x
    P = te.polyhedron(A, b, te.Matrix.diagonal(b + C @ x) @ te.Matrix.diagonal(-(C @ x)) @ C, None)
    with te.limits(max_rays=1):
        best = P.minimize(c)
        assert x in P
        assert best.x in P
        assert c @ best.x == best.value <= 0
        below = te.polyhedron([c], None, [[EPS] * n], [best.value - te.scalar("1/1000")])
        assert (P & below).is_empty
        assert (te.Matrix([c]) @ P).minimize([0]).value == best.value
        assert P & below < P == eval(repr(P), dict(vars(te)))
        assert "with 40 inequalities" in str(P)


def test_coordinates_that_do_not_count_are_not_left_huge():
    P = te.polyhedron(
        [[EPS, EPS, EPS], [0, EPS, EPS]], [3, EPS], [[0, EPS, EPS], [EPS, 1, EPS]], None
    )
    assert P.minimize([0, EPS, EPS]).x == [3, 2, 2]
    assert (te.Matrix.identity(3)[[0, 2]] @ P).minimize([0, EPS]).x == [3, 2]
    assert te.convex_hull([[1, EPS]], [[EPS, 0]]).maximize([0, EPS]).x == [1, EPS]


def test_printing():
    P = te.polyhedron(np.array([[0, -2]]), ["1/2"], [[EPS, 3]], None)
    assert str(P).splitlines()[1:] == ["  max(x[0], x[1] - 2, 1/2) ≤ x[1] + 3"]
    assert (
        str([[0, 0]] @ P)
        == "Polyhedron in dimension 1, the image of one with 1 inequality in dimension 2"
    )
    assert str(te.convex_hull([[1, EPS]], [[2, 3]])).splitlines() == [
        "Polyhedron in dimension 2 with 1 vertex and 1 ray",
        "  vertex (1, ε)",
        "  ray (-1, 0)",
    ]
    assert str(te.convex_hull([], [[0]])) == "Polyhedron in dimension 1 that is empty"
    assert str(P.maximize([0, 0])) == "No optimum: the program is unbounded"
    many = te.polyhedron([[0] * 50] * 45, None, [[EPS] * 50] * 45, None)
    assert str(many).endswith("x[39], …) ≤ ε\n  … and 5 more")


LINE = te.convex_hull([[0], [1]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: te.polyhedron([[0]], [0, 0], [[0]], None), "b must have length 1"),
        (lambda: te.polyhedron([[0]], None, [[0, 0]], None), "C must have 1 column"),
        (lambda: te.polyhedron([[0]], None, [[0]], [TOP]), "d holds TOP"),
        (lambda: te.convex_hull([]), r"convex_hull\(\[\], dim=n\)"),
        (lambda: te.convex_hull([[0]], [[0, 0]]), "The rays must have length 1, but have 2"),
        (lambda: te.convex_hull(te.Matrix([[0]])), r"list\(M.T\) for its columns"),
        (lambda: te.convex_hull([[TOP]]), "The list of points holds TOP"),
        (lambda: LINE.minimize([0, 0]), "c must have length 1"),
        (lambda: [0, 0] in LINE, "The point must have length 1"),
        (lambda: LINE & te.span([[0]]), "must be a Polyhedron"),
        (lambda: LINE <= te.convex_hull([[0, 0]]), "polyhedra of one dimension"),
        (lambda: [[0, 0]] @ LINE, "A must have 1 column"),
    ],
)
def test_errors_name_the_cause(call, message):
    with pytest.raises(te.TropicalError, match=message):
        call()

"""Cutting a span without listing its inequalities, against the double description method."""

import random

import pytest

import tropical_exact as te
from tropical_exact.geometry import cone
from tropical_exact.kernels import dispatch

from .. import reference as ref
from ..instances import rows

pytestmark = pytest.mark.skipif(te.backend() != "native", reason="needs the compiled kernel")


@pytest.fixture(params=[0, 1, 2], ids=["baseline", "avx2", "avx512"])
def _each_vector_level(request):
    dispatch.native.use_vector_level(request.param)
    yield
    dispatch.native.use_vector_level(2)


@pytest.mark.usefixtures("_each_vector_level")
@pytest.mark.parametrize("scale", [1, 90, 300, 2**22, 2**24, 2**41, 2**44])
def test_intersections_and_inverse_images(scale, monkeypatch):
    rng, total = random.Random(scale), 0
    for kind, eps in ("small", 0), ("small", 0.3), ("ties", 0.1), ("fractions", 0.5):
        P, Q, A = (
            [[x if x == ref.E else x * scale + rng.randint(0, 1) for x in row] for row in table]
            for table in (rows(rng, m, n, kind, eps) for m, n in [(10, 7), (12, 7), (7, 8)])
        )

        def results(P=P, Q=Q, A=A):
            return te.span(P) & te.span(Q), te.preimage(A, te.span(Q))

        found = results()
        with monkeypatch.context() as patch:
            patch.setattr(dispatch, "RESTRICT_DIM", 0)
            assert found == results()
        assert all(ref.in_span(P, x) and ref.in_span(Q, x) for x in ref.rays_of(found[0]))
        total += found[0].nrays + found[1].nrays
    assert total > 100


def test_the_inequalities_of_the_result_come_from_its_cuts(monkeypatch):
    monkeypatch.setattr(cone, "SMALL_DIM", 0)
    rng, sizes = random.Random(0), []
    for _ in range(30):
        X, Y, Z = (te.span(rows(rng, 9, 5, eps=0.15)) for _ in "XYZ")
        both = X & Y
        for found in both & Z, both, te.preimage(rows(rng, 5, 4), Z):
            assert te.solve_le(*found.inequalities()) == found
            sizes.append(found.nrays)
    assert sum(size > 5 for size in sizes) > 40


def test_dimension_10_needs_no_inequalities_and_obeys_the_limits(monkeypatch):
    rng = random.Random(0)
    X, Y = (te.span(rows(rng, 20, 10, eps=0)) for _ in "XY")
    for routine in "polar", "cut":
        monkeypatch.delattr(cone.kernels, routine)
    both = X & Y
    assert both == Y & X == te.image(both.generators) <= X
    assert all(y in both for g in X.rays if (y := Y.project(g)) in X)
    with te.limits(max_rays=both.nrays - 1), pytest.raises(te.RayLimitError):
        X & Y

"""Viability and feedback in higher dimension. `proofs_checks` has the random properties."""

import random

import pytest

import tropical_exact as te
from tropical_exact.control.limits import viability
from tropical_exact.control.limits.affine import Horizon

from ..instances import rows

pytestmark = pytest.mark.usefixtures("each_kernel")


def test_a_space_that_is_viable_already_is_not_listed_with_its_controls():
    n = 10
    K = te.image([[0 if i == j else -5 for j in range(n)] for i in range(n)])
    A, B = te.Matrix(rows(random.Random(0), n, n, eps=0)), te.Matrix.identity(n)
    with te.limits(max_rays=500):
        result = te.max_viable(A, B, K)
        assert result.space == K
        assert result.certificate.verify()
    assert (A + te.feedback(A, B, K)) @ K <= K


def test_games_and_listing_agree_on_which_rays_can_be_steered(monkeypatch):
    rng, lengths = random.Random(0), []
    for _ in range(30):
        A, B, K = rows(rng, 3, 3), rows(rng, 3, 2, eps=0.6), te.span(rows(rng, 4, 3))
        listed = te.max_viable(A, B, K, max_steps=3)
        with monkeypatch.context() as patch:
            patch.setattr(viability, "SMALL_DIM", 0)
            assert te.max_viable(A, B, K, max_steps=3) == listed
        lengths.append(len(listed.chain))
    assert {1, 2, 3} <= set(lengths)


def test_feedback_leaves_alone_what_no_inequality_reads():
    n = 70
    identity = te.Matrix.identity(n)
    A = te.Matrix.vstack(5 * identity[:1], identity[1:])
    G = te.feedback(A, identity, te.solve_le(identity[:1], identity[1:2]))
    assert [
        (i, j) for i, row in enumerate(G.tolist()) for j, x in enumerate(row) if x != te.EPS
    ] == [(1, 1)]
    assert G[1, 1] == 5
    assert te.feedback(A, identity, te.Semimodule.full(n)) == te.Matrix.epsilon(n, n)


def test_a_limit_in_high_dimension_is_proved_without_games_on_symbols(monkeypatch):
    monkeypatch.setattr(viability, "SMALL_DIM", 0)
    K, everything = te.span([[0, 0], [0, te.EPS]]), te.Semimodule.full(2)
    result = te.max_viable([[0, te.EPS], [te.EPS, 1]], [], K)
    assert (result.status, result.space) == ("limit", te.span([[0, te.EPS]]))
    drift, dynamics = result.certificate.links[-1], result.certificate._dynamics()
    assert dynamics.preimage(drift._space(0, Horizon())) != everything
    assert not dynamics._prefers_games(drift._space(0, Horizon()), everything)

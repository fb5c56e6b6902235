import dataclasses
import random

import pytest

import tropical_exact as te
from tropical_exact import EPS

from .. import reference as ref
from ..instances import invariant_cases, rows

pytestmark = pytest.mark.usefixtures("each_kernel")


def test_recorded_chains_that_stop():
    for A, B, K, answer in invariant_cases("converged"):
        result = te.max_controlled_invariant(A, B, K)
        assert (result.status, result.space) == ("converged", answer)
        assert result.chain[0] == K
        assert result.inner == result.outer == result.chain[-1]
        assert result.certificate.verify()


def test_a_chain_cut_short_is_undecided_with_sound_bounds():
    for A, B, K, answer in invariant_cases("limit"):
        result = te.max_controlled_invariant(A, B, K, max_steps=1)
        assert (result.status, len(result.chain)) == ("undecided", 2)
        assert result.inner <= answer < result.outer
        assert te.is_controlled_invariant(result.inner, A, B)
        assert result.certificate.verify()
        with pytest.raises(te.UndecidedError, match="after 1 step"):
            _ = result.space
        dual = te.min_conditioned_invariant(B.T, A.T, K.orthogonal(), max_steps=1)
        assert dual.inner < answer.orthogonal() <= dual.outer


def test_the_direct_method_gives_the_chain_of_the_dual_one():
    rng, moved = random.Random(0), 0
    for _ in range(25):
        A, C, E = rows(rng, 3, 3, eps=0.5), rows(rng, 1, 3, eps=0.5), rows(rng, 3, 3, eps=0.4)
        dual, direct = (
            te.min_conditioned_invariant(C, A, te.kernel(E), method, max_steps=2)
            for method in ("dual", "direct")
        )
        assert direct.chain == dual.chain
        assert direct.certificate.verify()
        moved += len(dual.chain) > 1
    assert moved > 15


def test_invariance_tests_follow_the_definitions():
    rng, answers = random.Random(0), []
    for _ in range(40):
        a, c, f = (rows(rng, m, 3, "ties", eps=0.55) for m in (3, 2, 2))
        expected = all(ref.in_span(f + c, ref.apply(a, x)) for x in f)
        assert te.is_controlled_invariant(te.span(f), a, te.Matrix(c).T) == expected
        pairs = ref.rays_of(te.kernel(f + c).pairs())
        fa = ref.product(f, a, 3)
        answers.append(all(ref.apply(fa, p[:3]) == ref.apply(fa, p[3:]) for p in pairs))
        assert te.is_conditioned_invariant(te.kernel(f), c, a) == answers[-1]
    assert 5 < sum(answers) < 35


def test_tampered_certificates_fail():
    A, B, K, answer = invariant_cases("converged")[2]
    good = te.max_controlled_invariant(A, B, K).certificate
    zero = te.Semimodule.zero(K.ambient_dim)
    for change in [
        {"inner": K},
        {"inner": te.Semimodule.full(K.ambient_dim)},
        {"outer": zero},
        {"chain": (K, zero), "links": (None,), "inner": zero, "outer": zero},
        {"chain": (answer,), "links": ()},
        {"links": ()},
        {"inner": None},
        {"links": ("x",) * len(good.links)},
        {"chain": ()},
        {"A": te.Matrix.identity(K.ambient_dim)},
        {"A": te.Matrix([[EPS]])},
    ]:
        assert not dataclasses.replace(good, **change).verify(), change

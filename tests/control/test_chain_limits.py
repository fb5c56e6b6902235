"""Chains that never stop, or stop very late. `proofs_checks` has the random properties."""

import itertools
import operator
import random
from dataclasses import replace

import pytest
import sympy

import tropical_exact as te
from tropical_exact import EPS, TOP
from tropical_exact.control.limits.affine import Horizon, TieError, affine

from ..instances import invariant_cases

pytestmark = pytest.mark.usefixtures("each_kernel")

FASTER = [[0, EPS], [EPS, 1]]  # Example 2: x₂ gains 1 on x₁ at each step


def phi(A, B, K, X):
    return K & te.preimage(A, X + te.image(B))


def test_recorded_limits():
    for A, B, K, answer in invariant_cases("limit"):
        result = te.max_controlled_invariant(A, B, K)
        assert (result.status, result.space, result.inner, result.outer) == ("limit", *[answer] * 3)
        assert result.indices == tuple(range(1, len(result.chain) + 1))
        assert result.certificate.verify()


def test_closed_forms_of_recorded_limits_are_the_plain_iterates():
    for A, B, K, _ in invariant_cases("limit")[::4]:
        result, X = te.max_controlled_invariant(A, B, K), K
        form = result.closed_form
        assert form.start < 10
        for k in range(1, 25):
            assert result.iterate(k) == X
            if k >= form.start:
                assert form.at(k) == te.image(form.generators[k % form.period].subs(form.k, k)) == X
            X = phi(A, B, K, X)


def test_closed_form_inequalities_describe_the_iterates():
    rng, answers = random.Random(0), []
    for A, B, K, _ in invariant_cases("limit")[:6]:
        form = te.max_controlled_invariant(A, B, K).closed_form
        X, symbols = form.at(12), sympy.symbols(f"x1:{K.ambient_dim + 1}")
        for _ in range(6):
            x = X.generators @ rng.choices(range(-9, 9), k=X.nrays)
            x += rng.randint(-30, 9) * te.Vector.unit(len(x), rng.randrange(len(x)))
            values = dict(zip(symbols, x, strict=True))
            if EPS not in list(x):
                rules = form.inequalities[12 % form.period]
                answers.append(all(rule.subs({**values, form.k: 12}) for rule in rules))
                assert answers[-1] == (x in X)
    assert set(answers) == {True, False}


@pytest.mark.parametrize("cycles", [(2,), (3, 4), (5, 7)])
def test_any_period(cycles):
    """Coordinate 0 must stay above one coordinate of each of some rotating, rising rings."""
    n, first, A, watched = 1 + sum(cycles), 1, [], []
    for length in cycles:
        A += [int(j == 0) * te.Vector.unit(n, first + (j + 1) % length) for j in range(length)]
        watched.append(first)
        first += length
    A = te.Matrix([te.Vector.unit(n, 0), *A])
    K = te.solve_le([te.Vector.unit(n, j) for j in watched], [te.Vector.unit(n, 0)] * len(cycles))
    result = te.max_controlled_invariant(A, [], K)
    assert (result.status, result.space) == ("limit", te.span([te.Vector.unit(n, 0)]))
    assert result.certificate.links[-1].period == sympy.prod(cycles)
    assert result.closed_form.at(1000) == result.iterate(1000) < result.iterate(999)


@pytest.mark.parametrize("gap", [40, 100, 10**9, 10**30, "2000000001/2"])
def test_a_chain_that_stops_late(gap):
    # Xₖ is −gap ≤ x₂ − x₁ ≤ 1 − k, until nothing is left.
    gap = te.scalar(gap)
    result = te.max_controlled_invariant(FASTER, [], te.span([[0, 0], [0, -gap]]))
    assert (result.status, result.space.nrays, result.closed_form) == ("converged", 0, None)
    assert result.indices[-1] == int(gap) + 2
    assert len(result.chain) < 70
    assert result.iterate(int(gap) - 3) == te.span([[0, 4 - int(gap)], [0, -gap]])
    assert result.iterate(10**40) == result.chain[-1] == result.space
    assert result.certificate.verify()


@pytest.mark.parametrize("gap", [30, 10**9])
def test_a_ray_that_drifts_into_the_others_does_not_make_a_limit(gap):
    # The input makes up for the drift once x₂ ≤ x₁ − gap.
    A, B = [[0, EPS, EPS], [EPS, 1, EPS], [EPS, EPS, 0]], [[0], [1 - gap], [EPS]]
    K = te.solve_le([[EPS, 0, EPS]], [[0, EPS, EPS]])
    result = te.max_controlled_invariant(A, B, K)
    assert result.status == "converged"
    assert result.space == te.solve_le([[EPS, gap, EPS]], [[0, EPS, EPS]])
    assert result.indices[-1] == gap + 1


def test_recorded_chains_whose_rays_multiply_stay_undecided_but_useful():
    A, B, K, _ = invariant_cases("unknown")[0]
    result = te.max_controlled_invariant(A, B, K, max_steps=35)
    assert (result.status, result.closed_form) == ("undecided", None)
    assert te.is_controlled_invariant(result.inner, A, B)
    # A ray of the outer bound that lies in the inner one is a ray of K* itself.
    assert len(set(result.inner.rays) & set(result.outer.rays)) > 35
    assert result.certificate.verify()
    observer = te.design_observer(A.T, B.T, K.generators.T, max_steps=5)
    assert not observer.optimal
    assert observer.F.nrows > 5
    assert observer.F @ A.T == observer.U @ observer.F + observer.V @ B.T


@pytest.mark.parametrize("case", range(4))
def test_recorded_chains_whose_rays_multiply_have_no_finitely_generated_answer(case):
    A, B, K, _ = invariant_cases("unknown")[case]
    result = te.max_controlled_invariant(A, B, K, max_steps=35)
    assert (result.status, result.finitely_generated) == ("undecided", False)
    with pytest.raises(te.UndecidedError, match="not finitely generated: it has the ray"):
        _ = result.space
    found, X = result.certificate.progression, result.chain[-1]
    for _ in range(8):
        X = phi(A, B, K, X)
    rays = [
        [x + t * d for x, d in zip(found.rays[0], found.slopes[0], strict=True)] for t in range(6)
    ]
    assert {te.Vector(ray) for ray in rays} <= set(X.rays)
    assert te.is_controlled_invariant(result.inner + te.span(rays), A, B)
    assert te.max_controlled_invariant(A, B, K, max_steps=3).finitely_generated is None


def test_tampered_progressions_fail():
    A, B, K, _ = invariant_cases("unknown")[0]
    proof = te.max_controlled_invariant(A, B, K, max_steps=35).certificate
    found, problem = proof.progression, (proof._dynamics(), K, proof.inner, proof.outer)
    assert proof.verify()
    assert found._holds(*problem)
    for change in [
        {"slopes": te.Matrix([[0, 0, 0]])},
        {"slopes": te.Matrix([[0, 0, 0]]), "rays": proof.inner.generators.T[-1:]},
        {"slopes": te.Matrix([[0, 0, 0]]), "rays": proof.inner.generators.T[:1]},
        {"slopes": te.Matrix([[-2, -3, 0]])},  # inside K*, but not extremal
        {"slopes": te.Matrix([[-2, -5, 0]])},  # outside K*
        {"rays": found.rays[:0], "slopes": found.slopes[:0]},
        {"seed": K},
        {"base": proof.inner},
        {"envelope": replace(found.envelope, period=2)},
    ]:
        assert not replace(proof, progression=(false := replace(found, **change))).verify(), change
        assert not (false.rays.nrows and false._holds(*problem)), change
    # Here the same rays come for 10⁹ steps, but not for ever.
    cut = K & te.solve_le([[EPS, EPS, 0]], [[EPS, 10**9, EPS]])
    assert te.max_controlled_invariant(A, B, cut, max_steps=35).finitely_generated is not False


def test_an_envelope_decides_a_chain_whose_rays_multiply():
    A, B, K, _ = invariant_cases("unknown")[0]
    # With x₂ ≤ x₁ + 10⁹ and x₃ ≤ x₂ + 10⁹ as well, the progression of rays is cut off far away.
    K &= te.solve_le([[EPS, 0, EPS], [EPS, EPS, 0]], [[10**9, EPS, EPS], [EPS, 10**9, EPS]])
    result = te.max_controlled_invariant(A, B, K, max_steps=40)
    assert [X.nrays for X in result.chain[-3:]] == sorted({X.nrays for X in result.chain[-3:]})
    assert (result.status, result.space.nrays, result.closed_form) == ("limit", 0, None)
    proof = result.certificate
    envelope = proof.links[-1]
    assert proof.verify()
    for forged in te.Envelope((result.space,), ()), replace(envelope, links=envelope.links[::-1]):
        assert not replace(proof, links=(*proof.links[:-1], forged)).verify()


def test_tampered_drifts_fail():
    K = te.span([[0, 0], [0, -(10**9)]])
    late = te.max_controlled_invariant(FASTER, [], K).certificate
    position = next(k for k, link in enumerate(late.links) if link)
    drift = late.links[position]

    def ending_with(link):
        end = link._destination()
        chain, links = (*late.chain[: position + 1], end), (*late.links[:position], link)
        return replace(late, chain=chain, links=links, outer=end)

    assert ending_with(drift).verify()
    for change in [
        {"length": TOP},
        {"length": drift.length + 1},
        {"length": -5},
        {"period": 2},
        {"period": 0},
        {"slopes": te.Matrix([[0, -2], [0, 0]])},
        {"rays": te.Matrix([[0, -99], [0, -(10**9)]]), "length": 5},
    ]:
        assert not ending_with(replace(drift, **change)).verify(), change


def test_a_horizon_ends_at_the_first_t_that_changes_a_comparison():
    for a in range(-7, 8):
        for b in -3, -1, te.scalar("1/2"), 2:
            x = affine(a, b, horizon := Horizon())
            if a == 0:
                with pytest.raises(TieError):
                    _ = x > 0
                continue
            assert (x > 0) == (a > 0)
            assert horizon.end == next((t for t in range(99) if (a + b * t) * a <= 0), TOP)


@pytest.mark.parametrize(
    "compare", [operator.lt, operator.le, operator.gt, operator.ge, operator.eq]
)
def test_a_symbol_compares_as_its_value_does_up_to_the_horizon(compare):
    for a, b, c, d in itertools.product([-7, 2, 3], [-2, 1], [3, 9, EPS, TOP], [0, 1]):
        if a != c or b == d:
            horizon = Horizon()
            other = c if c is TOP else affine(c, d, horizon)
            found = compare(affine(a, b, horizon), other)
            assert all(compare(a + b * t, c + d * t) == found for t in range(min(horizon.end, 30)))
            assert compare(other, affine(a, b, horizon)) == compare(c, a)


def test_a_closed_form_that_starts_at_a_tie_starts_as_early_as_it_can(monkeypatch):
    monkeypatch.setattr("tropical_exact.control.limits.closed_form.LOOK_BACK", 0)
    A, K = [[3, EPS], [EPS, 1]], te.span([[EPS, -24], [-36, 28], [36, -32]])
    result = te.max_controlled_invariant(A, [], K, max_steps=40)
    form = result.closed_form
    assert form.start == 36  # a ray is (70 − 2k, 0), whose entries tie at k = 35
    assert all(form.at(k) == result.iterate(k) for k in range(form.start, form.start + 5))


def test_one_slope_of_epsilon_spoils_a_certificate():
    proof = te.max_controlled_invariant(FASTER, [], te.span([[0, 0], [0, EPS]])).certificate
    drift = replace(proof.links[-1], slopes=te.Matrix([[0, -1], [0, EPS]]))
    with pytest.raises(te.ArgumentError, match="slopes of a certificate must be finite"):
        replace(proof, links=(*proof.links[:-1], drift)).to_json()

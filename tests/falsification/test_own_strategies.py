"""Drawing and shrinking our own strategies without Hypothesis."""

import itertools
import random
from concurrent.futures import ThreadPoolExecutor

import hypothesis
import pytest
from hypothesis import assume
from hypothesis import strategies as st

import tropical_exact as te
from tropical_exact import EPS
from tropical_exact.falsification import batch
from tropical_exact.falsification.isolation import within_a_test
from tropical_exact.strategies import congruences, matrices, scalars, semimodules, vectors

from .false_claims import FALSE_CLAIMS, LARGE
from .test_strategies import sample


@pytest.mark.parametrize("name", FALSE_CLAIMS)
def test_a_rare_counterexample_is_found(name, monkeypatch):
    """`python -m benchmarks rare_claims` tries ten seeds."""
    monkeypatch.delattr(batch, "_draw_with_hypothesis")
    monkeypatch.setattr("tropical_exact.falsification.shrinking.MOST_TRIES", 50)
    claim, *strategies = FALSE_CLAIMS[name]
    report = te.falsify(claim, *strategies, examples=20_000, seed=0)
    assert report.status == "refuted"
    verdicts = []
    within_a_test(lambda: verdicts.append(claim(*report.counterexample)))
    assert verdicts == [False]


def is_irreducible(A):
    return all(x is not EPS for row in te.plus(-99 * A) for x in row)


@pytest.mark.parametrize("by_hypothesis", [False, True])
def test_every_instance_is_in_range_even_while_shrinking(by_hypothesis):
    halves, star = scalars(2, 5, max_denominator=2, finite=True), [[0, 1, 1], [1, 0, 0], [1, 0, 1]]
    allowed, seen = {te.scalar(f"{k}/2") for k in range(4, 11)}, []

    def claim(U, L, S, x):
        seen.append((U, L, S))
        assert {*U.entries()} == {(0, 0), (0, 1), (0, 2), (1, 1), (1, 2)}, 1 / 0
        assert {*U.entries().values(), *x} <= allowed, 1 / 0
        assert all(i >= j for i, j in L.entries()), 1 / 0
        assert all(star[i][j] for i, j in S.entries()), 1 / 0
        assert is_irreducible(S), 1 / 0
        return len(seen) < 150 or U[0, 0] + x[0] < 6

    strategies = [
        matrices(2, 3, halves, pattern="upper"),
        matrices(3, 2, pattern="lower"),
        matrices(3, 3, pattern=star, irreducible=True),
        vectors(2, halves).map(te.Vector) if by_hypothesis else vectors(2, halves),
    ]
    assert te.falsify(claim, *strategies, seed=0).status == "refuted"
    assert {(0, 0), (2, 1)} <= {key for _, L, _ in seen for key in L.entries()}
    assert {S[2, 2] is EPS for *_, S in seen} == {False, True}


@pytest.mark.parametrize("n", [1, 2, 3])
def test_every_irreducible_graph_comes(n):
    graphs = (
        te.Matrix([row[i::n] for i in range(n)])
        for row in itertools.product([0, EPS], repeat=n * n)
    )
    found = sample(matrices(n, n, scalars(0, 0), irreducible=True), 6000 if n > 2 else 200)
    assert set(found) == set(filter(is_irreducible, graphs))


def test_counterexamples_are_small():
    claim, strategy = FALSE_CLAIMS["different entries give one optimal permutation"]
    for seed in range(5):
        [A] = te.falsify(claim, strategy, seed=seed).counterexample
        assert max(abs(x) for row in A for x in row) <= 3
        [A] = te.falsify(lambda A: te.cyclicity(A) < 3, matrices(4, 4), seed=seed).counterexample
        assert list(A.entries().values()) in ([0] * 3, [0] * 4)  # one circuit
        [X] = te.falsify(lambda X: X.nrays < 2, semimodules(3, LARGE), seed=seed).counterexample
        assert (X.nrays, min(map(min, X.rays))) == (2, -1)
    assert te.falsify(lambda x: x < 5000, LARGE, seed=0).counterexample == (5000,)
    assert te.falsify(lambda x: False, scalars(), seed=0).counterexample == (0,)
    assert te.falsify(lambda x: x > -9, scalars(), seed=0).counterexample == (EPS,)
    assert te.falsify(lambda x: False, scalars(-9, -3, finite=True)).counterexample == (-3,)


def test_counts_and_workers():
    calls = []

    def claim(X, W):
        assume(X.nrays)
        calls.append((X, W))

    drawn = semimodules(2, scalars(0, 1)), congruences(1)
    report = te.falsify(claim, *drawn, examples=350, seed=3)
    assert (report.examples, report.distinct) == (len(calls), len(set(calls)))
    assert 5 < report.distinct < 350 == len(calls)
    assert report.discarded > 0
    with ThreadPoolExecutor(2) as pool:
        assert te.falsify(claim, *drawn, examples=350, seed=3, executor=pool) == report
    claim, strategy = FALSE_CLAIMS["cyclicity is at most n"]
    here, there = (te.falsify(claim, strategy, examples=9000, seed=1, workers=n) for n in (1, 2))
    assert here == there
    assert here.status == "refuted"


def test_vacuous_flaky_and_interrupted_claims():
    report = te.falsify(lambda x: assume(False), scalars(), examples=100)
    assert (report.status, report.discarded) == ("vacuous", 2000)
    calls = itertools.count(1)
    assert te.falsify(lambda x: next(calls) != 7, LARGE, seed=0).status == "error"
    calls = itertools.count(1)

    def interrupted(x):
        if next(calls) == 131:
            raise KeyboardInterrupt

    report = te.falsify(interrupted, scalars(), seed=0)
    assert (report.status, report.examples) == ("interrupted", 130)


def test_claims_may_use_the_rest_of_hypothesis_and_the_global_generator():
    def claim(A):
        hypothesis.note(A)
        hypothesis.target(len(A.entries()))
        return A[0, 0] != 3

    assert te.falsify(claim, matrices(2, 2), seed=0).counterexample[0][0, 0] == 3
    state = random.getstate()
    report = te.falsify(lambda x: x < random.randrange(10**5, 10**6), LARGE, seed=0)
    assert (report.status, random.getstate()) == ("refuted", state)


@pytest.mark.parametrize(
    ("shape", "options", "message"),
    [
        ((2, 2), {"pattern": "diagonal"}, '"upper", "lower" or a table'),
        ((2, 2), {"pattern": 3}, "2 rows of 2 Booleans"),
        ((2, 2), {"pattern": [[1, 1], [1]]}, "2 rows of 2 Booleans"),
        ((1, 2), {"pattern": [[0, EPS]]}, "must hold True"),
        ((2, 2), {"pattern": "upper", "irreducible": True}, "No 2x2 matrix of this pattern"),
        ((2, 3), {"irreducible": True}, "No 2x3 matrix is"),
        ((2, 2), {"irreducible": 1}, "irreducible must be a bool"),
    ],
)
def test_bad_patterns(shape, options, message):
    with pytest.raises(te.TropicalError, match=message):
        matrices(*shape, **options)


def test_a_pattern_with_a_drawn_size():
    n = st.shared(st.integers(1, 3))
    found = sample(matrices(n, n, pattern="upper"), 60)
    assert {key for A in found for key in A.entries()} == {
        (i, j) for j in range(3) for i in range(j + 1)
    }


def test_integers_of_more_digits_than_python_prints():
    huge, names = scalars(10**5000, 10**5000 + 3, finite=True), {}
    assert te.falsify(lambda x: True, huge, examples=200).distinct == 4
    exec(str(te.falsify(lambda x: False, huge)).partition("\n")[2], names)
    assert names["x"] == 10**5000


def test_event_graphs_stay_in_range_and_shrink(monkeypatch):
    monkeypatch.delattr(batch, "_draw_with_hypothesis")

    def claim(plant):
        times = {t for place in plant.places for t in (place.lower, place.upper)}
        assert times <= {2, 3, 4}, 1 / 0
        assert all(place.tokens <= 2 for place in plant.places), 1 / 0
        assert len(plant.transitions) == 4, 1 / 0
        return plant.cycle_time()[1] < 7

    strategy = te.strategies.event_graphs(4, scalars(2, 4, finite=True), max_tokens=2)
    for seed in range(3):
        [plant] = te.falsify(claim, strategy, seed=seed).counterexample
        assert (plant.cycle_time()[1] <= 8, len(plant.places) <= 4, plant.sensors) == (
            True,
            True,
            (),
        )
    [plant] = te.falsify(lambda plant: False, te.strategies.event_graphs(), seed=0).counterexample
    assert plant == te.EventGraph(["x1"], [])

"""Reports, limits, and all the ways in which a false claim might pass for proved."""

import builtins
import copy
import itertools
import math
import pickle
import statistics
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from gmpy2 import mpq
from hypothesis import assume
from hypothesis import strategies as st

import tropical_exact as te
from tropical_exact import EPS
from tropical_exact.proving import search
from tropical_exact.strategies import congruences, event_graphs, matrices, scalars, semimodules

from .solvers import answer

SQUARE, CONES, NUMBERS = matrices(2, 2), semimodules(2), scalars(-(10**9), 10**9, finite=True)


def test_adjans_identity_holds_for_triangular_matrices_only():
    def adjan(A, B):
        return A @ B @ B @ A @ A @ B @ A @ B @ B @ A == A @ B @ B @ A @ B @ A @ A @ B @ B @ A

    upper = matrices(2, 2, pattern="upper")
    report = te.prove(adjan, upper, upper)
    assert (report.status, report.counterexample, answer(report)) == ("proved", None, "unsat")
    assert "any 2x2 matrix whose entries are rationals, or ε, and ε at the dots of [** .*]" in str(
        report
    )
    report = te.prove(adjan, matrices(2, 2, pattern=[[0, 1], [1, 0]]), upper)
    assert not adjan(*report.counterexample)
    assert answer(report) == "sat"


def test_a_rare_counterexample_is_small_and_printed_as_code():
    def claim(A):
        if A[0, 1] is not EPS and A[0, 1] - A[1, 0] == Fraction(10**12, 7):
            assert te.permanent(A) < 0, "too heavy"

    report, names = te.prove(claim, SQUARE), {}
    exec(str(report).partition("\n")[2], names)
    assert report.counterexample == (names["A"],)
    assert str(report).startswith("Refuted.\nfrom tropical_exact import *\nA = Matrix([['-inf', ")
    assert "# AssertionError: too heavy" in str(report)
    assert te.prove(lambda x: x < 12345, NUMBERS).counterexample == (12345,)


def test_epsilon_is_covered_unless_it_is_excluded():
    for claim in lambda x: x + 1 > x, lambda x: x is not EPS, lambda x: x != -math.inf:
        assert te.prove(claim, scalars()).counterexample == (EPS,)
        assert te.prove(claim, scalars(finite=True)).status == "proved"


def test_a_range_means_what_it_can_draw():
    def no_third(x):
        return 3 * x != 1

    assert te.prove(no_third, NUMBERS).status == "proved"
    for low in -1, -(10**9):
        assert te.prove(no_third, scalars(low, 1, max_denominator=2)).status == "proved"
        assert te.prove(no_third, scalars(low, 1, max_denominator=7)).counterexample == (mpq(1, 3),)
    assert te.prove(no_third, scalars(1, 10**5000, max_denominator=10**9)).status == "proved"
    assert te.prove(no_third, scalars(0, 1, max_denominator=10**9)).status == "refuted"
    assert str(te.prove(lambda x, W: True, scalars(0, 1, max_denominator=3), congruences(2))) == (
        "Proved, for every instance of these sizes and for no others:\n"
        "# x is any of the fractions with denominators up to 3 from 0 to 1, or ε.\n"
        "# W is any kernel of at most 4 rows of length 2 whose entries are rationals, or ε."
    )


def test_hypotheses_that_nothing_meets():
    report = te.prove(lambda A: assume(A @ A < A @ A) and False, SQUARE)
    assert (report.status, answer(report)) == ("vacuous", "unsat")
    assert str(report).startswith("Nothing was proved")
    assert te.prove(lambda x: assume(x == 777_777), NUMBERS).status == "proved"


def test_a_path_that_raises_is_no_pass():
    for claim, strategy, error in [
        (lambda A: te.star(A) >= A, SQUARE, "PositiveCircuitError"),
        (lambda x: x != 777_777 or 1 / 0, NUMBERS, "ZeroDivisionError"),
        (lambda x: x != 777_777 or "yes", NUMBERS, "must return a bool"),
        (lambda A: te.image(te.left_residual(A, A)).ambient_dim == 2, SQUARE, "holds TOP"),
        (lambda A: A @ [0] == A, SQUARE, "ShapeError"),
    ]:
        report = te.prove(claim, strategy)
        assert (report.status, report.counterexample) == ("undecided", None)
        assert error in report.detail
        assert report.arguments is not None
        with pytest.raises(te.UndecidedError, match="not encoded"):
            report.to_smtlib()
    assert te.prove(lambda x: 1 / 0 if x == 5 else x != 6, NUMBERS).counterexample == (6,)


def test_a_claim_may_catch_a_diverging_star():
    def claim(A):
        try:
            return te.star(A) @ te.star(A) == te.star(A) and te.max_cycle_mean(A) <= 0
        except te.PositiveCircuitError:
            return te.max_cycle_mean(A) > 0

    assert te.prove(claim, matrices(3, 3)).status == "proved"


def circuit_of(A):
    try:
        te.star(1 * A + te.Matrix([[1, EPS], [EPS, EPS]]))
    except te.PositiveCircuitError as error:
        return error.weight


def within_limits(A):
    with te.limits(max_rays=9):
        return te.solve(A, A)


def kind_of(x, kind=type):
    return kind(x)


def in_a_thread(function, *arguments):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


ON_SCALARS = [
    repr,
    str,
    hash,
    int,
    float,
    round,
    math.floor,
    Fraction,
    mpq,
    Decimal,
    te.scalar,
    range,
]
ON_SCALARS += [kind_of, copy.deepcopy, pickle.dumps, np.array, "{:3}".format, {0: 1}.get]
ON_SCALARS += [lambda x: type(x), lambda x: builtins.id(x), lambda x: isinstance(x, int)]
ON_SCALARS += [
    lambda x: x * x,
    lambda x: x % 2,
    lambda x: x**2,
    lambda x: 1 / (x + 0),
    lambda x: x + 0.5,
]
ON_SCALARS += [
    lambda x: x.denominator,
    lambda x: x & 1,
    lambda x: (x - x + 1) * [1],
    lambda x: x < 0.1,
]
ON_SCALARS += [lambda x: te.Matrix([[0]]) ** (x - x), lambda x: te.Vector([x])[x - x]]
ON_SCALARS += [lambda x: te.SymbolicMatrix([[x]]), lambda x: te.Place("a", "b", x)]
ON_SCALARS += [lambda x: hasattr(x, "__len__"), lambda x: x / 3, lambda x: x + np.int64(1)]
ON_SCALARS += [lambda x: statistics.mean([x, x])]
ON_MATRICES = [lambda A: te.solve(A, A, max_rays=9), within_limits]
ON_MATRICES += [repr, hash, np.asarray, np.max, te.eigenvalues, te.cyclicity, te.format_matrix]
ON_MATRICES += [circuit_of, te.Semimodule, lambda A: A.entries(), lambda A: te.image(A).nrays]
ON_MATRICES += [lambda A: te.image(A).rays, lambda A: te.kernel(A).matrix, lambda A: A.to_sympy()]
ON_MATRICES += [
    lambda A: te.max_controlled_invariant(A, [], te.image(A), 1),
    lambda A: te.solve(A, A).project(A[0]),
]
ON_MATRICES += [lambda A: te.find_solution(A, A), lambda A: in_a_thread(te.permanent, A)]


@pytest.mark.parametrize(
    ("call", "strategy"), [*((f, NUMBERS) for f in ON_SCALARS), *((f, SQUARE) for f in ON_MATRICES)]
)
def test_what_cannot_be_followed_is_undecided_even_if_the_claim_catches_everything(call, strategy):
    def claim(value):
        with suppress(BaseException):
            call(value)

    report = te.prove(claim, strategy)
    assert report.status == "undecided"
    assert report.detail.startswith("`prove` cannot follow ")


def test_isinstance_tells_the_truth_and_constants_work_as_ever():
    def claim(A, X):
        assert isinstance(A, te.Matrix)
        assert not isinstance(A[0], te.Matrix)
        assert isinstance(X, te.Semimodule)
        assert (A.shape, A.nrows, len(A), X.ambient_dim, bool(X)) == ((2, 2), 2, 2, 2, True)
        assert te.span([[0, k] for k in range(3)]).nrays == 2
        assert te.Matrix(iter([[1]])) == [[1]]

    assert te.prove(claim, SQUARE, CONES).status == "proved"


def test_a_claim_that_changes_between_calls():
    counter, kept = itertools.count(), []
    for claim in [
        lambda x: x != next(counter) or True,
        lambda x: kept.append(x) or kept[len(kept) > 1] < 0 or x < 0 or True,
    ]:
        assert te.prove(claim, NUMBERS).status == "undecided"


def test_random_trials_refute_what_cannot_be_followed(monkeypatch):
    monkeypatch.setattr(search, "TRIALS", 300)
    monkeypatch.setattr(search, "TRIAL_SECONDS", 999)
    report = te.prove(lambda X: X.nrays < 2, CONES)
    assert report.counterexample[0].nrays == 2
    with pytest.raises(te.UndecidedError):
        report.to_smtlib()


@pytest.mark.parametrize(
    "strategy",
    [
        st.integers(),
        SQUARE.map(te.image),
        SQUARE.filter(bool),
        event_graphs(),
        matrices(st.just(2), 2),
        matrices(2, 2, st.integers()),
    ],
)
def test_any_other_strategy_is_refused_by_name(strategy):
    with pytest.raises(te.ArgumentError, match="cannot cover every value of the strategy for B, "):
        te.prove(lambda A, B: True, SQUARE, strategy)


@pytest.mark.parametrize("limit", [mpq(1, 2), 9])
def test_a_report_is_a_value(limit):
    report = te.prove(lambda x: x != limit, scalars(max_denominator=2))
    for twin in pickle.loads(pickle.dumps(report)), eval(repr(report), dict(vars(te))):
        assert (twin, hash(twin)) == (report, hash(report))
    with pytest.raises(te.TropicalError, match="neither true nor false"):
        bool(report)
    assert "```python" in report._repr_markdown_()
    assert report._repr_latex_().startswith(r"$\text{")


def test_two_names_for_one_value_both_count():
    def claim(A, B):
        return te.left_residual((A & B) @ (B & A), [0]) != [-1554]

    entries = matrices(1, 1, scalars(0, 1000))
    assert te.prove(claim, entries, entries).counterexample == (te.Matrix([[777]]),) * 2


@pytest.mark.parametrize("trials", [0, 300])
def test_rounding_neither_proves_nor_refutes(trials, monkeypatch):
    monkeypatch.setattr(search, "TRIALS", trials)

    def above_a_circuit(three):
        return lambda A: te.max_cycle_mean(A) >= (A[0, 1] + A[1, 2] + A[2, 0]) / three

    assert te.prove(above_a_circuit(Fraction(3)), matrices(3, 3)).status == "proved"
    for claim, strategy in (
        (above_a_circuit(3), matrices(3, 3)),
        (lambda x: x / 49 * 49 == x, NUMBERS),
    ):
        report = te.prove(claim, strategy)
        assert report.status == "undecided"
        assert "Write x / Fraction(3)" in report.detail
    halved = te.prove(lambda x: x / 2 + x / 2 == x, NUMBERS)
    assert (halved.status, halved.detail[:26]) == ("proved", "Halving is taken as exact.")
    assert "for any x when it meets a fraction" in halved.detail
    assert 1 / 2 + mpq(1, 3) != mpq(5, 6)
    huge = scalars(2**60 + 1, 2**60 + 1, finite=True)
    assert te.prove(lambda x: x / 2 + x / 2 == x, huge).status == "undecided"


def test_a_refusal_names_the_call():
    for call, name in [
        (te.Semimodule, "Semimodule()"),
        (te.cyclicity, "cyclicity()"),
        (lambda A: te.scalar(A[0, 0]), "scalar(), which asks"),
    ]:
        assert f"follow {name}" in te.prove(lambda A, f=call: [f(A), True][1], SQUARE).detail
    assert te.prove(lambda A: SimpleNamespace(id=A).id == A, SQUARE).status == "proved"

"""A counterexample on which the claim computed with floats says so, and any other does not."""

import dataclasses
import functools
import math
import operator
import statistics
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpq
from hypothesis import assume
from hypothesis import strategies as st

import tropical_exact as te
from tropical_exact.falsification.floats import BY_STEP
from tropical_exact.strategies import matrices, scalars

from ..claims import without_source

THIRD, WEIGHTS, THREE = 1 / 3, [0, 1 / 3], Fraction(3)
ONE = scalars(1, 1, finite=True)
SLOTTED = dataclasses.make_dataclass("Slotted", ["third"], slots=True)(1 / 3)


def third_of(x):
    return x / 3


def in_place(x):
    x /= 1 + 2
    return x > 0


def trace_formula(A):
    return te.max_cycle_mean(A) == max((A**k).trace() / k for k in (1, 2, 3))


def after_an_unsupported_call(A):
    te.eigenvalues(A)
    return trace_formula(A)


def on_results_alone(A):
    return te.eigenvalues(A**3)[-1] / 3 == te.eigenvalues(A)[-1]


WITH_FLOATS = [
    "x / 3",
    "x / 2 + Fraction(1, 3)",
    "x <= 1/3",
    "x * 0.5",
    "x < THIRD",
    "x < WEIGHTS[1]",
    "x < math.pi",
    "x in (0.1, 0.2)",
    "third_of(x)",
    "in_place(x)",
    "[y / 3 for y in (x, x)]",
    "sum(y / len([x]) for y in (x, x))",
    "x / THREE.numerator",
    "all((x if k == 999 else THREE) / 3 > 0 for k in range(1000))",
    "sum(k for k in range(1000)) < THIRD",
    "float(x)",
    "math.sqrt(x)",
    "np.log(x)",
    "math.expm1(x)",
    "x * SLOTTED.third",
    "np.mean([x, 2])",
    "np.asarray([x], dtype=float)",
    "statistics.median([x, 2])",
]
EXACT = [
    "x / Fraction(3)",
    "x / THREE",
    "Fraction(x) / 3",
    "[y / THREE for y in (x, x)]",
    "x * Fraction(1, 3)",
    "x // 3",
    "x**2",
    "te.EPS / 3",
    "x > -math.inf",
    "x > float('-inf')",
    "math.floor(x)",
    "isinstance(x, float)",
    "max(x / Fraction(k) for k in (1, 2))",
    "te.Semimodule.full(2).volume()",
    "x > 0 or x / 3",
    "'1/3'",
]


def refutation(expression, tmp_path, has_source):
    text = f"def claim(x):\n    return [{expression}] is None\n"
    if has_source:
        (tmp_path / "claim.py").write_text(text, encoding="utf-8")
    names = dict(globals(), math=math, statistics=statistics, np=np, mpq=mpq)
    exec(compile(text, str(tmp_path / "claim.py"), "exec"), names)
    return te.falsify(names["claim"], ONE, seed=0)


@pytest.mark.parametrize("has_source", [True, False])
@pytest.mark.parametrize("expression", WITH_FLOATS)
def test_floats_are_reported(expression, has_source, tmp_path):
    report = refutation(expression, tmp_path, has_source)
    assert (report.status, report.counterexample) == ("refuted", (1,))
    assert str(report).startswith("Perhaps refuted after 1 instance")
    assert ("computed with floats" in report.detail, "Fraction(3)" in report.detail) == (True, True)
    if has_source and BY_STEP:
        assert report.detail.startswith("The claim computed with floats on line")


@pytest.mark.parametrize("has_source", [True, False])
@pytest.mark.parametrize("expression", EXACT)
def test_an_exact_counterexample_has_no_caveat(expression, has_source, tmp_path):
    if not BY_STEP and "/ " in expression and (" or " in expression or not has_source):
        pytest.skip("Python 3.12 is traced by whole lines")
    report = refutation(expression, tmp_path, has_source)
    assert (str(report)[:24], report.detail) == ("Refuted after 1 instance", "")


def test_only_the_source_tells_what_a_compiled_operation_gave(tmp_path):
    assert "may have computed with floats" in refutation("x / mpq(3)", tmp_path, False).detail
    assert refutation("x / mpq(3), x / te.scalar('3/2')", tmp_path, True).detail == ""
    (other := tmp_path / "other").mkdir()
    assert "computed with floats on line 2, in claim" in refutation("3**-x", other, True).detail


def test_a_division_that_is_hidden_from_the_extra_run():
    cached = functools.cache(third_of)
    for claim in lambda x: operator.truediv(x, 3) < 0, lambda x: cached(x) < 0:
        assert "may have computed with floats" in te.falsify(claim, ONE).detail


def test_an_annotation_is_no_float():
    def claim(x):
        def same(y: float) -> float:
            return y

        return same(x) < 0

    assert te.falsify(claim, ONE).detail == ""


@pytest.mark.parametrize("as_given", [lambda f: f, without_source])
@pytest.mark.parametrize("claim", [trace_formula, after_an_unsupported_call, on_results_alone])
def test_a_true_formula_is_not_plainly_refuted(claim, as_given, monkeypatch):
    monkeypatch.setattr("tropical_exact.proving.search.TRIALS", 120)
    monkeypatch.setattr("tropical_exact.proving.search.TRIAL_SECONDS", 999)
    report = te.falsify(as_given(claim), matrices(3, 3), seed=0)
    assert str(report).startswith("Perhaps refuted")
    assert "# Floats are rounded, so a true claim can fail by them. Write x / Fra" in str(report)
    report = te.prove(as_given(claim), matrices(3, 3), timeout=None)
    assert (report.status, report.counterexample) == ("undecided", None)
    assert "Write x / Fraction(3)" in report.detail
    assert not claim(*report.arguments)


def test_a_rounded_constant_does_not_refute():
    thirds = scalars(0, 1, max_denominator=3, finite=True)
    report = te.prove(lambda x: x <= 1 / 3 or 3 * x > 1, thirds)
    assert (report.status, report.arguments) == ("undecided", (mpq(1, 3),))
    assert "Fraction(1, 3) for 1/3" in report.detail


def test_a_failure_that_exact_numbers_confirm_is_a_refutation():
    report = te.prove(lambda x: x / 2 < 2, scalars())
    assert report.counterexample == (4,)
    assert str(report).startswith("Refuted, by a claim that computed with floats.")


def test_shrinking_does_not_slip_to_a_failure_by_rounding():
    def claim(x):
        if x >= 40:
            return False
        return x / 49 * 49 == x

    assert not claim(1)
    report = te.prove(claim, scalars(0, 10**6, finite=True))
    assert (report.counterexample, report.detail) == ((40,), "")


def test_other_strategies_and_executors():
    def claim(n):
        return assume(n > 0) and n / 49 * 49 == n

    with ThreadPoolExecutor(1) as executor:
        for options in {}, {"executor": executor}:
            report = te.falsify(claim, st.integers(0, 99), seed=0, **options)
            assert "The claim computed with floats" in report.detail


def test_after_ctrl_c_while_shrinking():
    calls = []

    def claim(x):
        calls.append(x)
        if len(calls) == 3:
            raise KeyboardInterrupt
        return x / 3 < 0

    report = te.falsify(claim, scalars(1, 10**6, finite=True), seed=0)
    assert ("Interrupted" in report.detail, "with floats" in report.detail) == (True, True)


def test_after_the_timeout_the_report_says_that_it_did_not_look(monkeypatch):
    calls = []
    monkeypatch.setattr(
        "tropical_exact.falsification.search.Search.is_late", property(lambda _: bool(calls))
    )
    report = te.falsify(lambda x: calls.append(x) or x / 3 < 0, ONE)
    assert (report.status, "could not be checked whether" in report.detail) == ("refuted", True)


def test_ctrl_c_during_the_look_for_floats_keeps_the_counterexample():
    calls = []

    def claim(x):
        calls.append(x)
        if len(calls) == 3:  # after the failure and its repetition; 1 cannot be shrunk
            raise KeyboardInterrupt
        return False

    try:
        report = te.falsify(claim, ONE)
    except KeyboardInterrupt:
        pytest.fail("The report was lost.")
    assert (report.counterexample, "could not be checked whether" in report.detail) == ((1,), True)

import copy
import operator
import pickle
from decimal import Decimal
from fractions import Fraction
from math import inf, nan

import gmpy2
import numpy as np
import pytest
import sympy

import tropical_exact as te
from tropical_exact import EPS, TOP

HALVES = ["5/2", " 10 / 4 ", "2.5", "+25e-1", ".25E1", 2.5, Fraction(5, 2), Decimal("2.50")]
HALVES += [gmpy2.mpq(5, 2), gmpy2.mpfr(2.5), np.float32(2.5), sympy.S(5) / 2, sympy.Float(2.5)]
WHOLES = [-10, -10.0, "−10", "-010", "-1e1", "-10.", "-20/2", Fraction(-10), Decimal("-1e1")]
WHOLES += [gmpy2.mpz(-10), gmpy2.mpq(-10), np.int8(-10), np.float64(-10), sympy.Integer(-10)]


@pytest.mark.parametrize("value", HALVES, ids=repr)
def test_fractions_become_mpq(value):
    assert type(te.scalar(value)) is gmpy2.mpq
    assert te.scalar(value) == Fraction(5, 2)


@pytest.mark.parametrize("value", WHOLES, ids=repr)
def test_whole_numbers_become_int(value):
    assert type(te.scalar(value)) is int
    assert te.scalar(value) == -10


@pytest.mark.parametrize(
    "value", ["-inf", "-Inf", "-oo", "eps", "ε", "%0", ".", -inf, -sympy.oo, Decimal("-inf")]
)
def test_spellings_of_epsilon(value):
    assert te.scalar(value) is EPS


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (0.1, '"0.1" or "1/10"'),
        (np.float32(0.1), '"0.1" or "1/10"'),
        (sympy.Float(0.1), '"1/10"'),
        (1e23, "not exactly"),
        (2.0**63, "not exactly"),
        (nan, "NaN"),
        (Decimal("NaN"), "NaN"),
        (sympy.nan, "NaN"),
        (None, "None is not a number"),
        (True, "True is not a number"),
        (1j, "not a number"),
        (np.timedelta64(3, "s"), "not a number"),
        (sympy.pi, "not an exact number"),
        (sympy.Symbol("eps"), "not a number"),
        ("", "not an exact number"),
        ("1,5", "not an exact number"),
        ("1/0", "divides by zero"),
        ("1e999999999", "exponent"),
        (Decimal("1e999999999"), "exponent"),
    ],
)
def test_inexact_values_are_refused_with_the_cause(value, cause):
    with pytest.raises(te.ScalarError, match=cause):
        te.scalar(value)


@pytest.mark.parametrize("name", ["lt", "le", "eq", "ne", "ge", "gt"])
def test_infinities_compare_like_the_floats(name):
    compare = getattr(operator, name)
    others = [0, -(10**400), Fraction(1, 3), gmpy2.mpq(1, 3), gmpy2.mpz(7), 2.5, inf, -inf]
    for ours, theirs in (EPS, -inf), (TOP, inf):
        for other in others:
            assert compare(ours, other) == compare(theirs, other)
            assert compare(other, ours) == compare(other, theirs)
        assert compare(ours, EPS) == compare(theirs, -inf)
        assert compare(ours, TOP) == compare(theirs, inf)


@pytest.mark.parametrize("x", [3, 10**400, gmpy2.mpq(1, 3), Fraction(1, 3), np.int64(3), TOP])
def test_epsilon_absorbs_everything_and_top_the_rest(x):
    assert EPS + x is x + EPS is EPS
    assert TOP + x is x + TOP is TOP


def test_infinities_are_singletons_that_hash_like_the_floats():
    assert {-inf: "low", inf: "high"}[EPS] == "low"
    assert pickle.loads(pickle.dumps(EPS)) is copy.deepcopy(EPS) is -TOP is EPS
    assert (EPS * 2, EPS * 0, EPS / 3, 1 / TOP, 5 - EPS) == (EPS, 0, EPS, 0, TOP)


def test_integers_too_long_for_python_to_print():
    A = te.Matrix([[10**5000]])
    assert eval(repr(A), vars(te)) == A
    assert str(A) == f"[1{'0' * 5000}]"

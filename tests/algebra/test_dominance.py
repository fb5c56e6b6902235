"""Simplifying by the signs of coefficients, against a linear program for each term."""

import random

import sympy

import tropical_exact as te
from tropical_exact.algebra.symbolic import dominance
from tropical_exact.algebra.symbolic.feasibility import point_above, point_of
from tropical_exact.algebra.symbolic.forms import Condition, Form, maximum, ordered


def test_random_maxima_under_random_assumptions():
    rng, symbols, dropped, kept = random.Random(0), sympy.symbols("a:d"), 0, 0

    def form(coefficients):
        return Form.of(rng.randint(-2, 2), {s: rng.choice(coefficients) for s in symbols})

    for _ in range(150):
        assumed = [
            Condition(form([0, 0, 1, -1]), rng.random() < 0.5) for _ in range(rng.randrange(4))
        ]
        assumed += [Condition(Form.of(0).plus(c.form, -1)) for c in assumed[: rng.randrange(2)]]
        if point_of(assumed) is None:
            continue
        expected = forms = maximum(form([0, 0, 0, 1, 2, -1]) for _ in range(rng.randint(0, 12)))
        for f in ordered(forms):
            if len(expected) > 1 and point_above(f, expected - {f}, assumed) is None:
                expected -= {f}
        assert dominance.pruned(forms, assumed) == expected
        rivals, stranger = dominance.Rivals(list(forms), assumed), form([0, 0, 1, 3])
        possible = point_above(stranger, forms, assumed) is not None
        assert rivals.allow(stranger, rivals.everyone) == possible
        dropped, kept = dropped + len(forms - expected), kept + len(expected)
    assert min(dropped, kept) > 50


def test_the_fourth_power_of_16_symbols_needs_only_small_programs(monkeypatch):
    sizes, rng = [], random.Random(0)
    monkeypatch.setattr(
        dominance, "point_above", lambda *a: sizes.append(len(a[1])) or point_above(*a)
    )
    A = te.SymbolicMatrix([[f"a{i}{j}" for j in range(4)] for i in range(4)])
    power = A**4
    assert max(sizes) < 8
    assert power == A @ A @ A @ A
    for _ in range(5):
        values = {symbol: rng.randint(-99, 99) for symbol in A.symbols}
        assert power.subs(values) == A.subs(values) ** 4


def test_of_terms_that_the_assumptions_make_equal_the_last_in_order_stays():
    A = te.SymbolicMatrix([["max(a, 2*a, b)"]], assume=["a >= 0", "a <= 0", "b <= -1"])
    assert str(A.simplify()[0, 0]) == "a"

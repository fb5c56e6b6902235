"""Reading, printing and errors of `SymbolicMatrix`. `proofs_checks` has its algebra."""

import itertools
import random
from fractions import Fraction

import pytest
import sympy
from sympy import Max

import tropical_exact as te
from tropical_exact import EPS, SymbolicMatrix
from tropical_exact.algebra.symbolic.feasibility import point_of
from tropical_exact.algebra.symbolic.forms import Condition, Form
from tropical_exact.examples import printed, symbolic

a, b, c = sympy.symbols("a b c")


def one(entry, *assume):
    return SymbolicMatrix([[entry]], assume)


def test_equality_is_that_of_functions():
    assert one(Max(2 * a, a + b, 2 * b)) == one(Max(2 * a, 2 * b)) == one(2 * Max(a, b))
    assert one(Max(a, b, c, (a + b + c) / 3)).simplify()[0, 0] == Max(a, b, c)
    assert hash(one(Max(2 * a, a + b, 2 * b))) == hash(one(Max(2 * a, 2 * b)))
    tiny = sympy.Rational(1, 10**30)
    witness = one(Max(2 * a, a + b + tiny, 2 * b)).witness(one(Max(2 * a, 2 * b)))
    assert abs(witness.values[a] - witness.values[b]) < Fraction(1, 10**30)
    assert witness.left > witness.right
    assert one(a) != one(EPS) != SymbolicMatrix([[EPS, EPS]])


def test_assumptions():
    assert one(Max(a, c), a <= b, b < c) == one(c) != one(Max(a, c))
    assert one(a, sympy.Eq(a, 2 * b)) == one("b + a/2")
    assert one("max(a, 0.5)", "1 <= a <= 2") == one(a)
    assert one(Max(a, b, c), Max(a, b) <= c) == one(c)
    assert one(a, a <= b) <= one(b)
    assert not one(a, a <= b) >= one(b)
    t = sympy.Symbol("t", positive=True)
    assert one(t) + [[0]] == one(t)
    assert one(t).witness(one(2 * t)).values[t] > 0
    assert (one(a, a <= b) @ one(b, b <= c)).assumptions == (a <= b, b <= c)


def test_text_names_the_symbols_that_the_matrix_has():
    p, q = sympy.symbols("p q", real=True)
    A = one(Max(p, q), "p <= q")
    assert A == one(q) == [["q"]]
    assert A.subs(p="q - 1").symbols == (q,)
    with pytest.raises(te.ArgumentError, match="break the assumptions"):
        A.subs({p: 5, q: 0})
    with pytest.raises(te.ArgumentError, match="Two different symbols are called p"):
        _ = A == one("p")


def test_numbers_mix_with_symbols():
    A, M = SymbolicMatrix([[a, EPS], [0, b]]), te.Matrix([[1, "1/2"], [EPS, 0]])
    assert (M @ A).subs(a=1, b=2) == M @ [[1, EPS], [0, 2]]
    assert M + A == A + M >= M
    assert M <= M + A
    assert SymbolicMatrix(M) == M == SymbolicMatrix(M)
    assert (A @ [c, 0]).tolist() == [[a + c], [Max(b, c)]]
    assert [0, 1] @ A == te.Vector([0, 1]) @ A == [Max(a, 1), b + 1]
    assert one(a) ** 10**6 == one(10**6 * a) < one("max(1000000*a, b, -inf, eps)")
    assert c * A == A * "c" == SymbolicMatrix([[a + c, -sympy.oo], [c, b + c]])
    assert A.subs(a, b + 1).subs({"b": 0}) == [[1, EPS], [0, 0]]
    assert A.subs({a: b, b: a})[0, 0] == b
    assert str(A.T) == "[a  0]\n[ε  b]"


def test_section_6_in_symbols():
    A, E = symbolic.small_extension()
    assert (E @ A @ ["x1", "x2", "x3", "x4"]) == [
        ["max(a11 + x1, a12 + x2)"],
        ["max(a22 + x2, a + x3, b + x4)"],
        ["max(a11 + x1, a12 + x2)"],
    ]
    A, U, V = symbolic.symbolic_observer(te.example("flow_shop"))
    assert printed.F @ A == U @ printed.F + V @ printed.C
    assert (printed.F @ A).witness(U.subs(t71="t31") @ printed.F + V @ printed.C).entry == (0, 6)


def test_feasibility_against_eliminating_one_symbol_at_a_time():
    def feasible(rows):  # Fourier and Motzkin; a row is (coefficients and constant, strict)
        for j in range(3):
            up, down = ([row for row in rows if sign * row[0][j] > 0] for sign in (1, -1))
            rows = [row for row in rows if not row[0][j]] + [
                ([x * -q[j] + y * p[j] for x, y in zip(p, q, strict=True)], s or t)
                for (p, s), (q, t) in itertools.product(up, down)
            ]
        return all(row[3] > 0 if strict else row[3] >= 0 for row, strict in rows)

    rng, answers = random.Random(0), []
    for _ in range(600):
        rows = [
            (rng.choices(range(-2, 3), k=4), rng.random() < 0.5) for _ in range(rng.randint(0, 9))
        ]
        forms = [Form.of(row[3], dict(zip((a, b, c), row, strict=False))) for row, _ in rows]
        point = point_of([Condition(f, strict) for f, (_, strict) in zip(forms, rows, strict=True)])
        answers.append(point is not None)
        assert answers[-1] == feasible(rows)
        for form, (_, strict) in zip(forms, rows, strict=True) if answers[-1] else ():
            value = form.constant + sum(k * point[symbol] for symbol, k in form.terms)
            assert value > 0 if strict else value >= 0
    assert 100 < sum(answers) < 500


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: one(a * b), "Row 0, entry 0: a\\*b is not a maximum of affine"),
        (lambda: one(-Max(a, b)), "not a maximum of affine"),
        (lambda: one(sympy.Min(a, b)), "not a maximum of affine"),
        (lambda: one(a + 0.1), "1/10"),
        (lambda: one(sympy.pi * a), "not a maximum of affine"),
        (lambda: one("a/0"), "not a maximum of affine"),
        (lambda: one(te.TOP), "TOP"),
        (lambda: one(sympy.Symbol("n", integer=True)), "Only its sign"),
        (lambda: one("open('x', 'w')"), "cannot read"),
        (lambda: one("a + eps"), "write Symbol"),
        (lambda: one(a, "a + epsilon <= b"), "write Symbol"),
        (lambda: one(a).subs(3), "Write subs"),
        (lambda: one("a +"), "cannot read"),
        (lambda: one(a, a < b, b <= a), "contradict"),
        (lambda: one(a, a == b), r"sympy.Eq"),
        (lambda: one(a, sympy.Ne(a, b)), "linear inequality"),
        (lambda: one(a, c <= Max(a, b)), "the larger side"),
        (lambda: one(a, a <= b).subs(a=2, b=1), "break the assumptions: a <= b"),
        (lambda: one(a).subs(a=EPS), "finite number"),
        (lambda: one(a) + [[a, b]], "one shape"),
        (lambda: one(a) @ [a, b], "as many columns"),
        (lambda: SymbolicMatrix([[a, b], [c]]), "ragged"),
        (lambda: te.star(one(a)), "list of rows"),
    ],
)
def test_errors(call, message):
    with pytest.raises(te.TropicalError, match=message):
        call()


def test_a_witness_that_is_built_from_a_list_is_hashable():
    assert {te.Witness([0, 1], {"a": 1}, 1, 0)} == {te.Witness((0, 1), {"a": 1}, 1, 0)}

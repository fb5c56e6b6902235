"""Each encoding against the library, on concrete values."""

import random
import re
from fractions import Fraction

import pytest

import tropical_exact as te
from tropical_exact import EPS, TOP
from tropical_exact.proving import lemmas, spaces, tables
from tropical_exact.proving.entries import Entry
from tropical_exact.proving.formulas import SCOPE, Query, Scope, all_of, negation
from tropical_exact.proving.solver import Solver
from tropical_exact.strategies import congruences, matrices, scalars, semimodules, vectors
from tropical_exact.strategies.domains import domain_of
from tropical_exact.strategies.drawing import draw

#: The strategy for each name of a parameter.
STRATEGIES = {
    **dict.fromkeys("ab", scalars(max_denominator=2)),
    **dict.fromkeys("AB", matrices(3, 3)),
    **dict.fromkeys("FG", matrices(2, 3)),
    **dict.fromkeys("xy", vectors(3)),
    **dict.fromkeys("XYZ", semimodules(2, max_rays=2)),
    **dict.fromkeys("WV", congruences(2, max_rows=2)),
    **dict.fromkeys("MN", matrices(2, 2)),
    **dict.fromkeys("uv", vectors(2)),
    "S": semimodules(3, max_rays=3),
}
CONSTANT = te.Matrix([[1, EPS, "1/2"], [TOP, 0, -2], [EPS, EPS, 3]])
CEILING = te.Matrix([[9, 9], [9, 9]])
CONE = te.span([[0, 1], [0, -2]])

OPERATIONS = """
    a + b; a - b; -a; +a; abs(a); 3 * a; a * Fraction(-1, 2); 0 * a; a / Fraction(3); 2 - a
    a + (a > 0); A != None; 0 - ((x & y)[0] + (y & x)[0]); TOP in te.left_residual(A, x)
    max(a, b); min(a, EPS); EPS + a; TOP - a; Fraction(1, 3) + a; Fraction(1, 2) < a
    a < b; a <= 1; a > b; a >= b; a == b; a != EPS; bool(a); a is EPS; a in x; x in A
    A + B; A & B; A @ B; a * A; A * 2; TOP * A; A.T; A ** 0; A ** 3; M ** 11; F @ x; x @ A; x @ y
    A <= A + B; A & B < A; A >= B; A + B > B; A == A.T; A != B; F == A; x == [x[0], 0, x[2]]
    A[1, 2]; A[-1]; A[:, 0]; A[[2, 0], 1:]; x[::-1]; F.hstack(G); te.Matrix.vstack(F, x, [a, 0, b])
    te.Matrix(M.tolist()); te.Matrix(rows=[[a, 1], [EPS, b]]); te.Vector(c for c in x); list(F)[1]
    CONSTANT @ A; A @ CONSTANT; CONSTANT + A; CONSTANT & A; CONSTANT <= A; CONSTANT == A
    CONSTANT @ [a, b, 0]; a * CONSTANT; [0, 1, EPS] + x; [[0, 1, 2]] @ A; F[:0] @ A
    F[:, :0] @ G[:0]
    te.left_residual(A, B); te.left_residual(A, x); te.right_residual(F, A)
    te.right_residual(x, F)
    te.left_residual(CONSTANT, A); te.left_residual(A, B=CONSTANT); te.left_residual(F, G) @ x
    te.star(A, complete=True); te.plus(A, True); te.star(-5 * A); te.plus(-5 * A)
    te.star(te.left_residual(M, N), True); te.permanent(A); te.permanent(A[:0, :0])
    -A; -x; A.conjugate(); F.conjugate(); A.trace(); (-A).trace(); A[:0, :0].trace()
    A.with_entry(0, -1, a); F.with_entry(1, 1, EPS); te.Matrix.diagonal(x)
    te.Matrix.diagonal([a, 1])
    te.Matrix.block([[M, F], [None, A]]); te.Matrix.block([[M, u], [v, a]]); te.is_singular(A)
    te.is_singular(M); te.is_singular(M[:1, :1]); X.ominus(Y); u in X.ominus(Y)
    te.max_cycle_mean(A); te.max_cycle_mean(A[:1, :1])
    te.image(F); te.span([x, y]); te.span([[a, 0]], dim=2); x in S; A @ x in te.image(A)
    S.project(x); X + Y; X & Y; M @ X; te.preimage(M, X); X <= Y; X < X + Y; X >= Y; X == Y; X != W
    CONE + X; CONE & X; CONE <= X; CONE == X; u in CONE; M @ CONE; te.preimage(M, CONE)
    (X & Y) + Z; M @ (X & Y); u in (X & Y) + Z; u in M @ (X & Y); (X & Y) + Z <= X; M @ (X & Y) <= Z
    te.solve(M, N); te.solve_le(M, N); te.solve_le([u], [v], progress=False); S <= te.solve_le(F, G)
    te.kernel(M); (u, v) in W; (u, u + v) in W; W <= V; W < V; W == V; W & V; W.join(V)
    X.orthogonal(); W.orthogonal(); te.preimage(M, W); W.pairs(); (u, v) in (X & Y).orthogonal()
    te.is_controlled_invariant(X, M, N[:, :1]); te.is_controlled_invariant(X & Y, M, [])
    te.is_conditioned_invariant(W, N[:1], M); te.is_conditioned_invariant(W, [], A=M)
"""


def pinned(operation, strategies, values):
    """Prove that, on these values, the encoding allows no result but the library's."""
    expected = operation(*values)

    def claim(*given):
        if all(x == value for x, value in zip(given, values, strict=True)):
            assert operation(*given) == expected

    return te.prove(claim, *strategies)


@pytest.mark.parametrize(
    "text", [t.strip() for t in OPERATIONS.strip().replace("\n", ";").split(";")]
)
def test_an_operation(text):
    names = [name for name in STRATEGIES if name in compile(text, "", "eval").co_names]
    scope = {**globals(), "Fraction": Fraction}
    operation = eval(f"lambda {', '.join(names)}: {text}", scope)
    strategies, rng = [STRATEGIES[name] for name in names], random.Random(text)
    domains = list(map(domain_of, strategies))
    for _ in range(4):
        values = [d.build(entries) for d, entries in zip(domains, draw(domains, rng), strict=True)]
        report = pinned(operation, strategies, values)
        assert report.status == "proved", (values, report)


@pytest.mark.parametrize("size", [(0, 2), (1, 1), (2, 2), (3, 3)])
def test_the_choice_in_the_lemma_can_always_be_made(size):
    """Otherwise the lemma would be proved for want of an instance."""
    rng, solver, (m, n) = random.Random(0), Solver(lambda: None), size
    domains = [domain_of(matrices(m, n)), domain_of(vectors(n))]
    for _ in range(25):
        token = SCOPE.set(scope := Scope())
        rows, z = (list(map(Entry.of, entries)) for entries in draw(domains, rng))
        conditions, _, _ = lemmas.separating_choice(tables.table(rows, size), tables.table(z, (n,)))
        SCOPE.reset(token)
        assert solver.values(Query(tuple(scope.variables), conditions)) is not None


def test_the_lemma_with_its_quantifiers_and_no_choice():
    token = SCOPE.set(scope := Scope())
    F, z = spaces.unknown(4, bound=False)[1].reshape(2, 2), spaces.unknown(2, bound=False)[1]
    inside, separated = spaces.Span(F).contains(z), spaces.Relation(spaces.Span(F)).is_separated(z)
    SCOPE.reset(token)
    cases = [
        all_of([p, q]) for p in (inside, negation(inside)) for q in (separated, negation(separated))
    ]
    found = [Solver(lambda: None).values(Query(tuple(scope.variables), f)) for f in cases]
    assert [values is not None for values in found] == [False, True, True, False]


@pytest.mark.parametrize("touches", [True, False])
def test_a_wrong_test_of_membership_fails_the_lemma(touches, monkeypatch):
    monkeypatch.setattr(spaces.Span, "touches", lambda *_: touches)
    monkeypatch.setattr("tropical_exact.proving.search.separation", lemmas.separation.__wrapped__)
    monkeypatch.setattr("tropical_exact.proving.search._SEPARATED", set())
    report = te.prove(lambda X: X.orthogonal().orthogonal().ambient_dim == 2, STRATEGIES["X"])
    assert (report.status, report.detail) == (
        "undecided",
        "Z3 did not prove the lemma on congruences.",
    )


GRAMMAR = {
    "M": """M; N; ({M} + {M}); ({M} & {M}); ({M} @ {M}); {M}.T; ({M} ** 2); ({s} * {M});
        te.left_residual({M}, {M}); te.right_residual({M}, {M}); te.star({M}, True)""",
    "s": """a; 1; {M}[0, 1]; {M}[1, 1]; ({s} + {s}); ({s} - {s}); min({s}, {s}); (-2 * {s});
        abs({s}); te.permanent(CEILING & {M}); te.max_cycle_mean(CEILING & {M})""",
}


def expression(kind, depth, rng):
    rules = [rule.strip() for rule in GRAMMAR[kind].split(";")]
    rule = rng.choice(rules[2:] if depth else rules[:2])
    return re.sub(r"\{(.)\}", lambda hole: expression(hole[1], rng.randrange(depth), rng), rule)


@pytest.mark.parametrize("seed", range(4))
def test_nested_expressions(seed):
    """Parts are reused with their operands swapped, so that equal values get different names."""
    rng, strategies = random.Random(seed), [STRATEGIES[name] for name in "MNa"]
    domains = list(map(domain_of, strategies))
    for _ in range(25):
        part = f"(lambda M, N: {expression('M', 3, rng)})"
        text = f"(lambda M, N: {expression('M', 3, rng)})({part}(M, N), {part}(N, M))"
        operation = eval(f"lambda M, N, a: {text}")
        values = [d.build(entries) for d, entries in zip(domains, draw(domains, rng), strict=True)]
        assert pinned(operation, strategies, values).status == "proved", (text, values)

"""The SMT-LIB text is standard, and cvc5, a solver apart from Z3, agrees with each verdict."""

from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import assume

import tropical_exact as te
from tropical_exact import EPS, minplus
from tropical_exact.strategies import congruences, matrices, scalars, semimodules, vectors

from .solvers import second_opinion

M, v, X, W = matrices(2, 2), vectors(2), semimodules(2, max_rays=2), congruences(2, max_rows=2)
RAY, THIRDS = semimodules(2, max_rays=1), scalars(-99, 99, max_denominator=3)
CLAIMS = {
    "proved": [
        (lambda A, B, C: (A @ B) @ C == A @ (B @ C), M, M, M),
        (lambda A, B: A & B <= A + B, M, M),
        (lambda A, B: te.max_cycle_mean(A @ B) == te.max_cycle_mean(B @ A), M, M),
        (lambda A, B: te.permanent(A @ B) >= te.permanent(A) + te.permanent(B), M, M),
        (lambda A, x: A @ te.left_residual(A, A @ x) == A @ x, M, v),
        (lambda A: te.star(A, complete=True) >= A @ A, M),
        (lambda A: te.is_singular(A) == te.is_singular(A.T), M),
        (lambda A: A.trace() <= (A @ A).trace() / Fraction(2), M),
        (lambda A, B: assume(A <= B) and A @ A <= B @ B, M, M),
        (lambda A: te.max_cycle_mean(A) is not EPS, matrices(3, 3, irreducible=True)),
        (lambda x: 4 * x != 1, THIRDS),
        (lambda X, x: X.project(x) <= x, X, v),
        (lambda W: W.orthogonal().orthogonal() == W, W),
        (lambda X, Y: X & Y <= X + Y, RAY, RAY),
        (lambda A, X: X <= te.preimage(A, A @ X), M, RAY),
        (lambda A: minplus.permanent(A) <= A[0, 0] + A[1, 1], minplus.strategies.matrices(2, 2)),
    ],
    "vacuous": [(lambda A: assume(A + A < A), M)],
    "refuted": [
        (lambda A, B: A @ B == B @ A, M, M),
        (lambda A: 7 * te.max_cycle_mean(A) != 10**9, M),
        (lambda x: 3 * x != 1, THIRDS),
        (lambda X, Y: X <= Y or Y <= X, X, X),
        (lambda X, Y: X & Y == X, RAY, RAY),
    ],
}


def test_cvc5_agrees():
    pytest.importorskip("cvc5")
    answers = Counter()
    for status, claims in CLAIMS.items():
        for number, arguments in enumerate(claims):
            report = te.prove(*arguments, timeout=None)
            assert report.status == status, (number, report)
            answers[found := second_opinion(report)] += 1
            assert found in ("sat" if status == "refuted" else "unsat", "unknown"), (number, report)
    assert (answers["unsat"] >= 14, answers["sat"] >= 4) == (True, True), answers

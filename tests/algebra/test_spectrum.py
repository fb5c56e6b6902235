"""Spectral theory and the permanent, against their definitions and published examples."""

import math
import random
from itertools import permutations

import pytest
from gmpy2 import mpq

import tropical_exact as te
from tropical_exact import EPS, Matrix

from .. import reference as ref
from ..instances import matrix, rows
from ..plants import circuits_of

FUNCTIONS = ["max_cycle_mean", "cycle_times", "eigenvalues", "eigenspace"]
FUNCTIONS += ["critical_circuits", "cyclicity", "transient", "permanent"]
KINDS = ["ties", "small", "fractions", "coprime", "2^56", "2^58", "2^63", "10^30"]


def squares(kind, count, largest=6):
    rng = random.Random(kind)
    for _ in range(count):
        n = rng.randint(0, largest)
        yield matrix(rows(rng, n, n, kind, eps=rng.choice([0.2, 0.6, 0.8])), n)


def means_of(A):
    arcs = [(j, i, x) for i, row in enumerate(A) for j, x in enumerate(row) if x is not EPS]
    return {
        tuple(arc[0] for arc in c): mpq(sum(arc[2] for arc in c)) / len(c)
        for c in circuits_of(arcs)
    }


@pytest.mark.parametrize("kind", KINDS)
def test_means_by_listing_the_circuits(kind):
    for A in squares(kind, 60):
        means, paths = means_of(A), te.star(A, complete=True)
        top = max(means.values(), default=EPS)
        assert te.max_cycle_mean(A) == top
        assert te.critical_circuits(A) == tuple(sorted(c for c in means if means[c] == top))
        assert te.cycle_times(A) == [
            max((mean for c, mean in means.items() if paths[i, c[0]] is not EPS), default=EPS)
            for i in range(A.nrows)
        ]


@pytest.mark.parametrize("kind", KINDS)
def test_eigenspaces_by_solving_the_equation(kind):
    several = 0
    for A in squares(kind, 50, largest=5):
        identity = Matrix.identity(A.nrows)
        spaces = {x: te.solve(A, x * identity) for x in {EPS, 77, *means_of(A).values()}}
        assert {x: te.eigenspace(A, x) for x in spaces} == spaces
        assert te.eigenvalues(A) == tuple(sorted(x for x in spaces if spaces[x].nrays))
        assert te.eigenspace(A) == spaces[te.max_cycle_mean(A)]
        several += len(te.eigenvalues(A)) > 1
    assert several > 3


@pytest.mark.parametrize("kind", ["ties", "small"])
def test_transient_and_cyclicity_by_taking_powers(kind):
    seen = set()
    for A in squares(kind, 150, largest=5):
        mean, c, k = te.max_cycle_mean(A), te.cyclicity(A), te.transient(A)
        last = 300 if k == math.inf else k
        powers = [A**last]
        while len(powers) <= 60:
            powers.append(powers[-1] @ A)
        periods = [p for p in range(1, 61) if powers[p] == (p * mean) * powers[0]]
        assert periods[:1] == ([] if k == math.inf else [c])
        if 0 < k < math.inf:
            assert A ** (k - 1 + c) != (c * mean) * A ** (k - 1)
        seen |= {("c", c), ("k", k)}
    assert {("c", 2), ("c", 3), ("k", 0), ("k", 4), ("k", math.inf)} <= seen


def test_a_very_long_transient():
    assert te.transient([[0, -(10**30)], [0, -1]]) == 10**30


@pytest.mark.parametrize("kind", KINDS)
def test_permanent_by_trying_every_permutation(kind):
    for A in squares(kind, 50):
        table = A.tolist()
        sums = (
            sum(row[j] for row, j in zip(table, p, strict=True))
            for p in permutations(range(len(table)))
        )
        assert te.permanent(A) == max(sums)


def test_published_examples():
    # S. Gaubert, "Max-plus Linear Algebra with Scilab" (1998), section II.
    assert te.eigenspace([[3, 0, EPS], [0, 3, EPS], [2, 1, 2]]) == te.span(
        [[0, -3, -1], [-3, 0, -2]]
    )
    A = [[-1, -3, 0], [-10, -5, 2], [-1, -4, 0]]
    assert (te.cyclicity(A), te.transient(A)) == (1, 2)
    # The tests of Model-Based-Design-Lab/cmlib. The mean 1 of the first class is no eigenvalue.
    A = te.parse_matrix("[. 0 . . .; 2 . . . .; 7 . 5 . .; . . . . 0; 13 . 11 6 .]")
    assert {x: te.eigenspace(A, x).rays for x in te.eigenvalues(A)} == {
        3: ([EPS, EPS, EPS, -3, 0],),
        5: ([EPS, EPS, -6, -5, 0],),
    }


def test_inputs_on_which_other_libraries_have_failed():
    assert te.permanent([[i * j for j in range(100)] for i in range(100)]) == 328350
    assert te.max_cycle_mean([[EPS, "-0.1", EPS], [EPS, EPS, "-0.7"], ["0.8", EPS, EPS]]) == 0
    assert te.eigenspace([[EPS, 1, EPS], [EPS, EPS, 0], [0, EPS, EPS]]).nrays == 1
    assert te.max_cycle_mean([]) is EPS


def test_too_many_critical_circuits(monkeypatch):
    monkeypatch.setattr("tropical_exact.algebra.spectral.spectrum.MAX_CIRCUITS", 100)
    assert len(te.critical_circuits([[0] * 30] * 30, limit=7)) == 7
    with pytest.raises(te.LimitError, match="limit=n"):
        te.critical_circuits([[0] * 30] * 30)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_bad_matrices(name):
    with pytest.raises(te.ShapeError, match=f"{name}.* square"):
        getattr(te, name)([[1, 2]])
    with pytest.raises(te.ScalarError, match="TOP"):
        getattr(te, name)([[te.TOP]])


@pytest.mark.parametrize("kind", ["ties", "small", "fractions", "2^58", "10^30"])
def test_the_bias_starts_a_regular_run(kind):
    rng, levels = random.Random(kind), set()
    for trial in range(80):
        n = rng.randint(0, 7)
        table = rows(rng, n, n, kind, eps=rng.choice([0.3, 0.7, 0.85]))
        N = [[rng.randint(int(j >= i), 3) if trial % 2 else 1 for j in range(n)] for i in range(n)]
        A, tokens = matrix(table, n), N if trial % 2 else None
        v, chi = (ref.exact(te.Matrix([f(A, tokens)]))[0] for f in (te.bias, te.cycle_times))
        assert [x == ref.E for x in v] == [x == ref.E for x in chi]

        def x(j, k, v=v, chi=chi):
            return v[j] if v[j] == ref.E else v[j] + k * chi[j]

        for k in 1, 2, 10**40:
            for i in range(n):
                assert x(i, k) == ref.dot(table[i], [x(j, k - N[i][j]) for j in range(n)])
        levels.add(len(set(chi)))
    assert {1, 2, 3} <= levels


def test_bad_tokens():
    for tokens, message in [
        ([[1]], "tokens must have 2 rows"),
        ([[0, "1/2"], [1, 0]], r"tokens\[0, 1\] must be a whole number .* it is 1/2"),
        ([[0, 1], [-1, 0]], r"tokens\[1, 0\]"),
        ([[5, 0], [0, 5]], "The circuit 0 -> 1 -> 0 has no token"),
    ]:
        for function in te.cycle_times, te.bias:
            with pytest.raises(te.TropicalError, match=message):
                function([[EPS, 1], [1, EPS]], tokens)

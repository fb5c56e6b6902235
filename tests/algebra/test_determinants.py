"""Permutations, singularity, rank and Cramer's rule, against lists of all permutations."""

import random
from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest

import tropical_exact as te
from tropical_exact import EPS
from tropical_exact.algebra.determinants import assignment, rank
from tropical_exact.algebra.matrix import grid_of

from .. import reference as ref
from ..instances import ENTRIES, matrix, rows
from ..reference import E

KINDS = ["ties", "small", "fractions", "2^56", "2^62", "10^30"]


def best(table):
    """Return the permanent, and the permutations that attain it."""
    weights = {
        p: E if E in (chosen := [row[j] for row, j in zip(table, p, strict=True)]) else sum(chosen)
        for p in permutations(range(len(table)))
    }
    top = max(weights.values())
    return top, tuple(p for p, weight in weights.items() if weight == top != E)


def rank_by_definition(table, n):
    minors = (
        [[table[i][j] for j in columns] for i in chosen]
        for size in range(min(len(table), n), -1, -1)
        for chosen in combinations(range(len(table)), size)
        for columns in combinations(range(n), size)
    )
    return next(len(minor) for minor in minors if len(best(minor)[1]) == 1)


@pytest.mark.parametrize("kind", ENTRIES)
def test_permutations_singularity_and_cramer(kind, each_kernel):
    rng, counts = random.Random(kind), set()
    for _ in range(40):
        n = rng.randint(0, 5)
        wide = rows(rng, n, n + 1, kind, eps=rng.choice([0, 0.3, 0.6]))
        if n > 1 and rng.random() < 0.3:
            wide[0] = list(wide[-1])
        table = [row[:n] for row in wide]
        A, expected = matrix(table, n), best(table)[1]
        assert te.optimal_permutations(A) == expected
        assert te.optimal_permutations(A, limit=1) == expected[:1]
        assert te.is_singular(A) == (len(expected) != 1)
        minors = [best([row[:j] + row[j + 1 :] for row in wide])[0] for j in range(n + 1)]
        assert te.cramer(matrix(wide, n + 1)) == minors
        counts.add(min(len(expected), 2))
    assert counts == {0, 1, 2}


def test_many_permutations(monkeypatch):
    assert te.optimal_permutations([[0] * 6] * 6) == tuple(permutations(range(6)))
    first = te.optimal_permutations(np.zeros((300, 300), int), limit=2)
    assert first == (tuple(range(300)), (*range(298), 299, 298))
    assert te.optimal_permutations([[0]], limit=0) == ()
    monkeypatch.setattr(assignment, "MAX_PERMUTATIONS", 6)
    assert len(te.optimal_permutations([[0] * 3] * 3)) == 6
    with pytest.raises(te.LimitError, match="Pass limit=n"):
        te.optimal_permutations([[0] * 4] * 4)


def test_one_tie_in_a_large_matrix():
    n = 120
    a = -np.random.default_rng(0).integers(1, 99, (n, n))
    np.fill_diagonal(a, 0)
    a[np.arange(n - 1), np.arange(1, n)] = 0
    assert not te.is_singular(a)
    a[-1, 0] = 0
    assert te.optimal_permutations(a) == (tuple(range(n)), (*range(1, n), 0))


def low_rank(rng, m, n, kind):
    inner = rng.randint(1, 4)
    eps = rng.choice([0, 0, 0.3])
    return ref.product(rows(rng, m, inner, kind, eps), rows(rng, inner, n, kind, eps), n)


@pytest.mark.parametrize("kind", KINDS)
def test_the_rank_and_each_of_its_searches(kind, monkeypatch):
    rng, deficits = random.Random(kind), Counter()
    for trial in range(60):
        m, n = rng.randint(0, 5), rng.randint(0, 5)
        table = low_rank(rng, m, n, kind) if trial % 2 else rows(rng, m, n, kind, rng.random() / 2)
        A, expected = matrix(table, n), rank_by_definition(table, n)
        assert te.tropical_rank(A) == te.tropical_rank(A.T) == expected
        deficits[min(m, n) - expected] += 1
        monkeypatch.setattr(rank, "_MOST_AT_ONCE", rng.choice([1, 50, 2**18]))
        for way in ("growing", "trying") if m and n else ():
            search = rank._Search(grid_of(A if m <= n else A.T))
            list(getattr(search, way)())
            assert search.best == expected, way
    assert min(deficits[0], deficits[1], deficits[2]) > 0


def test_ranks_that_are_known():
    fano = [[int((j - i) % 7 in (0, 1, 3)) for j in range(7)] for i in range(7)]
    assert te.minplus.tropical_rank(fano) == 3
    assert te.minplus.tropical_rank(-np.eye(9, dtype=int)) == 9
    assert te.tropical_rank(-np.eye(12, dtype=int)) == 2
    assert te.tropical_rank(te.Matrix.identity(60)) == 60
    a = np.random.default_rng(0).integers(0, 10**9, (40, 40))
    a[0] = np.maximum(a[1], a[2])
    assert te.tropical_rank(a) == 39


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: te.is_singular([[1, 2]]), r"is_singular\(A\) needs A to be square"),
        (lambda: te.optimal_permutations([[1]], limit=-1), "limit must be 0 or more"),
        (lambda: te.cramer([[1]]), "one more column than rows, but A is 1x1"),
        (lambda: te.tropical_rank([[te.TOP, EPS]]), r"holds TOP .* at \[0, 0\]"),
    ],
)
def test_errors_name_the_cause(call, message):
    with pytest.raises(te.TropicalError, match=message):
        call()


def test_cramer_of_no_rows():
    assert te.cramer([]) == [0]

"""Nothing tells a sparse matrix from a dense one, except what is too large to be dense."""

import pickle
import random

import numpy as np
import pytest

import tropical_exact as te
from tropical_exact import EPS, TOP
from tropical_exact.algebra.matrix import grid_of
from tropical_exact.kernels import grid, sparse, sparse_routines

from .. import reference as ref
from ..instances import rows
from ..released import GROUPS, digest


def everything_sparse(patch):
    patch.setattr(sparse, "SPARSE_SIDE", 0)
    patch.setattr(sparse, "SPARSE_SHARE", 0)
    patch.setattr(sparse_routines, "TERM_COST", 0)
    patch.setattr(sparse_routines, "BATCH_TERMS", 7)


def is_sparse(A):
    return type(grid_of(A)) is sparse.SparseGrid


def by_entries(table):
    entries = {(i, j): x for i, row in enumerate(table) for j, x in enumerate(row)}
    return te.Matrix.from_entries((len(table), len(table[0])), dict(reversed(entries.items())))


def results(A, B, P, Q):
    """A and B may hold ⊤, and P and Q do not. All are 6x6."""
    X, Y = te.image(P), te.image(Q.hstack(P[:, :2], 1 * Q[:, :1]))
    return [
        *(A + B, A & B, A @ B, A.T, A**3, "1/3" * A, EPS * A, TOP * A, A @ B[:, 0], A[1] @ B),
        *(A == B, A == A + A, A <= B, A & B <= B, A + B >= A, A != A[:5], A[:, :0], A[:0] @ B),
        *(te.left_residual(A, B), te.right_residual(A, B), te.left_residual(P, Q[:, 0])),
        *(
            A[[3, -1, 3], [5, 0, 0, -2]],
            A[::-2, 1:],
            [A[i, j] for i in (-6, 2, -1) for j in (-1, 0)],
        ),
        *(list(A), A.hstack(B, P[0]), A.vstack(B), A.tolist(), np.asarray(A).tolist(), A.entries()),
        *(str(A), repr(A), A.to_latex(), hash(A), pickle.loads(pickle.dumps(A))),
        *(te.star(P, complete=True), te.permanent(P), te.eigenvalues(P), te.eigenspace(P)),
        *(X, Y, hash(Y), X + Y, X & Y, X <= Y, P @ Y, Q[:, 0] in X, X.project(Q[0])),
        *(te.kernel(P), te.find_solution(P, Q), te.IntervalSystem(P & Q, P).extended()),
    ]


@pytest.mark.parametrize("kind", ["ties", "fractions", "coprime", "2^57", "2^58", "10^30"])
def test_every_operation_gives_what_it_gives_on_dense_matrices(kind, monkeypatch):
    rng = random.Random(kind)
    for eps in 0.4, 0.7, 0.7, 0.9, 1:
        tables = [rows(rng, 6, 6, kind, eps, top) for top in (0.05, 0.05, 0, 0)]
        expected = results(*map(te.Matrix, tables))
        with monkeypatch.context() as patch:
            everything_sparse(patch)
            held = list(map(by_entries, tables))
            assert all(map(is_sparse, held))
            assert results(*held) == expected
            for first in 0, 1:
                mixed = [te.Matrix(tables[k]) if k % 2 == first else held[k] for k in range(4)]
                assert results(*mixed) == expected
            assert ref.exact(held[0] @ held[1]) == ref.product(*tables[:2], 6)


@pytest.mark.parametrize("group", GROUPS)
def test_the_results_of_the_release_with_sparse_storage_throughout(group, monkeypatch):
    expected = digest(group)
    everything_sparse(monkeypatch)
    assert digest(group) == expected


def test_which_matrices_are_sparse():
    assert [is_sparse(te.Matrix.identity(n)) for n in (255, 256)] == [False, True]
    assert [is_sparse(te.Vector.unit(n, -1)) for n in (4095, 4096)] == [False, True]
    for count, expected in (255, True), (256, False):
        A = te.Matrix.from_entries((1, 4096), {(0, j): j for j in range(count)})
        assert is_sparse(A) == is_sparse(1 * A) == expected
    assert is_sparse(te.Matrix.identity(300) @ te.Matrix.identity(300))
    assert not sparse_routines.is_quicker(*[grid_of(te.Matrix(np.zeros((300, 300), int)))] * 2)


def test_a_matrix_of_a_million_million_entries():
    n = 10**6
    A = te.Matrix.from_entries((n, n), {(0, n - 1): "1/2", (n - 1, 0): 10**30, (5, 5): -1})
    mean = (10**30 + te.scalar("1/2")) / 2
    assert (A @ A).entries() == {(0, 0): 2 * mean, (5, 5): -2, (n - 1, n - 1): 2 * mean}
    assert A.T[0, -1] == 10**30
    assert te.max_cycle_mean(A) == mean
    assert te.image(A).nrays == 3
    assert (A @ te.Vector.unit(n, 5))[5] == -1
    assert pickle.loads(pickle.dumps(A)) == eval(repr(A), vars(te)) == A < 1 * A
    assert hash(A) == hash(A + A) != hash(A.T)
    assert str(A).count("\n") == 40
    for dense in A.tolist, A.to_latex, A.to_sympy, A.__array__, lambda: te.star(A):
        with pytest.raises(te.LimitError, match="every entry of a 1,000,000x1,000,000 matrix"):
            dense()
    with pytest.raises(te.LimitError, match="999,997,000,000 entries that nothing bounds"):
        te.left_residual(A, A)
    with pytest.raises(te.ScalarError, match=r"TOP \(\+∞\) at \[7, 3\]"):
        te.image(A + te.Matrix.from_entries((n, n), {(7, 3): TOP}))
    with pytest.raises(te.LimitError, match=r"more than 2\^63"):
        te.Matrix.epsilon(2**32, 2**31)


def test_the_sizes_beyond_which_entries_are_not_spelt_out(monkeypatch):
    assert (grid.VAST, sparse.MAX_DENSE) == (40_000_000, 2**28)
    monkeypatch.setattr(grid, "VAST", 4)
    assert repr(te.Matrix.identity(2)) == "Matrix([[0, '-inf'], ['-inf', 0]])"
    A = te.Matrix([[0, EPS, "1/2"], [EPS, -1, EPS]])
    assert repr(A) == "Matrix.from_entries((2, 3), {(0, 0): 0, (0, 2): '1/2', (1, 1): -1})"
    for value in te.image(A.T), te.kernel(A):
        assert "from_entries" in repr(value)
        assert eval(repr(value), vars(te)) == value
    monkeypatch.setattr(sparse, "MAX_DENSE", 256 * 256)
    assert len(te.Matrix.identity(256).tolist()) == 256
    with pytest.raises(te.LimitError, match="the limit is 65,536"):
        te.Matrix.epsilon(256, 257).tolist()


@pytest.mark.parametrize(
    ("shape", "entries", "error", "message"),
    [
        (3, {}, TypeError, r"must be \(rows, columns\), not 3"),
        ((1, 2, 3), {}, TypeError, "must be"),
        ((2, -1), {}, ValueError, "number of columns must be 0 or more"),
        ((2, 3), [(0, 0, 1)], TypeError, "must map"),
        ((2, 3), {0: 1}, TypeError, "two integers"),
        ((2, 3), {(0, 1, 2): 1}, TypeError, "two integers"),
        ((2, 3), {(0, 1.0): 1}, TypeError, "two integers"),
        *(((2, 3), {k: 1}, IndexError, "2x3 matrix has no") for k in [(2, 0), (0, 3), (-1, 0)]),
        ((2, 3), {(0, -1): 1}, IndexError, r"no position \(0, -1\)"),
        ((2, 3), {(1, 2): 0.1}, ValueError, r"The entry at \(1, 2\): the float"),
    ],
)
def test_bad_entries(shape, entries, error, message):
    with pytest.raises(error, match=message) as caught:
        te.Matrix.from_entries(shape, entries)
    assert isinstance(caught.value, te.TropicalError)


def test_entries_are_looked_up_at_any_positions():
    A = grid_of(te.Matrix.from_entries((300, 300), {(0, 1): 5, (2, 0): 7}))
    rows, columns = A.positions()
    assert A.at(rows, columns).rows() == [[5, 7]]
    assert A.at(rows[::-1], columns).rows() == A.at(rows, columns[::-1]).rows() == [[EPS, EPS]]


def test_a_residual_that_could_not_be_dense():
    identity = te.Matrix.identity(20_000)
    assert te.left_residual(1 * identity, identity) == -1 * identity

"""Building matrices, against lists and NumPy."""

import random
from fractions import Fraction
from math import inf, nan

import numpy as np
import pytest

import tropical_exact as te
from tropical_exact import EPS, TOP, Matrix, Vector

from ..instances import ENTRIES, matrix, rows
from ..reference import E, exact


@pytest.mark.parametrize("kind", ENTRIES)
def test_negation_conjugate_trace_and_a_changed_entry(kind):
    rng = random.Random(kind)
    for _ in range(30):
        m, n = rng.randint(0, 4), rng.randint(0, 4)
        table = rows(rng, m, n, kind, top=0.1)
        A = matrix(table, n)
        assert exact(-A) == [[-x for x in row] for row in table]
        assert exact(A.conjugate()) == [[-row[j] for row in table] for j in range(n)]
        k = min(m, n)
        assert A[:k, :k].trace() == max((table[i][i] for i in range(k)), default=E)
        if k:
            assert (-A[0]).tolist() == [-x for x in table[0]]
            i, j, [[x]] = rng.randrange(-m, m), rng.randrange(-n, n), rows(rng, 1, 1, kind, top=0.2)
            changed = A.with_entry(i, j, x)
            assert exact(A) == table
            table[i][j] = x
            assert exact(changed) == table
            diagonal = [[x if p == q else E for p in range(n)] for q, x in enumerate(table[0])]
            assert exact(Matrix.diagonal(table[0])) == diagonal


def test_large_matrices_stay_sparse():
    n = 200_000
    D = Matrix.diagonal(np.arange(n))
    B = Matrix.block([[D, None], [None, D.with_entry(0, n - 1, "1/2").with_entry(1, 1, EPS)]])
    assert (B.shape, B.trace(), B[n, -1], B[n + 1, n + 1]) == ((2 * n,) * 2, n - 1, 0.5, EPS)
    assert Matrix.diagonal([]).shape == Matrix.block([]).shape == (0, 0)


def test_blocks_against_numpy():
    rng = random.Random(0)
    for _ in range(100):
        heights, widths = ([rng.randint(0, 3) for _ in range(rng.randint(1, 3))] for _ in "hw")
        parts = [[matrix(rows(rng, m, n, "fractions"), n) for n in widths] for m in heights]
        given = [list(row) for row in parts]
        for i, j in np.ndindex(len(heights), len(widths)):
            if i and j and rng.random() < 0.5:
                given[i][j], parts[i][j] = None, Matrix.epsilon(heights[i], widths[j])
        assert Matrix.block(given) == np.block([list(map(np.asarray, row)) for row in parts])


def test_vectors_and_numbers_as_blocks():
    A, b = [[1, 2], [3, 4]], Vector([5, 6])
    assert Matrix.block([[A, b], [b, 7]]) == [[1, 2, 5], [3, 4, 6], [5, 6, 7]]
    assert Matrix.block([[A, b], [b, None]]) == [[1, 2, 5], [3, 4, 6], [5, 6, EPS]]
    assert Matrix.block([[None, b], [b, A]]) == [[EPS, 5, 6], [5, 1, 2], [6, 3, 4]]
    assert Matrix.block([[b, b]]) == [[5, 5], [6, 6]]
    assert Matrix.block([[A, A], [[[0] * 4]]]) == [[1, 2, 1, 2], [3, 4, 3, 4], [0] * 4]


@pytest.mark.filterwarnings("ignore:the matrix subclass:PendingDeprecationWarning")
def test_floats_in_a_numpy_matrix_whose_rows_are_matrices_again():
    table = np.matrix([[0.26, 1.0], [-inf, 2.5]])
    assert Matrix.from_floats(table, 1) == [["0.3", 1], [EPS, "2.5"]]


def test_floats_are_rounded_as_python_rounds_them():
    rng = random.Random(0)
    for decimals in -2, 0, 1, 3, 9:
        table = [[rng.uniform(-999, 999) for _ in range(9)] + [2.5, 0.125, 2.675] for _ in "ab"]
        expected = [[str(round(x, decimals)) for x in row] for row in table]
        for given in table, np.array(table):
            assert Matrix.from_floats(given, decimals) == expected
    assert Matrix.from_floats([[-inf, inf, 3, "1/3", EPS]], 1) == [[EPS, TOP, 3, "0.3", EPS]]
    assert Vector.from_floats(np.array([0.1, 1e20], np.float32), 2) == [
        "0.1",
        100000002004087734272,
    ]
    assert Matrix.from_floats(np.zeros((0, 3)), 2).shape == (0, 3)


def test_the_precedence_graph():
    graph = Matrix([[EPS, "1/2", EPS], [0, EPS, EPS], [EPS] * 3]).to_networkx()
    assert list(graph) == [0, 1, 2]
    assert sorted(graph.edges(data="weight")) == [(0, 1, 0), (1, 0, Fraction(1, 2))]


A = Matrix([[1, 2], [3, 4]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: A[:1].trace(), "A.trace.. needs A to be square, but it is 1x2"),
        (lambda: A[:1].to_networkx(), "square"),
        (lambda: A.with_entry(2, 0, 1), "no row 2"),
        (lambda: A.with_entry(slice(1), 0, 1), "a row and a column number"),
        (lambda: A.with_entry(0, 0, 0.1), "The new entry: the float"),
        (lambda: Matrix.diagonal(A), "The diagonal must be a list of numbers"),
        (lambda: Matrix.block([[A, A[:1]]]), r"Block \(0, 1\) is 1x2, but another .* 2 rows"),
        (lambda: Matrix.block([[A], [A[:, :1]]]), "row 1 have 1 columns in all, but .* 2"),
        (lambda: Matrix.block([[A, None], [A, None]]), r"\(0, 1\) has no size: its whole column"),
        (lambda: Matrix.block([[A], [None]]), r"\(1, 0\) has no size: its whole row"),
        (lambda: Matrix.block([[A, [[1], ["x"]]]]), r"Block \(0, 1\), row 1, entry 0"),
        (lambda: Matrix.block([A, A]), "Row 0 of Matrix.block must be a list"),
        (lambda: Matrix.block([[]]), "one or more blocks"),
        (lambda: Matrix.block(A), "a list of rows"),
        (lambda: Matrix.from_floats([[1.0, nan]], 2), "row 0, entry 1: NaN"),
        (lambda: Matrix.from_floats([[1.0, None]], 2), "row 0, entry 1: None"),
        (lambda: Matrix.from_floats([[1.0]], 0.5), "decimals must be an integer"),
        (lambda: Matrix.from_floats([[1.0]], 10**6), "decimals must be within"),
    ],
)
def test_errors_name_the_cause(call, message):
    with pytest.raises(te.TropicalError, match=message):
        call()

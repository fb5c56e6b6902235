import random
from fractions import Fraction

import numpy as np
import pytest
import sympy

import tropical_exact as te
from tropical_exact import EPS, TOP, Matrix, Vector

from .. import reference as ref
from ..instances import ENTRIES, matrix, rows

pytestmark = pytest.mark.usefixtures("each_kernel")


@pytest.mark.parametrize("kind", ENTRIES)
def test_product_and_residuals_follow_the_definitions(kind):
    rng = random.Random(kind)
    for _ in range(40):
        m, k, n = (rng.choice([0, 1, 2, 3, 9]) for _ in range(3))
        a, b, c = (rows(rng, *shape, kind, top=0.1) for shape in [(m, k), (k, n), (m, n)])
        A, B, C = matrix(a, k), matrix(b, n), matrix(c, n)
        assert (A @ B).shape == (m, n)
        assert ref.exact(A @ B) == ref.product(a, b, n)
        greatest = [
            [min((ref.quotient(a[r][i], c[r][j]) for r in range(m)), default=TOP) for j in range(n)]
            for i in range(k)
        ]
        assert ref.exact(te.left_residual(A, C)) == greatest
        assert ref.exact(te.right_residual(C.T, A.T).T) == greatest


@pytest.mark.parametrize("kind", ENTRIES)
def test_entrywise_operations_across_storage_forms(kind):
    rng = random.Random(kind)
    for other in ENTRIES:
        a, b = rows(rng, 1, 6, kind, top=0.1)[0], rows(rng, 1, 6, other, top=0.1)[0]
        A, B = Matrix([a]), Matrix([b])
        assert ref.exact(A + B) == [list(map(max, a, b))]
        assert ref.exact(A & B) == [list(map(min, a, b))]
        assert A & B <= A <= A + B
        assert A.hstack(B)[:, :6] == A
        assert hash(A.hstack(B)[:, :6]) == hash(A)
        for c in b:
            assert ref.exact(c * A) == [[ref.times(c, x) for x in a]]


def test_inputs_on_which_other_libraries_fail():
    assert Matrix([[2**62]]) ** 4 == Matrix(np.array([[2**62]])) ** 4 == [[2**64]]
    assert Matrix([[EPS]]) ** 1000 == [[EPS]]
    assert Matrix([[1, 2], [3, 4]]) ** 0 == [[0, EPS], [EPS, 0]]
    for x in -(2**63), -(2**63) - 1, -(2**62), 2**62:
        assert (Matrix([[x]]) @ Matrix([[0]]))[0, 0] == x
    assert Matrix(np.array([[-(2**63)]]))[0, 0] == -(2**63)
    assert Matrix(np.array([[2**64 - 1]], dtype=np.uint64))[0, 0] == 2**64 - 1


def test_residuals_published_with_scilab_and_maxplus_jl():
    assert te.left_residual([[2, 3], [EPS, 1]], [[10], [100]]) == [[8], [7]]
    table = te.left_residual([[EPS, 0, TOP]], [[EPS, 0, TOP]])
    assert table == [[TOP, TOP, TOP], [EPS, 0, TOP], [EPS, EPS, TOP]]


def test_powers_are_repeated_products():
    A, power = Matrix(rows(random.Random(1), 4, 4, "fractions")), Matrix.identity(4)
    for k in range(12):
        assert A**k == power
        power = power @ A


def test_whole_results_are_int():
    for half in "1/2", Fraction(2**70 + 1, 2):
        A = Matrix([[half]])
        assert type((A @ A)[0, 0]) is type((A @ A).tolist()[0][0]) is type((half * A)[0, 0]) is int


def test_indexing_and_stacking():
    A = Matrix([[1, 2, 3], [4, EPS, "1/2"]])
    assert (A[1, 1], A[-1, -1]) == (EPS, Fraction(1, 2))
    assert (A[0], A[:, 0]) == (Vector([1, 2, 3]), Vector([1, 4]))
    assert A[[1, 0], [0, 2]] == [[4, "1/2"], [1, 3]]
    assert A[:0].shape == (0, 3)
    assert Matrix.vstack(*A) == Matrix.hstack(*A.T) == A


def test_lists_arrays_and_sympy_are_taken_on_either_side():
    A, table = Matrix([[0, 1], [EPS, 2]]), [[5, 0], [0, 5]]
    for other in table, np.array(table), np.array(table, dtype=float):
        assert other @ A == Matrix(table) @ A == [[5, 6], [0, 7]]
        assert other + A == A + other == [[5, 1], [0, 5]]
    other = sympy.Matrix(table)
    assert other @ A == [[5, 6], [0, 7]]
    assert other + A == A + other == [[5, 1], [0, 5]]
    assert other @ te.span([[0, 0]]) == te.span([[0, 0]])
    assert other @ te.SymbolicMatrix(A) == [[5, 6], [0, 7]]
    assert Vector(A[0].to_sympy()) == A[0]
    assert np.int64(2) * A == A * "2" == [[2, 3], [EPS, 4]]
    assert [0, 0] @ A == Vector([0, 2])
    assert A.to_sympy() == sympy.Matrix([[0, 1], [-sympy.oo, 2]])
    assert Matrix(A.to_sympy()) == Matrix(np.asarray(A)) == A


def test_a_matrix_does_not_share_the_callers_array():
    array = np.array([[1, 2]])
    A = Matrix(array)
    array[0, 0] = 9
    assert A == [[1, 2]]


def test_latex():
    assert Matrix([["-1/2", EPS]]).to_latex() == (
        r"\left(\begin{array}{cc} -\frac{1}{2} & \varepsilon \end{array}\right)"
    )

"""SciPy's sparse matrices: what they store are entries, and the rest is the zero of the algebra."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse

import tropical_exact as te
from tropical_exact import EPS, TOP, minplus

FORMATS = ["coo", "csr", "csc", "lil", "dok", "dia", "bsr"]
both_algebras = pytest.mark.parametrize(("algebra", "zero"), [(te, EPS), (minplus, TOP)])


def stored(values, rows, columns, shape=(2, 3), kind=sparse.coo_array):
    return kind((np.array(values), (rows, columns)), shape=shape)


@both_algebras
@pytest.mark.parametrize("kind", [sparse.coo_array, sparse.coo_matrix])
@pytest.mark.parametrize("form", FORMATS)
def test_every_format(algebra, zero, kind, form):
    S = stored([3, -2.5, 7], [0, 1, 0], [0, 1, 2], kind=kind).asformat(form)
    expected = algebra.Matrix([[3, zero, 7], [zero, "-5/2", zero]])
    assert algebra.Matrix.from_entries(S) == algebra.Matrix.from_entries(S.shape, S) == expected


@both_algebras
@pytest.mark.parametrize("form", FORMATS[:5])
def test_a_stored_zero_is_an_entry(algebra, zero, form):
    S = stored([0, 4], [0, 1], [1, 2]).asformat(form)
    assert algebra.Matrix.from_entries(S).tolist() == [[zero, 0, zero], [zero, zero, 4]]


@both_algebras
def test_extreme_values(algebra, zero):
    S = stored([-np.inf, np.inf], [0, 0], [0, 1], (1, 3))
    assert algebra.Matrix.from_entries(S).tolist() == [[EPS, TOP, zero]]
    for x in np.int64(-(2**63)), np.uint64(2**64 - 1), np.int8(-128), np.float32(0.5):
        assert algebra.Matrix.from_entries(stored([x], [0], [0])).entries() == {(0, 0): x.item()}
    assert algebra.Matrix.from_entries(sparse.csr_array((2, 3))) == algebra.Matrix.epsilon(2, 3)


@both_algebras
def test_no_dense_table_is_built(algebra, zero):
    n = 3_000_000
    A = algebra.Matrix.from_entries(stored([5, 0], [n - 1, 0], [0, n - 1], (n, n)))
    assert A.entries() == {(0, n - 1): 0, (n - 1, 0): 5}


@both_algebras
@pytest.mark.parametrize(
    ("S", "error", "message"),
    [
        (stored([9, 1, 2], [0, 1, 1], [0, 2, 2]), te.ArgumentError, r"\(1, 2\) more than once"),
        (sparse.csr_array(([1, 2], [1, 1], [0, 2]), (1, 2)), te.ArgumentError, r"\(0, 1\) more"),
        (stored([3], [1], [1]).todia(), te.ArgumentError, "DIA format fills its gaps"),
        (stored([3], [0], [0]).tobsr((2, 1)), te.ArgumentError, "BSR format fills its gaps"),
        (stored([1, 0.1], [0, 1], [0, 2]), te.ScalarError, r"at \(1, 2\): the float 0.1 is not"),
        (stored([np.nan], [0], [0]), te.ScalarError, "NaN"),
        (stored([True], [0], [0]), te.ScalarError, "not a number"),
        (stored([1j], [0], [0]), te.ScalarError, "not a number"),
    ],
)
def test_what_can_be_read_in_two_ways_is_refused(algebra, zero, S, error, message):
    count = S.nnz
    with pytest.raises(error, match=message):
        algebra.Matrix.from_entries(S)
    assert S.nnz == count


@both_algebras
def test_the_shape_must_agree_unless_the_entries_are_a_mapping(algebra, zero):
    S = stored([3], [0], [0], (1, 1))
    with pytest.raises(te.ShapeError, match=r"\(1, 2\), but the sparse matrix S has \(1, 1\)"):
        algebra.Matrix.from_entries((1, 2), S)
    assert algebra.Matrix.from_entries((1, 2), S.todok()).tolist() == [[3, zero]]


@pytest.mark.parametrize("algebra", [te, minplus])
@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.csr_array, sparse.dok_array])
def test_other_calls_name_from_entries(algebra, kind):
    A, S = algebra.Matrix([[1, 2], [3, 4]]), kind(np.array([[3, 0], [2, 4]]))
    calls = """ours.Matrix(S); ours.Vector(S); ours.Matrix.from_floats(S, 1); ours.star(S); A @ S
        A + S; S + A; A & S; A * S; A <= S; A.hstack(S); ours.Matrix.block([[S]]); ours.span(S)
        S @ ours.image(A); ours.solve(A, S); te.SymbolicMatrix(S); te.format_matrix(S)"""
    for call in calls.replace("\n", ";").split(";"):
        name = "minplus.Matrix" if algebra is minplus and "te." not in call else " Matrix"
        with pytest.raises(te.ArgumentTypeError, match=rf"{name}\.from_entries\(S\)"):
            eval(call.strip(), {"ours": algebra, "te": te, "A": A, "S": S})


@pytest.mark.parametrize(("algebra", "name"), [(te, " Matrix"), (minplus, " minplus.Matrix")])
def test_a_product_with_the_sparse_matrix_on_the_left(algebra, name):
    S = stored([3], [0], [0], (2, 2))
    for A in algebra.Matrix([[1, 2], [3, 4]]), algebra.Vector([1, 2]):
        for product in S.__matmul__, S.tocsr().dot, sparse.csr_matrix(S).__mul__:
            with pytest.raises(te.ArgumentTypeError, match=rf"{name}\.from_entries\(S\)"):
                product(A)
        assert not hasattr(A, "ndim")


def test_the_library_does_not_import_scipy():
    code = """
import sys, tropical_exact as te
te.minplus.Matrix.from_entries((1, 1), {}), te.Matrix(((0,),))
assert "scipy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)

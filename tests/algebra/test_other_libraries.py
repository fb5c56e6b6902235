"""Our values in the hands of SymPy and NumPy."""

import operator
import os
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure

import tropical_exact as te
from tropical_exact import EPS, TOP

A, TABLE = te.Matrix([[1, 2], [EPS, "1/3"]]), np.array([[5, 0], [0, 5]])
SQUARE = [[2, 3], [EPS, "2/3"]]
x = te.Vector([1, 4])


@pytest.mark.skipif("SYMPY_GROUND_TYPES" not in os.environ, reason="none were asked for")
def test_sympy_runs_on_the_ground_types_asked_for():
    """CI sets the variable. If SymPy fell back to gmpy2, its other runs would prove nothing."""
    assert sympy.external.gmpy.GROUND_TYPES == os.environ["SYMPY_GROUND_TYPES"]


def test_numbers_reach_sympy_exactly():
    third, a = sympy.Rational(1, 3), sympy.Symbol("a")
    entries = list(te.Matrix([["1/3", 10**30 + 1, EPS, TOP]]).to_sympy())
    assert entries == [third, 10**30 + 1, -sympy.oo, sympy.oo]
    assert entries[0].is_Rational
    S = te.SymbolicMatrix([["a/3 + 10000000000000000000.5"]], ["a < 1/3"])
    assert S != te.SymbolicMatrix([["a/3 + 10000000000000000000"]])
    assert S[0, 0] == a * third + sympy.Rational(2 * 10**19 + 1, 2)
    assert S.assumptions == (a < third,)
    witness = te.SymbolicMatrix([["a"]], ["3*a == 1"]).witness([[0]])
    assert (2 * a).subs(witness.values) == 2 * third


def test_closed_forms_have_no_floats():
    K = te.span([[0, "1/7"], [0, EPS]])
    form = te.max_controlled_invariant([[0, EPS], [EPS, "1/3"]], [], K).closed_form
    assert form.generators[0].subs(form.k, 4) == te.Matrix([[0, 0], ["-6/7", EPS]]).to_sympy()
    assert not any(part.atoms(sympy.Float) for part in [*form.generators, *form.inequalities[0]])


def test_numbers_come_from_sympy_exactly():
    for value in sympy.Rational(10**30 + 1, 3), sympy.QQ(10**30 + 1, 3):
        assert te.scalar(value) == Fraction(10**30 + 1, 3)
    for value in sympy.Integer(7), sympy.ZZ(7), sympy.QQ(14, 2), sympy.Float(7):
        assert (type(te.scalar(value)), te.scalar(value)) == (int, 7)
    assert [te.scalar(v) for v in (sympy.oo, -sympy.oo, sympy.Float(2.5))] == [TOP, EPS, 2.5]
    for value in sympy.Float(0.1), sympy.pi, sympy.nan, sympy.zoo, sympy.I, sympy.sqrt(2):
        with pytest.raises(te.ScalarError):
            te.scalar(value)


def test_a_fresh_process_without_gmpy2_under_sympy():
    code = "import tropical_exact as te; print(te.Matrix([['1/3']]).to_sympy())"
    environment = {**os.environ, "SYMPY_GROUND_TYPES": "python"}
    output = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert output == "Matrix([[1/3]])\n"


@pytest.mark.parametrize("kind", [te.Matrix, te.SymbolicMatrix])
def test_numpy_gives_the_max_plus_result(kind):
    M = kind(A)
    for found in np.dot(M, M), np.matmul(M, M), np.linalg.matrix_power(M, 2):
        assert (type(found), found) == (kind, SQUARE)
    assert np.linalg.matrix_power(M, 0) == te.Matrix.identity(2)
    assert np.dot(TABLE, M) == TABLE @ M == [[6, 7], [1, "16/3"]]
    assert np.dot(M, TABLE) == M @ TABLE == [[6, 7], ["1/3", "16/3"]]
    assert np.add(TABLE, M) == np.maximum(M, TABLE) == [[5, 2], [0, 5]]
    assert np.multiply(2, M) == np.int64(2) * M == [[3, 4], [EPS, "7/3"]]


def test_numpy_on_vectors_spaces_and_masked_arrays():
    assert (np.dot(x, x), np.dot(A, x)) == (8, te.Vector([6, "13/3"]))
    assert np.minimum(TABLE, A) == TABLE & A == [[1, 0], [EPS, "1/3"]]
    assert np.dot(TABLE, te.span([[0, 9]])) == TABLE @ te.span([[0, 9]]) == te.span([[9, 14]])
    assert np.ma.array(TABLE) + A == TABLE + A
    assert (TABLE == te.span([[0, 0]]), TABLE != te.span([[0, 0]])) == (False, True)


@pytest.mark.parametrize("name", ["eq", "ne", "lt", "le", "gt", "ge"])
def test_an_array_on_the_left_compares_as_a_matrix(name):
    compare = getattr(operator, name)
    for other in TABLE, TABLE + 1, TABLE - 1, TABLE[::-1]:
        assert compare(other, te.Matrix(TABLE)) is compare(te.Matrix(other), te.Matrix(TABLE))


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: np.sum(A), r"np.max\(A\)"),
        (lambda: np.trace(A), "A.trace"),
        (lambda: np.inner(x, x), "A @ B"),
        (lambda: np.einsum("ij,jk", TABLE, A), "A @ B"),
        (lambda: np.tensordot(A, A, 1), "A @ B"),
        (lambda: np.linalg.multi_dot([A, A, A]), "A @ B"),
        (lambda: np.dot(A, A, out=np.empty((2, 2), object)), "A @ B"),
        (lambda: np.outer(x, x), "hstack"),
        (lambda: np.power(A, 2), r"A \*\* k"),
        (lambda: np.linalg.det(A), "permanent"),
        (lambda: np.linalg.eigvals(A), "eigenvalues"),
        (lambda: np.linalg.solve(A, x), "left_residual"),
        (lambda: np.multiply(A, A), "A @ B"),
        (lambda: np.matmul(te.span([[0, 0]]), TABLE), "A @ B"),
        (lambda: operator.iadd(TABLE.copy(), A), "np.asarray"),
        *((lambda f=f: f(A, A), "np.asarray") for f in (np.kron, np.subtract, np.add.outer)),
        *((lambda f=f: f(x), "np.asarray") for f in (np.prod, np.cumsum, np.nansum, np.exp)),
        (lambda: np.add.reduce(x), "np.asarray"),
        (lambda: np.convolve(x, x), "np.asarray"),
        (lambda: np.linalg.matrix_rank(x), "tropical_rank"),
        (lambda: np.allclose(A, A), "dtype=float"),
        (lambda: np.abs(te.span([[0, 0]])), "np.asarray"),
        # These would write into a copy that nobody sees.
        (lambda: np.fill_diagonal(A, 0), "never changes"),
        (lambda: np.copyto(x, [0, 0]), "never changes"),
        (lambda: np.maximum.at(x, [0], 9), "never changes"),
        (lambda: np.mean(TABLE, axis=0, out=x), "never changes"),
        (lambda: np.pad(x, 1), "Matrix.block"),
        # These would put in, or look for, the ordinary zero.
        *((lambda f=f: f(x), "np.asarray") for f in (np.diag, np.triu, np.count_nonzero)),
    ],
)
def test_numpy_refuses_ordinary_arithmetic_and_says_what_to_write(call, advice):
    with pytest.raises(te.ArgumentTypeError, match=advice):
        call()


@pytest.mark.parametrize("algebra", [te, te.minplus])
@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda x, M: np.mean(x), 5),
        (lambda x, M: np.mean(a=M, axis=0), [2, 3.5]),
        (lambda x, M: np.median(x), 4),
        (lambda x, M: np.var(x), 14),
        (lambda x, M: np.std(M[0]), 0.5),
        (lambda x, M: np.average(x, weights=x), 7.8),
        (lambda x, M: np.average([3, 3, 0], weights=x), 1),
        (lambda x, M: np.percentile(x, 75), 7),
        (lambda x, M: np.quantile(x, 0.25), 2.5),
        (lambda x, M: [np.nanmean(x), np.nanmax(x), np.nanargmin(x)], [5, 10, 0]),
        (lambda x, M: np.cov(x, dtype=float), 21),
        (lambda x, M: np.gradient(x), [3, 4.5, 6]),
        (lambda x, M: np.linalg.norm(M[1], 1), 8),
        (lambda x, M: np.linspace(M[0], M[1], 3), [[1, 2], [2, 3.5], [3, 5]]),
        (lambda x, M: np.apply_along_axis(sum, 0, M), [4, 7]),
        (lambda x, M: np.fft.fftshift(x), [10, 1, 4]),
        (lambda x, M: np.zeros_like(x), [0, 0, 0]),
        (lambda x, M: np.pad(x, 1, "edge"), [1, 1, 4, 10, 10]),
        (lambda x, M: np.pad(x, (1, 0), constant_values=7), [7, 1, 4, 10]),
        (lambda x, M: np.take(x, M[0]), [4, 10]),
        (lambda x, M: np.repeat(M[1], M[0]), [3, 5, 5]),
        (lambda x, M: np.interp(7, x, [0, 1, 2]), 1.5),
        (lambda x, M: np.abs(-x), [1, 4, 10]),
        (lambda x, M: np.maximum.accumulate(x[[1, 0, 2]]), [4, 4, 10]),
    ],
)
def test_a_function_with_no_max_plus_reading_is_numpys_own(algebra, call, expected):
    found = call(algebra.Vector([1, 4, 10]), algebra.Matrix([[1, 2], [3, 5]]))
    assert np.asarray(found).tolist() == expected


def test_statistics_of_fractions_stay_exact():
    assert np.mean(te.Vector(["1/3", "1/2"])) == Fraction(5, 12)
    assert np.mean(te.Vector([1, EPS])) is EPS


def test_dot_scales_a_symbolic_matrix():
    assert np.dot(te.SymbolicMatrix([["a"]]), 2) == te.SymbolicMatrix([["a + 2"]])


@pytest.mark.parametrize("value", [A, x, te.minplus.Matrix(A), te.minplus.Vector(x)])
def test_the_entries_cannot_be_had_without_a_copy(value):
    with pytest.raises(ValueError, match="copy=False"):
        value.__array__(copy=False)
    assert value.__array__(copy=True).tolist() == value.tolist()
    if np.lib.NumpyVersion(np.__version__) >= "2.0.0":
        with pytest.raises(ValueError, match="copy=False"):
            np.asarray(value, copy=False)


def test_numpy_still_looks_at_entries_and_moves_them():
    assert np.asarray(A).tolist() == np.array(A).tolist() == A.tolist()
    assert np.asarray(A, dtype=float)[1, 0] == -np.inf
    assert (np.shape(A), np.max(A), np.argmin(A), np.diff(x).tolist()) == ((2, 2), 2, 2, [3])
    assert np.diag(A).tolist() == [1, Fraction(1, 3)]
    assert np.hstack([A, TABLE]) == A.hstack(TABLE)
    assert np.concatenate([x, x]).tolist() == [1, 4, 1, 4]
    assert np.array_equal(np.transpose(A), A.T)
    ax = Figure().subplots()
    assert ax.plot(x)[0].get_xydata().tolist() == [[0, 1], [1, 4]]
    for draw in ax.scatter, ax.bar, ax.step:
        draw([0, 1], x)
    ax.hist(x)

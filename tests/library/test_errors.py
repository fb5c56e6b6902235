"""Bad arguments get one of our errors, which names the place and the cause."""

import pickle

import numpy as np
import pytest

import tropical_exact as te
from tropical_exact import TOP, Matrix

A, X, W = Matrix([[1, 2, 3], [4, 5, 6]]), te.span([[0, 1]]), te.kernel([[0, 1]])

CASES = [
    (lambda: Matrix([[1, 2], [3]]), ValueError, "row 1 has length 1, but row 0 has length 2"),
    (lambda: Matrix([[1, 2], [3, 0.1]]), ValueError, 'row 1, entry 1: .*"1/10"'),
    (lambda: Matrix(np.array([[np.nan]])), ValueError, "row 0, entry 0: NaN"),
    (lambda: Matrix(np.ma.array([[1]], mask=[[True]])), TypeError, "row 0, entry 0"),
    (lambda: Matrix([1, 2]), ValueError, "row 0 is 1, not a list"),
    (lambda: Matrix(["12", "34"]), ValueError, "row 0 is '12', not a list"),
    (lambda: Matrix(np.zeros((1, 1, 1))), ValueError, "2 dimensions"),
    (lambda: Matrix(None), TypeError, "list of rows"),
    (lambda: te.Vector({1, 2}), TypeError, "list of numbers"),
    (lambda: te.Vector([[1]]), ValueError, "itself a list"),
    (lambda: A @ A, ValueError, "A is 2x3 and B is 2x3"),
    (lambda: A @ 2, TypeError, "right factor"),
    (lambda: A + A.T, ValueError, "2x3 and 3x2"),
    (lambda: A + 1, TypeError, r"write c \* A"),
    (lambda: A * A, TypeError, "write A @ B"),
    (lambda: A / A, TypeError, "right_residual"),
    (lambda: A ^ 2, TypeError, r"A \*\* k"),
    (lambda: 0.1 * A, ValueError, "factor"),
    (lambda: A**2, ValueError, "square"),
    (lambda: A**-1, ValueError, "0 or more"),
    (lambda: A[2, 0], IndexError, "no row 2"),
    (lambda: A[0, 1.0], TypeError, "column index"),
    (lambda: A[0, ::0], TypeError, "step other than 0"),
    (lambda: te.Vector(A.to_sympy()), ValueError, "itself a list"),
    (lambda: A.hstack(A.T), ValueError, "block 1 is 3x2"),
    (lambda: te.star(A), ValueError, "square"),
    (lambda: te.star([[te.EPS, 2], ["-1/2", te.EPS]]), ValueError, "0 -> 1 -> 0 has weight 3/2"),
    (lambda: te.left_residual(A, [1]), ValueError, "as many rows"),
    (lambda: te.right_residual([1], A), ValueError, "as many columns"),
    (lambda: te.span([]), ValueError, "dim=n"),
    (lambda: te.span([[0]], dim=2), ValueError, "length 1"),
    (lambda: te.span(A), TypeError, r"image\(M\)"),
    (lambda: te.span([[0, TOP]]), ValueError, r"TOP .* at \[0, 1\]"),
    (lambda: te.kernel([[TOP]]), ValueError, "TOP"),
    (lambda: [TOP, 0] in X, ValueError, "TOP"),
    (lambda: [0] in X, ValueError, "length 2"),
    (lambda: X & te.span([[0]]), ValueError, "2 and 1"),
    (lambda: X + W, TypeError, "must be a Semimodule"),
    (lambda: W.join(X), TypeError, "must be a Congruence"),
    (lambda: [0, 1] in W, TypeError, "x must be a list"),
    (lambda: A @ X, ValueError, "2 columns"),
    (lambda: te.preimage(A.T, X), ValueError, "2 rows"),
    (lambda: te.solve(A, A.T), ValueError, "F is 2x3 and G is 3x2"),
    (lambda: te.span([[0, "1/2"]]).volume(), ValueError, r"\(-1/2, 0\) is not integer"),
    (lambda: te.max_controlled_invariant(A, [], X), ValueError, "A must have 2 columns"),
    (lambda: te.max_controlled_invariant(A @ A.T, [], A), TypeError, r"image\(E\)"),
    (lambda: te.max_controlled_invariant(A @ A.T, [], X, -1), ValueError, "max_steps"),
    (lambda: te.min_conditioned_invariant([], A @ A.T, W, "x"), ValueError, "method"),
    (lambda: te.design_observer([[0]], [[0]], [[0]]).run([0], [[1, 2]]), ValueError, r"y\(0\)"),
    (lambda: te.IntervalSystem([[2]], [[1]]), ValueError, r"\[0, 0\] is reversed"),
    (lambda: te.EventGraph([16**5000], []), ValueError, "must be text"),
    (lambda: te.EventGraph([], [], name="\ud800"), ValueError, "valid text"),
    (lambda: te.example("flowshop"), ValueError, "Did you mean 'flow_shop'"),
    (lambda: te.example("flow_shop").observer("x3"), ValueError, "list of names"),
]


@pytest.mark.parametrize(("call", "builtin", "message"), CASES)
def test_error(call, builtin, message):
    with pytest.raises(te.TropicalError, match=message) as caught:
        call()
    assert isinstance(caught.value, builtin)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), vars(copy)) == (str(caught.value), vars(caught.value))


@pytest.mark.parametrize(
    ("slip", "hint"),
    [
        (lambda: te.Matrix("1 2; 3 4"), "parse_matrix"),
        (lambda: te.solve([[1, 2], [3, 4]], [1, 2]), "left_residual"),
        (lambda: te.falsify(te.strategies.scalars(), lambda x: True), "a strategy. The claim"),
        (lambda: te.minplus.star([["-inf"]]), "a missing arc is +∞"),
        (lambda: te.example("assembly").estimate([[1]], 0.5), 'tolerance="0.5"'),
        (lambda: te.example("assembly").monitor("0.5"), 'tolerance="0.5"'),
        (lambda: te.example("assembly").monitor(tolerance="0,5"), "0.5 or 500 ms"),
        (lambda: te.plots.plot_semimodule(te.span([[0, 0, 0]]), "cone.png"), "savefig"),
        (lambda: te.plots.plot_graph(te.example("assembly"), ax="graph.png"), "savefig"),
    ],
)
def test_a_newcomers_slip_is_told_what_to_write(slip, hint):
    with pytest.raises(te.TropicalError) as error:
        slip()
    assert hint in str(error.value)

"""A stand-in offers just what its real type offers, with the same meaning."""

import collections.abc
import operator
import typing
from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpq

import tropical_exact as te
from tropical_exact import EPS, minplus
from tropical_exact.algebra.handover import HANDLER
from tropical_exact.proving import stand_ins
from tropical_exact.proving.formulas import SCOPE, Scope
from tropical_exact.proving.runs import Refusal, Run
from tropical_exact.strategies import congruences, matrices, scalars, semimodules, vectors

A = te.Matrix([[1, -2], [EPS, 3]])
VALUES = [3, mpq(-5, 2), A, A[:, :1], te.Vector([3, -1]), te.image(A), te.kernel(A)]
#: What Python puts on every class, what holds the stand-in's own state, and NumPy's hooks.
INCIDENTAL = {*dir(type("Plain", (), {"__slots__": ()})), "__getattr__", "__array_ufunc__"}
INCIDENTAL |= {"__annotations__", "__annotate_func__", "__annotations_cache__"}
INCIDENTAL |= {"__firstlineno__", "__static_attributes__"}
PROTOCOLS = [
    getattr(collections.abc, name) for name in collections.abc.__all__ if name != "ByteString"
]
PROTOCOLS += [getattr(typing, name) for name in typing.__all__ if name.startswith("Supports")]


def on_stand_ins(function, *values):
    """Return what a function gives, or "refused". A result's encoding must give its value."""
    run = Run(Scope())
    given = [run.given(x, run._encoded(x)) for x in values]
    tokens = SCOPE.set(run.scope), HANDLER.set(run.handle)
    try:
        result = function(*given)
        if stand_ins.is_stand_in(result):
            assert result == result._actual
            result = result._actual
    except Refusal:
        assert "disagrees" not in run.fault
        return "refused"
    except (TypeError, AttributeError):  # `prove` notes these, so they end in "undecided" too
        return "refused"
    finally:
        SCOPE.reset(tokens[0])
        HANDLER.reset(tokens[1])
    return result


def assert_alike(function, *values):
    """Return whether the call was followed."""
    result = on_stand_ins(function, *values)
    if isinstance(result, str) and result == "refused":
        return False
    expected = function(*values)
    assert (result, isinstance(result, bool)) == (expected, isinstance(expected, bool))
    return True


@pytest.mark.parametrize("value", VALUES, ids=repr)
def test_no_special_method_is_added(value):
    kind = type(stand_ins.stand_in(None, value, None))
    real = {*dir(int), *dir(mpq)} if isinstance(value, int | mpq) else set(dir(type(value)))
    assert {name for name in dir(kind) if name.startswith("__")} - INCIDENTAL <= real


@pytest.mark.parametrize("value", VALUES, ids=repr)
def test_protocols(value):
    followed = [assert_alike(lambda x, P=P: isinstance(x, P), value) for P in PROTOCOLS]
    assert all(followed) or isinstance(value, int | mpq)
    assert assert_alike(callable, value)
    assert assert_alike(bool, value)
    for function in len, lambda x: len(list(x)), lambda x: len(list(reversed(x))):
        assert assert_alike(function, value) == isinstance(value, te.Matrix | te.Vector)


def test_attributes_and_methods():
    names = {name for value in VALUES for name in dir(value) if name[0] != "_"}
    followed = set()
    for value, name in ((value, name) for value in VALUES for name in sorted(names)):
        if not callable(getattr(value, name, None)):
            if assert_alike(operator.attrgetter(name), value):
                followed.add(name)
            continue
        for others in [[], *([other] for other in VALUES)]:
            if name != "tolist" and assert_alike(
                lambda x, *rest, name=name: getattr(x, name)(*rest), value, *others
            ):
                followed.add(name)
    assert " ".join(sorted(followed)) == (
        "T ambient_dim conjugate hstack join ncols nrows ominus orthogonal pairs project shape "
        "trace vstack"
    )


def test_operators():
    binary = "add sub mul matmul and_ or_ xor floordiv mod pow eq ne le lt ge gt contains getitem"
    count = 0
    for x in VALUES:
        for function in operator.neg, operator.pos, operator.abs, operator.invert:
            count += assert_alike(function, x)
        for function in operator.attrgetter(*binary.split())(operator):
            for y in VALUES:
                count += assert_alike(function, x, y)
            for constant in *VALUES, Fraction(1, 3), EPS, [3, -1], ([3, -1], [3, -1]), None:
                count += assert_alike(lambda x, f=function, c=constant: f(x, c), x)
                count += assert_alike(lambda x, f=function, c=constant: f(c, x), x)
    assert count > 700


@pytest.mark.parametrize("protocol", ["Iterable", "Sized", "Container"])
@pytest.mark.parametrize(
    ("strategy", "real"),
    [(semimodules(2), te.image(A)), (congruences(2), te.kernel(A)), (vectors(2), A[0])],
    ids=["semimodule", "congruence", "vector"],
)
def test_a_claim_about_a_protocol(protocol, strategy, real):
    kind = getattr(collections.abc, protocol)
    expected = isinstance(real, kind)
    assert te.prove(lambda X: isinstance(X, kind) == expected, strategy).status == "proved"
    assert te.prove(lambda X: isinstance(X, kind) != expected, strategy).status == "refuted"


def test_the_conjugate_of_a_scalar_is_not_that_of_a_matrix():
    report = te.prove(lambda x: x.conjugate() != 777_777, scalars(0, 10**9, finite=True))
    assert report.status in ("undecided", "refuted")
    assert te.prove(lambda B: B.conjugate() == -B.T, matrices(2, 2)).status == "proved"


def test_constants_work_as_ever():
    low, pictured = minplus.Matrix([[1, 2], [3, 4]]), np.array([[1, 2], [3, 4]])

    def claim(x):
        assert A[0] @ x == max(1 + x[0], x[1] - 2)
        assert A[:, 0] @ x == 1 + x[0]
        assert A.with_entry(1, 0, 7) @ x >= A @ x
        assert A.with_entry(1, 0, x[0])[1] == [x[0], 3]
        assert te.Matrix(pictured)[[1, 0]] @ x >= x
        assert (low[0], te.eigenvalues(A), te.image(A).nrays) == ([1, 2], (1, 3), 2)
        assert A.to_sympy().shape == (A.to_networkx().order(),) * 2

    report = te.prove(claim, vectors(2))
    assert report.status == "proved", report
    assert te.prove(lambda x: A[0] @ x != 777_777, vectors(2)).status == "refuted"

"""What every public value promises: immutable, hashable, picklable, and readable."""

import pickle

import pytest

import tropical_exact as te
from tropical_exact import EPS, TOP

PLANT = te.example("flow_shop")
VALUES = [
    te.Matrix([[1, EPS], ["-1/2", TOP]]),
    te.Matrix([[10**30, "1/3"]]),
    te.Matrix.epsilon(0, 3),
    te.Matrix.epsilon(3, 0),
    te.Vector([0, EPS, "7/3"]),
    te.Vector([]),
    te.span([[0, "1/2", EPS], [0, 0, 0]]),
    te.Semimodule.zero(2),
    te.Semimodule.full(70),
    te.kernel([[0, "1/2"]]),
    te.kernel(te.Matrix.epsilon(0, 2)),
    te.IntervalSystem([[1]], [[2]]),
    te.example("example_1"),
    te.example("example_1").observer(max_steps=1).result,
    te.example("example_1").observer().result,
    te.example("example_1").observer().result.closed_form,
    te.SymbolicMatrix(
        [["max(a, b/2 - 1)", EPS], ["1/2", "Symbol('t 1', positive=True)"]], ["a < b"]
    ),
    te.SymbolicMatrix([["a"]]).witness([["b/2"]]),
    te.SymbolicMatrix(te.Matrix.epsilon(0, 2)),
    te.design_observer(*PLANT.matrices()),
    PLANT,
    PLANT.observer(),
    PLANT.observer().result,
    PLANT.simulate(3, seed=0),
]


@pytest.mark.parametrize("value", VALUES, ids=lambda value: type(value).__name__)
def test_value(value):
    for copy in pickle.loads(pickle.dumps(value)), eval(repr(value), dict(vars(te))):
        assert copy == value
        assert hash(copy) == hash(value)
    with pytest.raises(AttributeError):
        value.anything = 1
    assert "object at" not in str(value)
    latex = value._repr_latex_()
    assert latex[0] == latex[-1] == "$"
    assert latex.count("$") == 2
    assert latex.count("{") == latex.count("}")

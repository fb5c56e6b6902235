"""What every public value promises: immutable, hashable, picklable, and readable."""

import dataclasses
import pickle
from itertools import permutations
from types import SimpleNamespace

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
    te.example("example_1").observer().result.certificate,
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
    PLANT.analyze(),
    PLANT.analyze().worst,
    PLANT.estimate({"x3": [0, None]}),
    PLANT.estimate({"sensor": ["x3", "x6"], "time": ["08:00:01", "08:00:04"]}),
    te.Place("a", "b", [1, "3/2"], 1, capacity=3),
    te.EventGraph(["a", "b"], [("a", "b", 2, 0, 1)], unit="min"),
    te.LinearSystem([[1, EPS], [0, 0]], [["1/2"], [0]], [], copies=[0]),
    *(
        value
        for kind in (te, te.minplus)
        for value in [
            kind.polyhedron([[0, "1/2"]], [1], [[2, 0]], None),
            kind.Matrix([[1, 2]]) @ kind.polyhedron(kind.Matrix.epsilon(0, 2), [], [], []),
            kind.convex_hull([[0, "1/2"]], [[1, 2]]),
            kind.convex_hull([], dim=2),
            kind.convex_hull([["1/2"]]).minimize([0]),
            kind.convex_hull([], dim=1).minimize([0]),
            kind.convex_hull([[0]], [[0]]).maximize([0]),
            *kind.cells([[0, 0], [0, "1/2"]]),
        ]
    ),
    te.minplus.Matrix([[1, TOP], ["-1/2", EPS]]),
    te.minplus.Matrix.epsilon(0, 3),
    te.minplus.Vector([10**30, TOP]),
    te.minplus.span([[0, "1/2", TOP], [0, 0, 0]]),
    te.minplus.Semimodule.zero(2),
    te.minplus.kernel([[0, "1/2"]]),
    te.minplus.kernel(te.minplus.Matrix.epsilon(0, 2)),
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


def test_equal_values_have_equal_hashes():
    S, column = te.SymbolicMatrix, [[1], ["5/2"]]
    tables = [[1]], [[2]], column, [[1, "5/2"]], [[EPS, 1], [0, 10**30]], te.Matrix.epsilon(0, 1)
    values = [
        *VALUES,
        *(kind(table) for table in tables for kind in (te.Matrix, S)),
        *(te.Vector(entries) for entries in ([1], [1, "5/2"], [])),
        *(1, te.scalar("5/2"), EPS, TOP, te.Matrix([[TOP]]), te.Vector([TOP])),
        te.Matrix([[10**30, 1]])[:, 1:],  # held in another way than Matrix([[1]])
        S([["a - a + 1"], ["max(5/2, 0)"]]),
        S([["max(2*a, a + b, 2*b)", 0, 0]]),
        S([["2*max(a, b)", 0, 0]]),
        S([["max(a, b)", 0, 0, 0]], ["a <= b"]),
        S([["b", 0, 0, 0]]),
        S([["max(c, 1)", "d"]], ["c <= 0", "2*d == 5"]),
        te.EventGraph(["a"], [], initial=[1]).simulate(0, seed=0),
        te.span([[0, 1]]),
        te.image([[2], [3]]),
        te.kernel([[0, 1]]),
        te.Place("a", "b", [1, 1]),
        te.Place("a", "b", "1.0"),
    ]
    equal = [(x, y) for x, y in permutations(values, 2) if x == y]
    assert [(x, y) for x, y in equal if hash(x) != hash(y) or y != x] == []
    mixed = {frozenset([type(x), type(y)]) for x, y in equal if type(x) is not type(y)}
    assert mixed == {frozenset([S, te.Matrix]), frozenset([S, te.Vector])}
    assert len({te.Matrix([[k]]).__hash__() for k in range(9)}) == 9
    assert hash(te.Vector([1, 2])) == hash((1, 2))


def test_notebooks_show_a_plants_results_with_its_names_as_text():
    graph = te.EventGraph(["<b>$x$"], [("<b>$x$", "<b>$x$", 2, 1)], ["<b>$x$"])
    run = graph.simulate(50, seed=0)
    for value in graph.observer(), graph.analyze(), run, graph.estimate(run):
        assert "&lt;b&gt;$x$" in value._repr_html_()
        assert "<b>" not in value._repr_html_()
    assert str(run).endswith("k=39      78\n… of 51 events")


def test_ipython_is_spared_a_huge_repr():
    texts = []
    for value in te.Matrix([[1]]), te.Matrix.identity(500), te.Semimodule.full(60):
        value._repr_pretty_(SimpleNamespace(text=texts.append), False)
    assert texts[0] == "Matrix([[1]])"
    assert [text.count("\n") for text in texts[1:]] == [40, 41]


def test_a_certificate_in_words():
    K = te.span([[0, 0], [0, -(10**9)]])
    assert str(
        te.max_controlled_invariant([[0, EPS], [EPS, 1]], [], K).certificate
    ).splitlines() == [
        "From K, the outer bound is reached by:",
        "  15 steps",
        "  a drift of period 1, 999,999,985 times",
        "  1 step",
        "It is invariant and lies in K, so it is the answer.",
    ]


def test_every_public_dataclass_is_frozen():
    classes = [c for name in te.__all__ if dataclasses.is_dataclass(c := getattr(te, name))]
    assert len(classes) > 15
    assert all(c.__dataclass_params__.frozen for c in classes)

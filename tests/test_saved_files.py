"""Files saved by a release open, whole, in every later one. Never change those in data/saved."""

import pickle

import pytest

import tropical_exact as te
from tropical_exact import EPS

from .instances import DATA

GRAPH = te.EventGraph(
    ["Säge", "=cut, fast", "out", "idle"],
    [
        ("Säge", "=cut, fast", ["1/3", "2.5"], 0),
        ("=cut, fast", "out", 10**20, 1),
        ("out", "Säge", 0, 3),
    ],
    sensors=["out", "Säge"],
    name='Cell "A"',
    initial=[0, "1/2", EPS, -4],
)
MATRIX = te.Matrix([[EPS, "1/3"], ["-0.95", 10**20]])
SAVED = {
    "graph.toml": GRAPH,
    "graph.csv": GRAPH,
    "matrices.toml": te.MatrixModel(MATRIX, [[0, EPS]], [[EPS, 0]], ["p", "q"], "Two states"),
}


@pytest.mark.parametrize("name", SAVED)
def test_models(name):
    assert te.load(DATA / "saved" / name) == SAVED[name]


@pytest.mark.parametrize("name", ["matrix.csv", "matrix.sce"])
def test_matrices(name):
    assert te.read_matrix(DATA / "saved" / name) == MATRIX


def test_a_log():
    found = te.example("flow_shop").estimate(DATA / "saved" / "log.csv")
    assert found.lower[:, 6] == found.upper[:, 6] == [0, 4, 8, 12, 17, 20]


def pickled_values():
    limit = te.max_controlled_invariant([[0, EPS], [EPS, 1]], [], te.span([[0, 0], [0, EPS]]), 3)
    spaces = te.image(MATRIX), te.kernel(MATRIX), te.SymbolicMatrix([["max(a, 1/2)"]], ["a <= b"])
    return MATRIX, MATRIX[0], *spaces, limit, GRAPH, SAVED["matrices.toml"].observer(max_steps=1)


def test_pickles():
    assert pickle.loads((DATA / "saved" / "values.pickle").read_bytes()) == pickled_values()

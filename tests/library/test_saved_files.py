"""Files saved by a release open, whole, in every later one. Never change those in data/saved."""

import gzip
import pickle

import pytest
from click.testing import CliRunner

import tropical_exact as te
from tropical_exact import EPS
from tropical_exact.cli import commands

from ..instances import DATA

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
BUFFERED = te.EventGraph(
    ["a", "b"], [("a", "b", [1, "2.5"], 1, 3), ("b", "a", 0, 2)], ["b"], "Buffer", [1, 0], "min"
)
SAVED = {
    "version_2.toml": BUFFERED,
    "version_2.csv": BUFFERED,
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


@pytest.mark.parametrize("name", SAVED)
def test_a_model_is_saved_in_the_lowest_version_that_holds_it(name, tmp_path):
    SAVED[name].save(tmp_path / name)
    assert (tmp_path / name).read_bytes() == (DATA / "saved" / name).read_bytes()


def test_certificates():
    proofs = pickle.loads((DATA / "saved" / "certificates.pickle").read_bytes())
    assert {type(link) for proof in proofs for link in proof.links} == {
        type(None),
        te.Drift,
        te.Envelope,
    }
    assert any(proof.progression for proof in proofs)
    assert all(proof.verify() for proof in proofs)
    result = CliRunner().invoke(commands, ["verify", str(DATA / "saved" / "certificate.json")])
    assert result.stdout.endswith("K* is exactly the space with the rays:\n  (0, -inf)\n")


def test_a_log():
    found = te.example("flow_shop").estimate(DATA / "saved" / "log.csv")
    assert found.lower[:, 6] == found.upper[:, 6] == [0, 4, 8, 12, 17, 20]


def pickled_values():
    limit = te.max_controlled_invariant([[0, EPS], [EPS, 1]], [], te.span([[0, 0], [0, EPS]]), 3)
    spaces = te.image(MATRIX), te.kernel(MATRIX), te.SymbolicMatrix([["max(a, 1/2)"]], ["a <= b"])
    return MATRIX, MATRIX[0], *spaces, limit, GRAPH, SAVED["matrices.toml"].observer(max_steps=1)


def everyday_values():
    P = te.polyhedron(MATRIX, [0, EPS], MATRIX.T, None)
    values = [P, MATRIX @ P, te.convex_hull(list(MATRIX), [[0, 0]]), P.minimize([0, 0])]
    values += [*te.cells([[0, 0], [0, 3]]), te.LinearSystem(MATRIX, MATRIX, MATRIX, [0])]
    return [*values, te.minplus.Matrix(-MATRIX), te.minplus.span([[0, 1]])]


def test_pickles():
    assert pickle.loads((DATA / "saved" / "everyday.pickle").read_bytes()) == everyday_values()
    assert pickle.loads((DATA / "saved" / "values.pickle").read_bytes()) == pickled_values()


def log_values():
    line, stamps = te.example("assembly"), ["23:59:58", "00:00:02"]
    monitor = line.monitor(tolerance="0.5")
    for stamp in stamps:
        monitor.update([stamp])
    return line.estimate({"mill": stamps}, tolerance="0.5"), monitor


def test_pickles_of_an_estimate_and_of_a_running_monitor():
    saved = pickle.loads(gzip.decompress((DATA / "saved" / "logs.pickle.gz").read_bytes()))
    fresh = log_values()
    assert (saved[0], str(saved[0])) == (fresh[0], str(fresh[0]))
    assert saved[1].update(["00:00:05"]) == fresh[1].update(["00:00:05"])
    assert str(saved[1]) == str(fresh[1])

"""Plants whose matrices cannot be dense."""

import json
import random
import sys

import pytest
from click.testing import CliRunner

import tropical_exact as te
from tropical_exact.cli import commands
from tropical_exact.systems import expansion

from ..plants import surely_known

observer = sys.modules["tropical_exact.cli.observer"]


def square_shop(side, seed=0):
    rng, n = random.Random(seed), side * side
    names = [f"t{i}" for i in range(n)]
    arcs = [(j, i) for i in range(n) for j in (i - i % side + (i - 1) % side, (i - side) % n)]
    times = ([t, t + (rng.random() < 0.05)] for t in rng.choices(range(1, 10), k=len(arcs)))
    places = [(names[j], names[i], time, 1) for (j, i), time in zip(arcs, times, strict=True)]
    return te.EventGraph(names, places, rng.sample(names, 2 * n // 5))


def test_the_observer_of_20_000_transitions():
    graph = square_shop(142)
    found, (A, C, E) = graph.observer(), graph.matrices()
    assert found.optimal
    assert set(found.reconstructed) == surely_known(graph, graph.sensors)
    assert found.F @ A == found.U @ found.F + found.V @ C
    assert len(found.equations()) == found.F.nrows == te.design_observer(A, C, E).F.nrows > 5000
    run = graph.simulate(3, seed=1)
    z = found.run(run[0], run.outputs)[3]
    x = dict(zip(graph.transitions, run[3], strict=True))
    assert {k: t for k, t in zip(found.labels, z, strict=True) if k in x} == {
        name: x[name] for name in found.reconstructed
    }
    i = graph.transitions.index(found.reconstructed[-1])
    assert found.reconstruct(te.Vector.unit(142**2, i), z) == run[3][i]
    assert te.is_conditioned_invariant(found.result.space, C, A)
    assert te.max_cycle_mean(graph.interval_system().upper) == graph.cycle_time()[1]
    with pytest.raises(te.LimitError, match="nearly all ε"):
        A.tolist()


def test_the_command_lists_the_entries_of_large_matrices(tmp_path, monkeypatch):
    (graph := square_shop(4, seed=3)).save(path := str(tmp_path / "shop.toml"))
    found = graph.observer()
    assert observer.MOST_STATES_IN_FULL == 6000

    def output(most, *options):
        monkeypatch.setattr(observer, "MOST_STATES_IN_FULL", most)
        return CliRunner().invoke(commands, ["observer", path, *options]).stdout

    full, brief = (json.loads(output(len(found.states) - k, "--json")) for k in (0, 1))
    for name in "FUV":
        listed = brief.pop(name)
        entries = {(i, j): x for i, j, x in listed["entries"]}
        assert te.Matrix.from_entries(listed["shape"], entries) == full.pop(name)
    assert brief == full
    assert found.summary() in output(0)
    assert f"F is {found.F.nrows}x{len(found.states)}, U is" in output(0)
    assert "F =" not in output(0)


def test_folding_is_limited(monkeypatch):
    names = list("abcd")
    places = [*((t, t, 1, 1) for t in names), *(("abc"[i], "bcd"[i], 1, 0) for i in range(3))]
    assert expansion.MAX_ENTRIES == 20_000_000
    monkeypatch.setattr(expansion, "MAX_ENTRIES", 10)
    assert len(te.EventGraph(names, places).matrices()[0].entries()) == 10
    monkeypatch.setattr(expansion, "MAX_ENTRIES", 9)
    with pytest.raises(te.LimitError, match="10 entries or more, and the limit is 9"):
        te.EventGraph(names, places).observer()


def test_parallel_places_can_hide_an_uncertain_one():
    def known(*others):
        graph = te.EventGraph(["a", "b"], [("a", "a", 1, 1), ("a", "b", [1, 3], 1), *others])
        assert graph.reconstructed() == graph.observer().reconstructed
        return graph.reconstructed(), graph.sensors_for("b")

    assert known(("a", "b", 3, 1)) == (("a", "b"), ())
    for other in ("a", "b", 2, 1), ("a", "b", 3, 2), ("b", "b", 3, 1):
        assert known(other) == (("a",), ("b",))

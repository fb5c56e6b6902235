"""What the counts of progress are, from the first to the last, and how often they come."""

import random

import pytest

import tropical_exact as te
from tropical_exact import EPS
from tropical_exact.kernels import dispatch, watch

from ..instances import rows


@pytest.fixture
def reports(monkeypatch):
    """A function that runs a call on the plain kernel, and returns its reports in some unit."""

    def run(unit, call):
        seen = []

        def note(self, *state):
            seen.extend([state[:2]] * (self._unit == unit))

        with monkeypatch.context() as patch:
            patch.setattr(dispatch, "native", None)
            patch.setattr(watch.Watcher, "check", note)
            call()
        return list(dict.fromkeys(seen))

    return run


A, B = (te.Matrix(rows(random.Random(seed), 4, 4, eps=0)) for seed in (0, 1))
BAND = te.span([[0, -2], [-2, 0]])


@pytest.mark.parametrize(
    ("unit", "call", "total"),
    [
        ("rows", lambda: A @ B, 4),
        ("rows", lambda: te.star(-9 * A), 4),
        ("rows", lambda: te.permanent(A), 4),
        ("vectors", lambda: te.span([[0, k, -k] for k in range(3)]), 3),
        ("coordinates", te.image(A).inequalities, 4),
        ("entries", lambda: te.feedback([[1, EPS], [EPS, 3]], [[0], [EPS]], BAND), 2),
    ],
)
def test_each_step_is_counted_from_0(unit, call, total, reports):
    assert reports(unit, call) == [(k, total) for k in range(total)]


def test_counts_without_a_total(reports):
    rounds = reports("rounds", lambda: te.find_solution(A[:2], B[:2]))
    assert rounds == [(k, 0) for k in range(len(rounds))] != [(0, 0)]
    steps = reports("steps", lambda: te.max_cycle_mean([[0, 5, EPS], [-9, 1, 9], [EPS, -20, -1]]))
    assert (1, 0) in steps


def test_the_slices_of_a_volume(reports, monkeypatch):
    monkeypatch.setattr("tropical_exact.geometry.lattice_points.BATCH_ENTRIES", 1)
    X = te.span([[0, -2, 0], [0, 3, 0], [0, 0, 5]])
    assert reports("slices", X.volume) == [(k, 6) for k in range(6)]


def test_a_larger_plant_looks_at_the_clock_after_fewer_steps(reports):
    names = [f"t{i}" for i in range(1016)]
    ring = te.EventGraph(names, [(names[i - 1], name, 1, 1) for i, name in enumerate(names)])
    assert reports("steps", lambda: ring.simulate(9)) == [(0, 9), (4, 9), (8, 9)]

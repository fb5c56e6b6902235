import itertools
import math
import random

import pytest

import tropical_exact as te
from tropical_exact import EPS
from tropical_exact.geometry import lattice_points

from .. import reference as ref


@pytest.mark.parametrize("batch", [4, 1 << 16])
def test_points_are_those_of_the_grid(batch, monkeypatch):
    monkeypatch.setattr(lattice_points, "BATCH_ENTRIES", batch)
    rng, total = random.Random(batch), 0
    for _ in range(40):
        d, p = rng.randint(1, 4), rng.randint(1, 5)
        dead = rng.randrange(2 * d)
        rays = [[ref.E if j == dead else rng.randint(-3, 0) for j in range(d)] for _ in range(p)]
        expected = [x for x in ref.grid(d, 3) if max(x) == 0 and ref.in_span(rays, x)]
        X = te.span(rays)
        assert X.volume() == len(expected)
        assert sorted(x.tolist() for x in X.points()) == expected
        total += len(expected)
    assert total > 100


def test_infinitely_many_points_each_come_once():
    rays = [[0, -1, ref.E], [ref.E, 0, -2], [0, ref.E, ref.E]]
    X = te.span(rays)
    assert X.volume() == math.inf
    first = list(itertools.islice(X.points(), 300))
    assert len(set(first)) == 300
    assert all(max(x) == 0 and ref.in_span(rays, x.tolist()) for x in first)
    assert {te.Vector(x) for x in ref.grid(3, 4) if max(x) == 0 and x in X} <= set(first)


def test_closed_forms():
    cube = [[0 if i == j else -6 for j in range(5)] for i in range(5)]
    assert te.span(cube).volume() == 7**5 - 6**5
    assert te.Semimodule.zero(3).volume() == te.Semimodule.zero(0).volume() == 0
    assert te.span([["1/2", "3/2", EPS]]).volume() == 1


@pytest.mark.parametrize("size", [4095, 4096, 2**28, 2**63, 10**30])
def test_long_segments_are_counted_and_listed_lazily(size):
    X = te.span([[0, -size, -size], [-size, 0, 0]])
    assert X.volume() == 2 * size + 1
    assert list(itertools.islice(X.points(), 2)) == [[0, -size, -size], [0, 1 - size, 1 - size]]

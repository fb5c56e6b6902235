import random

import numpy as np
import pytest

import tropical_exact as te
from tropical_exact import EPS

from ..instances import ENTRIES, matrix, rows


@pytest.mark.parametrize("kind", ENTRIES)
def test_it_is_the_sum_of_the_rays_that_solve_lists(kind):
    rng, supports = random.Random(kind), []
    for _ in range(300):
        m, d, eps = rng.randint(0, 6), rng.randint(0, 7), rng.choice([0, 0.4, 0.7])
        F, G = (matrix(rows(rng, m, d, kind, eps), d) for _ in "FG")
        X = te.solve(F, G)
        x = te.find_solution(F, G)
        assert x == X.generators @ ([0] * X.nrays)
        supports.append(sum(entry != EPS for entry in x) / max(d, 1) if m else -1)
    assert sum(0 < share < 1 for share in supports) > 10
    assert supports.count(1) > 10 < supports.count(0)


@pytest.mark.parametrize("scale", [1, 10**15, 10**30])
def test_a_large_system_with_a_planted_solution(scale):
    rng, n = np.random.default_rng(0), 60
    F, G = (rng.integers(-99, 100, (n, n)).astype(object) * scale for _ in "FG")
    planted = rng.integers(-99, 1, n).astype(object) * scale
    G += ((F + planted).max(axis=1) - (G + planted).max(axis=1))[:, None]
    x = te.find_solution(F, G)
    assert F @ x == G @ x
    assert x >= planted


def test_scaling_the_system_scales_the_solution_up_to_the_end_of_machine_integers():
    rng, uneven = random.Random(0), 0
    for _ in range(800):
        n = rng.randint(3, 7)
        m = n - rng.randint(1, 2)
        F, G = (
            te.Matrix(rng.choices([EPS, EPS, EPS, -1, 0, 1], k=n) for _ in range(m)) for _ in "FG"
        )
        x, X = te.find_solution(F, G), te.solve(F, G)
        assert x == X.generators @ ([0] * X.nrays)
        uneven += len(set(x) - {EPS}) > 1  # else scaling changes nothing
        for bits in 60, 62:  # the search stands for ε by about 8(n + 2) times the largest entry
            scale = 2**bits // (8 * (n + 2)) - 9
            times = {EPS: EPS} | {k: k * scale for k in range(-2 * n, 2)}
            wide = ([[times[a] for a in row] for row in M.tolist()] for M in (F, G))
            assert te.find_solution(*wide) == [times[a] for a in x]
    assert uneven > 200


def test_entries_that_would_take_value_iteration_for_ever():
    # x₀ = max(x₀ − 1, x₁ − 10¹⁸) lets x₀ sink one unit at a time.
    assert te.find_solution([[0, EPS]], [[-1, -(10**18)]]) == [-(10**18), 0]

"""Seeded random data, at the sizes where machine integers give out."""

import json
from fractions import Fraction
from pathlib import Path

import tropical_exact as te

from .reference import E

DATA = Path(__file__).parent / "data"


def _near(size):
    return lambda rng: rng.choice([-1, 0, 1]) * size + rng.randint(-2, 2)


ENTRIES = {
    "ties": lambda rng: rng.randint(-1, 1),
    "small": lambda rng: rng.randint(-9, 9),
    "fractions": lambda rng: Fraction(rng.randint(-12, 12), rng.randint(1, 4)),
    "coprime": lambda rng: Fraction(rng.randint(-(10**9), 10**9), rng.randint(10**8, 10**9)),
    **{f"2^{k}": _near(2**k) for k in (14, 31, 56, 57, 58, 62, 63)},
    "10^30": _near(10**30),
}


def rows(rng, m, n, kind="small", eps=0.25, top=0):
    def entry():
        draw = rng.random()
        return E if draw < eps else -E if draw < eps + top else ENTRIES[kind](rng)

    return [[entry() for _ in range(n)] for _ in range(m)]


def matrix(table, ncols):
    return te.Matrix(table) if table else te.Matrix.epsilon(0, ncols)


def invariant_cases(status):
    """Tuples (A, B, K, answer) from the recorded instances."""
    cases = []
    for case in json.loads((DATA / "invariants.json").read_text(encoding="utf-8")):
        if case["status"] == status:
            n, rays = len(case["A"]), case.get("answer_rays")
            answer = None if rays is None else te.span(rays, dim=n)
            B = matrix(case["B_columns"], n).T
            cases.append((te.Matrix(case["A"]), B, te.span(case["K_rays"]), answer))
    assert cases
    return cases

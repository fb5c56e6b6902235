"""Benchmarks of circuit ratios and assignments, beside Boost, LEMON and SciPy."""

import math
import random
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import tropical_exact as te

from . import peers
from .instances import integers
from .measure import Row, best_of, require
from .peers import Settings, SkippedError
from .plants import write_dimacs

ARCS = 1_000_000


def _shapes(rng: random.Random) -> Iterator[tuple[str, int, list[tuple[int, int]]]]:
    def ring(n: int) -> list[tuple[int, int]]:
        return [(i, (i + 1) % n) for i in range(n)]

    n = ARCS // 5
    yield "random", n, ring(n) + [(rng.randrange(n), rng.randrange(n)) for _ in range(4 * n)]
    n = ARCS // 2
    steps = (rng.randint(1, 50) if rng.random() < 0.8 else -rng.randint(1, 200) for _ in range(n))
    yield "circuit-like", n, ring(n) + [(i, (i + step) % n) for i, step in enumerate(steps)]
    side = math.isqrt(n)
    n = side * side
    yield (
        "torus",
        n,
        [(j, i) for j in range(n) for i in (j - j % side + (j + 1) % side, (j + side) % n)],
    )


def circuit_ratios(settings: Settings) -> Iterator[Row]:
    """Neither side is timed while it reads the file. The peers print twelve digits."""
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.d"
        for kind, n, ends in _shapes(rng):
            places = [(str(j + 1), str(i + 1), rng.randint(1, 1000), 1) for j, i in ends]
            write_dimacs(path, list(map(str, range(n))), places)
            seconds, (ratio, _) = min(best_of(te.load(path).cycle_time, runs=1) for _ in range(2))
            for name, program in ("Boost", settings.boost), ("LEMON", settings.lemon):
                work = f"Cycle time, {len(ends):,} arcs, {kind}"
                try:
                    theirs, value = min(peers.cycle_ratio(program, path) for _ in range(2))
                except SkippedError as reason:
                    yield Row(work, seconds, f"skipped {name}: {reason}")
                else:
                    require(abs(ratio - value) * 10**8 < 1, work)
                    yield Row(work, seconds, name, theirs)


def permanents(settings: Settings) -> Iterator[Row]:
    n = 1000
    for kind, a in ("random", integers(0, (n, n), 10**6)), ("i·j", np.outer(range(n), range(n))):
        work = f"Permanent, {n}x{n}, {kind}"
        seconds, value = best_of(partial(te.permanent, te.Matrix(a)))
        try:
            assignment = peers.module("scipy.optimize").linear_sum_assignment
        except SkippedError as reason:
            yield Row(work, seconds, f"skipped: {reason}")
        else:
            theirs, chosen = best_of(partial(assignment, a.astype(float), maximize=True))
            require(value == a[chosen].sum(), work)
            yield Row(work, seconds, "SciPy", theirs)

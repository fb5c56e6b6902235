"""Benchmarks of determinants, linear programs and convexity."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import tropical_exact as te

from .instances import integers
from .measure import Row, best_of, require
from .peers import Settings


def determinants(settings: Settings) -> Iterator[Row]:
    steps = np.arange(500)
    for work, a, expected in [
        ("entries up to 10⁹", integers(0, (500, 500), 10**9), False),
        ("all entries equal", np.zeros((500, 500), int), True),
        ("entries i·j", np.outer(steps, steps), False),
    ]:
        A = te.Matrix(a)
        seconds, answer = best_of(partial(te.is_singular, A))
        require(answer == expected, work)
        yield Row(
            f"is_singular, 500x500, {work}",
            seconds,
            "our permanent",
            best_of(partial(te.permanent, A))[0],
        )
    for n, inner in (12, 6), (15, 5):
        A = te.Matrix(integers(0, (n, inner), 100)) @ integers(1, (inner, n), 100)
        seconds, rank = best_of(partial(te.tropical_rank, A))
        require(rank <= inner, "the rank")
        yield Row(f"tropical_rank, {n}x{n}", seconds, f"the rank is {rank}")


def programs(settings: Settings) -> Iterator[Row]:
    """A point is planted. A second game shows that no point does better than the optimum."""
    for size, text in (1000, "1,000"), (10**9, "10⁹"), (10**18, "10¹⁸"):
        times = []
        for seed in range(5):
            A, C = map(te.Matrix, integers(seed, (2, 200, 200), size))
            x, b, c = map(te.Vector, integers(seed + 9, (3, 200), size))
            P = te.polyhedron(
                A, b, te.Matrix.diagonal(A @ x + b) @ te.Matrix.diagonal(-(C @ x)) @ C, None
            )
            seconds, best = best_of(partial(P.minimize, c), runs=3)
            better = te.polyhedron(
                [c], None, te.Matrix.epsilon(1, 200), [best.value - te.scalar("1/2")]
            )
            require(best.x in P and c @ best.x == best.value and (P & better).is_empty, "minimize")
            times.append(seconds)
        yield Row(
            f"minimize, 200 constraints on 200 variables, entries up to {text}",
            max(times),
            "the slowest of 5",
        )


def convexity(settings: Settings) -> Iterator[Row]:
    X = te.span(integers(0, (8, 6), 100))
    seconds, (L, R) = best_of(partial(X.inequalities, minimal=True))
    require(te.solve_le(L, R) == X, "inequalities")
    yield Row(
        "Irredundant inequalities, 8 rays in dimension 6",
        seconds,
        f"{len(L)} rows of {len(X.inequalities()[0])}",
    )
    for n, m in (3, 50), (7, 7):
        seconds, cells = best_of(partial(te.cells, integers(0, (n, m), 10**6)))
        yield Row(f"cells, {m} points in dimension {n}", seconds, f"{len(cells):,} maximal cells")

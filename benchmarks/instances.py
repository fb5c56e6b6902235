"""Seeded instances."""

import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import tropical_exact as te

System = tuple[str, te.Matrix, te.Matrix]

SMALL = [(8, 8), (8, 8), (10, 10), (10, 10), (10, 10)]
LARGE = [(10, 15), (8, 20), (5, 25), (10, 20), (4, 40), (3, 60)]


def integers(seed: int, shape: tuple[int, ...], bound: int) -> Any:
    return np.random.default_rng(seed).integers(-bound, bound + 1, shape)


def sparse(seed: int, shape: tuple[int, int], bound: int, share: float) -> te.Matrix:
    """Return a matrix in which about that share of the entries is finite."""
    finite = np.random.default_rng([seed, 1]).random(shape) < share
    return te.Matrix(np.where(finite, integers(seed, shape, bound).astype(object), te.EPS))


def dense_systems(sizes: list[tuple[int, int]]) -> Iterator[System]:
    for seed, (m, d) in enumerate(sizes):
        F, G = integers(seed, (2, m, d), 20)
        yield f"random {m}x{d}, seed {seed}", te.Matrix(F), te.Matrix(G)


def recorded_systems(folder: Path | None, prefix: str) -> Iterator[System]:
    """Read the files with a line `le m d`, then the m rows of each side."""
    for path in sorted(folder.glob(f"{prefix}*.txt")) if folder else ():
        header, *rows = (line.split() for line in path.read_text(encoding="utf-8").splitlines())
        yield path.stem, te.Matrix(rows[: int(header[1])]), te.Matrix(rows[int(header[1]) :])


def planted_equations(seed: int, m: int, d: int, bound: int) -> tuple[Any, Any]:
    F, G = integers(seed, (2, m, d), bound)
    x = integers(seed + 1, (d,), bound)
    return F, G + ((F + x).max(axis=1) - (G + x).max(axis=1))[:, None]


def structured_systems() -> Iterator[System]:
    yield "sparse 20x40", sparse(0, (20, 40), 20, 0.04), sparse(1, (20, 40), 20, 0.06)
    yield "ties 10x20", *map(te.Matrix, integers(0, (2, 10, 20), 2))
    for name, (F, G) in [
        ("equations 5x22", integers(0, (2, 5, 22), 20)),
        ("planted equations 7x18", planted_equations(0, 7, 18, 20)),
    ]:
        both_ways = np.stack([F, G], axis=1), np.stack([G, F], axis=1)  # as `solve` writes them
        yield name, *(te.Matrix(side.reshape(2 * len(F), -1)) for side in both_ways)
    yield "cyclic polytope, dimension 6", *te.span(np.outer(range(16), range(6))).inequalities()
    units = te.Matrix.identity(60)
    yield "order chain, dimension 60", units[:-1], units[1:]
    yield "random 2x100", *map(te.Matrix, integers(0, (2, 2, 100), 20))
    yield "sparse 60x200", sparse(0, (60, 200), 20, 0.008), sparse(1, (60, 200), 20, 0.012)


def invariant_problems(count: int, dim: int) -> list[tuple[te.Matrix, te.Matrix, te.Semimodule]]:
    """Return triples (A, B, K) with entries within ±5, half of them ε, and 3 to 6 vectors for K."""
    return [
        (
            sparse(3 * k, (dim, dim), 5, 0.5),
            sparse(3 * k + 1, (dim, k % 3), 5, 0.5),
            te.image(sparse(3 * k + 2, (dim, 3 + k % 4), 5, 0.5)),
        )
        for k in range(count)
    ]


def flow_shop_file(side: int) -> str:
    """Return a square flow shop with 100 uncertain places and 400 sensors to 1,024 transitions."""
    rng, n = random.Random(side), side * side
    names = [f"m{i // side}p{i % side}" for i in range(n)]
    arcs = [(j, i) for i in range(n) for j in (i - i % side + (i - 1) % side, (i - side) % n)]
    uncertain = set(rng.sample(arcs, n * 100 // 1024))
    lines = [
        f"transitions = {names}",
        f"sensors = {rng.sample(names, n * 400 // 1024)}",
        "places = [",
    ]
    for j, i in arcs:
        least = rng.randint(1, 9)
        time = [least, least + rng.randint(1, 4)] if (j, i) in uncertain else least
        lines.append(f'{{ from = "{names[j]}", to = "{names[i]}", time = {time}, tokens = 1 }},')
    return "\n".join([*lines, "]"])

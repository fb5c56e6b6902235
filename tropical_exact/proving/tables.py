"""Linear algebra on NumPy arrays of `Entry`: one dimension for a vector, two for a matrix."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, islice
from math import prod

import numpy as np
from gmpy2 import mpq

from ..kernels import EPS, Array
from ..kernels.watch import check_time, watched
from .entries import Entry, greatest
from .formulas import SCOPE, Formula, all_of, any_of, negation


def table(entries: Iterable[Entry], shape: tuple[int, ...]) -> Array:
    return np.fromiter(entries, dtype=object, count=prod(shape)).reshape(shape)


def mapped(function: Callable[..., Entry], *tables: Array) -> Array:
    return table(map(function, *(T.flat for T in tables)), tables[0].shape)


def identity(n: int) -> Array:
    return table((Entry.of(0 if i == j else EPS) for i, j in np.ndindex(n, n)), (n, n))


def dot(a: Array, x: Array) -> Entry:
    check_time()
    return greatest(map(Entry.times, a, x))


def product(A: Array, B: Array) -> Array:
    rows, columns = (A if A.ndim == 2 else [A]), (B.T if B.ndim == 2 else [B])
    return table((dot(a, b) for a in rows for b in columns), A.shape[:-1] + B.shape[1:])


def total(*tables: Array) -> Array:
    return mapped(lambda *entries: greatest(entries), *tables)


def powers(A: Array) -> Iterator[Array]:
    """Yield I, A, A², …."""
    power = identity(len(A))
    while True:
        yield power
        power = product(power, A)


def power(A: Array, k: int) -> Array:
    if k <= 8:
        return next(islice(powers(A), k, None))
    half = power(A, k // 2)
    return product(product(half, half), power(A, k % 2))


def residual(A: Array, B: Array) -> Array:
    """Return the greatest X with A ⊗ X ≤ B, as −(Aᵗ ⊗ −B)."""
    return mapped(Entry.negated, product(A.T, mapped(Entry.negated, B)))


def at_most(A: Array, B: Array) -> Formula:
    return all_of(map(Entry.at_most, A.flat, B.flat))


def equal(A: Array, B: Array) -> Formula:
    return A.shape == B.shape and all_of(map(Entry.equals, A.flat, B.flat))


def on_positive_circuits(A: Array) -> list[Formula]:
    """Say, of each node, that a circuit of positive weight and at most n arcs goes through it."""
    walks = list(islice(powers(A), 1, len(A) + 1))
    loops = (greatest(W[i, i] for W in walks) for i in range(len(A)))
    return [SCOPE.get().named(negation(loop.at_most(Entry.of(0)))) for loop in loops]


def star(A: Array, complete: bool) -> Array:
    """Unless it is `complete`, no circuit may be positive."""
    paths = total(*islice(powers(A), max(len(A), 1)))
    if not complete:
        return paths
    diverging = on_positive_circuits(A)

    def completed(i: int, j: int) -> Entry:
        through = (
            all_of([paths[i, k].present, diverges, paths[k, j].present])
            for k, diverges in enumerate(diverging)
        )
        return Entry(paths[i, j].terms, SCOPE.get().named(any_of([paths[i, j].top, *through])))

    return table((completed(*position) for position in np.ndindex(A.shape)), A.shape)


def permanent(A: Array) -> Entry:
    """Expand along the rows: `best` maps each set of columns to its best use by the first rows."""
    best: dict[tuple[int, ...], Entry] = {(): Entry.of(0)}
    for size, row in enumerate(A, 1):
        best = {
            used: greatest(best[used[:k] + used[k + 1 :]].times(row[j]) for k, j in enumerate(used))
            for used in watched(combinations(range(len(A)), size), cost=1024)
        }
    return best[tuple(range(len(A)))]


def is_singular(A: Array) -> Formula:
    """Say that the permanent is ε, or that some row can do equally well with two columns."""
    best, nodes = permanent(A), np.arange(len(A))
    ties: list[Formula] = []
    for i in nodes:
        minors = (A[np.ix_(nodes != i, nodes != j)] for j in nodes)
        attained = [best.at_most(x.times(permanent(M))) for x, M in zip(A[i], minors, strict=True)]
        ties += map(all_of, combinations(map(SCOPE.get().named, attained), 2))
    return any_of([negation(best.present), *ties])


def cycle_mean(A: Array) -> Entry:
    walks = enumerate(islice(powers(A), 1, len(A) + 1), 1)
    return greatest(greatest(W.diagonal()).scaled(mpq(1, k)) for k, W in walks)

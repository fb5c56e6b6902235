"""The greatest x ≤ 0 with A x ≤ B x, by policy iteration on the system's mean payoff game.

That x is the greatest fixed point of xⱼ = min(0, minᵢ (B x)ᵢ − Aᵢⱼ). A policy picks one term of
this minimum for each j: a row i, or the constant 0, which every j starts with. Each round moves
the coordinates that some row would lower to the row that lowers them most, then solves the
one-player system that remains. Since only strict gains make a move, every circuit of that system
is negative, so its solution is unique and lies above the answer; and no policy comes twice. This
is the scheme of Björklund and Vorobyov (Discrete Applied Mathematics 155, 2007).
"""

from itertools import count

import numpy as np

from ..kernels import Array, Grid, Numerators
from ..kernels.watch import Watcher, watched


def greatest_solution(left: Grid, right: Grid) -> Grid:
    """Return the greatest x ≤ 0 with left ⊗ x ≤ right ⊗ x, as a column."""
    m, n = left.shape
    if not (m and n):
        return Grid.from_entries([0] * n, (n, 1))
    with Watcher("Searching for a solution", "rounds") as watch:
        # With entries within ±M, a finite xⱼ is a sum along a path, and so at least −2nM. What is
        # made of finite values stays within far/2, and −far stands for ε.
        scale = Numerators(left, right)
        far = 8 * (n + 2) * (max(scale.sizes) + 1)
        watch(0, 0, 0)
        a, b = scale.arrays(4 * far, far)
        everyone = np.arange(n)
        x = np.zeros(n, dtype=a.dtype)
        policy = np.zeros(n, dtype=np.intp)  # the chosen row, once a coordinate has moved
        leader = everyone.copy()  # the coordinate that attains the maximum in that row, or itself
        for done in count():
            watch(done, 0, 0)
            limits = _floored((b + x).max(axis=1), far)[:, None] - a
            watch(done, 0, 0)
            strictest = limits.argmin(axis=0)
            moved = _floored(limits[strictest, everyone], far) < x
            if not moved.any():
                break
            policy[moved] = strictest[moved]
            falling = np.flatnonzero(_followers(moved, leader) & (x > -far))
            rows = policy[falling]
            slack = (x[falling] + a[rows, falling])[:, None] - (b[rows] + x)
            drop, leader[falling] = _shortest_paths(slack, falling, far)
            x[falling] = _floored(x[falling] - drop, far)
    return scale.grid(x[:, None], far // 2)


def _floored(values: Array, far: int) -> Array:
    values[values <= -far // 2] = -far
    return values


def _followers(moved: Array, leader: Array) -> Array:
    """Mark the coordinates whose chain of leaders meets one that moved. The others stay put."""
    for _ in range(len(leader).bit_length()):
        moved, leader = moved | moved[leader], leader[leader]
    return moved


def _shortest_paths(slack: Array, falling: Array, far: int) -> tuple[Array, Array]:
    """Return how far each falling coordinate drops, and its new leader (Dijkstra's method).

    The r-th of them drops by the least of slack[r, k] + (the drop of k), over all coordinates k.
    A drop of far/2 or more means a fall to ε.
    """
    among = np.ascontiguousarray(slack[:, falling].T)
    slack[:, falling] = far
    leader = slack.argmin(axis=1)
    drop = slack[np.arange(len(falling)), leader]
    waiting = np.arange(len(falling))
    for _ in watched(range(len(falling)), "coordinates", len(falling)):
        nearest = drop[waiting].argmin()
        r, waiting = waiting[nearest], np.delete(waiting, nearest)
        if drop[r] >= far // 2:
            break
        through = among[r, waiting] + drop[r]
        shorter = through < drop[waiting]
        drop[waiting[shorter]], leader[waiting[shorter]] = through[shorter], falling[r]
    return drop, leader

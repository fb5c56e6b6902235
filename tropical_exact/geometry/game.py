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

from ..kernels import EPS, Array, Grid, Scalar
from ..kernels.grid import align
from ..kernels.watch import Watcher, check_time, watched


def greatest_solution(left: Grid, right: Grid) -> Grid:
    """Return the greatest x ≤ 0 with left ⊗ x ≤ right ⊗ x, as a column."""
    m, n = left.shape
    if not (m and n):
        return Grid.from_entries([0] * n, (n, 1))
    with Watcher("Searching for a solution", "rounds") as watch:
        a, b, den, far = _finite_arrays(left, right)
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
    return Grid.from_entries([EPS if y == -far else y for y in x.tolist()], (n, 1), den)


def _finite_arrays(left: Grid, right: Grid) -> tuple[Array, Array, int, Scalar]:
    """Return both sides as numbers over a denominator, and `far`, whose negative stands for ε.

    With entries within ±M, a finite xⱼ is a sum along a path and so at least −2nM. Whatever is
    made of finite values stays within far/2, and nothing at all goes beyond 4·far.
    """
    arrays, den = align(left, right)
    supports = left.support(), right.support()
    finite = [np.where(support, array, 0) for support, array in zip(supports, arrays, strict=True)]
    check_time()
    far = 8 * (left.ncols + 2) * (int(max(np.abs(array).max() for array in finite)) + 1)
    kind = np.int64 if finite[0].dtype != object and 4 * far < 2**63 else object
    a, b = (array.astype(kind) for array in finite)
    a[~supports[0]] = b[~supports[1]] = -far
    return a, b, den, far


def _floored(values: Array, far: Scalar) -> Array:
    values[values <= -far // 2] = -far
    return values


def _followers(moved: Array, leader: Array) -> Array:
    """Mark the coordinates whose chain of leaders meets one that moved. The others stay put."""
    for _ in range(len(leader).bit_length()):
        moved, leader = moved | moved[leader], leader[leader]
    return moved


def _shortest_paths(slack: Array, falling: Array, far: Scalar) -> tuple[Array, Array]:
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

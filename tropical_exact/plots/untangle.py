"""Improving a layout by moving one box at a time. A usual arrow has length 1."""

from collections.abc import Sequence

import numpy as np

from ..kernels import Array
from ..kernels.watch import watched

#: The costs of a crossing, of an arrow through a box, and of a unit of distance from the middle.
_CROSSING, _THROUGH, _OUTLYING = 1.2, 1.5, 0.45
_TRIES = 20


def untangled(
    points: Array, links: Sequence[tuple[int, int]], weights: Array, sizes: Array, shape: Array
) -> Array:
    """Return centres with fewer crossings and shorter links, on less paper.

    This is simulated annealing with a fixed seed. Each box in turn goes to the best of a few
    random spots; `sizes` gives the room that it keeps to itself. All are drawn towards an ellipse
    whose width and height are in the proportion `shape`.
    """
    n, rng = len(points), np.random.default_rng(0)
    z = (points - points.mean(axis=0)) @ [1, 1j]
    source, target = np.array(links, dtype=int).reshape(-1, 2).T
    rounds = int(np.clip(1.2e6 / (len(links) ** 2 + 1), 2, 20 + 200 / n))
    crossing = _CROSSING * (1 + 20 / n)  # it shows more in a small graph
    for turn in watched(range(rounds * n), "moves", 256):
        heat, i = 1 - turn // n / rounds, turn % n
        own = (source == i) | (target == i)
        ends = z[(source + target - i)[own]]
        jumps = rng.normal(size=(_TRIES, 2)) @ [1, 1j]
        spots = z[i] + jumps * np.geomspace(0.05, 0.3 + heat, _TRIES)
        if len(ends):
            spots[-6:] = rng.choice(ends, 6) + jumps[-6:] / abs(jumps[-6:]) * (1.2 + heat / 2)
        spots[0] = z[i]
        others, needed = np.delete(z, i), (np.delete(sizes, i, axis=0) + sizes[i]) / 2
        steps = spots[:, None] - others
        apart = np.hypot(steps.real / needed[:, 0], steps.imag / needed[:, 1])
        costs = 40 * np.maximum(1 - apart, 0).sum(axis=1)
        costs += _OUTLYING * np.hypot(spots.real / shape[0], spots.imag / shape[1]) ** 2 / n**0.5
        costs += abs(spots[:, None] - ends) ** 1.4 @ weights[own] / 1.4
        a, b = z[source[~own]], z[target[~own]]
        crossed = crossings(spots[:, None, None], ends[:, None], a, b)
        costs += crossing * (crossed @ weights[~own]) @ weights[own]
        passed = passes(spots[:, None, None], ends[:, None], others).sum(axis=(1, 2))
        costs += _THROUGH * (passed + passes(a, b, spots[:, None]).sum(axis=1))
        z[i] = spots[(costs - 0.5 * heat**2 * rng.gumbel(size=_TRIES)).argmin()]
    return np.column_stack([z.real, z.imag])


def crossings(a: Array, b: Array, c: Array, d: Array) -> Array:
    """Tell whether the segments ab and cd cross away from their ends. Points are complex."""
    return (_side(a, b, c) * _side(a, b, d) < -1e-9) & (_side(c, d, a) * _side(c, d, b) < -1e-9)


def _side(a: Array, b: Array, c: Array) -> Array:
    along = (b - a).conj()
    return (along * c).imag - (along * a).imag


def passes(a: Array, b: Array, c: Array) -> Array:
    """Tell whether the segment ab passes close to c, away from its ends."""
    length = abs(b - a) + 1e-9
    seen = (c - a) * ((b - a).conj() / length)
    return (abs(seen.imag) < 0.3) & (seen.real > 0.1) & (seen.real < length - 0.1)

"""Where to draw the transitions and the places of a graph."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ..kernels import Array
from ..kernels.watch import watched
from ..systems.network import Network


def layout(net: Network) -> Array:
    """Return a point for each transition, at about one unit for each place between them.

    This is stress majorization (Gansner, Koren and North); the best of a few seeded starts is
    kept. The like of it in networkx needs SciPy.
    """
    n = net.n
    if n < 2:
        return np.zeros((n, 2))
    wanted = np.full((n, n), np.inf)
    wanted[net.source, net.target] = wanted[net.target, net.source] = 1
    np.fill_diagonal(wanted, 0)
    for k in range(n):
        wanted = np.minimum(wanted, wanted[:, k, None] + wanted[k])
    wanted[np.isinf(wanted)] = wanted[np.isfinite(wanted)].max() + 1
    weight = (wanted + np.eye(n)) ** -2 - np.eye(n)
    solver = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight)
    rng, found = np.random.default_rng(0), []
    for _ in range(4):
        points = rng.normal(size=(n, 2))
        for _ in watched(range(150), "rounds", n * n):
            pull = weight * wanted / np.maximum(_distances(points), 1e-9)
            points = solver @ (np.diag(pull.sum(axis=1)) - pull) @ points
        found.append(points)
    best = min(found, key=lambda points: (weight * (_distances(points) - wanted) ** 2).sum())
    return best @ np.linalg.svd(best, full_matrices=False)[2].T  # the long way across


class Route(NamedTuple):
    """The bend of a place's arrow, the spot of its circle, and the direction to its label."""

    bend: float
    spot: Array
    side: Array


def routes(net: Network, points: Array) -> list[Route]:
    """Bend arrows round transitions and away from their twins; keep circles off other arrows."""
    ends = list(zip(net.source.tolist(), net.target.tolist(), strict=True))[: net.stated]
    t, unit = np.linspace(0, 1, 41)[:, None], spacing(points)
    earlier: Counter[frozenset[int]] = Counter()
    bends, curves = [], np.zeros((len(ends), len(t), 2))
    for p, (j, i) in enumerate(watched(ends, "places", 256)):
        along = points[i] - points[j]
        to_ends = np.linalg.norm(points[:, None] - points[[j, i]], axis=2)
        crossed = (to_ends.min(axis=1) > 0) & (to_ends.sum(axis=1) < 1.01 * np.hypot(*along))
        bends.append(0.25 * crossed.any() + 0.4 * earlier[frozenset((j, i))])
        earlier[frozenset((j, i))] += 1
        curves[p] = points[j] + t * along + 2 * t * (1 - t) * bends[p] * _across(along)
    found, angles = [], np.pi / 2 + np.arange(16) * np.pi / 8
    for p, (j, i) in enumerate(watched(ends, "places", 64 * len(ends))):
        others = np.concatenate([np.delete(curves, p, axis=0).reshape(-1, 2), points])
        if i == j:
            sides = np.column_stack([np.cos(angles), np.sin(angles)])
            side = sides[_clearest(points[i] + 0.4 * unit * sides, others, unit)]
            curves[p] = points[i] + 0.4 * unit * t * side
            found.append(Route(0.5, curves[p, -1], side))
            continue
        spots = curves[p, [20, 18, 22, 16, 24, 14, 26, 12, 28]]
        spot = spots[_clearest(spots, others, 0.2 * unit)]
        side = _across(points[i] - points[j]) / (np.hypot(*points[i] - points[j]) or 1)
        sides = np.array([side, -side]) * (1 if side.sum() > 0 else -1)
        side = sides[_clearest(spot + 0.15 * unit * sides, others, 0.2 * unit)]
        found.append(Route(float(bends[p]), spot, side))
    return found


def spacing(points: Array) -> float:
    """Return the usual distance from a transition to the nearest other."""
    distances = _distances(points)
    nearest = np.where(distances > 0, distances, np.inf).min(axis=1, initial=np.inf)
    return float(np.median(nearest)) if len(points) and np.isfinite(nearest).all() else 1.0


def _clearest(candidates: Array, others: Array, enough: float) -> int:
    """Return the first candidate that is far enough from the others, or else the farthest."""
    clearance = np.linalg.norm(candidates[:, None] - others, axis=2).min(axis=1)
    return int(np.minimum(clearance, enough).round(6).argmax())


def _across(along: Array) -> Array:
    return np.array([along[1], -along[0]])


def _distances(points: Array) -> Array:
    return np.linalg.norm(points[:, None] - points, axis=2)

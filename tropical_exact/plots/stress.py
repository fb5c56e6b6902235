"""A layout in which distances follow those in the graph, and boxes do not overlap."""

from collections.abc import Sequence

import numpy as np

from ..kernels import Array
from ..kernels.watch import watched


def stress_layout(n: int, links: Sequence[tuple[int, int]]) -> Array:
    """Return two or more points, at about one unit for each link between them.

    This is stress majorization (Gansner, Koren and North); the best of a few seeded starts is
    kept. The like of it in networkx needs SciPy.
    """
    wanted = np.full((n, n), np.inf)
    source, target = np.array(links, dtype=int).reshape(-1, 2).T
    wanted[source, target] = wanted[target, source] = 1
    np.fill_diagonal(wanted, 0)
    for k in watched(range(n), "transitions", n * n):
        wanted = np.minimum(wanted, wanted[:, k, None] + wanted[k])
    wanted[np.isinf(wanted)] = wanted[np.isfinite(wanted)].max() / 2 + 1.5
    weight = (wanted + np.eye(n)) ** -2 - np.eye(n)
    solver = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight)
    rng, found = np.random.default_rng(0), []
    for _ in range(4):
        points = rng.normal(size=(n, 2))
        for _ in watched(range(100), "rounds", n * n):
            pull = weight * wanted / np.maximum(_distances(points), 1e-9)
            points = solver @ (pull.sum(axis=1)[:, None] * points - pull @ points)
        found.append(points)
    best = min(found, key=lambda points: (weight * (_distances(points) - wanted) ** 2).sum())
    return best @ np.linalg.svd(best, full_matrices=False)[2].T  # the long way across


def pushed_apart(points: Array, sizes: Array) -> Array:
    """Move points until the ellipses of these widths and heights round them hardly overlap."""
    points = points + 1e-3 * np.random.default_rng(0).normal(size=points.shape)
    needed = (sizes[:, None] + sizes) / 2
    for _ in watched(range(150), "rounds", len(points) ** 2):
        steps = points[:, None] - points
        apart = np.sqrt(((steps / needed) ** 2).sum(axis=2)) + np.eye(len(points))
        if apart.min() > 0.95:
            break
        push = np.maximum(1 - apart, 0) / apart
        points = 1.001 * points + 0.45 * (push[:, :, None] * steps).sum(axis=1)
    return points


def _distances(points: Array) -> Array:
    x, y = points.T
    return np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)

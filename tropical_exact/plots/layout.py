"""Where to draw the transitions of a graph, when the user does not say."""

import numpy as np

from ..kernels import Array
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
        for _ in range(150):
            pull = weight * wanted / np.maximum(_distances(points), 1e-9)
            points = solver @ (np.diag(pull.sum(axis=1)) - pull) @ points
        found.append(points)
    best = min(found, key=lambda points: (weight * (_distances(points) - wanted) ** 2).sum())
    return best @ np.linalg.svd(best, full_matrices=False)[2].T  # the long way across


def _distances(points: Array) -> Array:
    return np.linalg.norm(points[:, None] - points, axis=2)

"""Deciding viability ray by ray, with a mean payoff game for each."""

import numpy as np

from ...algebra.matrix import grid_of
from ...geometry.cone import SMALL_DIM
from ...geometry.game import greatest_solution
from ...geometry.semimodule import Semimodule, rays_of
from ...kernels import EPS, Array
from ..invariance import ViableDynamics


class ViableByGames(ViableDynamics):
    """The same map, with a short cut for high dimensions.

    If every ray can be steered into X, the rays of all the pairs (x, u) need not be listed.
    """

    def pull_back(self, X: Semimodule, within: Semimodule) -> Semimodule:
        if self._prefers_games(X, within) and self._steerable(within, X).all():
            return within
        return super().pull_back(X, within)

    def rays_kept(self, X: Semimodule) -> Array:
        return self._steerable(X, X) if self._prefers_games(X) else super().rays_kept(X)

    def _prefers_games(self, *spaces: Semimodule) -> bool:
        is_large = self.A.nrows + self.inputs.nrays > 2 * SMALL_DIM
        return is_large and all(rays_of(X).is_rational for X in spaces)

    def _steerable(self, start: Semimodule, X: Semimodule) -> Array:
        """Mark the rays g of `start` for which some t·(A g) ⊕ B u lies in X, with t finite."""
        sides = [(side @ self.A @ start.generators, side @ self.B) for side in X.inequalities()]
        systems = (
            [grid_of(free[:, k : k + 1].hstack(forced)) for free, forced in sides]
            for k in range(start.nrays)
        )
        return np.array(
            [greatest_solution(*system).entry(0, 0) is not EPS for system in systems], dtype=bool
        )

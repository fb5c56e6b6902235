"""`Drift`: a stretch of a chain along which the rays move linearly, and its proof."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from ...algebra.matrix import Matrix, grid_of
from ...geometry.semimodule import Semimodule, span_of
from ...kernels import EPS, Grid, Infinity, Scalar
from .affine import Horizon, affine, proved_ranges

#: The map from one space of a chain to the next.
Step: TypeAlias = Callable[[Semimodule], Semimodule]


@dataclass(frozen=True)
class Drift:
    """A link of a `Certificate`: a stretch of a chain along which the rays move linearly.

    Let Y(t) be spanned by the rows of `rays + t·slopes`, in ordinary arithmetic. The drift claims
    that `period` steps of the iteration turn Y(t) into Y(t + 1), for t = 0, 1, … below `length`.
    This lets the iteration skip those steps, or find the limit if there is no last one.

    Attributes
    ----------
    period : int
        The number of steps from Y(t) to Y(t + 1).
    rays : Matrix
        The rays of Y(0), as rows.
    slopes : Matrix
        How much each entry of `rays` changes in one period.
    length : int or TOP
        The number of periods, or `TOP` if the claim holds for ever.

    Examples
    --------
    >>> K = span([[0, 0], [0, EPS]])
    >>> drift = max_controlled_invariant([[0, EPS], [EPS, 1]], [], K).certificate.links[-1]
    >>> drift.rays, drift.slopes, drift.length
    (Matrix([[0, -15], [0, '-inf']]), Matrix([[0, -1], [0, 0]]), TOP)
    """

    period: int
    rays: Matrix
    slopes: Matrix
    length: int | Infinity = 0

    def _space(self, t: int, horizon: Horizon | None = None) -> Semimodule:
        """Return Y(t). With a horizon, return Y(t + s), where s is the horizon's symbol."""
        return moved_span(self.rays, self.slopes, t, horizon)

    def _destination(self) -> Semimodule:
        """Return Y(length), or for an endless drift a bound on the intersection of all Y(t).

        Scale each ray so that its entries of greatest slope stay constant; the others then tend
        to ε. A point of every Y(t) combines these rays with weights that are bounded above, so it
        also combines their limits.
        """
        if not isinstance(self.length, Infinity):
            return self._space(self.length)
        limits = []
        for ray, slopes in zip(self.rays.tolist(), self.slopes.tolist(), strict=True):
            steepest = max((d for x, d in zip(ray, slopes, strict=True) if x is not EPS), default=0)
            limits.append([x if d == steepest else EPS for x, d in zip(ray, slopes, strict=True)])
        limit = span_of(Grid.from_rows(limits, self.rays.ncols))
        start = self._space(0)
        return limit if limit <= start else limit & start

    def _proved(self, step: Step) -> "Drift":
        """Return the drift with the greatest length that can be proved."""
        return replace(self, length=max(proved_ranges(partial(self._holds, step)), default=0))

    def _holds(self, step: Step, t: int, horizon: Horizon | None = None) -> bool:
        """Decide the claim at t. Y(t + 1) must differ from Y(t), or the chain has stopped."""
        X, following = self._space(t, horizon), self._space(t + 1, horizon)
        if X == following:
            return False
        for _ in range(self.period):
            X = step(X)
        return X == following


def moved_rows(
    rays: Matrix, slopes: Matrix, t: int, horizon: Horizon | None = None
) -> list[list[Scalar]]:
    """Return the rows of `rays + t·slopes`; with a horizon, at t + s for its symbol s."""
    return [
        [
            affine(x + t * d, d, horizon) if horizon else x + t * d
            for x, d in zip(*pair, strict=True)
        ]
        for pair in zip(rays.tolist(), slopes.tolist(), strict=True)
    ]


def moved_span(rays: Matrix, slopes: Matrix, t: int, horizon: Horizon | None = None) -> Semimodule:
    rows = moved_rows(rays, slopes, t, horizon)
    return span_of(Grid.from_rows(rows, rays.ncols))


def guesses(chain: Sequence[Semimodule]) -> Iterator[Drift]:
    """Yield a drift from the last iterate for each period at which three iterates fit one."""
    last = chain[-1]
    for period in range(1, (len(chain) + 1) // 2):
        spaced = chain[-1 - 2 * period], chain[-1 - period], last
        if all(X.nrays == last.nrays for X in spaced):
            slopes = common_differences(*(X.generators.T for X in spaced))
            if slopes is not None:
                yield Drift(period, last.generators.T, slopes)


def common_differences(first: Matrix, second: Matrix, third: Matrix) -> Matrix | None:
    """Return second − first (0 at ε) if it equals third − second, and otherwise None."""
    support = grid_of(third).support()
    if not all(np.array_equal(grid_of(M).support(), support) for M in (first, second)):
        return None
    step, again = (
        [
            [0 if x is EPS else y - x for x, y in zip(*rows, strict=True)]
            for rows in zip(before.tolist(), after.tolist(), strict=True)
        ]
        for before, after in ((first, second), (second, third))
    )
    return Matrix(step) if step == again else None

"""`Drift`: a stretch of a chain along which the rays move linearly, and its proof."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..algebra.matrix import Matrix
from ..geometry.cone import Cone
from ..geometry.semimodule import Semimodule
from ..kernels import EPS, TOP, Grid, Scalar
from .affine import Horizon, TieError, affine
from .invariance import Dynamics

#: A proof gives up after this many ranges of t; it then covers those alone.
MOST_RANGES = 2000


@dataclass(frozen=True)
class Drift:
    """The claim that `period` steps turn Y(t) into Y(t + 1), for t = 0, 1, … below `length`.

    Y(t) is spanned by the rows of `rays + t·slopes`, in ordinary arithmetic. `length` is `TOP` if
    that holds for ever.
    """

    period: int
    rays: Matrix
    slopes: Matrix
    length: Scalar = 0

    def space(self, t: int, horizon: Horizon | None = None) -> Semimodule:
        """Return Y(t); or, with a horizon, Y(t + s) for the symbol s that it watches."""
        rows = [
            [
                affine(x + t * d, d if horizon else 0, horizon or Horizon())
                for x, d in zip(ray, slopes, strict=True)
            ]
            for ray, slopes in zip(self.rays.tolist(), self.slopes.tolist(), strict=True)
        ]
        return Semimodule._of(Cone.span(Grid.from_rows(rows, self.rays.ncols)))

    def destination(self) -> Semimodule:
        """Return Y(length); for an endless drift, a space that holds the intersection of all Y(t).

        Scale each ray so that its steepest entries stay put. A point of every Y(t) combines them
        with bounded weights, so it also combines their limits, in which the other entries are ε.
        """
        if self.length != TOP:
            return self.space(self.length)
        limits = []
        for ray, slopes in zip(self.rays.tolist(), self.slopes.tolist(), strict=True):
            steepest = max((d for x, d in zip(ray, slopes, strict=True) if x is not EPS), default=0)
            limits.append([x if d == steepest else EPS for x, d in zip(ray, slopes, strict=True)])
        limit = Semimodule._of(Cone.span(Grid.from_rows(limits, self.rays.ncols)))
        start = self.space(0)
        return limit if limit <= start else limit & start

    def proved(self, dynamics: Dynamics) -> "Drift":
        """Return the drift with the greatest length that can be proved."""
        return replace(self, length=max(self.ranges(dynamics), default=0))

    def ranges(self, dynamics: Dynamics) -> Iterator[Scalar]:
        """Prove the claim for one range of t after another, from 0 on, and yield their ends.

        This also ends where Y(t) stands still, so an endless drift is a chain that never stops.
        """
        t = 0
        for _ in range(MOST_RANGES):
            if t == TOP:
                return
            following = self.space(t + 1)
            if following == self.space(t) or following != self._after_a_period(dynamics, t):
                return
            horizon = Horizon()
            try:
                holds = self._after_a_period(dynamics, t, horizon) == self.space(t + 1, horizon)
            except TieError:
                holds = False
            t = t + (horizon.end if holds else 1)
            yield t

    def _after_a_period(
        self, dynamics: Dynamics, t: int, horizon: Horizon | None = None
    ) -> Semimodule:
        X = self.space(t, horizon)
        for _ in range(self.period):
            X = dynamics.step(X)
        return X


def guesses(chain: Sequence[Semimodule]) -> Iterator[Drift]:
    """Yield the drifts from the last iterate that three equally spaced iterates suggest."""
    last = chain[-1]
    for period in range(1, (len(chain) + 1) // 2):
        spaced = chain[-1 - 2 * period], chain[-1 - period], last
        if any(X.nrays != last.nrays for X in spaced):
            continue
        first, second, third = (X.generators.T for X in spaced)
        slopes = _differences(second, third)
        if slopes is not None and slopes == _differences(first, second):
            yield Drift(period, third, slopes)


def _differences(before: Matrix, after: Matrix) -> Matrix | None:
    """Return after − before, with 0 where both are ε; or None if only one is somewhere."""
    if (before._grid.support() != after._grid.support()).any():
        return None
    return Matrix(
        [0 if x is EPS else y - x for x, y in zip(*rows, strict=True)]
        for rows in zip(before.tolist(), after.tolist(), strict=True)
    )

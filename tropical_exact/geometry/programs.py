"""Optimising over the solutions of L ⊗ z ≤ R ⊗ z, by the mean payoff game and with no rays.

The solutions are closed under ⊕. So among those with one coordinate at most 0, each other one has
a supremum, and a single game finds them all. Every question here comes down to that.
"""

from typing import NamedTuple

import numpy as np

from .. import kernels
from ..kernels import EPS, TOP, Array, Grid, Scalar
from ..kernels.watch import computation, watched
from .game import greatest_solution


class System(NamedTuple):
    """The inequalities left ⊗ z ≤ right ⊗ z. A *point* is a solution whose last coordinate is 0."""

    left: Grid
    right: Grid

    @property
    def dim(self) -> int:
        return self.left.ncols

    def rows(self, chosen: Array | slice) -> "System":
        return System(self.left[chosen], self.right[chosen])

    def composed(self, a: Grid) -> "System":
        """Return the inequalities on w that say that a ⊗ w is a solution."""
        return System(kernels.product(self.left, a), kernels.product(self.right, a))

    def also(self, left: Grid, right: Grid) -> "System":
        return System(kernels.stack([self.left, left]), kernels.stack([self.right, right]))

    def constant(self, value: Scalar) -> Grid:
        """Return the row that has this value on every point."""
        return kernels.from_mapping({(0, self.dim - 1): value}, (1, self.dim))

    def suprema(self) -> list[Scalar]:
        """Return the supremum of each coordinate, over the solutions whose last is at most 0.

        The finite entries of an extremal ray differ by less than `spread`. So under a ceiling of
        three times that, a bounded coordinate stays below `spread`, and any other goes above it.
        """
        spread = 2 * self.dim * max(side.largest_magnitude() for side in self) + 1
        ceiling = 3 * spread
        lowered = (kernels.stack([s[:, :-1], s[:, -1:].shifted(-ceiling)], axis=1) for s in self)
        *rest, last = greatest_solution(*lowered).T.rows()[0]
        return [
            *(TOP if x + ceiling > spread else kernels.whole(x + ceiling) for x in watched(rest)),
            last,
        ]

    def suprema_under(self, row: Grid) -> list[Scalar]:
        """Return the supremum of each coordinate, over the solutions with row ⊗ z ≤ 0."""
        blank = kernels.epsilon(len(self.left) + 1, 1)
        left = kernels.stack([kernels.stack([self.left, row]), blank], axis=1)
        right = kernels.stack([self.right, blank[1:]], axis=1)
        bound = kernels.units([self.dim], self.dim + 1)
        return System(left, kernels.stack([right, bound])).suprema()[:-1]

    def implies(self, left: Grid, right: Grid) -> bool:
        """Tell whether one more inequality holds on every solution."""
        return bool(value_at(left, self.suprema_under(right)) <= 0)

    @computation("Dropping inequalities")
    def irredundant(self) -> "System":
        """Drop each row that the others imply, from the last to the first."""
        kept = np.ones(len(self.left), dtype=bool)
        for r in watched(range(len(kept))[::-1], "inequalities", 4096):
            kept[r] = False
            kept[r] = not self.rows(kept).implies(*self.rows(slice(r, r + 1)))
        return self.rows(kept)

    def minimum(self, objective: Grid) -> list[Scalar] | None:
        """Return a point at which objective ⊗ z is least, or None if there is no point.

        To make it low beside the last coordinate is to make that coordinate high beside it.
        """
        z = self.suprema_under(objective)
        if z[-1] is EPS:
            return None
        least = -z[-1]
        level = self.also(objective, self.constant(least))
        return level.attained(level.suprema() if least is EPS else [x + least for x in watched(z)])

    def attained(self, suprema: list[Scalar]) -> list[Scalar]:
        """Return a point (there must be one) whose unbounded coordinates have the least maximum."""
        if all(x is not TOP for x in watched(suprema)):
            return suprema
        unbounded = Grid.from_entries([0 if x is TOP else EPS for x in suprema], (1, self.dim))
        point = self.minimum(unbounded)
        assert point is not None
        return point


def value_at(row: Grid, z: list[Scalar]) -> Scalar:
    return kernels.product(row, Grid.from_entries(z, (len(z), 1))).entry(0, 0)

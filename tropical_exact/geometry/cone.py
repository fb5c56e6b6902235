"""`Cone`: a semimodule held as a dense grid of rays, and the algorithms that cut it."""

import numpy as np

from .. import kernels
from ..kernels import EPS, Array, Grid, Scalar
from ..kernels.watch import computation, watched

#: Up to this dimension, the inequalities of a span are few enough to list whenever needed.
SMALL_DIM = 6
#: How many separating inequalities are added in one round, where they are not all listed.
SEPARATIONS = 16

Halfspaces = tuple[Grid, Grid]


class Cone:
    """The canonical rays of a semimodule, as rows; and its inequalities, once they are known."""

    __slots__ = ("_halfspaces", "rays")

    def __init__(self, rays: Grid, halfspaces: Halfspaces | None = None) -> None:
        self.rays = rays
        self._halfspaces = halfspaces

    @staticmethod
    def span(points: Grid) -> "Cone":
        return Cone(kernels.extremals(points))

    @staticmethod
    def everything(dim: int) -> "Cone":
        no_rows = Grid.epsilon(0, dim)
        return Cone(Grid.identity(dim), (no_rows, no_rows))

    @property
    def dim(self) -> int:
        return self.rays.ncols

    @property
    def nrays(self) -> int:
        return len(self.rays)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cone) and self.rays == other.rays

    def __add__(self, other: "Cone") -> "Cone":
        if not (self.nrays and other.nrays):
            return self if self.nrays else other
        return Cone.span(Grid.stack([self.rays, other.rays]))

    def halfspaces(self) -> Halfspaces:
        """Return (L, R) such that the cone is {x : L ⊗ x ≤ R ⊗ x}."""
        if self._halfspaces is None:
            self._halfspaces = kernels.polar(self.rays)
        return self._halfspaces

    def cut(self, left: Grid, right: Grid) -> "Cone":
        """Return the part of the cone where left ⊗ x ≤ right ⊗ x."""
        own_left, own_right = self.halfspaces()
        left, right = Grid.stack([own_left, left]), Grid.stack([own_right, right])
        rays, needed = kernels.cut(self.rays, left, right, len(own_left))
        rows = np.array(needed, dtype=np.intp)
        return Cone(rays, (left[rows], right[rows]))

    def face(self, coordinates: Array) -> "Cone":
        """Return the vectors that are ε outside some increasing coordinates, in those alone."""
        outside = np.delete(self.rays.support(), coordinates, axis=1).any(axis=1)
        return self.part(~outside, coordinates)

    def part(self, chosen: Array, coordinates: Array) -> "Cone":
        """Return `face(coordinates)`, given the mask of the rays that lie in it."""
        rays = self.rays[np.ix_(chosen, coordinates)]
        if self._halfspaces is None:
            return Cone(rays)
        left, right = (side[:, coordinates] for side in self._halfspaces)
        binding = left.support().any(axis=1)
        return Cone(rays, (left[binding], right[binding]))

    @computation("Intersecting")
    def restrict(self, a: Grid, target: "Cone") -> "Cone":
        """Return {x in the cone : a ⊗ x is in the target}; the cone itself if that is all of it.

        The target's inequalities, composed with a, cut the rays. In high dimension a few rays
        can have millions of inequalities, so neither side's are listed there.
        """
        outside = self._images_outside(a, target)
        if not len(outside):
            return self
        if self._halfspaces is None and self.dim > SMALL_DIM and self.nrays <= self.dim:
            weights = Cone.everything(self.nrays).restrict(kernels.product(a, self.rays.T), target)
            return Cone.span(kernels.product(weights.rays, self.rays))
        if target._halfspaces is not None or target.dim <= SMALL_DIM:
            left, right = target.halfspaces()
            return self.cut(kernels.product(left, a), kernels.product(right, a))
        cone = self
        while len(outside):
            spread = outside[:: -(-len(outside) // SEPARATIONS)]
            left, right = target.separators(spread)
            cone = cone.cut(kernels.product(left, a), kernels.product(right, a))
            outside = cone._images_outside(a, target)
        return cone

    def _images_outside(self, a: Grid, target: "Cone") -> Grid:
        images = kernels.product(self.rays, a.T)
        return images[~kernels.covered(target.rays, images)]

    def projections(self, points: Grid) -> Grid:
        """Return the greatest element of the cone below each row."""
        weights = kernels.residual(self.rays.T, points.T)
        return kernels.product(weights.T, self.rays)

    def separators(self, points: Grid) -> Halfspaces:
        """Return for each row, which must lie outside, an inequality of the cone that it breaks.

        Each is one of the finitely many that `kernels.polar` lists, so `restrict` ends.
        """
        rays = self.rays.rows()
        uncovered = (~points.at_most(self.projections(points))).argmax(axis=1)
        right = [_bound(rays, x, i) for x, i in zip(points.rows(), uncovered.tolist(), strict=True)]
        return Grid.units(uncovered, self.dim), Grid.from_rows(right, self.dim)


def _bound(rays: list[list[Scalar]], x: list[Scalar], i: int) -> list[Scalar]:
    """Return a minimal b such that gᵢ ≤ b ⊗ g on every ray, while xᵢ > b ⊗ x.

    No multiple of a ray below x reaches xᵢ. So each ray g has coordinates j with
    gᵢ − gⱼ < xᵢ − xⱼ, at which bⱼ can serve it. Each bⱼ is set only as high as the rays for
    which j is the last chance require.
    """
    waiting: list[list[list[Scalar]]] = [[] for _ in x]
    for g in watched(rays, "rays", len(x)):
        if g[i] is not EPS:
            last = max(j for j, y in enumerate(g) if y is not EPS and g[i] + x[j] < x[i] + y)
            waiting[last].append(g)
    b: list[Scalar] = [EPS] * len(x)
    chosen: list[int] = []
    for j, group in enumerate(waiting):
        unserved = [
            g for g in watched(group, "rays", len(x)) if all(b[k] + g[k] < g[i] for k in chosen)
        ]
        if unserved:
            b[j] = max(g[i] - g[j] for g in unserved)
            chosen.append(j)
    return b

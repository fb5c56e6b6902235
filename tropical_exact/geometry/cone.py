"""`Cone`: a semimodule held as a dense grid of rays, and the algorithms that cut it."""

from functools import lru_cache

import numpy as np

from .. import kernels
from ..algebra.matrix import Matrix, grid_of
from ..kernels import EPS, Array, Grid, Scalar
from ..kernels.watch import watched

#: Up to this dimension, the inequalities of a span are few enough to list whenever needed.
SMALL_DIM = 6
#: How many separating inequalities are added in one round, where they are not all listed.
SEPARATIONS = 16

Halfspaces = tuple[Grid, Grid]


class Cone:
    """The canonical rays of a semimodule, as rows; and its inequalities, once they are known."""

    __slots__ = ("_halfspaces", "_origin", "rays")

    def __init__(self, rays: Grid, halfspaces: Halfspaces | None = None) -> None:
        self.rays = rays
        self._halfspaces = halfspaces
        #: If known: a larger cone, and the inequalities that cut this one out of it.
        self._origin: tuple[Cone, list[Halfspaces]] | None = None

    @staticmethod
    def span(points: Grid) -> "Cone":
        return Cone(kernels.extremals(points))

    @staticmethod
    @lru_cache(maxsize=32)
    def everything(dim: int) -> "Cone":
        no_rows = kernels.epsilon(0, dim)
        return Cone(kernels.identity(dim), (no_rows, no_rows))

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
        return Cone.span(kernels.stack([self.rays, other.rays]))

    def halfspaces(self) -> Halfspaces:
        """Return (L, R) such that the cone is {x : L ⊗ x ≤ R ⊗ x}."""
        if self._halfspaces is None and self._origin:
            larger, cuts = self._origin
            left, right = map(kernels.stack, zip(larger.halfspaces(), *cuts, strict=True))
            self._halfspaces = left, right
        elif self._halfspaces is None:
            self._halfspaces = kernels.polar(self.rays)
        return self._halfspaces

    def cut(self, left: Grid, right: Grid) -> "Cone":
        """Return the part of the cone where left ⊗ x ≤ right ⊗ x."""
        own_left, own_right = self.halfspaces()
        if len(own_left):
            left, right = kernels.stack([own_left, left]), kernels.stack([own_right, right])
        rays, needed = kernels.cut(self.rays, left, right, len(own_left))
        rows = np.array(needed, dtype=np.intp)
        return Cone(rays, (left[rows], right[rows]))

    def face(self, coordinates: Array) -> "Cone":
        """Return the vectors that are ε outside some increasing coordinates, in those alone."""
        rays, columns = self.rays.positions()
        outside = rays[~np.isin(columns, coordinates)]
        return self.part(np.setdiff1d(np.arange(self.nrays), outside), coordinates)

    def part(self, chosen: Array, coordinates: Array) -> "Cone":
        """Return `face(coordinates)`, given the numbers of the rays that lie in it."""
        rays = self.rays[np.ix_(chosen, coordinates)]
        if self._halfspaces is None:
            return Cone(rays)
        left, right = (side[:, coordinates] for side in self._halfspaces)
        binding = np.unique(left.positions()[0])
        return Cone(rays, (left[binding], right[binding]))

    def restrict(self, a: Grid, target: "Cone") -> "Cone":
        """Return {x in the cone : a ⊗ x is in the target}; the cone itself if that is all of it.

        The target's inequalities, composed with a, cut the rays. In high dimension a few rays
        can have millions of inequalities, so neither side's are listed there.
        """
        if not self.nrays or kernels.covered(target.rays, kernels.product(self.rays, a.T)).all():
            return self
        if self._halfspaces is None and self.dim > SMALL_DIM and self.nrays <= self.dim:
            weights = Cone.everything(self.nrays).restrict(kernels.product(a, self.rays.T), target)
            return Cone.span(kernels.product(weights.rays, self.rays))
        source_is_listed = self._halfspaces is not None or self.dim <= SMALL_DIM
        target_is_listed = target._halfspaces is not None or target.dim <= SMALL_DIM
        if not (source_is_listed and target_is_listed) and (
            found := kernels.restrict(self.rays, a, target.rays)
        ):
            cone = Cone(found[0])
            larger, cuts = self._origin or (self, [])
            cone._origin = larger, [*cuts, (found[1], found[2])]
            return cone
        if target_is_listed:
            left, right = target.halfspaces()
            return self.cut(kernels.product(left, a), kernels.product(right, a))
        cone = self
        while len(outside := cone._images_outside(a, target)):
            spread = outside[:: -(-len(outside) // SEPARATIONS)]
            left, right = target.separators(spread)
            cone = cone.cut(kernels.product(left, a), kernels.product(right, a))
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
        return kernels.units(uncovered, self.dim), Grid.from_rows(right, self.dim)


class Face(Cone):
    """The span of those rays whose level is above a floor.

    `chain` holds canonical rays as rows, and their levels. All the faces of a chain share it, so
    there can be as many of them as there are rays.
    """

    __slots__ = ("_count", "chain", "floor")

    def __init__(self, chain: tuple[Matrix, Array], floor: int, count: int) -> None:
        self.chain, self.floor, self._count = chain, floor, count
        self._halfspaces = self._origin = None

    @property
    def rays(self) -> Grid:  # type: ignore[override]
        rays, levels = self.chain
        return grid_of(rays)[levels > self.floor]

    @property
    def dim(self) -> int:
        return self.chain[0].ncols

    @property
    def nrays(self) -> int:
        return self._count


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

"""`DirectSum`: a semimodule of high dimension, held as cones on disjoint blocks of coordinates.

The semimodules of a plant have about one ray for each state, and nearly all are unit vectors.
In this form they take memory, and an iteration takes time, in proportion to the rest.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .. import kernels
from ..graphs.digraph import Outgoing
from ..kernels import Array, Grid
from ..kernels.watch import computation, watched
from .cone import Cone, Halfspaces


class Block(NamedTuple):
    coordinates: Array  # increasing
    cone: Cone


class DirectSum:
    """The unit vectors at the `free` coordinates, and blocks that cannot be split further.

    Any other coordinate is ε throughout. Equal semimodules have equal parts.
    """

    __slots__ = ("_rays", "blocks", "free")

    def __init__(self, free: Array, blocks: Iterable[Block]) -> None:
        self.free = free
        self.blocks = sorted(blocks, key=lambda block: block.coordinates[0])
        self._rays: Grid | None = None

    @staticmethod
    def of(cone: "Cone | DirectSum") -> "DirectSum":
        if isinstance(cone, DirectSum):
            return cone
        free = np.zeros(cone.dim, dtype=bool)
        return DirectSum(free, _split(Block(np.arange(cone.dim), cone), free))

    @property
    def dim(self) -> int:
        return len(self.free)

    @property
    def nrays(self) -> int:
        return int(self.free.sum()) + sum(block.cone.nrays for block in self.blocks)

    @property
    def rays(self) -> Grid:
        """The canonical rays, as the rows of one dense grid."""
        if self._rays is None:
            self._rays = _merged(np.arange(self.dim), self.free, self.blocks).rays
        return self._rays

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, DirectSum)
            and np.array_equal(self.free, other.free)
            and len(self.blocks) == len(other.blocks)
            and all(
                p is q or (np.array_equal(p.coordinates, q.coordinates) and p.cone == q.cone)
                for p, q in zip(self.blocks, other.blocks, strict=True)
            )
        )

    def __add__(self, other: "DirectSum") -> "DirectSum":
        free = self.free | other.free
        blocks = self.blocks + other.blocks
        uses = free.astype(np.intp)
        for block in blocks:
            uses[block.coordinates] += 1
        apart: list[Block] = []
        overlapping: list[Block] = []
        for block in blocks:
            (overlapping if uses[block.coordinates].max() > 1 else apart).append(block)
        if overlapping:
            coordinates = _coordinates(overlapping)
            cone = Cone.span(_merged(coordinates, free, overlapping).rays)
            free[coordinates] = False
            apart += _split(Block(coordinates, cone), free)
        return DirectSum(free, apart)

    def halfspaces(self) -> Halfspaces:
        left, right = _halfspaces(np.arange(self.dim), self.blocks)
        dead = np.flatnonzero(~self._alive())
        return (
            kernels.stack([left, kernels.units(dead, self.dim)]),
            kernels.stack([right, kernels.epsilon(len(dead), self.dim)]),
        )

    @computation("Intersecting")
    def restrict(self, a: Grid, target: "DirectSum") -> "DirectSum":
        """Return {x in the sum : a ⊗ x is in the target}, one block of the target at a time."""
        result = self._without(_columns_used(a[~target._alive()]))
        alive = result._alive()
        for rows, goal in watched(target.blocks, "blocks", 64 + self.dim):
            if (involved := _columns_used(part := a[rows]) & alive).any():
                result = result._restrict_part(involved, part, goal)
        return result

    def _alive(self) -> Array:
        alive = self.free.copy()
        alive[_coordinates(self.blocks)] = True
        return alive

    def _without(self, banned: Array) -> "DirectSum":
        """Return the vectors that are ε at the banned coordinates."""
        free = self.free & ~banned
        hit, blocks = self._partition(banned)
        for coordinates, cone in watched(hit, "blocks", 256):
            left = np.flatnonzero(~banned[coordinates])
            if len(left):
                blocks += _split(Block(coordinates[left], cone.face(left)), free)
        return DirectSum(free, blocks)

    def _restrict_part(self, involved: Array, a: Grid, goal: Cone) -> "DirectSum":
        """Restrict by a condition that reads only the involved coordinates."""
        hit, blocks = self._partition(involved)
        coordinates = np.union1d(_coordinates(hit), np.flatnonzero(involved & self.free))
        part = _merged(coordinates, self.free, hit)
        if all(block.cone._halfspaces is not None for block in hit):
            part = Cone(part.rays, _halfspaces(coordinates, hit))
        smaller = part.restrict(a[:, coordinates], goal)
        if smaller is part:
            return self
        free = self.free & ~involved
        return DirectSum(free, blocks + _split(Block(coordinates, smaller), free))

    def _partition(self, mask: Array) -> tuple[list[Block], list[Block]]:
        """Return the blocks that have a coordinate under the mask, and the others."""
        if not self.blocks:
            return [], []
        sizes = [len(block.coordinates) for block in self.blocks]
        flat = np.concatenate([block.coordinates for block in self.blocks])
        hits = np.logical_or.reduceat(mask[flat], np.cumsum([0, *sizes[:-1]])).tolist()
        flagged = list(zip(self.blocks, hits, strict=True))
        return [b for b, hit in flagged if hit], [b for b, hit in flagged if not hit]


def _columns_used(grid: Grid) -> Array:
    return np.bincount(grid.positions()[1], minlength=grid.ncols) > 0


def _first_columns(rays: Array, columns: Array) -> Array:
    """Return the first finite coordinate of each ray, from the positions of the finite entries."""
    return columns[np.diff(rays, prepend=-1) > 0]


def _coordinates(blocks: list[Block]) -> Array:
    return np.unique(np.concatenate([np.arange(0), *(block.coordinates for block in blocks)]))


def _merged(coordinates: Array, free: Array, blocks: list[Block]) -> Cone:
    """Return the rays of the blocks and the free unit vectors, within some coordinates.

    They are canonical if the blocks are disjoint: rays of different blocks then differ in
    their first finite coordinate, which orders them.
    """
    units = kernels.units(np.flatnonzero(free[coordinates]), len(coordinates))
    parts = [(np.searchsorted(coordinates, b.coordinates), b.cone.rays) for b in blocks]
    rays = kernels.stack([units, kernels.stack_spread(parts, len(coordinates))])
    return Cone(rays[np.argsort(_first_columns(*rays.positions()), kind="stable")])


def _halfspaces(coordinates: Array, blocks: list[Block]) -> Halfspaces:
    left, right = (
        kernels.stack_spread(
            [
                (np.searchsorted(coordinates, b.coordinates), b.cone.halfspaces()[side])
                for b in blocks
            ],
            len(coordinates),
        )
        for side in (0, 1)
    )
    return left, right


def _split(block: Block, free: Array) -> list[Block]:
    """Return the parts that a block splits into, after marking its lone unit vectors as free."""
    coordinates, cone = block
    if not cone.nrays:
        return []
    grid = cone.rays
    cone, (rays, columns) = Cone(grid, cone._halfspaces), grid.positions()
    firsts = _first_columns(rays, columns)
    # Label each coordinate with the least one that a chain of rays links it to.
    anchors = firsts[rays]
    labels = np.arange(cone.dim)
    while (labels[anchors] != labels[columns]).any():
        least = np.minimum(labels[anchors], labels[columns])
        for ends in labels[anchors], labels[columns]:
            np.minimum.at(labels, ends, least)
        while (labels != labels[labels]).any():
            labels = labels[labels]
    sizes = np.bincount(labels, minlength=cone.dim)
    free[coordinates[firsts[sizes[labels[firsts]] == 1]]] = True
    members, own = Outgoing(cone.dim, labels), Outgoing(cone.dim, labels[firsts])
    return [
        Block(coordinates[members[label]], cone.part(*map(np.array, (own[label], members[label]))))
        for label in watched(np.flatnonzero(sizes > 1).tolist(), "blocks", 512)
    ]

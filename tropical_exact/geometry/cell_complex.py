"""The bounded cells of a point configuration, from the vertices up.

A cell is held by its *contacts*: for each point, the set of coordinates at which it touches, as
bits. Contacts link the coordinates into groups, and the dimension is one less than their number.
Raising a part of one group leads into a cell of one more dimension, if that splits the group in
just two. The bounded edges join all the vertices, so a walk along them finds every one.
"""

from collections.abc import Iterable, Iterator
from functools import cache, reduce
from operator import or_
from typing import TypeAlias

import numpy as np

from .. import kernels
from ..kernels import Array, Grid, Numerators, integers
from ..kernels.watch import watched

Contacts: TypeAlias = tuple[int, ...]
#: A covector, the numbers of the cell's vertices, and its dimension.
Found: TypeAlias = tuple[tuple[tuple[int, ...], ...], set[int], int]


def maximal_cells(v: Grid) -> tuple[Grid, list[Found]]:
    """Return all the vertices as rows with maximum 0, and the maximal bounded cells."""
    n = len(v)
    used = np.unique(v.positions()[1])
    if not len(used):
        return kernels.epsilon(0, n), []
    complex_ = _Complex(v[:, used])
    if _groups(complex_.supports) != [complex_.everything]:
        return kernels.epsilon(0, n), []  # each cell then holds a whole line
    vertices = complex_.vertices()
    level = {contacts: {k} for k, contacts in enumerate(watched(vertices))}
    found, columns = list[Found](), used.tolist()
    for dim in range(n):
        higher: dict[Contacts, set[int]] = {}
        for contacts, members in watched(level.items(), "cells", 64 * v.size):
            above = [larger for _, larger in complex_.bounded_cofaces(contacts)]
            for larger in above:
                higher.setdefault(larger, set()).update(members)
            if not above:
                pairs = list(zip(columns, contacts, strict=True))
                touching = tuple(tuple(k for k, bits in pairs if bits >> i & 1) for i in range(n))
                found.append((touching, members, dim))
        level = higher
    return complex_.grid(np.array(list(vertices.values()))), found


class _Complex:
    """The cells of the columns of a grid, none of which is all ε."""

    def __init__(self, v: Grid) -> None:
        n, self._scale = len(v), Numerators(v)
        self._far = 16 * (n + 1) * (self._scale.sizes[0] + 1)
        [self._v] = self._scale.arrays(4 * self._far, self._far)
        self._bits = integers([1 << i for i in range(n)], 1 << n)
        self.supports = self._sets(v.support())
        self.everything = (1 << n) - 1
        self._is_finite = set(self.supports) == {self.everything}
        self._splits = cache(_splits)

    def grid(self, rows: Array) -> Grid:
        return self._scale.grid(rows - rows.max(axis=1, keepdims=True), self._far)

    def vertices(self) -> dict[Contacts, Array]:
        x = np.zeros_like(self._v[:, 0])
        for _ in watched(range(len(x)), "coordinates", self._v.size):
            contacts = self._contacts(x)
            groups = _groups([*contacts, *self._bits.tolist()])
            if len(groups) > 1:
                can_rise = any(
                    not c & ~groups[0] and s & ~groups[0]
                    for c, s in zip(contacts, self.supports, strict=True)
                )
                x = self._raised(x, groups[0] if can_rise else self.everything & ~groups[0])
        found = {self._contacts(x): x}
        queue = list(found)
        for contacts in watched(iter(queue), "vertices", 64 * self._v.size):
            for part, _ in self.bounded_cofaces(contacts):
                x = self._raised(found[contacts], part)
                if (neighbour := self._contacts(x)) not in found:
                    found[neighbour] = x
                    queue.append(neighbour)
        return found

    def bounded_cofaces(self, contacts: Contacts) -> Iterator[tuple[int, Contacts]]:
        """Yield each part that can be raised into a bounded cell, with that cell."""
        for group in _groups(contacts):
            for part in self._splits(frozenset(bits for bits in contacts if bits & group)):
                larger = tuple([bits & ~part or bits for bits in contacts])
                if self._is_finite or self._is_bounded(larger):
                    yield part, larger

    def _is_bounded(self, contacts: Contacts) -> bool:
        """A point that touches at i and is finite at j bounds xᵢ − xⱼ. That must link all pairs."""
        for sides in (contacts, self.supports), (self.supports, contacts):
            reached, before = 1, 0
            while reached != before:
                steps = (after for start, after in zip(*sides, strict=True) if start & reached)
                reached, before = reduce(or_, steps, reached), reached
            if reached != self.everything:
                return False
        return True

    def _sets(self, mask: Array) -> Contacts:
        return tuple((mask * self._bits[:, None]).sum(axis=0, dtype=self._bits.dtype).tolist())

    def _contacts(self, x: Array) -> Contacts:
        gaps = x[:, None] - self._v
        return self._sets(gaps == gaps.min(axis=0))

    def _raised(self, x: Array, part: int) -> Array:
        """Raise some coordinates until a point that touches only there touches elsewhere too."""
        rising, gaps = (self._bits & part) != 0, x[:, None] - self._v
        slack = gaps[~rising].min(axis=0) - gaps[rising].min(axis=0)
        x = x.copy()
        x[rising] += slack[slack > 0].min()
        return x - x[0]


def _groups(sets: Iterable[int]) -> list[int]:
    """Merge the sets that meet."""
    groups: list[int] = []
    for bits in set(sets):
        apart = [group for group in groups if not group & bits]
        groups = [*apart, reduce(or_, (group for group in groups if group & bits), bits)]
    return groups


def _splits(contacts: frozenset[int]) -> list[int]:
    """Return each part of a group that stays linked when it is raised, as does the rest.

    The points that touch only inside the part must cover it, or it could rise for ever. So the
    parts to try are the linked unions of contacts.
    """
    whole, parts, seen, found = reduce(or_, contacts), list(contacts), set(contacts), []
    for part in watched(iter(parts), "parts", 16 * len(contacts)):
        if part != whole and len(_groups(bits & ~part for bits in contacts if bits & ~part)) == 1:
            found.append(part)
        larger = {part | bits for bits in contacts if part & bits} - seen
        parts += larger
        seen |= larger
    return found

"""Semimodules and congruences that depend on the instance, by their definitions."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..kernels import Array
from . import tables
from .entries import Atom, Entry
from .formulas import SCOPE, Formula, all_of, any_of, exists, for_all, implies, negation

Predicate: TypeAlias = Callable[[Array], Formula]


def unknown(n: int, bound: bool = True) -> tuple[list[str], Array]:
    """Return new variables, and the vector that they make."""
    scope = SCOPE.get()
    pairs = [(scope.fresh("r", bound), scope.fresh("b", bound)) for _ in range(n)]
    vector = tables.table((Entry.of(Atom(*pair, bound)) for pair in pairs), (n,))
    return [name for pair in pairs for name in pair], vector


class Space:
    """The vectors that meet a predicate. They must form a semimodule."""

    def __init__(self, dim: int, contains: Predicate) -> None:
        self.dim, self.contains = dim, contains

    def touches(self, z: Array, i: int) -> Formula:
        """Say that some vector of the space is at most z, and equals it at i, where z is finite."""
        variables, x = unknown(self.dim)
        return exists(
            variables, all_of([self.contains(x), tables.at_most(x, z), z[i].at_most(x[i])])
        )

    def within(self, holds: Predicate) -> Formula:
        """Say that the space lies within the semimodule that another predicate defines."""
        variables, x = unknown(self.dim)
        return for_all(variables, implies(self.contains(x), holds(x)))

    def mapped(self, A: Array) -> "Space":
        return _Image(A, self)

    def __add__(self, other: "Space") -> "Space":
        if isinstance(self, Span) and isinstance(other, Span):
            return Span(np.concatenate([self.rays, other.rays]))
        return _Sum(self, other)

    def __and__(self, other: "Space") -> "Space":
        return Space(self.dim, lambda x: all_of([self.contains(x), other.contains(x)]))

    def ominus(self, other: "Space") -> "Space":
        def can_be_completed(z: Array) -> Formula:
            variables, y = unknown(self.dim)
            return exists(variables, all_of([other.contains(y), self.contains(tables.total(z, y))]))

        return Space(self.dim, can_be_completed)

    def preimage(self, A: Array) -> "Space":
        return Space(A.shape[1], lambda x: self.contains(tables.product(A, x)))

    def _is_touched(self, z: Array) -> Formula:
        """A vector is in a semimodule if, at each finite coordinate, some element touches it."""
        z = tables.mapped(Entry.single, z)
        return all_of(implies(z[i].present, self.touches(z, i)) for i in range(self.dim))


class Span(Space):
    """The combinations of the rows of a table."""

    def __init__(self, rays: Array) -> None:
        super().__init__(rays.shape[1], self._is_touched)
        self.rays = rays

    def touches(self, z: Array, i: int) -> Formula:
        def fits(g: Array) -> Formula:
            others = (j for j in range(self.dim) if j != i)
            return all_of(
                [g[i].present, *(g[j].times(z[i]).at_most(g[i].times(z[j])) for j in others)]
            )

        return any_of(map(fits, tables.mapped(Entry.single, self.rays)))

    def within(self, holds: Predicate) -> Formula:
        return all_of(map(holds, self.rays))

    def mapped(self, A: Array) -> Space:
        return Span(tables.product(self.rays, A.T))


class _Sum(Space):
    def __init__(self, *parts: Space) -> None:
        super().__init__(parts[0].dim, self._is_touched)
        self._parts = parts

    def touches(self, z: Array, i: int) -> Formula:
        return any_of(part.touches(z, i) for part in self._parts)

    def within(self, holds: Predicate) -> Formula:
        return all_of(part.within(holds) for part in self._parts)


class _Image(Space):
    def __init__(self, A: Array, source: Space) -> None:
        super().__init__(len(A), self._has_a_source)
        self._A, self._source = A, source

    def _has_a_source(self, z: Array) -> Formula:
        variables, x = unknown(self._source.dim)
        maps_to_z = tables.equal(tables.product(self._A, x), z)
        return exists(variables, all_of([self._source.contains(x), maps_to_z]))

    def within(self, holds: Predicate) -> Formula:
        return self._source.within(lambda x: holds(tables.product(self._A, x)))


class Relation:
    """The congruence of the pairs (x, y) with z·x = z·y for each z of a space."""

    def __init__(self, forms: Space) -> None:
        self.forms, self.dim = forms, forms.dim

    def relates(self, x: Array, y: Array) -> Formula:
        return self.forms.within(lambda z: agree(z, x, y))

    def pairs(self) -> Space:
        return Space(2 * self.dim, lambda v: self.relates(v[: self.dim], v[self.dim :]))

    def orthogonal(self) -> Space:
        """Definition 3. For a kernel it is a span, by a lemma that is proved with the claim."""
        if isinstance(self.forms, Span):
            SCOPE.get().separations.add(self.forms.rays.shape)
            return self.forms
        # The first case is part of the second, but far easier for the solver.
        return Space(
            self.dim, lambda z: any_of([self.forms.contains(z), negation(self.is_separated(z))])
        )

    def is_separated(self, z: Array) -> Formula:
        """Say that z tells some related pair apart."""
        (first, x), (second, y) = unknown(self.dim), unknown(self.dim)
        return exists(first + second, all_of([self.relates(x, y), negation(agree(z, x, y))]))

    def __and__(self, other: "Relation") -> "Relation":
        return Relation(self.forms + other.forms)

    def preimage(self, A: Array) -> "Relation":
        return Relation(self.forms.mapped(A.T))


def agree(z: Array, x: Array, y: Array) -> Formula:
    return tables.dot(z, x).equals(tables.dot(z, y))


def is_subset(S: Space | Relation, T: Space | Relation) -> Formula:
    if isinstance(S, Space) and isinstance(T, Space):
        return S.within(T.contains)
    assert isinstance(S, Relation)
    assert isinstance(T, Relation)
    return T.forms.within(S.orthogonal().contains)  # no form of T tells a pair of S apart

"""`Network`: the places of an event graph by position, as the algorithms read them."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ..algebra.spectral.digraph import acyclic_order, some_circuit
from ..errors import DeadlockError
from ..kernels import Array, Grid, Scalar
from .names import circuit_text, distinct_names, position_of
from .place import Place, PlaceColumns, place_label
from .trajectory import Arc


class Network:
    """Raises if a place names no transition, or if a circuit has no token.

    Attributes
    ----------
    source, target, lower, upper, tokens
        Columns with an entry for each place.
    order
        The transitions, so that each place without tokens goes forward.
    """

    def __init__(self, names: tuple[str, ...], columns: PlaceColumns) -> None:
        self.names, self.n = names, len(names)
        self.position = {name: i for i, name in enumerate(names)}
        self.source, self.target = self._ends(columns)
        self.lower, self.upper = columns.lower, columns.upper
        self.tokens: Array = np.array(columns.tokens, dtype=np.int64)
        empty = self.n, self.source[self.tokens == 0], self.target[self.tokens == 0]
        self.order = acyclic_order(*empty)
        if len(self.order) < self.n:
            circuit = tuple(names[i] for i in some_circuit(*empty))
            raise DeadlockError(
                f"Deadlock: the circuit {circuit_text(circuit)} has no token, so its transitions "
                "never fire. A place that does not give its tokens has 0.",
                circuit,
            )

    def _ends(self, columns: PlaceColumns) -> tuple[Array, Array]:
        if isinstance(columns.source, np.ndarray):
            return columns.source, columns.target
        try:
            source, target = (
                np.fromiter(map(self.position.__getitem__, ends), np.intp) for ends in columns[:2]
            )
        except (KeyError, TypeError):
            for number, ends in enumerate(zip(*columns[:2], strict=True), 1):
                for end in ends:
                    position_of(end, self.position, place_label(number, *ends), "transition")
            raise
        return source, target

    @cached_property
    def places(self) -> tuple[Place, ...]:
        names = self.names
        return tuple(
            Place(names[j], names[i], a if a is b else (a, b), m) for j, i, a, b, m in self.arcs()
        )

    def positions(self, names: Iterable[str], what: str) -> list[int]:
        """Return the positions of distinct names. Those of a set are taken in sorted order."""
        names = distinct_names(
            sorted(names, key=str) if isinstance(names, set | frozenset) else names, what
        )
        return [position_of(name, self.position, what, "transition") for name in names]

    def named(self, positions: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.names[i] for i in positions)

    @cached_property
    def inputs(self) -> list[int]:
        return list(np.flatnonzero(np.bincount(self.target, minlength=self.n) == 0).tolist())

    @cached_property
    def times(self) -> tuple[Grid, Grid]:
        """The lower and the upper bounds of the places' times, each as one row."""
        row = _row(self.lower)
        return row, row if self.upper == self.lower else _row(self.upper)

    def arcs(self) -> list[Arc]:
        source, target, tokens = (a.tolist() for a in (self.source, self.target, self.tokens))
        return list(map(Arc, source, target, self.lower, self.upper, tokens))

    @cached_property
    def incoming(self) -> list[list[Arc]]:
        """The arcs into each transition. Parallel places with equal tokens merge by maximum."""
        merged: list[dict[tuple[int, int], Arc]] = [{} for _ in self.names]
        for arc in self.arcs():
            twin = merged[arc.target].setdefault((arc.source, arc.tokens), arc)
            if twin is not arc:
                merged[arc.target][arc.source, arc.tokens] = arc._replace(
                    lower=max(arc.lower, twin.lower), upper=max(arc.upper, twin.upper)
                )
        return [list(arcs.values()) for arcs in merged]

    def arrivals(self) -> list[Arc]:
        """Return loops that make each input fire at gaps from 0 to the longest time (or 1)."""
        longest: Scalar = max([1, *self.upper])
        return [Arc(i, i, 0, longest) for i in self.inputs]


def _row(times: list[Scalar]) -> Grid:
    if set(map(type, times)) == {int} and -(2**62) < min(times) <= max(times) < 2**62:
        return Grid.from_integers(np.array([times], dtype=np.int64))
    return Grid.from_entries(times, (1, len(times)))

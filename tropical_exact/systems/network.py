"""`Network`: the places of an event graph by position, as the algorithms read them."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from ..algebra.digraph import acyclic_order, some_circuit
from ..errors import DeadlockError
from ..kernels import Array, Grid, Scalar
from .names import circuit_text, distinct_names, position_of
from .place import Place, place_label
from .trajectory import Arc


class Network:
    """Raises if a place names no transition, or if a circuit has no token.

    Attributes
    ----------
    source, target, tokens
        Arrays with an entry for each place.
    order
        The transitions, so that each place without tokens goes forward.
    """

    def __init__(self, names: tuple[str, ...], places: Sequence[Place]) -> None:
        self.names, self.places, self.n = names, places, len(names)
        self.position = position = {name: i for i, name in enumerate(names)}
        try:
            self.source: Array = np.array([position[p.source] for p in places], dtype=np.intp)
            self.target: Array = np.array([position[p.target] for p in places], dtype=np.intp)
        except (KeyError, TypeError):
            for number, place in enumerate(places, 1):
                label = place_label(number, place.source, place.target)
                for end in place.source, place.target:
                    position_of(end, position, label, "transition")
            raise
        self.tokens: Array = np.array([p.tokens for p in places], dtype=np.int64)
        empty = self.n, self.source[self.tokens == 0], self.target[self.tokens == 0]
        self.order = acyclic_order(*empty)
        if len(self.order) < self.n:
            circuit = tuple(names[i] for i in some_circuit(*empty))
            raise DeadlockError(
                f"Deadlock: the circuit {circuit_text(circuit)} has no token, so its transitions "
                "never fire. A place that does not give its tokens has 0.",
                circuit,
            )

    def positions(self, names: Iterable[str], what: str) -> list[int]:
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
        lower, upper = [p.lower for p in self.places], [p.upper for p in self.places]
        row = Grid.from_entries(lower, (1, len(lower)))
        return row, row if upper == lower else Grid.from_entries(upper, row.shape)

    def arcs(self) -> list[Arc]:
        ends = zip(self.source.tolist(), self.target.tolist(), self.places, strict=True)
        return [Arc(j, i, place.lower, place.upper, place.tokens) for j, i, place in ends]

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
        longest: Scalar = max([1, *(place.upper for place in self.places)])
        return [Arc(i, i, 0, longest) for i in self.inputs]

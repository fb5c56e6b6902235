"""`Network`: the places of an event graph by position, as the algorithms read them."""

from collections.abc import Container, Iterable, Sequence
from functools import cached_property
from itertools import pairwise, zip_longest

import numpy as np

from ..errors import DeadlockError
from ..graphs.circuits import some_circuit
from ..graphs.digraph import acyclic_order
from ..kernels import EPS, Array, Grid
from ..kernels.watch import watched
from .names import circuit_text, distinct_names, listed, position_of
from .place import Place, PlaceColumns, place_label
from .trajectory import Arc


class Network:
    """The transitions and the arcs of an event graph, by number.

    Building it raises an error if a place names no transition, or if a circuit has no token.

    Attributes
    ----------
    source, target, lower, upper, tokens
        Columns with an entry for each arc. The first `stated` are the model's places. After them
        comes an arc back along each place that has a capacity, whose tokens are the free room.
    limited
        For each of those arcs back, the position of its place.
    order
        The transitions, so that each place without tokens goes forward.
    """

    def __init__(self, names: tuple[str, ...], columns: PlaceColumns) -> None:
        self.names, self.n = names, len(names)
        self.position = dict(zip(names, range(self.n), strict=True))
        self.source, self.target = self._ends(columns)
        self.lower, self.upper = columns.lower, columns.upper
        self.tokens: Array = np.array(columns.tokens, dtype=np.int64)
        self.stated, self._capacities = len(self.lower), columns.capacity
        self.limited: list[int] = []
        if any(columns.capacity):
            self._add_capacity_arcs()
        empty = self.n, self.source[self.tokens == 0], self.target[self.tokens == 0]
        self.order = acyclic_order(*empty)
        if len(self.order) < self.n:
            raise self._deadlock(some_circuit(*empty))

    def _deadlock(self, circuit: Sequence[int]) -> DeadlockError:
        names = self.named(circuit)
        note = self.ways_back([*circuit, circuit[0]], np.flatnonzero(self.tokens == 0))
        message = (
            f"Deadlock: the circuit {circuit_text(names)}{note} has no token, so its transitions "
            "never fire. A place that does not give its tokens has 0."
        )
        if note:
            message += " A place that is full to its capacity blocks its source."
        return DeadlockError(message, names)

    def _add_capacity_arcs(self) -> None:
        rooms = {}
        for p, capacity in enumerate(watched(self._capacities)):
            # A firing never changes the tokens of a loop, so even a full one blocks nothing.
            if capacity and (capacity > self.tokens[p] or self.source[p] != self.target[p]):
                rooms[p] = capacity - int(self.tokens[p])
        self.limited = back = list(rooms)
        self.source, self.target = (
            np.concatenate([self.source, self.target[back]]),
            np.concatenate([self.target, self.source[back]]),
        )
        self.lower, self.upper = self.lower + [0] * len(back), self.upper + [0] * len(back)
        self.tokens = np.concatenate([self.tokens, np.array(list(rooms.values()), dtype=np.int64)])

    def place_of(self, arc: int) -> int:
        return arc if arc < self.stated else self.limited[arc - self.stated]

    def arc_text(self, arc: int) -> str:
        source, target = self.named([self.source[arc], self.target[arc]])
        if arc < self.stated:
            return f"{source} → {target}"
        return f"the way back through the buffer from {target} to {source}"

    def ways_back(self, path: Sequence[int], arcs: Array | None = None) -> str:
        """Return a remark in brackets on the steps of a path that go against a place; or "".

        The path follows some of the `arcs`, by default of all.
        """
        if not self.limited:
            return ""
        arcs = np.arange(len(self.source)) if arcs is None else arcs
        following = np.full(self.n, -1)
        following[list(path[:-1])] = path[1:]
        arcs = arcs[following[self.source[arcs]] == self.target[arcs]]
        along, against = (
            set(self.source[some].tolist())
            for some in (arcs[arcs < self.stated], arcs[arcs >= self.stated])
        )
        remarks = []
        for j, i in pairwise(path):
            if j in against:
                verb, (v, u) = "is also" if j in along else "is", self.named([j, i])
                remarks.append(f"the way back {v} → {u} {verb} the full buffer from {u} to {v}")
        return f" ({listed(remarks, '; ', 6)})" if remarks else ""

    def _ends(self, columns: PlaceColumns) -> tuple[Array, Array]:
        if isinstance(columns.source, np.ndarray):
            return columns.source, columns.target
        try:
            source, target = (
                np.fromiter(map(self.position.__getitem__, watched(ends)), np.intp)
                for ends in columns[:2]
            )
        except (KeyError, TypeError):
            for number, ends in enumerate(zip(*columns[:2], strict=True), 1):
                for end in ends:
                    position_of(end, self.position, place_label(number, *ends), "transition")
            raise
        return source, target

    @cached_property
    def places(self) -> tuple[Place, ...]:
        names, arcs = self.names, watched(self.arcs()[: self.stated])
        return tuple(
            Place(names[j], names[i], a if a is b else (a, b), m, capacity)
            for (j, i, a, b, m), capacity in zip_longest(arcs, self._capacities)
        )

    def positions(self, names: Iterable[str], what: str) -> list[int]:
        """Return the positions of distinct names. Those of a set are taken in sorted order."""
        if isinstance(names, set | frozenset):
            names = sorted(names, key=str)
        names = distinct_names(names, what)
        return [position_of(name, self.position, what, "transition") for name in watched(names)]

    def named(self, positions: Iterable[int]) -> tuple[str, ...]:
        return tuple(map(self.names.__getitem__, positions))

    @cached_property
    def inputs(self) -> list[int]:
        return list(np.flatnonzero(np.bincount(self.target, minlength=self.n) == 0).tolist())

    @cached_property
    def uncertain(self) -> list[int]:
        """The transitions with an incoming arc whose time is uncertain.

        Parallel arcs are merged first, as in `incoming`: a long one can hide an uncertain one.
        """
        lower, upper = self.times
        arcs = np.flatnonzero(np.isin(self.target, self.target[upper.exceeding(lower)[1]]))
        keys = np.stack([self.tokens[arcs], self.source[arcs], self.target[arcs]])
        order = np.lexsort(keys)
        arcs, starts = arcs[order], np.flatnonzero(np.diff(keys[:, order], prepend=-1).any(axis=0))
        merged = upper[:, arcs].maxima(starts).exceeding(lower[:, arcs].maxima(starts))[1]
        return list(np.unique(self.target[arcs[starts[merged]]]).tolist())

    @cached_property
    def times(self) -> tuple[Grid, Grid]:
        """The lower and the upper bounds of the places' times, each as one row."""
        row = Grid.from_entries(self.lower, (1, len(self.lower)))
        return row, row if self.upper == self.lower else Grid.from_entries(self.upper, row.shape)

    def arcs(self) -> list[Arc]:
        source, target, tokens = (a.tolist() for a in (self.source, self.target, self.tokens))
        return list(map(Arc, watched(source), target, self.lower, self.upper, tokens))

    @cached_property
    def incoming(self) -> list[list[Arc]]:
        """The arcs into each transition. Parallel places with equal tokens merge by maximum."""
        merged: list[dict[tuple[int, int], Arc]] = [{} for _ in watched(self.names)]
        for arc in watched(self.arcs()):
            twin = merged[arc.target].setdefault((arc.source, arc.tokens), arc)
            if twin is not arc:
                merged[arc.target][arc.source, arc.tokens] = arc._replace(
                    lower=max(arc.lower, twin.lower), upper=max(arc.upper, twin.upper)
                )
        return [list(arcs.values()) for arcs in watched(merged)]

    def run_arcs(self, given: Container[int] = ()) -> list[Arc]:
        """Return the places, a loop on each input, and the arcs of the capacities.

        A loop makes its input fire at intervals from 0 to the model's longest time, or to 1 if that
        is more. If the input's times are `given`, the loop has the time ε, and delays nothing.
        """
        arcs, longest = self.arcs(), max([1, *self.upper])
        arrivals = [
            Arc(i, i, *((EPS, EPS) if i in given else (0, longest))) for i in watched(self.inputs)
        ]
        return arcs[: self.stated] + arrivals + arcs[self.stated :]

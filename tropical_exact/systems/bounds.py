"""Guaranteed bounds on firing times, by passing the readings along the places and against them.

With L ≤ x ≤ U, each place u → v with times in [a, b] and m tokens gives four rules:

- forward, L_v(k) ≥ a + L_u(k − m), and U_v(k) is at most the greatest b + U_u(k − m);
- backward, U_u(k − m) ≤ U_v(k) − a, and if no other place can deliver as late as L_v(k), then
  L_u(k − m) ≥ L_v(k) − b.

ε and ⊤ are numbers far beyond any that the rules can produce from finite data.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..kernels import Array, Grid, Numerators, Scalar, compiled_loops, items
from ..kernels.watch import watched
from .network import Network

#: The most times that the readings go backward and forward again.
ROUNDS = 4
#: Passes over whole rows that are tried before going through the events one by one.
_ROW_PASSES = 6


class _Term(NamedTuple):
    """The value x[source](k − lag) + weight, where x(k) is x(0) for k < 0."""

    source: int
    lag: int
    weight: Scalar


_Rules = dict[int, list[_Term]]


class Bounds:
    """`lower[i, k]` and `upper[i, k]` for the transition i and the event k.

    `readings` has a row for each event from 0 and a column for each sensor; ⊤ marks a gap.
    """

    def __init__(self, net: Network, x0: Grid, sensors: list[int], readings: Grid) -> None:
        arcs = [arc for i in watched(net.order, cost=4) for arc in net.incoming[i]]
        times = Grid.from_rows([(arc.lower, arc.upper) for arc in watched(arcs)], 2)
        self._scale = Numerators(times, x0, readings)
        longest, *given = self._scale.sizes
        events = len(readings)
        arcs_per_event = 1 + len({arc.target for arc in watched(arcs) if not arc.tokens})
        # One sweep moves a value by at most the weight of a path, and there are few sweeps.
        self._far = 64 * (ROUNDS + 1) * (max(given) + events * arcs_per_event * longest + 1)
        weights, start, read = self._scale.arrays(4 * self._far, self._far)
        self.lower: Array = np.full((net.n, events), -self._far, read.dtype)
        self.upper: Array = -self.lower
        self._enter((sensors, slice(None)), read.T)
        self._read_first = self.lower[:, 0].copy(), self.upper[:, 0].copy()
        self._enter((slice(None), slice(1)), start)

        self._shortest: _Rules = {}
        self._longest: _Rules = {}
        self._back: _Rules = {i: [] for i in watched(net.order[::-1])}
        for arc, (a, b) in zip(watched(arcs), weights.tolist(), strict=True):
            lag = min(arc.tokens, events)
            self._shortest.setdefault(arc.target, []).append(_Term(arc.source, lag, a))
            self._longest.setdefault(arc.target, []).append(_Term(arc.source, lag, b))
            self._back[arc.source].append(_Term(arc.target, lag, a))
        # From the sensors upstream, so that one pass carries a reading a long way.
        self._upstream, seen = list(sensors), set(sensors)
        for i in watched(iter(self._upstream), cost=4):
            sources = {arc.source for arc in net.incoming[i]} - seen
            self._upstream += sorted(sources)
            seen |= sources

    def _enter(self, where: Any, values: Array) -> None:
        """Set both bounds to known values. A gap, which is ⊤, leaves the time unbounded."""
        self.lower[where] = np.where(values == self._far, -values, values)
        self.upper[where] = np.where(values == -self._far, values // 2, values)

    def forward(self) -> None:
        """Apply the forward rules, until they give nothing new."""
        uncertain = self._uncertain()
        _apply_rules(self.lower, _of_uncertain(self._shortest, uncertain), rising=True)
        _apply_rules(self.upper, _of_uncertain(self._longest, uncertain), rising=False)

    def refine(self) -> None:
        """Use the later readings too. `forward` comes first."""
        for _ in range(ROUNDS):
            uncertain = self._uncertain()
            # With time reversed and signs changed, the rule on U is the forward rule on L.
            mirror = np.empty_like(self.upper)
            mirror[:, 0], mirror[:, 1:] = -2 * self._far, -self.upper[:, :0:-1]
            moved = _apply_rules(mirror, _of_uncertain(self._back, uncertain), rising=True)
            self.upper[:, :0:-1] = -mirror[:, 1:]
            del mirror
            moved |= self._raise_sole_causes(uncertain)
            if not moved:
                return
            self.forward()

    def faults(self) -> Array:
        """Return the mask of the times (i, k) that no value fits."""
        faults = self.lower > self.upper
        first_lower, first_upper = self._read_first
        faults[:, 0] = (first_lower > self.upper[:, 0]) | (first_upper < self.lower[:, 0])
        for i, terms in _by_row(self._shortest.items(), self.lower):
            faults[i, 1:] |= _latest(self.lower, terms) > self.upper[i, 1:]
            faults[i, 1:] |= _latest(self.upper, self._longest[i]) < self.lower[i, 1:]
        return faults

    def grids(self) -> tuple[Grid, Grid]:
        """Return the bounds with a row for each event. The object cannot be used after this."""
        lower, upper = (self._scale.grid(x.T, self._far // 4) for x in (self.lower, self.upper))
        return lower, upper

    def _uncertain(self) -> list[bool]:
        """Tell, for each transition, whether any of its times is still uncertain."""
        return list((self.lower != self.upper).any(axis=1).tolist())

    def _raise_sole_causes(self, uncertain: list[bool]) -> bool:
        """Apply the backward rule on L once to each transition; tell whether a bound moved."""
        moved = False
        for i in _by_row(self._upstream, self.lower):
            terms = self._longest.get(i, [])
            if not any(uncertain[term.source] for term in terms):
                continue
            able = [_latest(self.upper, [term]) >= self.lower[i, 1:] for term in terms]
            alone = sum(able) == 1
            for (source, lag, weight), mask in zip(terms, able, strict=True):
                least = self.lower[i, 1 + lag :] - weight
                present = self.lower[source, 1 : 1 + len(least)]
                higher = (mask & alone)[lag:] & (least > present)
                present[higher] = least[higher]
                moved |= bool(higher.any())
        return moved


def _of_uncertain(rules: _Rules, uncertain: list[bool]) -> _Rules:
    return {i: terms for i, terms in watched(rules.items()) if terms and uncertain[i]}


def _by_row(transitions: Iterable[Any], x: Array) -> Iterable[Any]:
    """Watch a loop that reads whole rows of x for each transition."""
    return watched(transitions, "transitions", 64 + x.shape[1])


def _latest(x: Array, terms: list[_Term]) -> Array:
    """Return the greatest of the terms, for k = 1, 2, …."""
    latest = None
    for source, lag, weight in terms:
        row = x[source]
        value = np.concatenate([np.repeat(row[:1], lag), row])[1 : len(row)]
        value += weight
        latest = value if latest is None else np.maximum(latest, value, out=latest)
    return latest


def _apply_rules(x: Array, rules: _Rules, rising: bool) -> bool:
    """Raise (or lower) each x[i, k], for k ≥ 1, to the greatest of its terms; tell if any moved.

    Terms without a lag must refer to earlier rules.
    """
    flat = [(i, *term) for i, terms in watched(rules.items(), cost=4) for term in terms]
    if (changed := compiled_loops.sweep(x, flat, rising)) is not None:
        return changed
    for done in range(_ROW_PASSES):
        moved = False
        for i, terms in _by_row(rules.items(), x):
            value = (np.maximum if rising else np.minimum)(x[i, 1:], _latest(x, terms))
            moved = moved or not np.array_equal(value, x[i, 1:])
            x[i, 1:] = value
        if not moved:
            return done > 0
    rows, events = [items(row) for row in watched(x)], x.shape[1]
    plan = [
        (rows[i], [(rows[j], m, w) for j, m, w in terms])
        for i, terms in watched(rules.items(), cost=4)
    ]
    rules_in_turn = watched(plan, "transitions", 4)
    for k in watched(range(1, events), "events", 4 * len(plan)):
        for row, sources in rules_in_turn:
            latest = None
            for source, lag, weight in sources:
                arrival = source[k - lag if k > lag else 0] + weight
                if latest is None or arrival > latest:
                    latest = arrival
            if (latest > row[k]) == rising:
                row[k] = latest
    return True

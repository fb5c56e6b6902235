"""`Plants`: the domain of `event_graphs`, as tables of numbers that shrink like any other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from ..errors import TropicalError
from ..kernels import EPS, Scalar
from ..systems.event_graph import EventGraph
from ..systems.names import numbered
from .domains import Domain, Numbers

WIDTH = 5


@dataclass(frozen=True)
class Plants(Domain):
    """Row 0 starts with the number of transitions, and the sensors as the bits of an integer.

    Each other row is all ε, or a place: its source, its target, its two times and its tokens.
    """

    sizes: range = range(1, 6)
    max_tokens: int = 3

    def build(self, entries: Sequence[Any]) -> EventGraph:
        names, sensors = numbered("x", entries[0]), entries[1]
        places = [(names[j], names[i], (a, b), m) for j, i, a, b, m in _places(entries)]
        return EventGraph(names, places, [x for k, x in enumerate(names) if sensors >> k & 1])

    def allows(self, entries: Sequence[Any]) -> bool:
        (n, sensors), places, numbers = entries[:2], _places(entries), self.numbers or Numbers()
        counts = [n, sensors, *(x for j, i, _, _, m in places for x in (j, i, m))]
        if not (all(type(x) is int and x >= 0 for x in counts) and n in self.sizes):
            return False
        if sensors >> n or len(places) > 3 * n:
            return False
        for j, i, a, b, m in places:
            if max(j, i) >= n or m > self.max_tokens or not (numbers.allow(a) and numbers.allow(b)):
                return False
        try:
            self.build(entries)
        except TropicalError:  # a deadlock, or a reversed interval
            return False
        return True

    def draw(self, times: Callable[[int], list[Scalar]], rng: Random) -> list[Scalar]:
        n = rng.choice(self.sizes)
        entries: list[Scalar] = [n, rng.getrandbits(n), EPS, EPS, EPS]
        ends = [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(0, 3 * n))]
        if rng.random() < 0.3:
            ends[:n] = [(i, (i + 1) % n) for i in range(n)]
        level = rng.sample(range(n), n)  # a place without tokens goes up, so there is no deadlock
        for j, i in ends:
            bounds = times(rng.choice((1, 1, 2)))
            tokens = rng.randint(int(level[j] >= level[i]), self.max_tokens)
            entries += [j, i, min(bounds), max(bounds), tokens]
        return entries + [EPS] * (self.nrows * WIDTH - len(entries))


def _places(entries: Sequence[Any]) -> list[Sequence[Any]]:
    rows = (entries[k : k + WIDTH] for k in range(WIDTH, len(entries), WIDTH))
    return [row for row in rows if any(x is not EPS for x in row)]

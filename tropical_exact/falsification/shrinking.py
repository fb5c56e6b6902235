"""Making a counterexample small: fewer finite entries, then smaller and rounder ones."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from math import lcm
from typing import Any, TypeAlias

from gmpy2 import mpq

from ..kernels import EPS, Scalar, whole
from ..strategies.domains import Domain, are_allowed

#: The most instances that are tried.
MOST_TRIES = 5000

#: New values for some positions in the entries of all the arguments, laid end to end.
_Change: TypeAlias = dict[int, Scalar]


def shrink(
    domains: Sequence[Domain],
    instances: Sequence[Sequence[Scalar]],
    still_fails: Callable[[list[list[Scalar]]], bool],
) -> None:
    """Offer simpler instances, each time from the last one that still failed."""
    shrinker, before = _Shrinker(domains, instances, still_fails), None
    while shrinker.entries != before and len(shrinker.tried) < MOST_TRIES:
        before = shrinker.entries
        for changes in shrinker.clearings, shrinker.roundings, shrinker.moves:
            for change in changes():
                shrinker.attempt(change)


class _Shrinker:
    def __init__(
        self,
        domains: Sequence[Domain],
        instances: Sequence[Sequence[Scalar]],
        still_fails: Callable[[list[list[Scalar]]], bool],
    ) -> None:
        self._domains, self._still_fails = domains, still_fails
        self.entries: list[Any] = [x for entries in instances for x in entries]
        self.tried: set[tuple[Scalar, ...]] = set()
        self._owners = [d for d, own in zip(domains, instances, strict=True) for _ in own]
        self._simplest = [
            d.numbers.simplest if d.numbers and d.kind != "plant" else 0 for d in self._owners
        ]
        self._spans: list[range] = []
        self._lines: list[range] = []
        for domain in domains:
            start, n = self._spans[-1].stop if self._spans else 0, domain.ncols
            self._spans.append(span := range(start, start + domain.nrows * n))
            self._lines += [span[i * n : i * n + n] for i in range(domain.nrows)]
            self._lines += [span[j::n] for j in range(n)]

    def attempt(self, change: _Change) -> None:
        entries = [whole(change.get(k, x)) for k, x in enumerate(self.entries)]
        if len(self.tried) >= MOST_TRIES or tuple(entries) in self.tried:
            return
        instances = [entries[span.start : span.stop] for span in self._spans]
        if self._weight(entries) < self._weight(self.entries) and are_allowed(
            self._domains, instances
        ):
            self.tried.add(tuple(entries))
            if self._still_fails(instances):
                self.entries = entries

    def _weight(self, entries: list[Any]) -> tuple[Any, ...]:
        """Return a key that is less for simpler instances. ε is simplest, but a lone 0 beats it."""
        finite = [(x, s) for x, s in zip(entries, self._simplest, strict=True) if x is not EPS]
        lone = sum(
            x is EPS for x, d in zip(entries, self._owners, strict=True) if d.kind == "scalar"
        )
        return (
            len(finite) + lone,
            sum(x.denominator - 1 for x, _ in finite),
            sum(abs(x - simplest) for x, simplest in finite),
            lone + sum(x < 0 for x, _ in finite),
        )

    def _finite(self, positions: Sequence[int]) -> list[int]:
        return [k for k in positions if self.entries[k] is not EPS]

    def clearings(self) -> Iterator[_Change]:
        singles = [[k] for k in range(len(self.entries))]
        for group in [*self._spans, *self._lines, *singles]:
            yield {k: self._simplest[k] for k in group if self._owners[k].kind == "scalar"}
            yield dict.fromkeys(group, EPS)
            yield {k: self._simplest[k] for k in self._finite(group)}

    def roundings(self) -> Iterator[_Change]:
        """Scale all the entries, which keeps every tie; then round or negate each."""
        finite = self._finite(range(len(self.entries)))
        factor = lcm(*(int(self.entries[k].denominator) for k in finite))
        yield {k: self.entries[k] * factor for k in finite}
        size = max((abs(self.entries[k]) for k in finite), default=0)
        for divisor in [size // 4 + 1, 10, 3, 2, 2]:
            yield {k: int(self.entries[k] / mpq(divisor)) for k in finite}
        for k in finite:
            x = self.entries[k]
            yield from ({k: mpq(x * q // 1 + up, q)} for q in (1, 2, 3) for up in (0, 1))
            yield {k: -self.entries[k]}

    def moves(self) -> Iterator[_Change]:
        """Move groups of entries towards 0 together, or two of them in opposite directions."""
        finite = self._finite(everything := range(len(self.entries)))
        equal = {self.entries[k]: None for k in finite}
        groups = [[k for k in finite if self.entries[k] == x] for x in equal]
        for group in [everything, *self._spans, *self._lines, *groups, *([k] for k in finite)]:
            yield from self._steps(dict.fromkeys(self._finite(group), 1))
        large = [k for k in finite if abs(self.entries[k] - self._simplest[k]) > 1]
        for j, k in combinations(large[:16], 2):
            yield from self._steps({j: 1, k: 1})
            yield from self._steps({j: 1, k: -1})

    def _steps(self, signs: dict[int, int]) -> Iterator[_Change]:
        """Yield moves: by the largest distance to a simplest value, then by half, and so on."""
        gaps = (sign * (self._simplest[k] - self.entries[k]) for k, sign in signs.items())
        step = int(max(gaps, key=abs, default=0))
        while step:
            yield {k: self.entries[k] + sign * step for k, sign in signs.items()}
            step = int(mpq(step, 2))

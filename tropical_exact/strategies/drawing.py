"""Quick seeded instances, drawn so that counterexamples are likely.

Independent entries almost never give a tie, a long circuit or a singular minor. So each instance
first chooses a style: how many entries are ε, where the others come from, and which such
structures are built in.
"""

from collections.abc import Callable, Sequence
from random import Random
from typing import TypeAlias

from gmpy2 import mpq

from ..kernels import EPS, Scalar, whole
from .domains import Domain, Numbers, missing_arcs
from .plants import Plants

#: Returns so many finite entries.
_Source: TypeAlias = Callable[[int], list[Scalar]]

_EPS_SHARES = (0, 0, 0, 0.1, 0.2, 0.35, 0.5, 0.75)
_DEFAULT = Numbers()


def draw(domains: Sequence[Domain], rng: Random) -> list[list[Scalar]]:
    """Return an instance of each domain. Consecutive ones may share a style, or most entries."""
    instances: list[list[Scalar]] = []
    previous = None
    entries: list[Scalar]
    for domain in domains:
        numbers = domain.numbers or _DEFAULT
        if previous is None or previous.numbers != domain.numbers or rng.random() < 0.4:
            source, share = _source(numbers, rng), 0 if numbers.finite else rng.choice(_EPS_SHARES)
        if domain.kind == "scalar":
            entries = [EPS] if not numbers.finite and rng.random() < 1 / 6 else source(1)
        elif isinstance(domain, Plants):
            entries = domain.draw(source, rng)
        elif domain == previous and rng.random() < 0.1:
            entries = _perturbed(domain, instances[-1], source, rng)
        else:
            entries = _table(domain, numbers, source, share, rng)
        instances.append(entries)
        previous = domain
    return instances


def _source(numbers: Numbers, rng: Random) -> _Source:
    low, high, most, _ = numbers
    style = rng.random()
    if style < 0.15:
        ends = [low, low, high, high, min(low + 1, high), max(high - 1, low), numbers.simplest]
        return lambda count: rng.choices(ends, k=count)
    if style < 0.3:  # a few neighbouring whole numbers, often around 0
        centre = numbers.simplest if style < 0.25 else rng.randint(low, high)
        reach = rng.choice((1, 2, 9))
        low, high = max(low, centre - reach), min(high, centre + reach)

    def uniform(count: int) -> list[Scalar]:
        if most > 1:
            denominators = (rng.randint(1, most) for _ in range(count))
            return [whole(mpq(rng.randint(low * q, high * q), q)) for q in denominators]
        if high - low < 2**31:
            return rng.choices(range(low, high + 1), k=count)
        return [rng.randint(low, high) for _ in range(count)]

    if style < 0.8:
        return uniform
    pool = uniform(rng.randint(1, 3))
    return lambda count: rng.choices(pool, k=count)


def _table(
    domain: Domain, numbers: Numbers, source: _Source, share: float, rng: Random
) -> list[Scalar]:
    m, n, chance = domain.nrows, domain.ncols, rng.random
    entries = source(m * n)
    if share:
        entries = [EPS if chance() < share else x for x in entries]
    if not entries:
        return entries
    while chance() < 0.45:
        rng.choice(_SHAPERS)(entries, m, n, numbers, rng)
    if domain.is_space and chance() < 0.2:
        _spread(entries, m, n, numbers, rng)
    elif domain.is_space and chance() < 0.7:
        kept = rng.randint(0, m) if chance() < 0.3 else rng.randint(min(m, 2), m)
        entries[kept * n :] = [EPS] * ((m - kept) * n)
    for k in domain.blank:
        entries[k] = EPS
    if domain.irreducible and EPS in entries:
        order = [k for k in rng.sample(range(n * n), n * n) if k not in domain.blank]
        for k in list(missing_arcs(n, entries, order)):
            [entries[k]] = source(1)
    return entries


def _perturbed(domain: Domain, entries: list[Scalar], source: _Source, rng: Random) -> list[Scalar]:
    copy = entries[:]
    if finite := [k for k, x in enumerate(copy) if x is not EPS]:
        [copy[rng.choice(finite)]] = source(1)
    return copy


def _circuits(entries: list[Scalar], m: int, n: int, numbers: Numbers, rng: Random) -> None:
    """Give one value to the arcs of a permutation or a long circuit; perhaps clear the rest."""
    value = rng.choice([numbers.high, numbers.high, numbers.simplest])
    order = rng.sample(range(max(m, n)), max(m, n))
    arcs = zip(order, order[1:] + order[:1] if rng.random() < 0.4 else sorted(order), strict=True)
    if rng.random() < 0.4:
        entries[:] = [numbers.low if numbers.finite else EPS] * len(entries)
    for i, j in arcs:
        entries[i % m * n + j % n] = value
    for _ in range(rng.choice((0, 0, 1, 1, 2))):  # shortcuts, which are critical or nearly so
        entries[rng.randrange(m * n)] = max(numbers.low, value - rng.choice((0, 0, 1)))


def _tie(entries: list[Scalar], m: int, n: int, numbers: Numbers, rng: Random) -> None:
    """Make a 2x2 minor singular; in a single row or column, tie the sums of any four entries."""
    if min(m, n) > 1:
        (i, k), (j, h) = rng.sample(range(m), 2), rng.sample(range(n), 2)
        a, b, c, d = i * n + j, i * n + h, k * n + j, k * n + h
    else:
        a, b, c, d = rng.choices(range(m * n), k=4)
    if numbers.allow(x := whole(entries[b] + entries[c] - entries[d])):
        entries[a] = x


def _combination(entries: list[Scalar], m: int, n: int, numbers: Numbers, rng: Random) -> None:
    """Make a row a combination of one or two others, where its entries stay in range."""
    i, *others = (k * n for k in rng.choices(range(m), k=3))
    weights = [rng.randint(-1, 1) * rng.randint(0, (numbers.high - numbers.low) // 3) for _ in "ab"]
    for j in range(n):
        if numbers.allow(
            x := max(entries[k + j] + w for k, w in zip(others, weights, strict=True))
        ):
            entries[i + j] = x


def _diagonal(entries: list[Scalar], m: int, n: int, numbers: Numbers, rng: Random) -> None:
    value = rng.choice([numbers.simplest, numbers.high, numbers.low if numbers.finite else EPS])
    for i in range(min(m, n)):
        entries[i * n + i] = value


def _spread(entries: list[Scalar], m: int, n: int, numbers: Numbers, rng: Random) -> None:
    """Make each row high in its own coordinates, so that the span is wide and meets others."""
    middle = (numbers.low + numbers.high) // 2
    for i in range(m):
        high = {i} if i < n else {rng.randrange(n), rng.randrange(n)}
        for j in range(n):
            ends = (middle, numbers.high) if j in high else (numbers.low, middle)
            entries[i * n + j] = rng.randint(*ends)


def _mirror(entries: list[Scalar], m: int, n: int, numbers: Numbers, rng: Random) -> None:
    """Make the leading square symmetric, antisymmetric or triangular."""
    style = rng.randrange(3)
    for i in range(min(m, n)):
        for j in range(i):
            above = entries[j * n + i]
            if numbers.allow(x := (above, -above, EPS)[style]):
                entries[i * n + j] = x


#: Each builds a structure into the entries. Repeats make one more likely.
_SHAPERS = _circuits, _circuits, _circuits, _tie, _tie, _combination, _diagonal, _spread, _mirror

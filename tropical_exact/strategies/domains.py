"""`Domain`: the set of values that one of our strategies stands for, and how they are built.

An *instance* of a domain is the list of its entries, row by row. For a space, the rows are the
vectors that span it or whose kernel it is, and a row of ε stands for none.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

from ..algebra.display import counted
from ..algebra.matrix import matrix_of, vector_of
from ..algebra.scalars import plain_text
from ..geometry.semimodule import span_of
from ..kernels import EPS, Grid, Infinity, Rational, Scalar
from ..minplus.view import view_of

Kind: TypeAlias = Literal["scalar", "vector", "matrix", "semimodule", "congruence", "plant"]
_Strategy = TypeVar("_Strategy")


class Numbers(NamedTuple):
    """The arguments of `strategies.scalars`."""

    low: int = -5
    high: int = 5
    max_denominator: int = 1
    finite: bool = False

    def allow(self, x: Scalar) -> bool:
        if isinstance(x, Infinity):
            return x is EPS and not self.finite
        return bool(self.low <= x <= self.high and x.denominator <= self.max_denominator)

    @property
    def simplest(self) -> Rational:
        return min(max(0, self.low), self.high)

    def negated(self) -> "Numbers":
        return self._replace(low=-self.high, high=-self.low)

    def __str__(self) -> str:
        fractions = f"fractions with denominators up to {self.max_denominator}"
        low, high = plain_text(self.low), plain_text(self.high)
        kind = "integers" if self.max_denominator == 1 else fractions
        return f"{kind} from {low} to {high}{'' if self.finite else ', or ε'}"


@dataclass(frozen=True)
class Domain:
    """The values of one kind and shape, with entries that `numbers` allows.

    `numbers` is None for the default entries. `blank` holds the positions that must be ε. In a
    `min_plus` domain, instances hold the negated (max-plus) entries, and `shown` turns a built
    value into its min-plus form.
    """

    kind: Kind
    nrows: int
    ncols: int
    numbers: Numbers | None
    blank: frozenset[int] = frozenset()
    irreducible: bool = False
    min_plus: bool = False

    @property
    def is_space(self) -> bool:
        return self.kind in ("semimodule", "congruence")

    def shown(self, value: Any) -> Any:
        """Return what a claim is given for a result of `build`."""
        return view_of(value) if self.min_plus else value

    def build(self, entries: Sequence[Scalar]) -> Any:
        if self.kind == "scalar":
            return entries[0]
        grid = Grid.from_entries(entries, (self.nrows, self.ncols))
        if self.is_space:
            return span_of(grid) if self.kind == "semimodule" else span_of(grid).orthogonal()
        return matrix_of(grid) if self.kind == "matrix" else vector_of(grid.T)

    def allows(self, entries: Sequence[Scalar]) -> bool:
        """Tell whether entries are an instance. By default, any rational or ε will do."""
        if any(entries[k] is not EPS for k in self.blank):
            return False
        if self.irreducible and any(True for _ in missing_arcs(self.ncols, entries)):
            return False
        n, numbers = self.ncols, self.numbers
        return numbers is None or all(
            numbers.allow(x)
            or k in self.blank
            or (self.is_space and all(y is EPS for y in entries[k - k % n : k - k % n + n]))
            for k, x in enumerate(entries)
        )

    def __str__(self) -> str:
        if self.min_plus:
            dual = replace(self, numbers=self.numbers and self.numbers.negated(), min_plus=False)
            return re.sub("^any (?!of)", "any min-plus ", str(dual)).replace("ε", "+∞")
        m, n = self.nrows, self.ncols
        entries = "rationals, or ε" if self.numbers is None else self.numbers
        if self.kind == "scalar":
            return f"any of the {entries}"
        rows = [[i * n + j not in self.blank for j in range(n)] for i in range(m)]
        pattern = " ".join("".join("*" if free else "." for free in row) for row in rows)
        noun = {
            "vector": f"vector of length {n}",
            "matrix": f"{'irreducible ' * self.irreducible}{m}x{n} matrix",
            "semimodule": f"span of at most {counted(m, 'vector')} of length {n}",
            "congruence": f"kernel of at most {counted(m, 'row')} of length {n}",
        }[self.kind]
        shape = f", and ε at the dots of [{pattern}]" * bool(self.blank)
        return f"any {noun} whose entries are {entries}{shape}"


def built(domains: Sequence[Domain], instances: Sequence[Sequence[Scalar]]) -> tuple[Any, ...]:
    return tuple([d.shown(d.build(entries)) for d, entries in zip(domains, instances, strict=True)])


def are_allowed(domains: Sequence[Domain], instances: Sequence[Sequence[Scalar]]) -> bool:
    return all(d.allows(entries) for d, entries in zip(domains, instances, strict=True))


def missing_arcs(
    n: int, entries: Sequence[Scalar], candidates: Iterable[int] | None = None
) -> Iterator[int]:
    """Yield positions whose arcs, added in turn, make an n×n matrix irreducible."""
    reach = [0] * n  # for each node, those that such a path leads to, as bits

    def join(i: int, j: int) -> None:
        gained = reach[i] | 1 << i
        for k in range(n):
            if k == j or reach[k] >> j & 1:
                reach[k] |= gained

    for k, x in enumerate(entries):
        if x is not EPS:
            join(*divmod(k, n))
    for k in range(n * n) if candidates is None else candidates:
        i, j = divmod(k, n)
        if not reach[j] >> i & 1 and (i != j or n == 1):
            join(i, j)
            yield k


def tagged(strategy: _Strategy, domain: Domain | None) -> _Strategy:
    """Note what a new strategy stands for. A copy of it, such as a filter makes, has no domain."""
    setattr(strategy, "tropical_domain", (id(strategy), domain))  # noqa: B010
    return strategy


def domain_of(strategy: object) -> Domain | None:
    owner, domain = vars(strategy).get("tropical_domain", (0, None))
    return domain if owner == id(strategy) else None

"""`Entry`: a scalar that depends on the instance, as a max-plus polynomial.

Sums and products are expanded, so that laws such as associativity hold term by term, and only the
terms that differ reach the solver. A polynomial that grows too long gets a name.
"""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from ..kernels import TOP, Infinity, Rational, Scalar
from ..kernels.watch import watched
from .formulas import SCOPE, Formula, all_of, any_of, implies, negation, numeral

#: The most terms in a polynomial, and the most pairs of terms in one comparison.
MOST_TERMS = 200
MOST_PAIRS = 64


class Atom(NamedTuple):
    """A variable scalar: the real `value` where the formula `finite` holds, and otherwise ε.

    It is `bound` if its variables belong to a quantifier.
    """

    value: str
    finite: bool | str
    bound: bool = False


#: A sum of positive multiples of atoms, sorted by their `value`. It is ε if one of the atoms is.
Monomial: TypeAlias = tuple[tuple[Atom, Rational], ...]


class Entry:
    """A scalar that is ⊤ where the formula `top` holds, and otherwise the greatest of its `terms`.

    A term is a monomial plus a constant. With no terms, the greatest is ε.
    """

    __slots__ = ("terms", "top")

    def __init__(self, terms: dict[Monomial, Rational], top: Formula = False) -> None:
        self.terms, self.top = terms, top

    @staticmethod
    def of(x: Scalar | Atom) -> "Entry":
        if isinstance(x, Infinity):
            return Entry({}, x is TOP)
        if isinstance(x, Atom):
            return Entry({} if x.finite is False else {((x, 1),): 0})
        return Entry({(): x})

    @property
    def present(self) -> Formula:
        """The formula that says that this entry is not ε."""
        return any_of([self.top, *map(_finite, self.terms)])

    @property
    def is_bound(self) -> bool:
        return any(atom.bound for monomial in self.terms for atom, _ in monomial)

    def times(self, other: "Entry") -> "Entry":
        if len(self.terms) * len(other.terms) > 4 * MOST_TERMS:
            self, other = self.single(), other.single()
        terms: dict[Monomial, Rational] = {}
        for p, a in self.terms.items():
            for q, b in other.terms.items():
                factors = dict(p)
                for atom, k in q:
                    factors[atom] = factors.get(atom, 0) + k
                _include(terms, tuple(sorted(factors.items(), key=_value)), a + b)
        if self.top is other.top is False:
            return Entry(terms)
        top = any_of([all_of([self.top, other.present]), all_of([other.top, self.present])])
        return Entry(terms, SCOPE.get().named(top))

    def scaled(self, factor: Rational) -> "Entry":
        """Return the ordinary multiple, which is a max-plus power."""
        if factor <= 0:
            return self.negated().scaled(-factor) if factor else Entry.of(0)
        terms = {
            tuple((atom, k * factor) for atom, k in monomial): constant * factor
            for monomial, constant in self.terms.items()
        }
        return Entry(terms, self.top)

    def negated(self) -> "Entry":
        scope = SCOPE.get()
        top = scope.named(negation(self.present))
        for monomial, constant in self.single().terms.items():
            finite = scope.named(all_of([negation(self.top), _finite(monomial)]))
            opposite = Atom(_sum(_difference((), monomial), -constant), finite)
            return Entry(Entry.of(opposite).terms, top)
        return Entry({}, top)

    def single(self) -> "Entry":
        """Return an equal entry of at most one term, unless a quantifier owns a part of it."""
        if len(self.terms) < 2 or self.is_bound:
            return self
        scope, key = SCOPE.get(), frozenset(self.terms.items())
        if key not in scope.names:
            name = Atom(scope.fresh("r"), scope.named(any_of(map(_finite, self.terms))))
            scope.names[key], alone = name, ((name._replace(finite=True), 1),)
            terms = list(self.terms.items())
            scope.definitions += [_below(term, [(alone, 0)]) for term in terms]
            scope.definitions.append(implies(name.finite, _below((alone, 0), terms)))
        return Entry(Entry.of(scope.names[key]).terms, self.top)

    def at_most(self, other: "Entry") -> Formula:
        known = other.terms
        open_ = [(p, a) for p, a in self.terms.items() if p not in known or known[p] < a]
        if len(open_) * len(known) > MOST_PAIRS:
            known = other.single().terms
        below = all_of(_below(term, known.items()) for term in watched(open_, cost=16 * len(known)))
        return any_of([other.top, all_of([negation(self.top), below])])

    def equals(self, other: "Entry") -> Formula:
        return all_of([self.at_most(other), other.at_most(self)])


def greatest(entries: Iterable[Entry]) -> Entry:
    terms: dict[Monomial, Rational] = {}
    tops = []
    for entry in entries:
        tops.append(entry.top)
        for monomial, constant in entry.terms.items():
            _include(terms, monomial, constant)
    total = Entry(terms, SCOPE.get().named(any_of(tops)))
    return total.single() if len(terms) > MOST_TERMS else total


def least(entries: Iterable[Entry]) -> Entry:
    return greatest(entry.negated() for entry in entries).negated()


def _include(terms: dict[Monomial, Rational], monomial: Monomial, constant: Rational) -> None:
    terms[monomial] = max(constant, terms.get(monomial, constant))


def _value(item: tuple[Atom, Rational]) -> tuple[str, str]:
    return item[0].value, str(item[0].finite)


def _finite(monomial: Monomial) -> Formula:
    return all_of(atom.finite for atom, _ in monomial)


def _below(term: tuple[Monomial, Rational], others: Iterable[tuple[Monomial, Rational]]) -> Formula:
    """Say that a term is ε, or at most one of some others."""
    p, a = term
    given, cases = {atom.finite for atom, _ in p}, []
    for q, b in others:
        excess = _difference(p, q)
        holds = f"(<= {_sum(excess, 0)} {numeral(b - a)})" if any(excess.values()) else bool(a <= b)
        cases.append(all_of([*(atom.finite for atom, _ in q if atom.finite not in given), holds]))
    return implies(_finite(p), any_of(cases))


def _difference(p: Monomial, q: Monomial) -> dict[str, Rational]:
    """Return the factor of each value in p − q. Different atoms can have one value."""
    factors: dict[str, Rational] = {}
    for sign, monomial in (1, p), (-1, q):
        for atom, k in monomial:
            factors[atom.value] = factors.get(atom.value, 0) + sign * k
    return factors


def _sum(factors: dict[str, Rational], constant: Rational) -> str:
    parts = [x if k == 1 else f"(* {numeral(k)} {x})" for x, k in sorted(factors.items()) if k]
    if constant or not parts:
        parts.append(numeral(constant))
    return parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"

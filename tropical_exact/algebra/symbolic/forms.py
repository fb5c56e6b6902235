"""Affine forms in symbols, their maxima, and linear conditions on them."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

from ...kernels import Rational, whole
from ...kernels.watch import watched

#: A SymPy symbol.
Symbol: TypeAlias = Any


class Form(NamedTuple):
    """The affine form Σ coefficient·symbol + constant, without zero coefficients."""

    terms: frozenset[tuple[Symbol, Rational]]
    constant: Rational

    @staticmethod
    def of(constant: Rational, coefficients: Mapping[Symbol, Rational] | None = None) -> "Form":
        terms = frozenset((s, whole(c)) for s, c in (coefficients or {}).items() if c)
        return Form(terms, whole(constant))

    def plus(self, other: "Form", factor: Rational = 1) -> "Form":
        """Return self + factor·other."""
        coefficients = dict(self.terms)
        for symbol, c in other.terms:
            coefficients[symbol] = coefficients.get(symbol, 0) + factor * c
        return Form.of(self.constant + factor * other.constant, coefficients)

    def substituted(self, values: Mapping[Symbol, "Form"]) -> "Form":
        result = Form.of(self.constant, {s: c for s, c in self.terms if s not in values})
        for symbol, c in self.terms:
            if symbol in values:
                result = result.plus(values[symbol], c)
        return result


#: The maximum of some forms; ε if there are none.
Maximum: TypeAlias = frozenset[Form]


class Condition(NamedTuple):
    """The condition form ≥ 0, or form > 0 if strict."""

    form: Form
    strict: bool = False


def maximum(forms: Iterable[Form]) -> Maximum:
    """Return the maximum of forms. Of those that differ by a constant, the largest is kept."""
    constants: dict[frozenset[tuple[Symbol, Rational]], Rational] = {}
    for terms, constant in watched(forms, "terms", 8):
        if terms not in constants or constant > constants[terms]:
            constants[terms] = constant
    return frozenset(Form(*item) for item in watched(constants.items()))


def times(f: Maximum, g: Maximum) -> Maximum:
    return maximum(p.plus(q) for p in f for q in g)


def symbols_of(forms: Iterable[Form]) -> list[Symbol]:
    return sorted({symbol for form in forms for symbol, _ in form.terms}, key=str)


def ordered(forms: Iterable[Form]) -> list[Form]:
    """Sort forms, so that nothing shown or found depends on the order of a set."""
    keys = {
        f: (sorted((str(s), -c) for s, c in f.terms), f.constant)
        for f in watched(forms, "terms", 64)
    }
    return sorted(keys, key=keys.__getitem__)

"""Formulas of linear real arithmetic, and their text in SMT-LIB."""

from collections.abc import Iterable, Sequence
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeAlias

from ..algebra.scalars import plain_text
from ..kernels import Rational
from ..kernels.watch import check_time


class Compound(NamedTuple):
    """The "and", "or" or "not" of some formulas; or the "forall" of one, over some variables."""

    connective: str
    parts: tuple["Formula", ...]
    variables: tuple[str, ...] = ()


#: Text is a Boolean variable or a comparison. The first letter of a variable gives its sort.
Formula: TypeAlias = bool | str | Compound

_SORTS = {"b": "Bool", "r": "Real", "i": "Int"}


def all_of(parts: Iterable[Formula]) -> Formula:
    return _joined("and", parts, True)


def any_of(parts: Iterable[Formula]) -> Formula:
    return _joined("or", parts, False)


def negation(f: Formula) -> Formula:
    if isinstance(f, bool):
        return not f
    return (
        f.parts[0] if isinstance(f, Compound) and f.connective == "not" else Compound("not", (f,))
    )


def implies(f: Formula, g: Formula) -> Formula:
    return any_of([negation(f), g])


def for_all(variables: Sequence[str], f: Formula) -> Formula:
    return f if isinstance(f, bool) or not variables else Compound("forall", (f,), tuple(variables))


def exists(variables: Sequence[str], f: Formula) -> Formula:
    return negation(for_all(variables, negation(f)))


def _joined(connective: str, parts: Iterable[Formula], neutral: bool) -> Formula:
    kept: dict[Formula, None] = {}
    for part in parts:
        if part is (not neutral):
            return part
        if part is not neutral:
            kept[part] = None
    return Compound(connective, tuple(kept)) if len(kept) > 1 else next(iter(kept), neutral)


def numeral(x: Rational) -> str:
    text = f"{plain_text(abs(int(x.numerator)))}.0"
    if x.denominator != 1:
        text = f"(/ {text} {plain_text(int(x.denominator))}.0)"
    return f"(- {text})" if x < 0 else text


class Scope:
    """The variables of one run of a claim, and the definitions of those that are abbreviations.

    A definition can be met whatever the other variables are, so adding it loses no instance.
    """

    def __init__(self, prefix: str = "") -> None:
        self.variables: list[str] = []
        self.definitions: list[Formula] = []
        self.names: dict[Any, Any] = {}
        #: The numbers of rows and columns at which the run relies on `lemmas.separation`.
        self.separations: set[tuple[int, int]] = set()
        self._prefix, self._count = prefix, 0

    def fresh(self, sort: str, bound: bool = False) -> str:
        self._count += 1
        name = f"{sort}{self._prefix}_{self._count}"
        if not bound:
            self.variables.append(name)
        return name

    def named(self, f: Formula) -> bool | str:
        """Return a short equivalent of a formula without quantifiers or bound variables."""
        if not isinstance(f, Compound):
            return f
        if f not in self.names:
            self.names[f] = name = self.fresh("b")
            self.definitions += [implies(name, f), implies(f, name)]
        return str(self.names[f])


SCOPE: ContextVar[Scope] = ContextVar("scope")


class Query(NamedTuple):
    """The question whether some values of the variables make a formula true."""

    variables: tuple[str, ...]
    formula: Formula

    def script(self) -> str:
        """Return declarations and one assertion. Outer ∃ become further variables."""
        declared = dict.fromkeys(self.variables)
        body = _text(self.formula, True, declared)
        lines = [f"(declare-const {name} {_SORTS[name[0]]})" for name in declared]
        return "\n".join([*lines, f"(assert {body})", ""])


def _text(f: Formula, positive: bool, declared: dict[str, None] | None) -> str:
    """Write f, or its negation. `declared` is None inside a ∀."""
    if isinstance(f, bool):
        return str(f == positive).lower()
    if isinstance(f, str):
        return f if positive else f"(not {f})"
    if f.connective == "not":
        return _text(f.parts[0], not positive, declared)
    if f.connective != "forall":
        check_time()
        word = "and" if (f.connective == "and") == positive else "or"
        return f"({word} {' '.join([_text(part, positive, declared) for part in f.parts])})"
    if not positive and declared is not None:
        declared |= dict.fromkeys(f.variables)
        return _text(f.parts[0], positive, declared)
    variables = " ".join(f"({name} {_SORTS[name[0]]})" for name in f.variables)
    body = _text(f.parts[0], positive, None)
    return f"({'forall' if positive else 'exists'} ({variables}) {body})"


def weakened(f: Formula, positive: bool = True) -> Formula:
    """Return a consequence of f in which no ∀ is left."""
    if not isinstance(f, Compound):
        return f
    if f.connective == "forall" and positive:
        return True
    parts = (weakened(part, positive != (f.connective == "not")) for part in f.parts)
    return f._replace(parts=tuple(parts))

"""`Run`: one call of a claim on stand-ins, and the conditions under which it goes the same way.

Each call is made twice: by the library, on the run's instance, and by its encoding. Whenever the
claim gets a Boolean, the library gives the answer, and the encoding's formula is noted with it.
"""

import inspect
from collections.abc import Callable
from contextlib import AbstractContextManager
from fractions import Fraction
from typing import Any, Literal, NoReturn

import numpy as np
from gmpy2 import mpq
from hypothesis.errors import UnsatisfiedAssumption

from ..algebra.conversion import is_sequence
from ..algebra.handover import HANDLER
from ..algebra.matrix import Matrix, Vector, as_either
from ..algebra.scalars import scalar
from ..errors import PositiveCircuitError, TimeLimitError
from ..falsification.claims import Failure, judge
from ..falsification.tracing import untraced
from ..geometry.congruence import Congruence
from ..geometry.semimodule import Semimodule
from ..kernels import EPS, TOP, Array, Infinity
from ..kernels.watch import LIMITS, check_time
from . import tables
from .encodings import ALGEBRA, GEOMETRY, UnsupportedError
from .entries import Entry
from .formulas import Formula, Scope, any_of
from .problem import Decision
from .spaces import Relation, Space, Span
from .stand_ins import StandIn, is_stand_in, stand_in

#: These only move entries about, so they are run on matrices of labels.
_MOVES = {"getitem", "T", "tolist", "hstack", "vstack", "Matrix", "Vector"}
_MOVES |= {"block", "diagonal", "with_entry"}
#: The arguments of those that are positions, and so get no labels.
_POSITIONS = {"getitem": (1,), "with_entry": (1, 2)}

_HALVINGS = {1, 2, 4, 8, -1, -2, -4, -8}


Verdict = Literal["holds", "fails", "raises", "discarded", "refused"]


def verdict_of(
    claim: Callable[..., object],
    arguments: tuple[Any, ...],
    tracer: AbstractContextManager[None],
    passes: set[bool | None] | None = None,
) -> tuple[Verdict, Failure | None]:
    try:
        failure = judge(claim, arguments, tracer, passes)
    except UnsatisfiedAssumption:
        return "discarded", None
    return "holds" if failure is None else "raises" if failure.error else "fails", failure


class Refusal(BaseException):
    """Ends a run that cannot be followed. Its `fault` is noted first, in case this is caught."""


class Run:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.decisions: list[Decision] = []
        self.fault = ""
        self.has_halved = False
        self._limits = LIMITS.get()
        self._decided: dict[Formula, bool] = {True: True, False: False}

    def note(self, what: str) -> None:
        self.fault = self.fault or f"`prove` cannot follow {what}."

    def refuse(self, what: str) -> NoReturn:
        self.note(what)
        raise Refusal(self.fault)

    def decide(self, formula: Formula, truth: bool) -> bool:
        if formula not in self._decided:
            self._decided[formula] = truth
            self.decisions.append(Decision(formula, truth, len(self.scope.definitions)))
        elif self._decided[formula] != truth:
            self.refuse("a call whose encoding disagrees with the library")
        return truth

    def given(self, actual: Any, code: Any) -> Any:
        """Return what the claim gets for a result: a decided bool, ε, ⊤, or a stand-in."""
        if isinstance(actual, bool):
            return self.decide(code, actual)
        if isinstance(actual, list):
            return [self.given(*pair) for pair in zip(actual, code, strict=True)]
        if isinstance(actual, Matrix | Vector | Semimodule | Congruence):
            return stand_in(self, actual, code)
        if not isinstance(actual, int | mpq | Infinity):
            if not isinstance(actual, Fraction):
                self._refuse_floats("a float, or one of NumPy's numbers")
            actual = mpq(actual)
        entry = code if isinstance(code, Entry) else code.item()
        if self.decide(entry.top, actual is TOP) or not self.decide(
            entry.present, actual is not EPS
        ):
            return actual
        return stand_in(self, actual, tables.table([Entry(entry.terms)], ()))

    def knows(self, name: str) -> bool:
        return name in ALGEBRA or name in GEOMETRY or name in _MOVES or name == "pow"

    def handle(self, function: Callable[..., Any], arguments: tuple[Any, ...], options: Any) -> Any:
        """Take over a call of a `provable` function."""
        name = function.__name__.strip("_")
        if name == "new":  # `__init__` comes next, and needs any iterator to be left unused
            kind, rest = arguments[0], [*arguments[1:], *options.values()]
            if not _may_hold_stand_ins(rest):
                return function(*arguments, **options)
            made = self.call(kind.__name__, kind, tuple(rest), {})
            return made if is_stand_in(made) else stand_in(self, made, self._encoded(made))
        if name in ("radd", "rand", "rmul", "rmatmul"):
            return self.call(name[1:], lambda a, b: function(b, a), arguments[::-1], options)
        return self.call(name, function, arguments, options)

    def call(
        self, name: str, function: Callable[..., Any], arguments: tuple[Any, ...], options: Any
    ) -> Any:
        arguments, options = _listed(arguments), {key: _listed(x) for key, x in options.items()}
        with untraced():
            return self._call(name, function, arguments, options)

    def _call(
        self, name: str, function: Callable[..., Any], arguments: tuple[Any, ...], options: Any
    ) -> Any:
        token, found = HANDLER.set(None), list[StandIn]()
        try:
            if options:
                bound = inspect.signature(function).bind(*arguments, **options)
                arguments, options = bound.args, bound.kwargs
            actual = replaced(arguments, lambda x: found.append(x) or x._actual)  # type: ignore[func-returns-value]
            if not found:
                return function(*arguments, **options)
            if any(x._run is not self for x in found):
                self.refuse("a value that was kept from another call of the claim")
            return self._follow(name, function, arguments, actual, options)
        except PositiveCircuitError:
            if not found:
                raise
            raise _Divergence(self) from None
        except Exception as error:  # other errors can depend on the instance in unknown ways
            if not found and not isinstance(error, TimeLimitError):
                raise
            self.refuse(str(error) if type(error) is UnsupportedError else f"{name}: {error!r}")
        finally:
            HANDLER.reset(token)

    def _follow(
        self, name: str, function: Callable[..., Any], given: Any, actual: Any, options: Any
    ) -> Any:
        check_time()
        if not self.knows(name):
            raise UnsupportedError(f"the operator {name}")
        if options.keys() - {"progress"} or LIMITS.get() is not self._limits:
            raise UnsupportedError("limits that are set inside the claim")
        if name in ("eq", "ne") and any(x is None for x in given):
            return name == "ne"
        actual = self.exact(name, actual)
        try:
            result = function(*actual, **options)
        except PositiveCircuitError:
            self.decide(any_of(tables.on_positive_circuits(self._encoded(given[0]))), True)
            raise
        if result is NotImplemented:
            return result
        if isinstance(result, list) and name != "tolist":
            raise UnsupportedError("the repetition of a list")
        return self.given(result, self._encoding(name, function, given, actual))

    def exact(self, name: str, operands: Any) -> Any:
        """Python makes a float of the quotient of two integers. Only halving is taken as exact."""
        if name != "truediv":
            return operands
        dividend, divisor = operands
        if not isinstance(divisor, Fraction | mpq):
            if divisor not in _HALVINGS:
                self._refuse_floats("a division by an integer, which gives a float")
            self.has_halved = True
        return scalar(dividend), mpq(scalar(divisor))

    def _refuse_floats(self, what: str) -> NoReturn:
        self.refuse(f"{what}. Write x / Fraction(3), or x * Fraction(1, 3)")

    def _encoding(self, name: str, function: Callable[..., Any], given: Any, actual: Any) -> Any:
        positions = _POSITIONS.get(name, ())
        options = given[1:] if name in ("pow", "star", "plus") else [given[k] for k in positions]
        if _may_hold_stand_ins(options):
            raise UnsupportedError(
                "an index, an exponent or an option that depends on the instance"
            )
        if name in _MOVES:
            entries: list[Entry] = []
            labelled = [
                actual[k] if k in positions else self._labelled(x, entries)
                for k, x in enumerate(given)
            ]
            return _looked_up(function(*labelled), entries)
        if name in ("pow", "star", "plus"):
            A, rest = self._encoded(given[0]), actual[1:]
            if A.ndim != 2:
                raise UnsupportedError(f"{name} on a scalar")
            if name == "pow":
                return tables.power(A, int(rest[0]))
            if not any(rest):
                self.decide(any_of(tables.on_positive_circuits(A)), False)
            return ALGEBRA[name](A, any(rest))
        operands = [self._encoded(x) for x in given if x is not None or name != "span"]
        on_spaces = any(isinstance(x, Space | Relation) for x in operands)
        if name in GEOMETRY or (name == "matmul" and on_spaces):
            entries = [x for T in operands if isinstance(T, np.ndarray) for x in T.flat]
            self.decide(any_of(x.top for x in entries), False)
            operands = [
                tables.mapped(lambda x: Entry(x.terms), T) if isinstance(T, np.ndarray) else T
                for T in operands
            ]
        return (ALGEBRA | GEOMETRY)[name](*operands)

    def _encoded(self, value: Any) -> Any:
        if is_stand_in(value):
            return value._code
        if isinstance(value, Semimodule):
            return Span(self._encoded(value.generators.T))
        if isinstance(value, Congruence):
            return Relation(self._encoded(value.orthogonal()))
        entries: list[Entry] = []
        labels = self._labelled(value, entries)
        return _looked_up(
            as_either(labels, "An operand") if is_sequence(labels) else labels, entries
        )

    def _labelled(self, value: Any, entries: list[Entry]) -> Any:
        """Append the entries of a value to a list; return the value with their positions there."""
        if is_stand_in(value):
            start, actual = len(entries), value._actual
            entries.extend(value._code.flat)
        elif isinstance(value, Matrix | Vector):
            start, actual = len(entries), value
            entries.extend(map(Entry.of, np.asarray(value).flat))
        elif value is None or (isinstance(value, np.ndarray) and not value.size):
            return value
        elif is_sequence(value):
            return [self._labelled(x, entries) for x in value]
        else:
            start, actual = len(entries), None
            entries.append(Entry.of(int(value) if type(value) is bool else scalar(value)))
        if not isinstance(actual, Matrix | Vector):
            return start
        return type(actual)(np.arange(start, len(entries)).reshape(actual.shape))


class _Divergence(PositiveCircuitError):
    """A claim may catch this, but its circuit and its message depend on the instance."""

    def __init__(self, run: Run) -> None:
        self._run = run

    def _refuse(self) -> NoReturn:
        self._run.refuse("the details of a PositiveCircuitError")

    circuit = weight = args = property(_refuse)
    __str__ = __repr__ = __reduce__ = _refuse


def _looked_up(labels: Any, entries: list[Entry]) -> Array:
    """Replace each label with its entry. An ε is no label: the operation has filled it in."""
    positions = np.array(labels if type(labels) in (int, list) else np.asarray(labels), object)
    found = (Entry.of(EPS) if k is EPS else entries[k] for k in positions.flat)
    return tables.table(found, positions.shape)


def _listed(value: Any) -> Any:
    """Turn iterators into lists, at any depth. They may be the claim's own code."""
    if type(value) in (list, tuple):
        return type(value)(map(_listed, value))
    return list(map(_listed, value)) if hasattr(type(value), "__next__") else value


def replaced(value: Any, function: Callable[[StandIn], Any]) -> Any:
    if type(value) in (list, tuple):
        return type(value)(replaced(x, function) for x in value)
    return function(value) if is_stand_in(value) else value


def _may_hold_stand_ins(value: Any) -> bool:
    if type(value) in (list, tuple):
        return any(map(_may_hold_stand_ins, value))
    return is_stand_in(value) or hasattr(type(value), "__next__")

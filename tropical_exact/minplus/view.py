"""Min-plus algebra as a view of max-plus: min(a, b) = −max(−a, −b).

A value holds its *dual*, the max-plus value with every number negated. A call negates what it is
given, lets the max-plus library do the work, and negates the result.
"""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import contextmanager, suppress
from functools import cache, partial, wraps
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..algebra.checks import MIXED
from ..algebra.handover import provable
from ..algebra.numpy_calls import MaxPlusOperand, MinPlusOperand
from ..algebra.scalars import AS_MIN_PLUS, scalar
from ..errors import (
    ArgumentTypeError,
    PositiveCircuitError,
    ScalarError,
    ShapeError,
    TropicalError,
)
from ..kernels import Scalar
from ..kernels.watch import computation, watched
from ..spelling import for_printing

#: Parameters that hold no scalars of the algebra, and so keep their sign.
PLAIN_PARAMETERS = """
    complete covector dim i j k key limit m max_rays minimal n progress shape status timeout tokens
""".split()  # noqa: SIM905
#: The same for results, by the name of the function or the attribute.
PLAIN_RESULTS = """
    __len__ ambient_dim covector critical_circuits cyclicity dim distance ncols nrays nrows
    optimal_permutations shape status transient tropical_rank volume
""".split()  # noqa: SIM905
#: Spellings that name a role and not a number. Read in min-plus, they could mean either infinity.
_AMBIGUOUS = frozenset(["eps", "epsilon", "ε", "ϵ", "%0", ".", "top", "⊤", "%top"])
_MIN_PLUS_WORDS = {
    "TOP (+∞)": "−∞",
    "EPS for −∞": "TOP for +∞",
    'For −∞, write EPS or "-inf"': 'For +∞, write TOP or "inf"',
    "ε": "+∞",
    "max_cycle_mean": "min_cycle_mean",
    "max-plus": "min-plus",
    "greatest X with X A ≤ B": "least X with X A ≥ B",
}


class NegativeCircuitError(PositiveCircuitError):
    """A min-plus star diverges. It is a `PositiveCircuitError`, seen through the negation.

    Attributes
    ----------
    circuit
        The nodes of a circuit of negative weight, each once, in the order of its arcs.
    weight
        The sum of the weights of those arcs.
    """

    # The details are read only when they are asked for: under `prove` they are not known.
    def __init__(self, dual: PositiveCircuitError) -> None:
        self._positive = dual

    circuit = property(lambda self: self._positive.circuit)
    weight = property(lambda self: -self._positive.weight)

    @for_printing
    def __str__(self) -> str:
        text = re.sub(r"weight (\S+) > 0", r"weight -\1 < 0", self._positive.args[0])
        return text.replace("-⊤", "−∞").replace("TOP", "−∞")


class View(MinPlusOperand):
    """A min-plus value. A subclass names its max-plus class, and the members to take over."""

    __slots__ = ("_dual",)
    _dual: Any
    _kind: ClassVar[type]
    _of_kind: ClassVar[dict[type, type["View"]]] = {}

    _op_priority = 102  # SymPy then hands `theirs @ A` to us

    def __init_subclass__(cls, kind: type, members: str) -> None:
        View._of_kind[kind], cls._kind = cls, kind
        if "__init__" not in vars(cls):
            build = function(kind)
            cls.__init__ = wraps(kind.__init__)(  # type: ignore[method-assign,misc]
                lambda self, *given, **named: setattr(self, "_dual", build(*given, **named)._dual)
            )
        for name in members.split():
            setattr(cls, name, _member(kind, name))

    if TYPE_CHECKING:  # the members are taken over when a subclass is made

        def __getattr__(self, name: str) -> Any: ...

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, View | list | tuple | np.ndarray):
            return NotImplemented
        try:
            return bool(self._dual == dual_of(other))
        except TropicalError:
            return False

    def __hash__(self) -> int:
        return hash((View, self._dual))

    def __reduce__(self) -> tuple[Any, ...]:
        return view_of, (self._dual,)

    def __repr__(self) -> str:
        with negated_spelling():
            return _qualified(repr(self._dual))

    def __str__(self) -> str:
        with negated_spelling():
            text = str(self._dual)
        return f"Min-plus {text[0].lower()}{text[1:]}" if re.match(r"\w+ (of|in) ", text) else text

    def _repr_latex_(self) -> str:
        with negated_spelling():
            return self._dual._repr_latex_()  # type: ignore[no-any-return]

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        if not hasattr(self._dual, "_repr_pretty_"):
            return printer.text(repr(self))  # type: ignore[no-any-return]
        with negated_spelling():
            relay = SimpleNamespace(text=lambda text: printer.text(_qualified(text)))
            return self._dual._repr_pretty_(relay, cycle)  # type: ignore[no-any-return]


def dual_of(value: Any) -> Any:
    """Return an argument with its numbers negated. What is no number is left for the callee."""
    kind = _class_of(value)
    if issubclass(kind, View):
        return value._dual
    if kind in View._of_kind or issubclass(kind, MaxPlusOperand):
        raise ArgumentTypeError(MIXED)
    if kind is str and value.strip().lower() in _AMBIGUOUS:
        raise ScalarError(
            f'In min-plus algebra, {value!r} could mean either infinity. Write "inf" or TOP for '
            'the zero, +∞; or "-inf".'
        )
    if kind is np.ndarray and value.dtype.kind == "i" and not ((value < 0) & (-value < 0)).any():
        return -value
    if kind not in (list, tuple) and not issubclass(kind, Iterator):
        with suppress(ScalarError):
            return neg(value)
    if isinstance(value, Mapping):
        return {key: dual_of(x) for key, x in watched(value.items(), "entries", 8)}
    if isinstance(value, np.matrix) or getattr(value, "is_Matrix", False):
        value = np.array(value.tolist(), dtype=object).reshape(value.shape)
    if isinstance(value, np.ndarray) and not (value.size and value.ndim):
        return value
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return value
    duals = [-x if type(x) is int else dual_of(x) for x in watched(value, "entries", 8)]
    return frozenset(duals) if isinstance(value, Set) else tuple(duals) if kind is tuple else duals


def view_of(result: Any) -> Any:
    """Return a max-plus result as a min-plus one. Pickles name this function."""
    kind = _class_of(result)
    if kind in View._of_kind:
        view = object.__new__(View._of_kind[kind])
        view._dual = result
        return view
    if kind in (list, tuple):
        return kind(-x if type(x) is int else view_of(x) for x in watched(result, "entries", 8))
    if kind is dict:
        return {key: -x for key, x in watched(result.items(), "entries")}
    if issubclass(kind, Iterator):
        return map(view_of, result)
    return result if kind is bool or result is None or result is NotImplemented else -result


@cache
def function(
    original: Callable[..., Any], swapped: tuple[str, ...] = (), name: str = ""
) -> Callable[..., Any]:
    """Return the min-plus form of a function.

    Negation turns ≤ round. So the parameters in `swapped`, which hold first one side of some
    inequalities and then the other, change places.
    """
    signature, half = inspect.signature(original), len(swapped) // 2

    @computation("The computation")
    def call(*given: Any, **named: Any) -> Any:
        bound = _dual_arguments(signature, original.__name__, given, named)
        if not swapped:
            return _translated(original.__name__, original, *bound.args, **bound.kwargs)
        as_given = partial(original, *bound.args, **bound.kwargs)
        sides = [bound.arguments[name] for name in swapped]
        bound.arguments.update(zip(swapped, sides[half:] + sides[:half], strict=True))
        try:
            return _translated("", original, *bound.args, **bound.kwargs)
        except (ArgumentTypeError, ScalarError, ShapeError):
            _translated("", as_given)  # the same fault, under the names that the user gave
            raise

    documented(call, original, original.__qualname__, __package__)
    if name:
        call.__name__ = call.__qualname__ = name
    return call


@cache
def method(kind: type, name: str) -> Callable[..., Any]:
    """Return the min-plus form of a method. Under `prove` the dual is a stand-in, and is asked."""
    signature = inspect.signature(original := getattr(kind, name))

    @computation("The computation")
    def call(*given: Any, **named: Any) -> Any:
        bound = _dual_arguments(signature, name, given, named)
        return _translated(name, getattr(bound.args[0], name), *bound.args[1:], **bound.kwargs)

    return documented(call, original, f"{kind.__name__}.{name}", __package__)  # type: ignore[no-any-return]


@provable
def neg(x: Any) -> Scalar:
    return -scalar(x)


def _class_of(value: Any) -> Any:
    """Under `prove`, a stand-in tells the class of its value; that of a scalar tells its own."""
    return value.__class__


def _member(kind: type, name: str) -> Any:
    found = inspect.getattr_static(kind, name, None)
    if isinstance(found, staticmethod):
        return staticmethod(function(found.__func__))
    if name.endswith("stack"):  # called on the class too, with lists
        return function(found)
    if inspect.isfunction(found):
        return method(kind, name)

    def read(self: View) -> Any:
        return _translated(name, getattr, self._dual, name)

    return property(read, doc=f"The min-plus form of `te.{kind.__name__}.{name}`.")


def documented(call: Any, original: Any, name: str, module: str) -> Any:
    """Give a min-plus form the name and the signature of its original, which `name` locates."""
    call.__name__, call.__qualname__ = original.__name__, name.removeprefix("strategies.")
    call.__module__, call.__signature__ = module, inspect.signature(original)
    call.__doc__ = f"The min-plus form of `te.{name}`. See `help(te.minplus)` for what changes."
    return call


def _dual_arguments(
    signature: inspect.Signature, name: str, given: tuple[Any, ...], named: dict[str, Any]
) -> inspect.BoundArguments:
    try:
        bound = signature.bind(*given, **named)
    except TypeError as error:
        raise ArgumentTypeError(f"{name}: {error}.") from None
    for key, value in bound.arguments.items():
        bound.arguments[key] = value if key in PLAIN_PARAMETERS else dual_of(value)
    return bound


def _translated(name: str, compute: Callable[..., Any], /, *given: Any, **named: Any) -> Any:
    """Make a max-plus call; return its result, or raise its error, in min-plus terms."""
    try:
        result = compute(*given, **named)
    except PositiveCircuitError as error:
        raise NegativeCircuitError(error) from None
    except TropicalError as error:
        words = "|".join(map(re.escape, _MIN_PLUS_WORDS))
        error.args = (re.sub(words, lambda found: _MIN_PLUS_WORDS[found[0]], error.args[0]),)
        raise
    return result if name in PLAIN_RESULTS else view_of(result)


def _qualified(source: str) -> str:
    makers = "Cell|Matrix|Optimum|Vector|convex_hull|image|kernel|polyhedron|span"
    return re.sub(rf"\b({makers})(?=[(.])", r"minplus.\1", source)


@contextmanager
def negated_spelling() -> Iterator[None]:
    token = AS_MIN_PLUS.set(True)
    try:
        yield
    finally:
        AS_MIN_PLUS.reset(token)

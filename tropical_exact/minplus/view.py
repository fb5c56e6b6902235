"""Min-plus algebra as a view of max-plus: min(a, b) = −max(−a, −b).

A value holds its *dual*, the max-plus value with every number negated. A call negates what it is
given, lets the max-plus library do the work, and negates the result.
"""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager, suppress
from functools import cache, partial
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

import numpy as np
from gmpy2 import mpq

from ..algebra.checks import MIXED
from ..algebra.handover import provable
from ..algebra.matrix import max_plus_matrix
from ..algebra.numpy_calls import MaxPlusOperand, MinPlusOperand
from ..algebra.scalars import AS_GIVEN, AS_MIN_PLUS, scalar
from ..algebra.scipy_sparse import is_scipy_sparse
from ..errors import (
    ArgumentTypeError,
    PositiveCircuitError,
    ScalarError,
    ShapeError,
    TropicalError,
)
from ..kernels import Infinity, Scalar
from ..kernels.watch import computation, watched
from ..spelling import for_printing
from .manual import completed, page, presented
from .wording import in_min_plus_words

#: The arguments of a call that hold scalars: each as it is passed on, and as it was given.
Sources: TypeAlias = Sequence[tuple[Any, Any]]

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


class NegativeCircuitError(PositiveCircuitError):
    """A min-plus star diverges, because a circuit has negative weight.

    It derives from `te.PositiveCircuitError`, so one `except` clause serves both algebras.

    Parameters
    ----------
    dual : PositiveCircuitError
        The error of the max-plus star of the opposite matrix.

    Attributes
    ----------
    circuit : tuple of int
        The nodes of a circuit of negative weight, each once, in the order of its arcs.
    weight : scalar
        The sum of the weights of those arcs.

    Examples
    --------
    >>> try:
    ...     minplus.star([[TOP, 1], [-3, TOP]])
    ... except minplus.NegativeCircuitError as error:
    ...     print(error.circuit, error.weight)
    (0, 1) -2
    """

    # The details are read only when they are asked for: under `prove` they are not known.
    def __init__(self, dual: PositiveCircuitError) -> None:
        self._positive = dual

    circuit = property(lambda self: self._positive.circuit, doc="The nodes of the circuit.")
    weight = property(lambda self: -self._positive.weight, doc="Its weight, which is negative.")

    def __repr__(self) -> str:
        return f"NegativeCircuitError({str(self)!r})"

    @for_printing
    def __str__(self) -> str:
        text = re.sub(r"weight (\S+) > 0", r"weight -\1 < 0", self._positive.args[0])
        text = text.replace("-⊤", "−∞").replace("TOP", "−∞")
        return text + ' In min-plus algebra a missing arc is +∞, written "inf".' * ("−∞" in text)


class View(MinPlusOperand):
    """A min-plus value. A subclass names its max-plus class, and the members to take over."""

    __slots__ = ("_dual",)
    _dual: Any
    _kind: ClassVar[type]
    _of_kind: ClassVar[dict[type, type["View"]]] = {}

    _op_priority = 102  # SymPy then hands `theirs @ A` to us

    def __init_subclass__(cls, kind: type, members: str) -> None:
        View._of_kind[kind], cls._kind = cls, kind
        cls.__doc__ = completed(cls.__doc__, kind)
        for name, own in vars(cls).items():
            if inspect.isfunction(own) and name[0] != "_":
                own.__doc__ = completed(own.__doc__, getattr(kind, name))
        if "__init__" not in vars(cls):
            build = function(kind)

            def initialize(self: View, *given: Any, **named: Any) -> None:
                self._dual = build(*given, **named)._dual

            name = f"{kind.__name__}.__init__"
            cls.__init__ = presented(initialize, kind.__init__, name)  # type: ignore[method-assign,misc]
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
    if issubclass(kind, str) and value.strip().lower() in _AMBIGUOUS:
        raise ScalarError(
            f'In min-plus algebra, {str(value)!r} could mean either infinity. Write "inf" or TOP '
            'for the zero, +∞; or "-inf".'
        )
    if kind is np.ndarray and value.dtype.kind == "i" and not ((value < 0) & (-value < 0)).any():
        return -value
    if kind not in (list, tuple) and not issubclass(kind, Iterator):
        with suppress(ScalarError):
            return neg(value)
    if is_scipy_sparse(value):
        return value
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
    """Return the min-plus form of a function, under another `name` if one is given.

    Negation turns ≤ round. So the parameters in `swapped`, which hold first one side of some
    inequalities and then the other, change places.
    """
    signature, half = inspect.signature(original), len(swapped) // 2

    @computation("The computation")
    def call(*given: Any, **named: Any) -> Any:
        bound, sources = _dual_arguments(signature, call.__name__, given, named)
        in_order = partial(original, *bound.args, **bound.kwargs)
        if not swapped:
            return _translated(original.__name__, in_order, sources)
        sides = [bound.arguments[name] for name in swapped]
        bound.arguments.update(zip(swapped, sides[half:] + sides[:half], strict=True))
        try:
            return _translated("", partial(original, *bound.args, **bound.kwargs), sources)
        except (ArgumentTypeError, ScalarError, ShapeError) as error:
            fault = error
        _translated("", in_order, sources)  # the same fault, under the names that the user gave
        raise fault

    return presented(call, original, name or original.__qualname__)


@cache
def method(kind: type, name: str, dual_name: str = "") -> Callable[..., Any]:
    """Return a min-plus method, which calls that of the dual with the same name, or `dual_name`.

    Under `prove` the dual is a stand-in, and is asked.
    """
    signature = inspect.signature(original := getattr(kind, name))

    @computation("The computation")
    def call(*given: Any, **named: Any) -> Any:
        bound, sources = _dual_arguments(signature, name, given, named)
        compute = getattr(bound.args[0], dual_name or name)
        return _translated(name, partial(compute, *bound.args[1:], **bound.kwargs), sources)

    return presented(call, original, f"{kind.__name__}.{name}")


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
        return _translated(name, partial(getattr, self._dual, name))

    return property(read, doc=page(f"{kind.__name__}.{name}", found))


def _dual_arguments(
    signature: inspect.Signature, name: str, given: tuple[Any, ...], named: dict[str, Any]
) -> tuple[inspect.BoundArguments, Sources]:
    try:
        bound = signature.bind(*given, **named)
    except TypeError as error:
        raise ArgumentTypeError(f"{name}: {error}.") from None
    sources = []
    for key, value in bound.arguments.items():
        if key not in PLAIN_PARAMETERS:
            bound.arguments[key] = dual_of(value)
            sources.append((bound.arguments[key], value))
        elif key == "tokens" and value is not None:  # here its faults are not put in min-plus words
            bound.arguments[key] = max_plus_matrix(value, key)
    return bound, sources


def _translated(name: str, compute: Callable[[], Any], sources: Sources = ()) -> Any:
    """Make a max-plus call; return its result, or raise its error, in min-plus terms."""
    token = AS_GIVEN.set(partial(_source_of, sources))
    try:
        result = compute()
    except PositiveCircuitError as error:
        raise NegativeCircuitError(error) from None
    except TropicalError as error:
        error.args = (in_min_plus_words(error.args[0]),)
        raise
    finally:
        AS_GIVEN.reset(token)
    return result if name in PLAIN_RESULTS else view_of(result)


def _source_of(sources: Sources, value: Any) -> Any:
    """Return what the user gave for a dual argument, or for a part of one."""
    queue = list(sources)
    for dual, given in queue:
        if dual is value:
            return given
        if type(given) in (list, tuple):
            queue += zip(dual, given, strict=True)
    return _negated_back(value)  # it came from an array or an iterator, or was computed


def _negated_back(value: Any) -> Any:
    kind = type(value)
    if kind in (list, tuple, frozenset):
        return kind(map(_negated_back, value))
    if kind is dict:
        return {key: _negated_back(x) for key, x in value.items()}
    is_integer_array = kind is np.ndarray and value.dtype.kind == "i"
    was_negated = kind in (int, mpq, Infinity, *View._of_kind) or is_integer_array
    return view_of(value) if was_negated else value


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

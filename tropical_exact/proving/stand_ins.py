"""`StandIn`: what a claim is given in place of a value, so that each call on it is seen."""

import inspect
import operator
import sys
from collections.abc import Callable, Iterator
from itertools import takewhile
from traceback import walk_stack
from typing import TYPE_CHECKING, Any, NoReturn, TypeGuard

from gmpy2 import mpq

from ..algebra.matrix import Matrix, Vector
from ..algebra.numpy_calls import MinPlusOperand
from ..geometry.congruence import Congruence
from ..geometry.semimodule import Semimodule

if TYPE_CHECKING:
    from .runs import Run

#: Attributes that are the same for every instance.
_SIZES = {"shape", "nrows", "ncols", "ambient_dim"}
#: Operators that ask for the type of an operand only to see that it is not theirs.
_OTHER_NUMBERS = {
    *(("fractions", name) for name in ("forward", "reverse", "_richcmp", "__eq__")),
    ("tropical_exact.kernels.infinity", "_side"),
    ("tropical_exact.minplus.view", "_class_of"),
}


class StandIn:
    """The `actual` value on this run's instance, and the `code` that gives it on any instance.

    Each type has a class of its own, with the special methods of that type and no others. Python
    goes by those in `isinstance(x, Iterable)`, and when it chooses how to do an operation.
    """

    __slots__ = ("_actual", "_code", "_run")
    __array_ufunc__ = None

    def __init__(self, run: "Run", actual: Any, code: Any) -> None:
        self._run, self._actual, self._code = run, actual, code

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__array"):  # or else NumPy would put the stand-in into an array
            self._run.refuse("a call of NumPy")
        if name.startswith("__") and not hasattr(self._actual, name):
            raise AttributeError(name)
        return self._run.refuse(_library_call() if name[0] == "_" else f".{name}")


class _Scalar(StandIn):
    """It is always finite: ε and ⊤ are given as themselves, so that `is` works."""

    __slots__ = ()

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """What `isinstance` goes by. The type of a scalar depends on its value."""
        frame = sys._getframe(1)
        while frame.f_globals.get("__name__") == "abc" and frame.f_back:
            frame = frame.f_back
        if (frame.f_globals.get("__name__"), frame.f_code.co_name) not in _OTHER_NUMBERS:
            self._run.refuse(f"{_library_call()}, which asks for the type of a scalar")
        return StandIn

    def __bool__(self) -> bool:
        return bool(operator.ne(self, 0))


class _Value(StandIn):
    __slots__ = ()

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return type(self._actual)

    def __getattr__(self, name: str) -> Any:
        member = inspect.getattr_static(type(self._actual), name, None)
        if member is not None and name in _SIZES:
            return getattr(self._actual, name)
        if member is not None and name == "T":
            return self._run.call("T", operator.attrgetter("T"), (self,), {})
        if inspect.isfunction(member) and self._run.knows(name):
            return lambda *rest, **options: self._run.call(name, member, (self, *rest), options)
        return super().__getattr__(name)


class _Table(_Value):
    __slots__ = ()

    def __len__(self) -> int:
        return len(self._actual)

    def __iter__(self) -> Iterator[Any]:
        return (
            self._run.call("getitem", operator.getitem, (self, i), {}) for i in range(len(self))
        )


def stand_in(run: "Run", actual: Any, code: Any) -> StandIn:
    return next(c for kind, c in _CLASSES.items() if isinstance(actual, kind))(run, actual, code)


def is_stand_in(value: object) -> TypeGuard[StandIn]:
    """`isinstance` would ask the value for its class, which a scalar refuses."""
    return issubclass(type(value), StandIn)


def _library_call() -> str:
    """Name the function that the claim has called, from the frames above the stand-in's."""
    frames = [frame for frame, _ in walk_stack(sys._getframe(2))]
    ours = list(
        takewhile(lambda f: f.f_globals.get("__name__", "").startswith("tropical_exact"), frames)
    )
    named = [f for f in ours if f.f_code.co_name not in ("call", "run", "handle", "_call")]
    return f"{named[-1].f_code.co_qualname.removesuffix('.__init__')}()" if named else "a call"


def _operation(name: str, function: Callable[..., Any], is_reflected: bool) -> Callable[..., Any]:
    def method(self: StandIn, *others: Any) -> Any:
        if name == "mul" and issubclass(type(others[0]), MinPlusOperand):
            return NotImplemented  # it scales its dual
        return self._run.call(
            name, function, (*others, self) if is_reflected else (self, *others), {}
        )

    return method


def _refusal(name: str) -> Callable[..., NoReturn]:
    def method(self: StandIn, *others: Any, **options: Any) -> NoReturn:
        self._run.refuse(f"{name}()")

    return method


_BINARY = "add sub mul matmul truediv and pow or xor floordiv mod lshift rshift"
_OTHERS = "neg pos abs invert le lt ge gt eq ne contains getitem"
_REFUSED = """repr str format hash int index float complex round trunc floor ceil divmod rdivmod
    reduce reduce_ex array array_function dir sizeof"""


def _class_like(base: type[StandIn], *real: type) -> type[StandIn]:
    """Return a subclass with each special method that one of some real types has."""
    methods: dict[str, Callable[..., Any]] = {name: _refusal(name) for name in _REFUSED.split()}
    for name in f"{_BINARY} {_OTHERS}".split():
        methods[name] = _operation(name, getattr(operator, f"__{name}__"), False)
    for name in _BINARY.split():
        methods[f"r{name}"] = _operation(name, getattr(operator, f"__{name}__"), True)
    offered = {name for kind in real for name in dir(kind)}
    members = {
        f"__{name}__": method for name, method in methods.items() if f"__{name}__" in offered
    }
    return type(f"{real[0].__name__}StandIn", (base,), {"__slots__": (), **members})


_CLASSES: dict[type, type[StandIn]] = {
    **{kind: _class_like(_Table, kind) for kind in (Matrix, Vector)},
    **{kind: _class_like(_Value, kind) for kind in (Semimodule, Congruence)},
    object: _class_like(_Scalar, int, mpq),
}

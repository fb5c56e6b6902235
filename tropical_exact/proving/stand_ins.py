"""`StandIn`: what a claim is given in place of a value, so that each call on it is seen."""

import operator
import sys
from collections.abc import Callable, Iterator
from itertools import takewhile
from traceback import walk_stack
from typing import TYPE_CHECKING, Any, NoReturn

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

    A scalar stand-in is always finite: ε and ⊤ are given as themselves, so that `is` works.
    """

    __slots__ = ("_actual", "_code", "_run")
    __array_ufunc__ = None

    def __init__(self, run: "Run", actual: Any, code: Any) -> None:
        self._run, self._actual, self._code = run, actual, code

    @property
    def _is_scalar(self) -> bool:
        return not isinstance(self._actual, Matrix | Vector | Semimodule | Congruence)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """What `isinstance` goes by. The type of a scalar depends on its value."""
        if not self._is_scalar:
            return type(self._actual)
        frame = sys._getframe(1)
        while frame.f_globals.get("__name__") == "abc" and frame.f_back:
            frame = frame.f_back
        if (frame.f_globals.get("__name__"), frame.f_code.co_name) not in _OTHER_NUMBERS:
            self._run.refuse(f"{_library_call()}, which asks for the type of a scalar")
        return StandIn

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        if name in _SIZES and not self._is_scalar:
            return getattr(self._actual, name)
        if name == "T":
            return self._run.call("T", operator.attrgetter("T"), (self,), {})
        method = getattr(type(self._actual), name, None)
        if self._run.knows(name) and callable(method):
            return lambda *rest, **options: self._run.call(name, method, (self, *rest), options)
        return self._run.refuse(_library_call() if name[0] == "_" else f".{name}")

    def __len__(self) -> int:
        return len(self._actual)

    def __iter__(self) -> Iterator[Any]:
        return (
            self._run.call("getitem", operator.getitem, (self, i), {}) for i in range(len(self))
        )

    def __bool__(self) -> bool:
        return bool(operator.ne(self, 0)) if self._is_scalar else bool(self._actual)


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
for _name in f"{_BINARY} neg pos abs invert le lt ge gt eq ne contains getitem".split():
    _function = getattr(operator, f"__{_name}__")
    setattr(StandIn, f"__{_name}__", _operation(_name, _function, False))
    if _name in _BINARY.split():
        setattr(StandIn, f"__r{_name}__", _operation(_name, _function, True))
_REFUSED = """repr str format hash int index float complex round trunc floor ceil divmod rdivmod
    reduce_ex array array_function dir sizeof"""
for _name in _REFUSED.split():
    setattr(StandIn, f"__{_name}__", _refusal(_name))

"""The one way in which a call is handed over to `prove`, whose values stand for many at once."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

#: While a claim is being proved: called with a function, its arguments and its options.
HANDLER: ContextVar[Callable[..., Any] | None] = ContextVar("handler", default=None)


def provable(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Mark a function that `proving/encodings.py` knows, by its name."""
    handler = HANDLER.get

    @wraps(function)
    def call(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        if (handle := handler()) is None:
            return function(*arguments, **options)
        return handle(function, arguments, options)  # type: ignore[no-any-return]

    return call

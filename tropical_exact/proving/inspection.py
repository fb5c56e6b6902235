"""Watching a claim's own code for the few things that no stand-in can notice.

A claim could tell a stand-in from a real value with `type`, `id` or `hasattr`. It could also catch
an error that Python raises only because it was given a stand-in.
"""

import builtins
import dis
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any

from hypothesis.errors import UnsatisfiedAssumption

from ..errors import PositiveCircuitError

_TRUSTED = {"_pytest", "abc", "contextlib", "fractions", "hypothesis", "tropical_exact"}
_TRUSTED |= {"_weakrefset", "weakref", "z3"}  # their finalizers can run at any time
#: A stand-in causes none of these, unless the value that it stands for does.
_ORDINARY = AssertionError, PositiveCircuitError, StopIteration, UnsatisfiedAssumption


@contextmanager
def inspected(note: Callable[[str], None], ran: set[CodeType]) -> Iterator[None]:
    """Trace the code in a block, and call `note` with a description of each of those things.

    The functions that were traced are added to `ran`.
    """

    def on_call(frame: FrameType, event: str, _: object) -> Any:
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        is_for_the_claim = frame.f_back is not None and frame.f_back.f_trace is on_event
        if package in _TRUSTED or (package in sys.stdlib_module_names and not is_for_the_claim):
            return None
        ran.add(frame.f_code)
        names = frame.f_code.co_names
        values = [*map(frame.f_globals.get, names), *frame.f_locals.values()]
        reachable = _globals(frame.f_code)
        if "builtins" in names or any(value is builtins for value in values):
            reachable = set(names)
        for builtin in type, id, hasattr:
            if builtin.__name__ in reachable or any(value is builtin for value in values):
                note(f"{builtin.__name__}(), in {frame.f_code.co_name}")
        frame.f_trace_lines = False
        return on_event

    def on_event(frame: FrameType, event: str, details: Any) -> Any:
        is_error = event == "exception" and issubclass(details[0], Exception)
        if is_error and not issubclass(details[0], _ORDINARY):
            note(f"a {details[0].__name__} on line {frame.f_lineno}, in {frame.f_code.co_name}")
        return on_event

    with traced_by(on_call):
        yield


def can_raise(code: CodeType) -> bool:
    """Tell whether a function holds an `assert` or a `raise`."""
    return any(op.opname == "RAISE_VARARGS" for op in dis.get_instructions(code))


@lru_cache
def _globals(code: CodeType) -> set[str]:
    loads = "LOAD_GLOBAL", "LOAD_NAME", "IMPORT_FROM"
    return {op.argval for op in dis.get_instructions(code) if op.opname in loads}


@contextmanager
def traced_by(function: Any) -> Iterator[None]:
    before = sys.gettrace()
    sys.settrace(function)
    try:
        yield
    finally:
        sys.settrace(before)

"""`Tracer`: following a claim's own code as it runs."""

import dis
import inspect
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import CodeType, FrameType
from typing import Any

from ..kernels.watch import LIMITS, check_time

#: These are never the claim's own code. The finalizers of the last three can run at any time.
_TRUSTED = {"_pytest", "abc", "contextlib", "fractions", "hypothesis", "tropical_exact"}
_TRUSTED |= {"_weakrefset", "weakref", "z3"}
#: These work for the library, unless the claim has called them itself.
_SHARED = {*sys.stdlib_module_names, "mpmath", "networkx", "numpy", "sympy", "tqdm"}
_NOT_THE_USERS = _TRUSTED | _SHARED


class Tracer:
    """Stops the claim's own loops at the timeout. A subclass can watch them too.

    `frames` holds the claim's functions that are running, the outermost first.
    """

    def __init__(self) -> None:
        self.frames: list[FrameType] = []
        self._deadline = LIMITS.get().deadline

    def __enter__(self) -> None:
        self._before = sys.gettrace()
        sys.settrace(self._on_call)

    def __exit__(self, *details: object) -> None:
        sys.settrace(self._before)

    def see(self, frame: FrameType, event: str, details: Any) -> None:
        """Take an event of `sys.settrace` in the claim's own code."""

    def see_call(self, frame: FrameType) -> Any:
        """Take the start of any other function that the claim calls; return its trace function."""

    def _on_call(self, frame: FrameType, event: str, details: Any) -> Any:
        package = package_of(frame)
        is_direct = self.frames and frame.f_back is self.frames[-1]
        if package in _TRUSTED or (package in _SHARED and not is_direct):
            return self.see_call(frame) if is_direct else None
        self.frames.append(frame)
        frame.f_trace = self._on_event
        return self._on_event(frame, event, details)

    def _on_event(self, frame: FrameType, event: str, details: Any) -> Any:
        if self._deadline is not None and time.monotonic() >= self._deadline:
            check_time()
        self.see(frame, event, details)
        if event == "return" and frame in self.frames:
            self.frames.remove(frame)
        return self._on_event


def may_loop(claim: Callable[..., object]) -> bool:
    """Tell whether a claim needs a `Tracer` to stop in time. Tracing slows the library's code too.

    A function does not if it has no loop, and refers to nothing of the user's that could have one.
    """
    if not inspect.isfunction(claim) or claim.__closure__:
        return True
    if any(map(inspect.iscode, claim.__code__.co_consts)):
        return True
    if any("BACKWARD" in step.opname for step in dis.get_instructions(claim)):
        return True
    used = [x for name, x in claim.__globals__.items() if name in claim.__code__.co_names]
    for value in *used, *(claim.__defaults__ or ()):
        home = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", "")
        if type(value) is not int and str(home).partition(".")[0] not in _TRUSTED:
            return True
    return False


@contextmanager
def untraced() -> Iterator[None]:
    before = sys.gettrace()
    sys.settrace(None)
    try:
        yield
    finally:
        sys.settrace(before)


def package_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def is_by_the_user(frame: FrameType) -> bool:
    """Tell whether a function is the user's, and not Python's, NumPy's or the library's."""
    return package_of(frame) not in _NOT_THE_USERS


def place(code: CodeType, line: int | None) -> str:
    return f"on line {line}, in {code.co_name}"

"""Telling whether a claim computed with floats, whose rounding can make a true claim fail.

Python makes a float without asking anyone, as in `7 / 3`. So the claim is run once more, step by
step, and each constant, variable, result of a call and quotient is looked at.
"""

import dis
import inspect
import linecache
import math
import operator
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from types import CodeType, FrameType
from typing import Any, cast

import numpy as np
from gmpy2 import mpfr
from hypothesis.errors import UnsatisfiedAssumption

from .claims import judge
from .tracing import Tracer, is_by_the_user, package_of, place

#: A remark on floats starts with one of these.
COMPUTED, PERHAPS = "The claim computed with floats", "The claim may have computed with floats"
ADVICE = (
    "Floats are rounded, so a true claim can fail by them. Write x / Fraction(3) for x / 3, and\n"
    "Fraction(1, 3) for 1/3."
)
UNCHECKED = f"It could not be checked whether the claim computed with floats.\n{ADVICE}"
#: Python 3.12 can crash if it traces single steps while another thread traces too. So there, all of
#: a line is taken to run, and a float is suspected more often.
BY_STEP = sys.version_info[:2] != (3, 12)
#: Looking at each step is slow. So a line that does not divide is looked at only this many times.
MOST_VISITS = 50

#: Compiled functions, whose results cannot be seen, that give a float.
_WHOLE = "ceil comb factorial floor gcd isfinite isinf isnan isqrt lcm perm prod sumprod trunc"
_MAKERS = [float, np.float32, np.float64, np.divide, np.exp, np.log, np.log2, np.log10, np.sqrt]
_MAKERS += [
    f for name, f in vars(math).items() if inspect.isbuiltin(f) and name not in _WHOLE.split()
]


def remark_on_floats(claim: Callable[..., object], arguments: tuple[Any, ...]) -> str:
    """Say where the claim computes with floats on an instance, and what to write; or return ""."""
    finder, failure = _Finder(), None
    with suppress(UnsatisfiedAssumption, _Found):
        failure = judge(claim, arguments, finder)
    if finder.found:
        return f"{COMPUTED} {finder.found}.\n{ADVICE}"
    if finder.suspected:
        return f"{PERHAPS} {finder.suspected}.\n{ADVICE}"
    return UNCHECKED if failure and failure.error else ""


def has_floats(detail: str) -> bool:
    """Tell whether the detail of a report holds such a remark."""
    return COMPUTED in detail or PERHAPS in detail


class _Found(BaseException):
    """Ends the run at the first float."""


class _Finder(Tracer):
    """`found` is the place of the first float, and `suspected` that of a quotient left unseen."""

    def __init__(self) -> None:
        super().__init__()
        self.found = self.suspected = ""
        self._unseen = ""  # the place of the quotient that is being computed
        self._loaded: Any = None
        self._visits: Counter[tuple[CodeType, int]] = Counter()

    def see(self, frame: FrameType, event: str, details: Any) -> None:
        self.suspected, self._unseen = self.suspected or self._unseen, ""
        if event == "return":
            self._on_result(frame, event, details)
            if not BY_STEP and is_by_the_user(frame):  # a generator now has its variables
                self._line(frame)
        elif event == "opcode":
            if step := _steps(frame.f_code).get(frame.f_lasti):
                self._step(frame, *step)
        elif event == "line" and is_by_the_user(frame):
            self._line(frame)

    def _line(self, frame: FrameType) -> None:
        self._visits[where := (frame.f_code, frame.f_lineno)] += 1
        is_watched = self._visits[where] <= MOST_VISITS or _divides(*where)
        if frame.f_trace_opcodes != (is_watched and BY_STEP):
            frame.f_trace_opcodes = is_watched and BY_STEP
        if is_watched and not BY_STEP:
            for step in _steps_on(*where):
                self._step(frame, *step)

    def see_call(self, frame: FrameType) -> Any:
        if BY_STEP and package_of(frame) in ("fractions", "tropical_exact"):
            self._unseen = ""  # an operand is a Fraction, or ε
        frame.f_trace_lines = False
        return self._on_result

    def _on_result(self, frame: FrameType, event: str, value: Any) -> None:
        if event == "return" and _holds_floats(value):
            self._find(frame.f_back)

    def _find(self, frame: FrameType | None) -> None:
        if frame in self.frames and is_by_the_user(frame):
            self.found = self.found or place(frame.f_code, frame.f_lineno)
            raise _Found

    def _step(self, frame: FrameType, step: dis.Instruction, is_idle: bool) -> None:
        if step.opname == "BINARY_OP":
            values = self._quotient(frame, step)
        elif step.opcode in dis.hasconst:
            values = [step.argval]
        elif step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            values = [_attribute(self._loaded, step.argval)]
        else:
            names = step.argval if isinstance(step.argval, tuple) else [step.argval]
            scopes = frame.f_locals, frame.f_globals, frame.f_builtins
            values = [next((s[name] for s in scopes if name in s), None) for name in names]
        for self._loaded in values:
            is_maker = any(self._loaded is maker for maker in _MAKERS) and not is_idle
            if is_maker or _holds_floats(self._loaded):
                self._find(frame)
            if _divides_unseen(self._loaded):
                self.suspected = self.suspected or _if_of_integers(frame)

    def _quotient(self, frame: FrameType, step: dis.Instruction) -> list[Any]:
        """Python does not show the operands, so compute the expression from its source."""
        try:
            text = _source(frame.f_code, step)
            return [eval(f"({text})", {**frame.f_globals, **frame.f_locals})]
        except Exception as error:
            is_early = isinstance(error, NameError) and error.name in frame.f_code.co_varnames
            if "/" in step.argrepr and (BY_STEP or not is_early):
                self._unseen = _if_of_integers(frame)
            return []


def _if_of_integers(frame: FrameType) -> str:
    return f"{place(frame.f_code, frame.f_lineno)}, if it divided two integers"


def _attribute(owner: object, name: str) -> Any:
    """Return an attribute that is stored. One that is computed is seen as the result of a call."""
    found = inspect.getattr_static(owner, name, None)
    return getattr(owner, name, None) if inspect.ismemberdescriptor(found) else found


def _divides_unseen(function: Any) -> bool:
    """Tell whether this is `truediv`, or a function that divides and is answered from a cache."""
    if type(function) is type(_steps) and (code := getattr(function.__wrapped__, "__code__", None)):
        return any(
            "/" in step.argrepr for step, _ in _steps(code).values() if step.opname == "BINARY_OP"
        )
    return function is operator.truediv


@lru_cache
def _steps(code: CodeType) -> dict[int, tuple[dis.Instruction, bool]]:
    """Return the steps that load a value, divide or take a power; and whether each is *idle*.

    An idle `float` makes nothing finite: it is in `float("inf")`, `isinstance` or an annotation.
    """
    steps, chosen = list(dis.get_instructions(code)), {}
    of_types = {
        _line_of(s) for s in steps if s.argval == "isinstance" or "annotations" in s.argrepr
    }
    for k, step in enumerate(steps):
        is_quotient = step.opname == "BINARY_OP" and step.argrepr.rstrip("=") in ("/", "**")
        if is_quotient or "LOAD" in step.opname:
            following = (s.argval for s in steps[k + 1 : k + 3] if isinstance(s.argval, str))
            is_infinite = any("inf" in text.lower() for text in following)
            chosen[step.offset] = step, is_infinite or _line_of(step) in of_types
    return chosen


def _line_of(step: dis.Instruction) -> int | None:
    return step.positions.lineno if step.positions else None


def _steps_on(code: CodeType, line: int) -> list[tuple[dis.Instruction, bool]]:
    return [x for x in _steps(code).values() if _line_of(x[0]) == line]


@lru_cache
def _divides(code: CodeType, line: int) -> bool:
    return any(step.argrepr in ("/", "/=") for step, _ in _steps_on(code, line))


def _source(code: CodeType, step: dis.Instruction) -> str:
    """Return the text of a quotient or a power, which for `x /= 3` is `x / 3`."""
    first, last, start, end = cast(tuple[int, ...], step.positions)
    lines = [line.encode() for line in linecache.getlines(code.co_filename)[first - 1 : last]]
    lines[-1] = lines[-1][:end]
    before, operator, after = b"".join(lines)[start:].decode().partition(step.argrepr)
    if not operator:
        raise LookupError("The file has changed.")
    return f"{before} / ({after})" if operator == "/=" else f"{before}{operator.rstrip('=')}{after}"


def _holds_floats(value: Any, depth: int = 2) -> bool:
    """The infinities do not count, as they stand for ε and ⊤ exactly."""
    if isinstance(value, float | np.floating | mpfr):
        return math.isfinite(value)
    if isinstance(value, np.ndarray):
        return any(_holds_floats(x, 0) for x in islice(value.flat, 1000))
    if depth and isinstance(value, list | tuple | set | frozenset | dict):
        items = value.values() if isinstance(value, dict) else value
        return any(_holds_floats(x, depth - 1) for x in islice(items, 32))
    return False

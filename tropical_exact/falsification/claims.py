"""Calling a claim, and saying what came of it."""

import copy
import inspect
import reprlib
import traceback
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from hypothesis.errors import InvalidArgument, UnsatisfiedAssumption
from hypothesis.strategies import SearchStrategy

from ..algebra.checks import require_type
from ..algebra.display import counted
from ..errors import ArgumentError, ArgumentTypeError
from ..strategies.domains import domain_of
from .isolation import isolated

MIXED_RETURNS = (
    "The claim returns a bool on some instances and None on others, where it would count as "
    "holding.\nReturn a bool on every path; or assert, and leave early with a bare `return`."
)

_MUTABLE = list, dict, set, np.ndarray
_UNTRACED = nullcontext()


@dataclass(frozen=True)
class Failure:
    """An instance on which a claim did not hold, or a fault of the search.

    `error` is empty for a refutation. Otherwise it names the type of the exception, or the fault.
    """

    arguments: tuple[Any, ...] | None
    detail: str
    error: str = ""

    @staticmethod
    def of(error: BaseException, arguments: tuple[Any, ...] | None = None) -> "Failure":
        """Describe an exception. If the claim raised it, the traceback starts at the claim."""
        frames = error.__traceback__
        start = frames.tb_next if frames and arguments is not None else None
        text = "".join(traceback.format_exception(type(error), error, start))
        return Failure(arguments, text.rstrip(), type(error).__qualname__)

    def with_remark(self, remark: str) -> "Failure":
        return replace(self, detail=f"{self.detail}\n{remark}".strip())


def judge(
    claim: Callable[..., object],
    arguments: tuple[Any, ...],
    tracer: AbstractContextManager[None] = _UNTRACED,
    passes: set[bool | None] | None = None,
) -> Failure | None:
    """Return None if the claim holds. `UnsatisfiedAssumption` passes through.

    What a claim that holds has returned, True or None, is added to `passes`.
    """
    # The claim may change a list that it is given, and the report must show it as it was.
    given = [copy.deepcopy(x) if type(x) in _MUTABLE else x for x in arguments]
    try:
        with tracer:
            verdict = claim(*given)
    except UnsatisfiedAssumption:
        raise
    except AssertionError as error:
        return Failure(arguments, traceback.format_exception_only(error)[0].rstrip())
    except Exception as error:
        return Failure.of(error, arguments)
    if verdict is not None and not isinstance(verdict, bool | np.bool_):
        shown = reprlib.repr(verdict)
        detail = f"A claim must return a bool or assert, but this one returned {shown}."
        return Failure(arguments, detail, "Verdict")
    if verdict is not None and not verdict:
        return Failure(arguments, "")
    if passes is not None:
        passes.add(None if verdict is None else True)
    return None


def argument_names(claim: object, strategies: tuple[Any, ...], caller: str) -> tuple[str, ...]:
    """Return a name for each argument, after checking that the strategies fit the claim."""
    if not callable(claim):
        found = "a strategy" if isinstance(claim, SearchStrategy) else repr(claim)
        raise ArgumentTypeError(
            f"The claim must be a function, but it is {found}. The claim comes first."
        )
    if not strategies:
        raise ArgumentError(
            f"{caller} needs a strategy for each argument of the claim; it got none."
        )
    for k, strategy in enumerate(strategies):
        hint = "Call one of te.strategies, as in semimodules(3); options go by name, as examples=9."
        require_type(strategy, SearchStrategy, f"Strategy {k}", hint)
        if domain_of(strategy):
            continue
        try:
            with isolated():
                strategy.validate()
        except InvalidArgument as error:
            raise ArgumentError(f"Strategy {k} is not valid: {error}") from None
        if repr(strategy) == "data()":
            raise ArgumentError(
                f"Strategy {k} is data(), whose draws a report cannot show. Make dependent "
                "arguments with composite or flatmap."
            )
    names = [f"argument_{k}" for k in range(len(strategies))]
    try:
        signature = inspect.signature(claim)
    except ValueError:  # some built-in functions have none
        return tuple(names)
    try:
        bound = signature.bind(*range(len(strategies))).arguments
    except TypeError as error:
        given = counted(len(strategies), "strategy", "strategies")
        raise ArgumentTypeError(f"The claim takes {signature}, but got {given}: {error}.") from None
    for name, position in bound.items():
        if isinstance(position, int):  # *rest gets a tuple
            names[position] = name
    return tuple(names)

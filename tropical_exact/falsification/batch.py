"""One batch of a campaign: a seeded run of Hypothesis, which depends on nothing but its number."""

import copy
import reprlib
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import hypothesis
import numpy as np
from hypothesis import strategies as st
from hypothesis.errors import Flaky, Unsatisfiable, UnsatisfiedAssumption

from ..algebra.limits import limits
from ..errors import TimeLimitError
from .isolation import isolated

#: Instances in a batch. Changing it changes what every seed gives.
BATCH_SIZE = 100


@dataclass(frozen=True)
class Search:
    """All that a worker needs. `max_rays` and `deadline` (a `time.time`) carry `limits` to it."""

    claim: Callable[..., object]
    strategies: tuple[st.SearchStrategy[Any], ...]
    examples: int
    seed: int
    max_rays: int
    deadline: float | None

    @property
    def batches(self) -> int:
        return -(-self.examples // BATCH_SIZE)

    @property
    def is_late(self) -> bool:
        return self.deadline is not None and time.time() >= self.deadline

    def size(self, number: int) -> int:
        return min(BATCH_SIZE, self.examples - number * BATCH_SIZE)


@dataclass(frozen=True)
class Failure:
    """A refutation if `error` is empty; otherwise `error` names the type of the exception."""

    arguments: tuple[Any, ...] | None
    detail: str
    error: str = ""

    @staticmethod
    def of(error: BaseException, arguments: tuple[Any, ...] | None = None) -> "Failure":
        """Describe an exception; for one that the claim raised, from the claim's frame on."""
        frames = error.__traceback__
        start = frames.tb_next if frames and arguments is not None else None
        text = "".join(traceback.format_exception(type(error), error, start))
        return Failure(arguments, text.rstrip(), type(error).__qualname__)


@dataclass
class Outcome:
    """What a batch has found so far. It is filled in as the batch runs, so Ctrl-C loses nothing."""

    examples: int = 0
    discarded: int = 0
    failure: Failure | None = None

    def cut_short(self) -> None:
        """Note that the timeout has passed. A failure that was found before it stands."""
        if self.failure is None:
            self.failure = Failure.of(TimeLimitError("The search passed its timeout."))
        elif self.failure.error != TimeLimitError.__name__:
            note = "The timeout passed: this instance may not be fully shrunk."
            self.failure = replace(self.failure, detail=f"{self.failure.detail}\n{note}")


class _Found(Exception):
    """Tells Hypothesis that an instance is to be shrunk."""


class _TimeIsUp(BaseException):
    """Passes through Hypothesis, which would go on shrinking after an `Exception`."""


def run_batch(
    search: Search, number: int, outcome: Outcome, tick: Callable[[], object] = lambda: None
) -> None:
    """Test instances until one fails, and shrink that one. `tick` is called for each instance."""

    def attempt(arguments: tuple[Any, ...]) -> None:
        first = outcome.failure
        if search.is_late:
            raise _TimeIsUp
        try:
            failure = _judge(search.claim, arguments)
        except UnsatisfiedAssumption:
            outcome.discarded += first is None
            raise
        if first is None:
            outcome.examples += 1
            tick()
        # Shrinking must not slip from a refutation to a crash, nor from one crash to another.
        if failure and (first is None or failure.error == first.error):
            outcome.failure = failure
            raise _Found

    test = hypothesis.given(st.tuples(*search.strategies))(attempt)
    test = hypothesis.seed(f"{search.seed}/{number}")(_settings(search.size(number))(test))
    timeout = None if search.deadline is None else max(0, search.deadline - time.time())
    try:
        with isolated(), limits(max_rays=search.max_rays, timeout=timeout):
            test()
    except (_Found, Unsatisfiable):
        pass
    except _TimeIsUp:
        outcome.cut_short()
    except Flaky:
        first = outcome.failure
        detail = "The same draws gave different results: the claim or a strategy is not repeatable."
        if first and first.detail:
            detail += f" It failed once with:\n{first.detail}"
        outcome.failure = Failure(first.arguments if first else None, detail, "Flaky")
    except Exception as error:
        failure = Failure.of(error)
        outcome.failure = Failure(None, f"Drawing an instance failed:\n{failure.detail}", "Draw")


def _judge(claim: Callable[..., object], arguments: tuple[Any, ...]) -> Failure | None:
    # The claim may change a list that it is given, and the report must show it as it was.
    given = [copy.deepcopy(x) if type(x) in (list, dict, set, np.ndarray) else x for x in arguments]
    try:
        verdict = claim(*given)
    except UnsatisfiedAssumption:
        raise
    except AssertionError as error:
        return Failure(arguments, traceback.format_exception_only(error)[0].rstrip())
    except Exception as error:
        return Failure.of(error, arguments)
    if verdict is None or isinstance(verdict, bool | np.bool_):
        return None if verdict is None or verdict else Failure(arguments, "")
    detail = f"A claim must return a bool or assert, but this one returned {reprlib.repr(verdict)}."
    return Failure(arguments, detail, "Verdict")


def _settings(examples: int) -> hypothesis.settings:
    """Return settings that owe nothing to the profile in force, which workers do not share."""
    phase = hypothesis.Phase
    return hypothesis.settings(
        max_examples=examples,
        backend="hypothesis",
        database=None,
        deadline=None,
        derandomize=False,
        phases=[phase.generate, phase.target, phase.shrink],
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )

"""`falsify`: search for a counterexample, in batches that do not depend on who runs them."""

import inspect
import random
import sys
import time
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

from hypothesis.errors import InvalidArgument
from hypothesis.strategies import SearchStrategy
from tqdm import tqdm

from ..algebra.checks import natural, require_type
from ..algebra.display import counted
from ..errors import ArgumentError, ArgumentTypeError
from ..kernels.watch import LIMITS, QUIET_SECONDS
from .batch import Outcome, Search, run_batch
from .isolation import isolated
from .report import FalsificationReport, Status
from .workers import distribute, local_pool


def falsify(
    claim: Callable[..., object],
    *strategies: SearchStrategy[Any],
    examples: int = 1000,
    seed: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> FalsificationReport:
    """Try a claim on random instances, and shrink the first counterexample.

    Ctrl-C ends the search and returns the report so far.

    Parameters
    ----------
    claim
        A function that returns a bool, or asserts. It may turn an instance down with
        `hypothesis.assume`. Any other exception gives the status "error".
    strategies
        One Hypothesis strategy for each argument of the claim, such as those of `te.strategies`.
    examples
        How many instances to test.
    seed
        The same seed gives the same report, whoever runs the search. By default one is drawn.
    workers
        How many local processes share the work. By default it is done in this one.
    executor
        In place of `workers`, any `concurrent.futures.Executor`. It is left running.
    progress
        Whether to show a progress bar. By default a search that has run for two seconds does, on
        a terminal and in a notebook.

    >>> cones = strategies.semimodules(2)
    >>> print(falsify(lambda X, Y: X <= Y or Y <= X, cones, cones, seed=0))
    Refuted after ... instances (0 discarded, seed 0).
    from tropical_exact import *
    X = span([[...]])
    Y = span([[...]])
    >>> print(falsify(lambda X, Y: X & Y <= X + Y, cones, cones, examples=50, seed=0))
    No counterexample in 50 instances (0 discarded, seed 0).
    """
    names = _argument_names(claim, strategies)
    examples = natural(examples, "examples", least=1)
    seed = random.SystemRandom().randrange(2**32) if seed is None else natural(seed, "seed")
    if executor is not None:
        require_type(executor, Executor, "executor", "For Dask, give client.get_executor().")
        if workers is not None:
            raise ArgumentError("Give workers or executor, not both: an executor has its own.")
    workers = 1 if workers is None else natural(workers, "workers", least=1)
    limits = LIMITS.get()
    deadline = limits.deadline and limits.deadline - time.monotonic() + time.time()
    search = Search(claim, strategies, examples, seed, limits.max_rays, deadline)

    outcomes: dict[int, Outcome] = {}
    try:
        with _progress_bar(examples, limits.progress if progress is None else progress) as bar:
            if executor is not None:
                distribute(search, executor, outcomes, bar.update)
            elif workers > 1:
                with local_pool(min(workers, search.batches)) as pool:
                    distribute(search, pool, outcomes, bar.update)
            else:
                _run_here(search, outcomes, bar.update)
    except KeyboardInterrupt:
        return _report(search, names, outcomes, interrupted=True)
    return _report(search, names, outcomes, interrupted=False)


def _run_here(search: Search, outcomes: dict[int, Outcome], tick: Callable[[], object]) -> None:
    for number in range(search.batches):
        outcomes[number] = Outcome()
        run_batch(search, number, outcomes[number], tick)
        if outcomes[number].failure:
            return


def _report(
    search: Search, names: tuple[str, ...], outcomes: dict[int, Outcome], interrupted: bool
) -> FalsificationReport:
    """Add up the batches in order, up to the first failure, as one process would have run them."""
    examples = discarded = 0
    for _, outcome in sorted(outcomes.items()):
        examples += outcome.examples
        discarded += outcome.discarded
        if failure := outcome.failure:
            status: Status = "error" if failure.error else "refuted"
            arguments, detail = failure.arguments, failure.detail
            if interrupted:
                detail += "\nInterrupted: this instance may not be fully shrunk, nor the first."
            break
    else:
        status = "interrupted" if interrupted else "unrefuted" if examples else "vacuous"
        arguments, detail = None, ""
    return FalsificationReport(
        status, examples, discarded, search.examples, search.seed, names, arguments, detail.strip()
    )


def _progress_bar(total: int, wanted: bool | None) -> "tqdm[Any]":
    if wanted is None and "ipykernel" not in sys.modules:
        disable = None  # tqdm then asks whether it writes to a terminal
    else:
        disable = not (wanted is None or wanted)
    delay = 0 if wanted else QUIET_SECONDS
    return tqdm(
        desc="Falsifying", total=total, unit=" instances", leave=False, disable=disable, delay=delay
    )


def _argument_names(claim: object, strategies: tuple[Any, ...]) -> tuple[str, ...]:
    """Return a name for each argument, after checking that the strategies fit the claim."""
    if not callable(claim):
        raise ArgumentTypeError(f"The claim must be a function, but it is {claim!r}.")
    if not strategies:
        raise ArgumentError("falsify needs a strategy for each argument of the claim; it got none.")
    for k, strategy in enumerate(strategies):
        hint = "Call one of te.strategies, as in semimodules(3); options go by name, as examples=9."
        require_type(strategy, SearchStrategy, f"Strategy {k}", hint)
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

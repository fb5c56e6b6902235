"""`falsify`: search for a counterexample, in batches that do not depend on who runs them."""

import random
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

import numpy as np
from hypothesis.strategies import SearchStrategy
from tqdm import tqdm

from ..algebra.checks import natural, require_type
from ..errors import ArgumentError
from ..kernels.watch import LIMITS, QUIET_SECONDS
from ..strategies.domains import domain_of
from .batch import run_batches
from .claims import MIXED_RETURNS, argument_names
from .floats import UNCHECKED, remark_on_floats
from .interrupts import ctrl_c_kept
from .isolation import within_a_test
from .pool import local_pool
from .report import FalsificationReport, Status
from .search import Outcome, Search
from .statements import slips
from .workers import distribute


def falsify(
    claim: Callable[..., object],
    *strategies: SearchStrategy[Any],
    examples: int = 1000,
    seed: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> FalsificationReport:
    """Look for a counterexample to a claim, by trying it on random instances.

    The first counterexample is *shrunk*: made simpler for as long as it still refutes the claim.
    Finding none proves nothing; `prove` can decide a claim at small sizes. Ctrl-C ends the search
    and returns the report so far.

    Parameters
    ----------
    claim : callable
        A function that returns a bool, or asserts; returning None counts as holding. It may
        discard an instance with `hypothesis.assume`. Any other exception gives the status "error".
    *strategies : strategy
        One Hypothesis strategy for each argument of the claim, such as those of `te.strategies`.
    examples : int, default 1000
        How many instances to test.
    seed : int, optional
        The same seed gives the same report, on any number of workers. By default one is drawn.
    workers : int, optional
        How many local processes share the work. By default it is done in this one.
    executor : concurrent.futures.Executor, optional
        Runs the work in place of `workers`, for example on a cluster. It is left running.
    progress : bool, optional
        Whether to show a progress bar. By default a search that has run for two seconds does, on
        a terminal and in a notebook.

    Returns
    -------
    FalsificationReport
        Read its `status` and `counterexample`, or print it. If the claim computed with floats on
        the counterexample, as `x / 3` does, the report says so: rounding may be the only cause.

    Warns
    -----
    UserWarning
        If the claim drops a comparison, or returns True on some instances and None on others.

    Raises
    ------
    ArgumentTypeError
        If the claim is not a function with one argument for each strategy, or another argument
        has the wrong type.
    ArgumentError
        If there is no strategy, or one is invalid or is `data()`; if `examples` or `workers` is
        less than 1, or `seed` is negative; if both `workers` and `executor` are given; or if the
        claim cannot be sent to workers.

    Examples
    --------
    >>> cones = strategies.semimodules(2)
    >>> print(falsify(lambda X, Y: X <= Y or Y <= X, cones, cones, seed=0))
    Refuted after ... instances (0 discarded, seed 0).
    from tropical_exact import *
    X = span([[...]])
    Y = span([[...]])
    # Distinct instances: ...
    >>> print(falsify(lambda X, Y: X & Y <= X + Y, cones, cones, examples=50, seed=0))
    No counterexample in 50 instances (0 discarded, seed 0).
    # Distinct instances: ...
    # This proves nothing. `prove` can decide a claim for every instance of small sizes.
    """
    names = argument_names(claim, strategies, "falsify")
    if (code := getattr(claim, "__code__", None)) and (found := slips(code)):
        warnings.warn(" ".join(found), stacklevel=2)
    examples = natural(examples, "examples", least=1)
    seed = random.SystemRandom().randrange(2**32) if seed is None else natural(seed, "seed")
    if executor is not None:
        require_type(executor, Executor, "executor", "For Dask, give client.get_executor().")
        if workers is not None:
            raise ArgumentError("Give workers or executor, not both: an executor has its own.")
    workers = 1 if workers is None else natural(workers, "workers", least=1)
    limits = LIMITS.get()
    deadline = limits.deadline and limits.deadline - time.monotonic() + time.time()
    domains = tuple(filter(None, map(domain_of, strategies)))
    own = domains if len(domains) == len(strategies) else ()
    search = Search(claim, strategies, own, examples, seed, limits.max_rays, deadline)

    outcomes: dict[int, Outcome] = {}
    interrupted, progress = False, limits.progress if progress is None else progress
    try:
        with ctrl_c_kept(), _progress_bar(examples, progress) as bar:
            if executor is not None:
                distribute(search, executor, outcomes, bar.update)
            elif workers > 1:
                with local_pool(min(workers, search.batches)) as pool:
                    distribute(search, pool, outcomes, bar.update)
            else:
                run_batches(search, range(search.batches), outcomes, bar.update)
    except KeyboardInterrupt:
        interrupted = True
    report = _report(search, names, outcomes, interrupted)
    if report.detail == MIXED_RETURNS:
        warnings.warn(MIXED_RETURNS, stacklevel=2)
    return report


def _report(
    search: Search, names: tuple[str, ...], outcomes: dict[int, Outcome], interrupted: bool
) -> FalsificationReport:
    """Add up the batches in order, up to the first failure, as one process would have run them."""
    examples, discarded, digests = 0, 0, bytearray()
    for _, outcome in sorted(outcomes.items()):
        examples += outcome.examples
        discarded += outcome.discarded
        digests += outcome.digests
        if failure := outcome.failure:
            status: Status = "error" if failure.error else "refuted"
            if not failure.error and failure.arguments:
                failure = failure.with_remark(_on_floats(search, failure.arguments))
            arguments, detail = failure.arguments, failure.detail
            if interrupted:
                detail += "\nInterrupted: this instance may not be fully shrunk, nor the first."
            break
    else:
        status = "interrupted" if interrupted else "unrefuted" if examples else "vacuous"
        passes = {value for outcome in outcomes.values() for value in outcome.passes}
        arguments, detail = None, MIXED_RETURNS if passes == {True, None} else ""
    counts = examples, discarded, search.examples, search.seed
    distinct = len(np.unique(np.frombuffer(digests, dtype=np.uint64)))
    return FalsificationReport(status, *counts, names, arguments, detail.strip(), distinct)


def _on_floats(search: Search, arguments: tuple[Any, ...]) -> str:
    """This is done here, since a worker does not know the claim's source."""
    if search.is_late:
        return UNCHECKED
    try:
        return within_a_test(lambda: remark_on_floats(search.claim, arguments))
    except KeyboardInterrupt:  # this run can be slow, and the counterexample must not be lost
        return UNCHECKED


def _progress_bar(total: int, wanted: bool | None) -> "tqdm[Any]":
    if wanted is None and "ipykernel" not in sys.modules:
        disable = None  # tqdm then asks whether it writes to a terminal
    else:
        disable = not (wanted is None or wanted)
    delay = 0 if wanted else QUIET_SECONDS
    return tqdm(
        desc="Falsifying", total=total, unit=" instances", leave=False, disable=disable, delay=delay
    )

"""Running batches. Each depends on nothing but the seed and its number.

Our own strategies are drawn and shrunk here. With any other, Hypothesis does both.
"""

import random
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import hypothesis
from hypothesis import strategies as st
from hypothesis.errors import Flaky, InvalidArgument, Unsatisfiable, UnsatisfiedAssumption

from ..algebra.limits import limits
from ..geometry.semimodule import rays_of
from ..kernels import EPS, Scalar
from ..minplus.view import dual_of
from ..strategies.domains import Domain, built
from ..strategies.drawing import draw
from .claims import Failure, judge
from .isolation import isolated, settings, within_a_test
from .report import source
from .search import Outcome, Search
from .shrinking import shrink

#: A batch ends once the claim has turned down this many instances.
MOST_DISCARDS = 2000

#: A claim that calls `target` raises this on its second instance, unless Hypothesis draws them.
_NEEDS_HYPOTHESIS = InvalidArgument.__name__


class _Found(Exception):
    """Tells Hypothesis that an instance is to be shrunk."""


class _TimeIsUp(BaseException):
    """Passes through Hypothesis, which would go on shrinking after an `Exception`."""


def run_batches(
    search: Search,
    numbers: Iterable[int],
    outcomes: dict[int, Outcome],
    tick: Callable[[], object] = lambda: None,
) -> None:
    """Run batches until one fails. `tick` is called for each instance."""

    def in_turn() -> None:
        for number in numbers:
            outcomes[number] = Outcome()
            try:
                if not (search.domains and _draw_quickly(search, number, outcomes[number], tick)):
                    once, outcomes[number] = outcomes[number].failure, Outcome()
                    _draw_with_hypothesis(search, number, outcomes[number], tick)
                    if once and once.error != _NEEDS_HYPOTHESIS and not outcomes[number].failure:
                        outcomes[number].failure = _not_repeatable(once)
            except _TimeIsUp:
                outcomes[number].cut_short()
            if outcomes[number].failure:
                return

    timeout = None if search.deadline is None else max(0, search.deadline - time.time())
    with limits(max_rays=search.max_rays, timeout=timeout):
        within_a_test(in_turn) if search.domains else in_turn()


def shrunk(
    attempt: Callable[[list[list[Scalar]]], Failure | None],
    domains: Sequence[Domain],
    instances: Sequence[Sequence[Scalar]],
    outcome: Outcome,
    check: Callable[[], object],
) -> None:
    """Replace the outcome's failure with ever simpler ones. `check` may raise to stop that."""

    def still_fails(simpler: list[list[Scalar]]) -> bool:
        check()
        try:
            failure = attempt(simpler)
        except UnsatisfiedAssumption:
            return False
        check()  # the claim may have caught a timeout
        # Shrinking must not slip from a refutation to a crash, nor from one crash to another.
        if is_alike := bool(failure and outcome.failure and failure.error == outcome.failure.error):
            outcome.failure = failure
        return is_alike

    shrink(domains, instances, still_fails)


def _draw_quickly(
    search: Search, number: int, outcome: Outcome, tick: Callable[[], object]
) -> bool:
    """Run a batch without Hypothesis's draws.

    Return False if it must be run with them: the claim calls `target`, or failed on an instance
    but not when that was repeated.
    """

    def check() -> None:
        if search.is_late:
            raise _TimeIsUp

    claim, domains, size = search.claim, search.domains, search.size(number)
    rng = random.Random(f"{search.seed}/{number}")
    random.seed(0)  # for claims that use `random`, as Hypothesis does; it restores the state later
    while outcome.examples < size and outcome.discarded < MOST_DISCARDS:
        check()
        instances = draw(domains, rng)
        arguments = built(domains, instances)
        try:
            failure = outcome.failure = judge(claim, arguments, passes=outcome.passes)
            if failure and (failure.error == _NEEDS_HYPOTHESIS or not judge(claim, arguments)):
                return False
        except UnsatisfiedAssumption:
            if outcome.failure:
                return False
            outcome.discarded += 1
            continue
        outcome.count(_described(list(map(_canonical, domains, instances, arguments))))
        tick()
        if failure:
            shrunk(lambda x: judge(claim, built(domains, x)), domains, instances, outcome, check)
            break
    return True


def _canonical(domain: Domain, entries: list[Scalar], value: Any) -> object:
    if domain.kind == "plant":
        return [x for x in entries if x is not EPS]
    if not domain.is_space:
        return entries
    value = dual_of(value) if domain.min_plus else value
    return rays_of(value if domain.kind == "semimodule" else value.orthogonal()).rows()


def _draw_with_hypothesis(
    search: Search, number: int, outcome: Outcome, tick: Callable[[], object]
) -> None:
    def attempt(arguments: tuple[Any, ...]) -> None:
        first = outcome.failure
        if search.is_late:
            raise _TimeIsUp
        description = "" if first else _described(arguments)
        try:
            failure = judge(search.claim, arguments, passes=outcome.passes)
        except UnsatisfiedAssumption:
            outcome.discarded += first is None
            raise
        if first is None:
            outcome.count(description)
            tick()
        if failure and (first is None or failure.error == first.error):
            outcome.failure = failure
            raise _Found

    test = hypothesis.given(st.tuples(*search.strategies))(attempt)
    test = hypothesis.seed(f"{search.seed}/{number}")(settings(search.size(number))(test))
    try:
        with isolated():
            test()
    except (_Found, Unsatisfiable):
        pass
    except Flaky:
        outcome.failure = _not_repeatable(outcome.failure)
    except Exception as error:
        failure = Failure.of(error)
        outcome.failure = Failure(None, f"Drawing an instance failed:\n{failure.detail}", "Draw")


def _not_repeatable(first: Failure | None) -> Failure:
    detail = "The same draws gave different results: the claim or a strategy is not repeatable."
    if first and first.detail:
        detail += f" It failed once with:\n{first.detail}"
    return Failure(first.arguments if first else None, detail, "Flaky")


def _described(arguments: Sequence[Any]) -> str:
    try:
        return repr(arguments)
    except ValueError:  # an integer has too many digits for Python
        return source(arguments)

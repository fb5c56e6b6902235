"""Keeping a run of Hypothesis apart from its surroundings, where it has no setting for that.

This is the only module that touches its internals. If they are renamed, the patches do nothing,
and the test of a bare script with workers fails.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar
from unittest.mock import patch

import hypothesis
import hypothesis.strategies
from hypothesis import configuration
from hypothesis.control import current_build_context
from hypothesis.internal.conjecture.providers import HypothesisProvider

_Result = TypeVar("_Result")

_ONE_AT_A_TIME = threading.RLock()
_BORROWING = threading.Lock()


class _Patches:
    """In force while any thread is inside this context."""

    def __init__(self) -> None:
        self._lock, self._users, self._undo = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                enter = self._undo.enter_context
                folder = Path(enter(TemporaryDirectory()))
                enter(
                    patch.object(configuration, "__hypothesis_home_directory", folder, create=True)
                )
                enter(
                    patch.object(
                        HypothesisProvider, "_maybe_draw_constant", _no_constant, create=True
                    )
                )
            self._users += 1

    def __exit__(self, *details: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._undo.close()


_PATCHES = _Patches()


@contextmanager
def isolated() -> Iterator[None]:
    """Make draws depend on the seed alone, and keep caches out of the working directory.

    Hypothesis mixes in the literals of whatever modules happen to be imported, so a seed would
    give other instances in a worker, or after an import. It also seeds `random`, which all threads
    share, so they take turns.
    """
    with _ONE_AT_A_TIME, _PATCHES:
        yield


def settings(examples: int) -> hypothesis.settings:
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


def within_a_test(work: Callable[[], _Result]) -> _Result:
    """Do some work inside a test of Hypothesis that draws nothing, so that claims can `assume`."""
    with isolated():
        return _run_once(work)


def assumptions_allowed() -> AbstractContextManager[object]:
    """Return a context in which claims can `assume`, and for which no other thread has to wait.

    It is that of a test which has ended, and so leaves `random` alone.
    """
    with _BORROWING, _PATCHES:
        return _run_once(current_build_context)


def _run_once(work: Callable[[], _Result]) -> _Result:
    results: list[_Result] = []
    failures: list[BaseException] = []

    def test(_: None) -> None:
        try:
            results.append(work())
        except BaseException as failure:  # Hypothesis would run the work again
            failures.append(failure)

    settings(1)(hypothesis.given(hypothesis.strategies.none())(test))()
    if failures:
        raise failures[0]
    return results[0]


def _no_constant(*args: object, **kwargs: object) -> None:
    return None

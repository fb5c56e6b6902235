"""Running the batches of a campaign in other processes, or on any executor."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any

import cloudpickle

from ..errors import ArgumentError
from .batch import run_batches
from .claims import Failure
from .search import Outcome, Search

#: The most batches that are handed to an executor at a time.
WINDOW = 1024


def distribute(
    search: Search,
    executor: Executor,
    outcomes: dict[int, Outcome],
    advance: Callable[[int], object],
) -> None:
    """Fill in the outcomes, by number, until all those up to the first failure are known."""
    try:
        payload = cloudpickle.dumps(search)
    except Exception as error:
        raise ArgumentError(
            f"The claim or a strategy cannot be sent to workers: {error}. Make such objects "
            "inside the claim, or leave out workers and executor."
        ) from error
    pending: dict[Future[bytes], int] = {}
    submitted, needed = 0, search.batches
    try:
        with _ctrl_c_deferred() as allow_ctrl_c:
            while submitted < needed or any(number < needed for number in pending.values()):
                while submitted < needed and len(pending) < WINDOW:
                    allow_ctrl_c()
                    pending[_submit(executor, payload, submitted)] = submitted
                    submitted += 1
                # Wake often, to see Ctrl-C, and because `wait` does not return for a future that
                # its executor has merely cancelled.
                wait(pending, timeout=0.1, return_when=FIRST_COMPLETED)
                for future in [future for future in pending if future.done()]:
                    number = pending.pop(future)
                    outcomes[number] = outcome = _outcome(future)
                    advance(outcome.examples)
                    if outcome.failure:
                        needed = min(needed, number)
                if search.is_late and pending:  # a worker may be busy, or still starting
                    outcomes.setdefault(search.batches, Outcome()).cut_short()
                    return
                allow_ctrl_c()
    finally:
        # Our own pool is about to be stopped, so it needs no cancelling. Before Python 3.12, a
        # cancelled future would then raise an error in the pool's thread.
        if not isinstance(executor, _Pool):
            for future in pending:
                future.cancel()


@contextmanager
def _ctrl_c_deferred() -> Iterator[Callable[[], None]]:
    """Hold back a first Ctrl-C until the given function is called.

    Raised inside `concurrent.futures`, it can leave futures locked, and the executor then hangs.
    """
    pressed = False

    def allow() -> None:
        if pressed:
            raise KeyboardInterrupt

    def note(number: int, frame: object) -> None:
        nonlocal pressed
        allow()
        pressed = True

    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not (usual and threading.current_thread() is threading.main_thread()):
        yield allow
        return
    signal.signal(signal.SIGINT, note)
    try:
        yield allow
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _submit(executor: Executor, payload: bytes, number: int) -> Future[bytes]:
    """Submit a batch. An executor that has broken down refuses it, which is the batch's failure."""
    try:
        return executor.submit(_work, payload, number)
    except Exception as error:
        refused: Future[bytes] = Future()
        refused.set_exception(error)
        return refused


def _work(payload: bytes, number: int) -> bytes:
    outcomes: dict[int, Outcome] = {}
    run_batches(cloudpickle.loads(payload), [number], outcomes)
    outcome = outcomes[number]
    try:
        return bytes(cloudpickle.dumps(outcome))
    except Exception as error:
        detail = f"A worker could not send back its finding ({error}): {outcome.failure}"
        outcome.failure = Failure(None, detail, "Worker")
        return bytes(cloudpickle.dumps(outcome))


def _outcome(future: Future[bytes]) -> Outcome:
    try:
        outcome: Outcome = cloudpickle.loads(future.result())
    except Exception as error:
        detail = f"A worker did not finish its batch: {type(error).__name__}: {error}"
        return Outcome(failure=Failure(None, detail, "Worker"))
    return outcome


class _Pool(ProcessPoolExecutor):
    """A pool that lives for one campaign."""


class _Worker(SpawnProcess):
    def start(self) -> None:
        """Start without running the user's script again: cloudpickle brings what is needed."""
        main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            super().start()
        finally:
            sys.modules["__main__"] = main


class _Context(SpawnContext):
    """Remembers its processes, as a `ProcessPoolExecutor` cannot stop them before Python 3.14."""

    def __init__(self) -> None:
        self.workers: list[_Worker] = []

    def Process(self, *args: Any, **kwargs: Any) -> _Worker:  # type: ignore[override]
        self.workers.append(_Worker(*args, **kwargs))
        return self.workers[-1]


@contextmanager
def local_pool(size: int) -> Iterator[Executor]:
    """Give a pool of processes that leave Ctrl-C to this one, and are stopped at the end."""
    context = _Context()
    if sys.platform == "win32":
        size = min(size, 61)  # the most that Windows can wait for
    pool = _Pool(size, context, signal.signal, (signal.SIGINT, signal.SIG_IGN))
    try:
        yield pool
    finally:
        for worker in context.workers:
            if worker.pid is not None:
                worker.terminate()
        pool.shutdown()

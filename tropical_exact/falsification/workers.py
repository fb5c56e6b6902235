"""Running the batches of a campaign on an executor."""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager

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

"""Sharing the loops of the compiled kernel, which release the GIL, between threads."""

import os
import threading
from collections.abc import Callable

from ..errors import ArgumentError


def thread_count() -> int:
    """Return `TROPICAL_EXACT_THREADS`, or the number of cores that this process may use."""
    setting = os.environ.get("TROPICAL_EXACT_THREADS", "").strip()
    if not setting:
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    if not (setting.isdecimal() and int(setting) > 0):
        raise ArgumentError(f"TROPICAL_EXACT_THREADS must be 1 or more, but it is {setting!r}.")
    return int(setting)


def share(task: Callable[[int], object], count: int, between: Callable[[], object]) -> None:
    """Run task(0), …, task(count − 1) in any order. Each should take milliseconds.

    The calling thread takes part and calls `between` after each of its tasks, so Ctrl-C and the
    limits act promptly. No thread outlives the call.
    """
    numbers = iter(range(count))
    failures: list[BaseException] = []
    lock = threading.Lock()

    def work(after: Callable[[], object]) -> None:
        try:
            while not failures:
                with lock:
                    number = next(numbers, None)
                if number is None:
                    return
                task(number)
                after()
        except BaseException as failure:
            failures.append(failure)

    workers = []
    try:
        for _ in range(min(thread_count(), count // 2) - 1):
            worker = threading.Thread(target=work, args=(lambda: None,))
            try:
                worker.start()
            except RuntimeError:  # the system cannot start another thread; fewer will do
                break
            workers.append(worker)
        work(between)
    except BaseException as failure:
        failures.append(failure)
    for worker in workers:
        worker.join()
    if failures:
        raise failures[0]

"""Making sure that Ctrl-C arrives."""

import _thread
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

#: How long after a Ctrl-C was lost it is pressed again.
AGAIN_SECONDS = 0.01


@contextmanager
def ctrl_c_kept() -> Iterator[None]:
    """Press Ctrl-C again whenever Python drops it.

    Python drops an exception that is raised in a finalizer or in a callback of the garbage
    collector. Hypothesis installs such a callback, and a proof spends much of its time there.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual, timers = sys.unraisablehook, list[threading.Timer]()

    def dropped(event: Any) -> None:
        if event.exc_type is KeyboardInterrupt:
            timers.append(threading.Timer(AGAIN_SECONDS, _thread.interrupt_main))
            timers[-1].start()
        else:
            usual(event)

    sys.unraisablehook = dropped
    try:
        yield
    finally:
        try:
            for timer in timers:
                timer.join()
        finally:
            sys.unraisablehook = usual

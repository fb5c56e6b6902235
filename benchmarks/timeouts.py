"""How late a timeout can come: the longest time for which a call does not look at the clock."""

import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

import tropical_exact as te
from tests.long_calls import LONG_CALLS
from tropical_exact.kernels import watch

from .measure import Row
from .peers import Settings

SIZE = 1_000_000
SECONDS = 5


class Clock:
    def __init__(self) -> None:
        self.last, self.longest = time.monotonic(), 0.0

    def monotonic(self) -> float:
        now = time.monotonic()
        self.last, self.longest = now, max(self.longest, now - self.last)
        return now


def timeouts(settings: Settings) -> Iterator[Row]:
    for name, instance in LONG_CALLS.items():
        with tempfile.TemporaryDirectory() as folder:
            call, clock = instance(SIZE, Path(folder)), Clock()
            start = clock.last
            with (
                patch.object(watch, "time", clock),
                suppress(te.LimitError),
                te.limits(timeout=SECONDS),
            ):
                call()
            ran = clock.monotonic() - start
        yield Row(f"Longest wait for a timeout: {name}", clock.longest, "the whole call", ran)

"""Timing, memory, and the rows of the report."""

import math
import resource
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple


class Row(NamedTuple):
    work: str
    seconds: float | None
    versus: str = ""  # what it is compared with; or a note
    other_seconds: float | None = None
    ratio: float | None = None  # given only where there are no seconds to compute it from
    megabytes: float | None = None  # given only where the work had a process of its own

    def cells(self) -> list[str]:
        ratio = self.ratio
        if self.seconds and self.other_seconds:
            ratio = self.other_seconds / self.seconds
        shown = "" if ratio is None else f"{ratio:,.0f}" if ratio >= 20 else f"{ratio:.2f}"
        return [
            self.work,
            _duration(self.seconds),
            self.versus,
            _duration(self.other_seconds),
            shown,
        ]


class DisagreementError(Exception):
    """The library and a peer, or a known value, gave different answers."""


def require(agreed: bool, work: str) -> None:
    if not agreed:
        raise DisagreementError(f"{work}: the answers differ")


def best_of(compute: Callable[[], Any], runs: int = 9, budget: float = 3) -> tuple[float, Any]:
    """Return the least time of some runs (fewer once `budget` seconds are spent), and a result."""
    times, result = [], None
    while len(times) < runs and sum(times) < budget:
        result = None  # so that two results are never in memory together
        start = time.perf_counter()
        result = compute()
        times.append(time.perf_counter() - start)
    return min(times), result


def geometric_mean(work: str, rows: Sequence[Row]) -> list[Row]:
    logs = [math.log(r.other_seconds / r.seconds) for r in rows if r.seconds and r.other_seconds]
    if not logs:
        return []
    return [
        Row(
            f"{work}, geometric mean",
            None,
            rows[0].versus.partition(" (")[0],
            ratio=math.exp(sum(logs) / len(logs)),
        )
    ]


def peak_megabytes() -> float:
    """Return the most memory that this process has held, the interpreter included."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def _duration(seconds: float | None) -> str:
    if seconds is None:
        return ""
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1e3:.3g} ms"

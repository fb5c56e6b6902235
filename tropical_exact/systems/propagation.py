"""Bounds on the firing times of a stretch of events, tightened until nothing changes.

The rules are the four of `bounds`. Here they are applied one firing at a time, and only around the
events whose bounds have moved. So one reading can be added cheaply, and a reading can tell on
events far from it, as those with a tolerance or an unknown start do.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from ..kernels import Array, compiled_loops, integers, items
from ..kernels.watch import watched
from .network import Network
from .trajectory import Arc

#: The most passes over the events, forward and backward in turn.
SWEEPS = 200
#: `far` is at least this, so that the arrays of ordinary plants all have one type.
LEAST_FAR = 2**58


def arcs_in_order(net: Network) -> list[Arc]:
    """Return the arcs, with those into each transition together, in the order of firing."""
    return [arc for i in watched(net.order, cost=4) for arc in net.incoming[i]]


def far_beyond(largest: int, rows: int, n: int, longest: int) -> int:
    """Return a `far` for data up to ±`largest`: no path in the stretch comes near half of it."""
    return max(LEAST_FAR, 16 * (largest + 2 * rows * n * longest))


def unbounded(rows: int, n: int, far: int) -> Array:
    """Return the `times` of a stretch of which nothing is known."""
    return np.tile(integers([[-far], [far]], 4 * far), (rows, 1, n))


class Stretch:
    """`times[k, 0, i]` ≤ x_i(k) ≤ `times[k, 1, i]`, where k is a row and ∓`far` stands for ε and ⊤.

    Row 0 stands for every earlier row too, and is never changed: it is the initial state, or else
    unbounded. `weights` holds the shortest and the longest time of each arc.

    Attributes
    ----------
    stale
        For each row, whether the rules of its firings may give something new.
    """

    def __init__(
        self, times: Array, arcs: Sequence[Arc], weights: Iterable[Sequence[Any]], far: int
    ) -> None:
        self.times, self.far, self.stale = times, far, bytearray([1]) * len(times)
        places = [
            (arc.target, arc.source, min(arc.tokens, len(times)), a, b)
            for arc, (a, b) in zip(watched(arcs), weights, strict=True)
        ]
        self._places = np.array(places, dtype=times.dtype).reshape(-1, 5)
        targets, lags = (self._places[:, c].astype(np.int64) for c in (0, 2))
        self._starts = np.flatnonzero(np.diff(targets, prepend=-1, append=-1)).astype(np.int64)
        self._lags = np.union1d(lags, [0]).astype(np.int64)

    def confine(self, k: int, intervals: Iterable[tuple[int, Any, Any]]) -> bool:
        """Keep each x_i(k), for k ≥ 1, from `low` to `high`; tell whether any time is left."""
        x = items(self.times.reshape(-1))
        return all(self._narrow(x, k, i, low, high) for i, low, high in intervals)

    def tighten(self, start: int, end: int) -> int:
        """Apply the rules of the firings in the rows from `start` ≥ 1 up to `end`, exclusive.

        Return the row of a firing that no time fits, or else 0.
        """
        if not len(self._places):
            self.stale[start:end] = bytes(max(end - start, 0))
            return 0
        tables = self._places.reshape(-1), self._starts, self._lags
        fault = compiled_loops.tighten(
            self.times, self.stale, *tables, self.far, start, end, SWEEPS
        )
        return self._tighten(start, end) if fault is None else fault

    def is_settled(self, start: int) -> bool:
        """Tell whether the rules give nothing new. The upper bounds are then a run themselves."""
        return self.stale.find(1, start) < 0

    def _tighten(self, start: int, end: int) -> int:
        x, stale = items(self.times.reshape(-1)), self.stale
        for sweep in range(SWEEPS):
            if stale.find(1, start, end) < 0:
                break
            way = -1 if sweep % 2 else 1
            firings = watched(self._firings[::way], "transitions", 64)
            for k in watched(range(start, end)[::way], "events", 32 * len(self._places)):
                if stale[k]:
                    stale[k] = 0
                    for target, places in firings:
                        if not self._fire(x, k, target, places):
                            return k
        return 0

    def _fire(self, x: Any, k: int, target: int, places: list[list[Any]]) -> bool:
        n = self.times.shape[2]
        at = [(2 * n * max(k - lag, 0) + source, a, b) for source, lag, a, b in places]
        low, high = max([x[u] + a for u, a, _ in at]), max([x[u + n] + b for u, _, b in at])
        if not self._narrow(x, k, target, low, high):
            return False
        low, high = x[2 * n * k + target], x[2 * n * k + n + target]
        able = [x[u + n] + b >= low for u, _, b in at]
        alone = sum(able) == 1
        for (source, lag, a, b), last in zip(places, able, strict=True):
            least = low - b if last and alone else -self.far
            if k > lag and not self._narrow(x, k - lag, source, least, high - a):
                return False
        return True

    def _narrow(self, x: Any, k: int, i: int, low: Any, high: Any) -> bool:
        n, far = self.times.shape[2], self.far
        lower = 2 * n * k + i
        upper = lower + n
        if low > x[lower] or high < x[upper]:
            low = max(x[lower], low if 2 * abs(low) <= far else far if low > 0 else -far)
            high = min(x[upper], high if 2 * abs(high) <= far else far if high > 0 else -far)
            if low != x[lower] or high != x[upper]:
                x[lower], x[upper] = low, high
                for lag in self._lag_list:
                    if k + lag < len(self.stale):
                        self.stale[k + lag] = 1
        return bool(x[lower] <= x[upper] and x[lower] < far)

    @cached_property
    def _lag_list(self) -> list[int]:
        return list(self._lags.tolist())

    @cached_property
    def _firings(self) -> list[tuple[int, list[list[Any]]]]:
        """Each transition, with the source, the lag and the two times of each place into it."""
        targets, places = self._places[:, 0].tolist(), self._places[:, 1:].tolist()
        return [(targets[i], places[i:j]) for i, j in pairwise(watched(self._starts.tolist()))]

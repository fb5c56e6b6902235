"""`Window`: the bounds on the latest events of a run that goes on, in constant memory."""

from collections.abc import Iterable, Iterator, Sequence
from math import lcm

import numpy as np
from gmpy2 import mpq

from ..kernels import EPS, Array, Grid, Infinity, Rational, Scalar, grid_over, integers, magnitude
from ..kernels.watch import watched
from .network import Network
from .propagation import Stretch, arcs_in_order, far_beyond, unbounded
from .trajectory import Arc

#: A transition, and the least and the greatest time that its reading allows.
Reading = tuple[int, Scalar, Scalar]

#: The events that are kept, beside those that the tokens call for; and the most bounds.
_EVENTS, _MOST_TIMES = 1024, 2**21
#: The most events, before its own, on which a reading tells.
_DEEPEST = 1000


class Window:
    """The row of the event k is k − `_base`. Times are held as (time − origin) × den.

    With an initial state the first firing is event 1; otherwise it is the event `first`.

    Attributes
    ----------
    first
        The first event that is taken to follow the model.
    newest
        The last event that has come. The bounds reach one event further.
    """

    def __init__(self, net: Network, x0: Grid | None, first: int) -> None:
        self._net, self._arcs = net, arcs_in_order(net)
        self._lag = int(net.tokens.max(initial=0))
        # A sensor can be as many events downstream as there are tokens on the way.
        self._depth = 32 + min(int(net.tokens.clip(max=_DEEPEST).sum()), _DEEPEST)
        wanted = min(_EVENTS + self._depth + self._lag, _MOST_TIMES // max(net.n, 1))
        self._keep = max(wanted, 16 + min(self._lag, 64))
        self._lag = min(self._lag, self._keep)
        self.first = first if x0 is None else 1
        self._base = first - 1 - min(self._lag, self._keep - 4) if x0 is None else 0
        self.newest = self.first - 1
        self.den, self.origin, self.far = 1, 0, 1
        #: The readings alone, from which the bounds can be worked out again.
        self._read = self._times = unbounded(2 * self._keep, net.n, 1)
        start = [] if x0 is None else x0.T.rows()[0]
        self._rescale([*start, *net.lower, *net.upper], None)
        if start:
            self._read[0] = self._times[0] = [self._numerator(t) for t in watched(start)]
        self._stretch.tighten(self._row(self.first), self._row(self.newest + 2))

    def holds(self, k: int) -> bool:
        return self._row(k) > 0 or k == self._base == 0

    def bounds(self, k: int) -> Grid:
        """Return four columns: the lower and the upper times of x(k), then those of x(k + 1)."""
        grid = grid_over(self.numerators(k).T.copy(), self.den, self.far // 2)
        return grid.shifted(self.origin) if self.origin else grid

    def numerators(self, k: int) -> Array:
        """Return the same bounds as four rows, as they are held."""
        row = self._row(k)
        times = self._times[row : row + 2] if self.holds(k) else unbounded(2, self._net.n, self.far)
        return times.reshape(4, self._net.n)

    def enter(self, k: int, readings: Sequence[Reading]) -> bool:
        """Add readings of one event. If they do not fit, none is added."""
        if k > self.newest:
            self._advance(k)
        entries = self._entries(readings)
        row, end, stretch = self._row(k), self._row(self.newest + 2), self._stretch
        start = max(self._row(self.first), row - self._depth, 1)
        rows = slice(max(min(start - self._lag, row), 0), end)
        before = self._times[rows].copy()
        if stretch.confine(row, entries) and not stretch.tighten(start, end):
            for i, low, high in entries:
                self._read[row, 0, i], self._read[row, 1, i] = low, high
            return True
        self._times[rows] = before
        stretch.stale[start:end] = bytes([1]) * (end - start)
        return False

    def restart(self, k: int, readings: Sequence[Reading]) -> None:
        """Assume nothing of the events up to k but their readings, to which these are added."""
        for i, low, high in self._entries(readings):
            self._read[self._row(k), :, i] = low, high
        self._read[0] = unbounded(1, self._net.n, self.far)[0]
        for first in max(self.first, k + 1), self.newest + 1:
            self.first, self._times[:] = first, self._read
            self._stretch.stale[:] = bytes([1]) * len(self._times)
            if not self._stretch.tighten(max(self._row(first), 1), self._row(self.newest + 2)):
                return

    def explanations(
        self, k: int, reading: Reading, arcs: Sequence[int]
    ) -> Iterator[tuple[int, bool]]:
        """Yield (arc, longer) for each of some arcs whose time, if longer or shorter, makes it fit.

        Only the readings are used, since the bounds rest on every place. Nothing is yielded if the
        readings that are still kept fit anyway.
        """
        every = self._net.arcs()
        turn = np.argsort(self._net.order)
        order = np.argsort(turn[self._net.target], kind="stable").tolist()
        every, entries = [every[a] for a in watched(order)], self._entries([reading])
        weights, far = self._weights(every), self.far

        def fit(start: int, weights: list[list[int]]) -> bool:
            top = max(start - self._lag - 1, 0)
            times = self._read[top : self._row(self.newest + 1)].copy()
            if top:
                times[0] = unbounded(1, self._net.n, far)[0]
            stretch = Stretch(times, every, weights, far)
            confined = stretch.confine(self._row(k) - top, entries)
            return confined and not stretch.tighten(start - top, len(times))

        earliest = max(self._row(self.first), 1)
        starts = max(earliest, self._row(k) - self._depth), earliest
        if (start := next((s for s in starts if not fit(s, weights)), None)) is None:
            return
        for arc in watched(arcs, "places", 4096):
            at = order.index(arc)
            for longer, interval in (True, [weights[at][0], far]), (False, [-far, weights[at][1]]):
                if fit(start, [*weights[:at], interval, *weights[at + 1 :]]):
                    yield arc, longer

    def _row(self, k: int) -> int:
        return k - self._base

    def _advance(self, k: int) -> None:
        """Make k the newest event. The rules are applied to those that were skipped."""
        strides = range(self.newest + 1, k, self._keep // 2)
        for step in watched([*strides, k], "events", self._keep) if strides else (k,):
            if self._row(step + 2) > len(self._times):
                self._slide(self._row(self.newest + 2) - self._keep)
            start, self.newest = max(self._row(self.newest + 1), self._row(self.first)), step
            if strides:
                self._stretch.tighten(start, self._row(step + 2))

    def _slide(self, shift: int) -> None:
        blank = unbounded(1, self._net.n, self.far)
        for times in self._times, self._read:
            times[:-shift] = times[shift:].copy()
            times[0], times[-shift:] = blank[0], blank
        self._stretch.stale[:] = self._stretch.stale[shift:] + bytes([1]) * shift
        self._base += shift
        if magnitude(self._times[np.abs(self._times) < self.far]) > self.far // 8:
            self._rescale([], None)

    def _entries(self, readings: Sequence[Reading]) -> list[tuple[int, int, int]]:
        den, origin, room, entries = self.den, self.origin, self.far // 8, []
        for i, low, high in readings:
            if type(low) is Infinity or type(high) is Infinity:
                a, b = (0 if type(t) is Infinity else (t - origin) * den for t in (low, high))
            else:
                a, b = (low - origin) * den, (high - origin) * den
            if a.denominator != 1 or b.denominator != 1 or not -room < a < room > b > -room:
                times = [t for _, *both in readings for t in both if type(t) is not Infinity]
                self._rescale(times, times[0])
                return self._entries(readings)
            if type(low) is Infinity or type(high) is Infinity:
                a, b = self._numerator(low), self._numerator(high)
            entries.append((i, int(a), int(b)))
        return entries

    def _numerator(self, time: Scalar) -> int:
        if isinstance(time, Infinity):
            return -self.far if time is EPS else self.far
        return int((time - self.origin) * self.den)

    def _weights(self, arcs: Sequence[Arc]) -> list[list[int]]:
        times: Iterable[tuple[Rational, ...]] = (arc[2:4] for arc in watched(arcs, cost=4))
        return [[int(a * self.den), int(b * self.den)] for a, b in times]

    def _rescale(self, times: Sequence[Scalar], near: Rational | None) -> None:
        """Choose a scale that holds some more times, with the origin `near` one that is large."""
        finite = [mpq(t) for t in watched(times, cost=4) if not isinstance(t, Infinity)]
        den = lcm(self.den, *{int(t.denominator) for t in watched(finite)})
        origin = int(near) if near is not None and abs(near) * den > 2**54 else self.origin
        both = np.stack([self._times, self._read])
        known = np.abs(both) < self.far
        values = both[known].astype(object) * (den // self.den) + (self.origin - origin) * den
        largest = max([magnitude(values), *(int(abs(t - origin) * den) for t in watched(finite))])
        self.den, self.origin = den, origin
        weights = self._weights(self._net.arcs())
        longest = max((max(-a, b) for a, b in watched(weights)), default=0)
        self.far = far_beyond(largest + 1, len(self._times), self._net.n, longest)
        both = integers([-self.far, self.far], 4 * self.far)[(both > 0).astype(np.intp)]
        both[known] = values
        self._times, self._read = both[0].copy(), both[1].copy()
        self._stretch = Stretch(self._times, self._arcs, self._weights(self._arcs), self.far)

"""`Evidence`: the readings and the start, and the bounds that they put on a whole run."""

from collections.abc import Sequence
from math import lcm
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ..kernels import TOP, Array, Grid, Numerators, Rational, Scalar, whole
from ..kernels.watch import watched
from .bounds import Bounds
from .network import Network
from .propagation import Stretch, arcs_in_order, far_beyond, unbounded


class Evidence(NamedTuple):
    """What is known of a run.

    Attributes
    ----------
    x0
        The initial state, or None if nothing is assumed before the event `first`.
    sensors, tolerances
        For each column of the readings, its transition and how far it may be from the true time.
    readings
        A row for each event from 0, with ⊤ for a gap.
    """

    net: Network
    x0: Grid | None
    sensors: Sequence[int]
    tolerances: Sequence[Rational]
    readings: Grid
    first: int

    def within(self, tolerance: Rational) -> "Evidence":
        return self._replace(tolerances=[tolerance] * len(self.sensors))


def bounds(evidence: Evidence) -> tuple[Grid, Grid] | int:
    """Return the lower and the upper times, or else an event near which the log is impossible."""
    net, x0, sensors, tolerances, readings, _ = evidence
    if x0 is None or any(tolerances):
        return _Run(evidence).bounds()
    sharp = Bounds(net, x0, list(sensors), readings)
    sharp.forward()
    if not (faults := sharp.faults()).any():
        sharp.refine()
        faults = sharp.faults()
    return int(faults.any(axis=0).argmax()) if faults.any() else sharp.grids()


def fits(evidence: Evidence) -> bool:
    """Tell whether it is certain that some run gives the log."""
    shortfall, certain = _Run(evidence).shortfall()
    return certain and shortfall <= 0


def least_tolerance(evidence: Evidence) -> tuple[Scalar, bool]:
    """Return the least tolerance with which a run gives the log, or ⊤; and whether that is certain.

    If it is not, the number is a lower bound. The runs below the readings have a greatest one, and
    raising the tolerance by t gains at most 2t on its shortfall. The answer is a multiple of half
    the data's common unit, so a search among those multiples is exact.
    """
    net, x0, _, _, readings, _ = evidence
    grids = [*net.times, readings, *([] if x0 is None else [x0])]
    step = mpq(1, 2 * lcm(*(grid.denominator() for grid in grids)))
    low, high, guess, tries = 0, None, 0, 0
    while low != high:
        shortfall, certain = _Run(evidence.within(whole(guess * step))).shortfall()
        if shortfall is TOP:
            return TOP, True
        if (missing := int(shortfall / step) if shortfall > 0 else 0) > 0:
            low = guess + (missing + 1) // 2
        elif certain:
            high = guess
        else:
            return whole(low * step), False
        # Most often the shortfall falls by 2t or by t all the way, so those two come first.
        tries += 1
        beyond = low if tries % 2 else max(low, guess + missing - 1) if tries == 2 else 2 * low
        guess = beyond if high is None else (low + high) // 2
    return whole(low * step), True


class _Run:
    """The evidence as a `Stretch`. With an unknown start, its first rows are free variables."""

    def __init__(self, evidence: Evidence) -> None:
        net, x0, self._sensors, tolerances, readings, first = evidence
        self._arcs, self._known, self._events = arcs_in_order(net), x0 is not None, len(readings)
        first = first * (x0 is None)
        readings = readings[first:]
        longest_lag = int(net.tokens.max(initial=0))
        free = min(longest_lag, max(len(readings), 2**16 // max(net.n, 1)))
        #: The row of the first reading, and the first row of firings.
        self._top = 0 if self._known else 1 + free
        self._start, self._shift = max(self._top, 1), self._top - first

        # Time stamps are far from 0, but near each other.
        self._origin = 0
        if x0 is None and readings.largest_magnitude() * readings.denominator() > 2**50:
            finite = readings.support() & ~readings.tops()
            some: Rational = readings.entry(*divmod(int(finite.argmax()), readings.ncols))
            self._origin = int(some)
            readings = readings.shifted(-self._origin)
        times = Grid.from_rows([(arc.lower, arc.upper) for arc in watched(self._arcs)], 2)
        margins = Grid.from_entries(tolerances, (1, len(tolerances)))
        self._scale = Numerators(times, readings, margins, *([] if x0 is None else [x0]))
        longest, *given = self._scale.sizes
        rows = self._top + len(readings)
        self._far = far = far_beyond(sum(given), rows, net.n, longest)
        self._weights, read, margin, *start = self._scale.arrays(4 * far, far)
        self._lowest = np.where(np.abs(read) == far, -far, read - margin)
        self._highest = np.where(np.abs(read) == far, read, read + margin)
        self._times = unbounded(rows, net.n, far).astype(read.dtype, copy=False)
        self._x0 = start[0].ravel() if start else None

    def bounds(self) -> tuple[Grid, Grid] | int:
        times = self._times
        times[self._top :, 0, self._sensors] = self._lowest
        times[self._top :, 1, self._sensors] = self._highest
        if self._x0 is not None:
            if ((times[0, 0] > self._x0) | (times[0, 1] < self._x0)).any():
                return 0
            times[0] = self._x0
        if row := self._stretch().tighten(self._start, len(times)):
            return row - self._shift
        times = times[max(self._shift, 0) :]
        if len(times) < self._events:
            earlier = unbounded(self._events - len(times), times.shape[2], self._far)
            times = np.concatenate([earlier, times])
        lower, upper = (self._scale.grid(times[:, side].copy(), self._far // 2) for side in (0, 1))
        origin = self._origin
        return (lower.shifted(origin), upper.shifted(origin)) if origin else (lower, upper)

    def shortfall(self) -> tuple[Scalar, bool]:
        """Return how far the greatest run below the readings falls short of what it must reach.

        If the second result is false, that run was not found, and the number is a lower bound.
        """
        upper = self._times[:, 1]
        upper[self._top :, self._sensors] = self._highest
        gaps = [0]
        if self._x0 is not None:
            gaps.append(self._gap(self._x0, upper[0]))
            upper[0] = self._x0
        stretch = self._stretch()
        stretch.tighten(self._start, len(upper))
        gaps.append(self._gap(self._lowest, upper[self._top :, self._sensors]))
        if self._x0 is not None:  # the initial tokens take their time too
            for arc, (a, _) in zip(watched(self._arcs, cost=16), self._weights, strict=True):
                taken = upper[1 : 1 + min(arc.tokens, len(upper)), arc.target]
                gaps.append(self._gap(np.full(taken.shape, self._x0[arc.source] + a), taken))
        gap = max(gaps)
        shortfall = TOP if 4 * gap > self._far else self._scale.scalar(gap)
        return shortfall, stretch.is_settled(self._start)

    def _gap(self, floor: Array, upper: Array) -> Rational:
        gaps = (floor - upper)[floor > -self._far // 2]
        return max(gaps.max(initial=0, keepdims=True).tolist())

    def _stretch(self) -> Stretch:
        return Stretch(self._times, self._arcs, self._weights.tolist(), self._far)

"""A log whose events are found by counting rows: would it fit if they were counted otherwise?"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ..kernels import TOP, Array
from ..kernels.watch import watched
from .evidence import Evidence, fits
from .log import Log

#: Each search tries this many counts, on this many events.
_MOST_TRIALS, _TRIAL_EVENTS = 300, 60
#: A missing or a surplus row is looked for within so many events of the reading that does not fit.
_NEARBY = 8
#: The most rows of a sensor that are taken to be missing at one place.
_LONGEST_GAP = 20


def fitting_offsets(evidence: Evidence, log: Log) -> dict[str, int] | None:
    """Look for small offsets with which the log fits: on its first events, a sensor at a time."""
    reach = min(int(evidence.net.tokens.clip(max=20).sum()) + 2, 20)
    shifts = sorted(range(-reach, reach + 1), key=abs)
    opening = log._replace(readings=log.readings[: log.first + _TRIAL_EVENTS], lines=())
    trials = iter(range(_MOST_TRIALS))

    def holds(part: Log, offsets: dict[str, int]) -> bool:
        count = len(offsets)
        part = part._replace(sensors=part.sensors[:count], readings=part.readings[:, :count])
        moved = part.moved(offsets, freely=True)
        sensors, tolerances = evidence.sensors[:count], evidence.tolerances[:count]
        return fits(Evidence(evidence.net, None, sensors, tolerances, moved.readings, moved.first))

    def extensions(offsets: dict[str, int]) -> Iterator[dict[str, int]]:
        if len(offsets) == len(log.sensors):
            yield offsets
            return
        for shift, _ in zip(shifts, trials, strict=False):
            if holds(opening, longer := offsets | {log.sensors[len(offsets)]: shift}):
                yield from extensions(longer)

    found = (offsets for offsets in extensions({log.sensors[0]: 0}) if any(offsets.values()))
    whole_log = log._replace(lines=())
    return next((o for o in watched(islice(found, 3), cost=4096) if holds(whole_log, o)), None)


def fitting_slip(evidence: Evidence, k: int, column: int) -> tuple[int, int, bool] | None:
    """Look for one missing or surplus row with which the events around a misfit would fit.

    Return its event, its sensor's column, and whether it is missing.
    """
    start = max(k - _TRIAL_EVENTS // 2, evidence.first)
    readings = evidence.readings[start : k + _TRIAL_EVENTS // 2]
    absent, count = readings.tops(), len(readings)
    slips = (
        (row, c, missing)
        for c in sorted(range(readings.ncols), key=lambda c: c != column)
        for row in sorted(range(count), key=lambda row: abs(start + row - k))[: 2 * _NEARBY + 1]
        if not absent[row, c] and np.count_nonzero(~absent[row:, c]) > 3  # the end explains nothing
        for missing in (True, False)
    )
    for row, c, missing in watched(islice(slips, _MOST_TRIALS), cost=4096):
        rows, columns = np.indices(readings.shape)
        rows[row:, c] += -1 if missing else 1
        blank = rows == count
        blank[row, c] = missing
        recounted = readings[rows.clip(0, count - 1), columns].erased(blank, TOP)
        if fits(evidence._replace(x0=None, readings=recounted, first=0)):
            return start + row, c, missing
    return None


def fitting_gaps(evidence: Evidence, k: int, column: int) -> tuple[int, dict[int, int]] | None:
    """Look for a sensor that lacks several rows near a misfit.

    Return its column, and how many rows are missing before each of some events.
    """
    start, columns = max(k - _NEARBY, evidence.first), evidence.readings.ncols
    suspects = sorted(range(columns), key=lambda c: c != column)[:_NEARBY]
    # Over fewer events, the other sensors are less likely to have faults of their own.
    for reach in _TRIAL_EVENTS // 2, _NEARBY:
        part = evidence._replace(x0=None, readings=evidence.readings[start : k + reach], first=0)
        for c in watched(suspects, cost=4096):
            rows = _spread(part, c)
            later = np.flatnonzero(rows >= k - start)
            skipped = np.diff(np.flatnonzero(rows >= 0), prepend=-1) - 1
            # The end explains nothing, and nor does a gap before every other row.
            if len(later) > 3 and 0 < np.count_nonzero(skipped) <= len(skipped) // 3:
                return c, {start + row: int(n) for row, n in enumerate(skipped) if n}
    return None


def long_pauses(log: Log, k: int) -> dict[str, int]:
    """Return the sensors that pause half as long again as usual near an event, and before which."""
    found = {}
    for name, (events, times) in zip(log.sensors, watched(log.columns()[1], cost=64), strict=True):
        steady = np.diff(events) == 1
        pauses, ends = np.diff(times)[steady], events[1:][steady]
        near = np.flatnonzero(np.abs(ends - k) <= _NEARBY // 2)
        if len(pauses) > _NEARBY and len(near):
            longest, usual = near[pauses[near].argmax()], np.sort(pauses)[3 * len(pauses) // 4]
            if 2 * pauses[longest] >= 3 * usual > 0:
                found[name] = int(ends[longest])
    return found


def _spread(evidence: Evidence, c: int) -> Array:
    """Put each reading of a column at the first event where it fits; return each event's row.

    That is −1 for an event without one, and for all events if some reading fits at none.
    """
    readings, count = evidence.readings, len(evidence.readings)
    rows, columns = np.indices(readings.shape)
    rows[:, c], event = -1, 0

    def holds() -> bool:
        moved = readings[rows.clip(0), columns].erased(rows < 0, TOP)
        return fits(evidence._replace(readings=moved))

    if not holds():
        return rows[:, c]
    read = np.flatnonzero(~readings.tops()[:, c])
    for row in watched(range(int(read.max(initial=-1)) + 1), cost=4096):
        for k in range(event, event + _LONGEST_GAP + 1):
            if k == count:
                return rows[:, c]
            rows[k, c] = row
            if holds():
                break
            rows[k, c] = -1
        else:
            return np.full(count, -1)
        event = k + 1
    return rows[:, c]

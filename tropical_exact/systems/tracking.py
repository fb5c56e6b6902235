"""`Tracker`: readings as they arrive, checked against the model and the readings before them."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from ..algebra.scalars import decimal_text
from ..errors import ArgumentError, ContradictionError
from ..kernels import TOP, Scalar
from ..kernels.watch import watched
from .contradiction import MID_RUN, misfit, time_speller
from .log_options import LogOptions
from .names import listed
from .window import Reading, Window

#: The most places that are tried as the cause of a reading that does not fit.
MOST_SUSPECTS = 200
#: After a gap of more events than this, what came before it is forgotten.
_LONGEST_GAP = 1_000_000


class Tracker:
    """Each call takes readings of one event, and returns an error for each that does not fit.

    Attributes
    ----------
    event
        That of the last readings, or None before the first.
    window
        The bounds.
    """

    def __init__(self, options: LogOptions) -> None:
        self.options, net = options, options.net
        self.event: int | None = None
        self._x0 = options.start(options.times.clock)
        self._tolerances = options.tolerances(net.names)
        self._turn = np.argsort(net.order).tolist()
        self._counts = {net.position[name]: k for name, k in options.offsets.items()}
        self._least_offset = min([0, *options.offsets.values()])
        self.window = Window(net, self._x0, 0)

    def following(self, times: Sequence[tuple[int, Scalar]]) -> int:
        """Return the event of readings that come without a number."""
        if self.event is not None:
            return max(self.window.newest, self.event) + 1
        if self.options.start(self.options.times.clock) is None or not self._initial_misfits(times):
            return 0
        return int(Window(self.options.net, self._x0, 0).enter(1, self._intervals(times)))

    def next_firing(self, i: int) -> int:
        """Count a firing of a transition, and return its event."""
        if self._least_offset and self.options.start(self.options.times.clock) is not None:
            raise ArgumentError("offsets: with a known start, an offset cannot be negative.")
        self._counts[i] = self._counts.get(i, 0) + 1
        return self._counts[i] - self._least_offset

    def take(
        self, k: int, times: Sequence[tuple[int, Scalar]], first: int | None = None
    ) -> list[ContradictionError]:
        """Take the times of some transitions. With an unknown start, the log begins at `first`."""
        known = self._x0 is not None and self.options.start(self.options.times.clock, k) is not None
        if (not known and (self.event is None or self._x0 is not None)) or (
            k > self.window.newest + _LONGEST_GAP
        ):
            self._x0 = None
            self.window = Window(self.options.net, None, k if first is None else first)
        self.event = k
        if k == 0 and self._x0 is not None:
            return self._take_initial(times)
        if not self.window.holds(k) or self.window.enter(k, self._intervals(times)):
            return []
        return self._take_singly(k, times)

    def _intervals(self, times: Sequence[tuple[int, Scalar]]) -> list[Reading]:
        margin = self._tolerances.get
        return [(i, time - (t := margin(i, 0)), time + t) for i, time in times]

    def _initial_misfits(
        self, times: Sequence[tuple[int, Scalar]]
    ) -> list[tuple[int, Scalar, Scalar]]:
        assert self._x0 is not None
        pairs = zip(times, self._intervals(times), strict=True)
        found = ((i, time, self._x0.entry(i, 0), low, high) for (i, time), (_, low, high) in pairs)
        return [(i, time, x) for i, time, x, low, high in found if not low <= x <= high]

    def _take_initial(self, times: Sequence[tuple[int, Scalar]]) -> list[ContradictionError]:
        spell, names = time_speller(self.options.times.clock, True), self.options.net.names
        errors = [misfit(0, names[i], t, x, x, spell) for i, t, x in self._initial_misfits(times)]
        if errors:
            for error in errors:
                self._add(error, f"Event 0 is the initial state. {MID_RUN}")
            self._x0, self.window = None, Window(self.options.net, None, 1)
        return errors

    def _take_singly(self, k: int, times: Sequence[tuple[int, Scalar]]) -> list[ContradictionError]:
        window, names = self.window, self.options.net.names
        spell = time_speller(self.options.times.clock, True)
        at_start = self._x0 is not None and k <= 1
        if not window.enter(k, []):  # the earlier readings are at odds, which shows only now
            window.restart(k - 1, [])
        errors, doubted = [], []
        times = sorted(times, key=lambda pair: self._turn[pair[0]])
        for (i, time), reading in zip(times, self._intervals(times), strict=True):
            if window.enter(k, [reading]):
                continue
            window.enter(k, [])
            lower, upper = window.bounds(k)[i : i + 1].rows()[0][:2]
            self.options.times.distrust(names[i])
            errors.append(error := misfit(k, names[i], time, lower, upper, spell))
            self._add(error, self._causes(error, reading) + f" {MID_RUN}" * at_start)
            # The plant may have left the model, or the sensor may have erred.
            doubted.append((i, min(lower, reading[1]), max(upper, reading[2])))
        if errors:
            window.restart(k, doubted)
        return errors

    def _add(self, error: ContradictionError, sentences: str) -> None:
        amount = lateness_text(error, self.options)
        error.args = (" ".join([error.args[0], *[f"It is {amount}."] * bool(amount), sentences]),)

    def _causes(self, error: ContradictionError, reading: Reading) -> str:
        net, late = self.options.net, error.lateness is not None and error.lateness > 0
        suspects = self._suspects(reading[0])
        found = list(self.window.explanations(error.event, reading, suspects))
        ways = {longer: [a for a, way in found if way == longer] for longer in (late, not late)}
        places = dict.fromkeys(map(net.place_of, [*ways[late], *ways[not late]]))
        error.places = tuple(net.places[p] for p in places)
        causes = [
            f"a {'longer' if longer else 'shorter'} time in "
            + listed(list(dict.fromkeys(map(net.arc_text, arcs))), " or ", 12)
            for longer, arcs in ways.items()
            if arcs
        ]
        if not causes:
            return "No single place near it was found to explain that; the reading may be wrong."
        return f"Unless the reading is wrong, that can be explained by {', or by '.join(causes)}."

    def _suspects(self, i: int) -> list[int]:
        """Return arcs: those upstream of a transition from the nearest, and then the others."""
        net = self.options.net
        order = np.argsort(net.target, kind="stable")
        starts = np.searchsorted(net.target[order], np.arange(net.n + 1))
        arcs, queue, seen = list[int](), [i], {i}
        for v in watched(iter(queue), cost=16):
            into = order[starts[v] : starts[v + 1]].tolist()
            arcs += into
            if len(arcs) >= MOST_SUSPECTS:
                break
            queue += (sources := sorted(set(net.source[into].tolist()) - seen))
            seen.update(sources)
        others = range(min(len(order), 2 * MOST_SUSPECTS))
        return list(islice(dict.fromkeys([*arcs, *others]), MOST_SUSPECTS))


def lateness_text(error: ContradictionError, options: LogOptions) -> str:
    """Return a phrase such as "late by 3.5 s", or nothing if there is no such amount."""
    if error.lateness is None or abs(error.lateness) is TOP:
        return ""
    unit = f" {options.times.unit}" * options.times.has_unit
    return (
        f"{'late' if error.lateness > 0 else 'early'} by {decimal_text(abs(error.lateness))}{unit}"
    )

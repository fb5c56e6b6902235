"""`Monitor`: bounds on a running plant, one event at a time."""

import warnings
from collections.abc import Iterable
from typing import Any, TypeAlias

from ..algebra.checks import natural
from ..algebra.conversion import is_sequence
from ..algebra.display import MOST_SHOWN, ShownAsText, counted
from ..algebra.matrix import Vector, vector_of
from ..errors import ArgumentError, ArgumentTypeError, ModelWarning, ShapeError
from ..kernels import TOP, Scalar
from ..spelling import for_printing
from .estimate import bounds_table
from .log import reading
from .log_options import LogOptions
from .names import position_of
from .tracking import Tracker

#: The lower and the upper times of one event, and those of the next.
EventBounds: TypeAlias = tuple[tuple[Vector, Vector], tuple[Vector, Vector]]


class Monitor(ShownAsText):
    """Follows a plant as its readings arrive, in constant memory. `EventGraph.monitor` makes one.

    The bounds are exact numbers, as those of an `Estimate` are. `print` shows the latest ones in
    the log's own spelling.

    A reading that does not fit raises `ContradictionError`. The event still counts, and the monitor
    can be used on: it assumes nothing of the events up to that one, except their other readings.

    Attributes
    ----------
    names : tuple of str
        The transitions, in the order of the entries of each vector.

    Examples
    --------
    >>> line = EventGraph(["a", "b"], [("a", "a", [1, 4], 1), ("a", "b", [2, 3], 0)], ["b"])
    >>> monitor = line.monitor()
    >>> for time in 0, 4, 8:
    ...     now, following = monitor.update([time])
    >>> print(monitor)
    k        a        b
    2   [5, 6]        8
    3  [6, 10]  [8, 13]
    >>> try:
    ...     monitor.update([20])
    ... except ContradictionError as error:
    ...     print(error.sensor, error.lateness, *error.places, sep="; ")
    b; 7; a → b: time [2, 3], tokens 0; a → a: time [1, 4], tokens 1
    """

    def __init__(self, options: LogOptions) -> None:
        self.names = options.net.names
        self._tracker, self._times = Tracker(options), options.times
        self._position, self._sensors = options.net.position, options.sensors

    @property
    def event(self) -> int | None:
        """The event k of the last readings, or None before the first."""
        return self._tracker.event

    @property
    def bounds(self) -> EventBounds:
        """What `update` or `record` last returned, or would have if it had not raised."""
        grid = self._tracker.window.bounds(self.event or 0)
        lower, upper = vector_of(grid[:, 0:1]), vector_of(grid[:, 1:2])
        return (lower, upper), (vector_of(grid[:, 2:3]), vector_of(grid[:, 3:4]))

    def update(self, readings: Any, event: int | None = None) -> EventBounds:
        """Take the readings of the next event, and return the bounds on it and on the one after.

        As in a log, the first readings are those of event 0, which with a known start is the
        initial state. If they cannot be that, but can be the first firing, they are event 1.

        Parameters
        ----------
        readings : mapping or list
            Times by transition, or in the order of the model's `sensors`, with None for a gap.
        event : int, optional
            The number of the event, if it is not simply the next.

        Returns
        -------
        now, following : pair of Vector
            The lower and the upper times of x(k), and those of x(k + 1).

        Raises
        ------
        ContradictionError
            If a reading does not fit. It tells the `sensor`, its `lateness`, and the `places` that
            can explain it.
        ScalarError, ShapeError, ModelError
            If the readings are malformed. The event is then not counted.

        Examples
        --------
        >>> monitor = example("assembly").monitor()
        >>> now, following = monitor.update({"mill": "8.5"}, event=1)
        >>> now[0]
        Vector(['7/2', '17/2', 7, '19/2', '23/2'])
        """
        last = self.event
        if event is not None and last is not None and natural(event, "event") <= last:
            raise ArgumentError(
                f"Event {event} comes after event {last}; the numbers must increase."
            )
        k = (0 if last is None else last + 1) if event is None else natural(event, "event")
        times = self._read(self._named(readings), k)
        return self._take(self._tracker.following(times) if event is None else k, times, None)

    def record(self, sensor: str, time: Any) -> EventBounds:
        """Take the next firing of one sensor, and return the bounds on that event and the next.

        A sensor's k-th call is its k-th firing, moved by its entry in `offsets`. So sensors may be
        at different events.

        Parameters
        ----------
        sensor : str
            A transition.
        time : number, text, date, time or None
            None is a firing whose time was missed.

        Returns
        -------
        now, following : pair of Vector
            The lower and the upper times of that event, and those of the next.

        Raises
        ------
        ContradictionError
            If the reading does not fit. The firing is still counted.
        ScalarError, ModelError
            If the time is malformed, or there is no such transition.

        Examples
        --------
        >>> monitor = example("assembly").monitor()
        >>> for sensor, time in ("mill", "7.5"), ("mill", "7.5"), ("pack", "10.5"):
        ...     now, following = monitor.record(sensor, time)
        >>> monitor.event, following[0][-1]
        (1, 14)
        """
        times = self._read([(sensor, time)], (self.event or 0) + 1)
        k = self._tracker.next_firing(self._position[sensor])
        if self.event is not None and not self._tracker.window.holds(k):
            warnings.warn(too_old(sensor), ModelWarning, stacklevel=2)
        return self._take(k, times, 1)

    def _named(self, readings: Any) -> Iterable[tuple[str, Any]]:
        if hasattr(readings, "items"):
            return readings.items()  # type: ignore[no-any-return]
        if not is_sequence(readings):
            raise ArgumentTypeError(
                f"The readings must be a list or a dictionary, not {type(readings).__name__}."
            )
        if len(readings := list(readings)) != len(self._sensors):
            raise ShapeError(
                f"The readings have {counted(len(readings), 'time')}, but the model has "
                f"{counted(len(self._sensors), 'sensor')}. A dictionary can name other transitions."
            )
        return zip(self._sensors, readings, strict=True)

    def _read(self, readings: Iterable[tuple[str, Any]], k: int) -> list[tuple[int, Scalar]]:
        times = []
        for name, x in readings:
            i = position_of(name, self._position, "The readings", "transition")
            time = x if type(x) is int and self._times.plain else reading(x, self._times, k, name)
            if time is not TOP:
                times.append((i, time))
        self._times.require_settled()
        while self._times.doubts:
            warnings.warn(f"The log: {self._times.doubts.pop()}", ModelWarning, stacklevel=3)
        return times

    def _take(self, k: int, times: list[tuple[int, Scalar]], first: int | None) -> EventBounds:
        if errors := self._tracker.take(k, times, first):
            errors[0].others = tuple(errors[1:])
            raise errors[0]
        return self.bounds

    def __repr__(self) -> str:
        state = "before its first event" if self.event is None else f"at event {self.event}"
        return f"<Monitor of {counted(len(self.names), 'transition')}, {state}>"

    @for_printing
    def __str__(self) -> str:
        grid = self._tracker.window.bounds(k := self.event or 0)[:MOST_SHOWN].T
        return "\n".join(bounds_table(self.names, k, grid[0::2], grid[1::2], self._times.clock))


def too_old(sensor: str) -> str:
    return (
        f"{sensor} has fallen too many events behind the other sensors, so its readings can no "
        "longer be checked or used."
    )

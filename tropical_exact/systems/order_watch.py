"""`OrderWatch`: times that go back, repeat or jump by an hour, in a log that is still growing."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator

from ..kernels import Infinity, Rational, Scalar
from .disorder import leeway, order_sentences
from .log_options import LogOptions
from .summer_time import clock_change
from .zones import HOUR

#: The readings of each sensor among which a stream looks for the one that is repeated.
_RECENT = 1000
#: A sensor that goes back more often than this has the habit, and no more is said of it.
_MOST_TOLD = 5


class OrderWatch:
    """Looks at each reading as it arrives. Of a run of odd ones, only the first is told."""

    def __init__(self, options: LogOptions, by_sensor: bool) -> None:
        self._options, self._by_sensor = options, by_sensor
        self._recent: defaultdict[str, deque[tuple[Rational, int]]] = defaultdict(
            lambda: deque(maxlen=_RECENT)
        )
        self._latest: Rational | None = None
        self._pause: Rational = 0  # before the latest time
        self._highest: dict[str, Rational] = {}
        self._told = Counter[str]()
        self._amiss: set[str] = set()  # the sensors whose times have not yet caught up
        self._advice, self._leeways = "", dict[str, Scalar]()

    def take(self, line: int, sensor: str, time: Scalar) -> Iterator[str]:
        """Yield what is to be told of a reading."""
        if isinstance(time, Infinity):
            return
        recent, latest = self._recent[sensor], self._latest
        if latest is None or time > latest:
            self._latest = time
            if latest is not None:
                before, self._pause = self._pause, time - latest
                if 2 * (self._pause - before) * self._options.times.clock.scale >= HOUR:
                    yield from self._new_change(line, latest, time)
        if not recent or time > self._highest[sensor]:
            self._highest[sensor] = time
            self._amiss.discard(sensor)
        elif sensor not in self._amiss:
            yield from self._step_back(line, sensor, time)
        recent.append((time, line))

    def _step_back(self, line: int, sensor: str, time: Rational) -> Iterator[str]:
        recent, clock = self._recent[sensor], self._options.times.clock
        last, last_line = recent[-1]
        if clock_change(clock, last, time):
            self._amiss.add(sensor)
            yield from self._new_change(line, last, time)
        elif self._by_sensor and last - time > self._leeway(sensor):
            self._amiss.add(sensor)
            if self._told[sensor] == _MOST_TOLD:
                return
            self._told[sensor] += 1
            twins = [(line, other, sensor) for earlier, other in recent if earlier == time]
            early = [] if twins else [(line, last_line, sensor)]
            yield from order_sentences(twins[:1], early, "line")

    def _leeway(self, sensor: str) -> Scalar:
        if sensor not in self._leeways:
            self._leeways[sensor] = leeway(self._options, sensor, self._options.times.clock)
        return self._leeways[sensor]

    def _new_change(self, line: int, earlier: Rational, later: Rational) -> Iterator[str]:
        advice = clock_change(self._options.times.clock, earlier, later)
        if advice and advice != self._advice:
            self._advice = advice
            yield advice.format(place=f"line {line}")

"""`Days`: on which day each time of day falls, in a log without dates."""

from collections.abc import Callable

from ..kernels import Rational
from .clock import DAY

_HOUR = DAY // 24


class Days:
    """Puts each reading on the first day that keeps it after its sensor's last one.

    Times are in seconds from the midnight before the log. A reading may step back by `span`, the
    longest that the model takes, but by at least 1 hour and at most 12. Where the choice of a day
    is open to doubt, `doubt` is called.
    """

    def __init__(self, span: Rational, doubt: Callable[[str], None]) -> None:
        self._slow, self._back = span >= DAY // 2, min(max(span, _HOUR), DAY // 2)
        self._doubt, self._ends = doubt, list[Rational]()  # the first reading and the latest
        self._last: dict[str, list[Rational]] = {}  # the last two readings of each sensor

    @property
    def placed(self) -> bool:
        return bool(self._ends)

    def place(self, time: Rational, sensor: str) -> Rational:
        last, doubtful = self._last.get(sensor), False
        if last:
            time = _first_from(last[-1] - self._back, time)
            doubtful = time < last[-1] - _HOUR
        elif self._ends:
            # A sensor's first reading goes with the start of the log, or with the row before it.
            near = (_first_from(end - DAY // 2, time) for end in self._ends)
            (gap, time), (_, other) = sorted(
                (abs(t - end), t) for t, end in zip(near, self._ends, strict=True)
            )
            doubtful = self._slow or (time != other and gap > _HOUR)
        if doubtful:
            self._doubt(
                "the times have no dates, and some could be on another day than the one that is "
                "taken. Give the log dates."
            )
        self._last[sensor] = [*(last or ())[-1:], time]
        self._ends = [self._ends[0] if self._ends else time, time]
        return time

    def take_back(self, sensor: str) -> None:
        del self._last.get(sensor, [])[-1:]


def _first_from(earliest: Rational, time_of_day: Rational) -> Rational:
    return time_of_day - DAY * int((time_of_day - earliest) // DAY)

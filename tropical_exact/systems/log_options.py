"""The options that `estimate` and `monitor` share, checked once."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any

from ..algebra.conversion import is_sequence
from ..algebra.display import counted
from ..algebra.scalars import display_text
from ..errors import ArgumentError, ArgumentTypeError, ScalarError, ShapeError
from ..kernels import Grid, Infinity, Rational
from ..kernels.watch import watched
from .clock import Clock
from .log import MAX_TIMES, duration
from .names import position_of
from .network import Network
from .stamps import EPOCHS, TimeReader
from .units import SECONDS, converted


class LogOptions:
    """`x0` is None for an unknown start; it is `implied` if it is only the model's own.

    Attributes
    ----------
    times
        The reader of the log's times.
    """

    def __init__(
        self,
        net: Network,
        sensors: tuple[str, ...],
        x0: Grid | None,
        implied: bool,
        tolerance: Any,
        unit: str | None,
        dates: str | None,
        offsets: Any,
        timezone: object = None,
    ) -> None:
        self.net, self.sensors, self._x0, self._implied = net, sensors, x0, implied
        self.times = TimeReader(unit, dates, self.longest, timezone)
        self.offsets = self._checked_offsets({} if offsets is None else offsets)
        self._tolerance: Any
        if hasattr(tolerance, "items"):
            self._tolerance = {
                position_of(name, net.position, "tolerance", "transition"): self._margin(
                    margin, f"The tolerance of {name}"
                )
                for name, margin in watched(tolerance.items(), cost=16)
            }
        elif is_sequence(tolerance):
            self._tolerance = [self._margin(t, "tolerance") for t in watched(tolerance, cost=16)]
        else:
            self._tolerance = self._margin(tolerance, "tolerance")

    def start(self, clock: Clock, event: int = 1) -> Grid | None:
        """Return the initial state, if it is known. The model's own does not fit time stamps."""
        apart = (self._implied and clock.has_stamps) or self.start_is_too_early(event)
        return None if apart else self._x0

    def start_is_too_early(self, event: int = 1) -> bool:
        """Tell whether the times count from 1970, and the model's own start cannot reach them.

        Without inputs, no event up to the given one comes more than `longest` after the last.
        """
        if self._x0 is None or not (self._implied and self.times.from_1970) or self.net.inputs:
            return False
        latest = self._x0.largest_magnitude() + (event + 1) * self.longest
        return bool(latest * SECONDS[self.times.unit] < EPOCHS["s"][0])

    @cached_property
    def longest(self) -> Rational:
        """All the places' times together. One firing is before the last by less than that."""
        return sum(map(abs, watched(self.net.upper)))

    def tolerances(self, read: Sequence[str]) -> dict[int, Rational]:
        """Return the tolerance of each transition that has one, given those that are `read`."""
        given, position = self._tolerance, self.net.position
        if isinstance(given, dict):
            return given
        if not isinstance(given, list):
            return dict.fromkeys(map(position.__getitem__, read), given)
        for names in self.sensors, read:
            if len(names) == len(given):
                return dict(zip(map(position.__getitem__, names), given, strict=True))
        raise ShapeError(
            f"tolerance has {counted(len(given), 'entry', 'entries')}, but the model has "
            f"{counted(len(self.sensors), 'sensor')}. A dictionary can name other transitions."
        )

    def _margin(self, value: object, place: str) -> Rational:
        try:
            margin, unit = duration(value)
        except ScalarError as error:
            hint = " A tolerance is usually like 0.5 or 500 ms." * isinstance(value, str)
            raise ScalarError(f"{place}: {error}{hint}") from None
        if isinstance(margin, Infinity) or margin < 0:
            raise ArgumentError(
                f"{place} must be finite and 0 or more, not {display_text(margin)}."
            )
        return converted(margin, unit or self.times.unit, self.times.unit)

    def _checked_offsets(self, offsets: Any) -> dict[str, int]:
        if not isinstance(offsets, Mapping):
            raise ArgumentTypeError(
                f'offsets must map sensors to whole numbers, as in {{"pack": 2}}, not {offsets!r}.'
            )
        for name, offset in watched(offsets.items(), cost=16):
            position_of(name, self.net.position, "offsets", "transition")
            whole = isinstance(offset, Integral) and not isinstance(offset, bool)
            if not whole or abs(offset) > MAX_TIMES:
                raise ArgumentError(
                    f"The offset of {name} must be a whole number of events within "
                    f"±{MAX_TIMES:,}, not {offset!r}."
                )
        return {name: int(offset) for name, offset in offsets.items()}

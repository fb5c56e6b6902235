"""A log with a second column of times: does it tell another story than the one that is read?"""

import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal

from ..errors import ModelError, ScalarError
from ..kernels import Infinity, Rational, Scalar
from ..systems.clock import DAY
from ..systems.option_text import option_text
from ..systems.stamps import TimeReader
from ..systems.units import SECONDS
from ..systems.zones import HOUR
from .log_header import is_stamp
from .log_titles import QUALIFIED_TIME, TIME_TITLES, key

_PHASE = re.compile(
    "(t|ts|time|timestamp)?(start|begin|end|finish|complete|completion|stop|arrival|departure)"
    "(e?d)?(at|ts|time|datetime|timestamp)?"
)
_NUMBER = re.compile(r"\d{1,30}(\.\d{1,30})?", re.ASCII)
#: Columns are compared by their times on so many rows, unless they have been equal throughout.
_ROWS = 200
#: Two zones differ by a multiple of so many seconds.
_ZONE_STEP = 900
#: The number that spreadsheets give to 1 January 1970.
_SERIAL_1970 = 25_569


class _Stamps:
    """Reads a column's stamps as seconds, apart from the log's own reader."""

    def __init__(self) -> None:
        self.reader = TimeReader(None, None, 0)

    def seconds(self, text: str) -> Rational | None:
        with suppress(ScalarError):
            return self.reader.stamp(text, "", str)
        return None


class _Rival(_Stamps):
    def __init__(self, column: int, title: str) -> None:
        super().__init__()
        self.column, self.title, self.rows = column, title, 0
        self.phase = bool(_PHASE.fullmatch(name := key(title)))
        self.titled = self.phase or name in TIME_TITLES or bool(QUALIFIED_TIME.fullmatch(name))
        #: On the first row that has both: the time that is read, and this column's.
        self.first: tuple[Rational, Rational] | None = None
        self.in_step = False  # whether numbers have been seen to keep pace with these stamps


class RivalTimes:
    """Compares the times that are read with those of the other columns, row by row.

    A column is no rival if it gives the same times, perhaps in another zone or to fewer digits.
    Without the title of a time, it must also change as the times do, and be near them.

    Attributes
    ----------
    rivals
        The columns that are still being compared. A column that the user has `named` has none.
    """

    def __init__(
        self, header: Sequence[str], used: Sequence[int], times: TimeReader, named: bool
    ) -> None:
        self._column, self._title = used[0], header[used[0]]
        self._times, self._own = times, _Stamps()
        self._phase = bool(_PHASE.fullmatch(key(self._title)))
        others = (c for c, title in enumerate(header) if c not in used and key(title))
        self.rivals = [] if named else [_Rival(c, header[c]) for c in others]

    def compare(self, line: int, cells: list[str], text: str, time: Scalar) -> None:
        """Take a row, whose time is `text` as it is written and `time` in the model's unit."""
        if not isinstance(time, Infinity):
            self.rivals = [r for r in self.rivals if self._is_open(r, line, cells, text, time)]

    def finish(self) -> None:
        """Tell of stamps beside numbers, if the log was too short to show that the two agree."""
        for rival in self.rivals:
            if rival.titled and rival.first and not rival.in_step and not self._own_stamps:
                self._doubt(rival)

    @property
    def _own_stamps(self) -> bool:
        return self._times.clock.has_stamps

    def _is_open(
        self, rival: _Rival, line: int, cells: list[str], text: str, time: Rational
    ) -> bool:
        cell = cells[rival.column]
        if cell == cells[self._column]:
            return True
        rival.rows += 1
        if ":" in cell or (is_stamp(cell) and "T" in cell):
            if (other := rival.seconds(cell)) is None:
                return False
            if not self._own_stamps:
                agrees = self._keeps_pace(rival, line, time * SECONDS[self._times.unit], other)
            elif (own := self._own.seconds(text)) is not None:
                agrees = self._agrees(rival, own, other)
            else:
                return False
            return agrees and rival.rows < _ROWS
        if rival.phase and not self._own_stamps and 0 < _size(text) <= 2 * _size(cell):
            self._doubt(rival)  # a much smaller number is a count or a flag
            return False
        return (rival.titled or not cell) and rival.rows < _ROWS

    def _agrees(self, rival: _Rival, own: Rational, other: Rational) -> bool:
        clocks = self._own.reader.clock, rival.reader.clock
        first = rival.first = rival.first or (own, other)
        gap, tick = other - own, max(clock.tick for clock in clocks)
        if not all(clock.day for clock in clocks):
            gap = (gap + DAY // 2) % DAY - DAY // 2
            if abs(gap) > HOUR and not rival.titled:  # a duration, most likely
                return False
        if not rival.phase and not self._phase:
            gap = (gap + _ZONE_STEP // 2) % _ZONE_STEP - _ZONE_STEP // 2
        if abs(gap) < tick or (not rival.titled and own == first[0]):
            return True
        if rival.titled or other != first[1]:
            self._doubt(rival)
        return False

    def _keeps_pace(self, rival: _Rival, line: int, own: Rational, other: Rational) -> bool:
        if not rival.reader.clock.day and other < HOUR and not rival.titled:
            return False  # a duration, most likely
        if rival.first is None and self._are_misread_days(own, other):
            raise TwoClocksError(
                f"line {line}: the columns {self._title!r} and {rival.title!r} disagree: the "
                "numbers count days, as a spreadsheet does, but would be read in another unit. Say "
                "which holds the times of the firings, as in "
                f"{option_text('time_column', rival.title)}."
            )
        first = rival.first = rival.first or (own, other)
        ours, theirs, tick = abs(own - first[0]), abs(other - first[1]), rival.reader.clock.tick
        if theirs <= 2 * tick and ours <= 3 * max(tick, 1):
            return True
        # If nothing tells the unit of the numbers, it may be any.
        factors = [1] if self._times.has_unit else SECONDS.values()
        if any(abs(ours * factor - theirs) <= max(tick, 1) for factor in factors):
            rival.in_step = True
            return True
        if theirs:
            self._doubt(rival)
        return False

    def _are_misread_days(self, own: Rational, stamp: Rational) -> bool:
        """Tell whether a number is a spreadsheet's for a stamp, or that times a power of ten."""
        times, day = self._times, stamp // DAY + _SERIAL_1970
        if not times.has_unit or stamp < 365 * DAY or abs(own // DAY - day) <= 1:
            return False
        number = own * times.clock.scale / SECONDS[times.unit]
        return any(abs(number // 10**power - day) <= 1 for power in range(10))

    def _doubt(self, rival: _Rival) -> None:
        self._times.doubt(
            f"the times are read from the column {self._title!r}, but {rival.title!r} holds other "
            f"times. Say which are those of the firings, as in "
            f"{option_text('time_column', self._title)}."
        )


def _size(cell: str) -> Decimal:
    """Return the number that a cell starts with, or 0."""
    found = _NUMBER.match(cell.replace(",", "."))
    return Decimal(found[0] if found else 0)


class TwoClocksError(ModelError):
    """The column of times is at odds with another, so that no row can be trusted."""

"""A log with several rows for each firing, such as its start and its end, or a signal's edges."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from itertools import pairwise
from statistics import median_low

from ..kernels import Infinity, Scalar
from ..systems.option_text import option_text
from .log_choices import plain_value, quoted
from .log_titles import key

_STARTS = re.compile(r"start(ed)?|beginn?|began|begun|rising|rise|anfang|d[eé]but|ini[cz]io")
_ENDS = re.compile(r"completed?|end(ed?)?|finish(ed)?|stop(ped)?|done|falling|fall|fertig|fine?")
_HIGH, _LOW = {"1", "-1", "true", "on", "high"}, {"0", "false", "off", "low"}
#: Titles of what a sensor reports.
_SIGNAL = re.compile(r".*(value|edge)|(sensor|signal|tag)?(state|level)|val|signal|input|wert")
#: Titles of what a row says has happened.
_STAGE = re.compile(r".*(state|status|phase|stage|action|event|transition)(type|code)?")
#: Titles of what tells one part from the next, and may well take turns.
_LABEL = re.compile(
    r".*(operator|shift|product|part|lane|side|colou?r|variant|recipe|pallet|tool|batch|resource"
    r"|quality|result)(type|name|id|no|number)?"
)
#: What tells "M1" from "M2", or "lane a" from "lane b".
_SERIAL = re.compile(r"[\d.,]*[1-9][\d.,]*|\b[a-z]\b")
#: A sensor's rows are judged so many at a time. Fewer than the least show no pattern.
_ROWS, _LEAST = 24, 4
#: A column with more values than this tells no stages.
_STAGES = 6


class PairedRows:
    """Looks at the rows of each sensor, for a column that tells the stages of one firing.

    Words such as start and complete show one anywhere, and so do a signal's 1 and 0. Any other
    values must take turns in the first rows: somewhere in a long log, they would do so by chance.
    """

    def __init__(
        self, header: Sequence[str], used: Collection[int], doubt: Callable[[str], None]
    ) -> None:
        self._header, self._doubt = header, doubt
        #: The columns that may yet turn out to tell stages.
        self.suspects = {
            c: key(title) for c, title in enumerate(header) if c not in used and title[:1] != "#"
        }
        self._rows = defaultdict[str, list[list[str]]](list)
        self._first_times = defaultdict[str, list[Scalar]](list)
        self._under_way = set[str]()  # the sensors whose first rows have been judged

    def take(self, sensor: str, cells: list[str], time: Scalar) -> None:
        rows = self._rows[sensor]
        rows.append(cells)
        if sensor not in self._under_way:
            self._first_times[sensor].append(time)
            self._look_for_words(sensor, rows)  # at once, for a log that is being watched
        if len(rows) == _ROWS:
            self._judge(sensor)

    def finish(self) -> None:
        for sensor in list(self._rows):
            self._judge(sensor)

    def _judge(self, sensor: str) -> None:
        self._look_for_words(sensor, rows := self._rows.pop(sensor))
        if sensor not in self._under_way:
            self._under_way.add(sensor)
            times = self._first_times.pop(sensor)
            for c in list(self.suspects):
                values = [cells[c] for cells in rows]
                if _take_turns(values) and not self._are_labels(c, values, times):
                    self._tell(sensor, c, values)

    def _look_for_words(self, sensor: str, rows: list[list[str]]) -> None:
        for c in list(self.suspects):
            values = [cells[c] for cells in rows]
            if 1 < len(set(values)) <= _STAGES and self._are_stages(c, values):
                self._tell(sensor, c, values)

    def _are_stages(self, c: int, values: list[str]) -> bool:
        plain = {value: plain_value(value) for value in set(values)}
        words = set(plain.values())
        starts, ends = (set(filter(kind.fullmatch, words)) for kind in (_STARTS, _ENDS))
        if starts and ends:
            known = sum(plain[value] in starts | ends for value in values)
            return 3 * known >= len(values)  # or else they are remarks here and there
        if not (words <= _HIGH | _LOW and _SIGNAL.fullmatch(self.suspects[c])):
            return False
        # A counter starts with 0 and 1 too, but does not fall back.
        return any(plain[a] in _HIGH and plain[b] in _LOW for a, b in pairwise(values))

    def _are_labels(self, c: int, values: list[str], times: list[Scalar]) -> bool:
        title = self.suspects[c]
        if _SIGNAL.fullmatch(title) or _STAGE.fullmatch(title):
            return False
        stems = {_SERIAL.sub("", plain_value(value)) for value in values}
        return len(stems) == 1 or bool(_LABEL.fullmatch(title)) or _pause_alike(values, times)

    def _tell(self, sensor: str, c: int, values: list[str]) -> None:
        del self.suspects[c]
        kinds, title = list(dict.fromkeys(values)), self._header[c]
        usual = (v for v in kinds if plain_value(v) in _HIGH or _ENDS.fullmatch(plain_value(v)))
        self._doubt(
            f"every row is counted as a firing, but the column {title!r} has {quoted(kinds)} for "
            f"{sensor}. If a firing has several rows, keep one of them, as in "
            f"{option_text('where', next(usual, kinds[0]), title)}. Otherwise start that title "
            "with #."
        )


def _take_turns(values: list[str]) -> bool:
    """Tell whether a few values follow each other in a fixed order, with few slips."""
    period = len(set(values))
    most = 3 if values[0].isdigit() else 4  # more numbers than that are a counter's
    if not 2 <= period <= most or len(values) < max(_LEAST, 2 * period):
        return False
    rounds = range(len(values) - period + 1)
    slips = sum(len(set(values[k : k + period])) < period for k in rounds)
    return slips <= len(values) // 8


def _pause_alike(values: list[str], times: list[Scalar]) -> bool:
    """Tell whether the pause after a row varies, and is much the same for each value.

    Stages differ in length, and the pause between two firings differs from them.
    """
    pauses = defaultdict(list)
    for value, (time, following) in zip(values, pairwise(times), strict=False):
        if not isinstance(time, Infinity) and not isinstance(following, Infinity):
            pauses[value].append(abs(following - time))
    usual = [median_low(own) for own in pauses.values()]
    varying = all(min(own) < max(own) for own in pauses.values())
    return len(usual) > 1 and varying and 4 * max(usual) <= 5 * min(usual)

"""A log with several rows for each firing, such as its start and its end, or a signal's edges."""

import re
from collections.abc import Callable, Collection, Sequence

from ..systems.option_text import option_text
from .log_choices import plain_value, quoted
from .log_titles import key

_STARTS = re.compile(r"start(ed)?|begin|began|begun|rising|rise")
_ENDS = re.compile(r"completed?|end(ed)?|finish(ed)?|stop(ped)?|done|falling|fall")
_HIGH, _LOW = {"1", "-1", "true", "on", "high"}, {"0", "false", "off", "low"}
#: Titles of what a sensor reports.
_SIGNAL = re.compile(r".*(value|state|edge)|val|level|signal")
#: Titles of what tells one part from the next, and may well take turns.
_LABEL = re.compile(
    r".*(operator|shift|product|part|lane|side|colou?r|variant|recipe|pallet|tool|batch|resource"
    r"|quality|result)(type|name|id|no|number)?"
)
#: What tells "M1" from "M2", or "lane a" from "lane b".
_SERIAL = re.compile(r"[\d.,]*[1-9][\d.,]*|\b[a-z]\b")
#: So many rows of each sensor are looked at. Fewer than the least show no pattern.
_ROWS, _LEAST = 24, 4
#: A column with more values than this tells no stages.
_STAGES = 6


class PairedRows:
    """Looks at the first rows of each sensor, for a column that tells the stages of one firing.

    Words such as start and complete show one at once, and so do a signal's 1 and 0. Any other
    values must take turns.

    Attributes
    ----------
    judged
        The sensors whose rows need no more looking at.
    """

    def __init__(
        self, header: Sequence[str], used: Collection[int], doubt: Callable[[str, str], None]
    ) -> None:
        self._header, self._doubt, self.judged = header, doubt, set[str]()
        self._keys = {
            c: key(title) for c, title in enumerate(header) if c not in used and title[:1] != "#"
        }
        self._values: dict[str, dict[int, list[str]]] = {}

    def take(self, sensor: str, cells: list[str]) -> None:
        columns = self._values.setdefault(sensor, {c: [] for c in self._keys})
        for c, values in columns.items():
            values.append(cells[c])
            if 1 < len(set(values)) <= _STAGES and self._are_stages(c, values):
                self._tell(sensor, c, values)
        if all(len(values) == _ROWS for values in columns.values()):
            self._judge(sensor)

    def finish(self) -> None:
        for sensor in list(self._values):
            self._judge(sensor)

    def _judge(self, sensor: str) -> None:
        self.judged.add(sensor)
        for c, values in self._values.pop(sensor).items():
            if _take_turns(values) and not self._are_labels(c, values):
                self._tell(sensor, c, values)

    def _are_stages(self, c: int, values: list[str]) -> bool:
        words = set(map(plain_value, values))
        if any(map(_STARTS.fullmatch, words)) and any(map(_ENDS.fullmatch, words)):
            return True
        edges = words & _HIGH and words & _LOW and words <= _HIGH | _LOW
        # A counter starts with 0 and 1 too.
        return bool(edges and _SIGNAL.fullmatch(self._keys[c]) and plain_value(values[-1]) in _LOW)

    def _are_labels(self, c: int, values: list[str]) -> bool:
        if _SIGNAL.fullmatch(self._keys[c]):
            return False
        stems = {_SERIAL.sub("", plain_value(value)) for value in values}
        return len(stems) == 1 or bool(_LABEL.fullmatch(self._keys[c]))

    def _tell(self, sensor: str, c: int, values: list[str]) -> None:
        kinds, title = list(dict.fromkeys(values)), self._header[c]
        usual = (v for v in kinds if plain_value(v) in _HIGH or _ENDS.fullmatch(plain_value(v)))
        self._doubt(
            f"every row is counted as a firing, but the column {title!r} has {quoted(kinds)} for "
            f"{sensor}. If a firing has several rows, keep one of them, as in "
            f"{option_text('where', next(usual, kinds[0]), title)}. Otherwise start that title "
            "with #.",
            f"column {c}",
        )


def _take_turns(values: list[str]) -> bool:
    """Tell whether two or three values follow each other in a fixed order, with few slips."""
    period = len(set(values))
    if not 2 <= period <= 3 or len(values) < max(_LEAST, 2 * period):
        return False
    rounds = range(len(values) - period + 1)
    slips = sum(len(set(values[k : k + period])) < period for k in rounds)
    return slips <= len(values) // 8

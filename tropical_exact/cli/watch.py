"""The `watch` command."""

import json
import sys
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from operator import getitem
from typing import Any

import click
from gmpy2 import mpq

from ..algebra.scalars import plain_text
from ..errors import ContradictionError, ModelError, ScalarError
from ..formats.cut_rows import LINES
from ..formats.log_header import HeaderFinder
from ..formats.log_layouts import ByEvent, BySensor, layout_of
from ..formats.log_stream import arriving_lines, header_of
from ..formats.rival_times import TwoClocksError
from ..formats.tables import as_text, csv_text, row_of
from ..kernels import TOP, Scalar
from ..systems.clock import Clock, both_sides, widest_row
from ..systems.estimate import FROM_1970, alignment_note
from ..systems.monitor import too_old
from ..systems.names import suggestion
from ..systems.order_watch import OrderWatch
from ..systems.tracking import Tracker, lateness_text
from .common import load_graph, model_argument
from .log_options import checked_options, with_log_options

_SIDES = ("lower", "upper", "next.lower", "next.upper")
#: No more names that the model lacks are remembered than this.
_MOST_STRANGERS = 1000
#: So many alarms within so many events are taken as a sign that the rows are miscounted.
_ALARMS, _EVENTS = 5, 25
#: If --where has dropped so many rows and kept none, that is told.
_PATIENCE = 10
_MISCOUNTED = (
    "Note: the alarms keep coming. The tolerance may be too small, or the rows may be matched "
    "wrongly: a row may be missing or repeated, or a sensor may need an --offset. Run `estimate` "
    "on the log so far, which looks for those causes."
)


@click.command()
@model_argument
@with_log_options
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object on each line instead.")
def watch(path: str, as_json: bool, **options: Any) -> None:
    """Follow a log on standard input as it grows, and bound each event and the next.

    The log is CSV, as for `estimate`, and must come with its header, which plain `tail -f` leaves
    out. Each of its rows gives a line with the lower and the upper time of every transition, at
    that event and at the next.

    A reading that breaks the model is marked in the column `note`. Standard error tells how early
    or late it is, and which places can explain it. The watch then carries on, as it does after a
    row that cannot be read; such a row makes the exit status 1.

    \b
    Example:
      tropical-exact example bottling > line.toml
      tropical-exact example bottling --log > export.csv
      tail -n +1 -f export.csv | tropical-exact watch line.toml --tolerance 0.5
    """
    graph = load_graph(path)
    checked, choices = checked_options(graph, **options)
    tracker, finder = Tracker(checked), HeaderFinder(graph.transitions, choices)
    lines = arriving_lines(sys.stdin.buffer)
    layout = layout_of(header_of(lines, finder, _warn), finder, checked.times)
    if isinstance(layout, ByEvent) and checked.offsets:
        raise click.UsageError("watch takes --offset only for a log with a row for each firing.")
    rows, printer = _Rows(layout, tracker), _Printer(tracker, as_json)
    for line, text in enumerate(lines, layout.table.line + 1):
        for errors in rows.take(line, text):
            printer.show(errors)
            for error in errors:
                _tell(f"line {line}: {error}")
                rows.count_alarm(error.event)
    rows.finish()
    if rows.faults:
        sys.exit(1)


def _tell(message: str) -> None:
    click.echo(message, err=True)


def _warn(message: str) -> None:
    _tell(f"Warning: {message}")


class _Rows:
    """Hands each row to the tracker. A time that cannot be read counts as a missed reading."""

    def __init__(self, layout: ByEvent | BySensor, tracker: Tracker) -> None:
        self._layout, self._tracker, self._times = layout, tracker, tracker.options.times
        self._position, self._told, self.faults = tracker.options.net.position, set[str](), 0
        self._seen: dict[str, None] = {}  # the sensors so far, in order
        self._alarms: deque[int] = deque(maxlen=_ALARMS)
        self._order = OrderWatch(tracker.options, isinstance(layout, BySensor))
        self._line, self._last_lines = 0, deque[str](maxlen=LINES + 1)

    def take(self, line: int, text: str) -> Iterator[list[ContradictionError]]:
        """Yield the errors of the row, if it is an event."""
        layout, starting = self._layout, not self._times.from_1970
        if text.strip():
            self._line = line
            self._last_lines.append(text)
        try:
            cells = row_of(text, layout.table.delimiter, line)
            if isinstance(layout, BySensor):
                yield from self._firing(layout, line, cells)
            elif any(cells) and cells[0][:2] not in ("#", "# ") and cells != layout.table.header:
                if layout.keeps(line, cells):
                    yield self._event(layout, line, cells)
            elif len(cells) > 1 and not any(cells) and layout.counts_empty_rows:
                yield self._tracker.take(self._tracker.following([]), [])
        except ModelError as error:
            self._fault(f"{error} The row is left out.")
        if layout.filter.dropped == _PATIENCE and not layout.filter.kept:
            self._once("\n", f"Warning: so far, {layout.filter.fault()}")
        if starting and self._tracker.options.start_is_too_early(self._tracker.event or 0):
            self._once(FROM_1970, f"Note: {FROM_1970}")
        self._tell_doubts()

    def finish(self) -> None:
        """Tell what only the end of the log shows."""
        self._layout.finish(self._last_lines, self._line)
        self._times.end_stream()
        self._tell_doubts()
        if fault := self._layout.filter.fault():
            self._fault(fault)

    def _tell_doubts(self) -> None:
        while self._times.doubts:
            _warn(self._times.doubts.pop())

    def count_alarm(self, k: int) -> None:
        self._alarms.append(k)
        many = len(self._alarms) == _ALARMS and k - self._alarms[0] < _EVENTS
        if many and isinstance(self._layout, BySensor):
            self._once("", _MISCOUNTED)

    def _event(self, layout: ByEvent, line: int, cells: list[str]) -> list[ContradictionError]:
        tracker, times = self._tracker, []
        if layout.event is not None:
            least = 0 if tracker.event is None else tracker.event + 1
            k = layout.number(line, layout.fitted(line, cells), least)
        try:
            readings = layout.readings(line, layout.fitted(line, cells))
            self._check(layout)
            times = self._given(line, zip(layout.columns, readings, strict=True))
        except ModelError as error:
            self._fault(f"{error} The row counts as an event without readings.")
        return tracker.take(tracker.following(times) if layout.event is None else k, times)

    def _firing(
        self, layout: BySensor, line: int, cells: list[str]
    ) -> Iterator[list[ContradictionError]]:
        tracker, name = self._tracker, layout.sensor(line, cells)
        while layout.strangers:
            stranger, _ = layout.strangers.popitem()
            if len(self._told) < _MOST_STRANGERS:
                hint = suggestion(stranger, self._position)
                self._once(
                    stranger,
                    f"Warning: line {line}: the rows of {stranger[:100]!r} are left out, since the "
                    f"model has no such transition. {hint}",
                )
        if name is None:
            return
        try:
            time = layout.reading(line, cells, name)
            self._check(layout)
            times = self._given(line, [(name, time)])
        except TwoClocksError as error:
            raise click.ClickException(str(error)) from None
        except ModelError as error:
            times = []
            self._fault(f"{error} The row counts as a firing whose time was missed.")
        options, k = tracker.options, tracker.next_firing(self._position[name])
        if name not in self._seen:
            self._seen[name] = None
            if len(self._seen) == 2 and options.start(self._times.clock) is None:
                sensors = list(dict.fromkeys([*self._seen, *options.sensors]))
                _tell(f"Note: {alignment_note(sensors, options.offsets)}")
        if tracker.event is not None and not tracker.window.holds(k):
            self._once(name, f"Warning: line {line}: {too_old(name)}")
        yield tracker.take(k, times, 1)

    def _given(self, line: int, readings: Any) -> list[tuple[int, Scalar]]:
        """Return the times that were read, by transition, and warn of any that is out of order."""
        times = []
        for name, time in readings:
            if time is not TOP:
                times.append((self._position[name], time))
                for sentence in self._order.take(line, name, time):
                    _warn(sentence)
        return times

    def _check(self, layout: ByEvent | BySensor) -> None:
        layout.table.numbers.finish()
        try:
            self._times.require_settled()
        except ScalarError as error:  # this would be wrong with every later row too
            raise click.ClickException(str(error)) from None

    def _fault(self, message: str) -> None:
        self.faults += 1
        _tell(f"Error: {message}")

    def _once(self, key: str, message: str) -> None:
        if key not in self._told:
            self._told.add(key)
            _tell(message)


class _Printer:
    """Writes the bounds on the tracker's event and the next, in the log's spelling."""

    def __init__(self, tracker: Tracker, as_json: bool) -> None:
        self._tracker, self._as_json, self._names = tracker, as_json, tracker.options.net.names
        self._titled: Clock | None = None
        self._key: tuple[Any, ...] = ()

    def show(self, errors: list[ContradictionError]) -> None:
        options, k = self._tracker.options, self._tracker.event or 0
        texts, clock = self._texts(k), options.times.clock
        if self._as_json:
            bounds = [dict(zip(self._names, texts[i::4], strict=True)) for i in range(4)]
            fields = {"k": k, **({"unit": clock.unit} if clock.in_title else {})}
            fields |= dict(zip((side.replace(".", "_") for side in _SIDES), bounds, strict=True))
            fields["contradictions"] = list(map(_error_fields, errors))
            line = json.dumps(fields, ensure_ascii=False) + "\n"
        else:
            notes = [f"{e.sensor} {lateness_text(e, options) or 'does not fit'}" for e in errors]
            cells = [str(k), *texts, as_text("; ".join(notes)) if notes else ""]
            line = csv_text([cells]) if errors or clock.has_commas else ",".join(cells) + "\n"
            line = self._titles(clock) + line if self._titled is None else line
        sys.stdout.write(line)
        sys.stdout.flush()

    def _titles(self, clock: Clock) -> str:
        self._titled = clock
        titles = (clock.title(f"{name}.{side}") for name in self._names for side in _SIDES)
        return csv_text([["k", *map(as_text, titles), "note"]])

    def _texts(self, k: int) -> list[str]:
        """Return the four `_SIDES` of the first transition, then of the second, and so on."""
        window, clock = self._tracker.window, self._tracker.options.times.clock
        numerators = window.numerators(k)
        if clock.in_title and not self._as_json and self._titled not in (None, clock):
            clock = replace(clock, in_title=False)  # the titles have gone out with another unit
        if clock.has_stamps and not clock.day:
            spread = widest_row(numerators.reshape(1, -1), window.far)
            clock = clock.for_spread(mpq(spread, window.den))
        if (key := (clock, window.den, window.origin, window.far)) != self._key:
            den, origin = window.den, window.origin * window.den
            sides = both_sides(clock.refined(den), mpq(1, den), window.far, origin)
            self._key, self._spellings = key, sides * (2 * len(self._names))
        return list(map(getitem, self._spellings, numerators.ravel("F").tolist()))


def _error_fields(error: ContradictionError) -> dict[str, object]:
    return {
        "sensor": error.sensor,
        "lateness": None if error.lateness is None else plain_text(error.lateness),
        "places": [[place.source, place.target] for place in error.places],
        "message": str(error),
    }

"""Times that go back or repeat, in a log whose events are found by counting its rows."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..kernels import TOP, Array, Grid, Infinity, Scalar
from ..kernels.watch import watched
from .clock import Clock
from .log import Log
from .log_options import LogOptions
from .names import listed

#: The most rows, or runs of rows, that a message names.
_MOST_NAMED = 6

#: A line, the earlier line that it is at odds with, and their sensor.
_Fault = tuple[int, int, str]


def leeway(options: LogOptions, sensor: str, clock: Clock) -> Scalar:
    """Return how far a sensor's time may go back for a good reason; −1 if it may not even repeat.

    With several tokens about, two firings may come at once, and one may overtake another. Numbers
    may be listed by event, and show both. Stamps come from a clock, so they can only repeat; as
    they also do if a machine is faster than that clock.
    """
    net, i = options.net, options.net.position[sensor]
    if i not in net.source and i not in net.target:  # no bound rests on the order of its rows
        return TOP
    stamps = clock.has_stamps or options.times.from_1970
    if i in net.target and net.tokens.clip(max=2).sum() > 1:
        return 0 if stamps else options.longest
    loops = np.flatnonzero((net.source == net.target) & (net.tokens == 1)).tolist()
    pace = max((net.lower[arc] for arc in watched(loops)), default=0)
    return 0 if stamps and 0 < pace * clock.scale < clock.tick else -1


class Disorder(NamedTuple):
    """What is amiss in the order of a log's rows.

    Attributes
    ----------
    sentences
        What to tell. Each starts in lower case.
    mended
        The readings without the repeated ones, and with each sensor's in rising order.
    """

    sentences: Iterator[str]
    mended: Grid


def disorder(log: Log, options: LogOptions, strictly: bool = False) -> Disorder | None:
    """Look at a log with a row for each firing. `strictly`, no sensor has any `leeway`."""
    if not log.by_sensor:
        return None
    scale, columns = log.columns()
    lines, (rows, across) = np.asarray(log.lines), np.indices(log.readings.shape)
    repeated, early = [], []
    for c, (events, times) in enumerate(watched(columns, "sensors", 64 + len(rows))):
        if (np.diff(times) > 0).all():
            continue
        name, own = log.sensors[c], lines[events, c]
        allowed = -1 if strictly else leeway(options, name, log.clock)
        if isinstance(allowed, Infinity):
            continue
        _, firsts, copy_of = np.unique(times, return_index=True, return_inverse=True)
        most = int(allowed // scale.scalar(1))
        behind = np.maximum.accumulate(times) - times > most
        again = (firsts[copy_of] != np.arange(len(times))) & behind
        repeated += _named(own[again], own[firsts[copy_of[again]]], name)
        kept, own = times[~again], own[~again]
        back = -np.diff(kept) > max(most, 0)
        early += _named(own[1:][back], own[:-1][back], name)
        if back.any():
            rows[events[~again], c] = events[~again][np.argsort(kept, kind="stable")]
        rows[:, c] = np.append(np.delete(rows[:, c], events[again]), [-1] * int(again.sum()))
    if not repeated and not early:
        return None
    mended = log.readings[rows.clip(0), across].erased(rows < 0, TOP)
    return Disorder(order_sentences(repeated, early, log.word), mended)


def _named(lines: Array, others: Array, sensor: str) -> list[_Fault]:
    pairs = zip(watched(lines.tolist()), others.tolist(), strict=True)
    return [(line, other, sensor) for line, other in pairs]


def order_sentences(repeated: list[_Fault], early: list[_Fault], word: str) -> Iterator[str]:
    """Yield what to tell of some rows, given the `word` for a line."""
    if repeated:
        later, earlier, names = zip(*sorted(repeated), strict=True)
        yield (
            f"the times of {listed(list(dict.fromkeys(names)))} at {_runs(later, word)} repeat "
            f"those at {_runs(earlier, word)}. Each row is counted as a firing, so remove any that "
            "is there twice."
        )
    if early:
        steps = [
            f"{name} at {word} {line} is earlier than at {word} {other}"
            for line, other, name in watched(sorted(early))
        ]
        yield (
            f"the times go back, so rows may be out of order: {listed(steps, '; ', _MOST_NAMED)}. "
            "A sensor's rows are counted as they come, so sort them by time."
        )


def _runs(lines: tuple[int, ...], word: str) -> str:
    """Return a text such as "lines 3, 7 to 9"."""
    numbers = np.unique(lines)
    runs = np.split(numbers, 1 + np.flatnonzero(np.diff(numbers) > 1))
    texts = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in watched(runs)]
    return f"{word}{'s' if len(numbers) > 1 else ''} {listed(texts, most=_MOST_NAMED)}"

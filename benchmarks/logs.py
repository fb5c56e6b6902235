"""Benchmarks of logs as plants write them, and of live use, on the paper's flow shop."""

import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

import tropical_exact as te
from tropical_exact.formats.files import write_text
from tropical_exact.systems.event_graph import simulated_states

from .measure import Row, best_of, require
from .peers import Settings
from .plants import long_log
from .release import alone

SHOP = te.example("flow_shop")
COLUMNS = [SHOP.transitions.index(name) for name in SHOP.sensors]
START = datetime(2026, 3, 2, 6)


def dated_firings(rows: int) -> Iterator[tuple[str, datetime]]:
    """Yield a run from its 100th event, with readings that are up to a quarter of a second off."""
    rng = random.Random(0)
    for k, x in enumerate(simulated_states(SHOP, 100 + rows // len(COLUMNS), 0)):
        for name, i in zip(SHOP.sensors, COLUMNS, strict=True) if k > 100 else ():
            yield name, START + timedelta(seconds=x[i], milliseconds=rng.randint(-250, 250))


def dated_log(path: Path, rows: int) -> Path:
    if path.suffix == ".csv":
        lines = (f"{t.isoformat(' ', 'milliseconds')},{s}\n" for s, t in dated_firings(rows))
        write_text(path, ["timestamp,sensor\n", *lines])
        return path
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [("sensor", "timestamp"), *dated_firings(rows)]:
        sheet.append(row)
    book.save(path)
    return path


def real_logs(settings: Settings) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for rows in 100_000, 1_000_000:
            model, log = long_log(folder, rows)
            work = f"Estimate with a tolerance and an unknown start, {rows:,} rows"
            yield alone(work, "loose_estimate", model, log)[0]
            work = f"The same, {rows:,} dated rows of one firing each"
            yield alone(work, "loose_estimate", model, dated_log(folder / "dated.csv", rows))[0]
        book = dated_log(folder / "dated.xlsx", 100_000)
        yield alone("The same, 100,000 rows of a workbook", "loose_estimate", model, book)[0]


def live(settings: Settings, events: int = 100_000) -> Iterator[Row]:
    states = list(simulated_states(SHOP, events - 1, 0))

    def follow(tolerance: str) -> te.Monitor:
        monitor = SHOP.monitor(tolerance=tolerance)
        for x in states:
            monitor.update([x[i] for i in COLUMNS])
        return monitor

    for tolerance in "0", "1/2":
        seconds, monitor = best_of(lambda t=tolerance: follow(t), runs=2)
        lower, upper = monitor.bounds[0]
        require(lower <= states[-1] <= upper, "the monitor")
        yield Row(f"Monitor, {events:,} events, tolerance {tolerance}", seconds)
    with tempfile.TemporaryDirectory() as name:
        model, plain = long_log(Path(name), events)
        dated = dated_log(Path(name) / "dated.csv", events)
        for kind, log, tolerance in ("plain", plain, "0"), ("dated", dated, "1/2"):
            command = [sys.executable, "-m", "tropical_exact", "watch", model]
            command += ["--tolerance", tolerance]
            given = log.read_bytes()
            seconds, done = best_of(
                lambda c=command, g=given: subprocess.run(c, input=g, capture_output=True), runs=2
            )
            lines = done.stdout.count(b"\n")
            require(lines == given.count(b"\n") and b"contradicts" not in done.stderr, "watch")
            yield Row(f"`watch`, {lines - 1:,} {kind} rows, with its start-up", seconds)

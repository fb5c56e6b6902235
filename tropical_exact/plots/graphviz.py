"""Positions from Graphviz, or None where it is absent, fails or is slow.

It is given only numbers, and never a user's text.
"""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ..errors import TimeLimitError
from ..kernels import Array
from ..kernels.watch import check_time, watched

#: A program that has not finished after this many waits is stopped.
_WAITS, _WAIT_SECONDS = 100, 0.1


def layered(
    sizes: Array, arcs: Sequence[tuple[int, int]], weights: Sequence[int], gaps: Array
) -> Array | None:
    """Return the centres that `dot` gives to boxes, from left to right. Lengths are in points."""
    lines = [f"rankdir=LR; nslimit=5; nslimit1=5; ranksep={gaps[0] / 72}; nodesep={gaps[1] / 90};"]
    for i, (width, height) in enumerate(watched(sizes / 72, "transitions", 4)):
        lines.append(f"{i} [width={width:.3f}, height={height:.3f}];")
    for (j, i), weight in zip(watched(arcs, "places", 4), weights, strict=True):
        lines.append(f"{j} -> {i} [weight={weight}];")
    points = _centres("dot", len(sizes), lines)
    return None if points is None else 72 * points


def by_forces(n: int, links: Sequence[tuple[int, int]]) -> Array | None:
    """Return the points that `sfdp` gives, scaled so that a usual link has length 1."""
    lines = ["overlap=true;", *map(str, range(n))]
    lines += [f"{j} -> {i};" for j, i in watched(links, "places", 4)]
    if not links or (points := _centres("sfdp", n, lines)) is None:
        return None
    source, target = np.array(links).T
    return points / (np.median(np.hypot(*(points[source] - points[target]).T)) or 1)


def _centres(engine: str, n: int, lines: list[str]) -> Array | None:
    """Return the centres of the nodes 0 to n − 1, in inches."""
    if (program := shutil.which("dot")) is None:
        return None
    head = 'digraph { splines=false; node [shape=box, fixedsize=true, label=""];'
    printed = _output([program, f"-K{engine}", "-Tplain"], "\n".join([head, *lines, "}"]))
    rows = watched(map(str.split, printed.splitlines()), "lines", 4)
    try:
        centres = {int(row[1]): row[2:4] for row in rows if row[:1] == ["node"]}
        points = np.array([centres[i] for i in range(n)], dtype=float)
    except (LookupError, ValueError):
        return None
    return points if points.shape == (n, 2) and np.isfinite(points).all() else None


def _output(command: list[str], text: str) -> str:
    """Return what a program prints; nothing, unless it succeeds in time."""
    check_time()
    try:
        with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as printed:
            given.write(text.encode("ascii"))
            given.seek(0)
            process = subprocess.Popen(
                command, stdin=given, stdout=printed, stderr=subprocess.DEVNULL
            )
            succeeded = _succeeds(process)
            printed.seek(0)
            return printed.read().decode("ascii", "replace") if succeeded else ""
    except TimeLimitError:  # which is an OSError too
        raise
    except OSError:
        return ""


def _succeeds(process: "subprocess.Popen[bytes]") -> bool:
    try:
        for _ in range(_WAITS):
            with suppress(subprocess.TimeoutExpired):
                return process.wait(_WAIT_SECONDS) == 0
            check_time()
        return False
    finally:
        process.kill()
        process.wait()

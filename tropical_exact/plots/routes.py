"""Where to draw the arrow, the circle and the label of each place. Lengths are in points.

Places are taken in turn, short ones first, and each keeps clear of what is already there.
"""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ..kernels import Array
from ..kernels.watch import check_time, watched
from .curves import arcs, detour, loops, resampled
from .layout import Diagram
from .sheet import BLOCKED, Sheet

#: The length of an arrow's head.
HEAD = 7
_SIDES = np.array([(0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
#: Faults, by their weight: a line under a label; one under a circle or a box; shapes that overlap.
_CROSSED, _MISLEADING, _OVERLAP = 1, 4, 16
#: There are at most this many attempts, and none after lines with this many points in all.
_ATTEMPTS, _MOST_POINTS = 10, 250_000


class Route(NamedTuple):
    """A line from the edge of one box to that of another, and the centres of circle and label."""

    line: Array
    spot: Array
    label: Array
    faults: int

    @property
    def misleads(self) -> bool:
        return self.faults >= _MISLEADING


def spread_and_route(points: Array, diagram: Diagram) -> tuple[float, list[Route]]:
    """Return a factor by which to spread the boxes, and the routes that then have least faults.

    After an attempt with faults, the places that had them go earlier, and the boxes move apart.
    """
    scale, tried = max(1, len(diagram.arcs) / max(len(points), 1) / 2.5) ** 0.6, []
    urgency = np.where(diagram.critical, 1.5, 1)
    drawn = 0
    for _ in range(_ATTEMPTS):
        found = _routes(scale * points, diagram, urgency)
        faults = np.array([route.faults for route in watched(found, "places")])
        tried.append((faults.sum(), scale, found))
        drawn += sum(len(route.line) for route in watched(found, "places"))
        if not faults.any() or drawn > _MOST_POINTS:
            break
        urgency = urgency * np.where(faults, 3, 1)
        scale *= min(1.03 + 2 * (faults > 0).mean(), 1.35)
    return min(tried, key=lambda attempt: attempt[0])[1:]


def _routes(points: Array, diagram: Diagram, urgency: Array) -> list[Route]:
    if not diagram.arcs:
        return []
    margin = 110 + diagram.boxes.max(axis=0) + diagram.labels.max(axis=0)
    sheet = Sheet(points.min(axis=0) - margin, points.max(axis=0) + margin)
    for k, point in enumerate(watched(points, "transitions", 64)):
        sheet.add_box(point, diagram.boxes[k], k)
    source, target = np.array(diagram.arcs).T
    lengths = np.hypot(*(points[source] - points[target]).T)
    # A loop can go on any side, so it waits for the neighbours.
    lengths[source == target] = 1.3 * np.median(lengths)
    order = np.argsort((lengths / urgency).round(3), kind="stable")
    twins, found = Counter(map(frozenset, diagram.arcs)), {}
    for p in watched(order.tolist(), "places", 4096):
        best = None
        for line, faults in _lines(sheet, points, diagram, p, twins[frozenset(diagram.arcs[p])]):
            furnished = partial(
                _furnished, sheet, line, diagram.radii[p], diagram.labels[p], faults
            )
            # A long line has the choice of many spots, and first looks for a roomy one.
            if len(line) * sheet.step < 120 or (route := furnished(slack=18)).faults:
                route = furnished(slack=1)
            best = route if best is None or route.faults < best.faults else best
            if not best.faults:
                break
        assert best is not None
        sheet.add_line(best.line)
        sheet.add_head(best.line[-min(1 + int(HEAD / 2 / sheet.step), len(best.line))])
        sheet.add_box(best.spot, np.full(2, 2 * diagram.radii[p]))
        sheet.add_box(best.label, diagram.labels[p])
        found[p] = best
    return [found[p] for p in range(len(found))]


def _lines(
    sheet: Sheet, points: Array, diagram: Diagram, p: int, twins: int
) -> Iterator[tuple[Array, int]]:
    """Yield lines for a place, the best first, each with its faults."""
    j, i = ends = diagram.arcs[p]
    is_loop = np.hypot(*points[j] - points[i]) < 1
    if is_loop:
        shapes, bulges = loops(points[j], diagram.boxes[j])
        penalty = bulges + np.arange(len(bulges)) % 12
    else:
        shapes, bulges = arcs(points[j], points[i])
        # Two places between the same boxes bend to opposite sides.
        penalty = 0.5 * abs(bulges) + 1000 * (twins % 2 == 0) * (abs(bulges) < 10)
    costs = sheet.costs(shapes, ends)
    steps = np.linalg.norm(np.gradient(shapes, axis=1), axis=2)
    ranked = np.argsort((((1 + costs) * steps).sum(axis=1) + penalty).round(3), kind="stable")
    clear = ranked[costs[ranked].max(axis=1) < BLOCKED]

    def trimmed(line: Array) -> Array:
        return _between(resampled(line, sheet.step), points[[j, i]], diagram.boxes[[j, i]])

    # An arc will do unless it is wide, or runs alongside another line, where the eye loses it.
    poor = (_longest_runs(costs > 1, steps) > 34) | (abs(bulges) > 40)
    for k in clear[~poor[clear]][:8]:
        yield trimmed(shapes[k]), 0
    if not is_loop:
        line = trimmed(detour(points[j], points[i], sheet, ends, diagram.boxes.max(axis=0)))
        yield line, _MISLEADING * sheet.is_hit(line, ends)
    for k in clear[poor[clear]][:8]:
        yield trimmed(shapes[k]), 0
    if is_loop and not len(clear):
        yield trimmed(shapes[ranked[0]]), _MISLEADING


def _longest_runs(flags: Array, steps: Array) -> Array:
    """Return for each row the greatest sum of the steps over a stretch where the flags are set."""
    sums = (flags * steps).cumsum(axis=1)
    return (sums - np.maximum.accumulate(sums * ~flags, axis=1)).max(axis=1)


def _between(line: Array, centres: Array, sizes: Array) -> Array:
    """Cut off the ends of a line that lie in its two boxes."""
    first, second = (abs(line - centres[:, None]) <= sizes[:, None] / 2 + [[[0]], [[1]]]).all(
        axis=2
    )
    start, stop = max(first.argmin() - 1, 0), len(line) - second[::-1].argmin()
    return line[start : stop + 1] if stop - start >= 2 else line


def _furnished(
    sheet: Sheet, line: Array, radius: float, size: Array, faults: int, slack: float
) -> Route:
    """Put the circle as near to the middle of a line as there is room for it and its label.

    Both count as wider and higher by the `slack`.
    """
    step = max(float(np.hypot(*line[1] - line[0])), 1e-3)
    first, last = int((radius + 2) / step), len(line) - 1 - int((radius + HEAD + 2) / step)
    middle = max(len(line) - 1 - int(HEAD / 2 / step), 0) // 2
    stride = max(1, int(3 / step), len(line) // 60)
    spots = middle + stride * np.outer(np.arange(1, 31), [-1, 1]).ravel()
    tries = [middle, *spots[(first <= spots) & (spots <= last)].tolist()]
    circle = np.full(2, 2 * radius)
    # The corner of a label on a slant touches the circle.
    offsets = _SIDES * (size / 2 + np.repeat([radius + 1.5, 0.65 * radius], 4)[:, None])
    best = Route(line, line[middle], line[middle] + offsets[0], faults + 3 * _OVERLAP)
    for k in tries:
        check_time()
        spot = line[k]
        at_spot = faults + _OVERLAP * sheet.is_taken(spot, circle + slack)
        at_spot += _MISLEADING * sheet.is_crossed(spot, circle + slack - 1)
        if at_spot >= best.faults:
            continue
        near = line[max(k - 80, 0) : k + 80]
        on_line = (abs(near - (spot + offsets)[:, None]) < size / 2 + 2).all(axis=2).any(axis=1)
        for offset, is_on_line in zip(offsets, on_line, strict=True):
            total = at_spot + _CROSSED * (is_on_line or sheet.is_crossed(spot + offset, size))
            if total < best.faults:
                total += _OVERLAP * sheet.is_taken(spot + offset, size + slack)
            if total < best.faults:
                best = Route(line, spot, spot + offset, total)
            if best.faults == faults:
                return best
    return best

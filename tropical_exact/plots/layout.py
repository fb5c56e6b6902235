"""Where to put the transitions of a graph. Lengths are in points.

No one method suits every graph. So several are tried, and the tidiest result is kept.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..kernels import Array
from ..kernels.watch import check_time, watched
from . import graphviz
from .stress import pushed_apart, stress_layout
from .untangle import crossings, passes, untangled


class Diagram(NamedTuple):
    """A graph as shapes: a box for each transition; an arrow, a circle and a label for a place."""

    boxes: Array  # widths and heights
    arcs: list[tuple[int, int]]
    radii: Array
    labels: Array  # widths and heights
    critical: Array  # a truth value for each place

    @property
    def gaps(self) -> Array:
        """The room, across and up, that a usual place needs between two boxes."""
        width = np.quantile(self.labels[:, 0], 0.97) if self.arcs else 0
        return np.array([max(46, width + 14), 44]) + 12 * (len(self.boxes) <= 20)


def layout(diagram: Diagram, use_graphviz: bool) -> Array:
    """Return a centre for each box."""
    n = len(diagram.boxes)
    if n < 2:
        return np.zeros_like(diagram.boxes)
    links = sorted({(j, i) for j, i in watched(diagram.arcs, "places", 2) if i != j})
    if (cells := _table(n, links)) is not None:
        return _on_lattice(cells, diagram.boxes + diagram.gaps + (34 if n <= 20 else 14))
    found = [_free(diagram, links, use_graphviz), *_folded(diagram, links)]
    scores = [_untidiness(points, diagram) for points in found]
    if use_graphviz and len(links) <= 2 * n:
        weights = np.where(diagram.critical, 8, 1).tolist()
        if (
            points := graphviz.layered(diagram.boxes, diagram.arcs, weights, diagram.gaps)
        ) is not None:
            # Layers read from left to right, which is worth some paper.
            found.append(points)
            scores.append(0.7 * _untidiness(points, diagram))
    return found[np.argmin(scores)]


def least_scale(points: Array, diagram: Diagram) -> float:
    """Return the factor by which some centres must be spread to leave room between the boxes."""
    needed = (diagram.boxes[:, None] + diagram.boxes) / 2 + diagram.gaps
    apart = (abs(points[:, None] - points) / needed).max(axis=2, initial=0)
    return float(1 / apart[apart > 0].min()) if apart.any() else 1.0


def _free(diagram: Diagram, links: list[tuple[int, int]], use_graphviz: bool) -> Array:
    """Return a layout in which neighbours are near each other, and few arrows cross."""
    n, pitch = len(diagram.boxes), np.median(diagram.boxes, axis=0) + diagram.gaps
    # A transition with many places needs more room round it.
    degrees = np.bincount(np.array(diagram.arcs, dtype=int).ravel(), minlength=n)
    sizes = diagram.boxes + diagram.gaps * (1 + 0.22 * np.clip(degrees - 2, 0, 10))[:, None]
    starts = [stress_layout(n, links)]
    if use_graphviz and (points := graphviz.by_forces(n, links)) is not None:
        starts.append(points)
    # With wide boxes, a round picture has more of them up than across.
    squeeze = max(pitch[0] / pitch[1] / 1.5, 1) ** np.array([-0.4, 0.4])
    starts = [pushed_apart(points * squeeze, sizes / pitch) for points in starts]
    start = min(starts, key=lambda points: _untidiness(pitch * points, diagram, paper=0))
    marked = {diagram.arcs[p] for p in watched(np.flatnonzero(diagram.critical), "places")}
    weights = np.array([2 if link in marked else 1 for link in watched(links, "places")])
    points = untangled(start, links, weights, sizes / pitch, squeeze * [1.3, 0.9])
    return pitch * pushed_apart(points, sizes / pitch)


def _folded(diagram: Diagram, links: list[tuple[int, int]]) -> Iterator[Array]:
    """Yield layouts that wind to and fro in rows, as suits a long line or a ring."""
    n, sizes = len(diagram.boxes), diagram.boxes + diagram.gaps
    if n <= 10 or len(links) > 3 * n:
        return
    across, up = np.median(sizes, axis=0)
    rows = max(1, round((n * across / up / 1.5) ** 0.5))
    widths = {-(-n // count) for count in range(max(1, rows - 2), rows + 3)}
    for order in np.arange(n), _along_arcs(n, links):
        for width in sorted(widths):
            row, column = np.divmod(np.argsort(order), width)
            column = np.where(row % 2, width - 1 - column, column)
            yield _on_lattice(np.column_stack([column, row]), sizes)


def _table(n: int, links: Sequence[tuple[int, int]]) -> Array | None:
    """Return the column and the row of each transition, if the graph is a flow shop.

    That is one whose transitions are listed circuit by circuit (the rows), and whose other arcs
    form paths or circuits (the columns) with at most one transition in each row.
    """
    present, row, start = set(links), [0] * n, 0
    for i in watched(range(1, n), "transitions", 4):
        ends = (i - 1, i) not in present or (
            (i - 1, start) in present and (i, start) not in present
        )
        row[i], start = row[i - 1] + ends, i if ends else start
    column, between = np.arange(n), [(j, i) for j, i in watched(links) if row[i] != row[j]]
    if any(len(set(ends)) < len(between) for ends in zip(*between, strict=True)):
        return None
    for j, i in watched(between, "places", 8):
        column[column == column[i]] = column[j]
    column = np.unique(column, return_inverse=True)[1]
    rows, columns = row[-1] + 1, column.max() + 1
    is_full = min(rows, columns) > 1 and rows * columns <= 2 * n and len(links) > 1.2 * n
    if not is_full or len({*zip(row, column, strict=True)}) < n:
        return None
    # A column stands to the right of those that come before it in some row.
    inner = np.flatnonzero(np.diff(row) == 0)
    rank = np.zeros(columns, dtype=int)
    for _ in watched(range(columns), "columns", 64):
        np.maximum.at(rank, column[inner + 1], rank[column[inner]] + 1)
    if rank.max() >= columns:
        return None
    return np.column_stack([np.argsort(np.argsort(rank, kind="stable"))[column], row])


def _along_arcs(n: int, links: Sequence[tuple[int, int]]) -> Array:
    """Return the transitions depth first, from those with the fewest neighbours."""
    neighbours: list[list[int]] = [[] for _ in range(n)]
    for j, i in watched(links, "places", 4):
        neighbours[j].insert(0, i)
        neighbours[i].append(j)
    seen: dict[int, None] = {}
    stack = sorted(range(n), key=lambda i: len(neighbours[i]))[::-1]
    for _ in watched(range(n + 2 * len(links)), "places", 4):
        if (i := stack.pop()) not in seen:
            seen[i] = None
            stack += neighbours[i][::-1]
    return np.array(list(seen))


def _on_lattice(cells: Array, sizes: Array) -> Array:
    """Make each column as wide, and each row as high, as the sizes in it."""
    centres = []
    for index, lengths in zip(cells.T, sizes.T, strict=True):
        room = np.zeros(index.max() + 1)
        np.maximum.at(room, index, lengths)
        centres.append((room.cumsum() - room / 2)[index])
    return np.column_stack(centres) * [1, -1]


def _untidiness(points: Array, diagram: Diagram, paper: float = 0.5) -> float:
    """Weigh what straight arrows would cross, their length, and the size of the picture."""
    check_time()
    pitch = np.median(diagram.boxes, axis=0) + diagram.gaps
    z = points / pitch @ [1, 1j]
    a, b = z[np.array(diagram.arcs, dtype=int).reshape(-1, 2).T]
    weights = np.where(diagram.critical, 2, 1)
    crossed = crossings(a[:, None], b[:, None], a, b).sum(axis=1)
    crossed = crossed + passes(a[:, None], b[:, None], z).sum(axis=1)
    width, height = np.ptp(points, axis=0) + diagram.boxes.max(axis=0)
    # What counts is the page that it needs, which is one and a half times as wide as high.
    page = max(width, 1.5 * height, 500) ** 2 / 1.5 / pitch.prod()
    return float(weights @ (crossed + abs(b - a)) + paper * page)

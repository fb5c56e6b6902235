"""Labels of points, which keep clear of each other whatever the size of the axes."""

from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..kernels import Array
from ..kernels.watch import watched

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Distances in points from a dot to its label. At all but the first, a thin line joins them.
_GAPS = np.array([5, 14, 24, 36, 50, 68, 90, 120, 160])
_ANGLES = np.pi / 4 + np.arange(24) * np.pi / 12
#: Each pair of a gap and a direction.
_GAP = np.repeat(_GAPS, len(_ANGLES))
_TOWARDS = np.tile(np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]).round(9), (len(_GAPS), 1))
_COLLISION = 10_000


def label_points(ax: "Axes", points: Array, labels: Sequence[str], outline: Array) -> None:
    """Label points, if possible outside the polygon `outline`. Both are in data coordinates."""
    from .redraw import BeforeDrawing

    ax.add_artist(BeforeDrawing(_Labels(ax, points, labels, outline)))


class _Labels:
    """A call moves the labels to their places. One for which there is no room is hidden."""

    def __init__(self, ax: "Axes", points: Array, labels: Sequence[str], outline: Array) -> None:
        from matplotlib.collections import LineCollection

        self._ax, self._points, self._outline, self._fixed = ax, points, outline, list(ax.texts)
        self._lines = [np.array(line.get_xydata()) for line in ax.lines]
        style: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "center"}
        style |= {"fontsize": 9 if len(labels) <= 12 else 8, "zorder": 10, "in_layout": False}
        self._texts = [
            ax.annotate(label, tuple(point), (0, 9), annotation_clip=False, **style)
            for label, point in zip(watched(labels, "labels", 256), points, strict=True)
        ]
        self._leaders = LineCollection([], colors="0.45", linewidths=0.45, zorder=2.9)
        ax.add_collection(self._leaders, autolim=False)

    def __call__(self, renderer: Any) -> None:
        ax, pixels = self._ax, renderer.points_to_pixels(1)
        for text in self._texts:
            text.set_visible(True)
        dots, outline = (ax.transData.transform(x) / pixels for x in (self._points, self._outline))
        sizes, taken = (
            np.array([t.get_window_extent(renderer).extents for t in texts]).reshape(-1, 4) / pixels
            for texts in (self._texts, self._fixed)
        )
        halves = (sizes[:, 2:] - sizes[:, :2]) / 2
        lines = [outline, *(ax.transData.transform(line) / pixels for line in self._lines)]
        chosen = _arranged(dots, halves, lines, taken, ax.bbox.extents / pixels)
        leaders = []
        for text, dot, half, centre in zip(self._texts, dots, halves, chosen, strict=True):
            text.set_visible(centre is not None)
            if centre is not None:
                text.xyann = tuple(centre - dot)
                end = np.clip(dot, centre - half, centre + half)
                if np.hypot(*end - dot) > _GAPS[0] + 1:
                    leaders.append(ax.transData.inverted().transform(pixels * np.array([dot, end])))
        self._leaders.set_segments(leaders)


class _Options(NamedTuple):
    """The places that one label may take: its box, points along its line, and the cost."""

    boxes: Array
    lines: Array
    costs: Array


def _arranged(
    dots: Array, halves: Array, polygons: list[Array], taken: Array, frame: Array
) -> list[Array | None]:
    """Return the centre of each label.

    Labels avoid the edges of the polygons, the inside of the first, and the boxes that are taken.
    """
    from matplotlib.path import Path

    edges = [_samples(p, np.roll(p, -1, axis=0), 40) for p in polygons if len(p) > 1]
    border = np.tile(np.concatenate([np.zeros((0, 40, 2)), *edges]).reshape(-1, 2), 2)
    obstacles = np.concatenate([np.hstack([dots - 3, dots + 3]), taken])
    options = []
    for k, (dot, half) in enumerate(zip(dots, halves, strict=True)):
        ends = dot + _GAP[:, None] * _TOWARDS
        centres = ends + half * np.sign(_TOWARDS)
        boxes = np.hstack([centres - half, centres + half])
        outside = (boxes[:, :2] < frame[:2] + 2) | (boxes[:, 2:] > frame[2:] - 2)
        costs = _GAP + _COLLISION * (outside.any(axis=1) | _meet(boxes, obstacles, 0).any(axis=1))
        costs += 60 * _meet(boxes, border, 1.5).any(axis=1) + 2 * _meet(boxes, border, 7).any(
            axis=1
        )
        costs += 90 * Path(polygons[0]).contains_points(centres)
        # A label right beside another dot would seem to be that dot's.
        apart = np.maximum(abs(np.delete(dots, k, axis=0) - centres[:, None]) - half, 0)
        costs += 200 * (np.linalg.norm(apart, axis=2) < _GAPS[0] + 3).any(axis=1)
        options.append(_Options(boxes, _samples(dot, ends, 10)[:, 2:], costs))
    total, picks = _settled(options, np.zeros(len(_GAP)))
    # In a row of close dots, one label out of line would push all the others out.
    for direction in _TOWARDS[3 : len(_ANGLES) : 6] if total > 20 * len(dots) else ():
        other = _settled(options, 500 * (_TOWARDS != direction).any(axis=1))
        total, picks = other if other[0] < total else (total, picks)
    middles = {k: options[k].boxes[pick].reshape(2, 2).mean(axis=0) for k, pick in picks.items()}
    return [middles.get(k) for k in range(len(dots))]


def _settled(options: list[_Options], bias: Array) -> tuple[float, dict[int, int]]:
    """Let each label take its best place, twice over; the first time with extra costs."""
    picks: dict[int, int] = {}
    paid = np.zeros(len(options))
    for extra, (k, (boxes, lines, costs)) in product((bias, 0), enumerate(options)):
        picks.pop(k, None)
        if picks:
            others = np.array([options[j].boxes[pick] for j, pick in picks.items()])
            theirs = np.concatenate([options[j].lines[pick] for j, pick in picks.items()])
            crossed = _meet(np.tile(lines, 2).reshape(-1, 4), others, 0)
            costs = costs + _COLLISION * _meet(boxes, others, 0.5).any(axis=1)
            costs += 100 * crossed.reshape(len(boxes), -1).any(axis=1)
            costs += 100 * _meet(boxes, np.tile(theirs, 2), 0).any(axis=1)
        pick = int((costs + extra).argmin())
        paid[k] = costs[pick]
        if paid[k] < _COLLISION:
            picks[k] = pick
    return paid.sum(), picks


def _samples(starts: Array, ends: Array, count: int) -> Array:
    return starts[..., None, :] + np.linspace(0, 1, count)[:, None] * (ends - starts)[..., None, :]


def _meet(boxes: Array, others: Array, gap: float) -> Array:
    """Tell for each pair of boxes (left, bottom, right, top) whether they come within a gap."""
    left, bottom, right, top = boxes.T[:, :, None]
    across = (left - gap < others[:, 2]) & (others[:, 0] < right + gap)
    return np.asarray(across & (bottom - gap < others[:, 3]) & (others[:, 1] < top + gap))

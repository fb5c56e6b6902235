"""The shapes that an arrow may take, as arrays of points. Lengths are in points."""

import numpy as np

from ..kernels import Array
from ..kernels.watch import watched
from .sheet import Sheet

#: How far the middle of an arc may lie to one side.
_BULGES = np.array([0, *(side * d for d in (7, 12, 17, 23, 30, 38, 48, 60) for side in (1, -1))])
#: A detour may go this many steps to either side, and this many of them for each step ahead.
_WIDEST, _STEEPEST = 22, 6


def arcs(start: Array, end: Array) -> tuple[Array, Array]:
    """Return a straight line and some arcs between two points, and how far each bulges."""
    length, across = _frame(start, end)
    t = np.linspace(0, 1, int(min(length / 3, 600)) + 24)[:, None]
    return start + t * (end - start) + _BULGES[:, None, None] * 4 * t * (1 - t) * across, _BULGES


def loops(centre: Array, size: Array) -> tuple[Array, Array]:
    """Return loops from a box to itself, and how far each reaches beyond it."""
    angles = np.pi / 2 + np.pi / 6 * np.array([0, 6, 3, -3, 1, -1, 5, -5, 2, -2, 4, -4])
    reaches = np.repeat([26, 38, 54, 76], len(angles))
    out = np.tile(np.column_stack([np.cos(angles), np.sin(angles)]), (4, 1))
    base = centre + out * np.maximum(size - size.min(), 0) / 2
    t = np.linspace(0, np.pi, 60)[:, None]
    ahead, aside = np.sin(t), 0.34 * np.sin(2 * t) * np.sin(t) ** 0.5
    shapes = ahead * out[:, None] + aside * (out[:, ::-1] * [-1, 1])[:, None]
    return base[:, None] + (reaches + size.min() / 2)[:, None, None] * shapes, reaches


def detour(start: Array, end: Array, sheet: Sheet, ends: tuple[int, int], size: Array) -> Array:
    """Return a smooth line that winds between what is on the sheet, past boxes up to a size.

    It goes ahead in equal steps. Dynamic programming over its offset and its slope finds the least
    sum of the sheet's costs, the length and the bending.
    """
    length, across = _frame(start, end)
    count = int(np.clip(length / 12, 4, 150))
    width = max(4, (abs(across) @ size / 2 + 40) / _WIDEST)
    ahead, aside = (end - start) / count, width * across
    offsets, slopes = np.arange(-_WIDEST, _WIDEST + 1), np.arange(-_STEEPEST, _STEEPEST + 1)
    # The sheet is read once, at thirds of a step in both directions.
    fine = np.arange(-3 * (_WIDEST + _STEEPEST), 3 * (_WIDEST + _STEEPEST) + 1)
    grid = start + (np.arange(1, 3 * count + 1)[:, None, None] * ahead + fine[:, None] * aside) / 3
    read = sheet.costs(grid, ends).reshape(count, 3, -1)
    passed = sum(read[:, k, 3 * offsets[:, None] - (2 - k) * slopes - fine[0]] for k in range(3))
    steps = np.hypot(length / count, width * slopes) * (1 + passed / 3)
    bending = 1.2 * (slopes[:, None] - slopes) ** 2 + 1.5 * (slopes[:, None] != slopes)
    before = offsets[:, None] - slopes + _WIDEST
    steps[:, (before < 0) | (before > 2 * _WIDEST)] = np.inf
    before = before.clip(0, 2 * _WIDEST)
    totals = [np.where(offsets[:, None] == 0, np.zeros(len(slopes)), np.inf)]
    for step in watched(steps, "steps", 64):
        turned = (totals[-1].T[:, :, None] + bending[:, None]).min(axis=0)
        totals.append(turned[before, slopes + _STEEPEST] + step)
    way, turning = [_WIDEST], np.zeros(len(slopes))
    for total in watched(totals[:0:-1], "steps", 16):
        slope = (total[way[-1]] + turning).argmin()
        way.append(before[way[-1], slope])
        turning = bending[slope]
    line = start + np.arange(count + 1)[:, None] * ahead + offsets[way[::-1], None] * aside
    return _smoothed(line, sheet, ends)


def resampled(line: Array, step: float) -> Array:
    """Return points at equal distances along a line."""
    along = np.concatenate([[0], np.hypot(*np.diff(line, axis=0).T).cumsum()])
    even = np.linspace(0, along[-1], int(along[-1] / step) + 2)
    return np.column_stack([np.interp(even, along, values) for values in line.T])


def _smoothed(line: Array, sheet: Sheet, ends: tuple[int, int]) -> Array:
    """Move each point towards its neighbours, unless that takes it to a worse place."""
    line = resampled(line, 3 * sheet.step)
    allowed = np.maximum(sheet.costs(line[1:-1], ends), 0.25)
    for k in watched(range(24), "rounds", 64):
        moved = (line[:-2] + line[1:-1] + line[2:]) / 3
        free = (sheet.costs(moved, ends) <= allowed) | (k >= 22)
        line[1:-1][free] = moved[free]
    return line


def _frame(start: Array, end: Array) -> tuple[float, Array]:
    """Return the distance between two points, and the direction to the left of the way."""
    length = float(np.hypot(*end - start))
    return length, (end - start)[::-1] * [-1, 1] / length

"""A coarse map of what has been drawn where. Lengths are in points."""

import numpy as np

from ..kernels import Array

#: A line keeps this far from a box, a circle or a label.
CLEARANCE = 3
#: What it costs to draw one point's length of line through one of those.
BLOCKED = 300
_MARK = -1


class Sheet:
    """The map of a rectangle, in squares of 1.5 points, or larger ones if it is huge."""

    def __init__(self, low: Array, high: Array) -> None:
        self.step = max(1.5, float(np.prod(high - low) / 6e6) ** 0.5, max(high - low) / 2e4)
        self._low, self._last = low, ((high - low) // self.step).astype(int)
        # In `_owner`: k + 1 at box k, _MARK at a circle or a label, and 0 elsewhere.
        self._owner = np.zeros(self._last + 1, dtype=np.int16)
        self._owner[[0, -1]] = self._owner[:, [0, -1]] = _MARK
        self._ink = np.zeros(self._last + 1, dtype=bool)
        self._crowding = np.zeros(self._last + 1, dtype=np.uint8)

    def add_box(self, centre: Array, size: Array, number: int | None = None) -> None:
        """Note the box of a transition, which has a number, or a circle or a label."""
        owner = _MARK if number is None else number + 1
        self._owner[self._area(centre, size + 2 * CLEARANCE)] = owner
        around = self._crowding[self._area(centre, size + 4 * CLEARANCE)]
        np.maximum(around, 1, out=around)
        self._crowding[self._area(centre, size)] = 0

    def add_line(self, points: Array) -> None:
        """Note a line through points that are about a step apart."""
        self._ink[self._cells(points)] = True
        for distance, cost in (9, 1), (5, 3), (2.5, 8):
            reach = np.arange(-int(distance / self.step), int(distance / self.step) + 1)
            around = self.step * np.stack(np.meshgrid(reach, reach), axis=2).reshape(-1, 2)
            cells = self._cells(points[::2, None] + around)
            self._crowding[cells] = np.maximum(self._crowding[cells], cost)

    def add_head(self, centre: Array) -> None:
        """Note the head of an arrow, which other lines should not hide."""
        self._crowding[self._area(centre, np.full(2, 11))] = 40

    def costs(self, points: Array, ends: tuple[int, int]) -> Array:
        """Return the cost, for each point of length, of a line that joins two boxes."""
        cells = self._cells(points)
        owner = self._owner[cells]
        blocked = (owner != 0) & (owner != ends[0] + 1) & (owner != ends[1] + 1)
        return np.where(blocked, BLOCKED, self._crowding[cells] / 4)

    def is_hit(self, line: Array, ends: tuple[int, int]) -> bool:
        """Tell whether a line that joins two boxes touches some other shape."""
        around = (CLEARANCE - 1) * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])
        return bool((self.costs(line[:, None] + around, ends) == BLOCKED).all(axis=1).any())

    def is_taken(self, centre: Array, size: Array) -> bool:
        """Tell whether a rectangle comes near a box, a circle or a label."""
        return bool(self._owner[self._area(centre, size)].any())

    def is_crossed(self, centre: Array, size: Array) -> bool:
        """Tell whether a rectangle comes near a line."""
        return bool(self._ink[self._area(centre, size + CLEARANCE)].any())

    def _cells(self, points: Array) -> tuple[Array, Array]:
        cells = np.minimum(np.maximum((points - self._low) / self.step, 0), self._last).astype(int)
        return cells[..., 0], cells[..., 1]

    def _area(self, centre: Array, size: Array) -> tuple[slice, slice]:
        (left, right), (bottom, top) = self._cells(np.array([centre - size / 2, centre + size / 2]))
        return slice(left, right + 1), slice(bottom, top + 1)

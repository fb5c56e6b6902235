"""The times in a table of places: numbers and intervals, with or without units."""

import re
import reprlib
from collections.abc import Iterator

from ..errors import ModelError
from ..kernels import Scalar
from ..kernels.watch import watched
from ..systems.units import SECONDS, converted, split_duration, time_unit
from .numbers import Numbers

_INTERVAL_SEPARATORS = (r";", r",\s", r"\.\.", r"\s", r",")


class Times:
    """The places' times. A unit may stand in the cell, in the row, in the title or above it all."""

    def __init__(self, numbers: Numbers, of_columns: dict[str, str], of_model: str | None) -> None:
        self._numbers, self._of_columns, self._of_model = numbers, of_columns, of_model
        self._bounds: list[list[tuple[Scalar, str | None]]] = []
        self._used: set[str] = set()
        self._without_unit = 0  # the first line with a time other than 0 that has none

    def add(self, line: int, time: str, least: str, most: str, unit: str) -> None:
        if time and (least or most):
            raise ModelError(f"line {line}: give either time, or min and max, but not both.")
        if not (time or (least and most)):
            raise ModelError(f"line {line}: the place needs a time, or both min and max.")
        units = [time_unit(unit, f"line {line}: unit")] if unit else []
        cells = [("time", time)] if time else [("min", least), ("max", most)]
        if time.startswith("["):
            time, units = _split_off_unit(time, units)
            cells = [("time", bound) for bound in _interval(time, line)]
        self._bounds.append([self._read(line, key, cell, units) for key, cell in cells])

    def _read(self, line: int, key: str, cell: str, units: list[str]) -> tuple[Scalar, str | None]:
        cell, units = _split_off_unit(cell, units)
        if key in self._of_columns:
            units = [*units, self._of_columns[key]]
        if len(set(units)) > 1:
            raise ModelError(
                f"line {line}: the time has two units: {' and '.join(sorted(set(units)))}."
            )
        time, unit = self._numbers.read(cell, line, "time"), units[0] if units else self._of_model
        if unit is not None:
            self._used.add(unit)
        elif time != 0:
            self._without_unit = self._without_unit or line
        return time, unit

    def common_unit(self) -> str | None:
        """Return the unit that the model states, or else the shortest one that it uses."""
        if self._used and self._without_unit:
            raise ModelError(
                f"line {self._without_unit}: this time has no unit, but others have. Give it one, "
                "or state the usual one on a row '# unit' above the header."
            )
        return self._of_model or min(self._used, key=SECONDS.__getitem__, default=None)

    def in_common_unit(self) -> Iterator[object]:
        common = self.common_unit()
        for bounds in self._bounds:
            times = [converted(t, unit, common) if unit and common else t for t, unit in bounds]
            yield times[0] if len(times) == 1 else tuple(times)

    def initial(self, line: int, cells: list[str] | None) -> list[Scalar] | None:
        if cells is None:
            return None
        common, times = self.common_unit(), []
        for cell in watched(cells, "times"):
            text, unit = split_duration(cell)
            time = self._numbers.read(text, line, "initial")
            if unit and not common:
                raise ModelError(
                    f"line {line}: {cell!r} has a unit, but the places' times have none. State "
                    "theirs on a row '# unit'."
                )
            if not unit and len(self._used) > 1 and self._of_model is None and time != 0:
                raise ModelError(
                    f"line {line}: the table has several units, so '# initial' needs a row "
                    "'# unit', or a unit for each time."
                )
            times.append(converted(time, unit, common) if unit and common else time)
        return times


def _split_off_unit(cell: str, units: list[str]) -> tuple[str, list[str]]:
    """Move the unit at the end of a cell, if it has one, to the list."""
    cell, unit = split_duration(cell)
    return cell, ([*units, unit] if unit else units)


def _interval(cell: str, line: int) -> list[str]:
    splits = (re.split(mark, cell[1:-1].strip()) for mark in _INTERVAL_SEPARATORS)
    parts = next(filter(lambda parts: len(parts) > 1, splits), [])
    bounds = [part.strip().rstrip(" ,") for part in parts if part.strip(" ,")]
    if len(bounds) != 2 or not cell.endswith("]"):
        raise ModelError(
            f"line {line}: {reprlib.repr(cell)} is not an interval. Write it like [1, 7], "
            "or with decimal commas like [1,5; 7]."
        )
    return bounds

"""Data frames, read as tables. They are known by their methods, so no library is imported."""

import datetime
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..algebra.conversion import is_sequence
from ..algebra.display import counted
from ..algebra.scalars import plain_text
from ..errors import ModelError
from ..kernels.watch import watched
from ..systems.log import duration
from .cells import cell_text, tab_separated
from .files import faults_in, normalized
from .tables import as_text

FRAME = "The data frame"
#: The line that a frame's row 0 has in its text.
FRAME_LINE = 2


def is_frame(value: object) -> bool:
    """Tell whether a value is a data frame of pandas or polars, or a table of pyarrow."""
    signs = "items", "get_columns", "column_names"
    return any(hasattr(value, sign) for sign in signs) and hasattr(value, "columns")


def _columns(frame: Any) -> list[tuple[Any, Any]]:
    if hasattr(frame, "items"):
        return list(frame.items())
    if hasattr(frame, "column_names"):
        return list(zip(frame.column_names, frame.columns, strict=True))
    return list(zip(frame.columns, frame.get_columns(), strict=True))


def frame_text(frame: Any, lacks_times: Callable[[list[str]], bool] = lambda titles: False) -> str:
    """Return the columns of a frame or a mapping as a table.

    A named index counts as a column. So does an index of dates, if the titles `lacks_times`.
    """
    index = getattr(frame, "index", None)
    columns = _columns(frame)
    for level, name in enumerate(getattr(index, "names", ())):
        values = index.get_level_values(level)  # type: ignore[union-attr]
        if name is not None and name not in frame.columns:
            columns.insert(level, (name, values))
        elif name is None and values.dtype.kind == "M" and lacks_times(list(map(str, frame))):
            columns.append(("timestamp", values))
    cells = [[as_text(cell_text(title)), *_texts(title, values)] for title, values in columns]
    for column in cells:
        if len(column) != len(cells[0]):
            raise ModelError(
                f"the column {column[0]!r} has {counted(len(column) - 1, 'row')}, but "
                f"{cells[0][0]!r} has {len(cells[0]) - 1:,}."
            )
    return normalized(tab_separated(watched(zip(*cells, strict=True), "rows", 4 * len(cells))))


def _texts(title: object, values: Any) -> list[str]:
    if not is_sequence(values):
        raise ModelError(f"the column {title!r} must be a list, not {type(values).__name__}.")
    return list(map(_text, watched(_entries(values), "rows", 16)))


def _entries(column: Any) -> Iterable[object]:
    """Return the entries of a column, in types that keep their digits and add none.

    As Python's objects, a float32 would gain digits, and a date would be slow or lose nanoseconds.
    """
    kind: Any = getattr(column, "dtype", getattr(column, "type", None))
    if hasattr(kind, "pyarrow_dtype") and kind.kind in "fO":  # pandas would widen some of these
        return _entries(getattr(column, "array", column).__arrow_array__())
    if hasattr(kind, "index_type"):  # a dictionary of pyarrow
        return _entries(column.cast(kind.value_type))
    is_extension = not isinstance(kind, np.dtype) and hasattr(kind, "kind")  # one of pandas' own
    if kind is None or (is_extension and kind.kind not in "fO"):
        return list(column)
    array = np.asarray(column)
    if array.dtype.kind == "M" and (getattr(kind, "tz", None) or getattr(kind, "time_zone", None)):
        return [text and f"{text}Z" for text in map(cell_text, watched(array, "rows", 16))]
    if array.dtype.kind in "mMO" or (array.dtype.kind == "f" and array.itemsize < 8):
        return array
    return list(column.to_pylist() if hasattr(column, "to_pylist") else column)


def _text(value: object) -> str:
    if isinstance(value, datetime.timedelta | np.timedelta64):
        return "" if value != value else f"{plain_text(duration(value)[0])} s"
    if isinstance(value, list | tuple | np.ndarray):  # an interval
        return f"[{'; '.join(map(_text, value))}]"
    text = cell_text(value)
    return as_text(text) if text.startswith("#") else text


@contextmanager
def faults_in_frame() -> Iterator[None]:
    """Name the frame in errors and warnings, and count its rows from 0, as `iloc` does."""

    def row(found: re.Match[str]) -> str:
        number = int(found[1]) - FRAME_LINE
        return f"row {number}" if number >= 0 else "the titles"

    with faults_in(FRAME, lambda message: re.sub(r"\bline (\d+)(?=[:)])", row, message)):
        yield

"""The values in a workbook or a data frame, as the text that a CSV file would hold."""

import csv
import datetime
import io
from collections.abc import Iterable, Sequence
from decimal import Context, Decimal

import numpy as np

from ..algebra.scalars import plain_text
from ..systems.log import stamp_text

_SHOWN_DIGITS = Context(prec=15)
_ONE_LINE = str.maketrans("\t\n\r", "   ")


def cell_text(value: object) -> str:
    """Return "" for nothing. A float is the shortest decimal that is stored as it."""
    if isinstance(value, str):
        return value.translate(_ONE_LINE)
    if isinstance(value, float | np.floating):
        return _float_text(value)
    if isinstance(value, datetime.date | datetime.time | np.datetime64):
        return stamp_text(value)
    if value is None or type(value).__name__ == "NAType":  # pandas.NA
        return ""
    return plain_text(value) if type(value) is int else str(value).translate(_ONE_LINE)


def _float_text(value: "float | np.floating") -> str:
    if value != value:
        return ""
    text = str(value).removesuffix(".0")
    if len(text) > 16:
        # A formula such as 0.1 + 0.2 leaves an error past the 15 digits that a spreadsheet shows.
        shown = Decimal(text).normalize(_SHOWN_DIGITS)
        if len(shown.as_tuple().digits) <= 9 and abs(shown) < 10**9:
            return f"{shown:f}" if shown.adjusted() > -30 else str(shown)
    return text


def tab_separated(rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    return text.getvalue()

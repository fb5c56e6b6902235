"""Tables of plain numbers, read by whole columns rather than cell by cell."""

from typing import NamedTuple

import numpy as np

from ..kernels import Array

#: The most characters in a cell. Any number of so many digits fits a machine integer.
MOST_CHARACTERS = 18

_DIGIT_ZERO, _MINUS, _NEWLINE = b"0-\n"


class PlainCells(NamedTuple):
    """Arrays with an entry for each cell, which is empty or holds `digits / 10**places`.

    `samples` holds up to two cells with a decimal mark: one like 1.234, whose mark might separate
    thousands, and one whose mark cannot. From them, `Numbers` can judge the whole table.
    """

    digits: Array
    places: Array
    empty: Array
    samples: list[str]


def plain_cells(text: str, delimiter: str, width: int) -> PlainCells | None:
    """Read whole lines of `width` cells like 12, -0.5 or nothing; return None for anything else.

    The decimal mark is a comma if the text has one that is not the delimiter.
    """
    if not text.isascii():
        return None
    mark = "," if delimiter != "," and "," in text else "."
    text = text.replace(f"{delimiter} ", delimiter) if delimiter != " " else text
    codes = np.frombuffer(text.encode(), dtype=np.uint8)
    ends = np.flatnonzero((codes == ord(delimiter)) | (codes == _NEWLINE))
    if len(ends) != width * text.count("\n") or (codes[ends[width - 1 :: width]] != _NEWLINE).any():
        return None
    lengths = np.diff(ends, prepend=-1) - 1
    if lengths.max() > MOST_CHARACTERS or (delimiter == " " and not lengths.all()):
        return None
    starts, is_digit = ends - lengths, codes - _DIGIT_ZERO < 10
    negative = codes[starts] == _MINUS
    marks = np.flatnonzero(codes == ord(mark))
    decimals = np.searchsorted(ends, marks)
    if not (
        is_digit.sum() + negative.sum() + len(marks) + len(ends) == len(codes)
        and is_digit[starts[negative] + 1].all()
        and (is_digit[marks - 1] & is_digit[marks + 1]).all()
        and np.diff(decimals).all()
    ):
        return None
    digits, places = np.zeros_like(ends, dtype=np.int64), np.zeros_like(ends)
    for back in range(lengths.max(), 0, -1):
        position = ends - back
        counts = (back <= lengths) & is_digit[position]
        digits = np.where(counts, 10 * digits + (codes[position] - _DIGIT_ZERO), digits)
    digits[negative] *= -1
    places[decimals] = ends[decimals] - marks - 1
    # In a cell such as 1.234, the mark might separate thousands.
    doubtful = (places[decimals] == 3) & (marks - (starts + negative)[decimals] <= 3)
    doubtful &= codes[(starts + negative)[decimals]] != _DIGIT_ZERO
    kinds = (*decimals[doubtful][:1], *decimals[~doubtful][:1])
    samples = [text[starts[k] : ends[k]] for k in kinds]
    shape = -1, width
    return PlainCells(
        digits.reshape(shape), places.reshape(shape), lengths.reshape(shape) == 0, samples
    )

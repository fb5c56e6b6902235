"""The last line of a log that was copied while it was being written."""

import re
from collections.abc import Sequence

from ..systems.dates import DATE

#: The last time is compared with those of so many lines before it.
LINES = 20

_ZEROS = str.maketrans("123456789", "0" * 9)
_NUMBER = re.compile(r"(-?\d+)([.,]\d*)?")


def is_cut(time: str, earlier: Sequence[str], line_is_ended: bool) -> bool:
    """Tell whether the time that ends a log lacks a part which all the earlier ones have."""
    if not earlier:
        return False
    if DATE.fullmatch(time.rstrip("T")):
        return all(":" in other for other in earlier)
    if line_is_ended:
        return False
    if (number := _NUMBER.fullmatch(time)) and not number[2]:
        widths = [len(found[1]) for other in earlier if (found := _NUMBER.fullmatch(other))]
        if len(time) < min(widths, default=0) and (len(widths) > 2 or min(widths) > 4):
            return True
    own, (usual, *others) = _ending(time), set(map(_ending, earlier))
    if others or own == usual or not usual.startswith(own):
        return False
    if not re.fullmatch(r"[.,]?0+", usual[len(own) :]):
        return True
    # Only decimals are missing. They may be zeros, unless the log writes those out.
    return usual.endswith("000") or any(other.endswith("0") for other in earlier)


def _ending(time: str) -> str:
    """Return the form of what follows the hour of a stamp, or the whole part of a number."""
    rest = time[time.index(":") :] if ":" in time else time.lstrip("-0123456789")
    return rest.translate(_ZEROS).replace("PM", "AM").replace("pm", "am")

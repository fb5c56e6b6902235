"""A log that is still being written: its rows as they arrive."""

import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import BinaryIO

from ..errors import ModelError
from ..systems.dates import DATE
from ..systems.stamps import TimeReader
from .files import encoding_marked, normalized
from .log_header import HeaderFinder, NoHeaderError, is_time, likely_delimiter
from .log_layouts import ByEvent
from .tables import HEADER_LINES, Table, splittings

#: The most characters in a line.
MAX_LINE = 2**20
#: So many rows in a run are no preamble. Plain `tail -f` gives ten.
_MOST_ROWS = 5
#: A comment, or a line such as "From: 06:00".
_REMARK = re.compile(r"#|[^\d,;|\t:]+:\s")
_UNDECODED = re.compile("[\udc80-\udcff]")


def arriving_lines(stream: BinaryIO) -> Iterator[str]:
    """Yield each line as soon as it is whole. One that is not UTF-8 is taken as Windows-1252."""
    buffered = stream if isinstance(stream, io.BufferedReader) else io.BufferedReader(stream)  # type: ignore[type-var]
    encoding = encoding_marked(buffered.peek(4)) or "utf-8"
    errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
    text, number = io.TextIOWrapper(buffered, encoding, errors), 0
    try:
        while line := text.readline(MAX_LINE):
            number += 1
            if len(line) == MAX_LINE and not line.endswith("\n"):
                raise ModelError(f"line {number}: this is longer than {MAX_LINE:,} characters.")
            if not line.isascii():
                if _UNDECODED.search(line):
                    line = line.encode("utf-8", "surrogateescape").decode("cp1252", "replace")
                line = normalized(line)
            yield line.removesuffix("\x1a")
    finally:
        if not text.closed:
            text.detach()  # the stream is the caller's


def header_of(lines: Iterator[str], finder: HeaderFinder, tell: Callable[[str], None]) -> Table:
    """Take lines up to the header, and return a table without rows.

    The next line may be long in coming. So a line that may be either a row or a preamble is
    reported at once, through `tell`, and several plain rows without a header are refused.
    """
    text, readings, timed, told = "", 0, 0, False
    for line in islice(lines, HEADER_LINES):
        try:
            table = finder.table(text := text + line)
        except ModelError as error:
            fault = error
        else:
            # A title such as "Event;Shift report" passes for a header until the true one comes.
            if finder.names_a_sensor(table.header) or finder.has_a_row_a_firing(table.header):
                return table
            try:
                ByEvent(table, finder, TimeReader(None, None, 0))
                continue
            except ModelError as error:
                fault = error
        ways = splittings(line)
        cells = [] if _REMARK.match(line) else ways[likely_delimiter(ways)]
        readings = readings + 1 if finder.is_reading(cells) else 0
        timed = timed + 1 if any(map(is_time, cells)) else 0
        if readings == _MOST_ROWS:
            raise _with_remedy(fault)
        lone_time = timed and len(cells) == 1 and not DATE.fullmatch(cells[0])
        if not told and (readings or timed > 2 or lone_time):
            told = True
            tell(f"{_with_remedy(fault)} Still waiting for a header.")
    try:
        return finder.table(text)
    except ModelError as error:
        raise _with_remedy(error) from None


def _with_remedy(error: ModelError) -> ModelError:
    if not isinstance(error, NoHeaderError):
        return error
    return ModelError(
        f"{error} Plain `tail -f` leaves the header out: use `tail -n +1 -f FILE`, or send the "
        "header first, as in `(head -n 1 FILE; tail -f FILE)`."
    )

"""A log that is still being written: its rows as they arrive."""

import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import BinaryIO

from ..errors import ModelError
from .files import encoding_marked, normalized
from .log_layouts import log_table
from .log_titles import has_a_row_a_firing, matcher, sensor_title
from .tables import HEADER_LINES, Table

#: The most characters in a line.
MAX_LINE = 2**20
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


def header_of(lines: Iterator[str], transitions: Sequence[str]) -> Table:
    """Take lines up to the header, and return a table without rows."""
    text, transition = "", matcher(transitions)
    for line in islice(lines, HEADER_LINES):
        try:
            table = log_table(text := text + line, transitions)
        except ModelError:
            continue
        # A title such as "Event;Shift report" passes for a header only until the true one comes.
        named = any(sensor_title(cell, transition) for cell in table.header)
        if named or has_a_row_a_firing(table.header, transition):
            return table
    return log_table(text, transitions)

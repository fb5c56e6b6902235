"""The XML parts of a workbook, read as streams and within limits.

A part can be thousands of times larger than its share of the file. So only the parts that are
needed are opened, each is measured before it is parsed, and no tree is built.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple
from xml.parsers import expat

from ..errors import MissingExtraError, ModelError, TropicalError
from ..kernels import watch

#: The most that the parts of a workbook may unpack to.
MAX_UNPACKED_BYTES = 256 * 2**20
#: The size of a sheet, as the format sets it.
MAX_ROWS, MAX_COLUMNS = 2**20, 2**14
#: How a text holds a tab, a line end, or the underscore that would start such a code.
ESCAPED = re.compile("_x(000[9AD]|005F)_")

#: The parts that are read may hold this many tags and bytes in all, and beyond that, so many for
#: each packed byte. Most sheets have about 2 tags and 10 bytes for each, but a repetitive one whose
#: cells have no addresses has 25 tags. What is spare holds the 65,490 styles that Excel allows.
_SPARE_TAGS, _TAGS_A_BYTE = 1_000_000, 30
_SPARE_BYTES, _BYTES_A_BYTE = 16 * 2**20, 200
_LONGEST_TAG = 2**21

Attributes = dict[str, str]


class Link(NamedTuple):
    kind: str
    part: str


def require_openpyxl() -> None:
    try:
        import openpyxl  # noqa: F401
    except ImportError:
        raise MissingExtraError(
            "Workbooks need openpyxl. Run `pip install openpyxl`, or install the library with its "
            "`xlsx` extra."
        ) from None


@contextmanager
def damage() -> Iterator[None]:
    """A damaged file shows in errors of many kinds: of the archive, the XML, or a value in it."""
    try:
        yield
    except (TropicalError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise ModelError(f"the workbook is damaged, and cannot be read: {cause}") from None


class LocalNames(dict[str, str]):
    """Gives the name of a tag without its prefix, which each program chooses for itself."""

    def __missing__(self, tag: str) -> str:
        return self.setdefault(tag, tag.rpartition(":")[2])


class Parts:
    """The zip archive of a workbook. Use it within `damage`."""

    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {part.filename.casefold(): part for part in self._archive.infolist()}
        # `zipfile` never unpacks more of a part than the size that is stated here.
        if (size := sum(part.file_size for part in self._parts.values())) > MAX_UNPACKED_BYTES:
            raise ModelError(
                f"the workbook unpacks to {size >> 20:,} MiB, which is more than the limit of "
                f"{MAX_UNPACKED_BYTES >> 20} MiB. Save the sheet as CSV."
            )
        self._measured: set[str] = set()
        self._tags_left, self._bytes_left, self._packed_left = _SPARE_TAGS, _SPARE_BYTES, len(data)
        #: The size of the parts that have been opened.
        self.unpacked = 0

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self._parts

    def links(self, name: str) -> dict[str, Link]:
        """Return what a part refers to, by id. The name "" stands for the whole archive."""
        folder, file = posixpath.split(name)
        found = {}

        def start(tag: str, link: Attributes) -> None:
            if tag == "Relationship" and link.get("TargetMode") != "External":
                part = posixpath.normpath(posixpath.join("/", folder, link["Target"])).lstrip("/")
                found[link["Id"]] = Link(posixpath.basename(link["Type"]), part.casefold())

        if (listing := posixpath.join(folder, "_rels", f"{file}.rels")) in self:
            self.scan(listing, start)
        return found

    def scan(self, name: str, start: Callable[[str, Attributes], None]) -> None:
        """Call a function with the local name and the attributes of each element of a part."""
        local = LocalNames()
        for _ in self.parsed(name, lambda tag, attributes: start(local[tag], attributes)):
            pass

    def parsed(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> Iterator[None]:
        """Parse a part with expat's handlers. It yields after each piece, and may be left there."""
        self._measure(name)
        parser = expat.ParserCreate()
        parser.buffer_text, parser.StartDoctypeDeclHandler = True, _refuse_entities
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text
        given = 0
        for piece in self._pieces(self._parts[name.casefold()]):
            parser.Parse(piece)
            # expat starts an unfinished tag or comment anew with each piece.
            if (given := given + len(piece)) - parser.CurrentByteIndex > _LONGEST_TAG:
                raise ValueError(f"the part {name} has a tag that is far too long")
            yield
        parser.Parse(b"", True)

    def _pieces(self, part: zipfile.ZipInfo) -> Iterator[bytes]:
        with self._archive.open(part) as file:
            pieces = iter(partial(file.read, 4 * watch.STRIDE), b"")
            yield from watch.watched(pieces, "pieces", watch.STRIDE)

    def _measure(self, name: str) -> None:
        """Refuse a part that would take far longer to parse than a real one of its packed size."""
        if (part := self._parts.get(name.casefold())) is None:
            raise ValueError(f"it lacks the part {name}")
        if part.filename in self._measured:
            return
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(f"{part.filename} is packed in a way that workbooks do not use")
        packed = min(part.compress_size, self._packed_left)
        tags = self._tags_left + _TAGS_A_BYTE * packed
        size = self._bytes_left + _BYTES_A_BYTE * packed - part.file_size
        for piece in self._pieces(part):
            tags -= piece.count(b"<") + piece.count(b"=") // 4  # attributes cost less
            if tags < 0 or size < 0:
                raise ModelError(
                    f"the part {part.filename} is too large for a real workbook: {packed:,} bytes "
                    f"of it unpack to {part.file_size:,}. Save the sheet as CSV."
                )
        self._tags_left = min(self._tags_left, tags)
        self._bytes_left = min(self._bytes_left, size)
        self._packed_left -= packed
        self._measured.add(part.filename)
        self.unpacked += part.file_size


def _refuse_entities(*declaration: object) -> None:
    raise ValueError("a part has a DOCTYPE, whose entities could grow without limit")

"""The one place where files are read and written."""

import codecs
import os
import re
import sys
import traceback
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import takewhile
from pathlib import Path

from ..errors import (
    ArgumentError,
    ArgumentTypeError,
    FileAccessError,
    LimitError,
    MissingExtraError,
    MissingFileError,
    ModelError,
    ModelWarning,
    TropicalError,
)
from .drafts import replace_file

MAX_FILE_BYTES = 256 * 2**20

_DOUBTS: ContextVar[list[str]] = ContextVar("doubts")
_DESCRIPTOR = re.compile(r"/dev/(stdout|stderr|fd/)|/proc/\w+/fd/")

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_NOT_TEXT = {
    b"\x89PNG\r\n": "a PNG picture",
    b"\xff\xd8\xff": "a JPEG picture",
    b"%PDF-1.": "a PDF picture or document",
    b"\x1f\x8b\x08": "a gzip archive. Unpack it first",
    b"\x80\x04\x95": "a pickle, which `pickle.load` reads",
    b"\x80\x05\x95": "a pickle, which `pickle.load` reads",
}
#: Any other suffix, such as .txt or .out, may stand for any text.
_PROMISING = frozenset(
    """
    .csv .tsv .json .toml .yaml .yml .xml .html .htm .tex .sce .sci .dot .gv .ipynb
    .xlsx .xlsm .xlsb .xltx .xls .ods .numbers .docx .doc .odt .pptx
    .parquet .feather .arrow .h5 .hdf5 .mat .npy .npz .pkl .pickle .sqlite .db
    .png .jpg .jpeg .gif .tif .tiff .webp .svg .pdf .eps .ps
    .zip .gz .bz2 .xz .zst .7z .tar
    """.split()  # noqa: SIM905 (a list would take a line for each)
)


@contextmanager
def faults_in(path: str | os.PathLike[str], reworded: Callable[[str], str] = str) -> Iterator[None]:
    """Put the file's name before the message of any error or warning while it is parsed."""
    doubts: list[str] = []
    token = _DOUBTS.set(doubts)
    try:
        yield
    except (ModelError, LimitError) as error:
        error.args = (f"{path}: {reworded(str(error))}",)
        raise
    except MissingExtraError:
        raise
    except TropicalError as error:
        raise ModelError(f"{path}: {reworded(str(error))}") from None
    finally:
        _DOUBTS.reset(token)
    for doubt in doubts:
        warnings.warn(f"{path}: {reworded(doubt)}", ModelWarning, stacklevel=_user_level())


def warn(doubt: str) -> None:
    """Give a `ModelWarning` once the file is read, unless it turns out to have a fault."""
    _DOUBTS.get([]).append(doubt)


def _user_level() -> int:
    """Return the `stacklevel` of the first caller outside the library."""
    modules = (
        frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe(1))
    )
    inside = takewhile(lambda name: name.startswith(("tropical_exact.", "contextlib")), modules)
    return 1 + len(list(inside))


def suffix_of(path: str | os.PathLike[str]) -> str:
    if not isinstance(path, str | os.PathLike):
        raise ArgumentTypeError(f"A path must be text or a Path, not {path!r}.")
    return Path(path).suffix.lower()


def require_suffix(path: str | os.PathLike[str], what: str, *fitting: str) -> str:
    """Return the suffix of a file to be written. Refuse one that stands for another format."""
    suffix = suffix_of(path)
    if suffix in _PROMISING and suffix not in fitting:
        raise ArgumentError(
            f"{path}: {what} can be saved as {' or '.join(fitting)}, but not as {suffix}."
        )
    return suffix


def read_text(path: str | os.PathLike[str]) -> str:
    """Return the text of a file, in composed form (NFC) and with `\\n` ending its lines.

    The encoding is the one that a byte-order mark names, else UTF-8, else Windows-1252.
    """
    return decoded_text(read_bytes(path), path)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    suffix_of(path)
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise MissingFileError(f"{path}: there is no such file.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise FileAccessError(f"{path}: cannot read the file: {reason}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise ModelError(f"{path}: the file is larger than {MAX_FILE_BYTES >> 20} MiB.")
    return data


def decoded_text(data: bytes, path: str | os.PathLike[str]) -> str:
    if kind := next((kind for start, kind in _NOT_TEXT.items() if data.startswith(start)), None):
        raise ModelError(f"{path}: this is not a text file, but {kind}.")
    with faults_in(path):
        text = _decoded(data)
    if text is None or "\0" in text:
        raise ModelError(f"{path}: this is not a text file in UTF-8, UTF-16 or Windows-1252.")
    return normalized(text)


def normalized(text: str) -> str:
    """Compose accents, end lines with `\\n`, and drop stray byte-order marks and a final Ctrl-Z."""
    text = unicodedata.normalize("NFC", text).replace("\ufeff", "").removesuffix("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def encoding_marked(start: bytes) -> str | None:
    """Return the encoding that the first bytes of a text show, if they show one."""
    marked = next((encoding for mark, encoding in _MARKS if start.startswith(mark)), None)
    if not marked and 0 in start[:2]:  # UTF-16 without its mark, starting with an ASCII letter
        return "utf-16-le" if start[0] else "utf-16-be"
    return marked


def _decoded(data: bytes) -> str | None:
    for encoding in [marked] if (marked := encoding_marked(data[:4])) else ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            first_fault = error.start
            continue
        if encoding == "cp1252" and "\0" not in text:
            _require_western(data, first_fault)
        return text
    return None


def _require_western(data: bytes, first_fault: int) -> None:
    """Any bytes pass for Windows-1252. Refuse those that are more likely something else."""
    as_utf8 = data.decode("utf-8", errors="replace")
    stray = as_utf8.count("\ufffd")
    if len(as_utf8) - len(as_utf8.encode("ascii", errors="ignore")) >= 2 * stray:
        at, cause = first_fault, "the file seems to be UTF-8, but has a stray byte here"
    elif run := re.search(rb"[\xa1-\xff]{4}", data):
        at, cause = run.start(), "this text is in a code page that cannot be told"
    else:
        return
    line = 1 + data.count(b"\n", 0, at)
    raise ModelError(f"line {line}: {cause}. Save the file as UTF-8.")


def write_text(path: str | os.PathLike[str], pieces: Iterable[str]) -> None:
    write_bytes(path, (piece.encode() for piece in pieces))


def write_bytes(path: str | os.PathLike[str], data: bytes | Iterable[bytes]) -> None:
    """Write a file, making its folder if need be. If that fails, an older file stays whole."""
    pieces = [data] if isinstance(data, bytes) else data
    if "\0" in os.fspath(path):
        raise FileAccessError(f"{path!r}: cannot write the file: its name holds a null character.")
    try:
        target = Path(os.path.realpath(path))
        # A device or a pipe cannot be replaced, nor the file behind /dev/stdout and its like.
        if _DESCRIPTOR.match(os.path.abspath(path)) or (
            Path(path).exists() and not target.is_file()
        ):
            with Path(path).open("ab") as file:
                file.writelines(pieces)
            return
        with suppress(FileExistsError):  # a file in the folder's place is reported below
            target.parent.mkdir(parents=True, exist_ok=True)
        replace_file(target, pieces)
    except LimitError:  # the pieces are made as they are written, and a timeout is an OSError
        raise
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise FileAccessError(f"{path}: cannot write the file: {reason}.") from None

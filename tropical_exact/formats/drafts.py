"""Replacing a file in one step, through a draft that does not outlive the process."""

import os
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

#: Unless a program handles these, they end it without running any `finally`.
_ENDING = [number for number in signal.Signals if number.name in ("SIGTERM", "SIGHUP", "SIGQUIT")]


def replace_file(target: Path, pieces: Iterable[bytes]) -> None:
    """Write the pieces to a draft beside the target, which then takes the target's name.

    Where the system allows it, the draft has no name until it is complete. Nothing is then left
    however the process ends, and whichever thread was writing.
    """
    draft = target.parent / f".{target.name[:50]}.{os.urandom(6).hex()}.tmp"
    with _removed_in_the_end(draft):
        nameless = _nameless_file(target.parent)
        with nameless or draft.open("xb") as file:
            file.writelines(pieces)
            _flush(file)
            if nameless:
                _give_name(nameless, draft)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)


def _nameless_file(folder: Path) -> BinaryIO | None:
    if flag := getattr(os, "O_TMPFILE", 0):  # only Linux has it, and not on every file system
        with suppress(OSError):
            return open(os.open(folder, flag | os.O_RDWR, 0o666), "r+b")
    return None


def _give_name(file: BinaryIO, name: Path) -> None:
    try:
        # Without some `src_dir_fd`, Python would link the entry in /proc and not its file.
        os.link(f"/proc/self/fd/{file.fileno()}", name, src_dir_fd=file.fileno())
    except OSError:
        file.seek(0)
        with name.open("xb") as copy:
            shutil.copyfileobj(file, copy)
            _flush(copy)


def _flush(file: BinaryIO) -> None:
    file.flush()
    os.fsync(file.fileno())


@contextmanager
def _removed_in_the_end(draft: Path) -> Iterator[None]:
    """Remove a file after the block, or before a signal ends the process in the usual way."""

    def end(number: int, frame: object) -> None:
        with suppress(OSError):
            draft.unlink()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    may_handle = threading.current_thread() is threading.main_thread()
    unhandled = [n for n in _ENDING if may_handle and signal.getsignal(n) is signal.SIG_DFL]
    try:
        for number in unhandled:
            signal.signal(number, end)
        yield
    finally:
        with suppress(OSError):
            draft.unlink()
        for number in unhandled:
            if signal.getsignal(number) is end:
                signal.signal(number, signal.SIG_DFL)

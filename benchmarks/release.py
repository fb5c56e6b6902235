"""Running a work on this library and on the first release, each in a process of its own."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from .measure import Row, require
from .peers import Settings, SkippedError

COMMIT = "49d4087"
ROOT = Path(__file__).resolve().parents[1]


def built_release(folder: Path) -> Path:
    """Install the first release from this clone's history into a folder, and return that."""
    source, target = folder / "source", folder / "release"
    for command in [
        ["git", "clone", "-q", str(ROOT), str(source)],
        ["git", "-C", str(source), "checkout", "-q", COMMIT],
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "-t", str(target), str(source)],
    ]:
        try:
            subprocess.run(command, check=True, capture_output=True)
        except (OSError, subprocess.CalledProcessError) as error:
            raise SkippedError(str(error)) from None
    return target


def alone(title: str, work: str, *arguments: object) -> tuple[Row, str]:
    """Time a function of `works.py` here; also return the digest of its answer."""
    seconds, digest, megabytes = _run(None, work, arguments)
    return Row(title, seconds, megabytes=megabytes), digest


def beside_release(
    settings: Settings, title: str, work: str, *arguments: object, timeout: int = 300
) -> Row:
    row, digest = alone(title, work, *arguments)
    if settings.release is None:
        return row._replace(versus="skipped: no release")
    try:
        seconds, theirs, megabytes = _run(settings.release, work, arguments, timeout)
    except subprocess.TimeoutExpired:
        return row._replace(versus=f"the release gave no answer in {timeout} s")
    require(digest == theirs, title)
    return row._replace(versus=f"the release ({megabytes:.0f} MB)", other_seconds=seconds)


def _run(
    library: Path | None, work: str, arguments: tuple[object, ...], timeout: int | None = None
) -> tuple[float, str, float]:
    with tempfile.TemporaryDirectory() as empty:
        output = subprocess.check_output(
            [sys.executable, "-m", "benchmarks.works", work, json.dumps(arguments, default=str)],
            cwd=library or empty,  # Python looks here first
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            timeout=timeout,
        )
    *figures, path = json.loads(output)
    require(library is None or Path(path).is_relative_to(library), "the library that ran")
    return tuple(figures)

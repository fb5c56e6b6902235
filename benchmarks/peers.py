"""Running the peers. Each returns its own time for the computation alone, and its answer."""

import shutil
import subprocess
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import tropical_exact as te

PEER_TIMEOUT = 900


class SkippedError(Exception):
    """A peer cannot take part; the message says why."""


class Settings(NamedTuple):
    baseline: Path | None = None  # the compiled program
    cases: Path | None = None
    polymake: bool = True
    boost: Path | None = None
    lemon: Path | None = None
    release: Path | None = None  # the folder in which it is installed


def module(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError:
        raise SkippedError(f"{name} is not installed") from None


def built(path: Path, folder: Path, *flags: str) -> Path:
    """Return a program, after compiling it if the path is that of its source."""
    if path.suffix != ".cpp":
        return path.resolve()
    program = folder / path.stem
    _run(["g++", str(path), "-o", str(program), *flags], "")
    return program


def baseline(settings: Settings, F: te.Matrix, G: te.Matrix) -> tuple[float, te.Matrix]:
    if settings.baseline is None:
        raise SkippedError("no --baseline")
    if F.ncols > 64:
        raise SkippedError("the baseline stops at dimension 64")
    text = f"le {F.nrows} {F.ncols}\n{_text(F)}\n{_text(G)}\n"
    _, timing, *rays = _run([str(settings.baseline)], text)
    return float(timing.split()[1]), _matrix(rays, F.ncols)


def cycle_ratio(program: Path | None, graph: Path) -> tuple[float, object]:
    """Run a program that prints the ratio of a DIMACS file, and then its seconds."""
    if program is None:
        raise SkippedError("no program was given")
    ratio, seconds, *_ = _run([str(program), str(graph)], "")[0].split()
    return float(seconds), te.scalar(ratio)


def polymake(settings: Settings, *sides: te.Matrix) -> tuple[float, te.Matrix]:
    """Reduce the rows of one matrix, or solve the system that two of them make."""
    if not settings.polymake:
        raise SkippedError("--no-polymake")
    script = str(Path(__file__).with_name("rays.pl"))
    timing, *lines = _run(["polymake", "--script", script], "\n\n".join(map(_text, sides)))
    rays = _matrix([line for line in lines if line.strip()], sides[0].ncols)
    # Scaled and sorted, but not reduced: a redundant ray must count as a difference.
    scaled = sorted({tuple(-max(ray) * ray) for ray in rays if max(ray) != te.EPS}, reverse=True)
    return float(timing), rays[:0].vstack(*scaled)


def _run(command: list[str], text: str) -> list[str]:
    if shutil.which(command[0]) is None:
        raise SkippedError(f"{command[0]} is not installed")
    try:  # on a timeout this sends SIGKILL, which matters: polymake ignores SIGTERM
        done = subprocess.run(
            command, input=text, capture_output=True, text=True, timeout=PEER_TIMEOUT, check=True
        )
    except subprocess.TimeoutExpired:
        raise SkippedError(f"no answer in {PEER_TIMEOUT} s") from None
    return done.stdout.splitlines()


def _text(M: te.Matrix) -> str:
    return "\n".join(" ".join(map(str, row)) for row in M.tolist())


def _matrix(lines: Sequence[str], ncols: int) -> te.Matrix:
    """Read integer rows a thousand at a time, to stay out of the figure for peak memory."""
    blocks = (
        te.Matrix(
            [te.EPS if x == "-inf" else int(x) for x in line.split()]
            for line in lines[k : k + 1000]
        )
        for k in range(0, len(lines), 1000)
    )
    return te.Matrix.epsilon(0, ncols).vstack(*blocks)

"""Writing firing times as tables: a simulated log, or the bounds of an estimate."""

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from .. import kernels
from ..algebra.matrix import grid_of
from ..algebra.scalars import decimal_text
from ..kernels import Numerators, Scalar
from ..kernels.watch import computation, watched
from ..systems.clock import both_sides
from ..systems.estimate import Estimate, clock_of
from ..systems.names import unused_name
from . import logs
from .files import suffix_of, write_text
from .tables import as_text, csv_text
from .workbooks import write_workbook


def log_text(
    names: Sequence[str], rows: Iterable[Sequence[Scalar]], all_names: Sequence[str]
) -> Iterator[str]:
    """Yield the pieces of a table with a column k, and a column for each of the names."""
    cells = ([str(k), *map(_text, row)] for k, row in enumerate(rows))
    return _csv_pieces([unused_name("k", set(all_names)), *names], cells, quoted=False)


def estimate_text(estimate: Estimate) -> Iterator[str]:
    return _csv_pieces(*_estimate_table(estimate), quoted=clock_of(estimate).has_commas)


@computation("Saving the estimate")
def save_estimate(estimate: Estimate, path: str | os.PathLike[str]) -> None:
    if suffix_of(path) == ".xlsx":
        write_workbook(path, *_estimate_table(estimate), len(estimate) - estimate.first)
    else:
        write_text(path, estimate_text(estimate))


def _estimate_table(estimate: Estimate) -> tuple[list[str], Iterator[list[str]]]:
    """Return titles and rows, with one column for an exact transition and two for any other."""
    clock, exact, n = clock_of(estimate), set(estimate.exact), len(estimate.names)
    lower, upper = (grid_of(M)[estimate.first :] for M in (estimate.lower, estimate.upper))
    taken, column = set(estimate.names), {}
    for i, name in enumerate(watched(estimate.names, cost=16)):
        if name in exact and clock.is_exact(lower[:, i : i + 1]):
            column[name] = i
        else:
            column[unused_name(f"{name}.lower", taken)] = i
            column[unused_name(f"{name}.upper", taken)] = n + i
    chosen = list(column.values())

    def rows() -> Iterator[list[str]]:
        step = max(1, 10 * logs.CHUNK // max(2 * n, 10))
        for k in range(0, len(lower), step):
            both = kernels.stack([lower[k : k + step], upper[k : k + step]], axis=1)
            scale = Numerators(both[:, chosen])
            far = scale.sizes[0] + 1
            down, up = (side.__getitem__ for side in both_sides(clock, scale.scalar(1), far))
            numerators = scale.arrays(far, far)[0].T.tolist()
            texts = [
                list(map(up if i >= n else down, watched(times, "events", 8)))
                for i, times in zip(watched(chosen, cost=16), numerators, strict=True)
            ]
            events = map(str, range(estimate.first + k, estimate.first + k + len(both)))
            yield from map(list, zip(events, *texts, strict=True))

    return [unused_name("k", taken), *map(clock.title, column)], rows()


def _csv_pieces(titles: list[str], rows: Iterator[list[str]], quoted: bool) -> Iterator[str]:
    yield csv_text([list(map(as_text, titles))])
    while chunk := list(islice(rows, logs.CHUNK)):
        yield csv_text(chunk) if quoted else "\n".join(map(",".join, chunk)) + "\n"


def _text(x: Scalar) -> str:
    return str(x) if type(x) is int and abs(x) < 10**18 else decimal_text(x)

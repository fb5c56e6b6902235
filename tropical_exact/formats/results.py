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
from .files import require_suffix, write_text
from .tables import as_text, csv_text
from .workbook_writer import write_workbook

#: Titles, and rows of text.
_Table = tuple[list[str], Iterator[list[str]]]


def log_text(
    names: Sequence[str], rows: Iterable[Sequence[Scalar]], all_names: Sequence[str]
) -> Iterator[str]:
    return _pieces(run_table(names, rows, all_names), ",", quoted=False)


def run_table(
    names: Sequence[str], rows: Iterable[Sequence[Scalar]], all_names: Sequence[str]
) -> _Table:
    """Return a table with a column k, and a column for each of the names."""
    cells = ([str(k), *map(_text, row)] for k, row in enumerate(rows))
    return [unused_name("k", set(all_names)), *names], cells


def estimate_text(estimate: Estimate) -> Iterator[str]:
    return _pieces(_estimate_table(estimate), ",", clock_of(estimate).has_commas)


def table_suffix(path: str | os.PathLike[str]) -> str:
    return require_suffix(path, "a table", ".csv", ".tsv", ".xlsx")


def save_log(table: _Table, count: int, path: str | os.PathLike[str]) -> None:
    _save(path, "Log", table, count, quoted=False)


@computation("Saving the estimate")
def save_estimate(estimate: Estimate, path: str | os.PathLike[str]) -> None:
    count, quoted = len(estimate) - estimate.first, clock_of(estimate).has_commas
    _save(path, "Estimate", _estimate_table(estimate), count, quoted)


def _save(path: str | os.PathLike[str], name: str, table: _Table, count: int, quoted: bool) -> None:
    if (suffix := table_suffix(path)) == ".xlsx":
        write_workbook(path, name, *table, count)
    else:
        write_text(path, _pieces(table, "\t" if suffix == ".tsv" else ",", quoted))


def _estimate_table(estimate: Estimate) -> _Table:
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


def _pieces(table: _Table, delimiter: str, quoted: bool) -> Iterator[str]:
    titles, rows = table
    yield csv_text([list(map(as_text, titles))], delimiter)
    while chunk := list(islice(rows, logs.CHUNK)):
        yield csv_text(chunk, delimiter) if quoted else "\n".join(map(delimiter.join, chunk)) + "\n"


def _text(x: Scalar) -> str:
    return str(x) if type(x) is int and abs(x) < 10**18 else decimal_text(x)

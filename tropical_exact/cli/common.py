"""What the commands share: error reports, options and JSON."""

import errno
import json
import os
import unicodedata
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from typing import Any

import click

from ..algebra.matrix import Matrix, grid_of
from ..algebra.scalars import plain_text
from ..errors import ModelError, ModelWarning, TropicalError
from ..formats.files import require_suffix, suffix_of, write_text
from ..formats.models import load
from ..formats.results import table_suffix
from ..systems.event_graph import EventGraph

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead.")
model_argument = click.argument("path", metavar="MODEL")
output_option = click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="Write to this file (.csv, .tsv, .xlsx or .json), not to standard output.",
)
sensors_option = click.option(
    "--sensors",
    multiple=True,
    metavar="A,B",
    help="Measure these transitions, in place of the model's sensors ('' for none).",
)


class Commands(click.Group):
    """Reports the library's errors as one line and exit status 1, without a traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("always", ModelWarning)
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except TropicalError as error:
            raise click.ClickException(str(error)) from None
        except OSError as error:
            if error.errno == errno.EPIPE:  # the pipe was closed, as by `head`; click ends quietly
                raise
            raise click.ClickException(f"Cannot write the output: {error.strerror}.") from None
        except MemoryError:
            raise click.ClickException("There is not enough memory for this model.") from None


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    click.echo(f"Warning: {message}", err=True)


def name_list(values: tuple[str, ...], known: Collection[str]) -> list[str] | None:
    """Read a repeatable option of comma-separated names; None if it was not given.

    A value that is itself a known name is taken whole, even if it holds a comma.
    """
    names: list[str] = []
    for value in (unicodedata.normalize("NFC", value) for value in values):
        names += [value] if value in known else filter(None, map(str.strip, value.split(",")))
    return names if values else None


def text_rows(M: Matrix) -> list[list[str]]:
    return grid_of(M).mapped(plain_text)


def load_graph(path: str) -> EventGraph:
    model = load(path)
    if not isinstance(model, EventGraph):
        raise ModelError(f"{path}: this command needs an event graph, but the file has matrices.")
    return model


def knowledge_of(graph: EventGraph, sensors: Collection[str] | None) -> dict[str, list[str]]:
    """Group the transitions as an observer does, without computing its matrices."""
    measured = set(graph.sensors if sensors is None else sensors)
    known = set(graph.reconstructed(sensors))
    groups = measured, known, set(graph.transitions) - measured - known
    return {
        key: [name for name in graph.transitions if name in group]
        for key, group in zip(("measured", "reconstructed", "unknown"), groups, strict=True)
    }


def require_apart(outputs: Iterable[str | None], **inputs: str) -> None:
    """Refuse to write over a file that the command reads, under whatever name."""
    for output in filter(None, outputs):
        for role, path in inputs.items():
            with suppress(OSError, ValueError):  # a file that cannot be opened is reported later
                if os.path.isfile(output) and os.path.samefile(output, path):
                    raise click.ClickException(
                        f"{output} is the {role}, which would be lost. Write to another file."
                    )


def writes_json(output: str | None, as_json: bool) -> bool:
    """Tell whether the result is JSON or a table. Refuse a file whose name fits neither."""
    if output is None:
        return as_json
    if as_json or suffix_of(output) == ".json":
        require_suffix(output, "the output of --json", ".json")
        return True
    table_suffix(output)
    return False


def emit(pieces: Iterable[str], path: str | None = None) -> None:
    """Write text to a file, or to standard output."""
    if path is not None:
        write_text(path, pieces)
        return
    for piece in pieces:
        click.echo(piece, nl=False)


def json_text(**fields: Any) -> Iterator[str]:
    """Yield an object with one field on each line. An iterator of pairs is a nested object."""
    yield from _json_object(iter(fields.items()), "")
    yield "\n"


def echo_json(**fields: Any) -> None:
    emit(json_text(**fields))


def _json_object(pairs: Iterator[tuple[str, Any]], margin: str) -> Iterator[str]:
    yield "{"
    for number, (key, value) in enumerate(pairs):
        comma = "," if number else ""
        yield f"{comma}\n{margin}  {json.dumps(key, ensure_ascii=False)}: "
        if isinstance(value, Iterator):
            yield from _json_object(value, margin + "  ")
        else:
            yield json.dumps(value, ensure_ascii=False)
    yield f"\n{margin}}}"

"""What the commands share: error reports, options and JSON."""

import json
import unicodedata
from collections.abc import Collection
from typing import Any

import click

from ..algebra.matrix import Matrix
from ..algebra.scalars import plain_text
from ..errors import TropicalError

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead.")
model_argument = click.argument("path", metavar="MODEL")


class Commands(click.Group):
    """Reports the library's errors as one line and exit status 1, without a traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except TropicalError as error:
            raise click.ClickException(str(error)) from None
        except MemoryError:
            raise click.ClickException("There is not enough memory for this model.") from None


def name_list(values: tuple[str, ...], known: Collection[str]) -> list[str] | None:
    """Read a repeatable option of comma-separated names; None if it was not given.

    A value that is itself a known name is taken whole, even if it holds a comma.
    """
    names: list[str] = []
    for value in (unicodedata.normalize("NFC", value) for value in values):
        names += [value] if value in known else filter(None, map(str.strip, value.split(",")))
    return names if values else None


def text_rows(M: Matrix) -> list[list[str]]:
    return M._grid.mapped(plain_text)


def echo_json(**fields: Any) -> None:
    """Print an object with one field on each line."""
    lines = (f"  {json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in fields.items())
    click.echo("{\n" + ",\n".join(lines) + "\n}")

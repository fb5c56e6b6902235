"""The `example` command."""

import click

from ..examples.catalogue import example_log, example_path, example_paths
from ..formats.files import read_text
from ..formats.models import load
from .common import echo_json, json_option


@click.command()
@click.argument("name", required=False)
@click.option("--log", is_flag=True, help="Print the example's log, not its model.")
@json_option
def example(name: str | None, log: bool, as_json: bool) -> None:
    """Print an example model file, or list them.

    \b
    Example:
      tropical-exact example flow_shop > plant.toml
    """
    if name is not None:
        text = read_text(example_log(name) if log else example_path(name))
        if as_json:
            echo_json(name=name, text=text)
        else:
            click.echo(text, nl=False)
    elif log:
        raise click.UsageError("--log needs the name of an example.")
    elif as_json:
        echo_json(examples=list(example_paths()))
    else:
        for known, path in example_paths().items():
            click.echo(f"{known:12} {load(path)}")

"""The `estimate` command."""

from collections.abc import Iterator, Sequence

import click

from ..algebra.matrix import Matrix
from ..algebra.scalars import plain_text
from ..formats.logs import estimate_text, read_log
from ..plots.trajectories import plot_panels
from ..systems.names import listed
from .common import (
    emit,
    json_option,
    json_text,
    load_graph,
    model_argument,
    output_option,
)
from .pictures import draw, plot_option


@click.command()
@model_argument
@click.argument("log_path", metavar="LOG.csv")
@output_option
@plot_option("the times with their bounds")
@json_option
def estimate(path: str, log_path: str, output: str | None, plot: str | None, as_json: bool) -> None:
    """Work out every transition's firing times from a log of some.

    The log has a column for each sensor, and may number its events in a column k; event 0 is the
    initial state. An empty cell is a missed reading. The result is CSV, with one column for a
    transition whose times are exact, and NAME.lower and NAME.upper for any other.

    \b
    Example:
      tropical-exact simulate plant.toml --steps 100 --seed 1 > log.csv
      tropical-exact estimate plant.toml log.csv
    """
    graph = load_graph(path)
    log = read_log(log_path, graph.transitions)
    if absent := sorted(set(graph.sensors) - set(log.sensors)):
        click.echo(f"Note: the log has no column for {listed(absent)}.", err=True)
    found = graph.estimate(log)
    if plot is not None:
        draw(plot, 11, 7, lambda figure: plot_panels(found, figure))
    if as_json:
        lower, upper = _by_name(found.names, found.lower), _by_name(found.names, found.upper)
        fields = {"events": len(found), "measured": log.sensors, "exact": found.exact}
        emit(json_text(**fields, lower=lower, upper=upper), output)
    else:
        emit(estimate_text(found), output)


def _by_name(names: Sequence[str], M: Matrix) -> Iterator[tuple[str, list[str]]]:
    return ((name, list(map(plain_text, M[:, i]))) for i, name in enumerate(names))

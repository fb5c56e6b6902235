"""The `estimate` command."""

from collections.abc import Iterator, Sequence
from typing import Any

import click

from ..algebra.matrix import Matrix, grid_of
from ..algebra.scalars import plain_text
from ..errors import ModelError
from ..formats.files import suffix_of
from ..formats.logs import estimate_of, read_log
from ..formats.results import estimate_text
from ..plots.timeline import plot_timeline
from ..plots.trajectories import plot_panels
from ..systems import estimate as estimates
from ..systems.clock import Clock
from ..systems.names import listed
from .common import (
    emit,
    json_option,
    json_text,
    load_graph,
    model_argument,
    output_option,
    require_apart,
    writes_json,
)
from .log_options import checked_options, with_log_options
from .pictures import draw, plot_option


@click.command()
@model_argument
@click.argument("log_path", metavar="LOG")
@with_log_options
@output_option
@plot_option("the times with their bounds")
@json_option
def estimate(
    path: str, log_path: str, output: str | None, plot: str | None, as_json: bool, **options: Any
) -> None:
    """Work out every transition's firing times from a log of some.

    The log is a CSV file or a workbook. It has the columns sensor and timestamp, or else a column
    for each sensor, with the events numbered in a column k or counted from 0, the initial state.
    A time is a number, a number with a unit, a date or a time of day. An empty cell is a missed
    reading. Other titles can be named with --time-column and --sensor-column, and if a firing has
    several rows, --where keeps one.

    The result is a table in the log's own spelling, with one column for a transition whose times
    are exact, and NAME.lower and NAME.upper for any other.

    \b
    Example:
      tropical-exact example bottling > line.toml
      tropical-exact example bottling --log > export.csv
      tropical-exact estimate line.toml export.csv --tolerance 0.5
    """
    require_apart([output, plot], model=path, log=log_path)
    as_json = writes_json(output, as_json)
    try:
        graph = load_graph(path)
    except ModelError as error:
        if suffix_of(log_path) != ".toml":
            raise
        raise click.ClickException(f"{error} The model comes first, and then the log.") from None
    checked, choices = checked_options(graph, **options)
    log = read_log(log_path, graph.transitions, checked.times, choices)
    if absent := sorted(set(graph.sensors) - set(log.sensors)):
        kind = "row" if log.by_sensor else "column"
        click.echo(f"Note: the log has no {kind} for {listed(absent)}.", err=True)
    found = estimate_of(log, checked)
    for note in found.notes:
        click.echo(f"Note: {note}", err=True)
    if plot is not None and log.clock.has_stamps:
        height = 2 + 0.7 * min(len(found.names), 20)
        draw(plot, 11, height, lambda figure: plot_timeline(found, ax=figure.subplots()))
    elif plot is not None:
        draw(plot, 11, 7, lambda figure: plot_panels(found, figure))
    if as_json:
        clock = estimates.clock_of(found)
        fields = {"events": len(found), "measured": log.sensors, "exact": found.exact}
        fields |= {"unit": clock.unit} if clock.in_title else {}
        lower = _by_name(found.names, found.lower, clock, False)
        upper = _by_name(found.names, found.upper, clock, True)
        emit(json_text(**fields, lower=lower, upper=upper), output)
    elif output is not None:
        found.save(output)
    else:
        emit(estimate_text(found))


def _by_name(
    names: Sequence[str], M: Matrix, clock: Clock, up: bool
) -> Iterator[tuple[str, list[str]]]:
    for i, name in enumerate(names):
        times = grid_of(M)[:, i : i + 1].T
        yield name, (times.mapped(plain_text) if clock == Clock() else clock.texts(times, up))[0]

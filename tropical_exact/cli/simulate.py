"""The `simulate` command."""

import click

from ..algebra.scalars import plain_text
from ..formats.results import log_text, run_table, save_log
from ..plots.gantt import plot_gantt
from ..systems.event_graph import sensor_positions, simulated_states
from ..systems.log import require_size
from ..systems.trajectory import chosen_seed
from .common import (
    emit,
    json_option,
    json_text,
    load_graph,
    model_argument,
    name_list,
    output_option,
    require_apart,
    sensors_option,
    writes_json,
)
from .pictures import draw, plot_option


@click.command()
@model_argument
@click.option(
    "--steps",
    type=click.IntRange(min=0),
    default=20,
    show_default=True,
    help="Firings after the initial state.",
)
@click.option(
    "--seed", type=click.IntRange(min=0), help="Seed of the holding times.  [default: a new one]"
)
@sensors_option
@click.option("--all", "everything", is_flag=True, help="Log every transition.")
@output_option
@plot_option("a Gantt chart of the first ten firings")
@json_option
def simulate(
    path: str,
    steps: int,
    seed: int | None,
    sensors: tuple[str, ...],
    everything: bool,
    output: str | None,
    plot: str | None,
    as_json: bool,
) -> None:
    """Run the plant with random holding times, and write the sensors' log.

    The log is CSV, unless the name after -o asks for another format. If the model has no sensors,
    every transition is logged.

    \b
    Example:
      tropical-exact simulate plant.toml --steps 100 --seed 1 > log.csv
    """
    require_apart([output, plot], model=path)
    as_json = writes_json(output, as_json)
    graph = load_graph(path)
    names = graph.transitions
    chosen = names if everything or not (sensors or graph.sensors) else name_list(sensors, names)
    columns = sensor_positions(graph, chosen)
    logged = [names[i] for i in columns]
    require_size(steps + 1, len(names))
    used_seed = chosen_seed(seed)
    if plot is not None:
        run, height = graph.simulate(min(steps, 10), used_seed), 2 + 0.3 * len(graph.places)
        draw(plot, 10, min(height, 40), lambda f: plot_gantt(graph, run, ax=f.subplots()))
    rows = ([x[i] for i in columns] for x in simulated_states(graph, steps, used_seed))
    if as_json:
        times = (list(map(plain_text, column)) for column in zip(*rows, strict=True))
        log = zip(logged, times, strict=True)
        emit(json_text(steps=steps, seed=used_seed, sensors=logged, log=log), output)
        return
    if output is None:
        emit(log_text(logged, rows, names))
    else:
        save_log(run_table(logged, rows, names), steps + 1, output)
    if seed is None:
        click.echo(f"Note: --seed {used_seed} gives this run again.", err=True)

"""The `analyze` command."""

from typing import Any

import click

from ..algebra.scalars import display_text, plain_text
from ..systems.analysis import Regime
from ..systems.names import listed
from .common import echo_json, json_option, load_graph, model_argument
from .pictures import draw_graph, plot_option


@click.command()
@model_argument
@plot_option("the graph with its critical circuits", dot=True)
@json_option
def analyze(path: str, plot: str | None, as_json: bool) -> None:
    """Give the cycle time, the throughput and the bottlenecks, at best and at worst.

    \b
    Example:
      tropical-exact analyze plant.toml --plot plant.png
    """
    graph = load_graph(path)
    found = graph.analyze()
    if plot is not None:
        draw_graph(plot, graph)
    if as_json:
        best, worst = _fields(found.best), _fields(found.worst)
        both = {key: {"best": best[key], "worst": worst[key]} for key in best}
        echo_json(
            **both,
            transitions=graph.transitions,
            inputs=graph.inputs,
            **({"unit": graph.unit} if graph.unit else {}),
        )
        return
    click.echo(f"{graph}\n\n{found}")
    if graph.inputs:
        click.echo(f"\nInputs, taken never to hold the plant back: {listed(graph.inputs)}")
    own = zip(graph.transitions, found.worst.cycle_times, strict=True)
    if faster := [f"{t} ({display_text(x)})" for t, x in own if x != found.worst.cycle_time]:
        click.echo(f"\nNot behind a bottleneck, with their own worst cycle time: {listed(faster)}")


def _fields(regime: Regime) -> dict[str, Any]:
    return {
        "cycle_time": plain_text(regime.cycle_time),
        "throughput": plain_text(regime.throughput),
        "bottlenecks": regime.circuits,
        "complete": regime.complete,
        "critical": regime.critical,
        "cycle_times": list(map(plain_text, regime.cycle_times)),
    }

"""The `sensors` command."""

import click

from ..algebra.display import counted
from ..systems.plant_observer import knowledge_text
from .common import echo_json, json_option, knowledge_of, load_graph, model_argument, name_list
from .pictures import draw_graph, plot_option


@click.command()
@model_argument
@click.option(
    "--for",
    "wanted",
    multiple=True,
    required=True,
    metavar="A,B",
    help="The transitions whose times must be known.",
)
@click.option(
    "--among", multiple=True, metavar="A,B", help="Where a sensor can go.  [default: anywhere]"
)
@plot_option("the graph with the chosen sensors", dot=True)
@json_option
def sensors(
    path: str, wanted: tuple[str, ...], among: tuple[str, ...], plot: str | None, as_json: bool
) -> None:
    """Find a smallest set of sensors from which some transitions are known.

    The model's own sensors play no part.

    \b
    Example:
      tropical-exact sensors plant.toml --for x1,x7 --among x3,x5,x6,x8
    """
    graph = load_graph(path)
    names = set(graph.transitions)
    targets = name_list(wanted, names) or []
    chosen = graph.sensors_for(targets, name_list(among, names))
    if plot is not None:
        draw_graph(plot, graph, chosen)
    known = knowledge_of(graph, chosen)
    if as_json:
        del known["measured"]
        echo_json(sensors=chosen, smallest=True, targets=targets, **known)
        return
    answer = f"Smallest set, of {counted(len(chosen), 'sensor')}: {', '.join(chosen) or 'none'}"
    caveat = "(For the observer. `estimate` also works back from readings, and may need fewer.)\n"
    click.echo(f"{graph}\n\n{answer}\n{caveat if chosen else ''}\n{knowledge_text(**known)}")

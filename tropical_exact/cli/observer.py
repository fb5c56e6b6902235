"""The `observer` command."""

import click

from ..algebra.display import table_text
from ..algebra.entrywise import describe
from ..algebra.matrix import Matrix, grid_of
from ..algebra.scalars import plain_text
from ..formats.models import load
from ..systems.event_graph import EventGraph
from ..systems.expansion import TooManyStatesError
from ..systems.plant_observer import knowledge_text, looks_ahead
from .common import (
    echo_json,
    json_option,
    knowledge_of,
    load_graph,
    model_argument,
    name_list,
    sensors_option,
    text_rows,
)
from .pictures import draw_graph, plot_option

#: The matrices of a larger plant are not written out in full.
MOST_STATES_IN_FULL = 6_000


@click.command()
@model_argument
@sensors_option
@click.option(
    "--max-steps",
    type=click.IntRange(min=0),
    help="Steps after which the iteration is left undecided.",
)
@plot_option("the graph with what is known of it", dot=True)
@json_option
def observer(
    path: str, sensors: tuple[str, ...], max_steps: int | None, plot: str | None, as_json: bool
) -> None:
    """Tell which firing times the sensors reveal, and how.

    \b
    Example:
      tropical-exact observer plant.toml --sensors x3,x6
    """
    model = load(path) if plot is None else load_graph(path)
    names = model.transitions if isinstance(model, EventGraph) else model.states
    chosen = name_list(sensors, names)
    if plot is not None and isinstance(model, EventGraph):
        draw_graph(plot, model, chosen)
    try:
        found = model.observer(chosen, max_steps)
    except TooManyStatesError as error:
        assert isinstance(model, EventGraph)
        _without_matrices(model, chosen, str(error), as_json)
        return
    tables = {"F": found.states, "U": found.labels, "V": found.outputs}
    if looks_ahead(found):
        tables["W"] = found.outputs
    in_full = len(found.states) <= MOST_STATES_IN_FULL
    if as_json:
        spelt = text_rows if in_full else _text_entries
        echo_json(
            status=found.result.status,
            chain=[W.orthogonal().nrays for W in found.result.chain],
            states=found.states,
            outputs=found.outputs,
            measured=found.measured,
            reconstructed=found.reconstructed,
            unknown=found.unknown,
            **({"optimal": found.optimal} if found.folded else {}),
            **{name: spelt(getattr(found, name)) for name in tables},
        )
        return
    click.echo(f"{model}\n\n{found.summary()}")
    current = " ⊕ W y(k+1)" if "W" in tables else ""
    click.echo(f"\nIn max-plus form, z = F x and z(k+1) = U z(k) ⊕ V y(k){current}, with ε = -inf:")
    if not in_full:
        shapes = (f"{name} is {describe(getattr(found, name))}" for name in tables)
        click.echo(f"{', '.join(shapes)}. With --json, their entries other than ε are listed.")
        return
    labels = found.labels
    for name, columns in tables.items():
        M = getattr(found, name)
        table = f"\n{table_text(grid_of(M), labels, columns)}" if min(M.shape) else f" {M}"
        click.echo(f"\n{name} ={table}")


def _text_entries(M: Matrix) -> dict[str, object]:
    entries = [(i, j, plain_text(x)) for (i, j), x in M.entries().items()]
    return {"shape": M.shape, "entries": entries}


def _without_matrices(
    graph: EventGraph, sensors: list[str] | None, why: str, as_json: bool
) -> None:
    known = knowledge_of(graph, sensors)
    if as_json:
        absent = dict.fromkeys(["chain", "states", "outputs", "F", "U", "V"])
        echo_json(status="too large", **known, **absent)
    else:
        click.echo(f"{graph}\n\n{knowledge_text(**known)}\n\n{why}")

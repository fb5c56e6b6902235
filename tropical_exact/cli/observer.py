"""The `observer` command."""

import click

from ..algebra.display import table_text
from ..formats.models import load
from ..systems.event_graph import EventGraph
from .common import echo_json, json_option, model_argument, name_list, text_rows


@click.command()
@model_argument
@click.option(
    "--sensors",
    multiple=True,
    metavar="A,B",
    help="Measure these transitions, in place of the model's sensors ('' for none).",
)
@click.option(
    "--max-steps",
    type=click.IntRange(min=0),
    help="Steps after which the iteration is left undecided.  [default: states + 50]",
)
@json_option
def observer(path: str, sensors: tuple[str, ...], max_steps: int | None, as_json: bool) -> None:
    """Tell which firing times the sensors reveal, and how.

    \b
    Example:
      tropical-exact observer plant.toml --sensors x3,x6
    """
    model = load(path)
    names = model.transitions if isinstance(model, EventGraph) else model.states
    found = model.observer(name_list(sensors, names), max_steps)
    if as_json:
        echo_json(
            status=found.result.status,
            chain=[W.orthogonal().nrays for W in found.result.chain],
            states=found.states,
            outputs=found.outputs,
            measured=found.measured,
            reconstructed=found.reconstructed,
            unknown=found.unknown,
            F=text_rows(found.F),
            U=text_rows(found.U),
            V=text_rows(found.V),
        )
        return
    click.echo(f"{model}\n\n{found.summary()}")
    click.echo("\nIn max-plus form, z = F x and z(k+1) = U z(k) ⊕ V y(k), with ε = -inf:")
    labels = found.labels
    for name, columns in ("F", found.states), ("U", labels), ("V", found.outputs):
        M = getattr(found, name)
        table = f"\n{table_text(M._grid, labels, columns)}" if min(M.shape) else f" {M}"
        click.echo(f"\n{name} ={table}")

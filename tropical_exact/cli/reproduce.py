"""The `reproduce` command."""

from pathlib import Path

import click

from ..algebra.display import table_text
from ..algebra.matrix import Matrix, grid_of
from ..examples.figures import draw_figures
from ..examples.reproduction import checks, simulation
from ..plots.canvas import require_matplotlib
from .common import echo_json, json_option, text_rows


@click.command()
@click.option(
    "--plots",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Also draw Figures 1 to 3 into this folder (needs Matplotlib).",
)
@click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=1,
    show_default=True,
    help="Seed of the random holding times.",
)
@json_option
def reproduce(plots: Path | None, seed: int, as_json: bool) -> None:
    """Recompute the paper's results, and compare with what it prints.

    The exit status is 1 if any result differs.

    \b
    Example:
      tropical-exact reproduce --plots figures
    """
    if plots is not None:
        require_matplotlib()
    simulated = simulation(seed)
    results = checks(simulated)
    agreed = sum(check.holds for check in results)
    figures = [] if plots is None else draw_figures(simulated, plots)
    tracks = Matrix([simulated.run["x7"], simulated.z3])
    if as_json:
        x7, z3 = text_rows(tracks)
        listed = [check._asdict() for check in results]
        echo_json(checks=listed, seed=seed, x7=x7, z3=z3, figures=list(map(str, figures)))
    else:
        click.echo("Di Loreto, Gaubert, Katz and Loiseau, arXiv:0901.2915\n")
        for claim, holds in results:
            click.echo(f"{'ok' if holds else 'MISMATCH':9} {claim}")
        click.echo(f"\nThe paper's random holding times are not published; ours use seed {seed}.")
        ks = [str(k) for k in range(tracks.ncols)]
        click.echo("k" + table_text(grid_of(tracks), ["x₇(k)", "z₃(k)"], ks)[1:])
        click.echo(f"\n{agreed} of {len(results)} results agree with the paper.")
        for figure in figures:
            click.echo(f"Drew {figure}")
    if agreed < len(results):
        raise SystemExit(1)

"""The `solve` command."""

import os

import click

from ..algebra.display import counted, tuple_text
from ..algebra.matrix import Matrix
from ..formats.files import faults_in
from ..formats.matrices import parse_matrix, read_matrix
from ..geometry import two_sided
from ..plots.projective import plot_semimodule
from .common import echo_json, json_option, text_rows
from .pictures import draw, plot_option


@click.command()
@click.argument("left", metavar="F")
@click.argument("right", metavar="G")
@click.option("--le", is_flag=True, help="Solve F x ≤ G x instead.")
@click.option("--max-rays", type=click.IntRange(min=0), help="Give up beyond this many rays.")
@click.option("--timeout", type=click.FloatRange(min=0), help="Give up after this many seconds.")
@plot_option("the solutions, in dimension 3")
@json_option
def solve(
    left: str,
    right: str,
    le: bool,
    max_rays: int | None,
    timeout: float | None,
    plot: str | None,
    as_json: bool,
) -> None:
    """Print the extremal rays of the max-plus system F x = G x.

    F and G are matrices in brackets, or files: CSV, plain columns, Scilab,
    Octave, MatrixMarket or LaTeX.

    \b
    Example:
      tropical-exact solve F.csv G.csv
      tropical-exact solve "[0 %0 %0]" "[%0 1 2]" --le
    """
    solver = two_sided.solve_le if le else two_sided.solve
    X = solver(_matrix(left, "F"), _matrix(right, "G"), max_rays=max_rays, timeout=timeout)
    if plot is not None:
        draw(plot, 6, 5.5, lambda figure: plot_semimodule(X, figure.subplots()))
    rays = X.generators.T
    if as_json:
        echo_json(dimension=X.ambient_dim, count=X.nrays, rays=text_rows(rays))
        return
    only = "" if X.nrays else ": the only solution is all ε"
    click.echo(f"{counted(X.nrays, 'extremal ray')} in dimension {X.ambient_dim}{only}")
    click.echo("".join(f"{tuple_text(ray)}\n" for ray in rays.tolist()), nl=False)


def _matrix(argument: str, name: str) -> Matrix:
    if os.path.exists(argument) or not argument.lstrip().startswith(("[", "#(")):
        return read_matrix(argument)
    with faults_in(name):
        return parse_matrix(argument)

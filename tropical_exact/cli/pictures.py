"""The `--plot FILE` option."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import click

from ..formats.files import suffix_of, write_text
from ..plots.canvas import new_figure, picture_kind, save_figure
from ..plots.graph import fill_figure
from ..systems.event_graph import EventGraph

_Command = TypeVar("_Command", bound=Callable[..., None])
_DOT = (".dot", ".gv")


def plot_option(subject: str, dot: bool = False) -> Callable[[_Command], _Command]:
    """Return the option. A missing Matplotlib or a wrong suffix is reported before any work."""

    def check(ctx: click.Context, option: click.Parameter, path: str | None) -> str | None:
        if path is not None and not (dot and suffix_of(path) in _DOT):
            picture_kind(path)
        return path

    kinds = ".png, .svg, .pdf" + ", or .dot for Graphviz" * dot
    return click.option("--plot", metavar="FILE", callback=check, help=f"Draw {subject} ({kinds}).")


def draw(path: str, width: float, height: float, paint: Callable[[Any], object]) -> None:
    """Save the figure that `paint` draws on. Matplotlib's warnings become one note."""
    figure = new_figure(width, height)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        paint(figure)
        save_figure(figure, path)
    if caught:
        click.echo(f"Note on {path}: {caught[0].message}", err=True)


def draw_graph(path: str, graph: EventGraph, sensors: Any = None) -> None:
    graph = graph if sensors is None else replace(graph, sensors=sensors)
    if suffix_of(path) in _DOT:
        write_text(path, [graph.to_dot()])
    else:
        draw(path, 7, 6, lambda figure: fill_figure(figure, graph))

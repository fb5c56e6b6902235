"""Sequences of times against the event number k."""

from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING

from ..algebra.matrix import Vector
from .canvas import axes_or_new, named_legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_series(series: Mapping[str, Vector], quantity: str, ax: "Axes | None" = None) -> "Axes":
    """Draw each named sequence with its own marker, so that equal ones stay visible."""
    ax = axes_or_new(ax)
    lines = [
        ax.plot([float(x) for x in values], marker=marker, fillstyle="none", linewidth=1)[0]
        for values, marker in zip(series.values(), cycle("oxs+^"), strict=False)
    ]
    named_legend(ax, lines, list(series))
    ax.set(xlabel="k", ylabel=quantity)
    ax.locator_params(axis="x", integer=True)
    ax.grid(alpha=0.3)
    return ax

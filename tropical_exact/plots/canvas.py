"""Getting Matplotlib, and saving its figures."""

import io
import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import ArgumentError, ArgumentTypeError, LimitError, MissingExtraError
from ..formats.files import suffix_of, write_bytes
from ..kernels import Array, Infinity, Scalar

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise MissingExtraError(
            "Pictures need Matplotlib. Run `pip install matplotlib`, or install the library "
            "with its `plot` extra."
        ) from None


def new_figure(width: float, height: float) -> "Figure":
    """Return a figure that needs no display; the size is in inches."""
    require_matplotlib()
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def require_axes(ax: object) -> None:
    """Require Matplotlib, and that `ax` is one of its axes or None."""
    require_matplotlib()
    from matplotlib.axes import Axes

    if ax is not None and not isinstance(ax, Axes):
        raise ArgumentTypeError(
            f"ax must be Matplotlib axes, but it is of type {type(ax).__name__}. To save a "
            'picture, call .figure.savefig("name.png") on the result.'
        )


def axes_or_new(ax: "Axes | None", size: tuple[float, float] | None = None) -> "Axes":
    """Return the axes, or those of a new pyplot figure; the size is in inches."""
    require_axes(ax)
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def picture_kind(path: str | os.PathLike[str]) -> str:
    """Return the format that a file's name asks for. Not PGF, which would run LaTeX on names."""
    kind, kinds = suffix_of(path)[1:], new_figure(1, 1).canvas.get_supported_filetypes()
    if kind not in kinds or kind == "pgf":
        raise ArgumentError(f"{path}: a picture's name must end in .png, .svg, .pdf or the like.")
    return kind


def save_figure(figure: "Figure", path: str | os.PathLike[str]) -> None:
    picture = io.BytesIO()
    figure.savefig(picture, format=picture_kind(path), dpi=120, bbox_inches="tight")
    write_bytes(path, picture.getvalue())


def literal(name: str) -> str:
    """Protect a user's name from Matplotlib, which reads $…$ as a formula."""
    return name.replace("$", r"\$")


def coordinates(values: Iterable[Scalar]) -> Array:
    """Return scalars as floats, with NaN for ε and ⊤, which Matplotlib leaves out."""
    values = list(values)
    if any(not isinstance(x, Infinity) and abs(x) > 10**150 for x in values):
        raise LimitError("A number beyond 10^150 cannot be drawn.")
    return np.array([np.nan if isinstance(x, Infinity) else float(x) for x in values])


def require_few(count: int, most: int, things: str, advice: str = "") -> None:
    if count > most:
        raise LimitError(
            f"A picture shows at most {most:,} {things}, not {count:,}. {advice}".strip()
        )


def named_legend(ax: "Axes", keys: Sequence[Any], names: Sequence[str], **options: Any) -> None:
    """Add a legend of users' names. Matplotlib would leave out one that starts with "_"."""
    legend = ax.legend(keys, ["name"] * len(names), **options)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(literal(name))

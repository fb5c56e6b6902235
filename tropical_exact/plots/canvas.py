"""Getting Matplotlib, and saving its figures."""

import io
import os
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import ArgumentError, MissingExtraError
from ..formats.files import write_bytes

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


def axes_or_new(ax: "Axes | None") -> "Axes":
    require_matplotlib()
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def save_figure(figure: "Figure", path: str | os.PathLike[str]) -> None:
    kind, kinds = Path(path).suffix[1:].lower(), figure.canvas.get_supported_filetypes()
    if kind not in kinds:
        raise ArgumentError(f"{path}: a picture's name must end in .png, .svg, .pdf or the like.")
    picture = io.BytesIO()
    figure.savefig(picture, format=kind, dpi=120)
    write_bytes(path, picture.getvalue())


def literal(name: str) -> str:
    """Protect a user's name from Matplotlib, which reads $…$ as a formula."""
    return name.replace("$", r"\$")

"""Work that must wait until the size of the axes is known. This module imports Matplotlib."""

from collections.abc import Callable
from typing import Any

from matplotlib.artist import Artist


class BeforeDrawing(Artist):
    """An invisible artist that makes a call each time its axes are drawn, before all the others."""

    def __init__(self, call: Callable[[Any], None]) -> None:
        super().__init__()
        self._call = call
        self.set(zorder=-1e9, in_layout=False)

    def draw(self, renderer: Any) -> None:
        self._call(renderer)

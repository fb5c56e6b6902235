"""`load`: from a file to a model."""

import os

from ..errors import ModelError, TropicalError
from ..systems.event_graph import EventGraph
from ..systems.matrix_model import MatrixModel
from .files import read_text
from .toml_model import parse_model


def load(path: str | os.PathLike[str]) -> EventGraph | MatrixModel:
    """Read a TOML model file: an `EventGraph`, or a `MatrixModel` if it gives A, C and E.

    Decimals are read exactly. A fault in the file raises a `ModelError` that names the file,
    the place in it and the cause.
    """
    text = read_text(path)
    try:
        return parse_model(text)
    except TropicalError as error:
        raise ModelError(f"{path}: {error}") from None

"""The TOML model file, in its two forms: an event graph, or the matrices A, C and E."""

import tomllib
from decimal import Decimal, InvalidOperation
from typing import Any

from ..errors import ModelError
from ..systems.event_graph import EventGraph
from ..systems.matrix_model import MatrixModel
from ..systems.names import suggestion

_GRAPH_KEYS = {"transitions": True, "places": True, "sensors": False}  # True: required
_MATRIX_KEYS = {"A": True, "C": True, "E": True, "states": False}


class _Number(Decimal):
    """A number written with a point or an exponent: exact, and shown in messages as written."""

    def __repr__(self) -> str:
        return str(self)


def parse_model(text: str) -> EventGraph | MatrixModel:
    try:
        table = tomllib.loads(text, parse_float=_Number)
    except tomllib.TOMLDecodeError as error:
        raise ModelError(f"this is not valid TOML: {error}.") from None
    except ValueError:
        raise ModelError("an integer has too many digits for TOML; put it in quotes.") from None
    except InvalidOperation:
        raise ModelError("a number has an exponent far too large.") from None
    except RecursionError:
        raise ModelError("brackets are nested too deeply.") from None
    known = [*_GRAPH_KEYS, *_MATRIX_KEYS, "name"]
    for key in table:
        if key not in known:
            raise ModelError(f"unknown key {key!r}. {suggestion(key, known)}")
    of_graph, of_matrices = (
        [key for key in keys if key in table] for keys in (_GRAPH_KEYS, _MATRIX_KEYS)
    )
    if of_graph and of_matrices:
        raise ModelError(
            f"{of_graph[0]!r} belongs to an event graph and {of_matrices[0]!r} to a model given "
            "by matrices; a file holds one or the other."
        )
    if not (of_graph or of_matrices):
        raise ModelError("there is no model here. Give transitions and places, or A, C and E.")
    _require(table, _GRAPH_KEYS if of_graph else _MATRIX_KEYS)
    return EventGraph(**table) if of_graph else MatrixModel(**table)


def _require(table: dict[str, Any], keys: dict[str, bool]) -> None:
    for key, required in keys.items():
        if required and key not in table:
            raise ModelError(f"the key {key!r} is missing.")

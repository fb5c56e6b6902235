"""Checks on arguments that many functions share."""

import operator
from typing import Any

from ..errors import ArgumentError, ArgumentTypeError
from .numpy_calls import MinPlusOperand

MIXED = (
    "Max-plus and min-plus values cannot be mixed. To read the same numbers in the other "
    "algebra, write minplus.Matrix(A) or Matrix(A), and likewise with Vector."
)


def natural(value: Any, name: str, least: int = 0) -> int:
    """Return an argument that must be a whole number, at least `least`."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise ArgumentTypeError(f"{name} must be an integer, but it is {value!r}.")
    if value < least:
        raise ArgumentError(f"{name} must be {least} or more, but it is {value}.")
    return operator.index(value)


def require_type(value: object, kind: type, name: str, hint: str = "") -> None:
    if not isinstance(value, kind):
        refuse_min_plus(value)
        found = f"but it is of type {type(value).__name__}. {hint}".strip()
        raise ArgumentTypeError(f"{name} must be a {kind.__name__}, {found}")


def refuse_min_plus(value: object) -> None:
    if isinstance(value, MinPlusOperand):
        raise ArgumentTypeError(MIXED)

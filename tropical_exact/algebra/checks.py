"""Checks on arguments that many functions share."""

import operator
from typing import Any

from ..errors import ArgumentError, ArgumentTypeError, ShapeError
from .numpy_calls import MinPlusOperand
from .scalars import as_given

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
        found = f"but it is of type {type(as_given(value)).__name__}. {hint}".strip()
        article = "an" if kind.__name__[0] in "AEIOU" else "a"
        raise ArgumentTypeError(f"{name} must be {article} {kind.__name__}, {found}")


def require_peer(own: Any, other: Any, kind: type, operation: str, plural: str) -> None:
    """Check that the other operand is a set of this kind, with as many coordinates."""
    require_type(other, kind, f"{operation}: the other operand")
    if own.ambient_dim != other.ambient_dim:
        raise ShapeError(
            f"{operation} needs {plural} of one dimension, but theirs are {own.ambient_dim} "
            f"and {other.ambient_dim}."
        )


def refuse_min_plus(value: object) -> None:
    if not isinstance(value, MinPlusOperand):
        return
    kind = type(value).__name__
    advice = "Use the call of that name in minplus, if there is one"
    if kind in ("Matrix", "Vector"):
        advice += f"; or write {kind}(A), which reads the same numbers in max-plus"
    raise ArgumentTypeError(
        f"This call works in max-plus, but was given a minplus.{kind}, and the algebras cannot be "
        f"mixed. {advice}."
    )

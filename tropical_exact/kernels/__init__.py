"""Storage and bare loops.

Only this room knows how numbers are held. The others use the names below, and `watch`.
"""

from . import compiled_loops
from .building import epsilon, from_mapping, identity, stack, stack_spread, units
from .dispatch import (
    backend,
    covered,
    cut,
    extremals,
    kernel_text,
    polar,
    product,
    residual,
    restrict,
    star,
)
from .grid import Grid
from .infinity import EPS, TOP, Infinity
from .numerators import Numerators, grid_over, holding, integers, items, magnitude
from .scalar_types import Array, Rational, Scalar, whole
from .sparse import from_positions

__all__ = [
    "EPS",
    "TOP",
    "Array",
    "Grid",
    "Infinity",
    "Numerators",
    "Rational",
    "Scalar",
    "backend",
    "compiled_loops",
    "covered",
    "cut",
    "epsilon",
    "extremals",
    "from_mapping",
    "from_positions",
    "grid_over",
    "holding",
    "identity",
    "integers",
    "items",
    "kernel_text",
    "magnitude",
    "polar",
    "product",
    "residual",
    "restrict",
    "stack",
    "stack_spread",
    "star",
    "units",
    "whole",
]

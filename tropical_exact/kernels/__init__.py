"""Bare loops on plain arrays: one interface (`dispatch`), a plain kernel and a compiled one."""

from .dispatch import backend, covered, cut, extremals, polar, product, residual, star
from .grid import Array, Grid, Scalar, whole
from .infinity import EPS, TOP, Infinity

__all__ = [
    "EPS",
    "TOP",
    "Array",
    "Grid",
    "Infinity",
    "Scalar",
    "backend",
    "covered",
    "cut",
    "extremals",
    "polar",
    "product",
    "residual",
    "star",
    "whole",
]

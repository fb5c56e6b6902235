"""Storage and bare loops. Other rooms use the names below, and `watch`; only this one knows how
numbers are held.
"""

from .dispatch import backend, covered, cut, extremals, kernel_text, polar, product, residual, star
from .grid import Array, Grid, Rational, Scalar, whole
from .infinity import EPS, TOP, Infinity
from .numerators import Numerators, holding, integers, magnitude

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
    "covered",
    "cut",
    "extremals",
    "holding",
    "integers",
    "kernel_text",
    "magnitude",
    "polar",
    "product",
    "residual",
    "star",
    "whole",
]

"""Matrices whose entries depend on parameters. SymPy is imported on first use."""

from .matrix import SymbolicMatrix
from .witness import Witness

__all__ = ["SymbolicMatrix", "Witness"]

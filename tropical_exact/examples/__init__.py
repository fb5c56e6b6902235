"""Example models, and the reproduction of the paper's results."""

from .catalogue import example

__all__ = ["example"]

"""Example models, and the reproduction of the paper's results."""

from .catalogue import example, example_log

__all__ = ["example", "example_log"]

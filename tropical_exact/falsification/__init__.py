"""Testing a conjecture on random instances."""

from .campaign import falsify
from .report import FalsificationReport

__all__ = ["FalsificationReport", "falsify"]

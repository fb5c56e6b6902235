"""Proving a claim for every instance of some sizes, with Z3."""

from .front import prove
from .report import ProofReport

__all__ = ["ProofReport", "prove"]

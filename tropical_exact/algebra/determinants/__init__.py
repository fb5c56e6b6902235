"""The permanent, which is the tropical determinant, and what is built on it."""

from .assignment import cramer, is_singular, optimal_permutations, permanent
from .rank import tropical_rank

__all__ = ["cramer", "is_singular", "optimal_permutations", "permanent", "tropical_rank"]

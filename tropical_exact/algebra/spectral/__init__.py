"""Spectral theory and the permanent."""

from .assignment import permanent
from .spectrum import (
    critical_circuits,
    cycle_times,
    cyclicity,
    eigenvalues,
    max_cycle_mean,
    transient,
)

__all__ = [
    "critical_circuits",
    "cycle_times",
    "cyclicity",
    "eigenvalues",
    "max_cycle_mean",
    "permanent",
    "transient",
]

"""Spectral theory and the permanent, and the graph routines that they rest on."""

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

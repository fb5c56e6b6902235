"""Spectral theory."""

from .bias import bias
from .spectrum import (
    critical_circuits,
    cycle_times,
    cyclicity,
    eigenvalues,
    max_cycle_mean,
    transient,
)

__all__ = [
    "bias",
    "critical_circuits",
    "cycle_times",
    "cyclicity",
    "eigenvalues",
    "max_cycle_mean",
    "transient",
]

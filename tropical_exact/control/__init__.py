"""Invariant spaces and observers."""

from .certificate import Certificate, Envelope
from .closed_form import ClosedForm
from .drift import Drift
from .invariance import is_conditioned_invariant, is_controlled_invariant
from .iteration import max_controlled_invariant, max_viable, min_conditioned_invariant
from .observer import Observer, design_observer
from .progression import Progression
from .result import InvariantResult
from .steering import feedback, viable_control

__all__ = [
    "Certificate",
    "ClosedForm",
    "Drift",
    "Envelope",
    "InvariantResult",
    "Observer",
    "Progression",
    "design_observer",
    "feedback",
    "is_conditioned_invariant",
    "is_controlled_invariant",
    "max_controlled_invariant",
    "max_viable",
    "min_conditioned_invariant",
    "viable_control",
]

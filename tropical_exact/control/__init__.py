"""Invariant spaces and observers: sections 3 to 5 of the paper."""

import sys

from .invariance import is_conditioned_invariant, is_controlled_invariant
from .iteration import max_controlled_invariant, max_viable, min_conditioned_invariant
from .limits.certificate import Certificate, Envelope
from .limits.closed_form import ClosedForm
from .limits.drift import Drift
from .limits.progression import Progression
from .observer import Observer, design_observer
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

# The first release had these modules directly under `control`, and its pickles name them so.
for _module in "certificate", "closed_form", "drift", "progression":
    sys.modules[f"{__name__}.{_module}"] = sys.modules[f"{__name__}.limits.{_module}"]

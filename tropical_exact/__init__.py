"""Exact max-plus (tropical) linear algebra and geometric control.

The names in `__all__` are the public interface; the modules that define them are private.

Statement numbers refer to M. Di Loreto, S. Gaubert, R. D. Katz and J.-J. Loiseau, "Duality
between invariant spaces for max-plus linear discrete event systems", arXiv:0901.2915.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from . import plots
from .algebra.assignment import permanent
from .algebra.closure import plus, star
from .algebra.limits import limits
from .algebra.matrix import Matrix, Vector
from .algebra.residuation import left_residual, right_residual
from .algebra.scalars import scalar
from .algebra.spectrum import (
    critical_circuits,
    cycle_times,
    cyclicity,
    eigenvalues,
    max_cycle_mean,
    transient,
)
from .algebra.symbolic import SymbolicMatrix, Witness
from .control.certificate import Certificate, Envelope
from .control.closed_form import ClosedForm
from .control.drift import Drift
from .control.invariance import is_conditioned_invariant, is_controlled_invariant
from .control.iteration import max_controlled_invariant, max_viable, min_conditioned_invariant
from .control.observer import Observer, design_observer
from .control.progression import Progression
from .control.result import InvariantResult
from .control.steering import feedback, viable_control
from .errors import (
    ArgumentError,
    ArgumentTypeError,
    ContradictionError,
    DeadlockError,
    FileAccessError,
    LimitError,
    MissingExtraError,
    MissingFileError,
    ModelError,
    OutOfRangeError,
    PositiveCircuitError,
    RayLimitError,
    ScalarError,
    ShapeError,
    TimeLimitError,
    TropicalError,
    UndecidedError,
)
from .examples import example
from .formats.matrices import format_matrix, parse_matrix, read_matrix, write_matrix
from .formats.models import load
from .geometry.congruence import Congruence, kernel
from .geometry.eigenspace import eigenspace
from .geometry.preimages import preimage
from .geometry.semimodule import Semimodule, image, span
from .geometry.two_sided import find_solution, solve, solve_le
from .kernels import EPS, TOP, backend
from .systems.analysis import Analysis, Regime
from .systems.estimate import Estimate
from .systems.event_graph import EventGraph
from .systems.interval import IntervalSystem
from .systems.matrix_model import MatrixModel
from .systems.place import Place
from .systems.plant_observer import PlantObserver
from .systems.trajectory import Trajectory

if TYPE_CHECKING:
    from . import strategies
    from .falsification import FalsificationReport, falsify

__version__ = "0.1.0"

__all__ = [
    "EPS",
    "TOP",
    "Analysis",
    "ArgumentError",
    "ArgumentTypeError",
    "Certificate",
    "ClosedForm",
    "Congruence",
    "ContradictionError",
    "DeadlockError",
    "Drift",
    "Envelope",
    "Estimate",
    "EventGraph",
    "FalsificationReport",
    "FileAccessError",
    "IntervalSystem",
    "InvariantResult",
    "LimitError",
    "Matrix",
    "MatrixModel",
    "MissingExtraError",
    "MissingFileError",
    "ModelError",
    "Observer",
    "OutOfRangeError",
    "Place",
    "PlantObserver",
    "PositiveCircuitError",
    "Progression",
    "RayLimitError",
    "Regime",
    "ScalarError",
    "Semimodule",
    "ShapeError",
    "SymbolicMatrix",
    "TimeLimitError",
    "Trajectory",
    "TropicalError",
    "UndecidedError",
    "Vector",
    "Witness",
    "backend",
    "critical_circuits",
    "cycle_times",
    "cyclicity",
    "design_observer",
    "eigenspace",
    "eigenvalues",
    "example",
    "falsify",
    "feedback",
    "find_solution",
    "format_matrix",
    "image",
    "is_conditioned_invariant",
    "is_controlled_invariant",
    "kernel",
    "left_residual",
    "limits",
    "load",
    "max_controlled_invariant",
    "max_cycle_mean",
    "max_viable",
    "min_conditioned_invariant",
    "parse_matrix",
    "permanent",
    "plots",
    "plus",
    "preimage",
    "read_matrix",
    "right_residual",
    "scalar",
    "solve",
    "solve_le",
    "span",
    "star",
    "strategies",
    "transient",
    "viable_control",
    "write_matrix",
]

# These need Hypothesis, which is slow to import, so they are loaded on first use.
_LAZY = {"FalsificationReport": "falsification", "falsify": "falsification", "strategies": None}


def __getattr__(name: str) -> object:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = import_module(f".{_LAZY[name] or name}", __name__)
    return getattr(module, name) if _LAZY[name] else module


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

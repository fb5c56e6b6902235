"""Exact max-plus (tropical) linear algebra and geometric control.

In max-plus algebra a ⊕ b is max(a, b) and a ⊗ b is a + b. The zero is `EPS`, which is −∞.
Every number is an exact integer or fraction: write 1/3 as "1/3".

>>> import tropical_exact as te
>>> A = te.Matrix([[3, 7], [2, te.EPS]])
>>> A @ A + A                                       # @ is ⊗ and + is ⊕
Matrix([[9, 10], [5, 9]])
>>> te.prove(lambda B: B @ B**2 == B**2 @ B, te.strategies.matrices(2, 2)).status
'proved'
>>> line = te.example("bottling")                   # te.load(path) reads your own plant
>>> line.estimate(te.example_log("bottling"), tolerance="0.5").written("fill")[1][30]
'14.09.2026 23:54:30.5'

Call `help` on any of these names for its arguments and an example; `dir(te)` lists them all.
Those examples leave out "te.", as after `from tropical_exact import *`.

Algebra      Matrix, Vector, star, left_residual (A x = b), eigenvalues, eigenspace, permanent
Geometry     span, solve, Semimodule, kernel, Congruence, preimage, polyhedron (linear programs)
Control      max_controlled_invariant, min_conditioned_invariant, design_observer
Plants       EventGraph (with analyze, estimate, monitor and sensors_for), LinearSystem
Conjectures  falsify, prove, strategies
More         minplus, SymbolicMatrix, plots, read_matrix, limits

The names in `__all__` are public; the other modules are private. Statement numbers refer to
M. Di Loreto, S. Gaubert, R. D. Katz and J.-J. Loiseau, "Duality between invariant spaces for
max-plus linear discrete event systems", arXiv:0901.2915.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from .algebra.closure import plus, star
from .algebra.limits import limits
from .algebra.matrix import Matrix, Vector
from .algebra.residuation import left_residual, right_residual
from .algebra.scalars import scalar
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
    ModelWarning,
    OutOfRangeError,
    PositiveCircuitError,
    RayLimitError,
    ScalarError,
    ShapeError,
    TimeLimitError,
    TropicalError,
    UndecidedError,
)
from .geometry.congruence import Congruence, kernel
from .geometry.preimages import preimage
from .geometry.semimodule import Semimodule, image, span
from .geometry.two_sided import find_solution, solve, solve_le
from .kernels import EPS, TOP, backend

__version__ = "0.1.0"

__all__ = [
    "EPS",
    "TOP",
    "Analysis",
    "ArgumentError",
    "ArgumentTypeError",
    "Cell",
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
    "LinearSystem",
    "Matrix",
    "MatrixModel",
    "MissingExtraError",
    "MissingFileError",
    "ModelError",
    "ModelWarning",
    "Monitor",
    "Observer",
    "Optimum",
    "OutOfRangeError",
    "Place",
    "PlantObserver",
    "Polyhedron",
    "PositiveCircuitError",
    "Progression",
    "ProofReport",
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
    "bias",
    "cells",
    "convex_hull",
    "covector",
    "cramer",
    "critical_circuits",
    "cycle_times",
    "cyclicity",
    "design_observer",
    "distance",
    "eigenspace",
    "eigenvalues",
    "example",
    "example_log",
    "falsify",
    "feedback",
    "find_solution",
    "format_matrix",
    "image",
    "is_conditioned_invariant",
    "is_controlled_invariant",
    "is_singular",
    "kernel",
    "left_residual",
    "limits",
    "load",
    "max_controlled_invariant",
    "max_cycle_mean",
    "max_viable",
    "min_conditioned_invariant",
    "minplus",
    "optimal_permutations",
    "parse_matrix",
    "permanent",
    "plots",
    "plus",
    "polyhedron",
    "preimage",
    "prove",
    "read_matrix",
    "right_residual",
    "scalar",
    "solve",
    "solve_le",
    "span",
    "star",
    "strategies",
    "transient",
    "tropical_rank",
    "viable_control",
    "write_matrix",
]

# The other names are loaded on first use, which keeps the import about as quick as NumPy's.
if TYPE_CHECKING:
    from . import minplus, plots, strategies
    from .algebra.determinants import *
    from .algebra.spectral import *
    from .algebra.symbolic import *
    from .control import *
    from .examples import *
    from .falsification import *
    from .formats import *
    from .geometry.convexity import *
    from .geometry.eigenspace import *
    from .geometry.polyhedra import *
    from .proving import *
    from .systems import *
else:

    def __getattr__(name: str) -> object:
        if name in ("minplus", "plots", "strategies"):
            return import_module(f".{name}", __name__)
        for room in _LATER_ROOMS if name in __all__ else ():
            module = import_module(f".{room}", __name__)
            globals().update({public: getattr(module, public) for public in module.__all__})
            if name in module.__all__:
                return getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


_LATER_ROOMS = (
    "control",
    "algebra.spectral",
    "algebra.determinants",
    "geometry.convexity",
    "geometry.polyhedra",
    "geometry.eigenspace",
    "algebra.symbolic",
    "systems",
    "formats",
    "examples",
    "falsification",
    "proving",
)


def __dir__() -> list[str]:
    # `help(te)` shows the tour alone. Given the names, pydoc would add thousands of lines to it.
    frame = sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__") == "inspect":
        frame = frame.f_back
    return [] if frame.f_code.co_name == "docmodule" else [*__all__, "__version__"]

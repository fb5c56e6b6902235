"""Min-plus algebra: ⊕ is the minimum, ⊗ is +, and the zero is +∞ (`TOP`, or "inf").

Each name here works as its max-plus namesake does, with least for greatest and +∞ for ε:

- `<=` on matrices and vectors is the order of the numbers, and so are the inequalities of
  `solve_le` and `polyhedron`. `A & B` is the maximum.
- Rays have minimum 0. `left_residual(A, B)` is the least X with A X ≥ B, and `project` gives the
  least element above a vector.
- `star` holds the shortest paths. It raises `NegativeCircuitError`, or gives −∞ if `complete`.
- `min_cycle_mean` takes the place of `max_cycle_mean`.
- `minplus.strategies` draws min-plus values for `falsify` and `prove`.

Mixing max-plus and min-plus values raises `ArgumentTypeError`. `minplus.Matrix(A)` and
`te.Matrix(A)` read the same numbers in the other algebra. Scalars are ordinary numbers, and belong
to both; but texts such as "eps" and "top" could mean either infinity, and raise `ScalarError`.

>>> roads = minplus.Matrix([[TOP, 4, 1], [2, TOP, TOP], [TOP, 2, TOP]])
>>> print(minplus.star(roads))
[0  3  1]
[2  0  3]
[4  2  0]
>>> minplus.min_cycle_mean(roads)
mpq(5,3)
"""

from importlib import import_module
from typing import Any

from ..algebra import closure, determinants, residuation, spectral
from ..algebra.matrix import MatrixLike
from ..geometry import congruence, convexity, polyhedra, preimages, semimodule, two_sided
from ..geometry import eigenspace as eigenvectors
from ..kernels import Scalar
from .manual import presented
from .values import Cell, Congruence, Matrix, Optimum, Polyhedron, Semimodule, Vector
from .view import NegativeCircuitError, function

star, plus = function(closure.star), function(closure.plus)
left_residual = function(residuation.left_residual)
right_residual = function(residuation.right_residual)

min_cycle_mean = function(spectral.max_cycle_mean, name="min_cycle_mean")
cycle_times, bias = function(spectral.cycle_times), function(spectral.bias)
eigenspace = function(eigenvectors.eigenspace)
critical_circuits = function(spectral.critical_circuits)
cyclicity, transient = function(spectral.cyclicity), function(spectral.transient)

permanent, cramer = function(determinants.permanent), function(determinants.cramer)
optimal_permutations = function(determinants.optimal_permutations)
is_singular = function(determinants.is_singular)
tropical_rank = function(determinants.tropical_rank)

span, image = function(semimodule.span), function(semimodule.image)
kernel, preimage = function(congruence.kernel), function(preimages.preimage)
solve, find_solution = function(two_sided.solve), function(two_sided.find_solution)
solve_le = function(two_sided.solve_le, swapped=("F", "G"))

distance, covector = function(convexity.distance), function(convexity.covector)
cells, convex_hull = function(convexity.cells), function(polyhedra.convex_hull)
polyhedron = function(polyhedra.polyhedron, swapped=("A", "b", "C", "d"))


def eigenvalues(A: MatrixLike) -> tuple[Scalar, ...]:
    return function(spectral.eigenvalues)(A)[::-1]  # type: ignore[no-any-return]


presented(eigenvalues, spectral.eigenvalues, "eigenvalues")


def __getattr__(name: str) -> Any:
    if name == "strategies":  # they need Hypothesis, which is slow to import
        return import_module("..strategies.minplus", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "Cell",
    "Congruence",
    "Matrix",
    "NegativeCircuitError",
    "Optimum",
    "Polyhedron",
    "Semimodule",
    "Vector",
    "bias",
    "cells",
    "convex_hull",
    "covector",
    "cramer",
    "critical_circuits",
    "cycle_times",
    "cyclicity",
    "distance",
    "eigenspace",
    "eigenvalues",
    "find_solution",
    "image",
    "is_singular",
    "kernel",
    "left_residual",
    "min_cycle_mean",
    "optimal_permutations",
    "permanent",
    "plus",
    "polyhedron",
    "preimage",
    "right_residual",
    "solve",
    "solve_le",
    "span",
    "star",
    "strategies",
    "transient",
    "tropical_rank",
]

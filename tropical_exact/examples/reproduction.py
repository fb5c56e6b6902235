"""Recomputing the paper's examples and its section 6, and comparing with what it prints."""

from collections.abc import Iterator
from typing import NamedTuple

from ..algebra.matrix import Matrix, Vector
from ..algebra.symbolic import SymbolicMatrix
from ..control.iteration import max_controlled_invariant, min_conditioned_invariant
from ..control.result import InvariantResult, Space
from ..geometry.congruence import kernel
from ..geometry.semimodule import span
from ..geometry.two_sided import solve_le
from ..kernels import EPS
from ..systems.event_graph import EventGraph
from ..systems.trajectory import Trajectory
from . import printed, symbolic
from .catalogue import example

ITERATES = 10  # of each chain that never stops
STEPS = 20  # of the simulation, as in Figures 2 and 3


class Check(NamedTuple):
    claim: str
    holds: bool


class Simulation(NamedTuple):
    """A run of the real plant, and z₃ as the observer computes it from the outputs alone."""

    plant: EventGraph
    run: Trajectory
    z3: Vector


def flow_shop() -> EventGraph:
    plant = example("flow_shop")
    assert isinstance(plant, EventGraph)
    return plant


def simulation(seed: int) -> Simulation:
    plant = flow_shop()
    run = plant.simulate(STEPS, seed=seed)
    z = plant.observer().run(run[0], run.outputs[:-1])
    return Simulation(plant, run, Vector(state[2] for state in z))


def checks(simulated: Simulation) -> list[Check]:
    tracks = Check(
        f"Section 6: z₃(k) = x₇(k) for k = 0…{STEPS}, on the 9-state plant",
        simulated.z3 == simulated.run["x7"],
    )
    return [*_examples(), *_section_6(simulated.plant), tracks]


def _examples() -> Iterator[Check]:
    A, C, E = example("example_1").matrices()
    ks = range(1, ITERATES + 1)
    up_to = f"for k = 1…{ITERATES}"

    direct = min_conditioned_invariant(C, A, kernel(E), "direct")
    congruences = tuple(kernel([[0, EPS], [k - 1, 0]]) for k in ks)
    yield Check(
        f"Example 1: Wₖ is x₁ = y₁ and (k−1)x₁ ⊕ x₂ = (k−1)y₁ ⊕ y₂, {up_to}",
        direct.chain[:ITERATES] == congruences,
    )

    semimodules = tuple(solve_le([[EPS, k - 1]], [[0, EPS]]) for k in ks)
    K = semimodules[0]
    controlled = max_controlled_invariant(A, Matrix.epsilon(2, 1), K)
    yield Check(
        f"Example 2: Xₖ is x₁ ≥ (k−1)x₂, {up_to}", controlled.chain[:ITERATES] == semimodules
    )
    form = controlled.closed_form
    yield Check(
        "Example 2: the closed form x₁ ≥ (k−1) ⊗ x₂ is proved for every k ≥ 1",
        form is not None and form.start == 1 and str(form.inequalities) == "((x1 >= k + x2 - 1,),)",
    )
    yield Check("Example 2: the limit K* is {x : x₂ = ε}", _is_limit(controlled, span([[0, EPS]])))

    dual = min_conditioned_invariant(C, A, kernel(E), "dual")
    yield Check("Example 3: V^⊤ is the K of Example 2", kernel(E).orthogonal() == K)
    yield Check(
        f"Example 3: Xₖ^⊥ is the Wₖ of Example 1, {up_to}", dual.chain[:ITERATES] == congruences
    )
    yield Check(
        "Example 3: the least closed invariant congruence is {(x, y) : x₁ = y₁}",
        _is_limit(dual, kernel([[0, EPS]])),
    )


def _is_limit(result: InvariantResult[Space], expected: Space) -> bool:
    return result.status == "limit" and result.space == expected and result.certificate.verify()


def _section_6(plant: EventGraph) -> Iterator[Check]:
    yield Check(
        "Section 6: the 2x2 extension is as printed, in the symbols a₁₁, a₁₂, a₂₂, a, b",
        symbolic.small_extension() == (SymbolicMatrix(printed.SMALL_A), printed.SMALL_E),
    )
    A, C, E = plant.matrices()
    observer = plant.observer()
    yield from _compared(E=E, A=A, C=C)
    X = [W.orthogonal() for W in observer.result.chain]
    yield Check(
        f"Section 6: X₄ = X₃ ⊊ X₂ ⊊ X₁ (rays from X₁ on: {', '.join(str(Y.nrays) for Y in X)})",
        observer.result.status == "converged" and len(X) == 3 and X[2] < X[1] < X[0],
    )
    yield from _compared(F=observer.F, U=observer.U, V=observer.V)
    any_A, any_U, any_V = symbolic.symbolic_observer(plant)
    yield Check(
        f"Section 6: F A = U F ⊕ V C with all {len(any_A.symbols)} times and bounds as symbols",
        observer.F @ any_A == any_U @ observer.F + any_V @ C,
    )
    yield Check(
        "Section 6: x₁, x₄, x₇ and x₉ are reconstructed",
        observer.reconstructed == ("x1", "x4", "x7", "x9"),
    )


def _compared(**matrices: Matrix) -> Iterator[Check]:
    for name, M in matrices.items():
        claim = f"Section 6: {name} ({M.nrows}x{M.ncols}) is as printed"
        yield Check(claim, getattr(printed, name) == M)

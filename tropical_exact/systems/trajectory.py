"""`Trajectory`: a simulated run of a plant, and the random draws behind it."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import lcm
from typing import Any, NamedTuple

from gmpy2 import mpq

from ..algebra.checks import natural
from ..algebra.display import table_text
from ..algebra.matrix import Matrix, Vector
from ..kernels import EPS, Scalar, whole
from .names import position_of


@dataclass(frozen=True)
class Trajectory:
    """The states x(0), …, x(steps). `run[k]` is x(k), and `run["x7"]` the times of a transition.

    Attributes
    ----------
    names
        The name of each coordinate of the state.
    states
        The vectors x(k).
    outputs
        The vectors y(k): the entries of x(k) that the sensors read.
    holding_times
        For each step from k to k + 1, the time drawn for each place (for an interval system,
        each entry that is not ε, in row-major order).
    seed
        Simulating again with this seed gives the same run.
    """

    names: tuple[str, ...]
    states: tuple[Vector, ...]
    outputs: tuple[Vector, ...]
    holding_times: tuple[Vector, ...]
    seed: int

    def __len__(self) -> int:
        return len(self.states)

    def __iter__(self) -> Iterator[Vector]:
        return iter(self.states)

    def __getitem__(self, key: int | slice | str) -> Any:
        if not isinstance(key, str):
            return self.states[key]
        i = position_of(key, {name: i for i, name in enumerate(self.names)}, "The run", "state")
        return Vector([x[i] for x in self.states])

    def __str__(self) -> str:
        labels = [f"k={k}" for k in range(len(self))]
        return table_text(Matrix(self.states)._grid, labels, self.names)

    def _repr_latex_(self) -> str:
        return rf"$(x(0), x(1), \ldots) = {Matrix(self.states).T._repr_latex_().strip('$')}$"


class Arc(NamedTuple):
    """The constraint x[target](k+1) ≥ t + x[source](k), for some t from lower to upper."""

    source: int
    target: int
    lower: Scalar
    upper: Scalar


def simulate(
    names: tuple[str, ...],
    arcs: Sequence[Arc],
    x0: Vector,
    steps: int,
    seed: int | None,
    sensors: Sequence[int] = (),
) -> Trajectory:
    """Fire every transition as early as its arcs allow, with times drawn afresh at each step."""
    seed = random.SystemRandom().randrange(2**32) if seed is None else natural(seed, "seed")
    rng = random.Random(seed)
    states, draws = [x0.tolist()], []
    for _ in range(natural(steps, "steps")):
        draws.append([_draw(arc.lower, arc.upper, rng) for arc in arcs])
        x: list[Scalar] = [EPS] * len(names)
        for arc, time in zip(arcs, draws[-1], strict=True):
            x[arc.target] = max(x[arc.target], time + states[-1][arc.source])
        states.append(x)
    outputs = (Vector([x[i] for i in sensors]) for x in states)
    return Trajectory(
        names, tuple(map(Vector, states)), tuple(outputs), tuple(map(Vector, draws)), seed
    )


def _draw(lower: Scalar, upper: Scalar, rng: random.Random) -> Scalar:
    """Draw uniformly among the multiples of the bounds' common unit (whole numbers if both are).

    An interval that starts at ε gives ε half of the time, and else one of its top ten values.
    """
    if lower == upper:
        return upper
    if lower is EPS:
        return EPS if rng.getrandbits(1) else upper - rng.randrange(10)
    den = lcm(int(lower.denominator), int(upper.denominator))
    return whole(mpq(rng.randint(int(lower * den), int(upper * den)), den))

"""`Trajectory`: a simulated run of a plant, and the random draws behind it."""

import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from math import lcm
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from ..algebra.checks import natural
from ..algebra.display import MOST_SHOWN, ShownAsText, table_text
from ..algebra.matrix import Matrix, Vector, grid_of, matrix_of
from ..errors import OutOfRangeError
from ..kernels import EPS, Grid, Infinity, Rational, Scalar, whole
from ..kernels.watch import watched
from ..spelling import for_printing
from .names import position_of


@dataclass(frozen=True)
class Trajectory(ShownAsText):
    """A simulated run of a plant: its states x(0), …, x(steps), and the times that were drawn.

    `EventGraph.simulate` and `IntervalSystem.simulate` return it. `run[k]` is the state x(k), and
    `run["x7"]` holds all the times of the transition x7. `len(run)` is steps + 1.

    Attributes
    ----------
    names : tuple of str
        The name of each coordinate of the state.
    states : tuple of Vector
        The vectors x(k).
    outputs : tuple of Vector
        The vectors y(k): the entries of x(k) that the sensors read.
    holding_times : tuple of Vector
        One vector for each step from k to k + 1. For each place, it holds the time of the token
        that firing k + 1 takes from it. After the places comes the gap between the two firings of
        each input. For an interval system, it holds the value of each entry whose upper bound is
        not ε, row by row.
    seed : int
        Simulating again with this seed gives the same run.

    Examples
    --------
    >>> places = [("saw", "saw", [2, 4], 1), ("saw", "drill", 3, 0)]
    >>> run = EventGraph(["saw", "drill"], places).simulate(3, seed=1)
    >>> run[1], run["drill"], run.holding_times[1]
    (Vector([2, 5]), Vector([0, 5, 9, 11]), Vector([4, 3]))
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
            try:
                return self.states[key]
            except IndexError:
                raise OutOfRangeError(
                    f"There is no event {key}: the run ends with event {len(self) - 1}."
                ) from None
        i = position_of(key, self._positions, "The run", "state")
        return Vector([x[i] for x in watched(self.states, "events", 8)])

    @cached_property
    def _positions(self) -> dict[str, int]:
        return dict(zip(self.names, range(len(self.names)), strict=True))

    @for_printing
    def __str__(self) -> str:
        shown = grid_of(Matrix(self.states[:MOST_SHOWN]))
        table = table_text(shown, [f"k={k}" for k in range(len(shown))], self.names)
        return table + f"\n… of {len(self):,} events" * (len(self) > MOST_SHOWN)

    def _repr_latex_(self) -> str:
        return rf"$(x(0), x(1), \ldots) = {Matrix(self.states).T._repr_latex_().strip('$')}$"


class Arc(NamedTuple):
    """The constraint x[target](k) ≥ t + x[source](k − tokens), for some t from lower to upper."""

    source: int
    target: int
    lower: Scalar
    upper: Rational
    tokens: int = 1


#: For some transitions, their times from the first firing on.
Given: TypeAlias = Mapping[int, Sequence[Scalar]]


def chosen_seed(seed: int | None) -> int:
    return random.SystemRandom().randrange(2**32) if seed is None else natural(seed, "seed")


def firings(
    arcs: Sequence[Arc],
    order: Iterable[int],
    x0: Vector,
    steps: int,
    seed: int,
    given: Given | None = None,
) -> Iterator[tuple[list[Scalar], list[Scalar]]]:
    """Yield x(k) and the time drawn for each arc, for k = 1…steps; x(k) is x0 for k ≤ 0.

    Every transition fires as early as its arcs allow. `order` lists the transitions so that each
    arc without tokens goes from an earlier one to a later one. A transition whose times are `given`
    has a loop as its only incoming arc. The time yielded for that loop is the gap between firings.
    """
    given = given or {}
    rng, fixed = random.Random(seed), [arc.upper for arc in watched(arcs)]
    draws = watched(
        [
            (a, _draw(arc.lower, arc.upper, rng))
            for a, arc in enumerate(watched(arcs))
            if arc.lower != arc.upper
        ]
    )
    turn = {i: position for position, i in enumerate(watched(order))}
    turns = [turn[arc.target] for arc in watched(arcs)]
    ordered = watched(sorted(range(len(arcs)), key=turns.__getitem__))
    rules = watched([(a, *arcs[a][:2], min(arcs[a].tokens, steps)) for a in ordered])
    loops = watched(
        [(a, arc.target) for a, arc in enumerate(watched(arcs)) if arc.target in given]
        if given
        else []
    )
    # `past` holds the latest states, with x(k) at position k modulo its length. So x(k − m) is
    # `past[now - m]`, even where that index is negative.
    past = [x0.tolist()] * (1 + max((tokens for *_, tokens in rules), default=0))
    for k in watched(range(1, steps + 1), "steps", 8 + len(arcs)):
        times, now = fixed.copy(), k % len(past)
        for a, draw in draws:
            times[a] = draw()
        x: list[Scalar] = [EPS] * len(turn)
        past[now] = x
        for _, i in loops:
            x[i] = given[i][k - 1]
        for a, source, target, tokens in rules:
            arrival = times[a] + past[now - tokens][source]
            if x[target] is EPS or arrival > x[target]:
                x[target] = arrival
        for a, i in loops:
            times[a] = EPS if (before := past[now - 1][i]) is EPS else x[i] - before
        yield x, times


def simulate(
    names: tuple[str, ...],
    arcs: Sequence[Arc],
    x0: Vector,
    steps: int,
    seed: int | None,
    sensors: Sequence[int] = (),
    order: Iterable[int] | None = None,
    unlisted: int = 0,
    given: Given | None = None,
) -> Trajectory:
    """Collect `firings` into a trajectory, without the times of the last `unlisted` arcs."""
    seed, steps = chosen_seed(seed), natural(steps, "steps")
    rows, drawn = [x0.tolist()], []
    for state, holding in firings(
        arcs, range(len(names)) if order is None else order, x0, steps, seed, given
    ):
        rows.append(state)
        drawn.append(holding)
    states, draws = Grid.from_rows(rows, len(names)), Grid.from_rows(drawn, len(arcs))
    tables = states, states[:, list(sensors)], draws[:, : len(arcs) - unlisted]
    x, y, times = (tuple(watched(matrix_of(table), cost=8)) for table in tables)
    return Trajectory(names, x, y, times, seed)


def _draw(lower: Scalar, upper: Rational, rng: random.Random) -> Callable[[], Scalar]:
    """Return a function that draws a time from lower to upper.

    It is uniform among the multiples of 1/d, for the least common denominator d of the bounds. If
    lower is ε, it gives ε half of the time, and otherwise upper less a whole number from 0 to 9.
    """
    if isinstance(lower, Infinity):
        return lambda: EPS if rng.getrandbits(1) else upper - rng.randrange(10)
    den = lcm(int(lower.denominator), int(upper.denominator))
    draw = partial(rng.randint, int(lower * den), int(upper * den))
    return draw if den == 1 else lambda: whole(mpq(draw(), den))

"""From an event graph with any tokens to the paper's system E x(k+1) = E A x(k), y(k) = C x(k).

A place with one token is an entry of Ā, as in section 6. Any other place from u is rewritten:

- With m > 1 tokens, it comes from a new state `u[-j]`, for j = m − 1, which holds x_u(k − j).
- With no token, it is *folded*: the row of u, plus the place's time, is merged into the row of its
  target. That cannot be done if u is a sensor that is not reconstructed. The place then comes from
  a new state `u[+1]`, which holds x_u(k + 1), and has a row in C but none in E.

This is done only for the places into transitions that can be reconstructed, since new states would
tell nothing about the others. Any other transition with such a place is left free, like an input:
E has no row for it.
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from .. import kernels
from ..algebra.matrix import Matrix, grid_of, matrix_of
from ..control.observer import design_observer
from ..errors import LimitError
from ..kernels import Scalar
from ..kernels.watch import watched
from .interval import IntervalSystem
from .linear import LinearSystem
from .names import unused_name
from .network import Network
from .plant_observer import PlantObserver
from .sensing import reconstructible

#: A place with m tokens adds m − 1 states, and folding can make rows long, so both are limited.
MAX_STATES = 2_000_000
MAX_ENTRIES = 20_000_000

#: (u, j) stands for x_u(k − j).
_State = tuple[int, int]


class Expansion(NamedTuple):
    """The matrices, with the name and the meaning of each state.

    `ahead` lists the sensors u for which C also reads the state `u[+1]`.
    """

    A: Matrix
    C: Matrix
    E: Matrix
    names: tuple[str, ...]
    states: list[_State]
    ahead: list[int]


def expand(net: Network, sensors: Sequence[int]) -> Expansion:
    known = reconstructible(net, sensors)
    depth: dict[int, int] = {}
    for arc in (arc for i in watched(known, cost=4) for arc in net.incoming[i]):
        depth[arc.source] = max(depth.get(arc.source, 0), arc.tokens - 1)
    read_at_once = {
        arc.source for i in watched(known, cost=4) for arc in net.incoming[i] if not arc.tokens
    } - known
    ahead = [u for u in sensors if u in read_at_once]
    pairs = sum(
        a.tokens == 1 and a.lower != a.upper for arcs in watched(net.incoming, cost=4) for a in arcs
    )
    _require_room(net.n + sum(depth.values()) + len(ahead) + 2 * pairs, "states", MAX_STATES)

    delays = [(u, j) for u in sorted(depth) for j in range(1, depth[u] + 1)]
    states = [*((u, 0) for u in range(net.n)), *delays, *((u, -1) for u in ahead)]
    position = {state: s for s, state in enumerate(states)}
    bounds = [
        {(position[u, j], position[u, j - 1]): 0 for u, j in delays}
        | {
            (i, position[s]): t
            for i, row in watched(_rows(net, known, side), cost=256)
            for s, t in row.items()
        }
        for side in ("lower", "upper")
    ]
    shape = len(states), len(states)
    system = IntervalSystem(*(matrix_of(kernels.from_mapping(b, shape)) for b in bounds))
    A, E = system.extended()

    free = {position[u, -1] for u in ahead} | {
        i
        for i, arcs in enumerate(net.incoming)
        if i not in known and {arc.tokens for arc in arcs} != {1}
    }
    uncertain = system.uncertain
    stands_for = [*range(len(states)), *(j for _, j in uncertain)]
    E = matrix_of(grid_of(E)[[r for r, s in enumerate(stands_for) if s not in free]])
    C = matrix_of(kernels.units([*sensors, *(position[u, -1] for u in ahead)], A.ncols))

    made_up = [f"{net.names[u]}[{-j:+}]" for u, j in states[net.n :]]
    made_up += [f"{net.names[j]}->{net.names[i]}.{b}" for i, j in uncertain for b in ("lo", "hi")]
    taken = set(net.names)
    names = (*net.names, *(unused_name(name, taken) for name in made_up))
    return Expansion(A, C, E, names, states + [(j, 0) for _, j in uncertain for _ in "ab"], ahead)


def linear_system(net: Network, sensors: Sequence[int]) -> LinearSystem:
    """Return the system from the inputs to the sensors. The places must have fixed times."""
    depth: dict[int, int] = {}
    for u, m in zip(watched(net.source.tolist()), net.tokens.tolist(), strict=True):
        depth[u] = max(depth.get(u, 0), m - 1)
    _require_room(net.n + sum(depth.values()), "states", MAX_STATES)
    delays = [(u, j) for u in watched(sorted(depth)) for j in watched(range(1, depth[u] + 1))]
    states = chain(((u, 0) for u in range(net.n)), delays)
    position = {state: s for s, state in enumerate(watched(states))}
    column = {u: q for q, u in enumerate(watched(net.inputs))}
    A: dict[tuple[int, int], Scalar] = {
        (position[u, j], position[u, j - 1]): 0 for u, j in watched(delays)
    }
    B: dict[tuple[int, int], Scalar] = dict.fromkeys(column.items(), 0)
    for i, row in watched(_rows(net, set(range(net.n)) - set(column), "upper"), cost=256):
        for (u, j), time in row.items():
            if j < 0:
                B[i, column[u]] = time
            else:
                A[i, position[u, j]] = time
    n = len(position)
    grids = kernels.from_mapping(A, (n, n)), kernels.from_mapping(B, (n, len(column)))
    a, b, c = map(matrix_of, [*grids, kernels.units(sensors, n)])
    return LinearSystem(a, b, c, [u for u, _ in watched(delays)])


def graph_observer(net: Network, sensors: Sequence[int], max_steps: int | None) -> PlantObserver:
    A, C, E, names, states, ahead = expand(net, sensors)
    plain = design_observer(A, C, E, max_steps=max_steps)
    q = len(sensors)
    # `plain.V` has a column for each row of C. The first q columns are V. Each later one belongs to
    # a state `u[+1]`, and becomes the column of the sensor u in W.
    column = {u: q + a for a, u in enumerate(ahead)}
    padded = kernels.stack([grid_of(plain.V), kernels.epsilon(plain.V.nrows, 1)], axis=1)
    return PlantObserver(
        plain.F,
        plain.U,
        matrix_of(padded[:, :q]),
        plain.result,
        states=names,
        copies=tuple(u for u, _ in states[net.n :]),
        outputs=net.named(sensors),
        measured=net.named(sorted(sensors)),
        W=matrix_of(padded[:, [column.get(u, -1) for u in sensors]]),
        lags=tuple(j for _, j in states[net.n :]),
        folded=not net.tokens.all(),
    )


class TooManyStatesError(LimitError):
    """The matrices of a graph would pass `MAX_STATES` or `MAX_ENTRIES`."""


def _require_room(count: int, what: str, most: int) -> None:
    if count > most:
        raise TooManyStatesError(
            f"The matrices would have {count:,} {what}, and the limit is {most:,}. "
            "Estimates, the choice of sensors and `reconstructed` need no matrices."
        )


def _rows(net: Network, known: set[int], side: str) -> list[tuple[int, dict[_State, Scalar]]]:
    """Return, for each transition i, the weights of the states in x_i(k + 1)."""
    rows: dict[int, dict[_State, Scalar]] = {}
    entries = 0
    for i in watched(net.order, "transitions", 256):
        row = rows[i] = {}
        for arc in net.incoming[i]:
            if i in known or arc.tokens == 1:
                folds = not arc.tokens and arc.source in known
                terms = rows[arc.source] if folds else {(arc.source, arc.tokens - 1): 0}
                for state, weight in terms.items():
                    time = weight + getattr(arc, side)
                    row[state] = max(time, row.get(state, time))
        _require_room(entries := entries + len(row), "entries or more", MAX_ENTRIES)
    return list(rows.items())

"""Section 6: systems with uncertain holding times, and the flow shop."""

from itertools import pairwise

import tropical_exact as te
from tests import reference as ref
from tests.reference import E

from .definitions import plain, plus
from .properties import for_all

STEPS = 3


def interval_system(draw):
    """(lower, upper, the uncertain entries, A, E). A lower bound may be ε."""
    n = draw.one_of(2, 3)
    lower, others = draw.rows(n, n), draw.rows(n, n, eps=3)
    upper = [
        plus(low, [ref.times(x, 3) for x in row]) for low, row in zip(lower, others, strict=True)
    ]
    uncertain = [(i, j) for i in range(n) for j in range(n) if lower[i][j] != upper[i][j]]
    return lower, upper, uncertain, *map(plain, te.IntervalSystem(lower, upper).extended())


@for_all()
def test_section_6_extended_trajectories_are_interval_trajectories(draw):
    """If E x(k+1) = E A x(k), the real states follow x(k+1) = Ā(k) x(k) for Ā(k) within bounds.

    At the start, the larger of each two auxiliary states must equal the state that they copy.
    """
    lower, upper, uncertain, A, M = interval_system(draw)
    n, start, interior = len(lower), draw.vector(len(lower)), False
    (copied,) = plain([te.IntervalSystem(lower, upper).extended_state(start)])
    assert copied[:n] == start
    x = draw.equivalent(M, copied)
    for _ in range(STEPS):
        times = [list(row) for row in lower]
        for k, (i, j) in enumerate(uncertain):
            arrival = ref.dot([lower[i][j], upper[i][j]], x[n + 2 * k : n + 2 * k + 2])
            if x[j] != E:
                times[i][j] = ref.times(arrival, -x[j])
            assert lower[i][j] <= times[i][j] <= upper[i][j]
            interior |= lower[i][j] < times[i][j] < upper[i][j]
        real, x = x[:n], draw.equivalent(M, ref.apply(A, x))
        assert x[:n] == ref.apply(times, real)
    return interior


@for_all()
def test_section_6_interval_trajectories_are_extended_trajectories(draw):
    """Whatever the Ā(k) within bounds, some auxiliary states make E x(k+1) = E A x(k) hold."""
    lower, upper, uncertain, A, M = interval_system(draw)
    x, states, interior = draw.vector(len(lower)), [], False
    for _ in range(STEPS + 1):
        times, auxiliary = [list(row) for row in lower], []
        for (i, j), drop in zip(uncertain, draw.vector(len(uncertain)), strict=True):
            times[i][j] = max(lower[i][j], ref.times(upper[i][j], -abs(drop)))
            auxiliary += [x[j], ref.times(x[j], ref.times(times[i][j], -upper[i][j]))]
            interior |= x[j] != E and lower[i][j] < times[i][j] < upper[i][j]
        states.append(x + auxiliary)
        x = ref.apply(times, x)
    for state, following in pairwise(states):
        assert ref.apply(M, following) == ref.apply(M, ref.apply(A, state))
    return interior


def test_section_6_the_flow_shop():
    """X₄ = X₃ ⊊ X₂ ⊊ X₁, the rows of F span X₃, and the observer follows x₁, x₄, x₇ and x₉."""
    plant = te.example("flow_shop")
    A, C, M = plant.matrices()
    chain = [te.image(M.T)]
    for _ in range(3):
        chain.append(chain[0] & te.preimage(A.T, chain[-1] + te.image(C.T)))
    assert chain[3] == chain[2] < chain[1] < chain[0]
    supports = [1], [4], [7], [9], [10, 11], [14, 15]
    F = [[0 if j in support else E for j in range(1, 16)] for support in supports]
    assert chain[2] == te.span(F)
    observer = te.design_observer(A, C, M)
    assert plain(observer.F) == F
    run = plant.simulate(30, seed=0)
    z = observer.run([0] * 15, run.outputs[:-1])
    for row, name in enumerate(["x1", "x4", "x7", "x9"]):
        assert [state[row] for state in z] == run[name]

import random

import pytest

import tropical_exact as te
from tropical_exact import EPS
from tropical_exact.examples import printed

from ..instances import rows

pytestmark = pytest.mark.usefixtures("each_kernel")


def test_the_papers_observer():
    observer = te.design_observer(printed.A, printed.C, printed.E)
    assert (observer.F, observer.U, observer.V) == (printed.F, printed.U, printed.V)
    assert observer.optimal
    direct = te.min_conditioned_invariant(printed.C, printed.A, te.kernel(printed.E), "direct")
    assert direct.space.matrix == printed.F


@pytest.mark.parametrize("max_steps", [1, 8])
def test_observers_follow_perturbed_trajectories(max_steps):
    rng, informative = random.Random(max_steps), 0
    for _ in range(30):
        A, C, E = (te.Matrix(rows(rng, m, 4, "fractions", eps=0.6)) for m in (4, 2, 3))
        observer = te.design_observer(A, C, E, max_steps)
        F = observer.F
        assert F @ A == observer.U @ F + observer.V @ C
        states = [te.Vector(rows(rng, 1, 4, eps=0)[0])]
        for _ in range(5):  # move up at random, as far as E cannot see
            free = A @ states[-1]
            states.append(free + (te.left_residual(E, E @ free) & rows(rng, 1, 4)[0]))
        z = observer.run(states[0], [C @ x for x in states[:-1]])
        assert z == [F @ x for x in states]
        G = te.Matrix([rows(rng, 1, F.nrows)[0]]) @ F
        assert observer.reconstructs(G)
        assert observer.reconstruct(G, z[-1]) == G @ states[-1]
        informative += F.nrows > 0
    assert informative >= 10


def test_a_blind_sensor_gets_epsilon_not_top():
    assert te.design_observer([[1]], [[EPS]], [[0]]).V == [[EPS]]


def test_what_is_not_determined_is_not_reconstructed():
    observer = te.design_observer(printed.A, printed.C, printed.E)
    assert observer.reconstruct(te.Vector.unit(15, 6), [1, 2, 3, 4, 5, 6]) == 3
    assert not observer.reconstructs(te.Vector.unit(15, 1))
    with pytest.raises(te.ArgumentError, match="row 0 of G"):
        observer.reconstruct(te.Vector.unit(15, 1), [0] * 6)
    ordered = te.design_observer(te.Matrix.identity(2), [], [[0, 0], [0, EPS]])
    with pytest.raises(te.ArgumentError, match="not F x for any state"):
        ordered.reconstruct([0, 0], [0, 1])


def test_a_functional_of_the_wrong_type_is_called_by_its_name():
    observer = te.design_observer([[1]], [], [[0]])
    with pytest.raises(te.ArgumentTypeError, match=r"^G must be"):
        observer.reconstructs(3)

"""Section 5, from Theorem 4: the dynamic observer."""

import pytest

import tropical_exact as te
from tests import reference as ref

from .definitions import (
    greatest_solution,
    halves,
    kernel_pairs,
    plain,
    relates,
    transposed,
)
from .properties import for_all


def observed_system(draw):
    """(A, C, E), with a planted invariant so that there is something to observe; its observer."""
    n = draw.one_of(3, 3, 4)
    A, F, C = draw.conditioned(n)
    M = F + draw.rows(draw.one_of(0, 1), n)
    return A, C, M, F, te.design_observer(A, C, M, max_steps=3)


def trajectory(draw, A, M, steps):
    """Some x(0), …, x(steps) with M x(k+1) = M A x(k)."""
    states = [draw.vector(len(A))]
    for _ in range(steps):
        states.append(draw.equivalent(M, ref.apply(A, states[-1])))
    return states


@for_all()
def test_theorem_4_the_observer_follows_every_trajectory(draw):
    """F A = U F ⊕ V C has solutions, and with any of them z(k+1) = U z(k) ⊕ V y(k) is F x(k+1)."""
    A, C, M, planted, observer = observed_system(draw)
    n, F, UV = len(A), plain(observer.F), plain(observer.U.hstack(observer.V))
    FA = ref.product(F, A, n)
    assert ref.product(UV, F + C, n) == FA
    if observer.optimal:
        assert all(ref.in_span(F, row) for row in planted)
    states = trajectory(draw, A, M, 3)
    outputs, expected = ([ref.apply(rows, x) for x in states] for rows in (C, F))
    assert plain(observer.run(states[0], outputs[:-1])) == expected
    another = [draw.solution(transposed(F + C), row) for row in FA]
    following = [ref.apply(another, z + y) for z, y in zip(expected, outputs, strict=True)]
    assert following[:-1] == expected[1:]
    return observer.optimal and bool(F) and states[1] != ref.apply(A, states[0])


@for_all()
def test_theorem_4_holds_for_any_invariant_kernel_that_holds_v(draw):
    """The proof never uses that ker F is least, so a chain cut short still gives an observer."""
    At, _, C, M = draw.loose_invariant(3)
    A = transposed(At)
    observer = te.design_observer(A, C, M, max_steps=draw.one_of(0, 0, 1))
    states, F = trajectory(draw, A, M, 2), plain(observer.F)
    outputs = [ref.apply(C, x) for x in states[:-1]]
    assert plain(observer.run(states[0], outputs)) == [ref.apply(F, x) for x in states]
    return bool(F) and not observer.optimal


@for_all("reconstructed", "not determined")
def test_remark_3_a_functional_is_reconstructed_by_residuation(draw):
    """If ker F ⊆ ker G, then G x = G ((−Fᵗ) z) for z = F x, the inner product being min-plus."""
    A, C, M, _, observer = observed_system(draw)
    F = plain(observer.F)
    if not F:
        return False
    G = [draw.near(F), *draw.combinations(1, F)]
    determined = relates(G, halves(kernel_pairs(F, len(A))))
    assert observer.reconstructs(G) == determined
    x0, x1 = trajectory(draw, A, M, 1)
    z = observer.run(x0, [ref.apply(C, x0)])[-1]
    if not determined:
        with pytest.raises(te.ArgumentError, match="does not determine"):
            observer.reconstruct(G, z)
        return "not determined"
    greatest = greatest_solution(F, *plain([z]))
    assert [ref.apply(G, greatest)] == [ref.apply(G, x1)] == plain([observer.reconstruct(G, z)])
    return greatest != x1 and "reconstructed"

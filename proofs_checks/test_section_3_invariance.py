"""Section 3: conditioned and controlled invariance."""

from itertools import pairwise, product

import pytest

import tropical_exact as te
from tests import reference as ref
from tests.reference import E

from .definitions import (
    agrees,
    halves,
    inside,
    is_conditioned,
    is_controlled,
    is_proper,
    kernel_pairs,
    matched,
    on_pairs,
    phi_chain,
    plain,
    plus,
    psi_chain,
    rays,
    relates,
    transposed,
)
from .properties import for_all
from .source import needed_inputs

STEPS = 3


@for_all("invariant", "not invariant")
def test_proposition_1_invariance_means_that_outputs_determine_the_class(draw):
    """W ⊇ V is conditioned invariant exactly when [x(0)] and the outputs determine [x(m)].

    Two disturbed trajectories start from each generator of W ∩ ker C, and run for as long as
    their outputs can be made to agree.
    """
    n = draw.one_of(3, 3, 4)
    A, F, C = draw.conditioned(n, nearly=True)
    V = F + draw.rows(1, n)
    starts = [(x, y) for x, y in halves(kernel_pairs(F + C, n)) if x < y]
    determined = relates(F, [(ref.apply(A, x), ref.apply(A, y)) for x, y in starts])
    assert te.is_conditioned_invariant(te.kernel(F), C, A) == determined
    if not determined:
        x, y = next(p for p in starts if not relates(ref.product(F, A, n), [p]))
        assert not relates(F, [[draw.equivalent(V, ref.apply(A, state)) for state in (x, y)]])
        return "not invariant"
    x = draw.vector(n)
    y = draw.equivalent(F + C, x)
    differ = x != y
    for _ in range(STEPS):
        x, undisturbed = draw.equivalent(V, ref.apply(A, x)), ref.apply(A, y)
        y = draw.solution(V + C, ref.apply(V, undisturbed) + ref.apply(C, x))
        assert relates(F, [(x, y or undisturbed)])
        if y is None:
            break
    return differ and is_proper(te.span(F)) and "invariant"


@for_all()
def test_lemma_2_intersections_of_conditioned_invariants_are_invariant(draw):
    """If W₁ and W₂ are (C, A)-conditioned invariant, so is W₁ ∩ W₂."""
    n = draw.one_of(3, 4)
    A, table = draw.rows(n, n, eps=3), draw.rows(2, n)
    F1, F2 = table[:1], table[1:]
    C = needed_inputs(transposed(A), F1) + needed_inputs(transposed(A), F2)
    P1, P2, W = kernel_pairs(F1, n), kernel_pairs(F2, n), te.kernel(F1) & te.kernel(F2)
    assert is_conditioned(P1, C, A)
    assert is_conditioned(P2, C, A)
    both = P1 & P2
    assert is_conditioned(both, C, A)
    assert W.pairs() == both
    assert te.is_conditioned_invariant(W, C, A)
    return both not in (P1, P2) and is_proper(te.span(F1 + F2 + C))


@for_all()
def test_proposition_2_the_chain_of_psi_rises_to_the_least_invariant(draw):
    """The iterates of ψ increase, and stay in every conditioned invariant congruence that holds V.

    If they stop, the last is invariant, and so the least. Each iterate is closed here, as the
    library closes it; a union that is not closed is met only in Example 1.
    """
    n = draw.one_of(2, 3, 3)
    At, F, C, V = draw.loose_invariant(n)
    A = transposed(At)
    chain, stopped = psi_chain(C, A, kernel_pairs(V, n), 2)
    assert all(smaller < larger for smaller, larger in pairwise(chain))
    assert relates(F, halves(chain[-1]))
    result = te.min_conditioned_invariant(C, A, te.kernel(V), "direct", max_steps=2)
    assert agrees([W.pairs() for W in result.chain], chain, stopped)
    if stopped:
        assert is_conditioned(chain[-1], C, A)
        assert result.space.pairs() == chain[-1]
    return len(chain) > 1


def test_example_1_a_chain_of_congruences_that_never_stops():
    """Wₖ = {x₁ = y₁, (k−1)x₁ ⊕ x₂ = (k−1)y₁ ⊕ y₂}, and the union of the Wₖ is not closed."""
    A, C = [[0, E], [E, 1]], [[E, E]]
    printed = [[[0, E], [k, 0]] for k in range(12)]
    chain = [kernel_pairs(M, 2) for M in printed]
    for W, following in pairwise(chain):  # The sum is a congruence already: ⟨·⟩ adds nothing.
        assert W < chain[0] + on_pairs(A) @ (W & kernel_pairs(C, 2)) == following
    for method in "dual", "direct":
        result = te.min_conditioned_invariant(C, A, te.kernel(printed[0]), method, max_steps=11)
        assert agrees([W.pairs() for W in result.chain], chain, stopped=False)
    for x1, x2, y1, y2 in product([E, -2, 0, 1, 3], repeat=4):
        in_the_union = any([x1, x2, y1, y2] in W for W in chain)
        assert in_the_union == (x1 == y1 and (x1 != E or x2 == y2))
    for k, W in enumerate(chain):  # These pairs tend to one that no iterate holds.
        assert [-k, 0, -k, -1] in W
        assert [E, 0, E, -1] not in W


def control(z, B, G):
    """Some b in span(B) with z ⊕ b in span(G), or None."""
    for weights, _ in matched([z, *B], G):
        if weights[0] != E:
            return ref.apply(transposed(B), [ref.times(w, -weights[0]) for w in weights[1:]])
    return None


@for_all("kept", "lost")
def test_remark_1_trajectories_can_be_kept_in_x_when_a_x_lies_in_x_minus_b(draw):
    """Controls can keep every trajectory in X exactly when A X ⊆ X ⊖ Im B.

    X ⊖ Im B is the shadow of the cone {(z, u) : z ⊕ B u ∈ X}; controls are sought state by state.
    """
    n = 3
    A, G = draw.rows(n, n, eps=3), draw.rows(2, n, eps=1)
    images, B = [ref.apply(A, g) for g in G], draw.rows(1, n, eps=3)
    if draw.one_of(False, True):  # Plant the inputs that lift each A g to a vector of X.
        B = []
        for z, x in zip(images, draw.combinations(2, G), strict=True):
            lift = max([ref.quotient(p, q) for p, q in zip(x, z, strict=True) if p != E], default=E)
            x = [ref.times(lift, p) for p in x]
            B.append([E if p == q else p for p, q in zip(x, z, strict=True)])
    X = te.span(G)
    with_inputs = te.preimage(te.Matrix.identity(n).hstack(transposed(B)), X)
    X_minus_B = te.image(with_inputs.generators[:n])
    kept = all(control(z, B, G) is not None for z in images)
    assert (te.Matrix(A) @ X <= X_minus_B) == kept
    if not kept:
        return "lost"
    (x,) = draw.combinations(1, G)
    for _ in range(2):
        z = ref.apply(A, x)
        x = plus(z, control(z, B, G))
        assert ref.in_span(G, x)
    return not inside(images, G) and "kept"


@pytest.mark.parametrize(("b", "invariant"), [([E, 0], True), ([0, E], False)])
def test_remark_1_definition_2_is_neither_necessary_nor_sufficient_for_that(b, invariant):
    """X is the diagonal and A x = (0, 1). A control can only delay, so it must act on x₁."""
    A, G = [[0, E], [E, 1]], [[0, 0]]
    assert te.is_controlled_invariant(te.span(G), A, transposed([b])) == invariant
    assert (control(ref.apply(A, G[0]), [b], G) is None) == invariant


@for_all()
def test_lemma_3_sums_of_controlled_invariants_are_invariant(draw):
    """If X₁ and X₂ are (A, B)-controlled invariant, so is X₁ ⊕ X₂."""
    n = draw.one_of(3, 4, 5)
    A, (G1, G2) = draw.rows(n, n, eps=3), draw.apart(n)
    B, X1, X2 = needed_inputs(A, G1) + needed_inputs(A, G2), te.span(G1), te.span(G2)
    total = X1 + X2
    for X in X1, X2, total:
        assert is_controlled(rays(X), A, B)
        assert te.is_controlled_invariant(X, A, transposed(B))
    assert inside(G1 + G2, rays(total))
    return total not in (X1, X2) and is_proper(te.span(G1 + G2 + B))


@for_all()
def test_lemma_4_invariants_inside_k_lie_in_every_iterate(draw):
    """A controlled invariant X ⊆ K lies in each iterate of φ, and so in their intersection."""
    n = draw.one_of(3, 4)
    A, G, B, generators = draw.loose_invariant(n)
    K = te.span(generators)
    result = te.max_controlled_invariant(A, transposed(B), K, max_steps=STEPS)
    for X in *result.chain, result.outer:
        assert inside(G, rays(X))
    assert is_controlled(rays(result.inner), A, B)
    assert inside(rays(result.inner), rays(K))
    return result.outer != K and te.span(G).nrays > 0


@for_all("in the sum", "outside")
def test_lemma_5_sums_of_closed_semimodules_are_closed(draw):
    """The set {x ⊕ y} is given by weak inequalities, if X and Y are finitely generated.

    A vector z is some x ⊕ y exactly when the greatest x and y below z add up to it. Closed
    semimodules that are not finitely generated are not checked.
    """
    n = draw.one_of(3, 4)
    G, H = draw.apart(n)
    X, Y, z = te.span(G), te.span(H), draw.near(G + H)
    x, y = ref.projection(G, z), ref.projection(H, z)
    assert [x, y] == plain([X.project(z), Y.project(z)])
    L, R = (ref.apply(plain(side), z) for side in (X + Y).inequalities())
    assert (plus(L, R) == R) == (plus(x, y) == z) == (z in X + Y)
    return "outside" if plus(x, y) != z else z not in (x, y) and "in the sum"


@for_all()
def test_proposition_3_the_chain_of_phi_falls_to_the_greatest_invariant(draw):
    """For a finitely generated K, the limit of φ is the greatest controlled invariant in K.

    Wherever the limit is known, it is invariant, and no ray of K can be added to it.
    """
    A, G, B, generators = draw.loose_invariant(draw.one_of(2, 3, 3, 4))
    K = te.span(generators)
    chain, stopped = phi_chain(A, B, K, STEPS)
    result = te.max_controlled_invariant(A, transposed(B), K, max_steps=STEPS)
    assert agrees(result.chain, chain, stopped)
    assert result.certificate.verify()
    if stopped:
        assert (result.status, result.space) == ("converged", chain[-1])
    if result.status == "undecided":
        return False
    greatest = rays(result.space)
    assert is_controlled(greatest, A, B)
    assert inside(G, greatest)
    assert inside(greatest, rays(chain[-1]))
    for x in (x for X in chain for x in rays(X) if not ref.in_span(greatest, x)):
        assert not is_controlled([*greatest, x], A, B)
    return len(chain) > 1 and bool(greatest)


def test_example_2_a_chain_of_semimodules_that_never_stops():
    """Xₖ = {x₁ ≥ (k−1)x₂}, and K* = {x₂ = ε}."""
    A, B, limit = [[0, E], [E, 1]], [[E, E]], te.span([[0, E]])
    printed = [te.solve_le([[E, k]], [[0, E]]) for k in range(12)]
    assert phi_chain(A, B, printed[0], 11) == (printed, False)
    for x in product([E, -2, 0, 1, 3], repeat=2):
        assert all(x in X for X in printed) == (x[1] == E) == (x in limit)
    assert is_controlled(rays(limit), A, B)
    result = te.max_controlled_invariant(A, transposed(B), printed[0], max_steps=11)
    assert agrees(result.chain, printed, stopped=False)
    assert result.inner <= limit <= result.outer
    assert result.status == "undecided" or result.space == limit

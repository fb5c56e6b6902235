"""Section 5, up to Theorem 3: the duality, and finitely generated congruences."""

from itertools import product

import tropical_exact as te
from tests import reference as ref
from tests.reference import E

from .definitions import (
    agrees,
    halves,
    identity,
    inside,
    is_conditioned,
    is_controlled,
    is_proper,
    kernel_pairs,
    matched,
    perp,
    phi_chain,
    psi_chain,
    rays,
    relates,
    top,
    transposed,
)
from .properties import for_all


@for_all()
def test_lemma_8_the_orthogonal_of_a_controlled_invariant_is_conditioned(draw):
    """If X is (A, B)-controlled invariant, then X^⊥ is (Bᵗ, Aᵗ)-conditioned invariant."""
    A, G, B = draw.invariant(draw.one_of(3, 3, 4))
    X = te.span(G)
    assert te.is_controlled_invariant(X, A, transposed(B))
    assert is_conditioned(X.orthogonal().pairs(), B, transposed(A))
    return X.nrays > 0 and is_proper(te.span(G + B))


@for_all()
def test_lemma_8_the_orthogonal_of_a_conditioned_invariant_is_controlled(draw):
    """If a closed W is (C, A)-conditioned invariant, then W^⊤ is (Aᵗ, Cᵗ)-controlled invariant.

    Invariance on pairs alone selects the instances, so the planting does not presume the result.
    """
    n = 3
    A, F, C = draw.conditioned(n, nearly=draw.one_of(False, True))
    P = kernel_pairs(F, n)
    if not is_conditioned(P, C, A):
        return False
    X = top(P)
    assert is_controlled(rays(X), transposed(A), C)
    assert te.is_controlled_invariant(X, transposed(A), transposed(C))
    return X.nrays > 0 and is_proper(te.span(F + C))


@for_all("both hold", "not invariant", "does not hold V")
def test_theorem_2_duality(draw):
    """A closed W is conditioned invariant and holds V iff W^⊤ is controlled invariant in V^⊤."""
    n = 3
    A, F, C = draw.conditioned(n, nearly=True)
    V = F[draw.one_of(0, 1) :] + draw.rows(1, n, eps=1)
    P, Q = kernel_pairs(F, n), kernel_pairs(V, n)
    invariant, holds_V, G = is_conditioned(P, C, A), Q <= P, rays(top(P))
    assert invariant == is_controlled(G, transposed(A), C)
    assert invariant == te.is_conditioned_invariant(te.kernel(F), C, A)
    assert invariant == te.is_controlled_invariant(te.span(F), transposed(A), transposed(C))
    assert holds_V == inside(G, rays(top(Q))) == (te.kernel(V) <= te.kernel(F))
    if not invariant:
        return "not invariant"
    return bool(G) and ("both hold" if holds_V else "does not hold V")


@for_all()
def test_proposition_4_the_least_closed_invariant_is_the_orthogonal_of_k_star(draw):
    """K*(Aᵗ, Cᵗ)^⊥, for K = V^⊤, is the least closed conditioned invariant that holds V.

    It is invariant, holds V and lies in a planted invariant. It is least because it equals an
    iterate of ψ on pairs, if the chain stops.
    """
    n = draw.one_of(2, 3, 3)
    At, F, C, V = draw.loose_invariant(n)
    A = transposed(At)
    chain, stopped = psi_chain(C, A, kernel_pairs(V, n), 3)
    result = te.min_conditioned_invariant(C, A, te.kernel(V), max_steps=3)
    dual = te.max_controlled_invariant(At, transposed(C), top(chain[0]), max_steps=3)
    least = perp(dual.inner)
    assert least == result.outer.pairs()
    assert is_conditioned(least, C, A)
    assert chain[-1] <= least
    assert chain[0] <= result.inner.pairs() <= least
    assert relates(F, halves(result.inner.pairs()))
    if stopped:
        assert least == chain[-1] == result.space.pairs()
    return result.status != "undecided" and len(chain) > 1 and dual.space.nrays > 0


def test_example_3_the_least_closed_invariant_of_example_1():
    """V^⊤ is the K of Example 2, and the least closed invariant congruence is {x₁ = y₁}."""
    A, C, V = [[0, E], [E, 1]], [[E, E]], [[0, E], [0, 0]]
    assert top(kernel_pairs(V, 2)) == te.solve_le([[E, 0]], [[0, E]])
    least = te.span([[0, E]]).orthogonal()
    for x1, x2, y1, y2 in product([E, -2, 0, 3], repeat=4):
        assert ([x1, x2, y1, y2] in least.pairs()) == (x1 == y1)
    assert is_conditioned(least.pairs(), C, A)
    chain, _ = psi_chain(C, A, kernel_pairs(V, 2), 11)
    assert len(chain) == 12
    for k, W in enumerate(chain):  # Each ray of the answer is in the chain, or a limit of it.
        assert W < least.pairs()
        assert [-k, 0, -k, E] in W
    limits = te.span([[E, 0, E, E], [E, E, E, 0]])
    assert chain[0] + limits == least.pairs()
    result = te.min_conditioned_invariant(C, A, te.kernel(V), max_steps=11)
    assert result.inner <= least <= result.outer
    assert result.status == "undecided" or result.space == least


@for_all()
def test_lemma_9_two_sided_systems_have_finitely_generated_solutions(draw):
    """{z : F z = G z} is spanned by finitely many vectors: those that `solve` lists.

    They are compared with an elimination that uses no library, and with trials of single vectors.
    """
    m, n = draw.one_of((1, 3), (1, 4), (2, 3), (2, 4), (2, 5))
    F, G, z = draw.rows(m, n), draw.rows(m, n), draw.vector(n, eps=0)
    for f, g in zip(F, G, strict=True):  # Raise the lower side until z is a solution.
        low, j = min(f, g, key=lambda row: ref.dot(row, z)), draw.one_of(*range(n))
        low[j] = ref.times(ref.dot(f + g, z + z), -z[j])
    found = rays(te.solve(F, G))
    assert found == ref.solve_le(F + G, G + F, n)
    for x in z, draw.near(found), *draw.rows(3, n, eps=3):
        assert ref.in_span(found, x) == (ref.apply(F, x) == ref.apply(G, x))
    return len(found) > 2 and F != G


@for_all("related", "unrelated")
def test_lemma_10_a_kernel_is_finitely_generated(draw):
    """E x = E y exactly when (x, y) is a combination of the finitely many rays of `pairs()`."""
    n = draw.one_of(2, 3, 3)
    M, x = draw.rows(2, n), draw.vector(n)
    y = draw.equivalent(M[draw.one_of(0, 1, 1) :], x)
    P = te.kernel(M).pairs()
    assert relates(M, halves(P))
    assert ref.in_span(rays(P), x + y) == relates(M, [(x, y)])
    return x != y and ("related" if relates(M, [(x, y)]) else "unrelated")


def composed(P):
    """{(x, z) : (x, y) and (y, z) are in P for some y}."""
    n, (xs, ys) = P.ambient_dim // 2, transposed(halves(P))
    links = matched(ys, xs)
    return te.span([ref.product([v], xs, n)[0] + ref.product([w], ys, n)[0] for v, w in links])


@for_all("congruence", "not transitive")
def test_lemma_10_a_finitely_generated_congruence_is_a_kernel(draw):
    """A reflexive and symmetric span of pairs is a kernel exactly when it is transitive."""
    n = 2
    x, y = draw.rows(2, n)
    P = te.span([x + y, y + x, *(unit + unit for unit in identity(n))])
    if draw.one_of(False, True, True):
        P = composed(P)
    transitive = composed(P) <= P
    assert transitive == (te.Congruence.generated_by(P).pairs() == P)
    return x != y and ("congruence" if transitive else "not transitive")


@for_all("included", "not included")
def test_theorem_3_orthogonals_reverse_the_order(draw):
    """ker D₁ ⊆ ker D₂ exactly when Im D₂ᵗ ⊆ Im D₁ᵗ, so least elements match greatest ones."""
    n = draw.one_of(3, 3, 4)
    D1 = draw.rows(2, n)
    D2 = [draw.near(D1), *draw.combinations(1, D1)]
    included, W1, W2 = relates(D2, halves(kernel_pairs(D1, n))), te.kernel(D1), te.kernel(D2)
    assert included == inside(D2, D1) == (W1 <= W2) == (te.span(D2) <= te.span(D1))
    return W1 != W2 and ("included" if included else "not included")


@for_all()
def test_theorem_3_the_least_kernel_is_the_orthogonal_of_the_greatest_image(draw):
    """V_fg(C, A) = K_fg(Aᵗ, Cᵗ)^⊥, and one chain reaches its end exactly when the other does.

    That neither exists, where the limit is not finitely generated, is not checked.
    """
    n = draw.one_of(2, 3, 3)
    At, _, C, V = draw.loose_invariant(n)
    A = transposed(At)
    congruences, least_found = psi_chain(C, A, kernel_pairs(V, n), 3)
    semimodules, greatest_found = phi_chain(At, C, te.span(V), 3)
    assert least_found == greatest_found
    assert congruences == [perp(X) for X in semimodules]
    result = te.min_conditioned_invariant(C, A, te.kernel(V), max_steps=3)
    assert agrees([W.orthogonal() for W in result.chain], semimodules, greatest_found)
    return least_found and len(congruences) > 1

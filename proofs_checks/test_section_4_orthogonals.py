"""Section 4: orthogonals. Every space here is finitely generated, and so closed."""

import tropical_exact as te
from tests import reference as ref
from tests.reference import E

from .definitions import (
    halves,
    is_proper,
    kernel_pairs,
    meet,
    on_pairs,
    perp,
    plain,
    rays,
    relates,
    top,
    transposed,
)
from .properties import for_all


def some_rows(draw, n):
    return draw.rows(draw.one_of(1, 2, 2, 3), n)


@for_all("inside", "separated")
def test_theorem_1_a_closed_semimodule_is_its_double_orthogonal(draw):
    """X = (X^⊥)^⊤: a pair of X^⊥ tells each vector outside X from X."""
    n = draw.one_of(3, 3, 4)
    G = draw.rows(draw.one_of(2, 3), n)
    X, z = te.span(G), draw.near(G)
    assert rays(top(X.orthogonal().pairs())) == ref.canonical(G)
    witness = X.separate(z)
    assert (witness is None) == ref.in_span(G, z)
    if witness is None:
        return X.nrays > 1 and is_proper(X) and "inside"
    a, b = plain(witness)
    assert relates(G, [(a, b)])
    assert ref.dot(a, z) > ref.dot(b, z)
    return X.nrays > 0 and "separated"


@for_all()
def test_theorem_1_a_closed_congruence_is_its_double_orthogonal(draw):
    """W = (W^⊤)^⊥."""
    n = draw.one_of(2, 3, 3)
    P = kernel_pairs(some_rows(draw, n), n)
    orthogonal = top(P)
    assert perp(orthogonal) == P
    assert te.Congruence.generated_by(halves(P)).pairs() == P
    return is_proper(orthogonal)


@for_all()
def test_theorem_1_the_double_orthogonal_of_some_pairs_is_their_least_closed_congruence(draw):
    """It holds the pairs, and lies in every kernel that holds them, such as a planted one."""
    n = 3
    M = draw.rows(2, n)
    pairs = [(x, draw.equivalent(M, x)) for x in draw.rows(2, n, eps=1)]
    W = te.Congruence.generated_by(pairs)
    assert relates(plain(W.matrix), pairs)
    assert relates(M, halves(W.pairs()))
    assert W.pairs() == perp(top(te.span([x + y for x, y in pairs])))
    return all(x != y for x, y in pairs)


@for_all()
def test_lemma_6_i_the_orthogonal_of_a_sum_of_congruences(draw):
    """(W₁ ⊕ W₂)^⊤ = W₁^⊤ ∩ W₂^⊤."""
    n = 3
    F1, F2 = draw.overlapping(n)
    X1, X2 = te.kernel(F1).orthogonal(), te.kernel(F2).orthogonal()
    left = top(kernel_pairs(F1, n) + kernel_pairs(F2, n))
    assert left == X1 & X2
    return left.nrays > 0 and left not in (X1, X2)


@for_all()
def test_lemma_6_i_the_orthogonal_of_a_sum_of_semimodules(draw):
    """(X₁ ⊕ X₂)^⊥ = X₁^⊥ ∩ X₂^⊥."""
    n = 3
    X1, X2 = map(te.span, draw.apart(n))
    P1, P2 = perp(X1), perp(X2)
    right = P1 & P2
    assert perp(X1 + X2) == right == (X1.orthogonal() & X2.orthogonal()).pairs()
    return right not in (P1, P2) and is_proper(X1 + X2)


@for_all()
def test_lemma_6_ii_the_orthogonal_of_an_image_of_a_congruence(draw):
    """(A W)^⊤ = (Aᵗ)⁻¹ W^⊤."""
    n = draw.one_of(2, 3, 3)
    A = draw.rows(n, n, eps=3)
    F = draw.rows(draw.one_of(1, 2), n) + draw.combinations(1, A)
    left = top(on_pairs(A) @ kernel_pairs(F, n))
    assert left == te.preimage(transposed(A), te.kernel(F).orthogonal())
    return is_proper(left)


@for_all()
def test_lemma_6_ii_the_orthogonal_of_an_image_of_a_semimodule(draw):
    """(A X)^⊥ = (Aᵗ)⁻¹ X^⊥."""
    n = draw.one_of(2, 3, 3)
    A, X = te.Matrix(draw.rows(n, n, eps=3)), te.span(some_rows(draw, n))
    right = te.preimage(on_pairs(plain(A.T)), perp(X))
    assert perp(A @ X) == right == te.preimage(A.T, X.orthogonal()).pairs()
    return is_proper(A @ X) and A @ X != X


@for_all()
def test_lemma_6_iii_the_orthogonal_of_an_intersection_of_congruences(draw):
    """(W₁ ∩ W₂)^⊤ = W₁^⊤ ⊕ W₂^⊤."""
    n = 3
    F1, F2 = draw.apart(n)
    X1, X2 = te.kernel(F1).orthogonal(), te.kernel(F2).orthogonal()
    left = top(kernel_pairs(F1, n) & kernel_pairs(F2, n))
    assert left == X1 + X2
    return is_proper(left) and left not in (X1, X2)


def test_lemma_6_iii_is_false_as_printed_for_semimodules():
    """(X₁ ∩ X₂)^⊥ = X₁^⊥ ⊕ X₂^⊥ fails for the rays (−1, 0) and (0, −1)."""
    X1, X2 = te.span([[-1, 0]]), te.span([[0, -1]])
    left, right = (X1 & X2).orthogonal().pairs(), X1.orthogonal().pairs() + X2.orthogonal().pairs()
    assert left == te.Semimodule.full(4) == X1.orthogonal().join(X2.orthogonal()).pairs()
    assert [0, 0, E, E] not in right

    # Again with no library: the rays differ, and neither orthogonal relates ε to anything else.
    assert not ref.in_span([[-1, 0]], [0, -1])
    for g in [-1, 0], [0, -1]:
        x, y = [*g, E, E], [E, E, *g]
        assert all(max(p[:2]) != E != max(p[2:]) for p in ref.solve_le([x, y], [y, x], 4))


@for_all()
def test_lemma_6_iii_corrected_the_orthogonal_of_an_intersection_of_semimodules(draw):
    """(X₁ ∩ X₂)^⊥ is the least closed congruence that holds X₁^⊥ ⊕ X₂^⊥.

    An instance is non-trivial when the printed identity fails on it.
    """
    n = 3
    planted = draw.one_of(True, True, False)
    G, H = draw.overlapping(n) if planted else draw.apart(n)
    P1, P2 = kernel_pairs(G, n), kernel_pairs(H, n)
    left, total = perp(meet(G, H, n)), P1 + P2
    assert total <= left == perp(top(total))
    assert left == te.span(G).orthogonal().join(te.span(H).orthogonal()).pairs()
    return left != total


@for_all("related", "unrelated")
def test_lemma_7_the_orthogonal_of_an_image_is_a_kernel(draw):
    """(Im E)^⊥ = ker Eᵗ: x·z = y·z for every z = E v exactly when Eᵗ x = Eᵗ y."""
    n = draw.one_of(3, 4)
    columns, x = draw.rows(draw.one_of(2, 3), n), draw.vector(n)
    y = draw.equivalent(columns[draw.one_of(0, 1, -1) :], x)
    X = te.image(transposed(columns))
    orthogonal = relates(rays(X) + draw.combinations(3, columns), [(x, y)])
    assert orthogonal == relates(columns, [(x, y)])
    assert orthogonal == ((x, y) in X.orthogonal()) == ((x, y) in te.kernel(columns))
    return x != y and X.nrays > 0 and ("related" if orthogonal else "unrelated")


@for_all()
def test_lemma_7_the_orthogonal_of_a_kernel_is_an_image(draw):
    """(ker E)^⊤ = Im Eᵗ."""
    n = draw.one_of(2, 3, 4)
    M = some_rows(draw, n)
    left = top(kernel_pairs(M, n))
    assert rays(left) == ref.canonical(M) == plain(te.kernel(M).matrix)
    assert left == te.kernel(M).orthogonal()
    return is_proper(left)

"""Section 2: semimodules, and the operations on them."""

import tropical_exact as te
from tests import reference as ref

from .definitions import identity, is_proper, meet, plain, rays, transposed, within
from .properties import for_all


@for_all()
def test_lemma_1_finitely_generated_semimodules_are_closed(draw):
    """A span is the solution set of finitely many weak inequalities, so it is closed.

    The library finds the inequalities; code that uses no library solves them.
    """
    n = draw.one_of(2, 3, 3)
    G = draw.rows(draw.one_of(2, 3, 4), n)
    X = te.image(transposed(G))
    L, R = map(plain, X.inequalities())
    assert ref.solve_le(L, R, n) == ref.canonical(G) == rays(X)
    return X.nrays > 1 and is_proper(X)


@for_all()
def test_intersections_images_and_inverse_images_are_as_defined(draw):
    """X ∩ Y, A X and A⁻¹Y, which every later statement uses, are the sets that their names say."""
    n = draw.one_of(3, 3, 4, 7)
    G, H = draw.overlapping(n)
    X, Y, A = te.span(G), te.span(H), draw.rows(n, 3)
    both = X & Y
    assert both == meet(G, H, n)
    assert rays(te.Matrix(A).T @ X) == ref.canonical(ref.product(G, A, 3))
    target = [*H, ref.apply(A, draw.vector(3))]
    assert te.preimage(A, te.span(target)) == within(identity(3), A, target, 3)
    return both.nrays > 0 and both not in (X, Y)

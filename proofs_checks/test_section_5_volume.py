"""Section 5, from Definition 4: volumes. These statements are about Z_max alone."""

from functools import cache
from itertools import pairwise
from math import inf

import tropical_exact as te
from tests import reference as ref
from tests.reference import E

from .definitions import (
    is_conditioned,
    is_controlled,
    kernel_pairs,
    perp,
    phi_chain,
    plain,
    rays,
    transposed,
)
from .properties import for_all

grid = cache(ref.grid)


def points(G):
    """The integer vectors of span(G) with maximum 0, or None if there is no end to them.

    They are listed by brute force, since `volume()` itself relies on Lemma 11(iii). A vector
    deeper than every generator takes its lowest entry from a generator that can sink further.
    """
    G = ref.canonical(G)
    depth = -min((x for g in G for x in g if x != E), default=0)
    columns = transposed(G)
    found = {tuple(ref.apply(columns, w)) for w in grid(len(G), depth + 1) if 0 in w}
    return None if any(E < x < -depth for z in found for x in z) else found


def volume(G):
    """The volume by brute force, after comparing the library's with it."""
    X, found = te.span(G), points(G)
    assert X.volume() == (inf if found is None else len(found))
    return inf if found is None else len(found)


def generators(draw, m, n, eps=(0, 0, 0, 0, 0, 2)):
    draw.over_integers()
    return draw.rows(m, n, eps=draw.one_of(*eps))


@for_all()
def test_lemma_11_i_volume_is_monotone(draw):
    """If Y ⊆ Z, then vol(Y) ≤ vol(Z)."""
    Z = generators(draw, draw.one_of(2, 3, 3), draw.one_of(3, 4))
    Y = [Z[0], *draw.combinations(2, Z)]
    smaller, larger = volume(Y), volume(Z)
    assert smaller <= larger
    if larger < inf:
        assert sorted(map(tuple, plain(te.span(Z).points()))) == sorted(points(Z))
    return 1 < smaller < inf


@for_all("strictly inside", "equal")
def test_lemma_11_ii_volume_is_strictly_monotone(draw):
    """If Y ⊊ Z and vol(Y) is finite, then vol(Y) < vol(Z), even if Z has just one more vector."""
    n = draw.one_of(3, 4)
    Y = generators(draw, 2, n)
    Z = [*Y, draw.near(Y) if draw.one_of(True, True, False) else draw.vector(n, eps=0)]
    smaller, larger, strictly = volume(Y), volume(Z), te.span(Y) < te.span(Z)
    assert smaller == inf or (smaller < larger) == strictly
    return 1 < smaller < inf and ("strictly inside" if strictly else "equal")


@for_all("finite", "infinite")
def test_lemma_11_iii_a_matrix_and_its_transpose_have_one_volume(draw):
    """vol(E) = vol(Eᵗ)."""
    M = generators(draw, *draw.one_of((2, 3), (3, 3), (3, 3), (2, 4)), eps=(0, 2))
    count = volume(M)
    assert count == volume(transposed(M))
    return count > 1 and M != transposed(M) and ("finite" if count < inf else "infinite")


def bounded_problem(draw):
    """(A, B, G) over Z_max, such that span(G) has finite volume. Often a ray is invariant."""
    draw.over_integers()
    n = draw.one_of(2, 3, 3, 3)
    A, G = draw.rows(n, n, eps=5), draw.rows(draw.one_of(2, 3), n, eps=0)
    return A, [ref.apply(A, G[0]) if draw.one_of(True, False) else draw.vector(n, eps=6)], G


@for_all()
def test_proposition_5_a_finite_volume_gives_a_least_kernel(draw):
    """If vol(E) is finite, V_fg(C, A) exists, and is Xᵣ^⊥ for some r ≤ vol(E) + 1."""
    At, C, M = bounded_problem(draw)
    A, bound = transposed(At), volume(transposed(M)) + 1
    chain, stopped = phi_chain(At, C, te.span(M), bound)
    assert stopped
    least = perp(chain[-1])
    assert is_conditioned(least, C, A)
    assert kernel_pairs(M, len(A)) <= least
    result = te.min_conditioned_invariant(C, A, te.kernel(M), max_steps=bound)
    assert (result.status, len(result.chain)) == ("converged", len(chain))
    assert result.space.pairs() == least
    return len(chain) > 1


@for_all()
def test_remark_2_a_finite_volume_bounds_the_length_of_the_chain(draw):
    """For integer A and B, the chain from K reaches K* within vol(K) + 1 steps."""
    A, B, G = bounded_problem(draw)
    bound = volume(G) + 1
    result = te.max_controlled_invariant(A, transposed(B), te.span(G), max_steps=bound + 1)
    assert result.status == "converged"
    assert len(result.chain) <= bound
    assert is_controlled(rays(result.space), A, B)
    assert all(X.volume() > Y.volume() for X, Y in pairwise(result.chain))
    return len(result.chain) > 1


def test_remark_2_needs_integer_matrices():
    """Over Q_max the volume bounds nothing: this chain shrinks K by a tenth at each step."""
    K = te.span([[0, 0], [0, -1]])
    chain, stopped = phi_chain([[0, E], [E, te.scalar("1/10")]], [[E, E]], K, 20)
    assert (K.volume(), len(chain), stopped) == (2, 12, True)

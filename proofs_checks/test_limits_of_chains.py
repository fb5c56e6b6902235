"""Beyond the paper: limits of chains that never stop, against plain iterates."""

import tropical_exact as te
from tests import reference as ref
from tests.reference import E

from .definitions import inside, is_controlled, phi_chain, plain, rays
from .properties import for_all

ITERATES = 200


def drifting(draw):
    """(A, B, K), where coordinates grow at different rates and K ties some to others."""
    n = draw.one_of(2, 3, 3, 4)
    A, rates = draw.rows(n, n, eps=7), draw.vector(n, eps=0)
    for i in range(n):
        A[i][i] = abs(rates[i]) + 1 if i else draw.one_of(0, 0, 1, 2)
    # Coordinate 0, which tends to be the slowest, bounds the others from above.
    K = [[0, *tail] for tail in draw.rows(2, n - 1, eps=1)] + [[0] + [E] * (n - 1)]
    return A, draw.rows(draw.one_of(0, 0, 1), n, eps=5), K + draw.rows(draw.one_of(0, 1), n, eps=4)


def columns(vectors, n):
    return te.Matrix(vectors).T if vectors else te.Matrix.epsilon(n, 0)


def floored(vectors, depth):
    """The span of rays with maximum 0, blind to what lies below −depth."""
    return ref.canonical([max(x, -depth) for x in g] for g in vectors)


@for_all()
def test_a_limit_is_invariant_and_is_what_plain_iterates_approach(draw):
    """The answer is invariant and lies in 200 iterates, and they agree with it down to a depth.

    The iterates come from φ as the paper writes it, with none of the library's limit machinery.
    """
    if max(draw.numbers) > 10:  # 200 steps would show nothing of such a chain
        draw.over_integers()
    A, B, G = drifting(draw)
    n, K = len(A), te.span(G)
    result = te.max_controlled_invariant(A, columns(B, n), K, max_steps=40)
    assert result.certificate.verify()
    assert is_controlled(rays(result.inner), A, B)
    assert inside(rays(result.inner), G)
    if result.status != "limit":
        return False
    X, inputs, matrix = K, te.span(B, dim=n), te.Matrix(A)
    for _ in range(ITERATES - 1):
        X = K & te.preimage(matrix, X + inputs)
    answer = rays(result.space)
    assert inside(answer, rays(X))  # and so in the earlier ones, which hold it
    assert result.iterate(ITERATES) == X
    if form := result.closed_form:  # only then is the chain said never to stop
        assert X != result.space
        assert form.start > ITERATES or form.at(ITERATES) == X
    for _ in range(10 * ITERATES):  # rates that are close make some chains slow
        if floored(rays(X), 8) == floored(answer, 8):
            break
        X = K & te.preimage(matrix, X + inputs)
    assert floored(rays(X), 8) == floored(answer, 8)
    return True


@for_all()
def test_leaps_land_on_the_iterates_of_stacked_systems(draw):
    """A chain that stops late ends where, and when, the plain one does."""
    draw.over_integers()
    n, gap = draw.one_of(2, 3), draw.one_of(*range(85, 95))
    A = draw.rows(n, n, eps=7)
    for i in range(n):
        A[i][i] = int(i > 0)
    G = [[0, *tail] for tail in draw.rows(2, n - 1, eps=0)]
    G.append([0, *(x - gap for x in draw.vector(n - 1, eps=0))])
    result = te.max_controlled_invariant(A, [], te.span(G))
    chain, stopped = phi_chain(A, [], te.span(G), 110)
    assert stopped
    assert (result.status, result.indices[-1]) == ("converged", len(chain))
    assert list(result.chain) == [chain[k - 1] for k in result.indices]
    assert plain(result.iterate(len(chain) // 2 + 1).generators.T) == rays(chain[len(chain) // 2])
    return len(result.chain) < len(chain)

"""Beyond the paper: viable spaces (Remark 1), controls and feedback, against simulation."""

import tropical_exact as te
from tests import reference as ref
from tests.reference import E

from .definitions import inside, matched, plain, plus, rays, transposed
from .properties import for_all

STEPS = 4


def plant(draw):
    """(A, B, K): some states can be held back. B and K list vectors."""
    n = draw.one_of(2, 3, 3)
    held = [[0 if j == i else E for j in range(n)] for i in range(draw.one_of(1, n - 1))]
    return draw.rows(n, n, eps=3), held + draw.rows(draw.one_of(0, 1), n), draw.rows(3, n, eps=1)


def can_steer(x, A, B, G):
    """Whether some u has A x ⊕ B u in span(G), from one stacked system."""
    return any(weights[0] != E for weights, _ in matched([ref.apply(A, x), *B], G))


def steerable(A, B, G, target):
    """The x of span(G) for which `can_steer` holds."""
    weights = [w[: len(G)] for w, _ in matched([ref.apply(A, g) for g in G] + B, target)]
    return te.span(ref.product(weights, G, len(A)), dim=len(A))


@for_all()
def test_controls_keep_a_viable_state_in_k_and_no_other(draw):
    """From the answer, `viable_control` stays in K; each iterate is what can stay k steps."""
    A, B, G = plant(draw)
    K, columns = te.span(G), transposed(B)
    result = te.max_viable(A, columns, K, max_steps=20)
    assert result.certificate.verify()
    for before, after in zip(result.chain[:3], result.chain[1:], strict=False):
        assert after == steerable(A, B, G, rays(before))
    X = result.inner
    if result.status == "converged":
        assert X == steerable(A, B, G, rays(X))
    if not X.nrays:
        return False
    (x,) = draw.combinations(1, rays(X))
    for _ in range(STEPS):
        (u,) = plain([te.viable_control(A, columns, X, x)])
        x = plus(ref.apply(A, x), ref.apply(columns, u))
        assert ref.in_span(G, x)
    return max(x) != E


@for_all("control", "none")
def test_a_control_is_found_when_there_is_one_and_is_minimal(draw):
    A, B, G = plant(draw)
    x, columns = draw.vector(len(A), eps=0), transposed(B)
    u = te.viable_control(A, columns, te.span(G), x)
    assert (u is not None) == can_steer(x, A, B, G)
    if u is None:
        return "none"
    free = ref.apply(A, x)
    reached = plus(free, ref.apply(columns, plain([u])[0]))
    assert ref.in_span(G, reached)
    for weights, in_G in matched([free, *B], G):
        if weights[0] != E:
            other = [ref.times(y, -weights[0]) for y in ref.product([in_G], G, len(A))[0]]
            assert other == reached or plus(other, reached) != reached
    return reached != free and "control"


@for_all("feedback", "none")
def test_a_feedback_is_found_exactly_when_one_exists(draw):
    """A G keeps trajectories in X. If there is none, all solutions in (t, G) have t = ε."""
    n = draw.one_of(2, 3, 3)
    A, b, vectors = draw.rows(n, n, eps=3), draw.vector(n, eps=2), draw.rows(2, n, eps=1)
    if draw.one_of(True, False):
        vectors = rays(te.max_viable(A, transposed([b]), te.span([*vectors, b]), max_steps=3).inner)
    X = te.span(vectors, dim=n)
    G = te.feedback(A, transposed([b]), X)
    # For each ray g, the (t, G) with t·A g ⊕ b (G g) in X: a preimage, and no game.
    solutions = te.Semimodule.full(n + 1)
    for g in vectors:
        images = [ref.apply(A, g), *([ref.times(x, entry) for x in b] for entry in g)]
        solutions &= te.preimage(transposed(images), X)
    assert (G is not None) == any(ray[0] != E for ray in rays(solutions))
    if G is None:
        return "none"
    (gains,) = plain(G)
    states = vectors
    for _ in range(STEPS):
        states = [
            plus(ref.apply(A, x), [ref.times(y, ref.dot(gains, x)) for y in b]) for x in states
        ]
        assert inside(states, vectors)
    assert (max(gains) == E) == inside([ref.apply(A, g) for g in vectors], vectors)
    return max(gains) != E and "feedback"

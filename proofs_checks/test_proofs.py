"""The statements of the paper that can be stated at a fixed size, proved there by `prove`.

Where it can be, a congruence is treated as its set of pairs. `--large-proofs` adds larger sizes.
"""

import pytest
from hypothesis import assume

import tropical_exact as te
from tropical_exact import is_conditioned_invariant, is_controlled_invariant
from tropical_exact.strategies import congruences, matrices, semimodules, vectors


def on_pairs(A):
    blank = te.Matrix.epsilon(*A.shape)
    return te.Matrix.vstack(A.hstack(blank), blank.hstack(A))


def in_top(z, pairs):
    """Definition 3: z is in the orthogonal of a semimodule of pairs."""
    return pairs <= te.kernel([z]).pairs()


def in_perp(x, y, X):
    """Definition 3: (x, y) is in the orthogonal of X."""
    return X <= te.solve([x], [y])


def proposition_1(W, C, A, x, y):
    """One step: the class and the output determine the next class."""
    assume(is_conditioned_invariant(W, C, A) and (x, y) in W and C @ x == C @ y)
    assert (A @ x, A @ y) in W


def lemma_2(W, V, C, A):
    assume(is_conditioned_invariant(W, C, A) and is_conditioned_invariant(V, C, A))
    assert is_conditioned_invariant(W & V, C, A)


def lemma_3(X, Y, A, B):
    assume(A @ X <= X + te.image(B) and A @ Y <= Y + te.image(B))
    assert A @ (X + Y) <= X + Y + te.image(B)


def lemma_4(X, K, A, B):
    """The first step."""
    assume(is_controlled_invariant(X, A, B) and X <= K)
    assert X <= K & te.preimage(A, K + te.image(B))


def theorem_1(X, W):
    return X.orthogonal().orthogonal() == X and W.orthogonal().orthogonal() == W


def theorem_1_on_pairs(X, z):
    return in_top(z, X.orthogonal().pairs()) == (z in X)


def lemma_6_i(X, Y):
    """The second half."""
    return (X + Y).orthogonal() == X.orthogonal() & Y.orthogonal()


def lemma_6_i_on_pairs(W, V, X, Y, x, y):
    assert in_top(x, W.pairs() + V.pairs()) == (in_top(x, W.pairs()) and in_top(x, V.pairs()))
    assert in_perp(x, y, X + Y) == ((x, y) in X.orthogonal() & Y.orthogonal())


def lemma_6_ii(X, A):
    """The second half."""
    return (A @ X).orthogonal() == te.preimage(A.T, X.orthogonal())


def lemma_6_ii_on_pairs(W, X, A, x, y):
    assert in_top(x, on_pairs(A) @ W.pairs()) == (x in te.preimage(A.T, W.orthogonal()))
    assert in_perp(x, y, A @ X) == ((A.T @ x, A.T @ y) in X.orthogonal())


def lemma_6_iii(W, V):
    return (W & V).orthogonal() == W.orthogonal() + V.orthogonal()


def lemma_6_iii_corrected(X, Y):
    return (X & Y).orthogonal() == X.orthogonal().join(Y.orthogonal())


def lemma_7(E, x, y):
    assert in_perp(x, y, te.image(E)) == (E.T @ x == E.T @ y)
    assert te.kernel(E).orthogonal() == te.image(E.T)


def lemma_8(X, A, B):
    """Every closed congruence here is some X^⊥, so this is both halves."""
    return is_controlled_invariant(X, A, B) == is_conditioned_invariant(X.orthogonal(), B.T, A.T)


def lemma_8_on_pairs(W, C, A):
    is_kept = on_pairs(A) @ (W.pairs() & te.kernel(C).pairs()) <= W.pairs()
    return is_kept == (A.T @ W.orthogonal() <= W.orthogonal() + te.image(C.T))


def theorem_2(W, V, C, A):
    X = W.orthogonal()
    return (V <= W and is_conditioned_invariant(W, C, A)) == (
        X <= V.orthogonal() and is_controlled_invariant(X, A.T, C.T)
    )


def theorem_4(F, C, A):
    """The greatest U and V solve F A = U F ⊕ V C exactly when ker F is invariant."""
    both = F.vstack(C)
    is_solved = te.right_residual(F @ A, both) @ both == F @ A
    return is_solved == is_conditioned_invariant(te.kernel(F), C, A)


def remark_3(F, G, x):
    assume(te.kernel(F) <= te.kernel(G))
    assert G @ te.left_residual(F, F @ x) == G @ x


def strategies(claim, n, most):
    """Choose by the names of the parameters. `most` is the number of rays, or of rows."""
    by_name = {
        **dict.fromkeys("XYK", semimodules(n, max_rays=most)),
        **dict.fromkeys("WV", congruences(n, max_rows=most)),
        **dict.fromkeys("xyz", vectors(n)),
        **dict.fromkeys("CFG", matrices(most, n)),
        **dict.fromkeys("BE", matrices(n, most)),
        "A": matrices(n, n),
    }
    return [by_name[name] for name in claim.__code__.co_varnames[: claim.__code__.co_argcount]]


#: The pairs (dimension, rays) that are always proved, and those for the flag.
USUAL = [(2, 2), (3, 3)], [(4, 4)]
SIZES = {
    **dict.fromkeys([lemma_2, lemma_3, lemma_4, theorem_1, lemma_6_i, lemma_6_ii], USUAL),
    **dict.fromkeys([lemma_6_iii, lemma_6_iii_corrected, lemma_7, lemma_8, theorem_2], USUAL),
    **dict.fromkeys([proposition_1, theorem_4, remark_3], ([(2, 2)], [(3, 3)])),
    **dict.fromkeys([lemma_6_i_on_pairs, lemma_6_ii_on_pairs], ([(2, 2)], [])),
    theorem_1_on_pairs: ([(2, 2)], [(3, 3)]),
    lemma_8_on_pairs: ([(2, 1)], [(2, 2)]),
}


@pytest.mark.parametrize(
    ("claim", "n", "most", "is_large"),
    [
        (claim, *size, bool(is_large))
        for claim, groups in SIZES.items()
        for is_large, sizes in enumerate(groups)
        for size in sizes
    ],
)
def test_proved(claim, n, most, is_large, request):
    if is_large and not request.config.getoption("large_proofs"):
        pytest.skip("needs --large-proofs")
    report = te.prove(claim, *strategies(claim, n, most), timeout=None)
    assert report.status == "proved", report


def test_lemma_6_iii_as_printed_is_refuted_by_the_solver_alone(monkeypatch):
    def claim(X, Y):
        return (X & Y).orthogonal().pairs() == X.orthogonal().pairs() + Y.orthogonal().pairs()

    monkeypatch.setattr("tropical_exact.proving.search.TRIALS", 0)
    X, Y = te.prove(claim, *strategies(claim, 2, 1), timeout=None).counterexample
    assert not claim(X, Y)
    assert (X.nrays, Y.nrays, (X & Y).nrays) == (1, 1, 0)

"""False claims whose counterexamples are rare, each with its strategies."""

from itertools import combinations, permutations

from hypothesis import assume

import tropical_exact as te
from tropical_exact import EPS
from tropical_exact.strategies import congruences, matrices, scalars, semimodules

LARGE = scalars(-(10**6), 10**6, finite=True)


def is_singular(rows):
    sums = sorted(
        sum(row[j] for row, j in zip(rows, p, strict=True)) for p in permutations(range(len(rows)))
    )
    return sums[-1] == sums[-2]


def minors(A, k):
    rows = A.tolist()
    for chosen in combinations(rows, k):
        for columns in combinations(range(A.ncols), k):
            yield [[row[j] for j in columns] for row in chosen]


def one_optimal_permutation(A):
    assume(len({x for row in A for x in row}) == 4)
    return not is_singular(A.tolist())


def singular_means_dependent(A):
    return not is_singular(A.tolist()) or te.image(A).nrays < 3 or te.image(A.T).nrays < 3


def modular(X, Y, Z):
    return X + (Y & (X + Z)) == (X + Y) & (X + Z)


def invariants_meet(A, B, P, Q):
    X, Y = (te.max_controlled_invariant(A, B, K, max_steps=3).inner for K in (P, Q))
    return te.is_controlled_invariant(X & Y, A, B)


FALSE_CLAIMS = {
    "cyclicity is at most n": (lambda A: te.cyclicity(A) <= 5, matrices(5, 5)),
    "the same, if irreducible": (lambda A: te.cyclicity(A) <= 5, matrices(5, 5, irreducible=True)),
    "no mean has the denominator n": (
        lambda A: getattr(te.max_cycle_mean(A), "denominator", 1) < 6,
        matrices(6, 6),
    ),
    "at most 3 eigenvalues": (lambda A: len(te.eigenvalues(A)) < 4, matrices(4, 4)),
    "one eigenvector for large entries": (
        lambda A: te.eigenspace(A).nrays < 3,
        matrices(3, 3, LARGE),
    ),
    "a transient of zeros is below Wielandt's bound": (
        lambda A: te.transient(A) < 17,
        matrices(5, 5, scalars(0, 0), irreducible=True),
    ),
    "short transients": (lambda A: te.transient(A) < 30, matrices(3, 3, irreducible=True)),
    "different entries give one optimal permutation": (
        one_optimal_permutation,
        matrices(2, 2, LARGE),
    ),
    "different rows give rank 3": (
        lambda A: len({x for row in A for x in row}) < 8 or not all(map(is_singular, minors(A, 3))),
        matrices(3, 4, LARGE),
    ),
    "singular means dependent": (singular_means_dependent, matrices(3, 3, LARGE)),
    "rows and columns have as many rays": (
        lambda A: abs(te.image(A).nrays - te.image(A.T).nrays) < 2,
        matrices(5, 5),
    ),
    "commuting matrices are comparable": (
        lambda A, B: A @ B != B @ A or A <= B or B <= A or EPS in [*A[0], *B[0]],
        *[matrices(3, 3, LARGE)] * 2,
    ),
    "semimodules are modular": (modular, *[semimodules(3)] * 3),
    "few rays in an intersection": (
        lambda X, Y: (X & Y).nrays <= max(X.nrays, Y.nrays) + 2,
        *[semimodules(4)] * 2,
    ),
    "a join is a sum": (
        lambda W, V: W.join(V).pairs() == W.pairs() + V.pairs(),
        *[congruences(2)] * 2,
    ),
    "controlled invariants meet": (
        invariants_meet,
        *(matrices(3, 3), matrices(3, 1), semimodules(3), semimodules(3)),
    ),
    "a finite answer comes within 3 steps": (
        lambda A, B, K: (
            (found := te.max_controlled_invariant(A, B, K, max_steps=9)).status != "converged"
            or len(found.chain) <= 6
        ),
        *(matrices(3, 3), matrices(3, 1), semimodules(3)),
    ),
}

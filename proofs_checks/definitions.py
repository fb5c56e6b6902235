"""The paper's definitions, by routes that never go through a `Congruence`.

The library holds ker F as Im Fᵗ, so that many identities of the paper hold in it by
construction. Here a congruence is what the paper says it is: a semimodule of pairs, in dimension
2n. Intersections and inverse images are stacked into one system, as in section 6, rather than cut
as the library does. All of this rests on `solve` and `span`, which the checks of Lemmas 1 and 9
compare with code that uses no library. Matrices are lists of rows.
"""

import tropical_exact as te
from tests import reference as ref
from tests.reference import E


def plain(M):
    """A library matrix, or a list of its vectors, as lists."""
    rows = M.tolist() if isinstance(M, te.Matrix) else M
    return [[E if x is te.EPS else x for x in row] for row in rows]


def rays(X):
    return plain(X.generators.T)


def transposed(M):
    return [list(column) for column in zip(*M, strict=True)]


def plus(x, y):
    return list(map(max, x, y))


def greatest_solution(M, target):
    """The greatest x with M x ≤ target: −Mᵗ times the target, in min-plus."""
    return [min(map(ref.quotient, column, target)) for column in transposed(M)]


def is_proper(X):
    """Whether X is neither {ε} nor the whole space."""
    generators = rays(X)
    units = sum(g.count(E) == len(g) - 1 for g in generators)
    return bool(generators) and units < X.ambient_dim


def inside(vectors, generators):
    return all(ref.in_span(generators, x) for x in vectors)


def matched(left, right):
    """The pairs of weights (λ, μ) that combine two lists of vectors into the same vector."""
    n = len((left + right)[0])
    first, second = left + [[E] * n] * len(right), [[E] * n] * len(left) + right
    found = rays(te.solve(transposed(first), transposed(second)))
    return [(w[: len(left)], w[len(left) :]) for w in found]


def within(G, A, H, n):
    """{x in span(G) : A x ∈ span(H)}, in dimension n."""
    weights = matched([ref.apply(A, g) for g in G], H) if G else []
    return te.span(ref.product([w for w, _ in weights], G, n), dim=n)


def identity(n):
    return [[0 if i == j else E for j in range(n)] for i in range(n)]


def meet(G, H, n):
    return within(G, identity(n), H, n)


def kernel_pairs(M, n):
    """{(x, y) : M x = M y}. It is also the orthogonal of the span of the rows of M."""
    M, blank = M or [[E] * n], [E] * n
    return te.solve([row + blank for row in M], [blank + row for row in M])


def perp(X):
    """X^⊥, as pairs (Definition 3)."""
    return kernel_pairs(rays(X), X.ambient_dim)


def halves(P):
    """The generators of a semimodule of pairs, each as (x, y)."""
    n = P.ambient_dim // 2
    return [(p[:n], p[n:]) for p in rays(P)]


def top(P):
    """P^⊤, for a semimodule of pairs (Definition 3)."""
    n, generators = P.ambient_dim // 2, P.generators.T
    return te.solve(generators[:, :n], generators[:, n:])


def on_pairs(A):
    """The matrix of (x, y) ↦ (A x, A y)."""
    blank = [E] * len(A[0])
    return te.Matrix([row + blank for row in A] + [blank + row for row in A])


def relates(M, pairs):
    return all(ref.apply(M, x) == ref.apply(M, y) for x, y in pairs)


def is_controlled(G, A, B):
    """Definition 2, for the span of the vectors G and that of the vectors B."""
    return inside([ref.apply(A, g) for g in G], G + B)


def is_conditioned(P, C, A):
    """Definition 1, for a semimodule of pairs."""
    return on_pairs(A) @ (P & kernel_pairs(C, len(A))) <= P


def phi_chain(A, B, K, steps):
    """The distinct iterates X₁ = K, X₂, … of φ, and whether they stopped within `steps` steps."""
    return _chain(K, lambda X: within(rays(K), A, rays(X) + B, len(A)), steps)


def psi_chain(C, A, V, steps):
    """The same for ψ on pairs, where ⟨U⟩ is the least closed congruence (U^⊤)^⊥."""
    same_output, doubled = kernel_pairs(C, len(A)), on_pairs(A)
    return _chain(V, lambda W: perp(top(V + doubled @ (W & same_output))), steps)


def _chain(first, step, steps):
    chain = [first]
    for _ in range(steps):
        following = step(chain[-1])
        if following == chain[-1]:
            return chain, True
        chain.append(following)
    return chain, False


def agrees(found, chain, stopped):
    """Whether the library's chain is ours. It may give up sooner on one that has not stopped."""
    return bool(found) and list(found) == (chain if stopped else chain[: len(found)])

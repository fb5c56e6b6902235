"""Beyond the paper: laws of determinants, convexity, linear programs and linear systems."""

import tropical_exact as te
from tests import reference as ref
from tests.reference import E
from tropical_exact import minplus

from .definitions import plain
from .properties import for_all


@for_all()
def test_conjugation_turns_residuation_into_a_min_plus_product(draw):
    """A\\B = A* ⊗′ B, (A B)* = B* ⊗′ A*, and tr(A B) = tr(B A) (Cuninghame-Green)."""
    n = draw.one_of(2, 3, 4)
    A, B = te.Matrix(draw.rows(n, n)), te.Matrix(draw.rows(n, n))
    a, b = minplus.Matrix(A.conjugate()), minplus.Matrix(B.conjugate())
    assert te.Matrix(a @ minplus.Matrix(B)) == te.left_residual(A, B)
    assert te.Matrix(b @ a) == (A @ B).conjugate()
    assert (A @ B).trace() == (B @ A).trace()
    return A @ B != B @ A


@for_all("singular", "regular")
def test_a_product_is_regular_only_if_permanents_add(draw):
    """If A B is not singular, then neither is A nor B, and per(A B) = per A + per B."""
    n = draw.one_of(2, 2, 3)
    A, B = te.Matrix(draw.rows(n, n)), te.Matrix(draw.rows(n, n))
    assert te.tropical_rank(A @ B) <= min(te.tropical_rank(A), te.tropical_rank(B))
    assert te.is_singular(A) == (te.tropical_rank(A) < n)
    if te.is_singular(A @ B):
        return "singular"
    [p], [q] = te.optimal_permutations(A), te.optimal_permutations(B)
    assert te.optimal_permutations(A @ B) == (tuple(q[j] for j in p),)
    assert te.permanent(A @ B) == te.permanent(A) + te.permanent(B)
    return "regular"


@for_all()
def test_cramers_vector_attains_the_maximum_of_each_row_twice(draw):
    n = draw.one_of(1, 2, 3, 4)
    A = draw.rows(n, n + 1)
    [x] = plain([te.cramer(A)])
    for row in A:
        first, second, *_ = sorted(map(ref.times, row, x), reverse=True)
        assert first == second
    return max(x) != E


@for_all()
def test_the_projection_is_nearest_and_linear_maps_do_not_expand(draw):
    """Both in Hilbert's distance (Cohen, Gaubert and Quadrat)."""
    n = draw.one_of(3, 4)
    G, (x, y, weights) = draw.rows(n, n, eps=1), draw.rows(3, n, eps=0)
    A, X = te.Matrix(G).T, te.span(G)
    assert te.distance(A @ x, A @ y) <= te.distance(x, y)
    assert te.distance(x, y) <= te.distance(x, weights) + te.distance(weights, y)
    assert te.distance(x, X.project(x)) <= te.distance(x, A @ weights)
    return x not in X


@for_all("inside", "outside")
def test_covectors_and_cells_describe_the_span(draw):
    """The cells cover it, and the greatest dimension is the rank less 1 (Develin and Sturmfels)."""
    n = draw.one_of(2, 3, 4)
    G, x = draw.rows(draw.one_of(2, 3, 4), n, eps=0), draw.vector(n, eps=0)
    V = te.Matrix(G).T
    cells, inside = te.cells(V), ref.in_span(G, x)
    assert all(te.covector(V, x)) == inside == any(x in te.span(cell.vertices) for cell in cells)
    assert max(cell.dim for cell in cells) + 1 == te.tropical_rank(V)
    for cell in cells:
        centre = [sum(c) / ref.Fraction(len(c)) for c in zip(*plain(cell.vertices), strict=True)]
        assert te.covector(V, centre) == cell.covector
    return "inside" if inside else "outside"


@for_all()
def test_ominus_gives_the_step_of_the_viable_chain(draw):
    """Remark 1: the states of K that can be kept in K for a step are K ∩ A⁻¹(K ⊖ Im B)."""
    A, B, K = draw.rows(3, 3), te.Matrix(draw.rows(3, 1)), te.span(draw.rows(3, 3, eps=1))
    wider = K.ominus(te.image(B))
    assert K <= wider
    assert K & te.preimage(A, wider) == te.max_viable(A, B, K, max_steps=1).chain[-1]
    return wider != K


@for_all()
def test_a_program_has_its_optimum_at_a_vertex(draw):
    n, m = draw.one_of(2, 3, 4), draw.one_of(2, 3)
    P = te.polyhedron(draw.rows(m, n, 3), draw.vector(m), draw.rows(m, n), draw.vector(m, 4))
    c = draw.vector(n)
    values = [ref.dot(c, v) for v in plain(P.vertices)]
    assert P.minimize(c).value == min(values, default=None)
    assert P.maximize(c).value in (max(values, default=None), te.TOP)
    assert P == te.convex_hull(P.vertices, P.rays, dim=n)
    return len(set(values)) > 1


@for_all()
def test_the_response_is_the_convolution_with_the_impulse_response(draw):
    """And the latest inputs for a response give that response again."""
    system = te.LinearSystem(draw.rows(3, 3), draw.rows(3, 2), draw.rows(2, 3))
    u, H = draw.rows(4, 2), system.impulse_response(4)
    y = system.response(u)
    for k in range(4):
        assert y[k] == sum((H[k - j] @ u[j] for j in range(k)), H[0] @ u[k])
    latest = system.latest_inputs(y)
    assert system.response(latest) == y
    return latest != u

"""Worked examples from the literature, typed as a user would type them.

The numbers are from: S. Gaubert, Max-plus Linear Algebra with Scilab (1998); J. Stańczyk, the
manual of the Max-Plus Algebra Toolbox 1.7; M. Joswig, the notebooks for Essentials of Tropical
Combinatorics; and the tests of polymake, MaxPlus.jl, TPLib.jl, SageMath and cmlib.
"""

import tropical_exact as te
from tropical_exact import EPS as e
from tropical_exact import TOP, Matrix, minplus

oo = TOP


def test_stanczyk_2_41_an_orbit_of_period_2():
    A = Matrix([[3, 7], [2, 4]])
    assert [A**k @ [0, 0] for k in (1, 2, 3)] == [[7, 4], [11, 9], [16, 13]]
    assert (te.cyclicity(A), te.max_cycle_mean(A)) == (2, te.scalar("9/2"))
    assert te.eigenspace(A) == te.span([["13/2", 4]])


def test_stanczyk_2_43_braker_and_olsder():
    A = [[e, 3, e, 1], [2, e, 1, e], [1, 2, 2, e], [e, e, 1, e]]
    assert te.max_cycle_mean(A) == te.scalar("5/2")
    assert te.eigenspace(A) == te.span([[10, "19/2", 9, "15/2"]])


def test_stanczyk_2_44_olsder_roos_and_van_egmond():
    A = te.parse_matrix(
        "[4 . . . . 4; 2 5 1 . . .; . . . 6 . .; . . 8 3 . .; 9 . . . . .; . . . . 8 3]"
    )
    published = te.parse_matrix("""[0 -5 0 1 2 3; -2 -6 0 1 0 1; -3 -6 0 1 -1 0
        0 -5 -1 0 2 3; -2 -7 -1 0 0 1; -3 -7 -1 0 -1 0]""")
    assert te.max_cycle_mean(A) == 7
    assert te.image(published.T) <= te.eigenspace(A)
    assert te.critical_circuits(A) == ((0, 4, 5), (2, 3))


def test_stanczyk_3_3_shortest_paths():
    arcs = {(1, 0): 5, (2, 0): 3, (3, 1): 2, (3, 4): 5, (4, 1): 1, (4, 2): 4}
    A = minplus.Matrix.from_entries((6, 6), arcs | {(5, 2): 8, (5, 3): 2, (5, 4): 4})
    assert minplus.plus(A) == [
        [oo, oo, oo, oo, oo, oo],
        [5, oo, oo, oo, oo, oo],
        [3, oo, oo, oo, oo, oo],
        [7, 2, 9, oo, 5, oo],
        [6, 1, 4, oo, oo, oo],
        [9, 4, 8, 2, 4, oo],
    ]


def test_stanczyk_4_4_1_de_schutters_production_system():
    plant = te.LinearSystem([[5, e, e], [e, 6, e], [11, 12, 3]], [[2], [0], [8]], [[e, e, 3]])
    assert Matrix(plant.response([0] * 10)).T == [[11, 16, 21, 27, 33, 39, 45, 51, 57, 63]]


def test_stanczyk_4_4_2_the_multi_product_system_of_baccelli_and_others():
    A0 = {(1, 0): 1, (3, 0): 1, (3, 2): 3, (4, 1): 5, (4, 3): 2, (5, 2): 3, (6, 3): 2, (6, 5): 4}
    A1 = {(0, 1): 5, (0, 6): 3, (1, 4): 3, (2, 4): 3, (2, 5): 4, (5, 6): 3}
    B0 = dict.fromkeys([(0, 0), (0, 4), (1, 5), (2, 1), (2, 3), (5, 2)], 0)
    C = {(0, 1): 5, (1, 2): 3, (2, 6): 3, (3, 5): 4, (4, 6): 3, (5, 4): 3}
    paths = te.star(Matrix.from_entries((7, 7), A0))
    A, B = paths @ Matrix.from_entries((7, 7), A1), paths @ Matrix.from_entries((7, 6), B0)
    plant = te.LinearSystem(A, B, Matrix.from_entries((6, 7), C))
    assert te.max_cycle_mean(plant.A) == te.scalar("19/2")
    assert ["29/2", "31/2", 14, 17, "41/2", 17, 21] in te.eigenspace(plant.A)
    assert te.max_cycle_mean(plant.closed_loop(Matrix.identity(6), 1).A) >= te.scalar("19/2")


def test_joswig_the_tropical_determinant():
    A = [[0, -1, 2], [0, -2, -2], [0, 2, 0]]
    assert (minplus.permanent(A), minplus.optimal_permutations(A)) == (-3, ((1, 2, 0),))


def test_joswig_the_cells_of_four_points():
    cells = minplus.cells(minplus.Matrix([[0, 1, 0], [0, 4, 1], [0, 3, 3], [0, 0, 2]]).T)
    assert {cell.covector for cell in cells} == {
        ((1,), (0, 2, 3), (1,)),
        ((2,), (3,), (0, 1)),
        ((2,), (0, 3), (1,)),
        ((1, 2), (3,), (0,)),
    }
    pseudovertices = "[0 3 2; 0 0 2; 0 0 1; 0 2 1; 0 0 0; 0 1 0; 0 3 3; 0 1 3; 0 3 1; 0 4 1]"
    assert {v for cell in cells for v in cell.vertices} == set(
        minplus.Matrix(te.parse_matrix(pseudovertices))
    )


def test_polymake():
    assert minplus.span([[0, 0, 0], [0, 2, 0], [0, 1, 2]]).project([0, 2, 1]) == [1, 2, 1]
    assert minplus.cramer([[0, 1, 0], [0, 4, 1]]) == [2, 0, 1]
    assert minplus.distance([1, 0], [0, 1]) == 2
    A = minplus.Matrix([[-1, -1, 2], [0, -2, -2], [0, 2, 0]])
    assert minplus.optimal_permutations(A) == ((0, 1, 2), (1, 2, 0))
    assert te.optimal_permutations(-Matrix(A)) == ((0, 1, 2), (1, 2, 0))
    assert (minplus.permanent(A), te.permanent([[0, 1, 2], [0, e, 3], [0, 0, e]])) == (-3, 4)


def test_gaubert_stars_and_residuals():
    assert te.star([[e, 2, 3], [-2, -10, -1], [-5, -2, 0]]) == [[0, 2, 3], [-2, 0, 1], [-4, -2, 0]]
    assert te.star([[2, 3], [e, -1]], complete=True) == [[oo, oo], [e, 0]]
    assert te.star([[e, 0, e], [e, e, -1], [0, e, e]]) @ [10, e, e] == [10, 9, 10]
    A = Matrix([[2, 3], [e, 1]])
    assert te.left_residual(A, [[10], [100]]) == [[8], [7]]
    assert minplus.Matrix(A.conjugate()) @ [10, 100] == [8, 7]
    assert te.span([[0, 7], [2, 5], [3, 2]]).rays == ([0, -1], [-7, 0])


def test_gaubert_spectra():
    A = [[3, 0, e], [0, 3, e], [2, 1, 2]]
    assert (te.max_cycle_mean(A), te.eigenspace(A).rays) == (3, ([0, -3, -1], [-3, 0, -2]))
    A = [[-1, -3, 0], [-10, -5, 2], [-1, -4, 0]]
    assert (te.cyclicity(A), te.transient(A)) == (1, 2)


def test_gaubert_the_spectral_projector():
    A = te.parse_matrix("[3 0 . -8 .; 0 3 . . .; 2 1 2 . .; . . . . 5; . . -7 1 .]")
    B = -te.max_cycle_mean(A) * A
    assert B ** te.transient(B) @ te.star(B) == [
        [0, -3, -19, -11, -9],
        [-3, 0, -22, -14, -12],
        [-1, -2, -20, -12, -10],
        [-9, -10, -8, 0, 2],
        [-11, -12, -10, -2, 0],
    ]


def test_gaubert_howard_on_a_reducible_matrix():
    A = [[2, 2, 2], [e, 1, e], [0, e, 1]]
    assert te.cycle_times(A) == [2, 1, 2]
    assert 2 * te.bias(A)[[0, 2]] == [2, 0]  # the slower node's entry is free: there it is 1


def test_cmlib():
    A = [[e, 0, e, e, e], [2, e, e, e, e], [7, e, 5, e, e], [e, e, e, e, 0], [13, e, 11, 6, e]]
    assert te.eigenvalues(A) == (3, 5)
    assert te.eigenspace(A, 3).rays == ([e, e, e, -3, 0],)
    assert te.eigenspace(A, 5).rays == ([e, e, -6, -5, 0],)
    A = te.parse_matrix("[1/4 . . .; 1/7 1/3 1/3 .; . . . 0; 0 1/6 1/6 .]")
    assert te.cycle_times(A) == ["1/4", "1/3", "1/3", "1/3"]
    # The published bias, (0, −3/28, −7/12, −1/4), fails its own equation.
    assert te.distance(te.bias(A)[1:], ["-3/28", "-17/28", "-23/84"]) == 0


def test_sage_and_maxplus_jl():
    assert minplus.min_cycle_mean([]) == oo
    assert te.left_residual([[e, 0, oo]], [[e, 0, oo]]) == [[oo, oo, oo], [e, 0, oo], [e, e, oo]]


def test_tplib():
    L, R = [[e, 2, -1, 4, e], [1, e, 4, 5, 4]], [[2, 2, e, 4, 2], [e, 4, e, 5, 4]]
    published = te.parse_matrix("""[0 0 0 . .; 0 0 . . 0; . . . 0 2; 0 . . -2 .; . . 0 . -3
        0 . 3 . .; . . 0 . .; . . . 0 .; . 0 . . 0; . 0 . -1 .; . 0 0 . .]""")
    assert te.solve_le(R, L) == te.image(published.T)
    assert te.solve_le(R, L).nrays == 11

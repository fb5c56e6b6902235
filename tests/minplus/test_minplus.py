"""The min-plus view, against definitions that are written with min and +∞."""

import inspect
import pickle
import random
from fractions import Fraction
from itertools import permutations, product
from math import inf
from types import SimpleNamespace

import numpy as np
import pytest
import sympy

import tropical_exact as te
from tropical_exact import EPS, TOP, minplus
from tropical_exact.minplus import Matrix, Vector

from ..instances import rows as max_plus_rows
from ..reference import exact

KINDS = ["ties", "small", "fractions", "2^63"]


def rows(rng, m, n, kind="small", share=0.25):
    return [[-x for x in row] for row in max_plus_rows(rng, m, n, kind, share)]


def add(x, y):
    return inf if inf in (x, y) else x + y


def dot(a, x):
    return min(map(add, a, x), default=inf)


def apply(A, x):
    return [dot(row, x) for row in A]


def times(A, B):
    return [[dot(row, column) for column in zip(*B, strict=True)] for row in A]


def entrywise(function, A, B):
    return [list(map(function, a, b)) for a, b in zip(A, B, strict=True)]


@pytest.mark.parametrize("kind", KINDS)
def test_matrices(kind):
    rng = random.Random(kind)
    for _ in range(40):
        n = rng.randint(1, 4)
        a, b, [x] = rows(rng, n, n, kind), rows(rng, n, n, kind), rows(rng, 1, n, kind)
        A, B = Matrix(a), Matrix(b)
        assert exact(A) == a
        assert exact(A @ B) == exact(a @ B) == exact(A @ b) == times(a, b)
        assert exact(A**3) == times(a, times(a, a))
        assert exact(A + B) == exact(a + B) == entrywise(min, a, b)
        assert exact(A & B) == exact(a & B) == entrywise(max, a, b)
        assert exact(3 * A) == exact(A * 3) == [[add(3, y) for y in row] for row in a]
        assert exact(-A) == exact(A.conjugate().T) == [[-y for y in row] for row in a]
        assert ((A @ x).tolist(), x @ Vector(x)) == (apply(a, x), dot(x, x))
        assert (A[0, -1], list(A[0]), A.trace()) == (a[0][-1], a[0], min(a[i][i] for i in range(n)))
        below = entrywise(min, a, b) == a
        assert (A <= B, B >= A, a <= B, A < B, B > A) == (below,) * 3 + (below and a != b,) * 2
        assert A + B <= A <= A & B
        assert Matrix.from_entries(A.shape, A.entries()) == A == Matrix.vstack(*A) == a
        assert A.entries() == {
            (i, j): y for i in range(n) for j in range(n) if (y := a[i][j]) < inf
        }
        sums = {p: sum(map(list.__getitem__, a, p)) for p in permutations(range(n))}
        assert minplus.permanent(A) == min(sums.values())
        best = tuple(p for p in sums if sums[p] == min(sums.values()) < inf)
        assert (minplus.optimal_permutations(a), minplus.is_singular(A)) == (best, len(best) != 1)
        means = [(A**k).trace() / Fraction(k) for k in range(1, n + 1)]
        assert minplus.min_cycle_mean(A) == min(means) == minplus.eigenvalues(A)[0]
        assert list(minplus.eigenvalues(A)) == sorted(minplus.eigenvalues(A))
        for value in minplus.eigenvalues(A):
            V = minplus.eigenspace(A, value).generators
            assert V.ncols
            assert A @ V == value * V
        chi, v = minplus.cycle_times(A), minplus.bias(A)
        assert A @ v == list(map(add, v, chi))
        X = minplus.left_residual(A, B)
        assert A @ X >= B
        assert minplus.left_residual(A, A @ B) <= B
        assert minplus.right_residual(B.T, A.T) == X.T
        if min(means) >= 0:
            assert minplus.star(A) == (Matrix.identity(n) + A) ** n
        else:
            with pytest.raises(minplus.NegativeCircuitError, match=r"weight -\S+ < 0") as caught:
                minplus.plus(A)
            circuit = caught.value.circuit
            arcs = zip(circuit, circuit[1:] + circuit[:1], strict=True)
            assert caught.value.weight == sum(a[i][j] for j, i in arcs) < 0
            assert minplus.star(A, complete=True).trace() == -inf


def test_semimodules_congruences_and_polyhedra_on_a_grid():
    rng, answers = random.Random(0), set()
    for _ in range(25):
        F, G = rows(rng, 2, 3, "ties"), rows(rng, 2, 3, "ties")
        X, Y, W = minplus.solve_le(F, G), minplus.solve(F, G), minplus.kernel(F)
        P = minplus.polyhedron(Matrix(F)[:, :2], Matrix(F)[:, 2], Matrix(G)[:, :2], Matrix(G)[:, 2])
        for x in product([inf, -1, 0, 2], repeat=3):
            f, g = apply(F, x), apply(G, x)
            answers.add(holds := list(map(min, f, g)) == f)
            assert (x in X, x in Y, (x, [0] * 3) in W) == (holds, f == g, f == apply(F, [0] * 3))
            assert x[2] != 0 or (x[:2] in P) == holds
            assert X.project(x) >= x
            if not holds:
                a, b = X.separate(x)
                assert a @ x > b @ x
                assert a @ X.generators == b @ X.generators
        assert all(min(ray) == 0 for ray in X.rays)
        assert Y <= X == minplus.solve_le(*X.inequalities(minimal=True)) == X + Y >= X & Y
        assert minplus.find_solution(F, G) in Y
        assert Matrix(F) @ X == F @ X == minplus.image(F @ X.generators)
        assert X <= minplus.preimage(F, F @ X)
        assert W.orthogonal() == minplus.span(F)
        assert P == minplus.polyhedron(*P.inequalities()) == minplus.Polyhedron(*P.inequalities())
        assert P == minplus.convex_hull(P.vertices, P.rays, dim=2)
        if P.vertices:
            values = [dot([1, 0], list(v)) for v in P.vertices]
            assert P.maximize([1, 0]).value == max(values)
            assert P.minimize([1, 0]).value == (-inf if P.rays else min(values))
    assert answers == {True, False}


def test_counts_and_positions_keep_their_sign():
    A = Matrix([[TOP, 1], [2, TOP]])
    assert (minplus.cyclicity(A), minplus.transient(A), minplus.tropical_rank(A)) == (2, 0, 2)
    assert (minplus.critical_circuits(A, limit=5), A.shape, len(A)) == (((0, 1),), (2, 2), 2)
    assert minplus.cycle_times(A, tokens=[[0, 2], [1, 0]]) == [1, 1]
    X = minplus.span([[0, 2], [2, 0]], dim=2)
    assert (X.volume(), X.nrays, X.ambient_dim) == (5, 2, 2)
    assert sorted(map(list, X.points())) == [[0, 0], [0, 1], [0, 2], [1, 0], [2, 0]]
    assert minplus.covector([[0, 0], [0, 3]], [0, 7]) == ((), (0, 1))
    assert A.with_entry(1, 1, 7) == [[TOP, 1], [2, 7]]
    assert Matrix.block([[A, None], [[3, 4], 5]]) == [[TOP, 1, TOP], [2, TOP, TOP], [3, 4, 5]]
    assert Matrix.diagonal([1, 2]) == A.hstack([1, 2])[:, 1::-1]
    assert Vector.unit(2, 1) + Vector.epsilon(2) == [TOP, 0]
    assert X.ominus(minplus.Semimodule.full(2)) == minplus.Semimodule(Matrix.identity(2))
    pairs = minplus.Congruence.generated_by([([0, 1], [0, TOP])], dim=2)
    assert ([0, 2], [0, 5]) in pairs
    assert ([0, 0], [0, 5]) not in pairs


def test_every_parameter_is_known_to_be_plain_or_to_hold_scalars():
    holding = "self A B C E F G S V array b blocks c d entries generators matrix other pair pairs "
    holding += "points rays rows value vectors vertices x y"
    found = set()
    for thing in map(minplus.__dict__.get, set(minplus.__all__) - {"strategies"}):
        members = inspect.getmembers(thing, inspect.isfunction) if inspect.isclass(thing) else []
        for function in [f for name, f in members if name[0] != "_" or name == "__init__"] or [
            thing
        ]:
            found |= set(inspect.signature(function).parameters)
    assert found - {*minplus.view.PLAIN_PARAMETERS, "decimals", "dual"} <= set(holding.split())


def test_whatever_holds_numbers_can_be_given():
    table = [[1, -(2**63)], [3, 4]]
    for given in np.array(table), sympy.Matrix(table), map(iter, table), te.Matrix(table):
        assert Matrix(given).tolist() == table
    assert Matrix(np.array([[3]], np.uint8)).tolist() == [[3]]
    assert Matrix([["inf", "1/2", inf, 2.5, "-inf"]]).tolist() == [[TOP, 0.5, TOP, 2.5, EPS]]
    assert Matrix.from_floats(np.array([[0.126, inf]]), 2) == [["0.13", TOP]]
    assert te.Matrix(Matrix([[1, TOP]])) == te.Matrix([[1, TOP]])
    assert te.Vector(Vector(te.Vector([1, EPS]))) == te.Vector([1, EPS])
    assert minplus.span({(0, 1), (1, 0)}) == minplus.span({Vector([0, 1]), Vector([1, 0])})
    assert Matrix(np.zeros((0, 3))).shape == te.Matrix(Matrix.epsilon(0, 3)).shape == (0, 3)
    n = 10**6
    sparse = Matrix.from_entries((n, n), {(0, 1): 2, (1, 0): 3})
    assert eval(repr(sparse @ sparse), dict(vars(te))).entries() == {(0, 0): 5, (1, 1): 5}
    assert hash(sparse) == hash(sparse.T.T)


def test_numpy_sympy_and_networkx():
    A, B = Matrix([[1, TOP], [3, 0]]), Matrix([[2, 0], [0, 5]])
    assert (np.dot(A, B), np.minimum(A, B), np.maximum(A, B)) == (A @ B, A + B, A & B)
    assert np.array([[0, 1]]) @ A == [[1, 1]]
    assert np.asarray(A, float).tolist() == [[1, inf], [3, 0]]
    assert A.to_sympy() == sympy.Matrix([[1, sympy.oo], [3, 0]])
    assert sorted(A.to_networkx().edges(data="weight")) == [(0, 0, 1), (0, 1, 3), (1, 1, 0)]
    assert hash(A[0]) == hash((1, TOP))
    with pytest.raises(TypeError, match=r"would not be min-plus arithmetic.*np.min\(A\)"):
        np.sum(A)


def test_printing():
    A = Matrix([["1/2", TOP], [EPS, -3]])
    assert repr(A) == "minplus.Matrix([['1/2', 'inf'], ['-inf', -3]])"
    assert str(A) == "[1/2   ∞]\n[ -∞  -3]"
    assert r"\frac{1}{2} & \infty \\ -\infty & -3" in A.to_latex() == A._repr_latex_()[1:-1]
    assert str(minplus.span([[3, 4]])) == "Min-plus semimodule of dimension 2 with 1 ray\n  (0, 1)"
    P = minplus.polyhedron([[1, 2]], None, [[TOP, TOP]], [5])
    assert repr(P) == "minplus.polyhedron([[1, 2]], ['inf'], [['inf', 'inf']], [5])"
    assert str(P).endswith("min(x[0] + 1, x[1] + 2) ≤ 5")
    assert repr(P.minimize([0, 0])) == "minplus.Optimum('unbounded', scalar('-inf'), None)"
    texts = []
    for value in A, Matrix.identity(99), P.maximize([1, 2]):
        value._repr_pretty_(SimpleNamespace(text=texts.append), False)
    assert texts == [repr(A), str(Matrix.identity(99)), repr(P.maximize([1, 2]))]
    assert str(te.Matrix([[EPS, 1]])) == "[ε  1]"


def test_the_two_kinds_never_mix():
    def values(kind):
        A, x = kind.Matrix([[0, 1], [2, 3]]), kind.Vector([0, 1])
        return A, x, kind.image(A), kind.kernel(A), kind.convex_hull([x])

    for ours, theirs in (te, minplus), (minplus, te):
        (A, x, X, W, P), (B, y, Y, V, Q) = values(ours), values(theirs)
        calls = """A @ B; A + B; A & B; A <= B; A > B; A @ y; x @ y; x + y; A @ Y; A @ Q; y in X
            X + Y; X & Y; X <= Y; X >= Y; W & V; W.join(V); (x, y) in W; P & Q; P <= Q; y in P
            P.minimize(y); ours.star(B); ours.span([x, y]); ours.preimage(A, Y); ours.image([y])
            ours.solve_le(A, B); ours.Matrix.block([[A, B]]); A.hstack(B); X.ominus(Y); np.dot(A, B)
            ours.distance(x, y); ours.permanent(B); ours.convex_hull([y]); X.project(y); A * B"""
        names = locals() | {"np": np}
        for call in calls.replace("\n", ";").split(";"):
            with pytest.raises(te.ArgumentTypeError, match=r"cannot be mixed|\* scales"):
                eval(call.strip(), names)
        assert [p == q for p, q in zip(values(ours), values(theirs), strict=True)] == [False] * 5


def test_a_max_plus_call_names_the_min_plus_value_that_it_was_given():
    for call in te.star, te.SymbolicMatrix, lambda B: te.LinearSystem(B, B, B):
        with pytest.raises(te.ArgumentTypeError, match=r"given a minplus\.Matrix.*write Matrix\(A"):
            call(Matrix([[0]]))
    with pytest.raises(te.ArgumentTypeError, match=r"given a minplus\.Semimodule.*there is one\.$"):
        te.max_controlled_invariant([[0]], [], minplus.span([[0]]))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: minplus.span([[EPS]]), r"holds −∞ at \[0, 0\]; only \+∞ and finite entries"),
        (lambda: Matrix([["eps"]]), "'eps' could mean either infinity"),
        (lambda: Matrix([[0, 0.1]]), "row 0, entry 1: the float 0.1 is not exactly"),
        (lambda: Matrix([[None]]), r"None is not a number.*TOP for \+∞"),
        (lambda: minplus.solve_le([[0]], [[0, 0]]), "F is 1x1 and G is 1x2"),
        (lambda: minplus.polyhedron([[0]], [EPS], [[0]], None), "b holds −∞"),
        (lambda: minplus.min_cycle_mean([[0, 0]]), r"min_cycle_mean\(A\) needs A to be square"),
        (lambda: Matrix([[0]]) * [[0]], "For the min-plus product"),
        (lambda: minplus.star(), "star: missing a required argument"),
        (lambda: minplus.min_cycle_mean(), "^min_cycle_mean: missing a required argument"),
        (lambda: minplus.convex_hull([[0]]).minimize(), "^minimize: missing"),
        (lambda: minplus.convex_hull([[0]]).maximize([0], 1), "^maximize: too many"),
        (lambda: Matrix([[0, [1, TOP]]]), r"entry 1: \[1, TOP\] is not a number"),
        (lambda: Matrix([iter([0, np.array([4])])]), r"entry 1: array\(\[4\]\) is not a number"),
        (lambda: Vector(iter([0, Vector([1])])), r"minplus.Vector\(\[1\]\) is not a number"),
        (lambda: Vector.from_floats([np.nan], 1), r"NaN is not a number. For \+∞, write TOP"),
        (lambda: minplus.span([[0, "1/2", TOP]]).volume(), r"Z_min, but the ray \(0, 1/2, ∞\)"),
        (lambda: minplus.eigenspace([[0]], EPS), r"finite or \+∞, not −∞"),
        (lambda: Matrix.identity(10**6).tolist(), r"nearly all \+∞.* are not \+∞"),
        (lambda: minplus.star([[EPS]]), "has weight −∞ < 0. Pass complete=True to get −∞"),
    ],
)
def test_errors_speak_of_min_plus(call, message):
    with pytest.raises(te.TropicalError, match=message):
        call()


@pytest.mark.parametrize("text", ["eps", ".", "%0", "top", " Top", "ε", "⊤"])
def test_an_ambiguous_infinity_is_refused_on_every_way_in(text):
    for call in (
        lambda: Matrix.from_floats([[0.5, text]], 1),
        lambda: Vector.from_floats([text], 1),
        lambda: Vector.from_floats(np.array([text]), 1),
        lambda: Matrix(np.array([[text]])),
        lambda: np.str_(text) * Vector([0]),
        lambda: minplus.Optimum("optimal", text, [0]),
    ):
        with pytest.raises(te.ScalarError, match="could mean either infinity"):
            call()
    assert Vector.from_floats(["inf", "-inf", inf, "0.26"], 1) == [TOP, EPS, TOP, "0.3"]
    assert te.Vector.from_floats([text], 1) == [text]


@pytest.mark.parametrize("kind", [te, minplus])
def test_results_that_are_built_from_lists_hold_vectors(kind):
    prefix = "minplus." * (kind is minplus)
    best = kind.Optimum("optimal", "1/2", [1, 2])
    assert repr(best) == f"{prefix}Optimum('optimal', scalar('1/2'), {prefix}Vector([1, 2]))"
    assert str(best) == "Optimum 1/2, at x = (1, 2)"
    assert {best} == {kind.Optimum("optimal", Fraction(1, 2), kind.Vector([1, 2]))}
    [cell] = kind.cells([[0, 0], [0, 3]])
    copy = kind.Cell([*map(list, cell.covector)], [*map(list, cell.vertices)], 1)
    assert ({copy}, repr(copy), str(copy)) == ({cell}, repr(cell), str(cell))
    for arguments in (5, [[0]], 0), ([[0]], 5, 0), ([[0]], [5], 0):
        with pytest.raises(te.ArgumentTypeError):
            kind.Cell(*arguments)


BAD_CALLS = """
    Matrix([1, 2]); span(["1/2", 2]); span({3}); polyhedron([[0]], 5, [[0]], None); Vector(5)
    Matrix.from_entries((1, 1), [((0, 0), 3)]); star(5); star(2.5); Matrix.diagonal(3); M @ 3
    3 @ M; M + 2.5; M <= 3; M >= 3; M <= [[1]]; M >= [[1]]; M.hstack(3); Matrix(iter([1, 2]))
    Matrix({1: 2}); Matrix(iter([{1: 2}])); Matrix(range(1, 3)); star(M[0]); solve_le(1, 2)
    Matrix.block([[[[1], 2]]]); convex_hull([1]); distance(1, 2); 5 in image(M); image(M) + 2.5
    [1, 2, 3] in kernel(M); iter([1, 2, 3]) in image(M); Congruence.generated_by(5)
    Congruence.generated_by([(4,)]); preimage(M, 2.5); convex_hull([[1]]).minimize(4)
    Polyhedron(1, 2, 3, 4); Optimum("optimal", 1, 4); cycle_times(M, 5); cycle_times(M, [-1])
    cycle_times(M, [[TOP, 1], [1, 1]]); cycle_times(M, [[EPS, 1], [1, 1]]); Vector(["2ε"])
"""


@pytest.mark.parametrize("call", BAD_CALLS.strip().replace("\n", ";").split(";"), ids=str.strip)
def test_errors_quote_what_was_given(call):
    messages = []
    for kind in te, minplus:
        names = {name: getattr(kind, name, None) for name in minplus.__all__}
        with pytest.raises(te.TropicalError) as caught:
            eval(call.strip(), names | {"M": kind.Matrix([[1, 2], [3, 4]]), "TOP": TOP, "EPS": EPS})
        messages.append((caught.type, str(caught.value)))
    assert messages[0] == messages[1]


def test_a_negative_circuit_is_shown_with_its_own_sign():
    with pytest.raises(minplus.NegativeCircuitError) as caught:
        minplus.star([[-2]])
    assert "has weight -2 < 0" in repr(pickle.loads(pickle.dumps(caught.value)))


def test_falsify():
    S = minplus.strategies
    report = te.falsify(lambda A, B: A <= A + B, S.matrices(2, 2), S.matrices(2, 2), seed=0)
    names = {}
    exec(str(report).partition("\n")[2], names)
    assert (names["A"], names["B"]) == report.counterexample
    assert not names["A"] <= names["B"]
    assert te.falsify(lambda X: X + X == X, S.semimodules(3), seed=0).status == "unrefuted"
    for entries in S.scalars(2, 4), te.strategies.scalars(2, 4), S.scalars(2, 4).filter(bool):
        seen = set()
        te.falsify(seen.update, S.vectors(3, entries), seed=0, examples=100)
        assert seen == {2, 3, 4, TOP}
    seen = set()
    te.falsify(
        lambda x: seen.update(x), te.strategies.vectors(3, S.scalars(2, 3)), seed=0, examples=50
    )
    te.falsify(seen.add, S.scalars(7, 7), seed=0, examples=50)
    assert seen == {2, 3, 7, TOP}


def test_prove():
    pytest.importorskip("z3")
    S, M, number = minplus.strategies, minplus.strategies.matrices(2, 2), te.strategies.scalars()

    def converges(A):
        try:
            return minplus.star(A) <= Matrix.identity(2) and minplus.min_cycle_mean(A) >= 0
        except minplus.NegativeCircuitError:
            return minplus.min_cycle_mean(A) < 0

    for status, claim, *strategies in [
        ("proved", lambda A, B: A + B <= A and (A @ B).trace() == (B @ A).trace(), M, M),
        (
            "proved",
            lambda A, c: (c * A)[0, 1] == TOP or (c * A)[0, 1] == c + A[0, 1],
            M,
            S.scalars(),
        ),
        ("proved", converges, M),
        ("proved", lambda A: minplus.permanent(A) <= min(A[0, 0] + A[1, 1], A[0, 1] + A[1, 0]), M),
        ("proved", lambda X: X.orthogonal().orthogonal() == X, S.semimodules(2)),
        (
            "proved",
            lambda F, G, x: (x in minplus.solve_le(F, G)) == (F @ x <= G @ x),
            M,
            M,
            S.vectors(2),
        ),
        ("proved", lambda a, b: (Vector([a]) + [b])[0] == min(a, b), number, number),
        ("proved", lambda A: Matrix(-A) ** 2 == Matrix(-(A**2)), te.strategies.matrices(2, 2)),
        ("proved", lambda A: Matrix(A.tolist()).T.T == Matrix(A), te.strategies.matrices(1, 2)),
        ("proved", lambda x: x >= [2, 2], S.vectors(2, S.scalars(2, 4))),
        ("refuted", lambda A: minplus.permanent(A) != 10**9, M),
        ("refuted", lambda A: A[0, 1] != Fraction(12345, 7), M),
        ("refuted", lambda a: Matrix([[a]]) != [[777]], te.strategies.scalars(0, 10**6)),
        ("undecided", lambda A: minplus.tropical_rank(A) <= 2, M),
        ("undecided", lambda A: hash(A) != 1 and repr(A) != "", M),
    ]:
        report = te.prove(claim, *strategies)
        assert report.status == status, (inspect.getsource(claim), str(report))
        assert status != "refuted" or not claim(*report.counterexample)
    printed = str(te.prove(lambda x: True, S.vectors(2, S.scalars(2, 4))))
    assert (
        "x is any min-plus vector of length 2 whose entries are integers from 2 to 4, or +∞"
        in printed
    )

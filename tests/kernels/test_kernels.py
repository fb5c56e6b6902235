"""The compiled kernel against the plain one, at sizes that brute force cannot reach."""

import os
import random
import subprocess
import sys
from itertools import product
from numbers import Number

import numpy as np
import pytest

import tropical_exact as te
from tropical_exact.kernels import dispatch, plain

from ..instances import ENTRIES, rows

needs_native = pytest.mark.skipif(te.backend() != "native", reason="needs the compiled kernel")


@pytest.fixture(params=[0, 1, 2], ids=["baseline", "avx2", "avx512"])
def agree(request):
    """A function that runs a computation on both kernels, and returns their common result."""

    def run(compute):
        compiled = compute()
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(dispatch, "native", None)
            assert compute() == compiled
        return compiled

    dispatch.native.use_vector_level(request.param)
    yield run
    dispatch.native.use_vector_level(2)


@needs_native
@pytest.mark.parametrize("eps", [0, 0.3])
@pytest.mark.parametrize("bound", [2730, 2731, 16383, 16384, 178956970, 178956971, 2**30, 2**57])
def test_products_at_the_edge_of_each_integer_type(agree, bound, eps):
    rng = random.Random(bound)

    def table(m, n):
        finite = [bound, -bound, bound - 1, 1 - bound]
        values = finite + [te.EPS] * 30 + [te.TOP] if eps else finite
        low = [te.EPS, -bound] if eps else [-bound]
        return te.Matrix([[rng.choice(values if i else low) for _ in range(n)] for i in range(m)])

    for m, k, n in (35, 3, 133), (3, 131, 9):
        A, B = table(m, k), table(n, k).T
        agree(lambda A=A, B=B: (A @ B, te.left_residual(A.T, B)))


@needs_native
@pytest.mark.parametrize("kind", ENTRIES)
def test_cones(agree, kind):
    rng, total = random.Random(kind), 0
    for _ in range(5):
        F, G, points = rows(rng, 3, 6, kind), rows(rng, 3, 6, kind), rows(rng, 6, 5, kind)
        total += agree(lambda F=F, G=G: (te.solve_le(F, G), te.solve(F, G)))[0].nrays
        agree(lambda points=points: (te.span(points), te.span(points).inequalities()))
    assert total > 10


@needs_native
@pytest.mark.parametrize("bound", [8191, 8192, 2**29 - 1, 2**29, 2**58])
def test_membership_at_the_edge_of_each_integer_type(agree, bound):
    rng = random.Random(bound)
    values = [te.EPS, 0, -1, -bound, 1 - bound]
    X = agree(lambda: te.span(random.Random(0).sample(list(product(values, repeat=5)), 40)))
    points = [rng.choices([*values, bound], k=5) for _ in range(150)]
    assert len(set(agree(lambda: [x in X for x in points]))) == 2


@needs_native
def test_large_stars(agree):
    rng = random.Random(0)
    for shift in -9, -5:
        A = shift * te.Matrix(rows(rng, 70, 70, eps=0.96))
        agree(lambda A=A: te.star(A, complete=True))


@needs_native
def test_more_than_64_coordinates_rows_and_nodes(agree):
    n, rng = 70, random.Random(0)
    order = rng.sample(range(n), n)
    L = te.Matrix([te.Vector.unit(n, j) for j in order[:-1]])
    R = te.Matrix([rng.randint(-3, 3) * te.Vector.unit(n, j) for j in order[1:]])
    extra = rows(rng, 2, n, eps=0.95)
    assert agree(lambda: te.solve_le(L, R)).nrays == n
    assert agree(lambda: te.solve(L, R)).nrays == 1
    X = agree(lambda: te.solve_le(L.vstack(extra[0]), R.vstack(extra[1])))
    assert agree(lambda: te.image(X.generators)) == X


@needs_native
def test_results_do_not_depend_on_the_thread_count(monkeypatch):
    rng = random.Random(0)
    F, G = rows(rng, 5, 28, eps=0), rows(rng, 5, 28, eps=0)
    A = te.Matrix(np.random.default_rng(0).integers(-999, 999, (300, 300)))
    results = []
    for threads in "1", "5":
        monkeypatch.setenv("TROPICAL_EXACT_THREADS", threads)
        X = te.solve_le(F, G)
        results.append((X, X.inequalities(), te.image(X.generators), A @ A))
    assert results[0] == results[1]
    assert results[0][0].nrays > 1500


@Number.register
class Pair(tuple):
    """Z² in lexicographic order: an ordered group that no numbers can stand for."""

    def __add__(self, other):
        return Pair(map(int.__add__, self, other)) if type(other) is Pair else NotImplemented

    def __neg__(self):
        return Pair(-x for x in self)

    def __sub__(self, other):
        return self + -other


def test_the_plain_kernel_works_in_any_ordered_group():
    rng = random.Random(0)

    def embedded(table):  # order-preserving on the small values that occur
        return [[x if x is te.EPS else 10**9 * x[0] + x[1] for x in row] for row in table]

    F, G = (
        [[Pair(rng.choices(range(-2, 3), k=2)) for _ in range(7)] for _ in range(2)] for _ in "FG"
    )
    units = [[Pair((0, 0)) if i == j else te.EPS for j in range(7)] for i in range(7)]
    rays, _ = plain.cut(units, F, G, 0, lambda *_: None)
    X = te.solve_le(embedded(F), embedded(G))
    assert X.nrays > 5
    assert X.generators.T == embedded(rays) == embedded(plain.extremals(rays, lambda *_: None))


@pytest.mark.parametrize(("setting", "answer"), [("python", "python"), ("fortran", "use 'native'")])
def test_the_environment_chooses_the_kernel(setting, answer):
    run = subprocess.run(
        [sys.executable, "-c", "import tropical_exact as te; print(te.backend())"],
        env={**os.environ, "TROPICAL_EXACT_BACKEND": setting},
        capture_output=True,
        text=True,
    )
    assert answer in run.stdout + run.stderr

"""Numbers beyond machine integers: at the edge of each width, and with ties to the last bit."""

import gc
import random
from fractions import Fraction

import numpy as np
import pytest

import tropical_exact as te
from tropical_exact import EPS, TOP
from tropical_exact.kernels import Grid, dispatch, packing, plain, wide

from .. import reference as ref

needs_native = pytest.mark.skipif(te.backend() != "native", reason="needs the compiled kernel")

#: Around the ends of one limb, two, three and the most; and beyond that.
BITS = [*range(52, 68), *range(106, 118), *range(163, 172), 255, 256, 257, 3570, 3576, 3584, 3600]


def near(size):
    """Sums of these tie in their leading digits, and then differ by little or by nothing."""
    steps = [-size, 1 - size, -size // 2, -(2**56), -1, 0, 0, 1, 2**56 - 1, size // 2, size - 1]
    return lambda rng: rng.choice(steps)


FRACTIONS = {
    "decimals": lambda rng: Fraction(f"{rng.uniform(-100, 100):.17g}"),
    "to 1,000": lambda rng: Fraction(rng.randint(-9999, 9999), rng.randint(1, 1000)),
    "small numerators": lambda rng: Fraction(rng.randint(-15, 15), rng.randint(1, 1000)),
    "close neighbours": lambda rng: 1 - Fraction(1, 2**25 + rng.randrange(60)),
    "26 bits": lambda rng: Fraction(rng.choice([-1, 1]) * (2**26 - 1), rng.randint(1, 300)),
    "unrelated": lambda rng: rng.randint(-1, 1) + Fraction(1, rng.getrandbits(70) + 1),
    "tiny": lambda rng: Fraction(rng.randint(-2, 2), rng.choice([10**40, 3**200])),
    "one outlier": lambda rng: rng.randint(-9, 9) if rng.random() < 0.98 else -(10**50),
    "shifted": lambda rng: 10**30 + rng.randint(-9, 9),
}
KINDS = {f"2^{bits}": near(2**bits) for bits in BITS} | FRACTIONS


def table(rng, m, n, draw, infinite=(), share=0.2):
    return [
        [rng.choice(infinite) if infinite and rng.random() < share else draw(rng) for _ in range(n)]
        for _ in range(m)
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_products_against_the_definition(kind):
    rng = random.Random(kind)
    for infinite, share in ((), 0), ([ref.E], 0.7), ([ref.E] * 9 + [-ref.E], 0.3):
        A, B = (table(rng, *shape, KINDS[kind], infinite, share) for shape in [(5, 24), (24, 6)])
        left, right = te.Matrix(A), te.Matrix(B)
        assert ref.exact(left @ right) == ref.exact(left @ right) == ref.product(A, B, 6)


@needs_native
@pytest.mark.parametrize("kind", KINDS)
def test_stars_spans_and_systems_against_the_plain_kernel(kind, monkeypatch):
    rng, draw = random.Random(kind), KINDS[kind]
    falling = te.Matrix(table(rng, 17, 17, lambda rng: -abs(draw(rng)), [EPS], 0.6))
    mixed = te.Matrix(table(rng, 18, 18, draw, [EPS], 0.93))
    points = te.Matrix(table(rng, 5, 9, draw, [EPS]))
    points = points.hstack(points @ table(rng, 9, 9, draw, [EPS], 0.6))
    F, G = (te.Matrix(table(rng, 3, 7, draw, [EPS])) for _ in "FG")

    def results():
        X, Y = te.image(points), te.solve_le(F, G)
        stars = te.star(falling), te.star(mixed, complete=True)
        members = te.image(points[:, 5:]) <= X, X <= te.image(points[:, 1:])
        return *stars, X, members, Y, Y.inequalities(), te.solve(F[:2], G[:2])

    compiled = results()
    monkeypatch.setattr(dispatch, "native", None)
    assert compiled == results()


@needs_native
@pytest.mark.parametrize("kind", ["2^60", "2^3570", "decimals", "to 1,000", "shifted"])
def test_wide_numbers_stay_on_the_compiled_kernel(kind, monkeypatch):
    rng = random.Random(0)
    A = te.Matrix(table(rng, 9, 9, KINDS[kind], [EPS]))
    monkeypatch.setattr(wide, "FEW_TERMS", 0)
    for routine in "product", "covered", "extremals", "cut":
        monkeypatch.delattr(plain, routine)
    assert te.image(A @ A) <= te.image(A)
    X = te.solve_le(A[:2], A[2:4])
    assert X.nrays > 5
    assert A[:2] @ X.generators <= A[2:4] @ X.generators


@pytest.mark.parametrize("bits", [1, 57, 58, 59, 65, 66, 67, 113, 114, 115, 3586])
def test_limbs_keep_the_order_and_read_back(bits):
    size, limbs = 2**bits - 1, wide.Limbs(2**bits - 1)
    values = sorted({-size, -size // 2, -1, 0, 1, size // 3, size - 1, size})
    written = limbs.write(np.array([[EPS, *values, TOP]], dtype=object))
    assert limbs.count == max(1, -(-(bits - 2) // 56))
    assert written[0].tolist() == sorted(written[0].tolist())
    assert len(np.unique(written[0], axis=0)) == len(values) + 2
    assert np.abs(written[0, 1:-1, 0]).max() <= 2**58
    assert limbs.read(written[:, :-1]).tolist() == [[EPS, *values]]
    with pytest.raises(OverflowError):
        wide.Limbs(2**3586)


@pytest.mark.parametrize("kind", FRACTIONS)
def test_entrywise_operations_between_any_two_forms(kind):
    rng = random.Random(kind)
    A = table(rng, 8, 8, FRACTIONS[kind], [ref.E, -ref.E])
    for other in [*FRACTIONS.values(), lambda rng: Fraction(rng.randint(-9, 9), 2), near(2**58)]:
        B, c = table(rng, 8, 8, other, [ref.E, -ref.E]), other(rng)
        M, N = te.Matrix(A), te.Matrix(B)
        for found, operation in (M + N, max), (M & N, min):
            assert ref.exact(found) == [
                list(map(operation, *two)) for two in zip(A, B, strict=True)
            ]
            assert hash(found) == hash(te.Matrix(found.tolist()))
        assert ref.exact(c * M) == [[ref.times(c, x) for x in row] for row in A]
        assert (M + N) & M == M <= M + N
        assert ref.exact(M.vstack(N)) == A + B
        assert {type(x) for x in (-c * (c * M.vstack([3] * 8)))[8]} == {int}


def test_the_form_that_is_chosen():
    def form(*entries, den=1):
        data, den = packing.stored([te.scalar(x) for x in entries], den)
        return "packed" if data.dtype == np.int64 else packing.kinds_in(data), den

    assert form(2**58, -(2**58), EPS) == form(*[2**58] * 65) == ("packed", 1)
    assert form(2**58 + 1) == form(-(2**58) - 1) == form(*[-(2**58) - 1] * 65) == ({int}, 1)
    assert form(Fraction(1, 2**58)) == ("packed", 2**58)
    assert form(Fraction(1, 2**255), 1) == ({int}, 2**255)
    assert form(Fraction(1, 2**256))[1] == 1
    assert form(2**70, 2**71, TOP, den=2**72) == ("packed", 4)
    assert form(*[1] * 65, den=2**58 + 1) == ({int}, 2**58 + 1)


@pytest.mark.parametrize("most", [0, 2, 17, 18])
def test_decimals_by_digits_and_places(most):
    for size in 2**58 // 10**most, 2**58 // 10**most + 1, 10**18 - 1:
        digits, places = np.array([[size, -size, 7]]), np.array([[0, 0, most]])
        assert Grid.from_decimals(digits, places).rows() == [[size, -size, Fraction(7, 10**most)]]


@needs_native
def test_what_is_remembered_of_a_matrix_goes_with_it():
    rng, known = random.Random(0), len(wide._KNOWN_PARTS)
    A = te.Matrix(table(rng, 20, 20, FRACTIONS["to 1,000"]))
    assert (A @ A)[0, 0] == A[0] @ A[:, 0]
    assert len(wide._KNOWN_PARTS) > known
    del A
    gc.collect()
    assert len(wide._KNOWN_PARTS) <= known


@pytest.mark.parametrize("kind", [*FRACTIONS, "2^64"])
@pytest.mark.parametrize("shape", [(1, 7, 7), (7, 7, 1), (7, 1, 7), (1, 7, 1), (1, 1, 1)])
def test_single_rows_and_columns_in_either_order_of_memory(kind, shape, monkeypatch):
    monkeypatch.setattr(wide, "FEW_TERMS", 1)
    rng, (m, k, n) = random.Random(kind), shape
    A, B = (table(rng, *size, KINDS[kind], [ref.E]) for size in [(m, k), (k, n)])
    B[0][0] = Fraction(1, 2**300)
    for second in B, [[0 if x == B[0][0] else x for x in row] for row in B]:
        M, N = te.Matrix(A), te.Matrix(second)
        assert ref.exact(M @ N) == ref.exact((N.T @ M.T).T) == ref.product(A, second, n)


def test_a_vector_times_a_matrix_of_short_fractions():
    A = te.Matrix([[Fraction(1, 1 + 30 * i + j) for j in range(30)] for i in range(30)])
    assert te.Vector([0] * 30) @ A == A[0]
    assert te.Vector([0] * 30) @ A.T == A[:, 0]


def test_the_volume_of_wide_numbers_with_epsilon():
    assert te.span([[0, 10**30, EPS], [0, 10**30 + 4, EPS]]).volume() == 5
    with pytest.raises(te.ArgumentError, match="not integer"):
        te.span([[0, 10**30, EPS], [0, "1/2", EPS]]).volume()

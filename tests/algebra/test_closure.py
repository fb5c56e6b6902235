import random

import pytest

import tropical_exact as te
from tropical_exact import EPS, TOP, Matrix

from .. import reference as ref
from ..instances import ENTRIES, matrix, rows

pytestmark = pytest.mark.usefixtures("each_kernel")


def series(a):
    """I ⊕ A ⊕ … by repeated products, with ⊤ wherever a path meets a positive circuit."""
    n = len(a)
    step = [[max(x, 0) if i == j else x for j, x in enumerate(row)] for i, row in enumerate(a)]
    total = step
    for _ in range(n):
        total = ref.product(total, step, n)
    loops = [[-ref.E if i == j and total[i][i] > 0 else ref.E for j in range(n)] for i in range(n)]
    diverging = ref.product(ref.product(total, loops, n), total, n)
    return [list(map(max, p, q)) for p, q in zip(total, diverging, strict=True)]


@pytest.mark.parametrize("kind", ENTRIES)
def test_star_is_the_series_or_names_a_positive_circuit(kind):
    rng, outcomes = random.Random(kind), set()
    for _ in range(40):
        n = rng.randint(0, 6)
        a = rows(rng, n, n, kind, eps=0.65, top=0.03)
        A, expected = matrix(a, n), series(a)
        assert ref.exact(te.star(A, complete=True)) == expected
        assert ref.exact(te.plus(A, complete=True)) == ref.product(a, expected, n)
        diverges = any(expected[i][i] > 0 for i in range(n))
        outcomes.add(diverges)
        if not diverges:
            assert ref.exact(te.star(A)) == expected
            continue
        with pytest.raises(te.PositiveCircuitError) as caught:
            te.star(A)
        circuit = caught.value.circuit
        assert len(set(circuit)) == len(circuit)
        arcs = zip(circuit, circuit[1:] + circuit[:1], strict=True)
        assert caught.value.weight == sum(a[i][j] for j, i in arcs) > 0
    assert outcomes == {True, False}


def test_star_of_a_long_ring():
    n = 75
    ring = [[1 if i == j + 1 else EPS for j in range(n)] for i in range(n)]
    ring[0][n - 1] = 1 - n
    assert te.star(ring) == [[i - j for j in range(n)] for i in range(n)]
    ring[0][n - 1] += 1
    with pytest.raises(te.PositiveCircuitError) as caught:
        te.plus(ring)
    assert caught.value.circuit == tuple(range(n))


def test_stars_published_with_scilab():
    A = [[EPS, 2, 3], [-2, -10, -1], [-5, -2, 0]]
    assert te.star(A) == [[0, 2, 3], [-2, 0, 1], [-4, -2, 0]]
    assert te.star([[2, 3], [EPS, -1]], complete=True) == [[TOP, TOP], [EPS, 0]]
    ring = [[EPS, 0, EPS], [EPS, EPS, -1], [0, EPS, EPS]]
    assert te.star(ring) @ [10, EPS, EPS] == [10, 9, 10]


def test_a_circuit_whose_decimals_sum_to_zero_exactly():
    A = Matrix([[EPS, "-0.1", EPS], [EPS, EPS, "-0.7"], ["0.8", EPS, EPS]])
    assert te.plus(A)[0, 0] == 0

import itertools
import random

import pytest

import tropical_exact as te
from tropical_exact import EPS

from .. import reference as ref
from ..instances import rows

pytestmark = pytest.mark.usefixtures("each_kernel")

PAIRS = list(itertools.product(ref.grid(3, 1), repeat=2))


@pytest.mark.parametrize("seed", range(6))
def test_operations_against_the_definitions_on_a_grid(seed):
    rng = random.Random(seed)
    f, g, a = (rows(rng, m, 3, "ties", eps=0.4) for m in (2, 1, 3))
    W, V = te.kernel(f), te.kernel(g)
    both, pulled_back, pairs = W & V, te.preimage(a, W), ref.rays_of(W.pairs())
    related = 0
    for x, y in PAIRS:
        in_W = ref.apply(f, x) == ref.apply(f, y)
        assert ((x, y) in W) == in_W == ref.in_span(pairs, x + y)
        assert ((x, y) in both) == (in_W and ref.apply(g, x) == ref.apply(g, y))
        assert ((x, y) in pulled_back) == ((ref.apply(a, x), ref.apply(a, y)) in W)
        related += in_W and x != y
    assert related
    assert (W <= V) == (W.pairs() <= V.pairs())
    assert te.Congruence.generated_by(W.pairs()) == W
    assert te.Congruence.generated_by(W.pairs() + V.pairs()) == W.join(V)


def test_generated_by_a_list_of_pairs():
    x, y = [0, 1, EPS], [2, EPS, 0]
    W = te.Congruence.generated_by([(x, y)])
    assert (y, x) in W
    for z in ref.grid(3, 3):
        assert (z in W.orthogonal()) == (ref.dot(x, z) == ref.dot(y, z))
    assert te.Congruence.generated_by([], dim=2) == te.kernel(te.Matrix.identity(2))


def test_the_matrix_is_canonical():
    assert te.kernel([[5, 5], [1, EPS], [3, 2]]).matrix == [[0, 0], [0, EPS]]

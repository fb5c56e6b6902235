"""Beyond the paper: symbolic matrices, against substituting numbers."""

from itertools import product

import sympy
from gmpy2 import mpq

import tropical_exact as te
from tests import reference as ref
from tests.reference import E

from .definitions import plain
from .properties import for_all

a, b = sympy.symbols("a b")
SLOPES = list(product(range(3), repeat=2))


def forms(draw, count):
    """An entry as a list of (p, q, c), for the maximum of the p·a + q·b + c."""
    return [(*draw.one_of(*SLOPES), c) for c in draw.vector(count, eps=2) if c != E]


def symbolic(table, assume=()):
    def entry(terms):
        return sympy.Max(*(p * a + q * b + sympy.S(c) for p, q, c in terms), evaluate=False)

    return te.SymbolicMatrix([[entry(t) if t else E for t in row] for row in table], assume)


def value(terms, x, y):
    return max((p * x + q * y + c for p, q, c in terms), default=E)


@for_all()
def test_substituting_numbers_commutes_with_every_operation(draw):
    first, second = ([[forms(draw, 2) for _ in range(2)] for _ in range(2)] for _ in range(2))
    x, y = sorted(draw.vector(2, eps=0))
    A, B = symbolic(first, [a <= b]), symbolic(second)
    M, N = ([[value(t, x, y) for t in row] for row in table] for table in (first, second))
    for result, expected in [
        (A + B, [list(map(max, *rows)) for rows in zip(M, N, strict=True)]),
        (A @ B, ref.product(M, N, 2)),
        ((A @ B).simplify(), ref.product(M, N, 2)),
        (A**2, ref.product(M, M, 2)),
        ((a - 1) * A.T, [[ref.times(x - 1, M[j][i]) for j in range(2)] for i in range(2)]),
    ]:
        assert plain(result.subs({a: x, b: y})) == expected
    return bool((A @ B).symbols) and x != y


@for_all("equal", "different")
def test_equality_holds_exactly_when_no_values_tell_the_sides_apart(draw):
    """In a box, two maxima differ only if they do where two of their creases and edges cross."""
    draw.over_integers()
    left = forms(draw, 4) or [(1, 1, 0)]
    (p, q, c), (r, s, d) = left[0], left[-1]
    extra = mpq(p + r, 2), mpq(q + s, 2), mpq(c + d, 2) + draw.one_of(0, mpq(1, 9), 1, -1)
    right = [*left, extra]
    box = [a >= -2, b <= 2, a <= b]
    lines = [(1, 0, 2), (0, 1, -2), (1, -1, 0)]
    lines += [tuple(map(lambda u, v: u - v, f, g)) for f, g in product(right, right) if f < g]
    corners = [
        (mpq(q * f - c * e) / det, mpq(c * d - p * f) / det)
        for (p, q, c), (d, e, f) in product(lines, lines)
        if (det := p * e - q * d)
    ]
    equal = all(value(left, x, y) == value(right, x, y) for x, y in corners if -2 <= x <= y <= 2)
    A, B = symbolic([[left]], box), symbolic([[[tuple(map(sympy.S, t)) for t in right]]])
    witness = A.witness(B)
    assert (A == B) == (A >= B) == (witness is None) == equal
    if equal:
        return extra not in left and "equal"
    x, y = witness.values[a], witness.values[b]
    assert -2 <= x <= y <= 2
    assert witness.left == value(left, x, y) < value(right, x, y) == witness.right
    return "different"

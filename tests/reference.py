"""The definitions, written out on lists of fractions and float infinities. No library code."""

import itertools
from fractions import Fraction
from math import inf

E = -inf


def times(x, y):
    return E if E in (x, y) else inf if inf in (x, y) else x + y


def dot(a, x):
    return max(map(times, a, x), default=E)


def apply(A, x):
    return [dot(row, x) for row in A]


def product(A, B, ncols):
    return [[dot(row, [b[j] for b in B]) for j in range(ncols)] for row in A]


def quotient(a, b):
    """The greatest x with a ⊗ x ≤ b."""
    if a == E or b == inf:
        return inf
    return E if a == inf or b == E else b - a


def projection(rays, x):
    below = [E] * len(x)
    for g in rays:
        weight = min(map(quotient, g, x), default=inf)
        below = [max(y, times(weight, entry)) for y, entry in zip(below, g, strict=True)]
    return below


def in_span(rays, x):
    return projection(rays, x) == list(x)


def canonical(vectors):
    rays = {tuple(times(x, -max(v)) for x in v) for v in vectors if any(x != E for x in v)}
    return sorted((list(g) for g in rays if not in_span(rays - {g}, g)), reverse=True)


def solve_le(L, R, dim):
    """Eliminate one row at a time, reducing against all rays."""
    rays = [[0 if i == j else E for j in range(dim)] for i in range(dim)]
    for a, b in zip(L, R, strict=True):
        inside = [g for g in rays if dot(a, g) <= dot(b, g)]
        combined = [
            [max(times(dot(a, h), p), times(dot(b, g), q)) for p, q in zip(g, h, strict=True)]
            for g in inside
            for h in rays
            if h not in inside
        ]
        rays = canonical(inside + combined)
    return rays


def grid(dim, depth):
    """The integer vectors with maximum 0 and finite entries down to −depth, and the vector ε."""
    values = [E, *range(-depth, 1)]
    return [list(x) for x in itertools.product(values, repeat=dim) if max(x, default=0) in (0, E)]


def exact(M):
    """A library matrix as lists of this module's scalars."""
    return [[_scalar(x) for x in row] for row in M.tolist()]


def rays_of(X):
    return exact(X.generators.T)


def _scalar(x):
    return float(x) if x in (E, inf) else Fraction(int(x.numerator), int(x.denominator))

"""`Source`: Hypothesis draws of plain lists, and instances planted to satisfy a hypothesis."""

from functools import cache

from gmpy2 import mpq
from hypothesis import strategies as st

from tests import reference as ref
from tests.reference import E

from .definitions import greatest_solution, is_controlled, transposed

NUMBERS = {
    "Z_max": (0, -1, 1, -2, 2, -3, 3, 4),
    "Z_max, with ties": (0, -1, -2),
    "Q_max": (0, -1, 1, 2, mpq(1, 2), mpq(-1, 2), mpq(-3, 2), mpq(1, 3), mpq(-5, 3), mpq(7, 4)),
    "Q_max, beyond machine integers": (0, -1, 1, 2**62, -(2**63), 10**30, mpq(1, 2**61 - 1)),
}
_KINDS = st.sampled_from([*["Z_max", "Q_max", "Z_max, with ties", "Q_max"] * 6, [*NUMBERS][-1]])


@cache
def _tables(m, n, numbers, eps):
    """Matrices drawn as one byte an entry: far faster than a draw an entry, and still shrinking."""
    entry = [
        E if byte % 8 in range(1, eps + 1) else numbers[byte // 8 % len(numbers)]
        for byte in range(256)
    ]
    # Hypothesis varies an instance by changing a draw, a dimension say. Any later draw whose size
    # then changes comes back as zeros, so small tables all take the same size.
    size = max(m * n, 25)
    return st.binary(min_size=size, max_size=size).map(
        lambda raw: [[entry[byte] for byte in raw[i * n : (i + 1) * n]] for i in range(m)]
    )


_options = cache(st.sampled_from)


class Source:
    """The draws of one instance, all over Z_max or all over Q_max. A failure lists them."""

    def __init__(self, data):
        self._draw = data.draw
        self.numbers = NUMBERS[data.draw(_KINDS, "numbers")]

    def over_integers(self):
        """Draw small integers from now on, for a statement about Z_max alone."""
        self.numbers = (0, -1, -2, -3)

    def one_of(self, *options):
        return self._draw(_options(options))

    def rows(self, m, n, eps=2):
        """An m×n table in which about `eps` entries in 8 are ε."""
        return self._draw(_tables(m, n, self.numbers, eps))

    def vector(self, n, eps=1):
        return self.rows(1, n, eps)[0]

    def combinations(self, count, rays):
        """Vectors of the span of at least one ray."""
        return ref.product(self.rows(count, len(rays), eps=1), rays, len(rays[0]))

    def near(self, rays):
        """A vector of the span, or half of the time one with an entry drawn again."""
        (x,) = self.combinations(1, rays)
        if self.one_of(False, True):
            x[self.one_of(*range(len(x)))] = self.vector(1)[0]
        return x

    def solution(self, M, target):
        """Some x with M x = target, or None: the greatest, lowered where the equation allows."""
        x = greatest_solution(M, target)
        x = [
            free if top == -E else top
            for top, free in zip(x, self.vector(len(x)) if -E in x else x, strict=True)
        ]
        if ref.apply(M, x) != target:
            return None
        for j, drop in list(enumerate(self.vector(len(x), eps=2)))[:: self.one_of(-1, 1)]:
            lowered = [*x[:j], ref.times(x[j], -abs(drop)), *x[j + 1 :]]
            if ref.apply(M, lowered) == target:
                x = lowered
        return x

    def equivalent(self, M, x):
        """Some y with M y = M x."""
        return self.solution(M, ref.apply(M, x))

    def apart(self, n):
        """The generators of two cones, from one draw, as Hypothesis likes to repeat a draw."""
        first, second = self.one_of((1, 1), (1, 2), (2, 1), (2, 2))
        table = self.rows(first + second, n)
        return table[:first], table[first:]

    def overlapping(self, n):
        """The generators of two cones that share a vector: each holds a splitting of it."""
        common = self.vector(n, eps=1)
        return self._splitting(common), self._splitting(common)

    def _splitting(self, x):
        drops, first = self.vector(len(x)), self.one_of(*range(len(x)))
        low = [ref.times(entry, -abs(drop) - 1) for entry, drop in zip(x, drops, strict=True)]
        halves = [
            [x[j] if (j == first) == side else low[j] for j in range(len(x))]
            for side in (True, False)
        ]
        return halves + self.rows(self.one_of(0, 0, 1), len(x))

    def invariant(self, n):
        """(A, G, B) with A span(G) ⊆ span(G) ⊕ span(B). G and B list vectors."""
        A, G = self.rows(n, n, eps=3), self.rows(self.one_of(1, 2, 2), n)
        return A, G, needed_inputs(A, G)

    def nearly_invariant(self, n):
        """As `invariant`, but more often than not with one of the vectors of B changed."""
        A, G, B = self.invariant(n)
        if self.one_of(False, True, True):
            k = self.one_of(*range(len(B)))
            B[k] = self.vector(n, eps=4)
        return A, G, B

    def loose_invariant(self, n):
        """(A, G, B, K) as in `invariant`, and K lists G and more. As a rule K is not invariant."""
        for _ in range(6):
            A, (g, *others) = self.rows(n, n, eps=4), self.rows(self.one_of(2, 3), n)
            B = needed_inputs(A, [g])
            if not is_controlled([g, *others], A, B):
                break
        return A, [g], B, [g, *others]

    def conditioned(self, n, nearly=False):
        """(A, F, C) such that ker F is (C, A)-conditioned invariant, or nearly so."""
        A, F, C = self.nearly_invariant(n) if nearly else self.invariant(n)
        return transposed(A), F, C


def needed_inputs(A, G):
    """For each g, the entries of A g that span(G) cannot supply: just enough for invariance."""
    images = [ref.apply(A, g) for g in G]
    return [
        [E if x == below else x for x, below in zip(y, ref.projection(G, y), strict=True)]
        for y in images
    ]

"""Check a certificate of an invariant space, from the definitions alone.

This file needs nothing but Python: `python checker.py certificate.json`. It shares no code with
the search that found the answer, and it does not search: the certificate gives every choice.

A vector maps each coordinate that is not -inf to an exact number. A *space* is the set of max-plus
combinations of a list of vectors, its rays. For matrices A and B, the *pull-back* of a space X is

    P(X) = {x : A x is in X + Im B}, or in a viability problem {x : A x + B u is in X for some u},

with max-plus sums and products. X is *invariant* if it lies in P(X), and K* is the largest
invariant part of K. P is monotone, so if K* lies in X it also lies in P(X). A certificate claims
that K* lies between two spaces, and perhaps that it is not finitely generated.
"""

import json
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import total_ordering
from itertools import product
from typing import Any

FORMAT, VERSION = "tropical_exact certificate", 1

Number = Any  # an int, a Fraction, or a Line
Vector = dict[int, Number]
Space = list[Vector]


class InvalidCertificateError(Exception):
    """Says which part of a certificate fails."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise InvalidCertificateError(fault)


@contextmanager
def part(name: str) -> Iterator[None]:
    try:
        yield
    except InvalidCertificateError as error:
        raise InvalidCertificateError(f"{name}: {error}") from None
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise InvalidCertificateError(
            f"{name}: a field is missing or malformed ({error})"
        ) from None


# ---- Max-plus arithmetic ----


def dot(a: Vector, x: Vector) -> Number | None:
    """Return the greatest a[i] + x[i]; None stands for -inf."""
    return max([a[i] + x[i] for i in a.keys() & x.keys()], default=None)


def satisfies(x: Vector, a: Vector, b: Vector) -> bool:
    left, right = dot(a, x), dot(b, x)
    return left is None or (right is not None and left <= right)


def combination(terms: Iterable[tuple[Number, Vector]]) -> Vector:
    """Return the greatest of weight + x over the terms (weight, x), coordinate by coordinate."""
    result: Vector = {}
    for weight, x in terms:
        for i in x:
            result[i] = max(result[i], weight + x[i]) if i in result else weight + x[i]
    return result


def in_space(x: Vector, rays: Space) -> bool:
    """Raise each ray until it touches x from below: x is in the space if all of it is touched.

    Rays that help move to the front of the list, which makes the next call for a like x quick.
    """
    untouched = set(x)
    for k, g in enumerate(rays):
        if not untouched:
            break
        if g.keys() <= x.keys() and not untouched.isdisjoint(g):
            weight = min([x[i] - g[i] for i in g])
            if touched := [i for i in untouched if i in g and x[i] - g[i] == weight]:
                untouched.difference_update(touched)
                rays.insert(0, rays.pop(k))
    return not untouched


def crossing(g: Vector, h: Vector, a: Vector, b: Vector) -> Vector:
    """Return where the segment from g, which satisfies a.x <= b.x, to h, which does not, leaves."""
    left, right = dot(a, h), dot(b, g)
    return g if left is None or right is None else combination([(left - right, g), (0, h)])


# ---- One calculation for many values of t ----


@dataclass
class Stretch:
    """The whole numbers t from `start` to just below `stop`, which is None for no end."""

    start: int
    stop: int | None

    def end_before(self, t: int) -> None:
        self.stop = t if self.stop is None else min(self.stop, t)


@total_ordering
class Line:
    """The number a + b t, for every t of a stretch.

    A comparison is answered for the first t, and shortens the stretch to where that answer holds.
    So a calculation that only adds and compares is valid on all of the stretch that is left.
    """

    def __init__(self, a: Number, b: Number, stretch: Stretch) -> None:
        self.a, self.b, self.stretch = a, b, stretch

    def __add__(self, other: Number) -> "Line":
        a, b = (other.a, other.b) if isinstance(other, Line) else (other, 0)
        return Line(self.a + a, self.b + b, self.stretch)

    __radd__ = __add__

    def __rmul__(self, factor: Number) -> "Line":
        return Line(factor * self.a, factor * self.b, self.stretch)

    def __sub__(self, other: Number) -> "Line":
        a, b = (other.a, other.b) if isinstance(other, Line) else (other, 0)
        return Line(self.a - a, self.b - b, self.stretch)

    def __rsub__(self, other: Number) -> "Line":
        return Line(other - self.a, -self.b, self.stretch)

    def __eq__(self, other: object) -> bool:
        return (self - other).sign() == 0

    def __lt__(self, other: Number) -> bool:
        return bool((self - other).sign() < 0)

    def sign(self) -> int:
        first = self.a + self.b * self.stretch.start
        if first == 0 and self.b != 0:
            self.stretch.end_before(self.stretch.start + 1)
        elif first * self.b < 0:
            self.stretch.end_before(-(self.a // self.b))  # the root -a/b, rounded up
        return int(first > 0) - int(first < 0)


# ---- Reading ----


def number(text: str) -> Number:
    match = re.fullmatch("(-?[0-9]+)(?:/([1-9][0-9]*))?", text)
    if match is None:
        raise ValueError(f"{text[:40]!r} is no exact number")
    numerator, denominator = (int(Decimal(digits)) for digits in match.groups("1"))
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def natural(text: str) -> int:
    require(type(value := number(text)) is int and value >= 0, f"{text[:40]} is no count")
    return int(value)


def entry(data: Any, t: Number | None) -> Number:
    """Read a number; or, where there is a t, a pair [a, b] as a + b t."""
    if t is None or isinstance(data, str):
        return number(data)
    a, b = data
    return number(a) + number(b) * t if number(b) else number(a)


# ---- The proof ----


class Checker:
    """`tick` is called often, and may raise an exception to stop the check."""

    def __init__(self, certificate: Any, tick: Callable[[], object] = lambda: None) -> None:
        self.data, self.tick = certificate, tick
        with part("The problem"):
            require(certificate["format"] == FORMAT, "this is no certificate of an invariant space")
            require(certificate["version"] == VERSION, f"only version {VERSION} can be read")
            self.n, self.viable = len(certificate["A"]), certificate["viable"]
            require(type(self.viable) is bool, "'viable' must be true or false")
            self.A, self.B = self.space(certificate["A"]), self.space(certificate["B"])  # columns
            self.K, self.inner, self.outer = (
                self.space(certificate[key]) for key in ("K", "inner", "outer")
            )
        self.everything: Space = [{i: 0} for i in range(self.n)]

    def vector(self, data: Any, t: Number | None = None) -> Vector:
        self.tick()
        x = {natural(key): entry(value, t) for key, value in data.items()}
        require(len(x) == len(data) and all(i < self.n for i in x), "a coordinate is out of place")
        return x

    def space(self, data: Any, t: Number | None = None) -> Space:
        require(isinstance(data, list), "a list of vectors is expected")
        return [self.vector(x, t) for x in data]

    def includes(self, X: Space, Y: Space) -> bool:
        """Tell whether Y lies in X."""
        starting_at = defaultdict(list)  # a ray is of use to y only if y has its first coordinate
        for g in filter(None, X):
            starting_at[min(g)].append(g)
        for y in Y:
            self.tick()
            rays = [g for i in y for g in starting_at[i]]
            if y not in rays and not in_space(y, rays):
                return False
        return True

    def equal(self, X: Space, Y: Space) -> bool:
        return self.includes(X, Y) and self.includes(Y, X)

    def check(self) -> None:
        """Return if the certificate holds, and raise `InvalidCertificateError` if not."""
        with part("The inner bound"):
            require(self.includes(self.K, self.inner), "it is not inside K")
            kept = self.pull_back(self.inner, self.inner, self.data["inner cuts"])
            require(self.includes(kept, self.inner), "it is not invariant")
        with part("The chain"):
            first = self.space(self.data["chain"]["from"])
            require(self.equal(first, self.K), "it does not start at K")
            last = self.descend(first, self.data["chain"]["links"], alone=False)
            require(self.equal(last, self.outer), "it does not end at the outer bound")
        with part("The progression"):
            if self.data["progression"] is not None:
                self.progression(self.data["progression"])

    def cut(self, rays: Space, target: Space, cuts: Any, t: Number | None) -> Space:
        """Return the rays of the pairs (x, y) of a space that have y in the target.

        The coordinates of y come after those of x. Each cut is an inequality a.y <= b.y that holds
        on the target. The part of a space that satisfies it is spanned by the rays that do, and
        by their crossings with the rays that do not (Butkovic and Hegedus, 1984). The cut lists
        the crossings that are needed. In the end, nothing outside the target may be left.
        """
        for k, cut in enumerate(cuts, 1):
            with part(f"cut {k}"):
                a, b = self.vector(cut["a"], t), self.vector(cut["b"], t)
                require(all(satisfies(y, a, b) for y in target), "its inequality does not hold")
                a, b = self.as_second(a), self.as_second(b)
                inside = [g for g in rays if satisfies(g, a, b)]
                outside = [h for h in rays if not satisfies(h, a, b)]
                new = [crossing(inside[i], outside[j], a, b) for i, j in cut["crossings"]]
                rays = inside + new
                reordered = list(rays)
                for h, g in product(outside, inside):
                    self.tick()
                    z = crossing(g, h, a, b)
                    require(z is g or in_space(z, reordered), "a crossing is left out")
        require(self.includes(target, [self.second(z) for z in rays]), "a cut is left out")
        return rays

    def as_second(self, y: Vector) -> Vector:
        return {self.n + i: y[i] for i in y}

    def second(self, pair: Vector) -> Vector:
        return {i - self.n: pair[i] for i in pair if i >= self.n}

    def firsts(self, pairs: Space) -> Space:
        return [x for pair in pairs if (x := {i: pair[i] for i in pair if i < self.n})]

    def meet(self, X: Space, Y: Space, cuts: Any, t: Number | None = None) -> Space:
        """Return the intersection of X and Y."""
        return self.firsts(self.cut([x | self.as_second(x) for x in X], Y, cuts, t))

    def pull_back(self, X: Space, within: Space, cuts: Any, t: Number | None = None) -> Space:
        """Return the part of `within` that lies in P(X)."""
        pairs = [x | self.as_second(combination((x[j], self.A[j]) for j in x)) for x in within]
        if self.viable:  # the pairs (x, A x + B u)
            return self.firsts(self.cut(pairs + [self.as_second(b) for b in self.B], X, cuts, t))
        return self.firsts(self.cut(pairs, X + self.B, cuts, t))

    def step(self, X: Space, alone: bool, cuts: Any, t: Number | None = None) -> Space:
        """Return P(X) alone, or its part in X. Both hold K* if X does."""
        return self.pull_back(X, self.everything if alone else X, cuts, t)

    def descend(self, X: Space, links: Any, alone: bool) -> Space:
        """Follow links from a space that holds K*, and return the last space, which does too."""
        for k, link in enumerate(links, 1):
            with part(f"link {k}"):
                if link["kind"] == "step":
                    found = self.step(X, alone, link["cuts"])
                elif link["kind"] == "envelope":  # a side chain of steps P alone
                    first = self.space(link["from"])
                    require(self.includes(first, X), "the envelope does not hold the last bound")
                    found = self.meet(X, self.descend(first, link["links"], True), link["cuts"])
                else:
                    require(link["kind"] == "drift", "its kind is unknown")
                    require(
                        self.equal(self.space(link["rays"], 0), X), "the drift starts elsewhere"
                    )
                    found = self.drift(link, alone)
                    if link["length"] is None:
                        found = self.meet(found, X, link["cuts"])
                X = self.space(link["to"])
                require(self.equal(found, X), f"this {link['kind']} does not lead where it says")
        return X

    def drift(self, drift: Any, alone: bool) -> Space:
        """Check that `period` steps turn Y(t) into Y(t + 1) for t below the length, if it has one.

        If K* lies in Y(0), it then lies in the space returned: the last Y(t), or else their limit.
        For that, scale each ray so that its steepest entries stay put, while the others fall to
        -inf. A point of every Y(t) combines these rays with weights that are bounded above, so it
        also combines their limits.
        """
        period = natural(drift["period"])
        length = None if drift["length"] is None else natural(drift["length"])
        require(period > 0, "a drift needs a period")

        def claim(t: Number, cuts: Any) -> None:
            Y, following = self.space(drift["rays"], t), self.space(drift["rays"], t + 1)
            require(not self.equal(Y, following), "the drift stands still")
            for k in range(period):
                Y = self.step(Y, alone, cuts[k], t)
            require(self.equal(Y, following), "the steps do not lead from Y(t) to Y(t + 1)")

        self.for_every_t(length, claim, drift["stretches"])
        if length is not None:
            return self.space(drift["rays"], length)
        limits = []
        for ray, slope in zip(
            self.space(drift["rays"], 0), self.slopes(drift["rays"]), strict=True
        ):
            limits.append({i: ray[i] for i in ray if slope[i] == max(slope.values())})
        return limits

    def slopes(self, rays: Any) -> Space:
        pairs = zip(self.space(rays, 0), self.space(rays, 1), strict=True)
        return [{i: later[i] - ray[i] for i in ray} for ray, later in pairs]

    def progression(self, data: Any) -> None:
        """Check that the first ray of R(t) is extremal in K* for every t, and turns as t grows.

        A finitely generated space has only finitely many extremal rays.
        """
        seed, base, envelope = self.space(data["seed"]), self.space(data["base"]), data["envelope"]
        require(len(set(self.slopes(data["rays"])[0].values())) > 1, "its first ray does not turn")
        require(
            self.includes(self.inner, seed + self.space(data["rays"], 0)),
            "it does not start in the inner bound",
        )
        for X in base, self.space(envelope["rays"], 0):
            require(self.includes(X, self.outer), "a space that must hold the outer bound does not")
        with part("its envelope"):
            require(envelope["length"] is None, "it is not endless")
            self.drift(envelope, alone=True)

        def claim(t: Number, cuts: Any) -> None:
            # From below: the inner bound and all the R(t) together are invariant, and inside K.
            R = [self.space(data["rays"], t + k) for k in range(3)]
            require(self.includes(self.K, R[1]), "R(t + 1) is not inside K")
            kept = self.pull_back(seed + R[0] + R[1] + R[2], R[1], cuts[0], t)
            require(self.includes(kept, R[1]), "R(t + 1) is not kept")
            # From above: even in a space that holds K*, the other rays do not combine to this one.
            x, above = R[0][0], self.meet(base, self.space(envelope["rays"], t), cuts[1], t)
            require(
                not in_space(x, [g for g in above if not in_space(x, [g])]),
                "the first ray of R(t) is not extremal",
            )

        self.for_every_t(None, claim, data["stretches"])

    def for_every_t(self, stop: int | None, claim: Callable[[Line, Any], None], given: Any) -> None:
        """Check a claim for t = 0, 1, ... below `stop`, with the cuts given for each stretch."""
        t: int | None = 0
        for piece in given:
            until = None if piece["until"] is None else natural(piece["until"])
            while t is not None and (until is None or t < until):
                stretch = Stretch(t, until)
                with part(f"t = {Decimal(t)}"):
                    claim(Line(0, 1, stretch), piece["cuts"])
                t = stretch.stop
        require(t is None or (stop is not None and t >= stop), "some values of t are left out")

    def statement(self) -> str:
        """Say what the certificate claims."""

        def listed(X: Space) -> str:
            if self.n > 20 or len(X) > 40:
                return f"{len(X):,} vectors, as in the file"
            rows = (", ".join(_text(x[i]) if i in x else "-inf" for i in range(self.n)) for x in X)
            return "".join(f"\n  ({row})" for row in rows) or "none"

        rule = (
            "for each x in X, some u puts A x + B u in X" if self.viable else "A X lies in X + Im B"
        )
        lines = [
            f"In dimension {self.n}, let K* be the largest X inside K such that {rule} (max-plus).",
            f"The columns of A: {listed(self.A)}",
            f"The columns of B: {listed(self.B)}",
            f"The rays of K: {listed(self.K)}",
        ]
        if self.is_exact():
            lines.append(f"K* is exactly the space with the rays: {listed(self.inner)}")
        else:
            lines.append(f"K* holds the space with the rays: {listed(self.inner)}")
            lines.append(f"K* lies in the space with the rays: {listed(self.outer)}")
        if self.data["progression"] is not None:
            lines.append("K* is not finitely generated.")
        return "\n".join(lines).replace(" \n", "\n")

    def is_exact(self) -> bool:
        return self.includes(self.inner, self.outer)


def _text(x: Number) -> str:
    return f"{Decimal(x.numerator)}/{Decimal(x.denominator)}".removesuffix("/1")


if __name__ == "__main__":
    with open(sys.argv[1], "rb") as file:
        checker = Checker(json.load(file))
    checker.check()
    print("Proved.", checker.statement())

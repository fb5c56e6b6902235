"""Writing a certificate out for `checker.py`, with the choices that spare it a search.

Nothing here needs to be trusted: a wrong choice can only make the check fail.
"""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from itertools import product
from typing import TYPE_CHECKING, Any

from ... import checker
from ...algebra.checks import natural, require_type
from ...algebra.matrix import Matrix, grid_of, max_plus_matrix
from ...algebra.scalars import plain_text, scalar
from ...checker import (
    Checker,
    Line,
    Number,
    Space,
    Stretch,
    Vector,
    crossing,
    dot,
    in_space,
    satisfies,
)
from ...errors import ArgumentError
from ...geometry.semimodule import Semimodule
from ...kernels import TOP
from ...kernels.watch import watched
from .drift import Drift

if TYPE_CHECKING:
    from .certificate import Certificate, Link


def document(proof: "Certificate", tick: Callable[[], object]) -> dict[str, Any]:
    """Return the data of the JSON file. If the proof fails, the witnesses stop where it does."""
    dynamics, writer = proof._dynamics(), _Writer(proof.K.ambient_dim)
    data = {
        "format": checker.FORMAT,
        "version": checker.VERSION,
        "viable": bool(proof.viable),
        "A": writer.rows(dynamics.A.T),
        "B": writer.rows(dynamics.B.T),
        **{key: writer.space(getattr(proof, key)) for key in ("K", "inner", "outer")},
        "inner cuts": [],
        "chain": writer.chain(proof.chain, proof.links),
        "progression": None,
    }
    if (found := proof.progression) is not None:
        data["progression"] = {
            "rays": writer.family(found.rays, found.slopes),
            "seed": writer.space(found.seed),
            "base": writer.space(found.base),
            "envelope": writer.drift(found.envelope) | {"length": None},
            "stretches": [],
        }
    with suppress(checker.InvalidCertificateError):
        _Prover(data, tick).check()
    return data


class _Writer:
    """Writes the fields of a certificate, with empty lists for the witnesses."""

    def __init__(self, n: int) -> None:
        self._n = n

    def rows(self, M: Matrix) -> list[dict[str, Any]]:
        grid = grid_of(
            max_plus_matrix(M, "A part of the certificate", ncols=self._n, why="as K has")
        )
        rows: list[dict[str, Any]] = [{} for _ in range(len(grid))]
        for i, j, x in watched(grid.items(), "entries", 4):
            rows[i][str(j)] = plain_text(x)
        return rows

    def space(self, X: Semimodule) -> list[dict[str, Any]]:
        require_type(X, Semimodule, "A space of the certificate")
        return self.rows(X.generators.T)

    def family(self, rays: Matrix, slopes: Matrix) -> list[dict[str, Any]]:
        pairs = list(zip(self.rows(rays), self.rows(slopes), strict=True))
        if any(len(slope) < self._n for _, slope in pairs):
            raise ArgumentError("The slopes of a certificate must be finite.")
        return [{i: [x, slope[i]] for i, x in ray.items()} for ray, slope in pairs]

    def drift(self, drift: Drift) -> dict[str, Any]:
        return {
            "period": plain_text(natural(drift.period, "A period")),
            "length": None
            if drift.length == TOP
            else plain_text(natural(drift.length, "A length")),
            "rays": self.family(drift.rays, drift.slopes),
            "stretches": [],
        }

    def chain(self, spaces: tuple[Semimodule, ...], links: "tuple[Link, ...]") -> dict[str, Any]:
        if len(spaces) != len(links) + 1:
            raise ArgumentError("A chain must have one more space than it has links.")
        written = []
        for link, X in zip(links, spaces[1:], strict=True):
            if link is None:
                fields = {"kind": "step"}
            elif isinstance(link, Drift):
                fields = {"kind": "drift", **self.drift(link)}
            else:
                fields = {"kind": "envelope", **self.chain(link.chain, link.links)}
            written.append({**fields, "cuts": [], "to": self.space(X)})
        return {"from": self.space(spaces[0]), "links": written}


class _Prover(Checker):
    """Goes through a certificate as the checker will, and fills in its lists of witnesses."""

    def cut(self, rays: Space, target: Space, cuts: Any, t: Number | None) -> Space:
        target = list(target)  # `in_space` reorders it
        settled = 0  # the rays before this one lie in the target, so every cut keeps them
        while settled < len(rays):
            self.tick()
            y = self.second(rays[settled])
            if y in target or in_space(y, target):
                settled += 1
                continue
            a, b = _separator(y, target)
            cuts.append({"a": _written(a), "b": _written(b), "crossings": []})
            a, b = self.as_second(a), self.as_second(b)
            inside = [g for g in rays if satisfies(g, a, b)]
            new = self._extremal_crossings(
                inside, [h for h in rays if not satisfies(h, a, b)], a, b
            )
            cuts[-1]["crossings"] += map(list, new)
            rays = inside + list(new.values())
        return rays

    def _extremal_crossings(
        self, inside: Space, outside: Space, a: Vector, b: Vector
    ) -> dict[tuple[int, int], Vector]:
        new: dict[tuple[int, int], Vector] = {}
        rays = list(inside)
        for (j, h), (i, g) in product(enumerate(outside), enumerate(inside)):
            self.tick()
            if (z := crossing(g, h, a, b)) is not g and not in_space(z, rays):
                new[i, j] = z
                rays.insert(0, z)
        for key, z in list(new.items()):
            self.tick()
            if in_space(z, others := [x for x in rays if x is not z]):
                rays = others
                del new[key]
        return new

    def for_every_t(self, stop: int | None, claim: Callable[[Line, Any], None], given: Any) -> None:
        t: int | None = 0
        while t is not None and t != stop:
            stretch, cuts = Stretch(t, stop), defaultdict[int, list[Any]](list)
            try:
                claim(Line(0, 1, stretch), cuts)
            finally:
                t = stretch.stop
                given.append({"until": t and plain_text(t), "cuts": list(cuts.values())})


def _separator(y: Vector, target: Space) -> tuple[Vector, Vector]:
    """Return (a, b) such that a·g ≤ b·g holds for each ray g of the target, but not for y.

    As y is outside the target, there is a coordinate i at which no multiple of a ray below y
    reaches y. So each ray g that is finite at i has a coordinate j with gᵢ − gⱼ < yᵢ − yⱼ. Let a be
    the i-th unit vector, and raise bⱼ to gᵢ − gⱼ where g needs it. Only finitely many inequalities
    arise this way, so the cutting ends.
    """

    def chances(g: Vector, i: int) -> list[int]:
        return [j for j in g if j not in y or g[i] - g[j] < y[i] - y[j]]

    i = next(i for i in y if all(chances(g, i) for g in target if i in g))
    b: Vector = {}
    for j, g in sorted(
        ((max(chances(g, i)), g) for g in target if i in g), key=lambda pair: pair[0]
    ):
        if (served := dot(b, g)) is None or served < g[i]:
            b[j] = g[i] - g[j]
    return {i: 0}, b


def _written(x: Vector) -> dict[str, Any]:
    def text(value: Number) -> str:
        return plain_text(scalar(value))

    return {
        str(i): [text(v.a), text(v.b)] if isinstance(v, Line) else text(v) for i, v in x.items()
    }

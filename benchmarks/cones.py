"""Benchmarks of two-sided systems, extremal rays and volume."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import tropical_exact as te

from . import instances, peers
from .measure import Row, best_of, geometric_mean, require
from .peers import Settings, SkippedError
from .release import beside_release
from .works import ENTRIES

Peer = Callable[..., tuple[float, te.Matrix]]


def _beside(work: str, compute: Callable[[], te.Semimodule], peer: Peer, *arguments: object) -> Row:
    seconds, X = best_of(compute)
    work = f"{work} ({X.nrays:,} rays)"
    try:
        theirs, rays = peer(*arguments)
    except SkippedError as reason:
        return Row(work, seconds, f"skipped: {reason}")
    require(X.generators.T == rays, work)
    return Row(work, seconds, peer.__name__, theirs)


def _systems(
    title: str, systems: Iterable[instances.System], peer: Peer, settings: Settings
) -> Iterator[Row]:
    rows = []
    for name, F, G in systems:
        rows.append(_beside(f"solve_le, {name}", partial(te.solve_le, F, G), peer, settings, F, G))
        yield rows[-1]
    yield from geometric_mean(title, rows)


def small(settings: Settings) -> Iterator[Row]:
    recorded = list(instances.recorded_systems(settings.cases, "small"))
    systems = recorded or instances.dense_systems(instances.SMALL)
    yield from _systems("Small systems", systems, peers.polymake, settings)


def large(settings: Settings) -> Iterator[Row]:
    recorded = instances.recorded_systems(settings.cases, "large")
    yield from _systems("Recorded large systems", recorded, peers.baseline, settings)
    seeded = instances.dense_systems(instances.LARGE)
    yield from _systems("Seeded large systems", seeded, peers.baseline, settings)


def structured(settings: Settings) -> Iterator[Row]:
    yield from _systems(
        "Structured systems", instances.structured_systems(), peers.baseline, settings
    )


def reduction(settings: Settings) -> Iterator[Row]:
    points = te.Matrix(instances.integers(0, (2000, 10), 1000))
    work = "Reducing 2,000 vectors of dimension 10"
    yield _beside(work, partial(te.image, points.T), peers.polymake, settings, points)


def games(settings: Settings) -> Iterator[Row]:
    planted = instances.planted_equations(0, 500, 500, 1000)
    for name, sides, scale in [
        ("random", instances.integers(0, (2, 500, 500), 1000), 1),
        ("planted", planted, 1),
        ("planted, entries to 10¹²", planted, 10**9),
        ("planted, entries to 10³⁰", planted, 10**27),
    ]:
        F, G = (te.Matrix(side.astype(object) * scale) for side in sides)
        seconds, x = best_of(partial(te.find_solution, F, G))
        require(F @ x == G @ x and (name == "random" or te.EPS not in list(x)), name)
        yield Row(f"find_solution, 500x500, {name}", seconds)


def volume(settings: Settings) -> Iterator[Row]:
    X = te.image([[0 if i == j else -21 for j in range(6)] for i in range(6)])
    seconds, points = best_of(X.volume)
    require(points == 22**6 - 21**6, "volume")
    yield Row(f"Volume, {points:,} points", seconds)


def wide_systems(settings: Settings) -> Iterator[Row]:
    for kind in ENTRIES:
        yield beside_release(settings, f"solve_le, 4 systems of 8x16, {kind}", "solver", kind)


def dense_spans(settings: Settings) -> Iterator[Row]:
    for work in "intersections", "preimages":
        yield beside_release(settings, f"4 {work} of 20 dense rays in dimension 10", work)

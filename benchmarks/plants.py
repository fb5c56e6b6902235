"""Benchmarks of cycle times, estimates, observers and sensors, on large seeded plants and logs."""

import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

import tropical_exact as te
from tropical_exact.formats.files import write_text
from tropical_exact.formats.results import log_text
from tropical_exact.systems.event_graph import simulated_states

from .instances import flow_shop_file
from .measure import Row, best_of, require
from .peers import Settings
from .release import alone, beside_release

#: A place, as (from, to, time, tokens).
PlaceTuple = tuple[str, str, int, int]


def large_graph(
    transitions: int = 100_000, places: int = 500_000, seed: int = 0, reach: int | None = None
) -> tuple[list[str], list[PlaceTuple]]:
    """Return the arguments of `EventGraph` for a ring with random chords.

    With a `reach`, no chord skips more transitions than that. Paths are then long, which is the
    hard case for policy iteration.
    """
    rng, names = random.Random(seed), [str(i) for i in range(1, transitions + 1)]
    ends = [(i, (i + 1) % transitions) for i in range(transitions)]
    for _ in range(places - transitions):
        i = rng.randrange(transitions)
        step = rng.randrange(transitions) if reach is None else rng.randint(-reach, reach)
        ends.append((i, (i + step) % transitions))
    # Only a place that goes forward may be without tokens, so that there is no deadlock.
    return names, [
        (names[i], names[j], rng.randint(1, 10_000), rng.randint(int(j <= i), 30)) for i, j in ends
    ]


def write_dimacs(path: Path, names: list[str], places: list[PlaceTuple]) -> None:
    """Write a result of `large_graph` as a file for `load` and for `tropical-exact analyze`."""
    arcs = (f"a {source} {target} {time} {tokens}\n" for source, target, time, tokens in places)
    write_text(path, [f"p ring {len(names)} {len(places)}\n", *arcs])


def long_log(folder: Path, rows: int = 1_000_000, seed: int = 0) -> tuple[Path, Path]:
    """Write the paper's flow shop and a log of its sensors; return the paths of both."""
    plant, paths = te.example("flow_shop"), (folder / "flow_shop.toml", folder / "log.csv")
    assert isinstance(plant, te.EventGraph)
    plant.save(paths[0])
    columns = [plant.transitions.index(name) for name in plant.sensors]
    readings = ([x[i] for i in columns] for x in simulated_states(plant, rows - 1, seed))
    write_text(paths[1], log_text(plant.sensors, readings, plant.transitions))
    return paths


def cycle_times(settings: Settings) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "ring.d"
        for kind, reach in ("random", None), ("short", 300):
            names, places = large_graph(reach=reach)
            write_dimacs(path, names, places)
            seconds, (best, worst) = best_of(lambda: te.load(path).cycle_time(), runs=2)
            ring = places[: len(names)]
            require(
                best == worst and best * sum(p[3] for p in ring) >= sum(p[2] for p in ring), kind
            )
            yield Row(
                f"Cycle time, 100,000 transitions, 500,000 {kind} places, from a file", seconds
            )


def estimates(settings: Settings) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for rows in 100_000, 1_000_000:
            model, log = long_log(Path(folder), rows)
            work = f"Estimate of the flow shop, from a log of {rows:,} rows"
            yield beside_release(settings, work, "estimate", model, log)


def large_plants(settings: Settings) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "shop.toml"
        for side in 70, 100, 200, 317:
            path.write_text(flow_shop_file(side), encoding="utf-8")
            work = f"Observer of {side * side:,} transitions: file, equations, 10 events"
            if side == 70:  # the release refuses the others
                yield beside_release(settings, work, "observer", path)
            else:
                yield alone(work, "observer", path)[0]
        yield beside_release(settings, f"sensors_for, {side * side:,} transitions", "sensors", path)

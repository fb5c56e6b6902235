"""Seeded plants and logs, large enough to time cycle times and estimates."""

import random
from pathlib import Path

import tropical_exact as te
from tropical_exact.formats.files import write_text
from tropical_exact.formats.logs import log_text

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
    readings = ([x[i] for i in columns] for x in plant._states(rows - 1, seed))
    write_text(paths[1], log_text(plant.sensors, readings, plant.transitions))
    return paths

"""The groups of benchmarks, by name."""

import tropical_exact as te

from . import cones, control, matrices, plants, timeouts
from .measure import peak_megabytes
from .peers import Settings

GROUPS = {
    group.__name__: group
    for group in [
        *(cones.small, cones.large, cones.structured, cones.reduction, cones.games, cones.volume),
        *(matrices.products, matrices.rationals, matrices.stars),
        *(control.invariants, control.observers, control.imports),
        *(plants.cycle_times, plants.estimates),
        timeouts.timeouts,
    ]
}


def run_group(name: str, settings: Settings) -> None:
    with te.limits(progress=False):
        for row in GROUPS[name](settings):
            print("|", " | ".join([*row.cells(), f"{peak_megabytes():.0f}"]), "|", flush=True)

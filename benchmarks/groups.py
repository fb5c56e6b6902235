"""The groups of benchmarks, by name."""

import tropical_exact as te

from . import cones, conjectures, control, everyday, graphs, logs, matrices, plants, timeouts
from .measure import peak_megabytes
from .peers import Settings

GROUPS = {
    group.__name__: group
    for group in [
        *(cones.small, cones.large, cones.structured, cones.reduction, cones.games, cones.volume),
        *(cones.wide_systems, cones.dense_spans, control.dense_invariants),
        *(matrices.wide_products, matrices.symbols, graphs.permanents, graphs.circuit_ratios),
        *(matrices.products, matrices.rationals, matrices.stars),
        *(everyday.determinants, everyday.programs, everyday.convexity),
        *(control.invariants, control.observers, control.imports),
        *(plants.cycle_times, plants.estimates, plants.large_plants, logs.real_logs, logs.live),
        *(conjectures.falsifying, conjectures.rare_claims, conjectures.proofs),
        timeouts.timeouts,
    ]
}
#: The groups that run beside the first release.
WITH_RELEASE = {
    *("wide_systems", "dense_spans", "dense_invariants", "wide_products", "symbols"),
    *("estimates", "large_plants"),
}


def run_group(name: str, settings: Settings) -> None:
    with te.limits(progress=False):
        for row in GROUPS[name](settings):
            print(
                "|",
                " | ".join([*row.cells(), f"{row.megabytes or peak_megabytes():.0f}"]),
                "|",
                flush=True,
            )

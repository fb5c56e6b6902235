"""Figures 1 to 3 of the paper, drawn from a simulation."""

from pathlib import Path

from ..algebra.matrix import Vector
from ..plots.canvas import new_figure, save_figure
from ..plots.graph import plot_graph
from ..plots.series import plot_series
from .reproduction import Simulation


def draw_figures(simulated: Simulation, folder: Path) -> list[Path]:
    """Write the figures as PNG files, and return their paths."""
    plant, run, z3 = simulated
    first, second, third = new_figure(9, 8), new_figure(10, 7), new_figure(7, 4.5)

    # As in the paper: a row for each machine, a column for each kind of part.
    grid = {name: (i % 3, -(i // 3)) for i, name in enumerate(plant.transitions)}
    plot_graph(plant, positions=grid, ax=first.subplots())
    first.suptitle("Figure 1. The flow shop: machines in rows, parts in columns")

    times, *outputs = second.subplots(2, 2).flat
    drawn = {
        f"{place.source} → {place.target}": Vector(step[p] for step in run.holding_times)
        for p, place in enumerate(plant.places)
        if place.uncertain
    }
    plot_series(drawn, "holding time", times)
    for number, (ax, sensor) in enumerate(zip(outputs, plant.sensors, strict=True), 1):
        plot_series({f"y{number} = {sensor}": run[sensor]}, "firing time", ax)
    second.suptitle(f"Figure 2. Random holding times (seed {run.seed}) and the outputs")

    both = {"x7, in the plant": run["x7"], "z3, from the observer": z3}
    plot_series(both, "firing time", third.subplots())
    third.suptitle("Figure 3. The firing times of x7, reconstructed exactly")

    paths = [folder / f"figure{number}.png" for number in (1, 2, 3)]
    for figure, path in zip((first, second, third), paths, strict=True):
        save_figure(figure, path)
    return paths

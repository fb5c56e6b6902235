"""Pictures, drawn with Matplotlib (the `plot` extra), which is imported on first use.

Each function draws on the axes `ax`, or on a new pyplot figure, and returns the axes. What
lies in a set is decided exactly; floats appear only as coordinates.
"""

from .gantt import plot_gantt
from .graph import plot_graph
from .plane import plot_polyhedron
from .projective import plot_chain, plot_semimodule
from .timeline import plot_timeline
from .trajectories import plot_trajectories

__all__ = [
    "plot_chain",
    "plot_gantt",
    "plot_graph",
    "plot_polyhedron",
    "plot_semimodule",
    "plot_timeline",
    "plot_trajectories",
]

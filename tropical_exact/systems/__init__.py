"""Models of plants: linear and interval systems, timed event graphs, and their observers."""

from .analysis import Analysis, Regime
from .estimate import Estimate
from .event_graph import EventGraph
from .interval import IntervalSystem
from .linear import LinearSystem
from .matrix_model import MatrixModel
from .monitor import Monitor
from .place import Place
from .plant_observer import PlantObserver
from .trajectory import Trajectory

__all__ = [
    "Analysis",
    "Estimate",
    "EventGraph",
    "IntervalSystem",
    "LinearSystem",
    "MatrixModel",
    "Monitor",
    "Place",
    "PlantObserver",
    "Regime",
    "Trajectory",
]

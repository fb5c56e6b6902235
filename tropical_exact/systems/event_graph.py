"""`EventGraph`: a timed event graph with named transitions, and its observer."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..algebra.conversion import is_sequence
from ..algebra.display import counted
from ..algebra.matrix import Matrix, VectorLike, max_plus_vector
from ..control.observer import design_observer
from ..errors import ModelError
from ..kernels import Grid, Scalar
from .interval import IntervalSystem
from .names import distinct_names, position_of, unused_name
from .place import Place, as_place, place_label
from .plant_observer import PlantObserver
from .trajectory import Arc, Trajectory, simulate


@dataclass(frozen=True, init=False)
class EventGraph:
    """A timed event graph. The state x(k) holds the time of each transition's k-th firing.

    Each place must hold one token. A transition with no incoming place is an input: the model
    says nothing of its times, so only a sensor can reveal them.

    Parameters
    ----------
    transitions
        The names, in the order of the state vector.
    places
        Each a `Place`, or a tuple (from, to, time, tokens).
    sensors
        The transitions whose firing times are measured.

    >>> cell = EventGraph(
    ...     ["load", "cut", "unload"],
    ...     [("load", "cut", [2, 5], 1), ("cut", "unload", 3, 1), ("unload", "load", 1, 1)],
    ...     sensors=["cut"],
    ... )
    >>> cell.observer().reconstructed
    ('load', 'unload')
    >>> cell.observer(sensors=["unload"]).unknown
    ('cut',)
    """

    transitions: tuple[str, ...]
    places: tuple[Place, ...]
    sensors: tuple[str, ...]
    name: str

    def __init__(
        self,
        transitions: Iterable[str],
        places: Iterable[Any],
        sensors: Iterable[str] = (),
        name: str = "",
    ) -> None:
        if not is_sequence(places):
            raise ModelError(f"places must be a list of places, not {places!r}.")
        if not isinstance(name, str):
            raise ModelError(f"name must be text in quotes, not {name!r}.")
        object.__setattr__(self, "transitions", distinct_names(transitions, "transitions"))
        object.__setattr__(self, "places", tuple(as_place(p, k) for k, p in enumerate(places, 1)))
        object.__setattr__(self, "sensors", distinct_names(sensors, "sensors"))
        object.__setattr__(self, "name", name)
        self._arcs()
        self._sensor_positions(self.sensors)

    @property
    def inputs(self) -> tuple[str, ...]:
        """The transitions with no incoming place."""
        targets = {place.target for place in self.places}
        return tuple(name for name in self.transitions if name not in targets)

    def interval_system(self) -> IntervalSystem:
        """Return the bounds on Ā in x(k+1) = Ā x(k). Parallel places merge into their maximum."""
        bounds: tuple[dict[tuple[int, int], Scalar], ...] = ({}, {})
        for source, target, *times in self._arcs():
            for entries, time in zip(bounds, times, strict=True):
                entries[target, source] = max(time, entries.get((target, source), time))
        n = len(self.transitions)
        return IntervalSystem(*(Matrix._of(Grid.from_sparse(b, (n, n))) for b in bounds))

    def matrices(self, sensors: Iterable[str] | None = None) -> tuple[Matrix, Matrix, Matrix]:
        """Return (A, C, E) of the extended system, as `design_observer` takes them.

        E has no row for an input, nor for the auxiliary states that copy one.
        """
        system = self.interval_system()
        A, E = system.extended()
        inputs = set(self.inputs)
        stands_for = [*range(len(self.transitions)), *(j for _, j in system.uncertain)]
        rows = [r for r, j in enumerate(stands_for) if self.transitions[j] not in inputs]
        C = Grid.units(
            self._sensor_positions(self.sensors if sensors is None else sensors), A.ncols
        )
        return A, Matrix._of(C), E[rows]

    def observer(
        self, sensors: Iterable[str] | None = None, max_steps: int | None = None
    ) -> PlantObserver:
        """Design the observer for the model's sensors, or for the given ones in their place."""
        sensors = self.sensors if sensors is None else distinct_names(sensors, "sensors")
        system, names, taken = self.interval_system(), self.transitions, set(self.transitions)
        auxiliary = [
            unused_name(f"{names[j]}->{names[i]}.{bound}", taken)
            for i, j in system.uncertain
            for bound in ("lo", "hi")
        ]
        plain = design_observer(*self.matrices(sensors), max_steps=max_steps)
        return PlantObserver(
            **vars(plain),
            states=(*names, *auxiliary),
            copies=system._copied_states()[len(names) :],
            outputs=sensors,
            measured=tuple(filter(set(sensors).__contains__, names)),
        )

    def simulate(
        self, steps: int, seed: int | None = None, x0: VectorLike | None = None
    ) -> Trajectory:
        """Return x(0), …, x(steps) from x0 (0 by default), with random holding times.

        Each time is drawn uniformly among the multiples of its bounds' common unit: whole
        numbers, if both bounds are. An input fires at random gaps, from 0 to the longest holding
        time (at least 1); those gaps follow the places in the run's `holding_times`.
        """
        n = len(self.transitions)
        longest = max([1, *(place.upper for place in self.places)])
        arrivals = [Arc(i, i, 0, longest) for i in self._sensor_positions(self.inputs)]
        start = max_plus_vector([0] * n if x0 is None else x0, "x0", n, "one entry a transition")
        sensors = self._sensor_positions(self.sensors)
        return simulate(self.transitions, self._arcs() + arrivals, start, steps, seed, sensors)

    def _positions(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.transitions)}

    def _sensor_positions(self, sensors: Iterable[str]) -> list[int]:
        positions, names = self._positions(), distinct_names(sensors, "sensors")
        return [position_of(name, positions, "sensors", "transition") for name in names]

    def _arcs(self) -> list[Arc]:
        positions, arcs = self._positions(), []
        for number, place in enumerate(self.places, 1):
            label = place_label(number, place.source, place.target)
            source = position_of(place.source, positions, label, "transition")
            target = position_of(place.target, positions, label, "transition")
            if place.tokens != 1:
                raise ModelError(
                    f"{label} has {place.tokens} tokens, but only places with one token are "
                    "supported. A place without `tokens` has 0."
                )
            arcs.append(Arc(source, target, place.lower, place.upper))
        return arcs

    def __str__(self) -> str:
        uncertain = sum(place.uncertain for place in self.places)
        return (
            f"{self.name or 'Event graph'}: {counted(len(self.transitions), 'transition')}, "
            f"{counted(len(self.places), 'place')} ({uncertain:,} uncertain)"
        )

    def _repr_latex_(self) -> str:
        return self.interval_system()._repr_latex_()

"""`EventGraph`: a timed event graph with named transitions, and the questions it answers."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from operator import ne
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .. import kernels
from ..algebra.conversion import is_sequence
from ..algebra.display import MOST_SHOWN, counted
from ..algebra.matrix import (
    Matrix,
    Vector,
    VectorLike,
    grid_of,
    matrix_of,
    max_plus_vector,
)
from ..algebra.scalars import scalar_at
from ..errors import ArgumentError, ModelError
from ..kernels import Scalar
from ..kernels.watch import computation, watched
from ..spelling import for_printing
from .analysis import Analysis, analyze, extreme_ratios
from .estimate import Estimate, estimate
from .expansion import expand, graph_observer, linear_system
from .export import dot_text, networkx_graph
from .inputs import input_times
from .interval import IntervalSystem
from .linear import LinearSystem
from .log import as_log
from .log_options import LogOptions
from .monitor import Monitor
from .names import distinct_names, model_name, position_of
from .network import Network
from .place import Place, as_columns, place_label
from .plant_observer import PlantObserver
from .sensing import fewest_sensors, reconstructible
from .stamps import TimeReader
from .trajectory import Trajectory, firings, simulate
from .units import agreed_unit, time_unit

#: A time for each transition, or a mapping from some of their names to times (0 for the others).
State = VectorLike | Mapping[str, Any]


@dataclass(frozen=True, init=False)
class EventGraph:
    """A timed event graph. For k ≥ 1, x(k) holds the time of each transition's k-th firing.

    A transition with no incoming place is an input: the model says nothing of its times, so only
    a sensor can reveal them. A circuit without tokens raises `DeadlockError`.

    Parameters
    ----------
    transitions
        The names, in the order of the state vector.
    places
        Each a `Place`, or a tuple (from, to, time, tokens), perhaps with a capacity at its end.
    sensors
        The transitions whose firing times are measured.
    initial
        The state x(0), as a list or by name; 0 by default. It tells when each transition put the
        initial tokens into its outgoing places, all at once: x(k) = x(0) for k < 0.
    unit
        That of the times, if it is known: "ns", "us", "ms", "s", "min", "h" or "d".

    >>> cell = EventGraph(
    ...     ["load", "cut", "unload"],
    ...     [("load", "cut", [2, 5], 0), ("cut", "unload", 3, 0), ("unload", "load", 1, 2)],
    ...     sensors=["cut"],
    ... )
    >>> cell.observer().equations()
    ['load(k+1) = unload(k-1) + 1', 'unload(k+1) = cut(k+1) + 3']
    >>> cell.cycle_time()
    (3, mpq(9,2))
    """

    transitions: tuple[str, ...]
    places: tuple[Place, ...]
    sensors: tuple[str, ...]
    name: str
    initial: Vector
    unit: str | None

    @computation("Building the graph")
    def __init__(
        self,
        transitions: Iterable[str],
        places: Iterable[Any],
        sensors: Iterable[str] = (),
        name: str = "",
        initial: State | None = None,
        unit: str | None = None,
    ) -> None:
        if hasattr(places, "columns") and hasattr(places, "items"):  # a data frame
            from ..formats.models import load

            table: Any = load(places)
            places, unit = table.places, agreed_unit(unit, table.unit)
        if not is_sequence(places):
            raise ModelError(f"places must be a list of places, not {places!r}.")
        name = model_name(name)
        object.__setattr__(self, "transitions", distinct_names(transitions, "transitions"))
        object.__setattr__(self, "_net", Network(self.transitions, as_columns(places)))
        object.__setattr__(
            self, "sensors", self._net.named(self._net.positions(sensors, "sensors"))
        )
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "unit", None if unit is None else time_unit(unit, "unit"))
        object.__setattr__(
            self, "initial", self._state({} if initial is None else initial, "initial")
        )

    if TYPE_CHECKING:  # set in __init__, and not a field

        @property
        def _net(self) -> Network: ...

    else:  # a field, but built on first use: a large graph can be analysed without it
        places = property(lambda self: self._net.places)

    @property
    def inputs(self) -> tuple[str, ...]:
        """The transitions with no incoming place."""
        return self._net.named(self._net.inputs)

    @computation("Finding the cycle time")
    def cycle_time(self) -> tuple[Scalar, Scalar]:
        """Return the best and the worst cycle time: the greatest time per token of a circuit.

        Both are ε if there is no circuit. The cost does not depend on the number of tokens.
        """
        best, worst = extreme_ratios(self._net)
        return best.values[-1], worst.values[-1]

    @computation("Analysing")
    def analyze(self) -> Analysis:
        """Return the cycle times, the throughput and the bottlenecks, at best and at worst."""
        return analyze(self._net)

    @computation("Designing the observer")
    def observer(
        self, sensors: Iterable[str] | None = None, max_steps: int | None = None
    ) -> PlantObserver:
        """Design the observer for the model's sensors, or for the given ones in their place."""
        return graph_observer(self._net, self._sensors(sensors), max_steps)

    @computation("Sorting the transitions")
    def reconstructed(self, sensors: Iterable[str] | None = None) -> tuple[str, ...]:
        """Return `observer(sensors).reconstructed`, in linear time and whatever the tokens."""
        return self._net.named(sorted(reconstructible(self._net, self._sensors(sensors))))

    @computation("Choosing sensors")
    def sensors_for(
        self, targets: Iterable[str] | str, among: Iterable[str] | None = None
    ) -> tuple[str, ...]:
        """Return a smallest set of sensors with which each target is measured or reconstructed.

        They are taken `among` the given transitions, by default all; the model's own sensors play
        no part. If no choice will do, the `ArgumentError` names a path that needs a sensor.

        >>> example("flow_shop").sensors_for(["x1", "x4", "x7", "x9"])
        ('x2', 'x5')
        """
        net = self._net
        wanted = net.positions([targets] if isinstance(targets, str) else targets, "targets")
        allowed = range(net.n) if among is None else net.positions(among, "among")
        return net.named(fewest_sensors(net, wanted, allowed))

    @computation("Simulating")
    def simulate(
        self,
        steps: int | None = None,
        seed: int | None = None,
        x0: State | None = None,
        inputs: Any = None,
    ) -> Trajectory:
        """Return a run x(0), …, x(steps), with random holding times.

        Each time is drawn uniformly among the multiples of its bounds' common unit: whole
        numbers, if both bounds are. An input whose times are not given fires at random gaps, from
        0 to the longest holding time (at least 1). The gaps of all inputs follow the places in
        the run's `holding_times`.

        Parameters
        ----------
        steps
            The number of events. It may be left out if `inputs` is given.
        seed
            The same seed gives the same run.
        x0
            The initial state, in place of `initial`.
        inputs
            The times of the inputs for k = 1, 2, …: one vector an event, in the order of the
            attribute `inputs`; or a mapping from some of their names to lists of times.

        Examples
        --------
        >>> line = EventGraph(["order", "make"], [("order", "make", 1, 0), ("make", "make", 3, 1)])
        >>> line.simulate(inputs={"order": [0, 1, 10]})["make"]
        Vector([0, 3, 6, 11])
        """
        net, start = self._net, self._state(x0, "x0")
        steps, given = input_times(net, inputs, steps)
        arcs, sensors, hidden = net.run_arcs(given), self._sensors(None), len(net.limited)
        return simulate(net.names, arcs, start, steps, seed, sensors, net.order, hidden, given)

    @computation("Building matrices")
    def to_system(self) -> LinearSystem:
        """Return the linear system from the `inputs` to the `sensors`.

        Its states are the transitions, and then the earlier firings that places with several
        tokens read. Its x(0) is all ε unless one is given: for the run of `simulate`, pass
        `x0=graph.initial`.

        Raises
        ------
        ModelError
            If a holding time is an interval.

        Examples
        --------
        >>> places = [("order", "make", 1, 0), ("make", "make", 3, 1)]
        >>> EventGraph(["order", "make"], places, ["make"]).to_system().response([0, 1, 10])
        [Vector([1]), Vector([4]), Vector([11])]
        """
        lower, upper = self._net.times
        for p in upper.exceeding(lower)[1][:1].tolist():
            place = self.places[p]
            raise ModelError(
                f"{place_label(p + 1, place.source, place.target)} has an uncertain time, but a "
                "linear system needs fixed ones. `simulate(inputs=...)` takes any graph."
            )
        return linear_system(self._net, self._sensors(None))

    @computation("Estimating")
    def estimate(
        self,
        log: Any,
        x0: State | Literal["unknown"] | None = None,
        *,
        tolerance: Any = 0,
        unit: str | None = None,
        dates: str | None = None,
        offsets: Mapping[str, int] | None = None,
    ) -> Estimate:
        """Return guaranteed bounds on every firing time, from measured ones.

        Parameters
        ----------
        log : path, data frame, mapping, list of rows or Trajectory
            A CSV or `.xlsx` file, or a data frame, has a column for each sensor, or else the
            columns `sensor` and `timestamp`. A mapping takes transitions to their times, and rows
            follow the order of `sensors`; both start at event 0, and have None for a gap. A time
            is a number, a number with a unit, a date or a time of day. Of a `Trajectory`, only
            x(0) and the sensors' times are used.
        x0 : vector, mapping or "unknown", optional
            The initial state, in place of `initial`. With "unknown", nothing is assumed before the
            log, whose first row is a firing like any other. Dates and times of day imply that.
        tolerance : number, mapping or list, default 0
            How far a true time may be from its reading: for all sensors, by name, or in the order
            of `sensors`. It is in the model's unit, unless it has its own, as "500 ms" does.
        unit : str, optional
            That of the model's times, such as "ms", "s", "min" or "h". By default it is the
            model's own `unit`, or else seconds.
        dates : {"dmy", "mdy", "ymd"}, optional
            The order of day, month and year in dates such as 03/02/2026.
        offsets : mapping, optional
            By how many events each sensor's readings are to be moved later.

        Returns
        -------
        Estimate

        Raises
        ------
        ContradictionError
            If no run gives the log. It names the first reading at fault, and the least tolerance
            or the option that would explain it.
        ModelError
            If a file is malformed, or the log names a transition that the model lacks.

        Examples
        --------
        >>> line = EventGraph(["a", "b"], [("a", "a", [1, 4], 1), ("a", "b", [2, 3], 0)])
        >>> print(line.estimate({"b": [None, 3, None, 10]}))
        k       a       b
        0       0       0
        1       1       3
        2  [3, 5]  [5, 8]
        3  [7, 8]      10
        Exact throughout: none
        >>> print(line.estimate({"b": ["08:00:03", "08:00:09"]}, tolerance="500 ms"))
        k                         a                         b
        0  [08:00:01.5, 08:00:01.5]  [08:00:03.5, 08:00:03.5]
        """
        from ..formats.logs import is_table, read_log

        if isinstance(log, Trajectory):
            x0 = dict(zip(log.names, log[0], strict=True)) if x0 is None else x0
        options = self._log_options(x0, tolerance, unit, dates, offsets)
        if is_table(log, self.transitions):
            return estimate(read_log(log, self.transitions, options.times), options)
        if not isinstance(log, Trajectory):
            return estimate(as_log(log, self.sensors, options.times), options)
        columns = {name: log[name] for name in watched(self.sensors, "sensors", 64)}
        read = as_log(columns or [()] * len(log), self.sensors, TimeReader(None, None, 0))
        return estimate(read._replace(first=1), options)  # x(0) is no firing

    @computation("Setting up the monitor")
    def monitor(
        self,
        x0: State | Literal["unknown"] | None = None,
        *,
        tolerance: Any = 0,
        unit: str | None = None,
        dates: str | None = None,
        offsets: Mapping[str, int] | None = None,
    ) -> Monitor:
        """Return a `Monitor`, which takes a log one event at a time and bounds the next event.

        Parameters
        ----------
        x0, tolerance, unit, dates
            As for `estimate`.
        offsets : mapping, optional
            As for `estimate`; they apply to `Monitor.record`.

        Returns
        -------
        Monitor

        Raises
        ------
        ArgumentError
            If an option has a value that cannot be used.

        Examples
        --------
        >>> line = EventGraph(["a", "b"], [("a", "a", [1, 4], 1), ("a", "b", [2, 3], 0)], ["b"])
        >>> now, following = line.monitor("unknown").update([10])
        >>> now, following
        ((Vector([7, 10]), Vector([8, 10])), (Vector([8, 10]), Vector([12, 15])))
        """
        return Monitor(self._log_options(x0, tolerance, unit, dates, offsets))

    def _log_options(
        self, x0: Any, tolerance: Any, unit: str | None, dates: str | None, offsets: Any
    ) -> LogOptions:
        if isinstance(x0, str) and x0 != "unknown":
            raise ArgumentError(f'x0 must be a state or "unknown", but it is {x0!r}.')
        start = None if isinstance(x0, str) else grid_of(self._state(x0, "x0"))
        unit = agreed_unit(unit, self.unit)
        return LogOptions(
            self._net, self.sensors, start, x0 is None, tolerance, unit, dates, offsets
        )

    @computation("Building matrices")
    def interval_system(self) -> IntervalSystem:
        """Return the bounds on Ā in x(k+1) = Ā x(k), if each place has one token.

        Parallel places merge into their maximum.
        """
        net = self._net
        for a in np.flatnonzero(net.tokens != 1)[:1].tolist():
            place = self.places[p := net.place_of(a)]
            held = "room for " * (a >= net.stated) + f"{net.tokens[a]} tokens"
            raise ModelError(
                f"{place_label(p + 1, place.source, place.target)} has {held}, "
                "but x(k+1) = Ā x(k) needs one in each place. `matrices` takes any graph."
            )
        n = net.n
        arcs = watched(list(chain.from_iterable(net.incoming)), "places")
        lower = kernels.from_mapping({(arc.target, arc.source): arc.lower for arc in arcs}, (n, n))
        upper = kernels.from_mapping({(arc.target, arc.source): arc.upper for arc in arcs}, (n, n))
        return IntervalSystem(matrix_of(lower), matrix_of(upper))

    @computation("Building matrices")
    def matrices(self, sensors: Iterable[str] | None = None) -> tuple[Matrix, Matrix, Matrix]:
        """Return (A, C, E) of the extended system, as `design_observer` takes them.

        The states are the observer's `states`. E has no row for an input, for a transition that
        has a place without exactly one token and cannot be reconstructed, or for the auxiliary
        states that copy those. After the sensors, C reads any states of the form `u[+1]`.
        """
        return expand(self._net, self._sensors(sensors))[:3]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `load` reads back as an equal graph: TOML, or CSV for a `.csv`."""
        from ..formats.models import save

        save(self, path)

    @computation("Exporting")
    def to_networkx(self) -> Any:
        """Return a `networkx.MultiDiGraph` with an edge for each place, keyed by its position.

        Nodes have the attribute `sensor`; edges have `time`, `lower`, `upper` and `tokens`, and
        `capacity` if the place has one.
        """
        return networkx_graph(self._net, self._sensors(None), self.name)

    @computation("Exporting")
    def to_dot(self) -> str:
        """Return the graph in Graphviz's DOT language, marked as `plots.plot_graph` marks it."""
        return dot_text(self._net, self._sensors(None), self.name, self.analyze().worst.places)

    def _sensors(self, sensors: Iterable[str] | None) -> list[int]:
        return self._net.positions(self.sensors if sensors is None else sensors, "sensors")

    def _state(self, x: State | None, what: str) -> Vector:
        if x is None:
            return self.initial
        if isinstance(x, Mapping):
            times, x = x, [0] * self._net.n
            for name, time in watched(times.items(), "times"):
                i = position_of(name, self._net.position, what, "transition")
                x[i] = scalar_at(time, f"{what}, {name}")
        return max_plus_vector(x, what, self._net.n, "one entry a transition")

    def __reduce__(self) -> tuple[Any, ...]:
        fields = self.transitions, self.places, self.sensors, self.name, self.initial
        return EventGraph, (*fields, self.unit) if self.unit else fields

    def __repr__(self) -> str:
        shown = (name for name in self.__dataclass_fields__ if name != "unit" or self.unit)
        return f"EventGraph({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    @for_printing
    def __str__(self) -> str:
        uncertain = sum(map(ne, self._net.lower, self._net.upper))
        limited = f", {len(self._net.limited):,} with a capacity" * bool(self._net.limited)
        return (
            f"{self.name or 'Event graph'}: {counted(len(self.transitions), 'transition')}, "
            f"{counted(self._net.stated, 'place')} ({uncertain:,} uncertain{limited})"
            + f", times in {self.unit}"
            * bool(self.unit)
        )

    def _repr_latex_(self) -> str:
        lines = [place._repr_latex_()[1:-1] for place in self.places[:MOST_SHOWN]]
        body = r" \\ ".join(lines + [r"\vdots"] * (len(self.places) > MOST_SHOWN))
        return rf"$\begin{{array}}{{l}} {body} \end{{array}}$"


def network_of(graph: EventGraph) -> Network:
    return graph._net


def sensor_positions(graph: EventGraph, sensors: Iterable[str] | None) -> list[int]:
    """Return the positions of the given sensors, or else of the graph's own."""
    return graph._sensors(sensors)


def log_options(graph: EventGraph, x0: Any, **options: Any) -> LogOptions:
    """Check the options of `estimate` and `monitor`."""
    return graph._log_options(x0, **options)


def simulated_states(graph: EventGraph, steps: int, seed: int) -> Iterator[list[Scalar]]:
    """Yield the states of `graph.simulate(steps, seed)` without keeping them."""
    net = graph._net
    yield graph.initial.tolist()
    for x, _ in firings(net.run_arcs(), net.order, graph.initial, steps, seed):
        yield x

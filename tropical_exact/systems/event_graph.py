"""`EventGraph`: a timed event graph with named transitions, and the questions it answers."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from numbers import Number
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
from ..errors import ArgumentError, ArgumentTypeError, ModelError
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
from .place import Place, place_label
from .plant_observer import PlantObserver
from .sensing import fewest_sensors, reconstructible
from .stamps import TimeReader
from .trajectory import Trajectory, firings, simulate
from .unit_times import in_unit, timed_places
from .units import agreed_unit, time_unit

#: A time for each transition, or a mapping from some of their names to times (0 for the others).
State = VectorLike | Mapping[str, Any]


@dataclass(frozen=True, init=False)
class EventGraph:
    """A timed event graph: a plant whose repeated operations wait for each other.

    A transition is an operation that happens again and again; x(k) holds the time of each one's
    k-th firing, for k ≥ 1. A place from u to v, with time t and m tokens, means x_v(k) ≥ x_u(k − m)
    + t. Each transition fires as early as its places allow. One with no incoming place is an input:
    the model says nothing of its times, so only a sensor can reveal them.

    Parameters
    ----------
    transitions : list of str
        The names, in the order of the state vector.
    places : list or data frame
        Each a `Place`, or a tuple (from, to, time, tokens), perhaps with a capacity at its end. A
        time may be an interval [shortest, longest]. A data frame is read as a table of places.
        In a tuple, a time may have a unit, as "2 min" and a `timedelta` do.
    sensors : list of str, optional
        The transitions whose firing times are measured.
    name : str, optional
        A title for reports and pictures.
    initial : vector or mapping, optional
        The state x(0), as a list or by name; 0 by default. It tells when each transition put the
        initial tokens into its outgoing places, all at once: x(k) = x(0) for k < 0.
    unit : str, optional
        That of the times, if it is known: "ns", "us", "ms", "s", "min", "h" or "d". A time with a
        unit of its own is converted to it exactly, here and in `initial`, `x0` and `inputs`. By
        default it is the shortest that the times use; then all but 0 need one.

    Raises
    ------
    DeadlockError
        If a circuit has no token, so that it can never fire.
    ModelError
        If a name is repeated or unknown, or a place is malformed.

    See Also
    --------
    load : Read a graph from a file.

    Examples
    --------
    >>> cell = EventGraph(
    ...     ["load", "cut", "unload"],
    ...     [("load", "cut", [2, 5], 0), ("cut", "unload", 3, 0), ("unload", "load", 1, 2)],
    ...     sensors=["cut"],
    ... )
    >>> cell.observer().equations()
    ['load(k+1) = unload(k-1) + 1', 'unload(k+1) = cut(k+1) + 3']
    >>> cell.cycle_time()
    (3, mpq(9,2))
    >>> EventGraph(["a", "b"], [("a", "b", "2 min"), ("b", "a", 30, 1)], unit="s").cycle_time()
    (150, 150)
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
        if hasattr(places, "columns"):  # a data frame
            from ..formats.models import load

            table: Any = load(places)
            places, unit = table.places, agreed_unit(unit, table.unit)
        if not is_sequence(places):
            raise ModelError(f"places must be a list of places, not {places!r}.")
        name = model_name(name)
        object.__setattr__(self, "transitions", distinct_names(transitions, "transitions"))
        unit = None if unit is None else time_unit(unit, "unit")
        columns, initial, unit = timed_places(places, initial, unit)
        object.__setattr__(self, "_net", Network(self.transitions, columns))
        object.__setattr__(
            self, "sensors", self._net.named(self._net.positions(sensors, "sensors"))
        )
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "unit", unit)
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
        """Return the long-run time between firings, at best and at worst.

        It is the greatest ratio of time to tokens over the circuits. The cost does not depend on
        the number of tokens.

        Returns
        -------
        best, worst : scalar
            With every holding time at its shortest, and at its longest. Both are ε if the graph has
            no circuit.

        Examples
        --------
        >>> example("bottling").cycle_time()
        (17, 21)
        """
        best, worst = extreme_ratios(self._net)
        return best.values[-1], worst.values[-1]

    @computation("Analysing")
    def analyze(self) -> Analysis:
        """Find the cycle times, the throughput and the bottlenecks, at best and at worst.

        Returns
        -------
        Analysis
            Print it for a report, or use its attributes `best` and `worst`.

        Examples
        --------
        >>> print(example("assembly").analyze().worst)
        Cycle time: 9/2 (= 4.5)
        Throughput: 2/9 (≈ 0.222222)
        Bottleneck: load → mill → join → pack → load
        """
        return analyze(self._net)

    @computation("Designing the observer")
    def observer(
        self, sensors: Iterable[str] | None = None, max_steps: int | None = None
    ) -> PlantObserver:
        """Design the equations that compute unmeasured firing times while the plant runs.

        They need the initial state and exact readings. For a real log, use `estimate` or `monitor`.
        If a transition that you need stays unknown, `sensors_for` tells which sensors would do.

        Parameters
        ----------
        sensors : list of str, optional
            The measured transitions, in place of the model's own `sensors`.
        max_steps : int, optional
            The most steps of the iteration that finds the observer; by default, as many as it
            needs.

        Returns
        -------
        PlantObserver
            Print it to see what is known of each transition, and the equations.

        Raises
        ------
        ModelError
            If a name is not that of a transition.
        LimitError
            Beyond 2,000,000 states or 20,000,000 terms. `reconstructed` still works then.

        Examples
        --------
        >>> observer = example("flow_shop").observer()
        >>> observer.reconstructed, observer.unknown
        (('x1', 'x4', 'x7', 'x9'), ('x2', 'x5'))
        >>> observer.equations()[0]
        'x1(k+1) = max(x7(k) + 2, x3(k) + 4)'
        """
        return graph_observer(self._net, self._sensors(sensors), max_steps)

    @computation("Sorting the transitions")
    def reconstructed(self, sensors: Iterable[str] | None = None) -> tuple[str, ...]:
        """Return the transitions whose times the observer computes exactly.

        This is `observer(sensors).reconstructed`, found in linear time and whatever the tokens.

        Parameters
        ----------
        sensors : list of str, optional
            The measured transitions, in place of the model's own `sensors`.

        Returns
        -------
        tuple of str
            Their names, in the order of `transitions`.

        Raises
        ------
        ModelError
            If a name is not that of a transition.

        Examples
        --------
        >>> example("flow_shop").reconstructed(["x2", "x5"])
        ('x1', 'x3', 'x4', 'x6', 'x7', 'x8', 'x9')
        """
        return self._net.named(sorted(reconstructible(self._net, self._sensors(sensors))))

    @computation("Choosing sensors")
    def sensors_for(
        self, targets: Iterable[str] | str, among: Iterable[str] | None = None
    ) -> tuple[str, ...]:
        """Return a smallest set of sensors with which each target is measured or reconstructed.

        The model's own sensors play no part. To find the one added sensor that narrows the bounds
        most, compare `estimate` on runs from `simulate`, as the manual's notebook on a plant does.

        Parameters
        ----------
        targets : str or list of str
            The transitions whose times are wanted.
        among : list of str, optional
            The transitions that may get a sensor; by default all.

        Returns
        -------
        tuple of str
            The transitions to measure. Of all smallest sets, it is the one furthest upstream.

        Raises
        ------
        ArgumentError
            If no choice will do. It names a path that needs a sensor.
        ModelError
            If a name is not that of a transition.

        Examples
        --------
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
        steps : int, optional
            The number of events. It may be left out if `inputs` is given.
        seed : int, optional
            The same seed gives the same run.
        x0 : vector or mapping, optional
            The initial state, in place of `initial`.
        inputs : list or mapping, optional
            The times of the inputs for k = 1, 2, …: one vector an event, in the order of the
            attribute `inputs`; or a mapping from some of their names to lists of times.

        Returns
        -------
        Trajectory
            Index it by an event or by a name. Its `outputs` are the sensors' readings.

        Raises
        ------
        ArgumentError
            If `steps` is negative, or is missing without `inputs`.
        ShapeError
            If `x0` or `inputs` has the wrong length.

        Examples
        --------
        >>> line = EventGraph(["order", "make"], [("order", "make", 1, 0), ("make", "make", 3, 1)])
        >>> line.simulate(inputs={"order": [0, 1, 10]})["make"]
        Vector([0, 3, 6, 11])
        """
        net, start = self._net, self._state(x0, "x0")
        steps, given = input_times(net, in_unit(inputs, "inputs", self.unit), steps)
        arcs, sensors, hidden = net.run_arcs(given), self._sensors(None), len(net.limited)
        return simulate(net.names, arcs, start, steps, seed, sensors, net.order, hidden, given)

    @computation("Building matrices")
    def to_system(self) -> LinearSystem:
        """Return the linear system from the `inputs` to the `sensors`.

        Its states are the transitions, and then the earlier firings that places with several
        tokens read. Its x(0) is all ε unless one is given: for the run of `simulate`, pass
        `x0=graph.initial`.

        Returns
        -------
        LinearSystem
            The system x(k) = A x(k−1) ⊕ B u(k), y(k) = C x(k).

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
        time_column: str | None = None,
        sensor_column: str | None = None,
        where: Mapping[str, Any] | None = None,
        timezone: str | None = None,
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
        time_column, sensor_column : str, optional
            In a table with a row for each firing, the titles of the columns that hold the times
            and the sensors' names. The usual titles are found without them.
        where : mapping, optional
            Read only the rows that hold these values under these titles, as in
            `{"lifecycle": "complete"}`.
        timezone : str, optional
            The IANA zone, such as "Europe/Berlin", of the dates that have none. Durations are then
            right across a change of summer time.

        Returns
        -------
        Estimate
            The bounds. Print it, index it by a name or an event, or `save` it.

        Raises
        ------
        ContradictionError
            If no run gives the log. It names the first reading at fault, and the least tolerance
            or the option that would explain it.
        ModelError
            If a file is malformed, the log names a transition that the model lacks, a title is not
            in the log, or `where` keeps no row.
        ArgumentError
            If there is no such `timezone`.

        Warns
        -----
        ModelWarning
            If the log can be read in another way too. The warning names the option that settles it.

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
        >>> print(line.estimate({"b": ["08:00:03", "08:00:07"]}, tolerance="500 ms"))
        k                         a                         b
        0  [07:59:59.5, 08:00:01.5]  [08:00:02.5, 08:00:03.5]
        1  [08:00:03.5, 08:00:05.5]  [08:00:06.5, 08:00:07.5]
        Exact throughout: none
        """
        from ..formats.logs import Choices, estimate_of, is_table, read_log

        if isinstance(log, Trajectory):
            x0 = dict(zip(log.names, log[0], strict=True)) if x0 is None else x0
        options = self._log_options(x0, tolerance, unit, dates, offsets, timezone)
        choices = Choices(time_column, sensor_column, where)
        if is_table(log, self.transitions, choices):
            return estimate_of(read_log(log, self.transitions, options.times, choices), options)
        if not isinstance(log, Trajectory):
            return estimate_of(as_log(log, self.sensors, options.times), options)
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
        x0 : vector, mapping or "unknown", optional
            The initial state, in place of `initial`; or "unknown" if the plant is already running.
        tolerance : number, mapping or list, default 0
            How far a true time may be from its reading, as for `estimate`.
        unit : str, optional
            That of the model's times; by default the model's own `unit`, or else seconds.
        dates : {"dmy", "mdy", "ymd"}, optional
            The order of day, month and year in dates such as 03/02/2026.
        offsets : mapping, optional
            By how many events each sensor's calls of `Monitor.record` are to be moved later.

        Returns
        -------
        Monitor
            Give it readings with `update` or `record`.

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
        self,
        x0: Any,
        tolerance: Any,
        unit: str | None,
        dates: str | None,
        offsets: Any,
        timezone: object = None,
    ) -> LogOptions:
        by_name = 'A tolerance goes by name, as in tolerance="0.5".'
        if isinstance(x0, str) and x0 != "unknown":
            raise ArgumentError(f'x0 must be a state or "unknown", but it is {x0!r}. {by_name}')
        if isinstance(x0, Number):
            raise ArgumentTypeError(f"x0 must be a list of numbers, not {x0}. {by_name}")
        start = None if isinstance(x0, str) else grid_of(self._state(x0, "x0"))
        unit = agreed_unit(unit, self.unit)
        return LogOptions(
            self._net, self.sensors, start, x0 is None, tolerance, unit, dates, offsets, timezone
        )

    @computation("Building matrices")
    def interval_system(self) -> IntervalSystem:
        """Return the bounds on the matrix Ā in x(k+1) = Ā x(k), if each place has one token.

        Parallel places merge into their maximum.

        Returns
        -------
        IntervalSystem
            Entry (i, j) of its two matrices is for the place from transition j to transition i.

        Raises
        ------
        ModelError
            If a place has another number of tokens. `matrices` takes any graph.

        Examples
        --------
        >>> places = [("a", "b", [1, 4], 1), ("b", "a", 2, 1)]
        >>> EventGraph(["a", "b"], places).interval_system().upper
        Matrix([['-inf', 2], [4, '-inf']])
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
        """Write the plant as E x(k+1) = E A x(k), y(k) = C x(k), as `design_observer` takes it.

        The vector x holds the observer's `states`: the transitions, then some auxiliary states.

        Parameters
        ----------
        sensors : list of str, optional
            The measured transitions, in place of the model's own `sensors`.

        Returns
        -------
        A, C, E : Matrix
            E has no row for an input, for a transition that has a place without exactly one token
            and cannot be reconstructed, or for the auxiliary states that copy those. After the
            sensors, C reads any states of the form `u[+1]`.

        Raises
        ------
        ModelError
            If a name is not that of a transition.
        LimitError
            Beyond 2,000,000 states or 20,000,000 terms.

        Examples
        --------
        >>> A, C, E = example("flow_shop").matrices()
        >>> A.shape, C.shape, E.shape
        ((15, 15), (3, 15), (12, 15))
        """
        return expand(self._net, self._sensors(sensors))[:3]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `load` reads back as an equal graph.

        Parameters
        ----------
        path : str or Path
            A name that ends in `.toml`, or in `.csv` for a table of places.

        Raises
        ------
        ArgumentError
            If the suffix is another, or the format cannot keep some name.
        FileAccessError
            If the file cannot be written. An older file then stays whole.

        Examples
        --------
        >>> example("assembly").save("cell.csv")
        >>> load("cell.csv") == example("assembly")
        True
        """
        from ..formats.models import save

        save(self, path)

    @computation("Exporting")
    def to_networkx(self) -> Any:
        """Return the graph for networkx, with an edge for each place.

        Returns
        -------
        networkx.MultiDiGraph
            Nodes have the attribute `sensor`. An edge's key is the position of its place; it has
            `time`, `lower`, `upper` and `tokens`, and `capacity` if the place has one.

        Examples
        --------
        >>> example("assembly").to_networkx().edges["load", "mill", 0]["upper"]
        9
        """
        return networkx_graph(self._net, self._sensors(None), self.name)

    @computation("Exporting")
    def to_dot(self) -> str:
        """Return the graph in Graphviz's DOT language, marked as `plots.plot_graph` marks it.

        Returns
        -------
        str
            The text of a `.dot` file.

        Examples
        --------
        >>> example("assembly").to_dot().startswith("digraph")
        True
        """
        return dot_text(self._net, self._sensors(None), self.name, self.analyze().worst.places)

    def _sensors(self, sensors: Iterable[str] | None) -> list[int]:
        return self._net.positions(self.sensors if sensors is None else sensors, "sensors")

    def _state(self, x: State | None, what: str) -> Vector:
        if x is None:
            return self.initial
        x = in_unit(x, what, self.unit)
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

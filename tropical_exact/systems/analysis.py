"""`Analysis`: how fast an event graph runs, and what holds it back."""

from dataclasses import dataclass, field, fields
from decimal import Context
from itertools import chain, islice, zip_longest
from textwrap import indent

from gmpy2 import mpq

from ..algebra.display import ShownAsText
from ..algebra.matrix import Vector, vector_of
from ..algebra.scalars import display_text, latex_text, source_text
from ..graphs.ratios import Ratios, circuit_ratios
from ..kernels import EPS, TOP, Infinity, Scalar, whole
from ..kernels.watch import watched
from ..spelling import for_printing
from .names import circuit_text, listed
from .network import Network

#: At most this many bottleneck circuits are listed; there can be exponentially many.
MOST_CIRCUITS = 20
#: Of a linked group of bottlenecks with more transitions than this, only one circuit is listed.
_LARGEST_SEARCHED = 2_000


@dataclass(frozen=True)
class Regime(ShownAsText):
    """How fast an event graph runs in the long run, and what holds it back, in one case.

    The case is either the best, with every holding time at its lower bound, or the worst, with
    every one at its upper bound. `EventGraph.analyze` gives both. The *ratio* of a circuit is its
    total time divided by its number of tokens. A *bottleneck* is a circuit of the greatest ratio.

    Attributes
    ----------
    cycle_time : scalar
        The greatest ratio of a circuit, or ε if there is no circuit. It is the average time
        between two firings of the slowest transitions.
    cycle_times : Vector
        For each transition, the greatest ratio of the circuits that lead to it, or ε if none does.
        It is the limit of x(k)/k, if the inputs never hold the transition back.
    circuits : tuple of tuples of str
        Up to 20 bottlenecks, each as its transitions in order, with none repeated. Where
        bottlenecks are linked into a group of more than 2,000 transitions, one stands for them all.
        A step may go against a place with a capacity, as its source waits for room. The printed
        report then names that full buffer.
    complete : bool
        Whether `circuits` holds all the bottlenecks.
    critical : tuple of str
        Every transition on a bottleneck, whether or not that bottleneck is listed.
    places : tuple of int
        The position in the graph's `places` of every place on a bottleneck, whether it is there
        because of its time or of its capacity.

    Examples
    --------
    >>> worst = example("assembly").analyze().worst
    >>> worst.cycle_time, worst.throughput, worst.circuits
    (mpq(9,2), mpq(2,9), (('load', 'mill', 'join', 'pack'),))
    """

    cycle_time: Scalar
    cycle_times: Vector
    circuits: tuple[tuple[str, ...], ...]
    complete: bool
    critical: tuple[str, ...]
    places: tuple[int, ...]
    # For each circuit, what is said of its buffers. The default also serves older pickles.
    _remarks: tuple[str, ...] = field(default=(), init=False, compare=False)

    @property
    def throughput(self) -> Scalar:
        """The firings in a unit of time, 1 / `cycle_time`, or `TOP` if no circuit limits them."""
        return whole(1 / mpq(self.cycle_time)) if self.cycle_time > 0 else TOP

    def __repr__(self) -> str:
        others = (f"{f.name}={getattr(self, f.name)!r}" for f in fields(self)[1:] if f.init)
        return f"Regime(scalar({source_text(self.cycle_time)}), {', '.join(others)})"

    @for_printing
    def __str__(self) -> str:
        if self.cycle_time is EPS:
            return "Cycle time: ε (there is no circuit)\nThroughput: unlimited"
        throughput = "unlimited" if self.throughput is TOP else _with_decimals(self.throughput)
        lines = [
            f"Cycle time: {_with_decimals(self.cycle_time)}",
            f"Throughput: {throughput}",
        ]
        for circuit, remark in zip_longest(self.circuits, self._remarks, fillvalue=""):
            lines.append(f"Bottleneck: {circuit_text(circuit)}{remark}")
        if not self.complete:
            lines.append(f"There are more bottlenecks, all within: {listed(self.critical)}")
        return "\n".join(lines)

    def _repr_latex_(self) -> str:
        return rf"$\lambda = {latex_text(self.cycle_time)}$"


@dataclass(frozen=True)
class Analysis(ShownAsText):
    """The cycle time and the bottlenecks of an event graph, at best and at worst.

    `EventGraph.analyze` returns it. However the holding times vary within their intervals, the
    long-run pace of the plant lies between these two cases, if its inputs never hold it back.

    Attributes
    ----------
    best : Regime
        The case in which every holding time is at its lower bound.
    worst : Regime
        The case in which every holding time is at its upper bound.

    Examples
    --------
    >>> print(example("assembly").analyze())
    Best case (shortest times):
      Cycle time: 4
      Throughput: 1/4 (= 0.25)
      Bottleneck: turn → turn
    Worst case (longest times):
      Cycle time: 9/2 (= 4.5)
      Throughput: 2/9 (≈ 0.222222)
      Bottleneck: load → mill → join → pack → load
    """

    best: Regime
    worst: Regime

    @for_printing
    def __str__(self) -> str:
        if self.best == self.worst and str(self.best) == str(self.worst):
            return f"Best and worst case:\n{indent(str(self.best), '  ')}"
        best, worst = (indent(str(regime), "  ") for regime in (self.best, self.worst))
        return f"Best case (shortest times):\n{best}\nWorst case (longest times):\n{worst}"

    def _repr_latex_(self) -> str:
        best, worst = latex_text(self.best.cycle_time), latex_text(self.worst.cycle_time)
        return rf"${best} \le \lambda \le {worst}$"


def extreme_ratios(net: Network) -> tuple[Ratios, Ratios]:
    """Return the circuit ratios at best and at worst; the same object if all times are fixed."""
    lower, upper = net.times
    best = circuit_ratios(net.n, net.source, net.target, lower, net.tokens)
    if upper is lower:
        return best, best
    return best, circuit_ratios(net.n, net.source, net.target, upper, net.tokens)


def analyze(net: Network) -> Analysis:
    best, worst = extreme_ratios(net)
    regime = _regime(net, best)
    return Analysis(regime, regime if worst is best else _regime(net, worst))


def _regime(net: Network, ratios: Ratios) -> Regime:
    critical = ratios.critical(ratios.values[-1])
    circuits = list(islice(critical.elementary(_LARGEST_SEARCHED), MOST_CIRCUITS + 1))
    shown = sorted(filter(None, circuits[:MOST_CIRCUITS]))
    regime = Regime(
        ratios.values[-1],
        vector_of(ratios.of_nodes()),
        tuple(map(net.named, shown)),
        complete=len(circuits) <= MOST_CIRCUITS and all(circuits),
        critical=net.named(sorted(chain.from_iterable(critical.components))),
        places=tuple(sorted(set(map(net.place_of, watched(critical.arcs.tolist(), "places"))))),
    )
    remarks = (net.ways_back([*circuit, circuit[0]], critical.arcs) for circuit in shown)
    object.__setattr__(regime, "_remarks", tuple(remarks))
    return regime


def _with_decimals(x: Scalar) -> str:
    if isinstance(x, int | Infinity):
        return display_text(x)
    rounded = Context(prec=6).divide(int(x.numerator), int(x.denominator))
    return f"{display_text(x)} ({'=' if mpq(*rounded.as_integer_ratio()) == x else '≈'} {rounded})"

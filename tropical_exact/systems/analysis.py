"""`Analysis`: how fast an event graph runs, and what holds it back."""

from dataclasses import dataclass
from decimal import Context
from itertools import chain, islice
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
#: A tangle of bottlenecks with more transitions than this is represented by one.
_LARGEST_SEARCHED = 2_000


@dataclass(frozen=True)
class Regime(ShownAsText):
    """The long-run behaviour of an event graph in which every holding time is at one bound.

    Attributes
    ----------
    cycle_time
        The greatest ratio of time to tokens over the circuits, or ε if there are none.
    cycle_times
        For each transition, the greatest such ratio over the circuits that lead to it: the limit
        of x(k)/k, if the inputs never hold it back.
    circuits
        The bottlenecks: elementary circuits that have the cycle time, up to 20 of them.
    complete
        Whether those are all of them.
    critical
        Every transition on a bottleneck, listed or not.
    places
        The position in the graph's `places` of every place on a bottleneck, whether by its time
        or by its capacity.
    """

    cycle_time: Scalar
    cycle_times: Vector
    circuits: tuple[tuple[str, ...], ...]
    complete: bool
    critical: tuple[str, ...]
    places: tuple[int, ...]

    @property
    def throughput(self) -> Scalar:
        """The firings in a unit of time, 1 / cycle_time; `TOP` if no circuit limits them."""
        return whole(1 / mpq(self.cycle_time)) if self.cycle_time > 0 else TOP

    def __repr__(self) -> str:
        others = (f"{name}={value!r}" for name, value in list(vars(self).items())[1:])
        return f"Regime(scalar({source_text(self.cycle_time)}), {', '.join(others)})"

    @for_printing
    def __str__(self) -> str:
        if self.cycle_time is EPS:
            return "Cycle time: ε (there is no circuit)\nThroughput: unlimited"
        throughput = "unlimited" if self.throughput is TOP else _with_decimals(self.throughput)
        lines = [
            f"Cycle time: {_with_decimals(self.cycle_time)}",
            f"Throughput: {throughput}",
            *(f"Bottleneck: {circuit_text(circuit)}" for circuit in self.circuits),
        ]
        if not self.complete:
            lines.append(f"There are more bottlenecks, all within: {listed(self.critical)}")
        return "\n".join(lines)

    def _repr_latex_(self) -> str:
        return rf"$\lambda = {latex_text(self.cycle_time)}$"


@dataclass(frozen=True)
class Analysis(ShownAsText):
    """The `Regime` with every holding time at its lower bound (`best`), and upper (`worst`)."""

    best: Regime
    worst: Regime

    @for_printing
    def __str__(self) -> str:
        if self.best == self.worst:
            return f"Best and worst case:\n{indent(str(self.best), '  ')}"
        best, worst = (indent(str(regime), "  ") for regime in (self.best, self.worst))
        return f"Best case (shortest times):\n{best}\nWorst case (longest times):\n{worst}"

    def _repr_latex_(self) -> str:
        best, worst = latex_text(self.best.cycle_time), latex_text(self.worst.cycle_time)
        return rf"${best} \le \lambda \le {worst}$"


def extreme_ratios(net: Network) -> tuple[Ratios, Ratios]:
    """Return the ratios with the lower bounds, and with the upper: one object if those agree."""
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
    return Regime(
        ratios.values[-1],
        vector_of(ratios.of_nodes()),
        tuple(map(net.named, sorted(filter(None, circuits[:MOST_CIRCUITS])))),
        complete=len(circuits) <= MOST_CIRCUITS and all(circuits),
        critical=net.named(sorted(chain.from_iterable(critical.components))),
        places=tuple(sorted(set(map(net.place_of, watched(critical.arcs.tolist(), "places"))))),
    )


def _with_decimals(x: Scalar) -> str:
    if isinstance(x, int | Infinity):
        return display_text(x)
    rounded = Context(prec=6).divide(int(x.numerator), int(x.denominator))
    return f"{display_text(x)} ({'=' if mpq(*rounded.as_integer_ratio()) == x else '≈'} {rounded})"

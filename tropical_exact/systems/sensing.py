"""Which transitions given sensors reveal, and the fewest sensors that reveal given transitions.

Doubt is born at an input, and at a transition with an uncertain incoming place. It travels along
places, whatever their tokens, and stops at a sensor.
"""

from collections.abc import Collection

import numpy as np

from ..errors import ArgumentError
from ..graphs.cuts import minimum_cut
from ..graphs.digraph import Outgoing, reached
from ..kernels.watch import watched
from .names import listed
from .network import Network


def reconstructible(net: Network, sensors: Collection[int]) -> set[int]:
    """Return the greatest set of transitions whose places are fixed, and from it or a sensor."""
    return set(range(net.n)).difference(_doubted(net, set(sensors)))


def fewest_sensors(net: Network, targets: Collection[int], among: Collection[int]) -> list[int]:
    """Return a smallest part of `among` that makes each target measured or reconstructible.

    It must meet every path from a birthplace of doubt to a target, so it is a minimum vertex cut
    (Menger's theorem). Of those, this is the nearest to the birthplaces, which reveals the most.
    """
    among = set(among)
    _require_a_choice(net, targets, among)
    starts, ends, allowed = (
        np.bincount(np.fromiter(nodes, dtype=np.intp), minlength=net.n) > 0
        for nodes in (_births(net), targets, among)
    )
    return list(minimum_cut(net.source, net.target, starts, ends, allowed).tolist())


def _births(net: Network) -> list[int]:
    return sorted({*net.inputs, *net.uncertain})


def _doubted(net: Network, sensors: set[int]) -> dict[int, int]:
    """Map each transition that doubt reaches to the one it came from, or else to itself."""
    return reached(Outgoing(net.n, net.source, net.target), _births(net), sensors)


def _require_a_choice(net: Network, targets: Collection[int], among: set[int]) -> None:
    cause = _doubted(net, among)
    for target in watched(targets):
        if target in cause and target not in among:
            path = [target]
            while (before := cause[path[-1]]) != path[-1]:
                path.append(before)
            why = "is an input" if path[-1] in net.inputs else "has an uncertain incoming place"
            raise ArgumentError(
                f"No choice among these sensors lets the observer reconstruct {net.names[target]}: "
                f"{net.names[path[-1]]} {why}, so a sensor is needed on "
                f"{'the path ' * (len(path) > 1)}{listed(net.named(path[::-1]), ' → ')}."
            )

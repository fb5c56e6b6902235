"""Which transitions given sensors reveal, and the fewest sensors that reveal given transitions.

The model does not fix the times of an input, or of a transition with an uncertain incoming place.
Call those the *origins* of uncertainty. A transition cannot be reconstructed if it is an origin, or
if a path of places leads to it from an origin with no sensor before its end. Tokens play no part.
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
    """Return the transitions whose times follow from the initial state and the sensors.

    They form the greatest set that holds no input, and into which every place has a fixed time and
    comes from the set itself or from a sensor.
    """
    return set(range(net.n)).difference(_unreconstructed(net, set(sensors)))


def fewest_sensors(net: Network, targets: Collection[int], among: Collection[int]) -> list[int]:
    """Return a smallest part of `among` that makes each target measured or reconstructible.

    It must meet every path from an origin to a target, so it is a minimum vertex cut (Menger's
    theorem). Of those cuts, this is the nearest to the origins, which leaves the least unknown.
    """
    among = set(among)
    _require_a_choice(net, targets, among)
    starts, ends, allowed = (
        np.bincount(np.fromiter(nodes, dtype=np.intp), minlength=net.n) > 0
        for nodes in (_origins(net), targets, among)
    )
    return list(minimum_cut(net.source, net.target, starts, ends, allowed).tolist())


def _origins(net: Network) -> list[int]:
    return sorted({*net.inputs, *net.uncertain})


def _unreconstructed(net: Network, sensors: set[int]) -> dict[int, int]:
    """Map each transition that is not reconstructed to the one before it on a path from an origin.

    An origin is mapped to itself.
    """
    return reached(Outgoing(net.n, net.source, net.target), _origins(net), sensors)


def _require_a_choice(net: Network, targets: Collection[int], among: set[int]) -> None:
    cause = _unreconstructed(net, among)
    for target in watched(targets):
        if target in cause and target not in among:
            path = [target]
            while (before := cause[path[-1]]) != path[-1]:
                path.append(before)
            why = "is an input" if path[-1] in net.inputs else "has an uncertain incoming place"
            raise ArgumentError(
                f"No choice among these sensors lets the observer reconstruct {net.names[target]}: "
                f"{net.names[path[-1]]} {why}, so a sensor is needed on "
                f"{'the path ' * (len(path) > 1)}{listed(net.named(path[::-1]), ' → ')}"
                f"{net.ways_back(path[::-1])}."
            )

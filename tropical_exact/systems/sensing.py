"""Which transitions given sensors reveal, and the fewest sensors that reveal given transitions.

Doubt is born at an input, and at a transition with an uncertain incoming place. It travels along
places, whatever their tokens, and stops at a sensor.
"""

from collections.abc import Collection
from typing import Any

from ..algebra.spectral.digraph import Outgoing, items
from ..errors import ArgumentError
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
    import networkx as nx

    among = set(among)
    _require_a_choice(net, targets, among)
    # Against the places, from the targets up. Transition i is the arc 2i → 2i + 1.
    start, end, doubted = -1, -2, _doubted(net, set())
    flows: Any = nx.DiGraph()
    flows.add_nodes_from([start, end])
    queue = [i for i in targets if i in doubted]
    flows.add_edges_from((start, 2 * i) for i in queue)
    for i in queue:
        flows.add_edge(2 * i, 2 * i + 1, **({"capacity": 1} if i in among else {}))
        if doubted[i] is None:
            flows.add_edge(2 * i + 1, end)
            continue
        for arc in net.incoming[i]:
            if arc.source in doubted:
                if 2 * arc.source not in flows:
                    queue.append(arc.source)
                flows.add_edge(2 * i + 1, 2 * arc.source)
    _, (near, far) = nx.minimum_cut(flows, start, end, flow_func=nx.flow.boykov_kolmogorov)
    return sorted(i for i in queue if 2 * i in near and 2 * i + 1 in far)


def _doubted(net: Network, sensors: set[int]) -> dict[int, int | None]:
    """Map each transition that doubt reaches to the one it came from; None where it is born."""
    queue = [
        i
        for i, arcs in enumerate(net.incoming)
        if not arcs or any(arc.lower != arc.upper for arc in arcs)
    ]
    cause: dict[int, int | None] = dict.fromkeys(queue)
    outgoing, targets = Outgoing(net.n, net.source), items(net.target)
    for j in queue:
        if j not in sensors:
            for place in outgoing[j]:
                if (i := targets[place]) not in cause:
                    cause[i] = j
                    queue.append(i)
    return cause


def _require_a_choice(net: Network, targets: Collection[int], among: set[int]) -> None:
    cause = _doubted(net, among)
    for target in targets:
        if target in cause and target not in among:
            path = [target]
            while (before := cause[path[-1]]) is not None:
                path.append(before)
            why = "has an uncertain incoming place" if net.incoming[path[-1]] else "is an input"
            raise ArgumentError(
                f"No choice among these sensors lets the observer reconstruct {net.names[target]}: "
                f"{net.names[path[-1]]} {why}, so a sensor is needed on "
                f"{'the path ' * (len(path) > 1)}{listed(net.named(path[::-1]), ' → ')}."
            )

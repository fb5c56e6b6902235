"""An event graph for other tools: networkx and Graphviz."""

from collections.abc import Sequence
from typing import Any

from ..kernels.watch import watched
from .network import Network
from .sensing import reconstructible

#: The colour of a transition in pictures, by what is known of it.
FILLS = {"measured": "#9ecae1", "reconstructed": "#a1d99b", "unknown": "#eeeeee"}
CRITICAL_COLOUR = "#e6550d"


def knowledge(net: Network, sensors: Sequence[int]) -> list[str]:
    """Return, for each transition, the first key of `FILLS` that is true of it."""
    known, measured = reconstructible(net, sensors), set(sensors)
    return [
        "measured" if i in measured else "reconstructed" if i in known else "unknown"
        for i in watched(range(net.n))
    ]


def networkx_graph(net: Network, sensors: Sequence[int], name: str) -> Any:
    import networkx as nx

    graph: Any = nx.MultiDiGraph(name=name)
    measured = set(sensors)
    graph.add_nodes_from(
        (node, {"sensor": i in measured}) for i, node in enumerate(watched(net.names))
    )
    for key, p in enumerate(watched(net.places)):
        graph.add_edge(
            p.source, p.target, key, time=p.time, lower=p.lower, upper=p.upper, tokens=p.tokens
        )
        if p.capacity is not None:
            graph.edges[p.source, p.target, key]["capacity"] = p.capacity
    return graph


def dot_text(net: Network, sensors: Sequence[int], name: str, critical: Sequence[int]) -> str:
    lines = ["digraph {", f"  label={_quoted(name)};", "  node [shape=box, style=filled];"]
    for i, kind in enumerate(watched(knowledge(net, sensors))):
        lines.append(f'  t{i} [label={_quoted(net.names[i])}, fillcolor="{FILLS[kind]}"];')
    marked = set(critical)
    for p, place in enumerate(watched(net.places)):
        tokens = "●" * place.tokens if place.tokens <= 3 else f"({place.tokens} tokens)"
        limit = f" (at most {place.capacity})" * bool(place.capacity)
        label = _quoted(f"{place._time_text} {tokens}".strip() + limit)
        style = f', color="{CRITICAL_COLOUR}", penwidth=2' if p in marked else ""
        lines.append(f"  t{net.source[p]} -> t{net.target[p]} [label={label}{style}];")
    return "\n".join([*lines, "}", ""])


def _quoted(text: str) -> str:
    """Graphviz reads escapes such as \\N, and entities such as &lt;, inside a label."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'

"""An event graph worked out as texts and shapes, ready to be drawn. Lengths are in points."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..algebra.scalars import decimal_text
from ..kernels import Array
from ..kernels.watch import watched
from ..systems.event_graph import EventGraph, network_of
from ..systems.place import Place
from .layout import Diagram, layout, least_scale
from .routes import Route, spread_and_route

NAME_SIZE, TIME_SIZE, COUNT_SIZE = 10, 9, 8
#: More tokens than this are written as a number.
MOST_DOTS = 3
#: Positions that a user gives are spread no further than this, however close two of them are.
_WIDEST = 6000


class Sketch(NamedTuple):
    """A diagram with its positions. One unit on the axes is `unit` points."""

    diagram: Diagram
    points: Array
    routes: list[Route]
    unit: float

    def bounds(self) -> tuple[Array, Array]:
        """Return the lower left and the upper right corner of all that is drawn."""
        diagram, parts = self.diagram, [self.points[:1] if len(self.points) else np.zeros((1, 2))]
        parts += [self.points - diagram.boxes / 2, self.points + diagram.boxes / 2]
        for p, route in enumerate(watched(self.routes, "places", 8)):
            half, radius = diagram.labels[p] / 2, diagram.radii[p]
            parts += [route.line, [route.label - half, route.label + half]]
            parts.append([route.spot - radius, route.spot + radius])
        everything = np.concatenate(parts)
        return everything.min(axis=0) - 6, everything.max(axis=0) + 6


def sketch_of(
    graph: EventGraph, marked: Sequence[int], given: Array | None, use_graphviz: bool, room: Array
) -> Sketch:
    """Lay a graph out, or spread the `given` positions so that they fill the `room` or more."""
    diagram = _diagram(graph, marked)
    if given is None:
        points, unit = layout(diagram, use_graphviz), 1.0
    else:
        points, unit = given, _unit(given, diagram, room)
    scale, routes = spread_and_route(unit * points, diagram)
    return Sketch(diagram, scale * unit * points, routes, 1 if given is None else scale * unit)


def time_label(place: Place) -> str:
    time = decimal_text(place.lower)
    time = f"[{time}, {decimal_text(place.upper)}]" if place.uncertain else time
    return time + f" (≤ {place.capacity} ●)" * bool(place.capacity)


def _unit(points: Array, diagram: Diagram, room: Array) -> float:
    spans = np.ptp(points, axis=0) if len(points) else np.zeros(2)
    if not spans.any():
        return 1
    free = room - diagram.boxes.max(axis=0) - 2 * diagram.gaps
    filling = (free[spans > 0] / spans[spans > 0]).min()
    return float(min(max(least_scale(points, diagram), filling), _WIDEST / spans.max()))


def _diagram(graph: EventGraph, marked: Sequence[int]) -> Diagram:
    net, measured = network_of(graph), cache(_text_size)
    names = [measured(name, NAME_SIZE) for name in watched(graph.transitions, "transitions", 256)]
    labels, radii = [], []
    for place in watched(graph.places, "places", 256):
        labels.append(measured(time_label(place), TIME_SIZE))
        count = measured(str(place.tokens), COUNT_SIZE)[0] if place.tokens > MOST_DOTS else 0
        radii.append(max(6.5, count / 2 + 2.5))
    return Diagram(
        boxes=np.maximum(np.reshape(names, (-1, 2)) + [8, 7], 17),
        arcs=list(zip(net.source.tolist(), net.target.tolist(), strict=True))[: net.stated],
        radii=np.array(radii),
        labels=np.reshape(labels, (-1, 2)),
        critical=np.isin(np.arange(net.stated), marked),
    )


def _text_size(text: str, size: float) -> tuple[float, float]:
    """Return a width and a height that leave room for the rounding of letters to pixels."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    width = text_to_path.get_text_width_height_descent(text, FontProperties(size=size), False)[0]
    return 1.05 * width + 1, 1.05 * size

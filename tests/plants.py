"""Random event graphs, and what the library says of them worked out by other routes."""

from collections import deque
from fractions import Fraction

import tropical_exact as te


def random_plant(rng, n, uncertain=0.2, scale=1, tokens=(0, 0, 0, 1, 1, 2, 3, 7)):
    """With inputs, sinks, loops, parallel places, rational times and an initial state."""
    names = [f"t{i}" for i in range(n)]
    level = {name: rng.random() for name in names}  # places without tokens go up
    places = []
    for _ in range(rng.randint(n, 2 * n + 1)):
        source, target, count = rng.choice(names), rng.choice(names), rng.choice(tokens)
        time = Fraction(rng.randint(-1, 12), 2) * scale
        if rng.random() < uncertain:
            time = [time, time + rng.randint(1, 3) * scale]
        places.append((source, target, time, count or int(level[source] >= level[target])))
    initial = [rng.randint(-3, 3) for _ in names] if rng.random() < 0.5 else None
    return te.EventGraph(names, places, rng.sample(names, rng.randint(0, n // 2 + 1)), "", initial)


def play(graph, steps, holding, arrival):
    """Play the token game: fire any transition whose places all hold a token, in any order.

    `holding(p, k)` is the time of the k-th token of place p, and `arrival(name, k)` the time of an
    input. Return each transition's times, from the initial one.
    """
    times = {name: [x] for name, x in zip(graph.transitions, graph.initial, strict=True)}
    queues = [deque(times[p.source] * min(p.tokens, steps)) for p in graph.places]
    into = {name: [p for p, q in enumerate(graph.places) if q.target == name] for name in times}
    while enabled := [
        name for name in times if len(times[name]) <= steps and all(queues[p] for p in into[name])
    ]:
        name = enabled[-1]
        k = len(times[name])
        ready = [queues[p].popleft() + holding(p, k) for p in into[name]]
        times[name].append(max(ready) if ready else arrival(name, k))
        for queue, place in zip(queues, graph.places, strict=True):
            if place.source == name:
                queue.append(times[name][-1])
    return times


def play_at_random(graph, steps, rng):
    """Holding times often sit at their bounds; inputs jump about, even backwards."""

    def holding(p, k):
        place = graph.places[p]
        return place.lower + (place.upper - place.lower) * te.scalar(rng.choice([0, 1, "1/3"]))

    return play(graph, steps, holding, lambda name, k: 4 * k + rng.randint(-9, 9))


def surely_known(graph, sensors):
    """The greatest set whose members have only fixed places, from the set or from sensors."""
    known = {p.target for p in graph.places} - {p.target for p in graph.places if p.uncertain}
    sensors = set(sensors)
    while lost := known & {
        p.target for p in graph.places if p.source not in known and p.source not in sensors
    }:
        known -= lost
    return known


def circuits_of(arcs):
    """Every elementary circuit of the arcs (source, target, …), as arcs from its least node."""

    def extend(path):
        if path[-1][1] == path[0][0]:
            yield path
            return
        for arc in arcs:
            fresh = arc[1] >= path[0][0] and all(arc[1] != other[1] for other in path)
            if arc[0] == path[-1][1] and fresh:
                yield from extend([*path, arc])

    return [circuit for arc in arcs if arc[1] >= arc[0] for circuit in extend([arc])]

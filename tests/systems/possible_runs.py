"""The runs that give a log, from the definition and without the library's algorithms.

A run satisfies x_v(k) ≥ x_u(k − m) + a for each place, and x_v(k) ≤ the greatest x_u(k − m) + b.
The maximum of two runs is a run, so those below given ceilings have a greatest one. Lowering the
ceilings until every condition holds finds it. All numbers are whole.
"""

from math import inf

import tropical_exact as te

#: A time that must go below this can go as low as one likes.
DEEP = -400


def whole_plant(rng, connected=False):
    """A small plant with whole times, often with an input or a sink."""
    names = [f"t{i}" for i in range(rng.randint(2, 5))]
    ends = [
        (names[i - 1], names[i]) for i in range(not connected and rng.random() < 0.3, len(names))
    ]
    ends += [(rng.choice(names), rng.choice(names)) for _ in range(rng.randint(1, 4))]
    places = []
    for u, v in ends:
        a = 2 * rng.randint(0, 6)
        time = [a, a + 2 * rng.randint(1, 3)] if rng.random() < 0.35 else a
        places.append((u, v, time, rng.choice([0, 0, 1, 2] if u < v else [1, 1, 2, 3])))
    sensors = rng.sample(names, rng.randint(1, 2))
    return te.EventGraph(names, places, sensors, initial=[2 * rng.randint(0, 2) for _ in names])


class PossibleRuns:
    """`log` maps sensors to lists from event 0. Without `x0`, earlier times are free variables."""

    def __init__(self, graph, log, tolerance, x0, first=0):
        events = len(next(iter(log.values())))
        self.cells = [(v, k) for k in range(1 if x0 else first, events) for v in graph.transitions]
        self.floor, self.ceiling, self.firings = {}, {}, []
        for v, k in self.cells:
            into = [p for p in graph.places if p.target == v]
            earlier = [max(k - p.tokens, 0) if x0 else k - p.tokens for p in into]
            terms = [((p.source, j), p.lower, p.upper) for p, j in zip(into, earlier, strict=True)]
            self.firings += [((v, k), terms)] * bool(terms)
        for v, time in zip(graph.transitions, x0 or (), strict=False):
            self.floor[v, 0] = self.ceiling[v, 0] = time
        for v, times in log.items():
            t = tolerance[v] if isinstance(tolerance, dict) else tolerance
            for k, time in enumerate(times):
                if time is not None:
                    self.floor[v, k] = max(self.floor.get((v, k), -inf), time - t)
                    self.ceiling[v, k] = min(self.ceiling.get((v, k), inf), time + t)

    def greatest(self, ceiling=None):
        """Return the greatest run, as a dictionary without the unbounded times; or None."""
        x, moved = dict(ceiling or self.ceiling), True
        while moved:
            moved = False
            for cell, terms in self.firings:
                wanted = [(cell, max(x.get(u, inf) + b for u, _, b in terms))]
                wanted += [(u, x.get(cell, inf) - a) for u, a, _ in terms]
                for where, most in wanted:
                    if most < x.get(where, inf):
                        x[where], moved = most if most > 3 * DEEP else -inf, True
            if any(x[cell] < least for cell, least in self.floor.items()):
                return None
        return x

    def reaches_down_to(self, cell, time):
        top = self.greatest()
        return self.greatest(top | {cell: min(time, top.get(cell, inf))}) is not None

    def sharpness(self, found):
        """Assert that bounds hold every run; return how many times have both bounds attained."""
        top, sharp = self.greatest(), 0
        for v, k in self.cells:
            lower, upper = (bound[k] for bound in found[v])
            assert upper >= top.get((v, k), inf)
            assert lower is te.EPS or not self.reaches_down_to((v, k), lower - 1)
            attained = self.reaches_down_to((v, k), max(lower, DEEP))
            sharp += attained and upper == top.get((v, k), inf)
        return sharp

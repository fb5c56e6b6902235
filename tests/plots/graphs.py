"""Event graphs of the kinds that are hard to lay out."""

import random

import tropical_exact as te


def _graph(names, arcs, seed=0):
    """Give times to the arcs (source, target, tokens), and sensors to some transitions."""
    rng, places = random.Random(seed), []
    for j, i, tokens in arcs:
        time = rng.randint(1, 20)
        time = [time, time + rng.randint(1, 4)] if rng.random() < 0.1 else time
        places.append((names[j], names[i], time, tokens))
    return te.EventGraph(names, places, rng.sample(names, len(names) // 4))


def _numbered(n):
    return [f"t{i}" for i in range(n)]


def flow_shop(machines, parts, name="m{}p{}"):
    n = machines * parts
    arcs = [(i - i % parts + (i - 1) % parts, i, int(i % parts == 0)) for i in range(n)]
    arcs += [((i - parts) % n, i, int(i < parts)) for i in range(n)]
    return _graph([name.format(*divmod(i, parts)) for i in range(n)], arcs)


def line(n, back=1):
    """With an arc that goes back over each stretch of `back` places."""
    arcs = [(i, i + 1, 0) for i in range(n - 1)]
    return _graph(_numbered(n), arcs + [(i + back, i, 2) for i in range(0, n - back, back)])


def ring(n):
    """Its transitions are listed in no particular order."""
    order = random.Random(n).sample(range(n), n)
    return _graph(_numbered(n), [(order[i - 1], order[i], int(i % 7 == 0)) for i in range(n)])


def sparse(n, places, seed=0, name="t{}"):
    rng = random.Random(seed)
    pairs = [(rng.randrange(max(0, i - 12), i), i) for i in range(1, n)]
    pairs += [(rng.randrange(n), rng.randrange(n)) for _ in range(places - len(pairs))]
    arcs = [(j, i, rng.randint(1, 4) * (j >= i)) for j, i in pairs]
    return _graph([name.format(i) for i in range(n)], arcs, seed)


def tangle():
    """With parallel places, several loops at one transition, capacities and many tokens."""
    places = [("a", "b", k, k) for k in range(4)] + [("b", "a", "7/3", 1), ("b", "c", 2, 0, 3)]
    places += [("c", "c", k, 1) for k in (1, 2, 3)] + [("a", "a", [1, "2.5"], 12)]
    places += [("c", "a rather long name", 1), ("a rather long name", "d", 4, 1000)]
    return te.EventGraph(["a", "b", "c", "a rather long name", "d", "idle"], places, ["b"])

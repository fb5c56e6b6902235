"""Works that the first release can run too. Each returns its seconds, and its answer.

`python -m benchmarks.works NAME ARGUMENTS` runs one on whichever library Python finds.
"""

import hashlib
import json
import random
import sys
from fractions import Fraction
from functools import partial

import tropical_exact as te

from .instances import integers
from .measure import best_of, peak_megabytes

ENTRIES = {
    "17-digit decimals": lambda rng: f"{rng.uniform(-100, 100):.17g}",
    "denominators to 1,000": lambda rng: Fraction(rng.randint(-20000, 20000), rng.randint(1, 1000)),
}


def _pair(kind, shape, seed=0):
    rng = random.Random(seed)
    return [
        te.Matrix([[ENTRIES[kind](rng) for _ in range(shape[1])] for _ in range(shape[0])])
        for _ in "AB"
    ]


def product(kind):
    fresh = [_pair(kind, (200, 200)) for _ in range(5)]  # a matrix is quicker the second time
    return best_of(lambda: te.Matrix.__matmul__(*fresh.pop()), runs=len(fresh))


def solver(kind):
    systems = [_pair(kind, (8, 16), seed) for seed in range(4)]
    return best_of(lambda: [te.solve_le(*system) for system in systems])


def _dense(seed, *shape):
    return te.Matrix(integers(seed, shape, 20))


def intersections():
    pairs = [(_dense(k, 10, 20), _dense(k + 10, 10, 20)) for k in range(4)]
    return best_of(lambda: [te.image(P) & te.image(Q) for P, Q in pairs])


def preimages():
    pairs = [(_dense(k, 10, 10), _dense(k + 10, 10, 20)) for k in range(4)]
    return best_of(lambda: [te.preimage(A, te.image(Q)) for A, Q in pairs])


def invariant(k):
    A, B, G = _dense(k, 10, 10), _dense(k + 20, 10, 1 + k % 5), _dense(k + 40, 10, 10 + 5 * (k % 3))
    return best_of(lambda: te.max_controlled_invariant(A, B, te.image(G)).chain)


def symbolic_power():
    A = te.SymbolicMatrix([[f"a{i}{j}" for j in range(4)] for i in range(4)])
    return best_of(lambda: A**4)


def observer(path):
    def from_the_file():
        found = (graph := te.load(path)).observer()
        outputs = [[k] * len(graph.sensors) for k in range(10)]
        return found.equations(), found.run(graph.initial, outputs)

    return best_of(from_the_file, runs=1)


def sensors(path):
    graph = te.load(path)
    targets = random.Random(0).sample(graph.transitions, len(graph.transitions) // 10)
    return best_of(partial(graph.sensors_for, targets), runs=1)


def estimate(model, log):
    seconds, found = best_of(partial(te.load(model).estimate, log), runs=1)
    sums = [M.T @ ([0] * len(found)) for M in (found.lower, found.upper)]
    return seconds, (found.exact, sums, found.lower[::97], found.upper[::97])


def loose_estimate(model, log):
    """This one is beyond the first release."""
    estimate = partial(te.load(model).estimate, log, "unknown", tolerance="1/2")
    seconds, found = best_of(estimate, runs=1)
    return seconds, found[-1]


if __name__ == "__main__":
    with te.limits(progress=False):
        seconds, answer = globals()[sys.argv[1]](*json.loads(sys.argv[2]))
    megabytes, digest = peak_megabytes(), hashlib.sha256(repr(answer).encode()).hexdigest()
    print(json.dumps([seconds, digest, megabytes, te.__file__]))

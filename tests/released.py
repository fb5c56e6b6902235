"""Results that mathematics leaves open, but that a program written against a release has seen.

They depend on choices of ours: the draws of a seed, where a chain leaps, which control is taken.
`python -m tests.released` prints their digests, which `test_released.py` holds from the release.
"""

import hashlib
import random
import re

import tropical_exact as te

from .instances import invariant_cases, matrix, rows
from .plants import play_at_random, random_plant


def plants(count):
    rng = random.Random(count)
    return [(random_plant(rng, rng.randint(2, 9), 0.3), rng) for _ in range(count)]


def problems(count):
    rng = random.Random(count)
    for _ in range(count):
        n = rng.randint(2, 4)
        K = te.span(rows(rng, n + 2, n, eps=0.4))
        yield te.Matrix(rows(rng, n, n, eps=0.5)), matrix(rows(rng, rng.randint(0, 2), n), n).T, K


def runs():
    for graph, _ in plants(40):
        yield graph.simulate(6, seed=len(graph.places))
    yield te.IntervalSystem([[te.EPS, "1/2"], [0, 1]], [[3, "5/3"], [0, 4]]).simulate(40, seed=1)


def estimates():
    for graph, rng in plants(250):
        times = play_at_random(graph, 12, rng)
        log = {s: [None if rng.random() < 0.3 else t for t in times[s]] for s in graph.sensors}
        yield graph.estimate(log or [()] * 4)
        for name in graph.sensors[:1]:
            log[name][k] = times[name][k := rng.randint(1, 12)] + rng.choice([-1, 1]) * te.scalar(
                "1/2"
            )
            try:
                yield graph.estimate(log)
            except te.ContradictionError as error:
                yield re.split(r"(?<=\.) (?=The l|No tol|With )", str(error))[0]  # then advice


def observers():
    for graph, rng in plants(60):
        found = graph.observer()
        yield str(found), found.states, found.copies, found.lags, graph.matrices(), graph.analyze()
        yield graph.sensors_for(rng.sample(graph.transitions, 2))


def chains():
    recorded = [
        case[:3] for status in ("limit", "unknown") for case in invariant_cases(status)[:12]
    ]
    for k, (A, B, K) in enumerate([*recorded[:13], *problems(150)]):
        for search in te.max_controlled_invariant, te.max_viable:
            for result in search(A, B, K), search(A, B, K, max_steps=k % 7):
                yield result.certificate, result.indices, result.status
    for gap in range(74, 86):  # about where a leap starts to pay
        yield te.max_controlled_invariant(
            [[0, te.EPS], [te.EPS, 1]], [], te.span([[0, 0], [0, -gap]])
        ).indices


def closed_forms():
    for A, B, K, _ in invariant_cases("limit")[::2]:
        form = te.max_controlled_invariant(A, B, K).closed_form
        yield form.start, form.period, [G.tolist() for G in form.generators]


def controls():
    for A, B, K in problems(120):
        X = te.max_viable(A, B, K).inner
        yield te.feedback(A, B, X), [te.viable_control(A, B, X, x) for x in K.rays]
        yield [X.separate(x) for x in K.rays]


def circuits():
    rng = random.Random(0)
    for _ in range(100):
        A = rows(rng, 6, 6, "ties", eps=0.6)
        yield (
            te.critical_circuits(A, limit=2),
            [x for _, x in zip(range(9), te.image(A).points(), strict=False)],
        )
        try:
            te.star(A)
        except te.PositiveCircuitError as error:
            yield error.circuit


GROUPS = [runs, estimates, observers, chains, closed_forms, controls, circuits]


def digest(group):
    return hashlib.sha256("\n".join(map(repr, group())).encode()).hexdigest()[:16]


if __name__ == "__main__":
    print({group.__name__: digest(group) for group in GROUPS})

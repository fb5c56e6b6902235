"""`prove` against trying every instance, over generated claims on tiny ranges."""

import itertools
import random
from collections import Counter

import pytest
from hypothesis import assume

import tropical_exact as te
from tropical_exact import EPS
from tropical_exact.strategies import congruences, matrices, scalars, semimodules, vectors

BITS, SIGNS = scalars(0, 1), scalars(-1, 0)


def tables(m, n, values):
    flat = itertools.product(values, repeat=m * n)
    return [te.Matrix([row[i * n : i * n + n] for i in range(m)]) for row in flat]


SPANS = {te.image(M) for M in tables(2, 2, [EPS, 0, 1])}
#: For each name: its strategy, and all that this can draw.
RANGES = {
    "A": (matrices(2, 2, SIGNS), tables(2, 2, [EPS, -1, 0])),
    "B": (
        matrices(2, 2, scalars(0, 1, finite=True), pattern="upper"),
        [M for M in tables(2, 2, [EPS, 0, 1]) if M.entries().keys() == {(0, 0), (0, 1), (1, 1)}],
    ),
    "x": (vectors(2, BITS), [M[0] for M in tables(1, 2, [EPS, 0, 1])]),
    "c": (scalars(0, 1, max_denominator=2), [EPS, 0, te.scalar("1/2"), 1]),
    "X": (semimodules(2, BITS, max_rays=2), SPANS),
    "Y": (
        semimodules(2, scalars(0, 1, finite=True), max_rays=1),
        [te.span([], dim=2), *(te.span([[0, k]]) for k in (-1, 0, 1))],
    ),
    "W": (congruences(2, BITS, max_rows=1), {te.kernel(M) for M in tables(1, 2, [EPS, 0, 1])}),
}
RULES = {
    "M": """A; B; ({M} + {M}); ({M} @ {M}); ({M} & {M}); {M}.T; ({M} ** 2); ({s} * {M});
        te.star(-99 * {M})""",
    "v": "x; ({M} @ {v}); ({v} + {v}); {M}[0]; te.Vector([{s}, 0])",
    "s": """c; 1; {M}[0, 1]; te.permanent({M}); te.max_cycle_mean({M}); max({s}, {s}); ({v} @ {v});
        ({s} + {s}); (1 - max({s}, -9)); (2 * {s})""",
    "S": "X; Y; te.image({M}); ({S} + {S}); ({S} & {S}); ({M} @ {S}); te.preimage({M}, {S})",
    "R": "W; te.kernel({M}); ({R} & {R}); te.preimage({M}, {R}); X.orthogonal()",
    "p": """{M} <= {M}; {M} == {M}; {v} <= {v}; {s} <= {s}; {s} < {s}; [{s}][0] is EPS;
        {v} in {S}; {S} <= {S};
        {S} == {S}; ({v}, {v}) in {R}; {R} <= {R}; {M} <= te.left_residual({M}, {M});
        te.is_controlled_invariant({S}, {M}, []); te.is_conditioned_invariant({R}, [{v}], {M});
        {v} in te.solve_le({M}, {M}); {R}.orthogonal() <= {S}""",
}
CLAIMS = ["{p}", "{p} or {p}", "not {p}", "({p}) == ({p})", "assume({p}) and {p}", "{p} or not {p}"]


def expanded(template, rng, names, depth):
    while (start := template.find("{")) >= 0:
        kind = template[start + 1]
        rules = [rule.strip() for rule in RULES[kind].split(";")]
        rules = [r for r in rules if r.split(".")[0] not in RANGES.keys() - names]
        leaves = [rule for rule in rules if "{" not in rule]
        if kind != "p" and leaves and (depth <= 0 or rng.random() < 0.5):
            rules = leaves
        elif depth < -1:
            return None
        part = expanded(rng.choice(rules), rng, names, depth - (kind != "p"))
        if part is None:
            return None
        template = template[:start] + part + template[start + 3 :]
    return template


def by_enumeration(claim, names):
    """`assume` is replaced, so that this needs no Hypothesis."""
    verdicts = set()
    for values in itertools.product(*(RANGES[name][1] for name in names)):
        try:
            verdicts.add(claim(*values))
        except LookupError:
            continue
        if False in verdicts:
            return "refuted"
    return "proved" if verdicts else "vacuous"


@pytest.mark.parametrize("seed", range(6))
def test_generated_claims(seed):
    rng, statuses = random.Random(seed), Counter()
    while statuses.total() < 50:
        names = rng.choice(["A", "Ac", "Bx", "Bxc", "BX", "BY", "BW", "BYx", "BWY", "AY"])
        if (text := expanded(rng.choice(CLAIMS), rng, set(names), 2)) is None:
            continue
        source = f"lambda {', '.join(names)}: {text}"
        listed = eval(source, {"te": te, "EPS": EPS, "assume": lambda holds: {True: True}[holds]})
        expected = by_enumeration(listed, names)
        if expected == "refuted" and statuses["refuted"] >= 25:
            continue
        claim = eval(source, {"te": te, "EPS": EPS, "assume": assume})
        report = te.prove(claim, *(RANGES[name][0] for name in names))
        assert report.status == expected, (source, report)
        if expected == "refuted":
            assert not listed(*report.counterexample)
            assert all(x in RANGES[k][1] for k, x in zip(names, report.counterexample, strict=True))
        statuses[expected] += 1
    assert statuses["proved"] >= 15 <= statuses["refuted"]


@pytest.mark.parametrize("n", [1, 2, 3])
def test_irreducible_matrices_are_all_covered_and_no_others(n):
    strategy = matrices(n, n, scalars(0, 0), irreducible=True)
    connected = [A for A in tables(n, n, [EPS, 0]) if len(te.plus(A).entries()) == n * n]
    assert te.prove(lambda A: te.plus(A) == [[0] * n] * n, strategy).status == "proved"
    for missing in random.Random(0).sample(connected, min(4, len(connected))):
        assert te.prove(lambda A, M=missing: A != M, strategy).counterexample == (missing,)

"""Benchmarks of `falsify` and `prove`. Imports wait, to stay out of other groups' memory."""

import random
from collections.abc import Iterator
from functools import partial

import tropical_exact as te

from .measure import Row, best_of, require
from .peers import Settings


def falsifying(settings: Settings) -> Iterator[Row]:
    matrices, semimodules = te.strategies.matrices, te.strategies.semimodules

    def plain_loop(claim, n, build, count):
        rng = random.Random(0)
        for _ in range(count):
            tables = ([[rng.randint(-5, 5) for _ in range(n)] for _ in range(n)] for _ in "AB")
            require(claim(*map(build, tables)), "the claim")

    for work, claim, n, build, strategy in [
        ("2x2 matrices", lambda A, B: A <= A + B, 2, te.Matrix, matrices(2, 2)),
        ("5x5 matrices", lambda A, B: (A @ B).T == B.T @ A.T, 5, te.Matrix, matrices(5, 5)),
        ("cones in dimension 3", lambda X, Y: X <= X + Y, 3, te.span, semimodules(3, max_rays=3)),
    ]:
        seconds, report = best_of(
            partial(te.falsify, claim, strategy, strategy, examples=5000, seed=0)
        )
        require(report.status == "unrefuted", work)
        theirs, _ = best_of(partial(plain_loop, claim, n, build, 5000))
        yield Row(f"falsify, 5,000 pairs of {work}", seconds, "a plain loop", theirs)


def rare_claims(settings: Settings) -> Iterator[Row]:
    from tests.falsification.false_claims import FALSE_CLAIMS

    for name, arguments in FALSE_CLAIMS.items():
        seconds, reports = best_of(
            lambda a=arguments: [te.falsify(*a, examples=20_000, seed=k) for k in range(10)], runs=1
        )
        found = [report.examples for report in reports if report.status == "refuted"]
        note = f"refuted on {len(found)} of 10 seeds, within {max(found, default=0):,} instances"
        yield Row(f"falsify: {name}", seconds / 10, note)


def proofs(settings: Settings) -> Iterator[Row]:
    from tropical_exact.strategies import congruences, matrices, semimodules

    def theorem_1(X, W):
        return X.orthogonal().orthogonal() == X and W.orthogonal().orthogonal() == W

    def lemma_8(X, A, B):
        W = X.orthogonal()
        return te.is_controlled_invariant(X, A, B) == te.is_conditioned_invariant(W, B.T, A.T)

    def adjan(A, B):
        return A @ B @ B @ A @ A @ B @ A @ B @ B @ A == A @ B @ B @ A @ B @ A @ A @ B @ B @ A

    for work, *arguments in [
        ("Adjan's identity, triangular 2x2", adjan, *[matrices(2, 2, pattern="upper")] * 2),
        ("associativity, 4x4", lambda A, B, C: (A @ B) @ C == A @ (B @ C), *[matrices(4, 4)] * 3),
        (
            "Theorem 1, 3 rays in dimension 3",
            theorem_1,
            semimodules(3, max_rays=3),
            congruences(3, max_rows=3),
        ),
        ("Lemma 8, 5 rays in dimension 3", lemma_8, semimodules(3), matrices(3, 3), matrices(3, 3)),
    ]:
        seconds, report = best_of(
            partial(te.prove, *arguments), runs=1
        )  # a second would skip the lemma
        require(report.status == "proved", work)
        yield Row(f"prove: {work}", seconds)

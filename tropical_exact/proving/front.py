"""`prove`: decide a claim for every instance of some sizes."""

from collections.abc import Callable
from typing import Any

from hypothesis.strategies import SearchStrategy

from ..algebra.limits import limits
from ..errors import ArgumentError, TimeLimitError
from ..falsification.claims import argument_names
from ..falsification.isolation import within_a_test
from ..strategies.domains import domain_of
from .report import ProofReport
from .search import Proof


def prove(
    claim: Callable[..., object], *strategies: SearchStrategy[Any], timeout: float | None = 60
) -> ProofReport:
    """Decide a claim for every instance of some sizes. This needs the `prove` extra.

    Ctrl-C ends the search, which is then undecided.

    Parameters
    ----------
    claim
        A function that returns a bool, or asserts, and may call `hypothesis.assume`.
    strategies
        For each argument, `scalars`, `vectors`, `matrices`, `semimodules` or `congruences` from
        `te.strategies`, with fixed sizes. Unless `entries` is given, they are all rationals and ε.
    timeout
        Seconds after which the claim is undecided; None for no limit.

    >>> square = strategies.matrices(2, 2)
    >>> print(prove(lambda A, B: max_cycle_mean(A @ B) == max_cycle_mean(B @ A), square, square))
    Proved, for every instance of these sizes and for no others:
    # A is any 2x2 matrix whose entries are rationals, or ε.
    # B is any 2x2 matrix whose entries are rationals, or ε.
    >>> prove(lambda A: permanent(A) != 10**9, square).status
    'refuted'
    """
    names = argument_names(claim, strategies, "prove")
    domains = []
    for name, strategy in zip(names, strategies, strict=True):
        if (domain := domain_of(strategy)) is None or domain.kind == "plant":
            raise ArgumentError(
                f"prove cannot cover every value of the strategy for {name}, {strategy!r:.200}. It "
                "takes scalars, vectors, matrices, semimodules and congruences from te.strategies, "
                "with whole numbers as sizes and scalars(...) as entries. In place of map or "
                "filter, compute or `assume` inside the claim."
            )
        domains.append(domain)
    proof = Proof(claim, domains)
    with limits(timeout=timeout):
        try:
            within_a_test(proof.search)
        except TimeLimitError:
            proof.obstacles.append("The timeout passed.")
        except KeyboardInterrupt:
            proof.obstacles.append("Interrupted.")
    return proof.report(names)

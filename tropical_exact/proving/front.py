"""`prove`: decide a claim for every instance of some sizes."""

from collections.abc import Callable
from typing import Any

from hypothesis.strategies import SearchStrategy

from ..algebra.limits import limits
from ..errors import ArgumentError, TimeLimitError
from ..falsification.claims import argument_names
from ..falsification.interrupts import ctrl_c_kept
from ..falsification.isolation import assumptions_allowed
from ..strategies.domains import domain_of
from .report import ProofReport
from .search import Proof


def prove(
    claim: Callable[..., object], *strategies: SearchStrategy[Any], timeout: float | None = 60
) -> ProofReport:
    """Prove or refute a claim for every instance of some fixed sizes.

    At a fixed size, a max-plus claim is a statement of linear arithmetic, which the solver Z3
    decides. Z3 comes with the `prove` extra. A proof says nothing about larger sizes. Ctrl-C ends
    the search, which is then undecided.

    Parameters
    ----------
    claim : callable
        A function that returns a bool, or asserts, and may call `hypothesis.assume`. One that does
        neither is undecided. So is one that returns a bool on some paths and None on others, or
        makes a test whose outcome it does not use.
    *strategies : strategy
        For each argument, `scalars`, `vectors`, `matrices`, `semimodules` or `congruences` from
        `te.strategies`, with integers as sizes. `scalars` covers its own range. The entries of the
        others are all the rationals and ε, unless their `entries` is given.
    timeout : float or None, default 60
        Seconds after which the claim is undecided; None for no limit.

    Returns
    -------
    ProofReport
        Its `status` is "proved", "refuted", "vacuous" or "undecided". Print it to see what a proof
        covers.

    Raises
    ------
    ArgumentTypeError
        If the claim is not a function with one argument for each strategy, or a strategy has the
        wrong type.
    ArgumentError
        If there is no strategy, or one is not of the kinds above, or `timeout` is not a number of
        seconds.
    MissingExtraError
        If Z3 is not installed.

    Notes
    -----
    The claim may branch and loop. It may use arithmetic, comparisons, residuals, stars, permanents
    and cycle means, and most operations on semimodules and congruences; the manual's page on
    conjectures lists them. Any other call, such as `X.nrays` or `int(x)`, leaves it undecided.

    Examples
    --------
    >>> square = strategies.matrices(2, 2)
    >>> print(prove(lambda A, B: max_cycle_mean(A @ B) == max_cycle_mean(B @ A), square, square))
    Proved, for every instance of these sizes and for no others:
    # A is any 2x2 matrix whose entries are rationals, or ε.
    # B is any 2x2 matrix whose entries are rationals, or ε.

    It also finds counterexamples that random draws would miss.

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
            with ctrl_c_kept(), assumptions_allowed():
                proof.search()
        except TimeLimitError:
            proof.obstacles.append("The timeout passed.")
        except KeyboardInterrupt:
            proof.obstacles.append("Interrupted.")
    return proof.report(names)

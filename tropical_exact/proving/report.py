"""`ProofReport`: what was proved, or why nothing was."""

from dataclasses import dataclass, field
from typing import Any, Literal

from ..errors import UndecidedError
from ..falsification.floats import has_floats
from ..falsification.report import Report, as_code
from ..spelling import for_printing
from .problem import Problem

Status = Literal["proved", "refuted", "vacuous", "undecided"]

#: The caveats on a proof.
ASSUMED = "The proof rests on the claim's assumptions, and says nothing of other instances."
HALVED = (
    "Halving is taken as exact. In Python, x / 2 is a float if x is an integer. That is rounded\n"
    "beyond 2^53, and for any x when it meets a fraction, as in x / 2 + y. Write x / Fraction(2)."
)


@dataclass(frozen=True, repr=False)
class ProofReport(Report):
    """What `prove` found. Printed, it says what was proved, or gives a counterexample as code.

    A report is neither true nor false, so `if report:` raises an error. Test its `status`.

    Attributes
    ----------
    status : str
        "proved" if the claim holds on every instance that meets its assumptions, and some do.
        "refuted" if there is a counterexample. "vacuous" if no instance meets the assumptions.
        "undecided" otherwise; `detail` says why.
    names, ranges : tuple of str
        The claim's parameters; and for each, the values that it ranges over, in words.
    arguments : tuple or None
        The values that refute the claim, make it raise an error, or make it fail with floats.
    detail : str
        The message of a failed assertion, the reason for "undecided", or a caveat on a proof.

    Examples
    --------
    >>> report = prove(lambda A: A.trace() <= max_cycle_mean(A), strategies.matrices(2, 2))
    >>> report.status, report.ranges
    ('proved', ('any 2x2 matrix whose entries are rationals, or ε',))
    """

    status: Status
    names: tuple[str, ...]
    ranges: tuple[str, ...]
    arguments: tuple[Any, ...] | None = None
    detail: str = ""
    _problem: Problem | str = field(default="", compare=False)

    @property
    def counterexample(self) -> tuple[Any, ...] | None:
        """The arguments on which the library has run the claim and seen it fail, or None."""
        return self.arguments if self.status == "refuted" else None

    def to_smtlib(self) -> str:
        """Return the problem in the SMT-LIB 2 language, so that another solver can check it.

        The text is written at each call. For a claim with many cases, that can take seconds.

        Returns
        -------
        str
            A script that ends in `(check-sat)`. For a claim that is proved or vacuous, the answer
            must be `unsat`; for one that is refuted, `sat`. If the claim is undecided, `unsat`
            would show that nothing refutes it.

        Raises
        ------
        UndecidedError
            If the claim could not be turned into formulas, or raised an error.

        Examples
        --------
        >>> report = prove(lambda A: A.trace() <= max_cycle_mean(A), strategies.matrices(2, 2))
        >>> print(report.to_smtlib())
        (set-logic ALL)
        (declare-const ...)
        (assert ...)
        (check-sat)
        <BLANKLINE>
        """
        if not self._problem:
            raise UndecidedError(f"The claim was not encoded, so there is no problem.\n{self}")
        return self._problem if isinstance(self._problem, str) else self._problem.script()

    @for_printing
    def __str__(self) -> str:
        remarks = self.detail.splitlines()
        if self.status in ("proved", "vacuous"):
            remarks[:0] = map("{} is {}.".format, self.names, self.ranges)
        return as_code(self._headline(), self.names, self.arguments, remarks)

    def _headline(self) -> str:
        if self.status == "proved" and ASSUMED in self.detail:
            return "Proved under the claim's assumptions, for these sizes and for no others:"
        if self.status == "refuted" and has_floats(self.detail):
            return "Refuted, by a claim that computed with floats."
        return {
            "proved": "Proved, for every instance of these sizes and for no others:",
            "refuted": "Refuted.",
            "vacuous": "Nothing was proved: no instance of these sizes meets the assumptions.",
            "undecided": "Undecided: neither proved nor refuted.",
        }[self.status]

"""`ProofReport`: what was proved, or why nothing was."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal, NoReturn

from ..errors import ArgumentTypeError, UndecidedError
from ..falsification.report import as_code, as_markdown, source
from ..spelling import for_printing

Status = Literal["proved", "refuted", "vacuous", "undecided"]


@dataclass(frozen=True, repr=False)
class ProofReport:
    """The outcome of `prove`. Printed, it says what was proved, or gives a counterexample as code.

    Attributes
    ----------
    status
        "proved" if the claim holds on every instance that meets its assumptions, and some do.
        "refuted" if there is a counterexample. "vacuous" if no instance meets the assumptions.
        "undecided" otherwise; `detail` says why.
    names, ranges
        The claim's parameters; and for each, the values that it ranges over, in words.
    arguments
        The values that refute the claim or make it raise an error, or None.
    detail
        The message of a failed assertion, or the reason for "undecided".
    """

    status: Status
    names: tuple[str, ...]
    ranges: tuple[str, ...]
    arguments: tuple[Any, ...] | None = None
    detail: str = ""
    _problem: str = field(default="", compare=False)

    @property
    def counterexample(self) -> tuple[Any, ...] | None:
        """The ordinary values on which the library has refuted the claim, or None."""
        return self.arguments if self.status == "refuted" else None

    def to_smtlib(self) -> str:
        """Return the problem in SMT-LIB 2, for another solver.

        For a claim that is proved or vacuous, the answer must be `unsat`; for one that is refuted,
        `sat`. If it is undecided, `unsat` would show that nothing refutes it. A claim that could
        not be followed, or that raised an error, has no such problem: that raises `UndecidedError`.
        """
        if not self._problem:
            raise UndecidedError(f"The claim was not encoded, so there is no problem.\n{self}")
        return self._problem

    def __bool__(self) -> NoReturn:
        raise ArgumentTypeError("A report is neither true nor false. Test its .status.")

    def __repr__(self) -> str:
        values = (f"{f.name}={source(getattr(self, f.name))}" for f in fields(self)[:-1])
        return f"ProofReport({', '.join(values)})"

    @for_printing
    def __str__(self) -> str:
        remarks = self.detail.splitlines()
        if self.status in ("proved", "vacuous"):
            remarks[:0] = map("{} is {}.".format, self.names, self.ranges)
        return as_code(self._headline(), self.names, self.arguments, remarks)

    def _repr_latex_(self) -> str:
        return rf"$\text{{{self._headline()}}}$"

    def _repr_markdown_(self) -> str:
        return as_markdown(str(self))

    def _headline(self) -> str:
        return {
            "proved": "Proved, for every instance of these sizes and for no others:",
            "refuted": "Refuted.",
            "vacuous": "Nothing was proved: no instance of these sizes meets the assumptions.",
            "undecided": "Undecided: neither proved nor refuted.",
        }[self.status]

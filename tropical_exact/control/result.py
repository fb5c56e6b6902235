"""`InvariantResult`: an invariant space, or the bounds known on it."""

from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from ..algebra.display import counted
from ..errors import UndecidedError
from ..geometry.congruence import Congruence
from ..geometry.semimodule import Semimodule
from .certificate import Certificate

Space = TypeVar("Space", Semimodule, Congruence)
Status = Literal["converged", "limit", "undecided"]


@dataclass(frozen=True)
class InvariantResult(Generic[Space]):
    """The outcome of the iteration of φ or ψ.

    Attributes
    ----------
    status
        "converged" if the chain stopped; "undecided" if only bounds are known.
    chain
        The distinct iterates, from the first.
    inner, outer
        Spaces with inner ≤ answer ≤ outer, whatever the status. The inner semimodule, and the
        outer congruence, are themselves invariant.
    certificate
        The proof of those bounds; `certificate.verify()` checks it again.
    """

    status: Status
    chain: tuple[Space, ...]
    inner: Space
    outer: Space
    certificate: Certificate

    @property
    def space(self) -> Space:
        """The answer. Raises `UndecidedError` if only bounds are known."""
        if self.status == "undecided":
            raise UndecidedError(
                f"The chain had not stopped after {counted(len(self.chain) - 1, 'step')}, so the "
                "space is not known. It lies between .inner and .outer; a larger max_steps may "
                "settle it."
            )
        return self.inner

    def __str__(self) -> str:
        if self.status == "undecided":
            return f"{self._headline()}\nInner bound: {self.inner}\nOuter bound: {self.outer}"
        return f"{self._headline()}\n{self.space}"

    def _repr_latex_(self) -> str:
        inner, outer = (space._repr_latex_().strip("$") for space in (self.inner, self.outer))
        body = (
            rf"{inner} \subseteq \;?\; \subseteq {outer}" if self.status == "undecided" else inner
        )
        return rf"$\text{{{self._headline()}}} \quad {body}$"

    def _headline(self) -> str:
        return f"{self.status.capitalize()}, after {counted(len(self.chain), 'iterate')}."

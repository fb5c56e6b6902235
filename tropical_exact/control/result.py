"""`InvariantResult`: an invariant space, or the bounds known on it."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, takewhile
from typing import Any, Generic, Literal, TypeVar, cast

from ..algebra.checks import natural
from ..algebra.display import counted
from ..errors import UndecidedError
from ..geometry.congruence import Congruence
from ..geometry.semimodule import Semimodule
from ..kernels import TOP
from ..kernels.watch import computation
from ..spelling import for_printing
from .limits.certificate import Certificate
from .limits.closed_form import ClosedForm, closed_form
from .limits.drift import Drift

Space = TypeVar("Space", Semimodule, Congruence)


@dataclass(frozen=True)
class InvariantResult(Generic[Space]):
    """The outcome of the iteration of φ or ψ.

    Attributes
    ----------
    certificate
        The proof of all that follows; `certificate.verify()` checks it again.
    dual
        Whether the spaces are congruences: the orthogonals of those in the certificate.
    """

    certificate: Certificate
    dual: bool = False

    @property
    def status(self) -> Literal["converged", "limit", "undecided"]:
        """How the iteration ended.

        "converged": the chain stops. "limit": it was not seen to stop, but the answer is proved.
        "undecided": only `inner` and `outer` are known.
        """
        if self.certificate.inner != self.certificate.outer:
            return "undecided"
        return "converged" if len(self.indices) == len(self.certificate.chain) else "limit"

    @property
    def space(self) -> Space:
        """The answer. Raises `UndecidedError` if only bounds are known."""
        if self.finitely_generated is False:
            raise UndecidedError(f"{self._headline()}; see .inner and .outer for bounds.")
        if self.status == "undecided":
            raise UndecidedError(
                f"The chain had not stopped after {counted(len(self.chain) - 1, 'step')}, so the "
                "space is not known. It lies between .inner and .outer; a larger max_steps may "
                "settle it."
            )
        return self.inner

    @property
    def finitely_generated(self) -> bool | None:
        """Whether the answer is finitely generated; None if that is not known either way.

        If it is not, no semimodule or congruence can stand for it, and the status is "undecided".
        """
        if self.status != "undecided":
            return True
        return None if self.certificate.progression is None else False

    @property
    def inner(self) -> Space:
        """A space within the answer. If a semimodule, it is the largest invariant one found."""
        return self._shown(self.certificate.outer if self.dual else self.certificate.inner)

    @property
    def outer(self) -> Space:
        """A space that holds the answer. If it is a congruence, it is invariant."""
        return self._shown(self.certificate.inner if self.dual else self.certificate.outer)

    @cached_property
    def chain(self) -> tuple[Space, ...]:
        """The distinct iterates that were computed, from the first.

        They are consecutive, except where a long stretch was leapt over; see `indices`.
        """
        return tuple(map(self._shown, self.certificate.chain[: len(self.indices)]))

    @cached_property
    def indices(self) -> tuple[int, ...]:
        """The k of each iterate in `chain`. As in the paper, the first has k = 1."""
        steps: Iterator[Any] = (
            1 if link is None else link.period * link.length if isinstance(link, Drift) else TOP
            for link in self.certificate.links
        )
        return tuple(takewhile(lambda k: k != TOP, accumulate(steps, initial=1)))

    @computation("Iterating")
    def iterate(self, k: int) -> Space:
        """Return the k-th iterate, for any k ≥ 1. Beyond an undecided chain, this computes on."""
        k = natural(k, "k", least=1)
        return self._shown(self._semimodule(k))

    @cached_property
    @computation("Finding the closed form")
    def closed_form(self) -> ClosedForm | None:
        """The iterates as SymPy expressions in k, if the chain is proved never to stop."""
        drift = self._drift_from(len(self.indices) - 1)
        if drift is None:
            return None
        return closed_form(drift, self.indices[-1], self.certificate._dynamics(), self._semimodule)

    def _semimodule(self, k: int) -> Semimodule:
        proof, position = self.certificate, bisect_right(self.indices, k) - 1
        X, steps = proof.chain[position], k - self.indices[position]
        if drift := self._drift_from(position):
            t, steps = divmod(steps, drift.period)
            X = drift._space(t)
        dynamics = proof._dynamics()
        for _ in range(steps):
            X, before = dynamics.step(X), X
            if X == before:
                break
        return X

    def _drift_from(self, position: int) -> Drift | None:
        link = (*self.certificate.links, None)[position]
        return link if isinstance(link, Drift) else None

    def _shown(self, X: Semimodule) -> Space:
        return cast(Space, X.orthogonal() if self.dual else X)

    @for_printing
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
        if self.finitely_generated is False:
            return (
                f"The answer is not finitely generated: {'its orthogonal' if self.dual else 'it'} "
                f"has the ray {self.certificate.progression} for each t = 0, 1, 2, …"
            )
        if self.status == "limit":
            return "The limit of the chain, proved."
        return f"{self.status.capitalize()}, after {counted(self.indices[-1], 'iterate')}."

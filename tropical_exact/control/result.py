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
    """An invariant space, or bounds on it, with the iteration that led there.

    `max_controlled_invariant` and `max_viable` return one whose spaces are semimodules, and
    `min_conditioned_invariant` one whose spaces are congruences. Each repeats a map (φ or ψ in the
    paper), which gives a *chain* of spaces, the *iterates*. Read `status` first: unless it is
    "undecided", the answer is `space`. In every case it lies between `inner` and `outer`.

    Attributes
    ----------
    certificate : Certificate
        The proof of the bounds. `certificate.verify()` checks it again.
    dual : bool
        Whether the spaces are congruences. They are then the orthogonals of the certificate's.

    Examples
    --------
    >>> A, K = [[0, EPS], [EPS, 1]], span([[0, 0], [0, EPS]])
    >>> result = max_controlled_invariant(A, [], K)
    >>> result.status, result.space
    ('limit', span([[0, '-inf']]))

    One step is too few to settle this problem.

    >>> early = max_controlled_invariant(A, [], K, max_steps=1)
    >>> early.status, early.inner, early.outer
    ('undecided', span([[0, '-inf']]), span([[0, -1], [0, '-inf']]))
    """

    certificate: Certificate
    dual: bool = False

    @property
    def status(self) -> Literal["converged", "limit", "undecided"]:
        """How the iteration ended: "converged", "limit" or "undecided".

        "converged" means that the chain stops, and "limit" that it was not seen to stop but the
        answer is proved. "undecided" means that only the bounds `inner` and `outer` are known.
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
        """A space inside the answer. If it is a semimodule, it is the largest invariant found."""
        return self._shown(self.certificate.outer if self.dual else self.certificate.inner)

    @property
    def outer(self) -> Space:
        """A space that contains the answer. If it is a congruence, it is invariant."""
        return self._shown(self.certificate.inner if self.dual else self.certificate.outer)

    @cached_property
    def chain(self) -> tuple[Space, ...]:
        """The distinct iterates that were computed, from the first.

        They are consecutive, except where a long stretch was skipped; `indices` numbers them.
        """
        return tuple(map(self._shown, self.certificate.chain[: len(self.indices)]))

    @cached_property
    def indices(self) -> tuple[int, ...]:
        """The number k of each iterate in `chain`. As in the paper, the first has k = 1."""
        steps: Iterator[Any] = (
            1 if link is None else link.period * link.length if isinstance(link, Drift) else TOP
            for link in self.certificate.links
        )
        return tuple(takewhile(lambda k: k != TOP, accumulate(steps, initial=1)))

    @computation("Iterating")
    def iterate(self, k: int) -> Space:
        """Return the k-th iterate, even if it is not in `chain`.

        Parameters
        ----------
        k : int
            The number of the iterate. The first, K or V itself, has k = 1.

        Returns
        -------
        Semimodule or Congruence
            The iterate. If the chain stops before k, this is its last one.

        Raises
        ------
        ArgumentTypeError
            If k is not an integer.
        ArgumentError
            If k is less than 1.
        LimitError
            If the computation passes one of the `limits`.

        Notes
        -----
        Within a stretch that was skipped, even an endless one, this is quick for any k. Beyond
        the known part of the chain, each further step is computed.

        Examples
        --------
        >>> K = span([[0, 0], [0, EPS]])
        >>> max_controlled_invariant([[0, EPS], [EPS, 1]], [], K).iterate(10**6)
        span([[0, -999999], [0, '-inf']])
        """
        k = natural(k, "k", least=1)
        return self._shown(self._semimodule(k))

    @cached_property
    @computation("Finding the closed form")
    def closed_form(self) -> ClosedForm | None:
        """The iterates as formulas in k, or None unless the chain is proved never to stop."""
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

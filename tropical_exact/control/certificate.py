"""`Certificate`: the data from which the bounds on an invariant space can be checked again."""

from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from ..algebra.display import ShownAsText, counted
from ..algebra.matrix import Matrix
from ..geometry.semimodule import Semimodule
from ..kernels import TOP
from .drift import Drift
from .invariance import Dynamics, ViableDynamics
from .progression import Progression


@dataclass(frozen=True)
class Envelope:
    """A side chain of upper bounds on K*, whose step is X ↦ A⁻¹(X ⊕ Im B) alone.

    Where the iterates gain rays for ever, it is because each step meets K anew. Without that
    the rays often move linearly, and the end of the side chain can cut the main one short.
    """

    chain: tuple[Semimodule, ...]
    links: tuple["Link", ...]


#: How one bound follows from the one before: None stands for one step.
Link = Drift | Envelope | None


@dataclass(frozen=True)
class Certificate(ShownAsText):
    """A proof that inner ⊆ K*(A, B) ⊆ outer.

    The certificate of a conditioned invariant is that of the dual problem: A and B stand for
    Aᵗ and Cᵗ, and each semimodule is the orthogonal of a congruence.

    Attributes
    ----------
    chain
        Upper bounds on K*, from K to `outer`.
    links
        How each follows from the one before: None for a step of φ, a `Drift`, or an `Envelope`.
    viable
        Whether K* is the largest viable space (Remark 1) rather than that of Definition 2.
    progression
        If there is one, it proves that K* is not finitely generated.
    """

    A: Matrix
    B: Matrix
    K: Semimodule
    chain: tuple[Semimodule, ...]
    links: tuple[Link, ...]
    inner: Semimodule
    outer: Semimodule
    viable: bool = False
    progression: Progression | None = None

    def verify(self) -> bool:
        """Check the proof from these fields alone.

        An invariant space inside K lies in K*. And if K* lies in X, it lies in what any number
        of steps make of X (Lemma 4), so it lies in each member of the chain.
        """
        try:
            dynamics = self._dynamics()
            return (
                self.inner <= self.K
                and dynamics.keeps(self.inner)
                and (self.chain[:1], self.chain[-1:]) == ((self.K,), (self.outer,))
                and _is_descent(self.chain, self.links, dynamics)
                and (
                    self.progression is None
                    or self.progression._holds(dynamics, self.K, self.inner, self.outer)
                )
            )
        except (AttributeError, TypeError, ValueError):  # a field is not what it should be
            return False

    def __str__(self) -> str:
        lines = ["From K, the outer bound is reached by:"]
        for link, run in groupby(self.links):
            if link is None:
                lines.append(f"  {counted(len(list(run)), 'step')}")
            elif isinstance(link, Envelope):
                lines.append(f"  an envelope of {counted(len(link.chain), 'bound')}")
            else:
                extent = "for ever" if link.length == TOP else counted(link.length, "time")
                lines.append(f"  a drift of period {link.period}, {extent}")
        if not self.links:
            lines = ["K is the outer bound."]
        if self.inner == self.outer:
            lines.append("It is invariant and lies in K, so it is the answer.")
        else:
            lines.append(f"The inner bound, of {counted(self.inner.nrays, 'ray')}, is invariant.")
        if self.progression is not None:
            lines.append(f"The answer has the ray {self.progression} for each t ≥ 0.")
        return "\n".join(lines)

    def _repr_latex_(self) -> str:
        inner, outer = (X._repr_latex_().strip("$") for X in (self.inner, self.outer))
        return rf"${inner} \subseteq K^* \subseteq {outer}$"

    def _dynamics(self) -> Dynamics:
        return (ViableDynamics if self.viable else Dynamics).checked(self.A, self.B, self.K, "K")


def _is_descent(chain: tuple[Semimodule, ...], links: tuple[Link, ...], dynamics: Dynamics) -> bool:
    return len(links) == len(chain) - 1 and all(
        _leads(link, dynamics, X, Y) for link, (X, Y) in zip(links, pairwise(chain), strict=True)
    )


def _leads(link: Link, dynamics: Dynamics, X: Semimodule, Y: Semimodule) -> bool:
    if link is None:
        return dynamics.step(X) == Y
    if isinstance(link, Envelope):
        return (
            _is_descent(link.chain, link.links, replace(dynamics, forgetful=True))
            and X <= link.chain[0]
            and X & link.chain[-1] == Y
        )
    return bool(
        link._is_well_formed()
        and link._space(0) == X
        and link._proved(dynamics).length >= link.length
        and link._destination() == Y
    )

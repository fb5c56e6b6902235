"""`Certificate`: the data from which the bounds on an invariant space can be checked again."""

import json
import os
from dataclasses import dataclass
from functools import partial
from itertools import groupby

from ...algebra.display import ShownAsText, counted
from ...algebra.matrix import Matrix
from ...checker import Checker, InvalidCertificateError
from ...geometry.semimodule import Semimodule
from ...kernels import Infinity
from ...kernels.watch import STRIDE, Watcher, watched
from ...spelling import for_printing
from ..invariance import Dynamics
from .drift import Drift
from .progression import Progression
from .viability import ViableByGames
from .witnesses import document


@dataclass(frozen=True)
class Envelope:
    """A side chain of upper bounds on K*, whose step is X ↦ A⁻¹(X ⊕ Im B) alone.

    Iterates can gain rays for ever, because each step intersects with K again. Without that
    intersection the rays often move linearly, and the limit of the side chain bounds the main one.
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
        """Check the proof from these fields alone, with code that the search does not share.

        The checker is `tropical_exact/checker.py`. It works from the definitions, on Python's
        integers and fractions, so it can take far longer than the search did.

        >>> K = solve_le([[EPS, 0]], [[0, EPS]])
        >>> max_controlled_invariant([[0, EPS], [EPS, 1]], [], K).certificate.verify()
        True
        """
        try:
            with Watcher("Verifying") as watch:
                tick = partial(watch, 0, 0, 0)
                Checker(document(self, tick), tick).check()
        except (InvalidCertificateError, AttributeError, TypeError, ValueError):
            return False  # by the last three, a field is not what it should be
        return True

    def to_json(self) -> str:
        """Return the proof as JSON, with the witnesses that let it be checked without a search.

        `tropical-exact verify FILE` checks such a text, and says what it proves.
        """
        with Watcher("Writing the certificate") as watch:
            data = document(self, partial(watch, 0, 0, 0))
            fields = [
                f"{json.dumps(key)}: {json.dumps(data[key])}" for key in watched(data, cost=STRIDE)
            ]
        return "{\n" + ",\n".join(fields) + "\n}\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write `to_json()` to a file."""
        from ...formats.files import suffix_of, write_text

        suffix_of(path)
        write_text(path, [self.to_json()])

    @for_printing
    def __str__(self) -> str:
        lines = ["From K, the outer bound is reached by:"]
        for link, run in groupby(self.links):
            if link is None:
                lines.append(f"  {counted(len(list(run)), 'step')}")
            elif isinstance(link, Envelope):
                lines.append(f"  an envelope of {counted(len(link.chain), 'bound')}")
            else:
                length = link.length
                extent = "for ever" if isinstance(length, Infinity) else counted(length, "time")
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
        return (ViableByGames if self.viable else Dynamics).checked(self.A, self.B, self.K, "K")

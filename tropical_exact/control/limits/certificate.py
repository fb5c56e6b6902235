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
    """A link of a `Certificate`: a second chain of upper bounds on the answer K*.

    The iterates of φ can gain rays for ever, because each step intersects with K again. The
    second chain starts from an early iterate, and its step is X ↦ A⁻¹(X ⊕ Im B), without that
    intersection. Its members still contain K*, and their rays often move linearly, so that its
    limit can be found. The certificate's next bound is the previous one, intersected with the last
    member of this chain.

    Attributes
    ----------
    chain : tuple of Semimodule
        The members of the second chain.
    links : tuple
        How each member follows from the one before: None for one step, or a `Drift`.

    Examples
    --------
    >>> A = [[2, EPS, EPS], [EPS, 4, EPS], [EPS, 0, 0]]
    >>> K = span([[-3, 0, EPS], [-3, EPS, 0], [EPS, 0, EPS], [EPS, EPS, 0]])
    >>> proof = max_controlled_invariant(A, [[EPS], [EPS], [0]], K, max_steps=35).certificate
    >>> envelope = proof.links[-1]
    >>> envelope.chain[0] == proof.chain[3], all(proof.inner <= X for X in envelope.chain)
    (True, True)
    """

    chain: tuple[Semimodule, ...]
    links: tuple["Link", ...]


#: How one bound follows from the one before: None stands for one step.
Link = Drift | Envelope | None


@dataclass(frozen=True)
class Certificate(ShownAsText):
    """A proof that an invariant space lies between two semimodules.

    It proves inner ⊆ K* ⊆ outer, where K* is the largest (A, B)-controlled invariant semimodule
    inside K. Each `InvariantResult` has one, as its `certificate`. For a conditioned invariant, it
    is that of the dual problem: A and B stand for Aᵗ and Cᵗ, and each semimodule is the orthogonal
    of a congruence.

    Attributes
    ----------
    A, B : Matrix
        The dynamics and the input matrix.
    K : Semimodule
        The space that K* must lie in.
    chain : tuple of Semimodule
        Upper bounds on K*, from K down to `outer`.
    links : tuple
        How each bound follows from the one before: None for one step of the iteration, a `Drift`,
        or an `Envelope`.
    inner : Semimodule
        An invariant part of K, which therefore lies in K*.
    outer : Semimodule
        The last upper bound. If it equals `inner`, it is K*.
    viable : bool
        Whether K* is the largest viable space (see `max_viable`) instead.
    progression : Progression or None
        If there is one, it proves that K* is not finitely generated.

    Examples
    --------
    >>> K = span([[0, 0], [0, EPS]])
    >>> proof = max_controlled_invariant([[0, EPS], [EPS, 1]], [], K).certificate
    >>> print(proof)
    From K, the outer bound is reached by:
      15 steps
      a drift of period 1, for ever
    It is invariant and lies in K, so it is the answer.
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
        """Check the proof from its fields alone, with code that the search does not share.

        Returns
        -------
        bool
            Whether the proof holds. To learn which step fails, `save` it and run
            `tropical-exact verify FILE`.

        Raises
        ------
        LimitError
            If the computation passes one of the `limits`.

        Notes
        -----
        The checker is `tropical_exact/checker.py`. It works from the definitions, on Python's
        integers and fractions, so it can take far longer than the search did.

        Examples
        --------
        >>> from dataclasses import replace
        >>> K = span([[0, 0], [0, EPS]])
        >>> proof = max_controlled_invariant([[0, EPS], [EPS, 1]], [], K).certificate
        >>> proof.verify(), replace(proof, inner=K).verify()
        (True, False)
        """
        try:
            with Watcher("Verifying") as watch:
                tick = partial(watch, 0, 0, 0)
                Checker(document(self, tick), tick).check()
        except (InvalidCertificateError, AttributeError, TypeError, ValueError):
            return False  # the last three come from a malformed field
        return True

    def to_json(self) -> str:
        """Return the proof as JSON, so that it can be checked elsewhere.

        The text also holds every choice that the check needs, so the checker has nothing to search
        for. `tropical-exact verify FILE` checks such a text, and says what it proves.

        Returns
        -------
        str
            One JSON object. The manual's page on certificates describes its fields.

        Raises
        ------
        LimitError
            If the computation passes one of the `limits`.

        Examples
        --------
        The answer has the one ray (0, ε). Entries that are ε are left out.

        >>> import json
        >>> K = span([[0, 0], [0, EPS]])
        >>> proof = max_controlled_invariant([[0, EPS], [EPS, 1]], [], K).certificate
        >>> json.loads(proof.to_json())["inner"]
        [{'0': '0'}]
        """
        with Watcher("Writing the certificate") as watch:
            data = document(self, partial(watch, 0, 0, 0))
            fields = [
                f"{json.dumps(key)}: {json.dumps(data[key])}" for key in watched(data, cost=STRIDE)
            ]
        return "{\n" + ",\n".join(fields) + "\n}\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the proof to a file, as the text of `to_json`.

        Parameters
        ----------
        path : str or Path
            The file. An existing one is replaced, and a missing folder is made.

        Raises
        ------
        ArgumentError
            If the suffix stands for a format other than JSON, as `.xlsx` does.
        ArgumentTypeError
            If `path` is not a path.
        FileAccessError
            If the file cannot be written.
        LimitError
            If the computation passes one of the `limits`.

        Examples
        --------
        >>> from pathlib import Path
        >>> K = span([[0, 0], [0, EPS]])
        >>> proof = max_controlled_invariant([[0, EPS], [EPS, 1]], [], K).certificate
        >>> proof.save("certificate.json")
        >>> Path("certificate.json").read_text() == proof.to_json()
        True
        """
        from ...formats.files import require_suffix, write_text

        require_suffix(path, "a certificate", ".json")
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

"""`Certificate`: the data from which the bounds on an invariant space can be checked again."""

from dataclasses import dataclass
from itertools import pairwise

from ..algebra.matrix import Matrix
from ..errors import ArgumentTypeError, ShapeError
from ..geometry.semimodule import Semimodule
from .invariance import Dynamics


@dataclass(frozen=True)
class Certificate:
    """A proof that inner ⊆ K*(A, B) ⊆ outer.

    The certificate of a conditioned invariant is that of the dual problem: A and B stand for
    Aᵗ and Cᵗ, and each semimodule is the orthogonal of a congruence.
    """

    A: Matrix
    B: Matrix
    K: Semimodule
    chain: tuple[Semimodule, ...]
    inner: Semimodule
    outer: Semimodule

    def verify(self) -> bool:
        """Check the proof from these fields alone.

        An invariant space inside K lies in K*, and K* lies in every iterate of φ (Lemma 4).
        """
        try:
            dynamics = Dynamics.controlled(self.A, self.B, self.K, "K")
            return (
                self.inner <= self.K
                and dynamics.keeps(self.inner)
                and self.chain[:1] == (self.K,)
                and all(dynamics.step(X) == Y for X, Y in pairwise(self.chain))
                and self.outer == self.chain[-1]
            )
        except (ShapeError, ArgumentTypeError):
            return False

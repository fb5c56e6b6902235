"""`Progression`: infinitely many extremal rays of K*, which is then not finitely generated."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from ...algebra.display import tuple_text
from ...algebra.matrix import Matrix, Vector
from ...geometry.semimodule import Semimodule, span
from ...kernels import EPS, TOP
from ...spelling import for_printing
from ..invariance import Dynamics
from .affine import Horizon, proved_ranges
from .drift import Drift, common_differences, guesses, moved_rows, moved_span

#: Progressions are sought with this many of the shortest periods that the iterates suggest.
MOST_PERIODS = 4


@dataclass(frozen=True)
class Progression:
    """The part of a `Certificate` that proves that the answer K* is not finitely generated.

    Let R(t) be spanned by the rows of `rays + t·slopes`, in ordinary arithmetic. The claim is that
    the first of those rows is an extremal ray of K* for every whole t ≥ 0, and that no two of
    these rays are proportional. A finitely generated semimodule has only finitely many.

    Attributes
    ----------
    rays : Matrix
        The rays of R(0), as rows.
    slopes : Matrix
        How much each entry of `rays` changes from R(t) to R(t + 1).
    seed : Semimodule
        A part of the certificate's inner bound.
    base : Semimodule
        A space that contains K*.
    envelope : Drift
        A drift of the map X ↦ A⁻¹(X ⊕ Im B) that holds for every t, whatever its `length` says.
        Each of its spaces Y(t) contains K*.

    Notes
    -----
    The rays lie in K*, because the inner bound and all the R(t) together span an invariant part
    of K. Indeed R(0) and `seed` lie in the inner bound, each R(t + 1) lies in K, and A maps it
    into seed ⊕ R(t) ⊕ R(t + 1) ⊕ R(t + 2) ⊕ Im B. In a viability problem, ⊖ Im B replaces ⊕ Im B
    throughout.

    The first ray of R(t) is extremal in K*, because it is so even in the larger space base ∩ Y(t).

    Examples
    --------
    >>> A = [[2, EPS, EPS], [EPS, 4, EPS], [EPS, 0, 0]]
    >>> K = span([[-3, 0, EPS], [-3, EPS, 0], [EPS, 0, EPS], [EPS, EPS, 0]])
    >>> proof = max_controlled_invariant(A, [[EPS], [EPS], [0]], K, max_steps=35).certificate
    >>> print(proof.progression)
    (-69, -134, 0) + t·(-2, -4, 0)
    """

    rays: Matrix
    slopes: Matrix
    seed: Semimodule
    base: Semimodule
    envelope: Drift

    def _holds(
        self, dynamics: Dynamics, K: Semimodule, inner: Semimodule, outer: Semimodule
    ) -> bool:
        """Prove the claim, given that inner ⊆ K* ⊆ outer."""

        def claim(t: int, horizon: Horizon | None) -> bool:
            R = [moved_span(self.rays, self.slopes, t + s, horizon) for s in range(3)]
            first = moved_rows(self.rays, self.slopes, t, horizon)[0]
            bound = self.base & self.envelope._space(t, horizon)
            return (
                first in bound.generators.T.tolist()
                and R[1] <= K
                and dynamics.pull_back(self.seed + R[0] + R[1] + R[2], within=R[1]) == R[1]
            )

        return (
            len({d for x, d in zip(self.rays[0], self.slopes[0], strict=True) if x is not EPS}) > 1
            and self.seed + moved_span(self.rays, self.slopes, 0) <= inner
            and outer <= self.base
            and outer <= self.envelope._space(0)
            and TOP in proved_ranges(claim)
            and self.envelope._proved(dynamics.preimage).length == TOP
        )

    @for_printing
    def __str__(self) -> str:
        return f"{tuple_text(self.rays.tolist()[0])} + t·{tuple_text(self.slopes.tolist()[0])}"


def progressions(
    dynamics: Dynamics, iterates: Sequence[Semimodule], inner: Semimodule
) -> Iterator[Progression]:
    """Yield the progressions that consecutive iterates suggest; none is proved yet.

    The envelope starts from the first iterate, which should therefore have few rays.
    """
    side = [iterates[0]]
    while len(side) < len(iterates):
        side.append(dynamics.preimage(side[-1]))
        if side[-1].nrays > iterates[-1].nrays:
            return
    lasting = set(inner.rays)
    seed = span(lasting.intersection(iterates[0].rays), dim=inner.ambient_dim)
    for envelope in islice(guesses(side), MOST_PERIODS):
        # For each of the last three periods, the new rays that are still in the inner bound.
        marks = iterates[-2 :: -envelope.period][:4][::-1]
        born = [
            sorted(
                lasting.intersection(after.rays).difference(before.rays),
                key=Vector.tolist,
                reverse=True,
            )
            for before, after in pairwise(marks)
        ]
        if len(born) < 3 or not born[2]:
            continue
        rays, slopes = Matrix(born[2]), common_differences(*map(Matrix, born))
        if slopes is None:
            continue
        for k in range(rays.nrows):
            order = [*range(k, rays.nrows), *range(k)]
            yield Progression(rays[order], slopes[order], seed, iterates[0], envelope)

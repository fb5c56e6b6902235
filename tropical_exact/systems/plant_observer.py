"""`PlantObserver`: an observer that speaks in the names of a model."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ..algebra.conversion import is_sequence
from ..algebra.display import ShownAsText
from ..algebra.matrix import (
    Matrix,
    MatrixLike,
    Vector,
    VectorLike,
    as_either,
    as_vector,
    grid_of,
    max_plus_vector,
    vector_of,
)
from ..algebra.scalars import display_text
from ..control.observer import Observer
from ..kernels import Scalar
from ..kernels.watch import computation, watched
from ..spelling import for_printing, printable
from .names import numbered, unused_name


@dataclass(frozen=True)
class PlantObserver(ShownAsText, Observer):
    """The `Observer` of a model. An initial state, or a G, may leave out the auxiliary states.

    A place without tokens can pass on a reading within the same event. The observer is then
    z(k+1) = U z(k) ⊕ V y(k) ⊕ W y(k+1); in every other case W is all ε.

    Attributes
    ----------
    states
        The name of each column of F: the transitions, then any auxiliary states.
    copies
        For each auxiliary state, the position of the transition that it stands for.
    outputs
        The name of each entry of y, in order.
    measured
        The transitions that a sensor reads.
    W
        The weights of the current readings.
    lags
        For each auxiliary state, how many events earlier it takes that transition's time.
    folded
        Whether places without tokens were folded into the others.
    """

    states: tuple[str, ...]
    copies: tuple[int, ...]
    outputs: tuple[str, ...]
    measured: tuple[str, ...]
    W: Matrix
    lags: tuple[int, ...] = ()
    folded: bool = False

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no observer of this form knows more. It is right either way.

        The paper's proof does not cover places without tokens.
        """
        return super().optimal and not (self.folded and self.unknown)

    @property
    def transitions(self) -> tuple[str, ...]:
        return self.states[: len(self.states) - len(self.copies)]

    @property
    def reconstructed(self) -> tuple[str, ...]:
        """The transitions computed exactly from the initial state and the outputs.

        A measured transition is among them if its own current reading tells nothing new.
        """
        known = set(single_terms(self.F).values())
        return tuple(name for j, name in enumerate(self.transitions) if j in known)

    @property
    def unknown(self) -> tuple[str, ...]:
        """The transitions that are neither measured nor reconstructed."""
        known = {*self.measured, *self.reconstructed}
        return tuple(name for name in self.transitions if name not in known)

    @property
    def labels(self) -> tuple[str, ...]:
        """The name of each entry of z: that of the state it equals, or else z1, z2, …."""
        single, taken = single_terms(self.F), {*self.states, *self.outputs}
        return tuple(
            self.states[single[i]] if i in single else unused_name(label, taken)
            for i, label in enumerate(numbered("z", self.F.nrows))
        )

    @computation("Running the observer")
    def run(self, x0: VectorLike, outputs: Iterable[VectorLike]) -> list[Vector]:
        """Return z(0), …, z(m) from the initial state and the outputs y(0), …, y(m − 1).

        If W is not all ε, z(m) needs y(m), so the list ends with z(m − 1).
        """
        x0 = self._whole_state(x0)
        if not looks_ahead(self) or not is_sequence(outputs):
            return super().run(x0, outputs)
        ys = [
            max_plus_vector(y, f"The output y({k})", self.V.ncols, "one entry a sensor")
            for k, y in enumerate(watched(outputs, "events", 64))
        ]
        states = super().run(x0, [])
        for y, following in pairwise(ys):
            states.append(self.U @ states[-1] + self.V @ y + self.W @ following)
        return states

    def reconstructs(self, G: MatrixLike | VectorLike) -> bool:
        """Tell whether z = F x determines G x, that is, whether ker F ⊆ ker G."""
        return super().reconstructs(self._on_all_states(G))

    def reconstruct(self, G: MatrixLike | VectorLike, z: VectorLike) -> Any:
        """Return G x from z = F x. It is a scalar if G is one vector."""
        G = as_either(G, "G")
        rows = self._on_all_states(G)
        return super().reconstruct(rows[0] if isinstance(G, Vector) else rows, z)

    @computation("Writing the equations")
    def equations(self) -> list[str]:
        """Return the observer in ordinary notation, one line for each entry of z.

        An entry that only remembers an earlier time has no line, and is written as that time.
        """
        labels, single, n = self.labels, single_terms(self.F), len(self.transitions)
        earlier = {
            i: f"{self.states[self.copies[j - n]]}(k-{self.lags[j - n]})"
            for i, j in single.items()
            if j >= n and self.lags[j - n]
        }
        terms = [earlier.get(i, f"{label}(k)") for i, label in enumerate(labels)]
        terms += [f"{name}({k})" for k in ("k", "k+1") for name in self.outputs]
        rows = zip(labels, _row_formulas(self.U.hstack(self.V, self.W), terms), strict=True)
        return [f"{z}(k+1) = {formula}" for i, (z, formula) in enumerate(rows) if i not in earlier]

    def definitions(self) -> list[str]:
        """Return what each entry of z stands for, where it is not simply a state."""
        single = single_terms(self.F)
        terms = [f"{name}(k)" for name in self.states]
        rows = zip(self.labels, _row_formulas(self.F, terms), strict=True)
        return [f"{z}(k) = {formula}" for i, (z, formula) in enumerate(rows) if i not in single]

    @for_printing
    @computation("Writing the equations")
    def summary(self) -> str:
        """Say in words what is known of each transition, and how."""
        lines = [knowledge_text(self.measured, self.reconstructed, self.unknown)]
        if self.result.status == "undecided":
            lines += [
                "",
                "Undecided: the iteration did not stop. This observer is correct, but a better one",
                "may exist, and may reconstruct some of the unknown transitions.",
            ]
        elif not self.optimal:
            lines += [
                "",
                "This observer is correct, but with places that have no token it may not be the",
                "best possible: it does not work back from a reading, nor notice that an uncertain",
                "place is never the last to deliver. `estimate` does both.",
            ]
        elif self.unknown and self.measured:
            lines.append("(From a log, `estimate` bounds the unknown ones, at times exactly.)")
        if self.F.nrows:
            lines += ["", "Observer, started from the initial state:"]
            lines += [f"  {equation}" for equation in self.equations()]
        if definitions := self.definitions():
            lines += ["where", *(f"  {definition}" for definition in definitions)]
            if self.copies:
                lines.append("(An uncertain place a->b adds two states; the larger is a's time.)")
        return "\n".join(lines)

    def _whole_state(self, x0: VectorLike) -> Vector:
        x = as_vector(x0, "x0")
        if len(x) == len(self.states):
            return x
        n = len(self.transitions)
        x = max_plus_vector(x, "x0", n, "one entry a transition")
        return vector_of(grid_of(x)[[*range(n), *self.copies]])

    def _on_all_states(self, G: MatrixLike | VectorLike) -> Matrix:
        rows = Matrix.vstack(G)
        if rows.ncols == len(self.transitions):
            rows = rows.hstack(Matrix.epsilon(rows.nrows, len(self.copies)))
        return rows

    def __str__(self) -> str:
        return self.summary()

    def _repr_latex_(self) -> str:
        latex = super()._repr_latex_()
        current = rf" \oplus {self.W._repr_latex_().strip('$')} y(k+1)" * looks_ahead(self)
        return latex.replace(" y(k),", f" y(k){current},")


def looks_ahead(observer: PlantObserver) -> bool:
    """Tell whether z(k+1) depends on y(k+1)."""
    return bool(len(grid_of(observer.W).positions()[0]))


def knowledge_text(
    measured: Sequence[str], reconstructed: Sequence[str], unknown: Sequence[str]
) -> str:
    groups = [
        ("Measured", measured, "read by a sensor"),
        ("Reconstructed", reconstructed, "exact, from the initial state and the sensors"),
        ("Unknown", unknown, "neither"),
    ]
    return "\n".join(
        f"{title} ({gloss}): {', '.join(names) or 'none'}" for title, names, gloss in groups
    )


def single_terms(M: Matrix) -> dict[int, int]:
    """Map each row that has just one entry other than ε to the column of that entry."""
    rows, columns = grid_of(M).positions()
    alone = np.bincount(rows)[rows] == 1
    return dict(zip(rows[alone].tolist(), columns[alone].tolist(), strict=True))


def _row_formulas(M: Matrix, names: Sequence[str]) -> list[str]:
    """Write each row of M ⊗ v with max and +, for a vector v with these names."""
    rows: list[dict[str, None]] = [{} for _ in range(M.nrows)]  # a sensor can repeat an entry of z
    for i, j, weight in watched(grid_of(M).items(), "terms", 4):
        rows[i][_term(names[j], weight)] = None
    never = printable("ε")
    return [f"max({', '.join(row)})" if len(row) > 1 else "".join(row) or never for row in rows]


def _term(name: str, weight: Scalar) -> str:
    offset = f" {'+' if weight > 0 else '-'} {display_text(abs(weight))}" if weight else ""
    return f"{name}{offset}"

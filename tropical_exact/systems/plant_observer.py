"""`PlantObserver`: an observer that speaks in the names of a model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..algebra.matrix import Matrix, MatrixLike, Vector, VectorLike, as_vector, max_plus_vector
from ..algebra.scalars import display_text
from ..control.observer import Observer
from ..kernels import Grid, Scalar
from .names import numbered, unused_name


@dataclass(frozen=True)
class PlantObserver(Observer):
    """The `Observer` of a model. An initial state, or a G, may leave out the auxiliary states.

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
    """

    states: tuple[str, ...]
    copies: tuple[int, ...]
    outputs: tuple[str, ...]
    measured: tuple[str, ...]

    @property
    def transitions(self) -> tuple[str, ...]:
        return self.states[: len(self.states) - len(self.copies)]

    @property
    def reconstructed(self) -> tuple[str, ...]:
        """The transitions computed exactly from the initial state and the earlier outputs.

        A measured transition is among them if its sensor tells nothing new.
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

    def equations(self) -> list[str]:
        """Return z(k+1) = U z(k) ⊕ V y(k) in ordinary notation, one line for each entry of z."""
        labels = self.labels
        sums = _row_formulas(self.U.hstack(self.V), [*labels, *self.outputs])
        return [f"{label}(k+1) = {formula}" for label, formula in zip(labels, sums, strict=True)]

    def definitions(self) -> list[str]:
        """Return what each entry of z stands for, where it is not simply a state."""
        single = single_terms(self.F)
        rows = zip(self.labels, _row_formulas(self.F, self.states), strict=True)
        return [f"{z}(k) = {formula}" for i, (z, formula) in enumerate(rows) if i not in single]

    def summary(self) -> str:
        """Say in words what is known of each transition, and how."""
        groups = [
            ("Measured", self.measured, "read by a sensor"),
            ("Reconstructed", self.reconstructed, "exact, from the initial state and the sensors"),
            ("Unknown", self.unknown, "neither"),
        ]
        lines = [
            f"{title} ({gloss}): {', '.join(names) or 'none'}" for title, names, gloss in groups
        ]
        if not self.optimal:
            lines += [
                "",
                "Undecided: the iteration did not stop. This observer is correct, but a better one",
                "may exist, and may reconstruct some of the unknown transitions.",
            ]
        if self.F.nrows:
            lines += ["", "Observer, started from the initial state:"]
            lines += [f"  {equation}" for equation in self.equations()]
        if definitions := self.definitions():
            lines += ["where", *(f"  {definition}" for definition in definitions)]
            if self.copies:
                lines.append("(An uncertain place a->b adds two states; the larger is a's time.)")
        return "\n".join(lines)

    def _initial_state(self, x0: VectorLike) -> Vector:
        x = as_vector(x0, "x0")
        if len(x) == len(self.states):
            return super()._initial_state(x)
        n = len(self.transitions)
        x = max_plus_vector(x, "x0", n, "one entry a transition")
        return Vector._of(x._grid[[*range(n), *self.copies]])

    def _functional(self, G: MatrixLike | VectorLike) -> Matrix:
        rows = Matrix.vstack(G)
        if rows.ncols == len(self.transitions):
            rows = rows.hstack(Matrix.epsilon(rows.nrows, len(self.copies)))
        return super()._functional(rows)

    def __str__(self) -> str:
        return self.summary()


def single_terms(M: Matrix) -> dict[int, int]:
    """Map each row that has just one entry other than ε to the column of that entry."""
    support = M._grid.support()
    rows, columns = np.nonzero(support & (support.sum(axis=1) == 1)[:, None])
    return dict(zip(rows.tolist(), columns.tolist(), strict=True))


def _row_formulas(M: Matrix, names: Sequence[str]) -> list[str]:
    """Write each row of M ⊗ v with max and +, for a vector v with these names."""
    grid: Grid = M._grid
    rows: list[dict[str, None]] = [{} for _ in range(M.nrows)]  # a sensor can repeat an entry of z
    for i, j in np.argwhere(grid.support()).tolist():
        rows[i][_term(names[j], grid.entry(i, j))] = None
    return [f"max({', '.join(row)})" if len(row) > 1 else "".join(row) or "ε" for row in rows]


def _term(name: str, weight: Scalar) -> str:
    offset = f" {'+' if weight > 0 else '-'} {display_text(abs(weight))}" if weight else ""
    return f"{name}(k){offset}"

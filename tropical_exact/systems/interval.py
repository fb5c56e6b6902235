"""`IntervalSystem`: x(k+1) = Ā(k) x(k), with each entry of Ā(k) known only within an interval."""

from dataclasses import dataclass

import numpy as np

from .. import kernels
from ..algebra.matrix import (
    Matrix,
    MatrixLike,
    Vector,
    VectorLike,
    grid_of,
    matrix_of,
    max_plus_matrix,
    max_plus_vector,
    require_square,
    vector_of,
)
from ..algebra.scalars import display_text
from ..errors import ModelError
from ..kernels.watch import computation, watched
from ..spelling import for_printing
from .names import numbered
from .trajectory import Arc, Trajectory, simulate


@dataclass(frozen=True, init=False)
class IntervalSystem:
    """The system x(k+1) = Ā(k) x(k), where lower ≤ Ā(k) ≤ upper and Ā(k) may change at each step.

    >>> A, E = IntervalSystem([[1, 2], [3, 4]], [[1, 2], [5, 4]]).extended()
    >>> print(A)
    [1  2  ε  ε]
    [ε  4  3  5]
    [1  2  ε  ε]
    [1  2  ε  ε]
    >>> print(E)
    [0  ε  ε  ε]
    [ε  0  ε  ε]
    [ε  ε  0  0]
    """

    lower: Matrix
    upper: Matrix

    def __init__(self, lower: MatrixLike, upper: MatrixLike) -> None:
        lower = max_plus_matrix(lower, "lower")
        require_square(lower, "IntervalSystem")
        upper = max_plus_matrix(upper, "upper", *lower.shape, why="as lower has")
        for i, j in np.column_stack(grid_of(lower).exceeding(grid_of(upper)))[:1].tolist():
            raise ModelError(
                f"The interval at [{i}, {j}] is reversed: its lower bound "
                f"{display_text(lower[i, j])} exceeds its upper bound {display_text(upper[i, j])}."
            )
        object.__setattr__(self, "lower", lower)
        object.__setattr__(self, "upper", upper)

    @property
    def uncertain(self) -> tuple[tuple[int, int], ...]:
        """The entries (i, j) whose bounds differ, in row-major order."""
        differing = np.column_stack(grid_of(self.upper).exceeding(grid_of(self.lower)))
        return tuple((i, j) for i, j in watched(differing.tolist()))

    def extended(self) -> tuple[Matrix, Matrix]:
        """Return (A, E) such that E x(k+1) = E A x(k) has the same trajectories (section 6).

        Each uncertain entry (i, j) adds two states after the real ones. E fixes only their
        maximum, which is xⱼ. They reach xᵢ with the lower and the upper bound as weights, so
        which of them is the larger, and by how much, chooses a value in the interval.
        """
        n, lower, upper = self.lower.nrows, grid_of(self.lower), grid_of(self.upper)
        i, j = upper.positions()
        least, most = lower.at(i, j), upper.at(i, j)
        certain = most.at_most(least)[0]
        targets, count = i[~certain], int((~certain).sum())
        # Each auxiliary state has a column, which holds a bound in the row of its target.
        real_rows = kernels.from_positions(
            (n, n + 2 * count),
            np.concatenate([i[certain], targets, targets]),
            np.concatenate([j[certain], n + 2 * np.arange(count), n + 1 + 2 * np.arange(count)]),
            kernels.stack([most[:, certain], least[:, ~certain], most[:, ~certain]], axis=1),
        )
        row_of_E = np.concatenate([np.arange(n), n + np.repeat(np.arange(count), 2)])
        return (
            matrix_of(real_rows[list(self._copied_states())]),
            matrix_of(kernels.units(row_of_E, n + count).T),
        )

    def extended_state(self, x: VectorLike) -> Vector:
        """Return a state of the extended system that stands for x: each new state copies xⱼ."""
        x = max_plus_vector(x, "x", self.lower.nrows, "one entry a state")
        return vector_of(grid_of(x)[list(self._copied_states())])

    def _copied_states(self) -> tuple[int, ...]:
        """Return, for each state of the extended system, the real state that it stands for."""
        return (
            *range(self.lower.nrows),
            *(j for _, j in watched(self.uncertain) for _ in range(2)),
        )

    @computation("Simulating")
    def simulate(
        self, steps: int, seed: int | None = None, x0: VectorLike | None = None
    ) -> Trajectory:
        """Run `steps` steps from x0 (0 by default), drawing each uncertain entry at each step."""
        n = self.lower.nrows
        arcs = [
            Arc(j, i, self.lower[i, j], upper)
            for i, j, upper in watched(grid_of(self.upper).items(), "entries", 16)
        ]
        start = max_plus_vector([0] * n if x0 is None else x0, "x0", n, "one entry a state")
        return simulate(numbered("x", n), arcs, start, steps, seed)

    @for_printing
    def __str__(self) -> str:
        return f"Interval system with\nlower =\n{self.lower}\nupper =\n{self.upper}"

    def _repr_latex_(self) -> str:
        lower, upper = (M._repr_latex_().strip("$") for M in (self.lower, self.upper))
        return rf"${lower} \le \bar A(k) \le {upper}$"

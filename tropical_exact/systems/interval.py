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
    """The system x(k+1) = Ā(k) x(k), in which each entry of Ā(k) is known only within an interval.

    At every step k, Ā(k) may be any matrix with lower ≤ Ā(k) ≤ upper. `extended` rewrites the
    system with fixed matrices, so that `design_observer` can take it.

    Parameters
    ----------
    lower, upper : matrix
        The bounds, which are square and of one size. Both are also attributes.

    Raises
    ------
    ShapeError
        If `lower` is not square, or `upper` has another shape.
    ModelError
        If an entry of `lower` exceeds that of `upper`.
    ScalarError
        If an entry is `TOP`, or is not an exact number.

    Examples
    --------
    >>> system = IntervalSystem([[1, 2], [3, 4]], [[1, 2], [5, 4]])
    >>> system.uncertain
    ((1, 0),)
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
        """The positions (i, j) at which the two bounds differ, row by row."""
        differing = np.column_stack(grid_of(self.upper).exceeding(grid_of(self.lower)))
        return tuple((i, j) for i, j in watched(differing.tolist()))

    def extended(self) -> tuple[Matrix, Matrix]:
        """Rewrite the system as E x(k+1) = E A x(k), with fixed matrices and more states.

        This is the construction of section 6 of the paper. Each `uncertain` entry (i, j) adds two
        states after the original ones. E fixes only their maximum, which follows xⱼ. One of them
        reaches xᵢ with the lower bound as its weight, and the other with the upper bound. So the
        freedom that E leaves them is the freedom to choose a value in the interval, and the
        original states have the same trajectories as before.

        Returns
        -------
        A : Matrix
            It is square, of size n + 2m, for n states and m uncertain entries.
        E : Matrix
            It has n + m rows and n + 2m columns.

        Examples
        --------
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
        """Return a state of the `extended` system that stands for the state x.

        Parameters
        ----------
        x : vector
            A state of this system.

        Returns
        -------
        Vector
            The entries of x, followed by two copies of xⱼ for each uncertain entry (i, j).

        Raises
        ------
        ShapeError
            If x does not have one entry for each state.
        ScalarError
            If an entry is `TOP`, or is not an exact number.

        Examples
        --------
        >>> IntervalSystem([[1, 2], [3, 4]], [[1, 2], [5, 4]]).extended_state([10, 20])
        Vector([10, 20, 10, 10])
        """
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
        """Run the system, and draw each uncertain entry at random at each step.

        Parameters
        ----------
        steps : int
            The number of steps.
        seed : int, optional
            The same seed gives the same run. By default a new one is chosen.
        x0 : vector, optional
            The state x(0), by default all 0.

        Returns
        -------
        Trajectory
            The states x(0), …, x(steps). Their coordinates are named x1, x2, and so on.

        Raises
        ------
        ArgumentError
            If `steps` or `seed` is negative.
        ShapeError
            If `x0` does not have one entry for each state.

        Notes
        -----
        An entry is drawn uniformly among the multiples of 1/d in its interval, where d is the least
        common denominator of the bounds. If the lower bound is ε, the entry is ε half of the time,
        and otherwise the upper bound less a whole number from 0 to 9.

        Examples
        --------
        >>> run = IntervalSystem([[1, 2], [3, 4]], [[1, 2], [5, 4]]).simulate(3, seed=1)
        >>> run["x2"]
        Vector([0, 4, 8, 12])
        """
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

"""`LinearSystem`: a max-plus system with inputs and outputs."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .. import kernels
from ..algebra.checks import natural
from ..algebra.closure import star
from ..algebra.conversion import is_sequence, matrix_grid
from ..algebra.display import counted, matrix_latex
from ..algebra.matrix import (
    Matrix,
    MatrixLike,
    Vector,
    VectorLike,
    as_vector,
    grid_of,
    matrix_of,
    max_plus_matrix,
    max_plus_vector,
    square_matrix,
)
from ..algebra.scalars import display_text
from ..errors import ArgumentError, ArgumentTypeError, PositiveCircuitError, ShapeError
from ..kernels import Grid
from ..kernels.watch import computation, watched
from ..spelling import for_printing


@dataclass(frozen=True, init=False, repr=False)
class LinearSystem:
    """The system x(k) = A x(k−1) ⊕ B u(k), y(k) = C x(k), for k ≥ 1.

    The vectors u(k), x(k) and y(k) hold the times of the k-th event at the inputs, inside the
    system, and at the outputs. A system whose first equation also has a term A0 x(k) is
    `LinearSystem(star(A0) @ A, star(A0) @ B, C)`.

    Parameters
    ----------
    A, B, C : matrix
        Of shapes n×n, n×m and p×n, for n states, m inputs and p outputs. They are also attributes.
    copies : list of int, optional
        Lets an `x0` leave out the last `len(copies)` states. For each of those, it gives the
        position of the earlier state whose x(0) it then takes. `EventGraph.to_system` uses this for
        the states that remember earlier firings.

    Raises
    ------
    ShapeError
        If A is not square, or B or C does not fit it.
    ScalarError
        If an entry is `TOP`, or is not an exact number.
    ArgumentError
        If a position in `copies` is not that of a state before the copies.

    Examples
    --------
    A machine that takes 3 for each part, and works on one at a time:

    >>> machine = LinearSystem([[3]], [[0]], [[3]])
    >>> machine.response([0, 1, 10])
    [Vector([3]), Vector([6]), Vector([13])]
    """

    A: Matrix
    B: Matrix
    C: Matrix
    copies: tuple[int, ...]

    def __init__(
        self, A: MatrixLike, B: MatrixLike, C: MatrixLike, copies: Iterable[int] = ()
    ) -> None:
        A = square_matrix(A, "LinearSystem(A, B, C)")
        if not is_sequence(copies):
            raise ArgumentTypeError(f"copies must be a list of positions, not {copies!r}.")
        copies = tuple(natural(i, "A position in copies") for i in watched(list(copies), cost=4))
        if max(copies, default=-1) + len(copies) >= A.nrows and copies:
            raise ArgumentError("copies must hold positions of the states before the copies.")
        object.__setattr__(self, "A", A)
        object.__setattr__(self, "B", max_plus_matrix(B, "B", nrows=A.nrows, why="as A has"))
        object.__setattr__(self, "C", max_plus_matrix(C, "C", ncols=A.nrows, why="as A has"))
        object.__setattr__(self, "copies", copies)

    @computation("Finding the response")
    def response(self, inputs: Iterable[Any], x0: VectorLike | None = None) -> list[Vector]:
        """Return the times of the outputs, given the times of the inputs.

        Parameters
        ----------
        inputs : list of vectors
            u(1), u(2), and so on. For a system with one input, a list of times will do. ε stands
            for an input that was always there, and `TOP` for one that never comes.
        x0 : vector, optional
            The state x(0). By default it is all ε, which holds nothing back.

        Returns
        -------
        list of Vector
            y(1), y(2), and so on: one for each vector of `inputs`.

        Raises
        ------
        ShapeError
            If a vector of `inputs`, or `x0`, has the wrong length.
        ScalarError
            If a time is not an exact number, or `x0` holds `TOP`.

        Examples
        --------
        >>> LinearSystem([[3]], [[0]], [[3]]).response([0, 1], x0=[5])
        [Vector([11]), Vector([14])]
        """
        u = event_rows(inputs, "inputs", self.B.ncols, "input")
        return list(watched(matrix_of(self._outputs(u, x0)), "events", 8))

    @computation("Finding the latest inputs")
    def latest_inputs(self, due: Iterable[Any], x0: VectorLike | None = None) -> list[Vector]:
        """Return the just-in-time inputs: the latest with which every output meets its deadline.

        Parameters
        ----------
        due : list of vectors
            The deadlines for y(1), y(2), and so on. For a system with one output, a list of times
            will do. `TOP` means no deadline.
        x0 : vector, optional
            The state x(0), by default all ε.

        Returns
        -------
        list of Vector
            u(1), u(2), and so on. An entry is `TOP` where no deadline depends on that input.

        Raises
        ------
        ArgumentError
            If `x0` alone makes an output late, whatever the inputs.
        ShapeError
            If a vector of `due`, or `x0`, has the wrong length.
        ScalarError
            If a time is not an exact number, or `x0` holds `TOP`.

        Examples
        --------
        >>> LinearSystem([[3]], [[0]], [[3]]).latest_inputs([10, 11, 20])
        [Vector([5]), Vector([8]), Vector([17])]
        """
        limits = event_rows(due, "due", self.C.nrows, "output")
        if x0 is not None:
            soonest = self._outputs(kernels.epsilon(len(limits), self.B.ncols), x0)
            for k, i in zip(
                *(late[:1].tolist() for late in soonest.exceeding(limits)), strict=True
            ):
                raise ArgumentError(
                    f"No inputs meet the deadlines: from x0 alone, output {i} of event {k + 1} "
                    f"comes at {display_text(soonest.entry(k, i))}, but it is due at "
                    f"{display_text(limits.entry(k, i))}."
                )
        # With time reversed and signs changed, this is the response of the transposed system.
        a, b, c = (grid_of(M).T for M in (self.A, self.B, self.C))
        latest = -_run(a, c, b, -limits[::-1], kernels.epsilon(len(a), 1))[::-1]
        return list(watched(matrix_of(latest), "events", 8))

    @computation("Finding the response")
    def impulse_response(self, steps: int) -> list[Matrix]:
        """Return the matrices C B, C A B, C A² B, and so on.

        Column j of the k-th matrix is the output y(k) if input j has its first event at time 0, and
        nothing else holds the system back: x(0) and all other input times are ε.

        Parameters
        ----------
        steps : int
            How many matrices to return.

        Returns
        -------
        list of Matrix
            Each has a row for each output and a column for each input.

        Raises
        ------
        ArgumentError
            If `steps` is negative.

        Examples
        --------
        >>> LinearSystem([[3]], [[0]], [[3]]).impulse_response(3)
        [Matrix([[3]]), Matrix([[6]]), Matrix([[9]])]
        """
        states, found = self.B, []
        for _ in watched(range(natural(steps, "steps")), "events", 256):
            found.append(self.C @ states)
            states = self.A @ states
        return found

    @computation("Joining the systems")
    def series(self, other: "LinearSystem | MatrixLike") -> "LinearSystem":
        """Return the system in which the outputs of this one are the inputs of the other.

        Parameters
        ----------
        other : LinearSystem or matrix
            The second system. A matrix K stands for the system y(k) = K u(k).

        Returns
        -------
        LinearSystem
            It has the inputs of this system and the outputs of the other. The states of this
            system come first.

        Raises
        ------
        ShapeError
            If the other system does not have one input for each output of this one.
        ArgumentTypeError
            If `other` is neither a system nor a matrix.

        Examples
        --------
        >>> saw, drill = LinearSystem([[3]], [[0]], [[3]]), LinearSystem([[5]], [[0]], [[5]])
        >>> saw.series(drill).response([0, 0])
        [Vector([8]), Vector([13])]
        """
        other = _partner(other, "series", inputs=self.C.nrows)
        link = other.B @ self.C
        return LinearSystem(
            Matrix.block([[self.A, None], [link @ self.A, other.A]]),
            self.B.vstack(link @ self.B),
            Matrix.epsilon(other.C.nrows, self.A.nrows).hstack(other.C),
        )

    @computation("Joining the systems")
    def parallel(self, other: "LinearSystem | MatrixLike") -> "LinearSystem":
        """Return the system that gives both the same inputs, and waits for the outputs of both.

        Parameters
        ----------
        other : LinearSystem or matrix
            The second system. A matrix K stands for the system y(k) = K u(k).

        Returns
        -------
        LinearSystem
            Each output is the later of the two. The states of this system come first.

        Raises
        ------
        ShapeError
            If the systems differ in their numbers of inputs or of outputs.
        ArgumentTypeError
            If `other` is neither a system nor a matrix.

        Examples
        --------
        >>> saw, drill = LinearSystem([[3]], [[0]], [[9]]), LinearSystem([[8]], [[0]], [[5]])
        >>> saw.parallel(drill).response([0, 0])
        [Vector([9]), Vector([13])]
        """
        other = _partner(other, "parallel", inputs=self.B.ncols, outputs=self.C.nrows)
        return LinearSystem(
            Matrix.block([[self.A, None], [None, other.A]]),
            self.B.vstack(other.B),
            self.C.hstack(other.C),
        )

    @computation("Joining the systems")
    def closed_loop(self, other: "LinearSystem | MatrixLike", tokens: int = 0) -> "LinearSystem":
        """Return this system with its outputs fed back, through the other, to its inputs.

        Event k at an input then also waits for event k − `tokens` at the other system's output.

        Parameters
        ----------
        other : LinearSystem or matrix
            The system on the way back. A matrix K stands for the system y(k) = K u(k).
        tokens : int, default 0
            By how many events the feedback lags, such as the number of pallets in a loop.

        Returns
        -------
        LinearSystem
            It has the inputs and the outputs of this system. Its states are those of this system,
            then those of the other, and last `tokens` more for each input.

        Raises
        ------
        PositiveCircuitError
            If the loop is a deadlock: an event would have to come later than itself.
        ShapeError
            If the other system does not lead from this one's outputs to its inputs.
        ArgumentError
            If `tokens` is negative.
        ArgumentTypeError
            If `other` is neither a system nor a matrix.

        Examples
        --------
        An oven that takes 10 for any number of parts, with two trays that return in 1:

        >>> oven = LinearSystem([[0]], [[0]], [[10]])
        >>> oven.closed_loop([[1]], tokens=2).response([0, 0, 0])
        [Vector([10]), Vector([10]), Vector([21])]
        """
        back = _partner(other, "closed_loop", inputs=self.C.nrows, outputs=self.B.ncols)
        if natural(tokens, "tokens"):
            back = _delayed(back, tokens)
        both = self.A.nrows, back.A.nrows
        try:
            at_once = star(Matrix.block([[None, self.B @ back.C], [back.B @ self.C, None]]))
        except PositiveCircuitError as error:
            raise PositiveCircuitError(
                f"The loop is a deadlock: within one event, a circuit through the states "
                f"{', '.join(map(str, error.circuit))} takes {display_text(error.weight)}. "
                "To let event k wait for event k − m, pass tokens=m.",
                error.circuit,
                error.weight,
            ) from None
        return LinearSystem(
            at_once @ Matrix.block([[self.A, None], [None, back.A]]),
            at_once[:, : both[0]] @ self.B,
            self.C.hstack(Matrix.epsilon(self.C.nrows, both[1])),
        )

    def _outputs(self, inputs: Grid, x0: VectorLike | None) -> Grid:
        n = self.A.nrows
        start = Vector.epsilon(n) if x0 is None else as_vector(x0, "x0")
        if self.copies and len(start) == (own := n - len(self.copies)):
            start = start[[*range(own), *self.copies]]
        start = max_plus_vector(start, "x0", n, "one entry a state")
        return _run(grid_of(self.A), grid_of(self.B), grid_of(self.C), inputs, grid_of(start))

    def __repr__(self) -> str:
        copies = f", copies={self.copies}" * bool(self.copies)
        return f"LinearSystem({self.A!r}, {self.B!r}, {self.C!r}{copies})"

    @for_printing
    def __str__(self) -> str:
        sizes = (self.A.nrows, "state"), (self.B.ncols, "input"), (self.C.nrows, "output")
        states, inputs, outputs = (counted(*size) for size in sizes)
        return (
            f"x(k) = A x(k−1) ⊕ B u(k), y(k) = C x(k), with {states}, {inputs} and {outputs}\n"
            f"A =\n{self.A}\nB =\n{self.B}\nC =\n{self.C}"
        )

    def _repr_latex_(self) -> str:
        A, B, C = (matrix_latex(grid_of(M), abridge=True) for M in (self.A, self.B, self.C))
        return rf"$x(k) = {A} x(k-1) \oplus {B} u(k), \quad y(k) = {C} x(k)$"


def event_rows(events: Any, name: str, width: int, entry: str) -> Grid:
    """Return a grid with a row for each event. If `width` is 1, an event may be a bare number."""
    if not is_sequence(events):
        raise ArgumentTypeError(f"{name} must be a list with one vector an event, not {events!r}.")
    if isinstance(events, Matrix):
        grid = grid_of(events)
    elif getattr(events, "ndim", 1) > 1 or getattr(events, "is_Matrix", False):
        grid = matrix_grid(events, name)
    else:
        rows = (u if is_sequence(u) or width != 1 else [u] for u in watched(events, "events"))
        grid = matrix_grid(list(rows), name, "vector")
    if grid.ncols != width and len(grid):
        raise ShapeError(
            f"Each vector of {name} must have length {width} (one entry an {entry}), but they have "
            f"length {grid.ncols}. There is one vector for each event."
        )
    return grid if len(grid) else kernels.epsilon(0, width)


def _run(a: Grid, b: Grid, c: Grid, inputs: Grid, x: Grid) -> Grid:
    """Return a row of outputs for each row of inputs."""
    outputs = [kernels.epsilon(len(c), 0)]
    for k in watched(range(len(inputs)), "events", 256):
        x = kernels.product(a, x).maximum(kernels.product(b, inputs[k : k + 1].T))
        outputs.append(kernels.product(c, x))
    return kernels.stack(outputs, axis=1).T


def _partner(other: Any, operation: str, inputs: int, outputs: int | None = None) -> LinearSystem:
    if not isinstance(other, LinearSystem):
        if not is_sequence(other):
            raise ArgumentTypeError(
                f"{operation} needs a LinearSystem or a matrix, but got {type(other).__name__}."
            )
        K = max_plus_matrix(other, "The other system")
        other = LinearSystem(Matrix.epsilon(K.nrows, K.nrows), K, Matrix.identity(K.nrows))
    sizes = (inputs, other.B.ncols, "input"), (outputs, other.C.nrows, "output")
    for wanted, found, kind in sizes:
        if wanted not in (None, found):
            raise ShapeError(
                f"{operation} needs the other system to have {counted(wanted or 0, kind)}, but it "
                f"has {found}."
            )
    partner: LinearSystem = other
    return partner


def _delayed(system: LinearSystem, events: int) -> LinearSystem:
    """Return the system with its outputs delayed by `events`. New states hold the past outputs."""
    n, p = system.A.nrows, system.C.nrows
    size = n + events * p
    shift = matrix_of(kernels.units(range(n, size - p), size))
    first = system.A.vstack(system.C).hstack(Matrix.epsilon(n + p, size - n))
    return LinearSystem(
        first.vstack(shift),
        system.B.vstack(Matrix.epsilon(size - n, system.B.ncols)),
        matrix_of(kernels.units(range(size - p, size), size)),
    )

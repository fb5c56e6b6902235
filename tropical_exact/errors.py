"""The library's errors. Each derives from `TropicalError` and from the fitting built-in."""

from typing import Any

from .spelling import for_printing


class TropicalError(Exception):
    """The base of every error that the library raises on purpose.

    Each of those also derives from a fitting built-in error, such as `ValueError`.

    Examples
    --------
    >>> try:
    ...     Matrix([[0, 1], [2]])
    ... except TropicalError as error:
    ...     print(type(error).__name__, isinstance(error, ValueError))
    ShapeError True
    """

    @for_printing
    def __str__(self) -> str:
        return super().__str__()


class ScalarError(TropicalError, ValueError, TypeError):
    """A value is not an exact scalar, or is +∞ where only ε and finite values have a meaning.

    A float is accepted only if it equals what it prints, as 2.5 does. Give other decimals as text.

    Examples
    --------
    >>> Matrix([[0.1]])
    Traceback (most recent call last):
    tropical_exact.errors.ScalarError: ... the float 0.1 is not exactly 0.1. Write "0.1" ...
    """


class ShapeError(TropicalError, ValueError):
    """Rows have different lengths, or the dimensions of two arguments do not fit.

    Examples
    --------
    >>> Matrix([[0, 1]]) @ Matrix([[0, 1]])
    Traceback (most recent call last):
    tropical_exact.errors.ShapeError: A @ B needs as many columns in A as rows in B, ...
    """


class ArgumentError(TropicalError, ValueError):
    """An argument has the right type, but a value that cannot be used.

    Examples
    --------
    >>> Matrix([[0]]) ** -1
    Traceback (most recent call last):
    tropical_exact.errors.ArgumentError: The exponent in A ** k must be 0 or more, but it is -1.
    """


class ArgumentTypeError(TropicalError, TypeError):
    """An argument has the wrong type.

    Examples
    --------
    >>> is_controlled_invariant([[0]], [[1]], [])
    Traceback (most recent call last):
    tropical_exact.errors.ArgumentTypeError: X must be a Semimodule, but it is of type list. ...
    """


class OutOfRangeError(TropicalError, IndexError):
    """An index lies outside a matrix or a vector. Indices start at 0.

    Examples
    --------
    >>> Matrix([[0, 1], [2, 3]])[2, 0]
    Traceback (most recent call last):
    tropical_exact.errors.OutOfRangeError: There is no row 2: there are 2, numbered from 0.
    """


class PositiveCircuitError(TropicalError, ArithmeticError, ValueError):
    """The star I ⊕ A ⊕ A² ⊕ … diverges, because the graph of A has a circuit of positive weight.

    Attributes
    ----------
    circuit : tuple of int
        The nodes of such a circuit, each once, in the order of its arcs.
    weight : scalar
        The sum of the weights of those arcs.

    Examples
    --------
    >>> try:
    ...     star([[EPS, 1], [2, EPS]])
    ... except PositiveCircuitError as error:
    ...     print(error.circuit, error.weight)
    (0, 1) 3
    """

    def __init__(self, message: str, circuit: tuple[int, ...] = (), weight: Any = None) -> None:
        super().__init__(message)
        self.circuit = circuit
        self.weight = weight


class UndecidedError(TropicalError, RuntimeError):
    """An answer was asked of a computation that did not reach one.

    An iteration may end with bounds only, a search for a counterexample with an error, and an
    attempt at a proof without a problem for the solver. Check the result's `status` first.

    Examples
    --------
    >>> K = span([[0, 0], [0, EPS]])
    >>> max_controlled_invariant([[0, EPS], [EPS, 1]], [], K, max_steps=1).space
    Traceback (most recent call last):
    tropical_exact.errors.UndecidedError: The chain had not stopped after 1 step, ...
    """


class LimitError(TropicalError, RuntimeError):
    """A computation was stopped because it is too large or too long.

    The limit is one of those that `limits` sets, or a fixed one on the size of a result. The
    message says which, or how far the computation got.

    Examples
    --------
    >>> Matrix.identity(10**6).tolist()
    Traceback (most recent call last):
    tropical_exact.errors.LimitError: This needs every entry of a 1,000,000x1,000,000 matrix ...
    """


class RayLimitError(LimitError, MemoryError):
    """A cone had more rays than the `max_rays` of `limits`.

    It also catches the error of a computation that ran out of memory, with rays or without. That
    one is of a subclass, whose name and message say so.

    Examples
    --------
    >>> with limits(max_rays=3):
    ...     solve_le([[0, 0, EPS, EPS]], [[EPS, EPS, 0, 0]])
    Traceback (most recent call last):
    tropical_exact.errors.RayLimitError: Solving passed max_rays = 3 after 0 of 1 inequalities...
    """


class OutOfMemoryError(RayLimitError):
    """A computation ran out of memory. Catch it as a `MemoryError` or a `LimitError`.

    It derives from `RayLimitError` for the programs that catch it by that name.
    """


class TimeLimitError(LimitError, TimeoutError):
    """A computation ran past its `timeout`; see `limits`.

    Examples
    --------
    >>> with limits(timeout=0):
    ...     solve_le([[0, 0, EPS, EPS]], [[EPS, EPS, 0, 0]])
    Traceback (most recent call last):
    tropical_exact.errors.TimeLimitError: Solving passed the timeout of 0 s ...
    """


class ModelError(TropicalError, ValueError):
    """A model, or the file that holds it, is malformed.

    Examples
    --------
    >>> EventGraph(["a"], [("a", "b", 2, 1)])
    Traceback (most recent call last):
    tropical_exact.errors.ModelError: Place 1 (a → b): there is no transition 'b'. ...
    """


class ModelWarning(ModelError, UserWarning):
    r"""A file or a log was read, but something in it may not be what was meant.

    Where warnings are turned into errors, it is caught as any other `ModelError`.

    Examples
    --------
    >>> from pathlib import Path
    >>> import warnings
    >>> _ = Path("plant.csv").write_text("from,to,time,tokens,cost\na,a,2,1,5\n")
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error")
    ...     load("plant.csv")
    Traceback (most recent call last):
    tropical_exact.errors.ModelWarning: plant.csv: ... 'cost' holds values that are not read...
    """


class DeadlockError(ModelError):
    """An event graph has a circuit without tokens, whose transitions can therefore never fire.

    Attributes
    ----------
    circuit : tuple of str
        The transitions of that circuit, in order.

    Examples
    --------
    >>> try:
    ...     EventGraph(["a", "b"], [("a", "b", 2, 0), ("b", "a", 3, 0)])
    ... except DeadlockError as error:
    ...     print(error.circuit)
    ('a', 'b')
    """

    def __init__(self, message: str, circuit: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.circuit = circuit


class ContradictionError(TropicalError, ValueError):
    """A log of measured times is impossible: no run of the model gives it.

    Attributes
    ----------
    event : int
        The number k of the first reading that does not fit those before it.
    sensor : str
        The transition of that reading.
    tolerance : scalar or None
        From `estimate`: the least tolerance, the same for all sensors, with which some run gives
        the log. It is None if there is none, or if it is not known for certain.
    lateness : scalar or None
        How far the reading is after the latest time that fits; negative if it is before the
        earliest. It is None if the reading lies between those bounds.
    places : tuple of Place
        From a `Monitor`: the places that explain the reading if their time left its interval.
    others : tuple of ContradictionError
        From a `Monitor`: the errors of the other readings of that event that do not fit.

    Examples
    --------
    A machine fires every 2 to 3 minutes. After a firing at 2, the next cannot come at 9.

    >>> machine = EventGraph(["a"], [("a", "a", (2, 3), 1)], ["a"])
    >>> try:
    ...     machine.estimate({"a": [0, 2, 9]})
    ... except ContradictionError as error:
    ...     print(error.event, error.sensor, error.lateness)
    2 a 4
    """

    def __init__(self, message: str, event: int = 0, sensor: str = "") -> None:
        super().__init__(message)
        self.event = event
        self.sensor = sensor
        self.tolerance: Any = None
        self.lateness: Any = None
        self.places: tuple[Any, ...] = ()
        self.others: tuple[ContradictionError, ...] = ()


class FileAccessError(TropicalError, OSError):
    """A file cannot be read or written.

    Examples
    --------
    >>> from pathlib import Path
    >>> Path("plant.toml").mkdir()
    >>> example("assembly").save("plant.toml")
    Traceback (most recent call last):
    tropical_exact.errors.FileAccessError: plant.toml: cannot write the file: ...
    """


class MissingFileError(FileAccessError, FileNotFoundError):
    """A file does not exist.

    Examples
    --------
    >>> load("absent.toml")
    Traceback (most recent call last):
    tropical_exact.errors.MissingFileError: absent.toml: there is no such file.
    """


class MissingExtraError(TropicalError, ImportError):
    """A feature needs an optional package that is not installed. The message says how to get it.

    Examples
    --------
    `prove` needs Z3, which is hidden from the second call.

    >>> from unittest.mock import patch
    >>> prove(lambda x: x <= 5, strategies.scalars()).status
    'proved'
    >>> with patch.dict("sys.modules", z3=None):
    ...     prove(lambda x: x <= 5, strategies.scalars())
    Traceback (most recent call last):
    tropical_exact.errors.MissingExtraError: prove needs Z3. Run `pip install z3-solver`, ...
    """

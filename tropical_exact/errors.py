"""The library's errors. Each derives from `TropicalError` and from the fitting built-in."""

from typing import Any

from .spelling import for_printing


class TropicalError(Exception):
    """Base of every error that the library raises on purpose."""

    @for_printing
    def __str__(self) -> str:
        return super().__str__()


class ScalarError(TropicalError, ValueError, TypeError):
    """A value is not an exact scalar, or is +∞ where only ε and finite values have a meaning."""


class ShapeError(TropicalError, ValueError):
    """Rows are ragged, or the dimensions of two arguments do not fit."""


class ArgumentError(TropicalError, ValueError):
    """An argument has the right type but a value that cannot be used."""


class ArgumentTypeError(TropicalError, TypeError):
    """An argument has the wrong type."""


class OutOfRangeError(TropicalError, IndexError):
    """An index lies outside a matrix or a vector."""


class PositiveCircuitError(TropicalError, ArithmeticError, ValueError):
    """A star diverges.

    Attributes
    ----------
    circuit
        The nodes of a circuit of positive weight, each once, in the order of its arcs.
    weight
        The sum of the weights of those arcs.
    """

    def __init__(self, message: str, circuit: tuple[int, ...] = (), weight: Any = None) -> None:
        super().__init__(message)
        self.circuit = circuit
        self.weight = weight


class UndecidedError(TropicalError, RuntimeError):
    """The answer was asked of a computation that ended with bounds only."""


class LimitError(TropicalError, RuntimeError):
    """A computation was stopped by one of the `limits`; the message says how far it got."""


class RayLimitError(LimitError, MemoryError):
    """A cone had more rays than `max_rays`, or than fit in memory."""


class TimeLimitError(LimitError, TimeoutError):
    """A computation ran past its `timeout`."""


class ModelError(TropicalError, ValueError):
    """A model, or the file that holds it, is malformed."""


class ModelWarning(ModelError, UserWarning):
    """A file was read, but something in it may not be what was meant.

    Where warnings are turned into errors, it is caught as any other `ModelError`.
    """


class DeadlockError(ModelError):
    """An event graph has a circuit without tokens; `circuit` holds its transitions, in order."""

    def __init__(self, message: str, circuit: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.circuit = circuit


class ContradictionError(TropicalError, ValueError):
    """No run of the model gives a log.

    Attributes
    ----------
    event, sensor
        The number k and the transition of the first reading that does not fit those before it.
    tolerance
        From `estimate`: the least tolerance, the same for all sensors, with which some run gives
        the log. It is None if there is none.
    lateness
        How far the reading is after the latest time that fits; negative if it is before the
        earliest. It is None if the reading lies between those bounds.
    places
        From a `Monitor`: the places that explain the reading if their time left its interval.
    others
        From a `Monitor`: the errors of the other readings of that event that do not fit.
    """

    tolerance: Any = None
    lateness: Any = None
    places: tuple[Any, ...] = ()
    others: "tuple[ContradictionError, ...]" = ()

    def __init__(self, message: str, event: int = 0, sensor: str = "") -> None:
        super().__init__(message)
        self.event = event
        self.sensor = sensor


class FileAccessError(TropicalError, OSError):
    """A file cannot be read or written."""


class MissingFileError(FileAccessError, FileNotFoundError):
    """A file does not exist."""


class MissingExtraError(TropicalError, ImportError):
    """A feature needs an optional dependency that is not installed."""

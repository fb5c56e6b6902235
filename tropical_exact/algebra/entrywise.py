"""What `Matrix` and `Vector` share: the operations that act entry by entry."""

from abc import ABC, abstractmethod
from itertools import chain
from typing import Any, NoReturn, Self

import numpy as np

from ..errors import ArgumentTypeError, OutOfRangeError, ShapeError, TropicalError
from ..kernels import Array, Grid
from ..kernels.watch import computation, watched
from . import sympy_numbers
from .building import rounded
from .conversion import is_index, is_sequence
from .display import matrix_latex, pretty_text
from .handover import provable
from .numpy_calls import MaxPlusOperand, refuse_sharing
from .scalars import as_given, scalar_at


class Entrywise(MaxPlusOperand, ABC):
    __slots__ = ("_grid",)
    _grid: Grid

    _op_priority = 100  # SymPy then hands `theirs @ A` to us, and does not use ordinary arithmetic

    @provable
    def __new__(cls, *arguments: Any, **options: Any) -> Self:
        return object.__new__(cls)

    @abstractmethod
    def __init__(self, entries: Any) -> None: ...

    @property
    @abstractmethod
    def shape(self) -> tuple[int, ...]: ...

    @abstractmethod
    def tolist(self) -> list[Any]: ...

    @classmethod
    def _of(cls, grid: Grid) -> Self:
        value = object.__new__(cls)
        value._grid = grid
        return value

    @classmethod
    @computation("Rounding")
    def from_floats(cls, array: Any, decimals: int) -> Self:
        """Round floats to some decimal places, and take those decimals as exact.

        Parameters
        ----------
        array : array_like
            Nested lists or a NumPy array: a table for a `Matrix`, a list for a `Vector`. −inf is ε.
        decimals : int
            The number of places to keep. A tie goes to the even digit, as with Python's `round`.

        Returns
        -------
        Matrix or Vector
            The rounded numbers, in the class on which this is called.

        Raises
        ------
        ScalarError
            If an entry is NaN, or no number.
        ShapeError
            If the array is ragged, or has the wrong number of dimensions.
        ArgumentTypeError, ArgumentError
            If `decimals` is not an integer, or is beyond ±10,000.

        Examples
        --------
        >>> Matrix.from_floats([[0.1 + 0.2, 2 / 3], [float("-inf"), 5.0]], decimals=2)
        Matrix([['3/10', '67/100'], ['-inf', 5]])
        """
        return cls(rounded(array, decimals))

    def _peer(self, other: object, symbol: str) -> Grid:
        """Return the grid of the other operand of an entrywise operation."""
        kind = type(self).__name__
        if not isinstance(other, Entrywise):
            if not is_sequence(other):
                raise ArgumentTypeError(
                    f"{symbol} needs a {kind} on both sides, but one is of type "
                    f"{type(as_given(other)).__name__}. To add a number c to every entry, "
                    "write c * A."
                )
            other = type(self)(other)
        if self.shape != other.shape:
            raise ShapeError(
                f"{symbol} needs operands of one shape, but they are {describe(self)} "
                f"and {describe(other)}."
            )
        return other._grid

    @provable
    def __add__(self, other: Any) -> Self:
        """Return the sum ⊕: the maximum, entry by entry."""
        if takes_over(other):
            return NotImplemented
        return self._of(self._grid.maximum(self._peer(other, "+")))

    __radd__ = __add__

    @provable
    def __and__(self, other: Any) -> Self:
        """Return the minimum, entry by entry."""
        return self._of(self._grid.minimum(self._peer(other, "&")))

    __rand__ = __and__

    @provable
    def __mul__(self, c: Any) -> Self:
        """Return c ⊗ self: the number c is added to every entry."""
        if is_sequence(c) or takes_over(c):
            raise ArgumentTypeError("* scales by a number. For the max-plus product, write A @ B.")
        return self._of(self._grid.shifted(scalar_at(c, "The factor of *")))

    __rmul__ = __mul__

    def __neg__(self) -> Self:
        """Return the opposite of each entry, with `TOP` for ε and ε for `TOP`."""
        return self._of(-self._grid)

    def __truediv__(self, other: object) -> NoReturn:
        raise ArgumentTypeError(
            "There is no division. For the greatest X with X A ≤ B, write right_residual(B, A); "
            "to subtract a number c from every entry, write -c * A."
        )

    def __xor__(self, other: object) -> NoReturn:
        raise ArgumentTypeError("For the max-plus power, write A ** k.")

    @provable
    def __le__(self, other: Any) -> bool:
        if takes_over(other):
            return NotImplemented
        return self._grid <= self._peer(other, "<=")

    @provable
    def __ge__(self, other: Any) -> bool:
        if takes_over(other):
            return NotImplemented
        return self._peer(other, ">=") <= self._grid

    @provable
    def __lt__(self, other: Any) -> bool:
        return bool(self <= other) and self != other

    @provable
    def __gt__(self, other: Any) -> bool:
        return bool(self >= other) and self != other

    @provable
    def __eq__(self, other: object) -> bool:
        if isinstance(other, list | tuple | np.ndarray):
            try:
                other = type(self)(other)
            except TropicalError:
                return False
        if not isinstance(other, Entrywise):
            return NotImplemented
        return self.shape == other.shape and self._grid == other._grid

    def __len__(self) -> int:
        return len(self._grid)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        """Give NumPy the exact entries, as objects unless another type is asked for."""
        refuse_sharing(copy)
        return np.array(self.tolist(), dtype=dtype or object).reshape(self.shape)

    @computation("Converting to SymPy")
    def to_sympy(self) -> Any:
        """Return the entries as a SymPy matrix, on which arithmetic is the ordinary one.

        Returns
        -------
        sympy.ImmutableMatrix
            The exact entries, with -oo for ε. A vector becomes a column.

        Examples
        --------
        >>> Matrix([["1/2", EPS]]).to_sympy()
        Matrix([[1/2, -oo]])
        """
        entries = list(chain.from_iterable(self._grid.mapped(sympy_numbers.to_sympy)))
        return sympy_numbers.immutable_matrix(self._grid.shape, entries)

    def to_latex(self) -> str:
        r"""Return LaTeX for use in math mode.

        Returns
        -------
        str
            An array in parentheses, with every entry. A vector is a column.

        Examples
        --------
        >>> print(Matrix([["1/2", EPS]]).to_latex())
        \left(\begin{array}{cc} \frac{1}{2} & \varepsilon \end{array}\right)
        """
        return matrix_latex(self._grid)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(pretty_text(self, self.shape))

    def _repr_latex_(self) -> str:
        return f"${matrix_latex(self._grid, abridge=True)}$"


def takes_over(other: object) -> bool:
    """Tell whether an operand, such as a semimodule, asks in NumPy's way to do the operation."""
    return not isinstance(other, Entrywise) and getattr(other, "__array_ufunc__", True) is None


def describe(value: Entrywise) -> str:
    """Return "2x3" for a matrix, and "a vector of length 2" for a vector."""
    shape = value.shape
    return f"{shape[0]}x{shape[1]}" if len(shape) == 2 else f"a vector of length {shape[0]}"


def row_and_column(key: Any, shape: tuple[int, int]) -> tuple[int | Array, int | Array]:
    """Return what an index selects along each axis of a matrix."""
    if not isinstance(key, tuple):
        key = key, slice(None)
    if len(key) != 2:
        raise ArgumentTypeError(f"A matrix takes a row and a column index, not {key!r}.")
    return selection(key[0], shape[0], "row"), selection(key[1], shape[1], "column")


def selection(key: Any, size: int, axis: str) -> int | Array:
    """Return the position that an index names, or the positions that a slice or a list names."""
    if is_sequence(key):
        key = watched(list(key), cost=4)
        if not all(map(is_index, key)):
            raise ArgumentTypeError(
                f"A list that selects {axis}s must hold integers: {list(key)!r}."
            )
        return np.array([selection(k, size, axis) for k in key], dtype=np.intp)
    if isinstance(key, slice):
        if key.step == 0 or not all(
            k is None or is_index(k) for k in (key.start, key.stop, key.step)
        ):
            raise ArgumentTypeError(f"A slice of {axis}s needs integers, and a step other than 0.")
        return np.arange(*key.indices(size), dtype=np.intp)
    if not is_index(key):
        raise ArgumentTypeError(f"The {axis} index must be an integer, a slice or a list: {key!r}.")
    if not -size <= key < size:
        raise OutOfRangeError(f"There is no {axis} {key}: there are {size}, numbered from 0.")
    return int(key)

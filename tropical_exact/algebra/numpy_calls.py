"""What NumPy's functions do with our values.

A few give the max-plus operation. Those whose ordinary result could be mistaken for a max-plus one
are refused. All others, such as `mean` and `sort`, are NumPy's own, on the array of exact entries.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import ArgumentError, ArgumentTypeError

#: For each function of two operands: our method if our value is on the left, and on the right.
_OPERATORS = {
    **dict.fromkeys(["matmul", "dot", "linalg.matmul"], ("__matmul__", "__rmatmul__")),
    **dict.fromkeys(["add", "maximum"], ("__add__", "__radd__")),
    **dict.fromkeys(["bitwise_and", "minimum"], ("__and__", "__rand__")),
    "multiply": ("__mul__", "__rmul__"),
    "linalg.matrix_power": ("__pow__", "__rpow__"),
    "equal": ("__eq__", "__eq__"),
    "not_equal": ("__ne__", "__ne__"),
    "less": ("__lt__", "__gt__"),
    "less_equal": ("__le__", "__ge__"),
    "greater": ("__gt__", "__lt__"),
    "greater_equal": ("__ge__", "__le__"),
}

_DUALS = {"maximum": "minimum", "minimum": "maximum"}

_OPERATIONS = "A + B for ⊕, A @ B for ⊗, c * A or A ** k"
#: The functions that have a max-plus reading, and what to write for it.
_INSTEAD = {
    name: advice
    for names, advice in {
        "inner vdot vecdot matvec vecmat tensordot einsum dot matmul multi_dot": "A @ B",
        "outer": "Matrix.hstack(x) @ Matrix.vstack(y)",
        "power float_power matrix_power square": "A ** k",
        "sum nansum": "np.max(A)",
        "cumsum nancumsum cumulative_sum": "np.maximum.accumulate(x)",
        "trace": "A.trace()",
        "reciprocal": "-A",
        "conjugate": "A.conjugate()",
        "det slogdet": "permanent(A)",
        "matrix_rank": "tropical_rank(A)",
        "inv pinv solve lstsq divide": "left_residual(A, B), or star(A) @ B for X = A X ⊕ B",
        "eig eigh eigvals eigvalsh": "eigenvalues(A) and eigenspace(A)",
        "add subtract multiply kron cross convolve correlate tensorinv tensorsolve": _OPERATIONS,
        "prod nanprod cumprod cumproduct nancumprod cumulative_prod product": _OPERATIONS,
        "poly polyadd polymul polydiv polyval polyval2d polygrid2d roots vander": _OPERATIONS,
        "bitwise_or bitwise_xor": _OPERATIONS,
        # These put in, or look for, the ordinary zero, where the max-plus zero is ε.
        "diag diagflat": "Matrix.diagonal(x)",
        "pad": "Matrix.block([[A, None], [None, B]])",
        "tril triu": "Matrix.from_entries, with some of A.entries()",
        "nonzero flatnonzero count_nonzero argwhere trim_zeros any all": "A.entries()",
    }.items()
    for name in names.split()
}

#: These write into their first operand.
_WRITERS = "at", "copyto", "fill_diagonal", "place", "put", "put_along_axis", "putmask"
#: These ask an operand for the type of entries that they need, and refuse an array of objects.
_CASTING = "bincount", "interp", "place", "put", "putmask", "repeat", "take"


class _OnClassOnly:
    """A method for NumPy's core, which looks on the class, and None for masked arrays.

    Those look on the instance, and leave an operation to us only if they find None there.
    """

    def __init__(self, method: Any) -> None:
        self._method = method

    def __get__(self, instance: object, owner: type) -> Any:
        return self._method if instance is None else None


class _NoDimensionsError(ArgumentTypeError, AttributeError):
    """A missing attribute to `hasattr`, and a wrong operand to whoever wrote `S @ A`."""


class MaxPlusOperand:
    """Takes over NumPy's functions and operators, whichever side its array is on."""

    __slots__ = ()

    @_OnClassOnly
    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        name = ufunc.__name__
        if method == "__call__" and name in _OPERATORS:
            return _max_plus(name, operands, options)
        is_extremum = name in _DUALS and method != "outer"
        is_own = name in _INSTEAD or (name in _OPERATORS and not is_extremum)
        name = name if method == "__call__" else f"{name}.{method}"
        if is_own or "out" in options or not all(map(_has_entries, operands)):
            raise _refusal(name, self)
        return _ordinary(name, getattr(ufunc, method), operands, options)

    def __array_function__(
        self, function: Any, types: object, operands: tuple[Any, ...], options: dict[str, Any]
    ) -> Any:
        name = function.__name__
        name = f"linalg.{name}" if "linalg" in function.__module__ else name
        if name in _OPERATORS:
            return _max_plus(name, operands, options)
        if function.__name__ in _INSTEAD and not _adds_no_zero(name, self, operands, options):
            raise _refusal(name, self)
        if not hasattr(function, "__wrapped__"):  # a constructor, called with like=
            return NotImplemented
        return _ordinary(name, function.__wrapped__, operands, options)

    if not TYPE_CHECKING:  # or any misspelt attribute would pass

        def __getattr__(self, name):
            """SciPy does not hand `S @ A` to us. It asks for `A.ndim`, so that error must tell."""
            if name != "ndim":
                return object.__getattribute__(self, name)
            matrix = "minplus.Matrix" if isinstance(self, MinPlusOperand) else "Matrix"
            raise _NoDimensionsError(
                f"{type(self).__name__!r} object has no attribute 'ndim'. For the product with a "
                f"SciPy sparse matrix S, write {matrix}.from_entries(S) @ A."
            )


class MinPlusOperand(MaxPlusOperand):
    """The same for the values of `minplus`. The other rooms know them by this class alone."""

    __slots__ = ()


def refuse_sharing(copy: bool | None) -> None:
    """Obey the `copy` of `__array__`: False asks for the array that the value is held in."""
    if copy is False:
        raise ArgumentError(
            "NumPy can only be given a copy of the entries. Leave out copy=False: np.asarray(A)."
        )


def _has_entries(value: object) -> bool:
    return not isinstance(value, MaxPlusOperand) or hasattr(value, "__array__")


def _adds_no_zero(name: str, own: Any, operands: tuple[Any, ...], options: dict[str, Any]) -> bool:
    """Tell the uses of `diag` and `pad` that put in no 0 of their own."""
    if name == "pad":
        mode = operands[2] if len(operands) > 2 else options.get("mode", "constant")
        return mode != "constant" or "constant_values" in options
    return name == "diag" and len(getattr(own, "shape", ())) == 2


def _ordinary(
    name: str, function: Callable[..., Any], operands: tuple[Any, ...], options: dict[str, Any]
) -> Any:
    """Run NumPy's own code, with the array of its entries for each matrix and vector."""

    def plain(x: Any) -> Any:
        is_table = isinstance(x, MaxPlusOperand) and _has_entries(x)
        return np.asarray(x) if is_table and name not in _CASTING else x

    writes = name.rpartition(".")[2] in _WRITERS and operands
    if isinstance(operands[0] if writes else options.get("out"), MaxPlusOperand):
        raise ArgumentTypeError(
            f"np.{name} cannot write into a value that never changes. Use A.with_entry(i, j, x), "
            "or work on the copy np.array(A)."
        )
    try:
        return function(*map(plain, operands), **{key: plain(x) for key, x in options.items()})
    except TypeError as error:
        raise ArgumentTypeError(
            f"np.{name} failed on the exact entries: {str(error).rstrip('.')}. "
            "Where NumPy needs floats, pass np.asarray(A, dtype=float)."
        ) from error


def _max_plus(name: str, operands: tuple[Any, ...], options: dict[str, Any]) -> Any:
    given = [*operands, *options.values()]
    is_min_plus = any(isinstance(x, MinPlusOperand) for x in given)
    if len(operands) != 2 or options:
        raise _refusal(name, *given)
    left, right = (x[()] if isinstance(x, np.ndarray) and not x.ndim else x for x in operands)
    if name == "dot" and any(map(np.isscalar, operands)) and not all(map(_has_entries, operands)):
        name = "multiply"  # to NumPy a symbolic matrix is one object, which the number scales
    methods = _OPERATORS[_DUALS.get(name, name) if is_min_plus else name]
    for method, own, other in zip(methods, (left, right), (right, left), strict=True):
        operation = getattr(own, method, None) if isinstance(own, MaxPlusOperand) else None
        if operation and (result := operation(other)) is not NotImplemented:
            return result
    if name in ("equal", "not_equal"):
        return name == "not_equal"
    raise _refusal(name, *given)


def _refusal(name: str, *operands: object) -> ArgumentTypeError:
    advice = _INSTEAD.get(name.removeprefix("linalg."), _OPERATIONS)
    text = f"would not be max-plus arithmetic. For that, write {advice}."
    if any(isinstance(x, MinPlusOperand) for x in operands):
        text = text.replace("max", "min")
    return ArgumentTypeError(
        f"This call of np.{name} {text} "
        "For NumPy's ordinary arithmetic on the entries, pass np.asarray(A)."
    )

"""What NumPy's functions do with our values: the max-plus operation, or an error.

Left to itself, NumPy would read a matrix as an array, and give the result of ordinary arithmetic.
"""

from typing import Any

import numpy as np

from ..errors import ArgumentTypeError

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

#: These only look at entries, move them, compare them or subtract them (which is the max-plus
#: quotient). They mean the same in both algebras, and return NumPy's own arrays.
_NEUTRAL = """
    amax amin append argmax argmin argpartition argsort array2string array_equal array_equiv
    array_repr array_split array_str atleast_1d atleast_2d atleast_3d block broadcast_arrays
    broadcast_to can_cast choose clip column_stack compress concatenate copy copyto delete diagonal
    diff digitize dsplit dstack ediff1d empty_like expand_dims extract flip fliplr flipud full_like
    histogram hsplit hstack in1d insert intersect1d iscomplexobj isin isrealobj lexsort
    matrix_transpose max may_share_memory meshgrid min moveaxis ndim partition ptp ravel repeat
    reshape resize result_type roll rollaxis rot90 save savetxt savez savez_compressed searchsorted
    select setdiff1d setxor1d shape shares_memory size sort split squeeze stack swapaxes take
    take_along_axis tile transpose union1d unique vsplit vstack where
"""

_INSTEAD = {
    "inner vdot vecdot matvec vecmat tensordot einsum dot matmul multi_dot": "A @ B",
    "outer": "Matrix.hstack(x) @ Matrix.vstack(y)",
    "power matrix_power": "A ** k",
    "sum nansum": "np.max(A)",
    "trace": "A.trace()",
    "negative": "-A",
    "conjugate": "A.conjugate()",
    "diag": "Matrix.diagonal(x)",
    "det slogdet": "permanent(A)",
    "inv pinv solve lstsq divide": "left_residual(A, B), or star(A) @ B for X = A X ⊕ B",
    "eig eigh eigvals eigvalsh": "eigenvalues(A) and eigenspace(A)",
    "zeros_like": "Matrix.epsilon(m, n)",
    "allclose isclose": "A == B",
}


class _OnClassOnly:
    """A method for NumPy's core, which looks on the class, and None for masked arrays.

    Those look on the instance, and leave an operation to us only if they find None there.
    """

    def __init__(self, method: Any) -> None:
        self._method = method

    def __get__(self, instance: object, owner: type) -> Any:
        return self._method if instance is None else None


class MaxPlusOperand:
    """Takes over NumPy's functions and operators, whichever side its array is on."""

    __slots__ = ()

    @_OnClassOnly
    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        name = ufunc.__name__ if method == "__call__" else f"{ufunc.__name__}.{method}"
        return _max_plus(name, operands, options)

    def __array_function__(
        self, function: Any, types: object, operands: tuple[Any, ...], options: dict[str, Any]
    ) -> Any:
        name = "linalg." * ("linalg" in function.__module__) + function.__name__
        if name in _NEUTRAL.split() or (name == "diag" and len(getattr(self, "shape", ())) == 2):
            arrays = (
                np.asarray(x) if x is self and hasattr(x, "__array__") else x for x in operands
            )
            return function.__wrapped__(*arrays, **options)
        return _max_plus(name, operands, options)


class MinPlusOperand(MaxPlusOperand):
    """The same for the values of `minplus`. The other rooms know them by this class alone."""

    __slots__ = ()


def _max_plus(name: str, operands: tuple[Any, ...], options: dict[str, Any]) -> Any:
    is_min_plus = any(isinstance(x, MinPlusOperand) for x in operands)
    if name not in _OPERATORS or len(operands) != 2 or options:
        raise _refusal(name, is_min_plus)
    methods = _OPERATORS[_DUALS.get(name, name) if is_min_plus else name]
    left, right = (x[()] if isinstance(x, np.ndarray) and not x.ndim else x for x in operands)
    for method, own, other in zip(methods, (left, right), (right, left), strict=True):
        operation = getattr(own, method, None) if isinstance(own, MaxPlusOperand) else None
        if operation and (result := operation(other)) is not NotImplemented:
            return result
    if name in ("equal", "not_equal"):
        return name == "not_equal"
    raise _refusal(name, is_min_plus)


def _refusal(name: str, is_min_plus: bool) -> ArgumentTypeError:
    bare = name.removeprefix("linalg.")
    instead = next((text for names, text in _INSTEAD.items() if bare in names.split()), None)
    advice = f"write {instead}" if instead else "write A + B for ⊕, A @ B for ⊗, c * A or A ** k"
    text = f"would not be max-plus arithmetic. For that, {advice}."
    return ArgumentTypeError(
        f"This call of np.{name} {text.replace('max', 'min') if is_min_plus else text} "
        "For NumPy's ordinary arithmetic on the entries, pass np.asarray(A)."
    )

"""`Witness`: why two symbolic matrices are not equal."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...kernels import Scalar
from ...spelling import for_printing
from ..scalars import display_text, latex_text, scalar, source_text
from . import reading
from .forms import Symbol, symbols_of


@dataclass(frozen=True, init=False, repr=False)
class Witness:
    """Values of the symbols at which two symbolic matrices differ.

    `A.witness(B)` returns one. Then `A.subs(witness.values)[witness.entry]` is `left`, and the same
    for B is `right`.

    Attributes
    ----------
    entry : tuple of int
        The row and the column of an entry that differs.
    left, right : scalar
        That entry of A, and of B, at those values.

    Examples
    --------
    >>> A = SymbolicMatrix([["max(a, b)"]])
    >>> found = A.witness([["b"]])
    >>> found.entry, found.values, found.left, found.right
    ((0, 0), {a: 1, b: 0}, 1, 0)
    """

    entry: tuple[int, int]
    _values: tuple[tuple[Symbol, Scalar], ...]
    left: Scalar
    right: Scalar

    def __init__(
        self, entry: tuple[int, int], values: Mapping[Any, Any], left: Any, right: Any
    ) -> None:
        pairs = tuple(
            (symbols_of([reading.read_form(symbol, "A symbol")])[0], scalar(x))
            for symbol, x in values.items()
        )
        fields = tuple(entry), pairs, scalar(left), scalar(right)
        for field, value in zip(self.__dataclass_fields__, fields, strict=True):
            object.__setattr__(self, field, value)

    @property
    def values(self) -> dict[Symbol, Scalar]:
        """The number for each SymPy symbol, as a dictionary that `SymbolicMatrix.subs` takes."""
        return dict(self._values)

    def __repr__(self) -> str:
        values = ", ".join(f"{reading.source(s)!r}: {source_text(x)}" for s, x in self._values)
        sides = f"left={source_text(self.left)}, right={source_text(self.right)}"
        return f"Witness({self.entry}, {{{values}}}, {sides})"

    @for_printing
    def __str__(self) -> str:
        at = ", ".join(f"{symbol} = {display_text(x)}" for symbol, x in self._values)
        return (
            f"Entry {list(self.entry)} is {display_text(self.left)} on the left and "
            f"{display_text(self.right)} on the right{' at ' * bool(at)}{at}."
        )

    def _repr_latex_(self) -> str:
        import sympy

        at = "".join(rf", \quad {sympy.latex(s)} = {latex_text(x)}" for s, x in self._values)
        sides = rf"{latex_text(self.left)} \ne {latex_text(self.right)}"
        return rf"$\text{{entry }} {list(self.entry)}: {sides}{at}$"

"""`Optimum`: the outcome of a linear program."""

from dataclasses import dataclass
from typing import Literal

from ..algebra.display import matrix_latex
from ..algebra.matrix import Vector, as_vector, grid_of
from ..algebra.scalars import display_text, latex_text, scalar_at, source_text
from ..kernels import Scalar
from ..spelling import for_printing


@dataclass(frozen=True, repr=False)
class Optimum:
    """The outcome of a linear program, from `Polyhedron.minimize` or `Polyhedron.maximize`.

    Attributes
    ----------
    status : str
        "optimal"; "infeasible" if the polyhedron is empty; or "unbounded" if the objective takes
        values as large as one likes.
    value : scalar or None
        The exact optimum, which can be ε. It is None if the program is infeasible, and `TOP` if it
        is unbounded.
    x : Vector or None
        A point of the polyhedron that attains the optimum, or None if there is no optimum.

    Examples
    --------
    >>> best = convex_hull([[0, 3], [2, 0]]).minimize([0, 0])
    >>> best.status, best.value, best.x
    ('optimal', 2, Vector([2, 2]))
    """

    status: Literal["optimal", "infeasible", "unbounded"]
    value: Scalar | None = None
    x: Vector | None = None

    def __post_init__(self) -> None:
        if self.value is not None:
            object.__setattr__(self, "value", scalar_at(self.value, "The value"))
        if self.x is not None:
            object.__setattr__(self, "x", as_vector(self.x, "x"))

    def __repr__(self) -> str:
        if self.value is None:
            return f"Optimum({self.status!r})"
        value = source_text(self.value)
        value = f"scalar({value})" if value.startswith("'") else value
        return f"Optimum({self.status!r}, {value}, {self.x!r})"

    @for_printing
    def __str__(self) -> str:
        if self.x is None:
            return f"No optimum: the program is {self.status}"
        return f"Optimum {display_text(self.value)}, at x = {self.x}"

    def _repr_latex_(self) -> str:
        if self.x is None:
            return rf"$\text{{{self.status}}}$"
        x = matrix_latex(grid_of(self.x), abridge=True)
        return rf"${latex_text(self.value)} \text{{ at }} x = {x}$"

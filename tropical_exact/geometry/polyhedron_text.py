"""The two ways to write a polyhedron down: as source, as text and as LaTeX."""

from typing import NamedTuple

from ..algebra.display import MOST_SHOWN, counted, matrix_latex, rows_source, tuple_text
from ..algebra.matrix import matrix_of
from ..algebra.scalars import AS_MIN_PLUS, display_text
from ..kernels import EPS, Grid, Scalar
from .programs import System


class Hull(NamedTuple):
    """The vertices and the rays, as rows."""

    vertices: Grid
    rays: Grid

    def source(self) -> str:
        if not len(self.vertices):
            return f"convex_hull([], dim={self.vertices.ncols})"
        rays = f", rays={rows_source(self.rays)}" * bool(len(self.rays))
        return f"convex_hull({rows_source(self.vertices)}{rays})"

    def text(self) -> str:
        if not len(self.vertices):
            return " that is empty"
        counts = counted(len(self.vertices), "vertex", "vertices"), counted(len(self.rays), "ray")
        lines = [f" with {counts[0]} and {counts[1]}"]
        for kind, grid in zip(("vertex", "ray"), self, strict=True):
            lines += _listed(
                [f"{kind} {tuple_text(x)}" for x in grid[:MOST_SHOWN].rows()], len(grid)
            )
        return "\n".join(lines)

    def latex(self) -> str:
        if not len(self.vertices):
            return r"\emptyset"
        vertices, rays = (matrix_latex(grid.T, abridge=True) for grid in self)
        cone = rf" \oplus \operatorname{{Im}} {rays}" * bool(len(self.rays))
        return rf"\operatorname{{conv}} {vertices}{cone}"


class Inequalities(NamedTuple):
    """The points of a system; or their images under a matrix, if there is one."""

    system: System
    matrix: Grid | None

    def _parts(self) -> list[Grid]:
        """Return A, b, C and d. Negation turns the order round, so in min-plus the sides swap."""
        sides = self.system[::-1] if AS_MIN_PLUS.get() else self.system
        return [part for side in sides for part in (side[:, :-1], side[:, -1:])]

    def source(self) -> str:
        A, b, C, d = self._parts()
        parts = _matrix(A), rows_source(b.T)[1:-1], _matrix(C), rows_source(d.T)[1:-1]
        mapped = "" if self.matrix is None else f"{matrix_of(self.matrix)!r} @ "
        return f"{mapped}polyhedron({', '.join(parts)})"

    def text(self) -> str:
        count = len(self.system.left)
        inequalities = counted(count, "inequality", "inequalities")
        if self.matrix is not None:
            return f", the image of one with {inequalities} in dimension {self.matrix.ncols}"
        A, b, C, d = (part[:MOST_SHOWN].rows() for part in self._parts())
        rows = [f"{_side(a, *u)} ≤ {_side(c, *v)}" for a, u, c, v in zip(A, b, C, d, strict=True)]
        return "\n".join([f" with {inequalities}", *_listed(rows, count)])

    def latex(self) -> str:
        A, b, C, d = (matrix_latex(part, abridge=True) for part in self._parts())
        mapped = "" if self.matrix is None else matrix_latex(self.matrix, abridge=True)
        return rf"{mapped}\left\{{x : {A} x \oplus {b} \le {C} x \oplus {d}\right\}}"


def _matrix(grid: Grid) -> str:
    return rows_source(grid) if len(grid) and not grid.is_vast else repr(matrix_of(grid))


def _listed(lines: list[str], count: int) -> list[str]:
    more = [f"… and {count - len(lines):,} more"] * (count > len(lines))
    return [f"  {line}" for line in lines + more]


def _side(coefficients: list[Scalar], constant: Scalar) -> str:
    """Return "max(x[0] + 1, x[2] - 3, 5)"."""
    finite = [(j, display_text(a)) for j, a in enumerate(coefficients) if a is not EPS]
    terms = [
        f"x[{j}]" + f" + {a}".replace("+ -", "- ") * (a != "0") for j, a in finite[:MOST_SHOWN]
    ]
    terms += ["…"] * (len(finite) > MOST_SHOWN)
    if constant is not EPS or not terms:
        terms.append(display_text(constant))
    operation = "min" if AS_MIN_PLUS.get() else "max"
    return terms[0] if len(terms) == 1 else f"{operation}({', '.join(terms)})"

"""`ClosedForm`: the iterates of a chain that never stops, as expressions in k."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from gmpy2 import mpq

from ...algebra.checks import natural
from ...algebra.matrix import Matrix, matrix_of
from ...geometry.cone import Cone
from ...geometry.semimodule import Semimodule, image, rays_of
from ...geometry.two_sided import solve_le
from ...kernels import EPS, Grid, Infinity
from ...spelling import for_printing
from ..invariance import Dynamics
from .affine import Horizon, TieError, parts
from .drift import Drift, moved_rows

#: How many earlier iterates are compared with a closed form, to see how early it starts to hold.
LOOK_BACK = 200


#: The matrix `constants + k·slopes`, in ordinary arithmetic. Where it is ε, the slope is 0.
Linear: TypeAlias = tuple[Matrix, Matrix]


@dataclass(frozen=True)
class ClosedForm:
    """The iterates Xₖ of a chain that never stops, as formulas in k.

    It is the `closed_form` of an `InvariantResult`. For a chain of congruences, the k-th iterate
    is the orthogonal of Xₖ. The formulas may depend on k modulo `period`, so `generators` and
    `inequalities` have one item for each remainder. In them `k` is a SymPy symbol, `-oo` is ε,
    and x1, x2, … are the coordinates.

    Attributes
    ----------
    start : int
        The formulas hold for every k from this one on.

    Examples
    --------
    >>> K = span([[0, 0], [0, EPS]])
    >>> form = max_controlled_invariant([[0, EPS], [EPS, 1]], [], K).closed_form
    >>> print(form)
    For k ≥ 1, Xₖ is spanned by (0, 1 - k), (0, ε), and is where x1 ≥ k + x2 - 1.
    >>> form.generators[0], form.inequalities[0]
    (Matrix([
    [    0,   0],
    [1 - k, -oo]]), (x1 >= k + x2 - 1,))
    """

    start: int
    #: For each remainder: the rays as columns, and the two sides of L x ≤ R x.
    _cases: tuple[tuple[Linear, Linear, Linear], ...]

    @property
    def k(self) -> Any:
        """The SymPy symbol k of the formulas."""
        return _k()

    @property
    def period(self) -> int:
        """The number of cases: the formulas for Xₖ are the items at `k % period`."""
        return len(self._cases)

    @property
    def generators(self) -> tuple[Any, ...]:
        """For each remainder of k, a SymPy matrix whose columns span Xₖ."""
        return tuple(_to_sympy(rays) for rays, _, _ in self._cases)

    @property
    def inequalities(self) -> tuple[tuple[Any, ...], ...]:
        """For each remainder of k, a tuple of SymPy relations that together define Xₖ."""
        return tuple(
            _relations(_to_sympy(left), _to_sympy(right)) for _, left, right in self._cases
        )

    def at(self, k: int) -> Semimodule:
        """Evaluate the formulas at one value of k.

        Parameters
        ----------
        k : int
            The number of the iterate, at least `start`.

        Returns
        -------
        Semimodule
            Xₖ. For a chain of congruences, take its `orthogonal()`.

        Raises
        ------
        ArgumentTypeError
            If k is not an integer.
        ArgumentError
            If k is less than `start`.

        Examples
        --------
        >>> K = span([[0, 0], [0, EPS]])
        >>> form = max_controlled_invariant([[0, EPS], [EPS, 1]], [], K).closed_form
        >>> form.at(100)
        span([[0, -99], [0, '-inf']])
        """
        k = natural(k, "k", least=self.start)
        return image(_at(self._cases[k % self.period][0], k))

    def _conditions(self) -> list[tuple[int, int]]:
        """Return (least k, remainder) for each case, in the order in which they first apply."""
        return [(k, k % self.period) for k in range(self.start, self.start + self.period)]

    @for_printing
    def __str__(self) -> str:
        lines, generators, inequalities = [], self.generators, self.inequalities
        for least, r in self._conditions():
            which = f"k ≥ {least}" + (f" with k mod {self.period} = {r}" if self.period > 1 else "")
            rays = (f"({', '.join(map(str, ray))})" for ray in generators[r].T.tolist())
            rules = " and ".join(f"{rule.lhs} ≥ {rule.rhs}" for rule in inequalities[r])
            lines.append(f"For {which}, Xₖ is spanned by {', '.join(rays)}, and is where {rules}.")
        return "\n".join(lines).replace("-oo", "ε").replace("Max", "max")

    def _repr_latex_(self) -> str:
        import sympy

        images = [sympy.latex(G, mat_str="array", mat_delim="(") for G in self.generators]
        cases = (
            rf"\operatorname{{Im}} {images[r]} & k = {least}, {least + self.period}, \ldots"
            for least, r in self._conditions()
        )
        body = r" \\ ".join(cases).replace(r"-\infty", r"\varepsilon")
        return rf"$X_k = \begin{{cases}} {body} \end{{cases}}$"


def closed_form(
    drift: Drift, first: int, dynamics: Dynamics, iterate: Callable[[int], Semimodule]
) -> ClosedForm:
    """Describe the iterates of an endless drift whose Y(0) is the iterate number `first`."""
    t = 0
    while True:
        horizon = Horizon()
        try:
            grids = _one_period(drift._space(t, horizon), drift.period, dynamics)
        except TieError:
            horizon.end = 1
        if isinstance(horizon.end, Infinity):
            break
        t += horizon.end
    start = first + t * drift.period
    by_remainder = {}
    for k, (rays, left, right) in enumerate(grids, start):
        in_k = (_linear(grid, k, drift.period) for grid in (rays.T, left, right))
        by_remainder[k % drift.period] = next(in_k), next(in_k), next(in_k)
    cases = tuple(by_remainder[r] for r in range(drift.period))
    for k in range(start - 1, max(0, start - LOOK_BACK), -1):
        spanning, lower, upper = (_at(part, k) for part in cases[k % drift.period])
        if not image(spanning) == solve_le(lower, upper) == iterate(k):
            break
        start = k
    return ClosedForm(start, cases)


def _one_period(X: Semimodule, period: int, dynamics: Dynamics) -> list[tuple[Grid, Grid, Grid]]:
    """Return the rays and the inequalities of each iterate of one period."""
    grids = []
    for _ in range(period):
        rays = rays_of(X)
        # Solving the listed inequalities again leaves out most of the redundant ones.
        rebuilt = Cone.everything(X.ambient_dim).cut(*Cone(rays).halfspaces())
        grids.append((rays, *rebuilt.halfspaces()))
        X = dynamics.step(X)
    return grids


def _linear(grid: Grid, k: int, period: int) -> Linear:
    """Rewrite entries a + b·t in terms of the number of the iterate, which is k + period·t."""
    split = [parts(x) for row in grid.rows() for x in row]
    slopes = [mpq(b) / period for _, b in split]
    constants = [EPS if a is EPS else a - k * b for (a, _), b in zip(split, slopes, strict=True)]
    first, second = (matrix_of(Grid.from_entries(e, grid.shape)) for e in (constants, slopes))
    return first, second


def _at(linear: Linear, k: int) -> Matrix:
    return matrix_of(Grid.from_rows(moved_rows(*linear, k), linear[0].ncols))


def _to_sympy(linear: Linear) -> Any:
    return linear[0].to_sympy() + _k() * linear[1].to_sympy()


def _relations(left: Any, right: Any) -> tuple[Any, ...]:
    """Write L x ≤ R x row by row, scaled so that a lone term on the right has no constant."""
    import sympy

    x = sympy.symbols(f"x1:{left.cols + 1}")
    relations = []
    for rows in zip(right.tolist(), left.tolist(), strict=True):
        sides = [{j: c for j, c in enumerate(row) if not c.has(-sympy.oo)} for row in rows]
        shift = next(iter(sides[0].values())) if len(sides[0]) == 1 else 0
        sums = (sympy.Max(*(c - shift + x[j] for j, c in side.items())) for side in sides)
        relations.append(sympy.Ge(*sums, evaluate=False))
    return tuple(relations)


def _k() -> Any:
    import sympy

    return sympy.Symbol("k")

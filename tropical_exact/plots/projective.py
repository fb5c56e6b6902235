"""Semimodules of dimension 3, in the projective plane, where each ray is a point."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from ..algebra.checks import MIXED, require_type
from ..algebra.conversion import is_sequence
from ..algebra.matrix import Vector
from ..control.result import InvariantResult
from ..errors import ArgumentError, ArgumentTypeError, ShapeError
from ..geometry.congruence import Congruence
from ..geometry.semimodule import Semimodule
from ..kernels import EPS
from ..kernels.watch import computation, watched
from ..minplus import Congruence as MinPlusCongruence
from ..minplus import Semimodule as MinPlusSemimodule
from ..minplus.view import dual_of, view_of
from .canvas import axes_or_new, require_few
from .hulls import Point
from .regions import MOST_RAYS, Shape, Style, draw_shape, note, short_labels
from .triangle import Triangle
from .window import Window

if TYPE_CHECKING:
    from matplotlib.axes import Axes

View: TypeAlias = Literal["auto", "plane", "triangle"]
_MOST_KEYS = 12


@computation("Drawing")
def plot_semimodule(
    X: Semimodule | MinPlusSemimodule, ax: "Axes | None" = None, *, view: View = "auto"
) -> "Axes":
    """Draw a max-plus or a min-plus semimodule of dimension 3, with each of its rays as a point.

    The extremal rays are dots, labelled if there are at most 24. Thin lines show the tropical
    segments between them, which cut the semimodule into its `cells`.

    Parameters
    ----------
    X : Semimodule or minplus.Semimodule
        The semimodule.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on; by default, those of a new pyplot figure.
    view : {"auto", "plane", "triangle"}, default "auto"
        "plane" draws x at (x₂ − x₁, x₃ − x₁), and labels a ray by its vector with x₁ = 0.
        "triangle" draws x with the barycentric coordinates exp(β xᵢ), so that rays with an ε lie
        on the sides. "auto" takes the plane unless a ray has an ε. In either view such a ray is a
        hollow dot on the border.

    Returns
    -------
    ax : matplotlib.axes.Axes
        The axes that hold the picture.

    Raises
    ------
    ArgumentTypeError
        If X is not a semimodule.
    ArgumentError
        If the view is not one of the three.
    ShapeError
        If the dimension is not 3.
    LimitError
        If X has more than 200 extremal rays.
    MissingExtraError
        If Matplotlib is not installed.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> X = span([[0, 1, 0], [0, 4, 1], [1, 1, 4]])
    >>> ax = plots.plot_semimodule(X, Figure().subplots())
    >>> sorted(label.get_text() for label in ax.texts)
    ['(0, 0, 3)', '(0, 1, 0)', '(0, 4, 1)']
    """
    rays, sign = _rays(X, "X"), _sign([X])
    chart = _chart([rays], sign, view)
    ax = _framed(axes_or_new(ax, (5, 5)), chart)
    shape = _shape(rays, chart)
    named = rays if isinstance(chart, Triangle) else list(map(_scaled, watched(rays, "rays", 64)))
    texts = [str(view_of(x) if sign < 0 else x) for x in watched(named, "rays", 64)]
    draw_shape(ax, chart, shape, Style(), short_labels(texts, "rays"), cells=True)
    if not shape.hull:
        note(ax, "no ray has a finite $x_1$" if rays else "no rays")
    return ax


@computation("Drawing")
def plot_chain(
    chain: Iterable[Any] | InvariantResult[Any], ax: "Axes | None" = None, *, view: View = "auto"
) -> "Axes":
    """Draw several semimodules of dimension 3, each over those before it.

    Each has its own colour, and dots for its extremal rays. Labels and cells are left out.

    Parameters
    ----------
    chain : InvariantResult, or iterable of Semimodule or Congruence
        The semimodules, all max-plus or all min-plus. A congruence is drawn as its orthogonal. Of
        a result, the iterates in its `chain` are drawn, and numbered by its `indices`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on; by default, those of a new pyplot figure.
    view : {"auto", "plane", "triangle"}, default "auto"
        As for `plot_semimodule`. "auto" takes the plane unless some member has a ray with an ε.

    Returns
    -------
    ax : matplotlib.axes.Axes
        The axes that hold the picture.

    Raises
    ------
    ArgumentTypeError
        If a member is neither a semimodule nor a congruence, or the two algebras are mixed.
    ArgumentError
        If the view is not one of the three.
    ShapeError
        If a member's dimension is not 3.
    LimitError
        If a member has more than 200 extremal rays.
    MissingExtraError
        If Matplotlib is not installed.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> X, Y = span([[0, 0, 0], [0, 4, 1], [0, 1, 4]]), span([[0, 1, 1], [0, 3, 2]])
    >>> ax = plots.plot_chain([X, Y], Figure().subplots())
    >>> len(ax.get_legend().texts)
    2
    """
    given = chain.chain if isinstance(chain, InvariantResult) else chain
    if not is_sequence(given):
        raise ArgumentTypeError(f"chain must be a list of semimodules, not {chain!r}.")
    spaces = list(given)
    is_dual = [isinstance(X, Congruence | MinPlusCongruence) for X in spaces]
    spaces = [X.orthogonal() if dual else X for X, dual in zip(spaces, is_dual, strict=True)]
    members = [_rays(X, f"Member {k} of the chain") for k, X in enumerate(spaces, 1)]
    numbers = chain.indices if isinstance(chain, InvariantResult) else range(1, len(members) + 1)
    chart = _chart(members, _sign(spaces), view)
    ax = _framed(axes_or_new(ax, (7.5, 5)), chart)
    from matplotlib.patches import Patch

    keys = []
    for k, rays in enumerate(watched(members, "semimodules", 1024)):
        shape, style = _shape(rays, chart), _style(k, len(members))
        draw_shape(ax, chart, shape, style)
        name = rf"$W_{{{numbers[k]}}}^\perp$" if is_dual[k] else f"$X_{{{numbers[k]}}}$"
        if not shape.hull:
            name += " (no finite $x_1$)" if rays else " (no rays)"
        keys.append(Patch(facecolor=style.fill, edgecolor=style.edge, label=name))
    if len(keys) > _MOST_KEYS:
        keys[_MOST_KEYS - 2 : -1] = [Patch(color="none", label=r"$\vdots$")]
    if keys:
        ax.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return ax


def _rays(X: Any, name: str) -> tuple[Vector, ...]:
    """Return the extremal rays; those of a min-plus semimodule, negated."""
    X = dual_of(X) if isinstance(X, MinPlusSemimodule) else X
    require_type(X, Semimodule, name, "For a matrix E, write image(E).")
    if X.ambient_dim != 3:
        raise ShapeError(f"{name} can be drawn only in dimension 3, but has {X.ambient_dim}.")
    require_few(X.nrays, MOST_RAYS, "rays")
    return tuple(X.rays)


def _sign(spaces: Sequence[Any]) -> int:
    signs = {-1 if isinstance(X, MinPlusSemimodule) else 1 for X in spaces}
    if len(signs) > 1:
        raise ArgumentTypeError(MIXED)
    return max(signs, default=1)


def _chart(members: Sequence[Sequence[Vector]], sign: int, view: str) -> Window | Triangle:
    if not isinstance(view, str) or view not in ("auto", "plane", "triangle"):
        raise ArgumentError(f'view must be "auto", "plane" or "triangle", not {view!r}.')
    rays = [ray for member in members for ray in member]
    has_epsilon = any(EPS in ray.tolist() for ray in watched(rays, "rays", 16))
    if view == "triangle" or (view == "auto" and has_epsilon):
        # Later members may run off to a side; the scale is that of the first few.
        return Triangle([ray for member in members[:4] for ray in member])
    return Window(*_polyhedron(rays), sign)


def _framed(ax: "Axes", chart: Window | Triangle) -> "Axes":
    if isinstance(chart, Triangle):
        chart.frame(ax)
    else:
        chart.frame(ax, ["x_2 - x_1", "x_3 - x_1"])
    return ax


def _scaled(ray: Vector) -> Vector:
    """Return the vector of a ray whose first finite entry is 0."""
    first = next(x for x in ray if x is not EPS)
    return Vector([x - first for x in ray])


def _polyhedron(rays: Sequence[Vector]) -> tuple[list[Point], list[Point]]:
    """Return the vertices and the rays of the slice x₁ = 0."""
    rows = [ray.tolist() for ray in watched(rays, "rays", 16)]
    points = [(y - x, z - x) for x, y, z in watched(rows, "rays", 8) if x is not EPS]
    return points, [(y, z) for x, y, z in rows if x is EPS]


def _shape(rays: Sequence[Vector], chart: Window | Triangle) -> Shape:
    hollow = [EPS in ray.tolist() for ray in watched(rays, "rays", 16)]
    if isinstance(chart, Triangle):
        dots = [chart.inside(ray) for ray in watched(rays, "rays", 32)]
        return Shape(dots, dots, hollow)
    points, directions = _polyhedron(rays)
    if not points:
        return Shape([], [], [])
    # The rays come in decreasing lexicographic order, so those with x₁ = ε are the last.
    dots = [chart.inside(x) for x in points] + [chart.exit(points, r) for r in directions]
    return Shape(chart.clipped(points, directions), dots, hollow)


def _style(k: int, count: int) -> Style:
    """Later members are darker, and their edges thinner, so that shared edges still show."""
    from matplotlib import colormaps

    late = k / max(count - 1, 1)
    colour = np.array(colormaps["viridis"](0.9 - 0.85 * late)[:3])
    return Style(tuple(0.6 + 0.4 * colour), tuple(0.85 * colour), 3.2 - 2 * late, k / count)

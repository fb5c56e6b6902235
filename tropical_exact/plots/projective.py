"""Semimodules of dimension 3, in the projective plane.

The ray of x is the point of a triangle with the barycentric coordinates exp(β xᵢ). So rays with
an ε lie on the sides, and a max-plus segment is a broken line with at most two corners.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
from gmpy2 import mpq

from ..algebra.checks import require_type
from ..algebra.conversion import is_sequence
from ..algebra.display import tuple_text
from ..algebra.matrix import Vector
from ..control.result import InvariantResult
from ..errors import ArgumentTypeError, ShapeError
from ..geometry.congruence import Congruence
from ..geometry.semimodule import Semimodule
from ..kernels import EPS, Array, Scalar
from ..kernels.watch import computation, watched
from .canvas import axes_or_new, require_few

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_RAYS, MOST_LABELS = 200, 12

_CORNERS = np.array([[0, 0], [1, 0], [0.5, 3**0.5 / 2]])


@computation("Drawing")
def plot_semimodule(X: Semimodule, ax: "Axes | None" = None) -> "Axes":
    """Draw a semimodule of dimension 3 in a triangle whose corners are the unit vectors.

    Its extremal rays are dots, labelled if there are at most twelve.
    """
    rays = _rays(X, "X")
    ax, unit = _plane(ax), _unit(rays)
    _draw(ax, rays, unit, "#c6dbef", "#08519c")
    for ray in rays if len(rays) <= MOST_LABELS else ():
        point = _point(ray, unit)
        style: dict[str, Any] = {"textcoords": "offset points", "fontsize": 8, "zorder": 10}
        ax.annotate(tuple_text(ray.tolist()), tuple(point), (5, 4), **style)
    return ax


@computation("Drawing")
def plot_chain(chain: Iterable[Any] | InvariantResult[Any], ax: "Axes | None" = None) -> "Axes":
    """Draw semimodules of dimension 3, each over those before it, as `plot_semimodule` does.

    `chain` may be an `InvariantResult`. A congruence is drawn as its orthogonal.
    """
    spaces = chain.chain if isinstance(chain, InvariantResult) else chain
    if not is_sequence(spaces):
        raise ArgumentTypeError(f"chain must be a list of semimodules, not {chain!r}.")
    members = [
        _rays(X.orthogonal() if isinstance(X, Congruence) else X, f"Member {k} of the chain")
        for k, X in enumerate(spaces, 1)
    ]
    # Later members may run off to a side; the scale is that of the first few.
    ax, unit = _plane(ax), _unit([ray for rays in members[:4] for ray in rays])
    from matplotlib import colormaps
    from matplotlib.patches import Patch

    keys = []
    for k, rays in enumerate(members):
        colour = np.array(colormaps["viridis"](0.9 - 0.85 * k / max(len(members) - 1, 1))[:3])
        fill, edge = tuple(0.55 + 0.45 * colour), tuple(0.8 * colour)
        _draw(ax, rays, unit, fill, edge, layer=k / len(members))
        keys.append(Patch(facecolor=fill, edgecolor=edge, label=f"$X_{{{k + 1}}}$"))
    if keys:
        ax.legend(handles=keys[:7] + keys[7:][-1:], loc="upper right", frameon=False)
    return ax


def _rays(X: Semimodule, name: str) -> tuple[Vector, ...]:
    require_type(X, Semimodule, name, "For a matrix E, write image(E).")
    if X.ambient_dim != 3:
        raise ShapeError(f"{name} can be drawn only in dimension 3, but has {X.ambient_dim}.")
    require_few(X.nrays, MOST_RAYS, "rays")
    return X.rays


def _unit(rays: Sequence[Vector]) -> Scalar:
    """Return 1/β, so that the rays' finite entries span about 2.2 of it."""
    return (
        mpq(
            max((-x for ray in watched(rays, cost=16) for x in ray if x is not EPS), default=0) or 1
        )
        * 5
        / 11
    )


def _point(x: Vector, unit: Scalar) -> Array:
    top = max(x)
    weights = np.exp([float(max((entry - top) / unit, -50)) for entry in x])
    return weights @ _CORNERS / weights.sum()


def _segment(a: Vector, b: Vector, unit: Scalar) -> list[Array]:
    """Return the ends and the corners of {a ⊕ t b}, from a to b."""
    turns = sorted({x - y for x, y in zip(a, b, strict=True) if x is not EPS and y is not EPS})
    return [_point(x, unit) for x in (a, *(a + t * b for t in turns), b)]


def _plane(ax: "Axes | None") -> "Axes":
    ax = axes_or_new(ax)
    ax.plot(*_CORNERS[[0, 1, 2, 0]].T, color="0.6", linewidth=0.8, zorder=0.5)
    for i, (corner, offset) in enumerate(zip(_CORNERS, [(-9, -9), (9, -9), (-6, 7)], strict=True)):
        style: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "center"}
        ax.annotate(f"$x_{i + 1}$", corner, offset, **style)
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax


def _draw(
    ax: "Axes", rays: Sequence[Vector], unit: Scalar, fill: Any, edge: Any, layer: float = 0
) -> None:
    """Every point lies in the span of the first ray and two others (Carathéodory's theorem)."""
    from matplotlib.collections import LineCollection, PolyCollection

    pairs = list(combinations(range(len(rays)), 2))
    segment = {(i, j): _segment(rays[i], rays[j], unit) for i, j in watched(pairs, "segments", 512)}
    triangles = [
        segment[0, i] + segment[i, j] + segment[0, j][::-1] for i, j in watched(pairs) if i
    ]
    # The segments are drawn wide and then covered, which leaves only the outline.
    style: dict[str, Any] = {"zorder": 1 + layer, "joinstyle": "round"}
    lines = list(segment.values())
    ax.add_collection(LineCollection(lines, colors=[edge], linewidths=3, **style))
    ax.add_collection(PolyCollection(triangles, color=[fill], linewidths=0.6, **style))
    for ray in watched(rays, "rays", 256):
        ax.plot(*_point(ray, unit), "o", color=edge, markersize=5, zorder=3 + layer)

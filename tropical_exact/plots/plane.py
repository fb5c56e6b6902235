"""Max-plus and min-plus polyhedra of dimension 2."""

from typing import TYPE_CHECKING

from ..algebra.checks import require_type
from ..errors import ShapeError
from ..geometry.polyhedra import Polyhedron
from ..kernels import EPS
from ..kernels.watch import computation, watched
from ..minplus import Polyhedron as MinPlusPolyhedron
from ..minplus.view import dual_of
from .canvas import axes_or_new, require_few
from .regions import MOST_RAYS, Shape, Style, draw_shape, note, short_labels
from .window import Window

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@computation("Drawing")
def plot_polyhedron(P: Polyhedron | MinPlusPolyhedron, ax: "Axes | None" = None) -> "Axes":
    """Draw a max-plus or a min-plus polyhedron of dimension 2, in its true coordinates.

    Its vertices are dots, labelled if there are at most 24. A vertex with an infinite coordinate
    is a hollow dot on the border. Unbounded parts run out of the picture.

    Parameters
    ----------
    P : Polyhedron or minplus.Polyhedron
        The polyhedron.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on; by default, those of a new pyplot figure.

    Returns
    -------
    ax : matplotlib.axes.Axes
        The axes that hold the picture.

    Raises
    ------
    ArgumentTypeError
        If P is not a polyhedron.
    ShapeError
        If its dimension is not 2.
    LimitError
        If it has more than 200 vertices.
    MissingExtraError
        If Matplotlib is not installed.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> P = convex_hull([[0, 3], [2, 0], [1, EPS]])
    >>> ax = plots.plot_polyhedron(P, Figure().subplots())
    >>> sorted(label.get_text() for label in ax.texts)
    ['(0, 3)', '(1, ε)', '(2, 0)']
    """
    sign = -1 if isinstance(P, MinPlusPolyhedron) else 1
    dual = dual_of(P) if sign < 0 else P
    require_type(dual, Polyhedron, "P", "Make one with polyhedron or convex_hull.")
    if dual.ambient_dim != 2:
        raise ShapeError(
            f"P can be drawn only in dimension 2, but has {dual.ambient_dim}. For two of its "
            "coordinates, draw Matrix.identity(n)[[i, j]] @ P."
        )
    require_few(len(dual.vertices), MOST_RAYS, "vertices")
    points, rays = (
        [(x, y) for x, y in watched(vectors, "vertices", 32)]
        for vectors in (dual.vertices, dual.rays)
    )
    ax, window = axes_or_new(ax, (5, 5)), Window(points, rays, sign)
    window.frame(ax, ["x_0", "x_1"])
    dots = [window.inside(x) for x in points]
    shape = Shape(window.clipped(points, rays), dots, [EPS in x for x in points])
    texts = [str(x) for x in watched(P.vertices, "vertices", 64)]
    draw_shape(ax, window, shape, Style(), short_labels(texts, "vertices"))
    if not points:
        note(ax, "empty")
    return ax

"""Chains in which each step only drops rays, as for event graphs: all steps in linear time.

Call a ray *compound* if it has several finite entries. The method applies when:

- the rays of K have disjoint supports, so each vector of K combines them in one way only;
- Im B is spanned by unit vectors, at coordinates that no compound ray uses;
- for each compound ray g, the images x = A h of rays h that are finite somewhere on g's support all
  *lean the same way*. That is, with 1 and 2 for the first and the last coordinate of g, either
  x₁ − g₁ < x₂ − g₂ for all of them, or > for all of them.

By the last condition, no combination of those images is a multiple of g on its support. So a step
keeps just the rays whose images avoid the compound rays, and are finite only where Im B or a
remaining ray is. A breadth-first search finds the step at which each ray is dropped.
"""

import numpy as np

from ... import kernels
from ...algebra.matrix import grid_of
from ...geometry.semimodule import Semimodule, faces, rays_of, span_of
from ...graphs.digraph import Outgoing, reached
from ...kernels import Array, Grid
from ...kernels.watch import watched
from ..invariance import Dynamics


def chain_of_faces(dynamics: Dynamics, K: Semimodule) -> list[Semimodule] | None:
    """Return the distinct iterates of φ from K, if the problem has that form."""
    rays, inputs = rays_of(K), rays_of(dynamics.inputs)
    (ray, coordinate), covered = rays.positions(), inputs.positions()[1]
    owner = np.full(K.ambient_dim, -1)
    owner[coordinate] = ray
    is_compound = np.append(np.bincount(ray, minlength=len(rays)) > 1, False)[owner]
    if (owner[coordinate] != ray).any() or len(covered) > len(inputs) or is_compound[covered].any():
        return None
    images = kernels.product(rays, grid_of(dynamics.A).T)
    mapped, touched = images.positions()
    on_compound = is_compound[touched]
    if not _lean_one_way(rays, owner[touched[on_compound]], images, mapped[on_compound]):
        return None
    needed = ~np.isin(touched, covered)
    at_once = on_compound | (needed & (owner[touched] < 0))
    later = needed & ~at_once
    dependents = Outgoing(len(rays), owner[touched[later]], mapped[later])
    steps: dict[int, int] = {}
    for g, cause in watched(reached(dependents, mapped[at_once].tolist()).items(), "rays"):
        steps[g] = 1 + steps.get(cause, 0)
    if not steps:
        return [K]
    last = max(steps.values())
    levels = np.full(len(rays), last + 1)
    levels[list(steps)] = list(steps.values())
    return [K, *faces(K, levels, range(1, last)), span_of(rays[levels > last])]


def _lean_one_way(rays: Grid, g: Array, images: Grid, x: Array) -> bool:
    """Test the third condition, for each compound ray g[k] and image x[k] that overlap."""
    ray, coordinate = rays.positions()
    first = coordinate[np.searchsorted(ray, g)]
    last = coordinate[np.searchsorted(ray, g, side="right") - 1]
    left = images.at(x, first).plus(rays.at(g, last))
    right = images.at(x, last).plus(rays.at(g, first))
    above, below = left.exceeding(right)[1], right.exceeding(left)[1]
    return len(above) + len(below) == len(g) and not np.isin(g[above], g[below]).any()

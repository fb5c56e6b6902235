"""The search for an invariant space inside an upper bound."""

from ...algebra.matrix import Matrix
from ...geometry.semimodule import Semimodule, image, rays_of, span_of
from ...kernels import EPS
from ..invariance import Dynamics


def invariant_inside(dynamics: Dynamics, outer: Semimodule, rounds: int) -> Semimodule:
    """Return as large an invariant part of an upper bound as can be found.

    Start with an invariant span of some of its rays. Then try to add the other rays with their
    lowest entries set to ε, since those entries may be tending to ε. Last, replace the space by
    its pull-back, up to `rounds` times: that contains it, and is invariant too.
    """
    inner = _invariant_face(dynamics, outer)
    for seed in _shortened_rays(outer, inner):
        inner += _invariant_face(dynamics, inner + seed)
    for _ in range(rounds):
        larger = dynamics.pull_back(inner, within=outer)
        if larger == inner:
            break
        inner = larger
    return inner


def _invariant_face(dynamics: Dynamics, X: Semimodule) -> Semimodule:
    """Return the largest invariant space that some of the rays of X span."""
    while not (kept := dynamics.rays_kept(X)).all():
        X = span_of(rays_of(X)[kept])
    return X


def _shortened_rays(outer: Semimodule, inner: Semimodule) -> list[Semimodule]:
    """Return candidates to add to `inner`, one for each m = 1, 2, ….

    In each ray outside `inner`, the m highest values are kept and the rest become ε. The candidate
    is the span of the results that lie in `outer`.
    """
    rays = [ray.tolist() for ray in outer.rays if ray not in inner]
    levels = [sorted(set(ray), reverse=True) for ray in rays]
    seeds = []
    for m in range(max(map(len, levels)) - 1):
        cut = [
            [x if x in kept[: m + 1] else EPS for x in ray]
            for ray, kept in zip(rays, levels, strict=True)
        ]
        seeds.append(
            image(Matrix.epsilon(outer.ambient_dim, 0).hstack(*filter(outer.__contains__, cut)))
        )
    return seeds

"""The one place that chooses a routine: sparse, compiled, compiled on wide numbers, or plain.

The compiled routines check their own bounds, and raise `OverflowError` before a value could leave
them. The next in that list then runs instead, with the same result.
"""

import os
from contextlib import suppress
from functools import cache
from importlib import import_module
from itertools import chain
from types import ModuleType
from typing import Any

import numpy as np

from ..errors import ArgumentError, MissingExtraError
from . import packing, plain, sparse_routines, wide
from .building import epsilon, identity
from .grid import Grid, align
from .scalar_types import Array
from .sparse import SparseGrid
from .watch import Watcher, watched

#: In higher dimension few sums of rays are comparable, so `restrict` is slower than `cut`.
RESTRICT_DIM = 24


def _wanted() -> str:
    return os.environ.get("TROPICAL_EXACT_BACKEND", "").strip().lower()


def _load_native() -> ModuleType | None:
    wanted = _wanted()
    if wanted not in ("", "native", "python"):
        raise ArgumentError(f"TROPICAL_EXACT_BACKEND is {wanted!r}; use 'native' or 'python'.")
    if wanted == "python":
        return None
    try:
        return import_module("._native", __package__)
    except ImportError as error:
        if wanted == "native":
            raise MissingExtraError(
                f"TROPICAL_EXACT_BACKEND is 'native', but the compiled kernel did not load "
                f"({error}). Install the library again with a C compiler at hand."
            ) from error
        return None


native = _load_native()


def backend() -> str:
    """Tell which kernel does the arithmetic: the compiled one, or the plain Python one.

    Results never depend on it. Set `TROPICAL_EXACT_BACKEND=python` before the import to force the
    plain kernel, or `native` to make the import fail if the compiled one is missing.

    Returns
    -------
    str
        "native" if the compiled kernel is in use, else "python".

    Examples
    --------
    >>> backend() in ("native", "python")
    True
    """
    return "python" if native is None else "native"


def kernel_text() -> str:
    """Say which kernel is in use; and if it is the slow one, what to do about that."""
    if native is not None:
        return "Kernel: native (compiled)"
    if _wanted() == "python":
        remedy = "For the compiled one, unset TROPICAL_EXACT_BACKEND."
    else:
        remedy = (
            "The compiled one did not load: install a C compiler (GCC, Xcode's command line tools "
            "or Microsoft's C++ Build Tools), then the library again, with pip's --no-cache-dir."
        )
    return f"Kernel: python (plain; the same results, but up to hundreds of times slower). {remedy}"


@cache
def _tell_of_the_plain_kernel() -> None:
    import logging  # not a warning, which a program may have turned into an error

    logging.getLogger("tropical_exact").warning("tropical_exact: %s", kernel_text())


def watcher(task: str, unit: str, total: int = 0) -> Watcher:
    """Return a `Watcher` that also logs, once, that a long computation is on the plain kernel."""
    return Watcher(task, unit, total, _tell_of_the_plain_kernel if native is None else None)


def _run(routine: str, grids: tuple[Grid, ...], *options: object) -> tuple[Any, int]:
    """Run a routine on the grids' numerators; return its result and their denominator."""
    arrays, den = align(*grids)
    if native is not None and not arrays[0].dtype.hasobject:
        try:
            return getattr(native, routine)(*arrays, *options), den
        except OverflowError:
            pass
    if native is not None and hasattr(wide, routine):
        arrays = list(map(packing.unpacked, arrays))
        try:
            return getattr(wide, routine)(native, *arrays, *options), den
        except OverflowError:
            pass
    return getattr(plain, routine)(*map(packing.listed, arrays), *options), den


def _result(result: Any, den: int, ncols: int) -> Grid:
    """Make a grid of what a routine returns, which is over the denominator `den`.

    The compiled kernel returns a packed array, `wide` a pair of an array of objects and a further
    denominator, and the plain kernel a list of rows.
    """
    if type(result) is np.ndarray:
        return Grid(result, den)
    if type(result) is tuple:
        data, den = result[0], den * result[1]
        if packing.stored(data.flat[:256].tolist(), den)[0].dtype.hasobject:
            return Grid(data, den)  # its first entries already show that it cannot be packed
        return Grid.from_entries(list(watched(data.flat)), data.shape, den)
    entries = list(chain.from_iterable(watched(result, "rows", ncols)))
    return Grid.from_entries(entries, (len(result), ncols), den)


def product(a: Grid, b: Grid) -> Grid:
    """Return a ⊗ b."""
    if not (a.size and b.size):
        return epsilon(len(a), b.ncols)
    with watcher("The product", "rows") as watch:
        if SparseGrid in (type(a), type(b)) and sparse_routines.is_quicker(a, b):
            return sparse_routines.product(a, b)
        return _result(*_run("product", (a, b), watch), b.ncols)


def residual(a: Grid, b: Grid) -> Grid:
    """Return the greatest X with a ⊗ X ≤ b.

    It is −(aᵗ ⊗ −b): negation swaps ε and ⊤, and ε ⊗ ⊤ = ε settles the undefined differences.
    """
    if type(b) is SparseGrid and sparse_routines.is_quicker(a.T, b):
        with watcher("The residual", "rows"):
            return sparse_routines.residual(a, b)
    return -product(a.T, -b)


def star(a: Grid) -> Grid:
    """Return I ⊕ a ⊕ a² ⊕ …, with ⊤ where it diverges."""
    if not len(a):
        return a
    with watcher("The star", "rows") as watch:
        return _result(*_run("star", (a,), watch), a.ncols)


def covered(rays: Grid, points: Grid) -> Array:
    """Return the mask of the rows of `points` that lie in the span of the rows of `rays`."""
    if not (rays.size and len(points)):
        return np.bincount(points.positions()[0], minlength=len(points)) == 0
    with watcher("Testing membership", "vectors") as watch:
        if SparseGrid in (type(rays), type(points)) and sparse_routines.is_quicker(points, rays.T):
            return sparse_routines.covered(rays, points)
        return np.asarray(_run("covered", (rays, points), watch)[0])


def extremals(points: Grid) -> Grid:
    """Return the canonical rays of the span of the rows."""
    if not points.size:
        return epsilon(0, points.ncols)
    with watcher("Reducing to extremal rays", "vectors") as watch:
        if type(points) is SparseGrid and sparse_routines.is_quicker(points, points.T):
            return sparse_routines.extremals(points)
        return _result(*_run("extremals", (points,), watch), points.ncols)


def polar(rays: Grid) -> tuple[Grid, Grid]:
    """Return (L, R) such that the span of the canonical rays is {x : L ⊗ x ≤ R ⊗ x}."""
    dim = rays.ncols
    if not len(rays):
        return identity(dim), epsilon(dim, dim)
    with watcher("Finding inequalities", "coordinates") as watch:
        (left, right), den = _run("polar", (rays,), watch)
        return _result(left, den, dim), _result(right, den, dim)


def restrict(rays: Grid, a: Grid, target: Grid) -> list[Grid] | None:
    """Find the x in the span of `rays` for which a ⊗ x is in the span of `target`.

    Return their canonical rays, then L and R such that L ⊗ x ≤ R ⊗ x selects them from the first
    span. Only the compiled kernel has this routine, for packed numbers and up to `RESTRICT_DIM`
    coordinates. Otherwise the result is None.
    """
    if native is not None and rays.size and target.size and a.ncols <= RESTRICT_DIM:
        arrays, den = align(rays, a, target)
        with watcher("Solving", "inequalities") as watch, suppress(OverflowError):
            if not arrays[0].dtype.hasobject:
                return [Grid(array, den) for array in native.restrict(*arrays, watch)]
    return None


def cut(start: Grid, left: Grid, right: Grid, known: int) -> tuple[Grid, list[int]]:
    """Return the canonical rays of {x : left ⊗ x ≤ right ⊗ x}, and rows that suffice to define it.

    `start` holds the canonical rays of the cone that the first `known` rows define.
    """
    if not len(start) or known == len(left):
        return start, list(range(known))
    with watcher("Solving", "inequalities", len(left) - known) as watch:
        (rays, needed), den = _run("cut", (start, left, right), known, watch)
        return _result(rays, den, start.ncols), needed

"""Compiled versions of loops that other rooms define in Python, on arrays of `Numerators`.

Each returns None if there is no compiled kernel, or if the numbers do not fit it.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from . import dispatch
from .dispatch import watcher
from .numerators import magnitude
from .packing import LIMIT, entrywise
from .scalar_types import Array, Rational


class BestCircuits(NamedTuple):
    """The strongly connected components of a graph, and the circuits of greatest ratio in each.

    Attributes
    ----------
    component
        The number of each node's component. No arc leads to a greater number.
    arcs
        Arcs within components, among them all that are on such a circuit.
    ratios
        The time and the tokens of each component's ratio, as two rows; 0 and 0 if it has none.
        Every circuit among `arcs` has that ratio. This is None if the times had to be rounded.
    """

    component: Array
    arcs: Array
    ratios: Array | None


def best_circuits(
    n: int, source: Array, target: Array, time: Array, tokens: Array
) -> BestCircuits | None:
    """Find the circuits of greatest ratio in a graph in which each circuit has a token.

    Times that do not fit machine integers are scaled and rounded down, each by less than 1. On the
    rounded times, a truly best circuit then loses less than n against the best ratio. So an arc
    whose slack alone is n or more is on no such circuit, and is left out.
    """
    if (native := dispatch.native) is None or not len(source):
        return None
    source, target, tokens = _machine(source, target, tokens)
    with watcher("Policy iteration", "") as watch:
        if not time.dtype.hasobject:
            with suppress(OverflowError):
                component, ratios, slack = native.best_circuits(
                    n, source, target, *_machine(time), tokens, watch
                )
                return BestCircuits(component, np.flatnonzero(slack == 0), ratios)
        for most in 2**36, 2**22:
            with suppress(OverflowError):
                rough, _ = _rounded(time, most)
                component, ratios, slack = native.best_circuits(
                    n, source, target, rough, tokens, watch
                )
                near = (slack >= 0) & (slack // n < ratios[1][component[source]])
                return BestCircuits(component, np.flatnonzero(near), None)
    return None


def cheapest_matching(cost: Array) -> tuple[Array | None, Array] | None:
    """Return the row of each column, and the prices of the columns.

    If the costs had to be rounded, the rows are None. The prices are then a good start for the
    exact method.
    """
    if (native := dispatch.native) is None:
        return None
    with watcher("The permanent", "rows") as watch:
        if not cost.dtype.hasobject and magnitude(cost) <= LIMIT // 16:
            row_of, price = native.cheapest_matching(*_machine(cost), watch)
            return row_of, price
        rough, unit = _rounded(cost, LIMIT // 16)
        return None, native.cheapest_matching(rough, watch)[1].astype(object) * unit


def saturate(*arrays: Array) -> Array | None:
    """Do the work of `_Flow.saturate` in graphs/cuts.py."""
    if (native := dispatch.native) is None:
        return None
    with watcher("Finding a minimum cut", "") as watch:
        return native.saturate(*_machine(*arrays), watch)


def sweep(x: Array, terms: Sequence[tuple[int, int, int, Any]], rising: bool) -> bool | None:
    """Do the work of `_apply_rules` in systems/bounds.py.

    Each term is (row, source, lag, weight), and those of one row are adjacent.
    """
    if (native := dispatch.native) is None or x.dtype.hasobject:
        return None
    with watcher("Estimating", "events") as watch:
        table = np.array(terms, dtype=np.int64).reshape(-1, 4)
        return bool(native.sweep(x, table, rising, watch))


def tighten(times: Array, *arguments: Any) -> int | None:
    """Run the loop of systems/propagation.py."""
    if (native := dispatch.native) is None or times.dtype.hasobject:
        return None
    with watcher("Estimating", "events") as watch:
        return int(native.tighten(times, *arguments, watch))


def _machine(*arrays: Array) -> list[Array]:
    return [np.ascontiguousarray(array, dtype=np.int64) for array in arrays]


def _rounded(array: Array, most: int) -> tuple[Array, Rational]:
    """Return the numbers in a unit that brings them within ±`most`, rounded down; and the unit."""
    size = magnitude(array)
    unit = size // most + 1 if size > most else mpq(size + 1, most)
    floors = entrywise(np.floor_divide, array.astype(object), np.array(unit, dtype=object))
    return _machine(floors)[0], unit

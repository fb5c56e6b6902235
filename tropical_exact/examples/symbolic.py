"""Section 6 with symbols for the holding times.

The extension only copies entries, and so do U and V for an event graph with one token in each
place. So both are computed with a distinct number for each time, which a symbol then replaces.
Whether the result holds for all values is for `SymbolicMatrix` to decide.
"""

from dataclasses import replace

from ..algebra.matrix import Matrix
from ..algebra.symbolic import SymbolicMatrix
from ..systems.event_graph import EventGraph
from ..systems.interval import IntervalSystem
from ..systems.place import Place


def small_extension() -> tuple[SymbolicMatrix, Matrix]:
    """Return (A, E) for the matrix [[a11, a12], [a21, a22]] with a21 in [a, b]."""
    names = ["a11", "a12", "a22", "a", "b"]
    A, E = IntervalSystem([[0, 1], [3, 2]], [[0, 1], [4, 2]]).extended()
    return _named(A, names, ["a <= b"]), E


def symbolic_observer(plant: EventGraph) -> tuple[SymbolicMatrix, SymbolicMatrix, SymbolicMatrix]:
    """Return A, U and V of the flow shop. The time from x1 to x4 is t14; bounds are a12 and b12."""
    names: list[str] = []
    places, assume = [], []
    for place in plant.places:
        ends, first = (place.source + place.target).replace("x", ""), len(names)
        names += [f"a{ends}", f"b{ends}"] if place.uncertain else [f"t{ends}"]
        if place.uncertain:
            assume.append(f"a{ends} <= b{ends}")
        places.append(Place(place.source, place.target, [first, len(names) - 1], place.tokens))
    numbered = replace(plant, places=tuple(places))
    observer = numbered.observer()
    A, U, V = (_named(M, names, assume) for M in (numbered.matrices()[0], observer.U, observer.V))
    return A, U, V


def _named(M: Matrix, names: list[str], assume: list[str]) -> SymbolicMatrix:
    return SymbolicMatrix(
        [[names[x] if type(x) is int else x for x in row] for row in M.tolist()], assume
    )

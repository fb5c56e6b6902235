"""Hypothesis strategies for the library's values, for `falsify`, `prove` or `hypothesis.given`.

Entries are small, so that ties are common, and they shrink towards 0 and ε. A size is an integer,
or a strategy of integers: `hypothesis.strategies.shared` gives several arguments the same one.
"""

from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpq
from hypothesis import strategies as st

from ..algebra.checks import natural, require_type
from ..algebra.conversion import is_sequence
from ..algebra.matrix import Matrix, Vector
from ..algebra.scalars import scalar_at
from ..errors import ArgumentError, ShapeError
from ..geometry.congruence import Congruence
from ..geometry.semimodule import Semimodule, span
from ..kernels import EPS, Scalar, whole
from ..systems.event_graph import EventGraph
from ..systems.names import numbered
from ..systems.place import Place
from .domains import Domain, Kind, Numbers, domain_of, missing_arcs, tagged
from .plants import WIDTH, Plants

__all__ = ["congruences", "event_graphs", "matrices", "scalars", "semimodules", "vectors"]

_Size: TypeAlias = int | st.SearchStrategy[int]
_Entries: TypeAlias = st.SearchStrategy[Any] | None

#: One scalar in this many is ε.
_EPS_PERIOD = 6


def scalars(
    low: int = -5, high: int = 5, *, max_denominator: int = 1, finite: bool = False
) -> st.SearchStrategy[Scalar]:
    """Draw ε, or a number from `low` to `high`: an integer, unless `max_denominator` is raised.

    About one scalar in six is ε, and none if `finite` is true. `TOP` never comes.

    >>> halves = strategies.scalars(0, 3, max_denominator=2, finite=True)
    >>> falsify(lambda x: x in range(4), halves, seed=0).counterexample
    (mpq(1,2),)
    """
    low, high = _integer(low, "low"), _integer(high, "high")
    if low > high:
        raise ArgumentError(f"scalars needs low ≤ high, but low is {low} and high is {high}.")
    max_denominator = natural(max_denominator, "max_denominator", least=1)
    require_type(finite, bool, "finite")
    numbers = st.integers(low, high)
    if max_denominator > 1:
        numbers = st.integers(1, max_denominator).flatmap(
            lambda q: st.integers(low * q, high * q).map(lambda p: whole(mpq(p, q)))
        )
    strategy = st.tuples(st.integers(1, 1 if finite else _EPS_PERIOD), numbers).map(
        lambda drawn: EPS if drawn[0] == 2 else drawn[1]
    )
    return tagged(strategy, Domain("scalar", 1, 1, Numbers(low, high, max_denominator, finite)))


def vectors(n: _Size, entries: _Entries = None) -> st.SearchStrategy[Vector]:
    """Draw a vector of length n. The entries come from `scalars()`, unless a strategy is given."""
    rows = st.tuples(_size(n, "n"), _palettes(entries)).flatmap(lambda p: _row(*p))
    return tagged(rows.map(Vector), _domain("vector", 1, n, entries))


def matrices(
    m: _Size, n: _Size, entries: _Entries = None, *, pattern: Any = None, irreducible: bool = False
) -> st.SearchStrategy[Matrix]:
    """Draw an m×n matrix. By default it has no ε, a few or many, and its entries lie in −5…5.

    Parameters
    ----------
    pattern
        "upper" or "lower" for a triangular matrix, or a table that is True where an entry may be
        finite. The other entries are ε.
    irreducible
        Whether a path of one arc or more must lead from each node to each.

    >>> square = strategies.matrices(2, 2)
    >>> falsify(lambda A, B: A @ B == B @ A, square, square, seed=0).status
    'refuted'
    """
    require_type(irreducible, bool, "irreducible")
    arguments = st.tuples(_size(m, "m"), _size(n, "n"), _palettes(entries))

    @st.composite
    def tables(draw: st.DrawFn) -> Matrix:
        m, n, numbers = draw(arguments)
        blank = _blank(m, n, pattern, irreducible)
        flat = [EPS if k in blank else draw(numbers) for k in range(m * n)]
        if irreducible:
            flat = [scalar_at(x, "A value of entries") for x in flat]
            order = draw(st.permutations([k for k in range(m * n) if k not in blank]))
            for k in list(missing_arcs(n, flat, order)):
                flat[k] = draw(numbers.filter(lambda x: scalar_at(x, "An entry") is not EPS))
        return Matrix([flat[i * n : i * n + n] for i in range(m)]) if m else Matrix.epsilon(0, n)

    domain = _domain("matrix", m, n, entries)
    if not isinstance(m, st.SearchStrategy) and not isinstance(n, st.SearchStrategy):
        blank = _blank(m, n, pattern, irreducible)
        domain = domain and replace(domain, blank=blank, irreducible=irreducible)
    return tagged(tables(), domain)


def semimodules(
    n: _Size, entries: _Entries = None, *, max_rays: int | None = None
) -> st.SearchStrategy[Semimodule]:
    """Draw the span of up to `max_rays` vectors of length n; by default, of up to n + 2.

    The entries of those vectors are as in `matrices`.
    """
    most = None if max_rays is None else natural(max_rays, "max_rays")

    def spans(n: int, entries: st.SearchStrategy[Any]) -> st.SearchStrategy[Semimodule]:
        # Cones with few rays seldom meet, so most of the slots are filled. Shrinking empties them.
        row = _row(n, entries)
        slot = st.integers(0, 2).flatmap(lambda filled: row if filled else st.none())
        slots = st.tuples(*[slot] * (n + 2 if most is None else most))
        return slots.map(lambda rows: span([row for row in rows if row], dim=n))

    strategy = st.tuples(_size(n, "n"), _palettes(entries)).flatmap(lambda p: spans(*p))
    return tagged(strategy, _domain("semimodule", most, n, entries))


def congruences(
    n: _Size, entries: _Entries = None, *, max_rows: int | None = None
) -> st.SearchStrategy[Congruence]:
    """Draw the kernel of a matrix with n columns and up to `max_rows` rows; by default, n + 2."""
    most = None if max_rows is None else natural(max_rows, "max_rows")
    strategy = semimodules(n, entries, max_rays=most).map(Semimodule.orthogonal)
    return tagged(strategy, _domain("congruence", most, n, entries))


def event_graphs(
    transitions: _Size | None = None, times: _Entries = None, *, max_tokens: int = 3
) -> st.SearchStrategy[EventGraph]:
    """Draw an event graph with that many transitions (by default 1 to 5), and some sensors.

    Holding times come from `times`, by default the integers 0 to 9, and about a third of them are
    intervals. A place has up to `max_tokens` tokens. There may be inputs, loops and parallel
    places, but never a deadlock.

    >>> falsify(lambda plant: not plant.observer().unknown, strategies.event_graphs()).status
    'refuted'
    """
    sizes = st.integers(1, 5) if transitions is None else _size(transitions, "transitions", least=1)
    most = natural(max_tokens, "max_tokens", least=1)
    holding = scalars(0, 9, finite=True) if times is None else _strategy(times, "times")
    time = holding.map(lambda value: scalar_at(value, "A value of times"))
    bounds = st.sampled_from([1, 1, 2]).flatmap(lambda count: st.tuples(*[time] * count))

    @st.composite
    def graphs(draw: st.DrawFn) -> EventGraph:
        names = numbered("x", draw(sizes))
        ends = st.sampled_from(names)
        arcs = draw(st.lists(st.tuples(ends, ends, bounds), max_size=3 * len(names)))
        order = draw(st.permutations(names))

        def tokens(source: str, target: str) -> st.SearchStrategy[int]:
            # A place without tokens goes forward in some order, so that there is no deadlock.
            forward = order.index(source) < order.index(target)
            return st.sampled_from([1, *[0] * forward, *range(2, most + 1)])

        places = [
            Place(source, target, (min(drawn), max(drawn)), draw(tokens(source, target)))
            for source, target, drawn in arcs
        ]
        return EventGraph(names, places, [name for name in names if draw(st.booleans())])

    numbers = (
        (inner := domain_of(holding))
        and inner.kind == "scalar"
        and not inner.min_plus
        and inner.numbers
    )
    if isinstance(transitions, st.SearchStrategy) or not (numbers and numbers.finite):
        return graphs()
    counts = range(1, 6) if transitions is None else range(transitions, transitions + 1)
    domain = Plants("plant", 1 + 3 * counts[-1], WIDTH, numbers, sizes=counts, max_tokens=most)
    return tagged(graphs(), domain)


def _domain(kind: Kind, m: _Size | None, n: _Size, entries: _Entries) -> Domain | None:
    """Return what a strategy stands for, unless a size or an entry comes from a foreign one."""
    if isinstance(m, st.SearchStrategy) or isinstance(n, st.SearchStrategy):
        return None
    inner = None if entries is None else domain_of(entries)
    if entries is not None and (inner is None or inner.kind != "scalar" or inner.min_plus):
        return None
    return Domain(kind, int(n + 2 if m is None else m), int(n), inner.numbers if inner else None)


def _blank(m: int, n: int, pattern: Any, irreducible: bool) -> frozenset[int]:
    """Return the positions, counted row by row, that a pattern makes ε."""
    if pattern is None or isinstance(pattern, str):
        band = {None: (-m, n), "upper": (0, n), "lower": (-m, 0)}.get(pattern)
        if band is None:
            raise ArgumentError(f'pattern must be "upper", "lower" or a table, not {pattern!r}.')
        free = [band[0] <= j - i <= band[1] for i in range(m) for j in range(n)]
    else:
        rows: list[Any] = list(pattern) if is_sequence(pattern) else [None]
        if len(rows) != m or not all(is_sequence(row) and len(row) == n for row in rows):
            raise ShapeError(f"pattern must be a table with {m} rows of {n} Booleans.")
        free = [x for row in rows for x in row]
        if not all(isinstance(x, int | np.bool_ | np.integer) and x in (0, 1) for x in free):
            raise ArgumentError("pattern must hold True where an entry may be finite, else False.")
    if irreducible and (m != n or list(missing_arcs(n, [0 if x else EPS for x in free]))):
        raise ArgumentError(f"No {m}x{n} matrix{' of this pattern' * (m == n)} is irreducible.")
    return frozenset(k for k, x in enumerate(free) if not x)


def _row(n: int, entries: st.SearchStrategy[Any]) -> st.SearchStrategy[tuple[Any, ...]]:
    return st.tuples(*[entries] * n)


def _palettes(entries: _Entries) -> st.SearchStrategy[st.SearchStrategy[Any]]:
    """Return the strategies among which each value chooses one for all its entries."""
    return _DEFAULT_PALETTES if entries is None else st.just(_strategy(entries, "entries"))


def _palette(epsilons: int) -> st.SearchStrategy[Scalar]:
    return st.sampled_from([0, *[EPS] * epsilons, *(x for k in range(1, 6) for x in (k, -k))])


_DEFAULT_PALETTES = st.sampled_from([_palette(2), _palette(0), _palette(9)])


def _strategy(value: Any, name: str) -> st.SearchStrategy[Any]:
    require_type(value, st.SearchStrategy, name, "Give a strategy such as scalars(-3, 3).")
    strategy: st.SearchStrategy[Any] = value
    return strategy


def _size(size: _Size, name: str, least: int = 0) -> st.SearchStrategy[int]:
    if isinstance(size, st.SearchStrategy):
        return size.map(lambda drawn: natural(drawn, f"The value drawn for {name}", least))
    return st.just(natural(size, name, least))


def _integer(value: object, name: str) -> int:
    bound = scalar_at(value, name)
    if type(bound) is not int:
        raise ArgumentError(f"{name} must be an integer, but it is {value!r}.")
    return bound

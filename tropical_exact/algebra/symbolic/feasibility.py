"""Deciding linear conditions exactly, by the simplex method on rationals."""

from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from ...kernels import Rational, whole
from ...kernels.watch import Watcher, watched
from .forms import Condition, Form, Maximum, Symbol, ordered, symbols_of


def point_above(
    form: Form, others: Maximum, assumed: Iterable[Condition]
) -> dict[Symbol, Rational] | None:
    """Return values that meet the assumptions and put the form above all the others, if any do."""
    if any(g.terms == form.terms and g.constant >= form.constant for g in others):
        return None
    return point_of([*assumed, *(Condition(form.plus(g, -1), True) for g in ordered(others))])


def point_of(conditions: Sequence[Condition]) -> dict[Symbol, Rational] | None:
    """Return values of the symbols that meet every condition, or None if there are none.

    With a new variable h > 0, a form c·x + d becomes c·y + d·h, where x = y/h. The conditions
    are then unchanged by scaling, so "> 0" may be read as "≥ 1".
    """
    symbols = symbols_of(condition.form for condition in conditions)
    rows: list[list[Rational]] = [[*(0 for _ in symbols), 1]]
    for form, _ in watched(conditions, cost=len(symbols)):
        coefficients = dict(form.terms)
        rows.append([*(coefficients.get(symbol, 0) for symbol in symbols), form.constant])
    y = _solve(rows, [1, *(int(condition.strict) for condition in conditions)])
    return None if y is None else {s: whole(x / y[-1]) for s, x in zip(symbols, y, strict=False)}


def _solve(rows: list[list[Rational]], bounds: list[int]) -> list[Rational] | None:
    """Return y with rows·y ≥ bounds, or None.

    Variables 0 to n − 1 are y, which is free; variable n + r is the value of row r. The tableau
    gives each basic variable in terms of the others, which sit at their bounds (y at 0). A basic
    variable below its bound is swapped with one that can raise it. Always taking the
    least-numbered of each (Bland's rule) makes this end.
    """
    n = len(rows[0])
    least = [0] * n + bounds
    basic, others = list(range(n, len(least))), list(range(n))
    tableau = [list(map(mpq, row)) for row in rows]
    with Watcher("Comparing symbolic entries", "pivots") as watch:
        pivots = 0
        while True:
            watch(pivots := pivots + 1, 0, 0)
            raised = [j for j, v in enumerate(others) if least[v]]
            values = [sum((row[j] for j in raised), mpq(0)) for row in watched(tableau, cost=n)]
            short = [r for r, v in enumerate(basic) if v >= n and values[r] < least[v]]
            if not short:
                found = dict(zip(basic, values, strict=True))
                return [found.get(v, mpq(0)) for v in range(n)]
            r = min(short, key=basic.__getitem__)
            able = [j for j, c in enumerate(tableau[r]) if c > 0 or (c and others[j] < n)]
            if not able:
                return None
            j = min(able, key=others.__getitem__)
            _pivot(tableau, r, j)
            basic[r], others[j] = others[j], basic[r]


def _pivot(tableau: list[list[Rational]], r: int, j: int) -> None:
    solved = [-c / tableau[r][j] for c in tableau[r]]
    solved[j] = 1 / tableau[r][j]
    for i, row in enumerate(watched(tableau, "rows", len(solved))):
        if i != r and (factor := row[j]):
            row[j] = 0
            row[:] = [c + factor * s for c, s in zip(row, solved, strict=True)]
    tableau[r] = solved

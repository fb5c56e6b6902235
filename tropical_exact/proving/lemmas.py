"""The one lemma that the encoding of congruences rests on. It is proved at each size that is used.

For a matrix F and a vector z: F x = F y implies z·x = z·y for all x and y, if and only if z is a
combination of the rows of F. This is the second half of Lemma 7 in the paper. With it, most claims
about congruences need no quantifier.
"""

from functools import cache
from itertools import permutations

import numpy as np

from ..kernels import Array
from . import tables
from .entries import Atom, Entry
from .formulas import SCOPE, Formula, Query, Scope, all_of, implies, negation
from .spaces import Relation, Span, agree, unknown


@cache
def separation(m: int, n: int) -> list[Query]:
    """Return questions whose answers are all "no" only if the lemma holds for each m×n matrix."""
    token = SCOPE.set(scope := Scope(f"_{m}x{n}"))
    try:
        F, z = unknown(m * n, bound=False)[1].reshape(m, n), unknown(n, bound=False)[1]
        x, y = (unknown(n, bound=False)[1] for _ in "xy")
        # Each inequality is kept, and so each equation.
        is_lost = all_of(
            [
                Span(F).contains(z),
                tables.at_most(tables.product(F, x), tables.product(F, y)),
                negation(tables.dot(z, x).at_most(tables.dot(z, y))),
            ]
        )
        faults = [is_lost, *(_is_not_separated(F, z, i) for i in range(n))]
    finally:
        SCOPE.reset(token)
    return [Query(tuple(scope.variables), all_of([*scope.definitions, f])) for f in faults]


def _is_not_separated(F: Array, z: Array, i: int) -> Formula:
    """Say that no row of F touches z at i, and yet the pair chosen to show it fails.

    That pair is the y of `separating_choice`, and y with entry i raised by the step. It should have
    F x = F y but z·x ≠ z·y. For "touches", see `Space.touches`.
    """
    conditions, y, step = separating_choice(F, z)
    x = y.copy()
    x[i] = y[i].times(step)
    separates = all_of([Relation(Span(F)).relates(x, y), negation(agree(z, x, y))])
    return all_of([z[i].present, negation(Span(F).touches(z, i)), conditions, negation(separates)])


def separating_choice(F: Array, z: Array) -> tuple[Formula, Array, Entry]:
    """Return conditions, and the vector y and the step that they describe.

    y is −z, and very high where z is ε. The step is positive, and no more than any gap between two
    terms of a row of F y. Some y and step always meet these conditions: they are finitely many
    lower bounds on the high entries, and then finitely many positive upper bounds on the step.
    """
    zero, scope = Entry.of(0), SCOPE.get()
    step, *entries = (Entry.of(Atom(scope.fresh("r"), True)) for _ in range(len(z) + 1))
    y = tables.table(entries, z.shape)
    conditions = [negation(step.at_most(zero))]
    conditions += [implies(a.present, a.times(b).equals(zero)) for a, b in zip(z, y, strict=True)]
    for g, (j, k) in ((g, pair) for g in F for pair in permutations(np.arange(len(z)), 2)):
        low, high = g[j].times(y[j]), g[k].times(y[k])
        is_gap = negation(high.at_most(low))
        conditions.append(
            implies(all_of([z[j].present, negation(z[k].present), g[k].present]), is_gap)
        )
        conditions.append(implies(is_gap, low.times(step).at_most(high)))
    return all_of(conditions), y, step

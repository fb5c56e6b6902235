"""Every instance of some domains at once: variables, the conditions on them, and their values."""

from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpq

from ..kernels import EPS, Array, Scalar
from ..kernels.watch import watched
from ..strategies.domains import Domain, Numbers
from . import tables
from .entries import Atom, Entry
from .formulas import Formula, Query, Scope, all_of, any_of, negation, numeral
from .spaces import Relation, Span

#: The entries of each argument.
Instance: TypeAlias = list[list[Scalar]]

#: Up to this many possible values are listed one by one, which keeps integers out of the problem.
MOST_LISTED = 100
#: Beyond this, the problem does not say which denominators are allowed.
MOST_DENOMINATORS = 2000


class Unknowns:
    """The entries of all the arguments.

    Attributes
    ----------
    codes
        For each argument, its encoding.
    variables, conditions
        The names of the entries, and what the domains ask of them as real numbers.
    """

    def __init__(self, domains: Sequence[Domain], scope: Scope) -> None:
        self._domains, self._scope = domains, scope
        self._atoms = [self._declared(domain) for domain in domains]
        self.codes: list[Any] = []
        conditions: list[Formula] = []
        for domain, atoms in zip(domains, self._atoms, strict=True):
            rows = tables.table(map(Entry.of, atoms), (domain.nrows, domain.ncols))
            conditions += [_in_range(atom, domain.numbers) for atom in atoms if domain.numbers]
            if domain.irreducible:
                conditions.append(_is_irreducible(rows))
            if domain.is_space:
                conditions.append(_is_sorted(rows))
                conditions += [_is_scaled(g) for g in rows if domain.numbers is None]
                self.codes.append(
                    Span(rows) if domain.kind == "semimodule" else Relation(Span(rows))
                )
            else:
                shape = {"scalar": (), "vector": (domain.ncols,)}.get(domain.kind, rows.shape)
                self.codes.append(rows.reshape(shape))
        self.variables, self.conditions = tuple(scope.variables), all_of(conditions)
        largest = max((d.numbers.max_denominator for d in domains if d.numbers), default=1)
        self.has_few_denominators = largest <= MOST_DENOMINATORS

    def _declared(self, domain: Domain) -> list[Atom]:
        fresh, atoms = self._scope.fresh, list[Atom]()
        always = domain.numbers is not None and domain.numbers.finite
        for _ in range(domain.nrows):
            whole_row = fresh("b") if always and domain.is_space else always
            for _ in range(domain.ncols):
                finite = len(atoms) not in domain.blank and (whole_row or fresh("b"))
                atoms.append(Atom(fresh("r"), finite))
        return atoms

    def discrete(self, query: Query) -> Query:
        """Add the condition that each denominator is allowed."""
        variables, conditions = list(query.variables), []
        for domain, atoms in zip(self._domains, self._atoms, strict=True):
            for x, _, _ in atoms if domain.numbers and self.has_few_denominators else ():
                low, high, most, _ = domain.numbers or Numbers()
                # Each smaller denominator divides one of these.
                denominators = watched(range(most // 2 + 1, most + 1), cost=64)
                if (high - low + 1) * most * most <= MOST_LISTED:
                    values = (mpq(p, q) for q in denominators for p in range(low * q, high * q + 1))
                    conditions.append(any_of(f"(= {x} {numeral(value)})" for value in values))
                else:
                    variables.append(p := f"i{x}")
                    whole = (f"(= (* {numeral(q)} {x}) (to_real {p}))" for q in denominators)
                    conditions.append(any_of(whole))
        return Query(tuple(variables), all_of([query.formula, all_of(conditions)]))

    def instances(self, values: Mapping[bool | str, Any]) -> Instance:
        return [
            [values[x] if values[finite] else EPS for x, finite, _ in row] for row in self._atoms
        ]


def _in_range(atom: Atom, numbers: Numbers) -> Formula:
    return f"(<= {numeral(numbers.low)} {atom.value} {numeral(numbers.high)})"


def _is_irreducible(A: Array) -> Formula:
    """Say that an arc leaves each proper set of nodes."""
    nodes = range(len(A))
    if len(A) == 1:
        return A[0, 0].present  # type: ignore[no-any-return]
    sets = watched((set(S) for size in nodes[1:] for S in combinations(nodes, size)), cost=256)
    return all_of(any_of(A[i, j].present for j in S for i in nodes if i not in S) for S in sets)


def _is_sorted(rows: Array) -> Formula:
    """Say that the last entries of the rays decrease, as their order does not matter."""
    last = rows[:, -1:].flat
    return all_of(later.at_most(earlier) for earlier, later in pairwise(last))


def _is_scaled(ray: Array) -> Formula:
    """Say that the first finite entry of a ray is 0, as its scale does not matter."""
    absent = [negation(x.present) for x in ray]
    return all_of(
        any_of([absent[j], negation(all_of(absent[:j])), ray[j].equals(Entry.of(0))])
        for j in np.arange(len(ray))
    )

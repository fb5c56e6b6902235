"""What each call of the library means, on operands that depend on the instance.

An operand is a `Space`, a `Relation`, or a table of entries; a scalar is a table of no dimension.
The real call has already succeeded on one instance, so types and shapes are known to fit.
"""

from collections.abc import Callable
from typing import Any

from gmpy2 import mpq

from ..kernels import Array, Rational
from . import tables
from .entries import Entry, greatest, least
from .formulas import Formula, all_of, negation
from .spaces import Relation, Space, Span, is_subset


class UnsupportedError(Exception):
    """A call cannot be encoded; the message names it."""


def _at_most(a: Any, b: Any) -> Formula:
    return is_subset(a, b) if isinstance(a, Space | Relation) else tables.at_most(a, b)


def _equal(a: Any, b: Any) -> Formula:
    if not isinstance(a, Space | Relation) and not isinstance(b, Space | Relation):
        return tables.equal(a, b)
    alike = any(isinstance(a, kind) and isinstance(b, kind) for kind in (Space, Relation))
    return alike and a.dim == b.dim and all_of([is_subset(a, b), is_subset(b, a)])


def _below(a: Any, b: Any) -> Formula:
    return all_of([_at_most(a, b), negation(_at_most(b, a))])


def _sum(a: Any, b: Any) -> Any:
    if isinstance(a, Space):
        return a + b
    return tables.total(a, b) if a.ndim else tables.mapped(Entry.times, a, b)


def _meet(a: Any, b: Any) -> Any:
    if isinstance(a, Space | Relation):
        return a & b
    if not a.ndim:
        raise UnsupportedError("& on scalars")
    return tables.mapped(lambda *entries: least(entries), a, b)


def _constant(a: Array, operation: str) -> Rational:
    if list(a.item().terms) != [()] or a.item().top is not False:
        raise UnsupportedError(f"{operation} that is not a finite constant")
    return a.item().terms[()]


def _multiple(a: Array, b: Array) -> Array:
    if a.ndim or b.ndim:
        c, table = (b, a) if a.ndim else (a, b)
        return tables.mapped(c.item().times, table)
    c, x = (a, b) if list(a.item().terms) == [()] else (b, a)
    return tables.mapped(lambda entry: entry.scaled(_constant(c, "* by a factor")), x)


def _contains(S: Space | Relation, x: Array) -> Formula:
    return S.relates(*x) if isinstance(S, Relation) else S.contains(x)


def _negated(a: Array) -> Array:
    return tables.mapped(Entry.negated, a)


def _rows(A: Array, n: int) -> Array:
    """The empty list has any number of columns."""
    return A if A.ndim == 2 else A.reshape(0, n)


def _span(vectors: Array, dim: Array | None = None) -> Space:
    n = 0 if dim is None else int(_constant(dim, "a dimension"))
    return Span(vectors if len(vectors) else vectors.reshape(0, n or vectors.shape[-1]))


def _system(holds: Callable[[Array, Array], Formula]) -> Callable[[Array, Array], Space]:
    def solutions(F: Array, G: Array) -> Space:
        return Space(F.shape[1], lambda x: holds(tables.product(F, x), tables.product(G, x)))

    return solutions


def _projection(X: Space, x: Array) -> Array:
    if not isinstance(X, Span):
        raise UnsupportedError("project on a semimodule whose generators are not known")
    return tables.product(X.rays.T, tables.residual(X.rays.T, x))


def _is_controlled(X: Space, A: Array, B: Array) -> Formula:
    return is_subset(X.mapped(A), X + Span(_rows(B.T, X.dim)))


def _is_conditioned(W: Relation, C: Array, A: Array) -> Formula:
    return is_subset(W & Relation(Span(_rows(C, W.dim))), W.preimage(A))


def _star(A: Array, complete: bool = False) -> Array:
    return tables.star(A, complete)


#: These take ⊤.
ALGEBRA: dict[str, Callable[..., Any]] = {
    "add": _sum,
    "and": _meet,
    "mul": _multiple,
    "sub": lambda a, b: _sum(a, _negated(b)),
    "neg": _negated,
    "conjugate": lambda A: _negated(A.T),
    "trace": lambda A: greatest(A.diagonal()),
    "pos": lambda a: a,
    "abs": lambda a: greatest([a.item(), a.item().negated()]),
    "truediv": lambda a, b: a.item().scaled(1 / mpq(_constant(b, "/ by a divisor"))),
    "matmul": lambda A, B: B.mapped(A) if isinstance(B, Space) else tables.product(A, B),
    "le": _at_most,
    "ge": lambda a, b: _at_most(b, a),
    "lt": _below,
    "gt": lambda a, b: _below(b, a),
    "eq": _equal,
    "ne": lambda a, b: negation(_equal(a, b)),
    "left_residual": tables.residual,
    "right_residual": lambda B, A: tables.residual(A.T, B.T).T,
    "star": _star,
    "plus": lambda A, complete=False: tables.product(A, _star(A, complete)),
}

#: These raise an error if an operand holds ⊤.
GEOMETRY: dict[str, Callable[..., Any]] = {
    "permanent": tables.permanent,
    "is_singular": tables.is_singular,
    "max_cycle_mean": tables.cycle_mean,
    "span": _span,
    "image": lambda E: Span(E.T),
    "kernel": lambda E: Relation(Span(E)),
    "solve": _system(tables.equal),
    "solve_le": _system(tables.at_most),
    "preimage": lambda A, S: S.preimage(A),
    "contains": _contains,
    "ominus": Space.ominus,
    "project": _projection,
    "orthogonal": lambda S: Relation(S) if isinstance(S, Space) else S.orthogonal(),
    "pairs": Relation.pairs,
    "join": lambda W, V: Relation(W.orthogonal() & V.orthogonal()),
    "is_controlled_invariant": _is_controlled,
    "is_conditioned_invariant": _is_conditioned,
}

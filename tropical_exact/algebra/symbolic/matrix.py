"""`SymbolicMatrix`: a max-plus matrix whose entries are maxima of affine forms in symbols."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from ...errors import ArgumentError, ArgumentTypeError, ScalarError, ShapeError
from ...kernels import EPS, Array, Grid
from ...kernels.watch import awaited, computation, watched
from ...spelling import for_printing
from ..checks import natural
from ..conversion import is_sequence
from ..display import aligned
from ..entrywise import row_and_column
from ..matrix import Matrix, Vector, matrix_of
from ..numpy_calls import MaxPlusOperand
from ..scalars import source_text
from ..sympy_numbers import immutable_matrix
from . import reading
from .dominance import pruned
from .feasibility import point_of
from .forms import Condition, Maximum, Symbol, maximum, symbols_of, times
from .tables import (
    AssumptionError,
    Excess,
    all_forms,
    consistent,
    excess,
    read_table,
    require_distinct_names,
    table_of,
    with_declared,
)
from .witness import Witness


class SymbolicMatrix(MaxPlusOperand):
    """A max-plus matrix of functions of some parameters, which range over the finite numbers.

    Each entry is a maximum of *affine forms*: sums of a number and of rational multiples of
    symbols. In these operators the other operand may also be a `Matrix` or a list, and a result
    assumes whatever its operands do:

    - `A + B`, `A @ B`, `c * A` and `A ** k` are as for `Matrix`; c may hold symbols too.
    - `A == B` and `A <= B` hold when they do for all values that the assumptions allow. They are
      decided exactly. `A < B` means `A <= B` and `A != B`.
    - `A[i, j]` is a SymPy expression, and slices or lists select a submatrix.

    Parameters
    ----------
    rows : matrix_like
        A list of rows, or a matrix; a flat list is a column. An entry is a number, `EPS`, a SymPy
        expression, or text such as "max(a + 1, 2*b)", which is parsed and never run.
    assume : list, optional
        Linear inequalities or equations on the symbols, as SymPy relations or as text such as
        "0 <= a < b". A sign that is declared on a SymPy symbol counts too.

    Raises
    ------
    ArgumentError
        If an entry is not a maximum of affine forms, an assumption is not linear, no values meet
        the assumptions, or a symbol is declared to be an integer.
    ScalarError
        If a number is not exact, or is `TOP`.
    ShapeError
        If the rows differ in length.
    ArgumentTypeError
        If `rows` is not a list.

    Examples
    --------
    >>> A = SymbolicMatrix([["a", "b"]])
    >>> A @ A.T == SymbolicMatrix([["max(2*a, a + b, 2*b)"]])
    True
    >>> print((A @ A.T).witness([["2*b"]]))
    Entry [0, 0] is 1 on the left and 0 on the right at a = 1/2, b = 0.
    >>> A @ A.T == SymbolicMatrix([["2*b"]], assume=["a <= b"])
    True
    """

    __slots__ = ("_assumed", "_entries")
    _entries: Array  # of Maximum
    _assumed: tuple[Condition, ...]

    _op_priority = 101  # takes the operators over from SymPy

    @computation("Reading the matrix")
    def __init__(self, rows: Any, assume: Iterable[Any] = ()) -> None:
        given = isinstance(rows, SymbolicMatrix)
        entries, assumed = (rows._entries, [*rows._assumed]) if given else (read_table(rows), [])
        known = symbols_of(all_forms(entries, assumed))
        for k, item in enumerate(assume if is_sequence(assume) else [assume]):
            assumed += reading.read_conditions(item, f"Assumption {k}", known)
        self._entries, self._assumed = entries, consistent(with_declared(entries, assumed))

    @staticmethod
    def _of(entries: Array, assumed: tuple[Condition, ...]) -> "SymbolicMatrix":
        A = object.__new__(SymbolicMatrix)
        A._entries, A._assumed = entries, assumed
        return A

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self._entries), self._entries.shape[1]

    @property
    def T(self) -> "SymbolicMatrix":
        """The transpose, with the same assumptions."""
        return SymbolicMatrix._of(self._entries.T, self._assumed)

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        """The SymPy symbols of the entries and of the assumptions, sorted by name."""
        return tuple(symbols_of(all_forms(self._entries, self._assumed)))

    @property
    def assumptions(self) -> tuple[Any, ...]:
        """What is assumed of the symbols, as SymPy inequalities. An equation gives two.

        Examples
        --------
        >>> SymbolicMatrix([["a"]], assume=["0 <= a", "b > a"]).assumptions
        (0 <= a, a < b)
        """
        return tuple(map(reading.relation, self._assumed))

    def __getitem__(self, key: Any) -> Any:
        """Return an entry `A[i, j]` as a SymPy expression, or a submatrix."""
        i, j = row_and_column(key, self.shape)
        if isinstance(i, int) and isinstance(j, int):
            return reading.expression(self._entries[i, j])
        part = self._entries[np.ix_(np.atleast_1d(i), np.atleast_1d(j))]
        return SymbolicMatrix._of(part, self._assumed)

    def trace(self) -> Any:
        """Return the maximum of the diagonal.

        Returns
        -------
        sympy.Expr
            That maximum, which is -oo if the diagonal is all ε.

        Raises
        ------
        ShapeError
            If the matrix is not square.

        Examples
        --------
        >>> SymbolicMatrix([["a", 0], [0, "b"]]).trace()
        Max(a, b)
        """
        if self.shape[0] != self.shape[1]:
            raise ShapeError(f"A.trace() needs A to be square, but its shape is {self.shape}.")
        return reading.expression(maximum(p for f in self._entries.diagonal() for p in f))

    def __add__(self, other: Any) -> "SymbolicMatrix":
        other, assumed = self._with(other, "+")
        pairs = zip(self._entries.flat, other._entries.flat, strict=True)
        return SymbolicMatrix._of(table_of((maximum(f | g) for f, g in pairs), self.shape), assumed)

    __radd__ = __add__

    @computation("The product")
    def __matmul__(self, other: Any) -> "SymbolicMatrix":
        other, assumed = self._with(other)
        if self.shape[1] != other.shape[0]:
            raise ShapeError(
                f"A @ B needs as many columns in A as rows in B, but their shapes are "
                f"{self.shape} and {other.shape}."
            )
        pairs = product(self._entries.tolist(), other._entries.T.tolist())
        entries = (
            maximum(
                p.plus(q)
                for f, g in zip(row, column, strict=True)
                for p in watched(f, cost=4 * len(g))
                for q in g
            )
            for row, column in watched(pairs, "entries", 16 * self.shape[1])
        )
        return SymbolicMatrix._of(table_of(entries, (self.shape[0], other.shape[1])), assumed)

    def __rmatmul__(self, other: Any) -> "SymbolicMatrix":
        left, _ = self._with(other)
        is_flat = not (getattr(other, "is_Matrix", False) or any(map(is_sequence, other)))
        return (left.T @ self).T if is_flat and left.shape[0] else left @ self

    def __mul__(self, c: Any) -> "SymbolicMatrix":
        if is_sequence(c) or isinstance(c, SymbolicMatrix):
            raise ArgumentTypeError("* scales by a number. For the max-plus product, write A @ B.")
        factor, assumed = self._with([[c]])
        scaled = (times(factor._entries[0, 0], f) for f in self._entries.flat)
        return SymbolicMatrix._of(table_of(scaled, self.shape), assumed)

    __rmul__ = __mul__

    @computation("The power")
    def __pow__(self, k: int) -> "SymbolicMatrix":
        if self.shape[0] != self.shape[1]:
            raise ShapeError(f"A ** k needs A to be square, but its shape is {self.shape}.")
        identity = SymbolicMatrix._of(read_table(Matrix.identity(self.shape[0])), self._assumed)
        power = identity
        for digit in f"{natural(k, 'The exponent in A ** k'):b}":
            power = (power @ power).simplify()
            if digit == "1":
                power = (power @ self).simplify()
        return power

    @computation("Comparing")
    def witness(self, other: Any) -> Witness | None:
        """Find values of the symbols at which this matrix differs from another.

        Parameters
        ----------
        other : SymbolicMatrix or matrix_like
            A matrix of the same shape.

        Returns
        -------
        Witness or None
            Values that the assumptions of both allow, and an entry that differs there; or None if
            the matrices are equal for all such values.

        Raises
        ------
        ShapeError
            If the shapes differ.
        ArgumentError
            If no values meet the assumptions of both, or an entry of `other` cannot be read.

        Examples
        --------
        >>> A = SymbolicMatrix([["max(a, b)"]])
        >>> print(A.witness([["b"]]))
        Entry [0, 0] is 1 on the left and 0 on the right at a = 1, b = 0.
        >>> A.witness(SymbolicMatrix([["b"]], assume=["a <= b"])) is None
        True
        """
        other, assumed = self._with(other, "==")
        found = self._difference(other, assumed)
        if found is None:
            return None
        entry, point = found
        values = {s: point.get(s, 0) for s in sorted({*self.symbols, *other.symbols}, key=str)}
        sides = (A.subs(values)[entry] for A in (self, other))
        return Witness(entry, values, *sides)

    @computation("Comparing")
    def __eq__(self, other: object) -> bool:
        kinds = SymbolicMatrix, Matrix, Vector, Sequence, np.ndarray
        is_table = isinstance(other, kinds) or getattr(other, "is_Matrix", False)
        if isinstance(other, str | bytes) or not is_table:
            return NotImplemented
        try:
            other, assumed = self._with(other, "==")
        except (ShapeError, AssumptionError):
            return False
        except ScalarError:
            if not isinstance(other, Matrix | Vector):  # one of those holds ⊤
                raise
            return False
        return self._difference(other, assumed) is None

    @computation("Comparing")
    def __le__(self, other: Any) -> bool:
        other, assumed = self._with(other, "<=")
        return excess(self._entries, other._entries, assumed) is None

    @computation("Comparing")
    def __ge__(self, other: Any) -> bool:
        other, assumed = self._with(other, ">=")
        return excess(other._entries, self._entries, assumed) is None

    def __lt__(self, other: Any) -> bool:
        return self.__le__(other) and not self.__ge__(other)

    def __gt__(self, other: Any) -> bool:
        return self.__ge__(other) and not self.__le__(other)

    def __hash__(self) -> int:
        """Hash as a `Matrix` if constant. Other equal functions share only where ε stands."""
        point = point_of(self._assumed) or {}
        at_point = self.subs({symbol: point.get(symbol, 0) for symbol in self.symbols})
        if self == at_point:
            return hash(at_point)
        return hash((self.shape, tuple(map(bool, self._entries.flat))))

    @computation("Substituting")
    def subs(self, values: Any = (), value: Any = None, /, **named: Any) -> Any:
        """Replace symbols by numbers or affine forms, all at once.

        Write `subs({a: 1})`, `subs(a, 1)` or `subs(a=1)`. A symbol that does not occur is ignored.

        Parameters
        ----------
        values : dict, symbol or str, optional
            What replaces each symbol, which may be given by its name; or one symbol, if `value`
            follows.
        value : scalar, str or sympy.Expr, optional
            What replaces that one symbol.
        **named : scalar, str or sympy.Expr
            What replaces the symbols of those names.

        Returns
        -------
        SymbolicMatrix or Matrix
            A `Matrix` if no entry holds a symbol any more.

        Raises
        ------
        ArgumentError
            If the values break the assumptions, or one is neither a finite number nor an affine
            form.
        ScalarError
            If a number is not exact.
        ArgumentTypeError
            If the call has none of the three forms.

        Examples
        --------
        >>> A = SymbolicMatrix([["max(a, b)", "a + 1"]])
        >>> A.subs(a="1/2", b=2)
        Matrix([[2, '3/2']])
        >>> A.subs("a", "b + 1")
        SymbolicMatrix([['b + 1', 'b + 2']])
        """
        by_name = {str(symbol): symbol for symbol in self.symbols}
        try:
            pairs = {**dict(values if value is None else [(values, value)]), **named}
        except (TypeError, ValueError):
            raise ArgumentTypeError("Write subs({a: 1}), subs(a, 1) or subs(a=1).") from None
        forms = {
            by_name.get(key, key): reading.read_form(x, f"The value of {key}", self.symbols)
            for key, x in pairs.items()
        }
        entries = table_of(
            (maximum(form.substituted(forms) for form in f) for f in self._entries.flat), self.shape
        )
        assumed = [Condition(form.substituted(forms), strict) for form, strict in self._assumed]
        if point_of(assumed := with_declared(entries, assumed)) is None:
            rules = ", ".join(map(str, self.assumptions))
            raise ArgumentError(f"The values {pairs} break the assumptions: {rules}.")
        if symbols_of(all_forms(entries, ())):
            return SymbolicMatrix._of(entries, consistent(assumed))
        numbers = [max((form.constant for form in f), default=EPS) for f in entries.flat]
        return matrix_of(Grid.from_entries(numbers, self.shape))

    @computation("Simplifying")
    def simplify(self) -> "SymbolicMatrix":
        """Return an equal matrix without the terms that never exceed the rest of their entry.

        Returns
        -------
        SymbolicMatrix
            It has the same assumptions, and the same values wherever those hold.

        Examples
        --------
        >>> SymbolicMatrix([["max(2*a, a + b, 2*b)"]]).simplify()
        SymbolicMatrix([['max(2*a, 2*b)']])
        """
        entries = (pruned(forms, self._assumed) for forms in self._entries.flat)
        return SymbolicMatrix._of(table_of(entries, self.shape), self._assumed)

    def tolist(self) -> list[list[Any]]:
        """Return the entries as a list of rows.

        Returns
        -------
        list of list of sympy.Expr
            The entries, with -oo for ε.

        Examples
        --------
        >>> SymbolicMatrix([["max(a, 1)", EPS]]).tolist()
        [[Max(1, a), -oo]]
        """
        return self._mapped(reading.expression)

    def to_sympy(self) -> Any:
        """Return the entries as a SymPy matrix, on which arithmetic is the ordinary one.

        Returns
        -------
        sympy.ImmutableMatrix
            The entries, with -oo for ε. The assumptions are left behind.

        Examples
        --------
        >>> SymbolicMatrix([["max(a, 1)", EPS]]).to_sympy()
        Matrix([[Max(1, a), -oo]])
        """
        return immutable_matrix(self.shape, [x for row in self.tolist() for x in row])

    @computation("Writing LaTeX")
    def to_latex(self) -> str:
        r"""Return LaTeX for use in math mode.

        Returns
        -------
        str
            An array in parentheses, without the assumptions.

        Examples
        --------
        >>> print(SymbolicMatrix([["a + 1", EPS]]).to_latex())
        \left(\begin{array}{cc}a + 1 & \varepsilon\end{array}\right)
        """
        import sympy

        write = partial(sympy.latex, self.to_sympy(), mat_str="array", mat_delim="(")
        latex: str = awaited(write, "Writing LaTeX") if self._entries.size > 100 else write()
        return latex.replace(r"-\infty", r"\varepsilon")

    def _mapped(self, function: Callable[[Maximum], Any]) -> list[list[Any]]:
        results = map(function, watched(self._entries.ravel(), "entries", 1024))
        return np.fromiter(results, dtype=object).reshape(self.shape).tolist()  # type: ignore[no-any-return]

    def _with(
        self, other: Any, entrywise: str = ""
    ) -> "tuple[SymbolicMatrix, tuple[Condition, ...]]":
        """Return the other operand as a symbolic matrix, and what the two assume together."""
        if not isinstance(other, SymbolicMatrix):
            entries = read_table(other, self.symbols)
            other = SymbolicMatrix._of(entries, tuple(with_declared(entries, ())))
        require_distinct_names([*self.symbols, *other.symbols])
        if entrywise and self.shape != other.shape:
            raise ShapeError(
                f"{entrywise} needs operands of one shape, not {self.shape} and {other.shape}."
            )
        if set(other._assumed) <= set(self._assumed):
            return other, self._assumed
        return other, consistent([*self._assumed, *other._assumed])

    def _difference(self, other: "SymbolicMatrix", assumed: tuple[Condition, ...]) -> Excess | None:
        ours, theirs = self._entries, other._entries
        return excess(ours, theirs, assumed) or excess(theirs, ours, assumed)

    def __reduce__(self) -> tuple[Any, ...]:
        rows = self.tolist() if self._entries.size else Matrix.epsilon(*self.shape)
        return SymbolicMatrix, (rows, self.assumptions)

    def __repr__(self) -> str:
        def spelt(forms: Maximum) -> str:
            if symbols_of(forms):
                return repr(reading.source(reading.expression(forms)))
            return source_text(max((form.constant for form in forms), default=EPS))

        rows = ", ".join(f"[{', '.join(row)}]" for row in self._mapped(spelt))
        table = f"[{rows}]" if self._entries.size else repr(Matrix.epsilon(*self.shape))
        rules = [reading.source(rule) for rule in self.assumptions]
        return f"SymbolicMatrix({table}{f', assume={rules}' if rules else ''})"

    @for_printing
    def __str__(self) -> str:
        cells = self._mapped(
            lambda f: str(reading.expression(f)).replace("Max(", "max(") if f else "ε"
        )
        lines = [f"[{line}]" for line in aligned(cells)] or [str(Matrix.epsilon(*self.shape))]
        if self._assumed:
            lines.append(f"assuming {', '.join(map(str, self.assumptions))}")
        return "\n".join(lines)

    def _repr_latex_(self) -> str:
        import sympy

        rules = "".join(rf", \quad {sympy.latex(rule)}" for rule in self.assumptions)
        return f"${self.to_latex()}{rules}$"

"""`Matrix` and `Vector`: immutable arrays of exact scalars, with the max-plus operators."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias, overload

import numpy as np

from .. import kernels
from ..errors import ArgumentError, ArgumentTypeError, ScalarError, ShapeError
from ..kernels import EPS, Grid, Scalar
from ..kernels.watch import Watcher, computation, watched
from ..spelling import for_printing
from .building import Block, block_grid
from .checks import natural
from .conversion import as_numbers, is_index, is_sequence, mapping_grid, matrix_grid, vector_grid
from .display import entries_source, list_source, matrix_text, rows_source, tuple_text
from .entrywise import Entrywise, describe, row_and_column, selection, takes_over
from .handover import provable
from .scalars import scalar_at
from .scipy_sparse import sparse_argument, stored_entries

#: A `Vector`, or a list or array of anything that `scalar` accepts.
VectorLike: TypeAlias = Iterable[Any]
#: A `Matrix`, or a list of rows, or an array.
MatrixLike: TypeAlias = Iterable[Iterable[Any]]


class Vector(Entrywise):
    """An immutable max-plus vector of exact numbers.

    It is a column on the right of `@`, and a row on the left. In these operators, a list may stand
    for the other vector:

    - `x + y` is the sum ⊕, which is the maximum entry by entry, and `x & y` is the minimum.
    - `c * x` adds the number c to each entry, and `-x` negates each.
    - `x @ y` is the scalar maxᵢ (xᵢ + yᵢ). `A @ x` and `x @ A` are vectors.
    - `x == y` and `x <= y` hold when they do for every entry. `x < y` means `x <= y` and `x != y`.
    - `x[i]` is an entry, and a slice or a list of positions gives a vector. `len` and loops work.

    Parameters
    ----------
    entries : vector_like
        A list or a NumPy array of anything that `scalar` accepts, or a vector. Write `EPS` for
        ε = −∞.

    Raises
    ------
    ScalarError
        If an entry is not an exact number.
    ShapeError
        If the entries are themselves lists.
    ArgumentTypeError
        If `entries` is not a list.

    Examples
    --------
    >>> x = Vector([0, "1/2", EPS])
    >>> print(x + [1, 0, EPS], 2 * x, x @ x)
    (1, 1/2, ε) (2, 5/2, ε) 1
    """

    __slots__ = ()

    def __init__(self, entries: VectorLike) -> None:
        self._grid = as_vector(as_numbers(entries), "The vector")._grid

    @staticmethod
    def epsilon(n: int) -> "Vector":
        """Return the zero vector: ε everywhere.

        Parameters
        ----------
        n : int
            Its length.

        Returns
        -------
        Vector
            The vector that changes nothing in a sum ⊕.

        Raises
        ------
        ArgumentTypeError, ArgumentError
            If n is not an integer, or is negative.

        Examples
        --------
        >>> print(Vector.epsilon(3))
        (ε, ε, ε)
        """
        return Vector._of(kernels.epsilon(natural(n, "The length"), 1))

    @staticmethod
    def unit(n: int, i: int) -> "Vector":
        """Return a unit vector: 0 at one position, and ε elsewhere.

        Parameters
        ----------
        n : int
            Its length.
        i : int
            The position of the 0, counted from 0. A negative one counts from the end.

        Returns
        -------
        Vector
            Column i of `Matrix.identity(n)`.

        Raises
        ------
        OutOfRangeError
            If there is no position i.
        ArgumentTypeError, ArgumentError
            If n or i is not an integer, or n is negative.

        Examples
        --------
        >>> print(Vector.unit(3, 1))
        (ε, 0, ε)
        """
        position = selection([i], natural(n, "The length"), "position")
        return Vector._of(kernels.units(np.asarray(position), n).T)

    @property
    def shape(self) -> tuple[int]:
        """The length, as a tuple of one number."""
        return (len(self._grid),)

    def tolist(self) -> list[Scalar]:
        """Return the entries as a list.

        Returns
        -------
        list of scalar
            A new list of the exact entries.

        Examples
        --------
        >>> Vector([3, "1/2", EPS]).tolist()
        [3, mpq(1,2), EPS]
        """
        return self._grid.T.rows()[0]

    def __iter__(self) -> Iterator[Scalar]:
        return iter(self.tolist())

    def __getitem__(self, key: Any) -> Any:
        """Return an entry, or for a slice or a list of positions a `Vector`."""
        i = selection(key, len(self), "position")
        return self._grid.entry(i, 0) if isinstance(i, int) else Vector._of(self._grid[i])

    @provable
    def __matmul__(self, other: Any) -> Any:
        return _product(self, other)

    @provable
    def __rmatmul__(self, other: Any) -> Any:
        return _product(other, self)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Vector, (self.tolist(),)

    def __repr__(self) -> str:
        return f"Vector({list_source(self.tolist())})"

    @for_printing
    def __str__(self) -> str:
        return tuple_text(self.tolist())


class Matrix(Entrywise):
    """An immutable max-plus matrix of exact numbers.

    In max-plus algebra the sum a ⊕ b is max(a, b), and the product a ⊗ b is a + b. The zero is
    ε = −∞, written `EPS`, and the unit is 0. As a graph, a square matrix has an arc j → i of weight
    `A[i, j]` wherever that is not ε.

    Wherever a parameter is a *matrix_like*, it may be a `Matrix` or anything that makes one;
    likewise for *vector_like* and `Vector`. The same goes for the other operand of these operators:

    - `A + B` is the sum ⊕, which is the maximum entry by entry, and `A & B` is the minimum.
    - `A @ B` is the product ⊗, whose entry (i, j) is maxₖ (Aᵢₖ + Bₖⱼ). `A ** k` is a power, for
      k ≥ 0.
    - `c * A` adds the number c to each entry. `-A` negates each, so that ε becomes `TOP` = +∞.
    - `A == B` and `A <= B` hold when they do for every entry. `A < B` means `A <= B` and `A != B`.
    - `A[i, j]` is an entry, `A[i]` a row and `A[:, j]` a column, all counted from 0. Two slices or
      lists select a submatrix. `len` and loops go by rows.

    Parameters
    ----------
    rows : matrix_like
        A list of rows, a NumPy array, or a SymPy, max-plus or min-plus matrix. An entry is anything
        that `scalar` accepts.

    Raises
    ------
    ScalarError
        If an entry is not an exact number, such as the float 0.1. Write "0.1", or use
        `from_floats`.
    ShapeError
        If the rows differ in length, or are not lists.
    ArgumentTypeError
        If `rows` is not a list.

    Examples
    --------
    >>> A = Matrix([[3, 7], [2, EPS]])
    >>> print(A ** 2 + Matrix.identity(2))
    [9  10]
    [5   9]
    >>> A @ [0, "1/2"]
    Vector(['15/2', 2])
    """

    __slots__ = ()

    def __init__(self, rows: MatrixLike) -> None:
        self._grid = as_matrix(as_numbers(rows), "The matrix")._grid

    @staticmethod
    def identity(n: int) -> "Matrix":
        """Return the identity matrix: 0 on the diagonal, and ε elsewhere.

        Parameters
        ----------
        n : int
            The number of rows, and of columns.

        Returns
        -------
        Matrix
            The n×n matrix that changes nothing in a product ⊗.

        Raises
        ------
        ArgumentTypeError, ArgumentError
            If n is not an integer, or is negative.

        Examples
        --------
        >>> print(Matrix.identity(2))
        [0  ε]
        [ε  0]
        """
        return Matrix._of(kernels.identity(natural(n, "The size")))

    @staticmethod
    def epsilon(m: int, n: int) -> "Matrix":
        """Return the zero matrix: ε everywhere.

        Parameters
        ----------
        m, n : int
            The numbers of rows and of columns. Either may be 0.

        Returns
        -------
        Matrix
            The m×n matrix that changes nothing in a sum ⊕.

        Raises
        ------
        ArgumentTypeError, ArgumentError
            If m or n is not an integer, or is negative.

        Examples
        --------
        >>> print(Matrix.epsilon(1, 3))
        [ε  ε  ε]
        """
        shape = natural(m, "The number of rows"), natural(n, "The number of columns")
        return Matrix._of(kernels.epsilon(*shape))

    @staticmethod
    @computation("Building the matrix")
    def from_entries(shape: Any, entries: Any = None) -> "Matrix":
        """Return the matrix with the given entries, and ε elsewhere.

        Parameters
        ----------
        shape : tuple of int, or a SciPy sparse matrix
            The numbers of rows and of columns. A sparse matrix or array may be given alone.
        entries : dict, or a SciPy sparse matrix
            The number at each position (i, j), counted from 0. Of a sparse matrix, these are the
            numbers that it stores, zeros included.

        Returns
        -------
        Matrix
            It takes memory in proportion to the number of entries given, however large the shape.

        Raises
        ------
        OutOfRangeError
            If a position lies outside the shape.
        ScalarError
            If an entry is not an exact number.
        ArgumentTypeError, ArgumentError
            If `entries` is no mapping, the shape or a position is not two integers, or a size is
            negative. If a sparse matrix stores a position twice, or stores a zero in the format DIA
            or BSR, where it may only fill a gap.
        ShapeError
            If a sparse matrix has another shape, or does not have two dimensions.

        Examples
        --------
        >>> Matrix.from_entries((2, 3), {(0, 1): 5, (1, 2): "1/2"})
        Matrix([['-inf', 5, '-inf'], ['-inf', '-inf', '1/2']])
        """
        if (S := sparse_argument(shape, entries)) is not None:
            return Matrix._of(kernels.from_positions(S.shape, *stored_entries(S)))
        return Matrix._of(mapping_grid(shape, entries))

    @staticmethod
    @provable
    def diagonal(entries: VectorLike) -> "Matrix":
        """Return the square matrix with the given diagonal, and ε elsewhere.

        Parameters
        ----------
        entries : vector_like
            The diagonal.

        Returns
        -------
        Matrix
            Its product with a vector x adds `entries[i]` to each `x[i]`.

        Raises
        ------
        ScalarError
            If an entry is not an exact number.
        ArgumentTypeError, ShapeError
            If `entries` is not a list, or is a list of lists.

        Examples
        --------
        >>> Matrix.diagonal([1, "1/2"])
        Matrix([[1, '-inf'], ['-inf', '1/2']])
        """
        row = as_vector(entries, "The diagonal")._grid.T
        positions = np.arange(row.ncols)
        return Matrix._of(kernels.from_positions((row.ncols,) * 2, positions, positions, row))

    @staticmethod
    @provable
    @computation("Building the matrix")
    def block(rows: Iterable[Iterable[Any]]) -> "Matrix":
        """Return the matrix that is made of some rows of blocks.

        Parameters
        ----------
        rows : list of list
            Each block is a matrix, a vector, a number or None. None is all ε, and as large as the
            other blocks in its row and column make it. A vector is a column, unless those show that
            it is a row.

        Returns
        -------
        Matrix
            The blocks of each row side by side, and those rows one under another.

        Raises
        ------
        ShapeError
            If the blocks do not fit together, or a whole row or column of them is None.
        ArgumentTypeError
            If a row is not a list of one or more blocks.
        ScalarError
            If an entry is not an exact number.

        Examples
        --------
        >>> A = Matrix([[1, 2], [3, 4]])
        >>> print(Matrix.block([[A, None], [[5, 6], 0]]))
        [1  2  ε]
        [3  4  ε]
        [5  6  0]
        """
        if not is_sequence(rows) or isinstance(rows, Matrix):
            raise ArgumentTypeError("Matrix.block takes a list of rows, each a list of blocks.")
        blocks = []
        for i, row in enumerate(watched(rows, "rows", 64)):
            if not is_sequence(row) or isinstance(row, Entrywise) or not (row := list(row)):
                raise ArgumentTypeError(
                    f"Row {i} of Matrix.block must be a list of one or more blocks, as in "
                    "Matrix.block([[A, B], [None, C]])."
                )
            blocks.append([_block(value, i, j) for j, value in enumerate(watched(row, cost=64))])
        return Matrix._of(block_grid(blocks))

    @provable
    def hstack(*blocks: Any) -> "Matrix":
        """Join matrices side by side: `Matrix.hstack(A, B)`, or `A.hstack(B)`.

        Parameters
        ----------
        *blocks : matrix_like or vector_like
            The parts, from left to right. A vector counts as a column.

        Returns
        -------
        Matrix
            The columns of all the blocks.

        Raises
        ------
        ShapeError
            If the blocks differ in their number of rows.
        ArgumentError
            If there is no block.

        Examples
        --------
        >>> Matrix([[1, 2], [3, 4]]).hstack([5, 6])
        Matrix([[1, 2, 5], [3, 4, 6]])
        """
        return _stack(blocks, axis=1)

    @provable
    def vstack(*blocks: Any) -> "Matrix":
        """Join matrices one under another: `Matrix.vstack(A, B)`, or `A.vstack(B)`.

        Parameters
        ----------
        *blocks : matrix_like or vector_like
            The parts, from top to bottom. A vector counts as a row.

        Returns
        -------
        Matrix
            The rows of all the blocks.

        Raises
        ------
        ShapeError
            If the blocks differ in their number of columns.
        ArgumentError
            If there is no block.

        Examples
        --------
        >>> Matrix([[1, 2], [3, 4]]).vstack([5, 6])
        Matrix([[1, 2], [3, 4], [5, 6]])
        """
        return _stack(blocks, axis=0)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._grid.shape

    @property
    def nrows(self) -> int:
        """The number of rows."""
        return len(self._grid)

    @property
    def ncols(self) -> int:
        """The number of columns."""
        return self._grid.ncols

    @property
    def T(self) -> "Matrix":
        """The transpose."""
        return Matrix._of(self._grid.T)

    def conjugate(self) -> "Matrix":
        """Return the negated transpose −Aᵗ.

        Its min-plus product with B is `left_residual(A, B)`.

        Returns
        -------
        Matrix
            Entry (i, j) is −A[j, i], so ε has become `TOP`.

        Examples
        --------
        >>> Matrix([[1, 2], [EPS, 4]]).conjugate()
        Matrix([[-1, 'inf'], [-2, -4]])
        """
        return Matrix._of(-self._grid.T)

    def trace(self) -> Scalar:
        """Return the greatest entry on the diagonal.

        Returns
        -------
        scalar
            The sum ⊕ of the diagonal, which is ε if the matrix is empty.

        Raises
        ------
        ShapeError
            If the matrix is not square.

        Examples
        --------
        >>> Matrix([[1, 9], [9, 4]]).trace()
        4
        """
        require_square(self, "A.trace()")
        positions = np.arange(self.nrows)
        return max(watched(self._grid.at(positions, positions).rows()[0]), default=EPS)

    @provable
    @computation("Building the matrix")
    def with_entry(self, i: int, j: int, value: Any) -> "Matrix":
        """Return a copy in which one entry is changed. A matrix itself never changes.

        Parameters
        ----------
        i, j : int
            The row and the column, counted from 0. A negative one counts from the end.
        value : scalar
            The new entry.

        Returns
        -------
        Matrix
            The copy.

        Raises
        ------
        OutOfRangeError
            If there is no such row or column.
        ArgumentTypeError
            If i or j is not an integer.
        ScalarError
            If `value` is not an exact number.

        Examples
        --------
        >>> Matrix.identity(2).with_entry(0, 1, "1/2")
        Matrix([[0, '1/2'], ['-inf', 0]])
        """
        if not (is_index(i) and is_index(j)):
            raise ArgumentTypeError(
                f"with_entry needs a row and a column number, not {i!r}, {j!r}."
            )
        i, j = (k % n for k, n in zip(row_and_column((i, j), self.shape), self.shape, strict=True))
        rows, columns = self._grid.positions()
        kept = (rows != i) | (columns != j)
        new = Grid.from_entries([scalar_at(value, "The new entry")], (1, 1))
        values = kernels.stack([self._grid.at(rows, columns)[:, kept], new], axis=1)
        rows, columns = np.append(rows[kept], i), np.append(columns[kept], j)
        return Matrix._of(kernels.from_positions(self.shape, rows, columns, values))

    @computation("Exporting")
    def to_networkx(self) -> Any:
        """Return the precedence graph, which has an edge j → i for each `A[i, j]` other than ε.

        Returns
        -------
        networkx.DiGraph
            Its nodes are 0, …, n − 1, and the `weight` of each edge is the exact entry.

        Raises
        ------
        ShapeError
            If the matrix is not square.

        Examples
        --------
        >>> list(Matrix([[EPS, 5], [EPS, 1]]).to_networkx().edges(data="weight"))
        [(1, 0, 5), (1, 1, 1)]
        """
        import networkx as nx

        require_square(self, "A.to_networkx()")
        graph: Any = nx.DiGraph()
        graph.add_nodes_from(watched(range(self.nrows), "nodes"))
        arcs = ((j, i, x) for i, j, x in watched(self._grid.items(), "entries", 4))
        graph.add_weighted_edges_from(arcs)
        return graph

    def tolist(self) -> list[list[Scalar]]:
        """Return the entries as a list of rows.

        Returns
        -------
        list of list of scalar
            New lists of the exact entries.

        Raises
        ------
        LimitError
            If a matrix that is nearly all ε has more than 2²⁸ entries. Use `entries` for those.

        Examples
        --------
        >>> Matrix([[3, "1/2"], [EPS, 0]]).tolist()
        [[3, mpq(1,2)], [EPS, 0]]
        """
        return self._grid.rows()

    def entries(self) -> dict[tuple[int, int], Scalar]:
        """Return the entries other than ε, by position.

        Returns
        -------
        dict
            The number at each position (i, j), row by row: what `from_entries` takes.

        Examples
        --------
        >>> Matrix([[EPS, 5], [2, EPS]]).entries()
        {(0, 1): 5, (1, 0): 2}
        """
        return {(i, j): x for i, j, x in watched(self._grid.items(), "entries")}

    def __iter__(self) -> Iterator[Vector]:
        """Iterate over the rows."""
        return (Vector._of(self._grid[i : i + 1].T) for i in range(self.nrows))

    def __getitem__(self, key: Any) -> Any:
        """Return an entry `A[i, j]`, a row `A[i]`, a column `A[:, j]` or a submatrix.

        Two lists select the submatrix on those rows and those columns.
        """
        i, j = row_and_column(key, self.shape)
        if isinstance(i, int) and isinstance(j, int):
            return self._grid.entry(i, j)
        part = self._grid[np.ix_(np.atleast_1d(i), np.atleast_1d(j))]
        if isinstance(i, int):
            return Vector._of(part.T)
        return Vector._of(part) if isinstance(j, int) else Matrix._of(part)

    @overload
    def __matmul__(self, other: "Matrix") -> "Matrix": ...
    @overload
    def __matmul__(self, other: Vector) -> Vector: ...
    @overload
    def __matmul__(self, other: object) -> Any: ...
    @provable
    def __matmul__(self, other: object) -> Any:
        return _product(self, other)

    @provable
    def __rmatmul__(self, other: Any) -> Any:
        return _product(other, self)

    def __pow__(self, k: int) -> "Matrix":
        k = natural(k, "The exponent in A ** k")
        require_square(self, "A ** k")
        power = self._grid if k else kernels.identity(self.nrows)
        with Watcher("The power"):
            for digit in f"{k:b}"[1:]:
                power = kernels.product(power, power)
                if digit == "1":
                    power = kernels.product(power, self._grid)
        return Matrix._of(power)

    def __hash__(self) -> int:
        # A symbolic column can equal both a `Vector` and a `Matrix`, so those must hash alike.
        return hash(self[:, 0]) if self.ncols == 1 else hash(self._grid)

    def __reduce__(self) -> tuple[Any, ...]:
        if self._grid.size > 1000 and self._grid.size > 16 * len(self._grid.positions()[0]):
            return Matrix.from_entries, (self.shape, self.entries())
        return (Matrix, (self.tolist(),)) if self.nrows else (Matrix.epsilon, self.shape)

    def __repr__(self) -> str:
        if not self._grid.size:
            return f"Matrix.epsilon({self.nrows}, {self.ncols})"
        if self._grid.is_vast:
            return f"Matrix.from_entries({self.shape}, {entries_source(self._grid)})"
        return f"Matrix({rows_source(self._grid)})"

    @for_printing
    def __str__(self) -> str:
        return matrix_text(self._grid)


def grid_of(value: Matrix | Vector) -> Grid:
    """Return the entries as the kernels take them. A vector is one column."""
    return value._grid


def matrix_of(grid: Grid) -> Matrix:
    return Matrix._of(grid)


def vector_of(column: Grid) -> Vector:
    return Vector._of(column)


def as_matrix(value: Any, name: str) -> Matrix:
    return value if isinstance(value, Matrix) else Matrix._of(matrix_grid(value, name))


def as_vector(value: Any, name: str) -> Vector:
    return value if isinstance(value, Vector) else Vector._of(vector_grid(value, name))


def as_either(value: Any, name: str) -> Matrix | Vector:
    """Read a list of lists as a matrix, and any other list as a vector."""
    if isinstance(value, Matrix | Vector):
        return value
    if is_sequence(value) and not hasattr(value, "shape"):
        value = list(value)
        nested = bool(value) and is_sequence(value[0])
    else:
        nested = len(getattr(value, "shape", ())) > 1
    return as_matrix(value, name) if nested else as_vector(value, name)


def max_plus_matrix(
    value: Any, name: str, nrows: int | None = None, ncols: int | None = None, why: str = ""
) -> Matrix:
    """Return an argument as a matrix without ⊤ that has the given number of rows or columns.

    `why` says where that number comes from. The list `[]` has as many as are asked for.
    """
    A = as_matrix(value, name)
    if A.shape == (0, 0) and A is not value:
        A = Matrix.epsilon(nrows or 0, ncols or 0)
    for wanted, found, word in (nrows, A.nrows, "row"), (ncols, A.ncols, "column"):
        if wanted is not None and wanted != found:
            raise ShapeError(
                f"{name} must have {wanted} {word}{'s' * (wanted != 1)} ({why}), "
                f"but it is {describe(A)}."
            )
    refuse_top(A, name)
    return A


def max_plus_vector(value: Any, name: str, length: int, why: str) -> Vector:
    """Return an argument as a vector without ⊤ of the given length."""
    x = as_vector(value, name)
    if len(x) != length:
        raise ShapeError(f"{name} must have length {length} ({why}), but it has length {len(x)}.")
    refuse_top(x, name)
    return x


def refuse_top(value: Matrix | Vector, name: str) -> None:
    if top := value._grid.first_top():
        where = list(top[: len(value.shape)])
        raise ScalarError(f"{name} holds TOP (+∞) at {where}; only ε and finite entries fit here.")


def require_square(A: Matrix, caller: str) -> None:
    if A.nrows != A.ncols:
        raise ShapeError(f"{caller} needs A to be square, but it is {describe(A)}.")


def square_matrix(A: MatrixLike, caller: str) -> Matrix:
    A = max_plus_matrix(A, "A")
    require_square(A, caller)
    return A


def _block(value: Any, i: int, j: int) -> Block:
    if value is None:
        return Block(None)
    part = as_either(value if is_sequence(value) else [[value]], f"Block ({i}, {j})")
    return Block(part._grid, isinstance(part, Vector))


def _product(left: Any, right: Any) -> Any:
    if takes_over(right):
        return NotImplemented
    a, b = as_either(left, "The left factor of @"), as_either(right, "The right factor of @")
    if a.shape[-1] != len(b):
        raise ShapeError(
            f"A @ B needs as many columns in A as rows in B, but A is {describe(a)} "
            f"and B is {describe(b)}."
        )
    if isinstance(a, Matrix):
        return type(b)._of(kernels.product(a._grid, b._grid))
    row = kernels.product(a._grid.T, b._grid)
    return Vector._of(row.T) if isinstance(b, Matrix) else row.entry(0, 0)


def _stack(blocks: tuple[Any, ...], axis: int) -> Matrix:
    if not blocks:
        raise ArgumentError("Stacking needs at least one matrix.")
    parts = [as_either(block, f"Block {k}") for k, block in enumerate(watched(blocks, cost=16))]
    grids = [p._grid.T if isinstance(p, Vector) and axis == 0 else p._grid for p in watched(parts)]
    for k, grid in enumerate(watched(grids)):
        if grid.shape[1 - axis] != grids[0].shape[1 - axis]:
            raise ShapeError(
                f"Stacked blocks need the same number of {'rows' if axis else 'columns'}, but "
                f"block 0 is {describe(parts[0])} and block {k} is {describe(parts[k])}."
            )
    return Matrix._of(kernels.stack(grids, axis))

"""Spectral theory: circuit means, eigenvalues, and the periodic regime of the powers."""

import math
import sys
from itertools import islice

import numpy as np

from ...errors import ArgumentError, LimitError
from ...graphs.circuits import Circuits, some_circuit
from ...graphs.digraph import after_circuits
from ...graphs.ratios import MAX_TOKENS, Ratios, circuit_ratios
from ...kernels import EPS, Array, Grid, Scalar
from ...kernels.watch import computation, watched
from ..checks import natural
from ..closure import plus
from ..handover import provable
from ..limits import composite
from ..matrix import (
    Matrix,
    MatrixLike,
    Vector,
    grid_of,
    max_plus_matrix,
    square_matrix,
    vector_of,
)
from ..scalars import display_text

#: The most circuits that `critical_circuits` lists unless it is given a `limit`.
MAX_CIRCUITS = 200_000


def empty_columns(A: Matrix) -> Array:
    return np.flatnonzero(np.bincount(grid_of(A).positions()[1], minlength=A.ncols) == 0)


def arcs_of(A: Matrix, tokens: MatrixLike | None) -> tuple[Array, Array, Grid, Array]:
    """Return the sources, the targets, the weights and the tokens of the arcs of A."""
    target, source = grid_of(A).positions()
    weights = grid_of(A).at(target, source)
    if tokens is None:
        return source, target, weights, np.ones(len(source), dtype=np.int64)
    N = max_plus_matrix(tokens, "tokens", *A.shape, why="as A has")
    counts = grid_of(N).at(target, source).rows()[0]
    for k, m in enumerate(watched(counts)):
        if type(m) is not int or not 0 <= m <= MAX_TOKENS:
            raise ArgumentError(
                f"tokens[{target[k]}, {source[k]}] must be a whole number from 0 to "
                f"{MAX_TOKENS:,}, as A has an arc there; but it is {display_text(m)}."
            )
    delays = np.array(counts, dtype=np.int64)
    empty = A.nrows, source[delays == 0], target[delays == 0]
    if after_circuits(*empty).any():
        circuit = some_circuit(*empty)
        raise ArgumentError(
            f"The circuit {' -> '.join(map(str, circuit + circuit[:1]))} has no token, so there "
            "are no cycle times."
        )
    return source, target, weights, delays


@computation("Finding circuit means")
def circuit_means(A: Matrix, tokens: MatrixLike | None = None) -> Ratios:
    """Return, for each node, the greatest mean of the circuits that reach it."""
    return circuit_ratios(A.nrows, *arcs_of(A, tokens))


@provable
def max_cycle_mean(A: MatrixLike) -> Scalar:
    """Return the greatest mean weight of a circuit of A.

    The mean of a circuit is the sum of the weights of its arcs, divided by their number. The
    greatest mean is also the greatest eigenvalue of A.

    Parameters
    ----------
    A : matrix_like
        A square matrix, in which `A[i, j]` is the weight of the arc j → i.

    Returns
    -------
    scalar
        That mean, or ε if A has no circuit.

    Raises
    ------
    ShapeError
        If A is not square.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Examples
    --------
    >>> max_cycle_mean([[3, 7], [2, 4]]), max_cycle_mean([[EPS, 1], [EPS, EPS]])
    (mpq(9,2), EPS)
    """
    return circuit_means(square_matrix(A, "max_cycle_mean(A)")).values[-1]


def cycle_times(A: MatrixLike, tokens: MatrixLike | None = None) -> Vector:
    """Return the rate at which each coordinate grows under x(k+1) = A ⊗ x(k).

    This is the limit of x(k)/k, for any finite x(0). Entry i is the greatest mean weight of the
    circuits from which a path leads to i.

    Parameters
    ----------
    A : matrix_like
        A square matrix, in which `A[i, j]` is the weight of the arc j → i.
    tokens : matrix_like, optional
        Whole numbers, in the shape of A. The arc j → i then delays by `tokens[i, j]` events in
        place of one, and the mean of a circuit is its weight divided by its number of tokens.

    Returns
    -------
    Vector
        The rates. Entry i is ε if no circuit leads to i.

    Raises
    ------
    ShapeError
        If A is not square, or `tokens` has another shape.
    ArgumentError
        If the tokens of an arc are not a whole number from 0 to 10¹⁸, or a circuit has no token.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Examples
    --------
    >>> cycle_times([[2, 2, 2], [EPS, 1, EPS], [0, EPS, 1]])
    Vector([2, 1, 2])
    >>> cycle_times([[EPS, 1], [4, 1]], tokens=[[0, 0], [2, 1]])
    Vector(['5/2', '5/2'])
    """
    return vector_of(circuit_means(square_matrix(A, "cycle_times(A)"), tokens).of_nodes())


def eigenvalues(A: MatrixLike) -> tuple[Scalar, ...]:
    """Return every λ with A ⊗ x = λ ⊗ x for some x that is not all ε.

    The mean weight of a circuit is an eigenvalue when no path leads from it to a circuit of greater
    mean. ε is one when a column of A is all ε. `eigenspace` gives the vectors x.

    Parameters
    ----------
    A : matrix_like
        A square matrix, in which `A[i, j]` is the weight of the arc j → i.

    Returns
    -------
    tuple of scalar
        The eigenvalues, each once, in increasing order.

    Raises
    ------
    ShapeError
        If A is not square.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Examples
    --------
    >>> eigenvalues([[1, EPS], [0, 2]]), eigenvalues([[2, EPS], [0, 1]])
    ((2,), (1, 2))
    """
    A = square_matrix(A, "eigenvalues(A)")
    values = circuit_means(A.T).values
    return tuple(values if len(empty_columns(A)) else values[1:])


@computation("Listing circuits")
def critical_circuits(A: MatrixLike, limit: int | None = None) -> tuple[tuple[int, ...], ...]:
    """Return the circuits of greatest mean weight that visit no node twice.

    Their mean is `max_cycle_mean(A)`. Their nodes and arcs make up the *critical graph*.

    Parameters
    ----------
    A : matrix_like
        A square matrix, in which `A[i, j]` is the weight of the arc j → i.
    limit : int, optional
        If it is given, at most so many are returned. There can be exponentially many.

    Returns
    -------
    tuple of tuple of int
        The circuits, sorted. Each lists its nodes once, in the order of its arcs, and starts at the
        one with the lowest number.

    Raises
    ------
    LimitError
        If there are more than 200,000, and no `limit` is given.
    ShapeError
        If A is not square.
    ScalarError
        If an entry is not an exact number, or is `TOP`.
    ArgumentTypeError, ArgumentError
        If `limit` is not an integer, or is negative.

    Examples
    --------
    >>> critical_circuits([[3, 0], [0, 3]]), critical_circuits([[3, 7], [2, 4]])
    (((0,), (1,)), ((0, 1),))
    """
    most = MAX_CIRCUITS + 1 if limit is None else natural(limit, "limit")
    _, critical = _critical(square_matrix(A, "critical_circuits(A)"))
    listed = watched(critical.elementary(), "circuits", len(critical.arcs))
    circuits = sorted(filter(None, islice(listed, min(most, sys.maxsize))))
    if limit is None and len(circuits) > MAX_CIRCUITS:
        raise LimitError(
            f"A has more than {MAX_CIRCUITS:,} critical circuits. Pass limit=n to get n of them."
        )
    return tuple(circuits)


@computation("Finding the cyclicity")
def cyclicity(A: MatrixLike) -> int:
    """Return the cyclicity of the critical graph, which the `critical_circuits` make up.

    It is the lcm, over the strongly connected components of that graph, of the gcd of their
    circuits' lengths. When the powers of A become periodic (see `transient`), it is their least
    period.

    Parameters
    ----------
    A : matrix_like
        A square matrix, in which `A[i, j]` is the weight of the arc j → i.

    Returns
    -------
    int
        The cyclicity, which is 1 if A has no circuit.

    Raises
    ------
    ShapeError
        If A is not square.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Examples
    --------
    >>> cyclicity([[3, 7], [2, 4]])
    2
    """
    return _critical(square_matrix(A, "cyclicity(A)"))[1].cyclicity()


@composite("Finding the transient")
def transient(A: MatrixLike) -> int | float:
    """Return the exponent from which the powers of A are periodic, up to a constant.

    This is the least k with Aᵏ⁺ᶜ = λᶜ ⊗ Aᵏ, where c is `cyclicity(A)`, λ is `max_cycle_mean(A)`,
    and λᶜ is the number c·λ. There is one exactly when every strongly connected component that has
    a circuit has one of mean λ: so for irreducible and for acyclic matrices. Otherwise some entries
    fall behind for ever.

    Parameters
    ----------
    A : matrix_like
        A square matrix, in which `A[i, j]` is the weight of the arc j → i.

    Returns
    -------
    int or float
        That k, or `math.inf` if there is none.

    Raises
    ------
    ShapeError
        If A is not square.
    ScalarError
        If an entry is not an exact number, or is `TOP`.

    Notes
    -----
    The cost is about 3 log₂ k matrix products.

    Examples
    --------
    >>> transient([[-1, -3, 0], [-10, -5, 2], [-1, -4, 0]]), transient([[0, EPS], [EPS, 1]])
    (2, inf)
    """
    A = square_matrix(A, "transient(A)")
    mean, critical = _critical(A)
    if mean is not EPS:
        A, mean = A * -mean, 0
        reach = grid_of(plus(A)).support()
        with_critical = (reach & reach.T)[:, [nodes[0] for nodes in critical.components]]
        if (reach.diagonal() & ~with_critical.any(axis=1)).any():
            return math.inf
    period = A ** critical.cyclicity()

    def settled(power: Matrix) -> bool:
        return bool(period @ power == power * mean)

    # Once true, that stays true. Find the last k for which it is false, one binary digit a time.
    power, k, squares = Matrix.identity(A.nrows), 0, [A]
    if settled(power):
        return 0
    while not settled(squares[-1]):
        squares.append(squares[-1] @ squares[-1])
    for digit in reversed(range(len(squares) - 1)):
        if not settled(further := power @ squares[digit]):
            power, k = further, k + 2**digit
    return k + 1


def _critical(A: Matrix) -> tuple[Scalar, Circuits]:
    means = circuit_means(A)
    return means.values[-1], means.critical(means.values[-1])

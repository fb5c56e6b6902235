"""The Kleene star, and the circuit that shows why it diverges."""

from bisect import bisect_left

import numpy as np

from .. import kernels
from ..errors import PositiveCircuitError
from ..kernels import EPS, TOP, Grid
from ..kernels.watch import computation, watched
from .handover import provable
from .matrix import Matrix, MatrixLike, as_matrix, grid_of, matrix_of, require_square
from .scalars import display_text


@provable
def star(A: MatrixLike, complete: bool = False) -> Matrix:
    """Return the Kleene star of a matrix: the weights of its heaviest paths.

    It is `A* = I ⊕ A ⊕ A² ⊕ …`. Read `A[i, j]` as the weight of the arc j → i, and add the weights
    along a path. Entry (i, j) of the star is then the greatest weight of a path from j to i, where
    the path of no arcs weighs 0. The least solution of X = A ⊗ X ⊕ B is `star(A) @ B`.

    Parameters
    ----------
    A : matrix_like
        A square matrix.
    complete : bool, default False
        Whether to put `TOP` wherever a path can go round a circuit of positive weight, and raise no
        error.

    Returns
    -------
    Matrix
        The star, which is ε where there is no path.

    Raises
    ------
    PositiveCircuitError
        If A has a circuit of positive weight, and `complete` is false. The error carries one.
    ShapeError
        If A is not square.
    ScalarError
        If an entry is not an exact number.

    Notes
    -----
    It takes O(n³) steps for n rows.

    Examples
    --------
    >>> star([[EPS, 2], [-3, EPS]])
    Matrix([[0, 2], [-3, 0]])
    >>> star([[2, 3], [EPS, -1]], complete=True)
    Matrix([['inf', 'inf'], ['-inf', 0]])
    """
    return _star(as_matrix(A, "A"), complete, "star(A)")


@provable
@computation("The star")
def plus(A: MatrixLike, complete: bool = False) -> Matrix:
    """Return the weights of the heaviest paths that have at least one arc.

    This is A⁺ = A ⊕ A² ⊕ …, which equals `A @ star(A)`. Entry (i, j) is for the paths from j to i,
    so the diagonal holds the heaviest circuit through each node.

    Parameters
    ----------
    A : matrix_like
        A square matrix.
    complete : bool, default False
        Whether to put `TOP` wherever a path can go round a circuit of positive weight, and raise no
        error.

    Returns
    -------
    Matrix
        A⁺, which is ε where there is no such path.

    Raises
    ------
    PositiveCircuitError
        If A has a circuit of positive weight, and `complete` is false. The error carries one.
    ShapeError
        If A is not square.
    ScalarError
        If an entry is not an exact number.

    Examples
    --------
    >>> plus([[EPS, 2], [-3, EPS]])
    Matrix([[-1, 2], [-3, -1]])
    """
    A = as_matrix(A, "A")
    paths = _star(A, complete, "plus(A)")
    return A @ paths


@computation("The star")
def _star(A: Matrix, complete: bool, caller: str) -> Matrix:
    require_square(A, caller)
    paths = kernels.star(grid_of(A))
    if not complete and _diverges(paths):
        circuit = _positive_circuit(grid_of(A))
        weight = sum(A[i, j] for j, i in zip(circuit, circuit[1:] + circuit[:1], strict=True))
        raise PositiveCircuitError(
            f"{caller} diverges: the circuit {' -> '.join(map(str, circuit + circuit[:1]))} has "
            f"weight {display_text(weight)} > 0. Pass complete=True to get TOP where it diverges.",
            circuit,
            kernels.whole(weight),
        )
    return matrix_of(paths)


def _diverges(paths: Grid) -> bool:
    return bool(paths.at(np.arange(len(paths)), np.arange(len(paths))).tops().any())


def _positive_circuit(a: Grid) -> tuple[int, ...]:
    """Return an elementary circuit of positive weight, from its least node; there must be one."""
    if a.tops().any():
        rows = watched(a.rows(), "rows", len(a))
        heavy = 1 + sum(abs(x) for row in rows for x in row if x is not EPS and x is not TOP)
        a = Grid.from_rows([[heavy if x is TOP else x for x in row] for row in rows], len(a))
    # Let k be the first node that closes a positive circuit with earlier nodes. The longest
    # paths from k through those nodes exist, and one of them closes such a circuit.
    k = bisect_left(range(len(a)), True, key=lambda k: _diverges(kernels.star(a[: k + 1, : k + 1])))
    longest = kernels.product(kernels.star(a[:k, :k]), a[:k, k : k + 1])
    reach = [*longest.T.rows()[0], 0]
    paths: dict[int, tuple[int, ...]] = {k: (k,)}
    queue = [k]
    for _ in watched(range(k + 1), "nodes", k):
        j = queue.pop()
        *weights, closing = a[: k + 1, j : j + 1].T.rows()[0]
        if reach[j] + closing > 0:
            first = paths[j].index(min(paths[j]))
            return paths[j][first:] + paths[j][:first]
        for i, weight in enumerate(weights):
            if i not in paths and weight is not EPS and reach[j] + weight == reach[i]:
                paths[i] = (*paths[j], i)
                queue.append(i)
    raise AssertionError("The graph has no positive circuit.")

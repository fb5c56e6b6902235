"""Howard's bias vector, which with the cycle times gives a run that is regular from the start."""

import numpy as np

from ...graphs.howard import biases
from ...kernels import EPS, Grid, Numerators, Scalar
from ...kernels.watch import computation, watched
from ..matrix import MatrixLike, Vector, square_matrix, vector_of
from .spectrum import arcs_of


@computation("Finding the bias")
def bias(A: MatrixLike, tokens: MatrixLike | None = None) -> Vector:
    """Return a start from which x(k+1) = A ⊗ x(k) grows at a steady rate at once.

    This is a vector v such that x(k) = v + k·χ satisfies that equation for every k ≥ 0, where χ is
    `cycle_times(A)`. If all cycle times are equal, v is an eigenvector. It is not unique.

    Parameters
    ----------
    A : matrix_like
        A square matrix.
    tokens : matrix_like, optional
        As in `cycle_times`. The equation is then xᵢ(k) = maxⱼ (Aᵢⱼ + xⱼ(k − tokensᵢⱼ)), for k ≥ 1.

    Returns
    -------
    Vector
        It is finite, except where the cycle time is ε.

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
    >>> A = Matrix([[2, 2, 2], [EPS, 1, EPS], [0, EPS, 1]])
    >>> v = bias(A)
    >>> v, cycle_times(A), A @ v
    (Vector([0, 0, -2]), Vector([2, 1, 2]), Vector([2, 1, 0]))
    """
    A = square_matrix(A, "bias(A)")
    source, target, weights, delays = arcs_of(A, tokens)
    scale = Numerators(weights)
    [(times,)] = scale.arrays(*scale.sizes)
    ratios, rank, v = biases(A.nrows, source, target, times, delays)
    # Howard's iteration ignores the arcs from slower nodes, as they matter only for small k.
    # Raising the faster nodes, one cycle time after another, makes them harmless at once.
    lifts: list[Scalar] = [0] * len(ratios)
    across = np.flatnonzero((rank[source] < rank[target]) & (rank[source] > 0))
    across = across[np.argsort(rank[target[across]], kind="stable")]
    columns = (
        x[across].tolist() for x in (source, target, rank[source], rank[target], times, delays)
    )
    for j, i, slow, fast, time, m in watched(zip(*columns, strict=True), "arcs", 4):
        arrival = time + v[j] + lifts[slow] + (1 - m) * ratios[slow]
        lifts[fast] = max(lifts[fast], arrival - v[i] - ratios[fast])
    entries = [
        scale.scalar(x + lifts[r]) if r else EPS
        for x, r in zip(watched(v), rank.tolist(), strict=True)
    ]
    return vector_of(Grid.from_entries(entries, (A.nrows, 1)))

"""The eigenvectors of a matrix, as a semimodule."""

from .. import kernels
from ..algebra.closure import star
from ..algebra.limits import composite
from ..algebra.matrix import MatrixLike, grid_of, matrix_of, square_matrix
from ..algebra.scalars import scalar_at
from ..algebra.spectral.spectrum import circuit_means, empty_columns
from ..errors import ScalarError
from ..kernels import EPS, TOP
from .semimodule import Semimodule, image, span_of

__all__ = ["eigenspace"]


@composite("Finding eigenvectors")
def eigenspace(A: MatrixLike, value: object = None) -> Semimodule:
    """Return the eigenvectors for one eigenvalue λ: the semimodule {x : A ⊗ x = λ ⊗ x}.

    For a finite λ, keep the nodes from which no path leads to a circuit of mean above λ. There the
    star of A − λ exists. The rays are its columns, one from each component of the graph that the
    circuits of mean λ make up.

    Parameters
    ----------
    A : matrix_like
        A square matrix, in which `A[i, j]` is the weight of the arc j → i.
    value : scalar, optional
        The number λ, or `EPS`. By default it is the greatest eigenvalue, `max_cycle_mean(A)`.

    Returns
    -------
    Semimodule
        It holds only the zero vector if λ is not among `eigenvalues(A)`.

    Raises
    ------
    ShapeError
        If A is not square.
    ScalarError
        If `value` or an entry is not an exact number, or is `TOP`.

    Examples
    --------
    >>> eigenspace([[3, 7], [2, 4]])
    span([[0, '-5/2']])
    >>> eigenspace([[2, EPS], [0, 1]], 1)
    span([['-inf', 0]])
    """
    A = square_matrix(A, "eigenspace(A)")
    n, downstream = A.nrows, circuit_means(A.T)
    mean = downstream.values[-1] if value is None else scalar_at(value, "The eigenvalue")
    if mean is TOP:
        raise ScalarError("An eigenvalue is finite or ε, not TOP (+∞).")
    if mean is EPS:
        return span_of(kernels.units(empty_columns(A), n))
    if mean not in downstream.values:
        return Semimodule.zero(n)
    outside = downstream.rank > downstream.values.index(mean)
    kept = matrix_of(grid_of(A).erased(outside[:, None] | outside))
    paths = star(kept * -mean)
    return image(paths[:, [nodes[0] for nodes in downstream.critical(mean).components]])

"""The eigenvectors of a matrix, as a semimodule."""

from .. import kernels
from ..algebra.closure import star
from ..algebra.matrix import MatrixLike, grid_of, matrix_of, square_matrix
from ..algebra.scalars import scalar_at
from ..algebra.spectral.spectrum import circuit_means, empty_columns
from ..errors import ScalarError
from ..kernels import EPS, TOP
from ..kernels.watch import computation
from .semimodule import Semimodule, image, span_of

__all__ = ["eigenspace"]


@computation("Finding eigenvectors")
def eigenspace(A: MatrixLike, value: object = None) -> Semimodule:
    """Return {x : A ⊗ x = λ ⊗ x}, for λ = `value`; by default the greatest eigenvalue.

    It is {ε} if λ is not among `eigenvalues(A)`. Otherwise, keep the nodes from which no path
    leads to a circuit of mean above λ. There the star of A − λ exists, and one of its columns
    from each component of the critical graph gives the rays.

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

"""The permanent: the value of an optimal assignment."""

import numpy as np

from ...graphs.matching import cheapest_matching
from ...kernels import Numerators, Scalar, whole
from ...kernels.watch import computation, watched
from ..handover import provable
from ..matrix import MatrixLike, grid_of
from .spectrum import square_matrix


@provable
@computation("The permanent")
def permanent(A: MatrixLike) -> Scalar:
    """Return the greatest sum of n entries of A, one from each row and each column.

    It is ε if every such choice meets an ε. The Hungarian method finds it in O(n³) steps.

    >>> permanent([[0, 1, 2], [0, EPS, 3], [0, 0, EPS]])
    4
    """
    A = square_matrix(A, "permanent(A)")
    n, scale = A.nrows, Numerators(grid_of(A))
    # ε costs more than any assignment that avoids it.
    penalty = 2 * n * scale.sizes[0] + 1
    [gain] = scale.arrays(penalty, far=penalty)
    rows = cheapest_matching(np.negative(gain, out=gain))
    return whole(sum(watched(grid_of(A).at(rows, np.arange(n)).rows()[0])))

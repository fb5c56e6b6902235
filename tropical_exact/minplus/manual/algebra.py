"""Min-plus pages: matrices, vectors, spectra and determinants."""

PAGES = {
    "star": """
        Return the Kleene star of a min-plus matrix: the lengths of its shortest paths.

        It is `A* = I ⊕ A ⊕ A² ⊕ …`. Read `A[i, j]` as the weight of the arc j → i. Entry (i, j) of
        the star is then the least weight of a path from j to i, where the path of no arcs weighs 0.

        Parameters
        ----------
        A : matrix_like
            A square matrix.
        complete : bool, default False
            Whether to put −∞ wherever a path can go round a circuit of negative weight, and raise
            no error.

        Raises
        ------
        NegativeCircuitError
            If A has a circuit of negative weight, and `complete` is false. The error carries one.
        ShapeError
            If A is not square.
        ScalarError
            If an entry is not an exact number.

        Examples
        --------
        >>> minplus.star([[TOP, 4, 1], [2, TOP, TOP], [TOP, 2, TOP]])
        minplus.Matrix([[0, 3, 1], [2, 0, 3], [4, 2, 0]])
    """,
    "plus": """
        Return the lengths of the shortest paths that have at least one arc.

        This is A⁺ = A ⊕ A² ⊕ … in min-plus algebra. Entry (i, j) is for the paths from j to i, so
        the diagonal holds the shortest circuit through each node.

        Parameters
        ----------
        A : matrix_like
            A square matrix.
        complete : bool, default False
            Whether to put −∞ wherever a path can go round a circuit of negative weight, and raise
            no error.

        Raises
        ------
        NegativeCircuitError
            If A has a circuit of negative weight, and `complete` is false. The error carries one.
        ShapeError
            If A is not square.
        ScalarError
            If an entry is not an exact number.

        Examples
        --------
        >>> minplus.plus([[TOP, 4], [2, TOP]])
        minplus.Matrix([[6, 4], [2, 6]])
    """,
    "left_residual": """
        Return the least X with A ⊗ X ≥ B, in min-plus algebra.

        Its entry (i, j) is the greatest of B[k, j] − A[k, i] over the k with A[k, i] ≠ +∞. The
        equation A ⊗ X = B has a solution exactly when this X is one.

        Examples
        --------
        >>> x = minplus.left_residual([[2, 3], [TOP, 1]], [10, 100])
        >>> x, minplus.Matrix([[2, 3], [TOP, 1]]) @ x
        (minplus.Vector([8, 99]), minplus.Vector([10, 100]))
    """,
    "right_residual": """
        Return the least X with X ⊗ A ≥ B, in min-plus algebra.

        It is the transpose of `left_residual(A.T, B.T)`.

        Examples
        --------
        >>> minplus.right_residual([[10, 100]], [[2, TOP], [3, 1]])
        minplus.Matrix([[8, 99]])
    """,
    "min_cycle_mean": """
        Return the least mean weight of a circuit of A.

        The mean of a circuit is the sum of the weights of its arcs, divided by their number. The
        least mean is also the least min-plus eigenvalue of A.

        Examples
        --------
        >>> minplus.min_cycle_mean([[5, 7], [2, 6]]), minplus.min_cycle_mean([[TOP, 1], [TOP, TOP]])
        (mpq(9,2), TOP)
    """,
    "cycle_times": """
        Return the rate at which each coordinate grows under the min-plus x(k+1) = A ⊗ x(k).

        This is the limit of x(k)/k, for any finite x(0). Entry i is the least mean weight of the
        circuits from which a path leads to i.

        Parameters
        ----------
        A : matrix_like
            A square matrix, in which `A[i, j]` is the weight of the arc j → i.
        tokens : list of list of int, optional
            Whole numbers in the shape of A; a min-plus matrix is refused. The arc j → i then delays
            by `tokens[i][j]` events in place of one, and the mean of a circuit is its weight
            divided by its number of tokens.

        Examples
        --------
        >>> minplus.cycle_times([[2, TOP, TOP], [0, 1, TOP], [0, TOP, 3]])
        minplus.Vector([2, 1, 2])
    """,
    "bias": """
        Return a start from which the min-plus x(k+1) = A ⊗ x(k) grows at a steady rate at once.

        This is a vector v such that x(k) = v + k·χ satisfies that equation for every k ≥ 0, where χ
        is `cycle_times(A)`. If all cycle times are equal, v is an eigenvector. It is not unique.

        Parameters
        ----------
        A : matrix_like
            A square matrix.
        tokens : list of list of int, optional
            As in `cycle_times`. The equation is then xᵢ(k) = minⱼ (Aᵢⱼ + xⱼ(k − tokensᵢⱼ)), for
            k ≥ 1.

        Examples
        --------
        >>> A = minplus.Matrix([[5, 7], [1, 6]])
        >>> v = minplus.bias(A)
        >>> minplus.cycle_times(A), A @ v == 4 * v
        (minplus.Vector([4, 4]), True)
    """,
    "eigenvalues": """
        Return every λ with A ⊗ x = λ ⊗ x in min-plus algebra, for some x that is not all +∞.

        The mean weight of a circuit is an eigenvalue when no path leads from it to a circuit of
        smaller mean. +∞ is one when a column of A is all +∞. `eigenspace` gives the vectors x.

        Examples
        --------
        >>> minplus.eigenvalues([[1, TOP], [0, 2]]), minplus.eigenvalues([[2, TOP], [0, 1]])
        ((1, 2), (1,))
    """,
    "eigenspace": """
        Return the min-plus eigenvectors for one eigenvalue λ: the semimodule {x : A ⊗ x = λ ⊗ x}.

        Parameters
        ----------
        A : matrix_like
            A square matrix, in which `A[i, j]` is the weight of the arc j → i.
        value : scalar, optional
            The number λ, or `TOP`. By default it is the least eigenvalue, `min_cycle_mean(A)`.

        Examples
        --------
        >>> minplus.eigenspace([[5, 7], [1, 6]])
        minplus.span([[3, 0]])
    """,
    "critical_circuits": """
        Return the circuits of least mean weight that visit no node twice.

        Their mean is `min_cycle_mean(A)`. Their nodes and arcs make up the *critical graph*.

        Examples
        --------
        >>> minplus.critical_circuits([[3, 7], [2, 3]]), minplus.critical_circuits([[5, 7], [1, 6]])
        (((0,), (1,)), ((0, 1),))
    """,
    "cyclicity": """
        Return the cyclicity of the critical graph, which the circuits of least mean make up.

        It is the lcm, over the strongly connected components of that graph, of the gcd of their
        circuits' lengths. When the min-plus powers of A become periodic (see `transient`), it is
        their least period.

        Examples
        --------
        >>> minplus.cyclicity([[5, 7], [1, 6]])
        2
    """,
    "transient": """
        Return the exponent from which the min-plus powers of A are periodic, up to a constant.

        This is the least k with Aᵏ⁺ᶜ = λᶜ ⊗ Aᵏ, where c is `cyclicity(A)`, λ is
        `min_cycle_mean(A)`, and λᶜ is the number c·λ. There is one exactly when every strongly
        connected component that has a circuit has one of mean λ: so for irreducible and for acyclic
        matrices.

        Examples
        --------
        >>> minplus.transient([[0, 5], [5, 1]]), minplus.transient([[0, TOP], [TOP, 1]])
        (10, inf)
    """,
    "permanent": """
        Return the least sum of n entries of A, one from each row and each column.

        This is the min-plus determinant, which has no signs, and the cost of the cheapest
        assignment.

        Examples
        --------
        >>> minplus.permanent([[0, 1, 2], [0, TOP, 3], [0, 0, TOP]])
        2
    """,
    "optimal_permutations": """
        Return the permutations that attain the min-plus permanent.

        These are the p for which the sum of the entries `A[i, p[i]]` is least.

        Examples
        --------
        >>> minplus.optimal_permutations([[-1, -1, 2], [0, -2, -2], [0, 2, 0]])
        ((0, 1, 2), (1, 2, 0))
    """,
    "is_singular": """
        Tell whether the min-plus `permanent` is +∞, or is attained by more than one permutation.

        Examples
        --------
        >>> minplus.is_singular([[0, 1], [1, 2]]), minplus.is_singular([[0, 1], [1, 3]])
        (True, False)
    """,
    "cramer": """
        Return the vector whose entry j is the min-plus `permanent` of A without its column j.

        With that x, the minimum in each row of A ⊗ x is attained at least twice, or is +∞. So x is
        the normal of a tropical hyperplane through the rows of A.

        Examples
        --------
        >>> minplus.cramer([[0, 1, 0], [0, 4, 1]])
        minplus.Vector([2, 0, 1])
    """,
    "tropical_rank": """
        Return the size of the largest square submatrix of A that is not singular in min-plus.

        A square matrix is not singular when exactly one permutation attains its `permanent`, the
        least sum, and that is finite. The max-plus rank of the same numbers can differ.

        Examples
        --------
        >>> A = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
        >>> minplus.tropical_rank(A), tropical_rank(A)
        (2, 3)
    """,
    "Vector.epsilon": """
        Return the min-plus zero vector: +∞ everywhere.

        Examples
        --------
        >>> print(minplus.Vector.epsilon(3))
        (∞, ∞, ∞)
    """,
    "Vector.unit": """
        Return a min-plus unit vector: 0 at one position, and +∞ elsewhere.

        Examples
        --------
        >>> print(minplus.Vector.unit(3, 1))
        (∞, 0, ∞)
    """,
    "Vector.shape": "The length, as a tuple of one number.",
    "Vector.tolist": """
        Return the entries as a list, with `TOP` for +∞.

        Examples
        --------
        >>> minplus.Vector([3, "1/2", "inf"]).tolist()
        [3, mpq(1,2), TOP]
    """,
    "Matrix.identity": """
        Return the min-plus identity matrix: 0 on the diagonal, and +∞ elsewhere.

        Examples
        --------
        >>> minplus.Matrix.identity(2)
        minplus.Matrix([[0, 'inf'], ['inf', 0]])
    """,
    "Matrix.epsilon": """
        Return the min-plus zero matrix: +∞ everywhere.

        Examples
        --------
        >>> print(minplus.Matrix.epsilon(1, 3))
        [∞  ∞  ∞]
    """,
    "Matrix.from_entries": """
        Return the matrix with the given entries, and +∞ elsewhere.

        Examples
        --------
        >>> minplus.Matrix.from_entries((2, 3), {(0, 1): 5, (1, 2): "1/2"})
        minplus.Matrix([['inf', 5, 'inf'], ['inf', 'inf', '1/2']])
    """,
    "Matrix.diagonal": """
        Return the square matrix with the given diagonal, and +∞ elsewhere.

        Examples
        --------
        >>> minplus.Matrix.diagonal([1, "1/2"])
        minplus.Matrix([[1, 'inf'], ['inf', '1/2']])
    """,
    "Matrix.block": """
        Return the min-plus matrix that is made of some rows of blocks.

        Examples
        --------
        >>> A = minplus.Matrix([[1, 2], [3, 4]])
        >>> minplus.Matrix.block([[A, None], [[5, 6], 0]])
        minplus.Matrix([[1, 2, 'inf'], [3, 4, 'inf'], [5, 6, 0]])
    """,
    "Matrix.hstack": """
        Join matrices side by side: `minplus.Matrix.hstack(A, B)`, or `A.hstack(B)`.

        Examples
        --------
        >>> minplus.Matrix([[1, 2], [3, 4]]).hstack([5, 6])
        minplus.Matrix([[1, 2, 5], [3, 4, 6]])
    """,
    "Matrix.vstack": """
        Join matrices one under another: `minplus.Matrix.vstack(A, B)`, or `A.vstack(B)`.

        Examples
        --------
        >>> minplus.Matrix([[1, 2], [3, 4]]).vstack([5, 6])
        minplus.Matrix([[1, 2], [3, 4], [5, 6]])
    """,
    "Matrix.shape": "The numbers of rows and of columns.",
    "Matrix.nrows": "The number of rows.",
    "Matrix.ncols": "The number of columns.",
    "Matrix.T": "The transpose.",
    "Matrix.conjugate": """
        Return the negated transpose −Aᵗ.

        Its max-plus product with B has the numbers of `minplus.left_residual(A, B)`.

        Examples
        --------
        >>> minplus.Matrix([[1, 2], [TOP, 4]]).conjugate()
        minplus.Matrix([[-1, '-inf'], [-2, -4]])
    """,
    "Matrix.trace": """
        Return the least entry on the diagonal.

        Examples
        --------
        >>> minplus.Matrix([[1, 0], [0, 4]]).trace()
        1
    """,
    "Matrix.with_entry": """
        Return a copy in which one entry is changed. A matrix itself never changes.

        Examples
        --------
        >>> minplus.Matrix.identity(2).with_entry(0, 1, "1/2")
        minplus.Matrix([[0, '1/2'], ['inf', 0]])
    """,
    "Matrix.tolist": """
        Return the entries as a list of rows, with `TOP` for +∞.

        Examples
        --------
        >>> minplus.Matrix([[3, "1/2"], ["inf", 0]]).tolist()
        [[3, mpq(1,2)], [TOP, 0]]
    """,
    "Matrix.entries": """
        Return the entries other than +∞, by position.

        Examples
        --------
        >>> minplus.Matrix([[TOP, 5], [2, TOP]]).entries()
        {(0, 1): 5, (1, 0): 2}
    """,
}

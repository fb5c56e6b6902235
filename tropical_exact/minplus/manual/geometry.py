"""Min-plus pages: semimodules, congruences, polyhedra and cells."""

PAGES = {
    "span": """
        Return the smallest min-plus semimodule that holds some vectors.

        It consists of their combinations: add a number or +∞ to each, and take the minimum entry by
        entry.

        Examples
        --------
        >>> minplus.span([[0, 0], [3, 3], [2, 0], [1, 0]])
        minplus.span([[0, 0], [2, 0]])
    """,
    "image": """
        Return the min-plus span of the columns of a matrix: Im E = {E ⊗ x}.

        Examples
        --------
        >>> minplus.image([[1, 2], [TOP, 5]])
        minplus.span([[0, 3], [0, 'inf']])
    """,
    "kernel": """
        Return the congruence of the pairs (x, y) with E ⊗ x = E ⊗ y, in min-plus algebra.

        Examples
        --------
        >>> W = minplus.kernel([[0, 0]])
        >>> ([3, 1], [2, 1]) in W, ([3, 1], [2, 3]) in W
        (True, False)
    """,
    "preimage": """
        Return the inverse image A⁻¹S of a min-plus semimodule or congruence.

        It is {x : A ⊗ x ∈ S} for a semimodule, and {(x, y) : (A ⊗ x, A ⊗ y) ∈ S} for a congruence.

        Examples
        --------
        The x with x₀ + 2 = min(x₀ + 5, x₁):

        >>> minplus.preimage([[2, TOP], [5, 0]], minplus.span([[0, 0]]))
        minplus.span([[0, 2]])
    """,
    "solve": """
        Return all solutions of the two-sided min-plus system F ⊗ x = G ⊗ x.

        Row i asks that minⱼ (Fᵢⱼ + xⱼ) = minⱼ (Gᵢⱼ + xⱼ).

        Examples
        --------
        The solutions of x₀ = min(x₁ + 1, x₂ + 2):

        >>> minplus.solve([[0, TOP, TOP]], [[TOP, 1, 2]])
        minplus.span([[1, 0, 'inf'], [2, 'inf', 0]])
    """,
    "solve_le": """
        Return all solutions of the min-plus inequalities F ⊗ x ≤ G ⊗ x.

        Row i asks that minⱼ (Fᵢⱼ + xⱼ) ≤ minⱼ (Gᵢⱼ + xⱼ), in the usual order of the numbers.

        Examples
        --------
        The solutions of x₀ + 2 ≤ x₁:

        >>> minplus.solve_le([[2, TOP]], [[TOP, 0]])
        minplus.span([[0, 2], [0, 'inf']])
    """,
    "find_solution": """
        Return one solution of the min-plus F ⊗ x = G ⊗ x, without listing the rays as `solve` does.

        It is the least solution with no entry below 0. For F ⊗ x ≤ G ⊗ x, pass `F + G` and `F`,
        where F or G is a `Matrix`.

        Examples
        --------
        >>> minplus.find_solution([[0, TOP, 0], [TOP, TOP, 0]], [[TOP, 2, TOP], [TOP, TOP, 1]])
        minplus.Vector([2, 0, 'inf'])
    """,
    "distance": """
        Return Hilbert's projective distance: the greatest xᵢ − yᵢ less the least.

        Adding a constant to either vector does not change it. It is never negative.

        Returns
        -------
        scalar
            The distance. It is `TOP` if one is +∞ where the other is not, and 0 if both are all +∞.

        Examples
        --------
        >>> minplus.distance([1, 0, TOP], [0, 1, TOP]), minplus.distance([1, TOP], [1, 0])
        (2, TOP)
    """,
    "covector": """
        Return the covector, or type, of x: for each coordinate, the columns that touch x there.

        Add to a column the least constant that keeps it above x. It *touches* x at the coordinates
        that allow no smaller one: those i at which xᵢ − V[i, k] is greatest, among the finite
        V[i, k]. So x lies in the min-plus `image(V)` exactly when some column touches it at each
        finite coordinate.

        Examples
        --------
        >>> minplus.covector([[0, 0], [0, 3]], [0, 1]), minplus.covector([[0, 0], [0, 3]], [0, 7])
        (((1,), (0,)), ((), (0, 1)))
    """,
    "cells": """
        Return the maximal bounded cells into which the columns of V cut space, in min-plus algebra.

        The finite vectors of one `covector` form a cell. If V is finite, the bounded cells together
        make up `image(V)`, the tropical polytope of the points. If V holds +∞, that polytope can
        also have unbounded cells, which are not returned.

        Examples
        --------
        A tropical segment in the plane consists of two ordinary ones:

        >>> for cell in minplus.cells([[0, 0], [0, 1], [0, 3]]):
        ...     print(cell.covector, *cell.vertices)
        ((1,), (0,), (0,)) (0, 0, 0) (0, 1, 1)
        ((1,), (1,), (0,)) (0, 1, 1) (0, 1, 3)
    """,
    "polyhedron": """
        Return the min-plus polyhedron {x : A ⊗ x ⊕ b ≤ C ⊗ x ⊕ d}.

        Row i asks that min(minⱼ (Aᵢⱼ + xⱼ), bᵢ) ≤ min(minⱼ (Cᵢⱼ + xⱼ), dᵢ), in the usual order of
        the numbers.

        Examples
        --------
        >>> print(minplus.polyhedron([[1, 2]], None, [[TOP, TOP]], [5]))
        Min-plus polyhedron in dimension 2 with 1 inequality
          min(x[0] + 1, x[1] + 2) ≤ 5
    """,
    "convex_hull": """
        Return the smallest min-plus polyhedron that holds some points, and goes on along some rays.

        It consists of the combinations (⊕ᵢ λᵢ ⊗ pᵢ) ⊕ (⊕ⱼ μⱼ ⊗ rⱼ) of the points pᵢ and the rays rⱼ
        in which the least λᵢ is 0. Since ⊕ is the minimum, a ray leads towards −∞.

        Examples
        --------
        >>> minplus.convex_hull([[0, 3], [2, 0], [0, 0]])
        minplus.convex_hull([[0, 3], [2, 0]])
    """,
    "Semimodule.zero": """
        Return the semimodule that holds only the min-plus zero vector, which is all +∞.

        Examples
        --------
        >>> [TOP, TOP] in minplus.Semimodule.zero(2)
        True
    """,
    "Semimodule.full": """
        Return the whole space: all vectors whose entries are finite or +∞.

        Examples
        --------
        >>> minplus.Semimodule.full(2)
        minplus.span([[0, 'inf'], ['inf', 0]])
    """,
    "Semimodule.ambient_dim": "The number of coordinates of its vectors.",
    "Semimodule.nrays": "The number of extremal rays.",
    "Semimodule.generators": """
        The extremal rays as columns, each with minimum 0, in increasing lexicographic order.

        Equal semimodules have equal generators.
    """,
    "Semimodule.rays": "The extremal rays as a tuple of vectors: the columns of `generators`.",
    "Semimodule.project": """
        Return the least element of the semimodule that is ≥ x.

        Examples
        --------
        >>> minplus.span([[0, 0], [0, 1]]).project([2, 5])
        minplus.Vector([4, 5])
    """,
    "Semimodule.orthogonal": """
        Return the congruence of the pairs (x, y) with x·z = y·z for every z in this semimodule X.

        Here x·z is the min-plus scalar product `x @ z`.

        Examples
        --------
        >>> W = minplus.span([[0, 0]]).orthogonal()
        >>> W, ([3, 1], [1, 2]) in W
        (minplus.kernel([[0, 0]]), True)
    """,
    "Semimodule.ominus": """
        Return the difference X ⊖ Y = {z : min(z, y) is in X for some y in Y}.

        Examples
        --------
        >>> minplus.span([[0, 0]]).ominus(minplus.span([[TOP, 0]]))
        minplus.span([[0, 0], [0, 'inf']])
    """,
    "Semimodule.volume": """
        Return the number of integer points with minimum 0.

        So vectors that differ by a constant count once. An integer point may have entries +∞.

        Examples
        --------
        >>> minplus.span([[0, 2], [2, 0]]).volume(), minplus.span([[0, 0], [0, TOP]]).volume()
        (5, inf)
    """,
    "Semimodule.points": """
        Go through the integer points with minimum 0, which `volume` counts.

        Examples
        --------
        >>> print(*minplus.span([[0, 1], [1, 0]]).points())
        (0, 1) (0, 0) (1, 0)
    """,
    "Congruence.generated_by": """
        Return the smallest closed min-plus congruence that holds some pairs of vectors.

        It is the orthogonal of {z : x·z = y·z for each pair (x, y)}.

        Examples
        --------
        >>> minplus.Congruence.generated_by([([0, 0], [0, TOP])])
        minplus.kernel([[0, 0], [0, 'inf']])
    """,
    "Congruence.ambient_dim": "The number of coordinates of the vectors that it relates.",
    "Congruence.matrix": """
        The canonical F whose kernel this is: its rows are the rays of the orthogonal.
    """,
    "Congruence.orthogonal": """
        Return {z : x·z = y·z for every (x, y) in this congruence W}.

        Here x·z is the min-plus scalar product `x @ z`.

        Examples
        --------
        >>> minplus.kernel([[0, TOP], [3, 4]]).orthogonal()
        minplus.span([[0, 1], [0, 'inf']])
    """,
    "Congruence.pairs": """
        Return the congruence as a min-plus semimodule of pairs.

        Examples
        --------
        >>> pairs = minplus.kernel([[0, 0]]).pairs()
        >>> pairs.nrays, [3, 1, 1, 2] in pairs
        (4, True)
    """,
    "Congruence.join": """
        Return the smallest closed congruence that holds both this one and another.

        It can be larger than the sum `W.pairs() + V.pairs()`, which need not be transitive.

        Examples
        --------
        >>> minplus.kernel([[0, TOP], [0, 0]]).join(minplus.kernel([[TOP, 0], [0, 0]]))
        minplus.kernel([[0, 0]])
    """,
    "Polyhedron.ambient_dim": "The number of coordinates of its points.",
    "Polyhedron.vertices": """
        The extreme points, in increasing lexicographic order. An empty polyhedron has none.

        Listing them can take exponential time.
    """,
    "Polyhedron.rays": """
        The extremal directions in which it goes on towards −∞, each with minimum 0.
    """,
    "Polyhedron.is_empty": "Whether it has no point. This lists no vertices.",
    "Polyhedron.minimize": """
        Find the least value of c ⊗ x = minⱼ (cⱼ + xⱼ) on the polyhedron, exactly.

        Returns
        -------
        Optimum
            Its status is "optimal", "infeasible" or "unbounded".

        Examples
        --------
        >>> P = minplus.convex_hull([[1, 3], [4, 2]], rays=[[TOP, 0]])
        >>> P.minimize([1, TOP]).value, P.minimize([1, 1]).status
        (2, 'unbounded')
    """,
    "Polyhedron.maximize": """
        Find the greatest value of c ⊗ x = minⱼ (cⱼ + xⱼ) on the polyhedron, exactly.

        Returns
        -------
        Optimum
            Its status is "optimal" or "infeasible". It is never "unbounded": a greatest value of +∞
            is attained, and so is "optimal".

        Examples
        --------
        The greatest min(x₀, x₁ + 1) with min(x₀ + 1, x₁ + 3) ≤ 5:

        >>> print(minplus.polyhedron([[1, 3]], None, [[TOP, TOP]], [5]).maximize([0, 1]))
        Optimum 4, at x = (4, 3)
    """,
    "Optimum.status": """
        One of "optimal", "infeasible" and "unbounded".
    """,
    "Optimum.value": """
        The exact optimum; None if the program is infeasible, and −∞ if it is unbounded.
    """,
    "Optimum.x": "A point that attains the optimum, or None if there is no optimum.",
    "Cell.covector": "For each coordinate, the points that touch there.",
    "Cell.vertices": "Its corners, each with minimum 0, in increasing lexicographic order.",
    "Cell.dim": "Its dimension: 1 for a segment.",
}

# The product, membership and the sides of an inequality, on numbers of several limbs; see wide.py.


def bit_length(object[:, :] integers, infinity_type):
    cdef Py_ssize_t i, j, most = 0
    for i in range(integers.shape[0]):
        for j in range(integers.shape[1]):
            if type(integers[i, j]) is not infinity_type:
                most = max(most, <Py_ssize_t>integers[i, j].bit_length())
    return most


def leading_digits(object[:, :] integers, shift, eps, top):
    """Return the integers without their last bits, as a packed array."""
    cdef Py_ssize_t i, j
    result = empty((integers.shape[0], integers.shape[1]), INT64)
    cdef int64_t[:, ::1] out = result
    for i in range(integers.shape[0]):
        for j in range(integers.shape[1]):
            x = integers[i, j]
            out[i, j] = EPS if x is eps else TOP if x is top else <int64_t>(x >> shift)
    return result


def fraction_parts(object[:, :] fractions, eps, top, watch):
    """Return the numerators and the denominators. The infinities are −1/0 and 1/0."""
    cdef Py_ssize_t i, j
    result = np.zeros((2, fractions.shape[0], fractions.shape[1]), INT64)
    cdef int64_t[:, :, ::1] out = result
    for i in range(fractions.shape[0]):
        if i * fractions.shape[1] % 65536 < fractions.shape[1]:
            watch(0, 0, 0)
        for j in range(fractions.shape[1]):
            x = fractions[i, j]
            if x is eps or x is top:
                out[0, i, j] = 1 if x is top else -1
            else:
                out[0, i, j], out[1, i, j] = x.numerator, x.denominator
    return result


def best_sums(
    object[:, :] a, object[:, :] b, const int64_t[:, :, ::1] x, rough, bint is_exact,
    Py_ssize_t most_ties, eps, top, watch,
):
    """Return the product of a and b; or None beyond `most_ties` near-ties, unless that is 0.

    x holds the rows of a and then the columns of b, exactly or rounded down, and `rough` is the
    product of their first limbs.
    """
    first, result = np.array(np.asarray(x)[..., 0], order="C"), empty(rough.shape, object)
    first[first == TOP] = EPS  # neither is part of a finite entry
    cdef const int64_t[:, ::1] most = rough, leading = first
    cdef object[:, ::1] out = result
    cdef Py_ssize_t i, j, c, k, best, inner = x.shape[1], effort = 0, ties = 0
    cdef const int64_t *row
    cdef const int64_t *column
    cdef int64_t least
    for i in range(most.shape[0]):
        for j in range(most.shape[1]):
            if not -LIMIT <= most[i, j] <= LIMIT:
                out[i, j] = eps if most[i, j] < 0 else top
                continue
            c, least, effort = most.shape[0] + j, most[i, j] - 1, effort + inner + 256
            row, column = &leading[i, 0], &leading[c, 0]
            best = te_only_term(row, column, least, inner)
            for k in range(inner if best < 0 else 0):
                if row[k] + column[k] < least:
                    continue
                if best < 0:
                    best = k
                    continue
                effort, ties = effort + 256, ties + 1
                if not is_exact:
                    best = k if a[i, k] + b[k, j] > a[i, best] + b[best, j] else best
                elif te_excess(&x[i, k, 0], &x[c, k, 0], &x[i, best, 0], &x[c, best, 0], x.shape[2]) > 0:
                    best = k
            out[i, j] = a[i, best] + b[best, j]
            if 0 < most_ties < ties:
                return None
            if effort > TILE_WORDS:
                effort = 0
                watch(i, most.shape[0], 0)
    return result


cdef int64_t wide_lead(
    const int64_t *row, const int64_t *x, Py_ssize_t dim, Py_ssize_t limbs, int64_t *greater
) noexcept:
    """`Cone.lead`, on numbers of several limbs."""
    cdef int64_t[MAX_LIMBS] left
    cdef int64_t[MAX_LIMBS] right
    wide_dot(left, row, x, dim, limbs)
    wide_dot(right, row + dim * limbs, x, dim, limbs)
    cdef int64_t lead = compare(left, right, limbs)
    store_number(greater, &left[0] if lead > 0 else &right[0], limbs)
    return lead


cdef inline void wide_dot(
    int64_t *target, const int64_t *a, const int64_t *x, Py_ssize_t dim, Py_ssize_t limbs
) noexcept:
    cdef Py_ssize_t j, w, best = -1
    for j in range(dim):
        w = j * limbs
        if a[w] != EPS and x[w] != EPS and (best < 0 or te_excess(a + w, x + w, a + best, x + best, limbs) > 0):
            best = w
    if best < 0:
        store_number(target, NULL, limbs)
    else:
        te_sum(target, a + best, x + best, ZERO, limbs)


def covered_wide(const int64_t[:, :, ::1] rays, const int64_t[:, :, ::1] points, bint skip_own, watch):
    cdef Py_ssize_t p, k, j, dim = rays.shape[1], effort = 0, untouched
    cdef Table open_ = new_table(dim, 1)
    answers = []
    for p in range(points.shape[0]):
        untouched = 0
        for j in range(dim):
            open_.data[j] = points[p, j, 0] != EPS
            untouched += open_.data[j]
        for k in range(rays.shape[0]):
            if not untouched:
                break
            if not (skip_own and k == p):
                untouched -= touch(&rays[k, 0, 0], &points[p, 0, 0], dim, rays.shape[2], open_.data)
            effort += dim
        answers.append(not untouched)
        if effort > TILE_WORDS // 4:
            effort = 0
            watch(p, points.shape[0], 0)
    return answers


cdef inline Py_ssize_t touch(
    const int64_t *g, const int64_t *x, Py_ssize_t dim, Py_ssize_t limbs, int64_t *open_
) noexcept:
    """Raise g until it touches x. Close the open coordinates at which it does, and count them."""
    cdef Py_ssize_t j, w, first = -1, count = 0
    for j in range(dim):
        w = j * limbs
        if g[w] != EPS:
            if x[w] == EPS:
                return 0
            if first < 0 or te_excess(x + w, g + first, x + first, g + w, limbs) < 0:
                first = w
    for j in range(dim):
        w = j * limbs
        if open_[j] and g[w] != EPS and te_excess(x + w, g + first, x + first, g + w, limbs) == 0:
            open_[j], count = False, count + 1
    return count

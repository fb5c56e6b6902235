# The product, and the star built on it.

cdef enum:
    THREADED_TERMS = 1 << 25  # a product with fewer terms is over before a thread has started
    SMALL_STAR = 32  # up to this size, the star is computed entry by entry


@cython.final
cdef class Product:
    """One product, computed a block of rows at a time."""

    cdef te_product job
    cdef Table strips
    cdef Py_ssize_t rows, done

    cpdef block(self, Py_ssize_t number):
        cdef Py_ssize_t first = number * BLOCK_ROWS, rows = min(BLOCK_ROWS, self.rows - first)
        cdef Table scratch = new_table(1, rows * self.job.inner * te_lane_bytes(&self.job) // 8 + 1)
        with nogil:
            te_multiply_block(&self.job, first, rows, scratch.data)
        self.done += rows


def product(a, b, watch):
    cdef const int64_t[:, ::1] left = c_ordered(a), right = c_ordered(b)
    cdef Py_ssize_t rows = left.shape[0], inner = left.shape[1], columns = right.shape[1]
    cdef Py_ssize_t number, blocks = (rows + BLOCK_ROWS - 1) // BLOCK_ROWS
    result = empty((rows, columns), INT64)
    cdef int64_t[:, ::1] out = result
    cdef Product task = Product.__new__(Product)
    cdef te_product *job = &task.job
    task.rows = rows
    job.a, job.b, job.c = &left[0, 0], &right[0, 0], &out[0, 0]
    job.inner, job.columns = inner, columns
    job.bound = te_bound(job.a, rows * inner, &job.infinite)
    job.bound += te_bound(job.b, inner * columns, &job.infinite)
    if job.bound > LIMIT:
        raise OverflowError
    if columns >= 4 and rows * inner * columns >= 512:
        task.strips = new_table(strip_bytes(te_lane_bytes(job)) // 8 + 1, te_strip_count(job) * inner + 1)
        job.strips = task.strips.aligned()
        te_fill_strips(job)
    if rows * inner * columns < THREADED_TERMS:
        for number in range(blocks):
            task.block(number)
    else:
        share(task.block, blocks, lambda: watch(task.done, rows, 0))
    return result


def star(a, watch):
    paths = np.array(a, order="C")
    close(paths, 0, len(paths), watch)
    return paths


cdef int close(paths, Py_ssize_t done, Py_ssize_t total, watch) except -1:
    """Replace a matrix by its star, by halves: as many terms in all as in one product."""
    cdef Py_ssize_t half = len(paths) // 2
    if len(paths) <= SMALL_STAR:
        watch(done, total, 0)
        return close_small(paths)

    def times(x, y):
        return product(x, y, lambda *_: watch(done, total, 0))

    a, b, c, d = paths[:half, :half], paths[:half, half:], paths[half:, :half], paths[half:, half:]
    close(a, done, total, watch)
    a_b, c_a = times(a, b), times(c, a)
    np.maximum(d, times(c, a_b), out=d)
    close(d, done + half, total, watch)
    b[...] = a_b_d = times(a_b, d)
    c[...] = times(d, c_a)
    np.maximum(a, times(a_b_d, c_a), out=a)
    return 0


cdef int close_small(int64_t[:, :] paths) except -1:
    cdef Py_ssize_t i, j, k, n = paths.shape[0]
    cdef int64_t from_k, total
    cdef bint diverges
    for k in range(n):
        diverges = paths[k, k] > 0
        paths[k, k] = 0
        for j in range(n):
            if diverges and paths[k, j] != EPS:
                paths[k, j] = TOP
        for i in range(n):
            from_k = paths[i, k]
            if i == k or from_k == EPS:
                continue
            for j in range(n):
                if paths[k, j] == EPS:
                    continue
                if from_k == TOP or paths[k, j] == TOP:
                    total = TOP
                else:
                    total = from_k + paths[k, j]
                    if not -LIMIT <= total <= LIMIT:
                        raise OverflowError
                paths[i, j] = max(paths[i, j], total)
    return 0

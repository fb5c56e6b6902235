# Spans: membership, reduction to extremal rays, and inequalities.

cdef enum:
    BATCH_ENTRIES = 1 << 22  # entries of rays that one batch of points is compared with


@cython.final
cdef class Tiles:
    """Rays in the layout of c/cover.c."""

    cdef te_span span
    cdef Table entries, supports


cdef Tiles new_tiles(const int64_t *rays, Py_ssize_t count, Py_ssize_t dim, int64_t bound):
    cdef Tiles tiles = Tiles.__new__(Tiles)
    cdef te_span *span = &tiles.span
    span.count, span.dim, span.words, span.bound = count, dim, words_for(dim), bound
    tiles.entries = new_table(TILE * te_tile_bytes(span) // 8, te_tile_count(span) * dim + 1)
    tiles.supports = new_table(TILE, te_tile_count(span) * span.words + 1)
    span.tiles, span.supports = tiles.entries.aligned(), <uint64_t *>tiles.supports.aligned()
    te_fill_tiles(span, rays)
    return tiles


@cython.final
cdef class Cover:
    """One membership test, computed a batch of points at a time."""

    cdef Tiles tiles
    cdef Table answers
    cdef const int64_t *points
    cdef Py_ssize_t batch, done
    cdef bint skip_own

    def test(self, Py_ssize_t number):
        cdef Py_ssize_t k, first = number * self.batch
        cdef Py_ssize_t stop = min(first + self.batch, self.answers.count)
        cdef const te_span *span = &self.tiles.span
        cdef Table scratch = new_table(1, span.dim + span.words)
        with nogil:
            for k in range(first, stop):
                self.answers.data[k] = te_covers(
                    span, self.points + k * span.dim, k if self.skip_own else -1, scratch.data
                )
        self.done += stop - first


cdef Table cover(
    const int64_t *rays, Py_ssize_t count, const int64_t *points, Py_ssize_t total,
    Py_ssize_t dim, bint skip_own, watch,
):
    """Return a word for each point: whether it is a combination of the rays."""
    cdef Cover task = Cover.__new__(Cover)
    cdef int infinite = False
    cdef int64_t bound = max(te_bound(rays, count * dim, &infinite), te_bound(points, total * dim, &infinite))
    task.tiles = new_tiles(rays, count, dim, bound)
    task.answers = new_table(1, total)
    task.points, task.answers.count, task.skip_own = points, total, skip_own
    task.batch = BATCH_ENTRIES // (count * dim + 1) + 1
    if total <= task.batch:
        task.test(0)
    else:
        share(task.test, (total + task.batch - 1) // task.batch, lambda: watch(task.done, total, 0))
    return task.answers


def covered(rays, points, watch):
    cdef const int64_t[:, ::1] g = c_ordered(rays), x = c_ordered(points)
    cdef Table answers = cover(&g[0, 0], g.shape[0], &x[0, 0], x.shape[0], g.shape[1], False, watch)
    return [answers.data[k] != 0 for k in range(answers.count)]


def extremals(points, watch):
    cdef const int64_t[:, ::1] view = c_ordered(points)
    cdef Py_ssize_t k, dim = view.shape[1]
    cdef RowSet distinct = new_row_set(dim)
    cdef Table x = new_table(dim, 1), rays = distinct.rows, redundant
    for k in range(view.shape[0]):
        x.count = 0
        if normalize(x.append(&view[k, 0]), dim, 1):
            distinct.add(x.data)
        if (k + 1) * dim % BATCH_ENTRIES < dim:
            watch(0, view.shape[0], 0)
    redundant = cover(rays.data, rays.count, rays.data, rays.count, dim, True, watch)
    for k in reversed(range(rays.count)):
        if redundant.data[k]:
            rays.remove(k)
    return sorted_array(rays, 0, dim, watch)


def polar(rays, watch):
    cdef const int64_t[:, ::1] g = c_ordered(rays)
    cdef Py_ssize_t i, j, k, dim = g.shape[1]
    cdef Table left = new_table(dim, 16), right = new_table(dim, 16)
    cdef Table demands = new_table(dim, g.shape[0]), bounds = new_table(dim, 16)
    cdef Table scratch = new_table(dim, 2)
    cdef RowSet raised = new_row_set(dim)
    cdef int64_t *row
    for i in range(dim):
        demands.count = bounds.count = 0
        row = bounds.append(NULL)
        for j in range(dim):
            row[j] = EPS
        for k in range(g.shape[0]):
            if g[k, i] == EPS:
                continue
            # Canonical rays lie in [−LIMIT, 0], so their differences fit.
            row = demands.append(NULL)
            for j in range(dim):
                row[j] = EPS if j == i or g[k, j] == EPS else g[k, j] - g[k, i]
            if bounds.count * dim > 10000 or k & 63 == 63:
                watch(i, dim, right.count + bounds.count)
            raise_bounds(bounds, row, raised, i, right.count, watch)
            for j in range(raised.rows.count):
                if is_minimal(raised.rows.row(j), demands, scratch):
                    bounds.append(raised.rows.row(j))
                if j & 1023 == 1023 or demands.count > 10000:
                    watch(i, dim, right.count + bounds.count)
        watch(i, dim, right.count + bounds.count)
        right.reserve(right.count + bounds.count)
        copy_sorted(bounds, 0, dim, right.row(right.count), watch)
        right.count += bounds.count
        for k in range(bounds.count):
            row = left.append(NULL)
            for j in range(dim):
                row[j] = 0 if j == i else EPS
    return to_array(left), to_array(right)


cdef int raise_bounds(
    Table bounds, const int64_t *demand, RowSet raised, Py_ssize_t i, Py_ssize_t held, watch
) except -1:
    """Move each bound that fails the demand to `raised`, raised in every way that meets it."""
    cdef Py_ssize_t j, k, dim = bounds.width
    cdef int64_t *b
    cdef int64_t value, before
    raised.clear()
    for k in reversed(range(bounds.count)):
        b, value = bounds.row(k), EPS
        for j in range(dim):
            value = max(value, b[j] + demand[j])
        if value >= 0:
            continue
        for j in range(dim):
            if demand[j] != EPS:
                before, b[j] = b[j], -demand[j]
                raised.add(b)
                b[j] = before
        bounds.remove(k)
        if raised.rows.count > 1000:
            watch(i, dim, held + bounds.count + raised.rows.count)
    return 0


cdef bint is_minimal(const int64_t *b, Table demands, Table scratch) noexcept:
    cdef int64_t *positions = scratch.row(0)
    cdef int64_t *needed = scratch.row(1)
    cdef const int64_t *demand
    cdef Py_ssize_t j, k, size = 0, meeting, alone = 0, unneeded
    for j in range(demands.width):
        if b[j] != EPS:
            positions[size], needed[size] = j, False
            size += 1
    unneeded = size
    for k in reversed(range(demands.count)):
        demand, meeting = demands.row(k), 0
        for j in range(size):
            if b[positions[j]] + demand[positions[j]] >= 0:
                meeting, alone = meeting + 1, j
        if meeting == 1 and not needed[alone] and b[positions[alone]] == -demand[positions[alone]]:
            needed[alone] = True
            unneeded -= 1
            if unneeded == 0:
                return True
    return False

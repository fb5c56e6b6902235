# `Cone.restrict` for dense cones, whose inequalities are too many and too often tight to be of use.
#
# Each step takes a ray whose image is outside the target, and cuts by an inequality that it breaks.
# Scale the rays g inside and h outside so that the new points are the g ⊕ h. If g' ⊕ h ≤ g ⊕ h, then
# g ⊕ h is (g' ⊕ h) ⊕ g, so for each h only the minimal ones can be extremal. Those are few, and the
# membership test sorts them out.

cdef enum:
    TRIED_CUTS = 4  # inequalities that are compared to choose the next


cdef inline int64_t dot(const int64_t *a, const int64_t *x, Py_ssize_t dim) noexcept:
    cdef int64_t value = EPS
    cdef Py_ssize_t j
    for j in range(dim):
        value = max(value, a[j] + x[j])
    return EPS if value < FLOOR else value


cdef inline void lower(int64_t *x, int64_t c, Py_ssize_t dim) noexcept:
    cdef Py_ssize_t j
    for j in range(dim):
        x[j] = EPS if x[j] == EPS else x[j] - c


cdef int64_t checked_bound(const int64_t *entries, Py_ssize_t count) except -1:
    cdef int infinite = False
    cdef int64_t bound = te_bound(entries, count, &infinite)
    if bound > LIMIT >> 12:
        raise OverflowError
    return bound


@cython.final
cdef class Restriction:
    """The rays are `kept` if their images are in the target, and `doomed` if not."""

    cdef const int64_t[:, ::1] a, a_columns, target
    cdef Table kept, doomed, rows
    cdef Py_ssize_t dim, height
    cdef object watch

    def report(self, *_):
        self.watch(self.rows.count, 0, self.kept.count + self.doomed.count)

    cdef void map(self, const int64_t *x, int64_t *y) noexcept:
        cdef Py_ssize_t i
        for i in range(self.height):
            y[i] = dot(&self.a[i, 0], x, self.dim)

    cdef int add(self, Table rays) except -1:
        cdef Table images = new_table(self.height, rays.count), inside
        cdef Py_ssize_t k
        checked_bound(rays.data, rays.count * self.dim)
        for k in range(rays.count):
            self.map(rays.row(k), images.append(NULL))
        inside = cover(
            &self.target[0, 0], self.target.shape[0], images.data, rays.count, self.height, False, self.report
        )
        for k in range(rays.count):
            (self.kept if inside.data[k] else self.doomed).append(rays.row(k))
        return 0

    cdef int separate(self, const int64_t *x, int64_t *row) except -1:
        """Store both sides of an inequality that x breaks; see `separators` in cone.py."""
        cdef Py_ssize_t i = 0, j, k, height = self.height, count = self.target.shape[0]
        cdef Table scratch = new_table(height, 3), last = new_table(1, count)
        cdef int64_t *y = scratch.row(0)
        cdef int64_t *below = scratch.row(1)
        cdef int64_t *b = scratch.row(2)
        cdef const int64_t *g
        cdef int64_t weight, highest
        self.map(x, y)
        for j in range(height):
            below[j] = b[j] = EPS
        for k in range(count):
            g, weight = &self.target[k, 0], TOP
            for j in range(height):
                weight = weight if g[j] == EPS else min(weight, y[j] - g[j])
            for j in range(height if weight > FLOOR else 0):
                below[j] = max(below[j], weight + g[j])
        weight = 0  # take the coordinate at which y is furthest above the target
        for j in range(height):
            if y[j] != EPS and y[j] - below[j] > weight:
                i, weight = j, y[j] - below[j]
        for k in range(count):
            g, last.data[k] = &self.target[k, 0], -1
            for j in range(height if g[i] != EPS else 0):
                if g[j] != EPS and g[i] + y[j] < y[i] + g[j]:
                    last.data[k] = j
        for j in range(height):
            highest = EPS
            for k in range(count):
                g = &self.target[k, 0]
                if last.data[k] == j and dot(b, g, j) < g[i]:
                    highest = max(highest, g[i] - g[j])
            b[j] = highest
        for j in range(self.dim):
            row[j], row[self.dim + j] = self.a[i, j], dot(b, &self.a_columns[j, 0], height)
        return 0

    cdef int choose(self) except -1:
        """Add to `rows` the inequality, of a few, that removes the most rays."""
        cdef Table trial = new_table(2 * self.dim, 1)
        cdef int64_t *best = self.rows.append(NULL)
        cdef Py_ssize_t t, k, removed, most = 0, count = self.doomed.count, tries = min(count, TRIED_CUTS)
        cdef const int64_t *x
        for t in range(tries):
            self.separate(self.doomed.row(count - 1 - t * count // tries), trial.data)
            removed = 0
            for k in range(count):
                x = self.doomed.row(k)
                removed += dot(trial.data, x, self.dim) > dot(trial.data + self.dim, x, self.dim)
            if removed > most:
                most = removed
                memcpy(best, trial.data, 2 * self.dim * sizeof(int64_t))
        return 0

    cdef int cut(self) except -1:
        cdef Py_ssize_t k, dim = self.dim
        cdef const int64_t *row = self.rows.row(self.rows.count - 1)
        cdef Table rays, outside = new_table(dim, 16), redundant
        cdef Table inside = new_table(dim, self.kept.count + self.doomed.count)
        cdef int64_t left, right
        for rays in self.kept, self.doomed:
            for k in reversed(range(rays.count)):
                right = dot(row + dim, rays.row(k), dim)
                left = EPS if rays is self.kept else dot(row, rays.row(k), dim)
                if left > right:
                    lower(outside.append(rays.row(k)), left, dim)
                    rays.remove(k)
                elif right != EPS:
                    lower(inside.append(rays.row(k)), right, dim)
        cdef Table fresh = self.minimal_sums(inside, outside)
        cdef Py_ssize_t count = fresh.count
        for rays in self.kept, self.doomed:
            for k in range(rays.count):
                fresh.append(rays.row(k))
        redundant = cover(fresh.data, fresh.count, fresh.data, count, dim, True, self.report)
        fresh.count = count
        for k in reversed(range(count)):
            if redundant.data[k]:
                fresh.remove(k)
        return self.add(fresh)

    cdef Table minimal_sums(self, Table inside, Table outside):
        cdef Py_ssize_t q, k, j, dim = self.dim
        cdef int infinite = False
        cdef int64_t reach = te_bound(inside.data, inside.count * dim, &infinite)
        reach = max(reach, te_bound(outside.data, outside.count * dim, &infinite)) + 1
        cdef Tiles tiles = new_tiles(inside.data, inside.count, dim, reach * (dim + 2) // 2)
        cdef Table found = new_table(1, inside.count), x = new_table(dim, 1)
        cdef Table scratch = new_table(TILE + 1, te_tile_count(&tiles.span) + dim)
        cdef RowSet sums = new_row_set(dim)
        for q in range(outside.count if inside.count else 0):
            for k in range(te_minimal_sums(&tiles.span, outside.row(q), -reach, scratch.data, found.data)):
                for j in range(dim):
                    x.data[j] = max(inside.row(found.data[k])[j], outside.row(q)[j])
                normalize(x.data, dim, 1)
                sums.add(x.data)
            if inside.count > 10000 or q & 255 == 255:
                self.report()
        return sums.rows


def restrict(start, a, target, watch):
    """Return the canonical rays, and the inequalities that were used."""
    cdef const int64_t[:, ::1] given = c_ordered(start)
    cdef Restriction task = Restriction.__new__(Restriction)
    task.a, task.a_columns, task.target, task.watch = c_ordered(a), c_ordered(a.T), c_ordered(target), watch
    cdef Py_ssize_t k, dim = given.shape[1]
    task.dim, task.height = dim, task.a.shape[0]
    checked_bound(&task.a[0, 0], a.size)
    checked_bound(&task.target[0, 0], target.size)
    task.kept, task.doomed, task.rows = new_table(dim, 16), new_table(dim, 16), new_table(2 * dim, 16)
    cdef Table rays = new_table(dim, given.shape[0])
    for k in range(given.shape[0]):
        rays.append(&given[k, 0])
    task.add(rays)
    while task.doomed.count:
        task.choose()
        task.cut()
        task.report()
    rows = to_array(task.rows)
    return sorted_array(task.kept, 0, dim, task.report), rows[:, :dim], rows[:, dim:]

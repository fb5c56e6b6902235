# The double description method; see plain_cut.py. The search for pairs is in c/pairs.c.

cdef enum:
    WINDOW = 32  # as in plain_cut.py, so that both kernels cut in the same order
    TILE_WIDTH = 256  # rays outside that stay in cache together
    TILE_PAIRS = 1 << 16  # pairs in one task, at most
    TILE_WORDS = 1 << 24  # fewer where the test of one pair could read this many words in all


@cython.final
cdef class System:
    """The rows, each as its left side and then its right; and the twin of each, or −1."""

    cdef Table rows, twins


cdef System new_system(const int64_t[:, ::1] a, const int64_t[:, ::1] b, Py_ssize_t limbs):
    cdef Py_ssize_t j, k, r, count = a.shape[0], width = a.shape[1], size = width * sizeof(int64_t)
    cdef System system = System.__new__(System)
    system.rows, system.twins = new_table(2 * width, count), new_table(1, count)
    cdef int64_t *twins = <int64_t *>memset(system.twins.data, -1, count * sizeof(int64_t))
    cdef int64_t *row
    cdef int64_t lead
    for r in range(1, count):
        if not (memcmp(&a[r, 0], &b[r - 1, 0], size) or memcmp(&b[r, 0], &a[r - 1, 0], size)):
            if twins[r - 1] < 0:
                twins[r], twins[r - 1] = r - 1, r
    for r in range(count):
        row = system.rows.append(NULL)
        for k in range(width // limbs):
            j = k * limbs
            lead = compare(&a[r, j], &b[r, j], limbs)
            store_number(row + j, &a[r, j] if lead > 0 or (twins[r] >= 0 and lead == 0) else NULL, limbs)
            store_number(row + width + j, &b[r, j] if lead <= 0 else NULL, limbs)
    return system


cdef inline int combined(
    int64_t *x, const int64_t *g, const int64_t *shift, const int64_t *h, Py_ssize_t dim, Py_ssize_t limbs
) except -1:
    cdef Py_ssize_t j
    for j in range(dim):
        te_combine(x + j * limbs, g + j * limbs, shift, h + j * limbs, limbs)
    return normalize(x, dim, limbs)


@cython.final
cdef class Cone:
    """A cone in both its descriptions: the rows used so far, and a record for each ray."""

    cdef te_cut cut
    cdef Py_ssize_t limbs, width  # the words of a number, and of a vector
    cdef Table used, counted, rays
    cdef list numbers  # of the rows used, in the system
    # During a step: the rays that combine, what they have made, and the size of a task.
    cdef Table inside, outside
    cdef RowSet fresh
    cdef Py_ssize_t tile_height, tile_width
    # What is told to `watch`, and the words that have been read since.
    cdef object watch
    cdef Py_ssize_t done, total, effort

    cdef inline int spend(self, Py_ssize_t words) except -1:
        self.effort += words
        if self.effort > TILE_WORDS:
            self.effort = 0
            self.watch(self.done, self.total, self.rays.count)
        return 0

    cdef int lay_out(self, Py_ssize_t dim, Py_ssize_t room) except -1:
        """Start again without rays, with room in each record for this many rows."""
        cdef te_layout *at = &self.cut.at
        at.dim, at.dim_words, at.row_words = dim, words_for(dim), words_for(room)
        at.limbs, at.tight = self.limbs, at.dim_words
        at.values = at.tight + at.row_words
        at.x = at.values + room * self.limbs
        at.stride = at.x + self.width
        self.rays = new_table(at.stride, 16)
        self.inside, self.outside = new_table(at.stride, 8), new_table(at.stride, 8)
        return 0

    cdef inline int64_t lead(self, const int64_t *row, const int64_t *ray, int64_t *greater) noexcept:
        """Store the value of the greater side of a row; return a number with the sign of left − right."""
        cdef const int64_t *x = ray + self.cut.at.x
        cdef int64_t left = EPS, right = EPS
        cdef uint64_t rest
        cdef Py_ssize_t j, w, dim = self.cut.at.dim
        if self.limbs > 1:
            return wide_lead(row, x, dim, self.limbs, greater)
        for w in range(self.cut.at.dim_words):
            rest = <uint64_t>ray[w]
            while rest:
                j = 64 * w + te_lowest_bit(rest)
                left, right = max(left, row[j] + x[j]), max(right, row[dim + j] + x[j])
                rest &= rest - 1
        if max(left, right) < FLOOR:
            left = right = EPS
        greater[0] = max(left, right)
        return left - right

    cdef inline bint record(self, int64_t *ray, Py_ssize_t r) noexcept:
        """Note what a ray makes of a row that is used; return whether it violates that."""
        cdef int64_t *value = ray + self.cut.at.values + r * self.limbs
        cdef int64_t lead = self.lead(self.used.row(r), ray, value)
        if lead == 0 and value[0] != EPS:
            (<uint64_t *>ray)[self.cut.at.tight + (r >> 6)] |= <uint64_t>1 << (r & 63)
        return lead > 0

    cdef int add_ray(self, const int64_t *x) except -1:
        cdef int64_t *ray = self.rays.append(NULL)
        cdef Py_ssize_t r
        memset(ray, 0, self.cut.at.x * sizeof(int64_t))
        memcpy(ray + self.cut.at.x, x, self.width * sizeof(int64_t))
        store_support(x, self.cut.at.dim, self.limbs, <uint64_t *>ray)
        for r in range(self.used.count):
            self.record(ray, r)
        return self.spend((1 + self.used.count) * self.width)

    cdef int use(self, System system, Py_ssize_t r) except -1:
        cdef Py_ssize_t last = self.used.count - 1
        if last >= 0 and system.twins.data[r] == self.numbers[last]:
            (<uint64_t *>self.counted.data)[last >> 6] ^= <uint64_t>1 << (last & 63)
        self.used.append(system.rows.row(r))
        self.numbers.append(r)
        self.cut.rows, self.cut.last = self.used.data, last + 1
        return 0

    cdef int make_room_for_a_row(self) except -1:
        cdef te_layout before = self.cut.at
        cdef Table rays = self.rays
        cdef Py_ssize_t k
        if self.used.count * self.limbs == before.x - before.values:
            self.lay_out(before.dim, 2 * self.used.count)
            for k in range(rays.count):
                self.add_ray(rays.row(k) + before.x)
        return 0

    cdef Py_ssize_t violations(self, const int64_t *row) except -1:
        cdef Py_ssize_t k, count = 0
        cdef int64_t[MAX_LIMBS] value
        self.spend(1 + self.rays.count * self.width)
        for k in range(self.rays.count):
            count += self.lead(row, self.rays.row(k), value) > 0
        return count

    cdef int separate(self) except -1:
        """Move out the rays that violate the last row, and copy those that combine with them."""
        cdef Py_ssize_t k, last = self.cut.last, value_at = self.cut.at.values + last * self.limbs
        cdef int64_t *ray
        cdef uint64_t *tight
        self.inside.count = self.outside.count = 0
        for k in reversed(range(self.rays.count)):
            self.spend(self.cut.at.stride)
            ray = self.rays.row(k)
            if self.record(ray, last):
                self.outside.append(ray)
                self.rays.remove(k)
            elif ray[value_at] != EPS:  # in the copy, the last row does not count as tight
                tight = <uint64_t *>self.inside.append(ray) + self.cut.at.tight
                tight[last >> 6] &= ~(<uint64_t>1 << (last & 63))
        return 0

    def combine(self, Py_ssize_t tile):
        """Add to `fresh` the extremal combinations within one rectangle of pairs."""
        cdef Py_ssize_t across = (self.outside.count + self.tile_width - 1) // self.tile_width
        cdef Py_ssize_t p = tile // across * self.tile_height, q = tile % across * self.tile_width
        cdef Py_ssize_t height = min(self.tile_height, self.inside.count - p)
        cdef Py_ssize_t width = min(self.tile_width, self.outside.count - q)
        cdef Py_ssize_t k, count, words = te_pair_scratch(&self.cut)
        cdef Table scratch = new_table(1, words + height * width // 2 + 1)
        cdef int32_t *found = <int32_t *>(scratch.data + words)
        cdef te_layout at = self.cut.at
        cdef const int64_t *g
        cdef const int64_t *h
        cdef Py_ssize_t last = at.values + self.cut.last * at.limbs
        cdef int64_t[MAX_LIMBS] shift
        with nogil:
            count = te_find_pairs(
                &self.cut, self.inside.row(p), height, self.outside.row(q), width, scratch.data, found
            )
        for k in range(count):
            g, h = self.inside.row(p + found[k] // width), self.outside.row(q + found[k] % width)
            te_sum(shift, h + last, ZERO, g + last, at.limbs)
            if at.limbs == 1:  # a constant, which spares the loops over limbs
                combined(scratch.data, g + at.x, shift, h + at.x, at.dim, 1)
            else:
                combined(scratch.data, g + at.x, shift, h + at.x, at.dim, at.limbs)
            self.fresh.add(scratch.data)

    cdef int step(self, System system, Py_ssize_t r) except -1:
        cdef Py_ssize_t k, tiles, pairs, done = self.done, total = self.total
        watch = self.watch
        self.make_room_for_a_row()
        self.use(system, r)
        self.separate()
        self.fresh.clear()
        watch(done, total, self.rays.count)
        pairs = min(<Py_ssize_t>TILE_PAIRS, TILE_WORDS // (self.used.count * self.width) + 1)
        self.tile_width = min(<Py_ssize_t>TILE_WIDTH, self.outside.count, pairs)
        self.tile_height = pairs // self.tile_width
        tiles = (self.inside.count + self.tile_height - 1) // self.tile_height
        tiles *= (self.outside.count + self.tile_width - 1) // self.tile_width
        if tiles > 1:
            share(self.combine, tiles, lambda: watch(done, total, self.rays.count + self.fresh.rows.count))
        elif tiles:
            self.combine(0)
        watch(done, total, self.rays.count + self.fresh.rows.count)
        self.rays.reserve(self.rays.count + self.fresh.rows.count)
        for k in range(self.fresh.rows.count):
            self.add_ray(self.fresh.rows.row(k))
        return 0

    cdef bint is_slack(self, Py_ssize_t r) except -1:
        cdef bint strict = False
        cdef const int64_t *ray
        cdef Py_ssize_t k
        self.spend(8 * self.rays.count)
        for k in range(self.rays.count):
            ray = self.rays.row(k)
            if <uint64_t>ray[self.cut.at.tight + (r >> 6)] >> (r & 63) & 1:
                return False
            strict |= ray[self.cut.at.values + r * self.limbs] != EPS
        return strict


def cut(start, left, right, Py_ssize_t known, watch, Py_ssize_t limbs=1):
    cdef const int64_t[:, ::1] rays = c_ordered(start)
    cdef System system = new_system(c_ordered(left), c_ordered(right), limbs)
    cdef Table rows = system.rows
    cdef Py_ssize_t k, r, best, outside, pairs, fewest, width = rays.shape[1], unseen = known
    cdef Py_ssize_t total = rows.count - known, words = words_for(2 * rows.count + 64)
    cdef Cone cone = Cone.__new__(Cone)
    cone.used, cone.numbers, cone.fresh = new_table(2 * width, known + 8), [], new_row_set(width)
    cone.limbs, cone.width = limbs, width
    cone.counted, cone.watch, cone.total = new_table(1, words), watch, total
    cone.cut.counted = <uint64_t *>memset(cone.counted.data, -1, words * sizeof(uint64_t))
    cone.lay_out(width // limbs, known + min(total, 64))
    for r in range(known):
        cone.use(system, r)
    for k in range(rays.shape[0]):
        cone.add_ray(&rays[k, 0])

    cdef list window = []
    while True:
        # Take the row that makes the fewest pairs, and forget the rows that already hold.
        k, best, fewest = 0, -1, 0
        while k < WINDOW and (k < len(window) or unseen < rows.count):
            if k == len(window):
                window.append(unseen)
                unseen += 1
                cone.done = unseen - known - len(window)
            outside = cone.violations(rows.row(window[k]))
            if outside == 0:
                del window[k]
                continue
            pairs = outside * (cone.rays.count - outside)
            if best < 0 or pairs < fewest:
                best, fewest = k, pairs
            k += 1
        if best < 0:
            break
        r = window.pop(best)
        cone.done = unseen - known - len(window) - 1
        cone.step(system, r)
        r = system.twins.data[r]
        if r >= 0 and cone.violations(rows.row(r)):
            cone.step(system, r)
    needed = [cone.numbers[r] for r in range(cone.used.count) if not cone.is_slack(r)]
    cone.inside = cone.outside = cone.fresh = None
    return sorted_array(cone.rays, cone.cut.at.x, width, watch), needed

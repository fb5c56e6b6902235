# Storage for rows of int64, and operations on one row.

cdef object c_ordered = np.ascontiguousarray
cdef object empty = np.empty
cdef object INT64 = np.dtype(np.int64)


@cython.final
cdef class Table:
    """A growing list of rows of `width` words. Growth moves the rows."""

    cdef int64_t *data
    cdef Py_ssize_t count, capacity, width

    def __dealloc__(self):
        free(self.data)

    cdef inline int64_t *row(self, Py_ssize_t k) noexcept nogil:
        return self.data + k * self.width

    cdef inline void *aligned(self) noexcept:
        """Return the first address that starts a cache line: up to 7 words go unused."""
        return <void *>((<uintptr_t>self.data + 63) & ~<uintptr_t>63)

    cdef int reserve(self, Py_ssize_t count) except -1:
        cdef void *moved
        if count > self.capacity or self.data == NULL:
            count = max(count, self.capacity + self.capacity // 2, 1)
            moved = realloc(self.data, count * max(self.width, 1) * sizeof(int64_t))
            if moved == NULL:
                raise MemoryError
            self.data, self.capacity = <int64_t *>moved, count
        return 0

    cdef inline int64_t *append(self, const int64_t *source) except NULL:
        """Add a copy of a row held elsewhere, or a blank row if `source` is NULL."""
        self.reserve(self.count + 1)
        self.count += 1
        if source != NULL:
            memcpy(self.row(self.count - 1), source, self.width * sizeof(int64_t))
        return self.row(self.count - 1)

    cdef inline void remove(self, Py_ssize_t k) noexcept:
        """Put the last row in the place of row k."""
        self.count -= 1
        if k != self.count:
            memcpy(self.row(k), self.row(self.count), self.width * sizeof(int64_t))


cdef Table new_table(Py_ssize_t width, Py_ssize_t capacity):
    cdef Table table = Table.__new__(Table)
    table.width = width
    table.reserve(capacity)
    return table


@cython.final
cdef class RowSet:
    """Distinct rows, in a table with an open-addressing hash index."""

    cdef Table rows, slots

    cdef int64_t *slot(self, const int64_t *x) noexcept:
        cdef uint64_t code = 0
        cdef Py_ssize_t j, width = self.rows.width
        cdef int64_t *slot
        for j in range(width):
            code = (code ^ <uint64_t>x[j]) * 0x9E3779B97F4A7C15ULL
            code ^= code >> 32
        while True:
            slot = self.slots.data + (code & <uint64_t>(self.slots.count - 1))
            if slot[0] < 0 or memcmp(self.rows.row(slot[0]), x, width * sizeof(int64_t)) == 0:
                return slot
            code += 1

    cdef int index(self, Py_ssize_t size) except -1:
        cdef Py_ssize_t k
        self.slots.reserve(size)
        self.slots.count = size
        memset(self.slots.data, -1, size * sizeof(int64_t))
        for k in range(self.rows.count):
            self.slot(self.rows.row(k))[0] = k
        return 0

    cdef int clear(self) except -1:
        self.rows.count = 0
        return self.index(32)

    cdef int add(self, const int64_t *x) except -1:
        cdef int64_t *slot = self.slot(x)
        if slot[0] < 0:
            self.rows.append(x)
            slot[0] = self.rows.count - 1
            if 2 * self.rows.count > self.slots.count:
                self.index(4 * self.slots.count)
        return 0


cdef RowSet new_row_set(Py_ssize_t width):
    cdef RowSet rows = RowSet.__new__(RowSet)
    rows.rows, rows.slots = new_table(width, 16), new_table(1, 32)
    rows.clear()
    return rows


cdef inline Py_ssize_t words_for(Py_ssize_t bits) noexcept nogil:
    return (bits + 63) // 64


cdef inline void store_support(
    const int64_t *x, Py_ssize_t dim, Py_ssize_t limbs, uint64_t *support
) noexcept nogil:
    cdef Py_ssize_t j
    memset(support, 0, words_for(dim) * sizeof(uint64_t))
    for j in range(dim):
        support[j >> 6] |= <uint64_t>(x[j * limbs] != EPS) << (j & 63)


cdef inline void store_number(int64_t *target, const int64_t *x, Py_ssize_t limbs) noexcept nogil:
    """Copy a number, or store ε if x is NULL."""
    cdef Py_ssize_t l
    target[0] = EPS if x == NULL else x[0]
    for l in range(1, limbs):
        target[l] = 0 if x == NULL else x[l]


cdef inline int64_t compare(const int64_t *x, const int64_t *y, Py_ssize_t limbs) noexcept nogil:
    return te_excess(x, ZERO, y, ZERO, limbs)


cdef inline bint normalize(int64_t *x, Py_ssize_t dim, Py_ssize_t limbs) except -1:
    """Scale x to maximum 0, reading what is below FLOOR as ε. Return whether it has a maximum."""
    cdef int64_t[MAX_LIMBS] top
    cdef const int64_t *highest = x
    cdef Py_ssize_t j
    for j in range(dim):
        if compare(x + j * limbs, highest, limbs) > 0:
            highest = x + j * limbs
    store_number(top, highest, limbs)
    for j in range(dim):
        if x[j * limbs] < FLOOR:
            store_number(x + j * limbs, NULL, limbs)
        else:
            te_sum(x + j * limbs, x + j * limbs, ZERO, top, limbs)
            if x[j * limbs] < -LIMIT:
                raise OverflowError
    return top[0] >= FLOOR


cdef inline bint comes_before(const int64_t *x, const int64_t *y, Py_ssize_t dim) noexcept:
    cdef Py_ssize_t j
    for j in range(dim):
        if x[j] != y[j]:
            return x[j] > y[j]
    return False


cdef int copy_sorted(Table table, Py_ssize_t offset, Py_ssize_t dim, int64_t *target, watch) except -1:
    """Copy `dim` columns of a table, from `offset` on, in decreasing lexicographic order.

    A merge sort, since the C library's sort could not be interrupted.
    """
    cdef Py_ssize_t k, p = 0, q = 0, middle = 0, stop = 0, n = table.count, run = 1
    cdef Table storage = new_table(2, n)
    cdef const int64_t **order = <const int64_t **>storage.data
    cdef const int64_t **merged = order + n
    for k in range(n):
        order[k] = table.row(k) + offset
    while run < n:
        for k in range(n):
            if k & (2 * run - 1) == 0:
                p, middle, stop = k, min(k + run, n), min(k + 2 * run, n)
                q = middle
            if p == middle or (q < stop and comes_before(order[q], order[p], dim)):
                merged[k], q = order[q], q + 1
            else:
                merged[k], p = order[p], p + 1
        order, merged, run = merged, order, 2 * run
        if n > 1000:
            watch(0, 0, 0)
    for k in range(n):
        memcpy(target + k * dim, order[k], dim * sizeof(int64_t))
    return 0


cdef object to_array(Table table):
    array = empty((table.count, table.width), INT64)
    cdef int64_t[:, ::1] view
    if table.count:
        view = array
        memcpy(&view[0, 0], table.data, table.count * table.width * sizeof(int64_t))
    return array


cdef object sorted_array(Table table, Py_ssize_t offset, Py_ssize_t dim, watch):
    array = empty((table.count, dim), INT64)
    cdef int64_t[:, ::1] view
    if table.count:
        view = array
        copy_sorted(table, offset, dim, &view[0, 0], watch)
    return array

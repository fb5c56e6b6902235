# The loop of systems/propagation.py. `times[k, 0, i]` and `times[k, 1, i]` bound x_i(k).

cdef struct Stretch:
    int64_t *times
    unsigned char *stale
    const int64_t *lags
    Py_ssize_t n, rows, lag_count
    int64_t far


cdef inline int64_t _saturated(int64_t value, int64_t far) noexcept:
    return far if value > far // 2 else -far if value < -(far // 2) else value


cdef inline bint _narrow(Stretch *s, Py_ssize_t k, Py_ssize_t i, int64_t low, int64_t high) noexcept:
    cdef int64_t *lower = s.times + 2 * k * s.n + i
    cdef int64_t *upper = lower + s.n
    cdef Py_ssize_t j
    low, high = _saturated(low, s.far), _saturated(high, s.far)
    if low > lower[0] or high < upper[0]:
        lower[0], upper[0] = max(low, lower[0]), min(high, upper[0])
        for j in range(s.lag_count):
            if s.lags[j] < s.rows - k:
                s.stale[k + s.lags[j]] = 1
    return lower[0] <= upper[0] and lower[0] < s.far


cdef inline bint _fire(Stretch *s, Py_ssize_t k, const int64_t *first, const int64_t *end) noexcept:
    """Each place is five numbers: target, source, lag, shortest and longest time."""
    cdef const int64_t *p = first
    cdef const int64_t *source
    cdef int64_t low = -s.far, high = -s.far
    cdef Py_ssize_t able = 0
    cdef const int64_t *cause = NULL
    while p < end:
        source = s.times + 2 * max(k - p[2], 0) * s.n + p[1]
        low, high = max(low, source[0] + p[3]), max(high, source[s.n] + p[4])
        p += 5
    if not _narrow(s, k, first[0], low, high):
        return False
    low, high = s.times[2 * k * s.n + first[0]], s.times[(2 * k + 1) * s.n + first[0]]
    p = first
    while p < end:
        if s.times[(2 * max(k - p[2], 0) + 1) * s.n + p[1]] + p[4] >= low:
            able, cause = able + 1, p
        p += 5
    p = first
    while p < end:
        if k > p[2] and not _narrow(
            s, k - p[2], p[1], low - p[4] if able == 1 and p == cause else -s.far, high - p[3]
        ):
            return False
        p += 5
    return True


def tighten(
    int64_t[:, :, ::1] times,
    unsigned char[::1] stale,
    const int64_t[::1] places,
    const int64_t[::1] starts,
    const int64_t[::1] lags,
    int64_t far,
    Py_ssize_t start,
    Py_ssize_t end,
    int sweeps,
    watch,
):
    cdef Stretch s = Stretch(
        &times[0, 0, 0], &stale[0], &lags[0], times.shape[2], times.shape[0], lags.shape[0], far
    )
    cdef Py_ssize_t sweep, step, turn, k, j, firings = starts.shape[0] - 1, effort = 0
    cdef const int64_t *table = &places[0]
    cdef bint idle
    for sweep in range(sweeps):
        idle = True
        for step in range(end - start):
            k = end - 1 - step if sweep % 2 else start + step
            if not stale[k]:
                continue
            stale[k], idle = 0, False
            for turn in range(firings):
                j = firings - 1 - turn if sweep % 2 else turn
                if not _fire(&s, k, table + 5 * starts[j], table + 5 * starts[j + 1]):
                    return k
            effort += places.shape[0]
            if effort > 1 << 21:
                effort = 0
                watch(step, end - start, 0)
        if idle:
            break
    return 0

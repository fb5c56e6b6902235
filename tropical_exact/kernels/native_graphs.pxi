# The loops of graphs/matching.py, graphs/cuts.py and systems/bounds.py, on int64.


def cheapest_matching(const int64_t[:, ::1] cost, watch):
    """A key is twice a distance, plus 1 if the column is taken: so a free one wins a tie."""
    cdef Py_ssize_t row, i, j, k, seen, n = cost.shape[0]
    cdef int64_t least, base, far = 8 * LIMIT
    result, scratch = np.zeros((2, n), INT64), empty((5, n), INT64)
    cdef int64_t[::1] row_of = result[0], price = result[1]
    cdef int64_t[::1] key = scratch[0], toll = scratch[1], before = scratch[2]
    cdef int64_t[::1] visited = scratch[3], distance = scratch[4]
    row_of[:] = -1
    for row in range(n):
        watch(row, n, 0)
        for j in range(n):
            key[j], toll[j] = far, (row_of[j] >= 0) - 2 * price[j]
        i, j, base = row, -1, 0
        for seen in range(n):
            least = te_relax(&cost[i, 0], &toll[0], base, j, &key[0], &before[0], n)
            j = 0
            while key[j] != least:
                j += 1
            i, least = row_of[j], (least - (row_of[j] >= 0)) // 2
            if i < 0:
                break
            visited[seen], distance[seen], key[j], toll[j] = j, least, far, 2 * far
            base = 2 * (least - cost[i, j] + price[j])
        for k in range(seen):
            price[visited[k]] += distance[k] - least
        while before[j] >= 0:
            row_of[j] = row_of[before[j]]
            j = before[j]
        row_of[j] = row
    return result


def saturate(
    const int64_t[::1] first, const int64_t[::1] arcs, const int64_t[::1] head,
    int64_t[::1] room, const int64_t[::1] entries, const int64_t[::1] is_exit, watch,
):
    cdef Py_ssize_t a, k, entry, done, count, length, effort = 0, n = is_exit.shape[0]
    cdef bint is_open = True
    depths, scratch = empty(n, INT64), empty((2, n), INT64)
    cdef int64_t[::1] depth = depths, queue = scratch[0], path = scratch[0], untried = scratch[1]
    while is_open:
        watch(0, 0, 0)
        depth[:], is_open, done, count = -1, False, 0, entries.shape[0]
        for k in range(count):
            queue[k], depth[entries[k]] = entries[k], 0
        while done < count:
            a, done = queue[done], done + 1
            untried[a], is_open = first[a], is_open or is_exit[a]
            for k in range(first[a], first[a + 1]):
                if room[arcs[k]] and depth[head[arcs[k]]] < 0:
                    queue[count], depth[head[arcs[k]]], count = head[arcs[k]], depth[a] + 1, count + 1
        for entry in range(entries.shape[0] if is_open else 0):
            length = 0
            while length >= 0:
                effort += 1
                if effort & 0xFFFFF == 0:
                    watch(0, 0, 0)
                a = head[path[length - 1]] if length else entries[entry]
                if is_exit[a]:
                    for k in range(length):
                        room[path[k]] -= 1
                        room[path[k] ^ 1] += 1
                    length = 0
                elif untried[a] == first[a + 1]:  # a dead end
                    depth[a], length = 0, length - 1
                elif room[arcs[untried[a]]] and depth[head[arcs[untried[a]]]] > length:
                    path[length], length = arcs[untried[a]], length + 1
                else:
                    untried[a] += 1
    return depths >= 0


def sweep(int64_t[:, ::1] x, const int64_t[:, ::1] terms, bint rising, watch):
    cdef Py_ssize_t k, t, row, count = terms.shape[0], effort = 0
    cdef int64_t latest, arrival
    cdef bint moved = False
    for k in range(1, x.shape[1]):
        t = 0
        while t < count:
            row, latest = terms[t, 0], EPS
            while t < count and terms[t, 0] == row:
                arrival = x[terms[t, 1], max(k - terms[t, 2], 0)] + terms[t, 3]
                latest, t = max(latest, arrival), t + 1
            if latest > x[row, k] if rising else latest < x[row, k]:
                x[row, k], moved = latest, True
        effort += count
        if effort > 1 << 20:
            effort = 0
            watch(k, x.shape[1], 0)
    return moved

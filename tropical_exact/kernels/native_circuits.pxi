# Circuit ratios. The search is in c/circuits.c.


cdef int report_to(void *context) noexcept:
    """Call the watch that starts a list, and add to the list what it raises."""
    try:
        (<list>context)[0](0, 0, 0)
    except BaseException as failure:
        (<list>context).append(failure)
        return 1
    return 0


def best_circuits(
    Py_ssize_t n, const int64_t[::1] source, const int64_t[::1] target,
    const int64_t[::1] time, const int64_t[::1] tokens, watch,
):
    per_node, slack = empty((3, n), INT64), empty(source.shape[0], INT64)
    cdef int64_t[:, ::1] rows = per_node
    cdef int64_t[::1] slacks = slack
    cdef list context = [watch]
    cdef te_graph graph = te_graph(
        n, source.shape[0], &source[0], &target[0], &time[0], &tokens[0], report_to, <void *>context
    )
    cdef te_circuits found = te_circuits(0, &rows[0, 0], &rows[1, 0], &rows[2, 0], &slacks[0])
    cdef int status = te_best_circuits(&graph, &found)
    if status != TE_DONE:
        raise context[1] if status == TE_STOPPED else OverflowError if status == TE_OVERFLOW else MemoryError
    return per_node[0], per_node[1:, : found.components], slack

# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False
"""The compiled kernel: the routines of plain.py, and a few loops on graphs, on int64 arrays.

Arguments are not empty (dispatch.py sees to that) and are never written to. A routine raises
OverflowError rather than let a value leave the range of a packed grid.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t, uintptr_t
from libc.stdlib cimport free, realloc
from libc.string cimport memcmp, memcpy, memset

import numpy as np

from .threads import share


cdef extern from "loops.h" nogil:
    const int64_t LIMIT "TE_LIMIT"
    const int64_t EPS "TE_EPS"
    const int64_t TOP "TE_TOP"
    const int64_t FLOOR "TE_FLOOR"
    Py_ssize_t strip_bytes "TE_STRIP_BYTES"(int)
    const Py_ssize_t BLOCK_ROWS "TE_BLOCK_ROWS"
    int te_lowest_bit(uint64_t)

    enum: MAX_LIMBS "TE_MAX_LIMBS"
    const int64_t *ZERO "te_zero"
    int64_t te_excess(const int64_t *, const int64_t *, const int64_t *, const int64_t *, Py_ssize_t)
    void te_sum(int64_t *, const int64_t *, const int64_t *, const int64_t *, Py_ssize_t)
    int te_combine(int64_t *, const int64_t *, const int64_t *, const int64_t *, Py_ssize_t)

    int te_vector_level
    int te_best_vector_level()

    ctypedef struct te_product:
        const int64_t *a
        const int64_t *b
        int64_t *c
        Py_ssize_t inner, columns
        int64_t bound
        int infinite
        void *strips
    int64_t te_bound(const int64_t *, Py_ssize_t, int *)
    int te_lane_bytes(const te_product *)
    Py_ssize_t te_strip_count(const te_product *)
    int te_fill_strips(const te_product *)
    int te_multiply_block(const te_product *, Py_ssize_t, Py_ssize_t, void *)

    const Py_ssize_t TILE "TE_TILE"
    ctypedef struct te_span:
        Py_ssize_t count, dim, words
        int64_t bound
        void *tiles
        uint64_t *supports
    Py_ssize_t te_tile_count(const te_span *)
    int te_tile_bytes(const te_span *)
    void te_fill_tiles(const te_span *, const int64_t *)
    int te_covers(const te_span *, const int64_t *, Py_ssize_t, int64_t *)
    Py_ssize_t te_minimal_sums(const te_span *, const int64_t *, int64_t, int64_t *, int64_t *)

    ctypedef struct te_layout:
        Py_ssize_t dim, limbs, dim_words, row_words, tight, values, x, stride
    ctypedef struct te_cut:
        te_layout at
        const int64_t *rows
        Py_ssize_t last
        const uint64_t *counted
    Py_ssize_t te_pair_scratch(const te_cut *)
    Py_ssize_t te_find_pairs(
        const te_cut *, const int64_t *, Py_ssize_t, const int64_t *, Py_ssize_t, int64_t *, int32_t *
    )

    int64_t te_relax(const int64_t *, const int64_t *, int64_t, int64_t, int64_t *, int64_t *, Py_ssize_t)
    Py_ssize_t te_only_term(const int64_t *, const int64_t *, int64_t, Py_ssize_t)


cdef extern from "loops.h":
    ctypedef struct te_graph:
        Py_ssize_t nodes, arcs
        const int64_t *source
        const int64_t *target
        const int64_t *time
        const int64_t *tokens
        int (*report)(void *) noexcept
        void *context
    ctypedef struct te_circuits:
        Py_ssize_t components
        int64_t *component
        int64_t *time
        int64_t *tokens
        int64_t *slack
    enum: TE_DONE, TE_OVERFLOW, TE_STOPPED
    int te_best_circuits(const te_graph *, te_circuits *)


def use_vector_level(int level):
    """Use vector instructions up to this level (see loops.h); return the level in use."""
    global te_vector_level
    te_vector_level = min(level, te_best_vector_level())
    return te_vector_level


use_vector_level(2)

include "native_rows.pxi"
include "native_product.pxi"
include "native_span.pxi"
include "native_cut.pxi"
include "native_restrict.pxi"
include "native_wide.pxi"
include "native_circuits.pxi"
include "native_graphs.pxi"
include "native_bounds.pxi"

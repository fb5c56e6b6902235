/* The hot loops of the compiled kernel. They never touch Python, so they run without the GIL.
 *
 * Matrices are row-major int64. A finite entry lies within +-TE_LIMIT; TE_EPS and TE_TOP stand
 * for the infinities (see grid.py). A set of positions is an array of 64-bit words. */
#ifndef TE_LOOPS_H
#define TE_LOOPS_H

#include <stddef.h>
#include <stdint.h>

#define TE_LIMIT (INT64_C(1) << 58)
#define TE_EPS (-(INT64_C(1) << 62))
#define TE_TOP (INT64_C(1) << 62)
/* A sum with TE_EPS in it falls below this; a sum of a few finite entries never does. */
#define TE_FLOOR (-(INT64_C(1) << 61))

#define TE_MAX(a, b) ((a) > (b) ? (a) : (b))
#define TE_MIN(a, b) ((a) < (b) ? (a) : (b))

/* GCC, Clang and MSVC all know this spelling. Defining `restrict` would break MSVC's headers. */
#define TE_RESTRICT __restrict

#if defined(__GNUC__)
#define TE_INLINE static inline __attribute__((always_inline))
#define te_count_bits __builtin_popcountll
#define te_lowest_bit __builtin_ctzll
#else
#define TE_INLINE static inline
TE_INLINE int te_count_bits(uint64_t word) {
  int count = 0;
  for (; word; word &= word - 1) count++;
  return count;
}
TE_INLINE int te_lowest_bit(uint64_t word) { return te_count_bits(~word & (word - 1)); }
#endif

/* The size in bytes of the narrowest integer type that holds +-(reach + 1). */
TE_INLINE int te_bytes_for(int64_t reach) { return reach < INT16_MAX ? 2 : reach < INT32_MAX ? 4 : 8; }

/* ---- Vector instructions (cpu.c) ---- */

/* Not on Windows, where GCC does not align the stack for the wider registers. */
#if defined(__GNUC__) && defined(__x86_64__) && !defined(_WIN32)
#define TE_CHOOSES_VECTORS 1
#else
#define TE_CHOOSES_VECTORS 0
#endif

/* 0: what every machine of the architecture has; 1: AVX2; 2: AVX-512. */
extern int te_vector_level;
int te_best_vector_level(void);

/* Define `name` from the inline function `name_body`, compiled once for each vector level. */
#if TE_CHOOSES_VECTORS
#define TE_DISPATCHED(type, name, parameters, arguments)                                  \
  __attribute__((target("avx2,bmi,popcnt"))) static type name##_avx2 parameters {         \
    return name##_body arguments;                                                         \
  }                                                                                       \
  __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,bmi,popcnt"))) static type    \
      name##_avx512 parameters {                                                          \
    return name##_body arguments;                                                         \
  }                                                                                       \
  type name parameters {                                                                  \
    if (te_vector_level == 2) return name##_avx512 arguments;                             \
    return te_vector_level == 1 ? name##_avx2 arguments : name##_body arguments;          \
  }
#else
#define TE_DISPATCHED(type, name, parameters, arguments) \
  type name parameters { return name##_body arguments; }
#endif

/* ---- Products (product.c) ---- */

/* The largest magnitude of a finite entry; sets *infinite if there is another kind. */
int64_t te_bound(const int64_t *entries, ptrdiff_t count, int *infinite);

/* The width in bytes of a strip of the right factor, for integers of a given size. */
#define TE_STRIP_BYTES(lane_bytes) ((lane_bytes) == 2 ? 256 : 512)
#define TE_BLOCK_ROWS 32 /* the most rows of the left factor that one call takes */

typedef struct {
  const int64_t *a, *b; /* a is (any) x inner, b is inner x columns */
  int64_t *c;
  ptrdiff_t inner, columns;
  int64_t bound; /* no finite sum is larger in magnitude */
  int infinite;  /* whether a or b holds an infinity */
  void *strips;  /* b in narrow integers, cut into strips of columns */
} te_product;

/* The size in bytes of the narrowest integer type that is safe for this product. */
TE_INLINE int te_lane_bytes(const te_product *job) {
  return te_bytes_for(job->infinite ? 6 * job->bound + 4 : job->bound);
}
TE_INLINE ptrdiff_t te_strip_count(const te_product *job) {
  int bytes = te_lane_bytes(job);
  return (job->columns * bytes + TE_STRIP_BYTES(bytes) - 1) / TE_STRIP_BYTES(bytes);
}
/* Fill job->strips, which needs TE_STRIP_BYTES + 8 bytes for each row of each strip. */
int te_fill_strips(const te_product *job);
/* Compute `rows` rows of c from row `first` on. With strips, `scratch` takes those rows of a. */
int te_multiply_block(const te_product *job, ptrdiff_t first, ptrdiff_t rows, void *scratch);

/* ---- Membership (cover.c) ---- */

#define TE_TILE 64 /* rays in a tile, which holds them coordinate after coordinate */

typedef struct {
  ptrdiff_t count, dim, words;
  int64_t bound;      /* no finite entry of a ray or a point is larger in magnitude */
  void *tiles;        /* tiles x dim x TE_TILE entries, of te_tile_bytes each */
  uint64_t *supports; /* tiles x words x TE_TILE */
} te_span;

TE_INLINE ptrdiff_t te_tile_count(const te_span *span) {
  return (span->count + TE_TILE - 1) / TE_TILE;
}
TE_INLINE int te_tile_bytes(const te_span *span) { return te_bytes_for(4 * span->bound + 1); }
void te_fill_tiles(const te_span *span, const int64_t *rays);
/* Whether x is a combination of the rays other than ray `skip`. `scratch` has dim + words words. */
int te_covers(const te_span *span, const int64_t *x, ptrdiff_t skip, int64_t *scratch);

/* ---- The double description step (pairs.c) ---- */

/* A ray is a record of `stride` words: its support, the set of rows that are tight on it, the value
 * of the right side of each row, and its coordinates, at these offsets. */
typedef struct {
  ptrdiff_t dim, dim_words, row_words;
  ptrdiff_t tight, values, x, stride;
} te_layout;

typedef struct {
  te_layout at;
  const int64_t *rows; /* each is its left side, then its right side */
  ptrdiff_t last;      /* the row that cuts */
  const uint64_t *counted; /* every row but the first of two twins */
} te_cut;

/* The words of scratch space that te_find_pairs needs. */
ptrdiff_t te_pair_scratch(const te_cut *cut);

/* Find the pairs of a ray inside and a ray outside whose combination is extremal. Each is stored
 * in `found` as (inside position * outside_count + outside position); their number is returned.
 * For a ray outside, the value of the last row is that of its left side. */
ptrdiff_t te_find_pairs(const te_cut *cut, const int64_t *inside, ptrdiff_t inside_count,
                        const int64_t *outside, ptrdiff_t outside_count, int64_t *scratch,
                        int32_t *found);

#endif

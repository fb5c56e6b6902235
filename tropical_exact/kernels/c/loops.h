/* The hot loops of the compiled kernel. They never touch Python, so they run without the GIL.
 *
 * Matrices are row-major int64. A finite entry lies within +-TE_LIMIT; TE_EPS and TE_TOP stand
 * for the infinities (see packing.py). A set of positions is an array of 64-bit words. */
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

/* ---- Numbers of several limbs (see wide.py) ---- */

/* The first limb is like a packed entry. Each further one is a digit in base TE_BASE, and is 0 in
 * an infinity. So equal numbers have equal limbs, and the order is the lexicographic one. */
#define TE_MAX_LIMBS 64
#define TE_BASE (INT64_C(1) << 56)
static const int64_t te_zero[TE_MAX_LIMBS] = {0};

/* A number with the sign of (a + b) - (c + d). Neither sum may have two infinities. */
TE_INLINE int64_t te_excess(const int64_t *a, const int64_t *b, const int64_t *c, const int64_t *d,
                            ptrdiff_t limbs) {
  int64_t excess = (a[0] + b[0]) - (c[0] + d[0]);
  for (ptrdiff_t l = 1; l < limbs && -1 <= excess && excess <= 1; l++)
    excess = excess * TE_BASE + (a[l] + b[l]) - (c[l] + d[l]);
  return excess;
}

/* Store a + b - c. The target may be one of the three. */
TE_INLINE void te_sum(int64_t *target, const int64_t *a, const int64_t *b, const int64_t *c,
                      ptrdiff_t limbs) {
  int64_t carry = 0;
  for (ptrdiff_t l = limbs - 1; l > 0; l--) {
    int64_t total = a[l] + b[l] - c[l] + carry;
    target[l] = total & (TE_BASE - 1);
    carry = (total - target[l]) / TE_BASE;
  }
  target[0] = a[0] + b[0] - c[0] + carry;
}

/* Store the greater of g + shift and h; return whether that is h alone. */
TE_INLINE int te_combine(int64_t *target, const int64_t *g, const int64_t *shift, const int64_t *h,
                         ptrdiff_t limbs) {
  int from_h = te_excess(g, shift, h, te_zero, limbs) < 0;
  if (limbs == 1) target[0] = TE_MAX(g[0] + shift[0], h[0]);
  else te_sum(target, from_h ? h : g, from_h ? te_zero : shift, te_zero, limbs);
  return from_h;
}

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
/* Store in `found` a ray g for each minimal vector g + h, and return their number. Finite entries
 * are within +-floor, exclusive, and the span's bound is at least (dim + 2) / 2 times that.
 * `scratch` has dim words, and TE_TILE + 1 for each tile. */
ptrdiff_t te_minimal_sums(const te_span *span, const int64_t *h, int64_t floor, int64_t *scratch,
                          int64_t *found);

/* ---- The double description step (pairs.c) ---- */

/* A ray is a record of `stride` words: its support, the set of rows that are tight on it, the value
 * of the right side of each row, and its coordinates, at these offsets. A number takes `limbs`. */
typedef struct {
  ptrdiff_t dim, limbs, dim_words, row_words;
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

/* ---- Passes over a row (scans.c) ---- */

/* Lower each key to 2 cost + toll + base, noting `from` where that helps. Return the least key. */
int64_t te_relax(const int64_t *cost, const int64_t *toll, int64_t base, int64_t from, int64_t *key,
                 int64_t *before, ptrdiff_t count);
/* The k at which a + b is at least `least`, or -1 if there is not just one. */
ptrdiff_t te_only_term(const int64_t *a, const int64_t *b, int64_t least, ptrdiff_t count);

/* ---- Circuit ratios (circuits.c) ---- */

typedef struct {
  ptrdiff_t nodes, arcs; /* neither is 0 */
  const int64_t *source, *target, *time, *tokens; /* every circuit has a token */
  int (*report)(void *); /* called often, with the context; other than 0 stops the search */
  void *context;
} te_graph;

typedef struct {
  ptrdiff_t components;
  int64_t *component;     /* of each node; no arc leads to a greater number */
  int64_t *time, *tokens; /* the ratio of each component in lowest terms; 0/0 if it has no circuit */
  /* Of each arc within a component: 0 or more, and along a circuit they add up to its loss against
   * that ratio. It is -1 for an arc between components. */
  int64_t *slack;
} te_circuits;

enum { TE_DONE, TE_OVERFLOW, TE_STOPPED, TE_NO_MEMORY };
int te_best_circuits(const te_graph *graph, te_circuits *out);

#endif

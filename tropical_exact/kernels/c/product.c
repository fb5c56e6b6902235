/* The max-plus product, on the narrowest integers that its bound allows.
 *
 * With finite sums within +-M, code TOP as 2M + 1 and EPS as -(3M + 2). A sum is then above M
 * exactly when it should be TOP, below -M exactly when it should be EPS (EPS + TOP included), and
 * never beyond 6M + 4 in magnitude. The inner loop needs no special case. */
#include "loops.h"

#define DEPTH 64 /* rows of a strip that are taken together: one bit each in a word */

TE_INLINE int64_t te_bound_body(const int64_t *entries, ptrdiff_t count, int *infinite) {
  int64_t bound = 0, largest = 0;
  for (ptrdiff_t i = 0; i < count; i++) {
    int64_t size = entries[i] < 0 ? -entries[i] : entries[i];
    int64_t finite_size = size & (TE_TOP - 1);
    largest = TE_MAX(largest, size);
    bound = TE_MAX(bound, finite_size);
  }
  *infinite |= largest == TE_TOP;
  return bound;
}
TE_DISPATCHED(int64_t, te_bound, (const int64_t *entries, ptrdiff_t count, int *infinite),
              (entries, count, infinite))

TE_INLINE int64_t encode(int64_t x, int64_t bound) {
  return TE_MIN(TE_MAX(x, -(3 * bound + 2)), 2 * bound + 1);
}

TE_INLINE int64_t decode(int64_t x, int64_t bound) {
  return x < -bound ? TE_EPS : x > bound ? TE_TOP : x;
}

/* Gather 64 flags, each 0 or 1, into the bits of a word. */
TE_INLINE uint64_t as_bits(const uint8_t *flags) {
  uint64_t bits = 0;
  for (int i = 0; i < 64; i += 8) {
    const uint8_t *f = flags + i;
    uint64_t eight = f[0] | (uint64_t)f[1] << 8 | (uint64_t)f[2] << 16 | (uint64_t)f[3] << 24 |
                     (uint64_t)f[4] << 32 | (uint64_t)f[5] << 40 | (uint64_t)f[6] << 48 |
                     (uint64_t)f[7] << 56;
    bits |= (eight * UINT64_C(0x0102040810204080)) >> 56 << i;
  }
  return bits;
}

#define TE_TEMPLATE "product_lanes.h"
#include "each_lane.h"

TE_INLINE int te_fill_strips_body(const te_product *job) {
  int bytes = te_lane_bytes(job);
  bytes == 2 ? fill16(job) : bytes == 4 ? fill32(job) : fill64(job);
  return 0;
}
TE_DISPATCHED(int, te_fill_strips, (const te_product *job), (job))

/* For a right factor so narrow that strips would be mostly padding. */
TE_INLINE void multiply_directly(const te_product *job, ptrdiff_t first, ptrdiff_t rows) {
  const ptrdiff_t inner = job->inner, columns = job->columns;
  const int64_t bound = job->bound;
  for (ptrdiff_t i = first; i < first + rows; i++)
    for (ptrdiff_t j = 0; j < columns; j++) {
      int64_t best = INT64_MIN;
      for (ptrdiff_t k = 0; k < inner; k++) {
        int64_t sum = encode(job->a[i * inner + k], bound) + encode(job->b[k * columns + j], bound);
        best = TE_MAX(best, sum);
      }
      job->c[i * columns + j] = decode(best, bound);
    }
}

TE_INLINE int te_multiply_block_body(const te_product *job, ptrdiff_t first, ptrdiff_t rows,
                                     void *scratch) {
  int bytes = te_lane_bytes(job);
  if (!job->strips) multiply_directly(job, first, rows);
  else if (bytes == 2) multiply16(job, first, rows, scratch);
  else if (bytes == 4) multiply32(job, first, rows, scratch);
  else multiply64(job, first, rows, scratch);
  return 0;
}
TE_DISPATCHED(int, te_multiply_block,
              (const te_product *job, ptrdiff_t first, ptrdiff_t rows, void *scratch),
              (job, first, rows, scratch))

/* The max-plus product, on the narrowest integers that its bound allows.
 *
 * With finite sums within +-M, code TOP as 2M + 1 and EPS as -(3M + 2). A sum is then above M
 * exactly when it should be TOP, below -M exactly when it should be EPS (EPS + TOP included), and
 * never beyond 6M + 4 in magnitude. The inner loop needs no special case. */
#include "loops.h"

#define DEPTH 128 /* rows of a strip that stay in the first-level cache together */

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

int te_lane_bytes(const te_product *job) {
  int64_t reach = job->infinite ? 6 * job->bound + 4 : job->bound;
  return reach < INT16_MAX ? 2 : reach < INT32_MAX ? 4 : 8;
}

TE_INLINE int64_t encode(int64_t x, int64_t bound) {
  return TE_MIN(TE_MAX(x, -(3 * bound + 2)), 2 * bound + 1);
}

TE_INLINE int64_t decode(int64_t x, int64_t bound) {
  return x < -bound ? TE_EPS : x > bound ? TE_TOP : x;
}

#define LANE int16_t
#define LANE_MIN INT16_MIN
#define NAMED(name) name##16
#include "product_lanes.h"

#define LANE int32_t
#define LANE_MIN INT32_MIN
#define NAMED(name) name##32
#include "product_lanes.h"

#define LANE int64_t
#define LANE_MIN INT64_MIN
#define NAMED(name) name##64
#include "product_lanes.h"

TE_INLINE ptrdiff_t te_fill_strips_body(const te_product *job) {
  int bytes = te_lane_bytes(job);
  return bytes == 2 ? fill16(job) : bytes == 4 ? fill32(job) : fill64(job);
}
TE_DISPATCHED(ptrdiff_t, te_fill_strips, (const te_product *job), (job))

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

TE_INLINE ptrdiff_t te_multiply_block_body(const te_product *job, ptrdiff_t first, ptrdiff_t rows) {
  int bytes = te_lane_bytes(job);
  if (!job->strips) multiply_directly(job, first, rows);
  else if (bytes == 2) multiply16(job, first, rows);
  else if (bytes == 4) multiply32(job, first, rows);
  else multiply64(job, first, rows);
  return rows;
}
TE_DISPATCHED(ptrdiff_t, te_multiply_block,
              (const te_product *job, ptrdiff_t first, ptrdiff_t rows), (job, first, rows))

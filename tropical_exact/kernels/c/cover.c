/* Membership in a span; see `covered` in plain.py. A point meets a tile of rays at a time.
 *
 * With finite entries within +-R, a gap between a point and a ray is within +-2R. Coding EPS in a
 * ray as -(3R + 1) puts its gaps above that, and never above 4R + 1. */
#if defined(__GNUC__) && !defined(__clang__) && __GNUC__ >= 8
#pragma GCC optimize("no-loop-unroll-and-jam") /* it turns the loops over a tile into scalar code */
#endif
#include "loops.h"

#define TE_TEMPLATE "cover_lanes.h"
#include "each_lane.h"

void te_fill_tiles(const te_span *span, const int64_t *rays) {
  for (ptrdiff_t i = 0; i < te_tile_count(span) * span->words * TE_TILE; i++) span->supports[i] = 0;
  int bytes = te_tile_bytes(span);
  bytes == 2 ? fill16(span, rays) : bytes == 4 ? fill32(span, rays) : fill64(span, rays);
}

TE_INLINE int te_covers_body(const te_span *span, const int64_t *x, ptrdiff_t skip,
                             int64_t *scratch) {
  int bytes = te_tile_bytes(span);
  return bytes == 2   ? covers16(span, x, skip, scratch)
         : bytes == 4 ? covers32(span, x, skip, scratch)
                      : covers64(span, x, skip, scratch);
}
TE_DISPATCHED(int, te_covers,
              (const te_span *span, const int64_t *x, ptrdiff_t skip, int64_t *scratch),
              (span, x, skip, scratch))

TE_INLINE ptrdiff_t te_minimal_sums_body(const te_span *span, const int64_t *h, int64_t floor,
                                         int64_t *scratch, int64_t *found) {
  int bytes = te_tile_bytes(span);
  return bytes == 2   ? minimal16(span, h, floor, scratch, found)
         : bytes == 4 ? minimal32(span, h, floor, scratch, found)
                      : minimal64(span, h, floor, scratch, found);
}
TE_DISPATCHED(ptrdiff_t, te_minimal_sums,
              (const te_span *span, const int64_t *h, int64_t floor, int64_t *scratch, int64_t *found),
              (span, h, floor, scratch, found))

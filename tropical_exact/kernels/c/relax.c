/* The inner loop of the Hungarian method; see `cheapest_matching` in native_graphs.pxi. */
#include "loops.h"

TE_INLINE int64_t te_relax_body(const int64_t *TE_RESTRICT cost, const int64_t *TE_RESTRICT toll,
                                int64_t base, int64_t from, int64_t *TE_RESTRICT key,
                                int64_t *TE_RESTRICT before, ptrdiff_t count) {
  int64_t least = INT64_MAX;
  for (ptrdiff_t j = 0; j < count; j++) {
    const int64_t through = 2 * cost[j] + toll[j] + base, old = key[j];
    before[j] = through < old ? from : before[j];
    key[j] = TE_MIN(through, old);
    least = TE_MIN(least, TE_MIN(through, old));
  }
  return least;
}
TE_DISPATCHED(int64_t, te_relax,
              (const int64_t *cost, const int64_t *toll, int64_t base, int64_t from, int64_t *key,
               int64_t *before, ptrdiff_t count),
              (cost, toll, base, from, key, before, count))

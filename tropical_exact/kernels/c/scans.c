/* The inner loops of `cheapest_matching` and `best_sums`, which gain from vector instructions. */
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

TE_INLINE ptrdiff_t te_only_term_body(const int64_t *a, const int64_t *b, int64_t least,
                                      ptrdiff_t count) {
  int64_t reaching = 0, positions = 0;
  for (ptrdiff_t k = 0; k < count; k++) {
    const int64_t mask = -(int64_t)(a[k] + b[k] >= least);
    reaching -= mask, positions += k & mask;
  }
  return reaching == 1 ? (ptrdiff_t)positions : -1;
}
TE_DISPATCHED(ptrdiff_t, te_only_term,
              (const int64_t *a, const int64_t *b, int64_t least, ptrdiff_t count),
              (a, b, least, count))

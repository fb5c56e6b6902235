/* Membership in a span; see `covered` in plain.py. */
#include "loops.h"

TE_INLINE int covers(const te_span *span, const int64_t *restrict x, const uint64_t *support,
                     ptrdiff_t skip, uint64_t *restrict open, ptrdiff_t words) {
  const ptrdiff_t dim = span->dim;
  uint64_t any_open = 0;
  for (ptrdiff_t w = 0; w < words; w++) any_open |= open[w] = support[w];
  for (ptrdiff_t k = 0; k < span->count && any_open; k++) {
    const uint64_t *g_support = span->supports + k * words;
    uint64_t beyond = 0, useful = 0;
    for (ptrdiff_t w = 0; w < words; w++) {
      beyond |= g_support[w] & ~support[w];
      useful |= g_support[w] & open[w];
    }
    if (beyond || !useful || k == skip) continue;

    const int64_t *g = span->rays + k * dim;
    int64_t least = TE_TOP;
    for (ptrdiff_t j = 0; j < dim; j++) {
      int64_t gap = g[j] == TE_EPS ? TE_TOP : x[j] - g[j];
      least = TE_MIN(least, gap);
    }
    any_open = 0;
    for (ptrdiff_t w = 0; w < words; w++) {
      for (uint64_t rest = g_support[w] & open[w]; rest; rest &= rest - 1) {
        int bit = te_lowest_bit(rest);
        open[w] &= ~((uint64_t)(x[64 * w + bit] - g[64 * w + bit] == least) << bit);
      }
      any_open |= open[w];
    }
  }
  return !any_open;
}

TE_INLINE int te_covers_body(const te_span *span, const int64_t *x, const uint64_t *support,
                             ptrdiff_t skip, uint64_t *open) {
  return span->words == 1 ? covers(span, x, support, skip, open, 1)
                          : covers(span, x, support, skip, open, span->words);
}
TE_DISPATCHED(int, te_covers,
              (const te_span *span, const int64_t *x, const uint64_t *support, ptrdiff_t skip,
               uint64_t *open),
              (span, x, support, skip, open))

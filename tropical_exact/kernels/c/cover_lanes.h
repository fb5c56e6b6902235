/* The loops of cover.c for one integer type, LANE. */

static void NAMED(fill)(const te_span *span, const int64_t *rays) {
  const ptrdiff_t dim = span->dim;
  for (ptrdiff_t k = 0; k < te_tile_count(span) * TE_TILE; k++)
    for (ptrdiff_t j = 0; j < dim; j++) {
      ptrdiff_t tile = k / TE_TILE, lane = k % TE_TILE;
      int64_t entry = k < span->count ? rays[k * dim + j] : TE_EPS;
      ((LANE *)span->tiles)[(tile * dim + j) * TE_TILE + lane] =
          (LANE)TE_MAX(entry, -(3 * span->bound + 1));
      span->supports[(tile * span->words + j / 64) * TE_TILE + lane] |=
          (uint64_t)(entry != TE_EPS) << (j & 63);
    }
}

TE_INLINE int NAMED(covers)(const te_span *span, const int64_t *x, ptrdiff_t skip,
                            int64_t *scratch) {
  const ptrdiff_t dim = span->dim, words = span->words;
  const LANE widest = (LANE)(2 * span->bound), unusable = (LANE)(-widest - 1);
  /* The finite coordinates of x; the first `open` of them are not covered yet. */
  int64_t *position = scratch;
  uint64_t *absent = (uint64_t *)scratch + dim;
  ptrdiff_t size = 0;
  for (ptrdiff_t w = 0; w < words; w++) absent[w] = 0;
  for (ptrdiff_t j = 0; j < dim; j++) {
    if (x[j] == TE_EPS) absent[j / 64] |= UINT64_C(1) << (j & 63);
    else position[size++] = j;
  }
  ptrdiff_t open = size;

  for (ptrdiff_t t = 0; t < te_tile_count(span) && open; t++) {
    const LANE *TE_RESTRICT tile = (const LANE *)span->tiles + t * dim * TE_TILE;
    LANE least[TE_TILE], best = unusable;
    for (int k = 0; k < TE_TILE; k++) least[k] = widest;
    if (size < dim) { /* a ray that is finite where x is not fits nowhere below x */
      for (ptrdiff_t w = 0; w < words; w++) {
        const uint64_t *TE_RESTRICT supports = span->supports + (t * words + w) * TE_TILE;
        const uint64_t forbidden = absent[w];
        for (int k = 0; k < TE_TILE; k++) least[k] = supports[k] & forbidden ? unusable : least[k];
      }
      for (int k = 0; k < TE_TILE; k++) best = TE_MAX(best, least[k]);
      if (best == unusable) continue;
    }
    if (skip >= 0 && skip / TE_TILE == t) least[skip % TE_TILE] = unusable;
    for (ptrdiff_t p = 0; p < size; p++) {
      const LANE entry = (LANE)x[position[p]], *TE_RESTRICT g = tile + position[p] * TE_TILE;
      for (int k = 0; k < TE_TILE; k++) {
        LANE gap = (LANE)(entry - g[k]);
        least[k] = TE_MIN(least[k], gap);
      }
    }
    for (ptrdiff_t p = open - 1; p >= 0; p--) {
      const int64_t j = position[p];
      const LANE entry = (LANE)x[j], *TE_RESTRICT g = tile + j * TE_TILE;
      LANE touches = 0;
      for (int k = 0; k < TE_TILE; k++) touches |= (LANE)(entry - g[k]) == least[k];
      if (touches) position[p] = position[--open], position[open] = j;
    }
  }
  return !open;
}

/* The score of a ray is the sum of its excesses over h. One of least score gives a minimal sum, and
 * rules out each ray that is at least as high wherever it exceeds h. */
TE_INLINE ptrdiff_t NAMED(minimal)(const te_span *span, const int64_t *h, int64_t floor,
                                   int64_t *scratch, int64_t *found) {
  const ptrdiff_t dim = span->dim, tiles = te_tile_count(span);
  const LANE out = (LANE)(4 * span->bound + 1), *rays = span->tiles;
  int64_t *above = scratch;
  LANE *TE_RESTRICT least = (LANE *)(scratch + dim), *TE_RESTRICT scores = least + tiles;
  for (ptrdiff_t t = 0; t < tiles; t++) {
    LANE score[TE_TILE] = {0}, lowest = out;
    for (ptrdiff_t j = 0; j < dim; j++) {
      const LANE entry = (LANE)TE_MAX(h[j], floor), *TE_RESTRICT g = rays + (t * dim + j) * TE_TILE;
      for (int k = 0; k < TE_TILE; k++) score[k] = (LANE)(score[k] + TE_MAX(g[k], entry) - entry);
    }
    for (ptrdiff_t k = span->count - t * TE_TILE; k < TE_TILE; k++) score[k] = out;
    for (int k = 0; k < TE_TILE; k++) scores[t * TE_TILE + k] = score[k], lowest = TE_MIN(lowest, score[k]);
    least[t] = lowest;
  }
  for (ptrdiff_t count = 0;; count++) {
    ptrdiff_t best = 0, lane = 0, size = 0;
    for (ptrdiff_t t = 1; t < tiles; t++) best = least[t] < least[best] ? t : best;
    if (least[best] == out) return count;
    while (scores[best * TE_TILE + lane] != least[best]) lane++;
    found[count] = best * TE_TILE + lane;
    const LANE *chosen = rays + best * dim * TE_TILE + lane;
    for (ptrdiff_t j = 0; j < dim; j++) above[size] = j, size += chosen[j * TE_TILE] > TE_MAX(h[j], floor);
    for (ptrdiff_t t = 0; t < tiles; t++) {
      if (least[t] == out) continue;
      LANE score[TE_TILE], lowest = out, *TE_RESTRICT own = scores + t * TE_TILE;
      for (int k = 0; k < TE_TILE; k++) score[k] = out;
      for (ptrdiff_t p = 0; p < size; p++) {
        const LANE entry = chosen[above[p] * TE_TILE], *TE_RESTRICT g = rays + (t * dim + above[p]) * TE_TILE;
        for (int k = 0; k < TE_TILE; k++) {
          const LANE kept = own[k];
          score[k] = g[k] < entry ? kept : score[k];
        }
      }
      for (int k = 0; k < TE_TILE; k++) own[k] = score[k], lowest = TE_MIN(lowest, score[k]);
      least[t] = lowest;
    }
  }
}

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

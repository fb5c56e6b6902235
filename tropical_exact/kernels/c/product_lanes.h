/* The loops of product.c for one integer type, LANE. Included once for each type. */

#define WIDTH ((ptrdiff_t)(TE_STRIP_BYTES / sizeof(LANE)))

TE_INLINE ptrdiff_t NAMED(fill)(const te_product *job) {
  const ptrdiff_t inner = job->inner, columns = job->columns;
  const int64_t bound = job->bound;
  for (ptrdiff_t k = 0; k < inner; k++)
    for (ptrdiff_t left = 0; left < columns; left += WIDTH) {
      const int64_t *restrict source = job->b + k * columns + left;
      LANE *restrict target = (LANE *)job->strips + left * inner + k * WIDTH;
      ptrdiff_t width = TE_MIN(WIDTH, columns - left);
      for (ptrdiff_t j = 0; j < width; j++) target[j] = (LANE)encode(source[j], bound);
      for (ptrdiff_t j = width; j < WIDTH; j++) target[j] = 0;
    }
  return (columns + WIDTH - 1) / WIDTH;
}

/* Add `depth` rows of a strip into one row of sums, which stays in vector registers meanwhile. */
TE_INLINE void NAMED(accumulate)(LANE *restrict sums, const int64_t *restrict a,
                                 const LANE *restrict strip, ptrdiff_t depth, int64_t bound) {
  LANE best[WIDTH];
  for (ptrdiff_t j = 0; j < WIDTH; j++) best[j] = sums[j];
  for (ptrdiff_t k = 0; k < depth; k++) {
    if (a[k] == TE_EPS) continue;
    LANE x = (LANE)TE_MIN(a[k], 2 * bound + 1);
    for (ptrdiff_t j = 0; j < WIDTH; j++) {
      LANE sum = (LANE)(x + strip[k * WIDTH + j]);
      best[j] = TE_MAX(best[j], sum);
    }
  }
  for (ptrdiff_t j = 0; j < WIDTH; j++) sums[j] = best[j];
}

TE_INLINE void NAMED(multiply)(const te_product *job, ptrdiff_t first, ptrdiff_t rows) {
  const ptrdiff_t inner = job->inner, columns = job->columns;
  const int64_t bound = job->bound;
  LANE sums[TE_BLOCK_ROWS][WIDTH];
  for (ptrdiff_t left = 0; left < columns; left += WIDTH) {
    const LANE *strip = (const LANE *)job->strips + left * inner;
    for (ptrdiff_t i = 0; i < rows; i++)
      for (ptrdiff_t j = 0; j < WIDTH; j++) sums[i][j] = LANE_MIN;
    for (ptrdiff_t k = 0; k < inner; k += DEPTH)
      for (ptrdiff_t i = 0; i < rows; i++)
        NAMED(accumulate)(sums[i], job->a + (first + i) * inner + k, strip + k * WIDTH,
                          TE_MIN(DEPTH, inner - k), bound);
    ptrdiff_t width = TE_MIN(WIDTH, columns - left);
    for (ptrdiff_t i = 0; i < rows; i++) {
      int64_t *restrict c = job->c + (first + i) * columns + left;
      for (ptrdiff_t j = 0; j < width; j++) c[j] = decode(sums[i][j], bound);
    }
  }
}

#undef WIDTH
#undef LANE
#undef LANE_MIN
#undef NAMED

/* The loops of product.c for one integer type, LANE.
 *
 * A strip holds WIDTH columns of the right factor, row after row; a short last strip repeats its
 * last column. After all the strips come their peaks: the largest entry of each row of each. */

#define WIDTH ((ptrdiff_t)(TE_STRIP_BYTES(sizeof(LANE)) / sizeof(LANE)))

TE_INLINE LANE *NAMED(peaks)(const te_product *job, ptrdiff_t left) {
  return (LANE *)job->strips + (te_strip_count(job) * WIDTH + left / WIDTH) * job->inner;
}

TE_INLINE void NAMED(fill)(const te_product *job) {
  const ptrdiff_t inner = job->inner, columns = job->columns;
  const int64_t bound = job->bound;
  for (ptrdiff_t k = 0; k < inner; k++)
    for (ptrdiff_t left = 0; left < columns; left += WIDTH) {
      const int64_t *TE_RESTRICT source = job->b + k * columns + left;
      LANE *TE_RESTRICT target = (LANE *)job->strips + left * inner + k * WIDTH;
      ptrdiff_t width = TE_MIN(WIDTH, columns - left);
      for (ptrdiff_t j = 0; j < width; j++) target[j] = (LANE)encode(source[j], bound);
      LANE peak = target[width - 1];
      for (ptrdiff_t j = width; j < WIDTH; j++) target[j] = peak;
      for (ptrdiff_t j = 0; j < WIDTH; j++) peak = TE_MAX(peak, target[j]);
      NAMED(peaks)(job, left)[k] = peak;
    }
}

/* Add DEPTH rows of a strip (or `depth`, if fewer) into one row of sums. Rows that cannot raise
 * even the least of the sums are passed over, which includes those multiplied by EPS. */
TE_INLINE void NAMED(accumulate)(LANE *TE_RESTRICT sums, const LANE *TE_RESTRICT a,
                                 const LANE *TE_RESTRICT strip, const LANE *TE_RESTRICT peaks,
                                 ptrdiff_t depth) {
  LANE best[WIDTH], least = sums[0];
  for (ptrdiff_t j = 0; j < WIDTH; j++) least = TE_MIN(least, sums[j]);
  uint8_t useful[DEPTH] = {0};
  for (ptrdiff_t k = 0; k < depth; k++) useful[k] = (LANE)(a[k] + peaks[k]) > least;
  uint64_t rest = as_bits(useful);
  if (!rest) return;
  for (ptrdiff_t j = 0; j < WIDTH; j++) best[j] = sums[j];
  for (; rest; rest &= rest - 1) {
    const ptrdiff_t k = te_lowest_bit(rest);
    for (ptrdiff_t j = 0; j < WIDTH; j++) {
      LANE sum = (LANE)(a[k] + strip[k * WIDTH + j]);
      best[j] = TE_MAX(best[j], sum);
    }
  }
  for (ptrdiff_t j = 0; j < WIDTH; j++) sums[j] = best[j];
}

TE_INLINE void NAMED(multiply)(const te_product *job, ptrdiff_t first, ptrdiff_t rows,
                               void *scratch) {
  const ptrdiff_t inner = job->inner, columns = job->columns;
  const int64_t bound = job->bound, *TE_RESTRICT source = job->a + first * inner;
  LANE *TE_RESTRICT a = scratch, sums[TE_BLOCK_ROWS][WIDTH];
  for (ptrdiff_t i = 0; i < rows * inner; i++) a[i] = (LANE)encode(source[i], bound);
  for (ptrdiff_t left = 0; left < columns; left += WIDTH) {
    const LANE *strip = (const LANE *)job->strips + left * inner, *peaks = NAMED(peaks)(job, left);
    for (ptrdiff_t i = 0; i < rows; i++)
      for (ptrdiff_t j = 0; j < WIDTH; j++) sums[i][j] = (LANE)(-bound - 1);
    for (ptrdiff_t k = 0; k < inner; k += DEPTH)
      for (ptrdiff_t i = 0; i < rows; i++)
        if (inner - k >= DEPTH) /* a constant depth lets the compiler unroll */
          NAMED(accumulate)(sums[i], a + i * inner + k, strip + k * WIDTH, peaks + k, DEPTH);
        else
          NAMED(accumulate)(sums[i], a + i * inner + k, strip + k * WIDTH, peaks + k, inner - k);
    ptrdiff_t width = TE_MIN(WIDTH, columns - left);
    for (ptrdiff_t i = 0; i < rows; i++) {
      int64_t *TE_RESTRICT c = job->c + (first + i) * columns + left;
      for (ptrdiff_t j = 0; j < width; j++) c[j] = decode(sums[i][j], bound);
    }
  }
}

#undef WIDTH

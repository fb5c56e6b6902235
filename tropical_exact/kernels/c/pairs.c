/* The search for extremal combinations; see `_combinations` in plain_cut.py.
 *
 * Functions take the words of a set and the limbs of a number as arguments, and are inlined, so that
 * the usual case of one each compiles to code without loops. */
#include "loops.h"

/* The combination x = (shift g) + h under test, on its support alone. */
typedef struct {
  int64_t *tight;    /* the numbers of its tight rows */
  int64_t *position; /* its finite coordinates */
  int64_t *entry;    /* their values */
  uint64_t *sets;    /* three working sets of nodes, then a tail and a head for each tight row */
} candidate;

ptrdiff_t te_pair_scratch(const te_cut *cut) {
  ptrdiff_t rows = cut->last + 2;
  return rows + (1 + cut->at.limbs) * cut->at.dim + (3 + 2 * rows) * cut->at.dim_words;
}

/* Store the nodes at which a side of a tight row attains `value`; return how many they are. */
TE_INLINE int argmax(const int64_t *side, const int64_t *value, const candidate *x, ptrdiff_t nodes,
                     uint64_t *set, ptrdiff_t words, ptrdiff_t limbs) {
  int count = 0;
  for (ptrdiff_t w = 0; w < words; w++) {
    uint64_t word = 0;
    for (ptrdiff_t k = 64 * w; k < TE_MIN(nodes, 64 * w + 64); k++) {
      const int64_t *coefficient = side + x->position[k] * limbs, *entry = x->entry + k * limbs;
      word |= (uint64_t)!te_excess(coefficient, entry, value, te_zero, limbs) << (k & 63);
    }
    count += te_count_bits(set[w] = word);
  }
  return count;
}

/* Whether some node is reached from every node. A search stops once it meets a node that was
 * searched from before, since it would then reach all of `common`. */
TE_INLINE int has_common_sink(uint64_t *sets, ptrdiff_t nodes, ptrdiff_t arcs, ptrdiff_t words) {
  uint64_t *common = sets, *searched = sets + words, *reached = sets + 2 * words;
  for (ptrdiff_t w = 0; w < words; w++) common[w] = ~UINT64_C(0), searched[w] = 0;
  for (ptrdiff_t node = 0; node < nodes; node++) {
    for (ptrdiff_t w = 0; w < words; w++) reached[w] = (uint64_t)(w == node / 64) << (node & 63);
    uint64_t grown = 1, met = 0;
    for (int backward = 0; grown && !met; backward = !backward) {
      grown = 0;
      for (ptrdiff_t e = 0; e < arcs; e++) {
        const uint64_t *tail = sets + (3 + 2 * (backward ? arcs - 1 - e : e)) * words;
        uint64_t missing = 0;
        for (ptrdiff_t w = 0; w < words; w++) missing |= tail[w] & ~reached[w];
        for (ptrdiff_t w = 0; w < words; w++) {
          uint64_t head = missing ? 0 : tail[words + w];
          grown |= head & ~reached[w];
          reached[w] |= head;
        }
      }
      for (ptrdiff_t w = 0; w < words; w++) met |= reached[w] & searched[w];
    }
    searched[node / 64] |= UINT64_C(1) << (node & 63);
    if (met) continue;
    uint64_t left = 0;
    for (ptrdiff_t w = 0; w < words; w++) left |= common[w] &= reached[w];
    if (!left) return 0;
  }
  return 1;
}

TE_INLINE int is_extremal(const te_cut *cut, const int64_t *g, const int64_t *h,
                          const int64_t *shift, const candidate *x, ptrdiff_t nodes, ptrdiff_t arcs,
                          ptrdiff_t words, ptrdiff_t limbs) {
  const te_layout at = cut->at;
  /* Every node but the sink needs an arc whose tail is that node alone. */
  ptrdiff_t spare = arcs - (nodes - 1);
  uint64_t *lone = x->sets, *tails = x->sets + 3 * words;
  for (ptrdiff_t w = 0; w < words; w++) lone[w] = 0;
  for (ptrdiff_t e = 0; e < arcs; e++) {
    ptrdiff_t r = x->tight[e];
    const int64_t *left = cut->rows + 2 * r * at.dim * limbs;
    int64_t value[TE_MAX_LIMBS];
    te_combine(value, g + at.values + r * limbs, shift, h + at.values + r * limbs, limbs);
    uint64_t *tail = tails + 2 * e * words, fresh = 0;
    if (argmax(left + at.dim * limbs, value, x, nodes, tail, words, limbs) == 1)
      for (ptrdiff_t w = 0; w < words; w++) fresh |= tail[w] & ~lone[w], lone[w] |= tail[w];
    if (!fresh && --spare < 0) return 0;
    argmax(left, value, x, nodes, tail + words, words, limbs);
  }
  return has_common_sink(x->sets, nodes, arcs, words);
}

TE_INLINE int makes_new_ray(const te_cut *cut, const int64_t *g, const int64_t *h,
                            const candidate *x, ptrdiff_t dim_words, ptrdiff_t row_words,
                            ptrdiff_t limbs) {
  const te_layout at = cut->at;
  const uint64_t *g_tight = (const uint64_t *)g + at.tight, *h_tight = (const uint64_t *)h + at.tight;
  ptrdiff_t nodes = 0, links = 1, arcs = 1;
  for (ptrdiff_t w = 0; w < dim_words; w++) nodes += te_count_bits((uint64_t)(g[w] | h[w]));
  for (ptrdiff_t w = 0; w < row_words; w++)
    links += te_count_bits((g_tight[w] | h_tight[w]) & cut->counted[w]);
  if (links < nodes - 1) return 0;

  const int64_t *g_values = g + at.values, *g_last = g_values + cut->last * limbs;
  const int64_t *h_values = h + at.values, *h_last = h_values + cut->last * limbs;
  const int64_t g_word = *g_last, h_word = *h_last; /* copies that stay in registers */
  if (limbs == 1) g_last = &g_word, h_last = &h_word;
  x->tight[0] = cut->last;
  for (ptrdiff_t w = 0; w < row_words; w++)
    for (uint64_t rest = g_tight[w] | h_tight[w]; rest; rest &= rest - 1) {
      int bit = te_lowest_bit(rest);
      ptrdiff_t r = 64 * w + bit;
      int64_t lead = te_excess(g_values + r * limbs, h_last, h_values + r * limbs, g_last, limbs);
      uint64_t tight = (g_tight[w] >> bit & (lead >= 0)) | (h_tight[w] >> bit & (lead <= 0));
      x->tight[arcs] = r;
      arcs += tight;
      links -= cut->counted[w] >> bit & !tight;
    }
  if (links < nodes - 1) return 0;

  int64_t shift[TE_MAX_LIMBS];
  te_sum(shift, h_last, te_zero, g_last, limbs);
  int differs_from_g = 0;
  nodes = 0;
  for (ptrdiff_t w = 0; w < dim_words; w++)
    for (uint64_t rest = (uint64_t)(g[w] | h[w]); rest; rest &= rest - 1) {
      ptrdiff_t j = 64 * w + te_lowest_bit(rest);
      int64_t *entry = x->entry + nodes * limbs;
      differs_from_g |= te_combine(entry, g + at.x + j * limbs, shift, h + at.x + j * limbs, limbs);
      x->position[nodes++] = j;
    }
  if (!differs_from_g) return 0;
  return nodes <= 64 ? is_extremal(cut, g, h, shift, x, nodes, arcs, 1, limbs)
                     : is_extremal(cut, g, h, shift, x, nodes, arcs, (nodes + 63) / 64, limbs);
}

TE_INLINE ptrdiff_t te_find_pairs_body(const te_cut *shared, const int64_t *inside,
                                       ptrdiff_t inside_count, const int64_t *outside,
                                       ptrdiff_t outside_count, int64_t *scratch, int32_t *found) {
  const te_cut cut = *shared; /* a copy that writes to the scratch space cannot alias */
  const te_layout at = cut.at;
  int64_t *position = scratch + cut.last + 2;
  int64_t *entry = position + at.dim;
  const candidate x = {scratch, position, entry, (uint64_t *)entry + at.dim * at.limbs};
  const int narrow = at.dim_words == 1 && at.row_words == 1;
  ptrdiff_t count = 0;
  for (ptrdiff_t p = 0; p < inside_count; p++)
    for (ptrdiff_t q = 0; q < outside_count; q++) {
      const int64_t *g = inside + p * at.stride, *h = outside + q * at.stride;
      if (at.limbs > 1 ? makes_new_ray(&cut, g, h, &x, at.dim_words, at.row_words, at.limbs)
          : narrow     ? makes_new_ray(&cut, g, h, &x, 1, 1, 1)
                       : makes_new_ray(&cut, g, h, &x, at.dim_words, at.row_words, 1))
        found[count++] = (int32_t)(p * outside_count + q);
    }
  return count;
}
TE_DISPATCHED(ptrdiff_t, te_find_pairs,
              (const te_cut *cut, const int64_t *inside, ptrdiff_t inside_count,
               const int64_t *outside, ptrdiff_t outside_count, int64_t *scratch, int32_t *found),
              (cut, inside, inside_count, outside, outside_count, scratch, found))

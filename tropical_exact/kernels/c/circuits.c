/* The greatest ratio of time to tokens over the circuits of each strongly connected component.
 *
 * For a trial ratio p/q, an arc gains q time - p tokens. Labels start at 0 and rise along the arcs,
 * as in the Bellman-Ford method. If they settle, no circuit has a greater ratio. Until then, the
 * arcs that last raised each node are evaluated now and then, as Howard's method does with a policy:
 * any circuit among them has a greater ratio, and labels jump to the ends of long paths. */
#include <stdlib.h>

#include "loops.h"

#define NONE (-1)
#define HIGHEST (INT64_C(1) << 62)

typedef struct {
  int64_t time, tokens;
  int32_t target, number;
} arc;

typedef struct {
  int64_t label;
  int32_t parent, via; /* the node and the arc that last raised the label */
  int32_t component, mark;
} node;

typedef struct {
  const te_graph *graph;
  arc *arcs; /* those that leave the node j are from first[j] to before first[j + 1] */
  node *nodes;
  int32_t *first, *stack, *queue, *is_queued;
  int64_t longest, most, p, q; /* bounds on the time and on the tokens of an arc; the ratio */
  ptrdiff_t effort;
} solver;

static int is_stopped(solver *s, ptrdiff_t effort) {
  if ((s->effort += effort) < 1 << 20) return 0;
  s->effort = 0;
  return s->graph->report(s->graph->context);
}

static void sort_arcs(solver *s) {
  const te_graph *g = s->graph;
  for (ptrdiff_t a = 0; a < g->arcs; a++) s->first[g->source[a] + 2]++;
  for (ptrdiff_t j = 0; j < g->nodes; j++) s->first[j + 2] += s->first[j + 1];
  for (ptrdiff_t a = 0; a < g->arcs; a++) {
    arc copy = {g->time[a], g->tokens[a], (int32_t)g->target[a], (int32_t)a};
    s->arcs[s->first[g->source[a] + 1]++] = copy;
    s->longest = TE_MAX(s->longest, TE_MAX(copy.time, -copy.time));
    s->most = TE_MAX(s->most, copy.tokens);
  }
}

/* Number the components, each after all those that it reaches (Tarjan's method). Meanwhile `mark`
 * is the order of a node's visit, `label` the least that it leads back to, `via` its next arc. */
static int32_t find_components(solver *s) {
  int32_t count = 0, visited = 0, height = 0;
  for (int32_t root = 0; root < s->graph->nodes; root++)
    for (int32_t j = s->nodes[root].mark ? NONE : root, from = NONE; j != NONE;) {
      node *at = s->nodes + j;
      if (is_stopped(s, 4)) return NONE;
      if (!at->mark) {
        visited++;
        *at = (node){visited, from, s->first[j], NONE, visited};
        s->stack[height++] = j;
      }
      for (; at->via < s->first[j + 1]; at->via++) {
        const node *next = s->nodes + s->arcs[at->via].target;
        if (!next->mark) break;
        if (next->component == NONE) at->label = TE_MIN(at->label, next->label);
      }
      if (at->via < s->first[j + 1]) {
        from = j, j = s->arcs[at->via].target;
        continue;
      }
      if (at->label == at->mark) {
        while (at->component == NONE) s->nodes[s->stack[--height]].component = count;
        count++;
      }
      j = at->parent;
    }
  return count;
}

/* Whether a/b > c/d, for positive b and d, by their continued fractions: no product is formed. */
static int is_greater(int64_t a, int64_t b, int64_t c, int64_t d) {
  int64_t x = a / b - (a % b < 0), y = c / d - (c % d < 0);
  if (x != y) return x > y;
  a -= x * b, c -= y * d;
  return a && (!c || is_greater(d, c, b, a));
}

TE_INLINE int64_t gain(const solver *s, const arc *a) { return s->q * a->time - s->p * a->tokens; }

/* Open each circuit of the parents, and take the best as the trial ratio. List the nodes in
 * `queue`, each after its parent. Return whether there was a circuit. */
static int open_circuits(solver *s, const int32_t *members, int32_t size) {
  int32_t listed = 0, found = 0;
  for (int32_t k = 0; k < size; k++) s->nodes[members[k]].mark = NONE;
  for (int32_t k = 0; k < size; k++) {
    int32_t j = members[k], height = 0;
    for (; j != NONE && s->nodes[j].mark == NONE; j = s->nodes[j].parent)
      s->nodes[s->stack[height++] = j].mark = k;
    if (j != NONE && s->nodes[j].mark == k) {
      int64_t time = 0, tokens = 0;
      for (int32_t h = height; h == height || s->stack[h] != j;) {
        const arc *a = s->arcs + s->nodes[s->stack[--h]].via;
        time += a->time, tokens += a->tokens;
      }
      if (!s->q || is_greater(time, tokens, s->p, s->q)) s->p = time, s->q = tokens;
      s->nodes[s->stack[height - 1]].parent = NONE, found = 1;
    }
    while (height) s->queue[listed++] = s->stack[--height];
  }
  return found;
}

/* Bring the ratio to lowest terms; return whether every gain then fits. */
static int reduce_ratio(solver *s) {
  int64_t common = s->q, size = TE_MAX(s->p, -s->p);
  for (int64_t rest = size, next; rest; common = rest, rest = next) next = common % rest;
  s->p /= common, s->q /= common;
  return s->q <= HIGHEST / 4 / s->longest && size / common <= HIGHEST / 4 / s->most;
}

/* Evaluate the parents, and queue each node whose arcs must be looked at again. Return how many. */
static int32_t evaluate(solver *s, const int32_t *members, int32_t size) {
  const int is_new = open_circuits(s, members, size);
  if (!reduce_ratio(s)) return NONE;
  for (int32_t k = 0; k < size; k++) {
    node *at = s->nodes + s->queue[k];
    int64_t label = at->parent == NONE ? 0 : s->nodes[at->parent].label + gain(s, s->arcs + at->via);
    if (label > HIGHEST) return NONE;
    if (label <= 0) label = 0, at->parent = NONE;
    s->is_queued[s->queue[k]] |= is_new || label != at->label;
    at->label = label;
  }
  int32_t count = 0;
  for (int32_t k = 0; k < size; k++)
    if (s->is_queued[members[k]]) s->queue[count++] = members[k];
  return count;
}

static int solve(solver *s, const int32_t *members, int32_t size) {
  const int32_t component = s->nodes[members[0]].component;
  for (int32_t k = 0; k < size; k++) s->nodes[members[k]].parent = NONE;
  for (int32_t k = 0; k < size; k++) /* start from the longest arc into each node */
    for (int32_t a = s->first[members[k]]; a < s->first[members[k] + 1]; a++) {
      node *to = s->nodes + s->arcs[a].target;
      if (to->component == component && (to->parent == NONE || s->arcs[a].time > to->label))
        to->label = s->arcs[a].time, to->parent = members[k], to->via = a;
    }
  s->p = s->q = 0;
  if (s->nodes[members[0]].parent == NONE) return TE_DONE; /* a lone node without a loop */

  for (int32_t waiting = size; waiting;) {
    if ((waiting = evaluate(s, members, size)) == NONE) return TE_OVERFLOW;
    int32_t head = 0, tail = waiting % size;
    for (int64_t budget = (int64_t)waiting + size / 4 + 8; waiting && budget; budget--, waiting--) {
      const int32_t j = s->queue[head];
      head = head + 1 == size ? 0 : head + 1;
      s->is_queued[j] = 0;
      if (is_stopped(s, 4 + s->first[j + 1] - s->first[j])) return TE_STOPPED;
      for (int32_t a = s->first[j]; a < s->first[j + 1]; a++) {
        const int32_t i = s->arcs[a].target;
        const int64_t offer = s->nodes[j].label + gain(s, s->arcs + a);
        node *to = s->nodes + i;
        if (offer <= to->label || to->component != component) continue;
        if (offer > HIGHEST) return TE_OVERFLOW;
        to->label = offer, to->parent = j, to->via = a;
        if (s->is_queued[i]) continue;
        s->queue[tail] = i, s->is_queued[i] = 1, waiting++;
        tail = tail + 1 == size ? 0 : tail + 1;
      }
    }
  }
  return TE_DONE;
}

static int solve_components(solver *s, int32_t *members, int32_t *starts, te_circuits *out) {
  const ptrdiff_t n = s->graph->nodes;
  sort_arcs(s);
  if (TE_MAX(s->longest, s->most) > HIGHEST / n) return TE_OVERFLOW;
  if ((out->components = find_components(s)) == NONE) return TE_STOPPED;
  for (int32_t j = 0; j < n; j++) starts[(out->component[j] = s->nodes[j].component) + 2]++;
  for (int32_t c = 0; c < out->components; c++) starts[c + 2] += starts[c + 1];
  for (int32_t j = 0; j < n; j++) members[starts[s->nodes[j].component + 1]++] = j;
  for (int32_t c = 0; c < out->components; c++) {
    int status = solve(s, members + starts[c], starts[c + 1] - starts[c]);
    if (status != TE_DONE) return status;
    out->time[c] = s->p, out->tokens[c] = s->q;
    for (int32_t k = starts[c]; k < starts[c + 1]; k++)
      for (const arc *a = s->arcs + s->first[members[k]]; a < s->arcs + s->first[members[k] + 1]; a++) {
        const node *from = s->nodes + members[k], *to = s->nodes + a->target;
        out->slack[a->number] = to->component == c ? to->label - from->label - gain(s, a) : NONE;
      }
  }
  return TE_DONE;
}

int te_best_circuits(const te_graph *graph, te_circuits *out) {
  const size_t n = (size_t)graph->nodes + 2;
  if (TE_MAX(graph->nodes, graph->arcs) > INT32_MAX - 2) return TE_OVERFLOW;
  int32_t *lists = calloc(6 * n, sizeof(int32_t));
  arc *arcs = malloc((size_t)graph->arcs * sizeof(arc));
  node *nodes = calloc(n, sizeof(node));
  int status = TE_NO_MEMORY;
  if (lists && arcs && nodes) {
    solver s = {graph, arcs, nodes, lists, lists + n, lists + 2 * n, lists + 3 * n, 1, 1, 0, 0, 0};
    status = solve_components(&s, lists + 4 * n, lists + 5 * n, out);
  }
  free(lists), free(arcs), free(nodes);
  return status;
}

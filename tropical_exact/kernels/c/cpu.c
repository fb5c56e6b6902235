/* Which vector instructions this machine has. One build runs on every machine. */
#include "loops.h"

int te_vector_level = 0;

int te_best_vector_level(void) {
#if TE_CHOOSES_VECTORS
  if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("popcnt")))
    return 0;
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                 __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")
             ? 2
             : 1;
#else
  return 0;
#endif
}

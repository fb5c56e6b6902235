/* Include the file TE_TEMPLATE once for each integer type LANE. NAMED(f) is f16, f32 or f64. */

#define LANE int16_t
#define NAMED(name) name##16
#include TE_TEMPLATE
#undef LANE
#undef NAMED

#define LANE int32_t
#define NAMED(name) name##32
#include TE_TEMPLATE
#undef LANE
#undef NAMED

#define LANE int64_t
#define NAMED(name) name##64
#include TE_TEMPLATE
#undef LANE
#undef NAMED

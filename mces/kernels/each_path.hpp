// Compiles the header that MCES_LOOPS names once for each path. See simd.hpp.
//
// Only what is declared between the pragmas gets the newer instructions. A compiler flag would
// give them to the standard library's inline functions too, of which the linker keeps any one.
#include "simd.hpp"

#define MCES_LANES 16
namespace mces::portable {
#include "vectors.hpp"
#include MCES_LOOPS
}  // namespace mces::portable

#ifdef MCES_X86
#define MCES_PRAGMA(words) _Pragma(#words)
#ifdef __clang__
#define MCES_BEGIN_TARGET(features) \
    MCES_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define MCES_END_TARGET MCES_PRAGMA(clang attribute pop)
#else
#define MCES_BEGIN_TARGET(features) MCES_PRAGMA(GCC push_options) MCES_PRAGMA(GCC target(features))
#define MCES_END_TARGET MCES_PRAGMA(GCC pop_options)
#endif

#define MCES_SSE4
MCES_BEGIN_TARGET("sse4.2,popcnt")
namespace mces::sse4 {
#include "vectors.hpp"
#include MCES_LOOPS
}  // namespace mces::sse4
MCES_END_TARGET

#undef MCES_LANES
#define MCES_LANES 32
MCES_BEGIN_TARGET("avx2,bmi,popcnt")
namespace mces::avx2 {
#include "vectors.hpp"
#include MCES_LOOPS
}  // namespace mces::avx2
MCES_END_TARGET
#undef MCES_SSE4
#endif

#undef MCES_LANES
#undef MCES_LOOPS

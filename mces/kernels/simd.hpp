// Which vector instructions the kernels use.
//
// A hot loop is written once, in a header without includes or a namespace, on the `Bytes` of
// vectors.hpp. each_path.hpp compiles it for each path, and MCES_ON_PATH picks the copy to call:
//
//     #define MCES_LOOPS "scan_loops.hpp"
//     #include "each_path.hpp"
//     ...
//     MCES_ON_PATH(scan_text)(text, weights);
//
// Every path must give the same bytes, so no sum of floats may depend on LANES.
#pragma once

#include <cstring>

#include "common.hpp"

#if defined(MCES_X86)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#define MCES_INLINE inline __attribute__((always_inline))

namespace mces {

// PORTABLE has 128 bits, and needs only what the architecture promises: SSE2, or NEON. SSE4 is
// the same source for x86 processors that can also shuffle bytes and count bits.
enum class Path { PORTABLE, SSE4, AVX2 };

inline Path best_path() {
#ifdef MCES_X86
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("popcnt"))
        return Path::PORTABLE;
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") ? Path::AVX2
                                                                           : Path::SSE4;
#else
    return Path::PORTABLE;
#endif
}

inline Path path_in_use = best_path();

// For each mask of lanes, the shuffle that moves those lanes to the front.
struct KeptLanes {
    uint8_t lanes[256][8] = {}, counts[256] = {};
    uint8_t bytes[16][16] = {};  // of four lanes of four bytes

    constexpr KeptLanes() {
        for (int mask = 0; mask < 256; ++mask)
            for (int lane = 0; lane < 8; ++lane)
                if (mask >> lane & 1) lanes[mask][counts[mask]++] = lane;
        for (int mask = 0; mask < 16; ++mask)
            for (int i = 0; i < 16; ++i) bytes[mask][i] = 4 * lanes[mask][i / 4] + i % 4;
    }
};
inline constexpr KeptLanes KEPT_LANES;

}  // namespace mces

#ifdef MCES_X86
#define MCES_ON_PATH(function)                                \
    (mces::path_in_use == mces::Path::AVX2   ? avx2::function \
     : mces::path_in_use == mces::Path::SSE4 ? sse4::function \
                                             : portable::function)
#else
#define MCES_ON_PATH(function) portable::function
#endif

// Turns tandem repeats into N: eight letters in a row that each equal the letter 3, or 4, further
// on, and the letters that they equal.
//
//     GACACACACACACT$  ->  GNNNNNNNNNNNNT$
#include <algorithm>
#include <cstring>

#include "kernels.hpp"

namespace mces {

std::vector<uint8_t> mask_tandem_repeats(Text text) {
    constexpr size_t RUN = 8, BATCH = 4096;
    std::vector<uint8_t> masked(text.data, text.data + text.size);
    uint8_t differs[BATCH + RUN];
    for (size_t from = 0; from < text.size; from += BATCH) {
        for (const size_t period : {3, 4}) {
            if (from + period + RUN > text.size) continue;
            const size_t places = std::min(BATCH, text.size - from - period - RUN + 1);
            const uint8_t *letters = text.data + from;
            for (size_t i = 0; i + 1 < places + RUN; ++i)
                differs[i] = letters[i] ^ letters[i + period];
            for (size_t step = 1; step < RUN; step *= 2)
                for (size_t i = 0; i + 2 * step < places + RUN; ++i)
                    differs[i] |= differs[i + step];
            const uint8_t *at = differs, *const end = differs + places;
            for (size_t done = 0; (at = static_cast<const uint8_t *>(std::memchr(at, 0, end - at)));
                 ++at) {
                const size_t first = from + (at - differs);
                for (done = std::max(done, first); done < first + RUN + period; ++done)
                    masked[done] = std::max(masked[done], UNKNOWN);
            }
        }
    }
    return masked;
}

}  // namespace mces

// The longest overlap of every pair of words: at least 5 letters, a quarter of them mismatches
// at most. Ties go to fewer mismatches, then to the given strand, then to the lower offset.
//
//     ACGTTGCA
//       GTTGCATT   ->  length 6, offset 2, not flipped
#include <algorithm>

#include "kernels.hpp"

namespace mces {

namespace {
constexpr int MIN_OVERLAP = 5;

struct Overlap {
    int length = 0, mismatches = 0, offset = 0;
    bool flipped = false;
};

// Stops counting past `limit`, which nearly every offset reaches within a few steps.
int count_mismatches(uint64_t difference, int limit) {
    uint64_t letters = (difference | difference >> 1) & 0x5555555555555555ULL;
    int count = 0;
    for (; letters && count <= limit; letters &= letters - 1) ++count;
    return count;
}

void improve(Overlap& best, uint64_t a, int a_length, uint64_t b, int b_length, bool flipped) {
    for (int offset = MIN_OVERLAP - b_length; offset <= a_length - MIN_OVERLAP; ++offset) {
        const int end = std::min(a_length, offset + b_length);
        const int length = end - std::max(offset, 0);
        if (length < std::max(best.length, MIN_OVERLAP)) continue;
        const uint64_t difference = a >> 2 * (a_length - end) ^ b >> 2 * (offset + b_length - end);
        const int mismatches = count_mismatches(difference & word_mask(length), length / 4);
        if (mismatches <= length / 4 && (length > best.length || mismatches < best.mismatches))
            best = {length, mismatches, offset, flipped};
    }
}
}  // namespace

// Entry (i, j) places word j, or its reverse complement, against word i.
Overlaps find_overlaps(Span<uint64_t> words, Span<uint8_t> lengths, bool both) {
    const size_t n = words.size;
    Overlaps all{std::vector<uint8_t>(n * n), std::vector<int8_t>(n * n),
                 std::vector<uint8_t>(n * n)};
    for (size_t i = 0; i < n; ++i) {
        for (size_t j = i + 1; j < n; ++j) {
            Overlap best;
            improve(best, words[i], lengths[i], words[j], lengths[j], false);
            if (both)
                improve(best, words[i], lengths[i], reverse_complement(words[j], lengths[j]),
                        lengths[j], true);
            all.lengths[i * n + j] = all.lengths[j * n + i] = best.length;
            all.flips[i * n + j] = all.flips[j * n + i] = best.flipped;
            all.offsets[i * n + j] = best.offset;
            all.offsets[j * n + i] =
                best.flipped ? best.offset + lengths[j] - lengths[i] : -best.offset;
        }
    }
    return all;
}

}  // namespace mces

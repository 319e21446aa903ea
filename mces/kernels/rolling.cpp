// Two passes that roll a word along the text.
//
//     halves of 2 with a gap of 1, ACGTAC$  ->  AC.TA and CG.AC, once each
#include <algorithm>

#include "refining.hpp"

namespace mces {

constexpr uint64_t SALT = 0x9e3779b97f4a7c15ULL;

// A table with a row for each first half, and a column for each second. The gap may hold anything.
std::vector<int32_t> count_gapped_words(Text text, int half, int gap, bool both) {
    const int step = half + gap;
    const uint64_t mask = word_mask(half), either = mask | mask << 2 * step;
    const int first_letter = 2 * (step + half - 1);
    std::vector<int32_t> counts(size_t(1) << 4 * half);
    auto cell = [=](uint64_t own) { return (own >> 2 * step & mask) << 2 * half | (own & mask); };
    uint64_t word = 0, reverse = 0, unknown = ~0ULL;
    for (size_t i = 0; i < text.size; ++i) {
        word = word << 2 | (text[i] & 3);
        unknown = unknown << 2 | (text[i] >= UNKNOWN);
        reverse = reverse >> 2 | uint64_t(~text[i] & 3) << first_letter;
        counts[cell(word)] += !(unknown & either);
        if (both) counts[cell(reverse)] += !(unknown & either);
    }
    return counts;
}

// The least hash of each sequence's 32-mers, which overlapping sequences are likely to share. It
// is all ones for a sequence without any.
std::vector<uint64_t> least_hashes(Text text, Span<int64_t> starts, bool both) {
    std::vector<uint64_t> hashes(starts.size - 1);
    for (size_t s = 0; s < hashes.size(); ++s) {
        uint64_t forward = 0, reverse = 0, least = ~0ULL;
        for (int64_t i = starts[s], run = 0; i < starts[s + 1]; ++i) {
            const uint64_t code = text[i] & 3;
            run = text[i] < UNKNOWN ? run + 1 : 0;
            forward = forward << 2 | code;
            reverse = reverse >> 2 | (3 - code) << 62;
            // mix(0) is 0, which would give every sequence with a run of A one hash.
            if (run >= MAX_WORD)
                least = std::min(least, mix((both ? std::min(forward, reverse) : forward) ^ SALT));
        }
        hashes[s] = least;
    }
    return hashes;
}

}  // namespace mces

// Counts trinucleotides, and scores windows under Markov chains of order 2.
//
// A chain is 84 numbers: 4 for a window's first letter, 16 for its second given the first, and
// 64 for each later letter given the two before it.
//
//     ACGT under chain c  ->  c[A] + c[4 + AC] + c[20 + ACG] + c[20 + CGT]
#include "kernels.hpp"

namespace mces {

// 64 counts for each group of sequences.
std::vector<int64_t> count_triplets(Text text, Span<int64_t> starts, Span<uint8_t> groups,
                                    int group_count) {
    std::vector<int64_t> counts(group_count * 64);
    for (size_t s = 0; s < groups.size; ++s) {
        int64_t* own = &counts[groups[s] * 64];
        unsigned code = 0, run = 0;
        for (int64_t i = starts[s], end = starts[s + 1]; i < end; ++i) {
            code = code << 2 | (text[i] & 3);
            run = text[i] < UNKNOWN ? run + 1 : 0;
            own[code & 63] += run >= 3;
        }
    }
    return counts;
}

// Each window is scored under the chain that `groups` gives for it.
std::vector<double> score_chains(Text text, Span<int64_t> positions, Span<uint8_t> groups,
                                 Span<double> chains, int width) {
    std::vector<double> scores(positions.size);
    for (size_t hit = 0; hit < positions.size; ++hit) {
        const uint8_t* letters = text.data + positions[hit];
        const double* chain = chains.data + groups[hit] * CHAIN_SIZE;
        unsigned code = letters[0] & 3;
        double score = chain[code];
        if (width > 1) {
            code = code << 2 | (letters[1] & 3);
            score += chain[4 + code];
        }
        for (int i = 2; i < width; ++i) {
            code = code << 2 | (letters[i] & 3);
            score += chain[20 + (code & 63)];
        }
        scores[hit] = score;
    }
    return scores;
}

}  // namespace mces

// Counts bases and trinucleotides, and scores windows under Markov chains of order 2.
//
// A chain is 84 numbers: 4 for a window's first letter, 16 for its second given the first, and
// 64 for each later letter given the two before it.
//
//     ACGT under chain c  ->  c[A] + c[4 + AC] + c[20 + ACG] + c[20 + CGT]
#include <algorithm>

#include "kernels.hpp"

namespace mces {

namespace {
constexpr int64_t BATCH = 4096;
constexpr int WITH_N = 64;  // added to the code of a triplet that is not all A, C, G and T
constexpr int CODES = 2 * WITH_N, TALLIES = 4;

// Several windows at a time, whose sums hide each other's waits.
template <int ABREAST>
void score_windows(Text text, const int64_t* positions, const uint8_t* groups, Span<double> chains,
                   int width, double* out) {
    const uint8_t* letters[ABREAST];
    const double* chain[ABREAST];
    double scores[ABREAST];
    unsigned codes[ABREAST];
    for (int i = 0; i < ABREAST; ++i) {
        letters[i] = text.data + positions[i];
        chain[i] = chains.data + groups[i] * CHAIN_SIZE;
        codes[i] = letters[i][0] & 3;
        scores[i] = chain[i][codes[i]];
        if (width == 1) continue;
        codes[i] = codes[i] * 4 + (letters[i][1] & 3);
        scores[i] += chain[i][4 + codes[i]];
    }
    for (int column = 2; column < width; ++column) {
        for (int i = 0; i < ABREAST; ++i) {
            codes[i] = (codes[i] * 4 + (letters[i][column] & 3)) & 63;
            scores[i] += chain[i][20 + codes[i]];
        }
    }
    std::copy_n(scores, ABREAST, out);
}
}  // namespace

// Four counts for each sequence.
std::vector<int32_t> count_bases(Text text, Span<int64_t> starts) {
    std::vector<int32_t> counts(4 * (starts.size - 1));
    for (size_t sequence = 0; sequence + 1 < starts.size; ++sequence) {
        // In bytes, which the compiler adds many at a time.
        for (int64_t from = starts[sequence]; from < starts[sequence + 1]; from += 240) {
            const int size = std::min<int64_t>(240, starts[sequence + 1] - from);
            uint8_t own[4] = {};
            for (int i = 0; i < size; ++i)
                for (uint8_t base = 0; base < 4; ++base) own[base] += text[from + i] == base;
            for (int base = 0; base < 4; ++base) counts[4 * sequence + base] += own[base];
        }
    }
    return counts;
}

// 64 counts for each group of sequences.
std::vector<int64_t> count_triplets(Text text, Span<int64_t> starts, Span<uint8_t> groups,
                                    int group_count) {
    // Neighbours go to different tallies, so that a run of one letter does not wait for itself.
    std::vector<int64_t> tallies(group_count * TALLIES * CODES), counts(group_count * 64);
    uint8_t codes[BATCH];
    const int64_t end = starts[groups.size] - 2;
    size_t sequence = 0;
    for (int64_t from = starts[0]; from < end; from += BATCH) {
        const int size = std::min(BATCH, end - from);
        const uint8_t* letters = text.data + from;
        for (int i = 0; i < size; ++i) {
            const uint8_t a = letters[i], b = letters[i + 1], c = letters[i + 2];
            codes[i] = ((a | b | c) & UNKNOWN) << 4 | (a & 3) << 4 | (b & 3) << 2 | (c & 3);
        }
        for (int i = 0; i < size;) {
            while (starts[sequence + 1] <= from + i) ++sequence;
            int64_t* own = &tallies[groups[sequence] * TALLIES * CODES];
            const int stop = std::min<int64_t>(size, starts[sequence + 1] - from);
            for (; i + TALLIES <= stop; i += TALLIES)
                for (int j = 0; j < TALLIES; ++j) ++own[j * CODES + codes[i + j]];
            for (; i < stop; ++i) ++own[codes[i]];
        }
    }
    for (int row = 0; row < group_count * TALLIES; ++row)
        for (int code = 0; code < 64; ++code)
            counts[row / TALLIES * 64 + code] += tallies[row * CODES + code];
    return counts;
}

// Each window is scored under the chain that `groups` gives for it.
std::vector<double> score_chains(Text text, Span<int64_t> positions, Span<uint8_t> groups,
                                 Span<double> chains, int width) {
    constexpr size_t ABREAST = 4, AHEAD = 32;
    std::vector<double> scores(positions.size);
    size_t hit = 0;
    for (; hit + ABREAST <= positions.size; hit += ABREAST) {
        for (size_t i = hit + AHEAD; i < std::min(hit + AHEAD + ABREAST, positions.size); ++i)
            __builtin_prefetch(text.data + positions[i] + width / 2);
        score_windows<ABREAST>(text, &positions[hit], &groups[hit], chains, width, &scores[hit]);
    }
    for (; hit < positions.size; ++hit)
        score_windows<1>(text, &positions[hit], &groups[hit], chains, width, &scores[hit]);
    return scores;
}

}  // namespace mces

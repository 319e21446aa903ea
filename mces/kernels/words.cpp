// Counts the sequences that hold each of some distinct words of one length.
//
//     ACGACG$TCG$CGT$, words ACG and TTT  ->  1 and 0; with both strands 2 and 0
#include <algorithm>

#include "kernels.hpp"

namespace mces {

std::vector<uint32_t> count_words(Text text, Span<uint64_t> words, int length, bool both) {
    struct Slot {
        uint64_t word = 0;
        int32_t index = -1;
    };
    struct Tally {
        uint32_t count = 0, last_sequence = 0;
    };
    int bits = 8;
    while ((size_t(1) << bits) < words.size * (both ? 3 : 2)) ++bits;
    auto hash = [](uint64_t word) { return word * 0x9e3779b97f4a7c15ULL; };
    std::vector<Slot> slots(size_t(1) << bits);
    auto find = [&](uint64_t word) -> Slot& {
        size_t at = hash(word) >> (64 - bits);
        while (slots[at].index >= 0 && slots[at].word != word) at = (at + 1) & (slots.size() - 1);
        return slots[at];
    };
    // Most windows are no word. A bit array that fits the cache turns them away.
    const int filter_shift = 64 - std::max(bits + 3, 18);
    std::vector<uint64_t> filter(size_t(1) << (58 - filter_shift));
    auto insert = [&](uint64_t word, size_t index) {
        find(word) = {word, int32_t(index)};
        const uint64_t bit = hash(word) >> filter_shift;
        filter[bit / 64] |= 1ULL << bit % 64;
    };
    for (size_t i = 0; i < words.size; ++i) {
        insert(words[i], i);
        if (both) insert(reverse_complement(words[i], length), i);
    }

    std::vector<Tally> tallies(words.size);
    constexpr size_t BATCH = 1024;
    uint64_t passed[BATCH], word = 0;
    uint32_t owners[BATCH], sequence = 1;
    const uint64_t mask = word_mask(length);
    size_t first_whole = length - 1;
    for (size_t from = 0; from < text.size; from += BATCH) {
        size_t count = 0;
        for (size_t i = from, to = std::min(from + BATCH, text.size); i < to; ++i) {
            if (text[i] >= UNKNOWN) {
                first_whole = i + length;
                sequence += text[i] == SEPARATOR;
            }
            word = word << 2 | (text[i] & 3);
            const uint64_t bit = hash(word & mask) >> filter_shift;
            passed[count] = word & mask;
            owners[count] = sequence;
            count += filter[bit / 64] >> bit % 64 & (i >= first_whole);
        }
        for (size_t i = 0; i < count; ++i)
            __builtin_prefetch(&slots[hash(passed[i]) >> (64 - bits)]);
        for (size_t i = 0; i < count; ++i) {
            const int32_t index = find(passed[i]).index;
            if (index < 0) continue;
            tallies[index].count += tallies[index].last_sequence != owners[i];
            tallies[index].last_sequence = owners[i];
        }
    }
    std::vector<uint32_t> counts(words.size);
    for (size_t i = 0; i < words.size; ++i) counts[i] = tallies[i].count;
    return counts;
}

}  // namespace mces

// Tells copies of a sequence apart from the rest: exact ones by a hash, near ones by long words.
//
//     with both strands, ACCT and AGGT have one hash
#include <algorithm>

#include "kernels.hpp"

namespace mces {

namespace {
// Letters are folded in sixteen at a time, four bits each.
template <class Letter>
uint64_t hash_letters(int64_t length, uint64_t seed, Letter letter) {
    uint64_t hash = mix(mix(seed) + length);
    for (int64_t from = 0; from < length; from += 16) {
        uint64_t packed = 0;
        for (int64_t i = from, to = std::min(from + 16, length); i < to; ++i)
            packed = packed << 4 | letter(i);
        hash = mix(hash ^ packed);
    }
    return hash;
}

uint8_t complement(uint8_t code) { return code < UNKNOWN ? 3 - code : code; }
}  // namespace

std::vector<uint64_t> hash_sequences(Text text, Span<int64_t> starts, uint64_t seed, bool both) {
    std::vector<uint64_t> hashes(starts.size - 1);
    for (size_t s = 0; s < hashes.size(); ++s) {
        const uint8_t* letters = text.data + starts[s];
        const int64_t length = starts[s + 1] - starts[s] - 1;
        auto forward = [=](int64_t i) { return letters[i]; };
        auto reverse = [=](int64_t i) { return complement(letters[length - 1 - i]); };
        int64_t differs = 0;
        while (both && differs < length && forward(differs) == reverse(differs)) ++differs;
        const bool flip = both && differs < length && reverse(differs) < forward(differs);
        hashes[s] =
            flip ? hash_letters(length, seed, reverse) : hash_letters(length, seed, forward);
    }
    return hashes;
}

// How many letters of each sequence lie in a 32-mer that an earlier sequence holds.
// Only one 32-mer in four is followed, chosen by its hash, which keeps the table small.
std::vector<int64_t> repeated_letters(Text text, Span<int64_t> starts, bool both) {
    struct Slot {
        uint64_t word;
        int64_t owner = -1;
    };
    std::vector<int64_t> repeated(starts.size - 1);
    size_t size = 1024;
    while (size < text.size / 3) size *= 2;
    std::vector<Slot> slots(size);
    size_t used = 0;
    auto home = [size](uint64_t word) { return (mix(word) >> 2) & (size - 1); };
    // Words wait in a batch, so that the table's memory is fetched for many at once.
    constexpr int64_t BATCH = 256;
    uint64_t words[BATCH];
    int64_t ends[BATCH];
    for (int64_t s = 0; s < int64_t(repeated.size()); ++s) {
        uint64_t forward = 0, reverse = 0;
        int64_t run = 0, covered_to = 0;
        for (int64_t from = starts[s]; from < starts[s + 1]; from += BATCH) {
            int count = 0;
            for (int64_t i = from, to = std::min(from + BATCH, starts[s + 1]); i < to; ++i) {
                const uint64_t code = text[i] & 3;
                run = text[i] < UNKNOWN ? run + 1 : 0;
                forward = forward << 2 | code;
                reverse = reverse >> 2 | (3 - code) << 62;
                words[count] = both ? std::min(forward, reverse) : forward;
                ends[count] = i + 1;
                count += (run >= MAX_WORD) & !(mix(words[count]) & 3);
            }
            for (int i = 0; i < count; ++i) __builtin_prefetch(&slots[home(words[i])]);
            for (int i = 0; i < count; ++i) {
                size_t at = home(words[i]);
                while (slots[at].owner >= 0 && slots[at].word != words[i])
                    at = (at + 1) & (size - 1);
                if (slots[at].owner < 0) {
                    // Only a crafted text fills the table; it then stops learning words.
                    if (++used < size - size / 16) slots[at] = {words[i], s};
                } else if (slots[at].owner != s) {
                    repeated[s] += ends[i] - std::max(covered_to, ends[i] - MAX_WORD);
                    covered_to = ends[i];
                }
            }
        }
    }
    return repeated;
}

}  // namespace mces

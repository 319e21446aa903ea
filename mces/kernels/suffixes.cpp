// Walks a block's suffix and LCP arrays and lists the words held by more than `slack` sequences.
//
//     ACGA$ACG$TCG$, length 2, slack 1, one strand  ->  AC in 2 sequences, CG in 3
//
// The suffixes that start with a word form one interval, and its children are cut where the LCP
// falls to the word's length. The walk goes a length at a time and follows frequent words only.
//
// Both strands need no second suffix array: a word's sequences are those of its own interval
// and of its reverse complement's. Every part of a frequent word is frequent, so both intervals
// are among the children of the previous length's survivors.
#include <algorithm>
#include <cstring>
#include <utility>

#include "kernels.hpp"

namespace mces {

namespace {
constexpr size_t AHEAD = 32;  // how far loops fetch ahead what lies at random places

struct Interval {
    uint64_t word;
    uint32_t from, to;
    int64_t size() const { return to - from; }
};
using Level = std::vector<Interval>;  // sorted by word

// A cell seldom holds two separators, and popcount is a call on baseline x86-64.
uint32_t count_few_bits(uint32_t bits) {
    return __builtin_expect(bits & (bits - 1), 0) ? __builtin_popcount(bits) : bits != 0;
}

// Fills in the sequence of each suffix, as the rank of its position among the separators.
// Returns how many sequences there are.
uint32_t find_owners(Text text, Span<int32_t> suffixes, uint32_t* owners) {
    struct Cell {
        uint32_t before, separators;
    };
    std::vector<Cell> cells(text.size / 32 + 1);
    uint32_t seen = 0;
    for (const uint8_t *at = text.data, *const end = at + text.size;
         (at = static_cast<const uint8_t*>(std::memchr(at, SEPARATOR, end - at))); ++at)
        cells[(at - text.data) / 32].separators |= 1u << (at - text.data) % 32;
    for (size_t i = 0; i <= text.size / 32; ++i) {
        cells[i].before = seen;
        seen += count_few_bits(cells[i].separators);
    }
    for (size_t i = 0; i < suffixes.size; ++i) {
        if (i + AHEAD < suffixes.size)
            __builtin_prefetch(&cells[uint32_t(suffixes[i + AHEAD]) / 32]);
        const uint32_t position = suffixes[i];
        const Cell cell = cells[position / 32];
        owners[i] = cell.before + count_few_bits(cell.separators & ((1u << position % 32) - 1));
    }
    return seen;
}

// Where the suffixes from `from` on stop sharing more than `depth` letters.
uint32_t child_end(uint32_t from, uint32_t limit, int depth, const uint8_t* lcp) {
    uint32_t to = from + 1;
    // Eight at a time: a byte keeps its top bit if it is over `depth`.
    constexpr uint64_t ONES = 0x0101010101010101ULL, TOPS = ONES << 7;
    for (uint64_t eight; to + 8 <= limit; to += 8) {
        std::memcpy(&eight, lcp + to - 1, 8);
        if (const uint64_t ends = ~((eight | TOPS) - ONES * (depth + 1)) & TOPS)
            return to + __builtin_ctzll(ends) / 8;
    }
    while (to < limit && lcp[to - 1] > depth) ++to;
    return to;
}

Level split(const Level& parents, int depth, Text text, Span<int32_t> suffixes,
            const uint8_t* lcp) {
    Level children;
    children.reserve(std::min(4 * parents.size(), text.size));
    for (size_t i = 0; i < parents.size(); ++i) {
        if (i + AHEAD < parents.size()) __builtin_prefetch(&lcp[parents[i + AHEAD].from]);
        const Interval parent = parents[i];
        for (uint32_t from = parent.from, to; from < parent.to; from = to) {
            to = child_end(from, parent.to, depth, lcp);
            Interval& child = children.emplace_back();
            child.word = parent.word << 2, child.from = from, child.to = to;
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < children.size(); ++i) {
        if (i + 2 * AHEAD < children.size()) {
            __builtin_prefetch(&suffixes[children[i + 2 * AHEAD].from]);
            __builtin_prefetch(&text[suffixes[children[i + AHEAD].from] + depth]);
        }
        const Interval child = children[i];
        const uint8_t letter = text[suffixes[child.from] + depth];
        children[kept] = {child.word | letter, child.from, child.to};
        kept += letter < UNKNOWN;
    }
    children.resize(kept);
    return children;
}

// Finds a word in a level through a table over its leading bits.
class Finder {
  public:
    Finder(const Level& level, int length) : level_(level) {
        int bits = 1;
        while (bits < 2 * length && (size_t(1) << bits) < level.size()) ++bits;
        shift_ = 2 * length - bits;
        firsts_.assign((size_t(1) << bits) + 1, 0);
        for (const Interval& interval : level) ++firsts_[(interval.word >> shift_) + 1];
        for (size_t i = 1; i < firsts_.size(); ++i) firsts_[i] += firsts_[i - 1];
    }

    const Interval* find(uint64_t word) const {
        const Interval* from = level_.data() + firsts_[word >> shift_];
        const Interval* to = level_.data() + firsts_[(word >> shift_) + 1];
        from = std::partition_point(from, to, [=](const Interval& i) { return i.word < word; });
        return from < to && from->word == word ? from : nullptr;
    }

  private:
    const Level& level_;
    std::vector<uint32_t> firsts_;
    int shift_;
};
}  // namespace

// Overwrites `lcp`.
WordCounts frequent_words(Text text, Span<int32_t> suffixes, int32_t* lcp, int min_length,
                          Span<int64_t> slacks, bool both) {
    // No word is longer than a byte can tell, and fresh memory costs more than this walk.
    std::vector<uint8_t> shared(text.size);
    std::transform(lcp, lcp + text.size, shared.begin(),
                   [](int32_t letters) { return std::min(letters, MAX_WORD); });
    uint32_t* const owners = reinterpret_cast<uint32_t*>(lcp);
    std::vector<uint32_t> stamps(find_owners(text, suffixes, owners));
    uint32_t stamp = 0;
    auto new_sequences = [&](const Interval& interval) {
        uint32_t count = 0;
#pragma GCC unroll 4
        for (uint32_t i = interval.from, to = interval.to, own = stamp; i < to; ++i)
            count += std::exchange(stamps[owners[i]], own) != own;
        return count;
    };

    WordCounts found;
    Level level{{0, 0, uint32_t(text.size)}};
    for (int length = 1; length < min_length + int(slacks.size); ++length) {
        level = split(level, length - 1, text, suffixes, shared.data());
        if (length < min_length) continue;
        const int64_t* slack = slacks.data + (length - min_length);
        const int64_t least_slack = *std::min_element(slack, slacks.data + slacks.size);
        const Finder finder(level, length);
        std::fill(stamps.begin(), stamps.end(), stamp = 0);
        std::vector<uint8_t> survives(level.size());
        // Of a frequent word's two intervals, one has over half of what it takes.
        auto is_large = [=](const Interval& own) { return 2 * own.size() > least_slack; };
        for (const Interval& interval : level) {
            if (!is_large(interval)) continue;
            const uint64_t mirror =
                both ? reverse_complement(interval.word, length) : interval.word;
            const Interval* twin = mirror == interval.word ? nullptr : finder.find(mirror);
            if (twin && twin < &interval && is_large(*twin)) continue;
            if (interval.size() + (twin ? twin->size() : 0) <= least_slack) continue;
            ++stamp;
            uint32_t count = new_sequences(interval);
            if (twin) count += new_sequences(*twin);
            if (count <= least_slack) continue;
            survives[&interval - level.data()] = true;
            if (twin) survives[twin - level.data()] = true;
            if (count <= *slack) continue;
            found.words.push_back(std::min(interval.word, mirror));
            found.lengths.push_back(length);
            found.counts.push_back(count);
        }
        size_t kept = 0;
        for (size_t i = 0; i < level.size(); kept += survives[i++]) level[kept] = level[i];
        level.resize(kept);
    }
    return found;
}

}  // namespace mces

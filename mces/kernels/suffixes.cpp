// Walks a block's suffix and LCP arrays and lists the words held by more than `slack` sequences.
//
//     ACGA$ACG$TCG$, length 2, slack 1, one strand  ->  AC in 2 sequences, CG in 3
//
// The suffixes that start with a word form one interval, which ends where the LCP falls under the
// word's length. Only large intervals are looked at.
//
// Both strands need no second suffix array: a word's sequences are those of its own interval
// and of its reverse complement's. One of the two is large, and the other is looked up.
#include <algorithm>
#include <cstring>
#include <memory>
#include <utility>

#include "kernels.hpp"

namespace mces {

namespace {
constexpr size_t AHEAD = 32;   // how far loops fetch ahead what lies at random places
constexpr size_t BATCH = 128;  // words that wait for memory together
constexpr size_t STRIDE = 8;   // rows, of which the table of first letters reads one
constexpr uint64_t ONES = 0x0101010101010101ULL;

struct Interval {
    uint32_t from, to;
    int64_t size() const { return to - from; }
    uint32_t middle() const { return from + (to - from) / 2; }
};

// A cell seldom holds two separators, and popcount is a call on baseline x86-64.
uint32_t count_few_bits(uint32_t bits) {
    return __builtin_expect(bits & (bits - 1), 0) ? __builtin_popcount(bits) : bits != 0;
}

// Tells a position's sequence, as its rank among the separators.
class Owners {
  public:
    explicit Owners(Text text) : cells_(text.size / 32 + 1) {
        for (const uint8_t *at = text.data, *const end = at + text.size;
             (at = static_cast<const uint8_t*>(std::memchr(at, SEPARATOR, end - at))); ++at)
            cells_[(at - text.data) / 32].separators |= 1u << (at - text.data) % 32;
        for (Cell& cell : cells_)
            cell.before = std::exchange(count_, count_ + count_few_bits(cell.separators));
    }

    uint32_t count() const { return count_; }
    void fetch(uint32_t position) const { __builtin_prefetch(&cells_[position / 32]); }
    uint32_t of(uint32_t position) const {
        const Cell cell = cells_[position / 32];
        return cell.before + count_few_bits(cell.separators & ((1u << position % 32) - 1));
    }

  private:
    struct Cell {
        uint32_t before, separators;
    };
    std::vector<Cell> cells_;
    uint32_t count_ = 0;
};

uint64_t pack(uint64_t eight_letters) {
    uint64_t bits = __builtin_bswap64(eight_letters) & 3 * ONES;
    bits = (bits | bits >> 6) & 0x000f000f000f000fULL;
    bits = (bits | bits >> 12) & 0x000000ff000000ffULL;
    return (bits | bits >> 24) & 0xffff;
}

// A suffix's first letters. From one that is no base they are filled up with T, so that the words
// of sorted suffixes never fall.
struct Prefix {
    uint64_t word;
    bool is_whole;
};

inline Prefix prefix_at(Text text, size_t position, int length) {
    uint64_t word = 0;
    for (int i = 0; i < length; i += 8) {
        uint64_t eight = 0;
        if (position + i + 8 <= text.size)
            std::memcpy(&eight, &text[position + i], 8);
        else
            std::memcpy(&eight, &text[position + i], text.size - position - i);
        word |= pack(eight) << (48 - 2 * i);
        const uint64_t others = eight & UNKNOWN * ONES & ~0ULL >> 8 * std::max(i + 8 - length, 0);
        if (others) {
            const int bases = i + __builtin_ctzll(others) / 8;
            return {(word | ~0ULL >> 2 * bases) >> (64 - 2 * length), false};
        }
    }
    return {word >> (64 - 2 * length), true};
}

// A word with a large interval, and its reverse complement.
struct Candidate {
    uint64_t word, mirror;
    Interval own, twin;
};
using Batch = std::vector<Candidate>;

class Index {
  public:
    // Takes over `lcp`, as fresh memory costs more than filling it.
    Index(Text text, Span<int32_t> suffixes, int32_t* lcp)
        : text_(text),
          suffixes_(suffixes),
          shared_(new uint8_t[text.size]),
          owners_(reinterpret_cast<uint32_t*>(lcp)) {
        std::transform(lcp, lcp + text.size, shared_.get(),
                       [](int32_t letters) { return std::min(letters, MAX_WORD); });
        const Owners owners(text);
        for (size_t row = 0; row < text.size; ++row) {
            if (row + AHEAD < text.size) owners.fetch(suffixes[row + AHEAD]);
            owners_[row] = owners.of(suffixes[row]);
        }
        stamps_.resize(owners.count());
        tabulate();
    }

    // Fills the batch with the next intervals of more than `size` suffixes, and advances `row`.
    void take_large(uint32_t& row, int64_t size, int length, Batch& batch) const {
        batch.clear();
        while (batch.size() < BATCH && row + size < int64_t(text_.size)) {
            uint32_t first = row + size;
            while (first > row && shared_[first - 1] >= length) --first;
            if (first == row) {
                batch.push_back({0, 0, {row, first = end_of(row + size, length)}, {}});
                fetch_text(row);
            }
            row = first;
        }
    }

    size_t size() const { return text_.size; }
    Prefix prefix(uint32_t row, int length) const {
        return prefix_at(text_, suffixes_[row], length);
    }

    // Binary searches, a step of each at a time, so that they wait for memory together.
    void find_twins(Batch& batch, int length) const {
        auto entry = [&](uint64_t word) { return &firsts_[word << (64 - 2 * length) >> shift_]; };
        for (const Candidate& next : batch) __builtin_prefetch(entry(next.mirror));
        uint32_t longest = 0;
        for (Candidate& next : batch) {
            const uint32_t* first = entry(next.mirror);
            next.twin = {first[0], uint32_t(std::min(text_.size, first[1] + STRIDE - 1))};
            longest = std::max<uint32_t>(longest, next.twin.size());
            __builtin_prefetch(suffixes_.data + next.twin.middle());
        }
        for (; longest; longest /= 2) {
            for (const Candidate& next : batch)
                if (next.twin.size()) fetch_text(next.twin.middle());
            for (Candidate& next : batch) {
                if (!next.twin.size()) continue;
                const uint32_t middle = next.twin.middle();
                const uint32_t if_less = -uint32_t(prefix(middle, length).word < next.mirror);
                next.twin.from += if_less & (middle + 1 - next.twin.from);
                next.twin.to -= ~if_less & (next.twin.to - middle);
            }
        }
        for (const Candidate& next : batch) __builtin_prefetch(shared_.get() + next.twin.from);
        for (Candidate& next : batch) {
            if (next.twin.from == text_.size || next.mirror == next.word) continue;
            const Prefix first = prefix(next.twin.from, length);
            if (first.is_whole && first.word == next.mirror)
                next.twin.to = end_of(next.twin.from, length);
        }
    }

    void fetch_owners(Interval interval) const { __builtin_prefetch(owners_ + interval.from); }

    // How many sequences have a suffix in either.
    uint32_t count_sequences(Interval one, Interval other) {
        if (!++stamp_) std::fill(stamps_.begin(), stamps_.end(), stamp_++);
        uint32_t count = 0, *const stamps = stamps_.data();
        for (const Interval interval : {one, other}) {
#pragma GCC unroll 4
            for (uint32_t i = interval.from, to = interval.to, own = stamp_; i < to; ++i)
                count += std::exchange(stamps[owners_[i]], own) != own;
        }
        return count;
    }

  private:
    void fetch_text(uint32_t row) const { __builtin_prefetch(&text_[suffixes_[row]]); }

    void tabulate() {
        while (shift_ > 32 && text_.size >> (64 - shift_) > STRIDE) --shift_;
        firsts_.resize((size_t(1) << (64 - shift_)) + 1);
        for (size_t row = 0; row < text_.size; row += STRIDE) {
            if (row + STRIDE * AHEAD < text_.size) fetch_text(row + STRIDE * AHEAD);
            firsts_[(prefix(row, 16).word << 32 >> shift_) + 1] = row + 1;
        }
        for (size_t i = 1; i < firsts_.size(); ++i)
            firsts_[i] = std::max(firsts_[i], firsts_[i - 1]);
    }

    // Where the suffixes from `from` on stop sharing `length` letters.
    uint32_t end_of(uint32_t from, int length) const {
        uint32_t to = from + 1;
        // Eight at a time: a byte keeps its top bit if it reaches `length`.
        constexpr uint64_t TOPS = ONES << 7;
        for (uint64_t eight; to + 8 <= text_.size; to += 8) {
            std::memcpy(&eight, &shared_[to - 1], 8);
            if (const uint64_t ends = ~((eight | TOPS) - ONES * length) & TOPS)
                return to + __builtin_ctzll(ends) / 8;
        }
        while (to < text_.size && shared_[to - 1] >= length) ++to;
        return to;
    }

    const Text text_;
    const Span<int32_t> suffixes_;
    const std::unique_ptr<uint8_t[]> shared_;  // the LCP array, as no word is longer than a byte
    uint32_t* const owners_;
    // For each value of a word's leading bits, its first row or one less than STRIDE before it.
    std::vector<uint32_t> firsts_;
    int shift_ = 63;
    std::vector<uint32_t> stamps_;  // for each sequence, the last count that it was in
    uint32_t stamp_ = 0;
};

// A set of words by their leading bits, so it may seem to hold more.
class Seen {
  public:
    Seen(int length, size_t letters) {
        int bits = 2 * length;
        while (bits > 6 && (bits > 40 || size_t(1) << bits > 4 * letters)) --bits;
        shift_ = 2 * length - bits;
        cells_.resize((size_t(1) << bits) / 64 + 1);
    }
    void add(uint64_t word) { cells_[(word >> shift_) / 64] |= 1ULL << (word >> shift_) % 64; }
    bool has(uint64_t word) const {
        return cells_[(word >> shift_) / 64] >> (word >> shift_) % 64 & 1;
    }

  private:
    std::vector<uint64_t> cells_;
    int shift_;
};

template <class Test>
void keep_if(Batch& batch, Test test) {
    size_t kept = 0;
    for (Candidate& next : batch) {
        const bool passes = test(next);
        batch[kept] = next;
        kept += passes;
    }
    batch.resize(kept);
}

void list_words(Index& index, int length, int64_t slack, bool both, WordCounts& found) {
    const int64_t small = both ? slack / 2 : slack;
    Seen seen(length, index.size());
    Batch batch;
    for (uint32_t row = 0; index.take_large(row, small, length, batch), !batch.empty();) {
        keep_if(batch, [&](Candidate& next) {
            const Prefix prefix = index.prefix(next.own.from, length);
            next.word = prefix.word;
            next.mirror = both ? reverse_complement(prefix.word, length) : prefix.word;
            if (prefix.is_whole) seen.add(prefix.word);
            return prefix.is_whole;
        });
        // Two large intervals are listed at the later. Most words need such a twin, and have none.
        keep_if(batch, [&](const Candidate& next) {
            return (next.own.size() + small > slack) | seen.has(next.mirror);
        });
        if (both) index.find_twins(batch, length);
        keep_if(batch, [&](const Candidate& next) {
            const bool comes_later = (next.mirror > next.word) & (next.twin.size() > small);
            return !comes_later & (next.own.size() + next.twin.size() > slack);
        });
        for (const Candidate& next : batch)
            index.fetch_owners(next.own), index.fetch_owners(next.twin);
        for (const Candidate& next : batch) {
            const uint32_t sequences = index.count_sequences(next.own, next.twin);
            if (sequences <= slack) continue;
            found.words.push_back(std::min(next.word, next.mirror));
            found.lengths.push_back(length);
            found.counts.push_back(sequences);
        }
    }
}
}  // namespace

// Overwrites `lcp`.
WordCounts frequent_words(Text text, Span<int32_t> suffixes, int32_t* lcp, int min_length,
                          Span<int64_t> slacks, bool both) {
    Index index(text, suffixes, lcp);
    WordCounts found;
    for (size_t i = 0; i < slacks.size; ++i)
        list_words(index, min_length + i, slacks[i], both, found);
    return found;
}

}  // namespace mces

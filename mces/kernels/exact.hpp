// What the kernels of exact search share: the instance, comparing l-mers, and reporting.
//
// Here a text has one byte a symbol, 255 for an unknown one, and 64 bytes of padding at its end.
// A window is the position of an l-mer. In a mask, bit i stands for an l-mer's letter i.
#pragma once

#include <algorithm>
#include <cstring>
#include <functional>

#include "simd.hpp"

// A copy of the function for processors that can count bits, chosen when the module loads.
#if defined(MCES_X86) && defined(__GLIBC__) && !defined(__clang__)
#define MCES_HOT __attribute__((target_clones("popcnt", "default")))
#else
#define MCES_HOT
#endif

namespace mces {

// Comparing two l-mers needs no more than every processor has.
namespace probing {
#define MCES_LANES 16
#include "vectors.hpp"
#undef MCES_LANES
}  // namespace probing

constexpr int LONGEST_MOTIF = 64;
constexpr uint8_t NO_SYMBOL = 255;  // in a text
constexpr uint8_t NO_MATCH = 254;   // in a probe

struct Instance {
    Text text;
    Span<int32_t> windows;     // of all sequences, each one's given strand first
    Span<int64_t> row_starts;  // where each sequence's windows begin
    int length, mismatches, quorum, symbols;

    int sequences() const { return int(row_starts.size) - 1; }
    uint64_t columns() const { return ~0ULL >> (64 - length); }
};

MCES_INLINE int count_bits(uint64_t mask) { return __builtin_popcountll(mask); }

// An l-mer to compare windows with. Unknown symbols match nothing, not even each other.
struct Probe {
    alignas(16) uint8_t letters[LONGEST_MOTIF];
    int length;

    explicit Probe(int length, uint8_t filler = NO_MATCH) : length(length) {
        std::memset(letters, NO_MATCH, LONGEST_MOTIF);
        std::memset(letters, filler, length);
    }
    Probe(int length, const uint8_t* window) : Probe(length) {
        for (int i = 0; i < length; ++i) letters[i] = std::min(window[i], NO_MATCH);
    }

    MCES_INLINE uint64_t matches(const uint8_t* window) const {
        uint64_t mask = sixteen(window, 0);
        if (length > 16) {
            mask |= sixteen(window, 16);
            if (length > 32) mask |= sixteen(window, 32) | sixteen(window, 48);
        }
        return mask;
    }

    MCES_INLINE uint64_t sixteen(const uint8_t* window, int at) const {
        using namespace probing;
        return uint64_t(lane_mask(Bytes(load(letters + at) == load(window + at)))) << at;
    }
};

// A row of the result has a token for each position: a symbol, or a wildcard that excludes up
// to two symbols.
constexpr int NOTHING = 127;
MCES_INLINE uint16_t wildcard(int a, int b) {
    a = std::min(a, NOTHING);
    b = a == b ? NOTHING : std::min(b, NOTHING);
    return 128 + 128 * std::min(a, b) + std::max(a, b);
}

struct Found {
    std::vector<uint16_t> tokens;
    std::vector<int32_t> scores, holders;
};

// Takes a search's rows and its cost in nanoseconds, and hands them on many times a second.
//
// Without a receiver it estimates instead, by Knuth's method: each loop over `branches` takes one
// turn at random, and what happens in it counts once for every turn.
class Search {
  public:
    using Receiver = std::function<bool(Found&, int64_t units_done)>;  // false stops the search
    explicit Search(Receiver receiver) : receiver_(std::move(receiver)), estimating_(!receiver_) {}

    class Branches {
      public:
        MCES_INLINE Branches(Search& search, size_t count) : search_(search), end_(count) {
            if (!search.estimating_ || !count) return;
            outer_weight_ = search.weight_;
            search.weight_ *= count;
            at_ = search.random(count);
            end_ = at_ + 1;
        }
        MCES_INLINE ~Branches() {
            if (outer_weight_) search_.weight_ = outer_weight_;
        }
        struct Cursor {
            size_t at;
            const bool& stopped;
            size_t operator*() const { return at; }
            void operator++() { ++at; }
            bool operator!=(size_t end) const { return at < end && !stopped; }
        };
        Cursor begin() const { return {at_, search_.stopped_}; }
        size_t end() const { return end_; }

      private:
        Search& search_;
        size_t at_ = 0, end_;
        double outer_weight_ = 0;
    };
    MCES_INLINE Branches branches(size_t count) { return {*this, count}; }

    // For a kernel that draws in its own way: while this lives, everything counts `factor` times.
    class Weighted {
      public:
        Weighted(Search& search, double factor) : search_(search), outer_weight_(search.weight_) {
            search.weight_ *= factor;
        }
        ~Weighted() { search_.weight_ = outer_weight_; }

      private:
        Search& search_;
        double outer_weight_;
    };
    size_t random(size_t bound) { return mix(++draws_) % bound; }

    MCES_INLINE void spend(double nanoseconds) {
        unreported_ += nanoseconds;
        if (estimating_)
            cost_ += weight_ * nanoseconds;
        else if (unreported_ > 3e7)
            report();
    }

    template <class Token>
    void add(const Token* tokens, int length, int score, int holders) {
        if (estimating_) {
            rows_ += weight_;
        } else {
            found_.tokens.insert(found_.tokens.end(), tokens, tokens + length);
            found_.scores.push_back(score);
            found_.holders.push_back(holders);
        }
        spend(300);  // mostly to sort and print it
    }

    // Calls `work` for every unit, or estimates that for about `effort` nanoseconds.
    template <class Work>
    void run(size_t units, double effort, Work work) {
        do {
            for (size_t unit : branches(units)) {
                work(unit);
                ++units_done_;
            }
            ++rounds_;
            unreported_ += 100;
        } while (estimating_ && unreported_ < effort);
        if (!estimating_) report();
    }

    bool is_estimating() const { return estimating_; }
    double estimated_seconds() const { return cost_ / rounds_ / 1e9; }
    double estimated_rows() const { return rows_ / rounds_; }

  private:
    void report() {
        stopped_ = stopped_ || !receiver_(found_, units_done_);
        found_ = {};
        unreported_ = units_done_ = 0;
    }

    Receiver receiver_;
    const bool estimating_;
    bool stopped_ = false;
    Found found_;
    int64_t units_done_ = 0, rounds_ = 0;
    uint64_t draws_ = 0;
    double unreported_ = 0, weight_ = 1, cost_ = 0, rows_ = 0;
};

// The windows of one sequence that may still be sites. So that no motif is reported twice, one
// that has a site among the first `taken` is left to another branch of the search.
struct Row {
    const int32_t* windows;
    uint32_t size, taken;
};

// Turns a pattern with wildcards into the motifs that it covers.
class Expander {
  public:
    Expander(const Instance& instance, Search& search);
    // Where `pattern` has NO_MATCH, `excluded[column]` marks the symbols that may not stand.
    void expand(Probe& pattern, uint64_t wildcards, const std::vector<Row>& rows);
    std::vector<std::vector<bool>> excluded;

  private:
    struct Site {
        int32_t window, row;
        int16_t spare;  // mismatches
        bool taken;
    };
    void fill(Probe& pattern, uint64_t wildcards, int depth);
    void report(const Probe& pattern, const std::vector<Site>& sites);

    const Instance& instance_;
    Search& search_;
    std::vector<std::vector<Site>> sites_;  // for each depth
};

enum class StemRule { STEMFINDER, MSS1, MSS2, STEMMING };

// `anchors` are indices into the instance's windows: the l-mers of S1 that a task owns.
void search_neighbours(const Instance& instance, Span<int64_t> anchors, Search& search,
                       double effort);
void search_stems(const Instance& instance, Span<int64_t> anchors, StemRule rule,
                  Span<double> pair_costs, bool to_motifs, Search& search, double effort);
// Prefixes are numbers of `depth` digits in base `symbols`.
void search_blocks(const Instance& instance, Span<int64_t> prefixes, int depth, Search& search,
                   double effort);
int block_letters(int symbols);

struct Nearest {
    std::vector<int32_t> distances, windows;
};
Nearest nearest_windows(const Instance& instance, Text motifs);

}  // namespace mces

// The stems of one pair of l-mers x and x', and their verification.
//
//     x = AAAGGGG, x' = AAACCCC, d = 3; the stem that covers AAATGGC is
//     AAA[^CG]GGC for StemFinder, AAA.GGC for Stemming, and AAA.GG. for MSS
//
// A window is kept as the masks of where it matches x and x'. Its distance from any stem of the
// pair is then a few bit operations, which stand in for the paper's automaton.
#pragma once

#include <unordered_set>

#include "tuple.hpp"

namespace mces {

class StemPair {
  public:
    StemPair(const Instance& instance, StemRule rule, bool to_motifs, Search& search)
        : instance_(instance),
          rule_(rule),
          to_motifs_(to_motifs),
          search_(search),
          expander_(instance, search),
          unknown_(instance.length, NO_SYMBOL),
          x_(instance.length),
          other_(instance.length),
          lists_(instance.length + 2) {}

    // `rows` are every sequence's possible sites. A stem needs its quorum in the first `required`.
    void set_rows(const Probe& x, const Probe& other, const std::vector<Row>& rows,
                  size_t required) {
        x_ = x, other_ = other, required_ = required;
        List& list = lists_[0];
        list.sites.clear(), list.ends.clear();
        for (const Row& row : rows) {
            for (uint32_t i = 0; i < row.size; ++i) {
                const uint8_t* letters = instance_.text.data + row.windows[i];
                list.sites.push_back({x.matches(letters), other.matches(letters),
                                      ~unknown_.matches(letters), row.windows[i], i < row.taken});
            }
            list.ends.push_back(list.sites.size());
        }
        search_.spend(5 * list.sites.size());
        x_known_ = known(x), other_known_ = known(other);
        placed_.clear();
    }

    // StemFinder and Stemming: wildcards differ from both l-mers, and the rest follows either.
    void split_between_both() {
        const uint64_t same = x_.matches(other_.letters) & x_known_;
        const uint64_t neither = instance_.columns() & ~x_known_ & ~other_known_;
        place_wildcards(same, instance_.columns() & ~same & ~neither, neither, 0);
    }

    // MSS: wildcards go into x alone. `same` is where x' matches it.
    void wildcard_x(uint64_t same) {
        const uint64_t differ = instance_.columns() & ~same,
                       forced = instance_.columns() & ~x_known_;
        const int distance = count_bits(differ), d = instance_.mismatches;
        const int fewest = std::max(distance - d, count_bits(forced));
        for (size_t extra : search_.branches(std::max(0, std::min(distance, d) - fewest + 1))) {
            const int in_differ = fewest + int(extra);
            const int in_same =
                std::min(d - std::max(in_differ, distance - in_differ), count_bits(same));
            choose(differ & ~forced, in_differ - count_bits(forced), same, in_same, forced);
        }
    }

  private:
    struct Site {
        uint64_t with_x, with_other, known;
        int32_t window;
        bool taken;
    };
    struct List {
        std::vector<Site> sites;
        std::vector<size_t> ends;  // of each row
    };
    // A rough stem has the columns that are still a choice in both `from_x` and `from_other`.
    struct Stem {
        uint64_t from_x, from_other, wildcards;
    };

    uint64_t known(const Probe& probe) const {
        uint64_t mask = 0;
        for (int i = 0; i < instance_.length; ++i)
            mask |= uint64_t(probe.letters[i] != NO_MATCH) << i;
        return mask;
    }

    MCES_INLINE static uint64_t literal_matches(const Stem& stem, const Site& site) {
        return (stem.from_x & site.with_x) | (stem.from_other & site.with_other);
    }

    // Keeps the windows within d of the stem for the next depth. Whether they make a quorum.
    MCES_HOT bool verify(const Stem stem, int depth) {
        const List& from = lists_[depth];
        List& to = lists_[depth + 1];
        if (to.sites.size() < from.ends.back()) to.sites.resize(from.ends.back());
        to.ends.resize(from.ends.size());
        const uint64_t negated = rule_ == StemRule::STEMFINDER ? ~0ULL : 0;
        const int least = instance_.length - instance_.mismatches;
        int spare = int(required_) - instance_.quorum;
        size_t in = 0, out = 0, row = 0;
        for (; row < from.ends.size() && spare >= 0; ++row) {
            const size_t before = out;
            for (const size_t end = from.ends[row]; in < end; ++in) {
                const Site site = from.sites[in];
                const uint64_t open = site.known & ~(negated & (site.with_x | site.with_other));
                to.sites[out] = site;
                out += count_bits(literal_matches(stem, site) | (stem.wildcards & open)) >= least;
            }
            to.ends[row] = out;
            spare -= out == before && row < required_;
        }
        search_.spend(15 + 2 * row + 1.5 * in);
        return spare >= 0;
    }

    // Every set of wildcards that inequalities (3) allow, each once. `next` is the first column
    // that may still become one.
    void place_wildcards(uint64_t same, uint64_t choices, uint64_t wildcards, int next) {
        const int spare = instance_.mismatches - count_bits(wildcards), open = count_bits(choices);
        if (spare < 0 || open > 2 * spare) return;
        uint8_t columns[LONGEST_MOTIF];
        size_t count = 0;
        // Of two symbols, none is left where x and x' differ.
        const uint64_t full = instance_.symbols == 2 ? choices & x_known_ & other_known_ : 0;
        const uint64_t allowed =
            (open + 1 <= 2 * spare ? choices & ~full : 0) | (open + 2 <= 2 * spare ? same : 0);
        for (int column = next; column < instance_.length; ++column)
            if (allowed >> column & 1) columns[count++] = column;
        for (size_t choice : search_.branches(count + 1)) {
            if (choice == count) {
                const Stem rough{same | (choices & x_known_), choices & other_known_, wildcards};
                decide(rough, choices, spare, spare, 0);
            } else {
                const uint64_t bit = 1ULL << columns[choice];
                place_wildcards(same & ~bit, choices & ~bit, wildcards | bit, columns[choice] + 1);
            }
        }
    }

    // StemFinder verifies at every node, which prunes. Stemming verifies only finished stems.
    void decide(Stem stem, uint64_t choices, int x_spare, int other_spare, int depth) {
        if (rule_ == StemRule::STEMFINDER || !choices) {
            if (!verify(stem, depth++)) return;
        }
        if (!choices) return report(stem, lists_[depth]);
        const uint64_t bit = choices & -choices;
        const bool can_x = other_spare > 0 && stem.from_x & bit,
                   can_other = x_spare > 0 && stem.from_other & bit;
        search_.spend(5);
        for (size_t choice : search_.branches(can_x + can_other)) {
            if (can_x && !choice)
                decide({stem.from_x, stem.from_other & ~bit, stem.wildcards}, choices & ~bit,
                       x_spare, other_spare - 1, depth);
            else
                decide({stem.from_x & ~bit, stem.from_other, stem.wildcards}, choices & ~bit,
                       x_spare - 1, other_spare, depth);
        }
    }

    // Every way to take `count` of the columns `from`, and then `then_count` of `then_from`.
    void choose(uint64_t from, int count, uint64_t then_from, int then_count, uint64_t wildcards) {
        if (!count && then_count) return choose(then_from, then_count, 0, 0, wildcards);
        if (!count) {
            // Many x' give x the same stem. The set is bounded, as repeats only cost time.
            search_.spend(30);
            if (!search_.is_estimating() && placed_.size() < 2'000'000 &&
                !placed_.insert(wildcards).second)
                return;
            const Stem stem{instance_.columns() & ~wildcards, 0, wildcards};
            if (verify(stem, 0)) report(stem, lists_[1]);
            return;
        }
        for (size_t skipped : search_.branches(count_bits(from) - count + 1)) {
            uint64_t rest = from;
            for (size_t i = 0; i < skipped; ++i) rest &= rest - 1;
            choose(rest & (rest - 1), count - 1, then_from, then_count, wildcards | (rest & -rest));
        }
    }

    MCES_HOT void report(const Stem stem, const List& list) {
        if (to_motifs_) return expand(stem, list);
        uint16_t tokens[LONGEST_MOTIF];
        for (int i = 0; i < instance_.length; ++i) {
            if (!(stem.wildcards >> i & 1))
                tokens[i] = (stem.from_x >> i & 1 ? x_ : other_).letters[i];
            else if (rule_ == StemRule::STEMFINDER)
                tokens[i] = wildcard(x_.letters[i], other_.letters[i]);
            else
                tokens[i] = wildcard(NOTHING, NOTHING);
        }
        int score = 0, holders = 0;
        size_t at = 0;
        for (size_t end : list.ends) {
            int best = 0;
            holders += at < end;
            for (; at < end; ++at)
                best = std::max(best, count_bits(literal_matches(stem, list.sites[at])));
            score += best;
        }
        search_.add(tokens, instance_.length, score, holders);
    }

    void expand(const Stem& stem, const List& list) {
        Probe pattern(instance_.length);
        for (int i = 0; i < instance_.length; ++i) {
            if (!(stem.wildcards >> i & 1)) {
                pattern.letters[i] = (stem.from_x >> i & 1 ? x_ : other_).letters[i];
                continue;
            }
            std::vector<bool>& excluded = expander_.excluded[i];
            std::fill(excluded.begin(), excluded.end(), false);
            // Stemming's wildcard could be either letter too, but other stems of the pair have
            // those.
            if (rule_ == StemRule::STEMFINDER || rule_ == StemRule::STEMMING)
                for (uint8_t symbol : {x_.letters[i], other_.letters[i]})
                    if (symbol != NO_MATCH) excluded[symbol] = true;
        }
        windows_.resize(list.ends.back());
        rows_.clear();
        size_t at = 0;
        for (size_t end : list.ends) {
            rows_.push_back({windows_.data() + at, uint32_t(end - at), 0});
            for (; at < end; ++at)
                windows_[at] = list.sites[at].window, rows_.back().taken += list.sites[at].taken;
        }
        expander_.expand(pattern, stem.wildcards, rows_);
    }

    const Instance& instance_;
    const StemRule rule_;
    const bool to_motifs_;
    Search& search_;
    Expander expander_;
    const Probe unknown_;
    Probe x_, other_;
    uint64_t x_known_ = 0, other_known_ = 0;
    size_t required_ = 0;
    std::vector<List> lists_;  // by depth
    std::unordered_set<uint64_t> placed_;
    std::vector<int32_t> windows_;
    std::vector<Row> rows_;
};

}  // namespace mces

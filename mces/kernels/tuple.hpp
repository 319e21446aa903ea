// A stack of l-mers from different sequences, and what their columns have in common.
//
// A motif within d of all k matches at least k (l - d) of their letters, and no more than the
// commonest letters of the columns add up to:
//
//     ACGT, ACTT, GCTA  ->  2 + 3 + 2 + 2 = 9, so for l = 4 they need d >= 1
#pragma once

#include "exact.hpp"

namespace mces {

class Tuple {
  public:
    explicit Tuple(const Instance& instance)
        : instance_(instance),
          unknown_(instance.length, NO_SYMBOL),
          blank_(instance.length, uint8_t(0)),
          levels_(instance.sequences() + 2) {}

    int size() const { return int(members.size()); }
    void pop() { members.pop_back(); }
    // How many more letters the members could match than they must.
    int slack() const { return top().commonest - size() * needed(); }
    // How many of the columns' commonest letters a window needs, to share a motif with them.
    MCES_INLINE int least_commonest() const {
        return needed() - slack() - count_bits(instance_.columns() & ~top().reached[0]);
    }
    uint64_t modal(int member) const { return top().modal[member]; }
    int32_t window(int member) const { return levels_[member + 1].window; }
    uint64_t matches(int earlier, int later) const { return levels_[later + 1].with_last[earlier]; }

    MCES_INLINE void push(int32_t window) {
        const uint8_t* letters = instance_.text.data + window;
        const int k = size();
        const Level& old = top();
        Level& level = levels_[k + 1];
        if (level.modal.empty()) level.with_last = level.modal = level.reached = Masks(k + 1);
        level.window = window;
        // At first, reached[c] has the columns where the new letter occurs more than c times.
        level.with_last[k] = level.reached[0] = instance_.columns() & ~unknown_.matches(letters);
        for (int s = 0; s < k; ++s) {
            level.with_last[s] = members[s].matches(letters);
            level.reached[s + 1] = level.reached[s] & level.with_last[s];
            for (int c = s; c > 0; --c)
                level.reached[c] |= level.reached[c - 1] & level.with_last[s];
        }
        uint64_t raised = 0, outnumbered = 0;
        for (int c = 0; c <= k; ++c) {
            const uint64_t before = c < k ? old.reached[c] : 0;
            raised |= level.reached[c] & ~before;
            outnumbered |= before & ~level.reached[c];
            level.reached[c] |= before;
        }
        level.modal[k] = level.with_last[k] & ~outnumbered;
        for (int s = 0; s < k; ++s)
            level.modal[s] = (level.with_last[s] & level.modal[k]) | (old.modal[s] & ~raised);
        level.commonest = old.commonest + count_bits(raised);
        members.push_back(blank_);
        for (int at = 0; at < instance_.length; at += probing::LANES) {
            using namespace probing;
            // Only within the l-mer does the blank have room below NO_MATCH.
            const Bytes known = lesser(load(letters + at), splat(NO_MATCH));
            store(members.back().letters + at, greater(known, load(blank_.letters + at)));
        }
    }

    // Copies the windows that could share a motif with the members, and returns their number.
    // They are known to suit all members but the last.
    MCES_INLINE uint32_t filter(const int32_t* windows, uint32_t count, int32_t* kept) const {
        const Level& level = top();
        const int k = size();
        const uint8_t* text = instance_.text.data;
        const Probe first = members[0], last = members[k - 1];
        const int least = least_commonest();
        uint32_t out = 0;
        if (k <= 2) {
            const uint64_t first_modal = level.modal[0], last_modal = level.modal[k - 1];
            for (uint32_t i = 0; i < count; ++i) {
                const uint8_t* letters = text + windows[i];
                uint64_t gained = last.matches(letters) & last_modal;
                if (k == 2) gained |= first.matches(letters) & first_modal;
                kept[out] = windows[i];
                out += count_bits(gained) >= least;
            }
            return k == 1 ? out : keep_near(last, kept, out);
        }
        const int least_of_three = 3 * needed() - instance_.length;
        for (uint32_t i = 0; i < count; ++i) {
            const uint8_t* letters = text + windows[i];
            const uint64_t with_last = last.matches(letters);
            uint64_t gained = with_last & level.modal[k - 1];
            bool fits = count_bits(with_last) >= 2 * needed() - instance_.length;
            for (int s = 0; s + 1 < k; ++s) {
                const uint64_t own = members[s].matches(letters), pair = level.with_last[s];
                gained |= own & level.modal[s];
                fits &=
                    count_bits(own | pair | with_last) + count_bits(own & pair) >= least_of_three;
            }
            kept[out] = windows[i];
            out += fits & (count_bits(gained) >= least);
        }
        return out;
    }

    double filter_cost(uint32_t count) const {
        return 10 + count * size() * (size() > 2 ? 1.1 : 0.6) *
                        (1 + 0.3 * ((instance_.length - 1) / 16));
    }

    std::vector<Probe> members;

  private:
    using Masks = std::vector<uint64_t>;
    struct Level {
        Masks with_last;  // where each member matches the last one
        Masks modal;      // where each member has a commonest letter
        Masks reached;    // [c]: where a commonest letter occurs more than c times
        int commonest = 0;
        int32_t window = 0;  // of the last member
    };

    const Level& top() const { return levels_[members.size()]; }
    int needed() const { return instance_.length - instance_.mismatches; }

    // Those within 2d of the probe, in place.
    MCES_INLINE uint32_t keep_near(const Probe& probe, int32_t* windows, uint32_t count) const {
        const int least = 2 * needed() - instance_.length;
        uint32_t out = 0;
        for (uint32_t i = 0; i < count; ++i) {
            windows[out] = windows[i];
            out += count_bits(probe.matches(instance_.text.data + windows[i])) >= least;
        }
        return out;
    }

    const Instance& instance_;
    const Probe unknown_, blank_;
    std::vector<Level> levels_;  // by size
};

// The sequence that an index into the instance's windows belongs to.
inline int row_of(const Instance& instance, int64_t index) {
    const int64_t* starts = instance.row_starts.data;
    return int(std::upper_bound(starts, starts + instance.row_starts.size, index) - starts) - 1;
}

inline Row whole_row(const Instance& instance, int row) {
    const int64_t first = instance.row_starts[row];
    return {instance.windows.data + first, uint32_t(instance.row_starts[row + 1] - first), 0};
}

// How many of the windows, which are some of row `row`, come before the anchor.
inline uint32_t count_before(const Instance& instance, const Row& windows, int row,
                             int64_t anchor) {
    const int own = row_of(instance, anchor);
    if (row != own) return row < own ? windows.size : 0;
    const int32_t* end = windows.windows + windows.size;
    return uint32_t(std::find(windows.windows, end, instance.windows[anchor]) - windows.windows);
}

}  // namespace mces

// Chooses the pairs of l-mers that stems are made from: the set I of the stem papers.
//
// Each l-mer x of S1 is paired with its 2d-neighbours in a reference sequence: the one whose pairs
// cost least, by a table over their distances. If m more sequences may lack the motif, one of any
// m + 1 has it, so there are m + 1 references.
//
//     neighbours at distances {4, 4, 3} and {0}, costs 29, 22, 12, 4, 1  ->  the first, at 6
#include "stem_pair.hpp"

namespace mces {

namespace {
class Stems {
  public:
    Stems(const Instance& instance, StemRule rule, Span<double> pair_costs, bool to_motifs,
          Search& search)
        : instance_(instance),
          rule_(rule),
          pair_costs_(pair_costs),
          search_(search),
          tuple_(instance),
          pair_(instance, rule, to_motifs, search),
          near_(instance.windows.size),
          shared_(instance.windows.size),
          selected_(rule == StemRule::STEMMING ? instance.text.size : 0) {}

    MCES_HOT void search_from(int64_t anchor) {
        const int32_t window = instance_.windows[anchor];
        tuple_.push(window);
        if (find_neighbours(anchor)) {
            choose_partners(window);
            if (rule_ == StemRule::MSS1 || rule_ == StemRule::MSS2)
                pair_mss();
            else
                for (size_t choice : search_.branches(partners_.size()))
                    pair_with(partners_[choice]);
        }
        tuple_.pop();
    }

  private:
    // Fills `rows_`: the later sequences, smallest first, then x's own, then the earlier ones.
    MCES_INLINE bool find_neighbours(int64_t anchor) {
        const int own = row_of(instance_, anchor), count = instance_.sequences();
        later_ = count - own - 1;
        if (rule_ == StemRule::MSS2) slide_to(instance_.windows[anchor]);
        rows_.clear();
        int spare = later_ + 1 - instance_.quorum;
        int32_t* out = near_.data();
        for (int step = 0; step < count; ++step) {
            const int row = step < later_ ? own + 1 + step : count - 1 - step;
            const Row whole = whole_row(instance_, row);
            Row kept{
                out,
                rule_ == StemRule::MSS2 ? near_by_diagonals(whole, out) : near_directly(whole, out),
                0};
            search_.spend(tuple_.filter_cost(whole.size));
            if (!kept.size && step < later_ && --spare < 0) return false;
            kept.taken = count_before(instance_, kept, row, anchor);
            rows_.push_back(kept);
            out += kept.size;
        }
        std::stable_sort(rows_.begin(), rows_.begin() + later_,
                         [](const Row& a, const Row& b) { return a.size < b.size; });
        return true;
    }

    MCES_INLINE int distance(const Probe& probe, int32_t window) const {
        return instance_.length - count_bits(probe.matches(instance_.text.data + window));
    }

    MCES_INLINE uint32_t near_directly(const Row& row, int32_t* kept) const {
        const Probe x = tuple_.members[0];
        uint32_t out = 0;
        for (uint32_t i = 0; i < row.size; ++i) {
            kept[out] = row.windows[i];
            out += distance(x, row.windows[i]) <= 2 * instance_.mismatches;
        }
        return out;
    }

    uint32_t near_by_diagonals(const Row& row, int32_t* kept) const {
        uint32_t out = 0;
        for (uint32_t i = 0; i < row.size; ++i) {
            kept[out] = row.windows[i];
            out += distances_[row.windows[i]] <= 2 * instance_.mismatches;
        }
        return out;
    }

    // MSS2: the distances of x from every position follow from those of the l-mer before it.
    MCES_INLINE void slide_to(int32_t window) {
        const uint8_t* text = instance_.text.data;
        const size_t positions = instance_.text.size - LONGEST_MOTIF;
        const Probe& x = tuple_.members[0];
        const bool follows = !distances_.empty() && window == slid_to_ + 1;
        previous_.swap(distances_);
        distances_.resize(positions);
        for (size_t at = 0; at < (follows ? 1 : positions); ++at) distances_[at] = distance(x, at);
        if (follows) {
            const int last = instance_.length - 1;
            const uint8_t leaving = std::min(text[window - 1], NO_MATCH),
                          entering = x.letters[last];
            const uint8_t* before = previous_.data();
            uint8_t* now = distances_.data();
            for (size_t at = 1; at < positions; ++at)
                now[at] =
                    before[at - 1] - (text[at - 1] != leaving) + (text[at + last] != entering);
        }
        slid_to_ = window;
    }

    MCES_INLINE void choose_partners(int32_t window) {
        partners_.clear();
        if (instance_.quorum == 1)
            return partners_.push_back(window);  // there may be no other site
        std::vector<std::pair<double, int>> costs;
        for (int r = 0; r < later_; ++r) {
            double cost = 0;
            for (uint32_t i = 0; i < rows_[r].size; ++i)
                cost += pair_costs_[distance(tuple_.members[0], rows_[r].windows[i])];
            costs.emplace_back(cost, r);
            search_.spend(1.5 * rows_[r].size);
        }
        // Stemming has no rule for the reference, so it takes them in the order of the input.
        std::sort(costs.begin(), costs.end(), [this](const auto& a, const auto& b) {
            return a.first != b.first
                       ? a.first < b.first
                       : std::make_pair(rows_[a.second].size > 0, rows_[a.second].windows) <
                             std::make_pair(rows_[b.second].size > 0, rows_[b.second].windows);
        });
        for (int r = 0; r < later_ + 2 - instance_.quorum; ++r) {
            const Row& reference = rows_[costs[r].second];
            partners_.insert(partners_.end(), reference.windows,
                             reference.windows + reference.size);
        }
    }

    // Stemming's selection: whether a quorum of the sequences has an l-mer within 2d.
    MCES_INLINE bool is_selected(int32_t window) {
        if (selected_[window]) return selected_[window] > 0;
        const Probe probe(instance_.length, instance_.text.data + window);
        int spare = instance_.sequences() - instance_.quorum;
        for (int row = 0; row < instance_.sequences() && spare >= 0; ++row) {
            const Row whole = whole_row(instance_, row);
            uint32_t i = 0;
            while (i < whole.size && distance(probe, whole.windows[i]) > 2 * instance_.mismatches)
                ++i;
            spare -= i == whole.size;
        }
        selected_[window] = spare >= 0 ? 1 : -1;
        return spare >= 0;
    }

    // A stem of the pair covers only common neighbours, so its sites pass the test for triples.
    MCES_INLINE void pair_with(int32_t partner) {
        if (rule_ == StemRule::STEMMING && !is_selected(partner)) return;
        tuple_.push(partner);
        search_.spend(60);
        pair_rows_.clear();
        int spare = later_ + 1 - instance_.quorum;
        int32_t* out = shared_.data();
        for (size_t r = 0; r < rows_.size() && spare >= 0; ++r) {
            const Row& row = rows_[r];
            const uint32_t taken = row.taken ? tuple_.filter(row.windows, row.taken, out) : 0;
            const uint32_t size =
                taken + tuple_.filter(row.windows + row.taken, row.size - row.taken, out + taken);
            search_.spend(tuple_.filter_cost(row.size));
            pair_rows_.push_back({out, size, taken});
            spare -= !size && int(r) <= later_;
            out += size;
        }
        if (spare >= 0) {
            pair_.set_rows(tuple_.members[0], tuple_.members[1], pair_rows_, later_ + 1);
            pair_.split_between_both();
        }
        tuple_.pop();
    }

    void pair_mss() {
        const Probe& x = tuple_.members[0];
        pair_.set_rows(x, x, rows_, later_ + 1);
        for (size_t choice : search_.branches(partners_.size()))
            pair_.wildcard_x(x.matches(instance_.text.data + partners_[choice]));
    }

    const Instance& instance_;
    const StemRule rule_;
    const Span<double> pair_costs_;
    Search& search_;
    Tuple tuple_;
    StemPair pair_;
    int later_ = 0;
    std::vector<Row> rows_, pair_rows_;
    std::vector<int32_t> near_, shared_, partners_;
    std::vector<int8_t> selected_;  // by position; 0 until it is known
    std::vector<uint8_t> distances_, previous_;
    int32_t slid_to_ = 0;
};
}  // namespace

void search_stems(const Instance& instance, Span<int64_t> anchors, StemRule rule,
                  Span<double> pair_costs, bool to_motifs, Search& search, double effort) {
    Stems stems(instance, rule, pair_costs, to_motifs, search);
    search.run(anchors.size, effort, [&](size_t unit) { stems.search_from(anchors[unit]); });
}

}  // namespace mces

// Motifs as the common neighbours of tuples of l-mers, after PMS8 and qPMS9.
//
// Sample-driven: a tuple grows by an l-mer of the sequence with the least to search, and the other
// sequences keep only the l-mers that could share a motif with it. Under a quorum, a sequence can
// also be passed over. Pattern-driven: once that is cheaper, the tuple's common neighbours are
// generated column by column, and tested on what is left.
//
//     ACGT and AGGA, d = 1  ->  ACGA and AGGT
#include "sieve.hpp"

#define MCES_LOOPS "sieve_loops.hpp"
#include "each_path.hpp"

namespace mces {

namespace {
class Neighbours {
  public:
    Neighbours(const Instance& instance, Search& search)
        : instance_(instance),
          search_(search),
          tuple_(instance),
          sieve_(instance),
          expander_(instance, search),
          levels_(instance.sequences() + 1),
          columns_(instance.length),
          pattern_(instance.length),
          earlier_(instance.windows.size) {}

    void search_from(int64_t anchor) {
        anchor_ = anchor;
        const int own = row_of(instance_, anchor);
        std::vector<Row>& later = levels_[0].rows;
        later.clear();
        for (int row = own + 1; row < instance_.sequences(); ++row)
            later.push_back(whole_row(instance_, row));
        earlier_rows_.clear();
        sieve_.in_columns = nullptr;
        add_member(instance_.windows[anchor], later.data(), later.size(), 1, 1);
    }

  private:
    struct Option {
        uint8_t symbol;  // NO_MATCH for all that no member has
        int members;
    };
    struct Column {
        std::vector<Option> options;  // commonest first
        int least_cost;               // of this column and those after it
    };

    // Adds the window to the tuple, and filters the open rows. Whether a quorum is left.
    MCES_HOT bool push(int32_t window, const Row* open, size_t count, int depth) {
        tuple_.push(window);
        search_.spend(60);
        Level& level = levels_[depth];
        size_t room = Sieve::GROUP;
        for (size_t r = 0; r < count; ++r) room += room_for(open[r].size, tuple_);
        level.start(count, room);
        int spare = tuple_.size() + int(count) - instance_.quorum;
        if (tuple_.slack() < 0) return false;
        if (instance_.symbols <= Sieve::MOST_SYMBOLS) {
            const Sifted sifted = MCES_ON_PATH(sift)(sieve_, tuple_, {open, count}, spare, level);
            search_.spend(sifted.cost);
            return sifted.spare >= 0;
        }
        int32_t* out = level.windows.data();
        for (size_t r = 0; r < count && spare >= 0; ++r) {
            const uint32_t size = tuple_.filter(open[r].windows, open[r].size, out);
            search_.spend(tuple_.filter_cost(open[r].size));
            level.add(out, size, size);
            spare -= !size;
            out += size;
        }
        return spare >= 0;
    }

    void add_member(int32_t window, const Row* open, size_t count, int depth, double patience) {
        Level& level = levels_[depth];
        if (push(window, open, count, depth)) {
            // Few anchors get as far as needing these, but an estimate must count them only once.
            if (depth == 1 && search_.is_estimating()) filter_earlier_rows();
            level.sort();
            grow(level.rows.data(), level.rows.size(), depth, patience);
        }
        tuple_.pop();
    }

    // The anchor's own sequence, and those that have had their turn as S1.
    MCES_HOT void filter_earlier_rows() {
        const Probe anchor = tuple_.members[0];
        const int least = instance_.length - 2 * instance_.mismatches;
        int32_t* out = earlier_.data();
        for (int row = row_of(instance_, anchor_); row >= 0; --row) {
            const Row whole = whole_row(instance_, row);
            Row kept{out, 0, 0};
            for (uint32_t i = 0; i < whole.size; ++i) {
                const uint8_t* letters = instance_.text.data + (out[kept.size] = whole.windows[i]);
                kept.size += count_bits(anchor.matches(letters)) >= least;
            }
            kept.taken = count_before(instance_, kept, row, anchor_);
            search_.spend(whole.size);
            earlier_rows_.push_back(kept);
            out += kept.size;
        }
    }

    void grow(const Row* open, size_t count, int depth, double patience) {
        const int spare = tuple_.size() + int(count) - instance_.quorum;
        if (tuple_.size() >= instance_.quorum || is_time_to_generate(open, count, spare, patience))
            return generate(open, count);
        const Row next = open[0];
        if (depth == 1 && instance_.symbols <= 4 && !sieve_.in_columns &&
            next.size * (spare + 1) > FEW_CHOICES) {
            sieve_.lay_in_columns(levels_[1]);
            search_.spend(0.7 * sieve_.pair_codes.size());
        }
        // Similar l-mers can keep every row alive, and the tuples would then multiply for nothing.
        if (next.size > 1) patience *= 2;
        auto follow = [&](uint32_t choice) {
            chosen_rows_.push_back({next.windows, next.size, choice});
            if (choice < next.size)
                add_member(next.windows[choice], open + 1, count - 1, depth + 1, patience);
            else
                grow(open + 1, count - 1, depth, patience);
            chosen_rows_.pop_back();
        };
        if (!search_.is_estimating()) {
            for (size_t choice : search_.branches(next.size + (spare > 0))) follow(choice);
            return;
        }
        // Most choices die at once, so a plain random walk would never see the depths.
        const size_t trials = std::min<size_t>(next.size, TRIALS),
                     first = search_.random(next.size);
        std::vector<uint32_t> alive;
        for (size_t trial = 0; trial < trials; ++trial) {
            const Search::Weighted each(search_, double(next.size) / trials);
            const uint32_t choice = (first + trial * next.size / trials) % next.size;
            if (push(next.windows[choice], open + 1, count - 1, depth + 1)) alive.push_back(choice);
            tuple_.pop();
        }
        const double living = double(next.size) * alive.size() / trials;
        const bool passes_over = spare > 0 && (alive.empty() || search_.random(4) == 0);
        const double chance = alive.empty() || spare == 0 ? 1 : passes_over ? 0.25 : 0.75;
        const Search::Weighted all(search_, (passes_over ? 1 : living) / chance);
        if (passes_over)
            follow(next.size);
        else if (!alive.empty())
            follow(alive[search_.random(alive.size())]);
    }

    bool is_time_to_generate(const Row* open, size_t count, int spare, double patience) {
        double windows = 0, choices = 0;
        for (size_t r = 0; r < count; ++r) windows += open[r].size;
        for (int r = 0; r <= spare; ++r) choices += open[r].size;
        const bool is_sifted = instance_.symbols <= Sieve::MOST_SYMBOLS;
        const double filtering = tuple_.filter_cost(windows) / (is_sifted ? 4 : 1);
        const double growing = patience * choices * (60 + filtering);
        return growing > 3000 && neighbours_at_most() * (80 + 4 * choices) < growing;
    }

    // The strings that match enough of the members' letters in all, whatever each one's share.
    double neighbours_at_most() {
        const int slack = tuple_.slack();
        describe_columns();
        std::vector<double>& ways = ways_;
        ways.assign(slack + 1, 0);
        ways[0] = 1;
        for (const Column& column : columns_) {
            const int most = column.options[0].members;
            const int others = instance_.symbols + 1 - int(column.options.size());
            for (int lost = slack; lost >= 0; --lost) {
                double sum = 0;
                for (const Option& option : column.options)
                    if (most - option.members <= lost)
                        sum += ways[lost - most + option.members] * (option.members ? 1 : others);
                ways[lost] = sum;
            }
        }
        search_.spend(instance_.length * (slack + 1) * 4.0);
        double total = 0;
        for (double count : ways) total += count;
        return total;
    }

    void describe_columns() {
        int least_cost = 0;
        for (int at = instance_.length - 1; at >= 0; --at) {
            std::vector<Option>& options = columns_[at].options;
            options.clear();
            for (const Probe& member : tuple_.members) {
                const uint8_t symbol = member.letters[at];
                if (symbol == NO_MATCH) continue;
                size_t i = 0;
                while (i < options.size() && options[i].symbol != symbol) ++i;
                if (i == options.size()) options.push_back({symbol, 0});
                for (++options[i].members; i && options[i].members > options[i - 1].members; --i)
                    std::swap(options[i], options[i - 1]);
            }
            if (int(options.size()) < instance_.symbols) options.push_back({NO_MATCH, 0});
            columns_[at].least_cost = least_cost += tuple_.size() - options[0].members;
        }
        search_.spend(instance_.length * tuple_.size() * 6.0);
    }

    void generate(const Row* open, size_t count) {
        if (earlier_rows_.empty()) filter_earlier_rows();
        describe_columns();
        rows_.assign(open, open + count);
        rows_.insert(rows_.end(), chosen_rows_.rbegin(), chosen_rows_.rend());
        rows_.insert(rows_.end(), earlier_rows_.begin(), earlier_rows_.end());
        spares_.assign((instance_.length + 1) * tuple_.size(), instance_.mismatches);
        choose_letter(0, tuple_.size() * instance_.mismatches, 0);
    }

    // Whether each member, and each pair, can still be met in the columns after `at`.
    MCES_INLINE bool can_finish(int at, uint8_t symbol) {
        const int k = tuple_.size();
        const int* before = &spares_[at * k];
        int* after = &spares_[(at + 1) * k];
        for (int s = 0; s < k; ++s) {
            after[s] = before[s] - (symbol == NO_MATCH || tuple_.members[s].letters[at] != symbol);
            if (after[s] < 0) return false;
        }
        const uint64_t rest = instance_.columns() & ~1ULL << at;
        for (int later = 1; later < k; ++later)
            for (int s = 0; s < later; ++s)
                if (after[s] + after[later] < count_bits(rest & ~tuple_.matches(s, later)))
                    return false;
        return true;
    }

    MCES_HOT void choose_letter(int at, int spare, uint64_t wildcards) {
        if (at == instance_.length) return test(wildcards);
        const int k = tuple_.size();
        const int needed_later = at + 1 < instance_.length ? columns_[at + 1].least_cost : 0;
        const std::vector<Option>& options = columns_[at].options;
        size_t affordable = 0;
        while (affordable < options.size() &&
               spare - k + options[affordable].members >= needed_later)
            ++affordable;
        for (size_t choice : search_.branches(affordable)) {
            const Option option = options[choice];
            search_.spend(10 + 0.6 * k * k);
            if (!can_finish(at, option.symbol)) continue;
            pattern_.letters[at] = option.symbol;
            const uint64_t open = uint64_t(option.symbol == NO_MATCH) << at;
            choose_letter(at + 1, spare - k + option.members, wildcards | open);
        }
    }

    void test(uint64_t wildcards) {
        for (uint64_t left = wildcards; left; left &= left - 1) {
            const int at = __builtin_ctzll(left);
            std::vector<bool>& excluded = expander_.excluded[at];
            std::fill(excluded.begin(), excluded.end(), false);
            for (const Option& option : columns_[at].options)
                if (option.members) excluded[option.symbol] = true;
        }
        expander_.expand(pattern_, wildcards, rows_);
    }

    static constexpr size_t TRIALS = 16, FEW_CHOICES = 12;

    const Instance& instance_;
    Search& search_;
    Tuple tuple_;
    Sieve sieve_;
    Expander expander_;
    int64_t anchor_ = 0;
    std::vector<Level> levels_;
    std::vector<Row> chosen_rows_, earlier_rows_, rows_;
    std::vector<Column> columns_;
    std::vector<double> ways_;
    std::vector<int> spares_;  // by column and member
    Probe pattern_;
    std::vector<int32_t> earlier_;
};
}  // namespace

void search_neighbours(const Instance& instance, Span<int64_t> anchors, Search& search,
                       double effort) {
    Neighbours neighbours(instance, search);
    search.run(anchors.size, effort, [&](size_t unit) { neighbours.search_from(anchors[unit]); });
}

}  // namespace mces

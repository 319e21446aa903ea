// EMS-GT, one block of the bit array at a time.
//
// The walk goes down the prefixes and keeps, for each sequence, the l-mers still within d. At a
// block it generates each sequence's neighbourhood as bits, from ready patterns, and intersects
// them. When few candidates are left it tests them one by one.
//
// A block is up to 256 cells of 256 bits. For DNA, four letters choose the cell and four the bit:
// an l-mer that ends in ACGT TTGA, with 1 mismatch to spare, adds pattern (TTGA, 1) to cell ACGT,
// and pattern (TTGA, 0) to the 12 cells one letter from ACGT.
#include "exact.hpp"

namespace mces {

namespace {
int bits_for(int symbols) { return symbols <= 4 ? 2 : 32 - __builtin_clz(symbols - 1); }

struct alignas(32) Cell {
    typedef uint64_t Bits __attribute__((vector_size(32), aligned(32)));
    Bits bits = {};
    bool has(int bit) const { return bits[bit / 64] >> bit % 64 & 1; }
    void set(int bit) { bits[bit / 64] |= 1ULL << bit % 64; }
};

// The l-mers of one sequence that are within d of a prefix.
struct List {
    std::vector<int32_t> windows;
    std::vector<uint16_t> suffixes;  // the cell in the high byte, the bit in the low one
    std::vector<int16_t> spares;     // mismatches that are left for the rest
    size_t size = 0;

    void make_room(size_t count) {
        if (windows.size() < count)
            windows.resize(count), suffixes.resize(count), spares.resize(count);
    }
};

class Blocks {
  public:
    Blocks(const Instance& instance, Search& search)
        : instance_(instance),
          search_(search),
          bits_(bits_for(instance.symbols)),
          low_(std::min(instance.length, 8 / bits_)),
          high_(std::min(instance.length - low_, 8 / bits_)),
          prefix_(instance.length - low_ - high_),
          cells_(1 << bits_ * high_),
          may_miss_(instance.sequences() - instance.quorum),
          lists_(prefix_ + 1, std::vector<List>(instance.sequences())),
          all_(cells_),
          block_(cells_),
          alive_((may_miss_ + 1) * cells_),
          motif_(instance.length) {
        make_patterns();
        for (int row = 0; row < instance.sequences(); ++row)
            for (int64_t i = instance.row_starts[row]; i < instance.row_starts[row + 1]; ++i)
                add_window(lists_[0][row], instance.windows[i], prefix_, 0, instance.mismatches);
    }

    void search_under(int64_t number, int depth) {
        for (int i = depth - 1; i >= 0; --i, number /= instance_.symbols) {
            const uint8_t symbol = number % instance_.symbols;
            if (motif_[i] != symbol) ready_ = std::min(ready_, i);
            motif_[i] = symbol;
        }
        // Neighbouring units share their first letters, and so their first lists.
        for (; ready_ + 1 < depth; ++ready_)
            if (!narrow_all(ready_)) return;
        if (depth)
            descend(depth - 1);
        else
            walk(0);
    }

  private:
    int digit(int packed, int place) const { return packed >> bits_ * place & ((1 << bits_) - 1); }

    bool is_word(int packed, int letters) const {
        for (int place = 0; place < letters; ++place)
            if (digit(packed, place) >= instance_.symbols) return false;
        return packed >> bits_ * letters == 0;
    }

    void make_patterns() {
        for (int packed = 0; packed < 256; ++packed)
            for (int place = 0; place * bits_ < 8; ++place)
                distances_[packed] += digit(packed, place) != 0;
        patterns_.resize(256 * (low_ + 1));
        for (int centre = 0; centre < 1 << bits_ * low_; ++centre) {
            Cell* own = &patterns_[centre * (low_ + 1)];
            for (int bit = 0; bit < 1 << bits_ * low_; ++bit)
                own[distances_[centre ^ bit]].set(bit);
            for (int radius = 1; radius <= low_; ++radius) own[radius].bits |= own[radius - 1].bits;
        }
        Cell words;
        for (int bit = 0; bit < 256; ++bit)
            if (is_word(bit, low_)) words.set(bit);
        for (int distance = 0; distance <= high_; ++distance) {
            for (int cell = 0; cell < cells_; ++cell)
                if (distances_[cell] == distance) steps_.push_back(cell);
            step_ends_.push_back(steps_.size());
        }
        for (int cell = 0; cell < cells_; ++cell)
            if (is_word(cell, high_)) all_[cell] = words;
    }

    // An unknown letter in the suffix is each symbol in turn, at the price of a mismatch.
    void add_window(List& list, int32_t window, int column, int suffix, int spare) {
        if (spare < 0) return;
        if (column == instance_.length) {
            list.windows.push_back(window);
            list.suffixes.push_back(suffix >> bits_ * low_ << 8 |
                                    (suffix & ((1 << bits_ * low_) - 1)));
            list.spares.push_back(spare);
            ++list.size;
            return;
        }
        const uint8_t letter = instance_.text[window + column];
        if (letter != NO_SYMBOL)
            return add_window(list, window, column + 1, suffix << bits_ | letter, spare);
        for (int symbol = 0; symbol < instance_.symbols; ++symbol)
            add_window(list, window, column + 1, suffix << bits_ | symbol, spare - 1);
    }

    const List& narrow(int depth, int row) {
        const List& from = lists_[depth][row];
        List& to = lists_[depth + 1][row];
        to.make_room(from.size);
        const uint8_t *letters = instance_.text.data + depth, symbol = motif_[depth];
        size_t size = 0;
        for (size_t i = 0; i < from.size; ++i) {
            const int16_t spare = from.spares[i] - (letters[from.windows[i]] != symbol);
            to.windows[size] = from.windows[i];
            to.suffixes[size] = from.suffixes[i];
            to.spares[size] = spare;
            size += spare >= 0;
        }
        to.size = size;
        search_.spend(8 + 0.9 * from.size);
        return to;
    }

    bool narrow_all(int depth) {
        int missing = 0;
        for (int row = 0; row < instance_.sequences(); ++row)
            if (!narrow(depth, row).size && ++missing > may_miss_) return false;
        return true;
    }

    // The last lists are made only as far as the block needs them.
    const List& last_list(int row) {
        for (; last_lists_ <= row; ++last_lists_) narrow(prefix_ - 1, last_lists_);
        return lists_[prefix_][row];
    }

    void descend(int depth) {
        last_lists_ = 0;
        if (depth + 1 == prefix_ || narrow_all(depth)) walk(depth + 1);
    }

    void walk(int depth) {
        if (!prefix_) last_lists_ = instance_.sequences();
        if (depth == prefix_) return search_block();
        for (size_t symbol : search_.branches(instance_.symbols)) {
            motif_[depth] = symbol;
            descend(depth);
        }
    }

    // Builds the neighbourhood of a sequence in the block, and returns what that cost.
    MCES_HOT double generate(const List& list) {
        Cell* const block = block_.data();
        const uint8_t* const steps = steps_.data();
        size_t written = 0;
        for (size_t i = 0; i < list.size; ++i) {
            const int cell = list.suffixes[i] >> 8, spare = list.spares[i];
            const Cell* own = &patterns_[(list.suffixes[i] & 255) * (low_ + 1)];
            block[cell].bits |= own[std::min(spare, low_)].bits;
            int step = 1;
            for (int distance = 1, far = std::min(spare, high_); distance <= far; ++distance) {
                const Cell::Bits pattern = own[std::min(spare - distance, low_)].bits;
                for (const int end = step_ends_[distance]; step < end; ++step)
                    block[cell ^ steps[step]].bits |= pattern;
            }
            written += step;
        }
        return 4.0 * list.size + 0.45 * written;
    }

    // Plane m of `alive_` has the candidates that at most m of the sequences so far lack.
    // Returns about how many candidates are left, and clears the block.
    MCES_HOT int intersect(int row) {
        Cell* const block = block_.data();
        const int top = std::min(row, may_miss_);
        for (int plane = top; plane >= 0; --plane) {
            Cell* own = &alive_[plane * cells_];
            const Cell* before = plane == row ? all_.data() : own;
            if (!plane)
                for (int cell = 0; cell < cells_; ++cell)
                    own[cell].bits = before[cell].bits & block[cell].bits;
            else
                for (int cell = 0; cell < cells_; ++cell)
                    own[cell].bits =
                        (before[cell].bits & block[cell].bits) | own[cell - cells_].bits;
        }
        std::fill(block_.begin(), block_.end(), Cell{});
        int left = 0;
        for (int cell = 0; cell < cells_; ++cell)
            left += count_bits(alive_[top * cells_ + cell].bits[cell % 4]);
        search_.spend(cells_ * (0.8 + 0.5 * (top + 1)));
        return 4 * left;
    }

    // The mismatches that the candidate's best site has to spare; negative if it has no site.
    MCES_HOT int best_spare(const List& list, uint16_t candidate) const {
        const uint16_t* suffixes = list.suffixes.data();
        const int16_t* spares = list.spares.data();
        int16_t best = -1;
        if (bits_ == 2) {
            for (size_t i = 0; i < list.size; ++i) {
                uint16_t x = suffixes[i] ^ candidate;
                x = (x | x >> 1) & 0x5555;
                x = (x + (x >> 2)) & 0x3333;
                x = (x + (x >> 4)) & 0x0f0f;
                best = std::max(best, int16_t(spares[i] - uint8_t(x + (x >> 8))));
            }
        } else {
            for (size_t i = 0; i < list.size; ++i) {
                const uint16_t x = suffixes[i] ^ candidate;
                best =
                    std::max(best, int16_t(spares[i] - distances_[x & 255] - distances_[x >> 8]));
            }
        }
        return best;
    }

    double test_cost(const List& list) const { return 15 + list.size * (bits_ == 2 ? 0.13 : 1.2); }

    void search_block() {
        int generated = 0;
        for (bool worthwhile = true; worthwhile && generated < instance_.sequences(); ++generated) {
            const List& list = last_list(generated);
            const double cost = generate(list);
            search_.spend(cost);
            const int left = intersect(generated);
            worthwhile = generated < may_miss_ || left * test_cost(list) > 1.5 * (cost + cells_);
        }
        const Cell* alive = &alive_[may_miss_ * cells_];
        for (int cell = 0; cell < cells_; ++cell)
            for (int word = 0; word < 4; ++word)
                for (uint64_t bits = alive[cell].bits[word]; bits; bits &= bits - 1)
                    test(cell, word * 64 + __builtin_ctzll(bits), generated);
        search_.spend(3 * cells_);
    }

    void test(int cell, int bit, int generated) {
        int missing = 0, score = 0;
        while (!alive_[missing * cells_ + cell].has(bit)) ++missing;
        // The sequences that were generated come last: they only add to the score.
        for (int step = 0, rows = instance_.sequences(); step < rows; ++step) {
            const int row = step + generated < rows ? step + generated : step + generated - rows;
            const List& list = last_list(row);
            const int spare = best_spare(list, cell << 8 | bit);
            search_.spend(test_cost(list));
            if (spare >= 0)
                score += instance_.length - instance_.mismatches + spare;
            else if (row >= generated && ++missing > may_miss_)
                return;
        }
        for (int place = 0; place < low_ + high_; ++place)
            motif_[instance_.length - 1 - place] = digit(cell << bits_ * low_ | bit, place);
        search_.add(motif_.data(), instance_.length, score, instance_.sequences() - missing);
    }

    const Instance& instance_;
    Search& search_;
    const int bits_, low_, high_, prefix_, cells_, may_miss_;
    std::vector<std::vector<List>> lists_;  // by depth and sequence
    int ready_ = 0, last_lists_ = 0;
    std::vector<Cell> patterns_, all_, block_, alive_;
    std::vector<uint8_t> steps_;  // what turns a cell into each other one, nearest first
    std::vector<int> step_ends_;  // by distance
    uint8_t distances_[256] = {};
    std::vector<uint8_t> motif_;
};
}  // namespace

int block_letters(int symbols) { return 2 * (8 / bits_for(symbols)); }

void search_blocks(const Instance& instance, Span<int64_t> prefixes, int depth, Search& search,
                   double effort) {
    Blocks blocks(instance, search);
    search.run(prefixes.size, effort,
               [&](size_t unit) { blocks.search_under(prefixes[unit], depth); });
}

}  // namespace mces

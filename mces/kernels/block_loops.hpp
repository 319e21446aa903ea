// The walk of blocks.cpp, compiled once for each vector path.
#include "block_stamps.hpp"

template <int BITS>  // of a letter
class Blocks {
  public:
    Blocks(const Instance& instance, Search& search)
        : instance_(instance),
          search_(search),
          shape_(instance),
          windows_(instance, shape_),
          stamps_(shape_, windows_),
          rows_(instance.sequences()),
          alive_((instance.sequences() - instance.quorum + 2) * CELLS),
          motif_(instance.length) {}

    void search_under(int64_t number, int depth) {
        for (int i = depth - 1; i >= 0; --i, number /= instance_.symbols) {
            const uint8_t symbol = number % instance_.symbols;
            if (motif_[i] != symbol) ready_ = std::min(ready_, i);
            motif_[i] = symbol;
        }
        // Neighbouring units share their first letters.
        for (; ready_ + 1 < depth; ++ready_)
            if (!narrow<false>(ready_)) return;
        if (depth)
            descend(depth - 1);
        else
            walk(0);
    }

  private:
    struct Candidate {
        uint16_t code;  // the cell in the high byte, the bit in the low one
        int16_t missing;
    };

    // Takes a life from each window that lacks the prefix's letter at `depth`.
    // Whether a quorum is left. At the LAST letter, lives stop at MOST_LIVES, and `rows_` gets the
    // living rows with how much of the block each would fill.
    template <bool LAST>
    bool narrow(int depth) {
        const uint8_t* const from = windows_.lives(depth);
        const uint8_t* const letters = windows_.letters(depth);
        uint8_t* const to = windows_.lives(depth + 1);
        const Bytes symbol = splat(symbol_at(depth)), weights = load_table(shape_.weights);
        const size_t* const starts = windows_.starts.data();
        uint64_t* const rows = rows_.data();
        int living = 0, row = 0;
        for (const int end = instance_.sequences(), quorum = instance_.quorum;
             row < end && living + end - row >= quorum; ++row) {
            Bytes sums = {};
#pragma GCC unroll 4
            for (size_t i = starts[row], stop = starts[row + 1]; i < stop; i += LANES) {
                Bytes lives =
                    take_capped(load(from + i), lesser(load(letters + i) ^ symbol, splat(1)));
                if (LAST) lives = lesser(lives, splat(MOST_LIVES));
                store(to + i, lives);
                sums = add_capped(sums, LAST ? look_up(weights, lives) : lives);
            }
            const uint64_t weight = sum_lanes(sums);
            rows[living] = weight << 32 | row;
            living += weight || (LAST && std::any_of(to + starts[row], to + starts[row + 1],
                                                     [](uint8_t lives) { return lives; }));
        }
        living_ = living;
        search_.spend(10 + 3 * row + 0.02 * starts[row]);
        return living >= instance_.quorum;
    }

    uint8_t symbol_at(int depth) const { return shape_.prefix ? motif_[depth] : 0; }

    void descend(int depth) {
        if (depth + 1 < shape_.prefix) {
            if (narrow<false>(depth)) walk(depth + 1);
        } else if (narrow<true>(depth)) {
            search_block();
        }
    }

    void walk(int depth) {
        if (!shape_.prefix) return descend(0);
        for (size_t symbol : search_.branches(instance_.symbols)) {
            motif_[depth] = symbol;
            descend(depth);
        }
    }

    // Brings the lightest of the rows from `place` on to that place. Few turns are usually taken.
    int take_turn(int place) {
        constexpr int FEW = 10;
        uint64_t* const rows = rows_.data();
        if (place == FEW) std::sort(rows + place, rows + living_);
        if (place < FEW) {
            uint64_t least = rows[place];
            for (int i = place + 1, end = living_; i < end; ++i) {
                const uint64_t other = rows[i], swap = (least ^ other) & -uint64_t(other < least);
                rows[i] = other ^ swap;
                least ^= swap;
            }
            rows[place] = least;
        }
        return uint32_t(rows[place]);
    }

    // Plane m of `alive_` has the candidates that at most m of the rows so far lack.
    void intersect(const Cell* __restrict block, int turn, int may_miss) {
        for (int plane = std::min(turn, may_miss); plane >= 0; --plane) {
            Cell* const own = &alive_[plane * CELLS];
            const Cell* const before = plane == turn ? shape_.all.data() : own;
            for (int cell = 0; cell < CELLS; ++cell)
                own[cell].bits = (before[cell].bits & block[cell].bits) |
                                 (plane ? own[cell - CELLS].bits : Cell::Bits{});
            search_.spend(170);
        }
    }

    // What fraction of the block should be left, after one more row of that weight.
    double expect(int turn, int may_miss) {
        const double cover = (rows_[turn] >> 32) * BlockShape::WEIGHT;
        const double near = cover / (1 + 0.6 * cover + 0.1 * cover * cover);  // about 1 - e^-cover
        if (!turn) expected_.assign(may_miss + 1, 1.0);
        for (int plane = may_miss; plane >= 0; --plane)
            expected_[plane] =
                near * expected_[plane] + (plane ? expected_[plane - 1] : 0) * (1 - near);
        return expected_[may_miss];
    }

    // Finds the cells that are not empty, and returns their number of candidates.
    int survey(const Cell* alive) {
        int occupied = 0, left = 0;
#pragma GCC unroll 4
        for (int cell = 0; cell < CELLS; ++cell) {
            occupied_[occupied] = cell;
            const uint8_t* bytes = reinterpret_cast<const uint8_t*>(alive + cell);
            occupied += !is_zero(load(bytes) | load(bytes + sizeof(Cell) - LANES));
        }
        for (int i = 0; i < occupied; ++i)
            for (int word = 0; word < 4; ++word) left += count_bits(alive[occupied_[i]].bits[word]);
        occupied_count_ = occupied;
        search_.spend(120 + occupied);
        return left;
    }

    // The rows that fill least of the block go first: they are the cheapest, and leave the fewest.
    void search_block() {
        const uint8_t* const lives = windows_.lives(std::max(shape_.prefix, 1));
        const int may_miss = living_ - instance_.quorum;
        Cell* const scratch = &alive_[(may_miss + 1) * CELLS];
        const Cell* alive = may_miss ? &alive_[may_miss * CELLS] : shape_.all.data();
        int turn = 0;
        for (bool worthwhile = true; worthwhile; ++turn) {
            const int row = take_turn(turn);
            Cell* const block = may_miss ? scratch : &alive_[turn % 2 * CELLS];
            const double cost =
                stamps_.generate(lives, row, may_miss ? shape_.all.data() : alive, block);
            search_.spend(cost);
            if (may_miss)
                intersect(block, turn, may_miss);
            else
                alive = block;
            const double affordable = 1.5 * (cost + 170 * may_miss) / test_cost(row);
            const double likely = expect(turn, may_miss) * shape_.strings;
            if (turn + 1 == living_ || (turn >= may_miss && likely < 0.8 * affordable))
                worthwhile = survey(alive) > 1.3 * affordable && turn + 1 < living_;
        }
        if (occupied_count_) test_candidates(alive, lives, turn, may_miss);
    }

    void test_candidates(const Cell* alive, const uint8_t* lives, int turn, int may_miss) {
        candidates_.clear();
        for (int i = 0; i < occupied_count_; ++i) {
            const int cell = occupied_[i];
            uint64_t words = 0;
            for (int word = 0; word < 4; ++word) words |= (alive[cell].bits[word] != 0) << word;
            for (; words; words &= words - 1) {
                const int word = __builtin_ctzll(words);
                for (uint64_t bits = alive[cell].bits[word]; bits; bits &= bits - 1) {
                    const int bit = word * 64 + __builtin_ctzll(bits);
                    int16_t missing = 0;
                    while (missing < may_miss && !alive_[missing * CELLS + cell].has(bit))
                        ++missing;
                    candidates_.push_back({uint16_t(cell << 8 | bit), missing});
                }
            }
        }
        for (; turn < living_ && !candidates_.empty(); ++turn) {
            const int row = take_turn(turn);
            size_t kept = 0;
            for (Candidate candidate : candidates_) {
                candidate.missing += is_zero(lives_left(lives, row, candidate.code));
                candidates_[kept] = candidate;
                kept += candidate.missing <= may_miss;
            }
            search_.spend(candidates_.size() * test_cost(row));
            candidates_.resize(kept);
        }
        for (const Candidate candidate : candidates_) report(lives, candidate);
    }

    // In each lane, the most that a window has after the candidate's letters.
    MCES_INLINE Bytes lives_left(const uint8_t* lives, int row, uint16_t code) const {
        Bytes tables[4], best = {};
        for (int n = 0; n < 4; ++n)
            tables[n] = load_table(shape_.nibble_distances[code >> 4 * n & 15]);
        for (size_t i = windows_.starts[row]; i < windows_.starts[row + 1]; i += PADDED) {
            for (int j = 0; j < PADDED; j += LANES) {
                Bytes parts[4];
                for (int n = 0; n < 4; ++n)
                    parts[n] = look_up(tables[n], load(&windows_.nibbles[4 * i + n * PADDED + j]));
                const Bytes lost = BITS == 8 ? (parts[0] | parts[1]) + (parts[2] | parts[3])
                                             : parts[0] + parts[1] + parts[2] + parts[3];
                best = greater(best, take_capped(load(lives + i + j), lost));
            }
        }
        return best;
    }

    double test_cost(int row) const {
        return 8 + 0.035 * (windows_.starts[row + 1] - windows_.starts[row]);
    }

    void report(const uint8_t* lives, Candidate candidate) {
        const int suffix = candidate.code >> 8 << BITS * shape_.low | (candidate.code & 255);
        for (int place = 0; place < shape_.low + shape_.high; ++place)
            motif_[instance_.length - 1 - place] = shape_.digit(suffix, place);
        int score = 0;
        if (instance_.mismatches < MOST_LIVES) {
            for (int turn = 0; turn < living_; ++turn) {
                const int row = uint32_t(rows_[turn]);
                const int left = greatest_lane(lives_left(lives, row, candidate.code));
                if (left) score += instance_.length - instance_.mismatches + left - 1;
                search_.spend(test_cost(row));
            }
        } else {  // the lives no longer tell the distances
            for (int distance :
                 nearest_windows(instance_, {motif_.data(), motif_.size()}).distances)
                if (distance <= instance_.mismatches) score += instance_.length - distance;
            search_.spend(2.0 * instance_.windows.size);
        }
        search_.add(motif_.data(), instance_.length, score, living_ - candidate.missing);
    }

    const Instance& instance_;
    Search& search_;
    const BlockShape shape_;
    BlockWindows windows_;
    Stamps<BITS> stamps_;
    std::vector<uint64_t> rows_;  // a weight times 2^32, plus the row
    int living_ = 0, ready_ = 0, occupied_count_ = 0;
    std::vector<Cell> alive_;
    std::vector<double> expected_;  // by plane
    uint8_t occupied_[CELLS + 1];
    std::vector<Candidate> candidates_;
    std::vector<uint8_t> motif_;
};

template <int BITS>
static void search_prefixes(const Instance& instance, Span<int64_t> prefixes, int depth,
                            Search& search, double effort) {
    const auto blocks = std::make_unique<Blocks<BITS>>(instance, search);
    search.run(prefixes.size, effort,
               [&](size_t unit) { blocks->search_under(prefixes[unit], depth); });
}

// What EMS-GT prepares before its walk: the shape of a block, its patterns, and the windows.
#pragma once

#include <cmath>

#include "exact.hpp"

namespace mces {

constexpr int CELLS = 256;
constexpr int MOST_LIVES = 15;  // that make a difference within a block
constexpr int PADDED = 32;      // windows, to which each row is rounded up

struct alignas(32) Cell {
    typedef uint64_t Bits __attribute__((vector_size(32), aligned(32)));
    Bits bits = {};
    bool has(int bit) const { return bits[bit / 64] >> bit % 64 & 1; }
    void set(int bit) { bits[bit / 64] |= 1ULL << bit % 64; }
};

inline int bits_for(int symbols) { return symbols <= 4 ? 2 : symbols <= 16 ? 4 : 8; }

// A motif is a prefix, then `high` letters that choose a cell, and `low` that choose its bit.
struct BlockShape {
    explicit BlockShape(const Instance& instance)
        : symbols(instance.symbols),
          bits(bits_for(symbols)),
          low(std::min(instance.length, 8 / bits)),
          high(std::min(instance.length - low, 8 / bits)),
          prefix(instance.length - low - high),
          strings(std::pow(symbols, low + high)),
          patterns(MOST_LIVES * 256),
          all(CELLS) {
        make_patterns();
        double ball = 0, shell = 1;
        for (int spare = 0; spare < MOST_LIVES; ++spare) {
            ball += shell;
            shell *= double(low + high - spare) / (spare + 1) * (symbols - 1);
            weights[spare + 1] = uint8_t(std::min(255.0, ball / strings / WEIGHT + 0.5));
        }
    }

    int digit(int packed, int place) const { return packed >> bits * place & ((1 << bits) - 1); }

    int distance(int a, int b) const {
        int count = 0;
        for (int place = 0; place * bits < 8; ++place) count += digit(a ^ b, place) != 0;
        return count;
    }

    static constexpr double WEIGHT = 1.0 / 1600;
    const int symbols, bits, low, high, prefix;
    const double strings;        // in a block
    std::vector<Cell> patterns;  // by radius and centre
    std::vector<Cell> all;       // a block of every string
    uint8_t weights[16] = {};    // by a window's lives: its fraction of a block, in WEIGHTs
    uint8_t nibble_distances[16][16];

  private:
    bool is_word(int packed, int letters) const {
        for (int place = 0; place < letters; ++place)
            if (digit(packed, place) >= symbols) return false;
        return packed >> bits * letters == 0;
    }

    void make_patterns() {
        uint8_t distances[256];
        Cell words;
        for (int packed = 0; packed < 256; ++packed) {
            distances[packed] = distance(packed, 0);
            if (is_word(packed, low)) words.set(packed);
        }
        for (int packed = 0; packed < 256; ++packed) {
            nibble_distances[packed / 16][packed % 16] = distances[packed / 16 ^ packed % 16];
            if (is_word(packed, high)) all[packed] = words;
            Cell shells[5];
            for (int bit = 0; bit < 256; ++bit) shells[distances[packed ^ bit]].set(bit);
            for (size_t radius = 0; radius < patterns.size() / 256; ++radius) {
                if (0 < radius && radius <= 4) shells[0].bits |= shells[radius].bits;
                patterns[radius * 256 + packed] = shells[0];
            }
        }
    }
};

// Every sequence's l-mers, in arrays that vectors can run through. An l-mer's lives are the
// mismatches that it has to spare, plus one. With none it is too far from the prefix.
class BlockWindows {
  public:
    BlockWindows(const Instance& instance, const BlockShape& shape)
        : instance_(instance), shape_(shape), letters_(shape.prefix + 1), lives_(shape.prefix + 2) {
        for (int row = 0; row < instance.sequences(); ++row) {
            starts.push_back(places.size());
            for (int64_t i = instance.row_starts[row]; i < instance.row_starts[row + 1]; ++i)
                add(instance.windows[i], shape.prefix, 0, instance.mismatches + 1);
            while (places.size() % PADDED) add(0, instance.length, 0, 0);
        }
        starts.push_back(places.size());
        nibbles.resize(4 * places.size());
        for (size_t i = 0; i < places.size(); ++i) {
            const int code = uint16_t(places[i]) / sizeof(Cell) << 8 | places[i] >> 18;
            for (int n = 0; n < 4; ++n)
                nibbles[(i / PADDED * 4 + n) * PADDED + i % PADDED] = code >> 4 * n & 15;
        }
    }

    // Without a prefix, all windows get one letter that is the first symbol.
    const uint8_t* letters(int depth) {
        std::vector<uint8_t>& own = letters_[depth];
        for (size_t i = own.size(); i < positions_.size(); ++i)
            own.push_back(shape_.prefix ? instance_.text[positions_[i] + depth] : 0);
        return own.data();
    }

    uint8_t* lives(int depth) {
        lives_[depth].resize(places.size());
        return lives_[depth].data();
    }

    std::vector<size_t> starts;    // of the rows
    std::vector<uint32_t> places;  // the bit times 2^18, plus the cell's offset in bytes
    std::vector<uint8_t> nibbles;  // of cell and bit, lowest first, for PADDED windows at a time

  private:
    // An unknown letter in the suffix is each symbol in turn, at the price of a mismatch.
    void add(int32_t window, int column, int suffix, int lives) {
        if (column == instance_.length) {
            const int low_bits = shape_.bits * shape_.low;
            places.push_back((suffix & ((1 << low_bits) - 1)) << 18 |
                             (suffix >> low_bits) * sizeof(Cell));
            positions_.push_back(window);
            lives_[0].push_back(lives);
            return;
        }
        const uint8_t letter = instance_.text[window + column];
        if (letter != NO_SYMBOL)
            return add(window, column + 1, suffix << shape_.bits | letter, lives);
        for (int symbol = 0; lives > 1 && symbol < instance_.symbols; ++symbol)
            add(window, column + 1, suffix << shape_.bits | symbol, lives - 1);
    }

    const Instance& instance_;
    const BlockShape& shape_;
    std::vector<int32_t> positions_;
    std::vector<std::vector<uint8_t>> letters_, lives_;  // by depth, made when first needed
};

}  // namespace mces

// Filters the open rows when a tuple grows, for alphabets of up to eight symbols.
//
// A window must match enough of the columns' commonest letters. With a bit for each symbol, those
// of a column are one byte, and the test is one AND however large the tuple:
//
//     tuple ACG, ATG  ->  sets 0001 1010 0100;  window ATT = 0001 1000 1000 matches two
#pragma once

#include <cmath>

#include "tuple.hpp"

namespace mces {

// The rows that are still open under a tuple.
struct Level {
    void start(size_t most_rows, size_t room) {
        if (unsorted.size() < most_rows) unsorted.resize(most_rows), weights.resize(most_rows);
        if (windows.size() < room) windows.resize(room);
        count = 0;
    }

    // An empty row is dropped.
    MCES_INLINE void add(const int32_t* first, uint32_t size, uint64_t weight) {
        unsorted[count] = {first, size, 0};
        weights[count] = weight;
        count += size > 0;
    }

    // Fills `rows`, lightest first.
    void sort() {
        constexpr size_t FEW = 24, MOST = 1 << 20;
        const size_t size = count;
        rows.resize(size);
        uint64_t* const keys = weights.data();
        for (size_t i = 0; i < size; ++i) keys[i] = keys[i] * MOST + i;
        if (size > FEW) std::sort(keys, keys + size);
        for (size_t i = 0; i < size; ++i) {
            size_t rank = size > FEW ? i : 0;
            // Counting has no branch to mispredict.
            for (size_t j = 0; size <= FEW && j < size; ++j) rank += keys[j] < keys[i];
            rows[rank] = unsorted[keys[i] % MOST];
        }
    }

    std::vector<Row> unsorted, rows;
    std::vector<uint64_t> weights;  // how much searching each unsorted row would start
    std::vector<int32_t> windows;
    size_t count = 0;
};

struct Sieve {
    static constexpr int MOST_SYMBOLS = 8;
    static constexpr int GROUP = 64;     // windows that are tested at once when they lie in columns
    static constexpr double GROWTH = 3;  // of the search under a tuple, with each letter of slack

    explicit Sieve(const Instance& instance)
        : instance(instance), pairs((instance.length + 1) / 2), symbol_bits(instance.text.size) {
        for (size_t i = 0; i < instance.text.size; ++i)
            symbol_bits[i] = instance.text[i] < MOST_SYMBOLS ? 1 << instance.text[i] : 0;
        for (int mask = 0; mask < 256; ++mask)
            for (int bit = 0; bit < 8; ++bit) bytes_of_mask[mask][bit] = mask >> bit & 1 ? 255 : 0;
        for (int slack = 0; slack < LONGEST_MOTIF; ++slack)
            weights[slack] = std::min(8 * std::pow(GROWTH, slack), 1e6);
        for (int set = 0; set < 16; ++set)
            for (int code = 0; code < 16; ++code) {
                first_is_in[set][code] = set >> code / 4 & 1;
                second_is_in[set][code] = set >> code % 4 & 1;
            }
    }

    // The anchor's neighbours are filtered again for each choice of a second l-mer. For DNA it
    // pays to lay them out by pairs of columns, and score many at once, as scan.cpp does.
    // An unknown letter passes for a symbol there, which only keeps a window longer.
    void lay_in_columns(const Level& level) {
        const Row& last =
            *std::max_element(level.rows.begin(), level.rows.end(),
                              [](const Row& a, const Row& b) { return a.windows < b.windows; });
        in_columns = level.windows.data();
        pair_codes.resize((last.windows - in_columns + last.size + GROUP) * pairs);
        for (const Row& row : level.rows) {
            for (size_t i = row.windows - in_columns, end = i + row.size; i < end; ++i) {
                const uint8_t* letters = instance.text.data + in_columns[i];
                uint8_t* out = &pair_codes[i / GROUP * GROUP * pairs + i % GROUP];
                for (int pair = 0, count = pairs; pair < count; ++pair)
                    out[pair * GROUP] = (letters[2 * pair] & 3) << 2 | (letters[2 * pair + 1] & 3);
            }
        }
    }

    const Instance& instance;
    const int pairs;
    std::vector<uint8_t> symbol_bits;     // of the text
    const int32_t* in_columns = nullptr;  // the windows that `pair_codes` has, if any
    std::vector<uint8_t> pair_codes;      // by group, pair of columns and window
    uint32_t weights[LONGEST_MOTIF];      // by the slack that a window would leave
    uint8_t bytes_of_mask[256][8], first_is_in[16][16], second_is_in[16][16];
};

// Where the next row of a level begins. The anchor's rows begin with a group.
MCES_INLINE size_t room_for(uint32_t windows, const Tuple& tuple) {
    return tuple.size() > 1 ? windows : (windows + Sieve::GROUP - 1) / Sieve::GROUP * Sieve::GROUP;
}

// What is left of the rows after filtering, of which `spare` more may become empty.
struct Sifted {
    int spare;
    double cost;
};

}  // namespace mces

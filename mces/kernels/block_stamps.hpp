// Generates one sequence's neighbourhood in a block. Compiled once for each vector path.
//
// An l-mer that ends in ACGT TTGA, with 1 mismatch to spare, adds pattern (TTGA, 1) to cell ACGT,
// and pattern (TTGA, 0) to the 12 cells one letter from ACGT. It writes the second to only four:
// .CGT, A.GT, AC.T and ACG., in tables with a wildcard. Tables with more wildcards are spread
// over those with fewer, once for all l-mers.
//
// A table is named by the bits of a cell's number that its wildcards cover.
template <int BITS>  // of a letter
class Stamps {
  public:
    Stamps(const BlockShape& shape, const BlockWindows& windows)
        : patterns_(shape.patterns.data()), windows_(windows) {
        size_t longest = 0;
        for (size_t row = 1; row < windows.starts.size(); ++row)
            longest = std::max(longest, windows.starts[row] - windows.starts[row - 1]);
        for (auto& list : lists_) list.resize(longest + PADDED);
    }

    // `out` gets those of `among` that are near the row. Returns what that cost.
    // No window may have more than MOST_LIVES.
    double generate(const uint8_t* lives, int row, const Cell* among, Cell* out) {
        list_windows(lives, row);
        spread<0xff>();
        stamp<0xff>();
        spread<0xfc, 0xff>(), spread<0xf3>(), spread<0xcf>(), spread<0x3f>();
        stamp<0xfc, 0xf3, 0xcf, 0x3f>();
        spread<0xf0, 0xfc>(), spread<0xc3, 0xf3>(), spread<0xcc, 0xcf>(), spread<0x3c, 0x3f>();
        spread<0x33>(), spread<0x0f>();
        stamp<0xf0, 0xc3, 0xcc, 0x3c, 0x33, 0x0f>();
        spread<0xc0, 0xf0, 0xcc>(), spread<0x30, 0x3c, 0x33>();
        spread<0x0c, 0x0f>(), spread<0x03, 0xc3>();
        stamp<0xc0, 0x30, 0x0c, 0x03>();
        spread_over_block(among, out);
        const Cell* const patterns = patterns_;
        const Entry* const end = list(0) + sizes_[0];
#pragma GCC unroll 4
        for (const Entry* entry = list(0); entry < end; ++entry) {
            const size_t offset = entry->cell_offset;
            at(out, offset).bits |= at(among, offset).bits & pattern_of(*entry, patterns, 0).bits;
        }
        const size_t windows = windows_.starts[row + 1] - windows_.starts[row];
        return 430 + 0.2 * windows + 1.4 * sizes_[0] + 3.5 * sizes_[1] + 5 * sizes_[2];
    }

  private:
    static constexpr int LEVELS = 8 / BITS + 1, INTS = LANES / 4;

    // A pattern's place is its offset in units of 8 bytes, which an address can be scaled by.
    struct __attribute__((may_alias)) Entry {
        uint16_t cell_offset, pattern_place;
    };

    const Entry* list(int level) const {
        return reinterpret_cast<const Entry*>(lists_[level].data());
    }

    // The pattern that is left for the bit, after `level` mismatches in the cell.
    static MCES_INLINE const Cell& pattern_of(const Entry& entry, const Cell* patterns, int level) {
        return (&at(patterns, size_t(entry.pattern_place) * 8))[-256 * (level + 1)];
    }

    template <class Block>
    static MCES_INLINE Block& at(Block* block, size_t offset) {
        return *(Block*)((const char*)block + offset);
    }

    static constexpr bool covers_whole_letters(int table) {
        return BITS == 2 || table == 0xff || (BITS == 4 && (table == 0xf0 || table == 0x0f));
    }

    template <int TABLE>
    MCES_INLINE Cell* table() {
        return tables_[(TABLE & 1) | (TABLE >> 1 & 2) | (TABLE >> 2 & 4) | (TABLE >> 3 & 8)];
    }

    // List r has the windows with r mismatches to spare, or more. Lives are the top bits.
    MCES_INLINE void list_windows(const uint8_t* lives, int row) {
        const uint32_t* const places = windows_.places.data();
        uint32_t* out = lists_[0].data();
        for (size_t i = windows_.starts[row], end = windows_.starts[row + 1]; i < end; i += LANES) {
            const uint32_t living = ~lane_mask(Bytes(load(lives + i) == splat(0)));
            for (int j = 0; j < LANES; j += INTS) {
                const Ints entries = load<Ints>(places + i + j) | widen(lives + i + j) << 26;
                out = keep_lanes(entries, living >> j & ((1 << INTS) - 1), out);
            }
        }
        sizes_[0] = out - lists_[0].data();
        for (int level = 1; level < LEVELS; ++level) {
            const uint32_t *from = lists_[level - 1].data(), *const end = out;
            store(out, Ints{});
            for (out = lists_[level].data(); from < end; from += INTS) {
                const Ints entries = load<Ints>(from);
                out = keep_lanes(entries, sign_mask(((level + 1) << 26) - 1 - entries), out);
            }
            sizes_[level] = out - lists_[level].data();
        }
    }

    template <int TABLE>
    MCES_INLINE void stamp_one(size_t offset, const Cell::Bits& pattern) {
        if (covers_whole_letters(TABLE))
            at(table<TABLE>(), offset & (~TABLE & 255) * sizeof(Cell)).bits |= pattern;
    }

    template <int FIRST, int... OTHERS>
    MCES_INLINE void stamp() {
        constexpr int level = __builtin_popcount(FIRST) / BITS;
        if (__builtin_popcount(FIRST) % BITS) return;
        const Entry* const end = list(level) + sizes_[level];
        const Cell* const patterns = patterns_;
        for (const Entry* entry = list(level); entry < end; ++entry) {
            const size_t offset = entry->cell_offset;
            const Cell::Bits pattern = pattern_of(*entry, patterns, level).bits;
            stamp_one<FIRST>(offset, pattern), (stamp_one<OTHERS>(offset, pattern), ...);
        }
    }

    // The cells of a table are the numbers without its bits.
    static constexpr int nth_cell(int table, int n) {
        return n ? ((nth_cell(table, n - 1) | table) + 1) & ~table : 0;
    }

    // Starts a table with what the wider ones hold.
    template <int TABLE, int... WIDER>
    MCES_INLINE void spread() {
        spread<TABLE, WIDER...>(std::make_index_sequence<(CELLS >> __builtin_popcount(TABLE))>());
    }
    template <int TABLE, int... WIDER, size_t... N>
    MCES_INLINE void spread(std::index_sequence<N...>) {
        (spread_to<nth_cell(TABLE, N), TABLE, WIDER...>(), ...);
    }
    template <int CELL, int TABLE, int... WIDER>
    MCES_INLINE void spread_to() {
        table<TABLE>()[CELL].bits = (Cell::Bits{} | ... | table<WIDER>()[CELL & ~WIDER].bits);
    }

    MCES_INLINE void spread_over_block(const Cell* __restrict among, Cell* __restrict out) {
#pragma GCC unroll 1
        for (size_t ab = 0; ab < 256; ab += 16) {
            const Cell* const any_a = table<0xc0>() + (ab & 0x30);
            const Cell* const any_b = table<0x30>() + (ab & 0xc0);
            const Cell* const any_c = table<0x0c>() + ab;
            const Cell* const any_d = table<0x03>() + ab;
            for (int c = 0; c < 16; c += 4)
                for (int d = 0; d < 4; ++d)
                    out[ab + c + d].bits =
                        among[ab + c + d].bits &
                        (any_a[c + d].bits | any_b[c + d].bits | any_c[d].bits | any_d[c].bits);
        }
    }

    const Cell* const patterns_;
    const BlockWindows& windows_;
    std::vector<uint32_t> lists_[5];
    size_t sizes_[5] = {};
    Cell tables_[16][CELLS + 10];  // out of step, or they would crowd a few sets of the cache
};

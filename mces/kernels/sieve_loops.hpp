// The loops of sieve.hpp, compiled once for each vector path.

template <int VECTORS>  // that an l-mer takes
class Sifter {
  public:
    MCES_INLINE Sifter(const Sieve& sieve, const Tuple& tuple)
        : sieve_(sieve), tuple_(tuple), least_(tuple.least_commonest()) {
        uint64_t sets[WIDTH / 8] = {};
        for (int s = 0; s < tuple.size(); ++s) {
            const uint8_t* bits = sieve.symbol_bits.data() + tuple.window(s);
            for (int i = 0; i < WIDTH / 8; ++i)
                sets[i] |= load<uint64_t>(bits + 8 * i) &
                           load<uint64_t>(sieve.bytes_of_mask[tuple.modal(s) >> 8 * i & 255]);
        }
        std::memcpy(sets_, sets, WIDTH);
        uses_columns = tuple.size() == 2 && sieve.in_columns && least_ > 0;
        for (int pair = 0; uses_columns && pair < sieve.pairs; ++pair)
            for (int code = 0; code < 16; ++code)
                tables_[pair][code] = sieve.first_is_in[sets_[2 * pair]][code] +
                                      sieve.second_is_in[sets_[2 * pair + 1]][code];
    }

    // Those with enough of the commonest letters.
    MCES_INLINE uint32_t by_windows(Row row, int32_t* kept) const {
        const uint8_t* const bits = sieve_.symbol_bits.data();
        const int least = least_;
        uint32_t out = 0;
        for (uint32_t i = 0; i < row.size; ++i) {
            const int32_t window = row.windows[i];
            kept[out] = window;
            out += lacking(bits + window) <= WIDTH - least;
        }
        return out;
    }

    MCES_INLINE uint32_t by_columns(Row row, int32_t* kept) const {
        constexpr int GROUP = Sieve::GROUP, PARTS = GROUP / LANES, INTS = LANES / 4;
        const int pairs = sieve_.pairs;
        const uint8_t* codes = sieve_.pair_codes.data() + (row.windows - sieve_.in_columns) * pairs;
        const Bytes start = splat(128 - least_);  // so that enough sets the top bit
        uint32_t* out = reinterpret_cast<uint32_t*>(kept);
        for (uint32_t first = 0; first < row.size; first += GROUP) {
            Bytes sums[PARTS];
            for (Bytes& sum : sums) sum = start;
#pragma GCC unroll 2
            for (int pair = 0; pair < pairs; ++pair, codes += GROUP) {
                const Bytes table = load_table(tables_[pair]);
                for (int p = 0; p < PARTS; ++p) sums[p] += look_up(table, load(codes + p * LANES));
            }
            uint64_t passing = 0;
            for (int p = 0; p < PARTS; ++p)
                passing |= uint64_t(lane_mask(Bytes(sums[p] > splat(127)))) << p * LANES;
            passing &= ~0ULL >> (GROUP - std::min<uint32_t>(GROUP, row.size - first));
            if (count_bits(passing) > 4) {
                for (int i = 0; i < GROUP; i += INTS)
                    out = keep_lanes(load<Ints>(row.windows + first + i),
                                     passing >> i & ((1 << INTS) - 1), out);
            } else {
                uint32_t* const end = out + count_bits(passing);
                for (int i = 0; i < 4; ++i, passing &= passing - 1)
                    out[i] = row.windows[first + __builtin_ctzll(passing | 1ULL << 63)];
                out = end;
            }
        }
        return out - reinterpret_cast<uint32_t*>(kept);
    }

    // Of those, the ones that suit the last member, alone and with each other one. In place.
    template <bool IS_TRIPLE>
    MCES_INLINE uint32_t by_members(int32_t* windows, uint32_t count, uint64_t& weight) const {
        const Instance& instance = sieve_.instance;
        const uint8_t *const text = instance.text.data, *const bits = sieve_.symbol_bits.data();
        const Probe* const members = tuple_.members.data();
        const int last = tuple_.size() - 1, needed = instance.length - instance.mismatches;
        const int least_of_two = 2 * needed - instance.length, most_slack = WIDTH - least_;
        uint32_t out = 0;
        for (uint32_t i = 0; i < count; ++i) {
            const int32_t window = windows[i];
            const uint64_t with_last = matches(members[last], text + window);
            bool fits = count_bits(with_last) >= least_of_two;
            for (int s = 0; IS_TRIPLE && s < last; ++s) {
                const uint64_t own = matches(members[s], text + window);
                const uint64_t pair = tuple_.matches(s, last);
                fits &= count_bits(own | pair | with_last) + count_bits(own & pair) >=
                        least_of_two + needed;
            }
            const unsigned slack = most_slack - lacking(bits + window);
            weight += sieve_.weights[slack % LONGEST_MOTIF] & -uint32_t(fits);
            windows[out] = window;
            out += fits;
        }
        return out;
    }

    bool uses_columns;

  private:
    static constexpr int WIDTH = VECTORS * LANES;

    MCES_INLINE int lacking(const uint8_t* bits) const {
        uint64_t mask = 0;
        for (int at = 0; at < WIDTH; at += LANES) {
            const Bytes shared = load(bits + at) & load(sets_ + at);
            mask |= uint64_t(lane_mask(Bytes(shared == splat(0)))) << at;
        }
        return count_bits(mask);
    }

    static MCES_INLINE uint64_t matches(const Probe& member, const uint8_t* letters) {
        uint64_t mask = 0;
        for (int at = 0; at < WIDTH; at += LANES)
            mask |= uint64_t(lane_mask(Bytes(load(member.letters + at) == load(letters + at))))
                    << at;
        return mask;
    }

    const Sieve& sieve_;
    const Tuple& tuple_;
    const int least_;
    uint8_t sets_[WIDTH], tables_[WIDTH / 2][16];
};

template <int VECTORS>
static Sifted sift_lmers(const Sieve& sieve, const Tuple& tuple, Span<Row> open, int spare,
                         Level& level) {
    const Sifter<VECTORS> sifter(sieve, tuple);
    int32_t* out = level.windows.data();
    size_t rows = 0, tested = 0, passed = 0;
    for (; rows < open.size && spare >= 0; ++rows) {
        uint32_t size = sifter.uses_columns ? sifter.by_columns(open[rows], out)
                                            : sifter.by_windows(open[rows], out);
        tested += open[rows].size;
        passed += size;
        uint64_t weight = 0;
        size = tuple.size() > 2 ? sifter.template by_members<true>(out, size, weight)
                                : sifter.template by_members<false>(out, size, weight);
        level.add(out, size, weight);
        spare -= !size;
        out += room_for(size, tuple);
    }
    const double each = sifter.uses_columns ? 0.1 + 0.012 * sieve.pairs : 0.7 + 0.02 * sieve.pairs;
    return {spare, 20.0 * rows + each * tested + 0.8 * tuple.size() * passed};
}

static Sifted sift(const Sieve& sieve, const Tuple& tuple, Span<Row> open, int spare,
                   Level& level) {
    const int length = sieve.instance.length;
    if (length <= LANES) return sift_lmers<1>(sieve, tuple, open, spare, level);
    if (length <= 2 * LANES) return sift_lmers<2>(sieve, tuple, open, spare, level);
    return sift_lmers<LONGEST_MOTIF / LANES>(sieve, tuple, open, spare, level);
}

// The loops of library.cpp, which each_path.hpp compiles for each path.

typedef int16_t Scores __attribute__((vector_size(LANES)));
constexpr int VECTORS = sizeof(Row) / LANES;  // in a row

// The best score so far in each lane, and how far into the stretch it lies, from 1.
struct Record {
    Scores best[VECTORS], at[VECTORS];
};

// QUARTETS is 0 where only the group knows it. NEAR_END leaves out the lanes that overhang.
template <int QUARTETS, bool LOCATES, bool NEAR_END>
MCES_INLINE void score_windows(const Group& group, const uint16_t* codes, int from, int to,
                               int64_t room, Record& record) {
    const int quartets = QUARTETS ? QUARTETS : group.quartets;
    const auto* table = reinterpret_cast<const uint64_t*>(group.rows.data());
    Scores step = Scores{} + int16_t(from);
#pragma GCC unroll 4
    for (int64_t window = from; window < to; ++window) {
        step += 1;
        Scores sums[VECTORS] = {};
        for (int quartet = 0; quartet < quartets; ++quartet) {
            const uint64_t* row = table + quartet * 256 * ROW_WORDS + codes[window + 4 * quartet];
            for (int v = 0; v < VECTORS; ++v) sums[v] += load<Scores>(row + v * LANES / 8);
        }
        for (int v = 0; v < VECTORS; ++v) {
            Scores sum = sums[v], best = record.best[v], at = record.at[v];
            if (NEAR_END) {
                const Scores widths = load<Scores>(group.widths.lanes + v * LANES / 2);
                sum = widths > int16_t(room - window) ? Scores{} + NO_SCORE : sum;
            }
            // Steps only rise, so the greater of two is the later, and no blend is needed.
            const Scores higher = sum > best ? sum : best;
            const Scores moved = ~(higher == best) & step;
            if (LOCATES) record.at[v] = moved > at ? moved : at;
            record.best[v] = higher;
        }
    }
}

template <int QUARTETS, bool LOCATES>
void scan_sequences(const Group& group, const Plan& plan, Tables tables) {
    const size_t sequences = plan.firsts.size() - 1;
    for (size_t sequence = 0; sequence < sequences; ++sequence) {
        Record record;
        for (auto& best : record.best) best = Scores{} + NO_SCORE;
        int32_t steps[ROW_LANES] = {};
        for (size_t i = plan.firsts[sequence]; i < plan.firsts[sequence + 1]; ++i) {
            const Stretch stretch = plan.stretches[i];
            const uint16_t* codes = plan.codes.data() + stretch.from;
            const int whole = fitting(stretch, group.widest);
            const int some = fitting(stretch, group.narrowest);
            for (auto& at : record.at) at = Scores{};
            score_windows<QUARTETS, LOCATES, false>(group, codes, 0, whole, stretch.room, record);
            score_windows<QUARTETS, LOCATES, true>(group, codes, whole, some, stretch.room, record);
            if (!LOCATES) continue;
            int16_t at[ROW_LANES];
            for (int v = 0; v < VECTORS; ++v) store(at + v * LANES / 2, record.at[v]);
            for (int lane = 0; lane < ROW_LANES; ++lane) {
                const int32_t keep = -int32_t(at[lane] == 0);
                steps[lane] = (steps[lane] & keep) | ((stretch.step + at[lane] - 1) & ~keep);
            }
        }
        int16_t best[ROW_LANES], better[GROUP];
        int32_t place[GROUP];
        for (int v = 0; v < VECTORS; ++v) store(best + v * LANES / 2, record.best[v]);
        const int32_t turn = plan.turns[sequence], length = plan.lengths[sequence];
        for (int m = 0; m < GROUP; ++m) {
            const int32_t ahead = 2 * (best[GROUP + m] - best[m]) + (steps[GROUP + m] < steps[m]);
            const int32_t reverse = -int32_t(ahead > 0);
            const int32_t start = turn + ((steps[GROUP + m] & reverse) | (steps[m] & ~reverse));
            better[m] = best[GROUP + m] > best[m] ? best[GROUP + m] : best[m];
            place[m] = 2 * (start - (length & -int32_t(start >= length))) - reverse;
        }
        for (int m = 0; m < group.matrices; ++m) {
            tables.scores[m * tables.sequences + sequence] = better[m];
            if (LOCATES) tables.places[m * tables.located + sequence] = place[m];
        }
    }
}

template <bool LOCATES>
void scan_unrolled(const Group& group, const Plan& plan, Tables tables) {
    constexpr decltype(&scan_sequences<0, LOCATES>) unrolled[] = {
        scan_sequences<0, LOCATES>, scan_sequences<1, LOCATES>, scan_sequences<2, LOCATES>,
        scan_sequences<3, LOCATES>, scan_sequences<4, LOCATES>, scan_sequences<5, LOCATES>,
        scan_sequences<6, LOCATES>};
    unrolled[group.quartets <= 6 ? group.quartets : 0](group, plan, tables);
}

inline void scan_group(const Group& group, const Plan& plan, Tables tables) {
    (tables.places ? scan_unrolled<true> : scan_unrolled<false>)(group, plan, tables);
}

// The loops of scan.cpp, compiled once for each vector path.

// What a window at each position falls short by on each strand, and a bit where either passes.
template <int STRANDS>
MCES_INLINE void add_shortfalls(const Filter& filter, Batch& batch, int windows,
                                const uint8_t* next_batch) {
    constexpr int VECTORS = 4;  // at a time, so that they share the loading of a table
    for (int at = 0; at < windows; at += VECTORS * LANES) {
        for (int i = 0; i < VECTORS * LANES; i += 64) __builtin_prefetch(next_batch + at + i);
        Bytes sums[STRANDS][VECTORS] = {};
        for (int pair = 0; pair < filter.pairs; ++pair) {
            Bytes tables[STRANDS];
            for (int strand = 0; strand < STRANDS; ++strand)
                tables[strand] = load_table(&filter.shortfalls[(2 * pair + strand) * 16]);
            for (int v = 0; v < VECTORS; ++v) {
                const Bytes codes = load_once(&batch.pair_codes[at + v * LANES + 2 * pair]);
                for (int strand = 0; strand < STRANDS; ++strand)
                    sums[strand][v] = add_capped(sums[strand][v], look_up(tables[strand], codes));
            }
        }
        uint64_t failing[VECTORS * LANES / 64] = {};
        for (int v = 0; v < VECTORS; ++v) {
            for (int strand = 0; strand < STRANDS; ++strand)
                store(&batch.shortfalls[strand][at + v * LANES], sums[strand][v]);
            const Bytes fails = Bytes((sums[0][v] & sums[STRANDS - 1][v]) == splat(TOO_SHORT));
            failing[v * LANES / 64] |= uint64_t(lane_mask(fails)) << (v * LANES % 64);
        }
        for (int i = 0; i < VECTORS * LANES / 64; ++i) batch.passing[at / 64 + i] = ~failing[i];
    }
}

// Lists the windows that passed, each as twice its position plus its strand.
// Whether a window passes is as good as random, so little here branches on it.
MCES_INLINE int list_candidates(Batch& batch, int windows, bool both) {
    uint8_t groups[BATCH / 64];
    int group_count = 0, count = 0, listed = 0;
    for (int group = 0; group * 64 < windows; ++group) {
        groups[group_count] = group;
        group_count += batch.passing[group] != 0;
    }
    for (int i = 0; i < group_count; ++i) {
        uint64_t bits = batch.passing[groups[i]];
        const int first = 64 * groups[i], end = count + __builtin_popcountll(bits);
        // Four at a time, past the end if need be, as most groups have no more.
        for (; count < end; count += 4)
            for (int j = 0; j < 4; ++j, bits &= bits - 1)
                batch.places[count + j] = first + __builtin_ctzll(bits | 1ULL << 63);
        count = end;
    }
    for (int i = 0; i < count; ++i) {
        const int place = batch.places[i];
        batch.candidates[listed] = 2 * place;
        listed += batch.shortfalls[0][place] != TOO_SHORT;
        batch.candidates[listed] = 2 * place + 1;
        listed += both & (batch.shortfalls[1][place] != TOO_SHORT);
    }
    return listed;
}

// Keeps the candidates that reach the threshold. Several sums at a time hide each other's waits.
MCES_INLINE int score_candidates(const Filter& filter, Batch& batch, int count) {
    const int width = filter.width;
    const uint8_t* const firsts[] = {batch.letters.data(),
                                     batch.mirrored.data() + batch.mirrored.size() - width};
    std::fill_n(&batch.candidates[count], ABREAST, 0);
    for (int at = 0; at < count; at += ABREAST) {
        const uint8_t* letters[ABREAST];
        double scores[ABREAST] = {};
        for (int i = 0; i < ABREAST; ++i) {
            const int place = batch.candidates[at + i] / 2, strand = batch.candidates[at + i] % 2;
            letters[i] = firsts[strand] + place * (1 - 2 * strand);
        }
        const double* weights = filter.weights.data();
        for (int column = 0; column < width; ++column, weights += 8)
            for (int i = 0; i < ABREAST; ++i) scores[i] += weights[letters[i][column]];
        std::copy_n(scores, ABREAST, &batch.scores[at]);
    }
    const double threshold = std::max(filter.threshold, -DBL_MAX);  // which N does not reach
    int kept = 0;
    for (int i = 0; i < count; ++i) {
        const double score = batch.scores[i];
        batch.candidates[kept] = batch.candidates[i];
        batch.scores[kept] = score;
        kept += score >= threshold;
    }
    return kept;
}

// Past the end of the text, the batch holds separators.
MCES_INLINE void read_letters(Batch& batch, const uint8_t* text, int64_t left) {
    const int size = batch.letters.size(), known = std::min<int64_t>(size, left);
    uint8_t* __restrict const letters = batch.letters.data();
    uint8_t* __restrict const mirrored = batch.mirrored.data();
    uint8_t* __restrict const pair_codes = batch.pair_codes.data();
    for (int i = 0; i < known; ++i) letters[i] = text[i] & 7;
    std::fill(letters + known, letters + size, SEPARATOR);
    for (int i = 0; i < size; ++i) mirrored[i] = letters[size - 1 - i] ^ 3;
    for (int i = 0; i + LANES < size; i += LANES) {
        const Bytes firsts = Bytes(Shorts(load(letters + i) & 3) << 2);
        store(pair_codes + i, firsts | (load(letters + i + 1) & 3));
    }
}

static void scan_text(Text text, Span<int64_t> starts, const Filter& filter, bool both,
                      Hits& hits) {
    const auto batch = std::make_unique<Batch>(filter.width);
    const int64_t first = starts[0], end = starts[starts.size - 1];
    size_t sequence = 0;
    for (int64_t from = first; from < end; from += BATCH) {
        const int windows = std::min<int64_t>(BATCH, end - from);
        read_letters(*batch, text.data + from, end - from);
        const uint8_t* next = text.data + (from + 2 * BATCH <= end ? from + BATCH : from);
        if (both)
            add_shortfalls<2>(filter, *batch, windows, next);
        else
            add_shortfalls<1>(filter, *batch, windows, next);
        const int count = score_candidates(filter, *batch, list_candidates(*batch, windows, both));

        // A hit's sequence is the number of starts up to it.
        uint64_t start_bits[BATCH / 64] = {};
        int64_t before[BATCH / 64] = {int64_t(sequence)};
        while (starts[sequence + 1] < from + windows) {
            const int64_t place = starts[++sequence] - from;
            start_bits[place / 64] |= 1ULL << place % 64;
        }
        for (int i = 1; i < BATCH / 64; ++i)
            before[i] = before[i - 1] + __builtin_popcountll(start_bits[i - 1]);

        const size_t old = make_room(hits, count, double(from + windows - first) / (end - first));
        int64_t* const sequences = hits.sequences.data() + old;
        int64_t* const positions = hits.positions.data() + old;
        uint8_t* const strands = hits.strands.data() + old;
        for (int i = 0; i < count; ++i) {
            const unsigned place = batch->candidates[i] / 2;
            sequences[i] = before[place / 64] +
                           __builtin_popcountll(start_bits[place / 64] << (63 - place % 64));
            positions[i] = from + place;
            strands[i] = batch->candidates[i] % 2;
        }
        std::copy_n(batch->scores, count, hits.scores.data() + old);
    }
}

// Finds every window whose score under a weight matrix reaches a threshold.
//
//     weights of 1 for A then C and 0 elsewhere, threshold 2, TACGT$
//       ->  position 1 on the given strand, position 3 on the other
//
// A score is a sum of doubles in the order of the matrix's columns. The AVX2 path only decides
// which windows need that sum: it adds what each pair of columns falls short of its best, in
// bytes and rounded down, for 32 windows at once. So both paths give the same hits.
#include <algorithm>
#include <cmath>
#include <cstring>

#include "kernels.hpp"
#include "simd.hpp"

namespace mces {

namespace {
class Scorer {
  public:
    Scorer(Text text, Span<int64_t> starts, Span<double> weights, double threshold)
        : width(weights.size / 4),
          text_(text),
          starts_(starts),
          threshold_(threshold),
          table_(width * 16, -HUGE_VAL) {
        for (int column = 0; column < width; ++column) {
            for (int code = 0; code < 4; ++code) {
                table_[column * 16 + code] = weights[column * 4 + code];
                table_[column * 16 + 8 + code] = weights[column * 4 + 3 - code];
            }
        }
    }

    // The weight of a letter at an offset in the window.
    double weight(int strand, int offset, int code) const {
        return table_[(strand ? width - 1 - offset : offset) * 16 + strand * 8 + code];
    }

    // A candidate is twice its distance from `origin`, plus its strand. They must not decrease.
    void try_windows(int64_t origin, const uint32_t* candidates, size_t count) {
        size_t out = hits.scores.size();
        const size_t first = out;
        resize(out + count);
        // Whether a window passes is as good as random, so nothing here branches on it.
        for (size_t i = 0; i < count; ++i) {
            const int64_t position = origin + candidates[i] / 2;
            const int strand = candidates[i] % 2, step = 1 - 2 * strand;
            const uint8_t* letter = text_.data + position + strand * (width - 1);
            const double* row = table_.data() + strand * 8;
            double score = 0;
            for (int column = 0; column < width; ++column, letter += step, row += 16)
                score += row[*letter & 7];
            hits.positions[out] = position;
            hits.strands[out] = strand;
            hits.scores[out] = score;
            out += (score >= threshold_) & (score != -HUGE_VAL);
        }
        resize(out);
        int64_t sequence = sequence_;
        for (size_t i = first; i < out; ++i) {
            for (int step = 0; step < 3; ++step)
                sequence += starts_[sequence + 1] <= hits.positions[i];
            while (starts_[sequence + 1] <= hits.positions[i]) ++sequence;
            hits.sequences[i] = sequence;
        }
        sequence_ = sequence;
    }

    const int width;
    Hits hits;

  private:
    void resize(size_t size) {
        hits.sequences.resize(size), hits.positions.resize(size);
        hits.strands.resize(size), hits.scores.resize(size);
    }

    Text text_;
    Span<int64_t> starts_;
    double threshold_;
    std::vector<double> table_;
    int64_t sequence_ = 0;
};

#ifdef MCES_X86
constexpr int BUDGET = 250, LANES = 32, BATCH = 4096;

// Sixteen bytes for each pair of columns. Empty if no window can reach the threshold.
std::vector<uint8_t> shortfalls(const Scorer& scorer, int strand, double threshold) {
    const int pairs = (scorer.width + 1) / 2;
    std::vector<double> lost(pairs * 16);
    double best_score = 0;
    for (int pair = 0; pair < pairs; ++pair) {
        double* row = &lost[pair * 16];
        for (int code = 0; code < 16; ++code) {
            row[code] = scorer.weight(strand, 2 * pair, code / 4);
            if (2 * pair + 1 < scorer.width)
                row[code] += scorer.weight(strand, 2 * pair + 1, code % 4);
        }
        const double best = *std::max_element(row, row + 16);
        best_score += best;
        for (int code = 0; code < 16; ++code) row[code] = best - row[code];
    }
    const double allowed = best_score - threshold + 1e-6;  // the margin covers rounding
    if (!(allowed > 0)) return {};
    std::vector<uint8_t> bytes(lost.size());
    for (size_t i = 0; i < lost.size(); ++i)
        bytes[i] = uint8_t(std::min(255.0, lost[i] * (BUDGET / allowed)));
    return bytes;
}

__attribute__((target("avx2"))) inline __m256i load(const uint8_t* bytes) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(bytes));
}

__attribute__((target("avx2"))) inline __m256i add_shortfall(__m256i sum, const uint8_t* table,
                                                             __m256i codes) {
    const __m128i row = _mm_loadu_si128(reinterpret_cast<const __m128i*>(table));
    return _mm256_adds_epu8(sum, _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(row), codes));
}

// Two bits a window, for its two strands.
__attribute__((target("avx2"))) inline uint64_t within_budget(__m256i given, __m256i other) {
    const __m256i budget = _mm256_set1_epi8(char(BUDGET));
    given =
        _mm256_permute4x64_epi64(_mm256_cmpeq_epi8(_mm256_min_epu8(given, budget), given), 0xd8);
    other =
        _mm256_permute4x64_epi64(_mm256_cmpeq_epi8(_mm256_min_epu8(other, budget), other), 0xd8);
    const uint32_t low = _mm256_movemask_epi8(_mm256_unpacklo_epi8(given, other));
    const uint32_t high = _mm256_movemask_epi8(_mm256_unpackhi_epi8(given, other));
    return low | uint64_t(high) << 32;
}

// Returns the first position that is left for the plain path.
__attribute__((target("avx2"))) int64_t scan_avx2(Scorer& scorer, Text text, int64_t from,
                                                  int64_t to, double threshold, bool both) {
    const auto forward = shortfalls(scorer, 0, threshold),
               reverse = shortfalls(scorer, 1, threshold);
    if (forward.empty() || reverse.empty()) return to;
    const int pairs = forward.size() / 16, reach = 2 * pairs;
    std::vector<uint8_t> buffer(BATCH + reach);
    std::vector<uint32_t> passed(2 * BATCH + 4);
    uint64_t masks[BATCH / LANES];
    uint32_t firsts[BATCH / LANES];
    const uint64_t strands = both ? ~0ULL : 0x5555555555555555ULL;
    uint8_t* __restrict const codes = buffer.data();
    while (from + LANES + reach < to) {
        const int windows = std::min<int64_t>(BATCH, (to - from - reach - 1) / LANES * LANES);
        const uint8_t* letters = text.data + from;
        for (int i = 0; i < windows + reach; ++i)
            codes[i] = (letters[i] & 3) << 2 | (letters[i + 1] & 3);
        size_t groups = 0, count = 0;
        for (int at = 0; at < windows; at += LANES) {
            __m256i given = _mm256_setzero_si256(), other = given;
            for (int pair = 0; pair < pairs; ++pair) {
                const __m256i window = load(codes + at + 2 * pair);
                given = add_shortfall(given, &forward[pair * 16], window);
                other = add_shortfall(other, &reverse[pair * 16], window);
            }
            firsts[groups] = 2 * at;
            masks[groups] = within_budget(given, other) & strands;
            groups += masks[groups] != 0;
        }
        for (size_t group = 0; group < groups; ++group) {
            uint64_t mask = masks[group];
            const size_t end = count + __builtin_popcountll(mask);
            // Four at a time, past the end if need be, as most groups have no more.
            for (; count < end; count += 4)
                for (int i = 0; i < 4; ++i, mask &= mask - 1)
                    passed[count + i] = firsts[group] + __builtin_ctzll(mask | 1ULL << 63);
            count = end;
        }
        scorer.try_windows(from, passed.data(), count);
        from += windows;
    }
    return from;
}
#endif
}  // namespace

// Scans the sequences that `starts` bounds, which may be a part of the text.
Hits find_hits(Text text, Span<int64_t> starts, Span<double> weights, double threshold, bool both) {
    Scorer scorer(text, starts, weights, threshold);
    int64_t from = starts[0];
    const int64_t to = starts[starts.size - 1];
#ifdef MCES_X86
    if (path_in_use == Path::AVX2)
        from = scan_avx2(scorer, text, from, to, threshold, both);
#endif
    for (; from + scorer.width <= to; ++from) {
        const uint32_t strands[] = {0, 1};
        scorer.try_windows(from, strands, both ? 2 : 1);
    }
    return std::move(scorer.hits);
}

}  // namespace mces

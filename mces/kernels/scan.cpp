// Finds every window whose score under a weight matrix reaches a threshold.
//
//     weights of 1 for A then C and 0 elsewhere, threshold 2, TACGT$
//       ->  position 1 on the given strand, position 3 on the other
//
// A score is a sum of doubles in the order of the matrix's columns. Vectors only decide which
// windows need that sum: they add what each pair of columns falls short of its best, in bytes and
// rounded down. So every path gives the same hits.
#include <algorithm>
#include <cfloat>
#include <cmath>
#include <memory>

#include "kernels.hpp"

namespace mces {

namespace {
constexpr int BATCH = 4096;  // windows, whose working data fit the first cache
constexpr int ABREAST = 8;
constexpr uint8_t TOO_SHORT = 255;  // where sums of bytes stop

struct Filter {
    Filter(Span<double> matrix, double threshold)
        : width(matrix.size / 4),
          pairs((width + 1) / 2),
          threshold(threshold),
          weights(8 * width, -HUGE_VAL),
          shortfalls(32 * pairs) {
        for (int column = 0; column < width; ++column)
            std::copy_n(&matrix[4 * column], 4, &weights[8 * column]);
        is_reachable = tabulate(0) && tabulate(1);
    }

    const int width, pairs;
    const double threshold;
    bool is_reachable;
    std::vector<double> weights;      // eight a column, so that N needs no branch
    std::vector<uint8_t> shortfalls;  // sixteen for each pair of columns and strand

  private:
    double weight(int strand, int offset, int code) const {
        if (offset == width) return 0;
        return strand ? weights[8 * (width - 1 - offset) + 3 - code] : weights[8 * offset + code];
    }

    bool tabulate(int strand) {
        std::vector<double> lost(pairs * 16);
        double best_score = 0;
        for (int pair = 0; pair < pairs; ++pair) {
            double* row = &lost[pair * 16];
            for (int code = 0; code < 16; ++code)
                row[code] =
                    weight(strand, 2 * pair, code / 4) + weight(strand, 2 * pair + 1, code % 4);
            const double best = *std::max_element(row, row + 16);
            best_score += best;
            for (int code = 0; code < 16; ++code) row[code] = best - row[code];
        }
        const double allowed = best_score - threshold + 1e-6;  // the margin covers rounding
        if (!(allowed > 0)) return false;
        for (int i = 0; i < pairs * 16; ++i)
            shortfalls[i / 16 * 32 + strand * 16 + i % 16] =
                uint8_t(std::min<double>(TOO_SHORT, lost[i] * ((TOO_SHORT - 0.5) / allowed)));
        return true;
    }
};

struct Batch {
    explicit Batch(int width)
        : letters(BATCH + width + 64), mirrored(letters.size()), pair_codes(letters.size()) {}

    std::vector<uint8_t> letters, mirrored, pair_codes;  // mirrored is the reverse complement
    uint8_t shortfalls[2][BATCH] = {};
    uint64_t passing[BATCH / 64];
    uint16_t places[BATCH + 4], candidates[2 * BATCH + ABREAST];
    double scores[2 * BATCH + ABREAST];
};

// Adds `count` rows and returns the first. Room follows the rate of hits in the fraction of the
// text that is `done`, because moving the rows costs as much as finding them.
size_t make_room(Hits& hits, size_t count, double done) {
    const size_t old = hits.scores.size(), size = old + count;
    auto grow = [&](auto& column) {
        if (size > column.capacity()) column.reserve(size * std::min(1.25 / done, 32.0));
        column.resize(size);
    };
    grow(hits.sequences), grow(hits.positions), grow(hits.strands), grow(hits.scores);
    return old;
}
}  // namespace

}  // namespace mces

#define MCES_LOOPS "scan_loops.hpp"
#include "each_path.hpp"

namespace mces {

// Scans the sequences that `starts` bounds, which may be a part of the text.
Hits find_hits(Text text, Span<int64_t> starts, Span<double> weights, double threshold, bool both) {
    const Filter filter(weights, threshold);
    Hits hits;
    if (filter.is_reachable) MCES_ON_PATH(scan_text)(text, starts, filter, both, hits);
    return hits;
}

}  // namespace mces

// Slides one matrix along another, on both strands, with a quarter taken from every cell.
//
//     the matrices of AC and TACT  ->  a cosine of 0.71 with the whole, and 1 with the part covered
#include <algorithm>
#include <cmath>

#include "refining.hpp"

namespace mces {

// `offset` and `flipped` place `other` against the start of `matrix`, where the whole fits best.
Cosines best_cosines(Span<double> matrix, Span<double> other) {
    auto centred = [](Span<double> cells) {
        std::vector<double> values(cells.size);
        for (size_t i = 0; i < cells.size; ++i) values[i] = cells[i] - 0.25;
        return values;
    };
    auto dot = [](const double* a, const double* b, int count) {
        double sums[4] = {};
        for (int i = 0; i < count; i += 4)
            for (int base = 0; base < 4; ++base) sums[base] += a[i + base] * b[i + base];
        return (sums[0] + sums[1]) + (sums[2] + sums[3]);
    };
    std::vector<double> ours = centred(matrix), theirs = centred(other);
    const int own = ours.size(), size = theirs.size();
    const double norm = dot(ours.data(), ours.data(), own);
    const double whole = std::sqrt(norm * dot(theirs.data(), theirs.data(), size) + 1e-12);
    Cosines best;
    for (bool flipped : {false, true}) {
        for (int shift = 4 - size; shift < own; shift += 4) {
            const int from = std::max(shift, 0), count = std::min(own, shift + size) - from;
            const double* part = theirs.data() + from - shift;
            const double product = dot(ours.data() + from, part, count);
            if (product / whole > best.whole)
                best = {product / whole, best.covered, shift / 4, flipped};
            if (product <= 0) continue;
            const double covered = std::sqrt(norm * dot(part, part, count) + 1e-12);
            best.covered = std::max(best.covered, product / covered);
        }
        std::reverse(theirs.begin(), theirs.end());
    }
    return best;
}

}  // namespace mces

// Adds up the letters of weighted windows, column by column, with `flank` more on each side.
//
//     TACGT$, windows of width 2 at 1 (given strand) and 3 (other strand), weights 1 and 0.5
//       ->  1.5 A in the first column, 1.5 C in the second
//
// A flank ends with its sequence, and N adds nothing.
#include <algorithm>
#include <cstring>

#include "kernels.hpp"

namespace mces {

namespace {
constexpr size_t AHEAD = 16;

// Whether eight letters are all A, C, G or T.
bool are_bases(const uint8_t* letters) {
    uint64_t eight;
    std::memcpy(&eight, letters, 8);
    return !(eight & 0xfcfcfcfcfcfcfcfcULL);
}
}  // namespace

std::vector<double> count_columns(Text text, Span<int64_t> positions, Span<uint8_t> strands,
                                  Span<double> weights, int width, int flank) {
    const int columns = width + 2 * flank;
    // Eight cells a column, so that N needs no branch; each strand in the text's direction.
    std::vector<double> cells(2 * columns * 8);
    for (size_t hit = 0; hit < positions.size; ++hit) {
        if (hit + AHEAD < positions.size) __builtin_prefetch(text.data + positions[hit + AHEAD]);
        const int64_t position = positions[hit];
        const double weight = weights[hit];
        double* origin = &cells[((strands[hit] ? columns : 0) + flank) * 8];
        const int64_t reach = std::min<int64_t>(width + flank, text.size - position);
        int64_t i = 0;
        for (; i + 8 <= reach && are_bases(&text[position + i]); i += 8)
            for (int64_t j = i; j < i + 8; ++j) origin[j * 8 + text[position + j]] += weight;
        for (; i < reach; ++i) {
            if (text[position + i] == SEPARATOR) break;
            origin[i * 8 + (text[position + i] & 7)] += weight;
        }
        for (i = -1; i >= -flank && position + i >= 0; --i) {
            if (text[position + i] == SEPARATOR) break;
            origin[i * 8 + (text[position + i] & 7)] += weight;
        }
    }
    std::vector<double> counts(columns * 4);
    for (int column = 0; column < columns; ++column)
        for (int code = 0; code < 4; ++code)
            counts[column * 4 + code] =
                cells[column * 8 + code] + cells[(2 * columns - 1 - column) * 8 + 3 - code];
    return counts;
}

}  // namespace mces

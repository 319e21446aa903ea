// Adds up the sequences that have a site, at every threshold of every matrix.
//
//     scores 5, 0, 2 with a shift of 1, and summands 1, 10, 100
//       ->  111 at level 0, 101 at level 1, 1 at level 2, and 0 above
#include <algorithm>

#include "library.hpp"

namespace mces {

void sum_by_level(const int16_t* scores, Span<int64_t> shifts, Span<int32_t> summands,
                  int64_t* sums) {
    // Four sums in a vector of 128 bits, which every path has, and as few as cannot overflow.
    typedef int32_t Quartet __attribute__((vector_size(16)));
    const size_t sequences = summands.size / SUMMANDS;
    int64_t largest = 1;
    for (size_t i = 0; i < summands.size; ++i)
        largest = std::max(largest, std::abs(int64_t(summands[i])));
    const size_t batch = std::max<int64_t>(1, INT32_MAX / largest);

    for (size_t matrix = 0; matrix < shifts.size; ++matrix, scores += sequences) {
        int64_t* own = sums + matrix * LEVELS * SUMMANDS;
        std::fill_n(own, LEVELS * SUMMANDS, 0);
        const int shift = shifts[matrix];
        for (size_t first = 0; first < sequences; first += batch) {
            Quartet partial[LEVELS][SUMMANDS / 4] = {};
            for (size_t i = first, end = std::min(sequences, first + batch); i < end; ++i) {
                const int raw = scores[i] >> shift, positive = raw & ~(raw >> 31);
                Quartet* row = partial[std::min(positive, LEVELS - 1)];
                for (int part = 0; part < SUMMANDS / 4; ++part) {
                    Quartet added;
                    std::memcpy(&added, summands.data + i * SUMMANDS + 4 * part, sizeof added);
                    row[part] += added;
                }
            }
            for (int cell = 0; cell < LEVELS * SUMMANDS; ++cell)
                own[cell] += partial[cell / SUMMANDS][cell % SUMMANDS / 4][cell % 4];
        }
        for (int cell = (LEVELS - 1) * SUMMANDS - 1; cell >= 0; --cell)
            own[cell] += own[cell + SUMMANDS];
    }
}

}  // namespace mces

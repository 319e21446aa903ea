// The signatures of the kernels that only refining needs.
#pragma once

#include "common.hpp"

namespace mces {

std::vector<uint8_t> shuffle_stretches(Text text, Span<int64_t> starts, Span<uint64_t> seeds,
                                       int step);
std::vector<uint64_t> least_hashes(Text text, Span<int64_t> starts, bool both);
std::vector<int32_t> count_gapped_words(Text text, int half, int gap, bool both);

struct Cosines {
    double whole = -1, covered = 0;
    int offset = 0;
    bool flipped = false;
};
Cosines best_cosines(Span<double> matrix, Span<double> other);

}  // namespace mces

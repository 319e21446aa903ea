// The kernels for a whole library of matrices. Each is described in its own file.
#pragma once

#include <cstring>

#include "common.hpp"

namespace mces {

constexpr int16_t NO_SCORE = INT16_MIN;

// Fills a row for each matrix. A place is twice the window's offset, plus its strand. Only the
// first sequences, which have a turn, get one.
void best_windows(Text text, Span<int64_t> starts, Span<int64_t> turns, Span<int16_t> weights,
                  Span<int64_t> widths, bool both, int16_t* scores, int32_t* places);

constexpr int LEVELS = 64, SUMMANDS = 8;

// Fills LEVELS rows of SUMMANDS sums for each matrix.
void sum_by_level(const int16_t* scores, Span<int64_t> shifts, Span<int32_t> summands,
                  int64_t* sums);

}  // namespace mces

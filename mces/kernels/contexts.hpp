// The kernels of contexts.cpp.
#pragma once

#include "common.hpp"

namespace mces {

// A context has a side for each site of a pair, and a side has these words.
enum { NEAR, FAR, KNOWN, SIDE_WORDS, CONTEXT_WORDS = 2 * SIDE_WORDS };

struct Contexts {
    std::vector<uint64_t> words;
    std::vector<uint64_t> hashes;
    std::vector<uint8_t> are_periodic;
};
// `bounds` has four positions for each pair: the start and end of its left and right site.
Contexts pair_contexts(Text text, Span<int64_t> bounds);

std::vector<int64_t> count_families(Span<uint64_t> words, Span<int64_t> starts);

}  // namespace mces

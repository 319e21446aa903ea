// The kernels' signatures. Each is described in its own file.
#pragma once

#include <string>

#include "common.hpp"

namespace mces {

struct Records {
    std::vector<uint8_t> text;
    std::string names;
    int64_t first_invalid = -1;
};
Records parse_fasta(Text bytes, Text table, uint8_t separator);

std::vector<uint8_t> join_pieces(Text text, Span<int64_t> firsts, Span<int64_t> lengths);

std::vector<uint64_t> hash_sequences(Text text, Span<int64_t> starts, uint64_t seed, bool both);
std::vector<uint8_t> shuffle_sequences(Text text, Span<int64_t> starts, Span<uint64_t> seeds);
std::vector<int64_t> repeated_letters(Text text, Span<int64_t> starts, bool both);

struct WordCounts {
    std::vector<uint64_t> words;
    std::vector<uint8_t> lengths;
    std::vector<uint32_t> counts;
};
WordCounts frequent_words(Text text, Span<int32_t> suffixes, int32_t* lcp, int min_length,
                          Span<int64_t> slacks, bool both);
std::vector<uint32_t> count_words(Span<Text> texts, Span<uint64_t> words, Span<uint8_t> lengths,
                                  bool both);

struct Overlaps {
    std::vector<uint8_t> lengths;
    std::vector<int8_t> offsets;
    std::vector<uint8_t> flips;
};
Overlaps find_overlaps(Span<uint64_t> words, Span<uint8_t> lengths, bool both);

struct Hits {
    std::vector<int64_t> sequences;
    std::vector<int64_t> positions;
    std::vector<uint8_t> strands;
    std::vector<double> scores;
};
Hits find_hits(Text text, Span<int64_t> starts, Span<double> weights, double threshold, bool both);
std::vector<double> count_columns(Text text, Span<int64_t> positions, Span<uint8_t> strands,
                                  Span<double> weights, int width, int flank);

std::vector<uint8_t> mask_tandem_repeats(Text text);

std::vector<int32_t> count_bases(Text text, Span<int64_t> starts);
constexpr int CHAIN_SIZE = 4 + 16 + 64;
std::vector<int64_t> count_triplets(Text text, Span<int64_t> starts, Span<uint8_t> groups,
                                    int group_count);
std::vector<double> score_chains(Text text, Span<int64_t> positions, Span<uint8_t> groups,
                                 Span<double> chains, int width);

}  // namespace mces

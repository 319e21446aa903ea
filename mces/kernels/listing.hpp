// The kernels of listing.cpp.
#pragma once

#include <string>

#include "common.hpp"

namespace mces {

struct SiteList {
    explicit SiteList(size_t size) : positions(size), matrices(size), strands(size), scores(size) {}

    std::vector<int64_t> positions, matrices;
    std::vector<uint8_t> strands;
    std::vector<double> scores;
};
SiteList list_sites(Text text, int64_t end, Span<double> weights, Span<int64_t> widths,
                    Span<double> thresholds, bool both);

struct SiteColumns {
    Span<int64_t> positions, matrices;
    Span<uint8_t> strands;
    Span<double> scores;
};
struct RowParts {
    const std::vector<std::string>& ids;  // for each matrix, like `widths`
    Span<int64_t> widths;
    const std::vector<std::string>& labels;  // for each sequence, like the rest
    Span<int64_t> starts, origins;
    Span<uint8_t> are_reverse;
};
std::string format_sites(Text text, const SiteColumns& sites, const RowParts& parts, bool as_bed);

}  // namespace mces

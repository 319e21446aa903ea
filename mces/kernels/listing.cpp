// Lists the sites of many matrices in order, and writes them as rows of text.
//
//     matrices for AC and CG, in TACGT$
//       ->  position 1 (AC, +), position 2 (CG, +), position 3 (AC, -)
//
// A library has a site at every other base, so a genome's table has a billion rows.
#include "listing.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <numeric>

#include "kernels.hpp"

namespace mces {

namespace {
constexpr size_t NUMBER_ROOM = 420;  // for the longest double in full, and a row's whole numbers

char* put(char* out, const std::string& cell) {
    out = std::copy(cell.begin(), cell.end(), out);
    *out = '\t';
    return out + 1;
}

char* put(char* out, int64_t number) {
    out = std::to_chars(out, out + 20, number).ptr;
    *out = '\t';
    return out + 1;
}

// As "%.3f" would, which is asked only where the product's rounding could matter.
char* put_score(char* out, double score) {
    const double scaled = std::fabs(score) * 1000 + 0.5;
    const int64_t whole = scaled < 1e9 ? int64_t(scaled) : 0;
    if (!(std::fabs(scaled - whole - 0.5) < 0.4999)) {
        const int size = std::snprintf(out, NUMBER_ROOM, "%.3f\t", score);
        out[size - 5] = '.';  // whatever the locale
        return out + size;
    }
    if (std::signbit(score)) *out++ = '-';
    out = std::to_chars(out, out + 20, whole / 1000).ptr;
    *out++ = '.';
    for (int place : {100, 10, 1}) *out++ = '0' + whole / place % 10;
    *out = '\t';
    return out + 1;
}
}  // namespace

// The sites that start before `end`. A window that passes on both strands is one site.
SiteList list_sites(Text text, int64_t end, Span<double> weights, Span<int64_t> widths,
                    Span<double> thresholds, bool both) {
    struct Site {
        int32_t position, matrix : 31;
        uint32_t strand : 1;
        double score;
    };
    std::vector<Site> found, sorted;
    const double* own = weights.data;
    for (size_t matrix = 0; matrix < widths.size; own += 4 * widths[matrix++]) {
        const int64_t bounds[] = {0, std::min<int64_t>(text.size, end + widths[matrix] - 1)};
        const Hits hits = find_hits(text, {bounds, 2}, {own, size_t(4 * widths[matrix])},
                                    thresholds[matrix], both);
        for (size_t i = 0; i < hits.positions.size(); ++i) {
            const Site site{int32_t(hits.positions[i]), int32_t(matrix), hits.strands[i],
                            hits.scores[i]};
            if (!i || hits.positions[i - 1] != site.position)
                found.push_back(site);
            else if (found.back().score <= site.score - 1e-9)
                found.back() = site;
        }
    }
    // A stable sort by position, a digit at a time.
    constexpr int DIGIT = 10, LAST = (1 << DIGIT) - 1;
    sorted.resize(found.size());
    for (int shift = 0; widths.size > 1 && end >> shift; shift += DIGIT) {
        size_t firsts[LAST + 2] = {};
        for (const Site& site : found) ++firsts[(site.position >> shift & LAST) + 1];
        std::partial_sum(std::begin(firsts), std::end(firsts), firsts);
        for (const Site& site : found) sorted[firsts[site.position >> shift & LAST]++] = site;
        found.swap(sorted);
    }
    SiteList list(found.size());
    for (size_t i = 0; i < found.size(); ++i) {
        list.positions[i] = found[i].position, list.matrices[i] = found[i].matrix;
        list.strands[i] = found[i].strand, list.scores[i] = found[i].score;
    }
    return list;
}

// A sequence's first base lies at its origin, and the rest after it or, if reverse, before it.
// In BED a sequence without a label has no rows.
std::string format_sites(Text text, const SiteColumns& sites, const RowParts& parts, bool as_bed) {
    std::string rows;
    size_t used = 0, sequence = 0;
    for (size_t i = 0; i < sites.positions.size; ++i) {
        const int64_t position = sites.positions[i], width = parts.widths[sites.matrices[i]];
        while (parts.starts[sequence + 1] <= position) ++sequence;
        const std::string &label = parts.labels[sequence], &id = parts.ids[sites.matrices[i]];
        if (as_bed && label.empty()) continue;
        const size_t room = used + label.size() + id.size() + width + NUMBER_ROOM;
        if (room > rows.size()) rows.resize(std::max(room + room / 2, 60 * sites.positions.size));

        const bool is_reverse = parts.are_reverse[sequence], is_minus = sites.strands[i];
        const int64_t offset = position - parts.starts[sequence];
        const int64_t start = parts.origins[sequence] + (is_reverse ? -offset - width : offset);
        char* out = rows.data() + used;
        if (as_bed) {
            out = put_score(put(put(put(put(out, label), start), start + width), id),
                            sites.scores[i]);
            *out++ = "+-"[is_minus != is_reverse];
        } else {
            out = put(put(put(put(out, id), label), start), start + width);
            *out++ = "+-"[is_minus], *out++ = '\t';
            out = put_score(out, sites.scores[i]);
            const char* letters = is_minus ? "TGCA" : "ACGT";
            const uint8_t* base = text.data + position + is_minus * (width - 1);
            for (int64_t column = 0; column < width; ++column, base += 1 - 2 * is_minus)
                *out++ = letters[*base & 3];
        }
        *out++ = '\n';
        used = out - rows.data();
    }
    rows.resize(used);
    return rows;
}

}  // namespace mces

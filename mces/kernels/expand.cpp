// Fills a pattern's wildcards one at a time, keeping the windows that are still within d.
//
//     AC.T with d = 0, rows {ACGT, ACTT} and {ACGT}  ->  ACGT, score 8
//
// A motif's score is the number of letters that match in the best site of each sequence.
#include "exact.hpp"

namespace mces {

Expander::Expander(const Instance& instance, Search& search)
    : excluded(instance.length, std::vector<bool>(instance.symbols)),
      instance_(instance),
      search_(search),
      sites_(instance.length + 1) {}

void Expander::report(const Probe& pattern, const std::vector<Site>& sites) {
    int score = 0, holders = 0, row = -1, best = 0;
    for (const Site& site : sites) {
        if (site.taken) return;
        const int matched = instance_.length - instance_.mismatches + site.spare;
        if (site.row != row) ++holders, row = site.row, best = 0;
        if (matched > best) score += matched - best, best = matched;
    }
    search_.add(pattern.letters, instance_.length, score, holders);
}

void Expander::fill(Probe& pattern, uint64_t wildcards, int depth) {
    const std::vector<Site>& sites = sites_[depth];
    if (!wildcards) return report(pattern, sites);
    const int column = __builtin_ctzll(wildcards);
    const uint8_t* letters = instance_.text.data + column;
    std::vector<Site>& kept = sites_[depth + 1];
    for (size_t symbol : search_.branches(instance_.symbols)) {
        if (excluded[column][symbol]) continue;
        kept.clear();
        int holders = 0, row = -1;
        const int rows = sites.back().row + 1;
        for (Site site : sites) {
            if (holders + rows - site.row < instance_.quorum) break;
            site.spare -= letters[site.window] != symbol;
            if (site.spare < 0) continue;
            kept.push_back(site);
            if (!site.taken && site.row != row) ++holders, row = site.row;
        }
        search_.spend(15 + 4 * kept.size());
        if (holders < instance_.quorum) continue;
        pattern.letters[column] = symbol;
        fill(pattern, wildcards & (wildcards - 1), depth + 1);
    }
    pattern.letters[column] = NO_MATCH;
}

MCES_HOT static bool has_site(const Probe& pattern, const uint8_t* text, const Row& row,
                              int least) {
    for (uint32_t i = row.taken; i < row.size; ++i)
        if (count_bits(pattern.matches(text + row.windows[i])) >= least) return true;
    return false;
}

// Rows that most likely lack a site should come first.
void Expander::expand(Probe& pattern, uint64_t wildcards, const std::vector<Row>& rows) {
    const uint8_t* text = instance_.text.data;
    const int least = instance_.length - instance_.mismatches - count_bits(wildcards);
    int possible = 0;
    for (const Row& row : rows) possible += row.taken < row.size;
    for (const Row& row : rows) {
        search_.spend(10 + row.size);
        possible -= row.taken < row.size && !has_site(pattern, text, row, least);
        if (possible < instance_.quorum) return;
    }
    std::vector<Site>& sites = sites_[0];
    sites.clear();
    for (size_t r = 0; r < rows.size(); ++r) {
        for (uint32_t i = 0; i < rows[r].size; ++i) {
            const int spare = count_bits(pattern.matches(text + rows[r].windows[i])) - least;
            if (spare >= 0)
                sites.push_back(
                    {rows[r].windows[i], int32_t(r), int16_t(spare), i < rows[r].taken});
        }
        search_.spend(4 * rows[r].size);
    }
    fill(pattern, wildcards, 0);
}

// For each motif and sequence, the first window at the least distance; or -1, at l + 1.
MCES_HOT static void find_nearest(const Instance& instance, Text motifs, Nearest& nearest) {
    size_t out = 0;
    for (size_t at = 0; at < motifs.size; at += instance.length) {
        const Probe motif(instance.length, motifs.data + at);
        for (int row = 0; row < instance.sequences(); ++row, ++out) {
            int best = -1, where = -1;
            for (int64_t i = instance.row_starts[row]; i < instance.row_starts[row + 1]; ++i) {
                const int matched =
                    count_bits(motif.matches(instance.text.data + instance.windows[i]));
                if (matched > best) best = matched, where = instance.windows[i];
            }
            nearest.distances[out] = instance.length - best;
            nearest.windows[out] = where;
        }
    }
}

Nearest nearest_windows(const Instance& instance, Text motifs) {
    const size_t size = motifs.size / instance.length * instance.sequences();
    Nearest nearest{std::vector<int32_t>(size), std::vector<int32_t>(size)};
    find_nearest(instance, motifs, nearest);
    return nearest;
}

}  // namespace mces

// Finds each sequence's best window under each of many matrices.
//
//     whole-number weights of 1 for A then C and 0 elsewhere, TTGTA$
//       ->  score 2, at position 2 on the other strand
//
// Eight matrices on two strands share a row of sixteen lanes. A table has a row for each word of
// four letters, so three look-ups score a window of twelve letters for all of them at once.
//
// A sequence is read from its "turn" to its end and then from its start, and of equal windows the
// first wins. With a random turn, that favours no position.
#include <algorithm>

#include "library.hpp"

namespace mces {
namespace {
constexpr int GROUP = 8, ROW_LANES = 2 * GROUP;
constexpr int64_t LONGEST_STRETCH = 30'000;  // its steps are counted in 16 bits
constexpr int64_t PART = 65'536;  // letters, whose codes stay in the cache for all groups

struct alignas(32) Row {
    int16_t lanes[ROW_LANES];
};
constexpr int ROW_WORDS = sizeof(Row) / 8;

struct Group {
    std::vector<Row> rows;  // 256 for each quartet of columns
    Row widths;
    int matrices, quartets, narrowest, widest;
};

// Windows that start one after another, with `room` known letters from the first one on.
struct Stretch {
    int64_t from;
    int32_t count, room, step;
};

// For a part of the sequences. Its positions count from the part's start.
struct Plan {
    std::vector<uint16_t> codes;  // where the row for the four letters at each position lies
    std::vector<Stretch> stretches;
    std::vector<size_t> firsts;  // of each sequence's stretches
    std::vector<int32_t> turns, lengths;
};

// Where a group's results for a part go: tables with a row for each matrix.
struct Tables {
    int16_t* scores;
    size_t sequences;
    int32_t* places;
    size_t located;
};

inline int fitting(const Stretch& stretch, int width) {
    return std::max(0, std::min(stretch.count, stretch.room - width + 1));
}
}  // namespace
}  // namespace mces

#define MCES_LOOPS "library_loops.hpp"
#include "each_path.hpp"

namespace mces {
namespace {
// Adds the stretches of the windows that start from `from` to `to`, in a sequence up to `end`.
void add_stretches(Plan& plan, Text text, int64_t from, int64_t to, int64_t end, int64_t step) {
    for (int64_t at = from; at < to; ++at) {
        const void* unknown = std::memchr(text.data + at, UNKNOWN, end - at);
        const int64_t stop = unknown ? static_cast<const uint8_t*>(unknown) - text.data : end;
        for (int64_t count; (count = std::min({LONGEST_STRETCH, stop - at, to - at})); at += count)
            plan.stretches.push_back(
                {at, int32_t(count), int32_t(stop - at), int32_t(step + at - from)});
    }
}

// Without `turns`, each sequence is read from its start.
void make_plan(Plan& plan, Text whole, Span<int64_t> starts, const int64_t* turns, int widest) {
    const Text text{whole.data + starts[0], size_t(starts[starts.size - 1] - starts[0])};
    plan.stretches.clear(), plan.firsts.clear(), plan.turns.clear(), plan.lengths.clear();
    plan.codes.assign(text.size + widest + 4, 0);
    const uint8_t* __restrict letters = text.data;
    uint16_t* __restrict codes = plan.codes.data();
    size_t at = 0;
    for (; at + 4 <= text.size; ++at)
        codes[at] = ROW_WORDS * ((letters[at] & 3) << 6 | (letters[at + 1] & 3) << 4 |
                                 (letters[at + 2] & 3) << 2 | (letters[at + 3] & 3));
    for (; at < text.size; ++at)
        for (size_t i = at; i < text.size; ++i)
            codes[at] += ROW_WORDS * ((letters[i] & 3) << 2 * (3 - (i - at)));
    for (size_t sequence = 0; sequence + 1 < starts.size; ++sequence) {
        const int64_t first = starts[sequence] - starts[0];
        const int64_t end = starts[sequence + 1] - starts[0] - 1;
        const int64_t turn = first + (turns ? turns[sequence] : 0);
        plan.firsts.push_back(plan.stretches.size());
        plan.turns.push_back(turn - first);
        plan.lengths.push_back(end - first);
        add_stretches(plan, text, turn, end, end, 0);
        add_stretches(plan, text, first, turn, end, end - turn);
    }
    plan.firsts.push_back(plan.stretches.size());
}

Group make_group(const int16_t* weights, const int64_t* widths, int matrices, bool both) {
    const auto [narrowest, widest] = std::minmax_element(widths, widths + matrices);
    Group group{{}, {}, matrices, int(*widest + 3) / 4, int(*narrowest), int(*widest)};
    std::vector<Row> columns(group.quartets * 16);
    for (int m = 0; m < matrices; weights += 4 * widths[m++]) {
        group.widths.lanes[m] = group.widths.lanes[GROUP + m] = widths[m];
        for (int64_t cell = 0, cells = 4 * widths[m]; cell < cells; ++cell) {
            columns[cell].lanes[m] = weights[cell];
            columns[cell].lanes[GROUP + m] = weights[both ? cells - 1 - cell : cell];
        }
    }
    group.rows.resize(group.quartets * 256);
    for (size_t row = 0; row < group.rows.size(); ++row) {
        Row sum = {};
        for (int offset = 0; offset < 4; ++offset) {
            const Row& part = columns[row / 256 * 16 + offset * 4 + (row >> 2 * (3 - offset) & 3)];
            for (int lane = 0; lane < ROW_LANES; ++lane) sum.lanes[lane] += part.lanes[lane];
        }
        group.rows[row] = sum;
    }
    return group;
}
}  // namespace

void best_windows(Text text, Span<int64_t> starts, Span<int64_t> turns, Span<int16_t> weights,
                  Span<int64_t> widths, bool both, int16_t* scores, int32_t* places) {
    if (!widths.size) return;
    const int widest = *std::max_element(widths.data, widths.data + widths.size);
    std::vector<Group> groups;
    const int16_t* cells = weights.data;
    for (size_t first = 0; first < widths.size; first += GROUP) {
        const int matrices = std::min<size_t>(GROUP, widths.size - first);
        groups.push_back(make_group(cells, widths.data + first, matrices, both));
        for (int m = 0; m < matrices; ++m) cells += 4 * widths[first + m];
    }
    const size_t sequences = starts.size - 1;
    Plan plan;
    for (size_t from = 0, to = 0; from < sequences; from = to) {
        const bool is_located = from < turns.size;
        const size_t limit = is_located ? turns.size : sequences;
        while (to < limit && starts[to] - starts[from] < PART) ++to;
        make_plan(plan, text, {&starts[from], to - from + 1}, is_located ? &turns[from] : nullptr,
                  widest);
        for (size_t i = 0; i < groups.size(); ++i) {
            int32_t* own = is_located ? places + i * GROUP * turns.size + from : nullptr;
            const Tables tables{scores + i * GROUP * sequences + from, sequences, own, turns.size};
            MCES_ON_PATH(scan_group)(groups[i], plan, tables);
        }
    }
}

}  // namespace mces

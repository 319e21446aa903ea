// Tells the pairs of sites that are copies of one another, by the bases around the sites.
//
//     ...GGTC [left site] ACTTGA [right site] TTAC...
//       ->  one side: CTGG... outside and ACT inside; the other, complemented: AATG... and TCA
//
// So a pair and its reverse complement have the same two sides. A side's NEAR word has up to 16
// bases inside and the first 12 outside, and its FAR word the next 32. KNOWN has a bit for each
// base that is there: the even bits for NEAR, and the odd ones for FAR.
#include "contexts.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace mces {
namespace {
enum { UNLIKE, FAINT, ALIKE };

struct Families {
    explicit Families(int64_t size) : parents(size), sizes(size, 1), count(size) {
        std::iota(parents.begin(), parents.end(), 0);
    }

    void link(int64_t one, int64_t other) {
        one = root(one), other = root(other);
        if (one == other) return;
        parents[one] = other;
        largest = std::max(largest, sizes[other] += sizes[one]);
        --count;
    }

    int64_t root(int64_t member) {
        while (parents[member] != member) member = parents[member] = parents[parents[member]];
        return member;
    }

    std::vector<int64_t> parents, sizes;
    int64_t count, largest = 1;
};
}  // namespace
}  // namespace mces

#define MCES_LOOPS "context_loops.hpp"
#include "each_path.hpp"

namespace mces {

namespace {
constexpr int INSIDE = 16, NEAR_OUTSIDE = 12, LONGEST_PERIOD = 12, SHORTEST_REPEAT = 16;
using Side = std::array<uint64_t, SIDE_WORDS>;

uint8_t code_at(Text text, int64_t position) {
    return uint64_t(position) < text.size ? text[position] : SEPARATOR;
}

// `step` leads away from the other site. `outer` and `inner` are the bases beside this one.
Side read_side(Text text, int64_t outer, int64_t inner, int step, int64_t gap) {
    Side side = {};
    const uint64_t flip = step > 0 ? 3 : 0;
    auto put = [&](int word, int slot, uint8_t code) {
        if (code >= UNKNOWN) return;
        side[word] |= (code ^ flip) << 2 * slot;
        side[KNOWN] |= 1ULL << (2 * slot + word);
    };
    for (int i = 0; i < std::min<int64_t>(INSIDE, gap / 2); ++i)
        put(NEAR, NEAR_OUTSIDE + i, text[inner - step * i]);
    for (int i = 0; i < NEAR_OUTSIDE + MAX_WORD; ++i) {
        const uint8_t code = code_at(text, outer + step * i);
        if (code == SEPARATOR) break;
        i < NEAR_OUTSIDE ? put(NEAR, i, code) : put(FAR, i - NEAR_OUTSIDE, code);
    }
    return side;
}

// Whether about four in five of the bases equal the one that lies a period further on.
bool has_period(Text text, int64_t start, int64_t end, int period) {
    int64_t allowed = (end - start - period - 4) / 5;
    for (int64_t i = start; i + period < end; ++i) {
        const uint8_t code = code_at(text, i), later = code_at(text, i + period);
        if (code == SEPARATOR || later == SEPARATOR) return false;
        if ((code != later || code == UNKNOWN) && --allowed < 0) return false;
    }
    return true;
}

// A tandem repeat has three units or more, so that a direct repeat of a site is none.
bool is_periodic(Text text, int64_t start, int64_t end) {
    for (int period = 1; period <= LONGEST_PERIOD; ++period) {
        const int64_t lacking = std::max(3 * period, SHORTEST_REPEAT) - (end - start);
        if (lacking <= 0 ? has_period(text, start, end, period)
                         : has_period(text, start - lacking, end, period) ||
                               has_period(text, start, end + lacking, period))
            return true;
    }
    return false;
}
}  // namespace

Contexts pair_contexts(Text text, Span<int64_t> bounds) {
    Contexts contexts;
    contexts.words.reserve(bounds.size / 4 * CONTEXT_WORDS);
    for (const int64_t* at = bounds.data; at < bounds.data + bounds.size; at += 4) {
        const int64_t gap = at[2] - at[1];
        Side sides[] = {read_side(text, at[0] - 1, at[1], -1, gap),
                        read_side(text, at[3], at[2] - 1, 1, gap)};
        if (sides[1] < sides[0]) std::swap(sides[0], sides[1]);
        uint64_t hash = 0;
        for (const Side& side : sides) {
            for (uint64_t word : side) hash = mix(hash + word + 1), contexts.words.push_back(word);
        }
        contexts.hashes.push_back(hash);
        contexts.are_periodic.push_back(is_periodic(text, at[0], at[3]));
    }
    return contexts;
}

// How many families the contexts between each two `starts` form, and the size of the largest.
// Alike ones are linked. The copies of an old repeat are too diverged for that, but each is faintly
// like many others of its cell.
std::vector<int64_t> count_families(Span<uint64_t> words, Span<int64_t> starts) {
    std::vector<int64_t> counts;
    for (size_t cell = 0; cell + 1 < starts.size; ++cell) {
        const int64_t size = starts[cell + 1] - starts[cell];
        const uint64_t* contexts = words.data + starts[cell] * CONTEXT_WORDS;
        Families families(size);
        std::vector<int64_t> faint(size);
        MCES_ON_PATH(compare_all)(contexts, families, faint.data());
        for (int64_t member = 0, last = -1; member < size; ++member) {
            if (faint[member] < std::max<int64_t>(2, size / 12)) continue;
            if (last >= 0) families.link(last, member);
            last = member;
        }
        counts.insert(counts.end(), {families.count, std::min(families.largest, size)});
    }
    return counts;
}

}  // namespace mces

// Shuffles stretches uniformly among those with the same counts of tri- or dinucleotides.
//
// A stretch is an Euler path through the graph whose nodes are pairs of bases, or single ones. A
// random tree towards the last node (Wilson's algorithm) fixes each node's last exit; the other
// exits are taken in random order. With trinucleotides kept, AACAAGAA can only become itself or
// AAGAACAA.
#include <algorithm>
#include <array>

#include "kernels.hpp"
#include "refining.hpp"

namespace mces {

namespace {
constexpr int LETTERS = 5;

struct Random {
    uint64_t state;
    uint32_t below(uint32_t bound) {
        state += 0x9e3779b97f4a7c15ULL;
        return (mix(state) >> 32) * bound >> 32;
    }
};

// A node has ORDER letters.
template <int ORDER>
void shuffle(uint8_t* letters, size_t length, Random& random, std::vector<uint8_t>& exits) {
    constexpr int NODES = ORDER == 1 ? LETTERS : LETTERS * LETTERS;
    auto follow = [](int node, uint8_t last) { return node % (NODES / LETTERS) * LETTERS + last; };
    auto node_at = [=](size_t i) { return follow(letters[i], letters[i + ORDER - 1]); };
    std::array<uint32_t, NODES> degree{}, first{}, next{}, last_exit{};
    for (size_t i = 0; i + ORDER < length; ++i) ++degree[node_at(i)];
    for (int node = 1; node < NODES; ++node) first[node] = first[node - 1] + degree[node - 1];
    exits.resize(length);
    next = first;
    for (size_t i = 0; i + ORDER < length; ++i) exits[next[node_at(i)]++] = letters[i + ORDER];

    const int root = node_at(length - ORDER);
    std::array<bool, NODES> in_tree{};
    in_tree[root] = true;
    for (int start = 0; start < NODES; ++start) {
        if (!degree[start]) continue;
        for (int node = start; !in_tree[node]; node = follow(node, exits[last_exit[node]]))
            last_exit[node] = first[node] + random.below(degree[node]);
        for (int node = start; !in_tree[node]; node = follow(node, exits[last_exit[node]]))
            in_tree[node] = true;
    }
    for (int node = 0; node < NODES; ++node) {
        uint32_t free = degree[node];
        if (free && node != root) std::swap(exits[last_exit[node]], exits[first[node] + --free]);
        for (; free > 1; --free)
            std::swap(exits[first[node] + free - 1], exits[first[node] + random.below(free)]);
    }
    next = first;
    uint8_t before = letters[0], last = letters[ORDER - 1];
    for (size_t i = ORDER; i < length; ++i) {
        letters[i] = exits[next[ORDER == 1 ? last : before * LETTERS + last]++];
        before = last;
        last = letters[i];
    }
}
}  // namespace

std::vector<uint8_t> shuffle_sequences(Text text, Span<int64_t> starts, Span<uint64_t> seeds) {
    std::vector<uint8_t> shuffled(text.data, text.data + text.size), exits;
    for (size_t s = 0; s < seeds.size; ++s) {
        const size_t length = starts[s + 1] - starts[s] - 1;
        Random random{seeds[s]};
        if (length > 3) shuffle<2>(shuffled.data() + starts[s], length, random, exits);
    }
    return shuffled;
}

// Keeps the dinucleotides of each stretch of `step` steps. The first is from half as long to half
// as long again, so that the joints lie anywhere, and a short rest goes to the last.
std::vector<uint8_t> shuffle_stretches(Text text, Span<int64_t> starts, Span<uint64_t> seeds,
                                       int step) {
    std::vector<uint8_t> shuffled(text.data, text.data + text.size), exits;
    for (size_t s = 0; s < seeds.size; ++s) {
        Random random{seeds[s]};
        const int64_t last = starts[s + 1] - 2;
        for (int64_t from = starts[s], to = from + step / 2 + random.below(step); from < last;
             from = to, to += step) {
            if (to + step / 2 > last) to = last;
            shuffle<1>(shuffled.data() + from, to - from + 1, random, exits);
        }
    }
    return shuffled;
}

}  // namespace mces

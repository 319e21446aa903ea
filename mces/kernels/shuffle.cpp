// Shuffles each sequence uniformly among those with its trinucleotide counts.
//
// A sequence is an Euler path through the graph whose nodes are pairs of letters. A random
// tree towards the last node (Wilson's algorithm) fixes each node's last exit; the other exits
// are taken in random order. AACAAGAA can only become itself or AAGAACAA.
#include <algorithm>
#include <array>

#include "kernels.hpp"

namespace mces {

namespace {
constexpr int LETTERS = 5, NODES = LETTERS * LETTERS;

struct Random {
    uint64_t state;
    uint32_t below(uint32_t bound) {
        state += 0x9e3779b97f4a7c15ULL;
        return (mix(state) >> 32) * bound >> 32;
    }
};

int follow(int node, uint8_t letter) { return node % LETTERS * LETTERS + letter; }

void shuffle(uint8_t* letters, size_t length, Random random, std::vector<uint8_t>& exits) {
    auto node_at = [letters](size_t i) { return letters[i] * LETTERS + letters[i + 1]; };
    std::array<uint32_t, NODES> degree{}, first{}, next{}, last_exit{};
    for (size_t i = 0; i + 2 < length; ++i) ++degree[node_at(i)];
    for (int node = 1; node < NODES; ++node) first[node] = first[node - 1] + degree[node - 1];
    exits.resize(length);
    next = first;
    for (size_t i = 0; i + 2 < length; ++i) exits[next[node_at(i)]++] = letters[i + 2];

    const int root = node_at(length - 2);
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
    uint8_t before = letters[0], last = letters[1];
    for (size_t i = 2; i < length; ++i) {
        letters[i] = exits[next[before * LETTERS + last]++];
        before = last;
        last = letters[i];
    }
}
}  // namespace

std::vector<uint8_t> shuffle_sequences(Text text, Span<int64_t> starts, Span<uint64_t> seeds) {
    std::vector<uint8_t> shuffled(text.data, text.data + text.size), exits;
    for (size_t s = 0; s < seeds.size; ++s) {
        const size_t length = starts[s + 1] - starts[s] - 1;
        if (length > 3) shuffle(shuffled.data() + starts[s], length, Random{seeds[s]}, exits);
    }
    return shuffled;
}

}  // namespace mces

// The loops of contexts.cpp, which count bits.

// Unrelated bases agree 3 times in 10 at most. This is five standard deviations above that.
MCES_INLINE bool is_beyond_chance(int agreeing, int compared) {
    const int excess = 10 * agreeing - 3 * compared;
    return (excess > 0) & (excess * excess >= 25 * 21 * compared);
}

// The sides nearest the sites are also judged alone, for the sake of short repeats.
MCES_INLINE bool are_alike(const uint64_t* context, const uint64_t* left, const uint64_t* right) {
    constexpr uint64_t EVEN = 0x5555555555555555ULL;
    int agreeing[2], compared[2];
    for (int word : {NEAR, FAR}) {
        const uint64_t* other = context + SIDE_WORDS;
        const uint64_t one = context[word] ^ left[word], two = other[word] ^ right[word];
        const uint64_t differs = ((one | one >> 1) & EVEN) | ((two | two << 1) & ~EVEN);
        const uint64_t known = ((context[KNOWN] & left[KNOWN]) >> word & EVEN) |
                               ((other[KNOWN] & right[KNOWN]) >> word & EVEN) << 1;
        compared[word] = __builtin_popcountll(known);
        agreeing[word] = __builtin_popcountll(known & ~differs);
    }
    return is_beyond_chance(agreeing[NEAR], compared[NEAR]) |
           is_beyond_chance(agreeing[NEAR] + agreeing[FAR], compared[NEAR] + compared[FAR]);
}

// `parents` starts as 0, 1, 2 and so on. Returns the number of families.
inline int64_t link_alike(const uint64_t* contexts, int64_t* parents, int64_t count) {
    int64_t families = count;
    for (int64_t later = 1; later < count; ++later) {
        const uint64_t* own = contexts + later * CONTEXT_WORDS;
        for (int64_t earlier = 0; earlier < later; ++earlier) {
            const uint64_t *left = contexts + earlier * CONTEXT_WORDS, *right = left + SIDE_WORDS;
            if (!are_alike(own, left, right) && !are_alike(own, right, left)) continue;
            int64_t root = earlier;
            while (parents[root] != root) root = parents[root] = parents[parents[root]];
            families -= root != later;
            parents[root] = later;
        }
    }
    return families;
}

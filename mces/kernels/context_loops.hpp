// The loops of contexts.cpp, which count bits.

// Unrelated bases agree 3 times in 10 at most. Is this so many standard deviations above that?
MCES_INLINE bool is_beyond_chance(int agreeing, int compared, int deviations) {
    const int excess = 10 * agreeing - 3 * compared;
    return (excess > 0) & (excess * excess >= deviations * deviations * 21 * compared);
}

// The bases nearest the sites are also judged alone, for the sake of short repeats.
MCES_INLINE int likeness(const uint64_t* context, const uint64_t* left, const uint64_t* right) {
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
    const int all_agreeing = agreeing[NEAR] + agreeing[FAR], all = compared[NEAR] + compared[FAR];
    if (is_beyond_chance(agreeing[NEAR], compared[NEAR], 5)) return ALIKE;
    if (!is_beyond_chance(all_agreeing, all, 3)) return UNLIKE;
    return is_beyond_chance(all_agreeing, all, 5) ? ALIKE : FAINT;
}

// Links the contexts that are alike, and counts each one's faint likenesses.
inline void compare_all(const uint64_t* contexts, Families& families, int64_t* faint) {
    for (int64_t later = 1; later < int64_t(families.parents.size()); ++later) {
        const uint64_t* own = contexts + later * CONTEXT_WORDS;
        for (int64_t earlier = 0; earlier < later; ++earlier) {
            const uint64_t *left = contexts + earlier * CONTEXT_WORDS, *right = left + SIDE_WORDS;
            const int found = std::max(likeness(own, left, right), likeness(own, right, left));
            if (found == ALIKE) families.link(earlier, later);
            if (found == FAINT) ++faint[earlier], ++faint[later];
        }
    }
}

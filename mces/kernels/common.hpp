// What all kernels share. A "text" is sequences end to end, one byte a letter:
// A, C, G, T = 0..3, any other letter = 4, and a 5 after each sequence.
// A "word" packs up to 32 letters into two bits each, the last letter lowest.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#if defined(__x86_64__) && defined(__GNUC__)
#define MCES_X86 1
#endif

namespace mces {

constexpr uint8_t UNKNOWN = 4;
constexpr uint8_t SEPARATOR = 5;
constexpr int MAX_WORD = 32;

template <class T>
struct Span {
    const T* data;
    size_t size;
    const T& operator[](size_t i) const { return data[i]; }
};
using Text = Span<uint8_t>;

// The finaliser of SplitMix64.
inline uint64_t mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
    return x ^ (x >> 31);
}

inline uint64_t word_mask(int length) {
    return length >= MAX_WORD ? ~0ULL : (1ULL << 2 * length) - 1;
}

inline uint64_t reverse_complement(uint64_t word, int length) {
    word = __builtin_bswap64(~word);
    word = (word >> 4 & 0x0f0f0f0f0f0f0f0fULL) | (word & 0x0f0f0f0f0f0f0f0fULL) << 4;
    word = (word >> 2 & 0x3333333333333333ULL) | (word & 0x3333333333333333ULL) << 2;
    return word >> (64 - 2 * length);
}

}  // namespace mces

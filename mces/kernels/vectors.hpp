// The vectors of one path. each_path.hpp includes this once in each path's namespace.
//
// They are the compiler's vector types, so +, &, >>, == and [] work on them. Only what has no
// operator is written here for each instruction set.

constexpr int LANES = MCES_LANES;
typedef uint8_t Bytes __attribute__((vector_size(LANES)));
typedef uint16_t Shorts __attribute__((vector_size(LANES)));
typedef int32_t Ints __attribute__((vector_size(LANES)));
typedef uint64_t Longs __attribute__((vector_size(LANES)));

template <class Vector = Bytes>
MCES_INLINE Vector load(const void* from) {
    Vector vector;
    std::memcpy(&vector, from, sizeof vector);
    return vector;
}
// On x86, GCC would read the memory again for each use.
MCES_INLINE Bytes load_once(const void* from) {
    Bytes bytes = load(from);
#ifdef MCES_X86
    asm("" : "+x"(bytes));
#endif
    return bytes;
}
template <class Vector>
MCES_INLINE void store(void* to, Vector vector) {
    std::memcpy(to, &vector, sizeof vector);
}
MCES_INLINE Bytes splat(uint8_t value) { return Bytes{} + value; }
MCES_INLINE Bytes lesser(Bytes a, Bytes b) { return a < b ? a : b; }
MCES_INLINE Bytes greater(Bytes a, Bytes b) { return a > b ? a : b; }

// load_table   sixteen bytes, in the form that look_up needs
// look_up      the table's entry for each code, which must be under 16
// add_capped   a sum that stops at 255
// take_capped  a difference that stops at 0
// lane_mask    bit i for lane i, of lanes that are 0 or 255, as a comparison leaves them
#if MCES_LANES == 32
MCES_INLINE Bytes load_table(const uint8_t* table) {
    return Bytes(_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i*)table)));
}
MCES_INLINE Bytes look_up(Bytes table, Bytes codes) {
    return Bytes(_mm256_shuffle_epi8(__m256i(table), __m256i(codes)));
}
MCES_INLINE Bytes add_capped(Bytes a, Bytes b) {
    return Bytes(_mm256_adds_epu8(__m256i(a), __m256i(b)));
}
MCES_INLINE Bytes take_capped(Bytes a, Bytes b) {
    return Bytes(_mm256_subs_epu8(__m256i(a), __m256i(b)));
}
MCES_INLINE uint32_t lane_mask(Bytes lanes) { return _mm256_movemask_epi8(__m256i(lanes)); }
#else
MCES_INLINE Bytes load_table(const uint8_t* table) { return load(table); }

MCES_INLINE Bytes look_up(Bytes table, Bytes codes) {
#if defined(MCES_SSE4)
    return Bytes(_mm_shuffle_epi8(__m128i(table), __m128i(codes)));
#elif defined(__aarch64__)
    return Bytes(vqtbl1q_u8(uint8x16_t(table), uint8x16_t(codes)));
#else
    Bytes entries = {};
    for (int code = 0; code < 16; ++code)
        entries |= Bytes(codes == splat(code)) & splat(table[code]);
    return entries;
#endif
}

#if defined(MCES_X86)
MCES_INLINE Bytes add_capped(Bytes a, Bytes b) {
    return Bytes(_mm_adds_epu8(__m128i(a), __m128i(b)));
}
MCES_INLINE Bytes take_capped(Bytes a, Bytes b) {
    return Bytes(_mm_subs_epu8(__m128i(a), __m128i(b)));
}
MCES_INLINE uint32_t lane_mask(Bytes lanes) { return _mm_movemask_epi8(__m128i(lanes)); }
#elif defined(__aarch64__)
MCES_INLINE Bytes add_capped(Bytes a, Bytes b) {
    return Bytes(vqaddq_u8(uint8x16_t(a), uint8x16_t(b)));
}
MCES_INLINE Bytes take_capped(Bytes a, Bytes b) {
    return Bytes(vqsubq_u8(uint8x16_t(a), uint8x16_t(b)));
}
MCES_INLINE uint32_t lane_mask(Bytes lanes) {
    const Bytes bits = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    uint8x16_t sums = uint8x16_t(lanes & bits);
    for (int step = 0; step < 3; ++step) sums = vpaddq_u8(sums, sums);
    return vgetq_lane_u16(vreinterpretq_u16_u8(sums), 0);
}
#else
MCES_INLINE Bytes add_capped(Bytes a, Bytes b) { return a + lesser(b, ~a); }
MCES_INLINE Bytes take_capped(Bytes a, Bytes b) { return a - lesser(a, b); }
MCES_INLINE uint32_t lane_mask(Bytes lanes) {
    uint32_t mask = 0;
    for (int lane = 0; lane < LANES; ++lane) mask |= uint32_t(lanes[lane] & 1) << lane;
    return mask;
}
#endif
#endif

// is_zero     whether all lanes are
// sum_lanes   their sum
// widen       as many bytes as Ints has lanes
// sign_mask   bit i for lane i, where it is negative
// keep_lanes  writes the lanes that a mask names, and rubbish after them; returns their end
#if MCES_LANES == 32
MCES_INLINE bool is_zero(Bytes a) { return _mm256_testz_si256(__m256i(a), __m256i(a)); }
MCES_INLINE int sum_lanes(Bytes a) {
    const __m256i sums = _mm256_sad_epu8(__m256i(a), __m256i{});
    const __m128i halves = _mm256_castsi256_si128(sums) + _mm256_extracti128_si256(sums, 1);
    return halves[0] + halves[1];
}
MCES_INLINE Ints widen(const uint8_t* bytes) {
    return Ints(_mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i*)bytes)));
}
MCES_INLINE uint32_t sign_mask(Ints a) { return _mm256_movemask_ps(__m256(a)); }
MCES_INLINE uint32_t* keep_lanes(Ints values, uint32_t mask, uint32_t* out) {
    const __m256i order = __m256i(widen(KEPT_LANES.lanes[mask]));
    store(out, _mm256_permutevar8x32_epi32(__m256i(values), order));
    return out + __builtin_popcount(mask);
}
#else
#if defined(MCES_X86)
MCES_INLINE bool is_zero(Bytes a) { return lane_mask(Bytes(a == splat(0))) == 0xffff; }
MCES_INLINE int sum_lanes(Bytes a) {
    const __m128i halves = _mm_sad_epu8(__m128i(a), __m128i{});
    return halves[0] + halves[1];
}
MCES_INLINE uint32_t sign_mask(Ints a) { return _mm_movemask_ps(__m128(a)); }
#elif defined(__aarch64__)
MCES_INLINE bool is_zero(Bytes a) { return !vmaxvq_u32(uint32x4_t(a)); }
MCES_INLINE int sum_lanes(Bytes a) { return vaddlvq_u8(uint8x16_t(a)); }
MCES_INLINE uint32_t sign_mask(Ints a) { return vaddvq_s32(int32x4_t((a < 0) & Ints{1, 2, 4, 8})); }
#else
MCES_INLINE bool is_zero(Bytes a) { return !(Longs(a)[0] | Longs(a)[1]); }
MCES_INLINE int sum_lanes(Bytes a) {
    int sum = 0;
    for (int lane = 0; lane < LANES; ++lane) sum += a[lane];
    return sum;
}
MCES_INLINE uint32_t sign_mask(Ints a) {
    return (a[0] < 0) | (a[1] < 0) << 1 | (a[2] < 0) << 2 | (a[3] < 0) << 3;
}
#endif

MCES_INLINE Ints widen(const uint8_t* bytes) {
#if defined(MCES_SSE4)
    return Ints(_mm_cvtepu8_epi32(_mm_cvtsi32_si128(load<int32_t>(bytes))));
#elif defined(__aarch64__)
    return Ints(vmovl_u16(vget_low_u16(vmovl_u8(vcreate_u8(load<uint32_t>(bytes))))));
#else
    return Ints{bytes[0], bytes[1], bytes[2], bytes[3]};
#endif
}

MCES_INLINE uint32_t* keep_lanes(Ints values, uint32_t mask, uint32_t* out) {
#if defined(MCES_SSE4) || defined(__aarch64__)
    store(out, look_up(Bytes(values), load(KEPT_LANES.bytes[mask])));
#else
    for (int lane = 0; lane < 4; ++lane) out[lane] = values[KEPT_LANES.lanes[mask][lane]];
#endif
    return out + KEPT_LANES.counts[mask];
}
#endif

MCES_INLINE int greatest_lane(Bytes a) {
    uint8_t lanes[LANES], most = 0;
    store(lanes, a);
    for (const uint8_t lane : lanes) most = lane > most ? lane : most;
    return most;
}

// The team on a CPU: one thread. A pack is one vector register.
// gpu_aco/kernels/shared/team_cuda.cuh says what each primitive means.

#include <cstring>
#include <utility>
#if defined(__SSE2__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#define DEVICE inline __attribute__((always_inline))
#define SYNC() ((void)0)
// A heavy step is compiled on its own: inlined into a whole kernel, its loops would lack registers.
#define STEP inline __attribute__((noinline, flatten))
#define ROLLED
#define UNROLLED _Pragma("GCC unroll 4")

// Defining PACK_WIDTH gives plain vector code of that width, with no x86 intrinsics.
#if defined(PACK_WIDTH)
constexpr int PACK = PACK_WIDTH;
#elif defined(__AVX512F__)
constexpr int PACK = 16;
#define X86(name) _mm512_##name
#elif defined(__AVX2__)
constexpr int PACK = 8;
#define X86(name) _mm256_##name
#elif defined(__SSE2__)
constexpr int PACK = 4;
#define X86(name) _mm_##name
#else
constexpr int PACK = 4;  // on ARM, a NEON register
#endif
constexpr int LANES = 1;

typedef float Floats __attribute__((vector_size(4 * PACK)));
typedef int Ints __attribute__((vector_size(4 * PACK)));
typedef unsigned Words __attribute__((vector_size(4 * PACK)));

template <class To, class From> DEVICE To reinterpret(const From* from) {
    To to;
    std::memcpy(&to, from, sizeof to);
    return to;
}

DEVICE constexpr int lane() { return 0; }
DEVICE constexpr bool leader() { return true; }

DEVICE int lowest_bit(unsigned bits) { return __builtin_ctz(bits); }
DEVICE int highest_bit(unsigned bits) { return 31 - __builtin_clz(bits); }
DEVICE int bit_count(unsigned bits) { return __builtin_popcount(bits); }
DEVICE int bits_of(float value) { return reinterpret<int>(&value); }
DEVICE float float_of(int bits) { return reinterpret<float>(&bits); }
DEVICE float to_float(int value) { return (float)value; }
DEVICE float magnitude(float value) { return __builtin_fabsf(value); }
DEVICE int magnitude(int value) { return __builtin_abs(value); }
DEVICE float higher(float a, float b) { return a > b ? a : b; }

// Packs.

DEVICE Ints bits_of(Floats pack) { return (Ints)pack; }
DEVICE Floats float_of(Ints bits) { return (Floats)bits; }
DEVICE Floats to_float(Ints pack) { return __builtin_convertvector(pack, Floats); }
DEVICE Ints to_int(Floats pack) { return __builtin_convertvector(pack, Ints); }
DEVICE Floats magnitude(Floats pack) { return float_of(bits_of(pack) & 0x7fffffff); }

DEVICE Ints magnitude(Ints pack) { return pack < 0 ? -pack : pack; }

DEVICE Floats higher(Floats a, Floats b) {
#if defined(X86)
    return X86(max_ps)(a, b);
#else
    return a > b ? a : b;
#endif
}

DEVICE float lower(float a, float b) { return a < b ? a : b; }

DEVICE Floats lower(Floats a, Floats b) {
#if defined(X86)
    return X86(min_ps)(a, b);
#else
    return a < b ? a : b;
#endif
}

DEVICE Floats load(const float* from) { return reinterpret<Floats>(from); }
DEVICE Ints load(const int* from) { return reinterpret<Ints>(from); }
DEVICE Words load(const unsigned* from) { return reinterpret<Words>(from); }

// A store through a vector type, unlike memcpy, tells the compiler that only a T has changed.
template <class T, class Pack> DEVICE void store(T* to, Pack pack) {
    typedef T Unaligned __attribute__((vector_size(sizeof(Pack)), aligned(4)));
    *(Unaligned*)to = pack;
}

template <int... I>
DEVICE Floats gather(const float* from, Ints at, std::integer_sequence<int, I...>) {
    return Floats{from[at[I]]...};
}

DEVICE Floats gather(const float* from, Ints indices) {
    return gather(from, indices, std::make_integer_sequence<int, PACK>{});
}

DEVICE Floats splat(float value) { return value - Floats{}; }

DEVICE Ints iota() {
    static constexpr int indices[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load(indices);
}

DEVICE Ints in_bits(unsigned bits) {
    Ints masks = 1 << iota();
    return (masks & (int)bits) == masks;
}

DEVICE unsigned ballot(Ints flags) {
#if defined(X86) && defined(__AVX512F__)
    return _mm512_movepi32_mask((__m512i)flags);
#elif defined(X86)
    return X86(movemask_ps)((Floats)flags);
#elif defined(__aarch64__) && !defined(PACK_WIDTH)
    return vaddvq_u32((uint32x4_t)(flags & Ints{1, 2, 4, 8}));
#else
    unsigned bits = 0;
    for (int i = 0; i < PACK; ++i) bits |= (flags[i] & 1u) << i;
    return bits;
#endif
}

DEVICE float element(Floats pack, int index) { return pack[index]; }
DEVICE unsigned element(Words pack, int index) { return pack[index]; }

DEVICE float pack_max(Floats pack) {
    typedef float Four __attribute__((vector_size(16)));
    Four top = {pack[0], pack[1], pack[2], pack[3]};
    for (int i = 4; i < PACK; i += 4) {
        Four next = {pack[i], pack[i + 1], pack[i + 2], pack[i + 3]};
        top = top > next ? top : next;
    }
    return higher(higher(top[0], top[1]), higher(top[2], top[3]));
}

DEVICE long long pack_sum(Ints pack) {
    long long sum = 0;
    for (int i = 0; i < PACK; ++i) sum += pack[i];
    return sum;
}

// For each set of eight flags, the indices of the flagged, in a byte each.
struct FlaggedIndices {
    unsigned long long of[256] = {};

    constexpr FlaggedIndices() {
        for (int bits = 0; bits < 256; ++bits)
            for (int index = 7; index >= 0; --index)
                if (bits >> index & 1) of[bits] = of[bits] << 8 | index;
    }
};

DEVICE void pack_list(int* list, int& count, Ints values, Ints flags) {
#if defined(X86) && defined(__AVX512F__)
    unsigned bits = ballot(flags);
    store(list + count, (Ints)_mm512_maskz_compress_epi32(bits, (__m512i)values));
    count += bit_count(bits);
#elif defined(X86) && defined(__AVX2__)
    static constexpr FlaggedIndices flagged;
    unsigned bits = ballot(flags);
    __m256i indices = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i*)&flagged.of[bits]));
    store(list + count, (Ints)_mm256_permutevar8x32_epi32((__m256i)values, indices));
    count += bit_count(bits);
#else
    for (int i = 0; i < PACK; ++i) {
        list[count] = values[i];
        count -= flags[i];  // which is -1 if set
    }
#endif
}

DEVICE int pack_locate(Ints weights, long long& target) {
    int passed = 0;
    for (int i = 0; i < PACK; ++i) {
        target -= weights[i];
        passed += target >= 0;
    }
    return passed < PACK ? passed : -1;
}

// The lengths of paths from SOURCES sources to one place: two registers of 16-bit numbers.

constexpr int SOURCES = PACK < 16 ? 4 * PACK : 32;
typedef short Length;
typedef short Shorts __attribute__((vector_size(SOURCES), aligned(2)));

struct Lengths { Shorts low, high; };

DEVICE Lengths operator+(Lengths a, int b) { return {a.low + (short)b, a.high + (short)b}; }
DEVICE Lengths operator|(Lengths a, Lengths b) { return {a.low | b.low, a.high | b.high}; }
DEVICE Lengths operator^(Lengths a, Lengths b) { return {a.low ^ b.low, a.high ^ b.high}; }

DEVICE Lengths same_lengths(int length) { return Lengths{} + length; }

DEVICE Lengths load_lengths(const Length* from) {
    return {*(const Shorts*)from, *(const Shorts*)(from + SOURCES / 2)};
}

DEVICE void store_lengths(Length* to, Lengths lengths) {
    *(Shorts*)to = lengths.low;
    *(Shorts*)(to + SOURCES / 2) = lengths.high;
}

DEVICE Lengths shorter(Lengths a, Lengths b) {
    auto least = [](Shorts x, Shorts y) { return x < y ? x : y; };
    return {least(a.low, b.low), least(a.high, b.high)};
}

DEVICE bool any_length(Lengths lengths) {
    typedef long long Longs __attribute__((vector_size(SOURCES)));
    Longs both = (Longs)(lengths.low | lengths.high);
    long long any = 0;
    for (int i = 0; i < SOURCES / 8; ++i) any |= both[i];
    return any;
}

// Values that each lane holds one of.

DEVICE long long team_sum(long long value) { return value; }
DEVICE long long team_min(long long value) { return value; }
DEVICE int team_first(bool flag) { return flag ? 0 : -1; }
DEVICE int team_take(int value, int) { return value; }
DEVICE long long team_scan(long long value, long long& carry) { return carry += value; }
DEVICE void team_add(unsigned long long* to, unsigned long long value) { *to += value; }

DEVICE int team_append(bool flag, int& count) {
    int slot = count;
    count += flag;
    return slot;
}

template <class T> DEVICE void team_list(T* list, int& count, T value, bool flag) {
    list[team_append(flag, count)] = value;
}

// A crew is one team. Threads share a layout by its regions instead.

#define CREW_SYNC() ((void)0)

constexpr int MOST_CREW = 1;

DEVICE constexpr int crew_member() { return 0; }
DEVICE int crew_count_on(int* counter) { return (*counter)++; }
DEVICE void crew_lower(int* least, int value) { *least = value; }
DEVICE int crew_read(const int* changing) { return *changing; }

// Random numbers that depend only on the seed, the iteration, the ant and the step.

constexpr u64 GOLDEN = 0x9e3779b97f4a7c15ULL;

// The output function of SplitMix64.
DEVICE u64 mix(u64 bits) {
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9ULL;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebULL;
    return bits ^ bits >> 31;
}

DEVICE u64 ant_key(u64 seed, i64 iteration, int ant) {
    return mix(mix(mix(seed + GOLDEN) + (u64)iteration) + (u64)ant);
}

DEVICE u64 nth_random(u64 key, int index) { return mix(key + GOLDEN * (u64)(index + 1)); }

// A run of random numbers.
struct Random {
    u64 state;

    DEVICE unsigned bits() { return (unsigned)(mix(state += GOLDEN) >> 32); }
    DEVICE int below(int end) { return (int)((u64)bits() * (unsigned)end >> 32); }
    // From -1 to 1.
    DEVICE float centred() { return (float)((int)(bits() >> 8) - (1 << 23)) * (1.0f / (1 << 23)); }
};

constexpr int UNIFORM_BITS = 22;

// An exponential variate with a median of 1: -log2 of a uniform number of UNIFORM_BITS bits.
DEVICE float exponential(int uniform) {
    return (float)UNIFORM_BITS - log2_of((float)(uniform + 1));
}

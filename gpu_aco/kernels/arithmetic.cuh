// Logarithms and random numbers that come out the same on every processor.
// They use only + - * and conversions, and are compiled with fused multiply-add off.

constexpr int ONE_BITS = 0x3f800000;
constexpr int MANTISSA = 0x007fffff;

// log2 of a positive float or pack, to within 2e-5.
template <class Real> DEVICE Real log2_of(Real value) {
    auto bits = bits_of(value);
    Real rough = to_float(bits - ONE_BITS) * (1.0f / (1 << 23));
    Real f = float_of((bits & MANTISSA) | ONE_BITS) - 1.0f;
    Real bulge = (0.44191694f - 0.26717946f * f) + (f * f) * (0.14842883f - 0.04515188f * f);
    return rough + (f - f * f) * bulge;
}

// More than rounding, in log2_of or in a sum of flows, can lower a logarithm that should rise.
constexpr float LOG_WOBBLE = 1.0f / 1024;

// A score this far below the top has no chance left.
constexpr float CHANCE_RANGE = 31.0f;

// 2^(30 + score - top) as an integer, for scores up to `top`.
DEVICE Ints chance_of(Floats score, float top) {
    Floats power = higher((score - top) + CHANCE_RANGE, splat(0.0f));
    Ints whole = to_int(power);
    Floats f = power - to_float(whole);
    Floats sag = 0.3069961f + f * (0.06544612f + 0.013702118f * f);
    Floats half = ((1.0f + f) - (f - f * f) * sag) * 0.5f;
    return to_int(float_of(bits_of(half) + (whole << 23)));
}

constexpr u64 GOLDEN = 0x9e3779b97f4a7c15ULL;

// The output function of SplitMix64.
DEVICE u64 mix(u64 z) {
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
    z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
    return z ^ z >> 31;
}

DEVICE u64 ant_key(const Colony& c, int ant) {
    return mix(mix(mix(c.seed + GOLDEN) + (u64)c.iteration) + (u64)ant);
}

enum Purpose { ORDER_RULE, ORDER_SPIN, PLACE_RULE, PLACE_SPIN, PURPOSES };

DEVICE u64 draw(u64 key, int step, Purpose purpose) {
    return mix(key + GOLDEN * (u64)(step * PURPOSES + purpose + 1));
}

// A run of random numbers.
struct Dice {
    u64 state;

    DEVICE unsigned bits() { return (unsigned)(mix(state += GOLDEN) >> 32); }
    DEVICE int below(int end) { return (int)((u64)bits() * (unsigned)end >> 32); }
    DEVICE float centred() { return (float)((int)(bits() >> 8) - (1 << 23)) * (1.0f / (1 << 23)); }
};

// -log2 of a uniform number, given as 22 random bits.
DEVICE float surprise(int bits) { return 22.0f - log2_of((float)(bits + 1)); }

// What every move of a refining ant starts from, cut from one random number.
struct Opening {
    u64 random;

    DEVICE static Opening of(u64 key, int step) { return {mix(key + GOLDEN * (u64)(step + 1))}; }
    DEVICE int kind() const { return (int)random & (SHARES - 1); }
    DEVICE int luck() const { return (int)(random >> 10) & 0x3fffff; }
    DEVICE int first(int end) const { return (int)(random >> 32 & 0xffff) * end >> 16; }
    DEVICE int second(int end) const { return (int)(random >> 48) * end >> 16; }
    DEVICE bool forward() const { return random >> 48 & 1; }
    DEVICE int reach(int longest) const {  // 1 to longest, mostly short
        return 1 + (int)((random >> 49) * (random >> 49) * (u64)longest >> 30);
    }
};

// Logarithms and powers that come out the same on every processor.
// They use only + - * and conversions, and are compiled with fused multiply-add off.

constexpr int ONE_BITS = 0x3f800000;
constexpr int MANTISSA = 0x007fffff;

// log2 of a positive float or pack, to within 2e-5.
template <class Real> DEVICE Real log2_of(Real value) {
    auto bits = bits_of(value);
    Real rough = to_float(bits - ONE_BITS) * (1.0f / (1 << 23));
    Real fraction = float_of((bits & MANTISSA) | ONE_BITS) - 1.0f;
    Real square = fraction * fraction;
    Real bulge = (0.44191694f - 0.26717946f * fraction) +
                 square * (0.14842883f - 0.04515188f * fraction);
    return rough + (fraction - square) * bulge;
}

// More than rounding, in log2_of or in a sum of flows, can lower a logarithm that should rise.
constexpr float LOG_WOBBLE = 1.0f / 1024;

// A score this far below the top has no chance left.
constexpr float CHANCE_RANGE = 31.0f;

// 2^(30 + score - top) as an integer, for scores up to `top`.
DEVICE Ints chance_of(Floats score, float top) {
    Floats power = higher((score - top) + CHANCE_RANGE, splat(0.0f));
    Ints whole = to_int(power);
    Floats fraction = power - to_float(whole);
    Floats sag = 0.3069961f + fraction * (0.06544612f + 0.013702118f * fraction);
    Floats half = ((1.0f + fraction) - (fraction - fraction * fraction) * sag) * 0.5f;
    return to_int(float_of(bits_of(half) + (whole << 23)));
}

// The R0 rule of 5.2 and 5.5, as one roulette wheel over scores (log2 of the values).
// A greedy wheel has one slot for each top score, so ties fall at random. Otherwise a slot is as
// wide as its value. Widths are integers, so the outcome does not depend on the order of summing.
//
// A Row calls visit(first index, pack of scores) in rising order, until visit returns true.

enum Purpose { ORDER_RULE, ORDER_SPIN, PLACE_RULE, PLACE_SPIN, PURPOSES };

// The random numbers of one step of one ant.
struct StepRandom {
    u64 key;
    int step;

    DEVICE u64 operator()(Purpose purpose) const {
        return nth_random(key, step * PURPOSES + purpose);
    }
};

struct Wheel {
    float top;
    bool greedy;

    DEVICE float lowest() const { return greedy ? top : top - CHANCE_RANGE; }

    DEVICE Ints widths(Floats scores) const {
        if (greedy) return scores >= top ? Ints{} + 1 : Ints{};
        return chance_of(scores, top);
    }
};

DEVICE bool is_greedy(const Coefficients& coefficients, u64 random) {
    return (i64)(random >> 32) < coefficients.greedy_below;
}

template <class Row> DEVICE float row_top(const Row& row) {
    Floats top = splat(NO_SCORE);
    row.each([&](int, Floats scores) {
        top = higher(top, scores);
        return false;
    });
    return pack_max(top);
}

template <class Row> DEVICE i64 row_width(const Row& row, Wheel wheel) {
    Ints low = {}, high = {};  // halves, so that 32 bits hold a row's sum
    row.each([&](int, Floats scores) {
        Ints widths = wheel.widths(scores);
        low += widths & 0xffff;
        high += widths >> 16;
        return false;
    });
    return wheel.greedy ? pack_sum(low) : pack_sum(low) + (pack_sum(high) << 16);
}

template <class Row> DEVICE int row_pick(const Row& row, Wheel wheel, i64 target) {
    int picked = -1;
    row.each([&](int first, Floats scores) {
        Ints widths = wheel.widths(scores);
        if (!ballot(widths > 0)) return false;
        int index = pack_locate(widths, target);
        if (index >= 0) picked = first + index;
        return index >= 0;
    });
    return picked;
}

DEVICE i64 spin(u64 random, i64 total) { return total > 1 ? (i64)(random % (u64)total) : 0; }

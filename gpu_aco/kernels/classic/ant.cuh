// An ant that builds a layout: what it reads, and its working memory.

struct Progress { i64 cost; int last_machine, cut_off; };  // what outlives a launch
struct Slot { i64 end; int turn, y; };              // a row's part of the wheel

struct Ant {
    const Shop& shop;
    const Coefficients& coefficients;
    const TrailTerms& terms;
    const AntScratch& at;
    u8* scratch;

    template <class T> DEVICE T* part(int offset) const { return (T*)(scratch + offset); }

    DEVICE Progress& progress() const { return *part<Progress>(at.progress); }
    DEVICE Place* places() const { return part<Place>(at.places); }    // [machine]
    DEVICE i64* pulls() const { return part<i64>(at.pulls); }          // [movable]: Hord
    DEVICE int* home_free() const { return part<int>(at.home_free); }  // [movable]: could stay yet

    // [movable_pitch], and NO_SCORE once placed: Hord's part of a score, and plain 0.
    DEVICE float* pull_terms() const { return part<float>(at.pull_terms); }
    DEVICE float* unplaced() const { return part<float>(at.unplaced); }

    // [envelope]: the cells that each envelope of the next machine must keep off.
    DEVICE Bitmaps off_limits() const { return {part<unsigned>(at.off_limits), at.bitmap_pitch}; }
    DEVICE Bitmaps spare() const { return {part<unsigned>(at.spare), at.bitmap_pitch}; }

    // The rest is for the machine being placed.
    DEVICE Partner* partners() const { return part<Partner>(at.partners); }
    DEVICE Slot* wheel() const { return part<Slot>(at.wheel); }

    // [movable_pitch]: machines that it may keep from staying, if its row is between these two.
    DEVICE int* displaceable() const { return part<int>(at.displaceable); }
    DEVICE int* displacing_lows() const { return displaceable() + shop.movable_pitch; }
    DEVICE int* displacing_highs() const { return displaceable() + 2 * shop.movable_pitch; }

    // [x_pitch]: the move costs of those that it displaces, whole and then as floats.
    DEVICE i64* displaced() const { return part<i64>(at.displaced); }
    DEVICE float* displaced_costs() const { return part<float>(at.displaced_costs); }

    DEVICE unsigned* free(int turn) const {
        return part<unsigned>(at.free) + turn * at.bitmap_pitch;
    }
    DEVICE float* x_costs(int turn) const {
        return part<float>(at.x_costs) + turn * shop.x_pitch;
    }
    DEVICE float* y_costs(int turn) const {
        return part<float>(at.y_costs) + turn * shop.y_pitch;
    }
    DEVICE float* bounds(int turn) const {  // on the scores in each row
        return part<float>(at.bounds) + turn * shop.y_pitch;
    }
};

// Whether `machine` at `place` keeps `other` from staying at home.
DEVICE bool displaces(const Shop& shop, int machine, Place place, int other) {
    return clash(shop, machine, place, other, home_of(shop, other));
}

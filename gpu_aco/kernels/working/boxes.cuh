// Finding the boxes that overlap another, a pack at a time.

struct Boxes {
    const int* sides;  // [side, pitch], which may be read up to a whole pack
    int pitch, count;

    DEVICE Box operator[](int index) const {
        const int* from = sides + index;
        return {from[WEST * pitch], from[SOUTH * pitch], from[EAST * pitch], from[NORTH * pitch]};
    }

    DEVICE Ints pack(Side side, int first) const { return load(sides + side * pitch + first); }

    DEVICE unsigned overlapping_in_pack(int first, Box box) const {
        auto side = [&](Side which) { return pack(which, first); };
        return ballot((side(WEST) < box.x1) & (side(EAST) > box.x0) & (side(SOUTH) < box.y1) &
                      (side(NORTH) > box.y0));
    }

    // Calls visit(index) in rising order.
    template <class Visit> DEVICE void each_overlapping(Box box, Visit visit) const {
        ROLLED for (int first = 0; first < count; first += WORD) {
            int length = lesser(count - first, WORD);
            unsigned hits = overlapping_in_pack(first, box);
            UNROLLED for (int k = PACK; k < WORD && k < length; k += PACK)
                hits |= overlapping_in_pack(first + k, box) << k;
            ROLLED for (hits &= ~0u >> (WORD - length); hits; hits &= hits - 1)
                visit(first + lowest_bit(hits));
        }
    }
};

// By one lane.
DEVICE void write_box(int* sides, int pitch, int index, Box box) {
    sides[WEST * pitch + index] = box.x0;
    sides[SOUTH * pitch + index] = box.y0;
    sides[EAST * pitch + index] = box.x1;
    sides[NORTH * pitch + index] = box.y1;
}

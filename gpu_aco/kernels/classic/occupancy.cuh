// What stands in an ant's layout, and where the next machine is free to stand.

DEVICE void stamp(Frame frame, unsigned* bitmap, Box box) {
    ROLLED for (int word = box.x0 / WORD; word * WORD < box.x1; ++word) {
        unsigned bits = span_bits({box.x0, box.x1}, word);
        FOR_LANES(y, box.y0, box.y1) bitmap[word * frame.height + y] |= bits;
    }
}

DEVICE void occupy(const Ant& ant, Place place) {
    const Shop& shop = ant.shop;
    Box band = band_of(shop, place), body = body_of(shop, place);
    stamp(floor_frame(shop), ant.occupancy().claimed, band);
    if (shop.has_clearances) stamp(floor_frame(shop), ant.occupancy().bodies, body);
}

// Other lanes see the result after the next SYNC.
DEVICE void find_free(const Ant& ant, int machine, int turn) {
    const Shop& shop = ant.shop;
    int orientation_index = shop.machines[machine].first_orientation + turn;
    const Orientation& orientation = shop.orientations[orientation_index];
    const unsigned* allowed = allowed_corners(shop, orientation_index);
    unsigned* free = ant.free(turn);
    Frame floor = floor_frame(shop);

    FOR_PACKS(i, floor.size()) store(free + i, load(allowed + i));
    clear_taken(floor, ant.occupancy(), orientation, ant.spare(), free);
    if (shop.machines[machine].widest_gap)
        keep_gaps(shop, ant.places(), machine, orientation, floor, {0, 0}, free);
}

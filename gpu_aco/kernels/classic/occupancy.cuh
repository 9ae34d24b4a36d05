// What stands in an ant's layout, and where the next machine is free to stand.

DEVICE void stamp(Frame frame, unsigned* bitmap, Box box) {
    ROLLED for (int word = box.x0 / WORD; word * WORD < box.x1; ++word) {
        unsigned bits = span_bits({box.x0, box.x1}, word);
        FOR_LANES(y, box.y0, box.y1) bitmap[word * frame.height + y] |= bits;
    }
}

DEVICE void occupy(const Ant& ant, Place place) {
    const Shop& shop = ant.shop;
    each_piece(shop, place, [&](PlacedPiece piece) {
        SYNC();
        FOR(envelope, 0, shop.envelopes) {
            Box taken = piece.box(shop, kept_off_by(envelope));
            stamp(floor_frame(shop), ant.off_limits()[envelope], taken);
        }
    });
}

// Clears the corners at which a piece would clash with what stands.
DEVICE void clear_taken(const Ant& ant, const Piece& piece, unsigned* free) {
    Frame floor = floor_frame(ant.shop);
    FOR(envelope, 0, ant.shop.envelopes) {
        Box box = piece.envelopes[envelope];
        if (envelope == BAND && is_inside(box, piece.envelopes[BODY])) continue;
        int width = box.x1 - box.x0, height = box.y1 - box.y0;
        SYNC();
        const unsigned* met = dilate(floor, ant.off_limits()[envelope], width, height, ant.spare());
        FOR_PACKS(i, floor.size()) {
            Words taken = box.x0 | box.y0 ? shifted(floor, met, i, box.x0, box.y0) : load(met + i);
            store(free + i, load(free + i) & ~taken);
        }
    }
}

// Clears those too near a machine that this one must keep apart from.
DEVICE void keep_gaps(const Ant& ant, int machine, int orientation, unsigned* free) {
    const Shop& shop = ant.shop;
    auto clear = [&](Box ours, Box too_near) {
        Box bar = common_part(corners_that_meet(ours, too_near), whole_floor(shop));
        SYNC();
        ROLLED for (int word = bar.x0 / WORD; word * WORD < bar.x1; ++word) {
            unsigned bits = span_bits({bar.x0, bar.x1}, word);
            FOR_LANES(y, bar.y0, bar.y1) free[word * shop.height + y] &= ~bits;
        }
    };
    FOR(other, 0, shop.movable) {
        Place theirs = ant.places()[other];
        int gap = is_placed(theirs) ? gap_between(shop, machine, other) : 0;
        each_pair_with_gap(shop, at_origin(orientation), theirs, gap, clear);
    }
}

// Other lanes see the result after the next SYNC.
DEVICE void find_free(const Ant& ant, int machine, int turn) {
    const Shop& shop = ant.shop;
    int orientation = orientation_of(shop, machine, turn);
    const unsigned* allowed = allowed_corners(shop, orientation);
    unsigned* free = ant.free(turn);

    FOR_PACKS(i, floor_frame(shop).size()) store(free + i, load(allowed + i));
    Span pieces = pieces_of(shop, orientation);
    FOR(piece, pieces.low, pieces.high) clear_taken(ant, shop.shapes[piece], free);
    if (shop.machines[machine].widest_gap) keep_gaps(ant, machine, orientation, free);
}

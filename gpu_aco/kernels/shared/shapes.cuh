// Where a machine's shape and ports lie, and the one rule between two machines.
// _model/shapes.py explains the words, and has the same rule.

enum Envelope { BODY, BAND, WORKPLACE };

constexpr int FIRST_PORT = 0;  // the input, and all that most machines have

// The envelope of every other machine that this one must not overlap.
DEVICE int kept_off_by(int envelope) {
    return envelope == BODY ? BAND : envelope == BAND ? BODY : WORKPLACE;
}

DEVICE int orientation_of(const Shop& shop, int machine, int turn) {
    return shop.machines[machine].first_orientation + turn;
}

// An orientation's pieces, as indices into shop.shapes.
DEVICE Span pieces_of(const Shop& shop, int orientation) {
    int first = orientation * shop.most_pieces;
    return {first, first + (shop.most_pieces == 1 ? 1 : shop.orientations[orientation].pieces)};
}

// The box round its bodies.
DEVICE Box body_of(const Shop& shop, Place at) {
    const Orientation& orientation = shop.orientations[at.orientation];
    return {at.x, at.y, at.x + orientation.width, at.y + orientation.height};
}

// The box round all its envelopes.
DEVICE Box extent_of(const Shop& shop, Place at) {
    return shifted(shop.orientations[at.orientation].extent, at.x, at.y);
}

// From the corner of an orientation.
DEVICE Cell port_offset(const Shop& shop, int orientation, int port) {
    return shop.ports[orientation * shop.most_ports + port];
}

DEVICE Cell port_of(const Shop& shop, Place at, int port) {
    Cell offset = port_offset(shop, at.orientation, port);
    return {at.x * shop.resolution + offset.x, at.y * shop.resolution + offset.y};
}

// One piece of a machine that stands somewhere.
struct PlacedPiece {
    int index, x, y;

    DEVICE Box box(const Shop& shop, int envelope) const {
        return shifted(shop.shapes[index].envelopes[envelope], x, y);
    }
};

template <class Visit> DEVICE void each_piece(const Shop& shop, Place at, Visit visit) {
    Span pieces = pieces_of(shop, at.orientation);
    FOR(index, pieces.low, pieces.high) visit(PlacedPiece{index, at.x, at.y});
}

// These two call visit(our box, their box) for boxes that must not overlap.

template <class Visit>
DEVICE void each_pair_with_gap(const Shop& shop, Place ours, Place theirs, int gap, Visit visit) {
    if (!gap) return;
    each_piece(shop, ours, [&](PlacedPiece one) {
        each_piece(shop, theirs, [&](PlacedPiece other) {
            visit(one.box(shop, BODY), grown(other.box(shop, BODY), gap));
        });
    });
}

template <class Visit>
DEVICE void each_pair_to_keep_apart(const Shop& shop, Place ours, Place theirs, int gap,
                                    Visit visit) {
    if (shop.has_plain_boxes) return visit(body_of(shop, ours), grown(body_of(shop, theirs), gap));
    if (shop.extents_decide && !gap) return visit(extent_of(shop, ours), extent_of(shop, theirs));
    each_piece(shop, ours, [&](PlacedPiece one) {
        each_piece(shop, theirs, [&](PlacedPiece other) {
            FOR(envelope, 0, shop.envelopes)
                visit(one.box(shop, envelope), other.box(shop, kept_off_by(envelope)));
        });
    });
    each_pair_with_gap(shop, ours, theirs, gap, visit);
}

DEVICE int gap_between(const Shop& shop, int machine, int other) {
    return shop.machines[machine].widest_gap ? shop.gaps[machine * shop.movable + other] : 0;
}

// Two machines at home may share a cell, so they have been judged in true geometry.
DEVICE bool clash(const Shop& shop, int machine, Place place, int other, Place theirs) {
    if (is_home(shop, place) && is_home(shop, theirs))
        return shop.clashes[machine * shop.movable + other];
    bool clashes = false;
    each_pair_to_keep_apart(shop, place, theirs, gap_between(shop, machine, other),
                            [&](Box one, Box two) { clashes |= overlap(one, two); });
    return clashes;
}

// The corners from which a box at the origin overlaps an obstacle.
DEVICE Box corners_that_meet(Box box, Box obstacle) {
    return {obstacle.x0 - box.x1 + 1, obstacle.y0 - box.y1 + 1, obstacle.x1 - box.x0,
            obstacle.y1 - box.y0};
}

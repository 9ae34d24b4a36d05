// The floor between a machine that stands back and its aisle, which no other workplace may take.

DEVICE Box no_approach() { return {FAR, 0, 0, 0}; }
DEVICE bool is_approach(Box box) { return box.x0 != FAR; }

DEVICE int cells_below(const Shop& shop, int units) {
    return units < 0 ? (units + 1) / shop.resolution - 1 : units / shop.resolution;
}

DEVICE int cells_above(const Shop& shop, int units) { return -cells_below(shop, -units); }

// In cells. One lane alone can run this.
DEVICE Box approach_of(const Shop& shop, const Aisles& aisles, int end, Place place, Stop stop) {
    const AisleEnd& record = aisles.ends[end];
    if (is_home(shop, place)) return record.home_approach;
    const Front& front = aisles.fronts[stop.front];
    const Mouth& mouth = mouth_of(aisles, end, place.orientation);
    Axis axis = axis_of((Side)front.side), row = across(axis);
    Cell corner = {place.x * shop.resolution, place.y * shop.resolution};
    int edge = along(axis, corner) + mouth.workplace[front.side];
    int depth = front.side >= EAST ? front.kerb - edge : edge - front.kerb;
    if (stop.front == NO_FRONT || depth + aisles.slop <= 0) return no_approach();

    auto in_cells = [&](int low, int high) {
        return Span{cells_below(shop, low - aisles.slop), cells_above(shop, high + aisles.slop)};
    };
    int spot = along(row, mouth.spot), quarter = (record.half_width + aisles.slop) / 2 + 1;
    Span body = span_along(row, mouth.body);
    Span strip = in_cells(along(row, corner) + greater(spot - quarter, body.low),
                          along(row, corner) + lesser(spot + quarter, body.high));
    Span gap = in_cells(lesser(edge, front.kerb), greater(edge, front.kerb));
    return with_span(with_span({}, row, strip), axis, gap);
}

// Whether another machine is in an approach. Two at home have been judged in true geometry.
DEVICE bool is_in_the_way(const Shop& shop, Place other, Box approach, Place owner) {
    bool meets = false;
    each_piece(shop, other, [&](PlacedPiece piece) {
        meets |= overlap(piece.box(shop, WORKPLACE), approach);
    });
    if (!meets || !is_home(shop, other) || !is_home(shop, owner)) return meets;
    int one = owner.orientation, two = other.orientation;  // a home has its machine's number
    return greater(one, two) < shop.movable && shop.clashes[one * shop.movable + two];
}

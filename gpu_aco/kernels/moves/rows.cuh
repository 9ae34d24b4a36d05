// Machines that line one edge of an aisle form a row. These find them, and places among them.

// A piece of a row, from a start onward.
struct Strip {
    Side side;       // that its machines face
    int edge;        // that their workplaces touch, in the units of ports
    int start;       // along the row, in cells
    int direction;

    DEVICE Axis axis() const { return across(axis_of(side)); }

    // From the start to the nearer and the farther end of a box.
    DEVICE Span offsets_of(Box box) const {
        Span span = span_along(axis(), box);
        return direction > 0 ? Span{span.low - start, span.high - start}
                             : Span{start - span.high, start - span.low};
    }

    // The floor between two offsets, from the edge back to some depth.
    DEVICE Box floor(const Shop& shop, Span offsets, int depth) const {
        int line = cells_below(shop, edge);
        Span back = side >= EAST ? Span{line - depth, line} : Span{line, line + depth + 1};
        Span along = direction > 0 ? Span{start + offsets.low, start + offsets.high}
                                   : Span{start - offsets.high, start - offsets.low};
        return with_span(with_span({}, axis_of(side), back), axis(), along);
    }
};

DEVICE Strip strip_at(const Front& front, int start, int direction) {
    Side side = (Side)front.side;
    Span mouths = span_along(axis_of(side), front.mouths);
    return {side, side >= EAST ? mouths.high - 1 : mouths.low, start, direction};
}

// The strip that begins with a box.
DEVICE Strip strip_from(const Front& front, Box box, int direction) {
    Span span = span_along(across(axis_of((Side)front.side)), box);
    return strip_at(front, direction > 0 ? span.low : span.high, direction);
}

DEVICE int length_along(Axis axis, Box box) {
    Span span = span_along(axis, box);
    return span.high - span.low;
}

struct Rows {
    WorkingLayout& layout;
    const Hauling& hauling;
    Attempt& attempt;

    // That of the end by which a served machine lines up.
    DEVICE int front_of(int machine) const {
        return hauling.stops(layout)[hauling.aisles.served[machine].first_end].front;
    }

    // Calls visit(machine, its offsets) for each of a row's that reaches between two offsets.
    template <class Visit> DEVICE void each_in(Strip strip, Span offsets, Visit visit) const {
        Box floor = strip.floor(layout.shop, offsets, (attempt.moves.side + 1) / 2);
        layout.each_touching(floor, [&](int machine) {
            if (layout.row_axes()[machine] == NO_ROW) return;
            if (hauling.aisles.fronts[front_of(machine)].side != strip.side) return;
            visit(machine, strip.offsets_of(layout.extent(machine)));
        });
    }

    // Logs those that have their middles within a length of the start, or begin right there.
    STEP void remember_run(Strip strip, int length) const {
        each_in(strip, {0, length}, [&](int machine, Span offsets) {
            bool is_in = offsets.low == 0 || contains({0, 2 * length}, offsets.low + offsets.high);
            if (is_in && layout.may_move(machine) && !layout.is_logged(machine))
                layout.remember(machine);
        });
    }

    // An orientation that faces a side, if it can with a certain length along the row; or -1.
    DEVICE int facing(int machine, Side side, int length) const {
        const Shop& shop = layout.shop;
        const Machine& record = shop.machines[machine];
        int end = hauling.aisles.served[machine].first_end;
        int first = attempt.random.below(record.turns), found = -1;
        FOR(k, first, first + record.turns) {
            int orientation = record.first_orientation + (k < record.turns ? k : k - record.turns);
            if (!(mouth_of(hauling.aisles, end, orientation).sides >> side & 1)) continue;
            Box extent = shop.orientations[orientation].extent;
            if (length_along(across(axis_of(side)), extent) == length) return orientation;
            if (found < 0) found = orientation;
        }
        return found;
    }

    // A machine's place in a strip, at an offset or as near as the floor allows.
    STEP Place lined_up(int machine, Strip strip, int offset, int length) const {
        const Shop& shop = layout.shop;
        int orientation = facing(machine, strip.side, length);
        if (orientation < 0) return nowhere();
        int end = hauling.aisles.served[machine].first_end;
        int back = strip.edge - mouth_of(hauling.aisles, end, orientation).workplace[strip.side];
        back = strip.side >= EAST ? cells_below(shop, back) : cells_above(shop, back);
        Axis axis = strip.axis();
        Span extent = span_along(axis, shop.orientations[orientation].extent);
        int along = strip.direction > 0 ? strip.start + offset - extent.low
                                        : strip.start - offset - extent.high;
        Span bounds = span_along(axis, shop.corners[orientation - shop.count].bounds);
        along = clamped(along, bounds.low, bounds.high - 1);

        auto corner = [&] { return axis == X ? Cell{along, back} : Cell{back, along}; };
        Box in_the_way = no_approach();
        Boxes bars = bars_of(shop, orientation);
        bars.each_overlapping(box_of(corner()), [&](int index) { in_the_way = bars[index]; });
        if (is_approach(in_the_way)) {
            Span beside = span_along(axis, in_the_way), deep = span_along(across(axis), in_the_way);
            if (attempt.random.below(attempt.tuning.leaving_row_one_in) == 0)
                back = strip.side >= EAST ? deep.low - 1 : deep.high;
            else
                along = along - beside.low < beside.high - along ? beside.low - 1 : beside.high;
        }
        return place_at(layout, machine, orientation, corner().x, corner().y);
    }
};

// The best free location for a machine in a window on the floor, by handling and move cost.
//
// Handling is piecewise linear along each axis, so a best location has each coordinate at a contact
// or in line with a partner's port. Only those columns and rows are scored, however fine the grid.

// An area, and the pieces that stand in it. With more than there is room for, it has no place.
struct Window {
    Box area;
    PlacedPiece* pieces;
    int count;

    // Other lanes see it after the next SYNC.
    DEVICE void occupy(const WorkingLayout& layout, int machine) {
        each_piece(layout.shop, layout.places()[machine], [&](PlacedPiece piece) {
            if (leader()) pieces[lesser(count, layout.at.most_obstacles)] = piece;
            ++count;
        });
    }
};

DEVICE Window open_window(const WorkingLayout& layout, int index, Box area) {
    PlacedPiece* lists = layout.shared_part<PlacedPiece>(layout.at.windows);
    Window window = {area, lists + index * (layout.at.most_obstacles + 1), 0};
    layout.each_touching(area, [&](int machine) { window.occupy(layout, machine); });
    return window;
}

constexpr int ROWS_APART = 1 << 20;  // more than any grid has

// The best location so far: the lowest cost, then the first orientation, row and column.
struct BestLocation {
    Floats costs = splat(ENDLESS_COST);
    Floats rows = splat(0.0f);  // and ROWS_APART for each orientation
    Floats columns = splat(0.0f);

    DEVICE void consider(Floats cost, Floats row, Floats column) {
        auto is_earlier = (row < rows) | ((row == rows) & (column < columns));
        auto is_better = (cost < costs) | ((cost == costs) & is_earlier);
        costs = is_better ? cost : costs;
        rows = is_better ? row : rows;
        columns = is_better ? column : columns;
    }
};

// What is added to the handling: a constant, and a random lean toward one corner of the window.
// The lean settles ties, and stirs the layout as the temperature does.
struct Bias {
    float constant;
    Vector lean;  // for each unit of the ports
};

// Floor to leave free beside a machine for the moment, so that a path can arise there.
struct Margin {
    int left, front, right, back;

    // On one side, or on none.
    DEVICE static Margin at_random(int way, Random& random) {
        if (!way) return {};
        int side = random.below(5);
        return {way * (side == 0), way * (side == 1), way * (side == 2), way * (side == 3)};
    }

    DEVICE Box around(Box body) const {
        return {body.x0 - left, body.y0 - front, body.x1 + right, body.y1 + back};
    }
};

// Rectangles of corners that one orientation may not take.
struct Bars {
    Box* boxes;
    int count;
};

// The floor's own among some corners, and those that keep the machine's gaps.
DEVICE Bars bars_among(const WorkingLayout& layout, int machine, int orientation, Box corners) {
    const Shop& shop = layout.shop;
    Bars bars = {layout.shared_part<Box>(layout.at.bars), 0};
    auto add = [&](Box bar) {
        if (leader()) bars.boxes[lesser(bars.count, layout.at.most_obstacles)] = bar;
        ++bars.count;
    };
    Boxes of_floor = bars_of(shop, orientation);
    of_floor.each_overlapping(corners, [&](int index) { add(of_floor[index]); });
    if (int reach = shop.machines[machine].widest_gap) {
        Box at_last_corner = body_of(shop, {orientation, corners.x1, corners.y1, -1});
        Box covered = around_both(corners, at_last_corner);
        layout.each_touching(grown(covered, reach), [&](int other) {
            each_pair_with_gap(shop, at_origin(orientation), layout.places()[other],
                               gap_between(shop, machine, other),
                               [&](Box own, Box theirs) { add(corners_that_meet(own, theirs)); });
        });
    }
    return bars;
}

// Adds the corners from which a piece would clash with what stands. The margin counts as a band.
DEVICE void bar_taken(const Shop& shop, const Window& window, const Piece& piece, Margin margin,
                      Bars& bars) {
    auto keep_off = [&](int envelope, Box own) {
        Box* added = bars.boxes + bars.count;
        FOR_LANES(k, 0, window.count)
            added[k] = corners_that_meet(own, window.pieces[k].box(shop, kept_off_by(envelope)));
        bars.count += window.count;
    };
    Box body = piece.envelopes[BODY];
    Box band = around_both(piece.envelopes[BAND], margin.around(body));
    keep_off(BODY, body);
    if (!is_inside(band, body)) keep_off(BAND, band);
    if (shop.envelopes > WORKPLACE) keep_off(WORKPLACE, piece.envelopes[WORKPLACE]);
}

// Lists the columns or rows that are worth scoring, up to a whole pack, and returns their number.
// They are the two nearest the ideal, and the contacts with what may be in the way to those.
template <Axis axis>
DEVICE int list_lines(Box corners, Bars bars, float ideal, int* lines) {
    Span range = span_along(axis, corners);
    float nearest = lower(higher(ideal, (float)range.low), (float)(range.high - 1));
    int below = (int)nearest;
    int above = (float)below < nearest ? below + 1 : below;
    int count = 0;
    team_list(lines, count, above, leader() && above != below);
    ROLLED for (int first = 0; first < bars.count; first += LANES) {
        bool is_real = first + lane() < bars.count;
        Span barred = span_along(axis, bars.boxes[is_real ? first + lane() : 0]);
        int before = barred.low - 1, after = barred.high;
        team_list(lines, count, before, is_real & contains({range.low, below}, before));
        team_list(lines, count, after, is_real & contains({above + 1, range.high}, after));
    }
    store(lines + count, below + Ints{});
    return count + 1;
}

// For each of a pack of rows, a bit for each of a pack of columns: whether that corner is taken.
DEVICE Words taken_corners(Bars bars, Ints xs, Ints ys) {
    Words taken = {};
    FOR(k, 0, bars.count) {
        Box bar = bars.boxes[k];
        unsigned columns = ballot((xs >= bar.x0) & (xs < bar.x1));
        taken |= (ys >= bar.y0) & (ys < bar.y1) ? columns + Words{} : Words{};
    }
    return taken;
}

// `ideal` is for the input.
STEP void score_window(const WorkingLayout& layout, const Window& window, int machine, int turn,
                       Margin margin, Pulls pulls, Bias bias, Vector ideal, BestLocation& best) {
    const Shop& shop = layout.shop;
    int orientation = orientation_of(shop, machine, turn);
    Box area = window.area;
    Box body = body_of(shop, at_origin(orientation));
    Box extent = around_both(shop.orientations[orientation].extent, margin.around(body));
    Box inside = {area.x0 - extent.x0, area.y0 - extent.y0, area.x1 - extent.x1 + 1,
                  area.y1 - extent.y1 + 1};
    Box corners = common_part(inside, shop.corners[orientation - shop.count].bounds);
    if (corners.x0 >= corners.x1 || corners.y0 >= corners.y1) return;

    SYNC();
    Bars bars = bars_among(layout, machine, orientation, corners);
    if (greater(bars.count, window.count) > layout.at.most_obstacles) return;
    Span pieces = pieces_of(shop, orientation);
    FOR(piece, pieces.low, pieces.high) bar_taken(shop, window, shop.shapes[piece], margin, bars);
    SYNC();
    int* columns = layout.shared_part<int>(layout.at.columns);
    int* rows = layout.shared_part<int>(layout.at.rows);
    float resolution = (float)shop.resolution;
    Cell offset = port_offset(shop, orientation, FIRST_PORT);
    Vector input = {(float)offset.x, (float)offset.y};
    Vector best_corner = {(ideal.x - input.x) / resolution, (ideal.y - input.y) / resolution};
    int column_count = list_lines<X>(corners, bars, best_corner.x, columns);
    int row_count = list_lines<Y>(corners, bars, best_corner.y, rows);
    SYNC();

    Vector middle = {0.5f * (float)(area.x0 + area.x1 - body.x1),
                     0.5f * (float)(area.y0 + area.y1 - body.y1)};
    FOR_PACKS(first_row, row_count) {
        FOR_PACKS(first_column, column_count) {
            Ints xs = load(columns + first_column), ys = load(rows + first_row);
            Words taken = taken_corners(bars, xs, ys);
            unsigned open_rows = ballot((taken != PACK_BITS) & (iota() < row_count - first_row));
            if (!open_rows) continue;
            Floats x = to_float(xs), y = to_float(ys);
            Floats x_costs = pulls.handling_along(X, x * resolution + input.x) +
                             bias.lean.x * resolution * (x - middle.x);
            Floats y_costs = pulls.handling_along(Y, y * resolution + input.y) +
                             bias.lean.y * resolution * (y - middle.y) + bias.constant;
            Floats numbers = y + (float)(turn * ROWS_APART);
            ROLLED for (; open_rows; open_rows &= open_rows - 1) {
                int row = lowest_bit(open_rows);
                Floats costs = x_costs + element(y_costs, row);
                best.consider(in_bits(element(taken, row)) ? splat(ENDLESS_COST) : costs,
                              splat(element(numbers, row)), x);
            }
        }
    }
}

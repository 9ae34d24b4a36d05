// The best free location for a machine in a window on the floor, by handling and move cost.

// An area, and the pieces that stand in it. With more than there is room for, it has no place.
struct Window {
    Box area;
    int* sides;  // [envelope in use, side, obstacle_pitch]
    int count;

    // What an envelope of another machine must keep off.
    DEVICE int* off_limits(const WorkingLayout& layout, int envelope) const {
        int stored = envelope < layout.shop.envelopes ? envelope : BODY;
        return sides + 4 * stored * layout.at.obstacle_pitch;
    }

    // Other lanes see it after the next SYNC.
    DEVICE void occupy(const WorkingLayout& layout, int machine) {
        const Shop& shop = layout.shop;
        auto add = [&](int envelope, Box box) {
            int index = lesser(count, layout.at.most_obstacles), pitch = layout.at.obstacle_pitch;
            if (leader()) write_box(off_limits(layout, envelope), pitch, index, box);
        };
        if (shop.has_plain_boxes) {
            add(BODY, layout.extent(machine));
            ++count;
            return;
        }
        each_piece(shop, layout.places()[machine], [&](PlacedPiece piece) {
            FOR(envelope, 0, shop.envelopes) add(envelope, piece.box(shop, kept_off_by(envelope)));
            ++count;
        });
    }
};

DEVICE Window open_window(const WorkingLayout& layout, int index, Box area) {
    int size = 4 * layout.shop.envelopes * layout.at.obstacle_pitch;
    Window window = {area, layout.shared_part<int>(layout.at.windows) + index * size, 0};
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

// Rectangles of corners that one orientation may not take, as they are being listed.
struct Bars {
    int* sides;
    int pitch;
    int count = 0;

    DEVICE Boxes listed() const { return {sides, pitch, count}; }

    // For each of some obstacles, the corners from which a box meets it.
    DEVICE void add_all(Box box, Boxes obstacles) {
        Box shift = corners_that_meet(box, {0, 0, 0, 0});
        SYNC();
        FOR_PACKS(first, obstacles.count) {
            int* to = sides + count + first;
            store(to + WEST * pitch, obstacles.pack(WEST, first) + shift.x0);
            store(to + SOUTH * pitch, obstacles.pack(SOUTH, first) + shift.y0);
            store(to + EAST * pitch, obstacles.pack(EAST, first) + shift.x1);
            store(to + NORTH * pitch, obstacles.pack(NORTH, first) + shift.y1);
        }
        count += obstacles.count;
    }
};

// The floor's own among some corners, and those that keep the machine's gaps. There may be more
// than there is room for.
DEVICE Bars bars_among(const WorkingLayout& layout, int machine, int orientation, Box corners) {
    const Shop& shop = layout.shop;
    Bars bars = {layout.shared_part<int>(layout.at.bars), layout.at.bar_pitch};
    auto add = [&](Box bar) {
        int index = lesser(bars.count++, layout.at.most_obstacles);
        if (leader()) write_box(bars.sides, bars.pitch, index, bar);
    };
    Boxes of_floor = bars_of(shop, orientation);
    of_floor.each_overlapping(corners, [&](int index) { add(of_floor[index]); });
    if (int reach = shop.machines[machine].widest_gap) {
        Box at_last_corner = body_of(shop, {orientation, corners.x1, corners.y1, -1});
        layout.each_touching(grown(around_both(corners, at_last_corner), reach), [&](int other) {
            each_pair_with_gap(shop, at_origin(orientation), layout.places()[other],
                               gap_between(shop, machine, other),
                               [&](Box ours, Box theirs) { add(corners_that_meet(ours, theirs)); });
        });
    }
    return bars;
}

// Adds the corners from which a piece would clash with what stands. The margin counts as a band.
DEVICE void bar_taken(const WorkingLayout& layout, const Window& window, const Piece& piece,
                      Margin margin, Bars& bars) {
    auto keep_off = [&](int envelope, Box ours) {
        int* obstacles = window.off_limits(layout, envelope);
        bars.add_all(ours, {obstacles, layout.at.obstacle_pitch, window.count});
    };
    Box body = piece.envelopes[BODY];
    Box band = around_both(piece.envelopes[BAND], margin.around(body));
    keep_off(BODY, body);
    if (!is_inside(band, body)) keep_off(BAND, band);
    if (layout.shop.envelopes > WORKPLACE) keep_off(WORKPLACE, piece.envelopes[WORKPLACE]);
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
    FOR(piece, pieces.low, pieces.high) bar_taken(layout, window, shop.shapes[piece], margin, bars);
    SYNC();

    float resolution = (float)shop.resolution;
    Cell offset = port_offset(shop, orientation, FIRST_PORT);
    Vector input = {(float)offset.x, (float)offset.y};
    Vector best_corner = {(ideal.x - input.x) / resolution, (ideal.y - input.y) / resolution};
    int* columns = layout.shared_part<int>(layout.at.columns);
    int* rows = layout.shared_part<int>(layout.at.rows);
    int column_count = list_lines<X>(corners, bars.listed(), best_corner.x, columns);
    int row_count = list_lines<Y>(corners, bars.listed(), best_corner.y, rows);
    SYNC();

    Vector middle = {0.5f * (float)(area.x0 + area.x1 - body.x1),
                     0.5f * (float)(area.y0 + area.y1 - body.y1)};
    FOR_PACKS(first_row, row_count) {
        FOR_PACKS(first_column, column_count) {
            Ints xs = load(columns + first_column), ys = load(rows + first_row);
            Words taken = taken_corners(bars.listed(), xs, ys);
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

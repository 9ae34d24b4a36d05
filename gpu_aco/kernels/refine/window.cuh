// The best free location for a machine in a window on the floor, by handling and move cost.
//
// Handling is piecewise linear along each axis, so a best location has each coordinate at a contact
// or in line with a partner's port. Only those columns and rows are scored, however fine the grid.

// Boxes that something must keep off. With more than there is room for, it has no place.
struct Obstacles {
    Box* boxes;
    int count;

    // Other lanes see it after the next SYNC.
    DEVICE void add(const DraftScratch& at, Box box) {
        if (leader()) boxes[lesser(count, at.most_obstacles)] = box;
        ++count;
    }
};

DEVICE Obstacles no_obstacles(const Draft& draft, int list) {
    Box* lists = draft.shared_part<Box>(draft.at.obstacles);
    return {lists + list * (draft.at.most_obstacles + 1), 0};
}

// An area, and what stands in it. A machine's clearance must lie inside it too.
struct Window {
    Box area;
    Obstacles bands, bodies;  // the same boxes, if no machine has a clearance

    DEVICE void occupy(const Draft& draft, int machine) {
        bands.add(draft.at, draft.band(machine));
        if (draft.shop.has_clearances)
            bodies.add(draft.at, body_of(draft.shop, draft.places()[machine]));
        else bodies.count = bands.count;
    }
};

// The first list of obstacles is for those that bar one machine alone.
DEVICE Window open_window(const Draft& draft, int index, Box area) {
    int bands = 1 + index, bodies = draft.shop.has_clearances ? 3 + index : bands;
    Window window = {area, no_obstacles(draft, bands), no_obstacles(draft, bodies)};
    draft.each_touching(area, [&](int machine) { window.occupy(draft, machine); });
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

    // An orientation's band, with its corner at the origin.
    DEVICE Box around(const Orientation& orientation) const {
        int east = orientation.width + greater(orientation.right, right);
        int north = orientation.height + greater(orientation.back, back);
        return {-greater(orientation.left, left), -greater(orientation.front, front), east, north};
    }
};

// All that rules out locations for one orientation in a window. Each list has its own part of the
// machine to keep off: the body, the band, or the cell at the corner.
struct Hindrances {
    Obstacles for_body, for_band, for_corner;
    Box body, band;

    template <class Visit> DEVICE void each_list(Visit visit) const {
        visit(for_body, body);
        if (for_band.count) visit(for_band, band);
        if (for_corner.count) visit(for_corner, box_of({0, 0}));
    }
};

// The floor's own bars among some corners, and those that keep the machine's separations.
DEVICE Obstacles bars_among(const Draft& draft, int machine, int orientation_index, Box corners) {
    const Shop& shop = draft.shop;
    Obstacles bars = no_obstacles(draft, 0);
    Boxes of_floor = bars_of(shop, orientation_index);
    of_floor.each_overlapping(corners, [&](int index) { bars.add(draft.at, of_floor[index]); });
    if (int reach = shop.machines[machine].widest_gap) {
        const Orientation& orientation = shop.orientations[orientation_index];
        Box covered = {corners.x0, corners.y0, corners.x1 + orientation.width, corners.y1 + orientation.height};
        draft.each_touching(grown(covered, reach), [&](int other) {
            int gap = gap_between(shop, machine, other);
            if (!gap) return;
            Box near = grown(body_of(shop, draft.places()[other]), gap);
            Cell first = {near.x0 - orientation.width + 1, near.y0 - orientation.height + 1};
            bars.add(draft.at, {first.x, first.y, near.x1, near.y1});
        });
    }
    return bars;
}

// Lists the columns or rows that are worth scoring, up to a whole pack, and returns their number.
// They are the two nearest the ideal, and the contacts with what may be in the way to those.
template <Axis axis>
DEVICE int list_lines(Box corners, const Hindrances& hindrances, float ideal, int* lines) {
    Span range = span_along(axis, corners);
    float nearest = lower(higher(ideal, (float)range.low), (float)(range.high - 1));
    int below = (int)nearest;
    int above = (float)below < nearest ? below + 1 : below;
    int count = 0;
    team_list(lines, count, above, leader() && above != below);
    hindrances.each_list([&](Obstacles obstacles, Box shape) {
        Span own = span_along(axis, shape);
        ROLLED for (int first = 0; first < obstacles.count; first += LANES) {
            bool is_real = first + lane() < obstacles.count;
            Span theirs = span_along(axis, obstacles.boxes[is_real ? first + lane() : 0]);
            int before = theirs.low - own.high, after = theirs.high - own.low;
            team_list(lines, count, before, is_real & contains({range.low, below}, before));
            team_list(lines, count, after, is_real & contains({above + 1, range.high}, after));
        }
    });
    store(lines + count, below + Ints{});
    return count + 1;
}

// For each of a pack of rows, a bit for each of a pack of columns: whether that corner is taken.
DEVICE Words taken_corners(const Hindrances& hindrances, Ints xs, Ints ys) {
    Words taken = {};
    hindrances.each_list([&](Obstacles obstacles, Box shape) {
        Ints west = xs + shape.x0, east = xs + shape.x1;
        Ints south = ys + shape.y0, north = ys + shape.y1;
        FOR(k, 0, obstacles.count) {
            Box box = obstacles.boxes[k];
            unsigned columns = ballot((west < box.x1) & (east > box.x0));
            taken |= (south < box.y1) & (north > box.y0) ? columns + Words{} : Words{};
        }
    });
    return taken;
}

// `ideal` is for the input.
STEP void score_window(const Draft& draft, const Window& window, int machine, int turn,
                       Margin margin, Pulls pulls, Bias bias, Vector ideal, BestLocation& best) {
    const Shop& shop = draft.shop;
    int orientation_index = shop.machines[machine].first_orientation + turn;
    const Orientation& orientation = shop.orientations[orientation_index];
    Box area = window.area;
    Box body = {0, 0, orientation.width, orientation.height}, band = margin.around(orientation);
    Box inside = {area.x0 - band.x0, area.y0 - band.y0, area.x1 - band.x1 + 1,
                  area.y1 - band.y1 + 1};
    Box corners = common_part(inside, shop.corners[orientation_index - shop.count].bounds);
    if (corners.x0 >= corners.x1 || corners.y0 >= corners.y1) return;

    SYNC();
    Obstacles bars = bars_among(draft, machine, orientation_index, corners);
    if (greater(bars.count, window.bands.count) > draft.at.most_obstacles) return;
    Obstacles for_band = is_inside(band, body) ? Obstacles{} : window.bodies;
    Hindrances hindrances = {window.bands, for_band, bars, body, band};
    SYNC();
    int* columns = draft.shared_part<int>(draft.at.columns);
    int* rows = draft.shared_part<int>(draft.at.rows);
    float resolution = (float)shop.resolution;
    Vector input = {(float)orientation.in_x, (float)orientation.in_y};
    Vector best_corner = {(ideal.x - input.x) / resolution, (ideal.y - input.y) / resolution};
    int column_count = list_lines<X>(corners, hindrances, best_corner.x, columns);
    int row_count = list_lines<Y>(corners, hindrances, best_corner.y, rows);
    SYNC();

    Vector middle = {0.5f * (float)(area.x0 + area.x1 - orientation.width),
                     0.5f * (float)(area.y0 + area.y1 - orientation.height)};
    FOR_PACKS(first_row, row_count) {
        FOR_PACKS(first_column, column_count) {
            Ints xs = load(columns + first_column), ys = load(rows + first_row);
            Words taken = taken_corners(hindrances, xs, ys);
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

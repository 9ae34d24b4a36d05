// Scoring locations in a window on the floor: by handling, move cost and trail, as in construction.

// An area, and bitmaps of what stands in it. A machine's clearance must lie inside it too.
struct Window {
    Box area;
    Occupancy standing;
    bool marks_bodies;  // only clearances and margins need them

    // Whole packs of rows, so that a word is always stored by the same lane.
    DEVICE int pitch() const { return (area.y1 - area.y0 + PACK - 1) & -PACK; }
    DEVICE Frame frame() const { return {(area.x1 - area.x0 + WORD - 1) >> 5, pitch()}; }

    DEVICE void mark(unsigned* bitmap, Box box) const {
        Span across = {greater(box.x0, area.x0) - area.x0, lesser(box.x1, area.x1) - area.x0};
        int below = box.y0 - area.y0 - 1, above = box.y1 - area.y0;
        int rows = pitch();
        if (across.low >= across.high) return;
        ROLLED for (int word = across.low >> 5; word * WORD < across.high; ++word) {
            unsigned bits = span_bits(across, word);
            unsigned* column = bitmap + word * rows;
            FOR_PACKS(y, rows) {
                Words words = load(column + y);
                auto inside = (iota() + y > below) & (iota() + y < above);
                store(column + y, inside ? words | bits : words);
            }
        }
    }

    DEVICE void occupy(const Shop& shop, Place place) const {
        mark(standing.claimed, band_of(shop, place));
        if (marks_bodies) mark(standing.bodies, body_of(shop, place));
    }
};

DEVICE Window open_window(const Draft& draft, int index, Box area, bool has_margins) {
    const Shop& shop = draft.shop;
    unsigned* bitmaps = draft.part<unsigned>(draft.at.windows) + 2 * index * draft.at.bitmap_pitch;
    Occupancy standing = {bitmaps, bitmaps + draft.at.bitmap_pitch};
    Window window = {area, standing, shop.has_clearances || has_margins};
    FOR_PACKS(i, window.frame().size()) {
        store(window.standing.claimed + i, Words{});
        if (window.marks_bodies) store(window.standing.bodies + i, Words{});
    }
    draft.each_touching(area, [&](int machine) { window.occupy(shop, draft.places()[machine]); });
    return window;
}

// The best location so far: the lowest cost, then the lowest number. A location's number is its
// index in [orientation, y, x].
struct BestLocation {
    Floats costs = splat(ENDLESS_COST);
    Floats numbers = splat(0.0f);

    DEVICE void consider(Floats cost, Floats number) {
        auto better = (cost < costs) | ((cost == costs) & (number < numbers));
        costs = better ? cost : costs;
        numbers = better ? number : numbers;
    }
};

// What is added to the handling: a constant, a random lean toward one corner of the window, and the
// trail. The lean settles ties, and stirs the layout as the temperature does.
struct Bias {
    float constant, lean_x, lean_y, trail_gain;
    const TrailTerms& terms;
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

    DEVICE Plane around(Plane plane) const {
        plane.left = greater(plane.left, left);
        plane.front = greater(plane.front, front);
        plane.right = greater(plane.right, right);
        plane.back = greater(plane.back, back);
        return plane;
    }
};

// The corners from which a plane and its clearance lie inside a window, counted from its corner.
DEVICE Box corners_inside(Box area, const Plane& plane) {
    return {plane.left, plane.front, area.x1 - area.x0 - plane.width - plane.right + 1,
            area.y1 - area.y0 - plane.height - plane.back + 1};
}

// The bitmap of those `corners` at which a machine is free to stand.
DEVICE const unsigned* find_free(const Draft& draft, const Window& window, int machine,
                                 int plane_index, const Plane& plane, Box corners) {
    const Shop& shop = draft.shop;
    const unsigned* allowed = allowed_corners(shop, plane_index);
    Cell origin = {window.area.x0, window.area.y0};
    Frame frame = window.frame();
    unsigned* free = draft.part<unsigned>(draft.at.window_free);
    FOR(word, 0, frame.words) {
        bool reached = word * WORD < corners.x1 && (word + 1) * WORD > corners.x0;
        unsigned columns = reached ? span_bits({corners.x0, corners.x1}, word) : 0;
        FOR_PACKS(y, frame.height) {
            Words words =
                shifted(floor_frame(shop), allowed, origin.y + y, origin.x + word * WORD, 0);
            auto inside = (iota() + y >= corners.y0) & (iota() + y < corners.y1);
            store(free + word * frame.height + y, inside ? words & columns : Words{});
        }
    }
    SpareBitmaps spare = {draft.part<unsigned>(draft.at.spare), draft.at.bitmap_pitch};
    clear_taken(frame, window.standing, plane, spare, free);
    SYNC();
    if (shop.machines[machine].widest_gap)
        keep_gaps(shop, draft.places(), machine, plane, frame, origin, free);
    return free;
}

DEVICE void score_window(const Draft& draft, const Window& window, int machine, int orientation,
                         Margin margin, Partners partners, const Bias& bias, BestLocation& best) {
    const Shop& shop = draft.shop;
    int plane_index = shop.machines[machine].first_plane + orientation;
    Plane plane = margin.around(shop.planes[plane_index]);
    Box area = window.area;
    Box corners = corners_inside(area, plane);
    if (corners.x0 >= corners.x1 || corners.y0 >= corners.y1) return;
    const unsigned* free = find_free(draft, window, machine, plane_index, plane, corners);

    Frame frame = window.frame();
    float* x_costs = draft.part<float>(draft.at.window_costs);  // [WORD]
    float* y_costs = x_costs + WORD;                            // [PACK]
    float middle_x = 0.5f * (float)(area.x0 + area.x1 - plane.width);
    float middle_y = 0.5f * (float)(area.y0 + area.y1 - plane.height);
    FOR(word, 0, frame.words) {
        const unsigned* column = free + word * frame.height;
        int x0 = area.x0 + word * WORD;
        unsigned costed = 0;  // the packs of columns whose costs are known
        FOR_PACKS(first_row, corners.y1) {
            unsigned rows = ballot(load(column + first_row) != 0);
            if (!rows) continue;
            Floats ys = to_float(iota() + (area.y0 + first_row));
            Floats along_y = handling_along<Y>(shop, partners, plane, ys);
            store(y_costs, (along_y + bias.lean_y * (ys - middle_y)) + bias.constant);
            SYNC();
            ROLLED for (; rows; rows &= rows - 1) {
                int row = lowest_bit(rows);
                int y = area.y0 + first_row + row;
                const float* terms =
                    bias.terms.floor + ((i64)plane.table * shop.height + y) * shop.x_pitch + x0;
                int number = (orientation * shop.height + y) * shop.width + x0;
                ROLLED for (unsigned bits = column[first_row + row]; bits;) {
                    int skip = lowest_bit(bits) & -PACK;
                    if (!(costed >> skip & 1)) {
                        Floats xs = to_float(iota() + (x0 + skip));
                        Floats along_x = handling_along<X>(shop, partners, plane, xs);
                        store(x_costs + skip, along_x + bias.lean_x * (xs - middle_x));
                        costed |= 1u << skip;
                    }
                    Floats costs = load(x_costs + skip) + y_costs[row];
                    if (bias.trail_gain) costs -= bias.trail_gain * load(terms + skip);
                    best.consider(in_bits(bits >> skip) ? costs : splat(ENDLESS_COST),
                                  to_float(iota() + (number + skip)));
                    bits &= ~(PACK_BITS << skip);
                }
            }
            SYNC();
        }
    }
}

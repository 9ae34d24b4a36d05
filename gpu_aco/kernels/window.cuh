// Scoring locations in a window on the floor: by handling, move cost and trail, as in construction.

// An area, and bitmaps of what stands in it. A machine's clearance must lie inside it too.
struct Window {
    Box area;
    unsigned *claimed, *bodies;

    // Whole packs of rows, so that a word is always stored by the same lane.
    DEVICE int pitch() const { return (area.y1 - area.y0 + PACK - 1) & -PACK; }
    DEVICE Frame frame() const { return {(area.x1 - area.x0 + WORD - 1) >> 5, pitch()}; }

    DEVICE void mark(unsigned* bitmap, Box box) const {
        Span across = {greater(box.x0, area.x0) - area.x0, lesser(box.x1, area.x1) - area.x0};
        int rows = pitch(), below = box.y0 - area.y0 - 1, above = box.y1 - area.y0;
        if (across.low >= across.high) return;
        ROLLED for (int k = across.low >> 5; k * WORD < across.high; ++k) {
            unsigned bits = span_bits(across, k), *column = bitmap + k * pitch();
            FOR_PACKS(y, rows) {
                Words words = load(column + y);
                auto inside = (iota() + y > below) & (iota() + y < above);
                store(column + y, inside ? words | bits : words);
            }
        }
    }

    DEVICE void occupy(const Colony& c, Place place) const {
        mark(claimed, band_of(c, place));
        if (c.has_clearances) mark(bodies, body_of(c, place));
    }
};

DEVICE Window open_window(const Draft& d, int index, Box area) {
    const Colony& c = d.c;
    unsigned* bitmaps = d.at<unsigned>(c.at_windows) + 2 * index * c.bitmap_pitch;
    Window window = {area, bitmaps, bitmaps + c.bitmap_pitch};
    FOR_PACKS(i, window.frame().words * window.frame().height) {
        store(window.claimed + i, Words{});
        if (c.has_clearances) store(window.bodies + i, Words{});
    }
    d.each_touching(area, [&](int m) { window.occupy(c, d.places()[m]); });
    return window;
}

DEVICE float pack_min(Floats pack) { return -pack_max(-pack); }

// The best location so far: the lowest key, then the lowest number. Both are floats.
struct Offer {
    Floats keys, numbers;

    DEVICE void consider(Floats key, Floats number) {
        auto better = (key < keys) | ((key == keys) & (number < numbers));
        keys = better ? key : keys, numbers = better ? number : numbers;
    }
};

// What is added to the handling: a constant, and a random lean toward one corner of the window.
// The lean settles ties, and stirs the layout as the temperature does.
struct Bias { float constant, x, y; };

DEVICE void score_window(const Draft& d, const Scoring& s, int o, const Window& window, Bias bias,
                         Offer& offer) {
    const Colony& c = d.c;
    int plane = c.machines[s.machine].first_plane + o;
    const Plane& p = c.planes[plane];
    Box area = window.area;
    Frame f = window.frame();
    Span across = {p.left, area.x1 - area.x0 - p.width - p.right + 1};
    Span up = {p.front, area.y1 - area.y0 - p.height - p.back + 1};
    if (across.low >= across.high || up.low >= up.high) return;

    const unsigned* allowed = c.allowed + (i64)(plane - c.count) * c.words * c.height;
    unsigned* free = d.at<unsigned>(c.at_window_free);
    FOR(k, 0, f.words) {
        bool reached = k * WORD < across.high && (k + 1) * WORD > across.low;
        unsigned inside = reached ? span_bits(across, k) : 0;
        FOR_PACKS(y, f.height) {
            Words words = shifted({c.words, c.height}, allowed, area.y0 + y, area.x0 + k * WORD, 0);
            store(free + k * f.height + y,
                  (iota() + y >= up.low) & (iota() + y < up.high) ? words & inside : Words{});
        }
    }
    clear_taken(d, f, window.claimed, window.bodies, p, free);
    SYNC();
    if (c.machines[s.machine].widest_gap) keep_gaps(d, f, area.x0, area.y0, s.machine, p, free);

    float *x_costs = d.at<float>(c.at_window_costs), *y_costs = x_costs + WORD;
    float middle_x = 0.5f * (float)(area.x0 + area.x1 - p.width);
    float middle_y = 0.5f * (float)(area.y0 + area.y1 - p.height);
    FOR(k, 0, f.words) {
        unsigned costed = 0;  // the columns whose costs are known
        int x0 = area.x0 + k * WORD;
        FOR_PACKS(i, up.high) {
            unsigned rows = ballot(load(free + k * f.height + i) != 0);
            if (!rows) continue;
            Floats ys = to_float(iota() + (area.y0 + i));
            Floats leaning = handling<false>(d, s, p, ys) + bias.y * (ys - middle_y);
            store(y_costs, leaning + bias.constant);
            SYNC();
            ROLLED for (; rows; rows &= rows - 1) {
                int row = lowest_bit(rows), y = area.y0 + i + row;
                const float* terms = c.floor_terms + ((i64)p.table * c.height + y) * c.x_pitch + x0;
                int number = (o * c.height + y) * c.width + x0;
                ROLLED for (unsigned bits = free[k * f.height + i + row]; bits;) {
                    int j = lowest_bit(bits) & -PACK;
                    if (!(costed >> j & 1)) {
                        Floats xs = to_float(iota() + (x0 + j));
                        store(x_costs + j, handling<true>(d, s, p, xs) + bias.x * (xs - middle_x));
                        costed |= 1u << j;
                    }
                    Floats keys = load(x_costs + j) + y_costs[row];
                    if (c.trail_gain) keys -= c.trail_gain * load(terms + j);
                    offer.consider(in_bits(bits >> j) ? keys : splat(-NO_SCORE),
                                   to_float(iota() + (number + j)));
                    bits &= ~(PACK_BITS << j);
                }
            }
            SYNC();
        }
    }
}

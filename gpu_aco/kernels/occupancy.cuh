// Which locations are free: the footprint's box filter over the ant's bitmaps.
//
// A bitmap is one flat run of words, [word, y], so the next row is 1 on and the next 32 cells are
// `height` on. What spills in from another column, or from beyond either end, reaches only
// locations that stick out of the floor, and `allowed` has none of those.

// The size of a bitmap: the floor's, or that of a window on it.
struct Frame { int words, height; };

// The bits of word k that lie in a span.
DEVICE unsigned span_bits(Span span, int k) {
    int low = greater(span.low - k * WORD, 0), high = lesser(span.high - k * WORD, WORD);
    return (~0u << low) & (~0u >> (WORD - high));
}

DEVICE void stamp(Frame f, unsigned* bitmap, Span across, Span up) {
    ROLLED for (int k = across.low / WORD; k * WORD < across.high; ++k) {
        unsigned bits = span_bits(across, k);
        FOR_LANES(y, up.low, up.high) bitmap[k * f.height + y] |= bits;
    }
}

DEVICE void occupy(const Ant& ant, Place at) {
    const Colony& c = ant.c;
    const Plane& p = c.planes[at.plane];
    Frame floor = {c.words, c.height};
    Span across = {at.x, at.x + p.width}, up = {at.y, at.y + p.height};
    stamp(floor, ant.claimed(), {across.low - p.left, across.high + p.right},
          {up.low - p.front, up.high + p.back});
    if (c.has_clearances) stamp(floor, ant.bodies(), across, up);
}

// A pack of words from a bitmap, which has a pack to spare at each end.
DEVICE Words words_at(Frame f, const unsigned* bitmap, int index) {
    return load(bitmap + lesser(greater(index, -PACK), f.words * f.height));
}

// The pack at `index` of the bitmap that shows, at each cell, the cell dx and dy further on.
DEVICE Words shifted(Frame f, const unsigned* bitmap, int index, int dx, int dy) {
    int from = index + (dx >> 5) * f.height + dy, bit = dx & (WORD - 1);
    Words near = words_at(f, bitmap, from), far = words_at(f, bitmap, from + f.height);
    return near >> bit | far << 1 << (WORD - 1 - bit);
}

// Marks each corner from which a box would cover a set cell. Each pass widens the reach.
DEVICE const unsigned* dilate(const Ant& ant, Frame f, const unsigned* from, int width,
                              int height) {
    int size = f.words * f.height, turn = 0;
    auto pass = [&](auto words_for) {
        unsigned* to = ant.spare(turn ^= 1);
        FOR_PACKS(i, size) store(to + i, words_for(i));
        SYNC();
        from = to;
    };
    ROLLED for (int reach = 1; reach < height; reach *= 4) {
        int most = height - reach;
        int a = lesser(reach, most), b = lesser(2 * reach, most), d = lesser(3 * reach, most);
        pass([&](int i) {
            return load(from + i) | load(from + lesser(i + a, size)) |
                   load(from + lesser(i + b, size)) | load(from + lesser(i + d, size));
        });
    }
    if (width > 1) {  // up to a word's width, the doubling stays in registers
        int span = lesser(width, WORD);
        pass([&](int i) {
            Words near = load(from + i), far = load(from + lesser(i + f.height, size));
            ROLLED for (int reach = 1; reach < span; reach *= 2) {
                int dx = lesser(reach, span - reach);
                near |= near >> dx | far << (WORD - dx);
                far |= far >> dx;
            }
            return near;
        });
    }
    ROLLED for (int reach = WORD; reach < width; reach *= 2) {
        int dx = lesser(reach, width - reach);
        pass([&](int i) { return load(from + i) | shifted(f, from, i, dx, 0); });
    }
    return from;
}

// Clears the corners at which a plane, or its clearance, would meet what stands in the bitmaps.
DEVICE void clear_taken(const Ant& ant, Frame f, const unsigned* claimed, const unsigned* bodies,
                        const Plane& p, unsigned* free) {
    int size = f.words * f.height;
    const unsigned* hit = dilate(ant, f, claimed, p.width, p.height);
    FOR_PACKS(i, size) store(free + i, load(free + i) & ~load(hit + i));
    if (!(p.left | p.front | p.right | p.back)) return;
    hit = dilate(ant, f, bodies, p.left + p.width + p.right, p.front + p.height + p.back);
    FOR_PACKS(i, size) store(free + i, load(free + i) & ~shifted(f, hit, i, -p.left, -p.front));
}

// Clears the corners too near a machine that this one must keep apart from. The bitmap's own
// corner is at x0, y0.
DEVICE void keep_gaps(const Ant& ant, Frame f, int x0, int y0, int machine, const Plane& plane,
                      unsigned* free) {
    const Colony& c = ant.c;
    SYNC();
    FOR(other, 0, c.movable) {
        int gap = c.gaps[machine * c.movable + other];
        if (!gap || ant.places()[other].plane < 0) continue;
        FOR_LANES(y, 0, f.height) {
            Span span = barred(c, plane, y0 + y, ant.places()[other], gap);
            span = {greater(span.low - x0, 0), lesser(span.high - x0, f.words * WORD)};
            ROLLED for (int k = span.low / WORD; k * WORD < span.high; ++k)
                free[k * f.height + y] &= ~span_bits(span, k);
        }
    }
}

// Other lanes see the result after the next SYNC.
DEVICE void find_free(const Ant& ant, int machine, int orientation) {
    const Colony& c = ant.c;
    int index = c.machines[machine].first_plane + orientation, size = c.words * c.height;
    const Plane& p = c.planes[index];
    const unsigned* allowed = c.allowed + (i64)(index - c.count) * size;
    unsigned* free = ant.free(orientation);
    Frame floor = {c.words, c.height};

    FOR_PACKS(i, size) store(free + i, load(allowed + i));
    clear_taken(ant, floor, ant.claimed(), ant.bodies(), p, free);
    if (c.machines[machine].widest_gap) keep_gaps(ant, floor, 0, 0, machine, p, free);
}

// Which locations are free: the footprint's box filter over the ant's bitmaps.
//
// A bitmap is one flat run of words, [word, y], so the next row is 1 on and the next 32 cells are
// `height` on. What spills in from another column, or from beyond either end, reaches only
// locations that stick out of the floor, and `allowed` has none of those.

// The bits of word k that lie in a span.
DEVICE unsigned span_bits(Span span, int k) {
    int low = greater(span.low - k * WORD, 0), high = lesser(span.high - k * WORD, WORD);
    return (~0u << low) & (~0u >> (WORD - high));
}

DEVICE void stamp(const Colony& c, unsigned* bitmap, Span across, Span up) {
    ROLLED for (int k = across.low / WORD; k * WORD < across.high; ++k) {
        unsigned bits = span_bits(across, k);
        FOR_LANES(y, up.low, up.high) bitmap[k * c.height + y] |= bits;
    }
}

DEVICE void occupy(const Ant& ant, Place at) {
    const Colony& c = ant.c;
    const Plane& p = c.planes[at.plane];
    Span across = {at.x, at.x + p.width}, up = {at.y, at.y + p.height};
    stamp(c, ant.claimed(), {across.low - p.left, across.high + p.right},
          {up.low - p.front, up.high + p.back});
    if (c.has_clearances) stamp(c, ant.bodies(), across, up);
}

// A pack of words from a bitmap, which has a pack to spare at each end.
DEVICE Words words_at(const Colony& c, const unsigned* bitmap, int index) {
    return load(bitmap + lesser(greater(index, -PACK), c.words * c.height));
}

// The pack at `index` of the bitmap that shows, at each cell, the cell dx and dy further on.
DEVICE Words shifted(const Colony& c, const unsigned* bitmap, int index, int dx, int dy) {
    int from = index + (dx >> 5) * c.height + dy, bit = dx & (WORD - 1);
    Words near = words_at(c, bitmap, from), far = words_at(c, bitmap, from + c.height);
    return near >> bit | far << 1 << (WORD - 1 - bit);
}

// Marks each corner from which a box would cover a set cell. Each pass widens the reach.
DEVICE const unsigned* dilate(const Ant& ant, const unsigned* from, int width, int height) {
    const Colony& c = ant.c;
    int size = c.words * c.height, turn = 0;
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
            Words near = load(from + i), far = load(from + lesser(i + c.height, size));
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
        pass([&](int i) { return load(from + i) | shifted(c, from, i, dx, 0); });
    }
    return from;
}

DEVICE void keep_gaps(const Ant& ant, int machine, const Plane& plane, unsigned* free) {
    const Colony& c = ant.c;
    FOR(other, 0, c.movable) {
        int gap = c.gaps[machine * c.movable + other];
        if (!gap || ant.places()[other].plane < 0) continue;
        FOR_LANES(y, 0, c.height) {
            Span span = barred(c, plane, y, ant.places()[other], gap);
            ROLLED for (int k = span.low / WORD; k * WORD < span.high; ++k)
                free[k * c.height + y] &= ~span_bits(span, k);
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

    const unsigned* hit = dilate(ant, ant.claimed(), p.width, p.height);
    FOR_PACKS(i, size) store(free + i, load(allowed + i) & ~load(hit + i));
    if (p.left | p.front | p.right | p.back) {
        hit = dilate(ant, ant.bodies(), p.left + p.width + p.right, p.front + p.height + p.back);
        FOR_PACKS(i, size)
            store(free + i, load(free + i) & ~shifted(c, hit, i, -p.left, -p.front));
    }
    if (!c.machines[machine].has_gaps) return;
    SYNC();
    keep_gaps(ant, machine, p, free);
}

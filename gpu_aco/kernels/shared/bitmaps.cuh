// Which locations are free: a footprint's box filter over bitmaps of what stands.
//
// A bitmap is one flat run of words, [word, y], so the next row is 1 on and the next 32 cells are
// `height` on. What spills in from another column, or from beyond either end, reaches only
// locations that stick out of the floor, and `allowed` has none of those.

// The size of a bitmap.
struct Frame {
    int words, height;

    DEVICE int size() const { return words * height; }
};

DEVICE Frame floor_frame(const Shop& shop) { return {shop.words, shop.height}; }

// The corners that the floor allows an orientation on the grid.
DEVICE const unsigned* allowed_corners(const Shop& shop, int orientation) {
    return shop.allowed + (i64)(orientation - shop.count) * floor_frame(shop).size();
}

// Bitmaps that lie one after another.
struct Bitmaps {
    unsigned* first;
    int pitch;

    DEVICE unsigned* operator[](int index) const { return first + index * pitch; }
};

// The bits of one word of a row that lie in a span.
DEVICE unsigned span_bits(Span span, int word) {
    int low = greater(span.low - word * WORD, 0), high = lesser(span.high - word * WORD, WORD);
    return (~0u << low) & (~0u >> (WORD - high));
}

// A pack of words from a bitmap, which has a pack to spare at each end.
DEVICE Words words_at(Frame frame, const unsigned* bitmap, int index) {
    return load(bitmap + lesser(greater(index, -PACK), frame.size()));
}

// The pack at `index` of the bitmap that shows, at each cell, the cell dx and dy further on.
DEVICE Words shifted(Frame frame, const unsigned* bitmap, int index, int dx, int dy) {
    int from = index + (dx >> 5) * frame.height + dy;
    int bit = dx & (WORD - 1);
    Words near = words_at(frame, bitmap, from), far = words_at(frame, bitmap, from + frame.height);
    return near >> bit | far << 1 << (WORD - 1 - bit);
}

// Marks each corner from which a box would cover a set cell. Each pass widens the reach.
DEVICE const unsigned* dilate(Frame frame, const unsigned* from, int width, int height,
                              Bitmaps spare) {
    int size = frame.size();
    int latest = 0;
    auto pass = [&](auto words_for) {
        latest ^= 1;
        unsigned* to = spare[latest];
        FOR_PACKS(i, size) store(to + i, words_for(i));
        SYNC();
        from = to;
    };
    ROLLED for (int reach = 1; reach < height; reach *= 4) {
        int most = height - reach;
        int once = lesser(reach, most), twice = lesser(2 * reach, most);
        int thrice = lesser(3 * reach, most);
        pass([&](int i) {
            return load(from + i) | load(from + lesser(i + once, size)) |
                   load(from + lesser(i + twice, size)) | load(from + lesser(i + thrice, size));
        });
    }
    if (width > 1) {  // up to a word's width, the doubling stays in registers
        int span = lesser(width, WORD);
        pass([&](int i) {
            Words near = load(from + i), far = load(from + lesser(i + frame.height, size));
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
        pass([&](int i) { return load(from + i) | shifted(frame, from, i, dx, 0); });
    }
    return from;
}

// Spreading the set bits of a bitmap along rows or columns, as far as another bitmap is open.
// Bits that are not open are dropped.

DEVICE Words spread_up(Words bits, Words open) { return bits | (open & ~(open + bits)); }

DEVICE Words spread_down(Words bits, Words open) {
    for (int reach = 1; reach < WORD; reach *= 2) {
        bits |= open & bits >> reach;
        open &= open >> reach;
    }
    return bits;
}

// Each lane has its own rows, as wherever a bitmap is taken a pack at a time.
DEVICE void fill_rows(Frame frame, unsigned* bitmap, const unsigned* open) {
    FOR_PACKS(row, frame.height) {
        Words carry = {};
        int index = row;
        ROLLED for (; index < frame.size(); index += frame.height) {
            Words room = load(open + index);
            Words bits = spread_up((load(bitmap + index) | carry) & room, room);
            store(bitmap + index, bits);
            carry = bits >> (WORD - 1);
        }
        carry = Words{};
        ROLLED for (index -= frame.height; index >= 0; index -= frame.height) {
            Words room = load(open + index);
            Words bits = spread_down(load(bitmap + index) | (carry & room), room);
            store(bitmap + index, bits);
            carry = bits << (WORD - 1);
        }
    }
}

// Each lane has its own words of every row. Returns whether anything spread.
DEVICE bool fill_columns(Frame frame, unsigned* bitmap, const unsigned* open) {
    SYNC();
    unsigned added = 0;
    FOR_LANES(word, 0, frame.words) {
        unsigned* column = bitmap + word * frame.height;
        const unsigned* room = open + word * frame.height;
        // Upward from the bottom and downward from the top at once, so that neither waits.
        unsigned rising = 0, falling = 0;
        FOR(low, 0, frame.height) {
            int high = frame.height - 1 - low;
            rising = (rising | column[low]) & room[low];
            added |= rising & ~column[low];
            column[low] = rising;
            falling = (falling | column[high]) & room[high];
            added |= falling & ~column[high];
            column[high] = falling;
        }
    }
    SYNC();
    return team_first(added != 0) >= 0;
}

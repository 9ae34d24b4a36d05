// The few corners that are worth scoring, among some that have bars.
//
// Handling is piecewise linear along each axis, so a best location has each coordinate at a contact
// or in line with a partner's port. Only those columns and rows are listed, however fine the grid.

// Lists columns or rows up to a whole pack, and returns their number. They are the two nearest the
// ideal, and the contacts with the bars that may be in the way to those.
template <Axis axis> DEVICE int list_lines(Box corners, Boxes bars, float ideal, int* lines) {
    Span range = span_along(axis, corners);
    float nearest = lower(higher(ideal, (float)range.low), (float)(range.high - 1));
    int below = (int)nearest;
    int above = (float)below < nearest ? below + 1 : below;
    int count = 0;
    team_list(lines, count, above, leader() && above != below);
    FOR_PACKS(first, bars.count) {
        auto is_real = iota() < bars.count - first;
        Ints before = bars.pack(side_of(axis, -1), first) - 1;
        Ints after = bars.pack(side_of(axis, 1), first);
        pack_list(lines, count, before, is_real & (before >= range.low) & (before < below));
        pack_list(lines, count, after, is_real & (after > above) & (after < range.high));
    }
    store(lines + count, below + Ints{});
    return count + 1;
}

// For each of a pack of rows, a bit for each of a pack of columns that crosses it in a bar.
DEVICE Words taken_corners(Boxes bars, Ints xs, Ints ys) {
    Words taken = {};
    FOR(k, 0, bars.count) {
        Box bar = bars[k];
        unsigned columns = ballot((xs >= bar.x0) & (xs < bar.x1));
        taken |= (ys >= bar.y0) & (ys < bar.y1) ? columns + Words{} : Words{};
    }
    return taken;
}

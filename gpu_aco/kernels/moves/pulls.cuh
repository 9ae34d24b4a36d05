// How the machines that stand pull on one that is lifted.

struct Vector { float x, y; };

// For each partner, where the machine's input would be if their ports were in line.
struct Pulls {
    const float* targets;  // [axis, pitch]
    const float* weights;
    int pitch, count;

    // Manhattan distance separates, so handling is a cost by column plus a cost by row.
    // This gives either, for inputs at `at` (a float or a pack of them).
    template <class Real> DEVICE Real handling_along(Axis axis, Real at) const {
        Real sum = {};
        FOR(k, 0, count) sum += weights[k] * magnitude(at - targets[axis * pitch + k]);
        return sum;
    }

    // Where the input would do best if nothing were in the way: at the weighted median, with a
    // lean as one more pull.
    DEVICE Vector ideal_input(Vector lean) const {
        Floats xs = splat((float)FAR), ys = xs;
        float total = 0.0f;
        FOR_PACKS(first, count) {
            Floats own_x = load(targets + first), own_y = load(targets + pitch + first);
            Floats west = splat(0.0f), south = west;
            total = 0.0f;
            FOR(k, 0, count) {
                west += targets[k] <= own_x ? splat(weights[k]) : splat(0.0f);
                south += targets[pitch + k] <= own_y ? splat(weights[k]) : splat(0.0f);
                total += weights[k];
            }
            auto is_real = iota() < count - first;
            xs = is_real & (2.0f * west >= total - lean.x) ? lower(xs, own_x) : xs;
            ys = is_real & (2.0f * south >= total - lean.y) ? lower(ys, own_y) : ys;
        }
        Vector median = {pack_min(xs), pack_min(ys)};
        return {lean.x >= total ? -(float)FAR : median.x, lean.y >= total ? -(float)FAR : median.y};
    }
};

// They hold for one orientation; or for all of the machine's, if it has only one port.
DEVICE Pulls list_pulls(const WorkingLayout& layout, Span periods, int machine, int orientation) {
    const Shop& shop = layout.shop;
    const Machine& record = shop.machines[machine];
    int pitch = layout.at.link_pitch;
    float* targets = layout.shared_part<float>(layout.at.pulls);
    float* weights = targets + 2 * pitch;
    Cell input = port_offset(shop, orientation, FIRST_PORT);
    int count = 0;
    SYNC();
    ROLLED for (int first = record.first_straight; first < record.end_straight; first += LANES) {
        int index = lesser(first + lane(), record.end_straight - 1);
        Link link = shop.links[index];
        bool stands = first + lane() < record.end_straight && !layout.is_lifted(link.partner);
        int slot = team_append(stands, count);
        // One lane alone need not branch: the next partner overwrites what does not count.
        if (LANES > 1 && !stands) continue;
        Cell port = layout.port(link.partner, link.partner_port);
        i64 weight = 0;
        FOR(period, periods.low, periods.high)
            weight += shop.link_weights[(i64)period * shop.link_count + index];
        Cell ours = port_offset(shop, orientation, link.port);
        targets[slot] = (float)(port.x - ours.x + input.x);
        targets[pitch + slot] = (float)(port.y - ours.y + input.y);
        weights[slot] = (float)weight;
    }
    SYNC();
    return {targets, weights, pitch, count};
}

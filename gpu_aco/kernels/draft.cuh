// A complete layout that an ant keeps changing: trying a change, costing it, and taking it back.
// Nothing here grows with the floor; machines are found by scanning their boxes a pack at a time.

constexpr int FAR = 1 << 28;  // where a lifted machine's box is

struct Box { int x0, y0, x1, y1; };
struct Change { int plane, x, y, machine; };  // where a machine stood before

DEVICE Box body_of(const Colony& c, Place at) {
    const Plane& p = c.planes[at.plane];
    return {at.x, at.y, at.x + p.width, at.y + p.height};
}

DEVICE Box band_of(const Colony& c, Place at) {
    const Plane& p = c.planes[at.plane];
    return {at.x - p.left, at.y - p.front, at.x + p.width + p.right, at.y + p.height + p.back};
}

struct Draft : Ant {
    i64 delta;    // what the changes so far add to the cost
    int changes;  // entries in the log
    int moved;    // machines that are not where they stand today
    int period;   // whose flows count

    DEVICE Change* log() const { return at<Change>(c.at_log); }
    DEVICE int* bands(int side) const { return at<int>(c.at_bands) + side * c.count_pitch; }
    DEVICE int* ports(int output, int axis) const {
        return at<int>(c.at_ports) + (2 * output + axis) * c.count_pitch;
    }

    // By one lane, with no SYNC.
    DEVICE void write(int m, Place place) const {
        places()[m] = place;
        if (place.plane < 0) {
            bands(0)[m] = FAR;
            return;
        }
        Box band = band_of(c, place);
        bands(0)[m] = band.x0, bands(1)[m] = band.y0, bands(2)[m] = band.x1, bands(3)[m] = band.y1;
        ports(0, 0)[m] = port_x(c, place, false), ports(0, 1)[m] = port_y(c, place, false);
        ports(1, 0)[m] = port_x(c, place, true), ports(1, 1)[m] = port_y(c, place, true);
    }

    DEVICE void put(int m, Place place) const {
        SYNC();
        if (leader()) write(m, place);
        SYNC();
    }

    // Notes where a machine stands, so that it can be put back.
    DEVICE void remember(int m) {
        Place old = places()[m];
        if (leader()) log()[changes] = {old.plane, old.x, old.y, m};
        ++changes;
    }

    DEVICE void undo() const {
        SYNC();
        FOR_LANES(k, 0, changes) {
            Change old = log()[k];
            write(old.machine, {old.plane, old.x, old.y, -1});
        }
        SYNC();
    }

    // Counts a machine's being at a place (sign 1), or its leaving (sign -1), apart from handling.
    DEVICE void charge(int m, Place place, int sign) {
        if (!c.has_todays || place.plane < c.count) return;
        delta += sign * c.move_costs[m];
        moved += sign * c.machines[m].stands;
    }

    // The handling between a machine at a place and those that are not lifted.
    DEVICE i64 handling_at(int m, Place place) const {
        int in_x = port_x(c, place, false), in_y = port_y(c, place, false);
        int out_x = port_x(c, place, true), out_y = port_y(c, place, true);
        const i64* weights = c.link_weights + (i64)period * c.link_count;
        i64 cost = 0;
        FOR_LANES(k, c.machines[m].first_link, c.machines[m].end_link) {
            Link link = c.links[k];
            int dx = distance(link.sends ? out_x : in_x, ports(!link.sends, 0)[link.partner]);
            int dy = distance(link.sends ? out_y : in_y, ports(!link.sends, 1)[link.partner]);
            cost += weights[k] * ((dx + dy) & ~(places()[link.partner].plane >> 31));
        }
        return team_sum(cost);
    }

    // Where most machines exchange material, a row of the flow matrix is quicker than the links.
    DEVICE i64 matrix_delta(int m, Place to) const {
        int old_x = ports(0, 0)[m], old_y = ports(0, 1)[m];
        int new_x = port_x(c, to, false), new_y = port_y(c, to, false);
        const int* flows = c.matrix + ((i64)period * c.count + m) * c.count_pitch;
        Ints sum = {};
        FOR_PACKS(k, c.count) {
            Ints x = load(ports(0, 0) + k), y = load(ports(0, 1) + k);
            sum += load(flows + k) *
                   ((magnitude(x - new_x) + magnitude(y - new_y)) -
                    (magnitude(x - old_x) + magnitude(y - old_y)));
        }
        return pack_sum(sum);
    }

    // Moves a remembered machine while none is lifted.
    DEVICE void shift(int m, Place to) {
        Place from = places()[m];
        delta += c.has_matrix ? matrix_delta(m, to) : handling_at(m, to) - handling_at(m, from);
        charge(m, from, -1), charge(m, to, 1);
        put(m, to);
    }

    // Calls visit(machine) for each movable machine whose band overlaps a box, in rising order.
    template <class Visit> DEVICE void each_touching(Box box, Visit visit) const {
        FOR_PACKS(k, c.movable) {
            unsigned hits = ballot((load(bands(0) + k) < box.x1) & (load(bands(2) + k) > box.x0) &
                                   (load(bands(1) + k) < box.y1) & (load(bands(3) + k) > box.y0) &
                                   (iota() + k < c.movable));
            ROLLED for (; hits; hits &= hits - 1) visit(k + lowest_bit(hits));
        }
    }

    // Whether a machine at a place would break a rule with another, not lifted and not `except`.
    DEVICE bool crowded(int m, Place place, int except = -1) const {
        Box box = band_of(c, place);
        int reach = c.machines[m].widest_gap;
        bool found = false;
        each_touching({box.x0 - reach, box.y0 - reach, box.x1 + reach, box.y1 + reach}, [&](int k) {
            if (found || k == m || k == except) return;
            Place other = places()[k];
            if (place.plane < c.count && other.plane < c.count) {
                found = c.clashes[m * c.movable + k];
            } else {
                int gap = reach ? c.gaps[m * c.movable + k] : 0;
                Span span = barred(c, c.planes[place.plane], place.y, other, gap);
                found = span.low <= place.x && place.x < span.high;
            }
        });
        return found;
    }

    DEVICE bool changes_are_legal() const {
        FOR(k, 0, changes)
            if (crowded(log()[k].machine, places()[log()[k].machine])) return false;
        return true;
    }
};

// A machine's place with its corner on a grid point; the plane is -1 if the floor forbids it.
DEVICE Place settle(const Colony& c, int m, int plane, int x, int y) {
    const Machine& machine = c.machines[m];
    if (machine.planes && x >= 0 && y >= 0 && x < c.width && y < c.height) {
        unsigned word = c.allowed[((i64)(plane - c.count) * c.words + x / WORD) * c.height + y];
        if (word >> x % WORD & 1) return {plane, x, y, -1};
    }
    bool home = machine.can_stay && x == machine.home_x && y == machine.home_y;
    return {home ? m : -1, x, y, -1};
}

// Whether the annealing rule lets the changes stand, if they are legal.
struct Judge {
    float allowance;  // the rise in cost that this move may bring
    int moved_before;

    DEVICE bool accepts(const Draft& d) const {
        // A layout with too many moves takes any change that has fewer.
        if (d.moved > d.c.max_moves || moved_before > d.c.max_moves)
            if (d.moved != moved_before) return d.moved < moved_before;
        return (float)d.delta <= allowance;
    }
};

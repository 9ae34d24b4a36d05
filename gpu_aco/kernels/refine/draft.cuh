// A complete layout that an ant keeps changing: trying a change, costing it, and taking it back.
// Nothing here grows with the floor; machines are found by scanning their boxes a pack at a time.

constexpr int FAR = 1 << 28;  // where a lifted machine's box is

enum Side { WEST, SOUTH, EAST, NORTH };

// Where a machine stood before.
struct Change {
    int plane, x, y, machine;

    DEVICE Place place() const { return {plane, x, y, -1}; }
};

struct Draft {
    const Shop& shop;
    const DraftScratch& at;
    u8* scratch;
    int period;       // whose flows count
    i64 delta = 0;    // what the changes so far add to the cost
    int changes = 0;  // entries in the log
    int moved = 0;    // machines that are not where they stand today

    template <class T> DEVICE T* part(int offset) const { return (T*)(scratch + offset); }

    DEVICE Place* places() const { return part<Place>(at.places); }  // [machine]
    DEVICE Change* log() const { return part<Change>(at.log); }      // [change]

    // [count_pitch]: one side of every machine's band.
    DEVICE int* bands(Side side) const { return part<int>(at.bands) + side * shop.count_pitch; }
    DEVICE Span band_along(Axis axis, int machine) const {
        return {bands(axis == X ? WEST : SOUTH)[machine], bands(axis == X ? EAST : NORTH)[machine]};
    }

    // [count_pitch]: one coordinate of a port of every machine.
    DEVICE int* ports(bool output, Axis axis) const {
        return part<int>(at.ports) + (2 * output + axis) * shop.count_pitch;
    }

    DEVICE void load_layout(const Place* layout) {
        i64 lane_moved = 0;
        FOR_LANES(machine, 0, shop.count) {
            Place place = layout[machine];
            write(machine, {place.plane, place.x, place.y, -1});
            lane_moved += !is_home(shop, place) && shop.machines[machine].stands;
        }
        FOR_LANES(padding, shop.count, shop.count_pitch)
            ports(INPUT, X)[padding] = ports(INPUT, Y)[padding] = 0;
        moved = (int)team_sum(lane_moved);
        SYNC();
    }

    // By one lane, with no SYNC.
    DEVICE void write(int machine, Place place) const {
        places()[machine] = place;
        if (!is_placed(place)) {
            bands(WEST)[machine] = FAR;
            return;
        }
        Box band = band_of(shop, place);
        bands(WEST)[machine] = band.x0;
        bands(SOUTH)[machine] = band.y0;
        bands(EAST)[machine] = band.x1;
        bands(NORTH)[machine] = band.y1;
        ports(INPUT, X)[machine] = port_x(shop, place, INPUT);
        ports(INPUT, Y)[machine] = port_y(shop, place, INPUT);
        ports(OUTPUT, X)[machine] = port_x(shop, place, OUTPUT);
        ports(OUTPUT, Y)[machine] = port_y(shop, place, OUTPUT);
    }

    DEVICE void put(int machine, Place place) const {
        SYNC();
        if (leader()) write(machine, place);
        SYNC();
    }

    // Notes where a machine stands, so that it can be put back.
    DEVICE void remember(int machine) {
        Place old = places()[machine];
        if (leader()) log()[changes] = {old.plane, old.x, old.y, machine};
        ++changes;
    }

    DEVICE void remember_once(int machine) {
        bool is_listed = false;
        FOR(k, 0, changes) is_listed |= log()[k].machine == machine;
        if (is_listed) return;
        remember(machine);
        SYNC();
    }

    DEVICE void undo() const {
        SYNC();
        FOR_LANES(k, 0, changes) {
            Change change = log()[k];
            write(change.machine, change.place());
        }
        SYNC();
    }

    // Counts the move of a machine that comes to a place (sign 1), or leaves it (sign -1).
    DEVICE void charge_move(int machine, Place place, int sign) {
        if (!shop.has_todays || is_home(shop, place)) return;
        delta += sign * shop.move_costs[machine];
        moved += sign * shop.machines[machine].stands;
    }

    // The handling between a machine at a place and those that are not lifted.
    DEVICE i64 handling_at(int machine, Place place) const {
        int in_x = port_x(shop, place, INPUT), in_y = port_y(shop, place, INPUT);
        int out_x = port_x(shop, place, OUTPUT), out_y = port_y(shop, place, OUTPUT);
        const i64* weights = shop.link_weights + (i64)period * shop.link_count;
        i64 cost = 0;
        FOR_LANES(k, shop.machines[machine].first_link, shop.machines[machine].end_link) {
            Link link = shop.links[k];
            int dx = distance(link.sends ? out_x : in_x, ports(!link.sends, X)[link.partner]);
            int dy = distance(link.sends ? out_y : in_y, ports(!link.sends, Y)[link.partner]);
            // A mask, since a branch on this would often be mispredicted.
            int unless_lifted = ~(places()[link.partner].plane >> 31);
            cost += weights[k] * ((dx + dy) & unless_lifted);
        }
        return team_sum(cost);
    }

    // Where most machines exchange material, a row of the flow matrix is quicker than the links.
    DEVICE i64 matrix_delta(int machine, Place to) const {
        int old_x = ports(INPUT, X)[machine], old_y = ports(INPUT, Y)[machine];
        int new_x = port_x(shop, to, INPUT), new_y = port_y(shop, to, INPUT);
        const int* flows = shop.matrix + ((i64)period * shop.count + machine) * shop.count_pitch;
        Ints sum = {};
        FOR_PACKS(k, shop.count) {
            Ints x = load(ports(INPUT, X) + k), y = load(ports(INPUT, Y) + k);
            Ints before = magnitude(x - old_x) + magnitude(y - old_y);
            Ints after = magnitude(x - new_x) + magnitude(y - new_y);
            sum += load(flows + k) * (after - before);
        }
        return pack_sum(sum);
    }

    // Moves a remembered machine while none is lifted.
    DEVICE void shift(int machine, Place to) {
        Place from = places()[machine];
        if (shop.has_matrix) delta += matrix_delta(machine, to);
        else delta += handling_at(machine, to) - handling_at(machine, from);
        charge_move(machine, from, -1);
        charge_move(machine, to, 1);
        put(machine, to);
    }

    // Takes a remembered machine off the floor.
    DEVICE void lift(int machine) {
        Place place = places()[machine];
        delta -= handling_at(machine, place);
        charge_move(machine, place, -1);
        put(machine, nowhere());
    }

    // Calls visit(machine) for each movable machine whose band overlaps a box, in rising order.
    template <class Visit> DEVICE void each_touching(Box box, Visit visit) const {
        FOR_PACKS(k, shop.movable) {
            unsigned hits =
                ballot((load(bands(WEST) + k) < box.x1) & (load(bands(EAST) + k) > box.x0) &
                       (load(bands(SOUTH) + k) < box.y1) & (load(bands(NORTH) + k) > box.y0) &
                       (iota() + k < shop.movable));
            ROLLED for (; hits; hits &= hits - 1) visit(k + lowest_bit(hits));
        }
    }

    // Whether a machine at a place would break a rule with another, not lifted and not `except`.
    DEVICE bool is_crowded(int machine, Place place, int except = -1) const {
        Box band = band_of(shop, place);
        int reach = shop.machines[machine].widest_gap;
        Box around = {band.x0 - reach, band.y0 - reach, band.x1 + reach, band.y1 + reach};
        bool crowded = false;
        each_touching(around, [&](int other) {
            if (crowded || other == machine || other == except) return;
            Place theirs = places()[other];
            int pair = machine * shop.movable + other;
            if (is_home(shop, place) && is_home(shop, theirs)) {
                crowded = shop.clashes[pair];
            } else {
                int gap = reach ? shop.gaps[pair] : 0;
                Span span = barred(shop, shop.planes[place.plane], place.y, theirs, gap);
                crowded = span.low <= place.x && place.x < span.high;
            }
        });
        return crowded;
    }

    DEVICE bool changes_are_legal() const {
        FOR(k, 0, changes)
            if (is_crowded(log()[k].machine, places()[log()[k].machine])) return false;
        return true;
    }
};

// A machine's place with its corner on a grid point. It is not placed if the floor forbids that.
DEVICE Place place_at(const Shop& shop, int machine, int plane, int x, int y) {
    const Machine& record = shop.machines[machine];
    if (record.planes && x >= 0 && y >= 0 && x < shop.width && y < shop.height) {
        unsigned word = allowed_corners(shop, plane)[x / WORD * shop.height + y];
        if (word >> x % WORD & 1) return {plane, x, y, -1};
    }
    bool stays = record.can_stay && x == record.home_x && y == record.home_y;
    return {stays ? machine : -1, x, y, -1};
}

// A complete layout that an ant keeps changing: making a change, and taking it back. Nothing here
// grows with the grid.
//
// A machine is first put somewhere, and later charged (charges.cuh). Until then its ports are where
// it stood.

// Where a machine stood before.
struct Change {
    int orientation, x, y, machine;

    DEVICE Place place() const { return {orientation, x, y, -1}; }
};

struct Draft {
    const Shop& shop;
    const DraftScratch& at;
    u8* scratch;
    int period;                   // whose flows count
    int end_period = period + 1;  // up to here, flows steer a rebuilding
    u8* own = scratch + period * at.period_bytes;  // the parts that a plan's periods do not share
    Box area = whole_floor(shop);
    // Machines have slots in the order of size: first those that may move, then those in their way.
    int movable = shop.movable;
    int listed = shop.movable;
    i64 delta = 0;    // what the changes so far add to the cost
    int changes = 0;  // entries in the log
    int moved = 0;    // machines that are not where they stand today

    template <class T> DEVICE T* part(int offset) const { return (T*)(own + offset); }
    template <class T> DEVICE T* shared_part(int offset) const { return (T*)(scratch + offset); }

    DEVICE Place* places() const { return part<Place>(at.places); }  // [machine]
    DEVICE int* members() const { return part<int>(at.members); }    // [slot]: its machine
    DEVICE int* slots() const { return part<int>(at.slots); }        // [machine], if it is listed
    DEVICE Change* log() const { return part<Change>(at.log); }      // [entry]
    DEVICE int* entries() const { return part<int>(at.entries); }    // [machine]: its latest

    // [slot]: one side of every machine's extent.
    DEVICE int* extent_sides(Side side) const {
        return part<int>(at.extents) + side * shop.count_pitch;
    }
    DEVICE Boxes extents() const { return {extent_sides(WEST), shop.count_pitch, listed}; }
    DEVICE Box extent(int machine) const { return extents()[slots()[machine]]; }

    // [count_pitch]: one coordinate of a port of every machine.
    DEVICE int* ports(int port, Axis axis) const {
        return part<int>(at.ports) + (2 * port + axis) * shop.count_pitch;
    }
    DEVICE Cell port(int machine, int port) const {
        return {ports(port, X)[machine], ports(port, Y)[machine]};
    }

    DEVICE bool may_move(int machine) const { return slots()[machine] < movable; }
    DEVICE bool is_lifted(int machine) const { return !is_placed(places()[machine]); }

    DEVICE bool is_logged(int machine) const {
        int entry = entries()[machine];
        return entry < changes && log()[entry].machine == machine;
    }

    // These three are by one lane, with no SYNC.
    DEVICE void write_place(int machine, Place place) const {
        int slot = slots()[machine];
        Box extent = extent_of(shop, place);
        places()[machine] = {place.orientation, place.x, place.y, -1};
        extent_sides(WEST)[slot] = extent.x0;
        extent_sides(SOUTH)[slot] = extent.y0;
        extent_sides(EAST)[slot] = extent.x1;
        extent_sides(NORTH)[slot] = extent.y1;
    }

    DEVICE void write_lifted(int machine) const {
        places()[machine].orientation = -1;
        extent_sides(WEST)[slots()[machine]] = FAR;
    }

    DEVICE void write_ports(int machine, Place place) const {
        FOR(port, 0, shop.most_ports) {
            Cell cell = port_of(shop, place, port);
            ports(port, X)[machine] = cell.x;
            ports(port, Y)[machine] = cell.y;
        }
    }

    // Counts the move of a machine that comes to a place (sign 1), or leaves it (sign -1).
    DEVICE void count_move(int machine, Place place, int sign) {
        if (!shop.has_todays || is_home(shop, place)) return;
        delta += sign * shop.move_costs[machine];
        moved += sign * shop.machines[machine].stands;
    }

    // Notes where a machine stands, so that it can be put back, and counts its leaving.
    DEVICE void remember(int machine) {
        Place old = places()[machine];
        SYNC();
        if (leader()) {
            log()[changes] = {old.orientation, old.x, old.y, machine};
            entries()[machine] = changes;
        }
        SYNC();
        ++changes;
        count_move(machine, old, -1);
    }

    // For a machine that is in the log.
    DEVICE void put(int machine, Place place) const {
        SYNC();
        if (leader()) write_place(machine, place);
        SYNC();
    }

    // For one that is not.
    DEVICE void move(int machine, Place to) {
        remember(machine);
        put(machine, to);
    }

    DEVICE bool has_changed() const {
        FOR(k, 0, changes)
            if (differ(log()[k].place(), places()[log()[k].machine])) return true;
        return false;
    }

    // Gives each machine of a log, this draft's or another's, the place place_of(its change).
    template <class PlaceOf>
    DEVICE void rewrite(const Change* entries, int count, PlaceOf place_of) const {
        SYNC();
        FOR_LANES(k, 0, count) {
            Change change = entries[k];
            Place place = place_of(change);
            write_place(change.machine, place);
            write_ports(change.machine, place);
        }
        SYNC();
    }

    DEVICE void undo() const {
        if (changes) rewrite(log(), changes, [](Change change) { return change.place(); });
    }

    // Makes the changes that another team has made to the same layout.
    DEVICE void copy_changes(u8* their_scratch, int count) const {
        Draft theirs = {shop, at, their_scratch, period};
        rewrite(theirs.log(), count, [&](Change made) { return theirs.places()[made.machine]; });
    }

    // Calls visit(machine) for each listed machine whose extent overlaps a box, by their slots.
    template <class Visit> DEVICE void each_touching(Box box, Visit visit) const {
        extents().each_overlapping(box, [&](int slot) { visit(members()[slot]); });
    }
};

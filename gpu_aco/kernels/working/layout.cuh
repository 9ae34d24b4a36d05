// A complete layout that an ant keeps changing: making a change, and taking it back. It knows
// nothing of costs, and nothing here grows with the grid.
//
// A machine is first put somewhere. Its ports follow once the terms have been told.

// Where a machine stood before.
struct Change {
    int orientation, x, y, machine;

    DEVICE Place place() const { return {orientation, x, y, -1}; }
};

// A plan has one for each period, end to end in the scratch.
struct WorkingLayout {
    const Shop& shop;
    const LayoutScratch& at;
    u8* scratch;
    int period = 0;
    u8* of_period = scratch;
    int changes = 0;  // entries in the log
    Box area = whole_floor(shop);
    // Machines have slots in the order of size: first those that may move, then those in their way.
    int movable = shop.movable;
    int listed = shop.movable;

    template <class T> DEVICE T* part(int offset) const { return (T*)(of_period + offset); }
    template <class T> DEVICE T* shared_part(int offset) const { return (T*)(scratch + offset); }

    DEVICE Place* places() const { return part<Place>(at.places); }  // [machine]
    DEVICE int* members() const { return part<int>(at.members); }    // [slot]: its machine
    DEVICE int* slots() const { return part<int>(at.slots); }        // [machine], if it is listed
    DEVICE Change* log() const { return part<Change>(at.log); }      // [entry]
    DEVICE int* entries() const { return part<int>(at.entries); }    // [machine]: its latest
    DEVICE int& log_length() const { return *part<int>(at.log_length); }

    // [machine]: the axis along which it lines an aisle, or NO_ROW. Hauling keeps these.
    DEVICE int* row_axes() const { return part<int>(at.row_axes); }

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
        return (entry < changes) & (log()[entry].machine == machine);
    }

    DEVICE Place place_before(int machine) const {
        return is_logged(machine) ? log()[entries()[machine]].place() : places()[machine];
    }

    // Goes on to make changes in a period.
    DEVICE void begin(int other_period) {
        period = other_period;
        of_period = scratch + period * at.period_bytes;
        changes = 0;
    }

    // Leaves their number where `during` finds it.
    DEVICE void end() const {
        SYNC();
        if (leader()) log_length() = changes;
        SYNC();
    }

    // Another period of the plan, with its latest changes.
    DEVICE WorkingLayout during(int other_period) const {
        WorkingLayout other = *this;
        other.begin(other_period);
        other.changes = other.log_length();
        return other;
    }

    // These three are by one lane, with no SYNC.
    DEVICE void write_place(int machine, Place place) const {
        places()[machine] = {place.orientation, place.x, place.y, -1};
        write_box(extent_sides(WEST), shop.count_pitch, slots()[machine], extent_of(shop, place));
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

    // Notes where a machine stands, so that it can be put back.
    DEVICE void remember(int machine) {
        Place old = places()[machine];
        SYNC();
        if (leader()) {
            log()[changes] = {old.orientation, old.x, old.y, machine};
            entries()[machine] = changes;
        }
        SYNC();
        ++changes;
    }

    // For a machine that is in the log.
    DEVICE void put(int machine, Place place) const {
        SYNC();
        if (leader()) write_place(machine, place);
        SYNC();
    }

    // For a machine that is not in the log yet.
    DEVICE void move(int machine, Place to) {
        remember(machine);
        put(machine, to);
    }

    DEVICE void update_ports(int machine) const {
        SYNC();
        if (leader()) write_ports(machine, places()[machine]);
        SYNC();
    }

    DEVICE bool has_changed() const {
        FOR(k, 0, changes)
            if (differ(log()[k].place(), places()[log()[k].machine])) return true;
        return false;
    }

    // Gives each machine in a log, this layout's or another's, the place place_of(its change).
    template <class PlaceOf>
    DEVICE void rewrite(const WorkingLayout& logged, PlaceOf place_of) const {
        SYNC();
        FOR_LANES(k, 0, logged.changes) {
            Change change = logged.log()[k];
            Place place = place_of(change);
            write_place(change.machine, place);
            write_ports(change.machine, place);
        }
        SYNC();
    }

    DEVICE void undo() const {
        if (changes) rewrite(*this, [](Change change) { return change.place(); });
    }

    // Makes the changes that another team has made to the same layout, and takes over their log.
    DEVICE void copy_changes(const WorkingLayout& theirs) const {
        rewrite(theirs, [&](Change made) { return theirs.places()[made.machine]; });
        FOR_LANES(k, 0, theirs.changes) log()[k] = theirs.log()[k];
        if (leader()) log_length() = theirs.changes;
        SYNC();  // spare
    }

    // Calls visit(machine) for each listed machine whose extent overlaps a box, by their slots.
    template <class Visit> DEVICE void each_touching(Box box, Visit visit) const {
        extents().each_overlapping(box, [&](int slot) { visit(members()[slot]); });
    }
};

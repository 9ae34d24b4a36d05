// One carrier in one layout: what the team reads, and its working memory.
//
// The carrier's centre moves along a lattice of lines, whose border is closed. Bitmaps here have a
// bit for each point of that lattice. _tensors/paths works out the same numbers on the host.

constexpr int LONGEST = (1 << 14) - 1;  // a longer path counts as this

struct Point { int column, row; };

// The line beside one side of a machine, as far as it serves one port.
struct Halts {
    Axis facing;
    int line, inner;  // `inner` is the next line toward the machine
    Span along;
    int nearest;  // the last line across it that is not past the port
    bool is_port_on_line, is_loose;

    DEVICE Point at(int position) const {
        return facing == X ? Point{line, position} : Point{position, line};
    }
};

// A machine's, along x and y. It is kept from layout to layout, since most machines stay.
struct CastShadow {
    Place place;
    Shadow along[2];
};

struct PathContext {
    const Shop& shop;
    const Paths& paths;
    const PathScratch& at;
    u8* scratch;

    template <class T> DEVICE T* part(int offset) const { return (T*)(scratch + offset); }
};

struct PathEvaluation : PathContext {
    const Place* places;
    int period;
    Carrier carrier;

    DEVICE Frame frame() const { return {carrier.words, carrier.row_pitch}; }
    DEVICE int index_of(Point point) const {
        return (point.column >> 5) * carrier.row_pitch + point.row;
    }
    DEVICE bool is_set(const unsigned* bitmap, Point point) const {
        return bitmap[index_of(point)] >> (point.column & (WORD - 1)) & 1;
    }

    DEVICE const unsigned* empty_floor() const { return paths.bitmaps + carrier.empty_floor; }
    DEVICE const unsigned* aisles() const { return paths.bitmaps + carrier.aisles; }
    DEVICE unsigned* unexplored() const { return part<unsigned>(at.unexplored); }
    DEVICE unsigned* closed_twice() const { return part<unsigned>(at.closed_twice); }
    DEVICE unsigned* reached() const { return part<unsigned>(at.reached); }

    DEVICE const Mark* ruler(Axis axis) const {
        return paths.marks + (carrier.first_mark + (axis == X ? 0 : carrier.columns));
    }

    DEVICE End end(int index) const { return paths.ends[carrier.first_end + index]; }

    DEVICE bool is_needed(int index) const {
        return paths.needs[period * paths.end_count + carrier.first_end + index];
    }
    DEVICE bool must_reach(int index) const {
        return is_needed(index) && is_placed(places[end(index).machine]);
    }

    DEVICE bool has_trips() const {
        FOR(index, 0, carrier.ends)
            if (is_needed(index)) return true;
        return false;
    }

    DEVICE CastShadow* shadows() const {
        return part<CastShadow>(at.shadows) + carrier.index * shop.count;
    }
    DEVICE const Shadow& shadow(int machine, Axis axis) const {
        return shadows()[machine].along[axis];
    }

    DEVICE int port(End end, Axis axis) const {
        return shadow(end.machine, axis).ports[end.port].at;
    }

    // Calls visit(halts) for each side that serves an end, until that returns true.
    template <class Visit> DEVICE bool any_side(End end, Visit visit) const {
        const Shadow *along_x = &shadow(end.machine, X), *along_y = &shadow(end.machine, Y);
        UNROLLED for (int side = 0; side < 4; ++side) {
            Axis facing = side < 2 ? X : Y;
            const Shadow& ahead = *(facing == X ? along_x : along_y);
            const Access& across = (facing == X ? along_y : along_x)->ports[end.port];
            bool is_high = side & 1;
            const Access& access = ahead.ports[end.port];
            int contact = is_high ? access.high_side : access.low_side;
            if (contact == NO_CONTACT || across.first >= across.end) continue;
            int line = is_high ? ahead.high : ahead.low - 1;
            bool is_on_line = ruler(facing == X ? Y : X)[across.nearest].on_aisle == across.at;
            Halts halts = {facing, line, is_high ? line - 1 : line + 1, {across.first, across.end},
                           across.nearest, is_on_line, contact == LOOSE};
            if (visit(halts)) return true;
        }
        return false;
    }

    // Calls visit(first, bits) for the halts that are set in a bitmap, until that returns true.
    // Bit k stands for the position first + k.
    template <class Visit>
    DEVICE bool any_run(const unsigned* bitmap, Halts halts, Visit visit) const {
        if (halts.facing == Y) {
            ROLLED for (int word = halts.along.low >> 5; word * WORD < halts.along.high; ++word) {
                int column = word * carrier.row_pitch;
                unsigned bits = bitmap[column + halts.line] & span_bits(halts.along, word);
                if (halts.is_loose) bits &= ~closed_twice()[column + halts.inner];
                if (bits && visit(word * WORD, bits)) return true;
            }
            return false;
        }
        ROLLED for (int row = halts.along.low; row < halts.along.high; row += PACK) {
            unsigned bits = column_bits(bitmap, {halts.line, row});
            bits &= span_bits({0, halts.along.high - row}, 0);
            if (halts.is_loose) bits &= ~column_bits(closed_twice(), {halts.inner, row});
            if (bits && visit(row, bits)) return true;
        }
        return false;
    }

    // A pack of points, from one upward.
    DEVICE unsigned column_bits(const unsigned* bitmap, Point first) const {
        return ballot((load(bitmap + index_of(first)) >> (first.column & (WORD - 1)) & 1) != 0);
    }
};

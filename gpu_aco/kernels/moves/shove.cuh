// Machines that move shove those in their way aside, and these the next. None moves twice: the
// longest shove goes first, and what it passes on is no longer.

// A machine's place, so many cells further on. One that leaves home keeps today's turn, which is
// its first orientation.
DEVICE Place further_on(const WorkingLayout& layout, int machine, Axis axis, int cells) {
    const Shop& shop = layout.shop;
    if (!layout.may_move(machine)) return nowhere();
    Place place = layout.places()[machine];
    int orientation = is_home(shop, place) ? orientation_of(shop, machine, 0) : place.orientation;
    int dx = axis == X ? cells : 0, dy = axis == Y ? cells : 0;
    return place_at(layout, machine, orientation, place.x + dx, place.y + dy);
}

// How far a machine must go down or up an axis to be clear of another. It is clear already if
// either is not above 0.
struct Clearing { int down, up; };

DEVICE Clearing clearing(const WorkingLayout& layout, int machine, int other, Axis axis) {
    const Shop& shop = layout.shop;
    Clearing needed = {-FAR, -FAR};
    auto keep_apart = [&](Box one, Box two) {
        if (!overlap(span_along(across(axis), one), span_along(across(axis), two))) return;
        Span ours = span_along(axis, one), theirs = span_along(axis, two);
        needed.down = greater(needed.down, ours.high - theirs.low);
        needed.up = greater(needed.up, theirs.high - ours.low);
    };
    Place ours = layout.places()[machine], theirs = layout.places()[other];
    each_pair_to_keep_apart(shop, ours, theirs, gap_between(shop, other, machine), keep_apart);
    return needed;
}

struct Shove {
    int machine;
    Side side;
    int cells;
};

struct Shoving {
    WorkingLayout& layout;
    int spare;  // how many more machines may be shoved; below 0, the move has failed
    int way;    // a gap this wide is not narrowed, so that a path stays open
    bool has_rows;
    int waiting = 0;

    DEVICE Shove* list() const { return layout.shared_part<Shove>(layout.at.shoves); }

    DEVICE int row_axis(int machine) const {
        return has_rows ? layout.row_axes()[machine] : NO_ROW;
    }

    // A machine keeps the side to which it is first shoved.
    DEVICE void add(Shove shove) {
        int index = 0;
        ROLLED while (index < waiting && list()[index].machine != shove.machine) ++index;
        if (index == waiting) {
            if (--spare < 0) return;
            ++waiting;
        } else if (list()[index].side != shove.side || list()[index].cells >= shove.cells) {
            return;
        }
        SYNC();
        if (leader()) list()[index] = shove;
        SYNC();
    }

    DEVICE Shove take_longest() {
        int longest = 0;
        FOR(k, 1, waiting) longest = list()[k].cells > list()[longest].cells ? k : longest;
        Shove shove = list()[longest];
        --waiting;
        SYNC();
        if (leader()) list()[longest] = list()[waiting];
        return shove;
    }

    // The shortest way out from under another machine, within its row and the layout's area.
    DEVICE Shove way_out(int machine, int other) const {
        Box extent = layout.extent(machine);
        Shove shortest = {machine, WEST, FAR};
        auto consider = [&](Side side, int cells, int room) {
            if (cells <= room && cells < shortest.cells) shortest = {machine, side, cells};
        };
        int row = row_axis(machine);
        Clearing along_x = row == Y ? Clearing{FAR, FAR} : clearing(layout, machine, other, X);
        Clearing along_y = row == X ? Clearing{FAR, FAR} : clearing(layout, machine, other, Y);
        consider(WEST, along_x.down, extent.x0 - layout.area.x0);
        consider(SOUTH, along_y.down, extent.y0 - layout.area.y0);
        consider(EAST, along_x.up, layout.area.x1 - extent.x1);
        consider(NORTH, along_y.up, layout.area.y1 - extent.y1);
        return shortest;
    }

    // For a machine that has been put down regardless of the others.
    DEVICE void make_room_for(int machine) {
        each_clashing(layout, machine, layout.places()[machine], [&](int other) {
            if (layout.is_logged(other)) spare = -1;
            else add(way_out(other, machine));
        });
    }

    DEVICE void pass_on(Shove shove, Box before) {
        int machine = shove.machine;
        Axis axis = axis_of(shove.side);
        bool goes_up = shove.side >= EAST;
        Box swept = around_both(before, layout.extent(machine));
        Span span = span_along(axis, swept);
        span = goes_up ? Span{span.low, span.high + way} : Span{span.low - way, span.high};
        Box reached = grown(with_span(swept, axis, span), layout.shop.machines[machine].widest_gap);
        layout.each_touching(reached, [&](int other) {
            if (other == machine) return;
            Clearing needed = clearing(layout, other, machine, axis);
            if (layout.is_logged(other)) {
                if (needed.down > 0 && needed.up > 0) spare = -1;
                return;
            }
            int ahead = goes_up ? needed.up : needed.down, back = goes_up ? needed.down : needed.up;
            int cells = shove.cells - ahead >= way ? ahead + way : ahead;
            if (cells > 0 && back > -shove.cells) add({other, shove.side, cells});
        });
    }

    // Makes room for the machines in the log. Whether all came to rest in legal places.
    STEP bool finish() {
        FOR(k, 0, layout.changes) make_room_for(layout.log()[k].machine);
        ROLLED while (waiting && spare >= 0) {
            Shove shove = take_longest();
            int cells = shove.side >= EAST ? shove.cells : -shove.cells;
            Place place = further_on(layout, shove.machine, axis_of(shove.side), cells);
            if (!is_placed(place)) return false;
            Box before = layout.extent(shove.machine);
            layout.move(shove.machine, place);
            pass_on(shove, before);
        }
        return spare >= 0;
    }
};

// Machines that move shove those in their way aside, and these the next. None moves twice: the
// longest shove goes first, and what it passes on is no longer.

constexpr float SHOVING_HOPE = 0.3f;  // what that may save, in units of the scale

// A machine's place, so many cells further on. One that leaves home keeps today's turn, which is
// its first orientation.
DEVICE Place further_on(const Draft& draft, int machine, Axis axis, int cells) {
    const Shop& shop = draft.shop;
    if (!draft.may_move(machine)) return nowhere();
    Place place = draft.places()[machine];
    int orientation = is_home(shop, place) ? shop.machines[machine].first_orientation : place.orientation;
    int dx = axis == X ? cells : 0, dy = axis == Y ? cells : 0;
    return place_at(draft, machine, orientation, place.x + dx, place.y + dy);
}

// How far a machine must go down or up an axis to be clear of another. It is clear already if
// either is not above 0.
struct Clearing { int down, up; };

DEVICE Clearing clearing(const Draft& draft, int machine, int other, Axis axis) {
    const Shop& shop = draft.shop;
    Clearing needed = {-FAR, -FAR};
    auto keep_apart = [&](Box one, Box two) {
        if (!overlap(span_along(across(axis), one), span_along(across(axis), two))) return;
        Span own = span_along(axis, one), theirs = span_along(axis, two);
        needed.down = greater(needed.down, own.high - theirs.low);
        needed.up = greater(needed.up, theirs.high - own.low);
    };
    Place own = draft.places()[machine], theirs = draft.places()[other];
    each_pair_to_keep_apart(shop, own, theirs, gap_between(shop, other, machine), keep_apart);
    return needed;
}

struct Shove {
    int machine;
    Side side;
    int cells;
};

struct Shoving {
    Draft& draft;
    int spare;  // how many more machines may be shoved; below 0, the move has failed
    int way;    // a gap this wide is not narrowed, so that a path stays open
    int waiting = 0;

    DEVICE static Shoving for_move(Draft& draft, const Attempt& attempt) {
        return {draft, attempt.moves.most_shoved, attempt.moves.way};
    }

    DEVICE Shove* list() const { return draft.shared_part<Shove>(draft.at.shoves); }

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

    // The shortest way out from under another machine that stays in the draft's area.
    DEVICE Shove way_out(int machine, int other) const {
        Box extent = draft.extent(machine);
        Shove shortest = {machine, WEST, FAR};
        auto consider = [&](Side side, int cells, int room) {
            if (cells <= room && cells < shortest.cells) shortest = {machine, side, cells};
        };
        Clearing along_x = clearing(draft, machine, other, X);
        Clearing along_y = clearing(draft, machine, other, Y);
        consider(WEST, along_x.down, extent.x0 - draft.area.x0);
        consider(SOUTH, along_y.down, extent.y0 - draft.area.y0);
        consider(EAST, along_x.up, draft.area.x1 - extent.x1);
        consider(NORTH, along_y.up, draft.area.y1 - extent.y1);
        return shortest;
    }

    // For a machine that has been put down regardless of the others.
    DEVICE void make_room_for(int machine) {
        each_clashing(draft, machine, draft.places()[machine], [&](int other) {
            if (draft.is_logged(other)) spare = -1;
            else add(way_out(other, machine));
        });
    }

    DEVICE void pass_on(Shove shove, Box before) {
        int machine = shove.machine;
        Axis axis = axis_of(shove.side);
        bool goes_up = shove.side >= EAST;
        Box swept = around_both(before, draft.extent(machine));
        Span span = span_along(axis, swept);
        span = goes_up ? Span{span.low, span.high + way} : Span{span.low - way, span.high};
        Box reached = grown(with_span(swept, axis, span), draft.shop.machines[machine].widest_gap);
        draft.each_touching(reached, [&](int other) {
            if (other == machine) return;
            Clearing needed = clearing(draft, other, machine, axis);
            if (draft.is_logged(other)) {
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
        FOR(k, 0, draft.changes) make_room_for(draft.log()[k].machine);
        ROLLED while (waiting && spare >= 0) {
            Shove shove = take_longest();
            int cells = shove.side >= EAST ? shove.cells : -shove.cells;
            Place place = further_on(draft, shove.machine, axis_of(shove.side), cells);
            if (!is_placed(place)) return false;
            Box before = draft.extent(shove.machine);
            draft.move(shove.machine, place);
            pass_on(shove, before);
        }
        return spare >= 0;
    }
};

// Carrying along the aisles. No move changes them, so only the trips of what moved are costed anew.

struct Hauling : Term {
    static constexpr bool HAS_ROWS = true;
    const Aisles& aisles;

    // [end]: as the last kept move left them; and for the machines of the move in hand.
    DEVICE Stop* stops(const WorkingLayout& layout) const {
        return layout.part<Stop>(layout.at.stops);
    }

    DEVICE Stop* proposed(const WorkingLayout& layout) const {
        return stops(layout) + aisles.end_count;
    }

    DEVICE i64* trip_costs(const WorkingLayout& layout) const {  // [trip]
        return layout.part<i64>(layout.at.trip_costs);
    }

    DEVICE int* approach_sides(const WorkingLayout& layout) const {  // [side, end_pitch]
        return layout.part<int>(layout.at.approaches);
    }

    DEVICE int& blocked_ends(const WorkingLayout& layout) const {  // how many are
        return *layout.part<int>(layout.at.blocked_ends);
    }

    STEP void open(const WorkingLayout& plan) const {
        FOR(period, 0, plan.shop.periods) {
            WorkingLayout layout = plan.during(period);
            FOR_LANES(machine, 0, plan.shop.count) note_stops(layout, machine);
            SYNC();
            const Stop* now = stops(layout);
            FOR_LANES(k, 0, aisles.trip_count) {
                Stop start = now[aisles.trips[k].source], finish = now[aisles.trips[k].target];
                trip_costs(layout)[k] = cost_of_trip(aisles, period, k, start, finish);
            }
            note_blocked_ends(layout);
        }
    }

    DEVICE void begin(const WorkingLayout& plan, Attempt& attempt) const {
        FOR(period, attempt.periods.low, attempt.periods.high)
            if (blocked_ends(plan.during(period))) attempt.slack = ENDLESS_COST;  // to mend them
    }

    STEP i64 guess(const WorkingLayout& layout, int machine, Place to) const {
        Served served = aisles.served[machine];
        const Stop* now = stops(layout);
        SYNC();  // spare
        FOR_LANES(end, served.first_end, served.end_end)
            proposed(layout)[end] = stop_at(layout.shop, aisles, end, to);
        SYNC();
        i64 sum = 0;
        FOR_LANES(k, served.first_haul, served.end_haul) {
            Haul haul = aisles.hauls[k];
            sum += cost(layout, haul, proposed(layout)[haul.end], now[haul.partner_end]) -
                    trip_costs(layout)[haul.trip];
        }
        return team_sum(sum);
    }

    DEVICE void made(const WorkingLayout& layout, Attempt& attempt) const {
        attempt.rise += rise(layout);
    }

    // For all machines in the log, whose stops it proposes.
    STEP i64 rise(const WorkingLayout& layout) const {
        FOR_LANES(entry, 0, layout.changes) {
            int machine = layout.log()[entry].machine;
            FOR(end, aisles.served[machine].first_end, aisles.served[machine].end_end)
                proposed(layout)[end] = stop_at(layout.shop, aisles, end, layout.places()[machine]);
        }
        SYNC();
        i64 sum = 0;
        FOR(entry, 0, layout.changes) {
            int machine = layout.log()[entry].machine;
            FOR_LANES(k, aisles.served[machine].first_haul, aisles.served[machine].end_haul) {
                Haul haul = aisles.hauls[k];
                bool has_moved = layout.is_logged(haul.partner);
                Stop theirs = stops(layout)[haul.partner_end + has_moved * aisles.end_count];
                i64 more = cost(layout, haul, proposed(layout)[haul.end], theirs) -
                           trip_costs(layout)[haul.trip];
                sum += more * !(has_moved & (haul.partner < machine));  // it counts at the first
            }
        }
        return team_sum(sum);
    }

    // No move may block an approach, unless some are blocked already.
    STEP bool propose(const WorkingLayout& plan, Attempt& attempt) const {
        FOR(period, attempt.periods.low, attempt.periods.high) {
            WorkingLayout layout = plan.during(period);
            if (int before = blocked_ends(layout)) {
                attempt.rise += (count_blocked_ends(layout) - before) * aisles.fine;
                continue;
            }
            FOR(entry, 0, layout.changes) {
                int machine = layout.log()[entry].machine;
                if (blocks_another(layout, machine) || is_blocked(layout, machine)) return false;
            }
        }
        return true;
    }

    STEP void commit(const WorkingLayout& layout) const {
        SYNC();  // spare
        FOR_LANES(entry, 0, layout.changes) note_stops(layout, layout.log()[entry].machine);
        SYNC();
        const Stop* now = stops(layout);
        FOR(entry, 0, layout.changes) {
            Served served = aisles.served[layout.log()[entry].machine];
            FOR_LANES(k, served.first_haul, served.end_haul) {
                Haul haul = aisles.hauls[k];
                Stop ours = now[haul.end], theirs = now[haul.partner_end];
                trip_costs(layout)[haul.trip] = cost(layout, haul, ours, theirs);
            }
            SYNC();
        }
        if (blocked_ends(layout)) note_blocked_ends(layout);
    }

    DEVICE i64 cost(const WorkingLayout& layout, Haul haul, Stop ours, Stop theirs) const {
        if (aisles.has_one_way && !haul.sends)
            return cost_of_trip(aisles, layout.period, haul.trip, theirs, ours);
        return cost_of_trip(aisles, layout.period, haul.trip, ours, theirs);
    }

    // By one lane, with no SYNC.
    DEVICE void note_stops(const WorkingLayout& layout, int machine) const {
        Served served = aisles.served[machine];
        Place place = layout.places()[machine];
        int row_axis = NO_ROW;
        FOR(end, served.first_end, served.end_end) {
            Stop stop = stops(layout)[end] = stop_at(layout.shop, aisles, end, place);
            Box approach = approach_of(layout.shop, aisles, end, place, stop);
            write_box(approach_sides(layout), aisles.end_pitch, end, approach);
            if (end == served.first_end && stop.front != NO_FRONT)
                row_axis = across(axis_of((Side)aisles.fronts[stop.front].side));
        }
        layout.row_axes()[machine] = row_axis;
    }

    DEVICE void note_blocked_ends(const WorkingLayout& layout) const {
        int count = count_blocked_ends(layout);
        SYNC();
        if (leader()) blocked_ends(layout) = count;
        SYNC();  // spare
    }

    STEP int count_blocked_ends(const WorkingLayout& layout) const {
        const Shop& shop = layout.shop;
        i64 count = 0;
        FOR_LANES(end, 0, aisles.end_count)
            count += is_blocked_by(shop, aisles, layout.places(), end, {0, shop.movable});
        return (int)team_sum(count);
    }

    // Whether a machine in the log is in the approach of one that is not.
    DEVICE bool blocks_another(const WorkingLayout& layout, int machine) const {
        const Place* places = layout.places();
        Boxes approaches = {approach_sides(layout), aisles.end_pitch, aisles.end_count};
        bool blocks = false;
        approaches.each_overlapping(layout.extent(machine), [&](int end) {
            int owner = aisles.ends[end].machine;
            blocks |= !layout.is_logged(owner) &&
                      is_in_the_way(layout.shop, places[machine], approaches[end], places[owner]);
        });
        return blocks;
    }

    // Of a machine in the log. An approach that leaves the layout's area counts as blocked too.
    DEVICE bool is_blocked(const WorkingLayout& layout, int machine) const {
        const Shop& shop = layout.shop;
        const Place* places = layout.places();
        bool blocked = false;
        FOR(end, aisles.served[machine].first_end, aisles.served[machine].end_end) {
            Box approach = approach_of(shop, aisles, end, places[machine], proposed(layout)[end]);
            if (!is_approach(approach)) continue;
            blocked |= !is_inside(common_part(approach, whole_floor(shop)), layout.area);
            layout.each_touching(approach, [&](int other) {
                blocked |= other != machine &&
                           is_in_the_way(shop, places[other], approach, places[machine]);
            });
        }
        return blocked;
    }
};

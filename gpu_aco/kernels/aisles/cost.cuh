// Whole layouts, costed without any scratch.

// Whether any of some machines is in one end's approach. One lane alone can run this.
STEP bool is_blocked_by(const Shop& shop, const Aisles& aisles, const Place* places, int end,
                         Span others) {
    int owner = aisles.ends[end].machine;
    Place place = places[owner];
    if (!is_placed(place)) return false;
    Box approach = approach_of(shop, aisles, end, place, stop_at(shop, aisles, end, place));
    if (!is_approach(approach)) return false;
    FOR(other, others.low, others.high)
        if (other != owner && is_placed(places[other]) &&
            is_in_the_way(shop, places[other], approach, place))
            return true;
    return false;
}

// Whether a machine is in any approach, or has any in its own, in a layout that may be partial.
DEVICE bool blocks_or_is_blocked(const Shop& shop, const Aisles& aisles, const Place* places,
                                 int machine) {
    bool blocks = false;
    FOR_LANES(end, 0, aisles.end_count) {
        bool is_its = aisles.ends[end].machine == machine;
        Span others = is_its ? Span{0, shop.movable} : Span{machine, machine + 1};
        blocks |= is_blocked_by(shop, aisles, places, end, others);
    }
    return team_first(blocks) >= 0;
}

// All of it but the detours of paths, for a problem with one period.
STEP i64 cost_of(const Shop& shop, const Aisles& aisles, const Place* places) {
    i64 lane_cost = 0;
    FOR_LANES(machine, 0, shop.movable) {
        Place place = places[machine];
        if (!is_home(shop, place)) lane_cost += shop.move_costs[machine];
        FOR(k, shop.machines[machine].first_straight, shop.machines[machine].end_straight) {
            Link link = shop.links[k];
            if (link.partner < machine) continue;  // it counts at the first of the two
            Cell ours = port_of(shop, place, link.port);
            Cell theirs = port_of(shop, places[link.partner], link.partner_port);
            lane_cost += shop.link_weights[k] * manhattan(ours, theirs);
        }
    }
    auto stop = [&](int end) {
        return stop_at(shop, aisles, end, places[aisles.ends[end].machine]);
    };
    FOR_LANES(k, 0, aisles.trip_count) {
        Trip trip = aisles.trips[k];
        lane_cost += cost_of_trip(aisles, 0, k, stop(trip.source), stop(trip.target));
    }
    FOR_LANES(end, 0, aisles.end_count)
        if (is_blocked_by(shop, aisles, places, end, {0, shop.movable})) lane_cost += aisles.fine;
    return shop.base_cost + team_sum(lane_cost);
}

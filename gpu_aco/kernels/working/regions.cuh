// A large floor is divided anew in each iteration, and its regions anneal side by side. Each sees
// the machines of the others where they stood when the iteration began.

// The part of the floor that one task works on.
struct Region {
    Box area;         // machines that lie wholly inside it may move, and only inside it
    bool moves_gaps;  // only one region may move machines with separations, and it sees them all
};

// Where the machines in an area stand along one axis, by their centres.
struct Spread { int mean, deviation; };

DEVICE Spread spread_in(const Shop& shop, const Place* layout, Box area, Axis axis) {
    auto average = [&](auto measure) {
        i64 sum = 0, count = 0;
        FOR_LANES(machine, 0, shop.movable) {
            Box body = body_of(shop, layout[machine]);
            if (!is_inside(body, area)) continue;
            Span span = span_along(axis, body);
            sum += measure((span.low + span.high) / 2);
            ++count;
        }
        int total = (int)team_sum(sum);
        return total / greater((int)team_sum(count), 1);
    };
    int mean = average([](int centre) { return centre; });
    return {mean, average([&](int centre) { return distance(centre, mean); })};
}

// The floor is halved again and again, near the middle of its machines and mostly the short way.
STEP Region region_of(const Shop& shop, const Tuning& tuning, const Place* layout, int regions,
                      int index, u64 key) {
    Box area = whole_floor(shop);
    ROLLED for (int parts = regions; parts > 1; parts /= 2) {
        Random random = {nth_random(~key, (regions + index) / parts)};
        Spread along_x = spread_in(shop, layout, area, X);
        Spread along_y = spread_in(shop, layout, area, Y);
        bool cuts_x = random.below(along_x.deviation + along_y.deviation) < along_x.deviation;
        Axis axis = cuts_x ? X : Y;
        Spread spread = cuts_x ? along_x : along_y;
        Span span = span_along(axis, area);
        int shifts = tuning.border_shifts;
        int shift = random.below(shifts + 1) * spread.deviation / shifts;
        int wished = spread.mean - spread.deviation / 2 + shift;
        int border = lesser(greater(wished, span.low), span.high);
        bool is_upper = index & parts / 2;
        area = with_span(area, axis, is_upper ? Span{border, span.high} : Span{span.low, border});
    }
    return {area, index == Random{~key}.below(regions)};
}

// Gives the next slots to the machines that belong, at their places in a layout.
template <class Belongs>
DEVICE void enlist(WorkingLayout& layout, const Place* began, Belongs belongs) {
    const Shop& shop = layout.shop;
    ROLLED for (int first = 0; first < shop.movable; first += LANES) {
        int machine = shop.by_size[lesser(first + lane(), shop.movable - 1)];
        bool joins = first + lane() < shop.movable && belongs(machine);
        int slot = team_append(joins, layout.listed);
        if (!joins) continue;
        layout.members()[slot] = machine;
        layout.slots()[machine] = slot;
        layout.write_place(machine, began[machine]);
        layout.write_ports(machine, began[machine]);
    }
}

// `began` is as the iteration began. The region's own machines are as in `latest`.
STEP void load_region(WorkingLayout& layout, Region region, const Place* began,
                      const Place* latest) {
    const Shop& shop = layout.shop;
    FOR_LANES(machine, 0, shop.count) {
        Place place = began[machine];
        layout.places()[machine] = {place.orientation, place.x, place.y, -1};
        layout.write_ports(machine, place);
        layout.entries()[machine] = 0;
    }
    if (leader()) layout.log_length() = 0;
    FOR_LANES(padding, shop.count, shop.count_pitch)
        layout.ports(FIRST_PORT, X)[padding] = layout.ports(FIRST_PORT, Y)[padding] = 0;
    SYNC();

    auto has_gaps = [&](int machine) { return shop.machines[machine].widest_gap > 0; };
    auto may_move = [&](int machine) {
        bool is_within = is_inside(extent_of(shop, began[machine]), region.area);
        return is_within && (region.moves_gaps || !has_gaps(machine));
    };
    auto is_an_obstacle = [&](int machine) {
        bool is_near = has_gaps(machine) || overlap(extent_of(shop, began[machine]), region.area);
        return is_near && !may_move(machine);
    };
    layout.area = region.area;
    layout.listed = 0;
    enlist(layout, latest, may_move);
    layout.movable = layout.listed;
    enlist(layout, began, is_an_obstacle);
    SYNC();
}

DEVICE void store_region(const WorkingLayout& layout, Place* latest) {
    FOR_LANES(slot, 0, layout.movable) {
        int machine = layout.members()[slot];
        latest[machine] = layout.places()[machine];
    }
}

// One task for each ant. What its regions have made goes into its layout, which is costed anew.
KERNEL void join_regions(int ant, u8*, const Shop& shop, const Aisles& aisles, Ants& ants) {
    i64 first = (i64)ant * shop.count;
    Place* layout = ants.layouts + first;
    Place* latest = ants.latest + first;
    FOR_LANES(machine, 0, shop.count) {
        if (is_placed(latest[machine])) layout[machine] = latest[machine];
        layout[machine].next = -1;
        latest[machine] = nowhere();
    }
    SYNC();
    i64 cost = cost_of(shop, aisles, layout);
    bool is_find = cost < ants.costs[ants.count] && cost < ants.find_costs[ant];
    if (is_find) FOR_LANES(machine, 0, shop.count) ants.finds[first + machine] = layout[machine];
    SYNC();
    if (!leader()) return;
    ants.costs[ant] = cost;
    if (is_find) ants.find_costs[ant] = cost;
}

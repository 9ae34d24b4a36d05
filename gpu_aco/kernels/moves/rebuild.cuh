// The machines in one or two small areas are lifted, and placed again one at a time in those areas.

// One that lines an aisle would seldom find its way back to one.
DEVICE bool may_lift(const WorkingLayout& layout, int machine) {
    return layout.may_move(machine) && !layout.shop.machines[machine].is_served;
}

// Lifts the machines in a random box over a cell. Returns the area to refill.
DEVICE Box lift_around(WorkingLayout& layout, Attempt& attempt, Cell cell) {
    int width = 1 + attempt.random.below(attempt.moves.lift_reach);
    int height = 1 + attempt.random.below(attempt.moves.lift_reach);
    int x = cell.x - attempt.random.below(width);
    int y = cell.y - attempt.random.below(height);
    Box box = {x, y, x + width, y + height};
    Box area = box;
    int first = layout.changes;
    layout.each_touching(box, [&](int machine) {
        if (layout.changes == attempt.tuning.most_lifted || !may_lift(layout, machine)) return;
        layout.remember(machine);
        area = around_both(area, layout.extent(machine));
    });
    SYNC();
    FOR_LANES(k, first, layout.changes) layout.write_lifted(layout.log()[k].machine);
    SYNC();
    return area;
}

// When no more machines may move, one that has moved is lifted too, so that it can give way.
DEVICE void lift_a_moved_machine(WorkingLayout& layout, Random& random) {
    const Shop& shop = layout.shop;
    int first = random.below(layout.movable);
    FOR(k, first, first + layout.movable) {
        int machine = layout.members()[k < layout.movable ? k : k - layout.movable];
        bool is_away = !layout.is_lifted(machine) && !is_home(shop, layout.places()[machine]);
        if (!is_away || !shop.machines[machine].can_stay || !may_lift(layout, machine)) continue;
        layout.remember(machine);
        if (leader()) layout.write_lifted(machine);
        SYNC();
        return;
    }
}

// Where else a machine might do well: at home, by a partner, nearby, or anywhere.
DEVICE Box elsewhere(const WorkingLayout& layout, Attempt& attempt, int machine) {
    const Shop& shop = layout.shop;
    const Machine& record = shop.machines[machine];
    Place place = layout.places()[machine];
    const Tuning& tuning = attempt.tuning;
    int eighth = attempt.random.below(8);
    int links = record.end_link - record.first_link;
    if (eighth < tuning.home_eighths && record.can_stay && !is_home(shop, place))
        return body_of(shop, home_of(shop, machine));
    if (eighth < tuning.home_eighths + tuning.partner_eighths && links) {
        Link link = shop.links[record.first_link + attempt.random.below(links)];
        Cell port = layout.port(link.partner, link.partner_port);
        int x = lesser(greater(port.x, 0) / shop.resolution, shop.width - 1);
        int y = lesser(greater(port.y, 0) / shop.resolution, shop.height - 1);
        return common_part(grown(box_of({x, y}), attempt.moves.side), whole_floor(shop));
    }
    if (eighth >= 8 - tuning.anywhere_eighths) return layout.area;
    return common_part(grown(body_of(shop, place), attempt.moves.near_reach), layout.area);
}

// Whether a machine might pay for going to a cell, if it were spared the price of where it is.
DEVICE bool is_worth_trying(const WorkingLayout& layout, const Attempt& attempt, int machine,
                            Cell target, i64 refund) {
    if (!is_inside(box_of(target), layout.area)) return false;
    int orientation = layout.places()[machine].orientation;
    Box body = body_of(layout.shop, at_origin(orientation));
    Place there = {orientation, target.x - body.x1 / 2, target.y - body.y1 / 2, -1};
    i64 guess = handling_rise(layout, machine, there) - refund;
    return !attempt.is_hopeless(guess, attempt.tuning.crossing_hope);
}

// Whether all found places. The terms are told as it goes, so that it can give up early.
template <class Objective>
STEP bool rebuild(WorkingLayout& layout, Attempt& attempt, const Objective& objective) {
    Random& random = attempt.random;
    int chosen = attempt.choose_machine(layout);
    Place place = layout.places()[chosen];
    bool sends_away = attempt.draw.second(100) < attempt.tuning.crossing_percent;

    Cell target = {};
    if (sends_away) {
        target = cell_in(elsewhere(layout, attempt, chosen), random);
        i64 refund = objective.price_at(layout, attempt, chosen, place);
        if (!is_worth_trying(layout, attempt, chosen, target, refund)) return false;
    }
    Box near = lift_around(layout, attempt, cell_in(body_of(layout.shop, place), random));
    Box far = sends_away ? lift_around(layout, attempt, target) : Box{};

    int fewest_moves_left = lesser(attempt.moves_left_before, 0);
    if (attempt.moves_left_before <= 0 && random.below(2)) {
        lift_a_moved_machine(layout, random);
        fewest_moves_left = lesser(attempt.moves_left_before + 1, 0);
    }
    objective.lifted(layout, attempt);

    int border = (attempt.moves.border + 1) / 2 + random.below(attempt.moves.border + 1);
    auto window_round = [&](int index, Box lifted) {
        return open_window(layout, index, common_part(grown(lifted, border), layout.area));
    };
    Windows windows = {window_round(0, near), {}, 1};
    if (sends_away) {
        windows.far = window_round(1, far);
        windows.count = 2;
    }
    return refill(layout, attempt, objective, windows, chosen, fewest_moves_left);
}

// The machines that a rebuilding has moved in one period go to the same places in another.
DEVICE bool repeat_rebuilding(WorkingLayout& layout, const WorkingLayout& rebuilt) {
    FOR(k, 0, rebuilt.changes) {
        Change change = rebuilt.log()[k];
        Place place = rebuilt.places()[change.machine];
        if (differ(place, change.place())) layout.move(change.machine, place);
    }
    return true;
}

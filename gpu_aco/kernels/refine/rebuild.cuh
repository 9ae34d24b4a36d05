// The machines in one or two small areas are lifted, and placed again one at a time in those areas.

constexpr int MOST_LIFTED = 16;
constexpr int CROSSING_PERCENT = 65;   // of the moves send a machine to a second area
constexpr float CROSSING_HOPE = 0.5f;  // what the others may save by it, in units of the scale

// Lifts the machines in a random box over a cell. Returns the area to refill.
DEVICE Box lift_around(Draft& draft, Attempt& attempt, Cell cell) {
    int width = 1 + attempt.random.below(attempt.moves.lift_reach);
    int height = 1 + attempt.random.below(attempt.moves.lift_reach);
    int x = cell.x - attempt.random.below(width);
    int y = cell.y - attempt.random.below(height);
    Box box = {x, y, x + width, y + height};
    Box area = box;
    int first = draft.changes;
    draft.each_touching(box, [&](int machine) {
        if (draft.changes == MOST_LIFTED || !draft.may_move(machine)) return;
        draft.remember(machine);
        area = around_both(area, draft.extent(machine));
    });
    SYNC();
    FOR_LANES(k, first, draft.changes) draft.write_lifted(draft.log()[k].machine);
    SYNC();
    return area;
}

// When no more machines may move, one that has moved is lifted too, so that it can give way.
DEVICE void lift_a_moved_machine(Draft& draft, Random& random) {
    const Shop& shop = draft.shop;
    int first = random.below(draft.movable);
    FOR(k, first, first + draft.movable) {
        int machine = draft.members()[k < draft.movable ? k : k - draft.movable];
        bool is_away = !draft.is_lifted(machine) && !is_home(shop, draft.places()[machine]);
        if (!is_away || !shop.machines[machine].can_stay) continue;
        draft.remember(machine);
        if (leader()) draft.write_lifted(machine);
        SYNC();
        return;
    }
}

// Where else a machine might do well: at home, by a partner, nearby, or anywhere.
DEVICE Box elsewhere(const Draft& draft, Attempt& attempt, int machine) {
    const Shop& shop = draft.shop;
    const Machine& record = shop.machines[machine];
    Place place = draft.places()[machine];
    int eighth = attempt.random.below(8);
    int links = record.end_link - record.first_link;
    if (eighth < 2 && record.can_stay && !is_home(shop, place))
        return body_of(shop, home_of(shop, machine));
    if (eighth < 4 && links) {
        Link link = shop.links[record.first_link + attempt.random.below(links)];
        Cell port = draft.port(link.partner, link.partner_port);
        int x = lesser(greater(port.x, 0) / shop.resolution, shop.width - 1);
        int y = lesser(greater(port.y, 0) / shop.resolution, shop.height - 1);
        return common_part(grown(box_of({x, y}), attempt.moves.side), whole_floor(shop));
    }
    if (eighth == 7) return draft.area;
    return common_part(grown(body_of(shop, place), 3 * attempt.moves.side), draft.area);
}

// Whether a machine might pay for going to a cell, if it were spared the price of where it is.
DEVICE bool is_worth_trying(const Draft& draft, const Attempt& attempt, int machine, Cell target,
                            i64 refund) {
    if (!is_inside(box_of(target), draft.area)) return false;
    int orientation_index = draft.places()[machine].orientation;
    const Orientation& orientation = draft.shop.orientations[orientation_index];
    Place there = {orientation_index, target.x - orientation.width / 2, target.y - orientation.height / 2, -1};
    return !attempt.is_hopeless(rise(draft, machine, there) - refund, CROSSING_HOPE);
}

// Whether all found places. They are charged, too.
template <class Prices> STEP bool rebuild(Draft& draft, Attempt& attempt, const Prices& prices) {
    const Moves& moves = attempt.moves;
    Random& random = attempt.random;
    int chosen = choose_machine(draft, attempt);
    Place place = draft.places()[chosen];
    bool sends_away = attempt.draw.second(100) < CROSSING_PERCENT;

    Cell target = {};
    if (sends_away) {
        target = cell_in(elsewhere(draft, attempt, chosen), random);
        i64 refund = prices.at(chosen, place);
        if (!is_worth_trying(draft, attempt, chosen, target, refund)) return false;
    }
    Box near = lift_around(draft, attempt, cell_in(body_of(draft.shop, place), random));
    Box far = sends_away ? lift_around(draft, attempt, target) : Box{};

    int most_moved = greater(moves.max_moves, attempt.moved_before);
    if (attempt.moved_before >= moves.max_moves && random.below(2)) {
        lift_a_moved_machine(draft, random);
        most_moved = greater(moves.max_moves, attempt.moved_before - 1);
    }

    int reach = (3 * moves.side + 2) / 4;
    int border = (reach + 1) / 2 + random.below(reach + 1);
    Windows windows = {open_window(draft, 0, common_part(grown(near, border), draft.area)), {}, 1};
    if (sends_away) {
        windows.far = open_window(draft, 1, common_part(grown(far, border), draft.area));
        windows.count = 2;
    }
    return refill(draft, attempt, prices, windows, chosen, most_moved);
}

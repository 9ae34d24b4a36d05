// Moves of machines that line aisles. A run changes places with another, or is turned round.

// A place; or one near it at which the machine need not move.
template <class Objective>
DEVICE Place or_its_rest(const Rows& rows, const Objective& objective, int machine, Place place) {
    const Shop& shop = rows.layout.shop;
    FOR(index, 0, Objective::RESTS) {
        Place rest = objective.rest(rows.layout, rows.attempt, machine, index);
        if (is_placed(rest) && overlap(body_of(shop, rest), body_of(shop, place)) &&
            is_in_area(rows.layout, rest) && rows.attempt.random.below(4))
            return rest;
    }
    return place;
}

// Takes the machines of some entries of the log from one strip to the same offsets in another.
template <class Objective>
DEVICE bool carry_over(const Rows& rows, const Objective& objective, Span entries, Strip from,
                       Strip to) {
    FOR(entry, entries.low, entries.high) {
        Change change = rows.layout.log()[entry];
        Span offsets = from.offsets_of(extent_of(rows.layout.shop, change.place()));
        Place place = rows.lined_up(change.machine, to, offsets.low, offsets.high - offsets.low);
        if (!is_placed(place)) return false;
        rows.layout.put(change.machine, or_its_rest(rows, objective, change.machine, place));
    }
    return true;
}

// By what the machines in the log would cost, if no others had to make room.
template <class Objective>
DEVICE bool is_worth_shoving(const Rows& rows, const Objective& objective) {
    const WorkingLayout& layout = rows.layout;
    i64 guess = rows.hauling.rise(layout);
    FOR(entry, 0, layout.changes) {
        Change change = layout.log()[entry];
        Place place = layout.places()[change.machine];
        guess += handling_rise(layout, change.machine, place) +
                 objective.price_at(layout, rows.attempt, change.machine, place) -
                 objective.price_at(layout, rows.attempt, change.machine, change.place());
    }
    return !rows.attempt.is_hopeless(guess, rows.attempt.tuning.shoving_hope);
}

// Where a machine might do well, in the units of ports: by a partner, nearby, or anywhere.
DEVICE Cell somewhere_else(const Rows& rows, int machine, int sixteenth) {
    const WorkingLayout& layout = rows.layout;
    const Tuning& tuning = rows.attempt.tuning;
    Random& random = rows.attempt.random;
    const Machine& record = layout.shop.machines[machine];
    int resolution = layout.shop.resolution, links = record.end_link - record.first_link;
    auto near = [&](Cell point, int cells) {
        return cell_in(grown(box_of(point), cells * resolution), random);
    };
    if (sixteenth < tuning.partner_sixteenths && links) {
        Link link = layout.shop.links[record.first_link + random.below(links)];
        return near(layout.port(link.partner, link.partner_port), rows.attempt.moves.side * 2);
    }
    if (sixteenth < tuning.partner_sixteenths + tuning.nearby_sixteenths)
        return near(layout.port(machine, FIRST_PORT), rows.attempt.moves.near_reach);
    Cell cell = cell_in(layout.area, random);
    return {cell.x * resolution, cell.y * resolution};
}

// A strip near a point. It begins with the machine that stands there, or right after the last.
STEP Strip strip_near(const Rows& rows, int machine, Cell point) {
    const Shop& shop = rows.layout.shop;
    const Aisles& aisles = rows.hauling.aisles;
    Attempt& attempt = rows.attempt;
    int fleet = aisles.ends[aisles.served[machine].first_end].fleet;
    int rank = attempt.random.below(NEAR_FRONTS);
    rank = lesser(rank, attempt.random.below(NEAR_FRONTS));
    const int* nearest = aisles.near_fronts + bucket_at(aisles, fleet, point) * NEAR_FRONTS;
    const Front& front = aisles.fronts[nearest[rank]];
    Axis axis = across(axis_of((Side)front.side));
    Span mouths = span_along(axis, front.mouths);
    int start = cells_below(shop, clamped(along(axis, point), mouths.low, mouths.high));
    Strip strip = strip_at(front, start, attempt.random.below(2) ? 1 : -1);

    int last = -FAR;
    rows.each_in(strip, {-attempt.moves.side, 1}, [&](int, Span offsets) {
        last = greater(last, offsets.high > 0 ? offsets.low : offsets.high);
    });
    if (last > -FAR) strip.start += strip.direction * last;
    if (attempt.random.below(attempt.tuning.stepping_back_one_in) == 0) {
        int back = attempt.random.below(length_along(across(axis), front.mouths));
        strip.edge += strip.side >= EAST ? -back : back;
    }
    return strip;
}

// The chosen machine goes elsewhere, perhaps with those after it. Those that stood there take the
// room that it leaves, or else are shoved aside.
template <class Objective>
DEVICE bool exchange(WorkingLayout& layout, Attempt& attempt, const Objective& objective) {
    const Shop& shop = layout.shop;
    const Aisles& aisles = objective.aisles;
    const Tuning& tuning = attempt.tuning;
    Random& random = attempt.random;
    Rows rows = {layout, objective, attempt};
    int machine = attempt.choose_machine(layout);
    int front = rows.front_of(machine);
    Strip here = strip_from(aisles.fronts[front], layout.extent(machine), attempt.draw.direction());
    int length = length_along(here.axis(), layout.extent(machine));

    Place rest = nowhere();
    if (random.below(16) < tuning.resting_sixteenths)
        rest = objective.rest(layout, attempt, machine, random.below(Objective::RESTS));
    Place place = rest;
    Strip there;
    if (is_placed(rest) && differ(rest, layout.places()[machine]) && is_in_area(layout, rest)) {
        Stop stop = stop_at(shop, aisles, aisles.served[machine].first_end, rest);
        int direction = random.below(2) ? 1 : -1;
        there = strip_from(aisles.fronts[stop.front], extent_of(shop, rest), direction);
    } else {
        there = strip_near(rows, machine, somewhere_else(rows, machine, random.below(16)));
        place = rows.lined_up(machine, there, 0, random.below(4) ? length : 0);
        if (!is_placed(place) || !differ(place, layout.places()[machine])) return false;
        there.start += there.direction * there.offsets_of(extent_of(shop, place)).low;
    }
    if (attempt.is_hopeless(objective.guess(layout, machine, place), attempt.moves.exchanging_hope))
        return false;

    layout.remember(machine);
    int ours = 1;
    if (front != NO_FRONT && random.below(tuning.inserting_one_in)) {
        bool takes_more = random.below(tuning.longer_run_one_in) == 0;
        int more = takes_more ? attempt.draw.reach(attempt.moves.row_reach) : 0;
        if (takes_more) rows.remember_run(here, length + more);
        ours = layout.changes;
        rows.remember_run(there, length_along(there.axis(), extent_of(shop, place)) + more);
    }
    layout.put(machine, place);
    return carry_over(rows, objective, {1, ours}, here, there) &&
           carry_over(rows, objective, {ours, layout.changes}, there, here) &&
           (layout.changes == 1 || is_worth_shoving(rows, objective));
}

// The run that begins with the chosen machine is lined up again, from its other end.
template <class Objective>
DEVICE bool reverse(WorkingLayout& layout, Attempt& attempt, const Objective& objective) {
    Rows rows = {layout, objective, attempt};
    int machine = attempt.choose_machine(layout);
    int front = rows.front_of(machine);
    if (front == NO_FRONT) return false;
    Box extent = layout.extent(machine);
    Strip strip = strip_from(objective.aisles.fronts[front], extent, attempt.draw.direction());
    layout.remember(machine);
    int more = attempt.draw.reach(attempt.moves.row_reach);
    rows.remember_run(strip, strip.offsets_of(extent).high + more);
    int length = 0;
    FOR(entry, 0, layout.changes)
        length = greater(length, strip.offsets_of(layout.extent(layout.log()[entry].machine)).high);
    int far_end = strip.start + strip.direction * length;
    Strip backward = {strip.side, strip.edge, far_end, -strip.direction};
    return carry_over(rows, objective, {0, layout.changes}, strip, backward);
}

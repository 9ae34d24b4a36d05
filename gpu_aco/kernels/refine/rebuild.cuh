// The machines in one or two small areas are lifted, and placed again one at a time in those areas.

constexpr int MOST_LIFTED = 16;
constexpr int TRAIL_SAMPLES = 16;  // cells of a trail that are compared
// The first machine leans hard, lest all go back as they were.
constexpr float FIRST_TILT = 30.0f, CROSSING_TILT = 10.0f;

// What steers a rebuilding, beside the costs.
struct Guidance {
    const Heat& heat;
    const Trails& trails;
    const TrailTerms& terms;
    bool follows_trails;
};

// Lifts the machines in a random box over a cell. Returns the area to refill.
DEVICE Box lift_around(Draft& draft, Attempt& attempt, Cell cell) {
    int width = 1 + attempt.random.below(attempt.moves.lift_reach);
    int height = 1 + attempt.random.below(attempt.moves.lift_reach);
    int x = cell.x - attempt.random.below(width);
    int y = cell.y - attempt.random.below(height);
    Box area = {x, y, x + width, y + height};
    int first = draft.changes;
    draft.each_touching(area, [&](int machine) {
        if (draft.changes < MOST_LIFTED) draft.remember(machine);
    });
    SYNC();
    FOR(k, first, draft.changes) {
        int machine = draft.log()[k].machine;
        Box band = band_of(draft.shop, draft.places()[machine]);
        area = {lesser(area.x0, band.x0), lesser(area.y0, band.y0), greater(area.x1, band.x1),
                greater(area.y1, band.y1)};
        draft.lift(machine);
    }
    return area;
}

// When no more machines may move, one that has moved is lifted too, so that it can give way.
DEVICE void lift_a_moved_machine(Draft& draft, Random& random) {
    const Shop& shop = draft.shop;
    int first = random.below(shop.movable);
    FOR(k, first, first + shop.movable) {
        int machine = k < shop.movable ? k : k - shop.movable;
        Place place = draft.places()[machine];
        if (!is_placed(place) || is_home(shop, place) || !shop.machines[machine].can_stay) continue;
        draft.remember(machine);
        return draft.lift(machine);
    }
}

// Of a few random cells away from a machine's body, the one with its strongest trail.
DEVICE Box on_trail(const Shop& shop, const Trails& trails, int machine, Box body, Random& random) {
    const int* trail = trails.floor + (i64)machine * shop.height * shop.width;
    Box best = body;
    int strongest = 0;
    FOR(sample, 0, TRAIL_SAMPLES) {
        Cell cell = cell_in(whole_floor(shop), random);
        bool is_near = cell.x >= body.x0 - 1 && cell.x <= body.x1 && cell.y >= body.y0 - 1 &&
                       cell.y <= body.y1;
        int strength = is_near ? 0 : trail[cell.y * shop.width + cell.x];
        if (strength > strongest) {
            strongest = strength;
            best = box_of(cell);
        }
    }
    return best;
}

// Where else a machine might do well: on its trail, at home, by a partner, nearby, or anywhere.
DEVICE Box elsewhere(const Draft& draft, Attempt& attempt, const Guidance& guidance, int machine) {
    const Shop& shop = draft.shop;
    const Machine& record = shop.machines[machine];
    Place place = draft.places()[machine];
    if (guidance.follows_trails && attempt.random.below(3) == 0)
        return on_trail(shop, guidance.trails, machine, body_of(shop, place), attempt.random);

    int eighth = attempt.random.below(8);
    int links = record.end_link - record.first_link;
    if (eighth < 2 && record.can_stay && !is_home(shop, place))
        return body_of(shop, home_of(shop, machine));
    if (eighth < 4 && links) {
        Link link = shop.links[record.first_link + attempt.random.below(links)];
        int x = greater(draft.ports(!link.sends, X)[link.partner], 0) / shop.resolution;
        int y = greater(draft.ports(!link.sends, Y)[link.partner], 0) / shop.resolution;
        Cell port = {lesser(x, shop.width - 1), lesser(y, shop.height - 1)};
        return widened(shop, box_of(port), attempt.moves.side);
    }
    if (eighth < 7) return widened(shop, body_of(shop, place), 3 * attempt.moves.side);
    return whole_floor(shop);
}

// Whether a machine would cost so much more around a cell that it is not worth trying.
DEVICE bool is_hopeless(const Draft& draft, const Attempt& attempt, int machine, Cell target) {
    if (attempt.had_too_many_moves()) return false;
    const Shop& shop = draft.shop;
    Place here = draft.places()[machine];
    const Plane& plane = shop.planes[here.plane];
    Place there = {here.plane, target.x - plane.width / 2, target.y - plane.height / 2, -1};
    i64 now = draft.handling_at(machine, here);
    i64 refund = is_home(shop, here) ? 0 : shop.move_costs[machine];
    return (float)(draft.handling_at(machine, there) - now - now / 3 - refund) > attempt.allowance;
}

// The areas to refill: around the machine that the move is for, and perhaps where it is sent.
struct Windows {
    Window near, far;
    int count;

    DEVICE Window operator[](int index) const { return index ? Window(far) : Window(near); }
};

// The best place for a lifted machine, at home or in a span of the windows; or nowhere.
DEVICE Place best_place(const Draft& draft, const Guidance& guidance, int machine,
                        const Windows& windows, Span usable, float tilt, Attempt& attempt) {
    const Shop& shop = draft.shop;
    const Machine& record = shop.machines[machine];
    const Heat& heat = guidance.heat;
    Random& random = attempt.random;
    Partners partners =
        gather_partners(shop, draft.places(), machine, draft.part<Partner>(draft.at.partners));
    SYNC();
    float lean_x = tilt * random.centred();
    float lean_y = tilt * random.centred();
    float price = (float)shop.move_costs[machine];
    Margin margin = Margin::at_random(attempt.moves.way, random);
    BestLocation best;
    FOR(orientation, 0, record.planes) {
        FOR(index, usable.low, usable.high) {
            float constant = price + heat.jitter * random.centred();
            Bias bias = {constant, lean_x, lean_y, heat.trail_gain, guidance.terms};
            score_window(draft, windows[index], machine, orientation, margin, partners, bias, best);
        }
    }
    float least = pack_min(best.costs);
    if (record.can_stay) {
        Place home = home_of(shop, machine);
        float cost = handling_along<X>(shop, partners, shop.planes[machine], (float)home.x) +
                     handling_along<Y>(shop, partners, shop.planes[machine], (float)home.y);
        if (heat.trail_gain) cost -= heat.trail_gain * guidance.terms.home[machine];
        if (cost <= least && !draft.is_crowded(machine, home)) return home;
    }
    if (least >= ENDLESS_COST) return nowhere();
    int number = (int)pack_min(best.costs == least ? best.numbers : splat(ENDLESS_COST));
    int row = number / shop.width;
    return {record.first_plane + row / shop.height, number % shop.width, row % shop.height, -1};
}

// The lifted machines that have yet to be placed, as a bit for each entry of the log.
struct Waiting {
    unsigned entries;
    int count;

    DEVICE int any(Random& random) const {
        unsigned rest = entries;
        ROLLED for (int skip = random.below(count); skip; --skip) rest &= rest - 1;
        return lowest_bit(rest);
    }

    // Of two at random, the one whose place matters more.
    DEVICE int next(const Draft& draft, Random& random) const {
        int first = any(random);
        int second = any(random);
        const Change* log = draft.log();
        auto priority = [&](int entry) { return draft.shop.priorities[log[entry].machine]; };
        return priority(second) > priority(first) ? second : first;
    }

    DEVICE void remove(int entry) {
        entries &= ~(1u << entry);
        --count;
    }
};

// Places the lifted machines again. With two windows the `chosen` one goes first, and has to cross
// over: left to choose, it would seldom give up a place that suits it.
DEVICE bool refill(Draft& draft, Attempt& attempt, const Guidance& guidance, const Windows& windows,
                   int chosen, int most_moved) {
    const Shop& shop = draft.shop;
    Waiting waiting = {(1u << draft.changes) - 1, draft.changes};
    ROLLED while (waiting.count) {
        int entry = waiting.next(draft, attempt.random);
        Span usable = {0, windows.count};
        float lean = waiting.count == draft.changes ? FIRST_TILT : 1.0f;
        if (waiting.count == draft.changes && windows.count == 2) {
            FOR(k, 0, draft.changes)
                if (draft.log()[k].machine == chosen) entry = k;
            usable.low = 1;
            lean = CROSSING_TILT;
        }
        waiting.remove(entry);

        int machine = draft.log()[entry].machine;
        bool must_stay = shop.machines[machine].can_stay && draft.moved >= most_moved;
        if (must_stay) usable.high = 0;
        float tilt = lean * guidance.heat.tilt;
        Place place = best_place(draft, guidance, machine, windows, usable, tilt, attempt);
        if (!is_placed(place)) return false;
        draft.delta += draft.handling_at(machine, place);
        draft.charge_move(machine, place, 1);
        if ((float)draft.delta > attempt.allowance && !attempt.had_too_many_moves()) return false;
        draft.put(machine, place);
        windows.near.occupy(shop, place);
        if (windows.count == 2) windows.far.occupy(shop, place);
    }
    return true;
}

DEVICE bool try_rebuild(Draft& draft, Attempt& attempt, const Guidance& guidance) {
    const Shop& shop = draft.shop;
    const Moves& moves = attempt.moves;
    Random& random = attempt.random;
    int chosen = attempt.draw.first(shop.movable);
    bool sends_away = attempt.draw.second(10) < 7;

    Cell target = {};
    if (sends_away) {
        target = cell_in(elsewhere(draft, attempt, guidance, chosen), random);
        if (is_hopeless(draft, attempt, chosen, target)) return false;
    }
    Box near = lift_around(draft, attempt, cell_in(body_of(shop, draft.places()[chosen]), random));
    Box far = sends_away ? lift_around(draft, attempt, target) : Box{};

    int most_moved = greater(moves.max_moves, attempt.moved_before);
    if (attempt.moved_before >= moves.max_moves && random.below(2)) {
        lift_a_moved_machine(draft, random);
        most_moved = greater(moves.max_moves, attempt.moved_before - 1);
    }

    int border = (moves.side + 1) / 2 + random.below(moves.side + 1);
    Windows windows = {open_window(draft, 0, widened(shop, near, border), moves.way > 0), {}, 1};
    if (sends_away) {
        windows.far = open_window(draft, 1, widened(shop, far, border), moves.way > 0);
        windows.count = 2;
    }
    return refill(draft, attempt, guidance, windows, chosen, most_moved) && attempt.accepts(draft);
}

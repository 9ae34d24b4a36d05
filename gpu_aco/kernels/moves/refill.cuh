// Lifted machines are placed again, one at a time, each at its best.

// The areas to refill: around the machine that the move is for, and perhaps where it is sent.
struct Windows {
    Window near, far;
    int count;

    DEVICE Window operator[](int index) const { return index ? Window(far) : Window(near); }

    DEVICE void occupy(const WorkingLayout& layout, int machine) {
        if (overlap(layout.extent(machine), near.area)) near.occupy(layout, machine);
        if (count == 2 && overlap(layout.extent(machine), far.area)) far.occupy(layout, machine);
    }
};

struct Choice {
    Place place;
    float cost;
};

// The best place on the grid in a span of the windows; or nowhere, at an endless cost.
DEVICE Choice best_in_windows(const WorkingLayout& layout, Attempt& attempt, int machine,
                              float price, const Windows& windows, Span usable, float tilt) {
    const Shop& shop = layout.shop;
    const Machine& record = shop.machines[machine];
    Random& random = attempt.random;
    float lean_x = tilt * random.centred();
    float lean_y = tilt * random.centred();
    Margin margin = Margin::at_random(attempt.moves.way, random);
    BestLocation best;
    Pulls pulls = {};
    Vector ideal = {};
    FOR(turn, 0, record.turns) {
        if (turn == 0 || record.ports > 1) {
            pulls = list_pulls(layout, attempt.periods, machine, record.first_orientation + turn);
            ideal = pulls.ideal_input({lean_x, lean_y});
        }
        FOR(index, usable.low, usable.high) {
            Bias bias = {price + attempt.heat.jitter * random.centred(), {lean_x, lean_y}};
            const Window window = windows[index];
            score_window(layout, window, machine, turn, margin, pulls, bias, ideal, best);
        }
    }
    if (!ballot(best.costs < ENDLESS_COST)) return {nowhere(), ENDLESS_COST};
    float least = pack_min(best.costs);
    Floats rows = best.costs == least ? best.rows : splat(ENDLESS_COST);
    float first_row = pack_min(rows);
    int x = (int)pack_min(rows == first_row ? best.columns : splat(ENDLESS_COST));
    int row = (int)first_row;
    return {{record.first_orientation + row / ROWS_APART, x, row % ROWS_APART, -1}, least};
}

// A choice; or a place at which the machine need not move, if that is free and as good.
template <class Objective>
DEVICE Choice unless_resting(const WorkingLayout& layout, const Attempt& attempt,
                             const Objective& objective, int machine, Choice choice) {
    const Shop& shop = layout.shop;
    FOR(index, 0, Objective::RESTS) {
        Place rest = objective.rest(layout, attempt, machine, index);
        if (!is_placed(rest)) continue;
        Pulls pulls = list_pulls(layout, attempt.periods, machine, rest.orientation);
        Cell input = port_of(shop, rest, FIRST_PORT);
        float price = (float)objective.price_at(layout, attempt, machine, rest);
        float cost = pulls.handling_along(X, (float)input.x) +
                     pulls.handling_along(Y, (float)input.y) + price;
        if (cost <= choice.cost && is_in_area(layout, rest) && !is_crowded(layout, machine, rest))
            choice = {rest, cost};
    }
    return choice;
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
    DEVICE int next(const WorkingLayout& layout, Random& random) const {
        int first = any(random);
        int second = any(random);
        const Change* log = layout.log();
        auto priority = [&](int entry) { return layout.shop.priorities[log[entry].machine]; };
        return priority(second) > priority(first) ? second : first;
    }

    DEVICE void remove(int entry) {
        entries &= ~(1u << entry);
        --count;
    }
};

// With two windows the `chosen` machine goes first, and has to cross over: left to choose, it would
// seldom give up a place that suits it. If the first goes back where it was, so would the rest.
template <class Objective>
DEVICE bool refill(WorkingLayout& layout, Attempt& attempt, const Objective& objective,
                   Windows& windows, int chosen, int fewest_moves_left) {
    const Shop& shop = layout.shop;
    const Tuning& tuning = attempt.tuning;
    Waiting waiting = {(1u << layout.changes) - 1, layout.changes};
    ROLLED while (waiting.count) {
        if (attempt.ticket.is_overtaken()) return false;
        bool is_first = waiting.count == layout.changes;
        bool crosses = is_first && windows.count == 2;
        int entry = waiting.next(layout, attempt.random);
        if (crosses && layout.is_logged(chosen)) entry = layout.entries()[chosen];
        waiting.remove(entry);

        int machine = layout.log()[entry].machine;
        Choice choice = {nowhere(), ENDLESS_COST};
        if (!shop.machines[machine].can_stay || attempt.moves_left > fewest_moves_left) {
            float tilt = attempt.heat.tilt;
            if (is_first) tilt *= crosses ? tuning.crossing_tilt : tuning.first_tilt;
            Span usable = {crosses ? 1 : 0, windows.count};
            float price = (float)objective.full_price(layout, attempt, machine);
            choice = best_in_windows(layout, attempt, machine, price, windows, usable, tilt);
        }
        Place place = unless_resting(layout, attempt, objective, machine, choice).place;
        if (!is_placed(place)) return false;
        if (is_first && !differ(place, layout.log()[entry].place())) return false;
        layout.put(machine, place);
        objective.placed(layout, attempt, machine);
        if (attempt.is_hopeless(attempt.rise, (float)waiting.count)) return false;
        windows.occupy(layout, machine);
    }
    return true;
}

// Lifted machines are placed again, one at a time, each at its best.

// The first machine leans hard, lest all go back as they were.
constexpr float FIRST_TILT = 30.0f, CROSSING_TILT = 10.0f;

// What a machine's move costs, and the places where it costs less. plan.cuh has another such.
struct TodaysPrices {
    static constexpr int RESTS = 1;
    const Shop& shop;

    DEVICE Place rest(int machine, int) const {
        return shop.machines[machine].can_stay ? home_of(shop, machine) : nowhere();
    }
    DEVICE i64 in_full(int machine) const { return shop.move_costs[machine]; }
    DEVICE i64 at(int machine, Place place) const {
        return is_home(shop, place) ? 0 : in_full(machine);
    }
};

// The areas to refill: around the machine that the move is for, and perhaps where it is sent.
struct Windows {
    Window near, far;
    int count;

    DEVICE Window operator[](int index) const { return index ? Window(far) : Window(near); }

    DEVICE void occupy(const Draft& draft, int machine) {
        if (overlap(draft.extent(machine), near.area)) near.occupy(draft, machine);
        if (count == 2 && overlap(draft.extent(machine), far.area)) far.occupy(draft, machine);
    }
};

struct Choice {
    Place place;
    float cost;
};

// The best place on the grid in a span of the windows; or nowhere, at an endless cost.
DEVICE Choice best_in_windows(const Draft& draft, Attempt& attempt, int machine, float price,
                              const Windows& windows, Span usable, float tilt) {
    const Shop& shop = draft.shop;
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
            pulls = list_pulls(draft, machine, record.first_orientation + turn);
            ideal = pulls.ideal_input({lean_x, lean_y});
        }
        FOR(index, usable.low, usable.high) {
            Bias bias = {price + attempt.heat.jitter * random.centred(), {lean_x, lean_y}};
            const Window window = windows[index];
            score_window(draft, window, machine, turn, margin, pulls, bias, ideal, best);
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
template <class Prices>
DEVICE Choice unless_resting(const Draft& draft, int machine, const Prices& prices, Choice choice) {
    const Shop& shop = draft.shop;
    FOR(index, 0, Prices::RESTS) {
        Place rest = prices.rest(machine, index);
        if (!is_placed(rest)) continue;
        Pulls pulls = list_pulls(draft, machine, rest.orientation);
        Cell input = port_of(shop, rest, FIRST_PORT);
        float cost = pulls.handling_along(X, (float)input.x) +
                     pulls.handling_along(Y, (float)input.y) + (float)prices.at(machine, rest);
        if (cost <= choice.cost && is_in_area(draft, rest) && !is_crowded(draft, machine, rest))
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

// With two windows the `chosen` machine goes first, and has to cross over: left to choose, it would
// seldom give up a place that suits it. If the first goes back where it was, so would the rest.
template <class Prices>
DEVICE bool refill(Draft& draft, Attempt& attempt, const Prices& prices, Windows& windows,
                   int chosen, int most_moved) {
    const Shop& shop = draft.shop;
    Waiting waiting = {(1u << draft.changes) - 1, draft.changes};
    ROLLED while (waiting.count) {
        if (attempt.ticket.is_overtaken()) return false;
        bool is_first = waiting.count == draft.changes;
        bool crosses = is_first && windows.count == 2;
        int entry = waiting.next(draft, attempt.random);
        if (crosses && draft.is_logged(chosen)) entry = draft.entries()[chosen];
        waiting.remove(entry);

        int machine = draft.log()[entry].machine;
        Choice choice = {nowhere(), ENDLESS_COST};
        if (!shop.machines[machine].can_stay || draft.moved < most_moved) {
            float tilt = attempt.heat.tilt;
            if (is_first) tilt *= crosses ? CROSSING_TILT : FIRST_TILT;
            Span usable = {crosses ? 1 : 0, windows.count};
            float price = (float)prices.in_full(machine);
            choice = best_in_windows(draft, attempt, machine, price, windows, usable, tilt);
        }
        Place place = unless_resting(draft, machine, prices, choice).place;
        if (!is_placed(place)) return false;
        if (is_first && !differ(place, draft.log()[entry].place())) return false;
        draft.put(machine, place);
        charge(draft, machine);
        if (attempt.is_hopeless(draft.delta, (float)waiting.count)) return false;
        windows.occupy(draft, machine);
    }
    return true;
}

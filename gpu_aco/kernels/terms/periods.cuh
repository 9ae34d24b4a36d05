// The prices of moving in a plan. A move is made alike in a span of periods, and pays for what it
// changes toward the periods on both sides.

// Whether a machine has to move to get to a place for a period.
DEVICE bool arrives(const WorkingLayout& plan, int period, int machine, Place to) {
    if (period) return differ(to, plan.during(period - 1).places()[machine]);
    return has_left_home(plan.shop, machine, to);
}

DEVICE bool moves_before(const WorkingLayout& plan, int period, int machine) {
    return arrives(plan, period, machine, plan.during(period).places()[machine]);
}

// What a machine's moves cost, to and from a place that it keeps through some periods.
DEVICE i64 price_through(const WorkingLayout& plan, Span periods, int machine, Place at) {
    bool is_last = periods.high == plan.shop.periods;
    bool leaves = !is_last && differ(at, plan.during(periods.high).places()[machine]);
    return (arrives(plan, periods.low, machine, at) + leaves) * plan.shop.prices[machine];
}

// Mostly short. Half the time, an end stretches over the periods in which the machine stays.
DEVICE Span draw_periods(const WorkingLayout& plan, int machine, int stretch, Random& random) {
    int periods = plan.shop.periods;
    int length = lesser(2048 / (1 + random.below(1024)) - 1, periods);
    int first = random.below(periods + 1 - length), end = first + length;
    int stretched_ends = random.below(4);
    int lowest = stretched_ends & 1 ? greater(first - stretch, 0) : first;
    int highest = stretched_ends & 2 ? lesser(end + stretch, periods) : end;
    ROLLED while (first > lowest && !moves_before(plan, first, machine)) --first;
    ROLLED while (end < highest && !moves_before(plan, end, machine)) ++end;
    return {first, end};
}

struct PlanPrices : Term {
    static constexpr bool SPLITS_BY_REGION = false;
    static constexpr int RESTS = 2;  // where it stands before the periods, and after them

    DEVICE Place rest(const WorkingLayout& plan, const Attempt& attempt, int machine,
                      int index) const {
        int period = index ? attempt.periods.high : attempt.periods.low - 1;
        if (period < 0) return home_if_allowed(plan.shop, machine);
        return period < plan.shop.periods ? plan.during(period).places()[machine] : nowhere();
    }

    DEVICE i64 price_at(const WorkingLayout& plan, const Attempt& attempt, int machine,
                        Place at) const {
        return price_through(plan, attempt.periods, machine, at);
    }

    // The limit is for each period, so `propose` keeps it.
    DEVICE int moves_left(const WorkingLayout&, const Moves& moves) const {
        return moves.max_moves;
    }

    // One period tells little of the sum, so only a rebuilding, which is dear, is given up early.
    DEVICE void begin(const WorkingLayout& plan, Attempt& attempt) const {
        int machine = attempt.choose_machine(plan), stretch = attempt.tuning.longest_stretch;
        attempt.periods = draw_periods(plan, machine, stretch, attempt.random);
        i64 price = price_at(plan, attempt, machine, off_the_floor(plan.shop));
        attempt.patience = attempt.kind == REBUILD ? (float)price : ENDLESS_COST;
    }

    DEVICE void made(const WorkingLayout& layout, Attempt& attempt) const {
        Span period = {layout.period, layout.period + 1};
        FOR(k, 0, layout.changes) {
            Change change = layout.log()[k];
            Place now = layout.places()[change.machine];
            attempt.rise += price_through(layout, period, change.machine, now) -
                            price_through(layout, period, change.machine, change.place());
        }
    }

    DEVICE bool propose(const WorkingLayout& plan, Attempt& attempt) const {
        const Shop& shop = plan.shop;
        if (attempt.moves.max_moves >= shop.movable) return true;
        FOR(period, attempt.periods.low, lesser(attempt.periods.high + 1, shop.periods)) {
            i64 moved = 0;
            FOR_LANES(machine, 0, shop.movable) moved += moves_before(plan, period, machine);
            if (team_sum(moved) > attempt.moves.max_moves) return false;
        }
        return true;
    }
};

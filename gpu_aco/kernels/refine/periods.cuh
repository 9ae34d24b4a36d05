// Refining a plan: a layout for each period. A move is made alike in every period of a span, and
// pays for what it changes toward the periods on both sides.

constexpr int LONGEST_STRETCH = 6;  // periods by which a span may grow to where its machine moves

// Mostly short. Half the time, an end stretches over the periods in which the machine stays.
DEVICE Span draw_periods(const PlanDraft& plan, int machine, Random& random) {
    int periods = plan.shop.periods;
    int length = lesser(2048 / (1 + random.below(1024)) - 1, periods);
    int first = random.below(periods + 1 - length), end = first + length;
    int stretched_ends = random.below(4);
    int lowest = stretched_ends & 1 ? greater(first - LONGEST_STRETCH, 0) : first;
    int highest = stretched_ends & 2 ? lesser(end + LONGEST_STRETCH, periods) : end;
    ROLLED while (first > lowest && !plan.moves_before(first, machine)) --first;
    ROLLED while (end < highest && !plan.moves_before(end, machine)) ++end;
    return {first, end};
}

// Where a machine stands before some periods or after them, or a place near or far.
DEVICE Place draw_target(const PlanPrices& prices, int machine, int side, Random& random) {
    enum { AS_BEFORE, AS_AFTER, NEARBY, ANYWHERE, KINDS };
    Draft draft = prices.plan.during(prices.periods.low);
    const Machine& record = draft.shop.machines[machine];
    int kind = random.below(KINDS);
    Place rest = kind <= AS_AFTER ? prices.rest(machine, kind) : nowhere();
    if (is_placed(rest)) return rest;
    Place now = draft.places()[machine];
    Box nearby = common_part(grown(box_of({now.x, now.y}), side), draft.area);
    Cell cell = cell_in(kind == NEARBY ? nearby : draft.area, random);
    int orientation = record.first_orientation + random.below(record.turns);
    return place_at(draft, machine, orientation, cell.x, cell.y);
}

// A machine goes to a place. One that stands there takes the place that it leaves.
DEVICE bool relocate(Draft& draft, int machine, Place to, Random& random) {
    const Shop& shop = draft.shop;
    Place from = draft.places()[machine];
    if (!is_placed(to)) return false;
    if (!differ(from, to)) return true;
    int occupant = -1;
    draft.each_touching(body_of(shop, to), [&](int other) {
        if (other != machine) occupant = other;
    });
    draft.move(machine, to);
    if (occupant < 0) return true;
    Place away = fit_into(draft, occupant, body_of(shop, from), random.bits() >> 16);
    if (is_placed(away)) draft.move(occupant, away);
    return is_placed(away);
}

// The machines that a rebuilding has moved in one period go to the same places in another.
DEVICE void repeat_rebuilding(Draft& draft, const Draft& rebuilt) {
    FOR(k, 0, rebuilt.changes) {
        Change change = rebuilt.log()[k];
        Place place = rebuilt.places()[change.machine];
        if (differ(place, change.place())) draft.move(change.machine, place);
    }
}

// crew.cuh says what a chain does.
struct PlanChain {
    struct Outcome {
        i64 delta;
        Span changed;
    };

    const PlanDraft& plan;
    CostTracker& tracker;
    const Moves& moves;
    const Heat& heat;
    u64 key;
    Outcome outcome = {};
    bool has_changed = false;

    DEVICE bool attempt(Ticket ticket) {
        MoveDraw draw = MoveDraw::at(key, ticket.step());
        // At any cost, since only the sum over the periods is judged.
        Attempt attempt = {moves, heat, ticket, draw, {draw.bits}, ENDLESS_COST, 0};
        bool is_legal = make_move(attempt);
        SYNC();
        bool is_made = is_legal && has_changed && (float)outcome.delta <= draw.allowance(heat) &&
                       plan.keeps_limit(outcome.changed, moves.max_moves);
        if (is_made) leave_outcome(plan.at, plan.scratch, outcome);
        else take_back();
        return is_made;
    }

    DEVICE bool make_move(Attempt& attempt) {
        MoveKind kind = choose_move(moves, heat, attempt.draw);
        int machine = plan.shop.by_size[attempt.draw.first(plan.shop.movable)];
        PlanPrices prices = {plan, draw_periods(plan, machine, attempt.random)};
        Span periods = prices.periods;
        outcome = {0, {periods.low, periods.low}};
        has_changed = false;

        Draft rebuilt = plan.during(periods.low);
        if (kind == REBUILD) {
            Attempt hopeful = attempt;
            hopeful.allowance = attempt.draw.allowance(heat) + (float)prices.in_full(machine);
            rebuilt.end_period = periods.high;
            if (!add(rebuilt, rebuild(rebuilt, hopeful, prices))) return false;
        }
        Place target = nowhere();
        if (kind == RELOCATE) target = draw_target(prices, machine, moves.side, attempt.random);

        FOR(period, outcome.changed.high, periods.high) {
            Draft draft = plan.during(period);
            Attempt alike = attempt;  // every period gets the same random numbers
            Shoving shoving = Shoving::for_move(draft, alike);
            bool is_legal = true;
            if (kind == REBUILD) repeat_rebuilding(draft, rebuilt);
            else if (kind == RELOCATE) is_legal = relocate(draft, machine, target, alike.random);
            else is_legal = begin_shoving(kind, shoving, alike);
            is_legal = is_legal && shoving.finish();
            if (is_legal) charge_all(draft);
            if (!add(draft, is_legal)) return false;
        }
        return true;
    }

    // Takes the next period's changes into the outcome, and passes on whether they are legal.
    DEVICE bool add(const Draft& draft, bool is_legal) {
        SYNC();
        if (leader()) plan.log_length(draft.period) = draft.changes;
        ++outcome.changed.high;
        if (!is_legal) return false;
        outcome.delta += draft.delta + plan.moving_delta(draft);
        has_changed = has_changed || draft.has_changed();
        return true;
    }

    DEVICE void take_back() { plan.undo(outcome.changed); }

    DEVICE void copy(u8* scratch) {
        outcome = outcome_in<Outcome>(plan.at, scratch);
        plan.copy_changes(scratch, outcome.changed);
    }

    DEVICE void keep() {
        tracker.cost += outcome.delta;
        tracker.keep_if_best();
    }
};

CREW_KERNEL void refine_plan(int ant, u8* scratch, const Shop& shop,
                             const Coefficients& coefficients, const Moves& moves,
                             const Heat& heat, const Steps& steps, const DraftScratch& offsets,
                             Ants& ants) {
    CostTracker tracker = {shop, offsets, scratch, ants, ant, crew_member() == 0};
    PlanDraft plan = {shop, offsets, scratch};
    FOR(period, 0, shop.periods) {
        Draft draft = plan.during(period);
        load_layout(draft, tracker.stored_layout() + period * shop.count);
    }
    u64 key = ant_key(coefficients.seed, steps.iteration, ant);
    PlanChain chain = {plan, tracker, moves, heat, key};
    anneal_together(chain, steps, offsets, scratch);
    tracker.finish();
}

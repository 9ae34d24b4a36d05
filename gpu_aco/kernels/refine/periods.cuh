// Refining a plan: a layout for each period. A move is made alike in every period of a span, and
// pays for what it changes toward the periods on both sides.

constexpr int LONGEST_STRETCH = 6;  // periods by which a span may grow to where its machine moves

DEVICE bool differ(Place a, Place b) { return a.plane != b.plane || a.x != b.x || a.y != b.y; }

struct PlanDraft {
    const Shop& shop;
    const DraftScratch& at;
    u8* scratch;

    DEVICE Draft during(int period) const {
        return {shop, at, scratch + period * at.period_bytes, period};
    }
    DEVICE Place place(int period, int machine) const { return during(period).places()[machine]; }
    DEVICE int& log_length(int period) const { return *during(period).part<int>(at.log_length); }

    // Whether a machine has to move to get to a place for a period.
    DEVICE bool arrives(int period, int machine, Place to) const {
        if (period) return differ(to, place(period - 1, machine));
        return !is_home(shop, to) && shop.machines[machine].stands;
    }

    DEVICE bool moves_before(int period, int machine) const {
        return arrives(period, machine, place(period, machine));
    }

    // What its moves to and from a place cost.
    DEVICE i64 moving(int period, int machine, Place to) const {
        bool leaves = period + 1 < shop.periods && differ(to, place(period + 1, machine));
        int moves = arrives(period, machine, to) + leaves;
        return moves * shop.prices[machine];
    }

    // What the changes to one period's draft add to the cost of moving.
    DEVICE i64 moving_delta(const Draft& draft) const {
        i64 delta = 0;
        FOR(k, 0, draft.changes) {
            Change change = draft.log()[k];
            delta += moving(draft.period, change.machine, draft.places()[change.machine]) -
                     moving(draft.period, change.machine, change.place());
        }
        return delta;
    }

    DEVICE bool keeps_limit(Span changed, int max_moves) const {
        if (max_moves >= shop.movable) return true;
        FOR(period, changed.low, lesser(changed.high + 1, shop.periods)) {
            i64 moved = 0;
            FOR_LANES(machine, 0, shop.movable) moved += moves_before(period, machine);
            if (team_sum(moved) > max_moves) return false;
        }
        return true;
    }

    DEVICE void undo(Span changed) const {
        FOR(period, changed.low, changed.high) {
            Draft draft = during(period);
            draft.changes = log_length(period);
            draft.undo();
        }
    }
};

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
DEVICE Place draw_target(const PlanDraft& plan, int machine, Span periods, int side,
                         Random& random) {
    enum { AS_BEFORE, AS_AFTER, NEARBY, ANYWHERE, KINDS };
    const Shop& shop = plan.shop;
    const Machine& record = shop.machines[machine];
    int kind = random.below(KINDS);
    if (kind == AS_BEFORE && periods.low) return plan.place(periods.low - 1, machine);
    if (kind == AS_BEFORE && record.can_stay) return home_of(shop, machine);
    if (kind == AS_AFTER && periods.high < shop.periods) return plan.place(periods.high, machine);
    Place now = plan.place(periods.low, machine);
    Box area = kind == NEARBY ? widened(shop, box_of({now.x, now.y}), side) : whole_floor(shop);
    Cell cell = cell_in(area, random);
    int plane = record.first_plane + random.below(record.planes);
    return place_at(shop, machine, plane, cell.x, cell.y);
}

// A machine goes to a place. One that stands there takes the place that it leaves.
DEVICE bool try_relocate(Draft& draft, int machine, Place to, Random& random) {
    const Shop& shop = draft.shop;
    Place from = draft.places()[machine];
    if (!is_placed(to)) return false;
    if (!differ(from, to)) return true;
    int occupant = -1;
    draft.each_touching(body_of(shop, to), [&](int other) {
        if (other != machine) occupant = other;
    });
    draft.remember(machine);
    draft.shift(machine, to);
    if (occupant >= 0) {
        Place away = fit_into(shop, occupant, body_of(shop, from), random.bits());
        if (!is_placed(away)) return false;
        draft.remember(occupant);
        draft.shift(occupant, away);
    }
    return draft.changes_are_legal();
}

// One move, to be made in each of some periods.
struct PlanMove {
    Attempt attempt;  // at any cost, since only the sum over the periods is judged
    MoveKind kind;
    int machine;
    Span periods;
    Place target;  // of a relocation

    DEVICE bool try_in(Draft& draft) const {
        Attempt alike = attempt;  // every period gets the same random numbers
        switch (kind) {
            case SWAP: return try_swap(draft, alike);
            case SLIDE: return try_slide(draft, alike);
            case PUSH: return try_push(draft, alike);
            default: return try_relocate(draft, machine, target, alike.random);
        }
    }
};

DEVICE PlanMove draw_plan_move(const PlanDraft& plan, const Moves& moves, MoveDraw draw) {
    Random random = {draw.bits};
    MoveKind kind = choose_move(moves, draw);
    int drawn = draw.first(plan.shop.movable);
    int machine = kind == SWAP ? plan.shop.by_size[drawn] : drawn;
    Span periods = draw_periods(plan, machine, random);
    Place target = nowhere();
    if (kind == RELOCATE) target = draw_target(plan, machine, periods, moves.side, random);
    return {{moves, draw, random, ENDLESS_COST, 0}, kind, machine, periods, target};
}

KERNEL void refine_plan(int ant, u8* scratch, const Shop& shop, const Coefficients& coefficients,
                        const Moves& moves, const Heat& heat, const Steps& steps,
                        const DraftScratch& offsets, Ants& ants) {
    CostTracker tracker = {shop, offsets, scratch, ants, ant};
    PlanDraft plan = {shop, offsets, scratch};
    FOR(period, 0, shop.periods)
        plan.during(period).load_layout(tracker.stored_layout() + period * shop.count);
    u64 key = ant_key(coefficients.seed, steps.iteration, ant);

    FOR(step, steps.first, steps.end) {
        MoveDraw draw = MoveDraw::at(key, step);
        PlanMove move = draw_plan_move(plan, moves, draw);
        Span changed = {move.periods.low, move.periods.low};
        i64 delta = 0;
        bool is_legal = true;
        ROLLED for (; is_legal && changed.high < move.periods.high; ++changed.high) {
            Draft draft = plan.during(changed.high);
            is_legal = move.try_in(draft);
            if (leader()) plan.log_length(draft.period) = draft.changes;
            if (is_legal) delta += draft.delta + plan.moving_delta(draft);
        }
        SYNC();
        if (is_legal && (float)delta <= draw.allowance(heat) &&
            plan.keeps_limit(changed, moves.max_moves)) {
            tracker.cost += delta;
            tracker.keep_if_best();
        } else {
            plan.undo(changed);
        }
    }
    tracker.finish();
}

// A plan: a draft for each period, and the moves of machines from one period to the next.

struct PlanDraft {
    const Shop& shop;
    const DraftScratch& at;
    u8* scratch;

    DEVICE Draft during(int period) const { return {shop, at, scratch, period}; }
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

    DEVICE void copy_changes(u8* their_scratch, Span changed) const {
        PlanDraft theirs = {shop, at, their_scratch};
        FOR(period, changed.low, changed.high)
            during(period).copy_changes(their_scratch, theirs.log_length(period));
    }
};

// Like TodaysPrices, for a machine that takes one place through some periods.
struct PlanPrices {
    static constexpr int RESTS = 2;  // where it stands before them, and after them
    const PlanDraft& plan;
    Span periods;

    DEVICE bool has_after() const { return periods.high < plan.shop.periods; }

    DEVICE Place rest(int machine, int index) const {
        if (index) return has_after() ? plan.place(periods.high, machine) : nowhere();
        if (periods.low) return plan.place(periods.low - 1, machine);
        return TodaysPrices{plan.shop}.rest(machine, 0);
    }
    DEVICE i64 in_full(int machine) const { return at(machine, {plan.shop.count, -1, -1, -1}); }
    DEVICE i64 at(int machine, Place place) const {
        bool leaves = has_after() && differ(place, plan.place(periods.high, machine));
        int moves = plan.arrives(periods.low, machine, place) + leaves;
        return moves * plan.shop.prices[machine];
    }
};

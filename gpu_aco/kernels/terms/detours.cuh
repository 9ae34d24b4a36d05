// What paths add to straight handling.
//
// Finding them is dear, so a move must first pass without them, with some slack for the detours
// that it may save. While the heat is rough, it need only cut nothing off, and the detours are
// brought up to date at the end. Only a single period is ever rough.

struct PathCosts { PathCost now, proposed; };

DEVICE PathCosts& path_costs(const WorkingLayout& layout) {
    return *layout.part<PathCosts>(layout.at.path_costs);
}

DEVICE void write_cost(PathCost& to, PathCost cost) {
    SYNC();  // spare
    if (leader()) to = cost;
    SYNC();  // spare
}

DEVICE bool are_alike(const WorkingLayout& one, const WorkingLayout& other) {
    bool differs = false;
    FOR_LANES(machine, 0, one.shop.movable)
        differs |= differ(one.places()[machine], other.places()[machine]);
    return team_first(differs) < 0;
}

struct Detours : Term {
    static constexpr bool SPLITS_BY_REGION = false;
    PathEvaluator evaluator;

    DEVICE void open(const WorkingLayout& plan) const {
        forget_shadows(evaluator);
        bool has_detours = false;
        FOR(period, 0, plan.shop.periods) {
            PathCost cost = evaluate(plan.during(period), ANY_NUMBER, true, has_detours);
            write_cost(path_costs(plan.during(period)).now, cost);
            has_detours = !cost.cut_off;
        }
    }

    DEVICE void begin(const WorkingLayout& plan, Attempt& attempt) const {
        if (!evaluator.paths.count) return;
        PathCost now = {0, 0};
        FOR(period, attempt.periods.low, attempt.periods.high) {
            PathCost cost = path_costs(plan.during(period)).now;
            now = {now.cut_off + cost.cut_off, now.detours + cost.detours};
        }
        attempt.is_rough = attempt.heat.is_rough && !now.cut_off && !attempt.had_too_many_moves();
        if (now.cut_off) {  // any move that mends it is worth its price
            attempt.slack += ENDLESS_COST;
        } else if (!attempt.is_rough) {
            float median = attempt.tuning.slack * (float)now.detours / (float)plan.shop.movable;
            attempt.slack += median * exponential(attempt.random.below(1 << UNIFORM_BITS));
        }
    }

    // No move may cut more off, unless the layout has too many moves.
    DEVICE bool propose(const WorkingLayout& plan, Attempt& attempt) const {
        if (!evaluator.paths.count) return true;
        bool has_detours = false;
        FOR(period, attempt.periods.low, attempt.periods.high) {
            if (attempt.ticket.is_overtaken()) return false;
            WorkingLayout layout = plan.during(period);
            PathCost now = path_costs(layout).now;
            int tolerated = attempt.had_too_many_moves() ? ANY_NUMBER : now.cut_off;
            PathCost proposed = evaluate(layout, tolerated, !attempt.is_rough, has_detours);
            if (proposed.cut_off > tolerated) return false;
            if (attempt.is_rough) proposed.detours = now.detours;
            attempt.rise += proposed.total(evaluator.paths) - now.total(evaluator.paths);
            write_cost(path_costs(layout).proposed, proposed);
            has_detours = !proposed.cut_off;
        }
        return true;
    }

    DEVICE void copy(const WorkingLayout& layout, const WorkingLayout& theirs) const {
        if (evaluator.paths.count)
            write_cost(path_costs(layout).proposed, path_costs(theirs).proposed);
    }

    DEVICE void commit(const WorkingLayout& layout) const {
        if (evaluator.paths.count) write_cost(path_costs(layout).now, path_costs(layout).proposed);
    }

    DEVICE i64 close(const WorkingLayout& layout, const Heat& heat) const {
        if (!heat.is_rough) return 0;
        return evaluate(layout, ANY_NUMBER, true, false).detours - path_costs(layout).now.detours;
    }

    // A period is mostly laid out like the one before, whose detours are then only weighed anew.
    DEVICE PathCost evaluate(const WorkingLayout& layout, int tolerated, bool with_detours,
                             bool has_detours_before) const {
        int period = layout.period;
        if (!evaluator.paths.count) return {0, 0};
        if (has_detours_before && evaluator.paths.repeats_needs[period] &&
            are_alike(layout, layout.during(period - 1)))
            return {0, evaluator.weigh_again(period)};
        return evaluator.cost(layout.places(), period, tolerated, with_detours);
    }
};

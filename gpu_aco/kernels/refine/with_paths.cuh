// One ant anneals a layout whose flows follow paths.
//
// A move is judged twice. By straight distances, with some slack for the detours that it may save,
// most moves fail at little cost. Only the rest have their paths found. While the heat is rough,
// a move need only cut nothing off, and the detours are brought up to date at the end.

constexpr float SLACK = 1.5f;  // its median, in the detours of an average machine

// While something is cut off, any move that mends it is worth its price.
DEVICE float slack_for(const Shop& shop, PathCost cost, Random& random) {
    if (cost.cut_off) return ENDLESS_COST;
    float median = SLACK * (float)cost.detours / (float)shop.movable;
    return median * exponential(random.below(1 << UNIFORM_BITS));
}

// crew.cuh says what a chain does.
struct PathChain {
    struct Outcome {
        LayoutChain::Outcome straight;
        PathCost after;
    };

    LayoutChain layout;
    const PathEvaluator& evaluator;
    PathCost now;
    PathCost after = {};  // the latest move

    DEVICE bool is_rough() const {
        bool is_legal = !now.cut_off && layout.moved_before <= layout.moves.max_moves;
        return layout.heat.is_rough && is_legal;
    }

    DEVICE bool attempt(Ticket ticket) {
        Draft& draft = layout.draft;
        Attempt attempt = layout.attempt_for(ticket);
        if (!is_rough()) attempt.allowance += slack_for(draft.shop, now, attempt.random);
        bool is_made = try_move(draft, attempt, layout.trails) && !ticket.is_overtaken() &&
                       holds_with_paths(attempt);
        if (is_made) leave_outcome(draft.at, draft.scratch, Outcome{layout.outcome(), after});
        else take_back();
        return is_made;
    }

    DEVICE bool holds_with_paths(Attempt& attempt) {
        int tolerated = attempt.had_too_many_moves() ? ANY_NUMBER : now.cut_off;
        after = evaluator.cost(tolerated, !is_rough());
        if (is_rough()) after.detours = now.detours;
        layout.draft.delta += after.total(evaluator.paths) - now.total(evaluator.paths);
        attempt.allowance = attempt.draw.allowance(layout.heat);
        return after.cut_off <= tolerated && attempt.accepts(layout.draft);
    }

    DEVICE void take_back() { layout.take_back(); }

    DEVICE void copy(u8* scratch) {
        layout.moved_before = layout.draft.moved;
        layout.copy(scratch);
        after = outcome_in<Outcome>(layout.draft.at, scratch).after;
    }

    DEVICE void keep() {
        if (is_rough()) layout.tracker.cost += layout.draft.delta;
        else layout.keep();
        now = after;
    }
};

CREW_KERNEL void refine_with_paths(int ant, u8* scratch, const Shop& shop, const Paths& paths,
                                   const Coefficients& coefficients, const LayoutTrails& trails,
                                   const Moves& moves, const Heat& heat, const Steps& steps,
                                   const DraftScratch& offsets, const PathScratch& path_offsets,
                                   Ants& ants) {
    Draft draft = {shop, offsets, scratch, 0};
    CostTracker tracker = {shop, offsets, scratch, ants, ant, crew_member() == 0};
    load_layout(draft, tracker.stored_layout());
    PathEvaluator evaluator = {shop, paths, path_offsets, scratch, draft.places()};
    u64 key = ant_key(coefficients.seed, steps.iteration, ant);
    LayoutChain layout = {draft, tracker, moves, heat, trails, key};
    PathChain chain = {layout, evaluator, evaluator.cost(ANY_NUMBER, true)};
    // Rough moves leave no finds, so a layout that they led to has its chance here.
    if (steps.first == 0 && draft.moved <= moves.max_moves) tracker.keep_if_best();

    anneal_together(chain, steps, offsets, scratch);
    if (heat.is_rough && tracker.writes)
        tracker.cost += evaluator.cost(ANY_NUMBER, true).detours - chain.now.detours;
    tracker.finish();
}

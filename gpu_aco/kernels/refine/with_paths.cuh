// One ant anneals a layout whose flows follow paths.
//
// A move is judged twice. By straight distances, with some slack for the detours that it may save,
// most moves fail at little cost. Only the rest have their paths found. While the heat is rough,
// a move need only cut nothing off, and the detours are brought up to date at the end.

constexpr float SLACK = 1.5f;  // its median, in the detours of an average machine

DEVICE bool try_move_among_paths(Draft& draft, Attempt& attempt, const Guidance& guidance) {
    switch (MoveKind kind = choose_move(attempt.moves, attempt.draw)) {
        case SWAP:
        case LEAP: return try_shoving(kind, draft, attempt);
        case SLIDE: return try_slide(draft, attempt);
        case PUSH: return try_push(draft, attempt, attempt.random.below(3) ? attempt.moves.way : 0);
        default: return try_rebuild(draft, attempt, guidance);
    }
}

DEVICE bool has_changed(const Draft& draft) {
    FOR(k, 0, draft.changes) {
        Change before = draft.log()[k];
        Place now = draft.places()[before.machine];
        if (now.plane != before.plane || now.x != before.x || now.y != before.y) return true;
    }
    return false;
}

// While something is cut off, any move that mends it is worth its price.
DEVICE float slack_for(const Shop& shop, PathCost cost, Random& random) {
    if (cost.cut_off) return ENDLESS_COST;
    float median = SLACK * (float)cost.detours / (float)shop.movable;
    return median * exponential(random.below(1 << UNIFORM_BITS));
}

KERNEL void refine_with_paths(int ant, u8* scratch, const Shop& shop, const Paths& paths,
                              const Coefficients& coefficients, const Trails& trails,
                              const TrailTerms& terms, const Moves& moves, const Heat& heat,
                              const Steps& steps, const DraftScratch& offsets,
                              const PathScratch& path_offsets, Ants& ants) {
    CostTracker tracker = {shop, offsets, scratch, ants, ant};
    Guidance guidance = {heat, trails, terms, coefficients.trail_weight != 0};
    Draft draft = {shop, offsets, scratch, 0};
    draft.load_layout(tracker.stored_layout());
    Surveyor surveyor = {shop, paths, path_offsets, scratch, draft.places()};
    PathCost now = surveyor.cost(ANY_NUMBER, true);
    u64 key = ant_key(coefficients.seed, steps.iteration, ant);
    // Rough moves leave no finds, so a layout that they led to has its chance here.
    if (steps.first == 0 && draft.moved <= moves.max_moves) tracker.keep_if_best();

    FOR(step, steps.first, steps.end) {
        MoveDraw draw = MoveDraw::at(key, step);
        Attempt attempt = {moves, draw, {draw.bits}, draw.allowance(heat), draft.moved};
        bool is_rough = heat.is_rough && !now.cut_off && !attempt.had_too_many_moves();
        if (!is_rough) attempt.allowance += slack_for(shop, now, attempt.random);
        draft.delta = 0;
        draft.changes = 0;
        bool is_kept = try_move_among_paths(draft, attempt, guidance) && has_changed(draft);
        if (is_kept) {
            int tolerated = attempt.had_too_many_moves() ? ANY_NUMBER : now.cut_off;
            PathCost after = surveyor.cost(tolerated, !is_rough);
            if (is_rough) after.detours = now.detours;
            draft.delta += after.total(paths) - now.total(paths);
            attempt.allowance = draw.allowance(heat);
            is_kept = after.cut_off <= tolerated && attempt.accepts(draft);
            if (is_kept) now = after;
        }
        if (!is_kept) take_back(draft, attempt);
        else if (is_rough) tracker.cost += draft.delta;
        else keep_move(draft, attempt, tracker);
    }
    if (heat.is_rough) tracker.cost += surveyor.cost(ANY_NUMBER, true).detours - now.detours;
    tracker.finish();
}

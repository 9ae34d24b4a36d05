// One ant anneals its layout.

DEVICE bool try_move(Draft& draft, Attempt& attempt, const Guidance& guidance) {
    switch (choose_move(attempt.moves, attempt.draw)) {
        case SWAP: return try_swap(draft, attempt);
        case SLIDE: return try_slide(draft, attempt);
        case PUSH: return try_push(draft, attempt);
        default: return try_rebuild(draft, attempt, guidance);
    }
}

DEVICE void keep_move(const Draft& draft, const Attempt& attempt, CostTracker& tracker) {
    tracker.cost += draft.delta;
    if (draft.moved <= attempt.moves.max_moves) tracker.keep_if_best();
    SYNC();
}

DEVICE void take_back(Draft& draft, const Attempt& attempt) {
    draft.moved = attempt.moved_before;
    if (draft.changes) draft.undo();
}

KERNEL void refine(int ant, u8* scratch, const Shop& shop, const Coefficients& coefficients,
                   const Trails& trails, const TrailTerms& terms, const Moves& moves,
                   const Heat& heat, const Steps& steps, const DraftScratch& offsets, Ants& ants) {
    CostTracker tracker = {shop, offsets, scratch, ants, ant};
    Guidance guidance = {heat, trails, terms, coefficients.trail_weight != 0};
    Draft draft = {shop, offsets, scratch, 0};
    draft.load_layout(tracker.stored_layout());
    u64 key = ant_key(coefficients.seed, steps.iteration, ant);

    FOR(step, steps.first, steps.end) {
        MoveDraw draw = MoveDraw::at(key, step);
        Attempt attempt = {moves, draw, {draw.bits}, draw.allowance(heat), draft.moved};
        draft.delta = 0;
        draft.changes = 0;
        if (try_move(draft, attempt, guidance)) keep_move(draft, attempt, tracker);
        else take_back(draft, attempt);
    }
    tracker.finish();
}
